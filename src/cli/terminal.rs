//! Writes to the terminal. All text passes through this module, so that no text from an input can act on the
//! terminal.
//!
//! On a terminal, lines and tables are fitted to its width. In a pipe or a file each line stays whole.

use std::io::{self, BufWriter, Write};

use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};
use terminal_size::{Height, Width, terminal_size_of};

use super::layout;
use crate::text::{is_right_to_left, thousands, visible};
use crate::{Error, Hint, Result};

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default().bold();

/// Standard output. A closed pipe ends the output quietly.
pub struct Terminal {
    out: BufWriter<io::Stdout>,
    has_colour: bool,
    /// How many cells a line may take.
    room: usize,
    failure: Option<io::Error>,
}

/// The text with invisible characters spelt out, and each right-to-left phrase isolated (UAX #9).
fn readable(text: &str) -> String {
    let text = visible(text);
    let words: Vec<&str> = text.split(' ').collect();
    let phrases =
        words.chunk_by(|a, b| a.contains(is_right_to_left) == b.contains(is_right_to_left)).map(|phrase| {
            match phrase.join(" ") {
                phrase if phrase.contains(is_right_to_left) => {
                    let inner = phrase.trim_end_matches([',', ':', ';']);
                    format!("\u{2068}{inner}\u{2069}{}", &phrase[inner.len()..])
                }
                phrase => phrase,
            }
        });
    phrases.collect::<Vec<_>>().join(" ")
}

fn room(size: Option<(Width, Height)>) -> usize {
    size.map_or(usize::MAX, |(Width(cells), _)| cells.into())
}

/// Styled pieces as lines that fit. The later lines are indented by two more than the first.
fn fitted(pieces: &[(Style, &str)], room: usize) -> String {
    let whole: String = pieces.iter().map(|&(_, text)| text).collect();
    let indent = whole.len() - whole.trim_start_matches(' ').len() + 2;
    let mut lines = Vec::new();
    for bytes in layout::wrap(&whole, room, room.saturating_sub(indent)) {
        let mut line = if lines.is_empty() { String::new() } else { " ".repeat(indent) };
        let mut start = 0;
        for &(style, text) in pieces {
            let part = start.max(bytes.start)..(start + text.len()).min(bytes.end);
            if !part.is_empty() {
                line += &format!("{style}{}{style:#}", readable(&whole[part]));
            }
            start += text.len();
        }
        lines.push(line);
    }
    lines.join("\n")
}

impl Terminal {
    pub fn new() -> Self {
        let has_colour = anstream::AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        Self {
            out: BufWriter::new(io::stdout()),
            has_colour,
            room: room(terminal_size_of(io::stdout())),
            failure: None,
        }
    }

    /// Prints output for programs, exactly as it is.
    pub fn data(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.out.write_all(text.as_bytes()).err();
        }
    }

    /// Prints CSV. Its invisible characters are spelt out only on a terminal.
    pub fn csv(&mut self, csv: &str) {
        if io::IsTerminal::is_terminal(&io::stdout()) {
            csv.trim_start_matches('\u{FEFF}').lines().for_each(|line| self.data(&(visible(line) + "\n")));
        } else {
            self.data(csv);
        }
    }

    /// Prints JSON, and escapes the control characters that JSON itself lets through.
    pub fn json(&mut self, json: &str) {
        let is_control =
            |c: char| matches!(c, '\u{7F}'..='\u{9F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        for piece in json.split_inclusive(is_control) {
            match piece.strip_suffix(is_control).zip(piece.chars().last()) {
                Some((text, control)) => self.data(&format!("{text}\\u{:04x}", u32::from(control))),
                None => self.data(piece),
            }
        }
    }

    /// Prints a line for people, made of styled pieces.
    pub fn styled(&mut self, pieces: &[(Style, &str)]) {
        let shown = pieces.iter().map(|&(style, text)| (if self.has_colour { style } else { PLAIN }, text));
        self.data(&fitted(&shown.collect::<Vec<_>>(), self.room));
        self.data("\n");
    }

    pub fn line(&mut self, text: &str) {
        self.styled(&[(PLAIN, text)]);
    }

    /// Prints a blank line and a title.
    pub fn heading(&mut self, title: &str) {
        self.data("\n");
        self.styled(&[(BOLD, title)]);
    }

    /// Prints indented rows in columns. A column of numbers is aligned to the right.
    pub fn table(&mut self, header: &[&str], rows: &[Vec<String>]) {
        let (header, body) = layout::table(header, rows, self.room);
        header.iter().for_each(|line| self.styled(&[(DIM, line)]));
        body.iter().for_each(|line| self.line(line));
    }

    /// Prints counts with what they count, one a line. Zeros are left out.
    pub fn counts<T: ToString>(&mut self, counts: impl IntoIterator<Item = (T, u64)>) {
        let rows = counts
            .into_iter()
            .filter(|&(_, count)| count > 0)
            .map(|(name, count)| vec![format!("{:>7}", thousands(count)), name.to_string()]);
        self.table(&[], &rows.collect::<Vec<_>>());
    }

    /// Sends what is written so far. Returns false once writing has failed, as when nobody reads the pipe.
    pub fn flush(&mut self) -> bool {
        self.failure = self.failure.take().or_else(|| self.out.flush().err());
        self.failure.is_none()
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush();
        match self.failure {
            Some(failure) if failure.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::new(format!("standard output cannot be written: {failure}")))
            }
            _ => Ok(()),
        }
    }
}

/// Lists counts without the zeros, such as `: 3 valid, 1 invalid`.
pub fn listing<T: std::fmt::Display>(counts: &std::collections::BTreeMap<T, u64>) -> String {
    let items: Vec<String> = counts
        .iter()
        .filter(|(_, count)| **count > 0)
        .map(|(name, &count)| format!("{} {name}", thousands(count)))
        .collect();
    if items.is_empty() { String::new() } else { format!(": {}", items.join(", ")) }
}

/// Prints a line such as `warning: …` on standard error. A failure is ignored, because there is nowhere to report it.
pub fn labelled(style: Style, kind: &str, text: &str) {
    say(&[(style, &format!("{kind}:")), (PLAIN, &format!(" {text}"))]);
}

fn say(pieces: &[(Style, &str)]) {
    let _ = writeln!(anstream::stderr(), "{}", fitted(pieces, room(terminal_size_of(io::stderr()))));
}

pub fn warn(text: &str) {
    labelled(YELLOW, "warning", text);
}

pub fn note(text: &str) {
    labelled(BOLD, "note", text);
}

pub fn error(error: &Error) {
    let text = error.clone().with_hints([]).to_string();
    let mut lines = text.lines();
    labelled(RED, "error", lines.next().unwrap_or_default());
    lines.for_each(|line| say(&[(PLAIN, &format!("  {line}"))]));
    suggest(error.hints());
}

/// Prints a `try:` line for each hint. The line is neither wrapped nor given bidi marks, so that it can be pasted.
pub fn suggest(hints: &[Hint]) {
    for hint in hints {
        let _ = writeln!(anstream::stderr(), "{BOLD}try:{BOLD:#} {}", visible(&hint.to_string()));
    }
}
