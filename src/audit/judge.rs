//! The first stage: gives each label its status and its index label, under every profile.
//!
//! To *judge* a label is to check it against a profile. Its *index label* is the one spelling that stands for
//! the label and its variants. A label's *key* is a hash that it shares with all labels that it may collide
//! with. The work is done in parallel *blocks* of consecutive rows.

use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::ops::Range;

use hashbrown::DefaultHashBuilder;
use rayon::prelude::*;

use super::finding::Detail;
use super::names::{Row, ULabels};
use super::texts::{Encoder, Texts};
use crate::input::{Flags, Registrations};
use crate::name::domain;
use crate::prefetch::prefetch;
use crate::profile::assess::{Assessment, Assessor, LabelDetails, Reach};
use crate::profile::engine::Mappings;
use crate::profile::zone_tables::{Area, TableId, ZoneTables};
use crate::profile::{Label, Profile, Scope, Status};

/// Every label as one profile judges it.
pub struct Labels {
    blocks: Vec<LabelBlock>,
    hasher: DefaultHashBuilder,
}

/// One profile's results for one block of rows.
#[derive(Default)]
pub struct LabelBlock {
    assessments: Vec<Assessment>,
    indexes: Texts,
    pub violations: Vec<(Row, Detail)>,
    /// Each label's key; `None` if the label does not decode.
    pub keys: Vec<Option<NonZeroU32>>,
    /// Valid labels that pass the quick test for having an activated variant, with their table.
    pub may_activate: Vec<(Row, TableId)>,
    /// Labels that the table makes in two ways with different dispositions.
    pub ambiguous: Vec<Row>,
}

impl Labels {
    pub fn blocks(&self) -> &[LabelBlock] {
        &self.blocks
    }

    /// The key that a further label in this zone would get.
    pub fn key(&self, label: &Label, area: Area, zone_tables: &ZoneTables) -> NonZeroU32 {
        key(&self.hasher, label, area, zone_tables)
    }

    /// Frees the lists that only the clusters and the findings are made from.
    pub fn without_work_lists(mut self) -> Self {
        for block in &mut self.blocks {
            block.violations = Vec::new();
            block.keys = Vec::new();
            block.may_activate = Vec::new();
        }
        self
    }

    /// Starts to bring these rows into the cache, as [`Names::prefetch`](super::Names::prefetch) does.
    pub fn prefetch(&self, rows: impl Iterator<Item = Row>) {
        for (block, place) in rows.map(Row::place) {
            prefetch(&self.blocks[block].assessments, place);
            self.blocks[block].indexes.prefetch(place);
        }
    }

    #[inline]
    pub fn assessment(&self, row: Row) -> Assessment {
        let (block, place) = row.place();
        self.blocks[block].assessments[place]
    }

    /// Whether the label decodes and is in the profile's scope.
    #[inline]
    pub fn is_judged(&self, row: Row) -> bool {
        self.assessment(row).reach == Reach::Judged
    }

    /// Whether the registration has a row in `labels.parquet` even if it collides with nothing.
    #[inline]
    pub fn always_has_row(&self, row: Row) -> bool {
        self.assessment(row).reach != Reach::Skipped
    }

    #[inline]
    pub fn index_label(&self, row: Row) -> &str {
        let (block, place) = row.place();
        self.blocks[block].indexes.get(place)
    }
}

/// Decodes each label once, and judges it under each profile.
pub fn judge(registrations: &Registrations, profiles: &[&Profile], scope: Scope) -> (ULabels, Vec<Labels>) {
    let hasher = DefaultHashBuilder::default();
    let blocks =
        registrations.blocks().map(|rows| judge_block(registrations, rows, profiles, scope, &hasher));
    let (u_labels, by_block): (ULabels, Vec<Vec<LabelBlock>>) = blocks.unzip();
    let mut by_profile: Vec<Labels> =
        profiles.iter().map(|_| Labels { blocks: Vec::new(), hasher: hasher.clone() }).collect();
    for blocks in by_block {
        for (labels, block) in by_profile.iter_mut().zip(blocks) {
            labels.blocks.push(block);
        }
    }
    (u_labels, by_profile)
}

#[inline]
fn key(hasher: &DefaultHashBuilder, label: &Label, area: Area, zone_tables: &ZoneTables) -> NonZeroU32 {
    let folded = zone_tables.merged.collider.folding.hash(&label.points);
    NonZeroU32::MIN | hasher.hash_one((area, folded)) as u32
}

