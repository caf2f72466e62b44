//! Random tables: one table gives one audit, and no IDN in it is lost in silence.

use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch, StringArray};
use fastrand::Rng;
use idn_audit::internal::input::{self, Ascii, Input, Reader};
use idn_audit::{Audit, InputOptions, Options, Profile, Scope};
use parquet::arrow::ArrowWriter;

use crate::formats::workbooks::xlsx;
use crate::formats::{tar, zip};
use crate::support::{Desk, ace, lgr, table};

/// Each role's headers. The other columns have no role.
const HEADERS: [&[&str]; 5] = [
    &["domain", "Domain Name", "fqdn", "name", "اسم النطاق", "نام دامنه", "url", "Objekt"],
    &["registrant", "Registrant ID", "owner", "صاحب النطاق", "شناسه مالک"],
    &["registrar", "clID", "المسجل"],
    &["created", "Creation Date", "تاريخ التسجيل"],
    &["name_servers", "NS", "خوادم الأسماء"],
];
const EXTRAS: [(&str, &[&str]); 6] = [
    ("status", &["ok", "registered", "HOST", "domain"]),
    ("note", &["", "paid, late", "شركة النور ش.م.م", "two\nlines", "a -- b"]),
    ("contact mail", &["a@b.test", "info@xn--mgbh0fb.example"]),
    ("price", &["10", "12.5"]),
    ("unicode", &["true", "false"]),
    ("city", &["الرياض", "Rabat", "تهران"]),
];
const TITLES: [&str; 4] = ["Names of March", "تقرير شهر مارس", "Domain report", "Registrar:"];

struct Table {
    title: Option<String>,
    headers: Vec<String>,
    rows: Vec<Vec<String>>,
    /// The IDNs in the column of names.
    idns: Vec<String>,
}

fn label(rng: &mut Rng) -> String {
    (0..7).map(|_| rng.char('\u{628}'..='\u{63A}')).collect()
}

impl Table {
    fn random(rng: &mut Rng) -> Self {
        let count = if rng.u8(..10) == 0 { 230 } else { rng.usize(3..12) };
        let (is_unicode, mut idns) = (rng.bool(), Vec::new());
        let mut name = |row: usize| {
            if row % 3 == 2 {
                return format!("plain{row}.example");
            }
            let name = format!("{}.example", label(rng));
            idns.push(ace(&name));
            if is_unicode { name } else { ace(&name) }
        };
        let names: Vec<String> = (0..count).map(&mut name).collect();
        let mut columns = vec![(*rng.choice(HEADERS[0]).unwrap(), names)];
        for (role, headers) in HEADERS.iter().enumerate().skip(1) {
            let value = |rng: &mut Rng| match role {
                3 => format!("20{}-0{}-1{}", rng.u8(10..25), rng.u8(1..10), rng.u8(..10)),
                4 => format!("ns1.host{0}.test ns2.host{0}.test", rng.u8(..3)),
                _ => (*rng.choice(&["C1", "C2", "Acme, Ltd", "محمد", "REDACTED", ""]).unwrap()).to_owned(),
            };
            if rng.bool() {
                columns.push((rng.choice(*headers).unwrap(), (0..count).map(|_| value(rng)).collect()));
            }
        }
        for (header, values) in EXTRAS {
            if rng.u8(..3) == 0 || columns.len() == 1 {
                columns
                    .push((header, (0..count).map(|_| (*rng.choice(values).unwrap()).to_owned()).collect()));
            }
        }
        rng.shuffle(&mut columns);
        Self {
            title: rng.bool().then(|| (*rng.choice(&TITLES).unwrap()).to_owned()),
            headers: columns.iter().map(|(header, _)| (*header).to_owned()).collect(),
            rows: (0..count)
                .map(|row| columns.iter().map(|(_, values)| values[row].clone()).collect())
                .collect(),
            idns,
        }
    }

