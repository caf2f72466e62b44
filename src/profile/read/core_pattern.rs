//! Parses the patterns of CORE's tables: `{LD} {T}* | ^`, `ZWNJ`, `U+0643`, `.`, `$` and groups.

use std::sync::Arc;

use super::parse_code_point;
use crate::error::{Result, bail};
use crate::profile::model::{Class, MAX_DEPTH, Pattern, SetOperator};
use crate::text::quoted;

/// The class that a letter or digit in braces names.
pub(super) type Classes<'a> = &'a dyn Fn(char) -> Option<Class>;

pub(super) fn parse(text: &str, classes: Classes) -> Result<Pattern> {
    let mut parser = Parser { rest: text, classes };
    let pattern = parser.alternatives(0)?;
    if !parser.rest.is_empty() {
        bail!("the pattern has a ) that closes nothing");
    }
    Ok(pattern)
}

struct Parser<'a> {
    rest: &'a str,
    classes: Classes<'a>,
}

impl Parser<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn alternatives(&mut self, depth: usize) -> Result<Pattern> {
        if depth > MAX_DEPTH {
            bail!("the pattern is nested deeper than the limit of {MAX_DEPTH}");
        }
        let mut choices = vec![self.sequence(depth)?];
        while self.take("|") {
            choices.push(self.sequence(depth)?);
        }
        if choices.len() > 1
            && choices.iter().any(|choice| matches!(choice, Pattern::Sequence(parts) if parts.is_empty()))
        {
            bail!("the pattern has nothing on one side of a |");
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { Pattern::Choice(choices) })
    }

    fn sequence(&mut self, depth: usize) -> Result<Pattern> {
        let mut parts = Vec::new();
        while let Some(atom) = self.atom(depth)? {
            parts.push(if self.take("*") { atom.star() } else { atom });
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern::Sequence(parts) })
    }

    fn atom(&mut self, depth: usize) -> Result<Option<Pattern>> {
        Ok(Some(if self.take("^") {
            Pattern::Start
        } else if self.take("$") {
            Pattern::End
        } else if self.take(".") {
            Pattern::Any
        } else if self.take("ZWNJ") {
            Pattern::Literal(vec!['\u{200C}'])
        } else if self.take("U+") {
            let (digits, rest) =
                self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_hexdigit).count());
            self.rest = rest;
            Pattern::Literal(vec![parse_code_point(digits)?])
        } else if self.take("{") {
            self.class()?
        } else if self.take("(") {
            let group = self.alternatives(depth + 1)?;
            if !self.take(")") {
                bail!("the pattern has a ( that is not closed");
            }
            group
        } else if self.rest.is_empty() || self.rest.starts_with(['|', ')']) {
            return Ok(None);
        } else {
            bail!("the pattern cannot be understood from {}", quoted(self.rest));
        }))
    }

    fn class(&mut self) -> Result<Pattern> {
        let Some((names, rest)) = self.rest.split_once('}').filter(|(names, _)| !names.is_empty()) else {
            bail!("the pattern has a {{ with no class and }} after it");
        };
        self.rest = rest;
        let mut members = Vec::new();
        for name in names.chars().collect::<std::collections::BTreeSet<_>>() {
            let Some(class) = (self.classes)(name) else {
                bail!("{{{name}}} is none of the classes L, R, D, U, T, 1, 2 and 3")
            };
            members.push(Arc::new(class));
        }
        Ok(Pattern::Class(if members.len() == 1 {
            members.remove(0)
        } else {
            Arc::new(Class::combined(SetOperator::Union, members))
        }))
    }
}
