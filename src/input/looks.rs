//! What a dump's first rows say about where its names are.

use crate::name::{domain, has_ace_prefix};

/// How many rows are looked at.
pub(super) const SAMPLE_ROWS: usize = 200;

#[derive(Debug, Default)]
pub(super) struct Looks {
    /// The columns whose values mostly look like domain names.
    pub like_names: Vec<usize>,
    /// The one among them that stands out, if any does.
    pub plainly_names: Option<usize>,
}

impl Looks {
    /// From each column's first values.
    pub fn of(columns: &[Vec<String>]) -> Self {
        let cells = |column: usize| columns[column].iter().map(String::as_str);
        let is_mostly_names =
            |&column: &usize| cells(column).filter(|cell| is_name(cell)).count() * 2 > columns[column].len();
        let like_names: Vec<usize> = (0..columns.len()).filter(is_mostly_names).collect();
        let mut left = if columns.len() == 1 { vec![0] } else { like_names.clone() };
        // Name servers look like names too; of a name's two forms, the A-label wins.
        for sign in [is_idn, |cell: &str| cell.is_ascii() && is_idn(cell)] {
            if left.iter().any(|&column| cells(column).any(sign)) {
                left.retain(|&column| cells(column).any(sign));
            }
        }
        Self { like_names, plainly_names: left.first().copied().filter(|_| left.len() == 1) }
    }
}

pub(super) fn is_idn(cell: &str) -> bool {
    !cell.is_ascii() || cell.split('.').any(|label| has_ace_prefix(label.as_bytes()))
}

/// Whether a cell looks like a domain name, and not like a word, number, date or address.
pub(super) fn is_name(cell: &str) -> bool {
    let Ok(name) = domain::normalise(cell) else { return false };
    let has_tld =
        name.rsplit_once('.').is_some_and(|(_, last)| last.starts_with(|c: char| c.is_ascii_alphabetic()));
    domain::is_host_text(name.as_bytes()) && (has_tld || has_ace_prefix(cell.as_bytes()))
}
