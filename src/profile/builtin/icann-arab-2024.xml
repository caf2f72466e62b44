<?xml version="1.0" encoding="UTF-8"?>
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <version>3</version>
    <date>2024-10-25</date>
    <language>und-Arab</language>
    <description type="text/plain">
The rules of ICANN's second-level reference LGR for the Arabic script, restated. Rules keep ICANN's names and actions its order, so that a finding can be looked up there.
    </description>
  </meta>
  <data>
    <char cp="002D" not-when="hyphen-minus-disallowed"/>
    <char cp="0030" not-when="leading-digit">
      <var cp="0660" type="activated"/>
      <var cp="06F0" type="activated"/>
    </char>
    <char cp="0031" not-when="leading-digit">
      <var cp="0661" type="activated"/>
      <var cp="06F1" type="activated"/>
    </char>
    <char cp="0032" not-when="leading-digit">
      <var cp="0662" type="activated"/>
      <var cp="06F2" type="activated"/>
    </char>
    <char cp="0033" not-when="leading-digit">
      <var cp="0663" type="activated"/>
      <var cp="06F3" type="activated"/>
    </char>
    <char cp="0034" not-when="leading-digit">
      <var cp="0664" type="activated"/>
      <var cp="06F4" type="activated"/>
    </char>
    <char cp="0035" not-when="leading-digit">
      <var cp="0665" type="activated"/>
      <var cp="06F5" type="activated"/>
    </char>
    <char cp="0036" not-when="leading-digit">
      <var cp="0666" type="activated"/>
      <var cp="06F6" type="activated"/>
    </char>
    <char cp="0037" not-when="leading-digit">
      <var cp="0667" type="activated"/>
      <var cp="06F7" type="activated"/>
    </char>
    <char cp="0038" not-when="leading-digit">
      <var cp="0668" type="activated"/>
      <var cp="06F8" type="activated"/>
    </char>
    <char cp="0039" not-when="leading-digit">
      <var cp="0669" type="activated"/>
      <var cp="06F9" type="activated"/>
    </char>
    <range first-cp="0620" last-cp="0621"/>
    <char cp="0622">
      <var cp="0623" type="optionally-allocatable"/>
      <var cp="0625" type="optionally-allocatable"/>
      <var cp="0627" type="allocatable"/>
      <var cp="0672" type="blocked"/>
    </char>
    <char cp="0623">
      <var cp="0622" type="optionally-allocatable"/>
      <var cp="0625" type="optionally-allocatable"/>
      <var cp="0627" type="allocatable"/>
      <var cp="0672" type="blocked"/>
    </char>
    <char cp="0624"><var cp="0648" type="allocatable"/></char>
    <char cp="0625">
      <var cp="0622" type="optionally-allocatable"/>
      <var cp="0623" type="optionally-allocatable"/>
      <var cp="0627" type="allocatable"/>
      <var cp="0672" type="blocked"/>
    </char>
    <char cp="0626">
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="067B" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="0627">
      <var cp="0622" type="optionally-allocatable"/>
      <var cp="0623" type="optionally-allocatable"/>
      <var cp="0625" type="optionally-allocatable"/>
      <var cp="0672" type="blocked"/>
    </char>
    <char cp="0628"/>
    <char cp="0629">
      <var cp="0647" type="allocatable"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C0" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06C2" type="blocked"/>
      <var cp="06C3" type="optionally-activated"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <char cp="062A"><var cp="067A" type="blocked"/></char>
    <char cp="062B"><var cp="067D" type="blocked"/></char>
    <range first-cp="062C" last-cp="063A"/>
    <char cp="0641">
      <var cp="0642" type="blocked"/>
      <var cp="06A2" type="allocatable"/>
      <var cp="06A7" type="blocked"/>
    </char>
    <char cp="0642">
      <var cp="0641" type="blocked"/>
      <var cp="06A2" type="blocked"/>
      <var cp="06A7" type="allocatable"/>
    </char>
    <char cp="0643">
      <var cp="06A9" type="optionally-activated"/>
      <var cp="06AA" type="allocatable"/>
    </char>
    <range first-cp="0644" last-cp="0645"/>
    <char cp="0646"><var cp="06BA" type="allocatable"/></char>
    <char cp="0647">
      <var cp="0629" type="blocked"/>
      <var cp="06BE" type="optionally-activated"/>
      <var cp="06C0" type="blocked"/>
      <var cp="06C1" type="optionally-activated"/>
      <var cp="06C2" type="blocked"/>
      <var cp="06C3" type="blocked"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <char cp="0648"><var cp="0624" type="blocked"/></char>
    <char cp="0649" not-when="initial-or-medial-position">
      <var cp="0626" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="067B" type="blocked"/>
      <var cp="06CC" type="optionally-activated"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="064A">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="067B" type="blocked"/>
      <var cp="06CC" type="optionally-activated"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="0660" not-when="leading-digit">
      <var cp="0030" type="activated"/>
      <var cp="06F0" type="activated"/>
    </char>
    <char cp="0661" not-when="leading-digit">
      <var cp="0031" type="activated"/>
      <var cp="06F1" type="activated"/>
    </char>
    <char cp="0662" not-when="leading-digit">
      <var cp="0032" type="activated"/>
      <var cp="06F2" type="activated"/>
    </char>
    <char cp="0663" not-when="leading-digit">
      <var cp="0033" type="activated"/>
      <var cp="06F3" type="activated"/>
    </char>
    <char cp="0664" not-when="leading-digit">
      <var cp="0034" type="activated"/>
      <var cp="06F4" type="activated"/>
    </char>
    <char cp="0665" not-when="leading-digit">
      <var cp="0035" type="activated"/>
      <var cp="06F5" type="activated"/>
    </char>
    <char cp="0666" not-when="leading-digit">
      <var cp="0036" type="activated"/>
      <var cp="06F6" type="activated"/>
    </char>
    <char cp="0667" not-when="leading-digit">
      <var cp="0037" type="activated"/>
      <var cp="06F7" type="activated"/>
    </char>
    <char cp="0668" not-when="leading-digit">
      <var cp="0038" type="activated"/>
      <var cp="06F8" type="activated"/>
    </char>
    <char cp="0669" not-when="leading-digit">
      <var cp="0039" type="activated"/>
      <var cp="06F9" type="activated"/>
    </char>
    <char cp="0672">
      <var cp="0622" type="blocked"/>
      <var cp="0623" type="blocked"/>
      <var cp="0625" type="blocked"/>
      <var cp="0627" type="allocatable"/>
    </char>
    <char cp="0679"><var cp="06BB" type="blocked"/></char>
    <char cp="067A"><var cp="062A" type="blocked"/></char>
    <char cp="067B">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="067C"/>
    <char cp="067D"><var cp="062B" type="blocked"/></char>
    <char cp="067E">
      <var cp="06BD" type="blocked"/>
      <var cp="06D1" type="blocked"/>
      <var cp="0752" type="blocked"/>
    </char>
    <range first-cp="067F" last-cp="0681"/>
    <char cp="0683"><var cp="0684" type="blocked"/></char>
    <char cp="0684"><var cp="0683" type="blocked"/></char>
    <range first-cp="0685" last-cp="068D"/>
    <char cp="068E"><var cp="068F" type="blocked"/></char>
    <char cp="068F"><var cp="068E" type="blocked"/></char>
    <char cp="0691"/>
    <char cp="0693"/>
    <range first-cp="0695" last-cp="069A"/>
    <range first-cp="069F" last-cp="06A0"/>
    <char cp="06A2">
      <var cp="0641" type="allocatable"/>
      <var cp="0642" type="blocked"/>
      <var cp="06A7" type="blocked"/>
    </char>
    <char cp="06A4"><var cp="06A8" type="blocked"/></char>
    <char cp="06A6"/>
    <char cp="06A7">
      <var cp="0641" type="blocked"/>
      <var cp="0642" type="allocatable"/>
      <var cp="06A2" type="blocked"/>
    </char>
    <char cp="06A8"><var cp="06A4" type="blocked"/></char>
    <char cp="06A9">
      <var cp="0643" type="allocatable"/>
      <var cp="06AA" type="allocatable"/>
    </char>
    <char cp="06AA">
      <var cp="0643" type="allocatable"/>
      <var cp="06A9" type="allocatable"/>
    </char>
    <char cp="06AB">
      <var cp="06AD" type="blocked"/>
      <var cp="06AF" type="blocked"/>
      <var cp="0763" type="blocked"/>
    </char>
    <char cp="06AD">
      <var cp="06AB" type="blocked"/>
      <var cp="06AF" type="blocked"/>
      <var cp="0763" type="blocked"/>
    </char>
    <char cp="06AE"/>
    <char cp="06AF">
      <var cp="06AB" type="blocked"/>
      <var cp="06AD" type="blocked"/>
      <var cp="0763" type="blocked"/>
    </char>
    <range first-cp="06B0" last-cp="06B1"/>
    <char cp="06B3"/>
    <char cp="06B5"/>
    <char cp="06BA"><var cp="0646" type="allocatable"/></char>
    <char cp="06BB"><var cp="0679" type="blocked"/></char>
    <char cp="06BC"/>
    <char cp="06BD">
      <var cp="067E" type="blocked"/>
      <var cp="06D1" type="blocked"/>
      <var cp="0752" type="blocked"/>
    </char>
    <char cp="06BE">
      <var cp="0629" type="blocked"/>
      <var cp="0647" type="blocked"/>
      <var cp="06C0" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06C2" type="blocked"/>
      <var cp="06C3" type="blocked"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <char cp="06C0">
      <var cp="0629" type="blocked"/>
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06C2" type="blocked"/>
      <var cp="06C3" type="blocked"/>
      <var cp="06D5" type="allocatable"/>
    </char>
    <char cp="06C1">
      <var cp="0629" type="blocked"/>
      <var cp="0647" type="allocatable"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C0" type="blocked"/>
      <var cp="06C2" type="blocked"/>
      <var cp="06C3" type="blocked"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <char cp="06C2">
      <var cp="0629" type="blocked"/>
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C0" type="blocked"/>
      <var cp="06C1" type="allocatable"/>
      <var cp="06C3" type="blocked"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <char cp="06C3">
      <var cp="0629" type="allocatable"/>
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C0" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06C2" type="blocked"/>
      <var cp="06D5" type="blocked"/>
    </char>
    <char cp="06C4"/>
    <char cp="06C6"/>
    <char cp="06CB"/>
    <char cp="06CC">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="allocatable"/>
      <var cp="067B" type="blocked"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="06CD">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="067B" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06D0" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <range first-cp="06CE" last-cp="06CF"/>
    <char cp="06D0">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="067B" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D2" type="blocked"/>
    </char>
    <char cp="06D1">
      <var cp="067E" type="blocked"/>
      <var cp="06BD" type="blocked"/>
      <var cp="0752" type="blocked"/>
    </char>
    <char cp="06D2">
      <var cp="0626" type="blocked"/>
      <var cp="0649" type="blocked"/>
      <var cp="064A" type="blocked"/>
      <var cp="067B" type="blocked"/>
      <var cp="06CC" type="blocked"/>
      <var cp="06CD" type="blocked"/>
      <var cp="06D0" type="blocked"/>
    </char>
    <char cp="06D5">
      <var cp="0629" type="blocked"/>
      <var cp="0647" type="blocked"/>
      <var cp="06BE" type="blocked"/>
      <var cp="06C0" type="blocked"/>
      <var cp="06C1" type="blocked"/>
      <var cp="06C2" type="blocked"/>
      <var cp="06C3" type="blocked"/>
    </char>
    <char cp="06F0" not-when="leading-digit">
      <var cp="0030" type="activated"/>
      <var cp="0660" type="activated"/>
    </char>
    <char cp="06F1" not-when="leading-digit">
      <var cp="0031" type="activated"/>
      <var cp="0661" type="activated"/>
    </char>
    <char cp="06F2" not-when="leading-digit">
      <var cp="0032" type="activated"/>
      <var cp="0662" type="activated"/>
    </char>
    <char cp="06F3" not-when="leading-digit">
      <var cp="0033" type="activated"/>
      <var cp="0663" type="activated"/>
    </char>
    <char cp="06F4" not-when="leading-digit">
      <var cp="0034" type="activated"/>
      <var cp="0664" type="activated"/>
    </char>
    <char cp="06F5" not-when="leading-digit">
      <var cp="0035" type="activated"/>
      <var cp="0665" type="activated"/>
    </char>
    <char cp="06F6" not-when="leading-digit">
      <var cp="0036" type="activated"/>
      <var cp="0666" type="activated"/>
    </char>
    <char cp="06F7" not-when="leading-digit">
      <var cp="0037" type="activated"/>
      <var cp="0667" type="activated"/>
    </char>
    <char cp="06F8" not-when="leading-digit">
      <var cp="0038" type="activated"/>
      <var cp="0668" type="activated"/>
    </char>
    <char cp="06F9" not-when="leading-digit">
      <var cp="0039" type="activated"/>
      <var cp="0669" type="activated"/>
    </char>
    <char cp="0751"/>
    <char cp="0752">
      <var cp="067E" type="blocked"/>
      <var cp="06BD" type="blocked"/>
      <var cp="06D1" type="blocked"/>
    </char>
    <char cp="0756"/>
    <char cp="0760"/>
    <char cp="0762"/>
    <char cp="0763">
      <var cp="06AB" type="blocked"/>
      <var cp="06AD" type="blocked"/>
      <var cp="06AF" type="blocked"/>
    </char>
    <char cp="0766"/>
    <char cp="0767"><var cp="08A9" type="blocked"/></char>
    <char cp="0768"/>
    <char cp="076A"/>
    <range first-cp="076E" last-cp="0771"/>
    <char cp="08A0"/>
    <range first-cp="08A2" last-cp="08A8"/>
    <char cp="08A9"><var cp="0767" type="blocked"/></char>
  </data>
  <rules>
    <class name="arabic-form">0629 0643 0649</class>
    <class name="other-form">06A9-06AA 06BE 06C1-06C3 06CC</class>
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
    <rule name="language-mixing-restriction" comment="TEH MARBUTA, KAF and ALEF MAKSURA may not share a label with other languages' forms of KAF, HEH and YEH">
      <choice>
        <rule><class by-ref="arabic-form"/><any count="0+"/><class by-ref="other-form"/></rule>
        <rule><class by-ref="other-form"/><any count="0+"/><class by-ref="arabic-form"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-heh-goal" comment="a label may have HEH or HEH GOAL, not both">
      <choice>
        <rule><char cp="0647"/><any count="0+"/><char cp="06C1"/></rule>
        <rule><char cp="06C1"/><any count="0+"/><char cp="0647"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-heh-goal-ae" comment="a label may have HEH GOAL or AE, not both">
      <choice>
        <rule><char cp="06C1"/><any count="0+"/><char cp="06D5"/></rule>
        <rule><char cp="06D5"/><any count="0+"/><char cp="06C1"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-heh-ae" comment="a label may have HEH or AE, not both">
      <choice>
        <rule><char cp="0647"/><any count="0+"/><char cp="06D5"/></rule>
        <rule><char cp="06D5"/><any count="0+"/><char cp="0647"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-heh-doachashmee" comment="a label may have HEH or HEH DOACHASHMEE, not both">
      <choice>
        <rule><char cp="0647"/><any count="0+"/><char cp="06BE"/></rule>
        <rule><char cp="06BE"/><any count="0+"/><char cp="0647"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-noon-with-three-dots-above-yeh-with-three-dots-below" comment="a label may have NOON WITH THREE DOTS ABOVE or YEH WITH THREE DOTS BELOW, not both">
      <choice>
        <rule><char cp="06BD"/><any count="0+"/><char cp="06D1"/></rule>
        <rule><char cp="06D1"/><any count="0+"/><char cp="06BD"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-peh-noon-with-three-dots-above" comment="a label may have PEH or NOON WITH THREE DOTS ABOVE, not both">
      <choice>
        <rule><char cp="067E"/><any count="0+"/><char cp="06BD"/></rule>
        <rule><char cp="06BD"/><any count="0+"/><char cp="067E"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-feh-with-dot-moved-below" comment="a label may have FEH or FEH WITH DOT MOVED BELOW, not both">
      <choice>
        <rule><char cp="0641"/><any count="0+"/><char cp="06A2"/></rule>
        <rule><char cp="06A2"/><any count="0+"/><char cp="0641"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-qaf-with-dot-above" comment="a label may have QAF or QAF WITH DOT ABOVE, not both">
      <choice>
        <rule><char cp="0642"/><any count="0+"/><char cp="06A7"/></rule>
        <rule><char cp="06A7"/><any count="0+"/><char cp="0642"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-feh-qaf-with-dot-above" comment="a label may have FEH or QAF WITH DOT ABOVE, not both">
      <choice>
        <rule><char cp="0641"/><any count="0+"/><char cp="06A7"/></rule>
        <rule><char cp="06A7"/><any count="0+"/><char cp="0641"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-kaf-with-ring-gaf" comment="a label may have KAF WITH RING or GAF, not both">
      <choice>
        <rule><char cp="06AB"/><any count="0+"/><char cp="06AF"/></rule>
        <rule><char cp="06AF"/><any count="0+"/><char cp="06AB"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-kaf-with-ring-keheh-with-three-dots-above" comment="a label may have KAF WITH RING or KEHEH WITH THREE DOTS ABOVE, not both">
      <choice>
        <rule><char cp="06AB"/><any count="0+"/><char cp="0763"/></rule>
        <rule><char cp="0763"/><any count="0+"/><char cp="06AB"/></rule>
      </choice>
    </rule>
    <rule name="no-mix-gaf-keheh-with-three-dots-above" comment="a label may have GAF or KEHEH WITH THREE DOTS ABOVE, not both">
      <choice>
        <rule><char cp="06AF"/><any count="0+"/><char cp="0763"/></rule>
        <rule><char cp="0763"/><any count="0+"/><char cp="06AF"/></rule>
      </choice>
    </rule>

    <action disp="invalid" match="language-mixing-restriction"/>
    <action disp="invalid" match="digit-mixing"/>
    <action disp="invalid" match="leading-combining-mark"/>
    <action disp="invalid" any-variant="out-of-repertoire-var"/>
    <action disp="invalid" match="no-mix-heh-goal"/>
    <action disp="invalid" match="no-mix-heh-goal-ae"/>
    <action disp="invalid" match="no-mix-heh-ae"/>
    <action disp="invalid" match="no-mix-heh-doachashmee"/>
    <action disp="invalid" match="no-mix-noon-with-three-dots-above-yeh-with-three-dots-below"/>
    <action disp="invalid" match="no-mix-peh-noon-with-three-dots-above"/>
    <action disp="invalid" match="no-mix-feh-with-dot-moved-below"/>
    <action disp="invalid" match="no-mix-qaf-with-dot-above"/>
    <action disp="invalid" match="no-mix-feh-qaf-with-dot-above"/>
    <action disp="invalid" match="no-mix-kaf-with-ring-gaf"/>
    <action disp="invalid" match="no-mix-kaf-with-ring-keheh-with-three-dots-above"/>
    <action disp="invalid" match="no-mix-gaf-keheh-with-three-dots-above"/>
    <action disp="blocked" any-variant="blocked"/>
    <action disp="blocked" any-variant="optionally-allocatable"/>
    <action disp="allocatable" any-variant="optionally-activated"/>
    <action disp="activated" any-variant="activated"/>
    <action disp="allocatable" all-variants="allocatable"/>
    <action disp="valid"/>
  </rules>
</lgr>
