//! What a dump's first rows say about where its names are.

use hashbrown::HashSet;

use super::holders;
use crate::name::{domain, has_ace_prefix};

/// How many rows are looked at.
pub(super) const SAMPLE_ROWS: usize = 200;

#[derive(Debug, Default)]
pub(super) struct Looks {
    /// The columns whose values mostly look like domain names.
    pub like_names: Vec<usize>,
    /// The one among them that stands out, if any does.
    pub plainly_names: Option<usize>,
    /// The columns that have rows, and no holder in any.
    pub holderless: Vec<usize>,
    directions: Vec<Direction>,
    /// Each column's names.
    names: Vec<Vec<String>>,
    /// The IDN labels of each column's names.
    labels: Vec<HashSet<String>>,
}

/// Which way a column's names are written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Direction {
    #[default]
    Usual,
    /// From the TLD down, as its header says.
    Reversed,
    /// The same, as its values show.
    SeemsReversed,
    /// Reversed, or one label under many TLDs.
    Unclear,
}

/// TLDs that hardly any name starts with. Two letters count too.
const COMMON_TLDS: [&str; 14] = [
    "com", "net", "org", "info", "biz", "edu", "gov", "mil", "int", "arpa", "mobi", "xyz", "example", "test",
];

/// The same for the larger countries' IDN TLDs.
const COUNTRIES: &str = "ایران ايران السعودية امارات مصر قطر الاردن عمان تونس المغرب الجزائر فلسطين سورية عراق \
                         سودان البحرين پاکستان рф укр бел 中国 中國 台灣 香港 한국 ไทย भारत";

impl Direction {
    fn of(cells: &[String]) -> Self {
        let names: Vec<String> = cells.iter().filter_map(|cell| domain::normalise(cell).ok()).collect();
        let ends = names.iter().filter(|name| domain::is_host_text(name.as_bytes()));
        let (firsts, lasts): (Vec<&str>, Vec<&str>) =
            ends.filter_map(|name| Some((name.split_once('.')?.0, name.rsplit_once('.')?.1))).unzip();
        let countries: Vec<String> = COUNTRIES.split_whitespace().flat_map(domain::normalise).collect();
        let is_common = |label: &&str| COMMON_TLDS.contains(label);
        let is_country = |label: &&str| {
            label.len() == 2 && label.bytes().all(|byte| byte.is_ascii_alphabetic())
                || is_idn(label) && countries.iter().any(|country| country == label)
        };
        let are_mostly_tlds = |labels: &[&str]| {
            labels.iter().filter(|label| is_common(label) || is_country(label)).count() * 2 > labels.len()
        };
        let is_no_tld =
            |label: &&&str| !is_idn(label) && !label.bytes().all(|byte| byte.is_ascii_alphabetic());
        let [kinds_first, kinds_last] =
            [&firsts, &lasts].map(|labels| labels.iter().collect::<HashSet<_>>().len());
        if firsts.is_empty() || are_mostly_tlds(&lasts) || kinds_first > kinds_last {
            Self::Usual
        } else if are_mostly_tlds(&firsts) && (kinds_last > kinds_first || firsts.iter().any(is_common)) {
            Self::SeemsReversed
        } else if kinds_last < 4 * kinds_first {
            Self::Usual
        } else if firsts.iter().any(|label| is_idn(label)) && !lasts.iter().any(|label| is_idn(label)) {
            // Turned round, these would have no IDN left to judge.
            Self::Usual
        } else if lasts.iter().filter(is_no_tld).count() * 10 > lasts.len()
            || lasts.iter().filter(|label| is_idn(label)).count() > 100
        {
            Self::SeemsReversed
        } else {
            Self::Unclear
        }
    }
}

