//! Random months of a registry, against a plain model of what excuses a finding.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use idn_audit::{Options, Profile, WaiveOptions};

use crate::support::{Desk, Row, ace};

/// Two sets of variants, and two invalid labels that collide with nothing.
const LABELS: [&str; 10] = ["كرة", "کرة", "كره", "کره", "ملكي", "ملکي", "ملكى", "ملكی", "پدر", "گل"];
const CUT_OFF: &str = "2015-01-01";

#[derive(Debug, Clone, Copy, PartialEq)]
struct Name {
    holder: char,
    year: u16,
    servers: u8,
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Registry {
    names: BTreeMap<String, Name>,
    same_name_servers: bool,
    blocks_variants: bool,
}

impl Registry {
    fn register(&mut self, rng: &mut Rng) {
        let year = if rng.u8(..4) == 0 { rng.u16(2016..2026) } else { rng.u16(2000..2015) };
        let name = Name { holder: rng.char('A'..='B'), year, servers: 0 };
        self.names.insert(ace(&format!("{}.example", LABELS[rng.usize(..LABELS.len())])), name);
    }

    fn change(&mut self, rng: &mut Rng) {
        let Some(domain) = rng.choice(self.names.keys()).cloned() else { return self.register(rng) };
        let name = self.names.get_mut(&domain).unwrap();
        match rng.u8(..8) {
            0 => name.holder = rng.char('A'..='C'),
            1 | 2 => name.servers += 1,
            3 => self.same_name_servers ^= true,
            4 => self.blocks_variants ^= true,
            5 => drop(self.names.remove(&domain)),
            _ => self.register(rng),
        }
    }

    fn policy(&self) -> String {
        let variants = if self.blocks_variants { "blocked" } else { "by-table" };
        format!(
            "same_name_servers = {}\n[[table]]\nid = 'ar'\nprofile = 'icann-ar-2021'\nvariants = '{variants}'\n",
            self.same_name_servers
        )
    }

    fn dump(&self) -> String {
        let row = |(domain, Name { holder, year, servers }): (&String, &Name)| {
            format!("{domain},{holder},{year}-06-01,ns{servers}.host.test\n")
        };
        "domain,registrant,created,name_servers\nبيت.example,Z,2001-01-01,\n".to_owned()
            + &self.names.iter().map(row).collect::<String>()
    }
}

const HEADER: &str = "domain,u_label,code,rule,related_domain,reason,expires,registrant,related_registrant";

/// A row of the waiver file.
#[derive(Debug, Clone)]
struct Waiver {
    /// The cells that it fills.
    cells: Row,
    is_in_file: bool,
    /// The month of the first audit of the series that was given it.
    first_given: Option<u8>,
}

impl Waiver {
    fn new(mut cells: Row) -> Self {
        cells.retain(|column, cell| HEADER.split(',').any(|own| own == column) && !cell.is_empty());
        Self { cells, is_in_file: true, first_given: None }
    }

    fn line(&self) -> String {
        let cells = HEADER.split(',').map(|column| self.cells.get(column).cloned().unwrap_or_default());
        cells.collect::<Vec<_>>().join(",") + "\n"
    }

    /// The first of the three rules that it fails, for a finding on its name.
    fn failed_rule(&self, finding: &Row, arisen: Option<u8>) -> Option<u8> {
        let matches = |(column, cell): (&String, &String)| match &column[..] {
            "reason" => true,
            "expires" => cell.starts_with("2999"),
            _ => finding[column] == *cell,
        };
        let is_narrow = self.cells.contains_key("code") || self.cells.contains_key("related_domain");
        let rules = [
            self.cells.iter().all(matches),
            finding["related_domain"].is_empty() || is_narrow,
            arisen <= self.first_given,
        ];
        (1..).zip(rules).find(|&(_, holds)| !holds).map(|(rule, _)| rule)
    }
}

#[derive(Debug, Clone, Copy)]
struct Standing {
    state: &'static str,
    /// The month in which it last arose.
    arisen: Option<u8>,
}

/// What a series remembers from month to month.
#[derive(Default)]
struct Model {
    registry: Option<Registry>,
    findings: BTreeMap<String, Standing>,
    last_bundles: Vec<BTreeSet<String>>,
    all_bundles: Vec<BTreeSet<String>>,
}

/// A finding with the names that it involves.
struct Case<'a> {
    /// With the two registrants as further columns.
    finding: &'a Row,
    /// Those in the file that are on its name.
    waivers: Vec<&'a Waiver>,
    sides: Vec<&'a String>,
    /// Of a conflict, its cluster; else the sides.
    involved: Vec<&'a String>,
}