    fn lines(&self) -> Vec<Vec<String>> {
        let title = self.title.iter().map(|title| vec![title.clone()]);
        title.chain([self.headers.clone()]).chain(self.rows.clone()).collect()
    }

    fn batch(&self) -> RecordBatch {
        let column = |place: usize| -> ArrayRef {
            Arc::new(StringArray::from_iter_values(self.rows.iter().map(|row| &row[place])))
        };
        RecordBatch::try_from_iter(
            self.headers.iter().enumerate().map(|(place, header)| (header, column(place))),
        )
        .unwrap()
    }

    /// As CSV and as a workbook, which have its title, and then as JSON and as Parquet.
    fn files(&self, rng: &mut Rng) -> [Vec<u8>; 4] {
        let mut csv = csv::WriterBuilder::new()
            .flexible(true)
            .delimiter(rng.choice(*b",;\t|").unwrap())
            .from_writer(Vec::new());
        for line in self.lines() {
            csv.write_record(line).unwrap();
        }
        let rows: Vec<String> = self.lines().iter().map(|line| line.join("|")).collect();
        let record = |row: &Vec<String>| -> serde_json::Value {
            self.headers.iter().cloned().zip(row.iter().cloned()).collect()
        };
        let records: Vec<_> = self.rows.iter().map(record).collect();
        let json = match rng.u8(..3) {
            0 => serde_json::to_string_pretty(&records).unwrap(),
            1 => serde_json::json!({"list": records}).to_string(),
            _ => records.iter().map(|record| format!("{record}\n")).collect(),
        };
        let batch = self.batch();
        let mut parquet = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
        parquet.write(&batch).unwrap();
        let book = xlsx(&[("Sheet1", &rows.iter().map(String::as_str).collect::<Vec<_>>())]);
        [csv.into_inner().unwrap(), book, json.into(), parquet.into_inner().unwrap()]
    }
}

/// All that an audit is made from, and how much it tells, without where each name was read.
fn substance(input: &Input) -> (Vec<String>, usize, usize) {
    let row = |number| {
        format!("{:?}", input::Registration { source: 0, line: 0, ..input.registrations.get(number) })
    };
    let rows = (0..input.registrations.len()).map(row).chain([format!("{:?}", input.ledger)]);
    (rows.collect(), input.unreadable.len(), input.warnings.len())
}

fn read(content: &[u8]) -> idn_audit::Result<Input> {
    input::read_bytes(content.to_vec(), &InputOptions::default(), Ascii::PassOver)
}

#[test]
fn one_table_gives_one_audit_in_every_format_and_container() {
    let (mut rng, desk, options) = (Rng::with_seed(17), Desk::new(), InputOptions::default());
    for _ in 0..60 {
        let table = Table::random(&mut rng);
        let (files, batch) = (table.files(&mut rng), table.batch());
        let shown = String::from_utf8_lossy(&files[0]);
        let frame = Reader::new(&[batch.into()], &options, false).read(Ascii::PassOver).expect(&shown);
        let expected = substance(&frame);
        let mut idns = table.idns.clone();
        idns.sort();
        assert_eq!(super::accounting::domains(&frame), idns, "{shown}");
        assert!(frame.unreadable.is_empty() && !frame.warnings.concat().contains("IDN"), "{shown}");
        for (format, file) in files.iter().enumerate() {
            let members: [(&str, &[u8]); 1] = [("export/names", file)];
            let folder = [desk.write("folder/names", file).path("folder").into()];
            let in_folder = Reader::new(&folder, &options, false).read(Ascii::PassOver);
            let packed =
                if rng.bool() { tar(&members) } else { zip(&members, zip::CompressionMethod::Stored) };
            for input in [read(file), in_folder, read(&packed)] {
                assert_eq!(substance(&input.expect(&shown)), expected, "format {format} of\n{shown}");
            }
        }
    }
}

