//! Each table's schema, and how its rows come from an audit.

use std::ops::Range;

use arrow::array::RecordBatch;

use super::Extras;
use super::rows::{Cell, Rows};
use crate::audit::migration::{Change, Migration};
use crate::audit::{Audit, Code, Finding, Review};
use crate::error::Result;
use crate::profile::Status;
use crate::words::code_point;
use Kind::{Category, Integer, Text, TextList, Timestamp};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// Text with few values. It is stored with a dictionary, and read as plain text.
    Category,
    TextList,
    Integer,
    Timestamp,
}

#[derive(Debug)]
pub struct TableSchema {
    pub name: &'static str,
    pub columns: &'static [(&'static str, Kind)],
}

/// Every table that a report can have.
pub const TABLES: [&TableSchema; 5] = [&LABELS, &CLUSTERS, &FINDINGS, &CHANGES, &RESOLVED];

#[rustfmt::skip]
pub const LABELS: TableSchema = TableSchema { name: "labels", columns: &[
    ("profile", Category), ("domain", Text), ("zone", Category), ("a_label", Text), ("u_label", Text),
    ("status", Category), ("index_label", Text), ("cluster_id", Text), ("disposition", Category),
    ("registrant", Text), ("registrar", Category), ("created", Timestamp), ("name_servers", TextList),
    ("source", Category), ("line", Integer),
] };

fn label_rows(audit: &Audit, review: &Review, range: Range<usize>, rows: &mut Rows) {
    range.clone().for_each(|row| audit.input.registrations.touch(row));
    review.touch_clusters(range.clone());
    for row in range {
        let Some(status) = review.status(row) else { continue };
        let name = audit.input.registrations.get(row);
        let (label, zone) = crate::name::domain::split(name.domain);
        rows.add(review.profile.name()).add(name.domain).add(zone).add(label).add(audit.u_label(row));
        rows.add(status.as_str())
            .add(review.index_label(row).map(Cell::Text))
            .add(review.cluster(row).map(|cluster| cluster.id));
        rows.add(review.member(row).and_then(|member| member.standing.name(review.profile)));
        rows.add(name.registrant)
            .add(name.registrar)
            .add(name.created)
            .add(Cell::List(&mut name.name_servers.split_ascii_whitespace()));
        rows.add(audit.input.sources[name.source as usize].path.as_str()).add(name.line.cast_signed());
    }
}

#[rustfmt::skip]
pub const CLUSTERS: TableSchema = TableSchema { name: "clusters", columns: &[
    ("profile", Category), ("cluster_id", Text), ("zone", Category), ("index_label", Text), ("size", Integer),
    ("verdict", Category), ("evidence", Category), ("primary_domain", Text), ("domains", TextList),
] };

fn cluster_rows(audit: &Audit, review: &Review, range: Range<usize>, rows: &mut Rows) {
    let domain = |row: u32| audit.input.registrations.domain(row as usize);
    let members = review.clusters[range.clone()].iter().flat_map(|cluster| &cluster.members);
    members.for_each(|member| audit.input.registrations.touch(member.row as usize));
    for cluster in &review.clusters[range] {
        let first = cluster.members[0].row;
        rows.add(review.profile.name()).add(cluster.id).add(crate::name::domain::split(domain(first)).1);
        rows.add(review.index_label(first as usize).map(Cell::Text)).add(cluster.members.len() as i64);
        rows.add(cluster.verdict.as_str()).add(cluster.evidence.as_str()).add(cluster.primary.map(domain));
        rows.add(Cell::List(&mut cluster.members.iter().map(|member| domain(member.row))));
    }
}

#[rustfmt::skip]
pub const FINDINGS: TableSchema = TableSchema { name: "findings", columns: &[
    ("id", Text), ("profile", Category), ("code", Category), ("severity", Category), ("state", Category),
    ("domain", Text), ("u_label", Text), ("related_domain", Text), ("cluster_id", Text), ("rule", Category),
    ("position", Integer), ("code_point", Category), ("message", Text), ("source", Category), ("line", Integer),
] };

pub const RESOLVED: TableSchema = TableSchema { name: "resolved", ..FINDINGS };

