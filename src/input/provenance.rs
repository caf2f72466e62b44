//! What `summary.json` says of each input.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::Serialize;

use super::format::Format;
use super::role::Role;
use crate::text::{clip, named_enum, quoted};

/// What is known of one file that was read.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Source {
    pub path: String,
    pub format: Option<Format>,
    pub compression: Option<&'static str>,
    pub encoding: Option<&'static str>,
    pub size: u64,
    pub sha256: Option<String>,
    pub records: u64,
    pub soa_serial: Option<u32>,
    pub watermark: Option<String>,
    /// What became of an escrow deposit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deposit: Option<DepositSummary>,
    /// The column chosen for each role.
    pub columns: BTreeMap<Role, String>,
    /// The headers that got no role.
    pub unused_columns: Vec<String>,
    /// What `--ignore` left out: columns, sheets, or by its path the file itself.
    pub ignored: Vec<String>,
    /// The sheet of a workbook that was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// Each choice, under the key of its subject: `format`, `separator`, a role, and so on.
    pub plan: BTreeMap<&'static str, Choice>,
    /// A zone file's apexes. Where there are several sources, the zones of this source's registrations are here too.
    #[serde(skip)]
    pub(crate) zones: BTreeSet<String>,
    #[serde(skip)]
    pub(crate) tlds_of_ascii_names: BTreeSet<String>,
}

impl Source {
    /// The roles that the source has, by its format or its columns.
    pub(crate) fn roles(&self) -> Vec<Role> {
        roles(self.format, self.columns.keys())
    }

    /// Says in one line which column got which role. Returns `None` if the source is no table.
    pub fn choice_of_columns(&self) -> Option<String> {
        let choice: Vec<String> =
            self.columns.iter().map(|(role, column)| format!("{role}={}", clip(column, 200))).collect();
        let format = self.format.map(|format| format!("{format}, ")).unwrap_or_default();
        let sheet = self.sheet.as_ref().map(|sheet| format!("sheet {sheet}, ")).unwrap_or_default();
        (!choice.is_empty()).then(|| format!("{}: {format}{sheet}columns {}", self.path, choice.join(", ")))
    }

    /// The headers that got no role, for a message.
    pub(crate) fn list_unused_columns(&self) -> String {
        self.unused_columns.iter().map(|column| quoted(column)).collect::<Vec<_>>().join(", ")
    }
}

named_enum! {
    /// The type of an escrow deposit (RFC 8909 §2).
    #[derive(Default)]
    #[non_exhaustive]
    pub enum DepositType {
        /// Every object.
        #[default]
        Full = "FULL",
        /// The changes since the deposit before.
        Differential = "DIFF",
        /// The changes since the last full deposit.
        Incremental = "INCR",
    }
}

named_enum! {
    /// Whether an escrow deposit is part of the state that was audited.
    #[non_exhaustive]
    pub enum DepositState {
        /// The deposit was applied.
        Applied = "applied",
        /// A later deposit or a resend has taken the deposit's place.
        Superseded = "superseded",
    }
}

/// What an escrow deposit says of itself, and what became of it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DepositSummary {
    #[serde(rename = "type")]
    pub kind: DepositType,
    pub id: String,
    pub prev_id: Option<String>,
    pub resend: u16,
    pub tld: Option<String>,
    /// The TLD, or text such as `registrar 9999`.
    pub repository: Option<String>,
    pub state: DepositState,
    /// The deposit's place in its repository's chain, from 1.
    pub step: Option<usize>,
}

/// One thing that was chosen for an input.
#[derive(Debug, Clone, Serialize)]
pub struct Choice {
    /// The value, written as the option takes it.
    pub value: String,
    pub why: String,
    /// The option that overrules the choice.
    pub option: String,
}

impl Choice {
    /// The reason for what an option has chosen.
    pub const GIVEN: &str = "it was given";

    pub fn new(option: impl ToString, value: impl ToString, why: impl ToString) -> Self {
        Self { value: value.to_string(), why: why.to_string(), option: option.to_string() }
    }
}

/// The roles that an input has, by its format or its columns. A baseline's inputs are asked too, so this takes no
/// `Source`.
pub fn roles<'a>(format: Option<Format>, columns: impl Iterator<Item = &'a Role>) -> Vec<Role> {
    match format {
        Some(Format::Zone) => vec![Role::NameServers],
        Some(Format::Deposit) => {
            vec![Role::Registrant, Role::Registrar, Role::Created, Role::NameServers, Role::Status]
        }
        _ => columns.copied().filter(|&role| role != Role::Domain).collect(),
    }
}

/// Whether two files are named as parts are: alike but for a number, or for the letters that `split` adds.
pub fn are_parts(one: &Path, other: &Path) -> bool {
    let pattern = |path: &Path| -> Vec<u8> {
        path.file_name()
            .unwrap_or_default()
            .as_encoded_bytes()
            .iter()
            .copied()
            .filter(|byte| !byte.is_ascii_digit() && !b"-_ ()".contains(byte))
            .collect()
    };
    let (one, other) = (pattern(one), pattern(other));
    let stem = one.len().saturating_sub(2).max(1);
    one == other || one.len() == other.len() && one[..stem] == other[..stem]
}
