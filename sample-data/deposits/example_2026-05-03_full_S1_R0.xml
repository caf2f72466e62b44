<?xml version="1.0" encoding="UTF-8"?>
<rde:deposit type="FULL" id="20260503"
  xmlns:rde="urn:ietf:params:xml:ns:rde-1.0"
  xmlns:rdeHeader="urn:ietf:params:xml:ns:rdeHeader-1.0"
  xmlns:rdeDomain="urn:ietf:params:xml:ns:rdeDomain-1.0"
  xmlns:rdeNNDN="urn:ietf:params:xml:ns:rdeNNDN-1.0"
  xmlns:domain="urn:ietf:params:xml:ns:domain-1.0">
  <rde:watermark>2026-05-03T00:00:00Z</rde:watermark>
  <rde:rdeMenu>
    <rde:version>1.0</rde:version>
    <rde:objURI>urn:ietf:params:xml:ns:rdeHeader-1.0</rde:objURI>
    <rde:objURI>urn:ietf:params:xml:ns:rdeDomain-1.0</rde:objURI>
    <rde:objURI>urn:ietf:params:xml:ns:rdeNNDN-1.0</rde:objURI>
  </rde:rdeMenu>
  <rde:contents>
    <rdeHeader:header>
      <rdeHeader:tld>example</rdeHeader:tld>
      <rdeHeader:count uri="urn:ietf:params:xml:ns:rdeDomain-1.0">5</rdeHeader:count>
      <rdeHeader:count uri="urn:ietf:params:xml:ns:rdeNNDN-1.0">1</rdeHeader:count>
    </rdeHeader:header>
    <rdeDomain:domain>
      <rdeDomain:name>xn--mgbce3h.example</rdeDomain:name>
      <rdeDomain:roid>D1-EXAMPLE</rdeDomain:roid>
      <rdeDomain:uName>كتاب.example</rdeDomain:uName>
      <rdeDomain:status s="ok"/>
      <rdeDomain:registrant>C1</rdeDomain:registrant>
      <rdeDomain:ns><domain:hostObj>ns.nile.test</domain:hostObj></rdeDomain:ns>
      <rdeDomain:clID>nile</rdeDomain:clID>
      <rdeDomain:crDate>2014-02-10T09:00:00Z</rdeDomain:crDate>
    </rdeDomain:domain>
    <rdeDomain:domain>
      <rdeDomain:name>xn--ngbcb3hj.example</rdeDomain:name>
      <rdeDomain:roid>D2-EXAMPLE</rdeDomain:roid>
      <rdeDomain:uName>مكتبة.example</rdeDomain:uName>
      <rdeDomain:status s="ok"/>
      <rdeDomain:registrant>C2</rdeDomain:registrant>
      <rdeDomain:ns><domain:hostObj>ns.nile.test</domain:hostObj></rdeDomain:ns>
      <rdeDomain:clID>nile</rdeDomain:clID>
      <rdeDomain:crDate>2015-06-01T09:00:00Z</rdeDomain:crDate>
    </rdeDomain:domain>
    <rdeDomain:domain>
      <rdeDomain:name>xn--ngbn6f.example</rdeDomain:name>
      <rdeDomain:roid>D3-EXAMPLE</rdeDomain:roid>
      <rdeDomain:uName>دبي.example</rdeDomain:uName>
      <rdeDomain:status s="ok"/>
      <rdeDomain:registrant>C3</rdeDomain:registrant>
      <rdeDomain:ns><domain:hostObj>ns.oasis.test</domain:hostObj></rdeDomain:ns>
      <rdeDomain:clID>oasis</rdeDomain:clID>
      <rdeDomain:crDate>2016-03-15T09:00:00Z</rdeDomain:crDate>
    </rdeDomain:domain>
    <rdeDomain:domain>
      <rdeDomain:name>xn--ngbn68b.example</rdeDomain:name>
      <rdeDomain:roid>D4-EXAMPLE</rdeDomain:roid>
      <rdeDomain:uName>دبی.example</rdeDomain:uName>
      <rdeDomain:status s="ok"/>
      <rdeDomain:registrant>C4</rdeDomain:registrant>
      <rdeDomain:ns><domain:hostObj>ns.nile.test</domain:hostObj></rdeDomain:ns>
      <rdeDomain:clID>nile</rdeDomain:clID>
      <rdeDomain:crDate>2021-11-08T09:00:00Z</rdeDomain:crDate>
    </rdeDomain:domain>
    <rdeDomain:domain>
      <rdeDomain:name>shop.example</rdeDomain:name>
      <rdeDomain:roid>D5-EXAMPLE</rdeDomain:roid>
      <rdeDomain:status s="ok"/>
      <rdeDomain:registrant>C1</rdeDomain:registrant>
      <rdeDomain:ns><domain:hostObj>ns.oasis.test</domain:hostObj></rdeDomain:ns>
      <rdeDomain:clID>oasis</rdeDomain:clID>
      <rdeDomain:crDate>2013-09-30T09:00:00Z</rdeDomain:crDate>
    </rdeDomain:domain>
    <rdeNNDN:NNDN>
      <rdeNNDN:aName>xn--ngbd8ehn.example</rdeNNDN:aName>
      <rdeNNDN:uName>مكتبه.example</rdeNNDN:uName>
      <rdeNNDN:originalName>xn--ngbcb3hj.example</rdeNNDN:originalName>
      <rdeNNDN:nameState>mirrored</rdeNNDN:nameState>
    </rdeNNDN:NNDN>
  </rde:contents>
</rde:deposit>
