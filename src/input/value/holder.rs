//! Tells a holder from a *placeholder*: a word for no value, a privacy notice or a rounded number. Two names
//! with the same placeholder would pass for one holder's, and their conflict for a bundle.

use std::borrow::Cow;
use std::sync::LazyLock;

use aho_corasick::{AhoCorasick, Anchored, Input, StartKind};

use crate::input::lexicon::{Kind, fold_with_words, plain_spelling};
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

/// A value, or nothing where an export wrote a word for "no value".
#[inline(always)]
pub fn known(value: &str) -> &str {
    let value = domain::trim(value);
    if value.is_empty() || is_no_value(value) { "" } else { value }
}

fn is_no_value(value: &str) -> bool {
    value == "-" || NO_VALUE.iter().any(|word| value.eq_ignore_ascii_case(word))
}

/// Whether two values that are known name one holder. Letter case counts only in ids.
#[inline]
pub fn is_same_holder(one: &str, other: &str, are_ids: bool) -> bool {
    one == other || comparable(one, are_ids).eq(comparable(other, are_ids))
}

/// A holder without what exports and typists vary: blanks, a final full stop, Arabic spelling, the `.0` of
/// a whole number, and letter case unless it is an id.
pub fn comparable(value: &str, is_id: bool) -> impl Iterator<Item = char> {
    let value = domain::trim(value);
    let value = match value.split_once('.') {
        Some((whole, zeros))
            if whole.bytes().all(|byte| byte.is_ascii_digit()) && zeros.bytes().all(|byte| byte == b'0') =>
        {
            whole
        }
        _ => value.strip_suffix('.').unwrap_or(value),
    };
    let is_blank = |c: char| c.is_whitespace() || c == '\u{200C}' || domain::is_bidi_mark(c);
    let letters = value.chars().filter(move |&c| !is_blank(c)).filter_map(plain_spelling);
    letters.map(move |c| if is_id { c } else { c.to_lowercase().next().unwrap_or(c) })
}

/// Whether a value tells who holds a name.
pub fn is_holder(value: &str) -> bool {
    !known(value).is_empty() && !is_placeholder(domain::trim(value))
}

/// A holder on one line, however its export wrapped it.
#[inline]
pub fn unwrapped(value: &str) -> Cow<'_, str> {
    let value = domain::trim(value);
    if !value.bytes().fold(false, |any, byte| any | (byte < b' ')) {
        return value.into();
    }
    value.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// A holder on one line, or else its placeholder.
#[inline(always)]
pub fn read(value: &str) -> Result<Cow<'_, str>, Cow<'_, str>> {
    if value.is_empty() || is_plainly_an_id(value.as_bytes()) { Ok(value.into()) } else { read_text(value) }
}

fn read_text(value: &str) -> Result<Cow<'_, str>, Cow<'_, str>> {
    let value = unwrapped(value);
    if !value.is_empty() && is_placeholder(&value) { Err(value) } else { Ok(value) }
}

/// Whether a value, which is trimmed, says nothing of who holds a name.
#[inline]
pub fn is_placeholder(value: &str) -> bool {
    !is_plainly_an_id(value.as_bytes()) && is_placeholder_by_every_rule(value)
}

/// The fast path for values like `C0012345-EXAMPLE` and `registrar-12`.
#[inline]
fn is_plainly_an_id(value: &[u8]) -> bool {
    // What each byte adds to three counts, so that one sum gives them all.
    const COUNTS: [u32; 256] = {
        let (mut counts, mut byte) = ([0; _], 0);
        while byte < counts.len() {
            counts[byte] = u32::from_le_bytes(match byte as u8 {
                b'a'..=b'z' | b'A'..=b'Z' => [1, 0, 0, 0],
                b'1'..=b'9' => [0, 1, 0, 0],
                b'0' | b'-' => [0; 4],
                _ => [0, 0, 1, 0],
            });
            byte += 1;
        }
        counts
    };
    if value.len() > u8::MAX.into() {
        return false;
    }
    let counts: u32 = value.iter().map(|&byte| COUNTS[usize::from(byte)]).sum();
    let [letters, digits, others, _] = counts.to_le_bytes();
    let is_id = digits > 0 && others == 0 && value[0].is_ascii_alphabetic();
    is_id && (letters < 4 || !value.split(|&byte| byte == b'-').any(may_start_notice))
}

