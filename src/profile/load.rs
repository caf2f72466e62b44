//! Loads a profile from a built-in, from the file of a table, or from the file of a policy.

use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::builtin::{BUILTINS, Choice};
use super::engine::Engine;
use super::model::Ruleset;
use super::zone_tables::TablesByZone;
use super::{Profile, policy, read};
use crate::error::{Error, ErrorKind, Result, bail, blaming};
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
        let content = read::read_file(path)?;
        if policy::is_policy(name, &content) {
            let folder = path.parent().unwrap_or(path);
            return Self::of_policy(name, &content, folder).map_err(|error| error.in_file(name));
        }
        Self::from_table(name, &content)
    }

    /// Reads a table in any supported format, and gives it a name. A policy needs [`Profile::load`].
    pub fn from_table(name: &str, table: &[u8]) -> Result<Self> {
        if table.len() as u64 > read::MAX_TABLE {
            return Err(read::too_large().in_file(name).of_kind(ErrorKind::Profile));
        }
        read::read(table)
            .and_then(|ruleset| Self::of_table(name, table, ruleset))
            .map_err(|error| error.in_file(name).of_kind(ErrorKind::Profile))
    }

    fn of_builtin(name: &str, choice: Choice) -> Result<Self> {
        let xml = choice.xml();
        let mut ruleset = read::read(xml.as_bytes())?;
        ruleset.index_decides = choice.states_indexes();
        let profile = Self::of_table(name, xml.as_bytes(), ruleset)?;
        Ok(Self { short_name: choice.name(), choice: Some(choice), ..profile })
    }

    fn unknown(name: &str) -> Error {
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

    /// Loads a table that a policy names: a built-in, or a file in the policy's `folder`.
    fn of_policy_entry(name: &str, folder: &Path) -> Result<Self> {
        let path = folder.join(name);
        if let Some(choice) = Choice::parse(name)? {
            return Self::of_builtin(name, choice);
        } else if !path.exists() {
            return Err(Self::unknown(&path.to_string_lossy()));
        }
        let (path, content) = (path.to_string_lossy(), read::read_file(&path)?);
        if policy::is_policy(&path, &content) {
            bail!("{} is a policy, and only a table can stand here", quoted(name));
        }
        Self::from_table(&path, &content)
    }

    fn of_policy(name: &str, content: &[u8], folder: &Path) -> Result<Self> {
        let (policy, sha256) = policy::read(content, folder, Self::of_policy_entry)?;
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

fn file_name(name: &str) -> String {
    Path::new(name).file_name().map_or(name.into(), |file| file.to_string_lossy()).into_owned()
}
