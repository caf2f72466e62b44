//! Judges every label under every profile, decoding it once.

use std::hash::BuildHasher;

use rayon::prelude::*;

use crate::input::{BLOCK, Registrations};
use crate::name::{ULabel, domain};
use crate::profile::engine::{Fault, Judge, Mappings};
use crate::profile::{Label, Profile, Scope, Status};

/// A string for each row of a block.
#[derive(Default)]
pub struct Texts {
    text: String,
    ends: Vec<u32>,
}

impl Texts {
    fn with_capacity(rows: usize) -> Self {
        Self { text: String::with_capacity(rows * 32), ends: Vec::with_capacity(rows) }
    }

    /// Ends the string that was appended to `text`.
    fn end_row(&mut self) {
        self.ends.push(self.text.len() as u32);
    }

    #[inline]
    pub(super) fn get(&self, number: usize) -> &str {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        &self.text[start as usize..self.ends[number] as usize]
    }

    #[inline]
    pub(super) fn at(blocks: &[Self], row: usize) -> &str {
        blocks[row / BLOCK].get(row % BLOCK)
    }

    /// See [`Registrations::touch`].
    #[inline]
    pub(super) fn touch(blocks: &[Self], row: usize) {
        std::hint::black_box(Self::at(blocks, row));
    }

    pub(super) fn points(blocks: &[Self], row: usize) -> ULabel {
        Self::at(blocks, row).chars().collect()
    }
}

/// One block of registrations under one profile.
#[derive(Default)]
pub struct Judged {
    /// The status, and whether the label is in scope; `None` if it gets no row.
    pub(super) statuses: Vec<Option<(Status, bool)>>,
    pub(super) indexes: Texts,
    pub(super) faults: Vec<(u32, Fault)>,
    /// A hash of zone and index label, and the row, for each label in scope.
    pub(super) keys: Vec<(u32, u32)>,
    /// Valid labels that pass the quick test for having an activated variant.
    pub(super) may_activate: Vec<u32>,
    /// Labels that the table makes in two ways with different dispositions.
    pub(super) ambiguous: Vec<u32>,
}

/// The U-labels by block, and for each profile its blocks.
pub fn judge(
    registrations: &Registrations,
    profiles: &[Profile],
    scope: Scope,
) -> (Vec<Texts>, Vec<Vec<Judged>>) {
    let hasher = hashbrown::DefaultHashBuilder::default();
    let blocks = registrations.blocks().map(|rows| {
        let mut u_labels = Texts::with_capacity(rows.len());
        let start = |profile| {
            (Judge::new(profile), Judged { indexes: Texts::with_capacity(rows.len()), ..Judged::default() })
        };
        let mut work: Vec<(Judge, Judged)> = profiles.iter().map(|profile| start(&profile.engine)).collect();
        let (mut faults, mut mappings) = (Vec::new(), Mappings::default());
        for row in rows {
            let (label, zone) = domain::split(registrations.domain(row));
            let (label, row) = (Label::new(label), row as u32);
            label.points.iter().for_each(|&c| u_labels.text.push(c));
            u_labels.end_row();
            for (judge, judged) in &mut work {
                let start = judged.indexes.text.len();
                let outcome = label.assess(judge, scope, &mut judged.indexes.text, &mut faults);
                judged.indexes.end_row();
                judged.statuses.push(outcome);
                judged.faults.extend(faults.drain(..).map(|fault| (row, fault)));
                let Some((status, true)) = outcome else { continue };
                judged.keys.push((hasher.hash_one((zone, &judged.indexes.text[start..])) as u32, row));
                judged.may_activate.extend(
                    (status == Status::Valid && judge.engine.may_activate(&label.points)).then_some(row),
                );
                if judge.has_sequence(&label.points) {
                    mappings.load(judge, &label.points);
                    judged.ambiguous.extend(
                        mappings.outcome(judge, &label.points).filter(|own| own.ambiguous).map(|_| row),
                    );
                }
            }
        }
        (u_labels, work.into_iter().map(|(_, judged)| judged).collect::<Vec<_>>())
    });
    let (u_labels, by_block): (Vec<Texts>, Vec<Vec<Judged>>) = blocks.unzip();
    let mut by_profile: Vec<Vec<Judged>> = profiles.iter().map(|_| Vec::new()).collect();
    for block in by_block {
        by_profile.iter_mut().zip(block).for_each(|(blocks, judged)| blocks.push(judged));
    }
    (u_labels, by_profile)
}
