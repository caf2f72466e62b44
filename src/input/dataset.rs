//! What an audit reads: files, and tables in memory.

use std::path::{Path, PathBuf};

use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;

/// A table in memory, as Arrow batches of one schema.
#[derive(Debug, Clone)]
pub struct Frame {
    /// The table's columns.
    pub schema: SchemaRef,
    /// The table's rows.
    pub batches: Vec<RecordBatch>,
}

impl From<RecordBatch> for Frame {
    fn from(batch: RecordBatch) -> Self {
        Self { schema: batch.schema(), batches: vec![batch] }
    }
}

/// One input.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Dataset {
    /// A file, a folder, or `-` for standard input.
    Path(PathBuf),
    /// A table that is read as a Parquet dump is. A report calls it `frame`, and further ones `frame 2` and so on.
    Frame(Frame),
}

impl Dataset {
    pub(crate) fn of_paths(paths: &[PathBuf]) -> Vec<Self> {
        paths.iter().cloned().map(Self::Path).collect()
    }
}

impl From<PathBuf> for Dataset {
    fn from(path: PathBuf) -> Self {
        Self::Path(path)
    }
}

impl From<&Path> for Dataset {
    fn from(path: &Path) -> Self {
        Self::Path(path.into())
    }
}

impl From<&str> for Dataset {
    fn from(path: &str) -> Self {
        Self::Path(path.into())
    }
}

impl From<Frame> for Dataset {
    fn from(frame: Frame) -> Self {
        Self::Frame(frame)
    }
}

impl From<RecordBatch> for Dataset {
    fn from(batch: RecordBatch) -> Self {
        Self::Frame(batch.into())
    }
}