impl Model {
    fn involves_a_stranger(&self, case: &Case, now: &Registry) -> bool {
        let Some(then) = self.registry.as_ref().filter(|_| case.sides.len() == 2) else { return false };
        let has_changed_hands = |&side: &&String| then.names[side].holder != now.names[side].holder;
        case.involved.iter().any(|&name| !then.names.contains_key(name))
            || case.sides.iter().any(has_changed_hands)
    }

    fn standing(&self, case: &Case, now: &Registry, month: u8) -> Standing {
        let is_conflict = case.finding["code"] == "variant-conflict";
        let earlier = self.findings.get(&case.finding["id"]);
        let (mut is_renewed, mut has_appeared) = (false, false);
        if let Some(then) = &self.registry {
            let pairs = || case.sides.iter().map(|&side| (then.names.get(side), &now.names[side]));
            let is_another = |then: &Name, now: &Name| {
                then.year != now.year || case.sides.len() == 2 && then.holder != now.holder
            };
            is_renewed = pairs().any(|(then, now)| then.is_some_and(|then| is_another(then, now)))
                || is_conflict && case.involved.iter().any(|&name| !then.names.contains_key(name));
            let is_made_by_rules =
                then.policy() != now.policy() && pairs().all(|(then, now)| then == Some(now));
            has_appeared = earlier.is_none()
                && (case.sides.len() == 2 || then.names.contains_key(case.sides[0]))
                && !is_made_by_rules;
        }
        let arisen =
            if is_renewed || has_appeared { Some(month) } else { earlier.and_then(|earlier| earlier.arisen) };
        let is_waived = case.waivers.iter().any(|waiver| waiver.failed_rule(case.finding, arisen).is_none());
        let was_in = |bundles: &[BTreeSet<String>]| {
            is_conflict && bundles.iter().any(|bundle| case.sides.iter().all(|&side| bundle.contains(side)))
        };
        let is_old = case.involved.iter().all(|&name| now.names[name].year < 2015);
        let state = if is_waived || is_old && arisen.is_none() && !was_in(&self.all_bundles) {
            "exempt"
        } else if earlier.is_some_and(|earlier| earlier.state != "exempt")
            && !is_renewed
            && !was_in(&self.last_bundles)
        {
            "known"
        } else {
            "new"
        };
        Standing { state, arisen }
    }
}

/// What an officer does to the waiver file after an audit.
fn edit_waivers(desk: &Desk, waivers: &mut Vec<Waiver>, findings: &[Row], month: u8, rng: &mut Rng) {
    let reason = format!("Month {month}");
    let open = findings.iter().filter(|finding| finding["state"] != "exempt");
    if let Some(finding) = rng.choice(open.collect::<Vec<_>>()).filter(|_| rng.bool()) {
        let mut terms = WaiveOptions::default();
        (terms.chosen, terms.reason) = (vec![finding["id"].clone()], reason.clone());
        let waived = idn_audit::waive(desk.path("audit-report"), &terms, desk.path("waivers.csv")).unwrap();
        let mut waiver = Waiver::new(finding.clone());
        waiver.cells.insert("reason".into(), reason.clone());
        assert!(waived.added == 1 && desk.read("waivers.csv").ends_with(&waiver.line()));
        waivers.push(waiver);
    }
    // A row that is written by hand fills few cells, and may come before its finding.
    if rng.bool() {
        let any = ace(&format!("{}.example", LABELS[rng.usize(..LABELS.len())]));
        let domain =
            rng.choice(findings).filter(|_| rng.bool()).map_or(any, |finding| finding["domain"].clone());
        let code = ["", "variant-conflict", "variant-conflict", "not-in-repertoire"][rng.usize(..4)];
        let expires = ["", "", "2999-01-01", "2020-01-01"][rng.usize(..4)];
        let cells = [("domain", &domain[..]), ("code", code), ("expires", expires), ("reason", &reason)];
        waivers.push(Waiver::new(cells.map(|(column, cell)| (column.to_owned(), cell.to_owned())).into()));
    }
    if let Some(waiver) = rng.choice(waivers.iter_mut()) {
        match rng.u8(..4) {
            0 | 1 => waiver.is_in_file ^= true,
            2 => {
                waiver.cells.insert("expires".into(), format!("2999-02-{}", 10 + month));
                waiver.first_given = None;
            }
            _ => {}
        }
    }
}

