//! Ids of clusters and findings. Users store them, so how they are made must never change.

use std::path::Path;

use arrayvec::ArrayString;
use hashbrown::HashSet;
use sha2::{Digest, Sha256};

use super::Code;
use crate::error::{Result, bail};
use crate::input::Input;
use crate::profile::Profile;

/// The first 64 bits of a SHA-256, written as 16 hex digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Id(u64);

impl Id {
    /// Hashes the fields, each followed by a zero byte.
    pub(super) fn of(fields: &[&str]) -> Self {
        let mut hasher = Sha256::new();
        for field in fields {
            hasher.update(field);
            hasher.update([0]);
        }
        Self(hasher.finalize()[..8].iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// The id of a finding. `profile` comes from [`profile_names`]. A field that does not apply is empty.
    pub(super) fn of_finding(
        profile: &str,
        code: Code,
        domain: &str,
        rule: &str,
        code_point: &str,
        related: &str,
    ) -> Self {
        let related = if matches!(code, Code::VariantConflict | Code::BlockedVariant) { related } else { "" };
        Self::of(&[profile, code.as_str(), domain, rule, code_point, related])
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        u64::from_str_radix(text, 16).ok().filter(|_| text.len() == 16).map(Self)
    }

    pub(crate) fn text(self) -> ArrayString<16> {
        let digits =
            std::array::from_fn(|place| b"0123456789abcdef"[(self.0 >> (60 - 4 * place)) as usize & 15]);
        ArrayString::from_byte_string(&digits).unwrap_or_default()
    }
}

impl std::fmt::Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text())
    }
}

/// The name that finding ids hash for each profile. That is its short name, so that moving a file changes no
/// id.
///
/// If two profiles have one short name, the later profile uses its path. If that path is just the short name,
/// the earlier profile uses its path instead.
pub(super) fn profile_names<'p>(profiles: &[&'p Profile]) -> Result<Vec<&'p str>> {
    let mut names: Vec<&str> = Vec::new();
    for (place, profile) in profiles.iter().enumerate() {
        if profiles[..place].iter().any(|earlier| earlier.name() == profile.name()) {
            bail!("the profile {} is given twice", profile.name());
        }
        let own = if names.contains(&&profile.short_name[..]) { profile.name() } else { &profile.short_name };
        if let Some(earlier) = names.iter().position(|&name| name == own) {
            names[earlier] = profiles[earlier].name();
        }
        names.push(own);
    }
    Ok(names)
}

/// An id for each unreadable record, from its file's name and its line.
pub(super) fn of_unreadable(input: &Input) -> Vec<Id> {
    let mut taken = HashSet::new();
    let ids = input.unreadable.iter().map(|record| {
        let file = Path::new(&input.sources[record.source as usize].path)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let line = record.line.map(|line| line.to_string()).unwrap_or_default();
        // Two folders can have files of one name, and one line can have two faults.
        let mut id = Id::of(&[Code::UnreadableRecord.as_str(), &file, &line]);
        while !taken.insert(id) {
            id = Id::of(&[&id.text(), &taken.len().to_string()]);
        }
        id
    });
    ids.collect()
}
