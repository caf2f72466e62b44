//! Reads the `rules` element of an RFC 7940 document: classes, rules and actions.

use std::sync::Arc;

use hashbrown::HashMap;
use icu_collections::codepointinvlist::CodePointInversionListBuilder;
use roxmltree::Node;

use super::lgr_nodes::{allow_attributes, each_child, name, required, sequence, unexpected};
use super::{parse_code_point, property};
use crate::error::{Error, Result, bail};
use crate::profile::model::{
    Action, Class, ClassSource, Context, Flaw, FlawKind, MAX_DEPTH, Pattern, Quantifier, Ruleset, SetOperator,
};
use crate::text::quoted;

pub(super) struct RulesReader<'a> {
    pub ruleset: Ruleset,
    tags: HashMap<&'a str, Vec<char>>,
    /// The named classes, each with the depth of its definition.
    classes: HashMap<String, (Arc<Class>, usize)>,
    properties: HashMap<String, Class>,
    rules: HashMap<String, usize>,
    /// The anchoring of each rule, by the rule's number.
    anchorings: Vec<Anchoring>,
    /// The deepest level reached in the definition being read.
    deepest: usize,
    /// The byte and line of the last rule, from which the next one's line is counted.
    place: (usize, u64),
}

/// How the ways through a pattern stand to its anchor.
#[derive(Clone, Copy, Default)]
struct Anchoring {
    /// Every way has an anchor.
    is_anchored: bool,
    /// Some way looks behind or ahead, and has no anchor.
    has_unanchored_look: bool,
}

impl<'a> RulesReader<'a> {
    pub fn new(tags: HashMap<&'a str, Vec<char>>) -> Self {
        let (classes, properties, rules) = Default::default();
        Self {
            ruleset: Ruleset::default(),
            tags,
            classes,
            properties,
            rules,
            anchorings: Vec::new(),
            deepest: 0,
            place: (0, 1),
        }
    }

    /// Reads a direct child of `rules`.
    pub fn definition(&mut self, node: Node) -> Result<()> {
        if name(node) == "action" {
            let action = self.action(node)?;
            self.ruleset.actions.push(action);
            return Ok(());
        }
        let own = required(node, "name")?;
        if self.rules.contains_key(own) || self.classes.contains_key(own) {
            bail!("the name {} is defined twice", quoted(own));
        }
        self.deepest = 0;
        if name(node) == "rule" {
            let (pattern, start) = (self.pattern(node, 0)?, node.range().start);
            let anchoring = self.anchoring(&pattern);
            if anchoring.has_unanchored_look {
                bail!(
                    "the rule {} has a look-behind or look-ahead but no <anchor/> (RFC 7940 §6.4.2); put one where the character stands",
                    quoted(own)
                );
            }
            self.anchorings.push(anchoring);
            self.place = (
                start,
                self.place.1 + node.document().input_text()[self.place.0..start].matches('\n').count() as u64,
            );
            let rule = self.ruleset.add_rule(own, node.attribute("comment"), pattern, self.place.1);
            self.rules.insert(own.to_owned(), rule);
        } else {
            let class = Arc::unwrap_or_clone(self.class(node, 0)?).named(own);
            self.classes.insert(own.to_owned(), (class, self.deepest));
        }
        Ok(())
    }

    /// The rule that a node names in one of two opposite attributes.
    pub fn context(&self, node: Node, positive: &str, negative: &str) -> Result<Option<Context>> {
        Ok(match (node.attribute(positive), node.attribute(negative)) {
            (None, None) => None,
            (Some(rule), None) => Some(Context { rule: self.rule(rule)?, negated: false }),
            (None, Some(rule)) => Some(Context { rule: self.rule(rule)?, negated: true }),
            _ => bail!("{positive} and {negative} exclude each other"),
        })
    }

    fn rule(&self, name: &str) -> Result<usize> {
        self.rules.get(name).copied().ok_or_else(|| undefined("rule", name))
    }

    fn action(&self, node: Node) -> Result<Action> {
        allow_attributes(
            node,
            &["disp", "match", "not-match", "any-variant", "all-variants", "only-variants"],
        )?;
        each_child(node, unexpected)?;
        let mut triggers = Quantifier::ALL.iter().filter_map(|&quantifier| {
            Some((
                quantifier,
                node.attribute(quantifier.as_str())?.split_whitespace().map(str::to_owned).collect(),
            ))
        });
        let trigger = triggers.next();
        if triggers.next().is_some() {
            bail!("an action can have one of any-variant, all-variants and only-variants (RFC 7940 §7.2)");
        }
        let disposition = required(node, "disp")?.trim();
        if disposition.is_empty() {
            bail!("the action's disp is empty");
        }
        Ok(Action {
            disposition: disposition.to_owned(),
            rule: self.context(node, "match", "not-match")?,
            trigger,
            comment: node.attribute("comment").map(str::to_owned),
        })
    }

    fn anchoring(&self, pattern: &Pattern) -> Anchoring {
        let parts: Vec<Anchoring> = pattern.parts().iter().map(|part| self.anchoring(part)).collect();
        let is_anchored = match pattern {
            Pattern::Rule(rule) => return self.anchorings[*rule],
            Pattern::Anchor => true,
            Pattern::Choice(_) => parts.iter().all(|part| part.is_anchored),
            _ => parts.iter().any(|part| part.is_anchored),
        };
        let looks = matches!(pattern, Pattern::LookBehind(_) | Pattern::LookAhead(_))
            || parts.iter().any(|part| part.has_unanchored_look);
        Anchoring { is_anchored, has_unanchored_look: looks && !is_anchored }
    }

    fn reach(&mut self, depth: usize) -> Result<()> {
        self.deepest = self.deepest.max(depth);
        if depth > MAX_DEPTH {
            bail!("rules are nested deeper than the limit of {MAX_DEPTH}");
        }
        Ok(())
    }

