### The words of a notice, in Fluent (projectfluent.org). The page of a report takes its titles, meanings
### and remedies from here too. The program isolates each variable, and Latin words in right-to-left text.

## The head of a notice

notice-title = IDN notice
to-registrar = To { $registrar }
to-registry = For the registry: names with no registrar
label-from = From
label-date = Date of the audit
label-zones = { $count ->
    [one] Zone
   *[other] Zones
}
label-rules = Rules
label-rules-now = Present rules
label-rules-new = New rules
label-due = Please act by
label-contact = Questions to

lead-check = The registry has checked its internationalised domain names against its rules.
lead-migration = The registry has checked its internationalised domain names for a move to new rules.
lead-names = This notice concerns { $count ->
    [one] one name
   *[other] { $count } names
}.
lead-affected = { $count ->
    [0] The move itself breaks no name.
    [one] The move would break one name, or bring it into conflict.
   *[other] The move would break { $count } names, or bring them into conflict.
}
lead-new = { $count ->
    [0] No finding is
    [one] One finding is
   *[other] { $count } findings are
} new since the audit of { $date }.
lead-marks = Marked characters are the ones at fault, or the ones that differ from the other name even where they look alike.

## Its lists

names = { $count ->
    [one] { $count } name
   *[other] { $count } names
}
tag-error = error
tag-warning = warning
tag-information = for your information
tag-caused-by-move = caused by the move
tag-failing-already = failing already
tag-new = new
what-to-do = What to do.
column-name = Name
column-fault = What is wrong
other-name = The other name:
reference = Reference
open-since = open since { $date }
exempt = Exempt: nothing is to be done for now.
exempt-until = Exempt until { $date }: nothing is to be done for now.
more-rows = { $count ->
    [one] One more finding is
   *[other] { $count } more findings are
} in the CSV file.
footer-csv = The same names are in { $file }. Positions count characters from the start of the label, in reading order.
footer-reference = Quote a reference when you write to the registry.
# What stands between the items of a list.
separator = { ", " }

## The titles of the rules

rules-table = The registry's own table
rules-policy = The registry's policy
rules-policy-of = The registry's policy, with: { $tables }
table-bazaar-2012 = CORE's Arabic script table for the Bazaar TLD, version 1.0
table-sap-2012 = SAP's Arabic language table, version 1.0
table-saudinic-2010 = SaudiNIC's Arabic language table, version 2.0
table-icann-ar-2021 = ICANN's second-level reference LGR for the Arabic language, version 2
table-icann-ar-2026 = ICANN's second-level reference LGR for the Arabic language, version 4
table-icann-arab-2024 = ICANN's second-level reference LGR for the Arabic script, version 3

## Each kind of finding

title-unreadable-record = Unreadable input
meaning-unreadable-record = Part of the input could not be read, and may hide a name or a conflict.
remedy-unreadable-record = Mend the record or export the file again, and repeat the audit.

title-variant-conflict = Variants with different holders
meaning-variant-conflict = Two names count as the same name, but have different holders, so one can be taken for the other.
remedy-variant-conflict = Check who holds the name, and since when. If both names have one holder, correct the record. If not, the registry has to decide between them.

title-variant-zones = Different holders under variant TLDs
meaning-variant-zones = The two TLDs are variants of each other, so a label and its variants belong to one holder under both.
remedy-variant-zones = { remedy-variant-conflict }

title-blocked-variant = Blocked variant
meaning-blocked-variant = The two names are variants of each other, and the table does not let both be registered, not even for one holder.
remedy-blocked-variant = Find out which spelling the holder needs. The registry has to decide which name stays.

title-bad-a-label = Broken A-label
meaning-bad-a-label = The xn-- form stands for no usable Unicode label.
remedy-bad-a-label = Find out which name was meant, register its correct A-label, and delete this one.

title-idna2008 = Against IDNA2008
meaning-idna2008 = The standard for internationalised names forbids the label, so browsers and mail programs may refuse it.
remedy-idna2008 = Offer the holder a spelling that the standard allows, then delete the name. No table can permit it.

title-not-in-repertoire = Character outside the table
meaning-not-in-repertoire = The label has a character that the registry's table does not offer.
remedy-not-in-repertoire = Offer the holder a spelling with the table's characters, unless the registry keeps the name under a waiver.

title-rule-violation = Rule of the table broken
meaning-rule-violation = The table does not allow these characters in this place, or together.
remedy-rule-violation = Offer the holder a spelling that keeps the rule, unless the registry keeps the name under a waiver.

title-no-table = No table for the name
meaning-no-table = The registry offers no table for the label's script in this zone.
remedy-no-table = Delete the name, unless the registry adds a table for the script or grants a waiver.

title-unknown-table = Unknown table declared
meaning-unknown-table = The name's record declares a table that its zone does not offer.
remedy-unknown-table = Correct the table or language tag in the record.

