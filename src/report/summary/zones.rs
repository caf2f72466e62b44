//! The summary's counts for each zone. A statement rests on them, so they also say what could not be checked.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::Counts;
use super::profile::{group_lacks_holder, is_out_of_scope, lacks_holder, rests_on_name_servers};
use crate::audit::{Audit, Cluster, Code, Evidence, Names, ProfileAudit, Row, State, Verdict};
use crate::input::{DepositState, Input, PREFETCHED, Role, Source};
use crate::name::{ACE_PREFIX, domain};
use crate::profile::model::ACTIVATED;
use crate::profile::zone_tables::{Area, TableId};
use crate::profile::{Profile, Status};

/// The most zones that a summary lists. No registry has this many, but a list of host names may.
pub const MOST_ZONES: usize = 10_000;

/// What an audit found in one zone.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ZoneSummary {
    /// The zone in A-label form; `.` is the root.
    pub zone: String,
    /// How many of the zone's names have a label that starts with `xn--`.
    pub idns: u64,
    /// The inputs that have names of the zone, as indexes into the summary's `inputs`.
    pub inputs: BTreeSet<usize>,
    /// The zone file was compared with the registry's records.
    pub compared: bool,
    /// The results under each profile, in the order of the summary's `profiles`.
    pub profiles: Vec<ZoneProfile>,
}

/// What an audit found in one zone under one profile.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ZoneProfile {
    /// IDNs that a table judged.
    pub judged: u64,
    /// IDNs outside the profile's scripts, which were checked only against IDNA2008.
    pub out_of_scope: u64,
    /// Under a policy, IDNs whose record declares a table.
    pub declared: u64,
    /// Clusters by verdict, without the zeros.
    pub verdict: BTreeMap<Verdict, u64>,
    /// Findings by code and state, without the zeros.
    pub code: BTreeMap<Code, BTreeMap<State, u64>>,
    /// Findings by severity and state.
    pub findings: Counts,
    /// Conflicts whose only evidence is name servers.
    pub conflicts_by_name_servers: u64,
    /// Clusters that are no conflict, but could be one, as not every member's holder is known.
    pub clusters_with_unknown_holder: u64,
    /// Groups across variant zones that have a name of this zone, and could be a conflict, as not every holder is
    /// known.
    pub zone_groups_with_unknown_holder: u64,
    /// Groups across variant zones that have a name of this zone, and whose holders differ. Their findings may all be
    /// in other zones.
    pub zone_groups_in_conflict: u64,
    /// Variants that their primary does not permit, and that are reported as a conflict instead of as blocked.
    pub blocked_in_conflict: u64,
    /// Permitted variants whose name servers were not compared, as some are unknown or the holders differ.
    pub variants_not_compared: u64,
    /// The tables that the zone offers, as indexes into the profile's `titles`.
    pub tables: Vec<usize>,
    /// The further tables that the zone's variant zones offer. The zone's names collide under these tables too.
    pub variant_zone_tables: Vec<usize>,
    /// The policy gives the zone variant zones.
    pub has_variant_zones: bool,
    /// One of the zone's tables asks for variants to be activated.
    pub activates_variants: bool,
}

impl ZoneProfile {
    /// A sort key that puts the worst zone first: by new errors, then by all errors, then by warnings.
    #[doc(hidden)]
    pub fn worst_first(&self) -> impl Ord + use<> {
        Reverse((self.findings.new_errors, self.findings.errors, self.findings.warnings))
    }
}

