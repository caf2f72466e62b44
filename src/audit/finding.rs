//! Findings: their codes, their compact form, and the form that reports show.

use super::Id;
use crate::code::{Code, Severity};
use crate::profile::engine::{Fault, Place};
use crate::words::named_enum;

named_enum! {
    /// Where a finding stands in a series of audits.
    pub enum State {
        /// Neither known nor exempt.
        New = "new",
        /// The baseline report has it too.
        Known = "known",
        /// Excused by the name's age or by a waiver.
        Exempt = "exempt",
    }
}

/// What is wrong with a name. Other names are given by their row.
#[derive(Debug, Clone)]
pub(super) enum Cause {
    Label(Fault),
    Conflict { related: u32 },
    Blocked { primary: u32 },
    MissingActivated { count: u8, is_capped: bool, example: Box<str> },
    NameServers { primary: u32 },
    Duplicate,
}

/// A finding as it is kept; its words are made only when it is shown.
#[derive(Debug, Clone)]
pub struct Note {
    pub id: Id,
    pub row: u32,
    pub state: State,
    pub(super) cause: Cause,
}

impl Note {
    pub fn code(&self) -> Code {
        match &self.cause {
            Cause::Label(fault) => fault.code(),
            Cause::Conflict { .. } => Code::VariantConflict,
            Cause::Blocked { .. } => Code::BlockedVariant,
            Cause::MissingActivated { .. } => Code::MissingActivatedVariant,
            Cause::NameServers { .. } => Code::NameServerMismatch,
            Cause::Duplicate => Code::DuplicateName,
        }
    }

    pub fn is_error(&self) -> bool {
        self.code().severity() == Severity::Error
    }

    pub(super) fn fault(&self) -> Option<&Fault> {
        if let Cause::Label(fault) = &self.cause { Some(fault) } else { None }
    }

    /// The character to blame.
    pub fn place(&self) -> Option<Place> {
        self.fault()?.place()
    }

    /// The other name, in a finding between two.
    pub(super) fn related(&self) -> Option<usize> {
        match self.cause {
            Cause::Conflict { related: row }
            | Cause::Blocked { primary: row }
            | Cause::NameServers { primary: row } => Some(row as usize),
            _ => None,
        }
    }
}

/// One row of `findings.parquet`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding<'a> {
    /// The same across runs, machines and releases.
    pub id: Id,
    /// `None` for an unreadable record.
    pub profile: Option<&'a str>,
    /// What it is about.
    pub code: Code,
    /// New, known or exempt.
    pub state: State,
    /// The name, in A-label form.
    pub domain: Option<&'a str>,
    /// Its leftmost label in Unicode.
    pub u_label: Option<&'a str>,
    /// Its registrar, where the input has one.
    pub registrar: Option<&'a str>,
    /// The other name, in a finding between two.
    pub related_domain: Option<&'a str>,
    /// The name's cluster.
    pub cluster_id: Option<Id>,
    /// The rule or requirement that is broken.
    pub rule: Option<&'a str>,
    /// The character to blame, counted in code points from 1.
    pub position: Option<u8>,
    /// That character.
    pub code_point: Option<char>,
    /// One sentence to act on.
    pub message: String,
    /// The file where the name was first met.
    pub source: &'a str,
    /// The line or row there.
    pub line: Option<u64>,
}