fn finding_row(finding: &Finding, rows: &mut Rows) {
    rows.add(finding.id)
        .add(finding.profile)
        .add(finding.code.as_str())
        .add(finding.code.severity().as_str())
        .add(finding.state.as_str());
    rows.add(finding.domain)
        .add(finding.u_label)
        .add(finding.related_domain)
        .add(finding.cluster_id)
        .add(finding.rule);
    rows.add(finding.position.map(i64::from))
        .add(finding.code_point.map(code_point).as_deref())
        .add(finding.message.as_str());
    rows.add(finding.source).add(finding.line.map(u64::cast_signed));
}

#[rustfmt::skip]
pub const CHANGES: TableSchema = TableSchema { name: "changes", columns: &[
    ("domain", Text), ("u_label", Text), ("change", Category), ("reason", Category),
    ("status_from", Category), ("status_to", Category), ("index_from", Text), ("index_to", Text),
    ("cluster_from", Text), ("cluster_to", Text), ("registrant", Text), ("registrar", Category), ("created", Timestamp),
] };

fn change_rows(audit: &Audit, migration: &Migration, range: Range<usize>, rows: &mut Rows) {
    let (from, to) = (&audit.reviews[0], &audit.reviews[audit.reviews.len() - 1]);
    for row in range {
        let Some((change, reason)) = migration.changes[row] else { continue };
        let name = audit.input.registrations.get(row);
        rows.add(name.domain)
            .add(audit.u_label(row))
            .add(Change::as_str(change))
            .add(reason.map(Code::as_str));
        rows.add(from.status(row).map(Status::as_str)).add(to.status(row).map(Status::as_str));
        rows.add(from.index_label(row).map(Cell::Text)).add(to.index_label(row).map(Cell::Text));
        rows.add(from.cluster(row).map(|cluster| cluster.id)).add(to.cluster(row).map(|cluster| cluster.id));
        rows.add(name.registrant).add(name.registrar).add(name.created);
    }
}

/// Few enough that a piece stays in the cache until it is encoded.
const PIECE_ROWS: usize = 1024;

/// Makes some of a table's rows when they are needed, on any thread.
pub(super) struct Piece<'a> {
    /// At most this many.
    pub rows: usize,
    pub build: Box<dyn Fn() -> Result<RecordBatch> + Send + Sync + 'a>,
}

pub(super) struct Table<'a> {
    pub schema: &'static TableSchema,
    pub pieces: Vec<Piece<'a>>,
}

impl<'a> Table<'a> {
    /// Adds `count` rows, a piece at a time.
    fn extend(&mut self, count: usize, fill: impl Fn(Range<usize>, &mut Rows) + Send + Sync + Copy + 'a) {
        let schema = self.schema;
        for start in (0..count).step_by(PIECE_ROWS) {
            let end = count.min(start + PIECE_ROWS);
            let build = move || {
                let mut rows = Rows::new(schema, end - start);
                fill(start..end, &mut rows);
                rows.finish()
            };
            self.pieces.push(Piece { rows: end - start, build: Box::new(build) });
        }
    }
}

pub(super) fn contents<'a>(audit: &'a Audit, extras: &'a Extras) -> Vec<Table<'a>> {
    let [mut labels, mut clusters, mut findings, mut changes, mut resolved] =
        TABLES.map(|schema| Table { schema, pieces: Vec::new() });
    let names = audit.input.registrations.len();
    findings.extend(audit.input.unreadable.len(), move |range, rows| {
        range.for_each(|number| finding_row(&audit.unreadable_finding(number), rows))
    });
    for review in &audit.reviews {
        labels.extend(names, move |range, rows| label_rows(audit, review, range, rows));
        clusters.extend(review.clusters.len(), move |range, rows| cluster_rows(audit, review, range, rows));
        for notes in &review.notes {
            findings.extend(notes.len(), move |range, rows| {
                audit.findings_of(review, &notes[range]).for_each(|finding| finding_row(&finding, rows))
            });
        }
    }
    for batch in extras.baseline.iter().flat_map(|baseline| &baseline.resolved) {
        resolved.pieces.push(Piece { rows: batch.num_rows(), build: Box::new(|| Ok(batch.clone())) });
    }
    let mut tables = vec![labels, findings, clusters, resolved];
    if let Some(migration) = extras.migration {
        changes.extend(names, move |range, rows| change_rows(audit, migration, range, rows));
        tables.push(changes);
    }
    tables
}
