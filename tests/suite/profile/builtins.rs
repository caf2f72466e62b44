//! ICANN's three LGRs for Arabic, beside each other.

use idn_audit::Profile;

use crate::corpus::path;
use crate::support::{Desk, assert_agree, table};

fn variants(label: &str, profile: &str, disposition: &str) -> Vec<String> {
    let run = Desk::new().run(&["variants", label, "-p", profile, "--disposition", disposition]).exits(0);
    run.out.lines().map(|line| line.split('\t').nth(1).unwrap().to_owned()).collect()
}

#[test]
fn the_corrected_actions_activate_no_mix_with_an_allocatable_mapping() {
    assert_eq!(variants("شبكة1", "icann-ar-2021", "activated"), ["شبكة١", "شبكه١"]);
    assert_eq!(variants("شبكة1", "icann-ar-2026", "activated"), ["شبكة١"]);
    assert!(variants("شبكة1", "icann-ar-2026", "allocatable").contains(&"شبكه١".to_owned()));
}

#[test]
fn the_later_lgrs_take_both_options() {
    for name in ["icann-ar-2026", "icann-arab-2024"] {
        assert_eq!(variants("كلب", name, "activated"), [""; 0]);
        assert_eq!(variants("كلب", &format!("{name}+activate-reachability"), "activated"), ["کلب"]);
        assert_eq!(variants("باب", name, "allocatable"), [""; 0]);
        assert_eq!(variants("باب", &format!("{name}+allocate-optional"), "allocatable").len(), 3);
    }
}

#[test]
fn compare_shows_changed_dispositions_with_examples_that_hold() {
    let changes = |to: &str| -> Vec<String> {
        let run = Desk::new().run(&["profile", "compare", "icann-ar-2021", to]).exits(0);
        let lines = run.out.split_once("Dispositions that change").unwrap().1.lines().skip(1);
        lines.map(|line| line.trim().replace(['\u{2068}', '\u{2069}'], "")).collect()
    };
    assert_eq!(changes("icann-ar-2021"), [""; 0]);
    let [mix] = &changes("icann-ar-2026")[..] else { panic!("not one change") };
    assert!(mix.starts_with("activated becomes allocatable: mixes such as"), "{mix}");
    let (label, variant) = mix.split_once("as in ").unwrap().1.split_once(" to ").unwrap();
    assert!(variants(label, "icann-ar-2021", "activated").contains(&variant.to_owned()));
    assert!(variants(label, "icann-ar-2026", "allocatable").contains(&variant.to_owned()));
    let single = changes("icann-ar-2021+allocate-optional");
    assert_eq!(single.len(), 9);
    assert!(single.iter().all(|line| line.starts_with("blocked becomes allocatable: U+062")), "{single:?}");
}

#[test]
fn the_default_names_its_correction() {
    Desk::new().run(&["profile", "show", "icann-ar-2021"]).prints("icann-ar-2026");
}

/// A baseline warns of a changed profile by this hash.
#[test]
fn the_released_built_ins_keep_their_hashes() {
    for (name, start) in [
        ("bazaar-2012", "7936b55a6e3e004e"),
        ("sap-2012", "54799f46f41ac30d"),
        ("saudinic-2010", "0066524a783a9fc9"),
        ("icann-ar-2021", "64d82a4bddc8d984"),
    ] {
        assert_eq!(&Profile::load(name).unwrap().sha256[..16], start, "{name}");
    }
}

corpus_tests! {
    fn the_script_lgr_agrees_with_icanns_xml() {
        let xml = std::fs::read_to_string(path("lgr/und-Arab.xml")).unwrap();
        let (ours, theirs) = (Profile::load("icann-arab-2024").unwrap(), table(&xml));
        assert_agree(&ours, &theirs, 30_000, true);
        let elements = |profile: &Profile| -> Vec<_> {
            let elements = profile.engine.ruleset.elements.iter();
            elements.map(|element| (element.code_points.clone(), element.variants.clone())).collect()
        };
        assert_eq!(elements(&ours), elements(&theirs));
    }

    fn the_script_lgr_takes_the_persian_names_that_the_language_lgr_rejects() {
        let rejected = ["icann-ar-2021", "icann-ar-2026", "icann-arab-2024"].map(|profile| {
            let desk = Desk::new();
            desk.run(&["check", &path("lists/iran-2023-08-15.txt"), "-p", profile]).exits(1);
            let statuses = desk.columns("labels", &["status"]);
            ["invalid", "variant_only"].map(|wanted| statuses.iter().filter(|status| *status == wanted).count())
        });
        assert_eq!(rejected, [[237, 240], [237, 240], [7, 0]]);
    }
}
