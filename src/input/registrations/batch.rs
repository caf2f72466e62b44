//! A *batch* holds many registrations in a few allocations: one string for all their text, and a list of rows that
//! point into it.

use std::sync::Arc;

use super::registration::{Flags, Registration};
use super::server_sets::{Pool, ServerSets, SetId};
use crate::prefetch::prefetch;

#[derive(Debug, Clone, Copy)]
struct PackedRow {
    start: usize,
    /// A name has at most 253 bytes, or four times that with a zone file's escapes.
    domain_end: u16,
    flags: Flags,
    /// Where each further text ends, from `start`. The last is the registrar's name, a NUL and the table: few
    /// inputs have either, and another end would make each row a sixth larger.
    ends: [u32; 4],
    name_servers: SetId,
    created: i64,
    place: SourceLine,
}

/// A row's source and line in one word, to keep the row small.
#[derive(Debug, Clone, Copy)]
struct SourceLine(u64);

impl SourceLine {
    const LINE_BITS: u32 = 38;

    fn new(source: u32, line: u64) -> Self {
        Self(u64::from(source) << Self::LINE_BITS | line)
    }

    fn source(self) -> u32 {
        (self.0 >> Self::LINE_BITS) as u32
    }

    fn line(self) -> u64 {
        self.0 % (1 << Self::LINE_BITS)
    }
}

const NO_DATE: i64 = i64::MIN;
/// Rows in a block, the unit of parallel work.
pub const BLOCK: usize = 4096;
/// The most files in one audit.
pub const MAX_SOURCES: u32 = 1 << 24;

#[derive(Debug, Default)]
pub struct Batch {
    text: String,
    rows: Vec<PackedRow>,
    server_sets: ServerSets,
    /// The sets of name servers of all batches, once all are read.
    pool: Option<Arc<Pool>>,
}