title-reserved-name = Reserved name
meaning-reserved-name = The label is reserved, or is a variant of one that is.
remedy-reserved-name = If the registry released the name to this holder, have that recorded in a waiver. If not, delete the name.

title-same-name-servers = Variant must share name servers
meaning-same-name-servers = The policy requires a variant to use the name servers of its primary, and these two names have different ones.
remedy-same-name-servers = Give the variant the same name servers as its primary.

title-orphan-variant = Variant without its original
meaning-orphan-variant = This spelling may exist only beside a valid spelling of the same name, and none is registered.
remedy-orphan-variant = Register a valid spelling that permits it for the same holder, or ask the registry for a waiver.

title-missing-activated-variant = Variant not activated
meaning-missing-activated-variant = The table asks that a variant be in the DNS together with this name, and it is not registered.
remedy-missing-activated-variant = If the name is in a conflict, settle that first. Then activate, for the same holder, only variants that nobody else holds.

title-name-server-mismatch = Variant with other name servers
meaning-name-server-mismatch = A permitted variant has other name servers than its primary, so the two may lead to different places.
remedy-name-server-mismatch = Ask the holder whether that is meant. If not, give both the same name servers.

title-duplicate-name = Name recorded twice
meaning-duplicate-name = The registry's records give one name more than one holder, or have it both as a domain and as a reserved variant.
remedy-duplicate-name = Confirm who holds the name, and have the other record removed.

title-unregistered-delegation = In the zone against the records
meaning-unregistered-delegation = The zone publishes a name that the registry's records lack, or have as deleted, withheld or on hold.
remedy-unregistered-delegation = Check that the zone and the records are of the same time. If they are, the registry has to take the name out of the zone, or correct its record.

title-missing-delegation = Missing from the zone
meaning-missing-delegation = The records have the name as live, with name servers, but the zone does not publish it.
remedy-missing-delegation = Check that the zone and the records are of the same time. If they are, ask the registry why the name is not published.

title-delegation-mismatch = Other name servers in the zone
meaning-delegation-mismatch = The zone gives the name other name servers than the registry's records do.
remedy-delegation-mismatch = Check that the zone and the records are of the same time. If they are, confirm the right name servers to the registry.

# The other side of a conflict that a migration makes.
title-new-conflict = Another holder's name becomes a variant
meaning-new-conflict = Under the new rules the name counts as the same as a name of another holder.

## Remedies for a collision, where it is known which name came first or which is the primary

remedy-came-first = Nothing is asked of this name's holder, as it was registered first. The registry has to decide about the other name.
remedy-came-first-both-yours = Nothing is asked of this name's holder, as it was registered first. The other name is yours too: unless both have one holder or the registry grants a waiver, that one has to be transferred or deleted.
remedy-came-later = Check who holds the name. If both names have one holder, correct the record. If not, this name has to be transferred to the other's holder or deleted, unless the registry grants a waiver.
remedy-not-the-primary = Delete this name and keep its primary, unless the registry grants a waiver.
remedy-other-side = Nothing is asked of this name's holder. The finding is against the other name.

## What is wrong with one name

# $character is a code point with its name in Unicode, or the code points of a sequence.
place = { $character } at position { $position }
whole-label = The label
difference-at = This name has { $place }, where the other has { $character }.
difference-only-here = Only this name has { $place }.
difference-only-there = Only the other name has { $place }.
difference-length = The two differ in length.
difference-zone = The two have the same label, under variant TLDs.

fault-undecodable = The label is not valid Punycode: it fails at character { $position }.
fault-no-round-trip = The label does not encode back to itself.
fault-too-long = The label's length in bytes is { $length }, and the limit is 63.
fault-idna2008 = { $place } breaks IDNA2008: { $demand }.
fault-not-in-repertoire = { $place } is not in the table's repertoire.
fault-rule = { $subject } breaks the rule { $rule }.
fault-described-rule = { $subject } breaks the rule { $rule }: { $description }.
fault-refused = No rule of the table admits the label.
fault-variant-only = { $subject } is allowed only in a variant of a valid label, and none is registered.
fault-no-table = No table of the zone has the label's script.
fault-unknown-table = Its record declares the table { $table }, which the zone does not offer.
fault-reserved = It is the label { $label }, which is reserved.
fault-like-reserved = It collides with the label { $label }, which is reserved.
fault-conflict = It collides with { $other }, which has another holder. { $difference }
fault-likely-conflict = It collides with { $other }, which may have another holder. { $difference }
fault-blocked = It is a blocked variant of { $other }. { $difference }
fault-has-blocked = It has a blocked variant, { $other }. { $difference }
fault-name-servers = Its name servers differ from those of its variant { $other }.
fault-missing-variants = The registry lacks { $count ->
    [one] an activated variant of this name:
   *[other] { $count } activated variants of this name, such as
} { $example }.
fault-many-missing-variants = The registry lacks activated variants of this name, such as { $example }.
fault-delegated-unknown = The zone publishes the name, but the records do not have it.
fault-delegated-deleted = The zone publishes the name, but the records have it as deleted.
fault-delegated-withheld = The zone publishes the name, but the records block or withhold it.
fault-delegated-on-hold = The zone publishes the name, but the records have it on hold.

