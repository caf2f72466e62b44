//! A *gap* is a sign, seen only once the names are clustered, that the input lacks something which could hide
//! a conflict. Each gap becomes an unreadable record, and so makes the audit incomplete.

use super::cluster::Clusters;
use super::states::Baseline;
use super::{Evidence, Names, Row, Verdict};
use crate::hint::{Cause, Hint};
use crate::input::{Flags, Format, Input, InputOptions, Role, Source, Unreadable, column_hint};
use crate::name::domain::both_forms;
use crate::profile::Profile;
use crate::text::{count, quoted};

/// How many unused columns are offered as the holder's.
const MOST_OFFERED: usize = 3;

/// The gaps that show under one profile.
pub fn of_profile(input: &Input, names: Names, profile: &Profile, clusters: &Clusters) -> Vec<Unreadable> {
    let undecided = clusters.undecided.iter().map(|&row| {
        let cause = format!(
            "under {} so many names resemble {} that the search for their collisions gave up; see `profile lint`",
            profile.name(),
            both_forms(names.domain(row))
        );
        at(row, names, cause)
    });
    undecided
        .chain(of_other_holders(input, names, profile, clusters))
        .chain(of_variant_zones(input, profile))
        .collect()
}

fn at(row: Row, names: Names, cause: impl Into<Cause>) -> Unreadable {
    let name = names.get(row);
    Unreadable::new(name.source, Some(name.line), cause)
}

/// Reports a column that may name the real holder. Two customers may share a personal name, so colliding
/// names without a conflict are in doubt if their holder is unknown or is no id, and a column without a role
/// differs between them.
fn of_other_holders(
    input: &Input,
    names: Names,
    profile: &Profile,
    clusters: &Clusters,
) -> Option<Unreadable> {
    if input.other_holders.is_empty() || Evidence::of_holder(profile) != Evidence::Registrant {
        return None;
    }
    let in_one_zone = clusters.all.iter().filter(|cluster| cluster.verdict != Verdict::Conflict);
    let across_zones = clusters.zone_groups.iter().filter(|group| group.reference.is_none());
    let lacks_id = |&row: &Row| {
        let name = names.get(row);
        name.registrant.is_empty() || !name.flags.contains(Flags::REGISTRANT_IS_ID)
    };
    let groups = in_one_zone
        .map(|cluster| cluster.rows().collect())
        .chain(across_zones.map(|group| group.rows.clone()));
    let groups: Vec<Vec<Row>> = groups.filter(|rows: &Vec<Row>| rows.iter().any(lacks_id)).collect();
    let members = groups
        .iter()
        .enumerate()
        .flat_map(|(number, rows)| rows.iter().map(move |&row| (names.domain(row), number)));
    let differing = input.other_holders.differing(members);
    let (header, first_groups) = differing.first()?;
    let example = &groups[first_groups[0]];
    let text = format!(
        "the column {} differs within {} with no conflict, such as {} and {}; say with --column which column names the holder",
        quoted(header),
        count(first_groups.len() as u64, "cluster"),
        both_forms(names.domain(example[0])),
        both_forms(names.domain(example[1]))
    );
    let as_holder = differing.iter().map(|(header, _)| column_hint(Role::Registrant, header));
    let ignore_all = differing.iter().map(|(header, _)| Hint::naming("--ignore", header)).collect();
    Some(at(example[0], names, Cause::new(text, as_holder.chain([ignore_all]))))
}

/// Reports each variant zone that the input lacks, because a name in it may collide with one that was given.
fn of_variant_zones(input: &Input, profile: &Profile) -> Vec<Unreadable> {
    let Some(policy) = profile.policy.as_ref().filter(|policy| !policy.variant_zones.is_empty()) else {
        return Vec::new();
    };
    let zones = input.audited_zones(&input.registrations);
    let mut gaps = Vec::new();
    for set in &policy.variant_zones {
        let (present, absent): (Vec<&String>, Vec<&String>) =
            set.iter().partition(|zone| zones.contains(zone.as_str()));
        let Some(present) = present.first() else { continue };
        gaps.extend(absent.into_iter().map(|absent| {
            let cause = format!(
                "the input has the zone {}, and no record at all of its variant zone {}; add that zone's names. A zone file with just its SOA record shows a zone to be empty",
                both_forms(present),
                both_forms(absent)
            );
            Unreadable::new(0, None, cause)
        }));
    }
    gaps
}

/// Reports a registrant or registrar column that the baseline had and this input lacks. If its header was
/// only renamed, the conflicts would seem to be gone.
pub fn of_lost_holders(baseline: &Baseline, sources: &[Source], options: &InputOptions) -> Vec<Unreadable> {
    let is_dump = |source: &Source| {
        source.plan.contains_key(Role::Domain.as_str()) && source.format != Some(Format::Zone)
    };
    let Some(dump) = sources.iter().position(is_dump) else { return Vec::new() };
    let is_lost = |role: &Role| {
        let has_role = |source: &Source| source.roles().contains(role);
        baseline.roles.contains(role) && !sources.iter().any(has_role) && !options.turns_off(*role)
    };
    let lost: Vec<Role> = [Role::Registrant, Role::Registrar].into_iter().filter(is_lost).collect();
    let gap = |(number, &role): (usize, &Role)| {
        let text = format!(
            "the baseline's input had a {role}, and no column has that role now, so a conflict may not show; name the column with --column, or say that there is none"
        );
        // Each lost role skips one more column, so that the first hint does not give two roles one column.
        let unused = sources[dump].unused_columns.iter().skip(number).take(MOST_OFFERED);
        let hints = unused.map(String::as_str).chain(["none"]).map(|header| column_hint(role, header));
        Unreadable::new(dump as u32, None, Cause::new(text, hints))
    };
    lost.iter().enumerate().map(gap).collect()
}
