//! A Parquet file as Arrow batches, row groups in parallel.

use std::io::{BufReader, Cursor, Read};
use std::sync::Arc;

use arrow::array::RecordBatch;
use arrow::datatypes::{DataType, FieldRef, Schema, TimeUnit};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::basic::Type as PhysicalType;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};
use rayon::prelude::*;

use crate::error::{Error, Result, catch_panic};
use crate::source::{Bytes, Mapped, Slice};

pub struct Parquet {
    content: ParquetBytes,
    metadata: ArrowReaderMetadata,
}

#[derive(Clone)]
enum ParquetBytes {
    Mapped(Mapped),
    /// A member of an archive, a stream, or a file under `--no-mmap`.
    Stored(Slice),
}

impl Length for ParquetBytes {
    fn len(&self) -> u64 {
        match self {
            Self::Mapped(map) => map.as_ref().len() as u64,
            Self::Stored(slice) => slice.len(),
        }
    }
}

impl ChunkReader for ParquetBytes {
    type T = Box<dyn Read>;

    fn get_read(&self, start: u64) -> parquet::errors::Result<Self::T> {
        Ok(match self {
            Self::Mapped(map) => {
                let mut cursor = Cursor::new(map.clone());
                cursor.set_position(start);
                Box::new(cursor)
            }
            Self::Stored(slice) => Box::new(BufReader::new(slice.part(start, u64::MAX))),
        })
    }

    fn get_bytes(&self, start: u64, length: usize) -> parquet::errors::Result<bytes::Bytes> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF(format!("{length} bytes at {start} lie past the end")));
        }
        match self {
            Self::Mapped(map) => Ok(map.part(start as usize..start as usize + length)),
            Self::Stored(slice) => {
                let mut bytes = vec![0; length];
                slice.part(start, length as u64).read_exact(&mut bytes)?;
                Ok(bytes.into())
            }
        }
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the Parquet file is damaged or cut off ({cause}); fetch or export it again"))
}

impl Parquet {
    pub fn open(bytes: Bytes) -> Result<Self> {
        let content = match bytes.mapped()? {
            Some(map) => ParquetBytes::Mapped(map),
            None => ParquetBytes::Stored(bytes.seekable()?),
        };
        Ok(Self { metadata: catch_panic(|| load(&content)).map_err(damaged)?.map_err(damaged)?, content })
    }

    pub fn schema(&self) -> &Schema {
        self.metadata.schema()
    }

    fn reader(&self) -> ParquetRecordBatchReaderBuilder<ParquetBytes> {
        ParquetRecordBatchReaderBuilder::new_with_metadata(self.content.clone(), self.metadata.clone())
    }

    pub fn first_rows(&self, rows: usize) -> Result<Vec<RecordBatch>> {
        let read = || self.reader().with_batch_size(rows).build()?.take(1).collect::<Result<_, _>>();
        catch_panic(read).map_err(damaged)?.map_err(damaged)
    }

    /// Calls `read` on each batch of the `wanted` columns, and returns the results in order. `read` also returns how
    /// many rows it has read.
    pub fn map_batches<T: Send>(
        &self,
        wanted: &[usize],
        batch_rows: usize,
        read: impl Fn(&RecordBatch) -> Result<(usize, T)> + Sync,
    ) -> Result<Vec<(usize, T)>> {
        let read_group = |group| {
            let projection = ProjectionMask::roots(self.metadata.parquet_schema(), wanted.iter().copied());
            let reader = self.reader().with_projection(projection).with_row_groups(vec![group]);
            // One group may hold the whole file, so its batches are shared out too.
            let batches =
                reader.with_batch_size(batch_rows).build().map_err(damaged)?.enumerate().par_bridge();
            let parts = batches.map(|(number, batch)| Ok((number, read(&batch.map_err(damaged)?)?)));
            let mut parts = parts.collect::<Result<Vec<_>>>()?;
            parts.sort_by_key(|&(number, _)| number);
            Ok(parts)
        };
        let groups = (0..self.metadata.metadata().num_row_groups()).into_par_iter().with_max_len(1);
        let groups = groups.map(|group| catch_panic(|| read_group(group)).map_err(damaged)?);
        let parts: Vec<_> =
            groups.collect::<Result<Vec<_>>>()?.into_iter().flatten().map(|(_, part)| part).collect();
        let rows: usize = parts.iter().map(|(rows, _)| rows).sum();
        let promised = self.metadata.metadata().file_metadata().num_rows();
        if i64::try_from(rows) != Ok(promised) {
            return Err(damaged(format!("it promises {promised} rows and has {rows}")));
        }
        Ok(parts)
    }
}

fn load(content: &ParquetBytes) -> parquet::errors::Result<ArrowReaderMetadata> {
    // Without the writer's Arrow schema, large, view and dictionary strings all read as plain ones.
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let metadata = ArrowReaderMetadata::load(content, options.clone())?;
    let mut stored = metadata.parquet_schema().columns().iter().map(|column| column.physical_type());
    let fields: Vec<FieldRef> =
        metadata.schema().fields().iter().map(|field| widened(field, &mut stored)).collect();
    ArrowReaderMetadata::try_new(metadata.metadata().clone(), options.with_schema(Schema::new(fields).into()))
}

/// A field with types that hold whatever Parquet can. `stored` has the type of each leaf that is still to come.
fn widened(field: &FieldRef, stored: &mut dyn Iterator<Item = PhysicalType>) -> FieldRef {
    let data_type = match field.data_type() {
        DataType::Struct(members) => {
            DataType::Struct(members.iter().map(|member| widened(member, stored)).collect())
        }
        DataType::List(item) => DataType::List(widened(item, stored)),
        DataType::Map(entries, is_sorted) => DataType::Map(widened(entries, stored), *is_sorted),
        leaf => match (leaf, stored.next()) {
            // In nanoseconds, as INT96 is read unless asked otherwise, the year 1435 wraps round to 2019.
            (DataType::Timestamp(..), Some(PhysicalType::INT96)) => {
                DataType::Timestamp(TimeUnit::Microsecond, None)
            }
            (DataType::Utf8, _) => DataType::LargeUtf8,
            (DataType::Binary, _) => DataType::LargeBinary,
            _ => leaf.clone(),
        },
    };
    Arc::new(field.as_ref().clone().with_data_type(data_type))
}
