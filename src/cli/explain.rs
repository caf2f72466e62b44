//! `idn-audit explain`.

use super::terminal::{BOLD, GREEN, PLAIN, RED, Terminal, YELLOW};
use super::{Exit, load_profile};
use crate::profile::builtin::SIDE_BY_SIDE;
use crate::text::thousands;
use crate::{Comparison, Direction, Error, Explanation, FiredAction, Profile, Result, Status};

/// Say why a label is valid or not, or why two labels collide
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  idn-audit explain xn--mgbce12c
  idn-audit explain 'U+0643 U+062A U+0627 U+0628' -p icann-ar-2021
  idn-audit explain xn--mgbce3h.example xn--mgbce12c.example --json")]
pub struct Args {
    /// An A-label, a U-label, a whole name, or code points such as 'U+0643 U+062A'
    #[arg(required = true, num_args = 1.., value_name = "LABEL")]
    labels: Vec<String>,
    /// A built-in profile (see `profile list`), or the path of an IDN table or a policy file [default: four built-in profiles]
    #[arg(short, long)]
    profile: Vec<String>,
    /// Print JSON: a list with one object for each profile
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, out: &mut Terminal) -> Result<Exit> {
    // Code points need no quotes around them: `U+0643 U+062A` is one label.
    let are_points = args
        .labels
        .iter()
        .all(|word| word.to_uppercase().starts_with("U+") && word.matches('+').count() == 1);
    let labels = if are_points { vec![args.labels.join(" ")] } else { args.labels.clone() };
    let names: Vec<&str> = if args.profile.is_empty() {
        SIDE_BY_SIDE.to_vec()
    } else {
        args.profile.iter().map(String::as_str).collect()
    };
    let profiles: Vec<Profile> = names.into_iter().map(load_profile).collect::<Result<_>>()?;
    match &labels[..] {
        [label] => {
            let explanations =
                profiles.iter().map(|profile| profile.explain(label)).collect::<Result<Vec<_>>>()?;
            if args.json { show_json(&explanations, out)? } else { show_one(&explanations, out) }
        }
        [first, second] => {
            let comparisons =
                profiles.iter().map(|profile| profile.compare(first, second)).collect::<Result<Vec<_>>>()?;
            if profiles.iter().any(|profile| !profile.share_a_zone(first, second)) {
                super::terminal::warn("only the labels are compared; names in different zones never collide");
            }
            if args.json { show_json(&comparisons, out)? } else { show_pair(&comparisons, out) }
        }
        _ => return Err(Error::new("explain takes one label, or two to compare")),
    }
    Ok(Exit::Clean)
}

fn show_json(value: &impl serde::Serialize, out: &mut Terminal) -> Result<()> {
    out.json(&(serde_json::to_string_pretty(value).map_err(Error::new)? + "\n"));
    Ok(())
}

fn both_forms(label: &Explanation) -> String {
    label.u_label.iter().chain([&label.a_label]).map(String::as_str).collect::<Vec<_>>().join("  ")
}

fn action(action: &FiredAction) -> String {
    format!("action {}, {}", action.number, action.description)
}

