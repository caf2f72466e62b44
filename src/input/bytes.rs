//! Opens an input, and takes off its compression and its encoding.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use memmap2::{Mmap, MmapOptions};
use sha2::{Digest, Sha256};

use super::compression::Compression;
use super::store::{Slice, Store};
use super::{InputOptions, Progress, Settings, Source, sniff};
use crate::error::{Error, Result, bail};
use crate::words::hex;

/// How much of an input its format is told from.
pub(super) const HEAD: usize = 64 << 10;
const BLOCK: u64 = 1 << 20;
/// The most that is unpacked into memory, for a format that cannot be streamed.
pub(super) const MAX_UNPACKED: u64 = 1 << 30;

/// An input's content.
pub(super) struct Bytes {
    /// Set while the content is a plain file's, and may be mapped.
    pub mappable: Option<Mappable>,
    head: io::Cursor<Vec<u8>>,
    /// An error met while reading the head, which belongs after it.
    failure: Option<io::Error>,
    rest: Box<dyn Read + Send>,
    /// It may be far larger than the file that it came from.
    is_unpacked: bool,
}

pub(super) struct Mappable {
    file: File,
    pub len: u64,
    pub progress: Arc<Progress>,
}

impl Mappable {
    pub fn map(&self, offset: u64, len: usize) -> Result<Mmap> {
        if self.file.metadata()?.len() < self.len {
            bail!("the file shrank while it was read; audit a copy");
        }
        // SAFETY: sound while no other process changes the file. The manual and `--help` require
        // that, and give `--no-mmap` as the way out.
        #[allow(unsafe_code)]
        let map = unsafe { MmapOptions::new().offset(offset).len(len).map(&self.file) };
        map.map_err(|error| Error::new(format!("the file cannot be mapped ({error}); try --no-mmap")))
    }
}

/// Learns an input's size and hash.
pub(super) enum Receipt {
    File { path: PathBuf, len: u64, hash: bool },
    Pipe(Arc<Mutex<(u64, Option<Sha256>)>>),
}

impl Receipt {
    pub fn record(self, source: &mut Source) -> Result<()> {
        let (size, hasher) = match self {
            Self::Pipe(tally) => std::mem::take(&mut *tally.lock().unwrap_or_else(PoisonError::into_inner)),
            Self::File { path, len, hash } => {
                let mut hasher = hash.then(Sha256::new);
                if let Some(hasher) = &mut hasher {
                    each_block(File::open(&path)?, |block| hasher.update(block))?;
                }
                if path.metadata().is_ok_and(|now| now.len() != len) {
                    bail!("the file changed size while it was read; audit it once it is complete");
                }
                (len, hasher)
            }
        };
        (source.size, source.sha256) = (size, hasher.map(|hasher| hex(&hasher.finalize())));
        Ok(())
    }
}

pub(super) fn each_block(reader: impl Read, mut visit: impl FnMut(&[u8])) -> io::Result<()> {
    let mut reader = Watched(reader, |block: &[u8]| visit(block));
    io::copy(&mut io::BufReader::with_capacity(HEAD, &mut reader), &mut io::sink()).map(drop)
}

/// Shows a function all that is read.
struct Watched<R, F>(R, F);

impl<R: Read, F: FnMut(&[u8])> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&read| (self.1)(&buffer[..read]))
    }
}

