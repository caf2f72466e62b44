//! Scans one chunk of a zone file into *events*: the owners, records and directives that may matter.
//!
//! Names stay as they are written, so a chunk need not know the origin or the owner before it. An owner is
//! *plain* if, as written, it is ASCII, has no IDN and is not kept. Its records are only counted.

use std::net::IpAddr;
use std::ops::Range;

use super::generic;
use super::record::{self, RecordKind, ZoneEntry};
use super::skim::{PlainName, SkimCounts, ZoneSkimmer};
use super::transfer::TransferRemark;
use crate::input::settings::{Ascii, Settings};
use crate::name::{ACE_PREFIX, has_ace_prefix};
use crate::source::text::Scanned;
use crate::text::quoted;

type TextRange = Range<usize>;

const JOINED: &str =
    "the record goes on after its target, as if a line end were lost; put each record on a line of its own";
const CUT_LINE: &str = "the last line has no line end and stops within its record, so the zone may be cut off; fetch it again, or if it is whole, add the line end";
const SWALLOWED: &str = "a quoted string or a parenthesis runs on over a line that starts with a name, which is not read as a record; close it, or indent that line";

pub(super) enum Event {
    Origin(TextRange),
    Include {
        file: TextRange,
        origin: Option<TextRange>,
    },
    /// The owner of the records that follow.
    Owner(TextRange),
    /// A record, with an NS record's target or an SOA record's serial. Data in the generic form is kept
    /// whole.
    Record(RecordKind, Option<TextRange>),
    /// A count of records whose owners are plain.
    Skipped(SkimCounts),
    /// A line of a TXT record's data looks like a record.
    Text {
        is_idn: bool,
    },
    TransferRemark(TransferRemark),
    Unreadable(String),
    Warning(&'static str),
}

#[derive(Default)]
pub(super) struct Events {
    /// The events, each with its line in the chunk.
    pub list: Vec<(u64, Event)>,
    /// The text that the events' ranges point into. It is a copy, because the file's own text has left the
    /// cache by the time the events are resolved.
    pub text: Vec<u8>,
    pub records: u64,
}

/// Whether an owner, as written, may be or lie below an IDN, or is a name that is kept.
pub(super) fn may_matter(owner: &[u8], settings: &Settings) -> bool {
    has_ace_prefix(owner)
        || owner == b"@"
        || owner.iter().any(|&byte| byte <= b' ' || !byte.is_ascii() || byte == b'\\' || byte == b'"')
        || has_ace_anywhere(owner)
        || settings.ascii.keeps(owner)
}

pub(super) fn has_ace_anywhere(text: &[u8]) -> bool {
    text.windows(ACE_PREFIX.len()).any(has_ace_prefix)
}

/// Whether a line inside another record would have given a row.
fn is_swallowed(line: &[u8], settings: &Settings) -> bool {
    let owner = line.split(|&byte| byte.is_ascii_whitespace() || byte == b';').next().unwrap_or(line);
    let is_idn = has_ace_prefix(owner) || !owner.is_ascii() && owner.contains(&b'.');
    is_idn || !owner.is_empty() && may_matter(owner, settings) && record::is_typical_line(line)
}

/// Whether text shows its own end without a line end: by a dot, a parenthesis, a quote, an address or a comment.
fn visibly_ends(text: &[u8]) -> bool {
    let line = text.rsplit(|byte| b"\n\r".contains(byte)).next().unwrap_or(text).trim_ascii_end();
    let last_field = line.rsplit(u8::is_ascii_whitespace).next().unwrap_or(line);
    matches!(line.last(), None | Some(b'.' | b')' | b'"'))
        || line.contains(&b';')
        || str::from_utf8(last_field).is_ok_and(|field| field.parse::<IpAddr>().is_ok())
}

struct ChunkScanner<'a> {
    text: &'a [u8],
    settings: &'a Settings<'a>,
    events: Events,
    skimmer: ZoneSkimmer,
    line: u64,
    /// Set while the current owner is known, and cannot matter.
    plain: Option<PlainName>,
    /// An owner that gets an event only if something comes to depend on it.
    unreported: Option<TextRange>,
    /// The last owner that got an event, unless a directive has come since.
    reported: &'a [u8],
    /// The records skipped since the last event.
    tally: SkimCounts,
    /// The last record's fields up to its type, and what [`record::find_type`] made of them.
    last_type: (&'a [u8], usize, RecordKind),
}

pub(super) fn scan(text: &[u8], range: TextRange, settings: &Settings) -> Scanned<Events> {
    let mut chunk = ChunkScanner {
        text,
        settings,
        events: Events { list: Vec::with_capacity(128), text: Vec::with_capacity(4096), records: 0 },
        skimmer: ZoneSkimmer::new(),
        line: 0,
        plain: None,
        unreported: None,
        reported: &[],
        tally: SkimCounts::default(),
        last_type: (&[], 0, RecordKind::Other),
    };
    let (mut at, mut lines, mut overlong, mut has_open_end) = (range.start, 0, false, false);
    while at < range.end {
        if !matches!(settings.ascii, Ascii::Keep) && !settings.options.no_skim {
            let skimmed = chunk.skimmer.skim(text, at..range.end, chunk.plain, settings.ascii);
            at = skimmed.end;
            lines += skimmed.tally.records;
            chunk.events.records += skimmed.tally.records;
            chunk.tally += skimmed.tally;
            if let Some(owner) = skimmed.owner {
                chunk.plain = Some(PlainName::of(&text[owner.clone()]));
                chunk.unreported = Some(owner);
            }
            if at >= range.end {
                break;
            }
        }
        let plain_line = if settings.options.no_skim { None } else { chunk.skimmer.read_line(text, at) };
        let Some(entry) = plain_line.or_else(|| record::read(text, at)) else {
            overlong = true;
            break;
        };
        has_open_end |= entry.fault.is_some();
        chunk.line = lines + 1;
        chunk.entry(&entry, at);
        at = entry.end;
        lines += entry.lines;
    }
    chunk.report_tally();
    chunk.report_owner();
    Scanned { part: chunk.events, end: at, lines, overlong, has_open_end }
}

impl ChunkScanner<'_> {
    fn emit(&mut self, event: Event) {
        self.report_tally();
        self.events.list.push((self.line, event));
    }

