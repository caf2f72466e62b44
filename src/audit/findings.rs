//! The third stage: makes the findings, from labels' violations, clusters, rows that disagree, and the
//! comparison of a zone with its records.
//!
//! A *finding* is one fault of one name under one profile. A finding's *number* is its place in
//! [`Findings::all`].
//!
//! # Adding a kind of finding
//!
//! Paths are relative to `src/`.
//!
//! 1. `code.rs`: add the [`Code`] before `UnreadableRecord`. If it is a warning, list it in `Code::severity`,
//!    and give its bar the warnings' colour in `report/html/report.css`.
//! 2. `audit/finding.rs`: add a variant of [`Detail`], with its code and any rule or related name.
//! 3. This file: detect the fault in `Finder::in_block`.
//! 4. `fault/`: add a variant of `Fault` in `mod.rs`, its English sentence in `english.rs`, and in
//!    `particulars.rs` what a report must store for notices.
//! 5. `audit/message.rs`: turn the `Detail` into the `Fault`.
//! 6. `report/guidance.rs`: add the code to `KINDS`.
//! 7. Each `wording/*.ftl`: write the title, the meaning and the remedy. `notices/message.rs` words the fault.
//! 8. `statement/checks.rs`: say which of a statement's checks the finding belongs to.
//! 9. `audit/states/comparison.rs`: if the check needs a field that an input may lack, say so in
//!    `resolution`. Otherwise the finding is reported as fixed when only the field is gone.
//!
//! Then describe the code in `docs/auditing.md`.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::cluster::{Cluster, Clusters, Member};
use super::finding::{Detail, MissingVariants, RawFinding};
use super::judge::{LabelBlock, Labels};
use super::names::{Names, Row};
use super::{Code, Id, activated, delegation};
use crate::code::Skip;
use crate::input::Flags;
use crate::profile::engine::{Search, SearchEnd, Violation};
use crate::profile::{Profile, Status};
use crate::text::code_point;

/// Missing activated variants are counted up to this many.
const MOST_MISSING: u8 = 100;
/// Each thread does this many blocks before the findings are gathered, so that few findings are in memory
/// twice.
const WAVE: usize = 32;

/// One profile's findings.
pub struct Findings {
    /// The findings, in order of row and code.
    pub all: Vec<RawFinding>,
    /// How many labels had too many permutations to search for activated variants.
    pub unsearched: u64,
    /// One bit for each row, set if the row has a finding. The bit spares most rows a binary search.
    rows: Vec<u64>,
}

impl Findings {
    /// The places in `all` of one registration's findings.
    pub fn numbers_of(&self, row: Row) -> Range<usize> {
        if self.rows[row.index() / 64] >> (row.index() % 64) & 1 == 0 {
            return 0..0;
        }
        let start = self.all.partition_point(|finding| finding.row < row);
        start..start + self.all[start..].iter().take_while(|finding| finding.row == row).count()
    }

    pub fn of(&self, row: Row) -> &[RawFinding] {
        &self.all[self.numbers_of(row)]
    }

    /// The number of the finding that decides whether a registration fails.
    pub fn first_error(&self, row: Row) -> Option<usize> {
        self.numbers_of(row).find(|&number| self.all[number].is_error())
    }
}

/// Makes one profile's findings, apart from the `skipped` checks. `id_name` is the profile's name as ids hash
/// it.
pub fn find(
    names: Names,
    labels: &Labels,
    clusters: &Clusters,
    profile: &Profile,
    id_name: &str,
    skipped: &[Skip],
) -> Findings {
    let finder = Finder { names, labels, clusters, profile, id_name, skipped };
    let new_searches = || activated::searches(profile);
    // The list is reserved at its likely largest size: unused capacity costs no memory, while a list that
    // grows is in memory twice.
    let of_labels = labels.blocks().iter().map(|block| block.violations.len() + block.may_activate.len());
    let of_clusters = clusters.all.iter().map(|cluster| cluster.members.len());
    let all = Vec::with_capacity(of_labels.chain(of_clusters).sum());
    let mut findings = Findings { all, unsearched: 0, rows: vec![0; names.registrations.len().div_ceil(64)] };
    let wave = WAVE * rayon::current_num_threads();
    for (number, blocks) in labels.blocks().chunks(wave).enumerate() {
        let blocks = names.registrations.blocks().skip(number * wave).zip(blocks);
        let found =
            blocks.map_init(new_searches, |searches, (rows, block)| finder.in_block(rows, block, searches));
        for (all, unsearched) in found.collect::<Vec<_>>() {
            for finding in &all {
                findings.rows[finding.row.index() / 64] |= 1 << (finding.row.index() % 64);
            }
            findings.all.extend(all);
            findings.unsearched += unsearched;
        }
    }
    findings
}

