//! Judges a label in a zone: which table judges it, its status there, and which of a policy's own rules it breaks.
//!
//! Audits, `available` and `explain` all go through [`Assessor`], so that they agree.

use super::collision::Kind;
use super::engine::{Judge, Place, Violation};
use super::policy::PolicyViolation;
use super::zone_tables::{TableId, ZoneTables};
use super::{Label, Profile, Scope, Status};
use crate::name::idna2008::Requirement;

/// How far a profile concerns itself with a label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// The label decodes, and is in the scope.
    Judged,
    /// The label is an IDN that is outside the scope or does not decode. The report has a row for it all the same.
    Listed,
    /// The label is ASCII and outside the scope. The report has a row for it only if it collides with a judged label.
    Skipped,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Assessment {
    pub status: Status,
    pub reach: Reach,
    /// The table that judged the label.
    pub table: Option<TableId>,
}

impl Assessment {
    /// The kind of the label, which decides whether its collisions count.
    pub fn kind(self) -> Kind {
        match (self.reach, self.status) {
            (Reach::Judged, Status::Valid | Status::VariantOnly) => Kind::Usable,
            (Reach::Judged, Status::Invalid) => Kind::Invalid,
            _ => Kind::Outside,
        }
    }
}

/// What an assessment finds besides a status. A caller that assesses many labels reuses one, to save allocations.
#[derive(Default)]
pub struct LabelDetails {
    pub index_label: Vec<char>,
    /// What keeps the label from being valid under the table that judged it.
    pub violations: Vec<Violation>,
    /// The policy's own rules that the label breaks. They do not change its status.
    pub policy_violations: Vec<PolicyViolation>,
}

/// Judges labels under one profile. Each thread needs its own assessor, because the judges hold scratch space.
pub struct Assessor<'p> {
    profile: &'p Profile,
    /// A judge for each table.
    judges: Vec<Judge<'p>>,
    /// A judge for each merged table of a policy, which only computes index labels.
    indexers: Vec<Judge<'p>>,
    unused_index: Vec<char>,
}

impl<'p> Assessor<'p> {
    pub fn new(profile: &'p Profile) -> Self {
        let merged = profile.tables_by_zone.merged.iter().filter(|_| profile.policy.is_some());
        Self {
            profile,
            judges: profile.judges(),
            indexers: merged.map(|merged| Judge::new(&merged.collider.engine)).collect(),
            unused_index: Vec::new(),
        }
    }