    fn report_tally(&mut self) {
        if self.tally.records > 0 {
            self.events.list.push((self.line, Event::Skipped(std::mem::take(&mut self.tally))));
        }
    }

    fn report_owner(&mut self) {
        if let Some(owner) = self.unreported.take().filter(|owner| self.text[owner.clone()] != *self.reported)
        {
            self.reported = &self.text[owner.clone()];
            let owner = self.copy(owner);
            self.emit(Event::Owner(owner));
        }
    }

    /// Copies a part of the file's text to the events' text, and returns its range there.
    fn copy(&mut self, span: TextRange) -> TextRange {
        let start = self.events.text.len();
        self.events.text.extend_from_slice(&self.text[span]);
        start..self.events.text.len()
    }

    fn entry(&mut self, entry: &ZoneEntry, start: usize) {
        let whole = &self.text[start..entry.end];
        if let Some(fault) = entry.fault {
            self.emit(Event::Unreadable(fault.to_owned()));
        } else if entry.lines > 1 {
            self.check_later_lines(entry, start);
        } else if entry.fields.is_empty()
            && let Some(remark) = TransferRemark::of(whole)
        {
            self.emit(Event::TransferRemark(remark));
        }
        // Only the input's last entry can lack a line end.
        if !matches!(whole.last(), Some(b'\n' | b'\r')) && entry.fault.is_none() && !visibly_ends(whole) {
            self.emit(Event::Unreadable(CUT_LINE.to_owned()));
        }
        let Some(first) = entry.fields.first().cloned() else { return };
        let owner = (first.start == start).then_some(first.clone());
        if self.text[first.start] == b'$' {
            return self.directive(&entry.fields);
        }
        if let Some(owner) = owner.clone() {
            let written = &self.text[owner.clone()];
            self.plain = (!may_matter(written, self.settings)).then(|| PlainName::of(written));
            self.unreported = Some(owner);
        }
        let fields = &entry.fields[usize::from(owner.is_some())..];
        let Some((number, kind)) = self.find_type(fields) else {
            if entry.fault.is_none() {
                let line = quoted(
                    String::from_utf8_lossy(&whole[..whole.len().min(256)]).replace('\t', " ").trim_end(),
                );
                self.emit(Event::Unreadable(format!("the line {line} has no record type")));
            }
            return;
        };
        self.events.records += 1;
        // NS, CNAME and DNAME have one field of data, so more fields may be the next record.
        if let [data, _, ..] = &fields[number + 1..]
            && kind >= RecordKind::Alias
            && has_ace_anywhere(&self.text[data.start..fields[number + 2].end])
        {
            self.emit(Event::Unreadable(JOINED.to_owned()));
        }
        let Some(plain) = self.plain.filter(|_| kind != RecordKind::Soa) else {
            let data = match fields.get(number + 1) {
                Some(mark) if self.text[mark.clone()] == *generic::MARK => Some(mark.start..entry.end),
                _ if kind == RecordKind::Soa => fields.get(number + 3).cloned(),
                first => first.cloned(),
            };
            self.report_owner();
            let data =
                data.filter(|_| matches!(kind, RecordKind::Ns | RecordKind::Soa)).map(|data| self.copy(data));
            return self.emit(Event::Record(kind, data));
        };
        self.tally.add(plain);
        if let Some(middle) = self.text.get(owner.map_or(start, |owner| owner.end)..fields[number].end + 1) {
            self.skimmer.learn(middle);
        }
    }

