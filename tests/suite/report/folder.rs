//! The report folder, and text from the input in what people open.

use std::process::{Command, Stdio};

use crate::support::{Desk, KAF, KEHEH, project};

const REPORT: [&str; 6] = [
    "clusters.parquet",
    "findings.parquet",
    "labels.parquet",
    "report.html",
    "resolved.parquet",
    "summary.json",
];

fn names(desk: &Desk, folder: &str) -> Vec<String> {
    let mut names: Vec<String> = desk
        .path(folder)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_report_replaces_an_earlier_one_and_keeps_the_users_files() {
    let desk = Desk::new();
    desk.write("input", KAF).run(&["migrate", "input", "--from", "sap-2012", "--csv"]).exits(0);
    desk.write("audit-report/notes/a.txt", "mine").check(KAF, &[]).exits(0);
    let expected = [
        "clusters.parquet",
        "findings.parquet",
        "labels.parquet",
        "notes",
        "report.html",
        "resolved.parquet",
        "summary.json",
    ];
    assert_eq!(
        (names(&desk, "audit-report"), desk.read("audit-report/notes/a.txt")),
        (expected.map(String::from).into(), "mine".to_owned())
    );
    assert_eq!(names(&desk, "."), ["audit-report", "input"]);
}

#[test]
fn a_users_file_with_a_tables_name_survives_even_as_the_input() {
    let (desk, mine) = (Desk::new(), format!("domain\n{KAF}\n"));
    // Whether the earlier report had no such file, or the user saved theirs over it.
    for earlier in [&[][..], &["--csv"]] {
        desk.check(KAF, earlier).exits(0);
        desk.write("audit-report/labels.csv", &mine).write("audit-report/changes.parquet", "mine");
        desk.run(&["check", "audit-report/labels.csv"]).exits(0);
        desk.check(KAF, &[]).exits(0);
        // The input is missing, so these refusals come before the audit.
        desk.run(&["check", "missing", "--csv"]).exits(2).tells("labels.csv is a file of yours");
        desk.run(&["migrate", "missing", "--from", "sap-2012"])
            .exits(2)
            .tells("changes.parquet is a file of");
        assert_eq!(desk.read("audit-report/labels.csv"), mine);
        assert_eq!(desk.read("audit-report/changes.parquet"), "mine");
        assert_eq!(names(&desk, "audit-report").len(), REPORT.len() + 2);
        std::fs::remove_dir_all(desk.path("audit-report")).unwrap();
    }
    desk.check(KAF, &["--csv"]).exits(0);
    desk.check(KAF, &["--csv", "--waivers", "audit-report/findings.csv"]).exits(2).tells("a file of yours");
    desk.run(&["check", "audit-report/labels.csv"]).exits(0);
    assert!(
        desk.path("audit-report/labels.csv").exists() && !desk.path("audit-report/findings.csv").exists()
    );
}

#[test]
fn a_released_or_damaged_report_is_replaced() {
    let desk = Desk::new();
    for file in std::fs::read_dir(project("tests/data/report-1")).unwrap().flatten() {
        desk.write(
            &format!("audit-report/{}", file.file_name().display()),
            std::fs::read(file.path()).unwrap(),
        );
    }
    let summary = desk.read("audit-report/summary.json").replace("\"csv\": false", "\"csv\": true");
    let header = "\u{FEFF}id,profile,code,severity,state,domain,u_label,related_domain,cluster_id,rule,position,code_point,message,source,line\r\n";
    desk.write("audit-report/summary.json", summary).write("audit-report/findings.csv", header);
    desk.check(KAF, &[]).exits(0);
    assert_eq!(names(&desk, "audit-report"), REPORT);
    desk.write("audit-report/changes.parquet", "mine").write("audit-report/baseline-summary.json", "mine");
    for file in ["summary.json", "labels.parquet"] {
        desk.write(&format!("audit-report/{file}"), "{ cut").check(KAF, &[]).exits(0);
        assert_eq!(desk.columns("labels", &["domain"]), [KAF]);
        assert_eq!(names(&desk, "audit-report").len(), REPORT.len() + 2);
    }
}

#[test]
fn a_kept_baseline_goes_with_the_next_complete_run() {
    let (desk, series) = (Desk::new(), ["--baseline", "audit-report"]);
    desk.check(KAF, &series).exits(0);
    for _ in 0..2 {
        desk.check(format!("{KAF}\na b\n"), &series).exits(3);
        assert_eq!(
            names(&desk, "audit-report").iter().filter(|name| name.starts_with("baseline-")).count(),
            4
        );
    }
    desk.check(KAF, &series).exits(0);
    assert_eq!(names(&desk, "audit-report"), REPORT);
}

#[cfg(unix)]
#[test]
fn the_folder_itself_stays_so_it_may_be_the_current_one_or_a_volume() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    let desk = Desk::new();
    let set_mode =
        |name, mode| std::fs::set_permissions(desk.path(name), PermissionsExt::from_mode(mode)).unwrap();
    let identity = |name| {
        let folder = desk.path(name).metadata().unwrap();
        (folder.ino(), folder.uid(), folder.gid(), folder.mode())
    };
    let check = || {
        let mut command = Command::new(env!("CARGO_BIN_EXE_idn-audit"));
        command
            .args(["check", "../../input", "-o", ".", "--baseline", "."])
            .current_dir(desk.path("srv/volume"));
        assert_eq!(command.output().unwrap().status.code(), Some(0));
    };
    desk.write("input", KAF).write("srv/volume/lost+found/1", "");
    set_mode("srv/volume", 0o2750);
    set_mode("srv", 0o555);
    let before = (identity("srv/volume"), desk.path("srv").metadata().unwrap().modified().unwrap());
    check();
    set_mode("srv/volume/labels.parquet", 0o600);
    check();
    assert_eq!((identity("srv/volume"), desk.path("srv").metadata().unwrap().modified().unwrap()), before);
    assert_eq!(identity("srv/volume/labels.parquet").3 & 0o777, 0o600);
    assert_eq!(names(&desk, "srv/volume").len(), REPORT.len() + 1);
    set_mode("srv", 0o755);
}

