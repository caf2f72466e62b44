//! Seeded loads at any size: a sparse zone like .com, and a dense dump of Arabic names.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch, StringArray, TimestampMicrosecondArray};
use fastrand::Rng;
use idn_audit::internal::date;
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
    /// As `Czds`, and after every thousandth name an accented Latin or a Cyrillic look-alike of an ASCII one.
    LookAlikes,
}

/// Letters that ICANN's Latin LGR makes variants of ASCII ones.
const ACCENTED: [(char, char); 4] = [('a', 'á'), ('i', 'í'), ('o', 'ó'), ('u', 'ú')];
const CYRILLIC: [(char, char); 7] =
    [('a', 'а'), ('c', 'с'), ('e', 'е'), ('o', 'о'), ('p', 'р'), ('x', 'х'), ('y', 'у')];

/// A look-alike of the label, or a new ASCII label and its look-alike.
fn look_alikes(label: &str, rng: &mut Rng) -> Vec<String> {
    let a_label =
        |letters: Vec<char>| idn_audit::internal::name::a_label(&letters).unwrap_or_default().to_string();
    match ACCENTED.iter().find(|(plain, _)| label.contains(*plain)).filter(|_| rng.bool()) {
        Some(&(plain, accented)) => {
            vec![a_label(label.chars().map(|c| if c == plain { accented } else { c }).collect())]
        }
        None => {
            let letters = (0..rng.usize(8..=12)).map(|_| CYRILLIC[rng.usize(..CYRILLIC.len())]);
            let (ascii, cyrillic) = letters.unzip();
            vec![ascii, a_label(cyrillic)]
        }
    }
}

fn delegate(label: &str, host: u32, out: &mut impl Write) -> io::Result<()> {
    (1..=2).try_for_each(|server| writeln!(out, "{label}.com.\t172800\tin\tns\tns{server}.host{host}.test."))
}

