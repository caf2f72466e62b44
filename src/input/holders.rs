//! Tells a holder from what only stands in for one. Two names with the same stand-in would pass
//! for one holder's, and their conflict for a bundle.

use crate::name::domain;

/// What databases, data frames and spreadsheets write for "no value".
const NO_VALUE: [&str; 12] = [
    "\\N",
    "null",
    "(null)",
    "<null>",
    "n/a",
    "#n/a",
    "<na>",
    "na",
    "nan",
    "nat",
    "none",
    "__HIVE_DEFAULT_PARTITION__",
];

/// Whole values, in lower case and without their punctuation.
const PLACEHOLDERS: &str = "\
    n na nan nat nil null none nodata novalue noname nobody noowner noregistrant empty blank void missing \
    undefined unknown unk unset unspecified unassigned unavailable default tbd tba pending placeholder dummy \
    true false yes no private hidden secret removed deleted restricted protected suppressed anon \
    admin administrator domainadmin domainadministrator domainmanager domainowner dnsadmin hostmaster webmaster \
    registrant owner holder individual person nd nv confidential systembyte uponrequest onbehalfofowner datenschutz 隐私保护 محمي \
    value ref name num div0 hivedefaultpartition \
    inconnu unbekannt desconocido неизвестно частноелицо 未知 不明 非公開 \
    غيرمعروف غيرمتوفر غيرمتاح غيرمحدد لايوجد مجهول محجوب مخفي خاص نامشخص نامعلوم ناشناس محرمانه ندارد";

/// Words that name nobody, beside those above.
const EMPTY_WORDS: &str =
    "a of by on given listed natural legal contact customer user domain services data info";

/// What a value's first word says that no holder follows.
const DENIALS: [&str; 4] = ["not", "unknown", "hidden", "protected"];

/// What a word of a privacy notice starts with.
const NOTICE_STEMS: [&str; 13] = [
    "redact",
    "privacy",
    "proxy",
    "whois",
    "gdpr",
    "rdds",
    "withheld",
    "undisclosed",
    "masked",
    "masking",
    "anonym",
    "domainsbyproxy",
    "contactprivacy",
];

/// Notices whose words are harmless alone: "Acme Private Limited" is a holder.
const NOTICES: [&str; 24] = [
    "registrationprivate",
    "privateregistra",
    "privateperson",
    "privateindividual",
    "privatecustomer",
    "privateuser",
    "privateowner",
    "privatebydesign",
    "notdisclosed",
    "nondisclosed",
    "notavailable",
    "notapplicable",
    "notprovided",
    "notspecified",
    "notshown",
    "notpublished",
    "notknown",
    "nonpublic",
    "dataprotect",
    "identityprotect",
    "identityshield",
    "domainprotect",
    "hiddenupon",
    "personaldata",
];

/// The first words of those.
const NOTICE_STARTS: [&str; 8] =
    ["registration", "private", "no", "data", "identity", "domain", "hidden", "personal"];

/// A value, or nothing where an export wrote a word for "no value".
#[inline]
pub(super) fn known(value: &str) -> &str {
    let value = domain::trim(value);
    if value.is_empty()
        || value == "-"
        || NO_VALUE.iter().any(|word| value.eq_ignore_ascii_case(word))
        || starts(value.as_bytes(), "redacted")
    {
        return "";
    }
    value
}

/// Whether a value, which is trimmed, says nothing of who holds a name.
#[inline]
pub(super) fn is_stand_in(value: &str) -> bool {
    !is_plainly_an_id(value.as_bytes()) && is_stand_in_by_every_rule(value)
}

/// A quick way out for values like `C0012345-EXAMPLE` and `registrar-12`.
#[inline]
fn is_plainly_an_id(value: &[u8]) -> bool {
    let starts_as_notice = |word: &[u8]| word.len() > 3 && NOTICE_STEMS.iter().any(|stem| starts(word, stem));
    let (mut has_digit, mut is_simple) = (false, true);
    for &byte in value {
        has_digit |= matches!(byte, b'1'..=b'9');
        is_simple &= byte.is_ascii_alphanumeric() | (byte == b'-');
    }
    let letters = value.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    has_digit
        && is_simple
        && value[0].is_ascii_alphabetic()
        && (letters < 4 || !words(value).any(|word| starts_as_notice(word) || may_start_phrase(word)))
}

