//! What a caller can ask a profile about labels as people type them.

use std::ops::ControlFlow;

use super::engine::{Disposition, Search, SearchEnd};
use super::tools::explain::{self, Comparison, Explanation};
use super::zone_tables::TableId;
use super::{Label, Profile, Status};
use crate::error::{Error, Result, bail};
use crate::name::typed;
use crate::text::quoted;

/// A variant that could be registered.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The variant as the DNS has it.
    pub a_label: String,
    /// The variant in Unicode.
    pub u_label: String,
    /// The variant's disposition, such as `activated`, `allocatable` or `blocked`.
    pub disposition: String,
}

/// How a list of variants ended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariantsEnd {
    /// Every variant was listed.
    Complete,
    /// The caller stopped the list.
    Stopped,
    /// The search went on too long without finding a variant, so there may be more.
    GaveUp,
    /// The label can have no variants, for this reason.
    Impossible(String),
}

/// Each of these methods takes an A-label, a U-label, a whole name, or code points such as `U+0643 U+062A`. Under a
/// policy, a whole name is judged by the tables of its zone.
impl Profile {
    /// Why a label is valid or not, character by character.
    pub fn explain(&self, label: &str) -> Result<Explanation> {
        let zone_tables = self.tables_by_zone.in_typed_zone(typed::parse_zone(label).as_deref());
        Ok(explain::explain(self, &typed::parse_label(label)?, zone_tables))
    }

    /// Whether two labels collide, and why. Only the labels are compared, whatever their zones.
    pub fn compare(&self, one: &str, other: &str) -> Result<Comparison> {
        let (labels, zones) =
            ([typed::parse_label(one)?, typed::parse_label(other)?], [one, other].map(typed::parse_zone));
        let zone_tables = |own: usize| {
            self.tables_by_zone.in_typed_zone(zones[own].as_deref().or(zones[1 - own].as_deref()))
        };
        Ok(explain::compare(self, [(&labels[0], zone_tables(0)), (&labels[1], zone_tables(1))]))
    }

    /// Whether two labels collide. Equal index labels do not settle that: a context or a sequence can
    /// give variants different ones.
    pub fn collide(&self, one: &str, other: &str) -> Result<bool> {
        Ok(self.compare(one, other)?.collide)
    }

    /// Whether the zones of two names let them collide at all. The result is true if either is a bare label.
    pub fn share_a_zone(&self, one: &str, other: &str) -> bool {
        let zones = typed::parse_zone(one).zip(typed::parse_zone(other));
        zones.is_none_or(|(one, other)| self.tables_by_zone.area(&one) == self.tables_by_zone.area(&other))
    }

    /// Gives `visit` each variant, or each with one disposition, as it is found. A long label has billions.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut activated = Vec::new();
    /// idn_audit::Profile::load("icann-ar-2021")?.variants("قمر1", Some("activated"), |variant| {
    ///     activated.push(variant.u_label);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert!(activated.contains(&"قمر١".to_owned()));
    /// # Ok::<(), idn_audit::Error>(())
    /// ```
    pub fn variants(
        &self,
        label: &str,
        disposition: Option<&str>,
        mut visit: impl FnMut(Variant) -> ControlFlow<()>,
    ) -> Result<VariantsEnd> {
        let explanation = self.explain(label)?;
        let engine = &self.table(explanation.table_id.unwrap_or(TableId::FIRST)).engine;
        let wanted = disposition.map(|name| {
            let known = engine.disposition_named(name).filter(|&known| known != Disposition::INVALID);
            let names = engine.dispositions()[1..].join(", ");
            known.ok_or_else(|| Error::new(format!("--disposition {} is none of {names}", quoted(name))))
        });
        let (wanted, label, name) = (wanted.transpose()?, Label::new(&explanation.a_label), self.name());
        let reasons =
            Vec::from_iter(explanation.problems.iter().map(|problem| &problem.message[..])).join(" ");
        if label.points.is_empty() {
            bail!("{reasons}");
        } else if explanation.status == Status::Invalid {
            return Ok(VariantsEnd::Impossible(format!(
                "the label is invalid under {name}, so it has no variants. {reasons}"
            )));
        } else if explanation.table_id.is_none() {
            return Ok(VariantsEnd::Impossible(format!(
                "no table of {name} has this ASCII label, so none gives it variants"
            )));
        }
        let are_all_blocked = self.disposing_table(explanation.table_id).is_none();
        if are_all_blocked && wanted.is_some_and(|wanted| wanted != Disposition::BLOCKED) {
            return Ok(VariantsEnd::Complete);
        }
        let end = Search::new(engine, wanted.filter(|_| !are_all_blocked)).run(
            &label.points,
            |points, a_label, own| {
                let disposition =
                    engine.disposition_name(if are_all_blocked { Disposition::BLOCKED } else { own });
                visit(Variant {
                    a_label: a_label.to_owned(),
                    u_label: points.iter().collect(),
                    disposition: disposition.to_owned(),
                })
            },
        );
        Ok(match end {
            SearchEnd::Complete => VariantsEnd::Complete,
            SearchEnd::Stopped => VariantsEnd::Stopped,
            SearchEnd::GaveUp => VariantsEnd::GaveUp,
        })
    }
}
