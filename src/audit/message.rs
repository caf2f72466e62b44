//! Turns each compact finding into a [`Fault`], and into the [`Finding`] that reports show.

use super::finding::Detail;
use super::{
    Audit, Code, Evidence, Finding, Names, PrimaryBasis, ProfileAudit, RawFinding, Row, Verdict, migration,
};
use crate::fault::{Dispute, Fault, Holders, Name, Pair, Particulars};
use crate::input::Input;
use crate::name::domain::{both_forms, to_unicode};
use crate::profile::spellings;
use crate::text::{given, sentence};

impl Audit<'_> {
    pub(crate) fn finding<'a>(&'a self, audited: &'a ProfileAudit, number: usize) -> Finding<'a> {
        let names = self.names();
        let raw = &audited.findings.all[number];
        let registration = names.get(raw.row);
        let place = raw.detail.place();
        let history = audited.histories[number];
        let waiver = history.waiver.map(|id| self.series.waivers.get(id));
        let fault = fault(&self.input, names, audited, raw, history.newcomer);
        Finding {
            id: raw.id,
            profile: Some(audited.profile.name()),
            code: raw.code(),
            state: history.state,
            domain: Some(registration.domain),
            u_label: names.u_label(raw.row),
            registrar: given(registration.registrar),
            related_domain: raw.detail.related().map(|related| names.domain(related)),
            cluster_id: audited.clusters.of(raw.row).map(|cluster| cluster.id),
            rule: raw.detail.rule(audited.profile),
            position: place.map(|place| place.position),
            code_point: place.map(|place| place.code_point),
            message: fault.in_english(),
            detail: Particulars::of(&fault),
            arisen: history.arisen,
            source: &self.input.sources[registration.source as usize].path,
            line: Some(registration.line),
            first_seen: history.first_seen,
            waiver_reason: waiver.and_then(|waiver| waiver.reason.as_deref()),
            waiver_expires: waiver.and_then(|waiver| waiver.last_day),
        }
    }

    pub(crate) fn unreadable_finding(&self, number: usize) -> Finding<'_> {
        let record = &self.input.unreadable[number];
        let (id, history) = self.unreadable[number];
        Finding {
            id,
            profile: None,
            code: Code::UnreadableRecord,
            state: history.state,
            domain: None,
            u_label: None,
            registrar: None,
            related_domain: None,
            cluster_id: None,
            rule: None,
            position: None,
            code_point: None,
            message: sentence!("A registration may be hidden here: {}.", record.cause),
            source: &self.input.sources[record.source as usize].path,
            line: record.line,
            first_seen: history.first_seen,
            arisen: None,
            detail: None,
            waiver_reason: None,
            waiver_expires: None,
        }
    }

    /// The other name and the message of the finding that decides a name's change in a migration.
    pub(crate) fn change_in_words(&self, row: Row) -> Option<(Option<&str>, String)> {
        let names = self.names();
        let (side, number) = migration::deciding_finding(&self.profiles, row)?;
        let finding = &side.findings.all[number];
        let mut message = fault(&self.input, names, side, finding, None).in_english();
        let (_, to) = migration::sides(&self.profiles);
        // The name seems fixed, but it still collides: the finding has only moved to another member.
        if !std::ptr::eq(side, to)
            && let Some(related) = finding.detail.related()
            && let Some(cluster) = to.clusters.of(row)
            && cluster.member(related).is_some()
            && matches!(cluster.verdict, Verdict::Conflict | Verdict::Blocked)
            && cluster.primary != side.clusters.of(row).and_then(|earlier| earlier.primary)
        {
            message = format!(
                "It passes only because the primary changed: it still collides with {}, and the cluster's verdict is {}.",
                both_forms(names.domain(related)),
                cluster.verdict
            );
        }
        Some((finding.detail.related().map(|related| names.domain(related)), message))
    }
}

