//! The *skimmer* reads one plainly written object without building a tree.
//!
//! The skimmer gives up on anything else: a comment, CDATA or an unusual entity within the object, a field
//! that is not bare text, an object that RFC 9022 lacks, and anything malformed. The XML parser then reads
//! that object. Where both can read an object, they must agree.

use super::fields::{Fields, ObjectKind};
use super::objects;
use super::xml::{Bindings, known_space};

/// Both limits are well within the XML parser's own.
const MAX_DEPTH: usize = 16;
const MAX_BINDINGS: usize = 100;
const ENTITIES: [&[u8]; 5] = [b"&amp;", b"&lt;", b"&gt;", b"&quot;", b"&apos;"];

/// The bytes that a prefix or a local name may have here.
const IS_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.');
        byte += 1;
    }
    table
};

pub(super) struct DepositSkimmer<'t> {
    /// Each prefix in scope and its namespace, the innermost last. The default namespace has the empty
    /// prefix.
    bindings: Vec<(&'t [u8], &'static str)>,
    inherited: usize,
    name_servers: String,
    status: String,
    /// The text from the object on. `rest` is the part of it that is still to be read.
    text: &'t str,
    rest: &'t [u8],
}

/// A start tag.
struct Tag<'t> {
    /// The element's name with its prefix.
    name: &'t [u8],
    prefix: &'t [u8],
    local: &'t [u8],
    space: &'static str,
    is_empty: bool,
    /// The one attribute that is read: `mirroringNS` of an NNDN's state, or `s` of a status.
    attribute: Option<&'t [u8]>,
    /// How many bindings were in scope outside the element.
    outer_bindings: usize,
}

impl<'t> DepositSkimmer<'t> {
    pub fn new(inherited: &'t Bindings) -> Self {
        let mut bindings = vec![(&b""[..], "")];
        bindings.extend(inherited.iter().map(|(prefix, uri)| (prefix.as_bytes(), known_space(uri))));
        Self {
            inherited: bindings.len(),
            bindings,
            name_servers: String::new(),
            status: String::new(),
            text: "",
            rest: &[],
        }
    }

    /// Reads the text's first object, and returns the length up to its end, or `None` to give up. `take` is
    /// given a domain, NNDN or host, with the place where it starts.
    pub fn object(&mut self, text: &'t str, take: impl FnOnce(usize, ObjectKind, &Fields)) -> Option<usize> {
        self.bindings.truncate(self.inherited);
        self.name_servers.clear();
        self.status.clear();
        self.text = text;
        self.rest = text.as_bytes().trim_ascii_start();
        while let Some(comment) = self.rest.strip_prefix(b"<!--") {
            self.rest = comment[memchr::memmem::find(comment, b"-->")? + 3..].trim_ascii_start();
        }
        let start = text.len() - self.rest.len();
        let object = self.start_tag(None)?;
        let name = str::from_utf8(object.local).ok()?;
        let kind = ObjectKind::of(object.space, name);
        let mut fields = Fields::default();
        match kind {
            _ if objects::is_about_deposit(object.space, name) => return None,
            Some(kind) => self.fields(&object, kind, &mut fields)?,
            None if objects::has_no_registrations(object.space) => self.skip(&object, 0)?,
            None => return None,
        }
        if let Some(kind) = kind {
            take(start, kind, &Fields { name_servers: &self.name_servers, status: &self.status, ..fields });
        }
        Some(text.len() - self.rest.len())
    }

    fn fields(&mut self, object: &Tag<'t>, kind: ObjectKind, fields: &mut Fields<'t>) -> Option<()> {
        while let Some(child) = self.next_child(object)? {
            if child.space != object.space {
                self.skip(&child, 1)?;
            } else if let Some(slot) = fields.slot(kind, child.local) {
                if slot.replace(self.value(&child)?).is_some() {
                    return None;
                } else if child.local == b"nameState" {
                    fields.mirroring = child.attribute.map(str::from_utf8).transpose().ok()?;
                }
            } else if kind == ObjectKind::Domain && child.local == b"ns" {
                self.name_servers(&child)?;
            } else if let Some(status) = child.attribute.filter(|_| kind.has_status_in(child.local)) {
                if !self.status.is_empty() {
                    self.status.push(' ');
                }
                self.status.push_str(str::from_utf8(status.trim_ascii()).ok()?);
                self.skip(&child, 1)?;
            } else if matches!(child.local, b"name" | b"aName") {
                return None;
            } else {
                self.skip(&child, 1)?;
            }
        }
        Some(())
    }

    fn name_servers(&mut self, list: &Tag<'t>) -> Option<()> {
        while let Some(host) = self.next_child(list)? {
            let mut name = None;
            if host.local == b"hostAttr" {
                while let Some(part) = self.next_child(&host)? {
                    if name.is_none() && part.local == b"hostName" && part.space == host.space {
                        name = Some(self.value(&part)?);
                    } else {
                        self.skip(&part, 3)?;
                    }
                }
            } else {
                name = Some(self.value(&host)?);
            }
            self.name_servers.push(' ');
            self.name_servers.push_str(name.unwrap_or_default());
        }
        Some(())
    }

    /// Skips the rest of an element.
    fn skip(&mut self, element: &Tag<'t>, depth: usize) -> Option<()> {
        while let Some(child) = self.next_child(element)? {
            if depth == MAX_DEPTH {
                return None;
            }
            self.skip(&child, depth + 1)?;
        }
        Some(())
    }

