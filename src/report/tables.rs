//! Defines each table's schema, and makes its rows from an audit.

use std::ops::Range;

use super::rows::{Cell, OutputTable, Rows};
use super::schema::ColumnType::{Boolean, Category, Integer, Text, TextList, Timestamp};
use super::schema::TableSchema;
use crate::audit::states::{EarlierFinding, Resolution};
use crate::audit::{Audit, Cluster, Code, Finding, PrimaryBasis, ProfileAudit, Row, Verdict};
use crate::error::Result;
use crate::input::{Frame, PREFETCHED};
use crate::profile::Status;
use crate::text::{code_point, named_enum};

named_enum! {
    /// A table of a report.
    #[non_exhaustive]
    pub enum ReportTable {
        /// A row for each profile and registration.
        Labels = "labels",
        /// A row for each cluster.
        Clusters = "clusters",
        /// A row for each finding.
        Findings = "findings",
        /// A row for each registration. Only a migration has this table.
        Changes = "changes",
        /// A row for each finding of the baseline that is gone.
        Resolved = "resolved",
        /// A row for each waiver. Only an audit with waivers has this table.
        Waivers = "waivers",
    }
}

impl Audit<'_> {
    /// Returns a table as Arrow batches, equal to the report's. Returns `None` if the report would not have the
    /// table.
    pub fn table(&self, table: ReportTable) -> Result<Option<Frame>> {
        contents(self)
            .iter()
            .find(|own| own.schema.name == table.as_str())
            .map(OutputTable::to_frame)
            .transpose()
    }
}

/// Every table that a report can have for its users.
pub const TABLES: [&TableSchema; 6] = [&LABELS, &CLUSTERS, &FINDINGS, &CHANGES, &RESOLVED, &WAIVERS];

#[rustfmt::skip]
pub const LABELS: TableSchema = TableSchema { name: "labels", columns: &[
    ("profile", Category), ("domain", Text), ("zone", Category), ("a_label", Text), ("u_label", Text),
    ("status", Category), ("index_label", Text), ("cluster_id", Text), ("disposition", Category),
    ("registrant", Text), ("registrar", Category), ("created", Timestamp), ("name_servers", TextList),
    ("source", Category), ("line", Integer), ("table", Category), ("registrar_name", Category),
    ("delegated", Boolean),
] };

fn label_rows(audit: &Audit, audited: &ProfileAudit, range: Range<usize>, rows: &mut Rows) {
    for row in Row::range(range) {
        let Some(label) = audit.label_row(audited, row) else { continue };
        rows.row()
            .add(label.profile)
            .add(label.domain)
            .add(label.zone)
            .add(label.a_label)
            .add(label.u_label)
            .add(label.status.as_str())
            .add(label.index_label.map(Cell::Text))
            .add(label.cluster_id)
            .add(label.disposition)
            .add(label.registrant)
            .add(label.registrar)
            .add(label.created)
            .add(Cell::List(&mut label.name_servers.split_ascii_whitespace()))
            .add(label.source)
            .add(label.line.cast_signed())
            .add(label.table)
            .add(label.registrar_name)
            .add(label.delegated.map(Cell::Boolean));
    }
}

#[rustfmt::skip]
pub const CLUSTERS: TableSchema = TableSchema { name: "clusters", columns: &[
    ("profile", Category), ("cluster_id", Text), ("zone", Category), ("index_label", Text), ("size", Integer),
    ("verdict", Category), ("evidence", Category), ("primary_domain", Text), ("domains", TextList),
    ("primary_basis", Category),
] };

fn cluster_rows(audit: &Audit, audited: &ProfileAudit, range: Range<usize>, rows: &mut Rows) {
    let clusters = audited.clusters.all[range]
        .chunks(PREFETCHED)
        .inspect(|some| audit.names().prefetch(some.iter().flat_map(Cluster::rows)));
    for cluster in clusters.flatten().map(|cluster| audit.cluster_row(audited, cluster)) {
        rows.row()
            .add(cluster.profile)
            .add(cluster.cluster_id)
            .add(cluster.zone)
            .add(Cell::Text(cluster.index_label))
            .add(cluster.domains.len() as i64)
            .add(cluster.verdict.as_str())
            .add(cluster.evidence.as_str())
            .add(cluster.primary_domain)
            .add(Cell::List(&mut cluster.domains.iter().copied()))
            .add(cluster.primary_basis.map(PrimaryBasis::as_str));
    }
}

