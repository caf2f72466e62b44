//! The corpus's table of inputs and their right results.

use std::collections::BTreeSet;

use crate::corpus::path;
use crate::support::{Desk, Run};

/// What a message has to hold, by what the table says that it names.
const TOPICS: [(&str, &[&str]); 9] = [
    ("final dot", &["final dot"]),
    ("reversed", &["reversed"]),
    ("Delta", &["Delta Lake"]),
    ("--column", &["--column"]),
    ("encoding", &["encoding"]),
    ("backslash", &["backslash"]),
    ("BIND", &["raw format", "named-compilezone"]),
    ("HTML", &["HTML"]),
    ("ASCII", &["ASCII"]),
];

/// Whether one of a row's alternatives holds.
fn holds(expected: &str, desk: &Desk, run: &Run) -> bool {
    let (outcome, topic) = expected.split_once(", and a message names ").unwrap_or((expected, ""));
    let is_named = topic.is_empty() || {
        let (_, words) = TOPICS.iter().find(|(key, _)| topic.contains(key)).expect(topic);
        words.iter().all(|word| run.err.contains(word) || run.out.contains(word))
    };
    let is_met = if let Some((column, values)) =
        outcome.strip_prefix('`').and_then(|rest| rest.split_once("` is "))
    {
        let values: BTreeSet<String> = values.split(", ").map(|value| value.replace("null", "")).collect();
        run.code < 2 && BTreeSet::from_iter(desk.columns("labels", &[column])) == values
    } else if outcome == "a `variant-conflict`, exit 1" {
        run.code == 1 && desk.columns("findings", &["code"]).contains(&"variant-conflict".to_owned())
    } else {
        outcome == "any exit code"
            || outcome.strip_prefix("exit ").expect(outcome).contains(&run.code.to_string())
    };
    is_named && is_met
}

#[test]
#[cfg_attr(not(corpus), ignore = "IDN_AUDIT_CORPUS is not set")]
fn every_input_case_gives_its_right_result() {
    let table = std::fs::read_to_string(path("cases/input.md")).unwrap();
    let rows: Vec<_> = table
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.strip_suffix(" |")?.split_once("` | "))
        .collect();
    assert!(rows.len() >= 44);
    let mut wrong = Vec::new();
    for (arguments, expected) in rows {
        let mut arguments = arguments.split(' ');
        let (desk, file) = (Desk::new(), path(&format!("cases/input/{}", arguments.next().unwrap())));
        let run = desk.run(&["check", &file].into_iter().chain(arguments).collect::<Vec<_>>());
        if !expected.split("; or ").any(|expected| holds(expected, &desk, &run)) {
            wrong.push(format!("{file}: not {expected}, but exit {}\n{}", run.code, run.err));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
