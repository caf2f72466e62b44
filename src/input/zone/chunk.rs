//! Scans one chunk of a zone file into events.
//!
//! Names stay as they are written, so a chunk need not know the origin or the owner before it.

use std::ops::Range;

use super::record::{self, Entry, Kind};
use super::skim::Skimmer;
use crate::input::text::Scanned;
use crate::input::{Ascii, Settings};
use crate::name::has_ace_prefix;
use crate::words::quoted;

type Span = Range<usize>;

/// How the comments end in which `dig` gives up.
const DIG_FAILURES: [&[u8]; 2] = [b"; Transfer failed.", b"; no servers could be reached"];

pub(super) enum Event {
    Origin(Span),
    Include {
        file: Span,
        origin: Option<Span>,
    },
    /// The owner of the records that follow.
    Owner(Span),
    /// With an NS record's target, or an SOA record's serial.
    Record(Kind, Option<Span>),
    Unreadable(String),
    Warning(&'static str),
}

#[derive(Default)]
pub(super) struct Events {
    /// Each with its line in the chunk.
    pub list: Vec<(u64, Event)>,
    pub records: u64,
}

/// Whether an owner, as written, may be a name that some profile judges.
pub(super) fn may_matter(owner: &[u8], settings: &Settings) -> bool {
    settings.ascii.keeps(owner)
        || has_ace_prefix(owner)
        || owner == b"@"
        || owner.iter().any(|&byte| !byte.is_ascii_graphic() || byte == b'\\' || byte == b'"')
}

fn starts_with_idn(line: &[u8]) -> bool {
    has_ace_prefix(line)
        || !line.iter().take_while(|byte| !byte.is_ascii_whitespace() && **byte != b';').all(u8::is_ascii)
}

struct Chunk<'a> {
    text: &'a [u8],
    settings: &'a Settings<'a>,
    events: Events,
    skimmer: Skimmer,
    line: u64,
    /// The current owner cannot matter.
    is_dull: bool,
    /// Such an owner, which gets an event only if something comes to depend on it.
    unreported: Option<Span>,
}

pub(super) fn scan(text: &[u8], range: Span, settings: &Settings) -> Scanned<Events> {
    let mut chunk = Chunk {
        text,
        settings,
        events: Events::default(),
        skimmer: Skimmer::new(),
        line: 0,
        is_dull: false,
        unreported: None,
    };
    let (mut at, mut lines, mut overlong) = (range.start, 0, false);
    while at < range.end {
        if matches!(settings.ascii, Ascii::PassOver) && !settings.options.no_skim {
            let skimmed = chunk.skimmer.skim(text, at..range.end, chunk.is_dull);
            (at, lines) = (skimmed.end, lines + skimmed.lines);
            chunk.events.records += skimmed.lines;
            if skimmed.owner.is_some() {
                (chunk.is_dull, chunk.unreported) = (true, skimmed.owner);
            }
            if at >= range.end {
                break;
            }
        }
        let Some(entry) = record::read(text, at) else {
            overlong = true;
            break;
        };
        chunk.line = lines + 1;
        chunk.entry(&entry, at);
        (at, lines) = (entry.end, lines + entry.lines);
    }
    chunk.report_owner();
    Scanned { part: chunk.events, end: at, lines, overlong }
}

impl Chunk<'_> {
    fn emit(&mut self, event: Event) {
        self.events.list.push((self.line, event));
    }

    fn report_owner(&mut self) {
        if let Some(owner) = self.unreported.take() {
            self.emit(Event::Owner(owner));
        }
    }

    fn entry(&mut self, entry: &Entry, start: usize) {
        let whole = &self.text[start..entry.end];
        if let Some(fault) = entry.fault {
            self.emit(Event::Unreadable(fault.to_owned()));
        } else if entry.lines > 1 && whole.split(|&byte| byte == b'\n').skip(1).any(starts_with_idn) {
            self.emit(Event::Warning("a quoted string or a parenthesis runs on over a line that starts with an IDN, which is not read as a record"));
        } else if entry.fields.is_empty()
            && DIG_FAILURES.iter().any(|words| whole.trim_ascii_end().ends_with(words))
        {
            self.emit(Event::Unreadable("a transfer failed here; run it again".to_owned()));
        }
        let Some(first) = entry.fields.first().cloned() else { return };
        let owner = (first.start == start).then_some(first.clone());
        if self.text[first.start] == b'$' {
            return self.directive(&entry.fields);
        }
        if let Some(owner) = owner.clone() {
            self.is_dull = !may_matter(&self.text[owner.clone()], self.settings);
            self.unreported = Some(owner);
        }
        let fields = &entry.fields[usize::from(owner.is_some())..];
        let Some((number, kind)) = record::find_type(self.text, fields) else {
            if entry.fault.is_none() {
                let line = quoted(
                    String::from_utf8_lossy(&whole[..whole.len().min(256)]).replace('\t', " ").trim_end(),
                );
                self.emit(Event::Unreadable(format!("the line {line} has no record type")));
            }
            return;
        };
        self.events.records += 1;
        if kind == Kind::Soa || !self.is_dull {
            self.report_owner();
            let data = fields.get(number + if kind == Kind::Soa { 3 } else { 1 }).cloned();
            self.emit(Event::Record(kind, data));
        } else if let Some(middle) =
            self.text.get(owner.map_or(start, |owner| owner.end)..fields[number].end + 1)
        {
            self.skimmer.learn(middle);
        }
    }

    fn directive(&mut self, fields: &[Span]) {
        let text = self.text;
        let field = |number: usize| fields.get(number).cloned();
        let event = match (&text[fields[0].clone()].to_ascii_uppercase()[..], field(1)) {
            (b"$TTL" | b"$DATE", _) => return,
            (b"$ORIGIN", Some(origin)) => Event::Origin(origin),
            (b"$INCLUDE", Some(file)) => Event::Include { file, origin: field(2) },
            (b"$GENERATE", Some(_)) => {
                // Its `$` stands for digits, so the rest of the owner decides.
                let owner = field(2).map_or(&b"@"[..], |owner| &text[owner]);
                if may_matter(owner, self.settings)
                    || owner.to_ascii_lowercase().starts_with(b"xn") && owner.contains(&b'{')
                {
                    Event::Unreadable(
                        "$GENERATE could make names that have to be judged; expand it with named-compilezone"
                            .to_owned(),
                    )
                } else {
                    Event::Warning("$GENERATE is passed over; it can make no IDN")
                }
            }
            (name, _) => Event::Unreadable(format!(
                "the directive {} is unknown or incomplete",
                quoted(&String::from_utf8_lossy(name))
            )),
        };
        self.report_owner();
        self.emit(event);
    }
}
