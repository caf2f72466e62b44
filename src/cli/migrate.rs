//! `idn-audit migrate`.

use std::path::Path;

use super::terminal::{Terminal, listing};
use super::{Exit, audit};
use crate::DEFAULT_PROFILE;
use crate::text::{count, thousands};
use crate::{NamedCount, Plan, Profile, ProfileSummary, Result, Status};

/// Show what happens to each name when the registry changes its IDN table
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "\
Examples:
  idn-audit migrate dump.csv --from bazaar-2012
  idn-audit migrate dump.csv --from old-table.txt --to icann-ar-2021+allocate-optional")]
pub struct Args {
    /// The profile in force today: a built-in profile (see `profile list`), or the path of an IDN table or a policy file
    #[arg(long, value_name = "PROFILE")]
    from: String,
    /// The profile to move to
    #[arg(long, value_name = "PROFILE", default_value = DEFAULT_PROFILE)]
    to: String,
    #[command(flatten)]
    audit: audit::Args,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let from = Profile::load(&args.from)?;
    let to = Profile::load(&args.to)?;
    let migrate =
        |inputs: &_, options: &_, folder: &Path| crate::migrate(inputs, &from, &to, options, folder);
    args.audit.run(migrate, out, |_, summary, out| {
        let (Some(plan), Some(target)) = (&summary.migration, summary.profiles.last()) else { return };
        show(plan, target, out);
        if target.conflicts_by_name_servers > 0 {
            out.line(
                "  Some conflicts rest on name servers alone, which are only an indication of the holder.",
            );
        }
        if target.clusters_with_unknown_holder > 0 {
            let clusters = count(target.clusters_with_unknown_holder, "cluster");
            out.line(&format!("  In {clusters} a holder is unknown, so a conflict may not show."));
        }
        if target.zone_groups_with_unknown_holder > 0 {
            let labels = count(target.zone_groups_with_unknown_holder, "label");
            out.line(&format!(
                "  Of {labels} across variant zones a holder is unknown, so a conflict may not show."
            ));
        }
        if target.table.values().any(|&names| names > 0) {
            out.line(&format!("  Names by table{}.", listing(&target.table)));
        }
        if !target.rule.is_empty() {
            out.line(&format!("  Findings by rule{}.", listing(&target.rule)));
        }
    })
}

fn show(plan: &Plan, target: &ProfileSummary, out: &mut Terminal) {
    out.heading("Names");
    out.counts(plan.changes.iter().map(|(change, &count)| (change, count)));
    let word = |status: Option<Status>| status.map_or("no row", Status::as_str);
    let changed: Vec<_> = plan.statuses.iter().filter(|pair| pair.from != pair.to).collect();
    if !changed.is_empty() {
        out.heading("Statuses that change");
        out.counts(
            changed.iter().map(|pair| (format!("{} to {}", word(pair.from), word(pair.to)), pair.names)),
        );
    }
    show_shares("Why names break", &plan.breaks_by_cause, 8, out);
    show_shares("Registrars hit most", &plan.breaks_by_registrar, 5, out);
    out.heading("To plan for");
    out.line(&format!("  Names that fail afterwards: {}.", thousands(plan.failing_afterwards)));
    let [new, merged, split] = [plan.new_clusters, plan.merged_clusters, plan.split_clusters].map(thousands);
    out.line(&format!("  Clusters: {new} new, {merged} merged, {split} split."));
    let conflicts = if plan.conflicts == 0 && target.clusters_with_unknown_holder > 0 {
        "unknown".to_owned()
    } else {
        format!("{}, of which {} new", thousands(plan.conflicts), thousands(plan.new_conflicts))
    };
    out.line(&format!("  Clusters that set two holders against each other: {conflicts}."));
    if plan.new_zone_conflicts > 0 {
        out.line(&format!("  New conflicts across variant zones: {}.", thousands(plan.new_zone_conflicts)));
    }
    out.line(&format!(
        "  Variants to activate: {}{}, for {}.",
        if plan.variants_to_activate_capped { "at least " } else { "" },
        thousands(plan.variants_to_activate),
        count(plan.names_needing_activation, "name")
    ));
    out.line(&format!("  Stored index labels that change: {}.", thousands(plan.index_labels_changed)));
    if plan.table_ids_changed > 0 {
        out.line(&format!(
            "  Records that declare an old table's id: {}.",
            thousands(plan.table_ids_changed)
        ));
    }
    for option in &plan.saving_options {
        out.line(&format!("  --to {} would save {}.", option.name, count(option.count, "name")));
    }
    if let Some(NamedCount { name, count: names, .. }) = &plan.wider_table {
        out.line(&format!(
            "  {name} has the characters of {} that break for theirs; try --to {name}.",
            count(*names, "name")
        ));
    }
}

fn show_shares(title: &str, shares: &[NamedCount], limit: usize, out: &mut Terminal) {
    if !shares.is_empty() {
        out.heading(&if shares.len() > limit {
            format!("{title} (the top {limit})")
        } else {
            title.to_owned()
        });
        out.counts(shares.iter().take(limit).map(|share| (&share.name, share.count)));
    }
}