    pub fn judge_of(&mut self, table: TableId) -> &mut Judge<'p> {
        &mut self.judges[table.index()]
    }

    /// Judges the label of a registered name, and overwrites `details`. `declared` is the id of the table that
    /// the name's record declares, or empty. A policy's own rules bind only an IDN.
    #[inline]
    pub fn assess(
        &mut self,
        label: &Label,
        zone_tables: &ZoneTables,
        declared: &str,
        scope: Scope,
        details: &mut LabelDetails,
    ) -> Assessment {
        let LabelDetails { index_label, violations, policy_violations } = details;
        index_label.clear();
        violations.clear();
        policy_violations.clear();
        let policy = self.profile.policy.as_ref();
        let declared_table = policy.and_then(|policy| policy.declared_table(zone_tables, declared));
        let assessment = self.by_tables(label, zone_tables, declared_table, scope, index_label, violations);
        if policy.is_some() && label.is_idn {
            if !declared.is_empty() && declared_table.is_none() {
                policy_violations.push(PolicyViolation::UnknownTable);
            }
            if assessment.table.is_none() {
                policy_violations.push(PolicyViolation::NoTable);
            }
            policy_violations.extend(self.reservation(label, zone_tables));
        }
        assessment
    }

    /// Like [`Self::assess`], for a label that someone wants to register. Such a label is bound by the lists of
    /// reserved labels even if it is ASCII, though an ASCII label needs no table.
    pub fn assess_application(
        &mut self,
        label: &Label,
        zone_tables: &ZoneTables,
        declared: &str,
        scope: Scope,
        details: &mut LabelDetails,
    ) -> Assessment {
        let assessment = self.assess(label, zone_tables, declared, scope, details);
        if !label.is_idn {
            details.policy_violations.extend(self.reservation(label, zone_tables));
        }
        assessment
    }

    /// The violation of a label that is reserved, or that collides with a reserved label.
    fn reservation(&self, label: &Label, zone_tables: &ZoneTables) -> Option<PolicyViolation> {
        let (policy, merged) = (self.profile.policy.as_ref()?, &zone_tables.merged);
        merged.reserved.find(&label.points, &policy.reserved, &merged.collider).map(PolicyViolation::Reserved)
    }

    /// Judges a label by the tables alone. Appends its index label to `index`, and its violations to `violations`.
    #[inline]
    fn by_tables(
        &mut self,
        label: &Label,
        zone_tables: &ZoneTables,
        declared: Option<TableId>,
        scope: Scope,
        index: &mut Vec<char>,
        violations: &mut Vec<Violation>,
    ) -> Assessment {
        if self.profile.policy.is_none() {
            let assessment = self.under_table(label, scope, index, violations);
            return with_reserved_hyphens(assessment, label, scope, violations);
        }
        self.indexers[zone_tables.merged.number].append_index(&label.points, index);
        if !label.is_idn {
            let assessment = self.ascii_under_policy(label, zone_tables, scope);
            return with_reserved_hyphens(assessment, label, scope, violations);
        }
        let (table, is_valid) =
            if declared.is_some() { (declared, false) } else { self.choose_table(label, zone_tables) };
        let status = match table {
            Some(_) if is_valid => Status::Valid,
            Some(table) => self.status(label, table, violations),
            None => {
                label.add_own_violations(violations);
                Status::Invalid
            }
        };
        Assessment {
            status,
            reach: if label.points.is_empty() { Reach::Listed } else { Reach::Judged },
            table,
        }
    }

    #[inline]
    fn under_table(
        &mut self,
        label: &Label,
        scope: Scope,
        index: &mut Vec<char>,
        violations: &mut Vec<Violation>,
    ) -> Assessment {
        let judge = self.judge_of(TableId::FIRST);
        let (status, reach) = match label.assess(judge, scope, index, violations) {
            Some((status, true)) => {
                return Assessment { status, reach: Reach::Judged, table: Some(TableId::FIRST) };
            }
            Some((status, false)) => (status, Reach::Listed),
            None => (Status::OtherScript, Reach::Skipped),
        };
        // A label outside the scope needs an index label too, because it may collide with a label in the scope.
        judge.append_index(&label.points, index);
        Assessment { status, reach, table: None }
    }

    /// An ASCII name needs no table, so the lack of one is no violation.
    fn ascii_under_policy(&mut self, label: &Label, zone_tables: &ZoneTables, scope: Scope) -> Assessment {
        let mut tables = zone_tables.tables.iter().copied();
        let table = tables.find(|&table| self.status(label, table, &mut Vec::new()) == Status::Valid);
        Assessment {
            status: if table.is_some() { Status::Valid } else { Status::OtherScript },
            reach: match scope {
                Scope::All if label.points.is_empty() => Reach::Listed,
                Scope::All => Reach::Judged,
                _ => Reach::Skipped,
            },
            table,
        }
    }

    /// Chooses the table for a label that declares none, and returns whether the label is valid there.
    ///
    /// The choice is the first table under which the label is valid, or else the first under which it may be a
    /// variant. Failing both, it is the table with one of the label's scripts that lacks the fewest of its
    /// characters.
    fn choose_table(&mut self, label: &Label, zone_tables: &ZoneTables) -> (Option<TableId>, bool) {
        let mut variant_only = None;
        let mut nearest = Vec::new();
        let mut violations = Vec::new();
        for &table in &zone_tables.tables {
            let engine = self.judge_of(table).engine;
            if !engine.covers(&label.points) && label.points.iter().any(|&c| engine.lacks(c)) {
                continue;
            }
            violations.clear();
            match self.status(label, table, &mut violations) {
                Status::Valid => return (Some(table), true),
                Status::VariantOnly => variant_only = variant_only.or(Some(table)),
                _ if engine.covers(&label.points) => {
                    let lacking = violations
                        .iter()
                        .filter(|violation| matches!(violation, Violation::NotInRepertoire(_)));
                    nearest.push((lacking.count(), table));
                }
                _ => {}
            }
        }
        (variant_only.or(nearest.into_iter().min().map(|(_, table)| table)), false)
    }

    fn status(&mut self, label: &Label, table: TableId, violations: &mut Vec<Violation>) -> Status {
        self.unused_index.clear();
        let outcome =
            label.assess(&mut self.judges[table.index()], Scope::All, &mut self.unused_index, violations);
        outcome.map_or(Status::Invalid, |(status, _)| status)
    }
}

/// Hyphens in the third and fourth place are reserved for prefixes such as `xn--` (RFC 5890 §2.3.1). So an audit
/// of all labels finds an ASCII label such as `ab--cd` invalid, whatever a table says of it.
#[inline]
fn with_reserved_hyphens(
    assessment: Assessment,
    label: &Label,
    scope: Scope,
    violations: &mut Vec<Violation>,
) -> Assessment {
    if scope != Scope::All || label.is_idn || label.points.get(2..4) != Some(&['-', '-']) {
        return assessment;
    }
    violations.retain(|violation| !matches!(violation, Violation::VariantOnly(_)));
    violations.push(Violation::Idna2008(Requirement::HyphensThirdFourth, Place::new(&label.points, 2)));
    Assessment { status: Status::Invalid, ..assessment }
}
