//! A stored report is not lost, mixed with another, or opened to other users.

use idn_audit::{Audit, ErrorKind, Options, Profile, Progress};

use crate::support::{Desk, KAF, named};

const SERIES: [&str; 2] = ["--baseline", "audit-report"];

fn conflict() -> String {
    named("domain,registrant\nONE,A\nTWO,B\n")
}

#[test]
fn one_flipped_bit_in_a_table_is_refused_by_each_command_that_reads_it() {
    let desk = Desk::new();
    desk.write("w.csv", "domain\nپدر\n").check(conflict(), &["--waivers", "w.csv"]).exits(1);
    let as_baseline = &["check", "input", "--baseline", "audit-report", "-o", "next"][..];
    let notices = &["notices", "audit-report", "-o", "notices"][..];
    let waive = &["waive", "audit-report", "--all", "--reason", "Old", "-o", "more.csv"][..];
    for (table, commands) in [
        ("findings", &[as_baseline, notices, waive][..]),
        ("labels", &[as_baseline, notices, waive]),
        ("clusters", &[as_baseline, notices]),
        ("waivers", &[as_baseline]),
    ] {
        let name = format!("audit-report/{table}.parquet");
        let whole = std::fs::read(desk.path(&name)).unwrap();
        let checksum = format!("{:08x}", crc32fast::hash(&whole));
        assert_eq!(desk.summary()["checksums"][format!("{table}.parquet")], checksum);
        let mut flipped = whole.clone();
        flipped[whole.len() / 10] ^= 1;
        for command in commands {
            desk.write(&name, &flipped).run(command).exits(2).tells(&name).tells("checksum");
            desk.write(&name, &whole).run(command).exits(0);
        }
    }
}

#[test]
fn a_sound_table_of_another_report_is_refused() {
    let desk = Desk::new();
    desk.check(conflict(), &[]).exits(1);
    desk.check(conflict().replace(",B", ",C"), &["-o", "next"]).exits(1);
    std::fs::copy(desk.path("next/labels.parquet"), desk.path("audit-report/labels.parquet")).unwrap();
    desk.run(&["notices", "audit-report", "-o", "notices"]).exits(2).tells("has just replaced the report");
    assert!(!desk.path("notices").exists());
}

#[test]
fn the_baseline_that_an_incomplete_report_keeps_is_verified_too() {
    let desk = Desk::new();
    desk.check(conflict(), &SERIES).exits(1);
    desk.check(conflict().replace(",B", ",C") + ",X\n", &SERIES).exits(3);
    let [own, kept] =
        ["labels", "baseline-labels"].map(|name| desk.path(&format!("audit-report/{name}.parquet")));
    std::fs::copy(own, kept).unwrap();
    desk.check(conflict(), &SERIES).exits(2).tells("baseline-labels.parquet").tells("checksum");
}

#[test]
fn an_audit_without_a_baseline_does_not_overwrite_a_series_that_is_kept_in_place() {
    let desk = Desk::new();
    desk.check(conflict(), &["--baseline", "./audit-report/"]).exits(1);
    let earlier = desk.summary();
    desk.check(conflict(), &[]).exits(2).tells("try: --baseline audit-report");
    desk.run(&["migrate", "missing", "--from", "sap-2012"]).exits(2).tells("only copy of its series");
    let profile = Profile::load("icann-ar-2021").unwrap();
    let audit = Audit::check(&[desk.path("input").into()], [&profile], &Options::default()).unwrap();
    assert_eq!(audit.write_report(desk.path("audit-report")).unwrap_err().hints().len(), 1);
    assert_eq!(desk.summary(), earlier);

    // A report whose baseline is elsewhere can be made again.
    desk.check(conflict(), &["--baseline", "audit-report", "-o", "next"]).exits(0);
    desk.check(conflict(), &["-o", "next"]).exits(1);
}

#[test]
fn a_write_that_is_stopped_leaves_the_earlier_report() {
    let desk = Desk::new();
    desk.check(KAF, &[]).exits(0);
    let earlier = desk.summary();
    let (profile, input) =
        (Profile::load("icann-ar-2021").unwrap(), desk.write("input", conflict()).path("input"));
    let audit = Audit::check(&[input.into()], [&profile], &Options::default()).unwrap();
    let progress = Progress::default();
    progress.stop();
    let error = audit.write_report_with(desk.path("audit-report"), &progress).unwrap_err();
    assert_eq!((error.kind(), desk.summary()), (ErrorKind::Stopped, earlier));
    audit.write_report(desk.path("audit-report")).unwrap();
    assert_eq!(desk.summary()["registrations"], 2);
}

#[cfg(unix)]
fn in_shell(desk: &Desk, arguments: &str) -> std::process::Output {
    let script = format!("umask 022; exec \"$0\" {arguments}");
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_idn-audit")])
        .current_dir(desk.path(""))
        .output()
        .unwrap()
}

#[cfg(unix)]
#[test]
fn a_new_folder_with_registrants_is_private_and_one_that_exists_opens_no_further() {
    use std::os::unix::fs::PermissionsExt;
    let desk = Desk::new();
    let mode = |name: &str| desk.path(name).metadata().unwrap().permissions().mode() & 0o777;
    desk.write("dump", conflict()).write("list", KAF).write("w.csv", named("domain,registrant\nTWO,B\n"));
    for (arguments, folder, expected) in [
        ("dump", "a/private", 0o700),
        ("list", "public", 0o755),
        ("list --waivers w.csv", "waived", 0o700),
        ("list --baseline waived", "remembering", 0o700),
        ("dump", "public", 0o755),
    ] {
        in_shell(&desk, &format!("check {arguments} -o {folder}"));
        assert_eq!(mode(folder), expected, "{arguments}");
    }
    std::fs::set_permissions(desk.path("public/summary.json"), PermissionsExt::from_mode(0o640)).unwrap();
    in_shell(&desk, "check dump --csv -o public");
    assert_eq!(["public/labels.csv", "public/labels.parquet"].map(mode), [0o640, 0o644]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_failure_to_print_says_that_the_files_are_in_place() {
    let desk = Desk::new();
    desk.write("input", conflict());
    for (arguments, written) in [
        ("check input", "audit-report"),
        ("notices -o notices", "notices"),
        ("waive audit-report --all --reason Old -o w.csv", "w.csv"),
    ] {
        let output = in_shell(&desk, &format!("{arguments} > /dev/full"));
        let told = String::from_utf8(output.stderr).unwrap();
        assert!(told.contains("in place, but standard output cannot be written"), "{told}");
        assert!(output.status.code() == Some(2) && desk.path(written).exists());
    }
}