fn judge_block(
    registrations: &Registrations,
    rows: Range<usize>,
    profiles: &[&Profile],
    scope: Scope,
    hasher: &DefaultHashBuilder,
) -> (Texts, Vec<LabelBlock>) {
    let mut u_labels = Encoder::with_capacity(rows.len());
    let new_builder = |&profile| BlockBuilder::new(profile, scope, hasher, rows.len());
    let mut builders: Vec<BlockBuilder> = profiles.iter().map(new_builder).collect();
    let reads_tables = profiles.iter().any(|profile| profile.policy.is_some());
    for row in Row::range(rows.clone()) {
        let (label, zone) = domain::split(registrations.domain(row.index()));
        let label = Label::new(label);
        let declared = if reads_tables { registrations.get(row.index()).table } else { "" };
        let is_guessed = !label.is_idn && registrations.flags(row.index()).contains(Flags::OTHER_LEVEL);
        u_labels.push(&label.points);
        for builder in &mut builders {
            builder.add(row, &label, zone, declared, is_guessed);
        }
    }
    (u_labels.finish(), builders.into_iter().map(BlockBuilder::finish).collect())
}

/// Judges one block's labels under one profile.
struct BlockBuilder<'a> {
    profile: &'a Profile,
    scope: Scope,
    hasher: &'a DefaultHashBuilder,
    assessor: Assessor<'a>,
    mappings: Mappings<'a>,
    details: LabelDetails,
    indexes: Encoder,
    block: LabelBlock,
}

impl<'a> BlockBuilder<'a> {
    fn new(profile: &'a Profile, scope: Scope, hasher: &'a DefaultHashBuilder, rows: usize) -> Self {
        let block = LabelBlock {
            assessments: Vec::with_capacity(rows),
            keys: Vec::with_capacity(rows),
            ..LabelBlock::default()
        };
        let assessor = Assessor::new(profile);
        Self {
            profile,
            scope,
            hasher,
            assessor,
            mappings: Mappings::default(),
            details: LabelDetails::default(),
            indexes: Encoder::with_capacity(rows),
            block,
        }
    }

    /// `declared` is the id of the table that the name's record declares, or empty. A name that
    /// `is_guessed` may be no registration, so it is not judged.
    #[inline]
    fn add(&mut self, row: Row, label: &Label, zone: &str, declared: &str, is_guessed: bool) {
        let zone_tables = self.profile.tables_by_zone.in_zone(zone);
        let mut assessment =
            self.assessor.assess(label, zone_tables, declared, self.scope, &mut self.details);
        self.indexes.push(&self.details.index_label);
        if is_guessed && assessment.reach != Reach::Skipped {
            assessment = Assessment { status: Status::OtherScript, reach: Reach::Skipped, table: None };
            self.details.violations.clear();
        }
        self.block.assessments.push(assessment);

        let table = assessment.table.unwrap_or(TableId::FIRST);
        for &violation in &self.details.violations {
            self.block.violations.push((row, Detail::Label(table, violation)));
        }
        for &violation in &self.details.policy_violations {
            self.block.violations.push((row, Detail::Policy(violation)));
        }
        self.block.keys.push((!label.points.is_empty()).then_some(key(
            self.hasher,
            label,
            self.profile.tables_by_zone.area(zone),
            zone_tables,
        )));
        if assessment.reach == Reach::Judged && assessment.table.is_some() {
            self.look_at_variants(row, &label.points, assessment.status, table);
        }
    }

    #[inline]
    fn look_at_variants(&mut self, row: Row, label: &[char], status: Status, table: TableId) {
        let judge = self.assessor.judge_of(table);
        if status == Status::Valid
            && judge.engine.may_activate(label)
            && self.profile.disposing_table(Some(table)).is_some()
        {
            self.block.may_activate.push((row, table));
        }
        // Sequences can make a label its own variant with two dispositions (RFC 7940 §8.4).
        if judge.has_sequence(label) {
            self.mappings.load(judge, label);
            if self.mappings.outcome(judge, label).is_some_and(|own| own.ambiguous) {
                self.block.ambiguous.push(row);
            }
        }
    }

    fn finish(self) -> LabelBlock {
        LabelBlock { indexes: self.indexes.finish(), ..self.block }
    }
}
