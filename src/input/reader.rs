//! Hands each input to the reader for its format.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use super::builder::{Input, InputBuilder};
use super::dataset::{Dataset, Frame};
use super::deposit::Deposits;
use super::dump::Dumps;
use super::format::Format;
use super::options::InputOptions;
use super::provenance::Choice;
use super::settings::{Ascii, Settings};
use super::value::date;
use super::{detect, zone};
use crate::error::{Error, ErrorKind, Result, blaming};
use crate::hint::{Cause, Hint};
use crate::source::stamps::Stamps;
use crate::source::walk::{Found, Walk, walk};
use crate::source::{Access, File, HEAD, Signature, signature};
use crate::table::{Batches, Table};

const EMPTY: &str = "the input is empty; check the export that made it";

/// The inputs, with how to read them.
pub struct Reader<'a> {
    inputs: &'a [Dataset],
    options: &'a InputOptions,
    may_read_twice: bool,
    are_applications: bool,
    files: OnceLock<Result<Vec<File>>>,
    stamps: Arc<Stamps>,
}

impl<'a> Reader<'a> {
    /// With `may_read_twice`, standard input and pipes are copied to temporary files.
    pub fn new(inputs: &'a [Dataset], options: &'a InputOptions, may_read_twice: bool) -> Self {
        Self {
            inputs,
            options,
            may_read_twice,
            are_applications: false,
            files: OnceLock::new(),
            stamps: Arc::default(),
        }
    }

    pub fn of_applications(self) -> Self {
        Self { are_applications: true, ..self }
    }

    /// Reads all of the input, from its start. A file that has changed since the first reading began is refused.
    pub fn read(&self, ascii: Ascii) -> Result<Input> {
        let mut settings =
            Settings { are_applications: self.are_applications, ..settings(self.options, ascii)? };
        settings.access.stamps = self.stamps.clone();
        let (mut paths, mut frames) = (Vec::new(), Vec::new());
        for input in self.inputs {
            match input {
                Dataset::Path(path) => paths.push(path),
                Dataset::Frame(frame) => frames.push(frame),
            }
        }
        let open = |path: &PathBuf| {
            let file = File::at(path, &settings.access)
                .and_then(|file| if self.may_read_twice { file.kept() } else { Ok(file) });
            file.map_err(|error| error.in_file(path.display()))
        };
        let files = self.files.get_or_init(|| paths.into_iter().map(open).collect());
        blaming(ErrorKind::Input, || {
            let input = read_all(files.as_ref().map_err(Error::clone)?, &frames, &settings);
            // A change explains whatever else went wrong.
            self.stamps.verify().and(input)
        })
    }
}

/// Reads bytes as if they were a file; for fuzzing and benchmarks.
pub fn read_bytes(content: Vec<u8>, options: &InputOptions, ascii: Ascii) -> Result<Input> {
    let settings = settings(options, ascii)?;
    read_all(&[File::of_bytes("-".into(), content, &settings.access)], &[], &settings)
}

fn settings<'a>(options: &'a InputOptions, ascii: Ascii<'a>) -> Result<Settings<'a>> {
    options.date_format.as_deref().map(date::check_format).transpose()?;
    Settings::new(options, ascii)
}

fn read_all(given: &[File], frames: &[&Frame], settings: &Settings) -> Result<Input> {
    settings.access.progress.read.store(0, Ordering::Relaxed);
    expect_bytes(given.iter(), settings);
    let mut reading = FileReading {
        settings,
        builder: InputBuilder::default(),
        deposits: Deposits::default(),
        has_read: false,
    };
    // An archive comes before its members, even those that are read as it streams by.
    for file in given.iter().filter(|file| {
        file.peek(HEAD).is_ok_and(|head| signature::binary(&head.bytes) == Some(Signature::Tar))
    }) {
        reading.builder.add_source(&file.path);
    }
    let walk = walk(given, &mut |file| reading.stream(file))?;
    reading.builder.input.warnings.extend(walk.warnings.iter().cloned());
    for path in &walk.ignored {
        let source = reading.builder.add_source(path);
        reading.builder.source(source).ignored.push(path.display().to_string());
    }
    reading.builder.input.apexes.extend(settings.origin.clone());
    if given.iter().any(|file| file.path.is_dir()) {
        expect_bytes(walk.found.iter().map(Found::file).filter(|file| file.is_on_disk()), settings);
    }
    reading.read_archives(&walk)?;

    let (claiming, others): (Vec<&File>, Vec<&File>) = walk
        .files()
        .partition(|file| file.peek(HEAD).is_ok_and(|head| detect::may_claim_others(&head, settings)));
    let mut tables = Dumps::new(walk.files(), settings);
    for files in [claiming, others] {
        for file in files {
            reading.read(file, &walk, &mut tables).map_err(|error| error.in_file(file.path.display()))?;
        }
        std::mem::take(&mut reading.deposits).finish(&walk, settings, &mut reading.builder)?;
    }
    for (number, frame) in (1..).zip(frames) {
        let name = if number == 1 { "frame".to_owned() } else { format!("frame {number}") };
        reading.read_frame(&name, frame, &mut tables).map_err(|error| error.in_file(&name))?;
    }
    let tlds = reading.builder.input.sources.iter().filter_map(|source| source.deposit.as_ref()?.tld.clone());
    reading.builder.input.apexes.extend(Vec::from_iter(tlds));
    tables.finish(&mut reading.builder)?;
    if !reading.has_read && !reading.builder.input.unreadable.is_empty() {
        // The last hint, which is `--ignore`, is dropped, because nothing would remain without that file.
        let refusal = reading.builder.input.first_unreadable("");
        let hints =
            Vec::from_iter(refusal.hints().split_last().into_iter().flat_map(|(_, others)| others).cloned());
        return Err(refusal.with_hints(hints));
    }
    reading.builder.finish(settings)
}

