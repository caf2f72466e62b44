//! Input that would never end if anything were exponential or quadratic. No test is timed.

use idn_audit::{Profile, Status};

use crate::formats::workbooks::{xls, xlsb, xlsx};
use crate::formats::zip;
use crate::support::{Desk, ace, lgr, table};

#[test]
fn a_cluster_of_65536_names_is_audited() {
    let label =
        |bits: u32| (0..16).map(|bit| if bits >> bit & 1 == 1 { 'ة' } else { 'ه' }).collect::<String>();
    let desk = Desk::new();
    desk.check((0..1 << 16).map(|bits| label(bits) + "\n").collect::<String>(), &["-p", "icann-ar-2021"]);
    assert_eq!(desk.columns("clusters", &["size"]), ["65536"]);
    assert!(desk.read("audit-report/report.html").len() < 5_000_000);
}

#[test]
fn a_label_with_2_to_the_40_activated_variants_gets_a_capped_count() {
    let desk = Desk::new();
    desk.check("ة".repeat(40) + "1", &[]).exits(0);
    assert!(desk.columns("findings", &["message"])[0].contains("at least 100 activated variants"));
}

#[test]
fn the_search_for_variants_does_not_wade_through_unwanted_ones() {
    let desk = Desk::new();
    let lines = |label: String, options: &[&str]| {
        desk.run(&[&["variants", &ace(&label)], options].concat()).exits(0).out.lines().count()
    };
    assert_eq!(lines("ي".repeat(30), &[]), 1000);
    assert_eq!(lines("ا".repeat(30) + "ك", &["--disposition", "allocatable"]), 1);
    assert_eq!(lines("ا".repeat(30), &["--disposition", "activated"]), 0);
    // All but two of 3^40 permutations mix digits.
    assert_eq!(lines("ب".to_owned() + &"1".repeat(40), &[]), 2);
    assert_eq!(lines("ب".to_owned() + &"1".repeat(40), &["-p", "bazaar-2012"]), 2);
}

#[test]
fn a_line_past_the_limit_is_refused_by_name() {
    let long = "x".repeat(3 << 20);
    for head in ["example. IN SOA a. b. 1 1 1 1 1\n", "domain,registrant\n", "a.example\n"] {
        for options in [&[][..], &["--no-mmap"]] {
            Desk::new().check(format!("{head}{long}\n"), options).exits(2).tells("input:2: ").tells("1 MiB");
        }
    }
}

#[test]
fn many_unclosed_parentheses_are_each_reported() {
    let desk = Desk::new();
    desk.check("$ORIGIN example.\n".to_owned() + &"a TXT ( b\n".repeat(50_000), &[]).exits(3);
    assert_eq!(desk.summary()["unreadable"], 50_000);
}

#[test]
fn overlapping_sequences_take_polynomial_time() {
    let (desk, label) = (Desk::new(), "a".repeat(50));
    let data = "<char cp='0061'/><char cp='0061 0061'><var cp='0062' type='activated'/></char><char cp='0062'><var cp='0061 0061' type='blocked'/></char>";
    desk.write("t.xml", lgr(data, ""))
        .check(format!("{label}\n{}\n", "b".repeat(25)), &["-p", "t.xml"])
        .exits(0);
    assert_eq!(
        desk.columns("labels", &["index_label", "disposition"]),
        [format!("{label} primary"), format!("{label} activated")]
    );
    // The 51st Fibonacci number, less the label itself.
    desk.run(&["explain", &label, "-p", "t.xml"]).prints("20,365,011,073");
    desk.write("t.xml", lgr("<char cp='0061'/><char cp='0061 0061'/>", ""))
        .run(&["variants", &label, "-p", "t.xml"])
        .exits(0);
}

#[test]
fn nested_counts_do_not_backtrack() {
    let nested =
        "<rule count='1+'><any count='0:1'/>".repeat(60) + "<char cp='0061'/>" + &"</rule>".repeat(60);
    let profile = table(&lgr(
        "<char cp='0061'/><char cp='0062'/>",
        &format!("<rule name='r'>{nested}<char cp='0062'/></rule><action disp='invalid' match='r'/>"),
    ));
    let status = |label: String| profile.judge(&label).unwrap().status;
    assert_eq!([status("a".repeat(60)), status("a".repeat(60) + "b")], [Status::Valid, Status::Invalid]);
}

