//! A stream of bytes that can be decompressed and decoded. Its *head* is the start that has been read ahead,
//! so that the format can be recognised before the stream is consumed.

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};

use encoding_rs::{Encoding, UTF_8};
use memmap2::{Mmap, MmapOptions};

use super::compression::Compression;
use super::mapped::Mapped;
use super::progress::Progress;
use super::stamps::CHANGED;
use super::store::{Slice, Store};
use super::{encoding, signature};
use crate::error::{Error, Result, bail};

/// How many bytes of an input are used to recognise its format.
pub const HEAD: usize = 64 << 10;
const BLOCK: u64 = 1 << 20;
/// The most that is unpacked into memory, for a format that cannot be streamed.
pub const MAX_UNPACKED: u64 = 1 << 30;

/// An input's content.
pub struct Bytes {
    /// The file, while the content is that of a plain file and so can be read in any order.
    pub plain: Option<PlainFile>,
    head: io::Cursor<Vec<u8>>,
    /// An error met while reading the head. It is returned once the head has been consumed.
    failure: Option<io::Error>,
    rest: Box<dyn Read + Send>,
    /// The head holds the whole content.
    has_ended: bool,
    /// The compression that has been removed.
    pub compression: Option<&'static str>,
    pub encoding: Option<&'static Encoding>,
}

pub struct PlainFile {
    file: File,
    pub may_map: bool,
    pub len: u64,
    pub progress: Arc<Progress>,
}

impl PlainFile {
    /// Fills the buffer from this place. Many threads may do so at once.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_exact_at(&self.file, buffer, offset);
        #[cfg(not(unix))]
        let read = {
            static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
            let _own = super::store::lock(&CURSOR);
            io::Seek::seek(&mut &self.file, io::SeekFrom::Start(offset))
                .and_then(|_| (&self.file).read_exact(buffer))
        };
        read.map_err(|failure| Error::new(describe_failure(&failure)))
    }

    pub fn map(&self, offset: u64, len: usize) -> Result<Mmap> {
        if self.file.metadata()?.len() < self.len {
            bail!("{CHANGED}");
        }
        // SAFETY: The map is only read, and a reading is thrown away if its file has changed (`Stamps`).
        // A page that is cut off meanwhile raises SIGBUS, which the command turns into an error.
        #[allow(unsafe_code)]
        let map = unsafe { MmapOptions::new().offset(offset).len(len).map(&self.file) };
        map.map_err(|error| Error::new(format!("the file cannot be mapped ({error}); try --no-mmap")))
    }
}

pub fn each_block(reader: impl Read, mut visit: impl FnMut(&[u8])) -> io::Result<()> {
    let mut reader = Watched(reader, |block: &[u8]| visit(block));
    io::copy(&mut io::BufReader::with_capacity(HEAD, &mut reader), &mut io::sink()).map(drop)
}

/// A reader that shows a function every block that is read.
pub struct Watched<R, F>(pub R, pub F);

impl<R: Read, F: FnMut(&[u8])> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&read| (self.1)(&buffer[..read]))
    }
}

impl Bytes {
    pub fn of_file(file: File, may_map: bool, progress: &Arc<Progress>) -> io::Result<Self> {
        let plain = PlainFile {
            file: file.try_clone()?,
            may_map,
            len: file.metadata()?.len(),
            progress: progress.clone(),
        };
        let progress = progress.clone();
        let count = move |block: &[u8]| _ = progress.read.fetch_add(block.len() as u64, Ordering::Relaxed);
        Ok(Self { plain: Some(plain), ..Self::stream(Watched(file, count)) })
    }

    pub fn stream(reader: impl Read + Send + 'static) -> Self {
        let mut bytes = Self {
            plain: None,
            head: io::Cursor::default(),
            failure: None,
            rest: Box::new(reader),
            has_ended: false,
            compression: None,
            encoding: None,
        };
        bytes.lengthen_head(HEAD);
        bytes
    }

    /// Reads ahead until the head has this length.
    pub fn lengthen_head(&mut self, length: usize) {
        let head = self.head.get_mut();
        if self.failure.is_none() && !self.has_ended && head.len() < length {
            self.failure = self.rest.by_ref().take((length - head.len()) as u64).read_to_end(head).err();
            self.has_ended = self.failure.is_none() && head.len() < length;
        }
    }

    /// Whether the head holds the whole content.
    pub fn is_whole(&self) -> bool {
        self.has_ended
    }

    /// How many bytes have been skipped at the start, such as a byte order mark.
    pub fn start(&self) -> u64 {
        self.head.position()
    }

