//! Writing to the terminal. All text passes through here, so none from an input can act on it.

use std::io::{self, BufWriter, Write};

use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};
use icu_properties::CodePointMapData;
use icu_properties::props::BidiClass;
use idn_audit::internal::words::{thousands, visible};
use idn_audit::{Error, Result};
use unicode_width::UnicodeWidthStr;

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
    failure: Option<io::Error>,
}

/// The text with invisible characters spelt out, and each right-to-left phrase isolated (UAX #9).
fn readable(text: &str) -> String {
    let is_rtl = |c: char| {
        matches!(
            CodePointMapData::<BidiClass>::new().get(c),
            BidiClass::RightToLeft | BidiClass::ArabicLetter | BidiClass::ArabicNumber
        )
    };
    let text = visible(text);
    let words: Vec<&str> = text.split(' ').collect();
    let phrases = words.chunk_by(|a, b| a.contains(is_rtl) == b.contains(is_rtl)).map(|phrase| match phrase
        .join(" ")
    {
        phrase if phrase.contains(is_rtl) => {
            let inner = phrase.trim_end_matches([',', ':', ';']);
            format!("\u{2068}{inner}\u{2069}{}", &phrase[inner.len()..])
        }
        phrase => phrase,
    });
    phrases.collect::<Vec<_>>().join(" ")
}

impl Terminal {
    pub fn new() -> Self {
        let has_colour = anstream::AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        Self { out: BufWriter::new(io::stdout()), has_colour, failure: None }
    }

    /// Output for programs, exactly as it is.
    pub fn data(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.out.write_all(text.as_bytes()).err();
        }
    }

    /// JSON, with the controls escaped that JSON itself lets through.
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

    /// A line for people, made of styled pieces.
    pub fn styled(&mut self, pieces: &[(Style, &str)]) {
        for &(style, text) in pieces {
            let style = if self.has_colour { style } else { PLAIN };
            self.data(&format!("{style}{}{style:#}", readable(text)));
        }
        self.data("\n");
    }

    pub fn line(&mut self, text: &str) {
        self.styled(&[(PLAIN, text)]);
    }

    /// A blank line and a title.
    pub fn heading(&mut self, title: &str) {
        self.data("\n");
        self.styled(&[(BOLD, title)]);
    }

    /// Indented rows in columns. A column of numbers is aligned to the right.
    pub fn table(&mut self, header: &[&str], rows: &[Vec<String>]) {
        let header: Vec<String> = header.iter().map(|&name| name.to_owned()).collect();
        let all = || Some(&header).filter(|header| !header.is_empty()).into_iter().chain(rows);
        let columns = all().map(Vec::len).max().unwrap_or(0);
        let width = |cell: &String| visible(cell).width();
        let widths: Vec<usize> = (0..columns)
            .map(|column| all().filter_map(|row| row.get(column)).map(width).max().unwrap_or(0))
            .collect();
        let is_number =
            |cell: &String| cell.len() < 15 && cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b',');
        let numeric: Vec<bool> =
            (0..columns).map(|column| rows.iter().filter_map(|row| row.get(column)).all(is_number)).collect();
        for (number, row) in all().enumerate() {
            let cells = row.iter().enumerate().map(|(column, cell)| {
                let padding = " ".repeat(widths[column] - width(cell));
                if numeric[column] { format!("  {padding}{cell}") } else { format!("  {cell}{padding}") }
            });
            self.styled(&[(
                if number == 0 && !header.is_empty() { DIM } else { PLAIN },
                cells.collect::<String>().trim_end(),
            )]);
        }
    }

    /// Counts with what they count, one a line. Zeros are left out.
    pub fn counts<T: ToString>(&mut self, counts: impl IntoIterator<Item = (T, u64)>) {
        let rows = counts
            .into_iter()
            .filter(|&(_, count)| count > 0)
            .map(|(name, count)| vec![format!("{:>7}", thousands(count)), name.to_string()]);
        let mut rows: Vec<Vec<String>> = rows.collect();
        let widest = rows.iter().map(|row| row[0].len()).max().unwrap_or(0);
        rows.iter_mut().for_each(|row| row[0] = format!("{:>widest$}", row[0]));
        self.table(&[], &rows);
    }

    /// Sends what is written so far. False once nobody reads it.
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

/// A line on standard error; if that is closed, there is nowhere to say so.
pub fn tell(style: Style, kind: &str, text: &str) {
    let _ = writeln!(anstream::stderr(), "{style}{kind}:{style:#} {}", readable(text));
}

pub fn warn(text: &str) {
    tell(YELLOW, "warning", text);
}

pub fn note(text: &str) {
    tell(BOLD, "note", text);
}

pub fn error(error: &Error) {
    let text = error.to_string();
    let mut lines = text.lines();
    tell(RED, "error", lines.next().unwrap_or_default());
    lines.for_each(|line| _ = writeln!(io::stderr(), "  {}", readable(line)));
}