/// The zones in order of their names, and how many more there are past [`MOST_ZONES`].
pub(super) fn count(audit: &Audit) -> (Vec<ZoneSummary>, u64) {
    let mut counter = ZoneCounter {
        names: audit.names(),
        profiles: &audit.profiles,
        zones: HashMap::new(),
        lone_zone: None,
    };
    counter.add_names();
    let mut roles = audit.input.sources.iter().flat_map(Source::roles);
    let has_name_servers = roles.any(|role| role == Role::NameServers);
    for place in 0..audit.profiles.len() {
        counter.add_findings(place);
        counter.add_clusters(place, has_name_servers);
    }
    counter.add_inputs(&audit.input);

    let mut zones = Vec::from_iter(counter.zones);
    zones.sort_by_cached_key(|&(name, ref zone)| {
        (zone.profiles.iter().map(ZoneProfile::worst_first).min(), Reverse(zone.idns), name)
    });
    let more = zones.len().saturating_sub(MOST_ZONES) as u64;
    zones.truncate(MOST_ZONES);
    zones.sort_by_key(|&(name, _)| name);
    let finish = |(name, mut zone): (&str, ZoneSummary)| {
        for (counts, audited) in zone.profiles.iter_mut().zip(&audit.profiles) {
            add_rules(counts, audited.profile, name);
        }
        ZoneSummary {
            zone: name.to_owned(),
            compared: audit.input.compared_zones.iter().any(|compared| compared.covers(name)),
            ..zone
        }
    };
    (zones.into_iter().map(finish).collect(), more)
}

struct ZoneCounter<'a> {
    names: Names<'a>,
    profiles: &'a [ProfileAudit<'a>],
    zones: HashMap<&'a str, ZoneSummary>,
    /// The zone of all names, if they have only one. A finding's name then need not be fetched from memory.
    lone_zone: Option<&'a str>,
}

impl<'a> ZoneCounter<'a> {
    fn zone(&mut self, name: &'a str) -> &mut ZoneSummary {
        let profiles = || vec![ZoneProfile::default(); self.profiles.len()];
        self.zones.entry(name).or_insert_with(|| ZoneSummary { profiles: profiles(), ..Default::default() })
    }

    /// The counts of a name's zone, under the profile with this index.
    fn counts(&mut self, row: Row, place: usize) -> &mut ZoneProfile {
        &mut self.zone(self.lone_zone.unwrap_or_else(|| self.names.zone(row))).profiles[place]
    }

    fn add_names(&mut self) {
        let (names, profiles) = (self.names, self.profiles);
        let has_row = |&row: &Row| profiles.iter().any(|audited| audited.status(row).is_some());
        for row in names.rows().filter(has_row) {
            let zone = self.zone(names.zone(row));
            if !names.domain(row).starts_with(ACE_PREFIX) {
                continue;
            }
            zone.idns += 1;
            for (counts, audited) in zone.profiles.iter_mut().zip(profiles) {
                let has_table = audited.labels.assessment(row).table.is_some();
                let declares = audited.profile.policy.is_some() && !names.get(row).table.is_empty();
                counts.judged += u64::from(has_table && audited.labels.is_judged(row));
                counts.out_of_scope += u64::from(is_out_of_scope(names, audited, row));
                counts.declared += u64::from(declares);
            }
        }
        self.lone_zone = self.zones.keys().next().copied().filter(|_| self.zones.len() == 1);
    }

    fn add_findings(&mut self, place: usize) {
        for (finding, state) in self.profiles[place].findings_with_states() {
            let counts = self.counts(finding.row, place);
            *counts.code.entry(finding.code()).or_default().entry(state).or_default() += 1;
            counts.findings.add(finding.code(), state);
        }
    }