/// Gathers all that a finding's message needs. `newcomer` is a member of the name's cluster that the baseline
/// lacked.
fn fault<'a>(
    input: &'a Input,
    names: Names<'a>,
    audited: &'a ProfileAudit,
    finding: &'a RawFinding,
    newcomer: Option<Row>,
) -> Fault<'a> {
    let (row, profile) = (finding.row, audited.profile);
    let (own, cluster) = (names.get(row), audited.clusters.of(row));
    let is_assumed = cluster.is_some_and(|cluster| cluster.primary_basis == Some(PrimaryBasis::Assumed));
    let name = |row| Name { domain: names.domain(row), u_label: names.u_label(row).unwrap_or_default() };
    let zone_tables = profile.tables_by_zone.in_zone(own.zone());
    let judging = |row| audited.labels.assessment(row).table;
    let pair = |other_row: Row| {
        let [own, other] = [row, other_row].map(name);
        let labels = [own.u_label, other.u_label];
        let joining_tables = profile.joining_tables(zone_tables, labels, &[row, other_row].map(judging));
        Pair { own, other, difference: zone_tables.difference(labels), joining_tables }
    };
    let conflict = |reference: Row, evidence: Option<Evidence>| {
        let holders = match evidence.unwrap_or(Evidence::None) {
            Evidence::NameServers => Holders::ByNameServers,
            field => Holders::Differ(field.as_str(), [field.value(&own), field.value(&names.get(reference))]),
        };
        Fault::Conflict { pair: pair(reference), holders, newcomer: newcomer.map(|row| names.domain(row)) }
    };
    match finding.detail {
        Detail::Label(table, violation) => {
            let fault = profile.table(table).fault(&violation, audited.table(row));
            spellings::as_orphan(fault, profile, &names.code_points(row), own.zone(), table)
        }
        Detail::Policy(violation) => match &profile.policy {
            Some(policy) => {
                let mut fault = policy.fault(violation, own.label(), zone_tables, own.table);
                if let Fault::Reserved { label, joining_tables, .. } = &mut fault {
                    let labels = [name(row).u_label, &to_unicode(label)];
                    *joining_tables = profile.joining_tables(zone_tables, labels, &[judging(row)]);
                }
                fault
            }
            None => Fault::NoTable { offered: Vec::new() },
        },
        Detail::Conflict { reference } => conflict(reference, cluster.map(|cluster| cluster.evidence)),
        Detail::VariantZones { reference } => {
            conflict(reference, audited.clusters.zone_group_of(row).map(|group| group.evidence))
        }
        Detail::Blocked { primary } => Fault::Blocked {
            pair: pair(primary),
            disposition: audited.disposition(row).unwrap_or_default(),
            is_assumed,
            permitting_table: audited.permitting_table(names, row, primary),
        },
        Detail::MissingActivated(ref missing) => Fault::MissingVariants {
            count: missing.count,
            is_capped: missing.is_capped,
            example: &missing.example,
        },
        Detail::OtherNameServers { primary } | Detail::ForbiddenNameServers { primary } => {
            Fault::OtherNameServers {
                primary: name(primary),
                is_assumed,
                servers: [own.name_servers, names.get(primary).name_servers],
            }
        }
        Detail::Duplicate => {
            let claims = names.registrations.disagreement(row.index()).into_iter().flat_map(|own| {
                [(Evidence::Registrant, &own.registrants), (Evidence::Registrar, &own.registrars)]
            });
            let disputes = claims.filter_map(|(field, claims)| {
                Some(Dispute {
                    field: field.as_str(),
                    holders: claims.as_ref()?.each_ref().map(String::as_str),
                })
            });
            Fault::Duplicate(disputes.collect())
        }
        Detail::Delegation(fault) => {
            let zone = input.compared_zones.iter().find(|zone| zone.covers(own.zone()));
            let disagreement = names.registrations.disagreement(row.index());
            let recorded = disagreement.and_then(|own| own.recorded_name_servers.as_deref());
            Fault::Delegation {
                fault,
                servers: [own.name_servers, recorded.unwrap_or(own.name_servers)],
                serial: zone.and_then(|zone| zone.serial),
                watermark: zone.and_then(|zone| zone.watermark.as_deref()),
            }
        }
    }
}
