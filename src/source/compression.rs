//! Decompresses gzip, zstd, xz and bzip2.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

pub type Stream = Box<dyn Read + Send>;
type Packed = BufReader<Stream>;

const BUFFER: usize = 128 << 10;
/// The most memory that an xz file may ask for, in KiB. `xz -9` needs a sixteenth of this.
const XZ_MEMORY: u32 = 1 << 20;

#[derive(Debug, Clone, Copy)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // After its level, bzip2 has the mark of its first block, or the end mark if it is empty.
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', b'&', ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }

    /// Whether a decoder failed only because a valid stream asks for more memory than it may have.
    pub fn is_past_window_limit(failure: &io::Error) -> bool {
        // The zstd crate gives its errors as text alone.
        failure.kind() == io::ErrorKind::OutOfMemory
            || failure.to_string().contains("requires too much memory")
    }

    pub fn decoder(self, packed: Stream) -> io::Result<Stream> {
        let packed = BufReader::with_capacity(BUFFER, packed);
        Ok(match self {
            Self::Gzip => Box::new(Members(Some(GzDecoder::new(packed)))),
            Self::Bzip2 => Box::new(Members(Some(BzDecoder::new(packed)))),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, XZ_MEMORY)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(31)?;
                Box::new(decoder)
            }
        })
    }
}

/// Decodes one *member*. A gzip or bzip2 file may have several members end to end.
trait CompressedMember: Read + Sized {
    fn start(packed: Packed) -> Self;

    fn into_rest(self) -> Packed;

    /// Whether the file is cut if it ends with this member.
    fn promises_more(&self) -> bool {
        false
    }
}

impl CompressedMember for GzDecoder<Packed> {
    fn start(packed: Packed) -> Self {
        Self::new(packed)
    }

    fn into_rest(self) -> Packed {
        self.into_inner()
    }

    /// BGZF states each block's size less one, and ends with an empty block of 28 bytes (SAM specification
    /// §4.1.2). A BGZF file that is cut between blocks is still valid gzip, so only this check shows the cut.
    fn promises_more(&self) -> bool {
        match self.header().and_then(|header| header.extra()) {
            Some(&[b'B', b'C', 2, 0, low, high, ..]) => u16::from_le_bytes([low, high]) != 27,
            _ => false,
        }
    }
}

impl CompressedMember for BzDecoder<Packed> {
    fn start(packed: Packed) -> Self {
        Self::new(packed)
    }

    fn into_rest(self) -> Packed {
        self.into_inner()
    }
}

/// Reads all members, and skips the zeros that tapes and block devices pad with. Any other trailer may be a
/// damaged member, and is an error.
struct Members<M>(Option<M>);

impl<M: CompressedMember> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let promises_more = member.promises_more();
            let Some(mut rest) = self.0.take().map(M::into_rest) else { break };
            if skip_zeros(&mut rest)? {
                self.0 = Some(M::start(rest));
            } else if promises_more {
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "BGZF's closing block is missing"));
            }
        }
        Ok(0)
    }
}

/// Skips zero bytes, and returns whether anything follows them.
fn skip_zeros(packed: &mut Packed) -> io::Result<bool> {
    loop {
        let ahead = packed.fill_buf()?;
        let zeros = ahead.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!ahead.is_empty());
        }
        packed.consume(zeros);
    }
}
