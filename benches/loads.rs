//! Seeded loads at any size: a sparse zone like .com, and a dense dump of Arabic names.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch, StringArray, TimestampMicrosecondArray};
use fastrand::Rng;
use idn_audit::internal::input::dates;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;

const SEED: u64 = 2021;
/// Each letter about as often as in Arabic text, with a few that only Persian has.
const LETTERS: &str = "ااااااااااااااللللللللللليييييييممممممووووووننننننررررررتتتتببببعععدددسسسههفففقققكككححججششصطخذضزثغظأأإئءؤآىپگ";
/// Spellings that some table treats as the same.
const RESPELLINGS: [(char, char); 9] = [
    ('ك', 'ک'),
    ('ي', 'ی'),
    ('ة', 'ه'),
    ('ه', 'ة'),
    ('ا', 'أ'),
    ('أ', 'ا'),
    ('ي', 'ى'),
    ('1', '١'),
    ('2', '٢'),
];

/// A stream of distinct Arabic labels, about one in twelve a variant of an earlier one.
pub struct Labels {
    rng: Rng,
    letters: Vec<char>,
    recent: Vec<Vec<char>>,
    seen: HashSet<String>,
}

impl Labels {
    pub fn new() -> Self {
        Self {
            rng: Rng::with_seed(SEED),
            letters: LETTERS.chars().collect(),
            recent: Vec::new(),
            seen: HashSet::new(),
        }
    }

    fn fresh(&mut self) -> Vec<char> {
        let mut label = Vec::new();
        for word in 0..self.rng.usize(1..=2) {
            label.extend((word > 0).then_some('-'));
            label.extend(
                (0..self.rng.usize(4..=8)).map(|_| self.letters[self.rng.usize(..self.letters.len())]),
            );
            label.extend((self.rng.u8(..5) == 0).then_some('ة'));
        }
        if self.rng.u8(..20) == 0 {
            label.extend(self.rng.u32(1..100).to_string().chars());
        }
        label
    }

    fn variant(&mut self) -> Vec<char> {
        loop {
            let original = &self.recent[self.rng.usize(..self.recent.len())];
            let (from, to) = RESPELLINGS[self.rng.usize(..RESPELLINGS.len())];
            if original.contains(&from) {
                return original.iter().map(|&c| if c == from { to } else { c }).collect();
            }
        }
    }
}

impl Iterator for Labels {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        loop {
            let is_variant = self.recent.len() > 100 && self.rng.u8(..12) == 0;
            let label = if is_variant { self.variant() } else { self.fresh() };
            let a_label = idn_audit::internal::name::a_label(&label)?.to_string();
            if self.seen.insert(a_label.clone()) {
                self.recent.extend((!is_variant).then_some(label));
                return Some(a_label);
            }
        }
    }
}

/// How a zone is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Whole names, TTL, class and type on every line.
    Czds,
    /// Relative names, blank owners, comments, and DS records in parentheses.
    Bind,
}

/// A zone with two NS records a name, and one Arabic name in 200.
pub fn sparse(names: u64, style: Style, out: &mut impl Write) -> io::Result<()> {
    let (mut rng, mut arabic) = (Rng::with_seed(SEED), Labels::new());
    writeln!(out, "com.\t900\tin\tsoa\ta.nic.test. admin.nic.test. 1 1800 900 604800 86400")?;
    if style == Style::Bind {
        writeln!(out, "$ORIGIN com.\n$TTL 2d")?;
    }
    for number in 0..names {
        let ascii = |rng: &mut Rng| (0..rng.usize(6..=18)).map(|_| rng.lowercase()).collect();
        let label: String =
            if number % 200 == 0 { arabic.next().unwrap_or_default() } else { ascii(&mut rng) };
        let host = rng.u32(..5000);
        if style == Style::Czds {
            writeln!(
                out,
                "{label}.com.\t172800\tin\tns\tns1.host{host}.test.\n{label}.com.\t172800\tin\tns\tns2.host{host}.test."
            )?;
            continue;
        }
        let comment = if number % 10 == 3 { " ; moved" } else { "" };
        writeln!(out, "{label}\t\tNS\tns1.host{host}.test.{comment}\n\t\t\tNS\tns2.host{host}.test.")?;
        if number % 20 == 0 {
            writeln!(
                out,
                "\t\t1d\tDS\t{host} 13 2 (\n\t\t\t\t{:032X}\n\t\t\t\t{:032X} )",
                rng.u128(..),
                rng.u128(..)
            )?;
        }
    }
    out.flush()
}

/// Name, registrant, registrar and date of each row, in random order.
fn dense(names: u64) -> Vec<(String, String, String, i64)> {
    let mut rng = Rng::with_seed(SEED + 1);
    let row = |label: String| {
        let created = rng.i64(1_270_000_000..1_760_000_000) * dates::SECOND;
        (
            label + ".example",
            format!("C{:07}", rng.u64(..names / 3 + 1)),
            format!("registrar-{}", rng.u32(..200)),
            created,
        )
    };
    let mut rows: Vec<_> = Labels::new().take(names as usize).map(row).collect();
    rng.shuffle(&mut rows);
    rows
}

pub fn dense_csv(names: u64, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "domain,registrant,registrar,created")?;
    for (domain, registrant, registrar, created) in dense(names) {
        writeln!(out, "{domain},{registrant},{registrar},{}", dates::to_iso(created))?;
    }
    out.flush()
}

pub fn dense_parquet(names: u64, out: impl Write + Send) -> Result<(), Box<dyn std::error::Error>> {
    let rows = dense(names);
    let batch = RecordBatch::try_from_iter([
        ("domain", Arc::new(StringArray::from_iter_values(rows.iter().map(|row| &row.0))) as ArrayRef),
        ("registrant", Arc::new(StringArray::from_iter_values(rows.iter().map(|row| &row.1)))),
        ("registrar", Arc::new(StringArray::from_iter_values(rows.iter().map(|row| &row.2)))),
        ("created", Arc::new(TimestampMicrosecondArray::from_iter_values(rows.iter().map(|row| row.3)))),
    ])?;
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_max_row_group_row_count(Some(122_880));
    let mut writer = ArrowWriter::try_new(out, batch.schema(), Some(properties.build()))?;
    writer.write(&batch)?;
    writer.close()?;
    Ok(())
}
