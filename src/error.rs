//! The crate's one error type. An *error* means that a run ends without a report; a bad record is a finding
//! instead.

use std::fmt;

use crate::hint::{Cause, Hint};
use crate::text::named_enum;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

named_enum! {
    /// What is at fault.
    #[non_exhaustive]
    pub enum ErrorKind {
        /// An option or an argument.
        Options = "options",
        /// A table, a policy, or a file that the policy names.
        Profile = "profile",
        /// The names to read.
        Input = "input",
        /// A waiver file.
        Waivers = "waivers",
        /// A stored report, such as the baseline.
        Report = "report",
        /// The folder to write to.
        Output = "output",
        /// Nothing: the caller stopped the run.
        Stopped = "stopped",
    }
}

/// Says why a call, a table or an input cannot be used. An error prints as `file:line: cause`, and then a
/// line `try: OPTIONS` for each hint.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    kind: Option<ErrorKind>,
    file: Option<String>,
    line: Option<u64>,
    cause: String,
    hints: Vec<Hint>,
}

impl Error {
    #[doc(hidden)]
    pub fn new(cause: impl fmt::Display) -> Self {
        Self { kind: None, file: None, line: None, cause: cause.to_string(), hints: Vec::new() }
    }

    /// What is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind.unwrap_or(ErrorKind::Options)
    }

    /// The file at fault, if the fault is in a file.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line or row in that file, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// What is wrong and what to do, without the file and the line.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Options that would settle the doubt, the likeliest first.
    pub fn hints(&self) -> &[Hint] {
        &self.hints
    }

    /// Replaces the hints.
    pub(crate) fn with_hints(self, hints: impl IntoIterator<Item = Hint>) -> Self {
        Self { hints: hints.into_iter().collect(), ..self }
    }

    pub(crate) fn with_cause(self, reword: impl FnOnce(&str) -> String) -> Self {
        Self { cause: reword(&self.cause), ..self }
    }

    /// Sets the kind, unless code nearer to the fault already has.
    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.kind.get_or_insert(kind);
        self
    }

    /// Sets the file, unless code nearer to the fault already has.
    #[doc(hidden)]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Sets the line, unless code nearer to the fault already has.
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.line.get_or_insert(line);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)?;
        self.hints.iter().try_for_each(|hint| write!(f, "\ntry: {hint}"))
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self::new(cause.text).with_hints(cause.hints)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}

/// Runs `work`, and gives its error this kind unless the error has one.
pub(crate) fn blaming<T>(kind: ErrorKind, work: impl FnOnce() -> Result<T>) -> Result<T> {
    work().map_err(|error| error.of_kind(kind))
}

/// Returns early with a formatted [`Error`].
macro_rules! bail {
    ($($text:tt)*) => { return Err($crate::Error::new(format_args!($($text)*))) };
}
pub(crate) use bail;

/// Runs code of another crate that may panic on a damaged file, and returns the panic's message.
#[doc(hidden)]
pub fn catch_panic<T>(run: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).map_err(|panic| {
        let text =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        text.unwrap_or("no cause given").to_owned()
    })
}
