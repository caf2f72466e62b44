//! Finds the faults of a Fluent file before any notice is written with it.

use std::collections::{BTreeMap, BTreeSet};

use fluent_syntax::ast::{Entry, Expression, InlineExpression, Pattern, PatternElement};
use fluent_syntax::parser;

use crate::error::{Error, Result};

/// The limit is far above what a wording needs. Fluent's parser recurses, so deep nesting would exhaust the stack.
const MAX_NESTING: usize = 32;

/// A message or a term, with what its text refers to.
#[derive(Default)]
struct Definition<'a> {
    id: &'a str,
    is_term: bool,
    has_text: bool,
    variables: BTreeSet<&'a str>,
    /// The ids that the text refers to, each with whether it is a term.
    references: Vec<(&'a str, bool)>,
    functions: Vec<&'a str>,
}

impl<'a> Definition<'a> {
    fn add_pattern(&mut self, pattern: &Pattern<&'a str>) {
        for element in &pattern.elements {
            if let PatternElement::Placeable { expression } = element {
                self.add_expression(expression);
            }
        }
    }

    fn add_expression(&mut self, expression: &Expression<&'a str>) {
        match expression {
            Expression::Inline(inline) => self.add_inline(inline),
            Expression::Select { selector, variants } => {
                self.add_inline(selector);
                variants.iter().for_each(|variant| self.add_pattern(&variant.value));
            }
        }
    }

    fn add_inline(&mut self, inline: &InlineExpression<&'a str>) {
        match inline {
            InlineExpression::VariableReference { id } => _ = self.variables.insert(id.name),
            InlineExpression::MessageReference { id, .. } => self.references.push((id.name, false)),
            InlineExpression::TermReference { id, .. } => self.references.push((id.name, true)),
            InlineExpression::FunctionReference { id, .. } => self.functions.push(id.name),
            InlineExpression::Placeable { expression } => self.add_expression(expression),
            InlineExpression::StringLiteral { .. } | InlineExpression::NumberLiteral { .. } => {}
        }
    }
}

fn definitions(text: &str) -> Vec<Definition<'_>> {
    let entries = parser::parse(text).unwrap_or_else(|(valid_part, _)| valid_part).body;
    let definitions = entries.iter().filter_map(|entry| {
        let (id, pattern, is_term) = match entry {
            Entry::Message(message) => (message.id.name, message.value.as_ref(), false),
            Entry::Term(term) => (term.id.name, Some(&term.value), true),
            _ => return None,
        };
        let mut definition = Definition { id, is_term, has_text: pattern.is_some(), ..Definition::default() };
        pattern.into_iter().for_each(|pattern| definition.add_pattern(pattern));
        Some(definition)
    });
    definitions.collect()
}

/// Each message's variables.
pub(super) fn variables(text: &str) -> BTreeMap<&str, BTreeSet<&str>> {
    let messages = definitions(text).into_iter().filter(|definition| !definition.is_term);
    messages.map(|message| (message.id, message.variables)).collect()
}

/// Messages that no notice has, and that a registry's wording file may have from an earlier release.
const UNUSED_MESSAGES: [&str; 1] = ["incomplete"];

/// Checks a Fluent file, and returns each message's id and line. The text adds to `built_in`, and `english` defines
/// which messages and variables exist.
pub(super) fn check<'a>(text: &'a str, built_in: &str, english: &str) -> Result<Vec<(&'a str, u64)>> {
    let line_at = |offset: usize| {
        memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count() as u64 + 1
    };
    if let Some(offset) = too_deep(text) {
        return Err(Error::new(format!("brackets are nested past the limit of {MAX_NESTING}"))
            .at_line(line_at(offset)));
    }
    if let Some(error) = parser::parse(text).err().and_then(|(_, errors)| errors.into_iter().next()) {
        // An open brace shows only where the next message begins, so the entry's own line is given.
        let line = line_at(error.slice.map_or(error.pos.start, |entry| entry.start));
        return Err(Error::new(format!(
            "this is not Fluent ({}); write `id = text`, with variables as {{ $name }}",
            error.kind
        ))
        .at_line(line));
    }
    let (own, known) = (definitions(text), variables(english));
    let defined: BTreeSet<(&str, bool)> = own
        .iter()
        .chain(&definitions(built_in))
        .map(|definition| (definition.id, definition.is_term))
        .collect();
    let (mut seen, mut lines) = (BTreeSet::new(), Vec::new());
    for definition in &own {
        let Definition { id, is_term, .. } = *definition;
        let line = line_at(id.as_ptr().addr() - text.as_ptr().addr());
        let fault = if !seen.insert((id, is_term)) {
            Some("is given twice; keep one".to_owned())
        } else if let Some((name, _)) = definition.references.iter().find(|used| !defined.contains(used)) {
            Some(format!("refers to {name}, which is not defined"))
        } else if let Some(name) = definition.functions.first() {
            Some(format!("calls {name}, and a wording has no functions"))
        } else if is_term || UNUSED_MESSAGES.contains(&id) {
            None
        } else {
            lines.push((id, line));
            fault_of_message(definition, known.get(id))
        };
        if let Some(fault) = fault {
            return Err(Error::new(format!("{id} {fault}")).at_line(line));
        }
    }
    Ok(lines)
}

/// `offered` has the variables of the English message with its id.
fn fault_of_message(message: &Definition, offered: Option<&BTreeSet<&str>>) -> Option<String> {
    let Some(offered) = offered else {
        return Some("is no message of a notice; `notices --show-wording` prints them all".to_owned());
    };
    if !message.has_text {
        return Some("has no text".to_owned());
    }
    let unknown = message.variables.difference(offered).next()?;
    let names: Vec<String> = offered.iter().map(|name| format!("${name}")).collect();
    let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
    Some(format!("has no variable ${unknown}; it has {names}"))
}

fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    text.bytes().position(|byte| {
        match byte {
            b'{' | b'(' => depth += 1,
            b'}' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_NESTING
    })
}