fn is_stand_in_by_every_rule(value: &str) -> bool {
    let letters: String =
        value.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    let is_filler = letters.bytes().all(|byte| byte == b'0')
        || letters.len() > 2 && letters.bytes().all(|byte| byte == b'x');
    // `N` alone may be an id, and `\N` is not.
    let is_placeholder =
        value.len() > 1 && letters.len() < 32 && PLACEHOLDERS.split(' ').any(|word| word == letters);
    let lower = value.to_lowercase();
    let mut parts = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_empty_word =
        |word: &str| PLACEHOLDERS.split(' ').chain(EMPTY_WORDS.split(' ')).any(|known| known == word);
    let has_only_empty_words = value.contains(' ') && parts.clone().all(is_empty_word);
    // `[BLOB]`, `(not set)`, `#NV`: a program's word in place of a value.
    let is_marked =
        matches!(value.as_bytes(), [b'[', .., b']'] | [b'(', .., b')'] | [b'<', .., b'>'] | [b'#', ..]);
    let is_remark = (is_marked
        || value.contains(' ') && parts.next().is_some_and(|first| DENIALS.contains(&first)))
        && !value.contains(|c: char| c.is_numeric() || c == '@');
    let words = || words(value.as_bytes());
    let is_notice = words().any(|word| NOTICE_STEMS.iter().any(|stem| starts(word, stem)))
        || words().any(may_start_phrase) && NOTICES.iter().any(|notice| letters.contains(notice));
    let has_lost_characters = value.contains("??") || value.contains("\u{FFFD}\u{FFFD}");
    // `M***d` and `3f2a…` may each stand for many.
    let is_masked = value.contains("**") || value.ends_with("...") || value.ends_with('…');
    is_masked
        || is_filler
        || is_placeholder
        || has_only_empty_words
        || is_remark
        || is_notice
        || has_lost_characters
        || value == "-1"
        || is_rounded(value)
}

/// A spreadsheet shows a long number as `1.23457E+11`, and keeps only its first 15 digits.
fn is_rounded(value: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let Some((mantissa, exponent)) = value.split_once(['E', 'e']) else {
        // One whole id in ten ends in a zero, so it takes more to tell. A very round one was made so.
        return value.len() > 17
            && is_number(value)
            && (10..=15).contains(&value.trim_end_matches('0').len());
    };
    match (mantissa.split_once(['.', ',']), exponent.strip_prefix('+')) {
        (Some((whole, fraction)), signed) => {
            is_number(whole) && is_number(fraction) && is_number(signed.unwrap_or(exponent))
        }
        (None, Some(exponent)) => is_number(mantissa) && is_number(exponent),
        // `1e10` may be hexadecimal.
        (None, None) => false,
    }
}

fn words(value: &[u8]) -> impl Iterator<Item = &[u8]> {
    value.split(|byte| !byte.is_ascii_alphabetic())
}

fn may_start_phrase(word: &[u8]) -> bool {
    NOTICE_STARTS.iter().any(|start| starts(word, start))
}

#[inline]
fn starts(word: &[u8], stem: &str) -> bool {
    // The first letter rules out nearly all.
    word.first().map(u8::to_ascii_lowercase) == stem.bytes().next()
        && word.get(..stem.len()).is_some_and(|start| start.eq_ignore_ascii_case(stem.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const STAND_INS: &str = "NA|n/a|N.A.|\\N|NULL|(null)|None|NaN|<NA>|#N/A|#VALUE!|#####|-|--|.|?|????|??? Ltd|0|000|-1|xxx|\
        Unknown|M***d|3f2a...|Domain Admin|[BLOB]|(not set)|#ЗНАЧ!|NULL NULL|n/a n/a|Natural Person|Not Listed|No Registrant Given|not available|Not Available From Registry|TRUE|00000000-0000-0000-0000-000000000000|\
        REDACTED FOR PRIVACY|[redacted]|Redacted-1|Data Redacted|Registration Private|Private Person|Private|\
        Domains By Proxy, LLC|WhoisGuard Protected|Contact Privacy Inc. Customer 12|Withheld for Privacy ehf|\
        GDPR Masked|Not Disclosed|not-disclosed-1|DATA PROTECTED|Statutory Masking Enabled|غير معروف|نامشخص|\
        1.23457E+11|1,23457E+11|1E+15|1.2345678901234568e17|1234567890123450000";
    const HOLDERS: &str = "A|N|X|7|10|1e10|12E4|C0012345-EXAMPLE|registrar-12|Acme Private Limited|Nadia|Nan Li|Noor|\
        Nobel Data|Who? Ltd|شركة النور|1234567890123450|123456789012345678|2000000000000000000|#12|Notting Hill|No 1 Data|Jos\u{FFFD}E9|a@b.test";

    #[test]
    fn stand_ins_are_told_from_holders_on_both_paths() {
        for (values, expected) in [(STAND_INS, true), (HOLDERS, false)] {
            for value in values.split('|') {
                assert_eq!(
                    (is_stand_in(value), is_stand_in_by_every_rule(value)),
                    (expected, expected),
                    "{value}"
                );
            }
        }
    }
}