#[test]
fn tables_past_a_limit_are_refused_by_name() {
    let rules = |rules: String| lgr("<char cp='0061'/>", &rules);
    let chain = |link: &dyn Fn(usize) -> String| (1..5000).map(link).collect::<String>();
    for (text, limit) in [
        (
            rules(format!("<rule name='r'>{}{}</rule>", "<rule>".repeat(50_000), "</rule>".repeat(50_000))),
            "limit of 64",
        ),
        (
            rules(
                "<rule name='r0'><any/></rule>".to_owned()
                    + &chain(&|n| format!("<rule name='r{n}'><rule by-ref='r{}'/></rule>", n - 1)),
            ),
            "limit of 64",
        ),
        (
            rules(
                "<class name='c0'>0061</class>".to_owned()
                    + &chain(&|n| {
                        format!("<complement name='c{n}'><class by-ref='c{}'/></complement>", n - 1)
                    }),
            ),
            "limit of 64",
        ),
        (
            rules(
                "<rule name='r0'><any/></rule>".to_owned()
                    + &chain(&|n| {
                        format!("<rule name='r{n}'><rule by-ref='r{0}'/><rule by-ref='r{0}'/></rule>", n - 1)
                    }),
            ),
            "operators",
        ),
        (format!("U+0061; U\n\nPattern: {}\nAction: reject", "(".repeat(50_000)), "limit of 64"),
        (chain(&|n| format!("U+{:04X}|U+{:04X}\n", 0x4E00 + n, 0x4E01 + n)), "mappings"),
        (" ".repeat((64 << 20) + 1), "64 MiB"),
    ] {
        let error = Profile::from_table("table", text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(limit), "{error}");
    }
}

/// Audits a file with 2 GB of address space.
#[cfg(unix)]
fn check_in_bounded_memory(content: Vec<u8>) -> (Option<i32>, String) {
    let desk = Desk::new();
    desk.write("input", content);
    let script =
        format!("ulimit -v 2000000; exec '{}' check input --threads 2", env!("CARGO_BIN_EXE_idn-audit"));
    let output =
        std::process::Command::new("sh").args(["-c", &script]).current_dir(desk.path("")).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[cfg(unix)]
#[test]
fn a_small_file_that_stands_for_a_huge_table_is_read_or_refused_by_name() {
    let ods = |rows: &str| {
        let cell = "<table:table-cell><text:p>كتاب.example</text:p></table:table-cell>";
        let content = format!(
            "<table:table table:name='a'><table:table-row>{cell}</table:table-row>{}</table:table>",
            rows.replace("CELL", cell)
        );
        let parts: [(&str, &[u8]); 2] = [
            ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
            ("content.xml", content.as_bytes()),
        ];
        zip(&parts, zip::CompressionMethod::Stored)
    };
    let repeated = "<table:table-row table:number-rows-repeated='1000000'>CELLCELLCELLCELL</table:table-row>";
    let far = "<table:table-row table:number-rows-repeated='1000000'/><table:table-row>CELL\
               <table:table-cell table:number-columns-repeated='16000'/>CELL</table:table-row>";
    let header = format!("domain{}last", "|".repeat(16_383));
    let wide = xlsx(&[("a", &[vec![header.as_str()], vec!["plain.example"; 40_000]].concat())]);
    let colons = format!("{{\"domain\":\"a.example\"}}\n{{\"a\"{}}}\n", ":".repeat(100_000));
    let strings = ["domain", "كتاب.example", &"ي".repeat(32_000)];
    let long =
        Vec::from_iter([[0, 0, 0]].into_iter().chain((1..40_000).flat_map(|row| [[row, 0, 1], [row, 1, 2]])));
    for (content, code, message) in [
        (xlsb(&strings[..2], &[[0, 0, 0], [1, 0, 1], [1_048_575, 0, 1], [1_048_575, 16_383, 1]]), 0, ""),
        (xlsb(&strings, &long), 2, "limit of 128 MiB"),
        (xls(&strings, &long), 2, "limit of 128 MiB"),
        (xls(&strings, &long[..9]), 0, ""),
        (ods(repeated), 2, "limit of 128 MiB"),
        (ods(far), 0, ""),
        (wide, 0, ""),
        (colons.into(), 3, "not valid JSON"),
    ] {
        let (exit, errors) = check_in_bounded_memory(content);
        assert!(exit == Some(code) && errors.contains(message), "{exit:?}, and not {code}: {errors}");
    }
}

/// The command is held between two files by a named pipe, and the first file changes meanwhile.
#[test]
#[cfg(unix)]
fn an_input_that_changes_while_it_is_read_is_refused() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    for command in [&["check"][..], &["available", "--name", "نور.example", "--"], &["activations"]] {
        for is_bus_error in [false, true] {
            let desk = Desk::new();
            desk.write("a.csv", "domain,owner\nكتاب.example,A\n");
            assert!(Command::new("mkfifo").arg(desk.path("pipe")).status().unwrap().success());
            let mut audit = Command::new(env!("CARGO_BIN_EXE_idn-audit"));
            audit.args(command).args(["a.csv", "pipe"]).current_dir(desk.path("")).stderr(Stdio::piped());
            let child = audit.spawn().unwrap();
            let mut pipe = std::fs::File::options().write(true).open(desk.path("pipe")).unwrap();
            if is_bus_error {
                assert!(
                    Command::new("sh")
                        .arg("-c")
                        .arg(format!("kill -BUS {}", child.id()))
                        .status()
                        .unwrap()
                        .success()
                );
            } else {
                let file = std::fs::File::options().write(true).open(desk.path("a.csv")).unwrap();
                file.set_modified(std::time::UNIX_EPOCH).unwrap();
                pipe.write_all("سفر.example\n".as_bytes()).unwrap();
                drop(pipe);
            }
            let output = child.wait_with_output().unwrap();
            let error = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.code() == Some(2) && error.contains("while it was read"),
                "{command:?}: {error}"
            );
        }
    }
}
