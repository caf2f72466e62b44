//! All registrations under one profile: grouped into clusters, and with their findings.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::cluster::{Arbiter, Candidate};
use super::finding::Cause;
use super::labels::{Judged, Texts};
use super::{Cluster, Code, Exemptions, Id, Member, Note, State};
use crate::input::{BLOCK, Registrations};
use crate::name::domain;
use crate::profile::engine::{Disposition, Fault, Judge, Mappings, Search, SearchEnd};
use crate::profile::{Profile, Scope, Status};
use crate::words::{code_point, count};

/// Missing activated variants are counted up to this many.
const MISSING_CAP: u8 = 100;
const ALONE: u32 = u32::MAX;

pub struct Review<'p> {
    pub profile: &'p Profile,
    judged: Vec<Judged>,
    /// In order of their first members.
    pub clusters: Vec<Cluster>,
    cluster_of_row: Vec<u32>,
    /// The findings by block, each in order of row and code.
    pub notes: Vec<Vec<Note>>,
    /// How many labels had too many permutations to search for activated variants.
    unsearched: u64,
    /// The first name for which the table is ambiguous, and how many there are.
    ambiguous: Option<(String, usize)>,
}

impl<'p> Review<'p> {
    pub(super) fn new(
        profile: &'p Profile,
        mut judged: Vec<Judged>,
        registrations: &Registrations,
        u_labels: &[Texts],
    ) -> Self {
        let mut keys: Vec<u64> = Vec::with_capacity(judged.iter().map(|block| block.keys.len()).sum());
        for block in &mut judged {
            keys.extend(
                std::mem::take(&mut block.keys)
                    .into_iter()
                    .map(|(hash, row)| u64::from(hash) << 32 | u64::from(row)),
            );
        }
        let cluster_of_row = vec![ALONE; registrations.len()];
        let mut review = Self {
            profile,
            judged,
            clusters: Vec::new(),
            cluster_of_row,
            notes: Vec::new(),
            unsearched: 0,
            ambiguous: None,
        };

        // Equal hashes only suggest a cluster; zone and index label decide.
        keys.par_sort_unstable();
        let mut suspects: Vec<&mut [u64]> =
            keys.par_chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|same| same.len() > 1).collect();
        // In order of rows, neighbouring clusters read neighbouring memory.
        suspects.par_sort_unstable_by_key(|same| same[0] as u32);
        let scratch =
            || (Arbiter { judge: Judge::new(&profile.engine), mappings: Mappings::default() }, Vec::new());
        let clusters = suspects.par_chunks_mut(256).map_init(scratch, |(arbiter, candidates), suspects| {
            let identity = |key: &u64| {
                (
                    review.index_label(*key as u32 as usize),
                    domain::split(registrations.domain(*key as u32 as usize)).1,
                )
            };
            for row in suspects.iter().flat_map(|same| same.iter()).map(|&key| key as u32 as usize) {
                registrations.touch(row);
                Texts::touch(u_labels, row);
                std::hint::black_box(review.index_label(row));
            }
            let mut clusters = Vec::with_capacity(suspects.len());
            for same_hash in suspects {
                same_hash.sort_unstable_by_key(identity);
                for same in
                    same_hash.chunk_by(|a, b| identity(a) == identity(b)).filter(|same| same.len() > 1)
                {
                    candidates.clear();
                    candidates.extend(same.iter().map(|&key| {
                        let row = key as u32 as usize;
                        let status = review.status(row).unwrap_or(Status::Invalid);
                        Candidate {
                            row: row as u32,
                            registration: registrations.get(row),
                            status,
                            points: Texts::points(u_labels, row),
                        }
                    }));
                    clusters.push(arbiter.decide(identity(&same[0]).0.unwrap_or_default(), candidates));
                }
            }
            clusters
        });
        review.clusters = clusters.flatten_iter().collect();
        review.clusters.par_sort_by_key(|cluster| cluster.members[0].row);
        for (number, cluster) in (0..).zip(&review.clusters) {
            cluster.members.iter().for_each(|member| review.cluster_of_row[member.row as usize] = number);
        }
        let of_clusters = review
            .clusters
            .iter()
            .filter(|cluster| cluster.is_ambiguous)
            .filter_map(|cluster| cluster.primary);
        let ambiguous: std::collections::BTreeSet<u32> =
            review.judged.iter().flat_map(|block| &block.ambiguous).copied().chain(of_clusters).collect();
        review.ambiguous =
            ambiguous.first().map(|&row| (registrations.domain(row as usize).to_owned(), ambiguous.len()));
        review
    }

    /// `None` if the registration gets no row under this profile.
    #[inline]
    pub fn status(&self, row: usize) -> Option<Status> {
        self.judged[row / BLOCK].statuses[row % BLOCK].map(|(status, _)| status)
    }

    /// `None` if the label is outside the scope or does not decode.
    #[inline]
    pub fn index_label(&self, row: usize) -> Option<&str> {
        let block = &self.judged[row / BLOCK];
        matches!(block.statuses[row % BLOCK], Some((_, true))).then(|| block.indexes.get(row % BLOCK))
    }

    /// The number of a registration's cluster.
    #[inline]
    pub fn cluster_number(&self, row: usize) -> Option<usize> {
        Some(self.cluster_of_row[row]).filter(|&number| number != ALONE).map(|number| number as usize)
    }

    #[inline]
    pub fn cluster(&self, row: usize) -> Option<&Cluster> {
        self.cluster_number(row).map(|number| &self.clusters[number])
    }

    #[inline]
    pub fn member(&self, row: usize) -> Option<&Member> {
        let members = &self.cluster(row)?.members;
        members.binary_search_by_key(&(row as u32), |member| member.row).ok().map(|number| &members[number])
    }

    /// Brings these rows' clusters into the cache; see [`Registrations::touch`].
    pub fn touch_clusters(&self, rows: Range<usize>) {
        let numbers: Vec<usize> = rows.filter_map(|row| self.cluster_number(row)).collect();
        std::hint::black_box(
            numbers.iter().fold(0, |all, &number| all | self.clusters[number].members[0].row),
        );
    }

    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().flatten()
    }

    /// One registration's findings, errors first.
    pub fn notes_of(&self, row: usize) -> &[Note] {
        let notes = &self.notes[row / BLOCK];
        let notes = &notes[notes.partition_point(|note| (note.row as usize) < row)..];
        &notes[..notes.iter().take_while(|note| note.row as usize == row).count()]
    }

    /// The label's faults that are findings, and what its cluster gives it.
    fn causes(&self, rows: Range<usize>) -> impl Iterator<Item = (u32, Cause)> {
        let has_primary =
            |row: u32| self.cluster(row as usize).is_some_and(|cluster| cluster.primary.is_some());
        let faults = self.judged[rows.start / BLOCK]
            .faults
            .iter()
            .filter(move |(row, fault)| !matches!(fault, Fault::VariantOnly(_)) || !has_primary(*row));
        self.touch_clusters(rows.clone());
        let of_clusters = rows.filter_map(|row| Some((row as u32, self.member(row)?.cause.clone()?)));
        faults.map(|&(row, fault)| (row, Cause::Label(fault))).chain(of_clusters)
    }

    /// For each registration, whether it has an error.
    pub(super) fn errors(&self, registrations: &Registrations) -> Vec<bool> {
        let blocks = registrations.blocks().flat_map_iter(|rows| {
            let mut errors = vec![false; rows.len()];
            self.causes(rows).for_each(|(row, cause)| {
                errors[row as usize % BLOCK] |= !matches!(cause, Cause::NameServers { .. })
            });
            errors
        });
        blocks.collect()
    }

    /// `name` is the profile's name as ids hash it.
    pub(super) fn draw_findings(
        &mut self,
        name: &str,
        registrations: &Registrations,
        u_labels: &[Texts],
        exemptions: &Exemptions,
    ) {
        let search = || Search::new(&self.profile.engine, Some(Disposition::ACTIVATED));
        let blocks = registrations.blocks().map_init(search, |search, rows| {
            let mut causes: Vec<(u32, Cause)> = self.causes(rows.clone()).collect();
            let disputed =
                rows.clone().filter(|&row| registrations.is_disputed(row) && self.status(row).is_some());
            causes.extend(disputed.map(|row| (row as u32, Cause::Duplicate)));
            let mut unsearched = 0;
            for &row in &self.judged[rows.start / BLOCK].may_activate {
                if self.cluster(row as usize).is_none_or(|cluster| cluster.primary == Some(row)) {
                    let (cause, end) = self.missing_activated(search, row as usize, registrations, u_labels);
                    unsearched += u64::from(cause.is_none() && end == SearchEnd::GaveUp);
                    causes.extend(cause.map(|cause| (row, cause)));
                }
            }
            let note = |(row, cause)| {
                let mut note = Note { id: Id::default(), row, state: State::New, cause };
                note.id = self.id(name, &note, registrations);
                note.state = if exemptions.cover(&note, registrations) { State::Exempt } else { State::New };
                note
            };
            let mut notes: Vec<Note> = causes.into_iter().map(note).collect();
            notes.sort_by_key(|note| (note.row, note.code()));
            (notes, unsearched)
        });
        let (notes, unsearched): (Vec<_>, Vec<u64>) = blocks.unzip();
        (self.notes, self.unsearched) = (notes, unsearched.iter().sum());
        self.judged.iter_mut().for_each(|block| block.faults = Vec::new());
    }

    fn id(&self, profile: &str, note: &Note, registrations: &Registrations) -> Id {
        let code = note.code();
        let rule = note.fault().and_then(|fault| self.profile.rule_name(fault)).unwrap_or_default();
        let point = note.place().map(|place| code_point(place.code_point)).unwrap_or_default();
        let related = note
            .related()
            .filter(|_| code != Code::NameServerMismatch)
            .map_or("", |row| registrations.domain(row));
        Id::of(&[profile, code.as_str(), registrations.domain(note.row as usize), rule, &point, related])
    }

    fn missing_activated(
        &self,
        search: &mut Search,
        row: usize,
        registrations: &Registrations,
        u_labels: &[Texts],
    ) -> (Option<Cause>, SearchEnd) {
        let zone = domain::split(registrations.domain(row)).1;
        // Unless the index hangs on context, a variant that is registered is in the label's cluster.
        let is_surely_alone = self.cluster(row).is_none() && self.profile.engine.variants_share_index();
        let (mut count, mut example) = (0, None);
        let end = search.run(&Texts::points(u_labels, row), |_, a_label, _| {
            if is_surely_alone || !registrations.contains(&domain::join(a_label, zone)) {
                count += 1;
                example.get_or_insert_with(|| domain::join(a_label, zone).into());
            }
            if count == MISSING_CAP { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (
            example.map(|example| Cause::MissingActivated {
                count,
                is_capped: end != SearchEnd::Complete,
                example,
            }),
            end,
        )
    }

    /// How many activated variants are missing, and whether that is only a lower bound.
    pub(super) fn missing_variants(&self) -> (u64, bool) {
        self.notes().fold((0, false), |(sum, any), note| match note.cause {
            Cause::MissingActivated { count, is_capped, .. } => (sum + u64::from(count), any || is_capped),
            _ => (sum, any),
        })
    }

    pub(super) fn warnings(&self, scope: Scope) -> Vec<String> {
        let mut warnings = self.profile.warnings().to_vec();
        if !self
            .judged
            .iter()
            .flat_map(|block| &block.statuses)
            .any(|status| matches!(status, Some((_, true))))
        {
            warnings.push(format!(
                "the profile judged no label at --scope {scope}; check that it suits this input"
            ));
        }
        if let Some((first, names)) = &self.ambiguous {
            let names = count(*names as u64, "name");
            warnings.push(format!("the table is at fault: it gives duplicate variant labels with different dispositions (RFC 7940 §8.4) for {names}, such as {first}; see `profile lint`"));
        }
        if self.unsearched > 0 {
            let names = count(self.unsearched, "name");
            warnings.push(format!("the search for activated variants gave up on {names} with very many permutations, and found none missing"));
        }
        warnings.into_iter().map(|warning| format!("{}: {warning}", self.profile.name())).collect()
    }
}