/// A zone with two NS records a name, and one Arabic name in 200.
pub fn sparse(names: u64, style: Style, out: &mut impl Write) -> io::Result<()> {
    let (mut rng, mut arabic) = (Rng::with_seed(SEED), Labels::new());
    // Its own, so that the other names are those of the plain zone.
    let mut spelling = Rng::with_seed(SEED + 2);
    writeln!(out, "com.\t900\tin\tsoa\ta.nic.test. admin.nic.test. 1 1800 900 604800 86400")?;
    if style == Style::Bind {
        writeln!(out, "$ORIGIN com.\n$TTL 2d")?;
    }
    for number in 0..names {
        let ascii = |rng: &mut Rng| (0..rng.usize(6..=18)).map(|_| rng.lowercase()).collect();
        let label: String =
            if number % 200 == 0 { arabic.next().unwrap_or_default() } else { ascii(&mut rng) };
        let host = rng.u32(..5000);
        if style != Style::Bind {
            delegate(&label, host, out)?;
            if style == Style::LookAlikes && number % 1000 == 1 {
                for other in look_alikes(&label, &mut spelling) {
                    delegate(&other, spelling.u32(..5000), out)?;
                }
            }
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

/// A name, its registrant, its registrar and its date.
type DenseRow = (String, String, String, i64);

fn holders(names: u64) -> u64 {
    names / 3 + 1
}

/// The rows, in random order.
fn dense(names: u64) -> Vec<DenseRow> {
    let mut rng = Rng::with_seed(SEED + 1);
    let row = |label: String| {
        let created = rng.i64(1_270_000_000..1_760_000_000) * date::SECOND;
        (
            label + ".example",
            format!("C{:07}", rng.u64(..holders(names))),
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
        writeln!(out, "{domain},{registrant},{registrar},{}", date::to_iso(created))?;
    }
    out.flush()
}

/// The zone of the dense dump, with the name servers that its deposit has.
#[allow(dead_code, reason = "only `generate` calls it, and `stages` has this module too")]
pub fn dense_zone(names: u64, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "example.\t900\tin\tsoa\ta.nic.test. admin.nic.test. 1 1800 900 604800 86400")?;
    let mut rows = dense(names);
    rows.sort_unstable();
    for (domain, _, registrar, _) in rows {
        (1..=2)
            .try_for_each(|server| writeln!(out, "{domain}.\t86400\tin\tns\tns{server}.{registrar}.test."))?;
    }
    out.flush()
}

/// Writes a deposit up to its first object. Day 1 has the full one. `names` is how many that has, and
/// every day adds as many names as it deletes.
fn start_deposit(day: usize, names: u64, deleted: &[DenseRow], out: &mut impl Write) -> io::Result<()> {
    const URN: &str = "urn:ietf:params:xml:ns";
    let kind =
        if day == 1 { r#"type="FULL""#.to_owned() } else { format!(r#"type="DIFF" prevId="{}""#, day - 1) };
    write!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rde:deposit {kind} id=\"{day}\"")?;
    for space in ["rde", "rdeHeader", "rdeDomain", "rdeContact", "domain", "contact"] {
        write!(out, "\n  xmlns:{space}=\"{URN}:{space}-1.0\"")?;
    }
    writeln!(out, ">\n  <rde:watermark>2026-01-{day:02}T00:00:00Z</rde:watermark>")?;
    if !deleted.is_empty() {
        writeln!(out, "  <rde:deletes>")?;
        for (domain, ..) in deleted {
            writeln!(
                out,
                "    <rdeDomain:delete><rdeDomain:name>{domain}</rdeDomain:name></rdeDomain:delete>"
            )?;
        }
        writeln!(out, "  </rde:deletes>")?;
    }
    writeln!(
        out,
        r#"  <rde:contents>
    <rdeHeader:header>
      <rdeHeader:tld>example</rdeHeader:tld>
      <rdeHeader:count uri="{URN}:rdeDomain-1.0">{names}</rdeHeader:count>
      <rdeHeader:count uri="{URN}:rdeContact-1.0">{}</rdeHeader:count>
    </rdeHeader:header>"#,
        holders(names)
    )
}

fn write_domain(number: usize, row: &DenseRow, out: &mut impl Write) -> io::Result<()> {
    let (domain, registrant, registrar, created) = row;
    let (unicode, created) = (idna::domain_to_unicode(domain).0, date::to_iso(*created));
    writeln!(
        out,
        r#"    <rdeDomain:domain>
      <rdeDomain:name>{domain}</rdeDomain:name>
      <rdeDomain:roid>D{number}-EXAMPLE</rdeDomain:roid>
      <rdeDomain:uName>{unicode}</rdeDomain:uName>
      <rdeDomain:idnTableId>ar</rdeDomain:idnTableId>
      <rdeDomain:status s="ok"/>
      <rdeDomain:registrant>{registrant}</rdeDomain:registrant>
      <rdeDomain:contact type="tech">{registrant}</rdeDomain:contact>
      <rdeDomain:ns>
        <domain:hostObj>ns1.{registrar}.test</domain:hostObj>
        <domain:hostObj>ns2.{registrar}.test</domain:hostObj>
      </rdeDomain:ns>
      <rdeDomain:clID>{registrar}</rdeDomain:clID>
      <rdeDomain:crRr>{registrar}</rdeDomain:crRr>
      <rdeDomain:crDate>{created}</rdeDomain:crDate>
      <rdeDomain:exDate>2027-01-01T00:00:00Z</rdeDomain:exDate>
    </rdeDomain:domain>"#
    )
}

fn end_deposit(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "  </rde:contents>\n</rde:deposit>")?;
    out.flush()
}

/// The six differential deposits that follow [`dense_deposit`], each into the file that `create` gives for its
/// day. Each touches 0.2% of the names: it deletes a quarter of those, adds a quarter, and transfers half.
#[allow(dead_code, reason = "only `generate` calls it, and `stages` has this module too")]
pub fn dense_differentials<W: Write>(names: u64, create: impl Fn(usize) -> io::Result<W>) -> io::Result<()> {
    let (rows, quarter) = (dense(names), (names / 2000) as usize);
    let mut fresh = Labels::new().enumerate().skip(names as usize);
    for day in 2..=7 {
        // The rows are in random order, and each day takes from all over the full deposit.
        let mut touched = rows.iter().enumerate().skip(day).step_by(600);
        let deleted: Vec<DenseRow> = touched.by_ref().take(quarter).map(|(_, row)| row.clone()).collect();
        let mut out = create(day)?;
        start_deposit(day, names, &deleted, &mut out)?;
        for (number, row) in touched.take(2 * quarter) {
            write_domain(
                number,
                &(row.0.clone(), row.1.clone(), format!("registrar-{day}"), row.3),
                &mut out,
            )?;
        }
        for (row, (number, label)) in deleted.into_iter().zip(&mut fresh) {
            write_domain(number, &(label + ".example", row.1, row.2, row.3), &mut out)?;
        }
        end_deposit(&mut out)?;
    }
    Ok(())
}

/// The dense dump as an escrow deposit in the XML model. Each name also has its U-label, status, contacts
/// and its registrar's two name servers, and each registrant is a contact object.
pub fn dense_deposit(names: u64, out: &mut impl Write) -> io::Result<()> {
    start_deposit(1, names, &[], out)?;
    for (number, row) in dense(names).iter().enumerate() {
        write_domain(number, row, out)?;
    }
    for number in 0..holders(names) {
        writeln!(
            out,
            r#"    <rdeContact:contact>
      <rdeContact:id>C{number:07}</rdeContact:id>
      <rdeContact:roid>C{number}-EXAMPLE</rdeContact:roid>
      <rdeContact:status s="linked"/>
      <rdeContact:postalInfo type="int">
        <contact:name>Holder {number} &amp; Co</contact:name>
        <contact:addr>
          <contact:city>City</contact:city>
          <contact:cc>ZZ</contact:cc>
        </contact:addr>
      </rdeContact:postalInfo>
      <rdeContact:email>{number}@holder.test</rdeContact:email>
      <rdeContact:clID>registrar-0</rdeContact:clID>
    </rdeContact:contact>"#
        )?;
    }
    end_deposit(out)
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