/// A table with an IDN in its title, a header or a cell that is searched. Returns whether that is the title.
fn plant(table: &mut Table, label: &str, rng: &mut Rng) -> bool {
    let text = match rng.u8(..5) {
        0 => ace(label),
        1 => format!("{label}.example"),
        2 => format!("see https://www.{}.example/x", ace(label)),
        _ => format!("{}.example", ace(label)),
    };
    let is_searched =
        |header: &str| !["note", "contact mail"].contains(&header) && !HEADERS[4].contains(&header);
    let searched: Vec<usize> =
        (0..table.headers.len()).filter(|&column| is_searched(&table.headers[column])).collect();
    let (column, last, place) = (rng.choice(searched).unwrap(), table.rows.len() - 1, rng.u8(..8));
    match place {
        0 => table.title = Some(text),
        1 => table.headers[column] = text,
        2 => table.rows[0][column] = text,
        3 => table.rows[last][column] = text,
        _ => table.rows[rng.usize(..=last)][column] = text,
    }
    place == 0
}

#[test]
fn an_idn_in_any_searched_cell_has_a_row_or_else_the_audit_is_not_complete() {
    let (mut rng, mut with_row, mut named) = (Rng::with_seed(18), 0, 0);
    for _ in 0..150 {
        let (mut table, planted) = (Table::random(&mut rng), label(&mut rng));
        let is_in_title = plant(&mut table, &planted, &mut rng);
        let files = table.files(&mut rng);
        // JSON and Parquet have no title.
        for file in &files[..if is_in_title { 2 } else { 4 }] {
            let Ok(input) = read(file) else { continue };
            let has_row = super::accounting::domains(&input).concat().contains(&ace(&planted));
            assert!(
                has_row || !input.unreadable.is_empty(),
                "{planted} in\n{}",
                String::from_utf8_lossy(&files[0])
            );
            with_row += usize::from(has_row);
            named += usize::from(input.unreadable.iter().any(|record| record.cause.contains(&ace(&planted))));
        }
    }
    // Refusing every table would pass the rest.
    assert!(with_row > 40 && named > 250, "{with_row} had a row, and {named} were named");
}