#[rustfmt::skip]
pub const RESOLVED: TableSchema = TableSchema { name: "resolved", columns: &[
    ("id", Text), ("profile", Category), ("code", Category), ("severity", Category), ("state", Category),
    ("domain", Text), ("u_label", Text), ("related_domain", Text), ("cluster_id", Text), ("rule", Category),
    ("position", Integer), ("code_point", Category), ("message", Text), ("source", Category), ("line", Integer),
    ("registrar", Category), ("first_seen", Timestamp), ("waiver_reason", Category), ("waiver_expires", Timestamp),
    ("resolution", Category), ("arisen", Timestamp), ("detail", Category),
] };

#[rustfmt::skip]
pub const FINDINGS: TableSchema = TableSchema { name: "findings", columns: &[
    ("id", Text), ("profile", Category), ("code", Category), ("severity", Category), ("state", Category),
    ("domain", Text), ("u_label", Text), ("related_domain", Text), ("cluster_id", Text), ("rule", Category),
    ("position", Integer), ("code_point", Category), ("message", Text), ("source", Category), ("line", Integer),
    ("registrar", Category), ("first_seen", Timestamp), ("waiver_reason", Category), ("waiver_expires", Timestamp),
    ("arisen", Timestamp), ("detail", Category),
] };

fn finding_rows(audit: &Audit, audited: &ProfileAudit, range: Range<usize>, rows: &mut Rows) {
    for start in range.clone().step_by(PREFETCHED) {
        let numbers = start..range.end.min(start + PREFETCHED);
        let findings = audited.findings.all[numbers.clone()].iter();
        audit.names().prefetch(
            findings.flat_map(|finding| [finding.row, finding.detail.related().unwrap_or(finding.row)]),
        );
        numbers.for_each(|number| finding_row(&audit.finding(audited, number), rows));
    }
}

fn finding_row(finding: &Finding, rows: &mut Rows) {
    rows.row()
        .add(finding.id)
        .add(finding.profile)
        .add(finding.code.as_str())
        .add(finding.code.severity().as_str())
        .add(finding.state.as_str())
        .add(finding.domain)
        .add(finding.u_label)
        .add(finding.related_domain)
        .add(finding.cluster_id)
        .add(finding.rule)
        .add(finding.position.map(i64::from))
        .add(finding.code_point.map(code_point).as_deref())
        .add(finding.message.as_str())
        .add(finding.source)
        .add(finding.line.map(u64::cast_signed))
        .add(finding.registrar)
        .add(finding.first_seen)
        .add(finding.waiver_reason)
        .add(finding.waiver_expires)
        .add(finding.arisen)
        .add(finding.detail.as_deref());
}

fn resolved_row(finding: &EarlierFinding, resolution: Resolution, rows: &mut Rows) {
    rows.row()
        .add(finding.id)
        .add(&*finding.profile)
        .add(finding.code.as_str())
        .add(finding.code.severity().as_str())
        .add("resolved")
        .add(&*finding.domain)
        .add(&*finding.u_label)
        .add(&*finding.related_domain)
        .add(finding.cluster_id)
        .add(&*finding.rule)
        .add(finding.position)
        .add(&*finding.code_point)
        .add(&*finding.message)
        .add(&*finding.source)
        .add(finding.line)
        .add(&*finding.registrar)
        .add(finding.first_seen)
        .add(&*finding.waiver_reason)
        .add(finding.waiver_expires)
        .add(resolution.as_str())
        .add(finding.arisen)
        .add(&*finding.detail);
}

#[rustfmt::skip]
pub const CHANGES: TableSchema = TableSchema { name: "changes", columns: &[
    ("domain", Text), ("u_label", Text), ("change", Category), ("reason", Category),
    ("status_from", Category), ("status_to", Category), ("index_from", Text), ("index_to", Text),
    ("cluster_from", Text), ("cluster_to", Text), ("registrant", Text), ("registrar", Category), ("created", Timestamp),
    ("verdict_from", Category), ("verdict_to", Category), ("related_domain", Text), ("message", Text),
] };

