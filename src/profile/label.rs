//! A label, with the facts that hold under every profile: how it decodes, and whether it obeys IDNA2008.

use super::engine::{Judge, Place, Violation};
use super::{Scope, Status};
use crate::name::{self, BadALabel, ULabel, idna2008};

pub struct Label {
    /// The code points, of which there are none if the label does not decode.
    pub points: ULabel,
    pub is_idn: bool,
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

    /// The label's status under one table and whether it is in scope, or `None` if it gets no row.
    ///
    /// Appends its index label, if it has one, to `index`, and its violations to `violations`.
    #[inline]
    pub fn assess(
        &self,
        judge: &mut Judge,
        scope: Scope,
        index: &mut Vec<char>,
        violations: &mut Vec<Violation>,
    ) -> Option<(Status, bool)> {
        let in_scope =
            scope == Scope::All || scope == Scope::Idn && self.is_idn || judge.engine.covers(&self.points);
        if !in_scope && !self.is_idn {
            return None;
        }
        self.add_own_violations(violations);
        let judged = in_scope && !self.points.is_empty();
        let status = if judged { judge.judge(&self.points, index, violations) } else { Status::OtherScript };
        if self.bad.is_none() && self.obeys_idna2008 {
            return Some((status, judged));
        } else if status == Status::VariantOnly {
            violations.pop();
        }
        Some((Status::Invalid, judged))
    }

    /// Adds the violations that the label has under every table.
    #[inline]
    pub(super) fn add_own_violations(&self, violations: &mut Vec<Violation>) {
        violations.extend(self.bad.map(Violation::BadALabel));
        if !self.obeys_idna2008 {
            idna2008::check(&self.points, |requirement, at| {
                violations.push(Violation::Idna2008(requirement, Place::new(&self.points, at)))
            });
        }
    }
}