    pub fn raw_head(&self) -> &[u8] {
        &self.head.get_ref()[self.start() as usize..]
    }

    /// The start of the content. It is an error if the stream broke off within its first line.
    pub fn head(&self) -> Result<&[u8]> {
        match &self.failure {
            Some(failure) if !self.raw_head().contains(&b'\n') => bail!("{}", describe_failure(failure)),
            _ => Ok(self.raw_head()),
        }
    }

    /// The content, decompressed, and in UTF-8 if it was in a known other encoding.
    pub fn unwrap_layers(mut self, given: Option<&'static Encoding>) -> Result<Self> {
        for _ in 0..4 {
            // A tar archive starts with a member's name, which may look like a compression's signature.
            let head = self.raw_head();
            let Some(compression) = Compression::of(head).filter(|_| signature::binary(head).is_none())
            else {
                break;
            };
            let unpacked = Self::stream(compression.decoder(Box::new(self))?);
            self = Self { compression: Some(compression.name()), ..unpacked };
        }
        let head = self.raw_head();
        if signature::binary(head).is_some() {
            return Ok(self);
        }
        let (marked, mark) = Encoding::for_bom(head).unzip();
        let (compression, encoding) =
            (self.compression, marked.or(given).or_else(|| encoding::declared_in_xml(head)));
        self.head.set_position(mark.unwrap_or(0) as u64);
        if let Some(other) = encoding.filter(|&encoding| encoding != UTF_8) {
            self = Self::stream(encoding::decode(self, other));
        }
        Ok(Self { compression, encoding, ..self })
    }

    /// The whole content as a map, if it is a plain file that may be mapped.
    pub fn mapped(&self) -> Result<Option<Mapped>> {
        let Some(plain) = self.plain.as_ref().filter(|plain| plain.may_map) else { return Ok(None) };
        let Ok(len) = usize::try_from(plain.len) else { return Ok(None) };
        plain.progress.read.fetch_add(plain.len, Ordering::Relaxed);
        Ok(Some(Mapped(Arc::new(plain.map(0, len)?))))
    }

    /// The content, to be read in any order. A stream is copied to a temporary file.
    pub fn seekable(mut self) -> Result<Slice> {
        if let Some(PlainFile { file, len, progress, .. }) = self.plain.take() {
            progress.read.fetch_add(len, Ordering::Relaxed);
            return Ok(Store::of(file).slice(0..len));
        }
        let kept = Store::temporary().keep(self)?;
        match kept.failure {
            Some(failure) => Err(Error::new(describe_failure(&failure))),
            None => Ok(kept.slice),
        }
    }

    /// Reads on another thread, so that decompression overlaps the scan.
    pub fn read_ahead(mut self) -> ReadAhead {
        let (sender, blocks) = mpsc::sync_channel(16);
        std::thread::spawn(move || {
            loop {
                let mut block = Vec::with_capacity(BLOCK as usize);
                let result = self.by_ref().take(BLOCK).read_to_end(&mut block);
                let is_end = block.is_empty() && result.is_ok();
                // The end is sent as an empty block, so that the death of this thread is not taken for the
                // end.
                if (is_end || !block.is_empty()) && sender.send(Ok(block)).is_err() {
                    break;
                }
                match result {
                    Err(failure) => {
                        _ = sender.send(Err(failure));
                        break;
                    }
                    Ok(_) if is_end => break,
                    Ok(_) => {}
                }
            }
        });
        ReadAhead(blocks)
    }
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.head.read(buffer)? {
            0 if !buffer.is_empty() => match self.failure.take() {
                Some(failure) => Err(failure),
                None => self.rest.read(buffer),
            },
            read => Ok(read),
        }
    }
}

pub fn describe_failure(failure: &io::Error) -> String {
    if Compression::is_past_window_limit(failure) {
        return "the stream was compressed with a window past the limit of 1 GiB for xz and 2 GiB for zstd; unpack the file, and give that".to_owned();
    }
    let state =
        if failure.kind() == io::ErrorKind::UnexpectedEof { "truncated" } else { "damaged or truncated" };
    format!("the stream is {state} ({failure}), so names after the cut are missing; fetch the file again")
}

/// The receiving end of [`Bytes::read_ahead`].
pub struct ReadAhead(mpsc::Receiver<io::Result<Vec<u8>>>);

impl ReadAhead {
    /// The next block, which is empty at the end.
    pub fn block(&self) -> io::Result<Vec<u8>> {
        self.0.recv().map_err(io::Error::other)?
    }
}
