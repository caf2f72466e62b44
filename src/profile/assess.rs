//! What a profile makes of a label in a zone: for a policy, which table judges it, and how.

use super::collision::Kind;
use super::engine::{Judge, Place, Violation};
use super::policy::{Policy, PolicyViolation};
use super::zone_tables::{TableId, ZoneTables};
use super::{Label, Profile, Scope, Status};
use crate::name::idna2008::Requirement;

/// How far a profile concerns itself with a label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// It decodes, and is in the scope.
    Judged,
    /// An IDN outside the scope, or one that does not decode. It has a row all the same.
    Listed,
    /// An ASCII name outside the scope. It has a row only if it collides with a judged label.
    PassedOver,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Assessment {
    pub status: Status,
    pub reach: Reach,
    /// The table that judged it.
    pub table: Option<TableId>,
}

impl Assessment {
    /// What decides whether its collisions count.
    pub fn kind(self) -> Kind {
        match (self.reach, self.status) {
            (Reach::Judged, Status::Valid | Status::VariantOnly) => Kind::Usable,
            (Reach::Judged, Status::Invalid) => Kind::Invalid,
            _ => Kind::Outside,
        }
    }
}

/// One thread's handle on a profile.
pub struct Assessor<'p> {
    profile: &'p Profile,
    /// For each table.
    judges: Vec<Judge<'p>>,
    /// For each merged table of a policy.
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

    /// Appends the label's index label to `index`, and what keeps it from being valid to `violations`.
    /// `declared` is the table that its record declares, if the zone offers that.
    #[inline]
    pub fn assess(
        &mut self,
        label: &Label,
        (zone_tables, declared): (&ZoneTables, Option<TableId>),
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
            None => (Status::OtherScript, Reach::PassedOver),
        };
        // It may yet collide with a label in the scope.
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
                _ => Reach::PassedOver,
            },
            table,
        }
    }

    /// The first under which it is valid, or else a variant; else of those with one of its scripts
    /// the first that lacks the fewest of its characters. Tells too whether it is valid.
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

impl Policy {
    /// Of an IDN that `table` judged, and whose record declares the table `declared`, or none if that is empty.
    pub fn violations(
        &self,
        label: &[char],
        zone_tables: &ZoneTables,
        declared: &str,
        table: Option<TableId>,
    ) -> Vec<PolicyViolation> {
        let mut violations = Vec::new();
        if !declared.is_empty() && self.declared_table(zone_tables, declared).is_none() {
            violations.push(PolicyViolation::UnknownTable);
        }
        if table.is_none() {
            violations.push(PolicyViolation::NoTable);
        }
        let reserved = zone_tables.merged.reserved.find(label, &self.reserved, &zone_tables.merged.collider);
        violations.extend(reserved.map(PolicyViolation::Reserved));
        violations
    }
}
