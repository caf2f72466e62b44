<?xml version="1.0" encoding="UTF-8"?>
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <version>1.0</version>
    <date>2012-03-30</date>
    <language>ar</language>
    <description type="text/plain">
The rules of SAP AG's Arabic language table for .sap, restated in RFC 7940. Only digits have variants.
    </description>
  </meta>
  <data>
    <char cp="002D"/>
    <char cp="0030"><var cp="0660" type="blocked"/></char>
    <char cp="0031"><var cp="0661" type="blocked"/></char>
    <char cp="0032"><var cp="0662" type="blocked"/></char>
    <char cp="0033"><var cp="0663" type="blocked"/></char>
    <char cp="0034"><var cp="0664" type="blocked"/></char>
    <char cp="0035"><var cp="0665" type="blocked"/></char>
    <char cp="0036"><var cp="0666" type="blocked"/></char>
    <char cp="0037"><var cp="0667" type="blocked"/></char>
    <char cp="0038"><var cp="0668" type="blocked"/></char>
    <char cp="0039"><var cp="0669" type="blocked"/></char>
    <range first-cp="0621" last-cp="063A"/>
    <range first-cp="0641" last-cp="064A"/>
    <char cp="0660"><var cp="0030" type="blocked"/></char>
    <char cp="0661"><var cp="0031" type="blocked"/></char>
    <char cp="0662"><var cp="0032" type="blocked"/></char>
    <char cp="0663"><var cp="0033" type="blocked"/></char>
    <char cp="0664"><var cp="0034" type="blocked"/></char>
    <char cp="0665"><var cp="0035" type="blocked"/></char>
    <char cp="0666"><var cp="0036" type="blocked"/></char>
    <char cp="0667"><var cp="0037" type="blocked"/></char>
    <char cp="0668"><var cp="0038" type="blocked"/></char>
    <char cp="0669"><var cp="0039" type="blocked"/></char>
  </data>
  <rules>
    <class name="european-digit">0030-0039</class>
    <class name="arabic-indic-digit">0660-0669</class>

    <rule name="leading-digit" comment="a label may not start with a digit">
      <start/>
      <class>0030-0039 0660-0669</class>
    </rule>
    <rule name="consecutive-hyphens" comment="two hyphens may not stand in a row">
      <char cp="002D 002D"/>
    </rule>
    <rule name="digit-mixing" comment="all digits of a label must come from one set">
      <choice>
        <rule><class by-ref="european-digit"/><any count="0+"/><class by-ref="arabic-indic-digit"/></rule>
        <rule><class by-ref="arabic-indic-digit"/><any count="0+"/><class by-ref="european-digit"/></rule>
      </choice>
    </rule>

    <action disp="invalid" match="leading-digit"/>
    <action disp="invalid" match="consecutive-hyphens"/>
    <action disp="invalid" match="digit-mixing"/>
    <action disp="blocked" any-variant="blocked"/>
    <action disp="valid"/>
  </rules>
</lgr>
