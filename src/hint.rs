//! A *hint* is a set of options that would settle a doubt about the input. The command prints it as a
//! line `try: OPTIONS`, which the user can paste at the end of the same command.

use std::fmt;

use crate::text::is_invisible;

/// The most options in one hint. An input that needs more should be mended instead.
const MOST_OPTIONS: usize = 100;
const MOST_ALTERNATIVES: usize = 4;

/// Options of the command that would get past a refusal, or make an incomplete audit complete.
///
/// A hint prints in the form that a POSIX shell takes: `--column registrant='Customer No'`.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hint(Vec<(&'static str, String)>);

impl Hint {
    /// A hint of one option. `flag` has its two hyphens.
    pub(crate) fn new(flag: &'static str, value: impl ToString) -> Self {
        Self(vec![(flag, value.to_string())])
    }

    /// A hint of one option that takes no value.
    pub(crate) fn switch(flag: &'static str) -> Self {
        Self::new(flag, "")
    }

    /// Works like [`Self::new`], for the name of a column or a sheet. Invisible characters are dropped,
    /// because a terminal could not show them and such a name matches without them.
    pub(crate) fn naming(flag: &'static str, name: &str) -> Self {
        Self::new(flag, name.replace(is_invisible, ""))
    }

    /// Each flag, such as `--column`, with its unquoted value. A switch has an empty value.
    pub fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(flag, value)| (*flag, value.as_str()))
    }
}

/// Joins hints whose options are all needed at once.
impl FromIterator<Self> for Hint {
    fn from_iter<T: IntoIterator<Item = Self>>(hints: T) -> Self {
        Self(hints.into_iter().flat_map(|hint| hint.0).collect())
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, (flag, value)) in self.options().enumerate() {
            // After a blank, a value that starts with a hyphen would be taken for another flag.
            let joint = if value.starts_with('-') { '=' } else { ' ' };
            write!(f, "{}{flag}", if number > 0 { " " } else { "" })?;
            if !value.is_empty() {
                write!(f, "{joint}{}", value.splitn(2, '=').map(shell_word).collect::<Vec<_>>().join("="))?;
            }
        }
        Ok(())
    }
}

impl serde::Serialize for Hint {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Why a record cannot be read, with the hints that would settle it, the likeliest first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cause {
    pub text: String,
    pub hints: Vec<Hint>,
}

impl Cause {
    pub fn new(text: impl Into<String>, hints: impl IntoIterator<Item = Hint>) -> Self {
        Self { text: text.into(), hints: hints.into_iter().collect() }
    }
}

impl<T: Into<String>> From<T> for Cause {
    fn from(text: T) -> Self {
        Self::new(text, [])
    }
}

/// Combines the hints of several unreadable records. The first hint of the result has the likeliest hint of
/// every record, so that it settles all of them at once.
pub fn for_all<'a>(hint_lists: impl Iterator<Item = &'a [Hint]>) -> Vec<Hint> {
    let (mut first, mut others) = (Vec::new(), Vec::new());
    for (likeliest, rest) in hint_lists.filter_map(<[Hint]>::split_first) {
        for option in &likeliest.0 {
            if first.len() < MOST_OPTIONS && !first.contains(option) {
                first.push(option.clone());
            }
        }
        for hint in rest {
            if others.len() < MOST_ALTERNATIVES && !others.contains(hint) {
                others.push(hint.clone());
            }
        }
    }
    (!first.is_empty()).then_some(Hint(first)).into_iter().chain(others).collect()
}

/// Quotes text as one word of a POSIX shell. A NUL is dropped, because no argument can hold one.
pub fn shell_word(text: &str) -> String {
    shlex::try_quote(&text.replace('\0', "")).unwrap_or_default().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_a_hint_back_as_its_options() {
        let hint = Hint::from_iter([
            Hint::new("--column", "registrant=O'Neil $(x) No"),
            Hint::new("--ignore", "-a"),
            Hint::new("--sheet", "ورقة 1"),
        ]);
        let words = shlex::split(&hint.to_string()).unwrap();
        assert_eq!(words, ["--column", "registrant=O'Neil $(x) No", "--ignore=-a", "--sheet", "ورقة 1"]);
        assert_eq!(Hint::new("--column", "domain=name").to_string(), "--column domain=name");
    }
}
