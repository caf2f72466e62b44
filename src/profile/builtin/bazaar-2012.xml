<?xml version="1.0" encoding="UTF-8"?>
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <version>1.0</version>
    <date>2012-03-16</date>
    <language>und-Arab</language>
    <description type="text/plain">
The rules of CORE's Arabic script table for .بازار, restated in RFC 7940.
Reading: The KEH rule is printed with the pattern U+0643 | U+0649 but the variants U+0643, U+06A9. We take U+06A9. The option +as-published takes the pattern literally, for a registry that computed its stored indexes that way.
Reading: The HEH rule is printed with U+06A7 among its variants where its pattern has U+0647. We take U+0647; no index changes.
Reading: The table gives ZWNJ no joining property. We take Unicode's, non-joining.
Reading: The index decides a collision. U+06D5 joins only to the right, so putting it for HEH can change the index of a following U+06A4 or U+06A8; such variants form no cluster.
Reading: The second 6A0 rule does not apply after a right-joining letter. That may be an oversight; we follow the text.
    </description>
  </meta>
  <data>
    <char cp="002D"/>
    <char cp="0030">
      <var cp="0660" type="blocked"/>
      <var cp="06F0" type="blocked"/>
    </char>
    <char cp="0031">
      <var cp="0661" type="blocked"/>
      <var cp="06F1" type="blocked"/>
    </char>
    <char cp="0032">
      <var cp="0662" type="blocked"/>
      <var cp="06F2" type="blocked"/>
    </char>
    <char cp="0033">
      <var cp="0663" type="blocked"/>
      <var cp="06F3" type="blocked"/>
    </char>
    <char cp="0034">
      <var cp="0664" type="blocked"/>
      <var cp="06F4" type="blocked"/>
    </char>
    <char cp="0035">
      <var cp="0665" type="blocked"/>
      <var cp="06F5" type="blocked"/>
    </char>
    <char cp="0036">
      <var cp="0666" type="blocked"/>
      <var cp="06F6" type="blocked"/>
    </char>
    <char cp="0037">
      <var cp="0667" type="blocked"/>
      <var cp="06F7" type="blocked"/>
    </char>
    <char cp="0038">
      <var cp="0668" type="blocked"/>
      <var cp="06F8" type="blocked"/>
    </char>
    <char cp="0039">
      <var cp="0669" type="blocked"/>
      <var cp="06F9" type="blocked"/>
    </char>
    <range first-cp="0621" last-cp="0636"/>
    <char cp="0637" not-when="before-hidden-zwnj"/>
    <char cp="0638" not-when="before-hidden-zwnj"/>
    <range first-cp="0639" last-cp="063A"/>
    <char cp="0641"><var cp="06A7" type="blocked" when="joins"/></char>
    <char cp="0642"/>
    <char cp="0643"><var cp="06A9" type="blocked" when="joins"/></char>
    <range first-cp="0644" last-cp="0645"/>
    <char cp="0646"><var cp="06BA" type="blocked" when="joins"/></char>
    <char cp="0647">
      <var cp="06BE" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <char cp="0648"/>
    <char cp="0649"><var cp="06CC" type="blocked" when="ends-joining"/></char>
    <char cp="064A"><var cp="06CC" type="blocked" when="joins"/></char>
    <char cp="0660">
      <var cp="0030" type="blocked"/>
      <var cp="06F0" type="blocked"/>
    </char>
    <char cp="0661">
      <var cp="0031" type="blocked"/>
      <var cp="06F1" type="blocked"/>
    </char>
    <char cp="0662">
      <var cp="0032" type="blocked"/>
      <var cp="06F2" type="blocked"/>
    </char>
    <char cp="0663">
      <var cp="0033" type="blocked"/>
      <var cp="06F3" type="blocked"/>
    </char>
    <char cp="0664">
      <var cp="0034" type="blocked"/>
      <var cp="06F4" type="blocked"/>
    </char>
    <char cp="0665">
      <var cp="0035" type="blocked"/>
      <var cp="06F5" type="blocked"/>
    </char>
    <char cp="0666">
      <var cp="0036" type="blocked"/>
      <var cp="06F6" type="blocked"/>
    </char>
    <char cp="0667">
      <var cp="0037" type="blocked"/>
      <var cp="06F7" type="blocked"/>
    </char>
    <char cp="0668">
      <var cp="0038" type="blocked"/>
      <var cp="06F8" type="blocked"/>
    </char>
    <char cp="0669">
      <var cp="0039" type="blocked"/>
      <var cp="06F9" type="blocked"/>
    </char>
    <char cp="0679"/>
    <char cp="067E"><var cp="06BD" type="blocked" when="joins"/></char>
    <char cp="067F"/>
    <char cp="0686"/>
    <char cp="0688"/>
    <range first-cp="0690" last-cp="0691"/>
    <char cp="0695"/>
    <range first-cp="0698" last-cp="0699"/>
    <char cp="069C"/>
    <char cp="069E"/>
    <char cp="06A0">
      <var cp="06A4" type="blocked" when="joins-on-both-sides"/>
      <var cp="06A8" type="blocked" when="joins-on-both-sides"/>
    </char>
    <char cp="06A2"/>
    <char cp="06A4">
      <var cp="06A0" type="blocked" when="joins-on-both-sides"/>
      <var cp="06A8" type="blocked" when="joins-on-both-sides"/>
      <var cp="06A8" type="blocked" when="starts-joining"/>
    </char>
    <char cp="06A5"/>
    <char cp="06A7"><var cp="0641" type="blocked" when="joins"/></char>
    <char cp="06A8">
      <var cp="06A0" type="blocked" when="joins-on-both-sides"/>
      <var cp="06A4" type="blocked" when="joins-on-both-sides"/>
      <var cp="06A4" type="blocked" when="starts-joining"/>
    </char>
    <char cp="06A9"><var cp="0643" type="blocked" when="joins"/></char>
    <range first-cp="06AE" last-cp="06AF"/>
    <char cp="06B5"/>
    <char cp="06BA"><var cp="0646" type="blocked" when="joins"/></char>
    <char cp="06BD"><var cp="067E" type="blocked" when="joins"/></char>
    <char cp="06BE" not-when="before-hidden-zwnj">
      <var cp="0647" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <char cp="06C1">
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <range first-cp="06C6" last-cp="06C8"/>
    <char cp="06CA"/>
    <char cp="06CC">
      <var cp="064A" type="blocked" when="joins"/>
      <var cp="0649" type="blocked" when="ends-joining"/>
    </char>
    <range first-cp="06CE" last-cp="06CF"/>
    <char cp="06D2"/>
    <char cp="06D5">
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C1" type="blocked"/>
    </char>
    <char cp="06F0">
      <var cp="0030" type="blocked"/>
      <var cp="0660" type="blocked"/>
    </char>
    <char cp="06F1">
      <var cp="0031" type="blocked"/>
      <var cp="0661" type="blocked"/>
    </char>
    <char cp="06F2">
      <var cp="0032" type="blocked"/>
      <var cp="0662" type="blocked"/>
    </char>
    <char cp="06F3">
      <var cp="0033" type="blocked"/>
      <var cp="0663" type="blocked"/>
    </char>
    <char cp="06F4">
      <var cp="0034" type="blocked"/>
      <var cp="0664" type="blocked"/>
    </char>
    <char cp="06F5">
      <var cp="0035" type="blocked"/>
      <var cp="0665" type="blocked"/>
    </char>
    <char cp="06F6">
      <var cp="0036" type="blocked"/>
      <var cp="0666" type="blocked"/>
    </char>
    <char cp="06F7">
      <var cp="0037" type="blocked"/>
      <var cp="0667" type="blocked"/>
    </char>
    <char cp="06F8">
      <var cp="0038" type="blocked"/>
      <var cp="0668" type="blocked"/>
    </char>
    <char cp="06F9">
      <var cp="0039" type="blocked"/>
      <var cp="0669" type="blocked"/>
    </char>
    <char cp="0762"/>
    <char cp="200C"/>
  </data>
  <rules>
    <class name="transparent" property="jt:T"/>
    <class name="non-joining" property="jt:U"/>
    <union name="joins-back"><class property="jt:R"/><class property="jt:D"/></union>
    <union name="joins-next"><class property="jt:L"/><class property="jt:D"/></union>
    <class name="european-digit">0030-0039</class>
    <class name="arabic-indic-digit">0660-0669</class>
    <class name="extended-arabic-indic-digit">06F0-06F9</class>

    <rule name="joins" comment="the next letter joins this one">
      <anchor/>
      <look-ahead><class by-ref="transparent" count="0+"/><class by-ref="joins-back"/></look-ahead>
    </rule>
    <rule name="ends-joining" comment="last in the label, or before a character that cannot join">
      <anchor/>
      <look-ahead>
        <choice>
          <rule><class by-ref="transparent" count="0+"/><class by-ref="non-joining"/></rule>
          <end/>
        </choice>
      </look-ahead>
    </rule>
    <rule name="joins-on-both-sides" comment="joined to the letters before and after">
      <look-behind><class by-ref="joins-next"/><class by-ref="transparent" count="0+"/></look-behind>
      <anchor/>
      <look-ahead><class by-ref="transparent" count="0+"/><class by-ref="joins-back"/></look-ahead>
    </rule>
    <rule name="starts-joining" comment="first or after a character that cannot join, and joined to the next">
      <look-behind>
        <choice>
          <start/>
          <rule><class by-ref="non-joining"/><class by-ref="transparent" count="0+"/></rule>
        </choice>
      </look-behind>
      <anchor/>
      <look-ahead><class by-ref="transparent" count="0+"/><class by-ref="joins-back"/></look-ahead>
    </rule>
    <rule name="before-hidden-zwnj" comment="ZWNJ may not follow TAH, ZAH or HEH DOACHASHMEE, where some fonts show no break">
      <anchor/>
      <look-ahead><char cp="200C"/><class by-ref="transparent" count="0+"/><class by-ref="joins-back"/></look-ahead>
    </rule>
    <rule name="leading-digit" comment="a label may not start with a digit">
      <start/>
      <class>0030-0039 0660-0669 06F0-06F9</class>
    </rule>
    <rule name="consecutive-hyphens" comment="two hyphens may not stand in a row">
      <char cp="002D 002D"/>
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

    <action disp="invalid" match="leading-digit"/>
    <action disp="invalid" match="consecutive-hyphens"/>
    <action disp="invalid" match="digit-mixing"/>
    <action disp="blocked" any-variant="blocked"/>
    <action disp="valid"/>
  </rules>
</lgr>