#[test]
fn runs_that_write_one_folder_take_turns() {
    let desk = Desk::new();
    desk.write("input", KAF);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| desk.run(&["check", "input"]).exits(0));
        }
    });
    assert_eq!(names(&desk, "audit-report"), REPORT);
    assert_eq!(names(&desk, "."), ["audit-report", "input"]);
}

#[test]
fn any_other_folder_or_file_is_left_alone() {
    let desk = Desk::new();
    desk.write("mine/summary.json", "{}")
        .check(KAF, &["-o", "mine"])
        .exits(2)
        .tells("neither empty nor an earlier report");
    desk.check(KAF, &["-o", "input"]).exits(2).tells("is a file");
    desk.check(KAF, &["-o", "input/below"]).exits(2).tells("cannot be written");
    assert_eq!(names(&desk, "mine"), ["summary.json"]);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_or_is_killed_leaves_the_earlier_report_whole() {
    let desk = Desk::new();
    desk.check(KAF, &[]).exits(0);
    let earlier = (desk.audit(), desk.summary());
    // Past the size limit the system kills the process, or fails the write if that signal is ignored.
    for (signals, code) in [("trap '' XFSZ", Some(2)), (":", None)] {
        let script = format!("{signals}; ulimit -c 0; ulimit -f 8; exec \"$0\" check \"$1\"");
        let arguments =
            ["-c", &script, env!("CARGO_BIN_EXE_idn-audit"), &project("sample-data/registry.csv")];
        assert_eq!(
            Command::new("sh").args(arguments).current_dir(desk.path(".")).output().unwrap().status.code(),
            code
        );
        assert_eq!((desk.audit(), desk.summary()), earlier);
    }
    assert_eq!(names(&desk, "audit-report")[0], ".idn-audit-work");
    desk.check(KAF, &[]).exits(0);
    assert_eq!(names(&desk, "audit-report"), REPORT);
    assert_eq!(names(&desk, "."), ["audit-report", "input"]);
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_audits_exit_code() {
    let desk = Desk::new();
    for (arguments, code) in
        [(["check", &project("sample-data/registry.zone")], 1), (["variants", "ييييييي"], 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_idn-audit"));
        let output = command
            .args(arguments)
            .current_dir(desk.path("."))
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8(output.stderr).unwrap()),
            (Some(code), String::new())
        );
    }
}

#[test]
fn hostile_text_stays_text_in_the_page_the_csv_and_the_terminal() {
    let desk = Desk::new();
    let dump = format!(
        "domain,registrar\n{KAF},<img src=x onerror=alert(1)></script>\n{KEHEH},=1+1\nپدر,\x1b[2J\u{202E}\u{9b}\n"
    );
    let run = desk
        .write("dump", dump)
        .run(&["migrate", "dump", "--from", "bazaar-2012", "--csv"])
        .exits(1)
        .prints("<U+001B>[2J<U+202E><U+009B>");
    let (page, csv) = (desk.read("audit-report/report.html"), desk.read("audit-report/labels.csv"));
    let json = desk.run(&["check", "dump", "--json", "-o", "other"]).out;
    assert!(
        [&run.out, &run.err, &page, &json].iter().all(|text| !text.contains(['\x1b', '\u{202E}', '\u{9b}']))
    );
    assert!(!page.contains("<img") && page.contains("&lt;img") && page.matches("</script>").count() == 1);
    assert!(csv.starts_with("\u{FEFF}profile,domain,") && csv.contains(",'=1+1,") && !csv.contains(",=1+1"));
    assert!(desk.columns("labels", &["registrar"]).contains(&"=1+1".to_owned()));
}

#[test]
fn markup_in_a_label_or_a_registrar_ends_no_element_or_attribute() {
    let desk = Desk::new();
    let registrar = "\"\"\" onclick=\"\"alert(1)\"";
    desk.check(format!("domain,registrar\nپ<i>&.example,{registrar}\nپدر.example,{registrar}\n"), &[]);
    desk.run(&["notices", "audit-report", "-o", "out"]).exits(0);
    let notice = names(&desk, "out").pop().unwrap();
    for page in [desk.read("audit-report/report.html"), desk.read(&format!("out/{notice}"))] {
        assert!(
            page.contains("&quot; onclick=&quot;") && !page.contains("\" onclick") && !page.contains("<i>&")
        );
    }
}

#[test]
fn the_terminal_isolates_arabic_and_honours_no_color() {
    let desk = Desk::new();
    desk.check(KEHEH, &[]).prints("\u{2068}کتاب\u{2069}");
    assert_eq!(desk.check(KEHEH, &["--quiet"]).exits(1).out, "");
    for (variable, has_colour) in [("OTHER", true), ("NO_COLOR", false)] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_idn-audit"));
        let output = command
            .args(["explain", KAF])
            .env_remove("NO_COLOR")
            .env("CLICOLOR_FORCE", "1")
            .env(variable, "1")
            .output()
            .unwrap();
        assert_eq!(output.stdout.contains(&0x1b), has_colour);
    }
}

#[test]
fn the_page_stays_under_5_mb_and_says_what_it_leaves_out() {
    let (desk, long) = (Desk::new(), "<".repeat(900));
    let rows = (0..6000)
        .map(|number| format!("{}{},{long}{number},{number}{long}\n", ["پك", "پک"][number % 2], number / 2));
    desk.check("domain,registrant,registrar\n".to_owned() + &rows.collect::<String>(), &[]).exits(1);
    let page = desk.read("audit-report/report.html");
    assert!(page.len() < 5_000_000 && page.contains("more are in <code>findings.parquet"));
}

#[test]
fn the_page_marks_what_differs_and_shows_what_is_invisible() {
    let desk = Desk::new();
    desk.check("كتاب\u{200C}ها\nکتاب\u{200C}ها\n", &["-p", "bazaar-2012"]).exits(1);
    let page = desk.read("audit-report/report.html");
    assert!(
        page.contains("<mark>ک</mark>تاب\u{200C}<span class=\"badge\">ZWNJ</span>ها")
            && page.contains("U+06A9 ARABIC LETTER KEHEH")
    );
}
