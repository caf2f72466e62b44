//! `idn-audit profile`.

use std::collections::BTreeMap;

use icu_properties::PropertyNamesLong;
use icu_properties::props::Script;

use super::terminal::{self, BOLD, DIM, PLAIN, Terminal, YELLOW};
use super::{Exit, PROFILE, load_profile};
use crate::DEFAULT_PROFILE;
use crate::name::domain::both_forms;
use crate::profile::builtin::BUILTINS;
use crate::profile::model::{Class, Element, Ruleset};
use crate::profile::policy::Policy;
use crate::profile::tools::compare::{self, ChangedPair};
use crate::profile::tools::dispositions::ChangedDisposition;
use crate::profile::tools::{export, lint};
use crate::text::{code_points, count, spell, thousands};
use crate::{Profile, Result};

/// How many faults of each kind `lint` prints without `--all`.
const EXAMPLES: usize = 3;

/// List, show, export, lint or compare profiles: IDN tables and policies
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit profile show saudinic-2010
  idn-audit profile export old-table.txt > table.xml
  idn-audit profile compare bazaar-2012 icann-ar-2021")]
pub struct Args {
    #[command(subcommand)]
    command: ProfileCommand,
}

#[derive(clap::Subcommand)]
enum ProfileCommand {
    /// List the built-in profiles and their options
    List,
    /// Show a table's source, repertoire, variant sets, rules, actions and options, or a policy's settings
    Show {
        #[arg(help = PROFILE)]
        profile: String,
    },
    /// Print any table, or a policy's merged table, as RFC 7940 XML
    Export {
        #[arg(help = PROFILE)]
        profile: String,
    },
    /// Look for faults in a table, and for disagreements between a policy's tables. The exit code is 1 if there are any
    Lint {
        #[arg(help = PROFILE)]
        profile: String,
        /// Print every fault, and not only a few of each kind
        #[arg(long)]
        all: bool,
    },
    /// Show the settings, characters, collisions and dispositions that change from one profile to another
    Compare {
        /// The profile to compare from
        from: String,
        /// The profile to compare to
        to: String,
    },
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    match &args.command {
        ProfileCommand::List => list(out),
        ProfileCommand::Show { profile } => {
            let profile = load_profile(profile)?;
            match &profile.policy {
                Some(policy) => show_policy(&profile, policy, out),
                None => show(&profile, out),
            }
        }
        ProfileCommand::Export { profile } => {
            let export = export::export(&load_profile(profile)?.engine.ruleset);
            export.losses.iter().for_each(|loss| {
                terminal::warn(&format!("RFC 7940 cannot express all of the table: {loss}"))
            });
            out.data(&export.xml);
        }
        ProfileCommand::Lint { profile, all } => return Ok(show_flaws(&load_profile(profile)?, *all, out)),
        ProfileCommand::Compare { from, to } => show_changes(&load_profile(from)?, &load_profile(to)?, out),
    }
    Ok(Exit::Clean)
}

/// Prints the faults by kind, and returns the exit code.
fn show_flaws(profile: &Profile, all: bool, out: &mut Terminal) -> Exit {
    let mut flaws = lint::lint(profile);
    if flaws.is_empty() {
        out.line(&format!("No faults in {}.", profile.name()));
        return Exit::Clean;
    }
    flaws.sort_by_key(|flaw| flaw.kind);
    let most = if all { usize::MAX } else { EXAMPLES };
    for same in flaws.chunk_by(|one, other| one.kind == other.kind) {
        for flaw in same.iter().take(most) {
            out.styled(&[(YELLOW, flaw.kind.as_str()), (PLAIN, &format!(": {}", flaw.message))]);
        }
        if same.len() > most {
            let [more, all] = [same.len() - most, same.len()].map(|number| thousands(number as u64));
            out.styled(&[(DIM, &format!("  and {more} more of this kind, {all} in all; --all prints them"))]);
        }
    }
    out.line(&format!("{} in {}.", count(flaws.len() as u64, "fault"), profile.name()));
    Exit::Findings
}

