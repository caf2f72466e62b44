<?xml version="1.0" encoding="UTF-8"?>
<rde:deposit type="DIFF" id="20260509" prevId="20260508"
  xmlns:rde="urn:ietf:params:xml:ns:rde-1.0"
  xmlns:rdeHeader="urn:ietf:params:xml:ns:rdeHeader-1.0"
  xmlns:rdeDomain="urn:ietf:params:xml:ns:rdeDomain-1.0"
  xmlns:rdeNNDN="urn:ietf:params:xml:ns:rdeNNDN-1.0"
  xmlns:domain="urn:ietf:params:xml:ns:domain-1.0">
  <rde:watermark>2026-05-09T00:00:00Z</rde:watermark>
  <rde:rdeMenu>
    <rde:version>1.0</rde:version>
    <rde:objURI>urn:ietf:params:xml:ns:rdeHeader-1.0</rde:objURI>
    <rde:objURI>urn:ietf:params:xml:ns:rdeDomain-1.0</rde:objURI>
    <rde:objURI>urn:ietf:params:xml:ns:rdeNNDN-1.0</rde:objURI>
  </rde:rdeMenu>
  <rde:deletes>
    <rdeDomain:delete><rdeDomain:name>shop.example</rdeDomain:name></rdeDomain:delete>
  </rde:deletes>
  <rde:contents>
    <rdeHeader:header>
      <rdeHeader:tld>example</rdeHeader:tld>
      <rdeHeader:count uri="urn:ietf:params:xml:ns:rdeDomain-1.0">5</rdeHeader:count>
      <rdeHeader:count uri="urn:ietf:params:xml:ns:rdeNNDN-1.0">1</rdeHeader:count>
    </rdeHeader:header>
    <rdeDomain:domain>
      <rdeDomain:name>xn--wgb7aj.example</rdeDomain:name>
      <rdeDomain:roid>D6-EXAMPLE</rdeDomain:roid>
      <rdeDomain:uName>قمر.example</rdeDomain:uName>
      <rdeDomain:status s="clientHold"/>
      <rdeDomain:registrant>C7</rdeDomain:registrant>
      <rdeDomain:ns><domain:hostObj>ns.oasis.test</domain:hostObj></rdeDomain:ns>
      <rdeDomain:clID>oasis</rdeDomain:clID>
      <rdeDomain:crDate>2026-05-03T09:00:00Z</rdeDomain:crDate>
    </rdeDomain:domain>
  </rde:contents>
</rde:deposit>