/// Sets the progress bar's total, if all files are on disk.
fn expect_bytes<'f>(files: impl Iterator<Item = &'f File>, settings: &Settings) {
    let sizes = files.map(|file| {
        file.path.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
    });
    settings.access.progress.total.store(sizes.sum::<Option<u64>>().unwrap_or(0), Ordering::Relaxed);
}

/// Makes the cause of an unreadable file from its refusal, with `--ignore` as a last hint.
fn or_ignore(refusal: Error, file: &File) -> Cause {
    let hints = refusal.hints().iter().cloned().chain([Hint::new("--ignore", file.path.display())]);
    Cause::new(refusal.cause(), hints)
}

struct FileReading<'a> {
    settings: &'a Settings<'a>,
    builder: InputBuilder,
    /// The deposits wait for each other, and for the files that they name.
    deposits: Deposits,
    /// Some file was in a format that can be read.
    has_read: bool,
}

impl FileReading<'_> {
    /// Reads a large member of a tar archive at once, if it needs no other member. Returns whether it was read.
    fn stream(&mut self, file: &File) -> Result<bool> {
        match file.peek(HEAD).and_then(|head| detect::format(&head, self.settings)) {
            Ok(format @ (Format::Zone | Format::Deposit))
                if signature::binary(&file.peek(HEAD)?.bytes).is_none() =>
            {
                let source = self.add_source(file, format);
                self.read_alone(file, format, source).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    fn read_archives(&mut self, walk: &Walk) -> Result<()> {
        for found in &walk.found {
            let Found::Archive { file, signature, faults } = found else { continue };
            let listed =
                self.builder.input.sources.iter().position(|source| {
                    !file.was_found && source.format.is_none() && file.path == *source.path
                });
            let source = listed.map_or_else(|| self.builder.add_source(&file.path), |source| source as u32);
            self.builder.source(source).format =
                Some(if *signature == Signature::Tar { Format::Tar } else { Format::Zip });
            self.builder.measure(source, file).map_err(|error| error.in_file(file.path.display()))?;
            for fault in faults {
                self.builder.unreadable(source, None, fault)?;
            }
        }
        Ok(())
    }

    fn add_source(&mut self, file: &File, format: Format) -> u32 {
        let why = if self.settings.options.format == Some(format) {
            Choice::GIVEN
        } else {
            "its first bytes or lines show it"
        };
        let source = self.builder.add_source(&file.path);
        self.builder.source(source).format = Some(format);
        self.builder.source(source).plan.insert("format", Choice::new("--format", format, why));
        self.has_read = true;
        source
    }

    fn read_frame(&mut self, name: &str, frame: &Frame, tables: &mut Dumps) -> Result<()> {
        let file = File::of_bytes(name.into(), Vec::new(), &Access::default());
        let source = self.builder.add_source(&file.path);
        if self.settings.options.ignore.iter().any(|ignored| ignored == name) {
            self.builder.source(source).ignored.push(name.to_owned());
            return Ok(());
        }
        self.has_read = true;
        tables.add(
            &file,
            vec![Table::Arrow(Batches::in_memory(&frame.schema, &frame.batches)?)],
            source,
            &mut self.builder,
        )
    }

    fn read(&mut self, file: &File, walk: &Walk, tables: &mut Dumps) -> Result<()> {
        self.settings.access.progress.check()?;
        if self.builder.has_claimed(file) {
            return Ok(());
        } else if file.was_found && detect::is_note(file) {
            let warning = format!(
                "{}: this is a note or a signature with no IDN, and is not audited",
                file.path.display()
            );
            self.builder.input.warnings.push(warning);
            return Ok(());
        }
        let detected = file.peek(HEAD).and_then(|head| {
            let is_empty = head.is_whole && head.bytes.trim_ascii().is_empty();
            (!is_empty).then(|| detect::format(&head, self.settings)).transpose()
        });
        match detected {
            Ok(Some(format @ (Format::Zone | Format::Deposit))) => {
                let source = self.add_source(file, format);
                self.read_alone(file, format, source)
            }
            Ok(Some(format)) => {
                let source = self.add_source(file, format);
                tables.add_file(file, format, source, &mut self.builder)
            }
            Ok(None) => {
                let source = self.builder.add_source(&file.path);
                // Spark writes an empty part for a partition that has no rows.
                if !walk.lies_beside_success(file) {
                    self.builder.unreadable(source, None, or_ignore(Error::new(EMPTY), file))?;
                }
                self.builder.measure(source, file)
            }
            // A file that was only found in a folder makes the audit incomplete, and does not stop it.
            Err(refusal) if file.was_found => {
                let source = self.builder.add_source(&file.path);
                self.builder.unreadable(source, None, or_ignore(refusal, file))
            }
            Err(refusal) => Err(refusal),
        }
    }

    fn read_alone(&mut self, file: &File, format: Format, source: u32) -> Result<()> {
        if format == Format::Deposit {
            return self.deposits.add(file, source, self.settings, &mut self.builder);
        }
        zone::read(file, source, self.settings, &mut self.builder)?;
        if self.builder.source(source).records == 0 {
            self.builder.unreadable(source, None, or_ignore(Error::new(EMPTY), file))?;
        }
        self.builder.measure(source, file)
    }
}
