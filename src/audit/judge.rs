//! The first stage: each label's status and index label, under every profile.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::DefaultHashBuilder;
use rayon::prelude::*;

use super::names::{Row, Texts, ULabels};
use crate::input::Registrations;
use crate::name::domain;
use crate::profile::engine::{Fault, Judge, Mappings};
use crate::profile::{Label, Profile, Scope, Status};

/// Every label as one profile judges it.
pub struct Labels {
    blocks: Vec<Block>,
}

#[derive(Default)]
pub(super) struct Block {
    /// The status, and whether the label is in scope; `None` if it gets no row.
    statuses: Vec<Option<(Status, bool)>>,
    indexes: Texts,
    pub violations: Vec<(Row, Fault)>,
    /// For each label in scope, a hash that it shares with those it collides with.
    pub keys: Vec<(u32, Row)>,
    /// Valid labels that pass the quick test for having an activated variant.
    pub may_activate: Vec<Row>,
    /// Labels that the table makes in two ways with different dispositions.
    pub ambiguous: Vec<Row>,
}

impl Labels {
    pub(super) fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// `None` if the registration gets no row under this profile.
    #[inline]
    pub fn status(&self, row: Row) -> Option<Status> {
        let (block, place) = row.place();
        self.blocks[block].statuses[place].map(|(status, _)| status)
    }

    /// Whether the label decodes and is in the profile's scope.
    #[inline]
    pub fn is_judged(&self, row: Row) -> bool {
        let (block, place) = row.place();
        matches!(self.blocks[block].statuses[place], Some((_, true)))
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
    let (u_labels, by_block): (ULabels, Vec<Vec<Block>>) = blocks.unzip();
    let mut by_profile: Vec<Labels> = profiles.iter().map(|_| Labels { blocks: Vec::new() }).collect();
    for blocks in by_block {
        for (labels, block) in by_profile.iter_mut().zip(blocks) {
            labels.blocks.push(block);
        }
    }
    (u_labels, by_profile)
}

fn judge_block(
    registrations: &Registrations,
    rows: Range<usize>,
    profiles: &[&Profile],
    scope: Scope,
    hasher: &DefaultHashBuilder,
) -> (Texts, Vec<Block>) {
    let mut u_labels = Texts::with_capacity(rows.len());
    let mut judges: Vec<Judge> = profiles.iter().map(|profile| Judge::new(&profile.engine)).collect();
    let new_block = |_| Block { indexes: Texts::with_capacity(rows.len()), ..Block::default() };
    let mut blocks: Vec<Block> = profiles.iter().map(new_block).collect();
    let mut violations = Vec::new();
    let mut mappings = Mappings::default();
    for row in Row::range(rows) {
        let (label, zone) = domain::split(registrations.domain(row.index()));
        let label = Label::new(label);
        u_labels.push_with(|text| text.extend(&label.points));
        for (judge, block) in judges.iter_mut().zip(&mut blocks) {
            let outcome = block.indexes.push_with(|index| label.assess(judge, scope, index, &mut violations));
            block.statuses.push(outcome);
            block.violations.extend(violations.drain(..).map(|violation| (row, violation)));
            let Some((status, true)) = outcome else { continue };
            block.keys.push((hasher.hash_one((zone, block.indexes.get(row.place().1))) as u32, row));
            if status == Status::Valid && judge.engine.may_activate(&label.points) {
                block.may_activate.push(row);
            }
            if is_ambiguous(&label.points, judge, &mut mappings) {
                block.ambiguous.push(row);
            }
        }
    }
    u_labels.shrink_to_fit();
    (u_labels, blocks)
}

/// Whether sequences make a label its own variant with two dispositions (RFC 7940 §8.4).
fn is_ambiguous<'e>(label: &[char], judge: &mut Judge<'e>, mappings: &mut Mappings<'e>) -> bool {
    if !judge.has_sequence(label) {
        return false;
    }
    mappings.load(judge, label);
    mappings.outcome(judge, label).is_some_and(|own| own.ambiguous)
}
