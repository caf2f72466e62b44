//! Decides who gets a notice. A *recipient* is one registrar, identified by its id and its name together.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;

/// IANA's id for every registry that acts as a registrar. A report may show only one of its names.
const ANY_REGISTRY: &str = "9999";

/// One registrar. An id or a name that is not known is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Recipient {
    /// The key distinguishes the recipient from all others, and names its files.
    pub key: String,
    pub id: String,
    pub name: String,
}

impl Recipient {
    pub fn as_written(id: &str, name: &str) -> Self {
        Self { key: String::new(), id: id.to_owned(), name: name.to_owned() }
    }
}

/// The ids and names that occur together.
#[derive(Default)]
pub struct Registrars {
    /// For each id, one spelling of each of its names.
    names: HashMap<String, BTreeMap<String, String>>,
    ids: HashMap<String, BTreeSet<String>>,
    last: (String, String),
}

/// Folds a registrar's name, so that `Acme, Inc.` and `ACME Inc` are one name.
fn fold(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Registrars {
    pub fn add(&mut self, id: &str, name: &str) {
        if name.is_empty() || (id, name) == (&self.last.0, &self.last.1) {
            return;
        }
        self.last = (id.to_owned(), name.to_owned());
        let spelling =
            self.names.entry_ref(id).or_default().entry(fold(name)).or_insert_with(|| name.to_owned());
        if name < spelling.as_str() {
            name.clone_into(spelling);
        }
        if !id.is_empty() {
            self.ids.entry(fold(name)).or_default().insert(id.to_owned());
        }
    }

    pub fn settle(&self, written: &Recipient) -> Recipient {
        let folded = fold(&written.name);
        let only_id = self.ids.get(&folded).filter(|ids| written.id.is_empty() && ids.len() == 1);
        let id = only_id.and_then(BTreeSet::first).unwrap_or(&written.id);
        let names = self.names.get(id);
        let is_shared = id.is_empty() || id == ANY_REGISTRY || names.is_some_and(|names| names.len() > 1);
        let name = names.and_then(|names| if is_shared { names.get(&folded) } else { names.values().next() });
        let key = match name.filter(|_| is_shared) {
            Some(name) => format!("{name} ({id})"),
            None => id.clone(),
        };
        Recipient { key, id: id.clone(), name: name.cloned().unwrap_or_default() }
    }
}
