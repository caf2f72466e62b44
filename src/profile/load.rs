//! Makes a profile of a built-in, a table or a policy.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::builtin::{BUILTINS, Choice};
use super::engine::Engine;
use super::model::Ruleset;
use super::zone_tables::TablesByZone;
use super::{Profile, policy, read};
use crate::error::{Error, ErrorKind, Result, blaming};
use crate::text::{hex, quoted};

impl Profile {
    /// Loads a built-in, such as `icann-ar-2021+allocate-optional`, or the table or policy at a path.
    pub fn load(name: &str) -> Result<Self> {
        blaming(ErrorKind::Profile, || Self::of_name(name))
    }

    fn of_name(name: &str) -> Result<Self> {
        let path = Path::new(name);
        let choice = Choice::parse(name);
        if !path.is_file() || matches!(choice, Ok(Some(_))) {
            if let Some(choice) = choice? {
                return Self::of_builtin(name, choice);
            } else if !path.exists() {
                return Err(Self::unknown(name));
            }
        }
        let content = read_file(path)?;
        if policy::is_policy(name, &content) {
            let folder = path.parent().unwrap_or(path);
            return Self::of_policy(name, &content, folder).map_err(|error| error.in_file(name));
        }
        Self::from_table(name, &content)
    }

    /// Reads a table in any supported format, and gives it a name. A policy needs [`Profile::load`].
    pub fn from_table(name: &str, table: &[u8]) -> Result<Self> {
        if table.len() as u64 > read::MAX_TABLE {
            return Err(too_large().in_file(name).of_kind(ErrorKind::Profile));
        }
        read::read(table)
            .and_then(|ruleset| Self::of_table(name, table, ruleset))
            .map_err(|error| error.in_file(name).of_kind(ErrorKind::Profile))
    }

    pub(super) fn of_builtin(name: &str, choice: Choice) -> Result<Self> {
        let xml = choice.xml();
        let mut ruleset = read::read(xml.as_bytes())?;
        ruleset.index_decides = choice.states_indexes();
        let profile = Self::of_table(name, xml.as_bytes(), ruleset)?;
        Ok(Self { short_name: choice.name(), choice: Some(choice), ..profile })
    }

    pub(super) fn unknown(name: &str) -> Error {
        let names: Vec<&str> = BUILTINS.iter().map(|builtin| builtin.name).collect();
        Error::new(format!("the profile {} is neither a file nor one of {}", quoted(name), names.join(", ")))
    }

    fn of_table(name: &str, content: &[u8], ruleset: Ruleset) -> Result<Self> {
        let warnings = ruleset.warnings.clone();
        let engine = Arc::new(Engine::compile(ruleset)?);
        Ok(Self {
            name: name.to_owned(),
            short_name: file_name(name),
            sha256: hex(&Sha256::digest(content)),
            choice: None,
            tables_by_zone: TablesByZone::of_table(&engine),
            engine,
            policy: None,
            warnings,
        })
    }

    fn of_policy(name: &str, content: &[u8], folder: &Path) -> Result<Self> {
        let (policy, sha256) = policy::read(content, folder)?;
        let tables_by_zone = TablesByZone::of_policy(&policy)?;
        Ok(Self {
            name: name.to_owned(),
            short_name: file_name(name),
            sha256,
            choice: None,
            engine: Arc::clone(&tables_by_zone.all.merged.collider.engine),
            tables_by_zone,
            warnings: policy.warnings(),
            policy: Some(policy),
        })
    }
}

/// A table, a policy or a list of reserved labels.
pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut content = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(read::MAX_TABLE + 1).read_to_end(&mut content));
    match read {
        Ok(size) if size as u64 > read::MAX_TABLE => Err(too_large().in_file(path.display())),
        Ok(_) => Ok(content),
        Err(error) => Err(Error::from(error).in_file(path.display())),
    }
}

fn too_large() -> Error {
    Error::new("the table is larger than the limit of 64 MiB")
}

fn file_name(name: &str) -> String {
    Path::new(name).file_name().map_or(name.into(), |file| file.to_string_lossy()).into_owned()
}