fn list(out: &mut Terminal) {
    for builtin in BUILTINS {
        let default = if builtin.name == DEFAULT_PROFILE { " (the default)" } else { "" };
        out.styled(&[(BOLD, &format!("{:<17}", builtin.name)), (PLAIN, builtin.title), (PLAIN, default)]);
        builtin.options.iter().for_each(|option| out.line(&format!("  +{}: {}", option.name, option.effect)));
    }
}

/// Prints a heading with the number of its lines, and then the lines.
fn section(title: &str, lines: impl IntoIterator<Item = String>, out: &mut Terminal) {
    let lines: Vec<String> = lines.into_iter().collect();
    out.heading(&format!("{title} ({})", lines.len()));
    lines.iter().for_each(|line| out.line(&format!("  {line}")));
}

fn show(profile: &Profile, out: &mut Terminal) {
    let (engine, ruleset) = (&profile.engine, &profile.engine.ruleset);
    let meta = &ruleset.meta;
    let scripts =
        engine.scripts().iter().filter_map(|&script| PropertyNamesLong::<Script>::new().get(script));
    let facts = [
        ("Source", profile.choice.as_ref().map(|choice| choice.builtin.title.to_owned())),
        ("Format", Some(meta.format.to_owned())),
        ("Version", meta.version.clone()),
        ("Date", meta.date.clone()),
        ("Language", Some(meta.languages.join(", ")).filter(|languages| !languages.is_empty())),
        ("Unicode", meta.unicode_version.clone()),
        ("Scripts", Some(scripts.collect::<Vec<_>>().join(", "))),
        ("SHA-256", Some(profile.sha256.clone())),
    ];
    out.styled(&[(BOLD, profile.name())]);
    out.table(
        &[],
        &facts
            .into_iter()
            .filter_map(|(name, value)| Some(vec![name.to_owned(), value?]))
            .collect::<Vec<_>>(),
    );

    let listed = ruleset.elements.iter().enumerate().filter(|(_, element)| !element.unlisted);
    let (proper, variant_only): (Vec<_>, Vec<_>) = listed.partition(|&(number, _)| engine.is_proper(number));
    for (title, elements) in [("Repertoire", proper), ("Only in variants", variant_only)] {
        show_repertoire(
            title,
            &elements.into_iter().map(|(_, element)| element).collect::<Vec<_>>(),
            ruleset,
            out,
        );
    }
    section("Variant sets", variant_sets(ruleset), out);
    if !ruleset.empty.variants.is_empty() {
        let insertions = ruleset.empty.variants.iter().map(|variant| spell(&variant.code_points));
        section("Variants of the empty string", insertions, out);
    }
    let rules = ruleset.rules.iter().map(|rule| {
        rule.comment.iter().fold(rule.name.clone(), |name, comment| format!("{name}: {comment}"))
    });
    section("Rules", rules, out);
    section(
        "Actions",
        (1..)
            .zip(&ruleset.actions)
            .map(|(number, action)| format!("{number}. {}", ruleset.describe_action(action))),
        out,
    );
    let options = profile.choice.iter().flat_map(|choice| {
        choice.builtin.options.iter().map(|option| {
            format!("+{} ({}): {}", option.name, if choice.has(option) { "on" } else { "off" }, option.effect)
        })
    });
    section("Options", options, out);
    section("Readings", meta.readings.iter().map(|reading| format!("- {reading}")), out);
}

fn show_policy(profile: &Profile, policy: &Policy, out: &mut Terminal) {
    out.styled(&[(BOLD, profile.name())]);
    let facts = [
        ("Format", "policy".to_owned()),
        ("SHA-256", profile.sha256.clone()),
        ("same_holder", policy.same_holder.to_string()),
        ("same_name_servers", policy.same_name_servers.to_string()),
    ];
    out.table(&[], &facts.map(|(name, value)| vec![name.to_owned(), value]));
    let zones = |zones: &[String]| Vec::from_iter(zones.iter().map(|zone| both_forms(zone))).join(", ");
    let tables = policy.tables.iter().map(|table| {
        let offered = table.zones.as_deref().map_or("every zone".to_owned(), zones);
        format!("{}: {}, in {offered}; variants {}", table.id, table.profile.name(), table.variants)
    });
    section("Tables", tables, out);
    section(
        "Tables that only add collisions",
        policy.collisions.iter().map(|table| table.name().to_owned()),
        out,
    );
    section("Sets of variant zones", policy.variant_zones.iter().map(|set| zones(set)), out);
    let lists = policy.reserved.chunk_by(|a, b| a.file == b.file);
    section(
        "Lists of reserved labels",
        lists.map(|list| format!("{}: {}", list[0].file, count(list.len() as u64, "label"))),
        out,
    );
}