/// Whether a word starts as some notice does.
#[inline]
fn may_start_notice(word: &[u8]) -> bool {
    static BY_FIRST_LETTER: LazyLock<[Vec<&[u8]>; 32]> = LazyLock::new(|| {
        let notices = Kind::NoticeWords.words().iter().chain(Kind::Notices.words()).map(String::as_bytes);
        std::array::from_fn(|letter| {
            notices.clone().filter(|notice| usize::from(notice[0] % 32) == letter).collect()
        })
    });
    let is_alike = |notice: &&[u8]| word.iter().zip(*notice).all(|(own, other)| own | 0x20 == *other);
    word.len() > 1
        && word[1].is_ascii_alphabetic()
        && BY_FIRST_LETTER[usize::from(word[0] % 32)].iter().any(is_alike)
}

fn is_placeholder_by_every_rule(value: &str) -> bool {
    let (letters, words) = fold_with_words(value);
    let words: Vec<&str> = words.into_iter().map(|word| &letters[word]).collect();
    let is_filler = letters.chars().all(|c| matches!(c, '0' | '٠' | '۰'))
        || letters.len() > 2 && letters.bytes().all(|byte| byte == b'x');
    // `N` alone may be an id, and `\N` is not.
    let is_placeholder = value.len() > 1 && Kind::Placeholders.has(&letters);
    // `[BLOB]`, `(not set)`, `#NV`: a program's word in place of a value.
    let is_marked =
        matches!(value.as_bytes(), [b'[', .., b']'] | [b'(', .., b')'] | [b'<', .., b'>'] | [b'#', ..]);
    let is_denied = value.contains(' ') && is_denial(&words);
    let is_remark = (is_marked || is_denied) && !value.contains(|c: char| c.is_numeric() || c == '@');
    let has_lost_characters = value.contains("??") || value.contains('\u{FFFD}');
    // `M***d` and `3f2a…` may each stand for many.
    let is_masked = value.contains("**") || value.ends_with("...") || value.ends_with('…');
    is_masked
        || is_filler
        || is_placeholder
        || is_remark
        || has_lost_characters
        || value == "-1"
        || value.starts_with("Err:")
        || is_rounded(value)
        || is_notice(&words, &letters)
}

/// "Not listed", "The data is not public", "Hidden by Acme"; but neither "Hidden Gems" nor "The Hidden Garden",
/// whose article is no subject.
fn is_denial(words: &[&str]) -> bool {
    let subject = words
        .iter()
        .take_while(|word| Kind::Fillers.has(word) || Kind::NoticeWords.has(word) && !Kind::Denials.has(word))
        .count();
    let has_subject = words[..subject].iter().any(|word| word.chars().count() > 3);
    let is_adjective = matches!(words, [first, next, ..] if Kind::Adjectives.has(first) && !is_empty(next))
        && !words.iter().any(|word| Kind::NoticeWords.has(word));
    words.get(subject).is_some_and(|word| Kind::Denials.has(word))
        && (has_subject || subject == 0 && !is_adjective)
}

/// Whether a word names nobody.
fn is_empty(word: &str) -> bool {
    [Kind::NoticeWords, Kind::Placeholders, Kind::Fillers].iter().any(|kind| kind.has(word))
}

