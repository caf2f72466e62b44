//! Streams a deposit's XML, and hands over each object of interest as a small tree.

use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{Namespace, PrefixDeclaration, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use crate::source::text::{MAX_RECORD, Text, count_lines};

const MAX_DEPTH: usize = 64;
/// The namespaces that are read, as in `urn:ietf:params:xml:ns:NAME-1.0`.
const SPACES: [&str; 16] = [
    "rde",
    "rdeHeader",
    "rdeDomain",
    "rdeNNDN",
    "rdeHost",
    "rdeContact",
    "rdeRegistrar",
    "rdeIDN",
    "rdeEppParams",
    "rdePolicy",
    "rdeCsv",
    "csvDomain",
    "csvHost",
    "csvNNDN",
    "csvRegistrar",
    "domain",
];

/// Each prefix in scope and its namespace. The default namespace has the empty prefix.
pub(super) type Bindings = Vec<(String, String)>;

/// The short name of one of the IETF's namespaces, in any version.
pub(super) fn space(uri: &str) -> &str {
    uri.trim()
        .strip_prefix("urn:ietf:params:xml:ns:")
        .and_then(|rest| Some(rest.rsplit_once('-')?.0))
        .unwrap_or_default()
}

/// The short name of a namespace if it is one of `SPACES`, and otherwise an empty string.
pub(super) fn known_space(uri: &str) -> &'static str {
    let short = space(uri);
    SPACES.into_iter().find(|&known| known == short).unwrap_or_default()
}

#[derive(Debug, Default)]
pub(super) struct XmlElement {
    /// The element's namespace: one of `SPACES`, or empty.
    pub space: &'static str,
    pub name: String,
    pub line: u64,
    attributes: Vec<(String, String)>,
    text: String,
    pub children: Vec<XmlElement>,
}

impl XmlElement {
    pub fn is(&self, space: &str, name: &str) -> bool {
        self.space == space && self.name == name
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attribute_untrimmed(name).map(str::trim)
    }

    pub fn attribute_untrimmed(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// The element's text, and the values of its attributes.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.text()).chain(self.attributes.iter().map(|(_, value)| value.trim()))
    }

    pub fn all<'a>(&'a self, space: &'a str, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.is(space, name))
    }

    /// The text of a child in this element's own namespace.
    pub fn field<'a>(&'a self, name: &'a str) -> &'a str {
        self.all(self.space, name).next().map_or("", Self::text)
    }
}

/// The deposit's text, which the parser and the parallel reader take turns to move through.
pub(super) struct XmlWindow(pub Text);

impl BufRead for XmlWindow {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.0.ahead().0.is_empty() {
            self.0.advance().map_err(io::Error::other)?;
        }
        Ok(self.0.ahead().0)
    }

    fn consume(&mut self, amount: usize) {
        self.0.skip(amount, 0);
    }
}

impl Read for XmlWindow {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&read| self.consume(read))
    }
}

/// Counts lines, and stops a piece of XML that would fill memory.
struct Metered<R> {
    reader: R,
    lines: u64,
    is_after_return: bool,
    /// The bytes read since the parser's last event.
    piece: usize,
}

impl<R: BufRead> BufRead for Metered<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.piece > 16 * MAX_RECORD {
            return Err(io::Error::other("a tag or a text is past the limit of 16 MiB"));
        }
        // The text is handed over in small blocks, so that the limit holds however large the window is.
        self.reader.fill_buf().map(|block| &block[..block.len().min(MAX_RECORD)])
    }

    fn consume(&mut self, amount: usize) {
        if amount > 0
            && let Ok(block) = self.reader.fill_buf()
        {
            // A CRLF may be cut in two.
            self.lines +=
                count_lines(&block[..amount]) - u64::from(self.is_after_return && block[0] == b'\n');
            self.is_after_return = block[amount - 1] == b'\r';
        }
        self.piece += amount;
        self.reader.consume(amount);
    }
}

impl<R: BufRead> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&read| self.consume(read))
    }
}

pub(super) struct Xml<R> {
    reader: NsReader<Metered<R>>,
    buffer: Vec<u8>,
    depth: usize,
    /// The open element was written as `<a/>`.
    is_in_empty_element: bool,
}

impl Xml<XmlWindow> {
    pub fn bindings(&self) -> Bindings {
        let owned = |(prefix, uri): (PrefixDeclaration, Namespace)| match prefix {
            PrefixDeclaration::Default => (String::new(), uri.0.to_owned()),
            PrefixDeclaration::Named(prefix) => (prefix.to_owned(), uri.0.to_owned()),
        };
        // The parser keeps the bindings of an element that has just ended until it reads on, so they are
        // dropped here.
        let mut resolver = self.reader.resolver().clone();
        resolver.set_level(self.depth as u16);
        resolver.bindings().map(owned).collect()
    }

    /// The text after the last tag that was read.
    pub fn text(&mut self) -> &mut Text {
        &mut self.reader.get_mut().reader.0
    }

    /// Skips whole elements that were read through `text`.
    pub fn pass(&mut self, bytes: usize, lines: u64) {
        self.text().skip(bytes, 0);
        self.reader.get_mut().lines += lines;
    }

    pub fn into_text(self) -> Text {
        let Metered { reader: XmlWindow(mut text), lines, .. } = self.reader.into_inner();
        text.skip(0, lines);
        text
    }
}

