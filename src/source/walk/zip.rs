//! Lists a zip archive. Its directory is at its end, so a stream is first copied to a temporary file.
//!
//! The `zip` crate reads the directory, and each member is then read from its own span of the file. A reader
//! from `ZipArchive::by_index` borrows the archive, so it could not stream a zone to another thread.

use std::io::{self, BufReader, Read};

use zip::{CompressionMethod, ZipArchive};

use super::listing::{Listing, inner_path};
use crate::error::{Error, Result, bail};
use crate::source::bytes::{Bytes, MAX_UNPACKED, describe_failure};
use crate::source::compression::Compression;
use crate::source::member::{ArchiveMember, Packing};
use crate::source::store::Slice;

/// The longest data descriptor (APPNOTE §4.3.9), which is all that may follow a member.
const DESCRIPTOR: u64 = 24;

pub struct Zip {
    pub content: Slice,
    directory: ZipArchive<BufReader<Slice>>,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the zip archive or workbook is damaged or cut off ({cause}); fetch it again"))
}

impl Zip {
    pub fn open(bytes: Bytes) -> Result<Self> {
        let content = bytes.seekable()?;
        Ok(Self { directory: ZipArchive::new(BufReader::new(content.clone())).map_err(damaged)?, content })
    }

    pub fn has(&self, name: &str) -> bool {
        self.directory.index_for_name(name).is_some()
    }

    /// Whether the archive is an Office Open XML or OpenDocument file.
    pub fn is_workbook(&self) -> bool {
        let has = |name| self.has(name);
        has("[Content_Types].xml") || has("xl/workbook.xml") || has("mimetype") && has("content.xml")
    }

    /// Checks the checksum of every part of a workbook, because the workbook's reader stops before the
    /// checksums. Returns the parts' unpacked size.
    pub fn verify(&mut self) -> Result<u64> {
        let listing = self.listing()?;
        if let Some(fault) = listing.faults.first() {
            bail!("{fault}");
        }
        let members = || listing.members.iter().map(|(_, member)| member);
        let size = members().fold(0, |sum: u64, member| sum.saturating_add(member.size));
        if size > MAX_UNPACKED {
            bail!("the workbook unpacks to more than the limit of 1 GiB; save its sheets as \"CSV UTF-8\"");
        }
        for member in members() {
            io::copy(&mut member.content()?, &mut io::sink())
                .map_err(|failure| Error::new(describe_failure(&failure)))?;
        }
        Ok(size)
    }

    pub fn part(&mut self, name: &str) -> Result<impl Read> {
        self.directory.by_name(name).map_err(damaged)
    }

    pub fn listing(&mut self) -> Result<Listing> {
        let (mut listing, mut spans) = (Listing::default(), Vec::new());
        for index in 0..self.directory.len() {
            let entry = self.directory.by_index_raw(index).map_err(damaged)?;
            let start = entry.data_start().ok_or_else(|| damaged("a member has no start"))?;
            spans.push((entry.header_start(), start.saturating_add(entry.compressed_size())));
            let name = entry.name().unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw()));
            let path = inner_path(&name);
            match packing(entry.compression()) {
                _ if entry.is_dir() && entry.size() == 0 => {}
                _ if entry.encrypted() => listing.skip(&path, "it is encrypted; unpack the archive, and give the folder"),
                None => listing.skip(
                    &path,
                    "its compression is none of Deflate, bzip2, xz and zstd; unpack the archive, and give the folder",
                ),
                Some(packing) => {
                    let packed = self.content.part(start, entry.compressed_size());
                    let member = ArchiveMember { packed, packing, size: entry.size(), crc: Some(entry.crc32()) };
                    if entry.is_symlink() {
                        listing.add_symbolic_link(&name, &io::read_to_string(member.content()?.take(4096))?);
                    } else {
                        listing.members.push((path, member));
                    }
                }
            }
        }
        // Two archives end to end, a member's name used twice and a damaged directory all leave a gap.
        spans.extend([(0, 0), (self.directory.central_directory_start(), u64::MAX)]);
        spans.sort_unstable();
        if spans.windows(2).any(|pair| pair[1].0 < pair[0].1) {
            return Err(damaged("its members overlap"));
        } else if spans.windows(2).any(|pair| pair[1].0 - pair[0].1 > DESCRIPTOR) {
            let fault = "the archive holds data that its directory does not list, or two members of one name; pack it again";
            listing.faults.push(fault.to_owned());
        }
        Ok(listing)
    }
}

fn packing(method: CompressionMethod) -> Option<Packing> {
    let known = [
        (CompressionMethod::STORE, Packing::Stored),
        (CompressionMethod::DEFLATE, Packing::Deflated),
        (CompressionMethod::BZIP2, Packing::Compressed(Compression::Bzip2)),
        (CompressionMethod::XZ, Packing::Compressed(Compression::Xz)),
        (CompressionMethod::ZSTD, Packing::Compressed(Compression::Zstd)),
    ];
    known.into_iter().find(|(known, _)| *known == method).map(|(_, packing)| packing)
}
