//! Runs the built command in a folder of its own, and reads what it writes.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use arrow::array::Array;
use arrow::datatypes::DataType;
use arrow::util::display::array_value_to_string;
use fastrand::Rng;
use idn_audit::internal::input::{self, Input};
use idn_audit::{InputOptions, Profile};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

/// A table's row, with nulls as empty text.
pub type Row = BTreeMap<String, String>;

/// كتاب with KAF, and with KEHEH.
pub const KAF: &str = "xn--mgbce3h";
pub const KEHEH: &str = "xn--mgbce12c";

/// With the two variants in place of `ONE` and `TWO`.
pub fn named(text: &str) -> String {
    text.replace("ONE", &format!("{KAF}.example")).replace("TWO", &format!("{KEHEH}.example"))
}

pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub fn ace(name: &str) -> String {
    idn_audit::internal::name::domain::normalise(name).unwrap()
}

/// Checks every named case of a table, even after one has failed, and then fails with the names of all that did.
#[track_caller]
pub fn each_case<'a, T>(cases: impl IntoIterator<Item = (&'a str, T)>, mut check: impl FnMut(T)) {
    let mut failed = Vec::new();
    for (name, case) in cases {
        if catch_unwind(AssertUnwindSafe(|| check(case))).is_err() {
            // The panic has printed its own message just before this line.
            eprintln!("^ in the case {name:?}");
            failed.push(name);
        }
    }
    assert!(failed.is_empty(), "these cases failed: {failed:?}");
}

#[test]
#[should_panic(expected = r#"these cases failed: ["one", "three"]"#)]
fn a_table_of_cases_reports_all_that_fail() {
    each_case([("one", 1), ("two", 2), ("three", 3)], |number| assert_eq!(number, 2));
}

pub struct Desk(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}\n{}", self.out, self.err);
        self
    }

    /// Standard error has this text.
    #[track_caller]
    pub fn tells(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} in:\n{}", self.err);
        self
    }

    /// Standard output has this text.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no {text:?} in:\n{}", self.out);
        self
    }

    /// The options of the first `try:` line, as a shell would read them.
    #[track_caller]
    pub fn first_hint(&self) -> Vec<String> {
        let line = self.err.lines().find_map(|line| line.strip_prefix("try: "));
        shlex::split(line.unwrap_or_else(|| panic!("no hint in:\n{}", self.err))).unwrap()
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn pipe(&self, arguments: &[&str], stdin: impl Into<Vec<u8>>) -> Run {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_idn-audit"));
        let output = command
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE")
            // The help is wrapped to this width where there is no terminal.
            .env_remove("COLUMNS")
            .args(arguments)
            .write_stdin(stdin)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let run =
            Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) };
        assert!(!run.err.contains("internal error"), "{}", run.err);
        run
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.pipe(arguments, "")
    }

    /// Audits this content as the file `input`.
    pub fn check(&self, content: impl AsRef<[u8]>, options: &[&str]) -> Run {
        self.write("input", content).run(&[&["check", "input"], options].concat())
    }

    pub fn table(&self, name: &str) -> Vec<Row> {
        read_table(&self.path(&format!("audit-report/{name}.parquet")))
    }

    /// Some columns of a table, each row joined by blanks.
    pub fn columns(&self, table: &str, columns: &[&str]) -> Vec<String> {
        let joined =
            |row: Row| columns.iter().map(|&column| row[column].as_str()).collect::<Vec<_>>().join(" ");
        self.table(table).into_iter().map(joined).collect()
    }

    /// The three tables of an audit, without the columns that say where and when a name was read.
    pub fn audit(&self) -> Vec<Row> {
        let mut rows = ["labels", "clusters", "findings"].map(|name| self.table(name)).concat();
        rows.iter_mut()
            .for_each(|row| row.retain(|column, _| !["source", "line", "first_seen"].contains(&&column[..])));
        rows
    }

    pub fn summary(&self) -> serde_json::Value {
        serde_json::from_str(&self.read("audit-report/summary.json")).unwrap()
    }
}