fn show_one(explanations: &[Explanation], out: &mut Terminal) {
    let first = &explanations[0];
    out.styled(&[(BOLD, &both_forms(first))]);
    if !first.characters.is_empty() {
        let profiles = explanations.iter().map(|explanation| explanation.profile.as_str());
        let header: Vec<&str> = ["", "character", "form"].into_iter().chain(profiles).collect();
        let rows = first.characters.iter().enumerate().map(|(at, character)| {
            let own = [
                character.position.to_string(),
                format!("{} {}", character.code_point, character.name),
                character.joining_form.to_owned(),
            ];
            let indexes =
                explanations.iter().map(|explanation| explanation.characters[at].index_code_point.clone());
            own.into_iter().chain(indexes).collect()
        });
        out.heading("Characters, and their index under each profile");
        out.table(&header, &rows.collect::<Vec<_>>());
    }
    for explanation in explanations {
        let style = match explanation.status {
            Status::Valid => GREEN,
            Status::Invalid => RED,
            _ => YELLOW,
        };
        out.line("");
        out.styled(&[(BOLD, &explanation.profile), (PLAIN, ": "), (style, explanation.status.as_str())]);
        show_tables(explanation, out);
        explanation.problems.iter().for_each(|problem| out.line(&format!("  {}", problem.message)));
        explanation.action.iter().for_each(|fired| out.line(&format!("  Decided by {}.", action(fired))));
        explanation.index_label.iter().for_each(|index| out.line(&format!("  Index label: {index}")));
        for character in
            explanation.characters.iter().filter(|character| !character.index_code_point.is_empty())
        {
            if let Some(rule) = &character.index_rule {
                out.line(&format!(
                    "    position {}: {} becomes {} ({rule})",
                    character.position, character.code_point, character.index_code_point
                ));
            }
        }
        if explanation.status != Status::Invalid {
            let number = u64::try_from(explanation.variant_count)
                .map_or_else(|_| explanation.variant_count.to_string(), thousands);
            out.line(&format!(
                "  Variants: {number}{}",
                if explanation.variant_count > 0 { ", counting any that are invalid" } else { "" }
            ));
        }
    }
}

fn show_tables(explanation: &Explanation, out: &mut Terminal) {
    for table in &explanation.tables {
        let role = match table.problems.first() {
            _ if explanation.table.as_ref() == Some(&table.id) => ", and this table judges it.".to_owned(),
            Some(problem) => format!(". {}", problem.message),
            None => ".".to_owned(),
        };
        out.line(&format!("  Under the table {}: {}{role}", table.id, table.status));
    }
}

fn show_pair(comparisons: &[Comparison], out: &mut Terminal) {
    for (letter, label) in ["A  ", "B  "].into_iter().zip(&comparisons[0].labels) {
        out.styled(&[(PLAIN, letter), (BOLD, &both_forms(label))]);
    }
    for comparison in comparisons {
        out.line("");
        out.styled(&[
            (BOLD, &comparison.profile),
            (PLAIN, ": "),
            if comparison.collide { (RED, "they collide") } else { (GREEN, "they do not collide") },
        ]);
        out.line(&format!("  {}", comparison.reason));
        for (letter, label) in ["A", "B"].into_iter().zip(&comparison.labels) {
            let index = label
                .index_label
                .as_ref()
                .map(|index| format!(", with index label {index}"))
                .unwrap_or_default();
            let table = label.table.as_ref().map(|id| format!(" under the table {id}")).unwrap_or_default();
            out.line(&format!("  {letter} is {}{table}{index}", label.status));
        }
        let rows = comparison.differences.iter().map(|difference| {
            let [forward, backward] = [&difference.forward_type, &difference.backward_type]
                .map(|kind| kind.as_deref().unwrap_or("no mapping").to_owned());
            vec![
                difference.position.to_string(),
                difference.from.clone(),
                difference.to.clone(),
                forward,
                backward,
            ]
        });
        if !comparison.differences.is_empty() {
            out.table(&["at", "in A", "in B", "A to B", "B to A"], &rows.collect::<Vec<_>>());
        }
        for difference in comparison.differences.iter().filter(|difference| !difference.tables.is_empty()) {
            out.line(&format!(
                "  At {}, the mappings of {} connect them.",
                difference.position,
                difference.tables.join(" and ")
            ));
        }
        show_direction("B as a variant of A", &comparison.forward, out);
        show_direction("A as a variant of B", &comparison.backward, out);
    }
}

fn show_direction(title: &str, direction: &Direction, out: &mut Terminal) {
    let Some(disposition) = &direction.disposition else { return };
    let why = match (&direction.blocked_because, &direction.action) {
        (Some(cause), _) => format!(" ({cause})"),
        (None, Some(fired)) => format!(" ({})", action(fired)),
        (None, None) if direction.mapped => String::new(),
        (None, None) => " (no mapping leads to it)".to_owned(),
    };
    let fault = if direction.ambiguous {
        "; the table also makes it another way (RFC 7940 §8.4), and this is the stricter"
    } else {
        ""
    };
    out.line(&format!("  {title}: {disposition}{why}{fault}"));
}
