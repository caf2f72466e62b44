//! Turns a JSON record into a row. Each path of keys is a column.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::tree::Node;
use crate::table::cells::{Cells, ITEM, STEP};

/// With more columns than this, the keys are data and no headers.
const MAX_COLUMNS: usize = 10_000;
pub const MAX_PATH: usize = 1024;
/// Keys that say what an object in a list is, as in RDAP's entities and events (RFC 9083 §4.5, §5.1).
const TAGS: [&str; 5] = ["roles", "role", "eventAction", "relation", "type"];

/// The columns met so far, and the values of the last record.
#[derive(Default)]
pub struct Flat {
    pub keys: Vec<String>,
    values: Vec<String>,
    /// The columns that the last record has a value in.
    filled: Vec<usize>,
    numbers: HashMap<String, usize>,
    path: String,
    /// The column after the last that got a value. Records mostly have their keys in one order.
    next: usize,
}

impl Flat {
    /// Starts with these columns.
    pub fn with_keys(keys: &[String]) -> Self {
        let numbers = keys.iter().cloned().zip(0..).collect();
        Self { keys: keys.to_vec(), values: vec![String::new(); keys.len()], numbers, ..Self::default() }
    }

    /// Reads a record. A record that is only a string is a value of the column `list_key`.
    pub fn load(&mut self, record: &[u8], list_key: &str) -> Result<(), String> {
        for column in self.filled.drain(..) {
            self.values[column].clear();
        }
        self.path.clear();
        self.next = 0;
        match record.first() {
            Some(b'{') => {}
            Some(b'"') => self.path.push_str(list_key),
            _ => return Err("the record is no JSON object; export one object for each name".to_owned()),
        }
        Node::with_parsed(record, |node| self.add(node))
    }

    fn add(&mut self, node: &Node) -> Result<(), String> {
        match node {
            Node::Text(text) => self.put(text),
            Node::Object(entries) => {
                entries.iter().try_for_each(|(key, value)| self.add_under(key.text(), value))
            }
            Node::List(items) => match &items[..] {
                // This list is a property of a jCard: name, parameters, type, values (RFC 7095 §3.3).
                [Node::Text(name), Node::Object(_), Node::Text(_), values @ ..] if !values.is_empty() => {
                    values.iter().try_for_each(|value| self.add_under(name, value))
                }
                _ if items.iter().any(|item| item.member("roles").is_some()) => {
                    // Two registrants are the same holder in either order.
                    let mut entities: Vec<&Node> =
                        items.iter().filter(|entity| !is_withheld(entity)).collect();
                    entities.sort_by_key(|&entity| (entity.member("handle"), entity));
                    entities.into_iter().try_for_each(|entity| self.add_item(entity))
                }
                _ => items.iter().try_for_each(|item| self.add_item(item)),
            },
        }
    }

    fn add_item(&mut self, item: &Node) -> Result<(), String> {
        match tags(item) {
            [] => self.add(item),
            tags => tags.iter().take(8).try_for_each(|tag| self.add_under(tag.text(), item)),
        }
    }

    fn add_under(&mut self, key: &str, node: &Node) -> Result<(), String> {
        let parent = self.path.len();
        if parent > 0 {
            self.path.push(STEP);
        }
        self.path.push_str(key);
        let outcome = self.add(node);
        self.path.truncate(parent);
        outcome
    }

    /// The column of the current path, which is added if it is new.
    fn column(&mut self) -> Result<usize, String> {
        if self.keys.get(self.next) == Some(&self.path) {
            return Ok(self.next);
        } else if let Some(&number) = self.numbers.get(&self.path) {
            return Ok(number);
        } else if self.path.len() > MAX_PATH || self.keys.len() == MAX_COLUMNS {
            return Err(format!(
                "the keys are past the limit of {MAX_COLUMNS}, or of 1 KiB each; export one object for each name"
            ));
        }
        self.numbers.insert(self.path.clone(), self.keys.len());
        self.keys.push(self.path.clone());
        self.values.push(String::new());
        Ok(self.keys.len() - 1)
    }

    fn put(&mut self, text: &str) -> Result<(), String> {
        let number = self.column()?;
        self.next = number + 1;
        let value = &mut self.values[number];
        match (text.is_empty(), value.is_empty()) {
            (true, _) => {}
            (false, true) => self.filled.push(number),
            (false, false) => value.push(ITEM),
        }
        value.push_str(text);
        Ok(())
    }
}

/// Whether an RDAP entity says that it stands in for the real one, or hides it (RFC 9083 §10.2.2).
fn is_withheld(entity: &Node) -> bool {
    let Some(Node::List(statuses)) = entity.member("status") else { return false };
    statuses.iter().any(|status| ["proxy", "obscured", "private", "removed"].contains(&status.text()))
}

/// What an object in a list says that it is.
fn tags<'n, 'a>(item: &'n Node<'a>) -> &'n [Node<'a>] {
    let Node::Object(entries) = item else { return &[] };
    match TAGS.iter().find_map(|tag| entries.iter().find(|(key, _)| key.text() == *tag)) {
        // An entity is in each of its roles, but a variant's relations add up to one.
        Some((key, Node::List(tags))) if key.text() == "relation" => {
            let state = tags.iter().position(|tag| tag.text().ends_with("registered"));
            state.map_or(&[], |state| &tags[state..=state])
        }
        Some((_, Node::List(tags))) => tags,
        Some((_, tag)) if !tag.text().is_empty() => std::slice::from_ref(tag),
        _ => &[],
    }
}

impl Cells for Flat {
    fn len(&self) -> usize {
        self.keys.len()
    }

    fn cell(&self, column: usize) -> Cow<'_, str> {
        self.values.get(column).map_or("", String::as_str).into()
    }

    fn columns(&self) -> impl Iterator<Item = usize> {
        self.filled.iter().copied()
    }
}