    fn add_clusters(&mut self, place: usize, has_name_servers: bool) {
        let (names, audited) = (self.names, &self.profiles[place]);
        let holder = Evidence::of_holder(audited.profile);
        let has_known_servers =
            |row: Row| has_name_servers && Evidence::NameServers.is_known(&names.get(row));
        let clusters = audited.clusters.all.chunks(PREFETCHED).inspect(|some| {
            if has_name_servers {
                names.registrations.prefetch(some.iter().flat_map(Cluster::rows).map(Row::index));
            }
        });
        for cluster in clusters.flatten() {
            let counts = self.counts(cluster.members[0].row, place);
            *counts.verdict.entry(cluster.verdict).or_default() += 1;
            counts.conflicts_by_name_servers += u64::from(rests_on_name_servers(cluster));
            counts.clusters_with_unknown_holder += u64::from(lacks_holder(cluster, holder));
            for member in &cluster.members {
                let Some((disposition, primary)) = member.disposition.zip(cluster.primary) else { continue };
                if disposition.is_permitted() {
                    let is_compared = !member.has_other_holder
                        && has_known_servers(member.row)
                        && has_known_servers(primary);
                    counts.variants_not_compared += u64::from(!is_compared);
                } else if member.has_other_holder && audited.status(member.row) != Some(Status::Invalid) {
                    counts.blocked_in_conflict += 1;
                }
            }
        }
        for group in &audited.clusters.zone_groups {
            for zone in BTreeSet::from_iter(group.rows.iter().map(|&row| names.zone(row))) {
                let counts = &mut self.zone(zone).profiles[place];
                counts.zone_groups_with_unknown_holder += u64::from(group_lacks_holder(group, holder));
                counts.zone_groups_in_conflict += u64::from(group.reference.is_some());
            }
        }
    }

    /// Adds the zones that have no IDN, and records each zone's inputs.
    fn add_inputs(&mut self, input: &'a Input) {
        input.apexes.iter().for_each(|apex| _ = self.zone(apex));
        // Only the TLD of an ASCII name is known. The name may be in a listed zone below that TLD, so such a TLD is
        // not added.
        let taken: HashSet<&str> = self.zones.keys().map(|&zone| domain::tld(zone)).collect();
        let mut with_ascii_names = HashMap::<&str, BTreeSet<usize>>::new();
        for (place, source) in input.sources.iter().enumerate() {
            for tld in &source.tlds_of_ascii_names {
                with_ascii_names.entry(tld).or_default().insert(place);
                if !taken.contains(tld.as_str()) {
                    self.zone(tld);
                }
            }
            let deposit = source.deposit.iter().filter(|deposit| deposit.state == DepositState::Applied);
            let own = deposit.flat_map(|deposit| &deposit.tld).chain(&source.zones);
            for name in own.chain(&source.tlds_of_ascii_names) {
                self.zones.get_mut(name.as_str()).map(|zone| zone.inputs.insert(place));
            }
        }
        for (&name, zone) in self.zones.iter_mut().filter(|(_, zone)| zone.inputs.is_empty()) {
            zone.inputs = match input.sources.len() {
                1 => [0].into(),
                _ => with_ascii_names.get(domain::tld(name)).cloned().unwrap_or_default(),
            };
        }
    }
}

fn add_rules(counts: &mut ZoneProfile, profile: &Profile, zone: &str) {
    let zone_tables = profile.tables_by_zone.in_zone(zone);
    let further = zone_tables.merged.tables.iter().filter(|table| !zone_tables.tables.contains(table));
    let mut disposing = zone_tables.tables.iter().filter_map(|&table| profile.disposing_table(Some(table)));
    counts.tables = zone_tables.tables.iter().copied().map(TableId::index).collect();
    counts.variant_zone_tables = further.copied().map(TableId::index).collect();
    counts.has_variant_zones = matches!(profile.tables_by_zone.area(zone), Area::VariantZones(..));
    counts.activates_variants = disposing.any(|table| activates_variants(profile.table(table)));
}

/// A variant is activated by an action of the table, or by the default action for its type (RFC 7940 §7.6).
fn activates_variants(table: &Profile) -> bool {
    let ruleset = &table.engine.ruleset;
    let mut types = ruleset.sources().flat_map(|element| &element.variants).flat_map(|variant| &variant.kind);
    ruleset.actions.iter().any(|action| action.disposition == ACTIVATED)
        || types.any(|kind| &**kind == ACTIVATED)
}