fn show_repertoire(title: &str, elements: &[&Element], ruleset: &Ruleset, out: &mut Terminal) {
    if elements.is_empty() {
        return;
    }
    out.heading(&format!("{title} ({})", elements.len()));
    let mut by_context = BTreeMap::<String, Vec<&[char]>>::new();
    for element in elements {
        let condition =
            element.context.map(|context| format!("  ({})", ruleset.condition(context))).unwrap_or_default();
        by_context.entry(condition).or_default().push(&element.code_points);
    }
    for (condition, members) in by_context {
        let ranges =
            Class::listed(members.iter().filter(|points| points.len() == 1).map(|points| points[0])).ranges();
        let ranges: Vec<String> = ranges.split_whitespace().map(|range| format!("U+{range}")).collect();
        let sequences = members
            .iter()
            .filter(|points| points.len() > 1)
            .map(|points| format!("sequence {}", code_points(points)));
        ranges
            .chunks(7)
            .map(|line| line.join(" "))
            .chain(sequences)
            .for_each(|line| out.line(&format!("  {line}{condition}")));
    }
}

/// Lists each variant set with the contexts in which it holds.
fn variant_sets(ruleset: &Ruleset) -> Vec<String> {
    let contexts: hashbrown::HashSet<_> = ruleset
        .elements
        .iter()
        .flat_map(|element| &element.variants)
        .map(|variant| variant.context)
        .collect();
    let mut sets = BTreeMap::<_, std::collections::BTreeSet<String>>::new();
    for context in contexts {
        for set in ruleset.variant_sets(|variant| variant.context == context) {
            sets.entry(set).or_default().extend(context.map(|context| ruleset.condition(context)));
        }
    }
    let lines = sets.into_iter().map(|(set, conditions)| {
        let members = set.iter().map(|points| code_points(points)).collect::<Vec<_>>().join(", ");
        if conditions.is_empty() {
            members
        } else {
            format!("{members}  ({})", Vec::from_iter(conditions).join(", "))
        }
    });
    lines.collect()
}

fn show_changes(from: &Profile, to: &Profile, out: &mut Terminal) {
    let changes = compare::compare(from, to);
    out.styled(&[(BOLD, &format!("From {} to {}", from.name(), to.name()))]);
    if from.policy.is_some() || to.policy.is_some() {
        let [before, after] = [from, to].map(compare::settings);
        section("Settings that end", before.difference(&after).cloned(), out);
        section("Settings that begin", after.difference(&before).cloned(), out);
    }
    section("Characters gained", changes.gained.iter().map(|points| spell(points)), out);
    let lost = changes
        .lost
        .iter()
        .map(|(points, stays)| spell(points) + if *stays { " (stays as a variant only)" } else { "" });
    section("Characters lost", lost, out);
    let pair = |ChangedPair { pair: [a, b], example: [first, second] }: &ChangedPair| {
        format!("{} and {}, as in {first} and {second}", spell(a), spell(b))
    };
    section("Pairs that begin to collide", changes.begin_to_collide.iter().map(pair), out);
    section("Pairs that cease to collide", changes.cease_to_collide.iter().map(pair), out);
    section("Dispositions that change", changes.dispositions.iter().map(changed_disposition), out);
}

fn changed_disposition(change: &ChangedDisposition) -> String {
    let ChangedDisposition { mappings, dispositions: [before, after], example: [label, variant] } = change;
    let each: Vec<String> =
        mappings.iter().map(|[source, target]| format!("{} to {}", spell(source), spell(target))).collect();
    let mixes = if each.len() > 1 { "mixes such as " } else { "" };
    format!("{before} becomes {after}: {mixes}{}, as in {label} to {variant}", each.join(" with "))
}