    fn pattern(&mut self, node: Node, depth: usize) -> Result<Pattern> {
        self.reach(depth)?;
        let leaf = |pattern, attributes: &[&str]| {
            allow_attributes(node, attributes)?;
            each_child(node, unexpected).map(|()| pattern)
        };
        let mut parts = |attributes: &[&str]| -> Result<Vec<Pattern>> {
            allow_attributes(node, attributes)?;
            let mut parts = Vec::new();
            each_child(node, |child| self.pattern(child, depth + 1).map(|part| parts.push(part)))?;
            Ok(parts)
        };
        let pattern = match (name(node), node.attribute("by-ref")) {
            ("start", _) => leaf(Pattern::Start, &[])?,
            ("end", _) => leaf(Pattern::End, &[])?,
            ("anchor", _) => leaf(Pattern::Anchor, &[])?,
            ("any", _) => leaf(Pattern::Any, &["count"])?,
            ("char", _) => leaf(Pattern::Literal(sequence(node)?), &["cp", "count"])?,
            ("rule", Some(rule)) => leaf(Pattern::Rule(self.rule(rule)?), &["by-ref", "count"])?,
            ("rule", None) => Pattern::Sequence(parts(&["name", "count"])?),
            ("choice", _) => Pattern::Choice(parts(&["count"])?),
            ("look-behind", _) => Pattern::LookBehind(parts(&[])?),
            ("look-ahead", _) => Pattern::LookAhead(parts(&[])?),
            _ => Pattern::Class(self.class(node, depth)?),
        };
        Ok(match node.attribute("count").map(count).transpose()? {
            None | Some((1, Some(1))) => pattern,
            Some((min, max)) => Pattern::Repeat { body: Box::new(pattern), min, max },
        })
    }

    fn class(&mut self, node: Node, depth: usize) -> Result<Arc<Class>> {
        self.reach(depth)?;
        if let Some(operator) = SetOperator::named(name(node)) {
            allow_attributes(node, &["name", "count"])?;
            let mut operands = Vec::new();
            each_child(node, |child| {
                if child.has_attribute("count") {
                    bail!("a class inside <{operator}> can have no count (RFC 7940 §6.3.3)");
                }
                operands.push(self.class(child, depth + 1)?);
                Ok(())
            })?;
            let fits = match operator {
                SetOperator::Complement => operands.len() == 1,
                SetOperator::Union => !operands.is_empty(),
                _ => operands.len() == 2,
            };
            if !fits {
                bail!("<{operator}> cannot take {} classes (RFC 7940 §6.2.5)", operands.len());
            }
            return Ok(Arc::new(Class::combined(operator, operands)));
        } else if name(node) != "class" {
            return unexpected(node);
        }
        allow_attributes(node, &["name", "count", "by-ref", "from-tag", "property"])?;
        each_child(node, unexpected)?;
        let text: Vec<&str> =
            node.children().filter(Node::is_text).filter_map(|child| child.text()).collect();
        let text = text.join(" ");
        let listed = Some(text.trim()).filter(|text| !text.is_empty());
        Ok(Arc::new(
            match (node.attribute("by-ref"), node.attribute("from-tag"), node.attribute("property"), listed) {
                (Some(name), None, None, None) => {
                    let (class, its_depth) =
                        self.classes.get(name).cloned().ok_or_else(|| undefined("class", name))?;
                    return self.reach(depth + its_depth).map(|()| class);
                }
                (None, Some(tag), None, None) => self.tagged(tag),
                (None, None, Some(name), None) => {
                    if !self.properties.contains_key(name) {
                        self.properties.insert(name.to_owned(), property::class(name)?);
                    }
                    self.properties[name].clone()
                }
                (None, None, None, _) => listed_class(&text)?,
                _ => bail!("a class can have one of by-ref, from-tag, property and a list of code points"),
            },
        ))
    }

    fn tagged(&mut self, tag: &str) -> Class {
        if !self.tags.contains_key(tag) {
            let message = format!("No code point has the tag {}, so its class is empty.", quoted(tag));
            self.ruleset.flaws.push(Flaw { kind: FlawKind::EmptyClass, message });
        }
        Class::listed(self.tags.get(tag).into_iter().flatten().copied())
    }
}

fn undefined(what: &str, name: &str) -> Error {
    Error::new(format!("the {what} {} is not defined, or not before it is used", quoted(name)))
}

/// Parses a class that lists its code points, such as `0061 0070-007A` (RFC 7940 §6.2.4).
fn listed_class(text: &str) -> Result<Class> {
    let mut set = CodePointInversionListBuilder::new();
    for item in text.split_whitespace() {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let range = parse_code_point(first)?..=parse_code_point(last)?;
        if range.is_empty() {
            bail!("the range {} ends before it starts", quoted(item));
        }
        set.add_range(range);
    }
    Ok(Class { name: None, set: set.build(), source: ClassSource::Listed })
}

/// Parses a count: `n`, `n+` or `n:m` (RFC 7940 §6.3.3).
fn count(text: &str) -> Result<(u32, Option<u32>)> {
    let number = |text: &str| text.trim().parse::<u32>().ok();
    let bounds = match (text.trim().strip_suffix('+'), text.split_once(':')) {
        (Some(min), _) => number(min).map(|min| (min, None)),
        (_, Some((min, max))) => {
            number(min).zip(number(max)).filter(|(min, max)| min <= max).map(|(min, max)| (min, Some(max)))
        }
        _ => number(text).map(|exact| (exact, Some(exact))),
    };
    bounds.ok_or_else(|| Error::new(format!("the count {} is none of n, n+ and n:m", quoted(text))))
}
