//! Reads a policy's TOML, and the files that it names.

use std::ops::Range;
use std::path::Path;

use serde::Deserialize;
use sha2::{Digest, Sha256};
use toml::Spanned;

use super::{Policy, PolicyTable, SameHolder, TableId, Variants, is_same_id, lists};
use crate::code::Skip;
use crate::error::{Error, Result, bail};
use crate::name::domain;
use crate::profile::Profile;
use crate::profile::read::read_file;
use crate::text::{hex, quoted};

const KEYS: [&str; 7] =
    ["same_holder", "same_name_servers", "variant_zones", "collisions", "reserved", "skip", "table"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(default)]
    same_holder: SameHolder,
    #[serde(default)]
    same_name_servers: bool,
    #[serde(default)]
    variant_zones: Vec<Spanned<Vec<SpannedText>>>,
    #[serde(default)]
    collisions: Vec<SpannedText>,
    #[serde(default)]
    reserved: Vec<Spanned<toml::Value>>,
    #[serde(default)]
    skip: Vec<SpannedText>,
    #[serde(default)]
    table: Vec<TableSection>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TableSection {
    id: SpannedText,
    profile: SpannedText,
    zones: Option<Spanned<Vec<SpannedText>>>,
    #[serde(default)]
    variants: Variants,
}

/// An entry of `reserved` that is written as a TOML table, so that it can name columns as well as a file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ListSection {
    file: String,
    #[serde(default)]
    columns: Vec<toml::Value>,
}

type SpannedText = Spanned<String>;

/// Loads a table, given the name that the policy has for it and the policy's folder.
type LoadTable = fn(&str, &Path) -> Result<Profile>;

/// Whether a file is a policy, judging by its extension or by a line that only a policy has.
pub(in crate::profile) fn is_policy(name: &str, content: &[u8]) -> bool {
    let (text, ..) = encoding_rs::UTF_8.decode(content);
    let is_typical = |line: &str| {
        let key = line.split_once('=').map(|(key, _)| key.trim());
        line.replace(' ', "").starts_with("[[table]]") || key.is_some_and(|key| KEYS.contains(&key))
    };
    Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
        || !text.trim_start().starts_with('<') && text.lines().any(is_typical)
}

/// Reads a policy, and returns it with a SHA-256 that also covers every file that it names. The names of those files
/// are relative to `folder`.
pub(in crate::profile) fn read(
    content: &[u8],
    folder: &Path,
    load_table: LoadTable,
) -> Result<(Policy, String)> {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(content);
    if is_damaged {
        bail!("the policy is not UTF-8; save it so");
    }
    let mut reader =
        PolicyReader { text: &text, folder, load_table, digest: Sha256::new_with_prefix(content) };
    let document: Document = toml::from_str(&text)
        .map_err(|error| reader.blame(error.span().unwrap_or_default(), error.message().trim_end()))?;
    let policy = reader.policy(document)?;
    Ok((policy, hex(&reader.digest.finalize())))
}

struct PolicyReader<'a> {
    text: &'a str,
    folder: &'a Path,
    load_table: LoadTable,
    digest: Sha256,
}

