//! Refuses Delta Lake, Iceberg and Hudi tables. Their data files keep deleted rows, and only the table's log
//! says which rows those are.

use std::path::Path;

use crate::error::{Error, Result};

/// The kind of table whose log this path is, or is in.
fn log_of(path: &Path) -> Option<&'static str> {
    let name = path.file_name()?.to_string_lossy();
    if path.iter().any(|part| part == "_delta_log") {
        Some("a Delta Lake table")
    } else if path.iter().any(|part| part == ".hoodie") {
        Some("a Hudi table")
    } else if path.parent()?.ends_with("metadata") && name.trim_end_matches(".gz").ends_with(".metadata.json")
    {
        Some("an Iceberg table")
    } else {
        None
    }
}

/// Refuses a path that is part of a table's log.
pub fn refuse_log(path: &Path) -> Result<()> {
    refuse(path, "the log", log_of(path))
}

/// Refuses a data file or a partition that was picked out of a table.
pub fn refuse_part(path: &Path) -> Result<()> {
    refuse(path, "a part", table_around(path))
}

fn refuse(path: &Path, what: &str, table: Option<&str>) -> Result<()> {
    let Some(table) = table else { return Ok(()) };
    let cause = format!(
        "this is {what} of {table}, whose files also hold deleted and replaced rows; export its current rows as Parquet or CSV, and give that"
    );
    Err(Error::new(cause).in_file(path.display()))
}

fn table_around(path: &Path) -> Option<&'static str> {
    let is_inner = |folder: &&Path| {
        folder.file_name().is_some_and(|name| name == "data" || name.as_encoded_bytes().contains(&b'='))
    };
    let path = std::path::absolute(path).ok().filter(|path| path.exists())?;
    let root = path.ancestors().skip(1).find(|folder| !is_inner(folder))?;
    let metadata = root.join("metadata").read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut logs = ["_delta_log", ".hoodie"].map(|log| root.join(log)).into_iter().chain(metadata);
    logs.find_map(|log| log_of(&log).filter(|_| log.exists()))
}
