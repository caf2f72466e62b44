//! One column of one row group: a page for each piece of rows, and a dictionary where it has one.

use bytes::Bytes;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use zstd::bulk::Compressor;

use super::encodings;
use crate::error::Result;
use crate::report::column::Column;
use crate::report::tables::Kind;

/// Columns in the order of the rows, where a name starts much as the one before it.
const SORTED: [&str; 2] = ["domain", "a_label"];

/// A finished column chunk, with what the file's footer says of it.
pub(super) struct Chunk {
    pub bytes: Bytes,
    pub summary: ColumnCloseResult,
}

pub(super) struct ChunkWriter {
    encoding: Encoding,
    is_compressed: bool,
    pages: TrackedWrite<Vec<u8>>,
    /// Of all pages, headers included, as they would be with no compression.
    plain_size: usize,
    levels: usize,
    rows: usize,
}

impl ChunkWriter {
    pub fn new(name: &str, kind: Kind) -> Self {
        let encoding = match kind {
            Kind::Category => Encoding::RLE_DICTIONARY,
            Kind::Integer | Kind::Timestamp => Encoding::DELTA_BINARY_PACKED,
            Kind::Text if SORTED.contains(&name) => Encoding::DELTA_BYTE_ARRAY,
            Kind::Text | Kind::TextList => Encoding::DELTA_LENGTH_BYTE_ARRAY,
        };
        // Compression is slowest on short, varied values, and does least for them.
        let is_compressed = kind == Kind::TextList || name == "message";
        Self {
            encoding,
            is_compressed,
            pages: TrackedWrite::new(Vec::new()),
            plain_size: 0,
            levels: 0,
            rows: 0,
        }
    }

    /// Writes the column's present rows as one page.
    pub fn add_page(&mut self, column: &Column, compressor: &mut Compressor) -> Result<()> {
        let mut body = Vec::with_capacity(column.text.len() + 8 * column.definitions.len());
        if column.kind == Kind::TextList {
            encodings::levels(&column.repetitions, 1, &mut body);
        }
        encodings::levels(&column.definitions, column.highest_definition(), &mut body);
        match self.encoding {
            Encoding::RLE_DICTIONARY => {
                let width = encodings::bit_width(column.dictionary.len().saturating_sub(1) as u64).max(1);
                body.push(width as u8);
                encodings::hybrid(&column.indexes, width, &mut body);
            }
            Encoding::DELTA_BINARY_PACKED => encodings::delta_binary_packed(&column.numbers, &mut body),
            Encoding::DELTA_BYTE_ARRAY => {
                encodings::delta_byte_array(&column.lengths, &column.text, &mut body)
            }
            _ => encodings::delta_length_byte_array(&column.lengths, &column.text, &mut body),
        }
        let size = body.len();
        if self.is_compressed {
            body = compressor.compress(&body)?;
        }
        let page = Page::DataPage {
            buf: body.into(),
            num_values: column.definitions.len() as u32,
            encoding: self.encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        let written =
            SerializedPageWriter::new(&mut self.pages).write_page(CompressedPage::new(page, size))?;
        self.plain_size += written.uncompressed_size;
        self.levels += column.definitions.len();
        self.rows += column.rows();
        Ok(())
    }

    pub fn finish(self, column: &Column, descriptor: ColumnDescPtr) -> Result<Chunk> {
        let mut bytes = self.pages.into_inner()?;
        let mut used = vec![Encoding::RLE, self.encoding];
        let mut dictionary_size = 0;
        if self.encoding == Encoding::RLE_DICTIONARY {
            let page = dictionary_page(column)?;
            dictionary_size = page.len();
            bytes = [page, bytes].concat();
            used.push(Encoding::PLAIN);
        }
        let compression = if self.is_compressed {
            Compression::ZSTD(ZstdLevel::default())
        } else {
            Compression::UNCOMPRESSED
        };
        let metadata = ColumnChunkMetaData::builder(descriptor)
            .set_encodings(used)
            .set_compression(compression)
            .set_num_values(self.levels as i64)
            .set_total_compressed_size(bytes.len() as i64)
            .set_total_uncompressed_size((dictionary_size + self.plain_size) as i64)
            .set_dictionary_page_offset((dictionary_size > 0).then_some(0))
            .set_data_page_offset(dictionary_size as i64)
            .build()?;
        let summary = ColumnCloseResult {
            bytes_written: bytes.len() as u64,
            rows_written: self.rows as u64,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        Ok(Chunk { bytes: bytes.into(), summary })
    }
}

fn dictionary_page(column: &Column) -> Result<Vec<u8>> {
    let mut body = Vec::new();
    encodings::plain(column.dictionary.texts(), &mut body);
    let size = body.len();
    let page = Page::DictionaryPage {
        buf: body.into(),
        num_values: column.dictionary.len() as u32,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    };
    let mut sink = TrackedWrite::new(Vec::new());
    SerializedPageWriter::new(&mut sink).write_page(CompressedPage::new(page, size))?;
    Ok(sink.into_inner()?)
}
