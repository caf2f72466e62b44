//! Snapshots of what the command prints: its help, and its output on the sample data.
//!
//! A *snapshot* is a file in `snapshots/` with the expected output. After an intended change of wording, run
//! `INSTA_UPDATE=always cargo test --test suite snapshots`, and review the files with `git diff`.

use crate::support::{Desk, each_case, project};

/// A folder with copies of the sample files, so that the output has only relative paths.
fn desk() -> Desk {
    let desk = Desk::new();
    for name in ["registry.csv", "unreadable.zone"] {
        desk.write(name, std::fs::read(project(&format!("sample-data/{name}"))).unwrap());
    }
    desk
}

/// Runs a command line, and compares its exit code and both streams with the snapshot of this name.
fn assert_prints(desk: &Desk, snapshot: &str, line: &str) {
    let run = desk.run(&Vec::from_iter(line.split(' ')));
    let printed = format!(
        "$ idn-audit {line}\nexit code: {}\n----- stdout -----\n{}----- stderr -----\n{}",
        run.code, run.out, run.err
    );
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(snapshot, printed);
    });
}

#[test]
fn the_terminal_shows_results_as_before() {
    let cases = [
        ("check", "check registry.csv"),
        ("check-incomplete", "check unreadable.zone"),
        ("migrate", "migrate registry.csv --from bazaar-2012"),
        ("available", "available registry.csv --registrant C126 --name زرافة راديو٧ ڪتاب كتاب"),
        ("explain-label", "explain xn--mgbce12c -p icann-ar-2021"),
        ("explain-pair", "explain xn--mgbce3h xn--mgbce12c"),
    ];
    each_case(cases.map(|case| (case.0, case)), |(snapshot, line)| assert_prints(&desk(), snapshot, line));
}

#[test]
fn the_terminal_shows_notices_as_before() {
    let desk = desk();
    desk.run(&["check", "registry.csv"]).exits(1);
    assert_prints(&desk, "notices", "notices audit-report -o notices");
}

#[test]
fn the_terminal_shows_a_refusal_and_its_hints_as_before() {
    let desk = Desk::new();
    desk.write("dump.csv", "old,new\nكتاب.example,بيت.example\nقلم.example,باب.example\n");
    assert_prints(&desk, "refusal", "check dump.csv");
}

#[test]
fn the_help_reads_as_before() {
    let desk = Desk::new();
    assert_prints(&desk, "help", "--help");
    let commands =
        "check migrate explain variants query waive notices statement available activations profile";
    each_case(commands.split(' ').map(|command| (command, command)), |command| {
        assert_prints(&desk, &format!("help-{command}"), &format!("{command} --help"));
    });
}