impl Bytes {
    pub fn open(path: &Path, options: &InputOptions) -> Result<(Self, Receipt)> {
        let progress = options.progress.clone();
        let count = move |block: &[u8]| _ = progress.read.fetch_add(block.len() as u64, Ordering::Relaxed);
        let pipe: Box<dyn Read + Send> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            let file = File::open(path)?;
            let metadata = file.metadata()?;
            if metadata.is_file() && metadata.len() > 0 {
                let mappable = Mappable {
                    file: file.try_clone()?,
                    len: metadata.len(),
                    progress: options.progress.clone(),
                };
                let bytes = Self {
                    mappable: (!options.no_mmap).then_some(mappable),
                    ..Self::stream(Watched(file, count))
                };
                return Ok((
                    bytes,
                    Receipt::File { path: path.to_owned(), len: metadata.len(), hash: options.hash_inputs },
                ));
            }
            Box::new(file)
        };
        Ok(Self::pipe(pipe, options))
    }

    /// A stream, whose size and hash are learnt as it is read.
    pub fn pipe(pipe: Box<dyn Read + Send>, options: &InputOptions) -> (Self, Receipt) {
        let progress = options.progress.clone();
        let tally = Arc::new(Mutex::new((0, options.hash_inputs.then(Sha256::new))));
        let receipt = Receipt::Pipe(tally.clone());
        let watch = move |block: &[u8]| {
            progress.read.fetch_add(block.len() as u64, Ordering::Relaxed);
            let (size, hasher) = &mut *tally.lock().unwrap_or_else(PoisonError::into_inner);
            *size += block.len() as u64;
            hasher.iter_mut().for_each(|hasher| hasher.update(block));
        };
        (Self::stream(Watched(pipe, watch)), receipt)
    }

    pub fn stream(mut reader: impl Read + Send + 'static) -> Self {
        let mut head = Vec::new();
        let failure = reader.by_ref().take(HEAD as u64).read_to_end(&mut head).err();
        Self {
            mappable: None,
            head: io::Cursor::new(head),
            failure,
            rest: Box::new(reader),
            is_unpacked: false,
        }
    }

    /// A member of an archive. Progress counts the archive's own bytes.
    pub fn unpacked(content: impl Read + Send + 'static, options: &InputOptions) -> (Self, Receipt) {
        let options = InputOptions { hash_inputs: options.hash_inputs, ..InputOptions::default() };
        let (bytes, receipt) = Self::pipe(Box::new(content), &options);
        (Self { is_unpacked: true, ..bytes }, receipt)
    }

    /// Bytes already passed over, such as a byte order mark.
    pub fn start(&self) -> u64 {
        self.head.position()
    }

    /// The start of the content.
    pub fn head(&mut self) -> Result<&[u8]> {
        let head = &self.head.get_ref()[self.start() as usize..];
        match &self.failure {
            Some(failure) if !head.contains(&b'\n') => bail!("{}", describe_failure(failure)),
            _ => Ok(head),
        }
    }

    pub fn is_blank(&mut self) -> Result<bool> {
        let is_whole = self.failure.is_none() && self.head.get_ref().len() < HEAD;
        Ok(self.head()?.trim_ascii().is_empty() && is_whole)
    }

    /// The content, decompressed, and in UTF-8 if it was in a known other encoding.
    pub fn unwrap_layers(mut self, settings: &Settings, source: &mut Source) -> Result<Self> {
        for _ in 0..4 {
            let head = self.head.get_ref();
            // A tar archive starts with a member's name, which may spell anything.
            let Some(compression) = Compression::of(head).filter(|_| sniff::binary_format(head).is_none())
            else {
                break;
            };
            source.compression = Some(compression.name());
            self = Self { is_unpacked: true, ..Self::stream(compression.decoder(Box::new(self))?) };
        }
        let marked = Encoding::for_bom(self.head.get_ref());
        if let Some((_, length)) = marked {
            self.head.set_position(length as u64);
        }
        let head = self.head.get_ref();
        let encoding =
            marked.map(|(encoding, _)| encoding).or(settings.encoding).or_else(|| unmarked_encoding(head));
        let Some(encoding) = encoding.filter(|_| sniff::binary_format(head).is_none()) else {
            return Ok(self);
        };
        source.encoding = Some(encoding.name());
        if encoding == UTF_8 {
            return Ok(self);
        }
        Ok(Self::stream(encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(self)))
    }

    /// All of the content at once.
    pub fn whole(mut self) -> Result<bytes::Bytes> {
        if let Some(file) = &self.mappable {
            file.progress.read.fetch_add(file.len, Ordering::Relaxed);
            return Ok(bytes::Bytes::from_owner(
                file.map(0, usize::try_from(file.len).map_err(Error::new)?)?,
            ));
        }
        let mut content = Vec::new();
        let limit = if self.is_unpacked { MAX_UNPACKED } else { u64::MAX };
        self.by_ref()
            .take(limit)
            .read_to_end(&mut content)
            .map_err(|failure| Error::new(describe_failure(&failure)))?;
        if content.len() as u64 == limit {
            bail!(
                "this format cannot be streamed, and unpacks past the limit of 1 GiB; unpack the file first"
            );
        }
        Ok(content.into())
    }

    /// The content, to be read in any order. A stream is copied to a temporary file.
    pub fn seekable(mut self) -> Result<Slice> {
        if let Some(Mappable { file, len, progress }) = self.mappable.take() {
            progress.read.fetch_add(len, Ordering::Relaxed);
            return Ok(Store::of_file(file).slice(0..len));
        }
        let kept = Store::temporary().keep(self)?;
        kept.failure.map_or(Ok(kept.slice), |failure| Err(Error::new(describe_failure(&failure))))
    }

    /// Reads on another thread, so that decompression overlaps the scan.
    pub fn read_ahead(mut self) -> ReadAhead {
        let (sender, blocks) = mpsc::sync_channel(16);
        std::thread::spawn(move || {
            loop {
                let mut block = Vec::with_capacity(BLOCK as usize);
                let result = self.by_ref().take(BLOCK).read_to_end(&mut block);
                let ended = block.is_empty();
                // The end is sent as an empty block, so that a thread that dies is not taken for it.
                let sent = ended && result.is_err() || sender.send(Ok(block)).is_ok();
                if !sent || result.map_err(|error| sender.send(Err(error))).is_err() || ended {
                    break;
                }
            }
        });
        ReadAhead { blocks, block: io::Cursor::default(), ended: false }
    }
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.head.read(buffer)? {
            0 if !buffer.is_empty() => self.failure.take().map_or_else(|| self.rest.read(buffer), Err),
            read => Ok(read),
        }
    }
}

