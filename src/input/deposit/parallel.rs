//! Reads the objects in a deposit's contents in parallel chunks.

use std::ops::Range;

use super::objects::{self, Objects, Pass};
use super::skim::DepositSkimmer;
use super::xml::{Bindings, Xml, XmlWindow};
use crate::source::text::{MAX_RECORD, Scanned, count_lines, settle};

const CHUNK: usize = 1 << 20;
/// How far the end of an object is looked for.
const NEAR: usize = 64 << 10;
/// The objects that deposits have many of.
const FREQUENT: [&[u8]; 5] = [b"domain", b"host", b"contact", b"NNDN", b"registrar"];

/// Reads objects until it meets something that is no object, or is faulty, huge or about the deposit itself.
/// `take` is given each run in order, with the number of lines before it.
pub(super) fn read_objects(
    xml: &mut Xml<XmlWindow>,
    pass: Pass,
    mut take: impl FnMut(u64, Objects) + Send,
) -> Result<(), String> {
    let bindings = xml.bindings();
    let size = pass.settings.options.chunk_size.unwrap_or(CHUNK).max(1);
    // The rounds start small, since all that follows a stop was read in vain.
    let mut round = size;
    loop {
        let lines_before = xml.line() - 1;
        let window = xml.text();
        if window.ahead().1 == 0 {
            window.advance().map_err(|error| error.to_string())?;
        }
        let (text, limit) = window.ahead();
        let limit = limit.min(round);
        let bound =
            |chunk: usize| if chunk == 0 { 0 } else { likely_object_end(text, limit.min(chunk * size)) };
        let read = |range| read_chunk(text, range, &bindings, pass);
        let guess = |chunk| {
            let range = bound(chunk)..bound(chunk + 1);
            Ok((range.clone(), Some(read(range))))
        };
        let take = |lines_before, objects| {
            take(lines_before, objects);
            Ok(())
        };
        let (position, lines) = settle(limit, size, lines_before, guess, |range| Ok(read(range)), take)
            .map_err(|error| error.to_string())?;
        xml.pass(position, lines - lines_before);
        if position < limit.max(1) {
            return Ok(());
        }
        round = round.saturating_mul(4);
    }
}

/// Reads the objects that start in the range: plain ones with the skimmer, others with the XML parser.
/// It stops before anything that it cannot read.
fn read_chunk(text: &[u8], range: Range<usize>, bindings: &Bindings, pass: Pass) -> Scanned<Objects> {
    let mut chunk =
        Scanned { part: Objects::default(), end: range.start, lines: 0, overlong: false, has_open_end: true };
    let mut skimmer = DepositSkimmer::new(bindings);
    // The skimmer sees only the range, so an object that reaches past the range is left to the parser.
    let own = text.get(range.start..range.end).unwrap_or_default();
    let valid = match simdutf8::compat::from_utf8(own) {
        Ok(valid) => valid,
        Err(error) => str::from_utf8(&own[..error.valid_up_to()]).unwrap_or_default(),
    };
    while chunk.end < range.end {
        let skimmed = skimmer.object(
            valid.get(chunk.end - range.start..).unwrap_or_default(),
            |start, kind, fields| {
                chunk.part.add(
                    kind,
                    fields,
                    chunk.lines + count_lines(&text[chunk.end..chunk.end + start]) + 1,
                    pass,
                );
            },
        );
        let length = skimmed.or_else(|| {
            let ahead = &text[chunk.end..text.len().min(chunk.end + MAX_RECORD)];
            let mut xml = Xml::within_contents(ahead, bindings, chunk.lines)?;
            let object = xml.next_child(None).ok()??;
            if objects::is_about_deposit(object.space, &object.name) {
                return None;
            }
            chunk.part.read(object, &mut xml, pass).ok()?;
            Some(ahead.len() - xml.rest().len())
        });
        let Some(length) = length else { break };
        chunk.lines += count_lines(&text[chunk.end..chunk.end + length]);
        chunk.end += length;
    }
    chunk
}

/// The place after the next end tag that has a frequent object's name and follows another tag.
fn likely_object_end(text: &[u8], at: usize) -> usize {
    let near = &text[at..text.len().min(at + NEAR)];
    let end = memchr::memmem::find_iter(near, b"</").find_map(|start| {
        let length = near[start..].iter().take(100).position(|&byte| byte == b'>')?;
        let name = near[start + 2..start + length].rsplit(|&byte| byte == b':').next()?;
        (FREQUENT.contains(&name) && near[..start].trim_ascii_end().ends_with(b">"))
            .then_some(start + length + 1)
    });
    at + end.unwrap_or(0)
}