impl Batch {
    pub fn with_capacity(rows: usize, bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), rows: Vec::with_capacity(rows), ..Self::default() }
    }

    /// Makes an empty batch that can take rows of this one.
    pub(super) fn another(&self, rows: usize) -> Self {
        Self { pool: self.pool.clone(), ..Self::with_capacity(rows, rows * 64) }
    }

    /// Frees the text's spare room. The text is copied, because the allocator keeps a block that shrinks by less than
    /// half.
    pub(super) fn fit(&mut self) {
        self.text = self.text.clone();
    }

    /// Frees the room that was reserved for rows which were skipped.
    pub fn shrink(&mut self) {
        if self.rows.len() * 2 < self.rows.capacity() {
            self.fit();
            self.rows = self.rows.clone();
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn push(&mut self, row: Registration) {
        let start = self.text.len();
        self.text.push_str(row.domain);
        let mut ends = [row.registrant, row.registrar, row.original_name, ""].map(|text| {
            if !text.is_empty() {
                self.text.push_str(text);
            }
            (self.text.len() - start) as u32
        });
        if !row.registrar_name.is_empty() || !row.table.is_empty() {
            self.text.extend(row.registrar_name.split('\0').chain(["\0", row.table]));
            ends[3] = (self.text.len() - start) as u32;
        }
        self.rows.push(PackedRow {
            start,
            domain_end: row.domain.len() as u16,
            flags: row.flags,
            ends,
            name_servers: self.server_sets.intern(row.name_servers),
            created: row.created.unwrap_or(NO_DATE),
            place: SourceLine::new(row.source, row.line),
        });
    }

    /// Gives finished batches one list of sets of name servers, the *pool*. Sorted names come from all batches at
    /// random, and one short list stays in the cache where many do not.
    pub fn pool_server_sets(batches: &mut [Self]) {
        let mut sets = ServerSets::default();
        for batch in batches.iter_mut().filter(|batch| !batch.server_sets.is_empty()) {
            let ids = sets.absorb(std::mem::take(&mut batch.server_sets));
            for row in &mut batch.rows {
                row.name_servers = ids(row.name_servers).in_pool();
            }
        }
        let pool = Arc::new(Pool::new(sets));
        for batch in batches {
            batch.pool = Some(Arc::clone(&pool));
        }
    }

    #[inline]
    fn name_servers(&self, row: &PackedRow) -> &str {
        match &self.pool {
            Some(pool) if row.name_servers.is_pooled() => pool.get(row.name_servers),
            _ => self.server_sets.get(row.name_servers),
        }
    }

    /// Copies a row of a batch whose sets are all in this one's pool.
    #[inline]
    pub(super) fn push_from(&mut self, other: &Self, number: usize) {
        let row = other.rows[number];
        self.rows.push(PackedRow { start: self.text.len(), ..row });
        self.text.push_str(&other.text[row.start..row.start + row.ends[3] as usize]);
    }

    #[inline]
    pub fn domain(&self, number: usize) -> &str {
        let row = &self.rows[number];
        &self.text[row.start..row.start + usize::from(row.domain_end)]
    }

    #[inline]
    pub fn original_name(&self, number: usize) -> &str {
        let row = &self.rows[number];
        if row.ends[1] == row.ends[2] { "" } else { self.get(number).original_name }
    }

    /// Starts to bring rows of many batches into the cache. Their cache misses overlap when they are asked for
    /// together.
    #[inline]
    pub(super) fn prefetch<'a>(rows: impl Iterator<Item = (&'a Self, usize)> + Clone) {
        for (batch, number) in rows.clone() {
            // A row may lie across two lines of the cache.
            prefetch(&batch.rows, number);
            prefetch(&batch.rows, number + 1);
        }
        for (batch, number) in rows {
            let row = &batch.rows[number];
            prefetch(batch.text.as_bytes(), row.start);
            prefetch(batch.text.as_bytes(), row.start + row.ends[3] as usize);
        }
    }

    /// Whether a pooled row's name servers are sorted, and none is there twice.
    #[inline]
    pub(super) fn has_ordered_name_servers(&self, number: usize) -> bool {
        self.pool.as_ref().is_some_and(|pool| pool.is_ordered(self.rows[number].name_servers))
    }

    #[inline(always)]
    pub fn get(&self, number: usize) -> Registration<'_> {
        let row = &self.rows[number];
        let text = |from: u32, to: u32| &self.text[row.start + from as usize..row.start + to as usize];
        let (domain, [registrant, registrar, original_name, end]) = (row.domain_end.into(), row.ends);
        let (registrar_name, table) = if end == original_name {
            ("", "")
        } else {
            text(original_name, end).split_once('\0').unwrap_or_default()
        };
        Registration {
            domain: text(0, domain),
            registrant: text(domain, registrant),
            registrar: text(registrant, registrar),
            original_name: text(registrar, original_name),
            registrar_name,
            table,
            name_servers: self.name_servers(row),
            created: Some(row.created).filter(|&created| created != NO_DATE),
            source: row.place.source(),
            line: row.place.line(),
            flags: row.flags,
        }
    }

    #[inline]
    pub fn flags(&self, number: usize) -> Flags {
        self.rows[number].flags
    }

    pub(super) fn add_flags(&mut self, number: usize, flags: Flags) {
        self.rows[number].flags |= flags;
    }

    pub fn iter(&self) -> impl Iterator<Item = Registration<'_>> {
        (0..self.len()).map(|number| self.get(number))
    }

    pub fn set_created(&mut self, number: usize, created: Option<i64>) {
        self.rows[number].created = created.unwrap_or(NO_DATE);
    }

    /// Gives rows that were numbered within a chunk their source and their line in it.
    pub fn place(&mut self, source: u32, lines_before: u64) {
        for row in &mut self.rows {
            row.place = SourceLine::new(source, lines_before + row.place.line());
        }
    }

    /// Keeps the rows whose flag is set.
    pub fn retain(&mut self, kept: &[bool]) {
        let mut kept = kept.iter();
        self.rows.retain(|_| kept.next() == Some(&true));
    }
}
