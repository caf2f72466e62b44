//! Keeps objects that wait to be used in a compact form, in memory or in the journal. The *journal* is a
//! temporary file that replaces a stream when a deposit has to be read again.

use std::io::{self, Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::fields::{Fields, ObjectKind};

/// A journal that grows past this size moves from memory to a temporary file.
const IN_MEMORY: usize = 4 << 20;

/// A run of objects. Each is its kind, its line, and the length and text of each field.
#[derive(Default)]
pub(super) struct PackedObjects {
    bytes: Vec<u8>,
    pub lines_before: u64,
}

impl PackedObjects {
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub fn push(&mut self, kind: ObjectKind, fields: &Fields, line: u64) {
        let &Fields {
            name,
            registrant,
            registrar,
            created,
            original_name,
            table,
            state,
            mirroring,
            roid,
            name_servers,
            status,
        } = fields;
        self.bytes.push(kind as u8);
        self.push_number(line);
        let optional = [name, registrant, registrar, created, original_name, table, state, mirroring, roid];
        for text in optional.map(Option::unwrap_or_default).into_iter().chain([name_servers, status]) {
            self.push_number(text.len() as u64);
            self.bytes.extend_from_slice(text.as_bytes());
        }
    }

    /// Writes seven bits a byte, as LEB128 does.
    #[inline]
    fn push_number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    /// Each object with its line, which counts from `lines_before`.
    pub fn iter(&self) -> impl Iterator<Item = (ObjectKind, Fields<'_>, u64)> {
        let mut rest = &self.bytes[..];
        std::iter::from_fn(move || {
            let kind = ObjectKind::ALL[usize::from(*rest.split_off_first()?)];
            let line = take_number(&mut rest)?;
            let mut text = || {
                let length = take_number(&mut rest)? as usize;
                str::from_utf8(rest.split_off(..length)?).ok()
            };
            let fields = Fields {
                name: text(),
                registrant: text(),
                registrar: text(),
                created: text(),
                original_name: text(),
                table: text(),
                state: text(),
                mirroring: text(),
                roid: text(),
                name_servers: text()?,
                status: text()?,
            };
            Some((kind, fields, line))
        })
    }
}

fn take_number(rest: &mut &[u8]) -> Option<u64> {
    let bytes = rest.split_off(..=rest.iter().position(|&byte| byte < 0x80)?)?;
    Some(bytes.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7F)))
}

pub(super) struct Journal {
    /// A failure to write matters only if the journal is read, so that a lone deposit needs no disk.
    file: io::Result<SpooledTempFile>,
    /// The size of each run, and the lines before it.
    runs: Vec<(usize, u64)>,
}

impl Journal {
    pub fn new() -> Self {
        Self { file: Ok(tempfile::spooled_tempfile(IN_MEMORY)), runs: Vec::new() }
    }

    pub fn write(&mut self, run: &PackedObjects) {
        self.runs.push((run.size(), run.lines_before));
        if let Ok(file) = &mut self.file
            && let Err(failure) = file.write_all(&run.bytes)
        {
            self.file = Err(failure);
        }
    }

    /// Gives `take` the runs in order, some at a time.
    pub fn read(&mut self, mut take: impl FnMut(Vec<PackedObjects>)) -> Result<(), String> {
        let file = self.file.as_mut().map_err(|failure| no_room(failure))?;
        file.rewind().map_err(|failure| no_room(&failure))?;
        for wave in self.runs.chunks(64) {
            let read = |&(size, lines_before): &(usize, u64)| {
                let mut bytes = vec![0; size];
                file.read_exact(&mut bytes).map(|()| PackedObjects { bytes, lines_before })
            };
            take(wave.iter().map(read).collect::<io::Result<_>>().map_err(|failure| no_room(&failure))?);
        }
        Ok(())
    }
}

fn no_room(failure: &io::Error) -> String {
    format!(
        "the deposit has to be read twice, but its names could not be kept in {} ({failure}); set TMPDIR, or give the deposit as a file of its own",
        std::env::temp_dir().display()
    )
}
