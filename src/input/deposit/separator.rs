//! The `sep` of a deposit's CSV file, which may be any one character (RFC 9022 §4.6.2.1).

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use crate::error::{Result, bail};
use crate::input::MAX_RECORD;
use crate::input::bytes::Bytes;
use crate::words::quoted;

/// ASCII's unit separator. It stands in for a wider one, since rows are split at a byte, and for
/// a space, which is passed over beside quotes.
const STAND_IN: &str = "\x1F";

#[derive(Clone, Copy)]
pub(super) struct Separator<'a>(&'a str);

impl<'a> Separator<'a> {
    pub fn new(sep: &'a str) -> Result<Self> {
        if sep.chars().count() != 1 || "\"\r\n".contains(sep) {
            bail!("the separator {} is not one character that can separate cells", quoted(sep));
        }
        Ok(Self(sep))
    }

    /// The text, and the byte to split it at.
    pub fn apply(self, mut bytes: Bytes) -> Result<(Bytes, u8)> {
        Ok(match self.0.as_bytes() {
            // XML turns a tab in an attribute into a space.
            b" " if bytes.head()?.contains(&b'\t') => (bytes, b'\t'),
            &[byte] if byte != b' ' => (bytes, byte),
            wide => {
                let narrowed = Narrowed {
                    text: BufReader::new(bytes),
                    wide: wide.to_vec(),
                    line: io::Cursor::default(),
                };
                (Bytes::stream(narrowed), STAND_IN.as_bytes()[0])
            }
        })
    }

    /// A quoted cell may hold the separator.
    pub fn restore<'t>(self, cell: Cow<'t, str>) -> Cow<'t, str> {
        if (self.0.len() > 1 || self.0 == " ") && cell.contains(STAND_IN) {
            cell.replace(STAND_IN, self.0).into()
        } else {
            cell
        }
    }
}

struct Narrowed {
    text: BufReader<Bytes>,
    wide: Vec<u8>,
    line: io::Cursor<Vec<u8>>,
}

impl Read for Narrowed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.fill_buf()?.is_empty() {
            let (mut line, mut narrow, mut from) = (Vec::new(), Vec::new(), 0);
            self.text.by_ref().take(4 * MAX_RECORD as u64).read_until(b'\n', &mut line)?;
            for at in memchr::memmem::find_iter(&line, &self.wide) {
                narrow.extend(&line[from..at]);
                narrow.extend(STAND_IN.as_bytes());
                from = at + self.wide.len();
            }
            narrow.extend(&line[from..]);
            self.line = io::Cursor::new(narrow);
        }
        self.line.read(buffer)
    }
}
