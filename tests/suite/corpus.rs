//! Real files and independently computed results, from the folder that `IDN_AUDIT_CORPUS` names.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::path::PathBuf;

use idn_audit::Profile;
use idn_audit::internal::name::{self, ULabel, idna2008};
use idn_audit::internal::profile::Label;
use idn_audit::internal::profile::Search;
use idn_audit::internal::profile::export;

use crate::input::zones;
use crate::migration;
use crate::support::{Desk, Row, assert_agree, table};

macro_rules! corpus_tests {
    ($($test:item)+) => {
        $(#[test] #[cfg_attr(not(corpus), ignore = "IDN_AUDIT_CORPUS is not set")] $test)+
    };
}

pub fn path(name: &str) -> String {
    let folder = std::path::absolute(std::env::var("IDN_AUDIT_CORPUS").unwrap()).unwrap();
    folder.join(name).display().to_string()
}

/// Each file's name without `suffix`, and its path.
fn files(folder: &str, suffix: &str) -> BTreeMap<String, String> {
    let paths: Vec<PathBuf> =
        std::fs::read_dir(path(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    let named = paths.iter().filter_map(|path| {
        Some((path.file_name()?.to_str()?.strip_suffix(suffix)?.to_owned(), path.display().to_string()))
    });
    let files: BTreeMap<_, _> = named.collect();
    assert!(!files.is_empty(), "no {suffix} in {folder}");
    files
}

pub fn tsv(path: &str) -> Vec<Row> {
    let text = std::fs::read_to_string(path).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header: Vec<String> = lines.next().unwrap().collect();
    lines.map(|cells| header.iter().cloned().zip(cells).collect()).collect()
}

pub fn keyed(rows: Vec<Row>, key: &str) -> BTreeMap<String, Row> {
    rows.into_iter().map(|row| (row[key].clone(), row)).collect()
}

/// Returns the expected and the found row wherever they differ.
fn compare_labels(expected: &str, options: &[&str], has_index_if_invalid: bool) -> Vec<(Row, Row)> {
    let (desk, expected) = (Desk::new(), tsv(expected));
    desk.check(expected.iter().map(|row| row["a_label"].clone() + "\n").collect::<String>(), options)
        .exits(1);
    let actual = keyed(desk.table("labels"), "a_label");
    let pairs = expected.into_iter().map(|mut row| {
        if !has_index_if_invalid && row["status"] == "invalid" {
            row.remove("index_label");
        }
        let mut found = actual[&row["a_label"]].clone();
        found.retain(|column, _| row.contains_key(column));
        (row, found)
    });
    pairs.filter(|(row, found)| row != found).collect()
}

fn assert_registry(input: &str, folder: &str) {
    const CODES: [&str; 5] = [
        "blocked-variant",
        "missing-activated-variant",
        "name-server-mismatch",
        "orphan-variant",
        "variant-conflict",
    ];
    for (profile, expected) in files(folder, ".tsv") {
        let desk = Desk::new();
        desk.run(&["check", &path(input), "-p", &profile, "--fail-on", "never"]).exits(0);
        let (mut actual, clusters) =
            (keyed(desk.table("labels"), "domain"), keyed(desk.table("clusters"), "cluster_id"));
        let findings: BTreeSet<String> = desk.columns("findings", &["domain", "code"]).into_iter().collect();
        for row in tsv(&expected) {
            let mut found = actual.remove(&row["domain"]).unwrap();
            for column in ["verdict", "evidence"] {
                found.insert(
                    column.to_owned(),
                    clusters
                        .get(&found["cluster_id"])
                        .map(|cluster| cluster[column].clone())
                        .unwrap_or_default(),
                );
            }
            let codes: Vec<&str> = CODES
                .into_iter()
                .filter(|code| findings.contains(&format!("{} {code}", row["domain"])))
                .collect();
            found.insert("codes".to_owned(), codes.join(" "));
            found.retain(|column, _| row.contains_key(column));
            assert_eq!(found, row, "{profile}");
        }
        assert_eq!(actual, BTreeMap::new());
    }
}

fn expected_variants(path: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut labels = BTreeMap::<String, BTreeSet<String>>::new();
    for row in tsv(path) {
        let variants = labels.entry(row["label"].clone()).or_default();
        variants.extend(
            row.get("variant")
                .filter(|variant| !variant.is_empty())
                .map(|variant| format!("{variant}\t{}", row["disposition"])),
        );
    }
    labels
}

corpus_tests! {
    fn labels_have_the_expected_status_and_index() {
        for (profile, expected) in files("expected/labels", ".tsv") {
            assert_eq!(compare_labels(&expected, &["-p", &profile], true), [], "{profile}");
        }
    }

    fn the_generated_registry_has_the_expected_clusters() {
        assert_registry("expected/registry.csv", "expected/registry");
    }

    fn the_iran_list_has_the_expected_clusters() {
        assert_registry("lists/iran-2023-08-15.txt", "expected/iran");
    }

    fn migrating_the_iran_list_agrees_with_two_audits() {
        for from in ["bazaar-2012", "sap-2012", "saudinic-2010"] {
            migration::assert_agrees_with_two_audits(&path("lists/iran-2023-08-15.txt"), from);
        }
    }

    fn the_variants_command_gives_the_expected_variants() {
        let desk = Desk::new();
        for (label, expected) in expected_variants(&path("expected/icann-ar-2021-variants.tsv")) {
            let run = desk.run(&["variants", &label, "--limit", "100000"]).exits(0);
            let mut found: Vec<&str> = run.out.lines().map(|line| line.split_once('\t').unwrap().1).collect();
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(&expected), "{label}");
        }
    }

    fn the_built_in_icann_profile_agrees_with_icanns_xml() {
        assert_agree(&Profile::load("icann-ar-2021").unwrap(), &Profile::load(&path("lgr/ar-2021-01-13.xml")).unwrap(), 30_000, true);
    }

    fn the_published_text_tables_agree_with_their_built_ins() {
        for (builtin, file) in [("sap-2012", "sap-1.0.txt"), ("saudinic-2010", "saudinic-2.0-variants.txt")] {
            assert_agree(&Profile::load(builtin).unwrap(), &Profile::load(&path(&format!("../tables/{file}"))).unwrap(), 20_000, true);
        }
    }

    fn every_table_loads_and_survives_export() {
        let lgrs = files("lgr", ".xml");
        assert_eq!(lgrs.len(), 61);
        for file in lgrs.values().chain(files("tables", ".txt").values()) {
            let profile = Profile::load(file).unwrap();
            let export = export::export(&profile.engine.ruleset);
            assert_eq!(export.losses, [""; 0], "{file}");
            assert_agree(&profile, &table(&export.xml), 300, true);
        }
    }

    fn lgrs_give_the_expected_status_and_index() {
        for (lgr, expected) in files("expected/lgr", ".labels.tsv") {
            let file = path(&format!("lgr/{lgr}.xml"));
            let differing = compare_labels(&expected, &["-p", &file, "--scope", "idn"], false);
            assert!(differing.is_empty(), "{lgr}: {differing:?}");
        }
    }

    fn lgrs_give_the_expected_variants() {
        for (lgr, expected) in files("expected/lgr", ".variants.tsv") {
            let profile = Profile::load(&path(&format!("lgr/{lgr}.xml"))).unwrap();
            for (label, expected) in expected_variants(&expected) {
                let mut found = BTreeSet::new();
                Search::new(&profile.engine, None).run(&label.chars().collect::<Vec<_>>(), |variant, _, disposition| {
                    found.insert(format!("{}\t{}", String::from_iter(variant), profile.engine.disposition_name(disposition)));
                    ControlFlow::Continue(())
                });
                assert_eq!(found, expected, "{lgr}: {label}");
            }
        }
    }

    fn the_root_zone_has_150_idns_and_the_same_names_as_another_parser_finds() {
        let (desk, root) = (Desk::new(), path("zones/root-2017082100.zone"));
        desk.run(&["check", &root]).exits(1);
        assert_eq!(desk.columns("labels", &["zone"]), ["."; 150]);
        zones::assert_agrees_with_the_domain_crate(&std::fs::read_to_string(root).unwrap(), ".");
    }

    fn the_transfer_excerpt_includes_its_cname_registrations() {
        let desk = Desk::new();
        desk.run(&["check", &path("zones/iran-axfr-excerpt.zone")]).exits(1);
        let servers = desk.columns("labels", &["name_servers"]);
        assert_eq!((servers.len(), servers.iter().filter(|servers| *servers == "[]").count()), (11, 4));
    }

    fn every_form_of_one_registry_gives_one_audit() {
        let audits = files("forms/same", "").into_values().map(|file| {
            let desk = Desk::new();
            desk.run(&["check", &file]).exits(1);
            (desk.columns("labels", &["domain", "status", "index_label", "cluster_id"]), desk.columns("clusters", &["domains"]))
        });
        let audits: BTreeSet<_> = audits.collect();
        assert_eq!(audits.iter().map(|(labels, clusters)| (labels.len(), clusters.len())).collect::<Vec<_>>(), [(9, 3)]);
    }

    fn every_broken_form_is_named() {
        for (file, code, cause) in [
            ("cut-off.txt.gz", 3, "truncated"),
            ("cut-off.parquet", 2, "Parquet file is damaged"),
            ("open-parenthesis.zone", 3, "zone:2: "),
            ("no-record-type.zone", 3, "zone:26: "),
            ("no-domain-column.csv", 2, "\"id\", \"price\". Name it with --column"),
            ("empty.txt", 2, "empty"),
            ("deposit-differential.xml", 2, "differential deposit alone cannot be audited"),
        ] {
            Desk::new().run(&["check", &path(&format!("forms/broken/{file}"))]).exits(code).tells(cause);
        }
    }

    fn the_example_deposits_are_read_or_refused() {
        for (file, code) in [("nomulus-deposit_full", 0), ("rfc9022-full-xml", 0), ("rfc9022-full-csv", 3), ("rfc9022-diff-xml", 2), ("rfc9022-diff-csv", 2)] {
            Desk::new().run(&["check", &path(&format!("escrow/{file}.xml"))]).exits(code);
        }
    }

    fn the_example_full_and_differential_deposits_are_audited_together() {
        let (desk, [full, diff]) = (Desk::new(), ["full", "diff"].map(|kind| path(&format!("escrow/rfc9022-{kind}-xml.xml"))));
        desk.run(&["check", &diff, &full, "--scope", "all", "--fail-on", "never"]).exits(0).tells("applied FULL 20191017001, DIFF 20191017002");
        assert_eq!(desk.columns("labels", &["domain", "registrant"]), ["example1.example jd1234"]);
        // The examples of the CSV model have one id, and a prevId that names neither.
        let [full, diff] = [full, diff].map(|file| file.replace("-xml.xml", "-csv.xml"));
        desk.run(&["check", &diff, &full]).exits(2).tells("which is missing");
    }

    fn single_labels_among_unicodes_vectors_get_their_verdict() {
        let (text, mut counts) = (std::fs::read_to_string(path("IdnaTestV2-16.0.0.txt")).unwrap(), [0; 2]);
        for line in text.lines().filter(|line| !line.starts_with('#') && !line.is_empty()) {
            let cells: Vec<&str> = line.split('#').next().unwrap().split(';').map(str::trim).collect();
            let (a_label, unicode, status) = (cells[0], cells[1], cells[2]);
            if !a_label.starts_with("xn--") || a_label.contains(['.', '\\']) || !a_label.is_ascii() || a_label.contains(char::is_uppercase) || a_label.len() > 63 {
                continue;
            }
            let mut points = ULabel::new();
            let is_valid = name::decode(a_label, &mut points).is_ok() && idna2008::is_valid(&points);
            // UTS 46 admits symbols too, and V7 marks code points that were unassigned in Unicode 16.
            if status.is_empty() && points.iter().all(|&c| idna2008::permits(c)) {
                assert!(is_valid && (unicode.contains('\\') || unicode == String::from_iter(Label::new(a_label).points)), "{line}");
                counts[0] += 1;
            } else if status.contains(['B', 'C']) || ["V1", "V2", "V3", "V6", "P4"].iter().any(|code| status.contains(code)) {
                assert!(!is_valid, "{line}");
                counts[1] += 1;
            }
        }
        assert!(counts[0] > 20 && counts[1] > 20, "{counts:?}");
    }
}