also-table = It was judged by the table { $table }.
also-joining-tables = The two collide under another of the registry's tables: { $tables }.
also-offered = The zone offers: { $tables }.
also-spellings = { $count ->
    [one] This valid spelling would permit it:
   *[other] Each of these valid spellings would permit it:
} { $names }.
also-came-first = This name was registered first.
also-came-later = The other name was registered first.
also-assumed = The records do not show which of the two is the primary.
also-in-conflict = Activate nothing yet: the name is in a conflict with another holder's.
also-serial = The zone's serial is { $value }.
also-watermark = The records are as of { $value }.

## What IDNA2008 demands

idna-disallowed = the character may not be used in any label
idna-unassigned = the code point must be assigned in Unicode
idna-not-nfc = a label must be in Normalization Form C
idna-hyphen-at-edge = a label may not start or end with a hyphen
idna-hyphens-third-and-fourth = the third and fourth characters may not both be hyphens
idna-leading-combining-mark = a label may not start with a combining mark
idna-contextj = a joiner may stand only where it changes how letters join
idna-contexto = the character may stand only beside certain others
idna-bidi-1 = a right-to-left label must start with a letter
idna-bidi-2 = a right-to-left label may not hold left-to-right characters
idna-bidi-3 = a right-to-left label must end with a letter or a digit
idna-bidi-4 = a label may not mix Arabic-Indic digits with other digits
idna-bidi-5 = a left-to-right label may not hold right-to-left characters

## The rules of the built-in tables. A rule is translated where its table describes it in just these words.

rule-before-hidden-zwnj = ZWNJ may not follow TAH, ZAH or HEH DOACHASHMEE, where some fonts show no break
rule-consecutive-hyphens = two hyphens may not stand in a row
rule-digit-mixing = all digits of a label must come from one set
rule-hyphen-at-edge = a label may not start or end with a hyphen
rule-hyphen-minus-disallowed = a hyphen may not be first, last, or fourth after another
rule-initial-or-medial-position = ALEF MAKSURA may not be followed by a letter that joins it
rule-language-mixing-restriction = TEH MARBUTA, KAF and ALEF MAKSURA may not share a label with other languages' forms of KAF, HEH and YEH
rule-leading-combining-mark = a label may not start with a combining mark
rule-leading-digit = a label may not start with a digit
rule-no-mix-feh-qaf-with-dot-above = a label may have FEH or QAF WITH DOT ABOVE, not both
rule-no-mix-feh-with-dot-moved-below = a label may have FEH or FEH WITH DOT MOVED BELOW, not both
rule-no-mix-gaf-keheh-with-three-dots-above = a label may have GAF or KEHEH WITH THREE DOTS ABOVE, not both
rule-no-mix-heh-ae = a label may have HEH or AE, not both
rule-no-mix-heh-doachashmee = a label may have HEH or HEH DOACHASHMEE, not both
rule-no-mix-heh-goal = a label may have HEH or HEH GOAL, not both
rule-no-mix-heh-goal-ae = a label may have HEH GOAL or AE, not both
rule-no-mix-kaf-with-ring-gaf = a label may have KAF WITH RING or GAF, not both
rule-no-mix-kaf-with-ring-keheh-with-three-dots-above = a label may have KAF WITH RING or KEHEH WITH THREE DOTS ABOVE, not both
rule-no-mix-noon-with-three-dots-above-yeh-with-three-dots-below = a label may have NOON WITH THREE DOTS ABOVE or YEH WITH THREE DOTS BELOW, not both
rule-no-mix-peh-noon-with-three-dots-above = a label may have PEH or NOON WITH THREE DOTS ABOVE, not both
rule-no-mix-qaf-with-dot-above = a label may have QAF or QAF WITH DOT ABOVE, not both
rule-single-language-label = all characters must belong to one of Arabic, Persian, Urdu and Pashto
rule-variant-only-at-places-1235 = this letter may stand only where it is a variant: initial, medial, isolated-at-word-end, isolated-in-word
rule-variant-only-at-places-23456 = this letter may stand only where it is a variant: medial, isolated-at-word-end, final-at-word-end, isolated-in-word, final-in-word
rule-variant-only-where-joining = this letter may stand only where it is a variant: initial, medial
rule-variant-only-where-not-joining = this letter may stand only where it is a variant: isolated-at-word-end, final-at-word-end, isolated-in-word, final-in-word
