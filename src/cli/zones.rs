//! The table of zones that `check` and `migrate` print.

use super::terminal::{DIM, Terminal};
use crate::name::domain::both_forms;
use crate::text::{count, thousands};
use crate::{Summary, Verdict, ZoneSummary};

/// How many zones the terminal shows.
const WORST: usize = 20;

/// Prints a table for each profile, if there are several zones. In a migration, only the target profile gets a table.
pub fn show(summary: &Summary, out: &mut Terminal) {
    if summary.zones.len() < 2 {
        return;
    }
    let first = if summary.migration.is_some() { summary.profiles.len() - 1 } else { 0 };
    for (place, profile) in summary.profiles.iter().enumerate().skip(first) {
        let mut zones = Vec::from_iter(&summary.zones);
        zones.sort_by_key(|zone| zone.profiles[place].worst_first());
        let row = |zone: &&ZoneSummary| {
            let (own, findings) = (&zone.profiles[place], zone.profiles[place].findings);
            let conflicts = own.verdict.get(&Verdict::Conflict).copied().unwrap_or_default();
            let new = findings.new_errors + findings.new_warnings;
            let counts = [zone.idns, own.judged, conflicts, findings.errors, findings.warnings, new];
            counts.into_iter().map(thousands).chain([both_forms(&zone.zone)]).collect()
        };
        let has_several = summary.profiles.len() > 1;
        out.heading(&if has_several { format!("Zones, under {}", profile.name) } else { "Zones".to_owned() });
        out.table(
            &["IDNs", "judged", "conflicts", "errors", "warnings", "new", "zone"],
            &Vec::from_iter(zones.iter().take(WORST).map(row)),
        );
        let more = zones.len().saturating_sub(WORST) as u64 + summary.more_zones;
        if more > 0 {
            out.styled(&[(DIM, &format!("  and {}; see the report", count(more, "more zone")))]);
        }
    }
}