impl Looks {
    /// From each column's first values.
    pub fn of(columns: &[Vec<String>]) -> Self {
        let cells = |column: usize| columns[column].iter().map(String::as_str);
        let is_mostly_names =
            |&column: &usize| cells(column).filter(|cell| is_name(cell)).count() * 2 > columns[column].len();
        let directions: Vec<Direction> = columns.iter().map(|cells| Direction::of(cells)).collect();
        let labels = |column| cells(column).filter(|cell| is_name(cell)).filter_map(idn_label).collect();
        let labels = (0..columns.len()).map(labels).collect();
        let names = |column| cells(column).flat_map(domain::normalise).collect();
        let names = (0..columns.len()).map(names).collect();
        let like_names: Vec<usize> = (0..columns.len()).filter(is_mostly_names).collect();
        let has_no_holder = |&column: &usize| {
            let mut values = cells(column).map(domain::trim);
            !columns[column].is_empty() && values.all(|value| value.is_empty() || holders::is_stand_in(value))
        };
        let holderless = (0..columns.len()).filter(has_no_holder).collect();
        let mut left = if columns.len() == 1 { vec![0] } else { like_names.clone() };
        // Name servers look like names too; of a name's two forms, the A-label wins.
        for sign in [is_idn_but_no_server, |cell: &str| cell.is_ascii() && is_idn_but_no_server(cell)] {
            if left.iter().any(|&column| cells(column).any(sign)) {
                left.retain(|&column| cells(column).any(sign));
            }
        }
        Self {
            like_names,
            plainly_names: left.first().copied().filter(|_| left.len() == 1),
            holderless,
            directions,
            names,
            labels,
        }
    }

    /// Whether a column has IDNs, most of which none of the `known` columns has.
    pub fn has_other_idns(&self, column: usize, known: &[usize]) -> bool {
        let Some(labels) = self.labels.get(column) else { return false };
        let is_new = |label: &&String| !known.iter().any(|&known| self.labels[known].contains(*label));
        known.iter().any(|known| self.like_names.contains(known))
            && labels.iter().filter(is_new).count() * 2 > labels.len()
    }

    /// Whether all of a column's values are names in other zones, as name servers and web sites are.
    pub fn is_outside(&self, column: usize, origin: &str) -> bool {
        let is_inside = |name: &String| !name.contains('.') || domain::part_under(name, origin).is_some();
        self.direction(column) == Direction::Usual
            && self.names.len() > 1
            && !self.names[column].iter().any(is_inside)
    }

    pub fn has_bare_labels(&self, column: usize) -> bool {
        self.names
            .get(column)
            .is_some_and(|names| !names.is_empty() && !names.iter().any(|name| name.contains('.')))
    }

    pub fn direction(&self, column: usize) -> Direction {
        self.directions.get(column).copied().unwrap_or_default()
    }
}

pub(super) fn is_idn(cell: &str) -> bool {
    !cell.is_ascii() || cell.split('.').any(|label| has_ace_prefix(label.as_bytes()))
}

fn is_idn_but_no_server(cell: &str) -> bool {
    let host = domain::split(cell).0.trim_end_matches(|c: char| c.is_ascii_digit());
    is_idn(cell) && !["ns", "dns"].iter().any(|server| host.eq_ignore_ascii_case(server))
}

/// The A-label of the registration that a name counts for, if that is an IDN.
pub(super) fn idn_label(cell: &str) -> Option<String> {
    let name = domain::normalise(cell).ok()?;
    let label = domain::split(domain::registered_part(&name)).0;
    has_ace_prefix(label.as_bytes()).then(|| label.to_owned())
}

/// Whether a cell looks like a domain name, and not like a word, number, date or address.
pub(super) fn is_name(cell: &str) -> bool {
    let Ok(name) = domain::normalise(cell) else { return false };
    let has_tld =
        name.rsplit_once('.').is_some_and(|(_, last)| last.starts_with(|c: char| c.is_ascii_alphabetic()));
    domain::is_host_text(name.as_bytes()) && (has_tld || has_ace_prefix(cell.as_bytes()))
}

/// The first IDN with a zone that some prose names.
pub(super) fn mentioned_idn(text: &str) -> Option<&str> {
    let words = text.split(|c: char| c.is_whitespace() || ",;:|،\"'`()<>[]{}/@*".contains(c));
    words.map(|word| word.trim_matches('.')).find(|word| word.contains('.') && is_idn(word) && is_name(word))
}