/// One word makes no notice of "Whois Corp.": it takes two, a known phrase, or nothing else of substance.
fn is_notice(words: &[&str], letters: &str) -> bool {
    let notice_words = words.iter().filter(|word| Kind::NoticeWords.has(word)).count();
    let mut starts = words.iter().scan(0, |start, word| Some(std::mem::replace(start, *start + word.len())));
    static PHRASES: LazyLock<AhoCorasick> = LazyLock::new(|| {
        let mut builder = AhoCorasick::builder();
        builder.start_kind(StartKind::Anchored).build(Kind::Notices.words()).expect("the phrases are few")
    });
    let is_phrase =
        |start: usize| PHRASES.is_match(Input::new(letters).range(start..).anchored(Anchored::Yes));
    notice_words > 1
        || (words.len() > 1 || notice_words > 0) && words.iter().all(|word| is_empty(word))
        || starts.any(is_phrase)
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

#[cfg(test)]
mod tests {
    use super::*;

    const PLACEHOLDERS: &str = "NA|n/a|N.A.|\\N|NULL|(null)|None|NaN|<NA>|#N/A|#VALUE!|#####|-|--|.|?|????|??? Ltd|0|000|-1|xxx|\
        Unknown|M***d|3f2a...|Domain Admin|[BLOB]|(not set)|#ЗНАЧ!|NULL NULL|n/a n/a|Natural Person|Not Listed|No Registrant Given|not available|Not Available From Registry|TRUE|00000000-0000-0000-0000-000000000000|\
        REDACTED FOR PRIVACY|[redacted]|Redacted-1|Data Redacted|Registration Private|Private Person|Private|\
        Domains By Proxy, LLC|WhoisGuard Protected|Contact Privacy Inc. Customer 12|Withheld for Privacy ehf|\
        GDPR Masked|Not Disclosed|not-disclosed-1|DATA PROTECTED|Statutory Masking Enabled|غير معروف|نامشخص|محجوب للخصوصية|بيانات مخفية|حفظ حریم خصوصی|Anonymous|Whois Privacy Corp.|\
        Personal information withheld|The RDDS data is not public|البيانات غير متاحة|لا توجد بيانات|ثبت نشده|۰۰۰|Err:502|https://registrar.test/contact-form|\
        Hidden by Acme|Hidden from public view|Protected under GDPR|Unknown Entity|Removed due to data protection law|Unknown Company|Data Protection|Same as above|On behalf of a.test owner|Ano Nymous|Non communiqué|\
        البيانات محجوبة لأسباب تتعلق بالخصوصية|بيانات خاصة|منقح للخصوصية|لا ينطبق|بدون اسم|موجود نیست|مشخص نشده|\
        NOT_SET|Privacy Hero Inc.|1337 Services LLC|https://tieredaccess.com/contact|محجوبة لحماية البيانات الشخصية|بدون مالك|حقیقی|\
        Jos\u{FFFD}|1.23457E+11|1,23457E+11|1E+15|1.2345678901234568e17|1234567890123450000";
    const HOLDERS: &str = "Whois Corp.|Hidden Gems Travel|محمية الطيور|Why Not Ltd|The Hidden Garden|Forget Me Not|من غير حدود|لا كاسا|محجوب أحمد|Banque du Liban Société Anonyme|Proxy Foods|Privacy International|خاص للتجارة|A|N|X|7|10|1e10|12E4|C0012345-EXAMPLE|registrar-12|Acme Private Limited|Self Storage Ltd|علی حقیقی|Nadia|Nan Li|Noor|\
        Nobel Data|Who? Ltd|شركة النور|1234567890123450|123456789012345678|2000000000000000000|#12|Notting Hill|No 1 Data|a@b.test|https://api.test/users/ali";

    #[test]
    fn one_holder_may_be_typed_in_several_ways() {
        for (one, other, are_ids, expected) in [
            ("Acme Inc", "ACME  Inc.", false, true),
            ("عبد الله الأمل", "عبدالله الامل", false, true),
            ("شرکت پیام", "شركت پيام", true, true),
            ("1001", "1001.00", true, true),
            ("1001", "10010", true, false),
            ("1.1", "1.10", false, false),
            ("aB3x", "Ab3X", true, false),
            ("A-1", "A1", false, false),
        ] {
            assert_eq!(is_same_holder(one, other, are_ids), expected, "{one} and {other}");
        }
    }

    #[test]
    fn placeholders_are_told_from_holders_on_both_paths() {
        for (values, expected) in [(PLACEHOLDERS, true), (HOLDERS, false)] {
            for value in values.split('|') {
                assert_eq!(
                    (is_placeholder(value), is_placeholder_by_every_rule(value)),
                    (expected, expected),
                    "{value}"
                );
            }
        }
    }
}
