//! IDNs are planted in generated inputs, which are then damaged. None may vanish in silence.

use std::ops::Add;

use encoding_rs::WINDOWS_1256;
use fastrand::Rng;
use idn_audit::InputOptions;
use idn_audit::internal::input::{self, Ascii};

use crate::support::{ace, gzip};

const SOA: &str = "example. 60 IN SOA a. b. 7 1 1 1 1";

/// An input as it is made, and what was planted in it.
#[derive(Default)]
struct Garden {
    head: Vec<String>,
    lines: Vec<String>,
    tail: Vec<String>,
    /// The A-labels that have to get a row.
    registrations: Vec<String>,
    /// How many other IDNs there are, each in a record of its own.
    others: u64,
    origin: Option<&'static str>,
    /// Its end shows whether it is whole.
    has_end_mark: bool,
}

impl Garden {
    /// A new IDN, in either form.
    fn label(&mut self, rng: &mut Rng, is_registration: bool) -> String {
        let mut label: String = (0..8).map(|_| rng.char('\u{628}'..='\u{63A}')).collect();
        if is_registration {
            self.registrations.push(ace(&label));
        } else {
            self.others += 1;
        }
        match rng.u8(..4) {
            0 => {}
            1 => label = ace(&label).to_uppercase(),
            _ => label = ace(&label),
        }
        label
    }

    fn zone(rng: &mut Rng) -> Self {
        let mut garden = Self { origin: rng.bool().then_some("example"), ..Self::default() };
        if rng.bool() {
            garden
                .head
                .push([";; AXFR for example.", "; <<>> DiG 9 <<>> axfr example"][rng.usize(..2)].into());
            garden.tail.push(SOA.into());
            garden.has_end_mark = true;
        }
        garden.head.extend([SOA.into(), "$ORIGIN example.".into()]);
        for number in 0..12 {
            let line = match rng.u8(..12) {
                0 => format!("{}.com.example. DNAME a.", garden.label(rng, true)),
                1 => format!("{}.net.example. NS a.", garden.label(rng, true)),
                2 => format!("{} [AGE:1] 60 A 192.0.2.1", garden.label(rng, true)),
                3 => format!("{}.example. TYPE2 \\# 3 016100", garden.label(rng, true)),
                4 => format!("{}.example. 60 IN NS a.", garden.label(rng, true)),
                5 => format!("{}.example. 60 IN RRSIG x", garden.label(rng, false)),
                6 => format!("www.{}.example. 60 IN A 192.0.2.1", garden.label(rng, false)),
                7 => format!("{}.deep.example. TXT \"a b\"", garden.label(rng, false)),
                _ => format!("plain{number}.example. 60 IN NS a."),
            };
            garden.lines.push(line);
        }
        garden
    }

