//! One JSON record, parsed. Unlike `serde_json::Value`, a [`Node`] keeps a key that comes twice.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::table::cells::number_text;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Node<'a> {
    /// Any single value; null is empty.
    Text(Cow<'a, str>),
    List(Vec<Self>),
    Object(Vec<(Self, Self)>),
}

impl<'a> Node<'a> {
    /// Gives `read` the parsed record, which is mended only if it has to be.
    pub fn with_parsed<T>(record: &[u8], read: impl FnOnce(&Node) -> Result<T, String>) -> Result<T, String> {
        // A number of 20 digits has ten of them in one of these chunks.
        let may_have_long_number = record.chunks_exact(10).any(|chunk| chunk.iter().all(u8::is_ascii_digit));
        match (!may_have_long_number).then(|| Node::parse(record)) {
            Some(Ok(node)) => read(&node),
            _ => read(&Node::parse(&mend(record))?),
        }
    }

    pub fn parse(record: &'a [u8]) -> Result<Self, String> {
        // The parser would check each string by itself, and slowly.
        let text = simdutf8::basic::from_utf8(record).map_err(|_| "the record is not UTF-8")?;
        serde_json::from_str(text).map_err(|error| {
            // The error's position counts from the record's start, and would mislead.
            let cause = error.to_string();
            format!("the record is not valid JSON ({})", cause.split(" at line ").next().unwrap_or_default())
        })
    }

    /// The value of an object's first member with this key.
    pub fn member(&self, key: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        members.iter().find(|(own, _)| own.text() == key).map(|(_, value)| value)
    }

    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }
}

/// Quotes the whole numbers that the parser would round, makes null of Python's `NaN`, and replaces
/// half a surrogate pair, which RFC 8259 §8.2 allows and the parser does not.
fn mend(record: &[u8]) -> Cow<'_, [u8]> {
    let surrogate = |at: usize| match record.get(at..at + 6)? {
        [b'\\', b'u', b'd' | b'D', digit, ..] => char::from(*digit).to_digit(16).filter(|&digit| digit >= 8),
        _ => None,
    };
    let (mut mended, mut copied, mut at, mut in_string) = (Vec::new(), 0, 0, false);
    while let Some(&byte) = record.get(at) {
        let (length, replacement) = match (in_string, byte) {
            (true, b'\\') => match (surrogate(at), surrogate(at + 6)) {
                (Some(..12), Some(12..)) => (12, None),
                (Some(_), _) => (6, Some(b"\\ufffd".to_vec())),
                (None, _) => (2, None),
            },
            (false, b'0'..=b'9' | b'-' | b'N') => {
                let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                let word = &record[at..at + record[at..].iter().take_while(is_in_word).count()];
                let is_long = word.len() >= 20 && word.iter().all(u8::is_ascii_digit);
                let quoted = is_long.then(|| [b"\"", word, b"\""].concat());
                (word.len(), if word == b"NaN" { Some(b"null".to_vec()) } else { quoted })
            }
            _ => (1, None),
        };
        in_string ^= byte == b'"';
        if let Some(replacement) = replacement {
            mended.extend(&record[copied..at]);
            mended.extend(replacement);
            copied = at + length;
        }
        at += length;
    }
    if copied == 0 { record.into() } else { [&mended, &record[copied..]].concat().into() }
}

impl<'de> Deserialize<'de> for Node<'de> {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_any(Builder)
    }
}

/// Room for the members of most records, so that their list need not grow.
const USUAL_MEMBERS: usize = 20;

struct Builder;

impl<'de> Visitor<'de> for Builder {
    type Value = Node<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_borrowed_str<E: Error>(self, text: &'de str) -> Result<Node<'de>, E> {
        Ok(Node::Text(text.into()))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Node<'de>, E> {
        Ok(Node::Text(text.to_owned().into()))
    }

    fn visit_unit<E: Error>(self) -> Result<Node<'de>, E> {
        self.visit_borrowed_str("")
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Node<'de>, E> {
        self.visit_borrowed_str(if value { "true" } else { "false" })
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Node<'de>, E> {
        Ok(Node::Text(number.to_string().into()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Node<'de>, E> {
        Ok(Node::Text(number.to_string().into()))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Node<'de>, E> {
        Ok(Node::Text(number_text(number).into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Node<'de>, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Node::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Node<'de>, A::Error> {
        let mut members = Vec::with_capacity(USUAL_MEMBERS);
        while let Some(member) = entries.next_entry()? {
            members.push(member);
        }
        Ok(Node::Object(members))
    }
}
