//! Reads a baseline's two large tables, `findings.parquet` and `labels.parquet`.
//!
//! Each table stays on disk, and is read one row group at a time, on any thread.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Mutex;

use arrow::array::RecordBatch;
use bytes::Bytes;
use parquet::DecodeResult;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ArrowReaderMetadata;
use parquet::arrow::push_decoder::ParquetPushDecoderBuilder;
use rayon::prelude::*;

use super::damaged;
use crate::audit::states::{EarlierFinding, EarlierProfile, EarlierTables, FindingOutline, Outlines};
use crate::audit::{Code, Id, State};
use crate::error::{Error, ErrorKind, Result, bail, catch_panic};
use crate::input::Registration;
use crate::name::ACE_PREFIX;
use crate::report::stored::StoredRow;
use crate::report::stored::columns::{lists, numbers, texts};
use crate::source::lock;

/// A batch of this many rows stays in the processor's cache.
const BATCH_ROWS: usize = 2048;

pub(super) struct BaselineTable {
    path: PathBuf,
    file: Mutex<File>,
    metadata: ArrowReaderMetadata,
}

impl BaselineTable {
    pub fn open(file: File, path: PathBuf) -> Result<Self> {
        let metadata =
            catch_panic(|| ArrowReaderMetadata::load(&file, <_>::default())).map_err(Error::new)??;
        Ok(Self { path, file: Mutex::new(file), metadata })
    }

    /// The rows of each row group.
    fn groups(&self) -> impl Iterator<Item = Range<usize>> {
        self.metadata.metadata().row_groups().iter().scan(0usize, |start, group| {
            let end = start.saturating_add(group.num_rows() as usize);
            Some(std::mem::replace(start, end)..end)
        })
    }

    pub fn is_empty(&self) -> bool {
        self.groups().all(|rows| rows.is_empty())
    }

    /// Reads these columns, or all, of one row group.
    fn for_each_batch(
        &self,
        group: usize,
        columns: Option<&[&str]>,
        mut visit: impl FnMut(&RecordBatch) -> Result<()>,
    ) -> Result<()> {
        let fields = self.metadata.schema().fields().iter().enumerate();
        let wanted =
            fields.filter(|(_, field)| columns.is_none_or(|names| names.contains(&field.name().as_str())));
        let mask = ProjectionMask::roots(self.metadata.parquet_schema(), wanted.map(|(number, _)| number));
        let read = || {
            let builder = ParquetPushDecoderBuilder::new_with_metadata(self.metadata.clone());
            let mut decoder = builder
                .with_projection(mask)
                .with_row_groups(vec![group])
                .with_batch_size(BATCH_ROWS)
                .build()?;
            loop {
                match decoder.try_decode()? {
                    DecodeResult::NeedsData(ranges) => {
                        let data = ranges.iter().map(|range| self.bytes(range)).collect::<Result<_>>()?;
                        decoder.push_ranges(ranges, data)?;
                    }
                    DecodeResult::Data(batch) => visit(&batch)?,
                    DecodeResult::Finished => return Ok(()),
                }
            }
        };
        catch_panic(read).map_err(Error::new).flatten()
    }

    fn bytes(&self, range: &Range<u64>) -> Result<Bytes> {
        let mut file = lock(&self.file);
        if range.end > file.metadata()?.len() {
            bail!("a column lies past the end of the file");
        }
        let mut bytes = vec![0; (range.end - range.start) as usize];
        file.seek(SeekFrom::Start(range.start))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }

    fn blame(&self, cause: Error) -> Error {
        damaged(&self.path, cause).of_kind(ErrorKind::Report)
    }
}

