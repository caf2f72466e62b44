<?xml version="1.0" encoding="UTF-8"?>
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <version>2</version>
    <date>2021-05-18</date>
    <language>ar</language>
    <description type="text/plain">
The rules of ICANN's second-level reference LGR for the Arabic language, restated. Rules keep ICANN's names and actions its order, so that a finding can be looked up there.
Reading: Version 2 is restated from ICANN's published text. Its mappings, rules and actions are tested against the XML of version 1 (2021-01-13), which has the same ones.
Reading: The four language classes hold only the 76 code points that the table lists; that changes no result.
    </description>
  </meta>
  <data>
    <char cp="002D" not-when="hyphen-minus-disallowed"/>
    <char cp="0030" not-when="leading-digit">
      <var cp="0660" type="activated"/>
      <var cp="06F0" type="optionally-activated"/>
    </char>
    <char cp="0031" not-when="leading-digit">
      <var cp="0661" type="activated"/>
      <var cp="06F1" type="optionally-activated"/>
    </char>
    <char cp="0032" not-when="leading-digit">
      <var cp="0662" type="activated"/>
      <var cp="06F2" type="optionally-activated"/>
    </char>
    <char cp="0033" not-when="leading-digit">
      <var cp="0663" type="activated"/>
      <var cp="06F3" type="optionally-activated"/>
    </char>
    <char cp="0034" not-when="leading-digit">
      <var cp="0664" type="activated"/>
      <var cp="06F4" type="optionally-activated"/>
    </char>
    <char cp="0035" not-when="leading-digit">
      <var cp="0665" type="activated"/>
      <var cp="06F5" type="optionally-activated"/>
    </char>
    <char cp="0036" not-when="leading-digit">
      <var cp="0666" type="activated"/>
      <var cp="06F6" type="optionally-activated"/>
    </char>
    <char cp="0037" not-when="leading-digit">
      <var cp="0667" type="activated"/>
      <var cp="06F7" type="optionally-activated"/>
    </char>
    <char cp="0038" not-when="leading-digit">
      <var cp="0668" type="activated"/>
      <var cp="06F8" type="optionally-activated"/>
    </char>
    <char cp="0039" not-when="leading-digit">
      <var cp="0669" type="activated"/>
      <var cp="06F9" type="optionally-activated"/>
    </char>
    <char cp="0621"/>
    <char cp="0622">
      <var cp="0623" type="optionally-allocatable"/>
      <var cp="0625" type="optionally-allocatable"/>
      <var cp="0627" type="allocatable"/>
    </char>
    <char cp="0623">
      <var cp="0622" type="optionally-allocatable"/>
      <var cp="0625" type="optionally-allocatable"/>
      <var cp="0627" type="allocatable"/>
    </char>
    <char cp="0624"><var cp="0648" type="allocatable"/></char>
    <char cp="0625">
      <var cp="0622" type="optionally-allocatable"/>
      <var cp="0623" type="optionally-allocatable"/>
      <var cp="0627" type="allocatable"/>
    </char>
    <char cp="0626">
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="0627">
      <var cp="0622" type="optionally-allocatable"/>
      <var cp="0623" type="optionally-allocatable"/>
      <var cp="0625" type="optionally-allocatable"/>
    </char>
    <char cp="0628"/>
    <char cp="0629">
      <var cp="0647" type="allocatable"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06C3" type="optionally-activated"/>
    </char>
    <range first-cp="062A" last-cp="063A"/>
    <range first-cp="0641" last-cp="0642"/>
    <char cp="0643"><var cp="06A9" type="optionally-activated"/></char>
    <range first-cp="0644" last-cp="0645"/>
    <char cp="0646"><var cp="06BA" type="blocked"/></char>
    <char cp="0647">
      <var cp="0629" type="blocked"/>
      <var cp="06BE" type="optionally-activated"/>
      <var cp="06C1" type="optionally-activated"/>
      <var cp="06C3" type="blocked"/>
    </char>
    <char cp="0648"><var cp="0624" type="blocked"/></char>
    <char cp="0649" not-when="initial-or-medial-position">
      <var cp="0626" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="06CC" type="optionally-activated"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="064A">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="06CC" type="optionally-activated"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="0660" not-when="leading-digit">
      <var cp="0030" type="activated"/>
      <var cp="06F0" type="optionally-activated"/>
    </char>
    <char cp="0661" not-when="leading-digit">
      <var cp="0031" type="activated"/>
      <var cp="06F1" type="optionally-activated"/>
    </char>
    <char cp="0662" not-when="leading-digit">
      <var cp="0032" type="activated"/>
      <var cp="06F2" type="optionally-activated"/>
    </char>
    <char cp="0663" not-when="leading-digit">
      <var cp="0033" type="activated"/>
      <var cp="06F3" type="optionally-activated"/>
    </char>
    <char cp="0664" not-when="leading-digit">
      <var cp="0034" type="activated"/>
      <var cp="06F4" type="optionally-activated"/>
    </char>
    <char cp="0665" not-when="leading-digit">
      <var cp="0035" type="activated"/>
      <var cp="06F5" type="optionally-activated"/>
    </char>
    <char cp="0666" not-when="leading-digit">
      <var cp="0036" type="activated"/>
      <var cp="06F6" type="optionally-activated"/>
    </char>
    <char cp="0667" not-when="leading-digit">
      <var cp="0037" type="activated"/>
      <var cp="06F7" type="optionally-activated"/>
    </char>
    <char cp="0668" not-when="leading-digit">
      <var cp="0038" type="activated"/>
      <var cp="06F8" type="optionally-activated"/>
    </char>
    <char cp="0669" not-when="leading-digit">
      <var cp="0039" type="activated"/>
      <var cp="06F9" type="optionally-activated"/>
    </char>
    <char cp="06A9">
      <var cp="0643" type="blocked"/>
      <var cp="06A9" type="out-of-repertoire-var"/>
    </char>
    <char cp="06BA">
      <var cp="0646" type="blocked"/>
      <var cp="06BA" type="out-of-repertoire-var"/>
    </char>
    <char cp="06BE">
      <var cp="0629" type="blocked"/>
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="out-of-repertoire-var"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06C3" type="blocked"/>
    </char>
    <char cp="06C1">
      <var cp="0629" type="blocked"/>
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C1" type="out-of-repertoire-var"/>
      <var cp="06C3" type="blocked"/>
    </char>
    <char cp="06C3">
      <var cp="0629" type="blocked"/>
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06C3" type="out-of-repertoire-var"/>
    </char>
    <char cp="06CC">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="06CC" type="out-of-repertoire-var"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="06CD">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06CD" type="out-of-repertoire-var"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="06D0">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="out-of-repertoire-var"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="06D2">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F0" not-when="leading-digit">
      <var cp="0030" type="blocked"/>
      <var cp="0660" type="blocked"/>
      <var cp="06F0" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F1" not-when="leading-digit">
      <var cp="0031" type="blocked"/>
      <var cp="0661" type="blocked"/>
      <var cp="06F1" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F2" not-when="leading-digit">
      <var cp="0032" type="blocked"/>
      <var cp="0662" type="blocked"/>
      <var cp="06F2" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F3" not-when="leading-digit">
      <var cp="0033" type="blocked"/>
      <var cp="0663" type="blocked"/>
      <var cp="06F3" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F4" not-when="leading-digit">
      <var cp="0034" type="blocked"/>
      <var cp="0664" type="blocked"/>
      <var cp="06F4" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F5" not-when="leading-digit">
      <var cp="0035" type="blocked"/>
      <var cp="0665" type="blocked"/>
      <var cp="06F5" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F6" not-when="leading-digit">
      <var cp="0036" type="blocked"/>
      <var cp="0666" type="blocked"/>
      <var cp="06F6" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F7" not-when="leading-digit">
      <var cp="0037" type="blocked"/>
      <var cp="0667" type="blocked"/>
      <var cp="06F7" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F8" not-when="leading-digit">
      <var cp="0038" type="blocked"/>
      <var cp="0668" type="blocked"/>
      <var cp="06F8" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F9" not-when="leading-digit">
      <var cp="0039" type="blocked"/>
      <var cp="0669" type="blocked"/>
      <var cp="06F9" type="out-of-repertoire-var"/>
    </char>
  </data>
  <rules>
    <class name="arabic">002D 0030-0039 0621-063A 0641-064A 0660-0669</class>
    <class name="persian">002D 0030-0039 0621-0622 0626-0628 062A-063A 0641-0642 0644-0648 06A9 06CC 06F0-06F9</class>
    <class name="urdu">002D 0030-0039 0621-0622 0626-0628 062A-063A 0641-0642 0644-0646 0648 06A9 06BA 06BE 06C1 06C3 06CC 06D2 06F0-06F9</class>
    <class name="pashto">002D 0030-0039 0621-0622 0624 0626-0628 062A-063A 0641-0642 0644-0648 064A 06A9 06CC-06CD 06D2 06F0-06F9</class>
    <class name="european-digit">0030-0039</class>
    <class name="arabic-indic-digit">0660-0669</class>
    <class name="extended-arabic-indic-digit">06F0-06F9</class>

    <rule name="leading-combining-mark" comment="a label may not start with a combining mark">
      <start/>
      <union><class property="gc:Mn"/><class property="gc:Mc"/></union>
    </rule>
    <rule name="hyphen-minus-disallowed" comment="a hyphen may not be first, last, or fourth after another">
      <choice>
        <rule><look-behind><start/></look-behind><anchor/></rule>
        <rule><anchor/><look-ahead><end/></look-ahead></rule>
        <rule><look-behind><start/><any count="2"/><char cp="002D"/></look-behind><anchor/></rule>
      </choice>
    </rule>
    <rule name="single-language-label" comment="all characters must belong to one of Arabic, Persian, Urdu and Pashto">
      <start/>
      <choice>
        <class by-ref="arabic" count="1+"/>
        <class by-ref="persian" count="1+"/>
        <class by-ref="urdu" count="1+"/>
        <class by-ref="pashto" count="1+"/>
      </choice>
      <end/>
    </rule>
    <rule name="leading-digit" comment="a label may not start with a digit">
      <look-behind><start/></look-behind>
      <anchor/>
    </rule>
    <rule name="digit-mixing" comment="all digits of a label must come from one set">
      <choice>
        <rule><class by-ref="european-digit"/><any count="0+"/><class by-ref="arabic-indic-digit"/></rule>
        <rule><class by-ref="european-digit"/><any count="0+"/><class by-ref="extended-arabic-indic-digit"/></rule>
        <rule><class by-ref="arabic-indic-digit"/><any count="0+"/><class by-ref="european-digit"/></rule>
        <rule><class by-ref="arabic-indic-digit"/><any count="0+"/><class by-ref="extended-arabic-indic-digit"/></rule>
        <rule><class by-ref="extended-arabic-indic-digit"/><any count="0+"/><class by-ref="european-digit"/></rule>
        <rule><class by-ref="extended-arabic-indic-digit"/><any count="0+"/><class by-ref="arabic-indic-digit"/></rule>
      </choice>
    </rule>
    <rule name="initial-or-medial-position" comment="ALEF MAKSURA may not be followed by a letter that joins it">
      <anchor/>
      <look-ahead><union><class property="jt:R"/><class property="jt:D"/></union></look-ahead>
    </rule>

    <action disp="invalid" not-match="single-language-label"/>
    <action disp="invalid" match="digit-mixing"/>
    <action disp="invalid" match="leading-combining-mark"/>
    <action disp="invalid" any-variant="out-of-repertoire-var"/>
    <action disp="blocked" any-variant="blocked"/>
    <action disp="blocked" any-variant="optionally-allocatable"/>
    <action disp="allocatable" any-variant="optionally-activated"/>
    <action disp="activated" any-variant="activated"/>
    <action disp="allocatable" all-variants="allocatable"/>
    <action disp="valid"/>
  </rules>
</lgr>