    fn csv(rng: &mut Rng) -> Self {
        let mut garden = Self { origin: rng.bool().then_some("example"), ..Self::default() };
        let (delimiter, is_name_first) = (rng.choice([",", "\t", ";", "|"]).unwrap(), rng.bool());
        let is_reversed = rng.u8(..8) == 0;
        let row = |name: &str, holder: &str| {
            if is_name_first { [name, holder] } else { [holder, name] }.join(delimiter)
        };
        garden.head.push(row(if is_reversed && rng.bool() { "host_rev" } else { "domain" }, "registrant"));
        for number in 0..12 {
            let mut name = match rng.u8(..8) {
                0 => format!("{}.com.example", garden.label(rng, true)),
                1 => format!("www.{}.example", garden.label(rng, true)),
                2 | 3 => format!("{}.example", garden.label(rng, true)),
                _ => format!("plain{number}.example"),
            };
            if is_reversed {
                name = name.rsplit('.').collect::<Vec<_>>().join(".");
            }
            let holders = ["A", "B", "C", "NA", "\"Acme, Ltd\"", r#""The ""Best"", Ltd""#, "\"two\nlines\""];
            garden.lines.push(row(&name, rng.choice(holders).unwrap()));
        }
        if is_name_first && rng.bool() {
            let name = format!("#{}.example", garden.label(rng, false));
            garden.lines.push(row(&name, "A"));
        }
        garden.tail.push(rng.choice(["", "(12 rows)", "12 rows selected."]).unwrap().into());
        garden
    }

    fn deposit(rng: &mut Rng) -> Self {
        let mut garden =
            Self { origin: rng.bool().then_some("example"), has_end_mark: true, ..Self::default() };
        let space = |name: &str| format!("urn:ietf:params:xml:ns:{name}-1.0");
        let [root, header, domain, nndn] = ["rde", "rdeHeader", "rdeDomain", "rdeNNDN"].map(space);
        let mut domains = 0;
        for number in 0..12 {
            let kind = rng.u8(..6);
            let name = match kind {
                0 | 1 => garden.label(rng, kind == 0),
                2 => garden.label(rng, true) + ".com",
                3 => garden.label(rng, true),
                _ => format!("plain{number}"),
            };
            domains += u32::from(kind > 1);
            garden.lines.push(match ["mirrored", "withheld"].get(usize::from(kind)) {
                Some(state) => format!(
                    "<n:NNDN><n:aName>{name}.example</n:aName><n:nameState>{state}</n:nameState></n:NNDN>"
                ),
                None => format!("<d:domain><d:name>{name}.example</d:name><d:clID>R</d:clID></d:domain>"),
            });
        }
        garden.head.push(format!(
            "<deposit xmlns='{root}' xmlns:h='{header}' xmlns:d='{domain}' xmlns:n='{nndn}' type='FULL'><contents>\
             <h:header><h:count uri='{domain}'>{domains}</h:count><h:count uri='{nndn}'>{}</h:count></h:header>",
            12 - domains
        ));
        garden.tail.push("</contents></deposit>".into());
        garden
    }

    fn damaged(&self, rng: &mut Rng) -> Vec<u8> {
        let mut lines = self.lines.clone();
        let [one, other] = [0; 2].map(|_| rng.usize(..lines.len()));
        let (one, other) = (one.min(other), one.max(other));
        match rng.u8(..8) {
            0 | 1 => {
                // Outside a zone a parenthesis would only make another label.
                let pairs = [["\"", "\""], ["\"", ""], [" (", " )"]];
                let [open, close] = pairs[rng.usize(..if self.head.contains(&SOA.into()) { 3 } else { 2 })];
                let starts = lines[one].match_indices([' ', ',', '\t', ';', '|', '>']).map(|(at, _)| at + 1);
                let at = rng.choice(starts.chain([0]).collect::<Vec<_>>()).unwrap();
                lines[one].insert_str(at, open);
                lines[other].push_str(close);
            }
            2 => lines.iter_mut().for_each(|line| *line = line.replace(".example. ", ".example ")),
            3 => lines[one] = lines[one].replace(".example", ".test"),
            4 => lines[one] = WINDOWS_1256.decode(lines[one].as_bytes()).0.into_owned(),
            _ => {}
        }
        let line_end = rng.choice(["\n", "\n", "\r\n", "\r"]).unwrap();
        let mut text =
            [&self.head[..], &lines, &self.tail].concat().join(line_end).add(line_end).into_bytes();
        let is_packed = rng.u8(..6) == 0;
        if is_packed {
            text = gzip(&text);
        }
        if (is_packed || self.has_end_mark) && rng.u8(..3) == 0 {
            text.truncate(rng.usize(40.min(text.len())..text.len()));
        }
        text
    }
}

#[test]
fn a_planted_idn_gets_a_row_or_a_count_or_else_the_audit_is_not_complete() {
    let mut rng = Rng::with_seed(10);
    for make in [Garden::zone, Garden::csv, Garden::deposit] {
        let mut complete = 0;
        for _ in 0..300 {
            let garden = make(&mut rng);
            let content = garden.damaged(&mut rng);
            let mut options = InputOptions::default();
            options.origin = garden.origin.map(str::to_owned);
            let read = input::read_bytes(content.clone(), &options, Ascii::PassOver);
            let Some(input) = read.ok().filter(|input| input.unreadable.is_empty()) else { continue };
            complete += 1;
            let rows: Vec<_> =
                (0..input.registrations.len()).map(|row| input.registrations.get(row)).collect();
            let shown = String::from_utf8_lossy(&content);
            for label in &garden.registrations {
                let row = rows.iter().find(|row| row.label() == label);
                assert!(
                    row.is_some_and(|row| !row.zone().ends_with("example.example")),
                    "{label} in\n{shown}"
                );
            }
            let more_rows = (rows.len() - garden.registrations.len()) as u64;
            assert_eq!(input.ledger.passed_over.total() + more_rows, garden.others, "{shown}");
        }
        // Calling every audit incomplete would pass the rest.
        assert!((120..290).contains(&complete), "{complete} audits were complete");
    }
}
