//! The words of `words.toml`: headers, placeholders for a holder, and months. Text is compared with them once it is
//! *folded*: put in lower case and in one Arabic spelling, with only its letters and digits.

use std::ops::Range;
use std::sync::LazyLock;

use hashbrown::HashMap;

use crate::text::named_enum;

named_enum! {
    /// A key of `words.toml`. That file says what each key is for.
    pub enum Kind {
        Domain = "domain",
        Vague = "vague",
        OtherLabels = "other_labels",
        LabelNouns = "label_nouns",
        Scripts = "scripts",
        Host = "host",
        Reversed = "reversed",
        Registrant = "registrant",
        Registrar = "registrar",
        Created = "created",
        NameServers = "name_servers",
        OriginalName = "original_name",
        Zone = "zone",
        Table = "table",
        Status = "status",
        Deleted = "deleted",
        DeletedStatus = "deleted_status",
        Ids = "ids",
        Names = "names",
        Contacts = "contacts",
        Parties = "parties",
        Identities = "identities",
        Own = "own",
        Apart = "apart",
        NoRegistrations = "no_registrations",
        Attributes = "attributes",
        Yes = "yes",
        No = "no",
        Placeholders = "placeholders",
        Fillers = "fillers",
        Denials = "denials",
        Adjectives = "adjectives",
        NoticeWords = "notice_words",
        Notices = "notices",
        Hijri = "hijri",
        Persian = "persian",
        Gregorian = "gregorian",
        Months = "months",
        HijriMonths = "hijri_months",
        PersianMonths = "persian_months",
        DateFillers = "date_fillers",
    }
}

/// One kind's words in all languages, folded.
#[derive(Default, Clone)]
struct Words {
    in_order: Vec<String>,
    places: HashMap<String, usize>,
}

static LEXICON: LazyLock<Vec<Words>> = LazyLock::new(|| {
    type Languages = std::collections::BTreeMap<String, HashMap<String, String>>;
    let languages: Languages = toml::from_str(include_str!("words.toml")).expect("the tests read this file");
    let mut lexicon = vec![Words::default(); Kind::ALL.len()];
    for (key, list) in languages.values().flatten() {
        let words = &mut lexicon[Kind::named(key).expect("the tests read this file") as usize];
        for word in list.split(',').map(fold) {
            words.places.entry(word.clone()).or_insert(words.in_order.len());
            words.in_order.push(word);
        }
    }
    lexicon
});

impl Kind {
    pub fn words(self) -> &'static [String] {
        &LEXICON[self as usize].in_order
    }

    /// The place of a folded word among this kind's words. An earlier word is a surer one.
    pub fn place(self, word: &str) -> Option<usize> {
        LEXICON[self as usize].places.get(word).copied()
    }

    pub fn has(self, word: &str) -> bool {
        self.place(word).is_some()
    }
}

/// Text in lower case, letters and digits only, and in one Arabic spelling.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    text.chars().for_each(|c| _ = push_folded(c, &mut folded));
    folded
}

/// Adds what a character folds to, and returns whether it is part of a word.
#[inline]
fn push_folded(c: char, folded: &mut String) -> bool {
    match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' => folded.push(c.to_ascii_lowercase()),
        // The usual letters are spared the search of Unicode's tables.
        'ء'..='ي' => folded.extend(plain_spelling(c)),
        _ if c.is_ascii() || !c.is_alphanumeric() => return false,
        _ => folded.extend(c.to_lowercase().filter_map(plain_spelling)),
    }
    true
}

/// The one spelling of an Arabic letter that has several. Vowel marks and tatweel have none.
#[inline]
pub fn plain_spelling(c: char) -> Option<char> {
    match c {
        'ـ' | '\u{64B}'..='\u{65F}' | '\u{670}' => None,
        'أ' | 'إ' | 'آ' | 'ٱ' => Some('ا'),
        'ی' | 'ى' => Some('ي'),
        'ک' => Some('ك'),
        'ة' => Some('ه'),
        _ => Some(c),
    }
}

/// Folds some text, and returns the result with the place of each word in it.
pub fn fold_with_words(text: &str) -> (String, Vec<Range<usize>>) {
    let (mut folded, mut words, mut start) = (String::with_capacity(text.len()), Vec::new(), 0);
    for c in text.chars().chain([' ']) {
        if !push_folded(c, &mut folded) && start < folded.len() {
            words.push(start..folded.len());
            start = folded.len();
        }
    }
    (folded, words)
}

/// The words of some text, each folded.
pub fn folded_words(text: &str) -> Vec<String> {
    let (folded, words) = fold_with_words(text);
    words.into_iter().map(|word| folded[word].to_owned()).collect()
}
