//! A registry's rules: which labels may exist, and which count as the same.

pub mod builtin;
pub mod engine;
mod message;
pub mod model;
pub mod plain;
pub mod read;
pub mod tools;

use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::error::{Error, Result, bail};
use crate::name::{self, BadALabel, ULabel, idna2008};
use crate::words::{hex, named_enum, quoted};
use engine::{Engine, Fault, Judge, Place};

/// The XML namespace of RFC 7940.
const NAMESPACE: &str = "urn:ietf:params:xml:ns:lgr-1.0";
/// Starts a line of a table's description that records an interpretation.
const READING: &str = "Reading: ";

named_enum! {
    /// What a profile makes of a label.
    pub enum Status {
        /// May be registered as an original label.
        Valid = "valid",
        /// May exist only as a variant of a valid label.
        VariantOnly = "variant_only",
        /// A bad A-label, or against IDNA2008, the repertoire or a rule.
        Invalid = "invalid",
        /// Good IDNA2008, and outside the profile's scope.
        OtherScript = "other_script",
    }
}

named_enum! {
    /// Which labels a profile judges.
    #[derive(Default)]
    pub enum Scope {
        /// Those with a character of one of its scripts.
        #[default]
        Script = "script",
        /// Also every other IDN label.
        Idn = "idn",
        /// Also every ASCII label.
        All = "all",
    }
}

/// One registry's rules, compiled. Load it once and share it between threads.
#[derive(Debug)]
pub struct Profile {
    name: String,
    /// The name that finding ids hash: the same wherever the file lies.
    pub(crate) short_name: String,
    #[doc(hidden)]
    pub sha256: String,
    #[doc(hidden)]
    pub choice: Option<builtin::Choice>,
    #[doc(hidden)]
    pub engine: Engine,
}

/// What a profile makes of one label.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether it may be registered.
    pub status: Status,
    /// Shared by labels that collide. `None` if the label does not decode.
    pub index_label: Option<String>,
    /// A sentence for each thing that keeps it from being valid.
    pub reasons: Vec<String>,
}

impl Profile {
    /// Loads a built-in, such as `icann-ar-2021+allocate-optional`, or the table at a path.
    pub fn load(name: &str) -> Result<Self> {
        let choice = builtin::Choice::parse(name);
        if !Path::new(name).is_file() || matches!(choice, Ok(Some(_))) {
            if let Some(choice) = choice? {
                let profile = Self::from_table(name, choice.xml().as_bytes())?;
                return Ok(Self { short_name: choice.name(), choice: Some(choice), ..profile });
            } else if !Path::new(name).exists() {
                let names: Vec<&str> = builtin::BUILTINS.iter().map(|builtin| builtin.name).collect();
                bail!("the profile {} is neither a file nor one of {}", quoted(name), names.join(", "));
            }
        }
        let mut table = Vec::new();
        let read =
            std::fs::File::open(name).and_then(|file| file.take(read::MAX_TABLE + 1).read_to_end(&mut table));
        read.map_err(|error| Error::from(error).in_file(name))?;
        Self::from_table(name, &table)
    }

    /// Reads a table in any supported format, and gives it a name.
    pub fn from_table(name: &str, table: &[u8]) -> Result<Self> {
        if table.len() as u64 > read::MAX_TABLE {
            return Err(Error::new("the table is larger than the limit of 64 MiB").in_file(name));
        }
        let engine = read::read(table).and_then(Engine::compile).map_err(|error| error.in_file(name))?;
        let short_name =
            Path::new(name).file_name().map_or(name.into(), |file| file.to_string_lossy()).into_owned();
        Ok(Self {
            name: name.to_owned(),
            short_name,
            sha256: hex(&Sha256::digest(table)),
            choice: None,
            engine,
        })
    }

    /// The name or path, as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a user of this table has to know, such as that its variants had to be closed.
    pub fn warnings(&self) -> &[String] {
        &self.engine.ruleset.warnings
    }

    /// Judges one A-label or U-label, whatever its script.
    pub fn judge(&self, label: &str) -> Result<Judgement> {
        let label = Label::new(&name::typed::parse_label(label)?);
        let (mut index, mut faults) = (String::new(), Vec::new());
        let (status, _) = label
            .assess(&mut Judge::new(&self.engine), Scope::All, &mut index, &mut faults)
            .unwrap_or((Status::OtherScript, false));
        let reasons = faults.iter().map(|fault| self.message(fault)).collect();
        Ok(Judgement { status, index_label: (!label.points.is_empty()).then_some(index), reasons })
    }

    /// Whether the profile may judge a label that is no IDN.
    pub(crate) fn judges_ascii(&self, scope: Scope) -> bool {
        scope == Scope::All || self.engine.covers(&['a'])
    }
}

/// A label with what holds for it under every profile.
pub struct Label {
    /// Empty if it does not decode.
    pub points: ULabel,
    is_idn: bool,
    bad: Option<BadALabel>,
    obeys_idna2008: bool,
}

impl Label {
    /// Takes a lower-case label in its DNS form.
    #[inline]
    pub fn new(label: &str) -> Self {
        let mut points = ULabel::new();
        let bad = name::decode(label, &mut points).err();
        let is_idn = label.starts_with(name::ACE_PREFIX);
        Self { is_idn, bad, obeys_idna2008: !is_idn || idna2008::is_valid(&points), points }
    }

    /// The label's status and whether it is in scope, or `None` if it gets no row.
    ///
    /// Appends its index label, if it has one, to `index`, and its faults to `faults`.
    #[inline]
    pub fn assess(
        &self,
        judge: &mut Judge,
        scope: Scope,
        index: &mut String,
        faults: &mut Vec<Fault>,
    ) -> Option<(Status, bool)> {
        let in_scope =
            scope == Scope::All || scope == Scope::Idn && self.is_idn || judge.engine.covers(&self.points);
        if !in_scope && !self.is_idn {
            return None;
        }
        faults.extend(self.bad.map(Fault::BadALabel));
        if !self.obeys_idna2008 {
            idna2008::check(&self.points, |requirement, at| {
                faults.push(Fault::Idna2008(requirement, Place::new(&self.points, at)))
            });
        }
        let judged = in_scope && !self.points.is_empty();
        let status = if judged { judge.judge(&self.points, index, faults) } else { Status::OtherScript };
        if self.bad.is_none() && self.obeys_idna2008 {
            return Some((status, judged));
        } else if status == Status::VariantOnly {
            faults.pop();
        }
        Some((Status::Invalid, judged))
    }
}