pub fn read_table(path: &Path) -> Vec<Row> {
    let mut rows = Vec::new();
    for batch in
        ParquetRecordBatchReaderBuilder::try_new(std::fs::File::open(path).unwrap()).unwrap().build().unwrap()
    {
        let batch = batch.unwrap();
        let cell = |column: &dyn Array, row| match column.data_type() {
            _ if column.is_null(row) => String::new(),
            DataType::Timestamp(..) => {
                let instant =
                    array_value_to_string(&arrow::compute::cast(column, &DataType::Int64).unwrap(), row);
                idn_audit::internal::date::to_iso(instant.unwrap().parse().unwrap())
            }
            _ => array_value_to_string(column, row).unwrap(),
        };
        let names = || batch.schema_ref().fields().iter().map(|field| field.name().clone());
        rows.extend(
            (0..batch.num_rows()).map(|row| {
                names().zip(batch.columns().iter().map(|column| cell(column, row))).collect::<Row>()
            }),
        );
    }
    rows
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// All that reading gave, as text to compare.
pub fn dump(input: &Input) -> Vec<String> {
    let names = (0..input.registrations.len()).map(|row| format!("{:?}", input.registrations.get(row)));
    let unreadable = input.unreadable.iter().map(|record| format!("{record:?}"));
    names
        .chain(unreadable)
        .chain(input.sources.iter().map(|source| source.records.to_string()))
        .chain([format!("{:?}", input.ledger)])
        .collect()
}

/// Asserts that chunk size, threads, mapping and skimming change nothing in what a file gives.
pub fn assert_same_however_read(path: PathBuf, rng: &mut Rng) {
    let sieve = |label: &[u8]| label.len().is_multiple_of(3);
    let ascii = [input::Ascii::PassOver, input::Ascii::Sieve(&sieve)][rng.usize(..2)];
    let read = |chunk_size, threads, no_mmap, no_skim| {
        let mut options = InputOptions::default();
        (options.chunk_size, options.no_mmap, options.no_skim) = (Some(chunk_size), no_mmap, no_skim);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let inputs = [path.clone().into()];
        let reader = input::Reader::new(&inputs, &options, false);
        pool.install(|| reader.read(ascii)).map(|input| dump(&input))
    };
    let plain = read(1 << 24, 1, false, true);
    let size = path.metadata().unwrap().len() as usize;
    for chunk_size in [1 << 24, size / 3 + 1, rng.usize(1..400) + size / 200, rng.usize(1..40) + size / 2000]
    {
        assert_eq!(read(chunk_size, rng.usize(1..=4), rng.bool(), false), plain, "chunks of {chunk_size}");
    }
}

/// A short label from the letters of these profiles, with those that have rules made frequent.
pub fn random_label(rng: &mut Rng, profiles: &[&Profile], longest: usize) -> Vec<char> {
    let elements = &profiles[rng.usize(..profiles.len())].engine.ruleset.elements;
    let mut label = Vec::new();
    for _ in 0..rng.usize(1..=longest) {
        let choices = [0; 2].map(|_| &elements[rng.usize(..elements.len())]);
        let is_letter =
            |element: &&&idn_audit::internal::profile::Element| !element.code_points[0].is_numeric();
        match rng.u8(..30) {
            0 => label.push(['\u{64E}', '\u{200C}', '-', 'ڿ'][rng.usize(..4)]),
            _ => label.extend(&choices.iter().find(is_letter).unwrap_or(&choices[0]).code_points),
        }
    }
    label
}

/// The label with some letters replaced by their variants, whatever the context.
pub fn respell(rng: &mut Rng, profile: &Profile, label: &[char]) -> Vec<char> {
    let mut replace = |&c: &char| {
        let element = profile
            .engine
            .ruleset
            .elements
            .iter()
            .find(|element| element.code_points == [c])
            .filter(|_| rng.bool());
        element
            .and_then(|element| rng.choice(&element.variants))
            .map_or(vec![c], |variant| variant.code_points.clone())
    };
    label.iter().flat_map(&mut replace).collect()
}

/// Asserts that two profiles give random labels the same status and index, and if `pairs`, random
/// pairs the same disposition.
pub fn assert_agree(first: &Profile, second: &Profile, labels: usize, pairs: bool) {
    use idn_audit::internal::profile::{Judge, Mappings};
    let mut rng = Rng::with_seed(5);
    let mut judges = [first, second].map(|profile| Judge::new(&profile.engine));
    let mut valid = 0;
    for _ in 0..labels {
        let label = random_label(&mut rng, &[first, second], 5);
        let variant = respell(&mut rng, first, &label);
        let [one, other] = judges.each_mut().map(|judge| {
            let (mut index, mut mappings) = (Vec::new(), Mappings::default());
            let status = judge.judge(&label, &mut index, &mut Vec::new());
            mappings.load(judge, &label);
            let outcome =
                mappings.outcome(judge, &variant).filter(|_| pairs && status == idn_audit::Status::Valid);
            (status, index, outcome.map(|outcome| judge.engine.disposition_name(outcome.disposition)))
        });
        assert_eq!(one, other, "{} and {} on {label:?}, {variant:?}", first.name(), second.name());
        valid += usize::from(one.0 == idn_audit::Status::Valid);
    }
    assert!(valid > 0, "no label was valid under {}", first.name());
}

/// An RFC 7940 document with this data and these rules.
pub fn lgr(data: &str, rules: &str) -> String {
    format!(
        "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n<data>{data}</data>\n<rules>{rules}</rules></lgr>"
    )
}

pub fn table(text: &str) -> Profile {
    Profile::from_table("table", text.as_bytes()).unwrap()
}
