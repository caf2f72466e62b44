//! Names the files of notices, and recognises an earlier notice among the user's files. A *stem* is a file name
//! without its extension.

use hashbrown::HashSet;
use sha2::{Digest, Sha256};

use crate::report::outbox::OutboxFile;
use crate::text::{hex, is_invisible};

/// The stem of the notice for names without a registrar. A registrar's stem ends in hex digits, so it cannot be the
/// same.
const NO_REGISTRAR: &str = "no-registrar";
/// The most characters of a registrar's name that a file's name has.
const LONGEST: usize = 40;

/// Returns a stem for each registrar. An empty registrar means the names that have none.
///
/// A stem is the registrar's letters and digits, then a hash of its exact name. So the stem stays the same from month
/// to month, and two names that a file system would treat as one get different files.
pub fn stems<'a>(registrars: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let stem = |registrar: &str| {
        if registrar.is_empty() {
            return NO_REGISTRAR.to_owned();
        }
        let digest = Sha256::digest(registrar);
        let short = hex(&digest[..4]);
        let hash = if taken.insert(short.clone()) { short } else { hex(&digest[..16]) };
        format!("{}-{hash}", readable_part(registrar))
    };
    registrars.map(stem).collect()
}

fn readable_part(registrar: &str) -> String {
    let lower = registrar.to_lowercase();
    let words =
        lower.split(|c: char| !c.is_alphanumeric() || is_invisible(c)).filter(|word| !word.is_empty());
    let joined: String = words.collect::<Vec<_>>().join("-").chars().take(LONGEST).collect();
    if joined.is_empty() { "registrar".to_owned() } else { joined.trim_end_matches('-').to_owned() }
}

/// The file names of the page and of the CSV.
pub fn pair(stem: &str) -> [String; 2] {
    [format!("{stem}.html"), format!("{stem}.csv")]
}

pub fn is_notice(file: &OutboxFile) -> bool {
    let has_own_name = |(header, rows): (&str, &str)| {
        header.starts_with(super::csv::START) && rows.starts_with(&format!("{},", file.stem))
    };
    file.is_page_marked("idn-audit-notice")
        || file.extension == "csv" && file.head().split_once("\r\n").is_some_and(has_own_name)
}
