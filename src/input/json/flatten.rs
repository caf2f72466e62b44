//! Turns a JSON object into a row. Each path of keys is a column.

use std::borrow::Cow;
use std::fmt;

use hashbrown::HashMap;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::input::columns::{Field, simplify};
use crate::input::workbook::number_text;

/// Past this, the keys are data.
const MAX_COLUMNS: usize = 10_000;
/// Stands between the keys of a path.
pub(super) const STEP: char = '/';

#[derive(Default)]
pub(super) struct Column {
    pub path: String,
    /// It lies in a list of objects, so one record can have many values of it.
    pub is_repeated: bool,
    /// In the current record, with a space between several.
    pub value: String,
}

/// The columns met so far, and the values of the last record.
#[derive(Default)]
pub(super) struct Flat {
    pub columns: Vec<Column>,
    /// The columns that the last record has a value in.
    pub filled: Vec<usize>,
    numbers: HashMap<String, usize>,
    path: String,
}

impl Flat {
    /// A column's value. Where one record has `{"id": "C1"}`, another may have just `"C1"`.
    pub fn value_or_parent(&self, column: usize) -> &str {
        let Column { path, value, .. } = &self.columns[column];
        let parent = path
            .rsplit_once(STEP)
            .filter(|_| value.is_empty())
            .and_then(|(parent, _)| self.numbers.get(parent));
        parent.map_or(value, |&parent| &self.columns[parent].value)
    }

    /// Reads a record, which is an object or a name.
    pub fn load(&mut self, record: &[u8]) -> Result<(), String> {
        for column in self.filled.drain(..) {
            self.columns[column].value.clear();
        }
        self.path.clear();
        match record.first() {
            Some(b'{') => {}
            Some(b'"') => self.path.push_str(Field::Domain.as_str()),
            _ => return Err("the record is no JSON object; export one object for each name".to_owned()),
        }
        let record = mend_numbers(record);
        let mut parser = serde_json::Deserializer::from_slice(&record);
        let walk = Walk { flat: self, in_list: false, is_repeated: false };
        walk.deserialize(&mut parser).and_then(|()| parser.end()).map_err(|error| {
            // Its position counts from the record's start.
            let cause = error.to_string();
            format!("the record is not valid JSON ({})", cause.split(" at line ").next().unwrap_or_default())
        })
    }
}

/// Quotes the whole numbers that the parser would round, and makes null of Python's `NaN`.
fn mend_numbers(record: &[u8]) -> Cow<'_, [u8]> {
    let (mut mended, mut copied, mut at) = (Vec::new(), 0, 0);
    while let Some(&byte) = record.get(at) {
        if byte == b'"' {
            at += 1;
            while record.get(at).is_some_and(|&byte| byte != b'"') {
                at += if record[at] == b'\\' { 2 } else { 1 };
            }
            at += 1;
            continue;
        }
        let length = record[at..]
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
            .count();
        let word = &record[at..at + length];
        let is_long = length >= 20 && word.iter().all(u8::is_ascii_digit);
        if is_long || word == b"NaN" {
            mended.extend(&record[copied..at]);
            mended.extend(if is_long { [b"\"", word, b"\""].concat() } else { b"null".to_vec() });
            copied = at + length;
        }
        at += length.max(1);
    }
    if copied == 0 { record.into() } else { [&mended, &record[copied..]].concat().into() }
}

/// Visits the value at `flat.path`.
struct Walk<'a> {
    flat: &'a mut Flat,
    in_list: bool,
    is_repeated: bool,
}

impl Walk<'_> {
    fn put<E: Error>(self, text: &str) -> Result<(), E> {
        let Flat { columns, filled, numbers, path } = self.flat;
        let number = match numbers.get(path) {
            Some(&number) => number,
            None if columns.len() == MAX_COLUMNS || path.len() > 1024 => {
                return Err(E::custom(format_args!(
                    "its keys are past the limit of {MAX_COLUMNS}, or of 1 KiB each"
                )));
            }
            None => {
                numbers.insert(path.clone(), columns.len());
                columns.push(Column { path: path.clone(), ..Column::default() });
                columns.len() - 1
            }
        };
        let column = &mut columns[number];
        column.is_repeated |= self.is_repeated;
        match (text.is_empty(), column.value.is_empty()) {
            (true, _) => {}
            (false, true) => filled.push(number),
            (false, false) => column.value.push(' '),
        }
        column.value.push_str(text);
        Ok(())
    }
}

/// Whether a key only wraps its parent's value, as MongoDB's `$date` and a name server's `name` do.
fn is_wrapper(parent: &str, key: &str) -> bool {
    const HOST: [&str; 6] = ["name", "host", "hostname", "ldhname", "fqdn", "hostobj"];
    let is_server = || Field::NameServers.is_header(parent.rsplit(STEP).next().unwrap_or_default());
    !parent.is_empty() && (key.starts_with('$') || HOST.contains(&simplify(key).as_str()) && is_server())
}

impl<'de> DeserializeSeed<'de> for Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Walk<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        self.put(text)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<(), E> {
        self.put(&value.to_string())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        self.put(&number.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        self.put(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        self.put(&number_text(number))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let Self { flat, is_repeated, .. } = self;
        while items.next_element_seed(Walk { flat, in_list: true, is_repeated })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (flat, is_repeated) = (self.flat, self.is_repeated || self.in_list);
        let parent = flat.path.len();
        while let Some(key) = entries.next_key::<String>()? {
            if !is_wrapper(&flat.path, &key) {
                if parent > 0 {
                    flat.path.push(STEP);
                }
                flat.path.push_str(&key);
            }
            entries.next_value_seed(Walk { flat, in_list: false, is_repeated })?;
            flat.path.truncate(parent);
        }
        Ok(())
    }
}