impl PolicyReader<'_> {
    fn policy(&mut self, document: Document) -> Result<Policy> {
        if document.table.is_empty() {
            return Err(self.blame(0..0, "the policy has no table; add a [[table]] with an id and a profile"));
        }
        let mut tables: Vec<PolicyTable> = Vec::new();
        for section in &document.table {
            let id = section.id.get_ref().trim();
            let refuse = |cause: String| Err(self.blame(section.id.span(), cause));
            if id.is_empty() {
                return refuse("the id is empty; give the one that the registry's records have".to_owned());
            } else if tables.iter().any(|table| is_same_id(&table.id, id)) {
                return refuse(format!(
                    "the id {} is given twice; one table can have several zones",
                    quoted(id)
                ));
            } else if tables.len() == TableId::LIMIT {
                return refuse(format!("the policy is past the limit of {} tables", TableId::LIMIT));
            }
            tables.push(PolicyTable {
                id: id.to_owned(),
                profile: self.table(&section.profile)?,
                zones: section.zones.as_ref().map(|zones| self.table_zones(zones)).transpose()?,
                variants: section.variants,
            });
        }
        let collisions = document.collisions.iter().map(|name| self.table(name)).collect::<Result<_>>()?;
        let (mut reserved, mut list_warnings) = (Vec::new(), Vec::new());
        for written in &document.reserved {
            let list = self.list(written.get_ref()).map_err(|error| self.blame(written.span(), error))?;
            reserved.extend(list.labels);
            list_warnings.extend(list.warnings);
        }
        let skip =
            |text: &SpannedText| Skip::parse(text.get_ref()).map_err(|error| self.blame(text.span(), error));
        Ok(Policy {
            skip: document.skip.iter().map(skip).collect::<Result<_>>()?,
            tables,
            collisions,
            same_holder: document.same_holder,
            same_name_servers: document.same_name_servers,
            variant_zones: self.variant_zones(&document.variant_zones)?,
            reserved,
            list_warnings,
        })
    }

    fn list(&mut self, written: &toml::Value) -> Result<lists::List> {
        let ListSection { file, columns } = match written {
            toml::Value::String(file) => ListSection { file: file.clone(), columns: Vec::new() },
            section => section.clone().try_into().map_err(|error| Error::new(error.message()))?,
        };
        let column = |given: &toml::Value| match given {
            toml::Value::String(header) => Ok(header.clone()),
            toml::Value::Integer(number) => Ok(number.to_string()),
            _ => bail!("a column is given by its header, or by its number"),
        };
        let columns = columns.iter().map(column).collect::<Result<Vec<_>>>()?;
        let path = self.folder.join(&file);
        let content = read_file(&path)?;
        self.digest.update(Sha256::digest(&content));
        lists::read(content, &file, &columns).map_err(|error| error.in_file(path.display()))
    }

    /// Loads a table that the policy names, and adds the table's hash to the policy's.
    fn table(&mut self, name: &SpannedText) -> Result<Profile> {
        let profile =
            (self.load_table)(name.get_ref(), self.folder).map_err(|error| self.blame(name.span(), error))?;
        self.digest.update(&profile.sha256);
        Ok(profile)
    }

    fn table_zones(&self, zones: &Spanned<Vec<SpannedText>>) -> Result<Vec<String>> {
        if zones.get_ref().is_empty() {
            return Err(self.blame(
                zones.span(),
                "the table is offered in no zone; leave out `zones` to offer it in all",
            ));
        }
        zones.get_ref().iter().map(|zone| self.zone(zone)).collect()
    }

    fn variant_zones(&self, sets: &[Spanned<Vec<SpannedText>>]) -> Result<Vec<Vec<String>>> {
        let mut read: Vec<Vec<String>> = Vec::new();
        for set in sets {
            if set.get_ref().len() < 2 {
                return Err(self.blame(set.span(), "a set of variant zones needs two or more"));
            }
            let mut zones = Vec::new();
            for typed in set.get_ref() {
                let zone = self.zone(typed)?;
                if zones.contains(&zone) || read.iter().any(|earlier| earlier.contains(&zone)) {
                    let cause =
                        format!("the zone {zone} is in variant_zones twice; put all its variants in one set");
                    return Err(self.blame(typed.span(), cause));
                }
                zones.push(zone);
            }
            read.push(zones);
        }
        Ok(read)
    }

    fn zone(&self, typed: &SpannedText) -> Result<String> {
        // TLDs are often written with a dot before them.
        let text = domain::trim(typed.get_ref());
        match domain::normalise(text.strip_prefix('.').filter(|rest| !rest.is_empty()).unwrap_or(text)) {
            Ok(zone) if domain::is_host_text(zone.as_bytes()) && !zone.contains('*') => Ok(zone),
            other => {
                let why = other.err().unwrap_or(domain::BadName::NotAName);
                Err(self.blame(typed.span(), format!("the zone {} {why}", quoted(text))))
            }
        }
    }

    fn blame(&self, span: Range<usize>, cause: impl std::fmt::Display) -> Error {
        let before = &self.text.as_bytes()[..span.start.min(self.text.len())];
        Error::new(cause).at_line(memchr::memchr_iter(b'\n', before).count() as u64 + 1)
    }
}
