//! `idn-audit check`.

use std::path::Path;

use super::terminal::{DIM, PLAIN, RED, Terminal, YELLOW, listing};
use super::{Exit, audit};
use crate::DEFAULT_PROFILE;
use crate::text::count;
use crate::{Audit, Finding, Profile, ProfileSummary, Result, Severity, State, Summary};

/// Audit zones or registration dumps, and write a report
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "\
Examples:
  idn-audit check example.zone.gz
  idn-audit check dump.csv -p bazaar-2012 -p our-table.xml --csv
  idn-audit check deposit.xml.gz domains.xlsx -p policy.toml
  dig axfr example. | idn-audit check -
  idn-audit check dump.parquet -o reports --baseline reports --waivers waivers.csv")]
pub struct Args {
    /// A built-in profile (see `profile list`), or the path of an IDN table or a policy file. Repeat it to compare several profiles
    #[arg(short, long, default_value = DEFAULT_PROFILE)]
    profile: Vec<String>,
    #[command(flatten)]
    audit: audit::Args,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    let mut profiles: Vec<Profile> = Vec::new();
    for name in &args.profile {
        if profiles.iter().all(|profile| profile.name() != name) {
            profiles.push(Profile::load(name)?);
        }
    }
    let check = |inputs: &_, options: &_, folder: &Path| crate::check(inputs, &profiles, options, folder);
    args.audit.run(check, out, |audit, summary, out| {
        summary.profiles.iter().for_each(|profile| show_profile(profile, out));
        show_worst(audit, summary, out);
    })
}

fn show_profile(profile: &ProfileSummary, out: &mut Terminal) {
    out.heading(&profile.name);
    out.line(&format!("  {}{}", count(profile.labels, "label"), listing(&profile.status)));
    if profile.table.values().any(|&names| names > 0) {
        out.line(&format!("  By table{}", listing(&profile.table)));
    }
    out.line(&format!("  {}{}", count(profile.clusters, "cluster"), listing(&profile.verdict)));
    if profile.conflicts_by_name_servers > 0 {
        let conflicts = count(profile.conflicts_by_name_servers, "conflict");
        out.styled(&[(
            DIM,
            &format!("  {conflicts} by name servers alone, which are only an indication of the holder"),
        )]);
    }
    if profile.clusters_with_unknown_holder > 0 {
        let clusters = count(profile.clusters_with_unknown_holder, "cluster");
        out.styled(&[(DIM, &format!("  {clusters} with an unknown holder, where a conflict may not show"))]);
    }
    if profile.zone_groups_with_unknown_holder > 0 {
        let labels = count(profile.zone_groups_with_unknown_holder, "label");
        let text =
            format!("  {labels} across variant zones with an unknown holder, where a conflict may not show");
        out.styled(&[(DIM, &text)]);
    }
    out.counts(profile.code.iter().map(|(code, &count)| (code, count)));
    if !profile.rule.is_empty() {
        out.line(&format!("  By rule{}", listing(&profile.rule)));
    }
}

fn show_worst(audit: &Audit, summary: &Summary, out: &mut Terminal) {
    let mut worst = audit.worst_findings(6, 2);
    worst.retain(|finding| finding.state == State::New);
    let has_others = summary.findings.known + summary.findings.exempt > 0;
    show_findings(if has_others { "Worst new findings" } else { "Worst findings" }, worst, summary, out);
    let overdue = audit.overdue_findings().filter(|finding| finding.state == State::Known);
    show_findings("First overdue errors", overdue.take(6).collect(), summary, out);
}

fn show_findings(heading: &str, findings: Vec<Finding>, summary: &Summary, out: &mut Terminal) {
    if !findings.is_empty() {
        out.heading(heading);
    }
    for finding in findings {
        let style = if finding.code.severity() == Severity::Error { RED } else { YELLOW };
        let names = finding.u_label.into_iter().chain(finding.domain).collect::<Vec<_>>().join("  ");
        let profile = finding
            .profile
            .filter(|_| summary.profiles.len() > 1)
            .map(|name| format!(", {name}"))
            .unwrap_or_default();
        let place = format!("  {}:{}{profile}", finding.source, finding.line.unwrap_or_default());
        out.styled(&[
            (PLAIN, "  "),
            (style, finding.code.as_str()),
            (PLAIN, &format!("  {names}")),
            (DIM, &place),
        ]);
        out.line(&format!("    {}", finding.message));
    }
}