fn change_rows(audit: &Audit, range: Range<usize>, rows: &mut Rows) {
    for row in Row::range(range) {
        let Some(name) = audit.change_row(row) else { continue };
        rows.row()
            .add(name.domain)
            .add(name.u_label)
            .add(name.change.as_str())
            .add(name.reason.map(Code::as_str))
            .add(name.statuses[0].map(Status::as_str))
            .add(name.statuses[1].map(Status::as_str))
            .add(name.index_labels[0].map(Cell::Text))
            .add(name.index_labels[1].map(Cell::Text))
            .add(name.cluster_ids[0])
            .add(name.cluster_ids[1])
            .add(name.registrant)
            .add(name.registrar)
            .add(name.created)
            .add(name.verdicts[0].map(Verdict::as_str))
            .add(name.verdicts[1].map(Verdict::as_str))
            .add(name.related_domain)
            .add(name.message.as_deref());
    }
}

#[rustfmt::skip]
pub const WAIVERS: TableSchema = TableSchema { name: "waivers", columns: &[
    ("domain", Text), ("code", Category), ("rule", Category), ("related_domain", Text), ("reason", Category),
    ("expires", Timestamp), ("line", Integer), ("findings", Integer), ("first_used", Timestamp),
    ("registrant", Text), ("related_registrant", Text), ("first_given", Timestamp),
] };

fn waiver_rows(audit: &Audit, range: Range<usize>, rows: &mut Rows) {
    for (waiver, usage) in audit.series.waivers.all[range.clone()].iter().zip(&audit.waiver_usages.all[range])
    {
        rows.row()
            .add(waiver.domain.as_str())
            .add(waiver.code.map(Code::as_str))
            .add(waiver.rule.as_deref())
            .add(waiver.related_domain.as_deref())
            .add(waiver.reason.as_deref())
            .add(waiver.last_day)
            .add(waiver.line.cast_signed())
            .add(usage.findings.cast_signed())
            .add(usage.history.first_used)
            .add(waiver.registrant.as_deref())
            .add(waiver.related_registrant.as_deref())
            .add(usage.history.first_given);
    }
}

/// Only the next audit of the series reads this table, so it has no CSV copy and `query` does not offer it.
#[rustfmt::skip]
pub const ABSENT_WAIVERS: TableSchema = TableSchema { name: "absent_waivers", columns: &[
    ("terms", TextList), ("first_given", Timestamp), ("first_used", Timestamp),
] };
pub const ABSENT_WAIVERS_FILE: &str = "absent_waivers.parquet";

fn absent_waiver_rows(audit: &Audit, range: Range<usize>, rows: &mut Rows) {
    for (terms, history) in &audit.series.absent_waivers[range] {
        rows.row()
            .add(Cell::List(&mut terms.cells().iter().map(String::as_str)))
            .add(history.first_given)
            .add(history.first_used);
    }
}

pub(super) fn contents<'a>(audit: &'a Audit) -> Vec<OutputTable<'a>> {
    let [mut labels, mut clusters, mut findings, mut changes, mut resolved, mut waivers] =
        TABLES.map(OutputTable::new);
    let names = audit.input.registrations.len();
    findings.extend(audit.unreadable.len(), move |range, rows| {
        range.for_each(|number| finding_row(&audit.unreadable_finding(number), rows))
    });
    for audited in &audit.profiles {
        labels.extend(names, move |range, rows| label_rows(audit, audited, range, rows));
        clusters
            .extend(audited.clusters.all.len(), move |range, rows| cluster_rows(audit, audited, range, rows));
        findings
            .extend(audited.findings.all.len(), move |range, rows| finding_rows(audit, audited, range, rows));
    }
    if let Some(comparison) = &audit.comparison {
        resolved.extend(comparison.resolved.len(), move |range, rows| {
            for (finding, resolution) in &comparison.resolved[range] {
                resolved_row(finding, *resolution, rows);
            }
        });
    }
    let mut tables = vec![labels, findings, clusters, resolved];
    if audit.options.waivers.is_some() {
        waivers.extend(audit.series.waivers.all.len(), move |range, rows| waiver_rows(audit, range, rows));
        tables.push(waivers);
    }
    if !audit.series.absent_waivers.is_empty() {
        let mut absent = OutputTable::new(&ABSENT_WAIVERS);
        absent.extend(audit.series.absent_waivers.len(), move |range, rows| {
            absent_waiver_rows(audit, range, rows)
        });
        tables.push(absent);
    }
    if audit.migration.is_some() {
        changes.extend(names, move |range, rows| change_rows(audit, range, rows));
        tables.push(changes);
    }
    tables
}