/// Reads the few fields of each finding that an audit keeps in memory. `time` is when the baseline's audit ran, and
/// `expected` is the number of findings in its summary.
pub(super) fn read_outlines(
    findings: &BaselineTable,
    profiles: &[EarlierProfile],
    time: i64,
    expected: u64,
) -> Result<Outlines> {
    const COLUMNS: [&str; 8] =
        ["id", "profile", "code", "state", "domain", "related_domain", "first_seen", "arisen"];
    let read_group = |group| {
        let (mut all, mut ascii_names) = (Vec::new(), Vec::new());
        findings.for_each_batch(group, Some(&COLUMNS), |batch| {
            let [id, profile, code, state, domain, related] =
                std::array::from_fn(|place| texts(batch, COLUMNS[place]));
            let [first_seen, arisen] = ["first_seen", "arisen"].map(|name| numbers(batch, name));
            for row in 0..batch.num_rows() {
                let (id, code) = id_and_code(id(row), code(row))?;
                all.push(FindingOutline {
                    id,
                    profile: profiles
                        .iter()
                        .zip(0..)
                        .find(|(own, _)| own.name == profile(row))
                        .map(|own| own.1),
                    code,
                    state: State::named(state(row)).unwrap_or(State::Known),
                    first_seen: first_seen(row).unwrap_or(time),
                    arisen: arisen(row),
                });
                let is_ascii = |name: &&str| !name.is_empty() && !name.starts_with(ACE_PREFIX);
                ascii_names.extend([domain(row), related(row)].into_iter().filter(is_ascii).map(Box::from));
            }
            Ok(())
        })?;
        Ok((all, ascii_names))
    };
    let groups = (0..findings.groups().count()).into_par_iter().map(read_group);
    let (all, ascii_names): (Vec<_>, Vec<_>) = groups.collect::<Result<_>>()?;
    let outlines = Outlines { all: all.concat(), ascii_names: ascii_names.concat() };
    let mut ids: Vec<Id> = outlines.all.iter().map(|finding| finding.id).collect();
    ids.par_sort_unstable();
    ids.dedup();
    if ids.len() as u64 != expected {
        bail!("it has {} findings where the summary counts {expected}", ids.len());
    }
    Ok(outlines)
}

fn id_and_code(id: &str, code: &str) -> Result<(Id, Code)> {
    Id::parse(id).zip(Code::named(code)).ok_or_else(|| Error::new("a finding lacks its id or its code"))
}

pub(super) struct BaselineTables {
    pub findings: BaselineTable,
    pub labels: Option<BaselineTable>,
    /// When the baseline's audit ran.
    pub time: i64,
}

impl EarlierTables for BaselineTables {
    fn parts_of_names(&self) -> usize {
        self.labels.iter().flat_map(BaselineTable::groups).count()
    }

    fn for_each_name(&self, part: usize, visit: &mut dyn FnMut(&Registration)) -> Result<()> {
        const COLUMNS: [&str; 5] = ["domain", "registrant", "registrar", "created", "name_servers"];
        let Some(labels) = &self.labels else { return Ok(()) };
        let mut name_servers = String::new();
        let read = labels.for_each_batch(part, Some(&COLUMNS), |batch| {
            let [domain, registrant, registrar] = std::array::from_fn(|place| texts(batch, COLUMNS[place]));
            let (created, servers) = (numbers(batch, "created"), lists(batch, "name_servers"));
            for row in 0..batch.num_rows() {
                name_servers.clear();
                servers(row).into_iter().for_each(|server| name_servers.extend([server, " "]));
                visit(&Registration {
                    domain: domain(row),
                    registrant: registrant(row),
                    registrar: registrar(row),
                    name_servers: name_servers.trim_ascii_end(),
                    created: created(row),
                    ..Registration::default()
                });
            }
            Ok(())
        });
        read.map_err(|error| labels.blame(error))
    }

    fn for_each_finding(
        &self,
        numbers: &[usize],
        visit: &mut dyn FnMut(usize, EarlierFinding),
    ) -> Result<()> {
        let mut numbers = numbers.iter().copied().peekable();
        for (group, rows) in self.findings.groups().enumerate() {
            if numbers.peek().is_none_or(|number| !rows.contains(number)) {
                continue;
            }
            let mut start = rows.start;
            let read = self.findings.for_each_batch(group, None, |batch| {
                while let Some(number) = numbers.next_if(|&number| number < start + batch.num_rows()) {
                    visit(number, earlier_finding(StoredRow::new(batch, number - start), self.time)?);
                }
                start += batch.num_rows();
                Ok(())
            });
            read.map_err(|error| self.findings.blame(error))?;
        }
        Ok(())
    }
}

fn earlier_finding(row: StoredRow, time: i64) -> Result<EarlierFinding> {
    let (id, code) = id_and_code(row.text("id"), row.text("code"))?;
    Ok(EarlierFinding {
        id,
        profile: row.text("profile").into(),
        code,
        domain: row.text("domain").into(),
        u_label: row.text("u_label").into(),
        related_domain: row.text("related_domain").into(),
        cluster_id: Id::parse(row.text("cluster_id")),
        rule: row.text("rule").into(),
        position: row.number("position"),
        code_point: row.text("code_point").into(),
        message: row.text("message").into(),
        source: row.text("source").into(),
        line: row.number("line"),
        registrar: row.text("registrar").into(),
        first_seen: row.number("first_seen").unwrap_or(time),
        waiver_reason: row.text("waiver_reason").into(),
        waiver_expires: row.number("waiver_expires"),
        arisen: row.number("arisen"),
        detail: row.text("detail").into(),
    })
}