/// The finding that a name gets for being in its cluster.
pub fn as_member(cluster: &Cluster, member: &Member, labels: &Labels, profile: &Profile) -> Option<Detail> {
    if member.has_other_holder {
        return Some(Detail::Conflict { reference: cluster.reference? });
    }
    let primary = cluster.primary?;
    if member.disposition?.is_permitted() {
        let is_forbidden = profile.policy.as_ref().is_some_and(|policy| policy.same_name_servers);
        let detail = if is_forbidden {
            Detail::ForbiddenNameServers { primary }
        } else {
            Detail::OtherNameServers { primary }
        };
        member.has_other_name_servers.then_some(detail)
    } else if labels.assessment(member.row).status != Status::Invalid {
        Some(Detail::Blocked { primary })
    } else {
        None
    }
}

struct Finder<'a> {
    names: Names<'a>,
    labels: &'a Labels,
    clusters: &'a Clusters,
    profile: &'a Profile,
    id_name: &'a str,
    skipped: &'a [Skip],
}

impl Finder<'_> {
    /// Returns the findings of one block, and how many searches for activated variants gave up. `searches`
    /// has one search for each table.
    fn in_block(
        &self,
        rows: Range<usize>,
        block: &LabelBlock,
        searches: &mut [Search],
    ) -> (Vec<RawFinding>, u64) {
        let mut all = Vec::new();
        let mut add = |row, detail| all.push((row, detail));
        for (row, violation) in &block.violations {
            if !matches!(violation, Detail::Label(_, Violation::VariantOnly(_))) || self.is_orphan(*row) {
                add(*row, violation.clone());
            }
        }
        for row in Row::range(rows) {
            if let Some(cluster) = self.clusters.of(row)
                && let Some(detail) = cluster
                    .member(row)
                    .and_then(|member| as_member(cluster, member, self.labels, self.profile))
            {
                add(row, detail);
            }
            if let Some(reference) =
                self.clusters.zone_group_of(row).and_then(|group| group.opponent_of(row, self.names))
            {
                add(row, Detail::VariantZones { reference });
            }
            // A duplicate leaves the holder unknown, which could hide a conflict. So a duplicate outside the
            // scope is reported too, if it collides with another name.
            if self.names.registrations.flags(row.index()).contains(Flags::DUPLICATE)
                && (self.labels.always_has_row(row) || self.clusters.has_partner(row))
            {
                add(row, Detail::Duplicate);
            }
            if let Some(fault) = delegation::fault(self.names.registrations, row.index()) {
                add(row, Detail::Delegation(fault));
            }
        }
        let (mut unsearched, is_wanted) = (0, !self.skips(Code::MissingActivatedVariant, ""));
        for (row, table) in activated::originals(self.names, block, self.clusters).filter(|_| is_wanted) {
            match self.missing_variants(row, &mut searches[table.index()]) {
                (Some(missing), _) => add(row, Detail::MissingActivated(Box::new(missing))),
                (None, SearchEnd::GaveUp) => unsearched += 1,
                (None, _) => {}
            }
        }
        if !self.skipped.is_empty() {
            all.retain(|(_, detail)| {
                !self.skips(detail.code(), detail.rule(self.profile).unwrap_or_default())
            });
        }
        all.sort_by_key(|(row, detail)| (*row, detail.code()));
        let rows = all.iter().flat_map(|(row, detail)| [*row, detail.related().unwrap_or(*row)]);
        self.names.registrations.prefetch(rows.map(Row::index));
        let with_id = |(row, detail)| RawFinding { id: self.id(row, &detail), row, detail };
        (all.into_iter().map(with_id).collect(), unsearched)
    }

    fn skips(&self, code: Code, rule: &str) -> bool {
        self.skipped.iter().any(|skip| skip.covers(code, rule))
    }

    fn is_orphan(&self, row: Row) -> bool {
        self.clusters.of(row).is_none_or(|cluster| !cluster.has_valid_member)
    }

    fn missing_variants(&self, row: Row, search: &mut Search) -> (Option<MissingVariants>, SearchEnd) {
        let (mut count, mut example) = (0, None);
        let end = activated::for_each_missing(self.names, self.clusters, row, search, |name| {
            count += 1;
            example.get_or_insert_with(|| name.to_owned());
            if count == MOST_MISSING { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let is_capped = end != SearchEnd::Complete;
        (example.map(|example| MissingVariants { count, is_capped, example }), end)
    }

    fn id(&self, row: Row, detail: &Detail) -> Id {
        let rule = detail.rule(self.profile).unwrap_or_default();
        let point = detail.place().map(|place| code_point(place.code_point)).unwrap_or_default();
        let related = detail.related().map_or("", |related| self.names.domain(related));
        Id::of_finding(self.id_name, detail.code(), self.names.domain(row), rule, &point, related)
    }
}