/// UTF-16 by its zero bytes, or what an XML declaration says.
fn unmarked_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let start = &head[..head.len().min(512)];
    let units = start.as_chunks::<2>().0;
    // Latin and Arabic letters have 00, 06 or 07 for their high byte, and bidi marks 20.
    let high = |side: usize| {
        let fitting =
            units.iter().filter(|unit| matches!(unit[side], 0 | 6 | 7 | 0x20) && unit[1 - side] != 0).count();
        start.contains(&0) && fitting * 10 > units.len() * 8
    };
    if high(1) || high(0) {
        return Some(if high(1) { UTF_16LE } else { UTF_16BE });
    }
    let declaration = start.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label_no_replacement(after.split(|byte| b"\"'".contains(byte)).nth(1)?)
        .filter(|encoding| encoding.is_ascii_compatible())
}

pub(super) fn describe_failure(failure: &io::Error) -> String {
    let state =
        if failure.kind() == io::ErrorKind::UnexpectedEof { "truncated" } else { "damaged or truncated" };
    format!("the stream is {state} ({failure}), so names after the cut are missing; fetch the file again")
}

/// The receiving end of [`Bytes::read_ahead`].
pub(super) struct ReadAhead {
    blocks: mpsc::Receiver<io::Result<Vec<u8>>>,
    block: io::Cursor<Vec<u8>>,
    ended: bool,
}

impl BufRead for ReadAhead {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.ended && self.block.fill_buf()?.is_empty() {
            self.block = io::Cursor::new(self.blocks.recv().map_err(io::Error::other)??);
            self.ended = self.block.get_ref().is_empty();
        }
        self.block.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.block.consume(amount);
    }
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&read| self.consume(read))
    }
}