    /// The rest of an element that holds only bare text.
    #[inline]
    fn value(&mut self, element: &Tag<'t>) -> Option<&'t str> {
        let length = if element.is_empty { 0 } else { memchr::memchr3(b'<', b'&', b'\r', self.rest)? };
        let start = self.text.len() - self.rest.len();
        self.rest = &self.rest[length..];
        self.end_tag(element)?;
        Some(self.text[start..start + length].trim())
    }

    /// The next child's start tag, or `Some(None)` past the element's end.
    #[inline(always)]
    fn next_child(&mut self, parent: &Tag<'t>) -> Option<Option<Tag<'t>>> {
        if !parent.is_empty {
            self.skip_text()?;
            if self.rest.get(1) != Some(&b'/') {
                return self.start_tag(Some(parent)).map(Some);
            }
        }
        self.end_tag(parent).map(|()| None)
    }

    #[inline(always)]
    fn skip_text(&mut self) -> Option<()> {
        // Between tags there is mostly indentation, which is too short for `memchr` to pay off.
        self.rest = self.rest.trim_ascii_start();
        if self.rest.first() == Some(&b'<') {
            return Some(());
        }
        loop {
            self.rest = &self.rest[memchr::memchr2(b'<', b'&', self.rest)?..];
            if self.rest[0] == b'<' {
                return Some(());
            }
            self.rest = ENTITIES.iter().find_map(|entity| self.rest.strip_prefix(*entity))?;
        }
    }

    #[inline(always)]
    fn end_tag(&mut self, element: &Tag<'t>) -> Option<()> {
        self.bindings.truncate(element.outer_bindings);
        if !element.is_empty {
            self.rest = after(self.rest.strip_prefix(b"</")?, element.name)?.strip_prefix(b">")?;
        }
        Some(())
    }

    #[inline(always)]
    fn start_tag(&mut self, parent: Option<&Tag<'t>>) -> Option<Tag<'t>> {
        let text = self.rest.strip_prefix(b"<")?;
        let shared = parent
            .filter(|parent| !parent.prefix.is_empty())
            .and_then(|parent| Some((parent, after(text, parent.prefix)?.strip_prefix(b":")?)));
        let (name, prefix, local) = match shared {
            Some((parent, rest)) => {
                let local = word(rest)?;
                (&text[..parent.prefix.len() + 1 + local.len()], parent.prefix, local)
            }
            None => qualified_name(text)?,
        };
        self.rest = &self.rest[1 + name.len()..];
        let outer_bindings = self.bindings.len();
        let mut tag =
            Tag { name, prefix, local, space: "", is_empty: false, attribute: None, outer_bindings };
        match self.rest.strip_prefix(b">") {
            Some(rest) => self.rest = rest,
            None => self.attributes(&mut tag)?,
        }
        tag.space = match shared {
            Some((parent, _)) if self.bindings.len() == outer_bindings => parent.space,
            _ => self.bindings.iter().rfind(|(bound, _)| *bound == prefix)?.1,
        };
        Some(tag)
    }

    /// The rest of a start tag.
    fn attributes(&mut self, tag: &mut Tag<'t>) -> Option<()> {
        loop {
            let blanks =
                self.rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).count();
            let rest = &self.rest[blanks..];
            if let Some(after) = rest.strip_prefix(b">").or_else(|| rest.strip_prefix(b"/>")) {
                tag.is_empty = rest[0] == b'/';
                self.rest = after;
                return Some(());
            }
            let (name, prefix, local) = qualified_name(rest).filter(|_| blanks > 0)?;
            let [b'=', quote @ (b'"' | b'\''), rest @ ..] = &rest[name.len()..] else { return None };
            let length = rest.iter().position(|byte| matches!(byte, b'"' | b'\'' | b'<' | b'&'))?;
            let (value, rest) = rest.split_at(length);
            self.rest = rest.strip_prefix(&[*quote])?;
            match (prefix, local) {
                (b"", b"xmlns") => self.bind(b"", value)?,
                (b"xmlns", prefix) => self.bind(prefix, value)?,
                (b"", b"mirroringNS") if tag.local == b"nameState" => _ = tag.attribute.get_or_insert(value),
                (b"", b"s") if tag.local != b"nameState" => _ = tag.attribute.get_or_insert(value),
                _ => {}
            }
        }
    }

    fn bind(&mut self, prefix: &'t [u8], uri: &[u8]) -> Option<()> {
        let uri = str::from_utf8(uri).ok()?;
        let is_reserved = prefix.starts_with(b"xml")
            || matches!(uri, "" | "http://www.w3.org/XML/1998/namespace" | "http://www.w3.org/2000/xmlns/");
        if is_reserved || self.bindings.len() >= MAX_BINDINGS {
            return None;
        }
        self.bindings.push((prefix, known_space(uri)));
        Some(())
    }
}

/// The name that the text starts with: whole, its prefix, and its local part.
#[inline(always)]
fn qualified_name(text: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    let first = word(text)?;
    let Some(rest) = text[first.len()..].strip_prefix(b":") else { return Some((first, &[], first)) };
    let local = word(rest)?;
    Some((&text[..first.len() + 1 + local.len()], first, local))
}

#[inline(always)]
fn word(text: &[u8]) -> Option<&[u8]> {
    let length = text.iter().position(|&byte| !IS_NAME[usize::from(byte)])?;
    (length > 0).then(|| &text[..length])
}

/// Works like `strip_prefix`, without the call to `memcmp`, which is slow for such short names.
#[inline(always)]
fn after<'t>(text: &'t [u8], name: &[u8]) -> Option<&'t [u8]> {
    let (start, rest) = text.split_at_checked(name.len())?;
    let is_same = match name.len() {
        8..=16 => {
            start.first_chunk::<8>() == name.first_chunk() && start.last_chunk::<8>() == name.last_chunk()
        }
        17..=32 => {
            start.first_chunk::<16>() == name.first_chunk() && start.last_chunk::<16>() == name.last_chunk()
        }
        _ => start == name,
    };
    is_same.then_some(rest)
}