    fn find_type(&mut self, fields: &[TextRange]) -> Option<(usize, RecordKind)> {
        let (text, (written, number, kind)) = (self.text, self.last_type);
        let up_to = |number: usize| Some(&text[fields.first()?.start..fields.get(number)?.end]);
        if up_to(number) == Some(written) {
            return Some((number, kind));
        }
        let (number, kind) = record::find_type(text, fields)?;
        self.last_type = (up_to(number)?, number, kind);
        Some((number, kind))
    }

    /// Reports a record that may be hidden in an entry of several lines. Two stray quotes or parentheses make
    /// one entry of all that lies between them.
    fn check_later_lines(&mut self, entry: &ZoneEntry, start: usize) {
        let lines = self.text[start..entry.end].split(|byte| b"\n\r".contains(byte)).skip(1);
        let Some(swallowed) = lines.clone().find(|line| is_swallowed(line, self.settings)) else { return };
        let has_owner = entry.fields.first().is_some_and(|first| first.start == start);
        // A stray closing parenthesis would bring a second record with it.
        let is_text = record::is_text(self.text, &entry.fields[usize::from(has_owner)..])
            && !entry.has_long_string
            && lines
                .filter(|line| is_swallowed(line, self.settings) || record::is_typical_line(line))
                .count()
                == 1;
        if is_text {
            self.emit(Event::Text { is_idn: has_ace_prefix(swallowed) || !swallowed.is_ascii() });
        } else {
            self.emit(Event::Unreadable(SWALLOWED.to_owned()));
        }
    }

    fn directive(&mut self, fields: &[TextRange]) {
        let text = self.text;
        let field = |number: usize| fields.get(number).cloned();
        let event = match (&text[fields[0].clone()].to_ascii_uppercase()[..], field(1)) {
            (b"$TTL" | b"$DATE" | b"$UNICODE", _) => return,
            (b"$ORIGIN", Some(origin)) => Event::Origin(self.copy(origin)),
            (b"$INCLUDE", Some(file)) => {
                Event::Include { file: self.copy(file), origin: field(2).map(|origin| self.copy(origin)) }
            }
            (b"$GENERATE", Some(_)) => {
                // The `$` in the owner stands for digits, so the rest of the owner decides. A sieve cannot be
                // asked about names that are not spelt out.
                let owner = field(2).map_or(&b"@"[..], |owner| &text[owner]);
                if may_matter(owner, self.settings)
                    || !matches!(self.settings.ascii, Ascii::PassOver)
                    || owner.to_ascii_lowercase().starts_with(b"xn") && owner.contains(&b'{')
                {
                    Event::Unreadable(
                        "$GENERATE could make names that have to be judged; expand it with named-compilezone"
                            .to_owned(),
                    )
                } else {
                    Event::Warning("$GENERATE is skipped; it can make no IDN")
                }
            }
            (name, _) => Event::Unreadable(format!(
                "the directive {} is unknown or incomplete",
                quoted(&String::from_utf8_lossy(name))
            )),
        };
        self.report_owner();
        self.emit(event);
        // The origin may no longer be the one that this owner is relative to.
        self.plain = None;
        self.reported = &[];
    }
}