/// Plays one registry, and returns the kinds of cases that occurred.
fn play(seed: u64, has_baseline: bool) -> BTreeSet<String> {
    let (mut rng, desk) = (Rng::with_seed(seed), Desk::new());
    let (mut registry, mut model, mut met) = (Registry::default(), Model::default(), BTreeSet::new());
    (0..7).for_each(|_| registry.register(&mut rng));
    let (report, mut waivers) = (desk.path("audit-report"), Vec::<Waiver>::new());
    let mut options = Options::default();
    options.baseline = has_baseline.then(|| report.clone());
    (options.waivers, options.exempt_before) = (Some(desk.path("waivers.csv")), Some(CUT_OFF.to_owned()));

    for month in 0..10 {
        let mut file = format!("{HEADER}\n");
        for waiver in waivers.iter_mut().filter(|waiver| waiver.is_in_file) {
            waiver.first_given.get_or_insert(month);
            file += &waiver.line();
        }
        desk.write("dump.csv", registry.dump())
            .write("policy.toml", registry.policy())
            .write("waivers.csv", file);
        let policy = Profile::load(desk.path("policy.toml").to_str().unwrap()).unwrap();
        idn_audit::check(&[desk.path("dump.csv")], &[policy], &options, &report).unwrap();
        let (mut findings, labels) = (desk.table("findings"), desk.table("labels"));
        findings.retain(|finding| registry.names.contains_key(&finding["domain"]));
        for finding in &mut findings {
            for (column, name) in [("registrant", "domain"), ("related_registrant", "related_domain")] {
                let holder = registry.names.get(&finding[name]).map(|name| name.holder.to_string());
                finding.insert(column.to_owned(), holder.unwrap_or_default());
            }
        }
        let members = |cluster: &str| {
            let members = labels.iter().filter(|label| label["cluster_id"] == cluster);
            members.map(|label| &label["domain"]).collect::<Vec<_>>()
        };
        let mut standings = BTreeMap::new();
        for finding in &findings {
            let mut sides = vec![&finding["domain"], &finding["related_domain"]];
            sides.retain(|side| !side.is_empty());
            let is_conflict = finding["code"] == "variant-conflict";
            let involved = if is_conflict { members(&finding["cluster_id"]) } else { sides.clone() };
            let own = waivers.iter().filter(|own| own.is_in_file && own.cells["domain"] == finding["domain"]);
            let case = Case { finding, waivers: own.collect(), sides, involved };
            let (standing, state) = (model.standing(&case, &registry, month), &finding["state"][..]);
            let context = format!("seed {seed}, month {month}: {finding:?}, {:?}", case.waivers);
            assert_eq!(
                (state, !finding["arisen"].is_empty()),
                (standing.state, standing.arisen.is_some()),
                "{context}"
            );

            let involves_a_stranger = model.involves_a_stranger(&case, &registry);
            let has_new_waiver = case.waivers.iter().any(|waiver| waiver.first_given == Some(month));
            assert!(!involves_a_stranger || state != "exempt" || has_new_waiver, "{context}");
            met.insert(format!("{state}{}", if involves_a_stranger { " stranger" } else { "" }));
            met.extend(case.waivers.iter().map(
                |waiver| match waiver.failed_rule(finding, standing.arisen) {
                    Some(rule) => format!("rule {rule}"),
                    None => "covered".to_owned(),
                },
            ));
            standings.insert(finding["id"].clone(), standing);
        }

        if has_baseline {
            let bundles = desk.table("clusters").into_iter().filter(|cluster| cluster["verdict"] == "bundle");
            model.last_bundles =
                bundles.map(|bundle| members(&bundle["cluster_id"]).into_iter().cloned().collect()).collect();
            model.all_bundles.extend(model.last_bundles.clone());
            (model.registry, model.findings) = (Some(registry.clone()), standings);
        }
        edit_waivers(&desk, &mut waivers, &findings, month, &mut rng);
        (0..rng.u8(..3)).for_each(|_| registry.change(&mut rng));
    }
    met
}

#[test]
fn random_months_of_a_series_agree_with_a_plain_model() {
    let met: BTreeSet<_> = (0..24).flat_map(|seed| play(seed, true)).collect();
    let kinds = [
        "covered",
        "exempt",
        "exempt stranger",
        "known",
        "new",
        "new stranger",
        "rule 1",
        "rule 2",
        "rule 3",
    ];
    assert_eq!(Vec::from_iter(met), kinds);
}

#[test]
fn so_do_random_months_without_a_baseline() {
    let met: BTreeSet<_> = (0..12).flat_map(|seed| play(seed, false)).collect();
    assert_eq!(Vec::from_iter(met), ["covered", "exempt", "new", "rule 1", "rule 2"]);
}
