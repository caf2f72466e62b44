//! A registry's rules: which labels may exist, and which labels count as the same.
//!
//! A *table* lists the code points that a label may have, their variants and further rules. A *policy* combines
//! several tables, and a *profile* is one table or one policy. The *index label* of a label has each character
//! replaced by the representative of its variants (RFC 7940 §8.5). A *disposition*, such as `blocked` or
//! `allocatable`, says what may be done with a variant label.
//!
//! `load` and `read` turn a file into the `model`, and `engine` compiles the model. `assess` then judges one label,
//! and `collision` decides which labels collide.

pub mod assess;
pub mod builtin;
pub mod collision;
pub mod engine;
mod label;
mod load;
mod message;
pub mod model;
mod pair;
mod partition;
pub mod policy;
mod questions;
pub mod read;
pub mod spellings;
pub mod tools;
pub mod zone_tables;

use std::sync::Arc;

pub use label::Label;
pub use questions::{Variant, VariantsEnd};

use self::zone_tables::{TableId, TablesByZone};
use crate::error::Result;
use crate::name;
use crate::text::named_enum;
use assess::{Assessor, LabelDetails};
use engine::{Disposition, Engine, Judge, Outcome};
use policy::{Policy, Variants};

/// The XML namespace of RFC 7940.
const NAMESPACE: &str = "urn:ietf:params:xml:ns:lgr-1.0";
/// The start of a line in a table's description that records how a published text was interpreted.
const READING: &str = "Reading: ";
/// The line of an exported table's description that stands for `Ruleset::index_decides`, for which RFC 7940 has no
/// element.
const INDEX_DECIDES: &str =
    "Labels collide only where their index labels are equal, as the original table states those.";

named_enum! {
    /// What a profile makes of a label.
    #[non_exhaustive]
    pub enum Status {
        /// The label may be registered as an original label.
        Valid = "valid",
        /// The label may exist only as a variant of a valid label.
        VariantOnly = "variant_only",
        /// The label is a bad A-label, or it breaks IDNA2008, the repertoire or a rule.
        Invalid = "invalid",
        /// The label obeys IDNA2008, and is outside the profile's scope.
        OtherScript = "other_script",
    }
}

named_enum! {
    /// Which labels a profile judges.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Scope {
        /// The labels that have a character of one of the profile's scripts.
        #[default]
        Script = "script",
        /// Also every other IDN label.
        Idn = "idn",
        /// Also every ASCII label.
        All = "all",
    }
}

/// One registry's rules, compiled: a table, or a policy of several. Load it once and share it between threads.
#[derive(Debug)]
pub struct Profile {
    name: String,
    /// The name that finding ids hash. It has no folder, so that ids stay the same when the file moves.
    pub(crate) short_name: String,
    #[doc(hidden)]
    pub sha256: String,
    #[doc(hidden)]
    pub choice: Option<builtin::Choice>,
    /// The compiled table. For a policy, this is the merged table of all its tables.
    #[doc(hidden)]
    pub engine: Arc<Engine>,
    #[doc(hidden)]
    pub policy: Option<Policy>,
    #[doc(hidden)]
    pub tables_by_zone: TablesByZone,
    warnings: Vec<String>,
}

/// What a profile makes of one label.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether the label may be registered.
    pub status: Status,
    /// The index label, or `None` if the label does not decode. Labels with the same index label collide, and some
    /// others do too; see [`Profile::collide`].
    pub index_label: Option<String>,
    /// One sentence for each fault that keeps the label from being valid, and one if a policy reserves the label.
    pub reasons: Vec<String>,
    /// The label as the DNS has it.
    pub a_label: String,
    /// The label in Unicode, if it decodes.
    pub u_label: Option<String>,
}

impl Profile {
    /// The name or path, as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a user of this table has to know, such as that its variants had to be closed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Judges one A-label or U-label, whatever its script. Under a policy, any of the policy's tables may judge the
    /// label.
    pub fn judge(&self, label: &str) -> Result<Judgement> {
        let a_label = name::typed::parse_label(label)?;
        let (label, zone_tables) = (Label::new(&a_label), &self.tables_by_zone.all);
        let mut details = LabelDetails::default();
        let assessment = Assessor::new(self).assess(&label, zone_tables, "", Scope::All, &mut details);
        let table = self.table(assessment.table.unwrap_or(TableId::FIRST));
        let of_table = details.violations.iter().map(|violation| table.fault(violation, None));
        let of_policy = details
            .policy_violations
            .iter()
            .filter_map(|&violation| Some(self.policy.as_ref()?.fault(violation, &a_label, zone_tables, "")));
        Ok(Judgement {
            status: assessment.status,
            reasons: of_table.chain(of_policy).map(|fault| fault.in_english()).collect(),
            index_label: (!label.points.is_empty()).then(|| String::from_iter(details.index_label)),
            u_label: (!label.points.is_empty()).then(|| label.points.iter().collect()),
            a_label,
        })
    }

    /// A policy's tables, or else the profile itself.
    #[doc(hidden)]
    pub fn tables(&self) -> impl Iterator<Item = (TableId, &Self)> {
        let count = self.policy.as_ref().map_or(1, |policy| policy.tables.len());
        TableId::all(count).map(|id| (id, self.table(id)))
    }

    #[doc(hidden)]
    #[inline]
    pub fn table(&self, id: TableId) -> &Self {
        self.policy.as_ref().map_or(self, |policy| &policy.table(id).profile)
    }

    /// Makes a judge for each table, in the order of [`Self::tables`].
    pub(crate) fn judges(&self) -> Vec<Judge<'_>> {
        self.tables().map(|(_, table)| Judge::new(&table.engine)).collect()
    }

    /// The table that gives a label's variants their dispositions, where `judging` is the table that judged the
    /// label. The result is `None` if all the variants are blocked.
    #[doc(hidden)]
    #[inline]
    pub fn disposing_table(&self, judging: Option<TableId>) -> Option<TableId> {
        match &self.policy {
            Some(policy) => judging.filter(|&table| policy.table(table).variants == Variants::ByTable),
            None => Some(TableId::FIRST),
        }
    }

    /// The disposition of a variant that is not invalid, given its outcome under [`Self::disposing_table`]. Under a
    /// policy, a variant that this table calls invalid may be valid under another table, so it is only blocked.
    #[doc(hidden)]
    #[inline]
    pub fn disposition(&self, outcome: Option<Outcome>) -> Disposition {
        match outcome.map(|outcome| outcome.disposition) {
            Some(Disposition::INVALID) if self.policy.is_some() => Disposition::BLOCKED,
            disposition => disposition.unwrap_or(Disposition::BLOCKED),
        }
    }

    /// Whether the profile may judge a label that is no IDN.
    pub(crate) fn judges_ascii(&self, scope: Scope) -> bool {
        scope == Scope::All || self.policy.is_none() && self.engine.covers(&['a'])
    }

    /// Returns false only if every IDN that collides with an ASCII label is invalid.
    #[doc(hidden)]
    pub fn may_collide_with_ascii(&self) -> bool {
        let mut judges = self.judges();
        let mut foldings = self.tables_by_zone.merged.iter().map(|merged| &merged.collider.folding);
        foldings.any(|folding| {
            // IDNA2008 lets no label start with a hyphen.
            let mut first_letters = folding.letters_like_ascii().filter(|&c| c != '-');
            folding.reaches_ascii()
                && first_letters.any(|c| judges.iter_mut().any(|judge| judge.may_start_with(c)))
        })
    }
}