impl<'t> Xml<&'t [u8]> {
    /// Starts between two objects of the deposit's contents, after some lines.
    pub fn within_contents(text: &'t [u8], bindings: &Bindings, lines: u64) -> Option<Self> {
        // A new parser would take stray bytes for a byte order mark.
        if !text.first()?.is_ascii() {
            return None;
        }
        let mut xml = Self { depth: 2, ..Self::new(text) };
        xml.reader.get_mut().lines = lines;
        let resolver = xml.reader.resolver_mut();
        resolver.set_level(2);
        for (prefix, uri) in bindings {
            let prefix =
                if prefix.is_empty() { PrefixDeclaration::Default } else { PrefixDeclaration::Named(prefix) };
            resolver.add(prefix, Namespace(uri)).ok()?;
        }
        Some(xml)
    }

    pub fn rest(&self) -> &'t [u8] {
        self.reader.get_ref().reader
    }
}

impl<R: BufRead> Xml<R> {
    pub fn new(reader: R) -> Self {
        let reader = NsReader::from_reader(Metered { reader, lines: 0, is_after_return: false, piece: 0 });
        Self { reader, buffer: Vec::new(), depth: 0, is_in_empty_element: false }
    }

    pub fn is_in_empty_element(&self) -> bool {
        self.is_in_empty_element
    }

    pub fn line(&self) -> u64 {
        self.reader.get_ref().lines + 1
    }

    /// The start of the next child of the open element, or `None` at that element's end.
    /// Text on the way is added to `text`.
    pub fn next_child(&mut self, mut text: Option<&mut String>) -> Result<Option<XmlElement>, String> {
        if std::mem::take(&mut self.is_in_empty_element) {
            self.depth -= 1;
            return Ok(None);
        }
        loop {
            self.buffer.clear();
            self.reader.get_mut().piece = 0;
            let line = self.line();
            let (namespace, event) =
                self.reader.read_resolved_event_into(&mut self.buffer).map_err(|error| match error {
                    quick_xml::Error::Io(failure) => format!("{failure}, so the rest is not read"),
                    error => format!("the XML is malformed or cut off ({error}), so the rest is not read"),
                })?;
            self.is_in_empty_element = matches!(event, Event::Empty(_));
            let piece = match event {
                Event::Start(_) | Event::Empty(_) if self.depth == MAX_DEPTH => {
                    return Err(format!("the XML is nested deeper than the limit of {MAX_DEPTH}"));
                }
                Event::Start(start) | Event::Empty(start) => {
                    self.depth += 1;
                    return open(&namespace, &start, line).map(Some);
                }
                Event::Eof if self.depth > 0 => {
                    return Err("the XML is cut off; fetch the deposit again".to_owned());
                }
                Event::End(_) | Event::Eof => {
                    self.depth = self.depth.saturating_sub(1);
                    return Ok(None);
                }
                Event::DocType(_) => {
                    return Err("a deposit may have no DOCTYPE or entity definitions".to_owned());
                }
                _ if text.is_none() => continue,
                Event::Text(piece) => piece.xml10_content(),
                Event::CData(piece) => piece.xml10_content(),
                Event::GeneralRef(reference) => {
                    let written = format!("&{};", reference.xml10_content());
                    quick_xml::escape::unescape(&written)
                        .map_err(|_| format!("the entity {written} is not defined"))?
                        .into_owned()
                        .into()
                }
                _ => continue,
            };
            if let Some(text) =
                text.as_mut().filter(|text| !text.is_empty() || !piece.trim_ascii().is_empty())
            {
                text.push_str(&piece);
            }
        }
    }

    /// Reads the rest of the open element into `element`.
    pub fn fill(&mut self, element: &mut XmlElement) -> Result<(), String> {
        self.fill_from(element, self.reader.buffer_position())
    }

    fn fill_from(&mut self, element: &mut XmlElement, start: u64) -> Result<(), String> {
        while let Some(mut child) = self.next_child(Some(&mut element.text))? {
            if self.reader.buffer_position() - start > 16 * MAX_RECORD as u64 {
                return Err("an object is past the limit of 16 MiB".to_owned());
            }
            self.fill_from(&mut child, start)?;
            element.children.push(child);
        }
        Ok(())
    }

    /// Skips the rest of the open element.
    pub fn skip(&mut self) -> Result<(), String> {
        while self.next_child(None)?.is_some() {
            self.skip()?;
        }
        Ok(())
    }
}

fn open(namespace: &ResolveResult, start: &BytesStart, line: u64) -> Result<XmlElement, String> {
    let space = match namespace {
        ResolveResult::Bound(uri) => known_space(uri.0),
        ResolveResult::Unbound => "",
        ResolveResult::Unknown(prefix) => {
            return Err(format!("the namespace prefix {prefix} is not declared, so the rest is not read"));
        }
    };
    let mut attributes = Vec::new();
    for attribute in start.attributes().with_checks(false) {
        let malformed = |error: &dyn std::fmt::Display| {
            format!("the XML is malformed ({error}), so the rest is not read")
        };
        let attribute = attribute.map_err(|error| malformed(&error))?;
        if !attribute.key.0.starts_with("xmlns") {
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| malformed(&error))?;
            attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
    }
    Ok(XmlElement {
        space,
        name: start.local_name().into_inner().to_owned(),
        line,
        attributes,
        ..XmlElement::default()
    })
}
