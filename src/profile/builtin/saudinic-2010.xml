<?xml version="1.0" encoding="UTF-8"?>
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta>
    <version>2.0</version>
    <date>2010-12-07</date>
    <language>ar</language>
    <description type="text/plain">
The rules of SaudiNIC's Arabic language table, restated in RFC 7940.
Reading: The variant table is reconstructed from a damaged scan and has not been compared with an intact copy. In doubt: the types of U+0671, U+0672, U+0673, U+0676 and U+06D3, and U+067B as a variant of YEH. If you have the table, pass your own copy with -p.
Reading: A position (B, M, F, I) is the one that the row&apos;s own letter would take at that place. A dual-joining letter is B or M where a letter joins it next, else I or F, and M or F after a letter that joins to it. A right-joining letter is always I or F.
Reading: Rule 6 relates the four forms of ALEF anywhere. At the end of a word (marks aside, before a hyphen, a digit or the end) it relates ALEF MAKSURA with YEH, and TEH MARBUTA with HEH. The text says TEH; RFC 5564, on which it rests, says HEH.
Reading: Rules 5 to 7 let a holder register variants and are silent on others. Variants with different holders are treated as a conflict.
Reading: At each place, variants of variants are variants (RFC 8228). Their type is typo unless the table lists the pair as exact there.
Reading: By rule 7, a letter with no row of its own may stand only in a variant label, and only where it is a variant of a letter that has one.
Reading: Letters that IDNA2008 forbids (U+0676, U+0678) stay in the table and are always invalid.
Reading: Rule 3, a hyphen between words that would join, needs a dictionary and is not checked.
    </description>
  </meta>
  <data>
    <char cp="002D"/>
    <char cp="0030">
      <var cp="0660" type="typo"/>
      <var cp="06F0" type="typo"/>
    </char>
    <char cp="0031">
      <var cp="0661" type="typo"/>
      <var cp="06F1" type="typo"/>
    </char>
    <char cp="0032">
      <var cp="0662" type="typo"/>
      <var cp="06F2" type="typo"/>
    </char>
    <char cp="0033">
      <var cp="0663" type="typo"/>
      <var cp="06F3" type="typo"/>
    </char>
    <char cp="0034">
      <var cp="0664" type="typo"/>
      <var cp="06F4" type="typo"/>
    </char>
    <char cp="0035">
      <var cp="0665" type="typo"/>
      <var cp="06F5" type="typo"/>
    </char>
    <char cp="0036">
      <var cp="0666" type="typo"/>
      <var cp="06F6" type="typo"/>
    </char>
    <char cp="0037">
      <var cp="0667" type="typo"/>
      <var cp="06F7" type="typo"/>
    </char>
    <char cp="0038">
      <var cp="0668" type="typo"/>
      <var cp="06F8" type="typo"/>
    </char>
    <char cp="0039">
      <var cp="0669" type="typo"/>
      <var cp="06F9" type="typo"/>
    </char>
    <char cp="0621"/>
    <char cp="0622">
      <var cp="0623" type="typo"/>
      <var cp="0625" type="typo"/>
      <var cp="0627" type="typo"/>
      <var cp="0671" type="typo"/>
      <var cp="0672" type="typo"/>
      <var cp="0673" type="typo"/>
    </char>
    <char cp="0623">
      <var cp="0622" type="typo"/>
      <var cp="0625" type="typo"/>
      <var cp="0627" type="typo"/>
      <var cp="0671" type="typo"/>
      <var cp="0672" type="typo"/>
      <var cp="0673" type="typo"/>
    </char>
    <char cp="0624">
      <var cp="0676" type="typo"/>
    </char>
    <char cp="0625">
      <var cp="0622" type="typo"/>
      <var cp="0623" type="typo"/>
      <var cp="0627" type="typo"/>
      <var cp="0671" type="typo"/>
      <var cp="0672" type="typo"/>
      <var cp="0673" type="typo"/>
    </char>
    <char cp="0626">
      <var cp="0678" type="exact" when="initial"/>
      <var cp="0678" type="exact" when="medial"/>
      <var cp="06D3" type="typo" when="isolated-at-word-end"/>
      <var cp="06D3" type="typo" when="final-at-word-end"/>
      <var cp="06D3" type="typo" when="isolated-in-word"/>
      <var cp="06D3" type="typo" when="final-in-word"/>
    </char>
    <char cp="0627">
      <var cp="0622" type="typo"/>
      <var cp="0623" type="typo"/>
      <var cp="0625" type="typo"/>
      <var cp="0671" type="typo"/>
      <var cp="0672" type="typo"/>
      <var cp="0673" type="typo"/>
    </char>
    <char cp="0628"/>
    <char cp="0629">
      <var cp="06C3" type="exact" when="initial"/>
      <var cp="06C3" type="typo" when="medial"/>
      <var cp="0647" type="typo" when="isolated-at-word-end"/>
      <var cp="06BE" type="typo" when="isolated-at-word-end"/>
      <var cp="06C1" type="typo" when="isolated-at-word-end"/>
      <var cp="06C3" type="exact" when="isolated-at-word-end"/>
      <var cp="06D5" type="typo" when="isolated-at-word-end"/>
      <var cp="0647" type="typo" when="final-at-word-end"/>
      <var cp="06C1" type="typo" when="final-at-word-end"/>
      <var cp="06C3" type="typo" when="final-at-word-end"/>
      <var cp="06D5" type="typo" when="final-at-word-end"/>
      <var cp="06C3" type="exact" when="isolated-in-word"/>
      <var cp="06C3" type="typo" when="final-in-word"/>
    </char>
    <char cp="062A">
      <var cp="067A" type="typo"/>
    </char>
    <char cp="062B">
      <var cp="067D" type="typo" when="initial"/>
      <var cp="06BD" type="exact" when="initial"/>
      <var cp="067D" type="typo" when="medial"/>
      <var cp="06BD" type="exact" when="medial"/>
      <var cp="067D" type="typo" when="isolated-at-word-end"/>
      <var cp="06BD" type="typo" when="isolated-at-word-end"/>
      <var cp="067D" type="typo" when="final-at-word-end"/>
      <var cp="06BD" type="typo" when="final-at-word-end"/>
      <var cp="067D" type="typo" when="isolated-in-word"/>
      <var cp="06BD" type="typo" when="isolated-in-word"/>
      <var cp="067D" type="typo" when="final-in-word"/>
      <var cp="06BD" type="typo" when="final-in-word"/>
    </char>
    <range first-cp="062C" last-cp="063A"/>
    <char cp="0641">
      <var cp="06A7" type="exact" when="initial"/>
      <var cp="06A7" type="exact" when="medial"/>
      <var cp="06A7" type="typo" when="isolated-at-word-end"/>
      <var cp="06A7" type="typo" when="final-at-word-end"/>
      <var cp="06A7" type="typo" when="isolated-in-word"/>
      <var cp="06A7" type="typo" when="final-in-word"/>
    </char>
    <char cp="0642"/>
    <char cp="0643">
      <var cp="06A9" type="exact" when="initial"/>
      <var cp="06AA" type="typo" when="initial"/>
      <var cp="06A9" type="exact" when="medial"/>
      <var cp="06AA" type="typo" when="medial"/>
      <var cp="06A9" type="typo" when="isolated-at-word-end"/>
      <var cp="06AA" type="typo" when="isolated-at-word-end"/>
      <var cp="06A9" type="typo" when="final-at-word-end"/>
      <var cp="06AA" type="typo" when="final-at-word-end"/>
      <var cp="06A9" type="typo" when="isolated-in-word"/>
      <var cp="06AA" type="typo" when="isolated-in-word"/>
      <var cp="06A9" type="typo" when="final-in-word"/>
      <var cp="06AA" type="typo" when="final-in-word"/>
    </char>
    <range first-cp="0644" last-cp="0645"/>
    <char cp="0646">
      <var cp="06BA" type="exact" when="initial"/>
      <var cp="06BA" type="exact" when="medial"/>
    </char>
    <char cp="0647">
      <var cp="06BE" type="exact" when="initial"/>
      <var cp="06BE" type="exact" when="medial"/>
      <var cp="06C1" type="typo" when="medial"/>
      <var cp="0629" type="typo" when="isolated-at-word-end"/>
      <var cp="06BE" type="exact" when="isolated-at-word-end"/>
      <var cp="06C1" type="exact" when="isolated-at-word-end"/>
      <var cp="06C3" type="typo" when="isolated-at-word-end"/>
      <var cp="06D5" type="exact" when="isolated-at-word-end"/>
      <var cp="0629" type="typo" when="final-at-word-end"/>
      <var cp="06C1" type="typo" when="final-at-word-end"/>
      <var cp="06C3" type="typo" when="final-at-word-end"/>
      <var cp="06D5" type="exact" when="final-at-word-end"/>
      <var cp="06BE" type="exact" when="isolated-in-word"/>
      <var cp="06C1" type="exact" when="isolated-in-word"/>
      <var cp="06D5" type="exact" when="isolated-in-word"/>
      <var cp="06C1" type="typo" when="final-in-word"/>
      <var cp="06D5" type="exact" when="final-in-word"/>
    </char>
    <char cp="0648"/>
    <char cp="0649">
      <var cp="064A" type="typo" when="isolated-at-word-end"/>
      <var cp="06CC" type="exact" when="isolated-at-word-end"/>
      <var cp="06CD" type="typo" when="isolated-at-word-end"/>
      <var cp="06D0" type="typo" when="isolated-at-word-end"/>
      <var cp="06D2" type="typo" when="isolated-at-word-end"/>
      <var cp="064A" type="typo" when="final-at-word-end"/>
      <var cp="06CC" type="exact" when="final-at-word-end"/>
      <var cp="06CD" type="typo" when="final-at-word-end"/>
      <var cp="06D0" type="typo" when="final-at-word-end"/>
      <var cp="06D2" type="typo" when="final-at-word-end"/>
      <var cp="06CC" type="exact" when="isolated-in-word"/>
      <var cp="06CD" type="typo" when="isolated-in-word"/>
      <var cp="06D2" type="typo" when="isolated-in-word"/>
      <var cp="06CC" type="exact" when="final-in-word"/>
      <var cp="06CD" type="typo" when="final-in-word"/>
      <var cp="06D2" type="typo" when="final-in-word"/>
    </char>
    <char cp="064A">
      <var cp="067B" type="typo" when="initial"/>
      <var cp="06CC" type="exact" when="initial"/>
      <var cp="06D0" type="typo" when="initial"/>
      <var cp="067B" type="typo" when="medial"/>
      <var cp="06CC" type="exact" when="medial"/>
      <var cp="06D0" type="typo" when="medial"/>
      <var cp="0649" type="typo" when="isolated-at-word-end"/>
      <var cp="06CC" type="typo" when="isolated-at-word-end"/>
      <var cp="06CD" type="typo" when="isolated-at-word-end"/>
      <var cp="06D0" type="typo" when="isolated-at-word-end"/>
      <var cp="06D2" type="typo" when="isolated-at-word-end"/>
      <var cp="0649" type="typo" when="final-at-word-end"/>
      <var cp="06CC" type="typo" when="final-at-word-end"/>
      <var cp="06CD" type="typo" when="final-at-word-end"/>
      <var cp="06D0" type="typo" when="final-at-word-end"/>
      <var cp="06D2" type="typo" when="final-at-word-end"/>
      <var cp="06D0" type="typo" when="isolated-in-word"/>
      <var cp="06D0" type="typo" when="final-in-word"/>
    </char>
    <char cp="0660">
      <var cp="0030" type="typo"/>
      <var cp="06F0" type="typo"/>
    </char>
    <char cp="0661">
      <var cp="0031" type="typo"/>
      <var cp="06F1" type="typo"/>
    </char>
    <char cp="0662">
      <var cp="0032" type="typo"/>
      <var cp="06F2" type="typo"/>
    </char>
    <char cp="0663">
      <var cp="0033" type="typo"/>
      <var cp="06F3" type="typo"/>
    </char>
    <char cp="0664">
      <var cp="0034" type="typo"/>
      <var cp="06F4" type="typo"/>
    </char>
    <char cp="0665">
      <var cp="0035" type="typo"/>
      <var cp="06F5" type="typo"/>
    </char>
    <char cp="0666">
      <var cp="0036" type="typo"/>
      <var cp="06F6" type="typo"/>
    </char>
    <char cp="0667">
      <var cp="0037" type="typo"/>
      <var cp="06F7" type="typo"/>
    </char>
    <char cp="0668">
      <var cp="0038" type="typo"/>
      <var cp="06F8" type="typo"/>
    </char>
    <char cp="0669">
      <var cp="0039" type="typo"/>
      <var cp="06F9" type="typo"/>
    </char>
    <char cp="0671">
      <var cp="0622" type="typo"/>
      <var cp="0623" type="typo"/>
      <var cp="0625" type="typo"/>
      <var cp="0627" type="typo"/>
      <var cp="0672" type="typo"/>
      <var cp="0673" type="typo"/>
      <var cp="0671" type="out-of-repertoire-var"/>
    </char>
    <char cp="0672">
      <var cp="0622" type="typo"/>
      <var cp="0623" type="typo"/>
      <var cp="0625" type="typo"/>
      <var cp="0627" type="typo"/>
      <var cp="0671" type="typo"/>
      <var cp="0673" type="typo"/>
      <var cp="0672" type="out-of-repertoire-var"/>
    </char>
    <char cp="0673">
      <var cp="0622" type="typo"/>
      <var cp="0623" type="typo"/>
      <var cp="0625" type="typo"/>
      <var cp="0627" type="typo"/>
      <var cp="0671" type="typo"/>
      <var cp="0672" type="typo"/>
      <var cp="0673" type="out-of-repertoire-var"/>
    </char>
    <char cp="0676">
      <var cp="0624" type="typo"/>
      <var cp="0676" type="out-of-repertoire-var"/>
    </char>
    <char cp="0678" when="variant-only-where-joining">
      <var cp="0626" type="exact" when="initial"/>
      <var cp="0626" type="exact" when="medial"/>
      <var cp="0678" type="out-of-repertoire-var"/>
    </char>
    <char cp="067A">
      <var cp="062A" type="typo"/>
      <var cp="067A" type="out-of-repertoire-var"/>
    </char>
    <char cp="067B" when="variant-only-where-joining">
      <var cp="064A" type="typo" when="initial"/>
      <var cp="06CC" type="typo" when="initial"/>
      <var cp="06D0" type="typo" when="initial"/>
      <var cp="064A" type="typo" when="medial"/>
      <var cp="06CC" type="typo" when="medial"/>
      <var cp="06D0" type="typo" when="medial"/>
      <var cp="067B" type="out-of-repertoire-var"/>
    </char>
    <char cp="067D">
      <var cp="062B" type="typo" when="initial"/>
      <var cp="06BD" type="typo" when="initial"/>
      <var cp="062B" type="typo" when="medial"/>
      <var cp="06BD" type="typo" when="medial"/>
      <var cp="062B" type="typo" when="isolated-at-word-end"/>
      <var cp="06BD" type="typo" when="isolated-at-word-end"/>
      <var cp="062B" type="typo" when="final-at-word-end"/>
      <var cp="06BD" type="typo" when="final-at-word-end"/>
      <var cp="062B" type="typo" when="isolated-in-word"/>
      <var cp="06BD" type="typo" when="isolated-in-word"/>
      <var cp="062B" type="typo" when="final-in-word"/>
      <var cp="06BD" type="typo" when="final-in-word"/>
      <var cp="067D" type="out-of-repertoire-var"/>
    </char>
    <char cp="06A7">
      <var cp="0641" type="exact" when="initial"/>
      <var cp="0641" type="exact" when="medial"/>
      <var cp="0641" type="typo" when="isolated-at-word-end"/>
      <var cp="0641" type="typo" when="final-at-word-end"/>
      <var cp="0641" type="typo" when="isolated-in-word"/>
      <var cp="0641" type="typo" when="final-in-word"/>
      <var cp="06A7" type="out-of-repertoire-var"/>
    </char>
    <char cp="06A9">
      <var cp="0643" type="exact" when="initial"/>
      <var cp="06AA" type="typo" when="initial"/>
      <var cp="0643" type="exact" when="medial"/>
      <var cp="06AA" type="typo" when="medial"/>
      <var cp="0643" type="typo" when="isolated-at-word-end"/>
      <var cp="06AA" type="typo" when="isolated-at-word-end"/>
      <var cp="0643" type="typo" when="final-at-word-end"/>
      <var cp="06AA" type="typo" when="final-at-word-end"/>
      <var cp="0643" type="typo" when="isolated-in-word"/>
      <var cp="06AA" type="typo" when="isolated-in-word"/>
      <var cp="0643" type="typo" when="final-in-word"/>
      <var cp="06AA" type="typo" when="final-in-word"/>
      <var cp="06A9" type="out-of-repertoire-var"/>
    </char>
    <char cp="06AA">
      <var cp="0643" type="typo" when="initial"/>
      <var cp="06A9" type="typo" when="initial"/>
      <var cp="0643" type="typo" when="medial"/>
      <var cp="06A9" type="typo" when="medial"/>
      <var cp="0643" type="typo" when="isolated-at-word-end"/>
      <var cp="06A9" type="typo" when="isolated-at-word-end"/>
      <var cp="0643" type="typo" when="final-at-word-end"/>
      <var cp="06A9" type="typo" when="final-at-word-end"/>
      <var cp="0643" type="typo" when="isolated-in-word"/>
      <var cp="06A9" type="typo" when="isolated-in-word"/>
      <var cp="0643" type="typo" when="final-in-word"/>
      <var cp="06A9" type="typo" when="final-in-word"/>
      <var cp="06AA" type="out-of-repertoire-var"/>
    </char>
    <char cp="06BA" when="variant-only-where-joining">
      <var cp="0646" type="exact" when="initial"/>
      <var cp="0646" type="exact" when="medial"/>
      <var cp="06BA" type="out-of-repertoire-var"/>
    </char>
    <char cp="06BD">
      <var cp="062B" type="exact" when="initial"/>
      <var cp="067D" type="typo" when="initial"/>
      <var cp="062B" type="exact" when="medial"/>
      <var cp="067D" type="typo" when="medial"/>
      <var cp="062B" type="typo" when="isolated-at-word-end"/>
      <var cp="067D" type="typo" when="isolated-at-word-end"/>
      <var cp="062B" type="typo" when="final-at-word-end"/>
      <var cp="067D" type="typo" when="final-at-word-end"/>
      <var cp="062B" type="typo" when="isolated-in-word"/>
      <var cp="067D" type="typo" when="isolated-in-word"/>
      <var cp="062B" type="typo" when="final-in-word"/>
      <var cp="067D" type="typo" when="final-in-word"/>
      <var cp="06BD" type="out-of-repertoire-var"/>
    </char>
    <char cp="06BE" when="variant-only-at-places-1235">
      <var cp="0647" type="exact" when="initial"/>
      <var cp="0647" type="exact" when="medial"/>
      <var cp="06C1" type="typo" when="medial"/>
      <var cp="0629" type="typo" when="isolated-at-word-end"/>
      <var cp="0647" type="exact" when="isolated-at-word-end"/>
      <var cp="06C1" type="typo" when="isolated-at-word-end"/>
      <var cp="06C3" type="typo" when="isolated-at-word-end"/>
      <var cp="06D5" type="typo" when="isolated-at-word-end"/>
      <var cp="0647" type="exact" when="isolated-in-word"/>
      <var cp="06C1" type="typo" when="isolated-in-word"/>
      <var cp="06D5" type="typo" when="isolated-in-word"/>
      <var cp="06BE" type="out-of-repertoire-var"/>
    </char>
    <char cp="06C1" when="variant-only-at-places-23456">
      <var cp="0647" type="typo" when="medial"/>
      <var cp="06BE" type="typo" when="medial"/>
      <var cp="0629" type="typo" when="isolated-at-word-end"/>
      <var cp="0647" type="exact" when="isolated-at-word-end"/>
      <var cp="06BE" type="typo" when="isolated-at-word-end"/>
      <var cp="06C3" type="typo" when="isolated-at-word-end"/>
      <var cp="06D5" type="typo" when="isolated-at-word-end"/>
      <var cp="0629" type="typo" when="final-at-word-end"/>
      <var cp="0647" type="typo" when="final-at-word-end"/>
      <var cp="06C3" type="typo" when="final-at-word-end"/>
      <var cp="06D5" type="typo" when="final-at-word-end"/>
      <var cp="0647" type="exact" when="isolated-in-word"/>
      <var cp="06BE" type="typo" when="isolated-in-word"/>
      <var cp="06D5" type="typo" when="isolated-in-word"/>
      <var cp="0647" type="typo" when="final-in-word"/>
      <var cp="06D5" type="typo" when="final-in-word"/>
      <var cp="06C1" type="out-of-repertoire-var"/>
    </char>
    <char cp="06C3">
      <var cp="0629" type="exact" when="initial"/>
      <var cp="0629" type="typo" when="medial"/>
      <var cp="0629" type="exact" when="isolated-at-word-end"/>
      <var cp="0647" type="typo" when="isolated-at-word-end"/>
      <var cp="06BE" type="typo" when="isolated-at-word-end"/>
      <var cp="06C1" type="typo" when="isolated-at-word-end"/>
      <var cp="06D5" type="typo" when="isolated-at-word-end"/>
      <var cp="0629" type="typo" when="final-at-word-end"/>
      <var cp="0647" type="typo" when="final-at-word-end"/>
      <var cp="06C1" type="typo" when="final-at-word-end"/>
      <var cp="06D5" type="typo" when="final-at-word-end"/>
      <var cp="0629" type="exact" when="isolated-in-word"/>
      <var cp="0629" type="typo" when="final-in-word"/>
      <var cp="06C3" type="out-of-repertoire-var"/>
    </char>
    <char cp="06CC">
      <var cp="064A" type="exact" when="initial"/>
      <var cp="067B" type="typo" when="initial"/>
      <var cp="06D0" type="typo" when="initial"/>
      <var cp="064A" type="exact" when="medial"/>
      <var cp="067B" type="typo" when="medial"/>
      <var cp="06D0" type="typo" when="medial"/>
      <var cp="0649" type="exact" when="isolated-at-word-end"/>
      <var cp="064A" type="typo" when="isolated-at-word-end"/>
      <var cp="06CD" type="typo" when="isolated-at-word-end"/>
      <var cp="06D0" type="typo" when="isolated-at-word-end"/>
      <var cp="06D2" type="typo" when="isolated-at-word-end"/>
      <var cp="0649" type="exact" when="final-at-word-end"/>
      <var cp="064A" type="typo" when="final-at-word-end"/>
      <var cp="06CD" type="typo" when="final-at-word-end"/>
      <var cp="06D0" type="typo" when="final-at-word-end"/>
      <var cp="06D2" type="typo" when="final-at-word-end"/>
      <var cp="0649" type="exact" when="isolated-in-word"/>
      <var cp="06CD" type="typo" when="isolated-in-word"/>
      <var cp="06D2" type="typo" when="isolated-in-word"/>
      <var cp="0649" type="exact" when="final-in-word"/>
      <var cp="06CD" type="typo" when="final-in-word"/>
      <var cp="06D2" type="typo" when="final-in-word"/>
      <var cp="06CC" type="out-of-repertoire-var"/>
    </char>
    <char cp="06CD" when="variant-only-where-not-joining">
      <var cp="0649" type="typo" when="isolated-at-word-end"/>
      <var cp="064A" type="typo" when="isolated-at-word-end"/>
      <var cp="06CC" type="typo" when="isolated-at-word-end"/>
      <var cp="06D0" type="typo" when="isolated-at-word-end"/>
      <var cp="06D2" type="typo" when="isolated-at-word-end"/>
      <var cp="0649" type="typo" when="final-at-word-end"/>
      <var cp="064A" type="typo" when="final-at-word-end"/>
      <var cp="06CC" type="typo" when="final-at-word-end"/>
      <var cp="06D0" type="typo" when="final-at-word-end"/>
      <var cp="06D2" type="typo" when="final-at-word-end"/>
      <var cp="0649" type="typo" when="isolated-in-word"/>
      <var cp="06CC" type="typo" when="isolated-in-word"/>
      <var cp="06D2" type="typo" when="isolated-in-word"/>
      <var cp="0649" type="typo" when="final-in-word"/>
      <var cp="06CC" type="typo" when="final-in-word"/>
      <var cp="06D2" type="typo" when="final-in-word"/>
      <var cp="06CD" type="out-of-repertoire-var"/>
    </char>
    <char cp="06D0">
      <var cp="064A" type="typo" when="initial"/>
      <var cp="067B" type="typo" when="initial"/>
      <var cp="06CC" type="typo" when="initial"/>
      <var cp="064A" type="typo" when="medial"/>
      <var cp="067B" type="typo" when="medial"/>
      <var cp="06CC" type="typo" when="medial"/>
      <var cp="0649" type="typo" when="isolated-at-word-end"/>
      <var cp="064A" type="typo" when="isolated-at-word-end"/>
      <var cp="06CC" type="typo" when="isolated-at-word-end"/>
      <var cp="06CD" type="typo" when="isolated-at-word-end"/>
      <var cp="06D2" type="typo" when="isolated-at-word-end"/>
      <var cp="0649" type="typo" when="final-at-word-end"/>
      <var cp="064A" type="typo" when="final-at-word-end"/>
      <var cp="06CC" type="typo" when="final-at-word-end"/>
      <var cp="06CD" type="typo" when="final-at-word-end"/>
      <var cp="06D2" type="typo" when="final-at-word-end"/>
      <var cp="064A" type="typo" when="isolated-in-word"/>
      <var cp="064A" type="typo" when="final-in-word"/>
      <var cp="06D0" type="out-of-repertoire-var"/>
    </char>
    <char cp="06D2" when="variant-only-where-not-joining">
      <var cp="0649" type="typo" when="isolated-at-word-end"/>
      <var cp="064A" type="typo" when="isolated-at-word-end"/>
      <var cp="06CC" type="typo" when="isolated-at-word-end"/>
      <var cp="06CD" type="typo" when="isolated-at-word-end"/>
      <var cp="06D0" type="typo" when="isolated-at-word-end"/>
      <var cp="0649" type="typo" when="final-at-word-end"/>
      <var cp="064A" type="typo" when="final-at-word-end"/>
      <var cp="06CC" type="typo" when="final-at-word-end"/>
      <var cp="06CD" type="typo" when="final-at-word-end"/>
      <var cp="06D0" type="typo" when="final-at-word-end"/>
      <var cp="0649" type="typo" when="isolated-in-word"/>
      <var cp="06CC" type="typo" when="isolated-in-word"/>
      <var cp="06CD" type="typo" when="isolated-in-word"/>
      <var cp="0649" type="typo" when="final-in-word"/>
      <var cp="06CC" type="typo" when="final-in-word"/>
      <var cp="06CD" type="typo" when="final-in-word"/>
      <var cp="06D2" type="out-of-repertoire-var"/>
    </char>
    <char cp="06D3" when="variant-only-where-not-joining">
      <var cp="0626" type="typo" when="isolated-at-word-end"/>
      <var cp="0626" type="typo" when="final-at-word-end"/>
      <var cp="0626" type="typo" when="isolated-in-word"/>
      <var cp="0626" type="typo" when="final-in-word"/>
      <var cp="06D3" type="out-of-repertoire-var"/>
    </char>
    <char cp="06D5" when="variant-only-where-not-joining">
      <var cp="0629" type="typo" when="isolated-at-word-end"/>
      <var cp="0647" type="exact" when="isolated-at-word-end"/>
      <var cp="06BE" type="typo" when="isolated-at-word-end"/>
      <var cp="06C1" type="typo" when="isolated-at-word-end"/>
      <var cp="06C3" type="typo" when="isolated-at-word-end"/>
      <var cp="0629" type="typo" when="final-at-word-end"/>
      <var cp="0647" type="exact" when="final-at-word-end"/>
      <var cp="06C1" type="typo" when="final-at-word-end"/>
      <var cp="06C3" type="typo" when="final-at-word-end"/>
      <var cp="0647" type="exact" when="isolated-in-word"/>
      <var cp="06BE" type="typo" when="isolated-in-word"/>
      <var cp="06C1" type="typo" when="isolated-in-word"/>
      <var cp="0647" type="exact" when="final-in-word"/>
      <var cp="06C1" type="typo" when="final-in-word"/>
      <var cp="06D5" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F0">
      <var cp="0030" type="typo"/>
      <var cp="0660" type="typo"/>
      <var cp="06F0" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F1">
      <var cp="0031" type="typo"/>
      <var cp="0661" type="typo"/>
      <var cp="06F1" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F2">
      <var cp="0032" type="typo"/>
      <var cp="0662" type="typo"/>
      <var cp="06F2" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F3">
      <var cp="0033" type="typo"/>
      <var cp="0663" type="typo"/>
      <var cp="06F3" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F4">
      <var cp="0034" type="typo"/>
      <var cp="0664" type="typo"/>
      <var cp="06F4" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F5">
      <var cp="0035" type="typo"/>
      <var cp="0665" type="typo"/>
      <var cp="06F5" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F6">
      <var cp="0036" type="typo"/>
      <var cp="0666" type="typo"/>
      <var cp="06F6" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F7">
      <var cp="0037" type="typo"/>
      <var cp="0667" type="typo"/>
      <var cp="06F7" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F8">
      <var cp="0038" type="typo"/>
      <var cp="0668" type="typo"/>
      <var cp="06F8" type="out-of-repertoire-var"/>
    </char>
    <char cp="06F9">
      <var cp="0039" type="typo"/>
      <var cp="0669" type="typo"/>
      <var cp="06F9" type="out-of-repertoire-var"/>
    </char>
  </data>
  <rules>
    <union name="joins-next">
      <class property="jt:L"/>
      <class property="jt:D"/>
    </union>
    <class name="transparent" property="jt:T"/>
    <complement name="gap-before">
      <union>
        <class by-ref="joins-next"/>
        <class by-ref="transparent"/>
      </union>
    </complement>
    <union name="joins-back">
      <class property="jt:R"/>
      <class property="jt:D"/>
    </union>
    <class name="european-digit">0030-0039</class>
    <class name="arabic-indic-digit">0660-0669</class>
    <class name="extended-arabic-indic-digit">06F0-06F9</class>
    <union name="hyphen-or-digit">
      <class>002D</class>
      <class by-ref="european-digit"/>
      <class by-ref="arabic-indic-digit"/>
      <class by-ref="extended-arabic-indic-digit"/>
    </union>
    <complement name="gap-after">
      <union>
        <class by-ref="joins-back"/>
        <class by-ref="hyphen-or-digit"/>
        <class by-ref="transparent"/>
      </union>
    </complement>
    <rule name="initial">
      <look-behind>
        <choice>
          <start/>
          <class by-ref="gap-before"/>
        </choice>
        <class by-ref="transparent" count="0+"/>
      </look-behind>
      <anchor/>
      <look-ahead>
        <class by-ref="transparent" count="0+"/>
        <class by-ref="joins-back"/>
      </look-ahead>
    </rule>
    <rule name="medial">
      <look-behind>
        <class by-ref="joins-next"/>
        <class by-ref="transparent" count="0+"/>
      </look-behind>
      <anchor/>
      <look-ahead>
        <class by-ref="transparent" count="0+"/>
        <class by-ref="joins-back"/>
      </look-ahead>
    </rule>
    <rule name="isolated-at-word-end">
      <look-behind>
        <choice>
          <start/>
          <class by-ref="gap-before"/>
        </choice>
        <class by-ref="transparent" count="0+"/>
      </look-behind>
      <anchor/>
      <look-ahead>
        <class by-ref="transparent" count="0+"/>
        <choice>
          <end/>
          <class by-ref="hyphen-or-digit"/>
        </choice>
      </look-ahead>
    </rule>
    <rule name="final-at-word-end">
      <look-behind>
        <class by-ref="joins-next"/>
        <class by-ref="transparent" count="0+"/>
      </look-behind>
      <anchor/>
      <look-ahead>
        <class by-ref="transparent" count="0+"/>
        <choice>
          <end/>
          <class by-ref="hyphen-or-digit"/>
        </choice>
      </look-ahead>
    </rule>
    <rule name="isolated-in-word">
      <look-behind>
        <choice>
          <start/>
          <class by-ref="gap-before"/>
        </choice>
        <class by-ref="transparent" count="0+"/>
      </look-behind>
      <anchor/>
      <look-ahead>
        <class by-ref="transparent" count="0+"/>
        <class by-ref="gap-after"/>
      </look-ahead>
    </rule>
    <rule name="final-in-word">
      <look-behind>
        <class by-ref="joins-next"/>
        <class by-ref="transparent" count="0+"/>
      </look-behind>
      <anchor/>
      <look-ahead>
        <class by-ref="transparent" count="0+"/>
        <class by-ref="gap-after"/>
      </look-ahead>
    </rule>
    <rule name="hyphen-at-edge" comment="a label may not start or end with a hyphen">
      <choice>
        <rule>
          <start/>
          <char cp="002D"/>
        </rule>
        <rule>
          <char cp="002D"/>
          <end/>
        </rule>
      </choice>
    </rule>
    <rule name="consecutive-hyphens" comment="two hyphens may not stand in a row">
      <char cp="002D"/>
      <char cp="002D"/>
    </rule>
    <rule name="leading-digit" comment="a label may not start with a digit">
      <start/>
      <union>
        <class by-ref="european-digit"/>
        <class by-ref="arabic-indic-digit"/>
        <class by-ref="extended-arabic-indic-digit"/>
      </union>
    </rule>
    <rule name="digit-mixing" comment="all digits of a label must come from one set">
      <choice>
        <rule>
          <class by-ref="european-digit"/>
          <any count="0+"/>
          <union>
            <class by-ref="arabic-indic-digit"/>
            <class by-ref="extended-arabic-indic-digit"/>
          </union>
        </rule>
        <rule>
          <class by-ref="arabic-indic-digit"/>
          <any count="0+"/>
          <union>
            <class by-ref="extended-arabic-indic-digit"/>
            <class by-ref="european-digit"/>
          </union>
        </rule>
        <rule>
          <class by-ref="extended-arabic-indic-digit"/>
          <any count="0+"/>
          <union>
            <class by-ref="european-digit"/>
            <class by-ref="arabic-indic-digit"/>
          </union>
        </rule>
      </choice>
    </rule>
    <rule name="variant-only-where-joining" comment="this letter may stand only where it is a variant: initial, medial">
      <choice>
        <rule by-ref="initial"/>
        <rule by-ref="medial"/>
      </choice>
    </rule>
    <rule name="variant-only-at-places-1235" comment="this letter may stand only where it is a variant: initial, medial, isolated-at-word-end, isolated-in-word">
      <choice>
        <rule by-ref="initial"/>
        <rule by-ref="medial"/>
        <rule by-ref="isolated-at-word-end"/>
        <rule by-ref="isolated-in-word"/>
      </choice>
    </rule>
    <rule name="variant-only-at-places-23456" comment="this letter may stand only where it is a variant: medial, isolated-at-word-end, final-at-word-end, isolated-in-word, final-in-word">
      <choice>
        <rule by-ref="medial"/>
        <rule by-ref="isolated-at-word-end"/>
        <rule by-ref="final-at-word-end"/>
        <rule by-ref="isolated-in-word"/>
        <rule by-ref="final-in-word"/>
      </choice>
    </rule>
    <rule name="variant-only-where-not-joining" comment="this letter may stand only where it is a variant: isolated-at-word-end, final-at-word-end, isolated-in-word, final-in-word">
      <choice>
        <rule by-ref="isolated-at-word-end"/>
        <rule by-ref="final-at-word-end"/>
        <rule by-ref="isolated-in-word"/>
        <rule by-ref="final-in-word"/>
      </choice>
    </rule>
    <action disp="invalid" match="hyphen-at-edge"/>
    <action disp="invalid" match="consecutive-hyphens"/>
    <action disp="invalid" match="leading-digit"/>
    <action disp="invalid" match="digit-mixing"/>
    <action disp="invalid" any-variant="out-of-repertoire-var"/>
    <action disp="allocatable" any-variant="exact typo"/>
  </rules>
</lgr>