/// Makes a table doubtful in one of the ways that an option settles, and saves it.
fn doubtful_file(mut table: Table, rng: &mut Rng) -> Vec<u8> {
    let names = table.headers.iter().position(|header| HEADERS[0].contains(&&header[..])).unwrap();
    let mut respell = |change: &dyn Fn(&str) -> String, step| {
        table.rows.iter_mut().step_by(step).for_each(|row| row[names] = change(&row[names]));
    };
    let kind = rng.u8(..8);
    match kind {
        0 => respell(&|name| name.replace(".example", ""), 3),
        1 => respell(&|name| name.rsplit('.').collect::<Vec<_>>().join("."), 1),
        2 => table.rows.iter_mut().for_each(|row| row.push(format!("{}.example", label(rng)))),
        3 => table.rows.iter_mut().for_each(|row| row.push("03/04/2020".to_owned())),
        4 => table.rows.iter_mut().for_each(|row| row.push(label(rng))),
        _ => {}
    }
    let headers =
        [&["domain", "O'Neil's $twin", "-x", "نام\u{200C}دیگر"][..], &["crDate"], &["variants", "label"]];
    table.headers.extend(
        (2..5).contains(&kind).then(|| (*rng.choice(headers[usize::from(kind) - 2]).unwrap()).to_owned()),
    );
    let [csv, book, json, parquet] = table.files(rng);
    match kind {
        5 => encoding_rs::WINDOWS_1256.encode(str::from_utf8(&csv).unwrap()).0.into_owned(),
        6 => str::from_utf8(&csv).unwrap().encode_utf16().flat_map(u16::to_be_bytes).collect(),
        7 if json.starts_with(b"[") => [br#"{"more": true, "a b": "#, &json[..], b"}"].concat(),
        _ => rng.choice([csv, book, json, parquet]).unwrap(),
    }
}

#[test]
fn the_first_hint_gets_past_its_doubt() {
    let (mut rng, desk, mut settled) = (Rng::with_seed(20), Desk::new(), 0);
    for _ in 0..80 {
        let file = doubtful_file(Table::random(&mut rng), &mut rng);
        let run = desk.check(&file, &[]);
        if !run.err.contains("try: ") {
            continue;
        }
        let (hint, doubt) = (
            run.first_hint(),
            run.err.lines().find(|line| line.starts_with("error") || line.starts_with("unreadable")),
        );
        let again = desk.check(&file, &hint.iter().map(String::as_str).collect::<Vec<_>>());
        assert!(!again.err.contains(doubt.unwrap()) && again.code != 2, "{}\nthen\n{}", run.err, again.err);
        settled += usize::from(again.code < 2);
    }
    assert!(settled > 50, "{settled} hints made the audit complete");
}

#[test]
fn a_profiles_findings_do_not_depend_on_the_profiles_beside_it() {
    let pair = |ascii: char, other: char| {
        let [ascii, other] = [ascii, other].map(|c| format!("{:04X}", u32::from(c)));
        format!(
            "<char cp='{ascii}'><var cp='{other}' type='blocked'/></char><char cp='{other}'><var cp='{ascii}' type='blocked'/></char>"
        )
    };
    let cyrillic = [('c', 'с'), ('o', 'о'), ('p', 'р')].map(|(ascii, other)| pair(ascii, other)).concat();
    let only_variants = cyrillic
        .replace("<char cp='00", "<char tag='x' cp='00")
        .replace("'><var cp='04", "'><var cp='OWN' type='out-of-repertoire-var'/><var cp='04");
    let only_variants = ["63", "6F", "70"]
        .iter()
        .fold(only_variants, |text, own| text.replacen("OWN", &format!("00{own}"), 1));
    let latin = "<range first-cp='0061' last-cp='007A'/>";
    let profiles = || {
        let named = |name, data: &str| Profile::from_table(name, lgr(data, "").as_bytes()).unwrap();
        [table(&lgr(&only_variants, "")), named("latin", latin), Profile::load("icann-ar-2021").unwrap()]
    };
    let (together, alone) = (profiles(), profiles().map(|profile| [profile]));
    let (mut rng, desk, mut conflicts) = (Rng::with_seed(19), Desk::new(), 0);
    for _ in 0..60 {
        let mut csv = String::from("domain,registrant\n");
        for _ in 0..12 {
            let label = rng.choice(["cop", "сор", "po", "ро", "shop", "كتاب", "کتاب"]).unwrap();
            let (host, zone) =
                (rng.choice(["", "", "www."]).unwrap(), rng.choice(["example", "com.example"]).unwrap());
            let holder = rng.choice(["A", "B", "C", "A", "B", "C", "\"D", "E\""]).unwrap();
            csv += &format!("{host}{label}.{zone},{holder}\n");
        }
        let mut options = Options::default();
        options.scope = rng.choice([Scope::Script, Scope::Idn, Scope::All]).unwrap();
        options.input.origin = rng.bool().then(|| "example".to_owned());
        let inputs = [desk.write("names.csv", &csv).path("names.csv")];
        let findings = |profiles: &[Profile], name: &str| -> Vec<String> {
            let audit = Audit::run(&inputs, profiles, &options).unwrap();
            let own = audit.findings().filter(|finding| finding.profile.is_none_or(|own| own == name));
            own.map(|finding| {
                format!("{} {} {:?} {}", finding.id, finding.code, finding.line, finding.message)
            })
            .collect()
        };
        for alone in &alone {
            let own = findings(alone, alone[0].name());
            conflicts += own
                .iter()
                .filter(|finding| finding.contains("variant-conflict") && finding.contains("LATIN"))
                .count();
            assert_eq!(findings(&together, alone[0].name()), own, "{}, {options:?}\n{csv}", alone[0].name());
        }
    }
    assert!(conflicts > 10, "{conflicts} conflicts with ASCII names");
}
