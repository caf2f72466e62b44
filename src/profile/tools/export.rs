//! Writes any table as RFC 7940 XML.

use std::sync::Arc;

use crate::profile::model::{Class, ClassSource, Context, Element, Pattern, Ruleset};
use crate::profile::{INDEX_DECIDES, NAMESPACE, READING};
use crate::text::{code_points, is_invisible};

/// A table as XML, and what the XML cannot express.
pub struct Export {
    pub xml: String,
    pub losses: Vec<String>,
}

pub fn export(ruleset: &Ruleset) -> Export {
    let mut writer = Writer { ruleset, xml: String::new(), depth: 0, classes: Vec::new() };
    writer.xml += "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    writer.element("lgr", &[("xmlns", Some(NAMESPACE))], |writer| {
        writer.element("meta", &[], Writer::meta);
        writer.element("data", &[], Writer::data);
        writer.element("rules", &[], Writer::rules);
    });
    let losses = losses(ruleset, &writer.xml);
    Export { xml: writer.xml, losses }
}

/// What the XML cannot express. RFC 7940 has no stated index: it takes the smallest variant, and expects closed
/// variant sets.
fn losses(ruleset: &Ruleset, xml: &str) -> Vec<String> {
    let mut losses = Vec::new();
    let reloaded = match crate::profile::read::read(xml.as_bytes()) {
        Ok(reloaded) => reloaded,
        Err(error) => return vec![format!("the result does not load: {error}")],
    };
    if !ruleset.states_indexes {
        return losses;
    }
    let reloaded: hashbrown::HashMap<_, _> =
        reloaded.elements.iter().map(|element| (&element.code_points, element)).collect();
    for element in &ruleset.elements {
        let own = code_points(&element.code_points);
        let Some(again) = reloaded.get(&element.code_points).filter(|_| !element.unlisted) else {
            losses.push(format!("{own} has an index but no row, so it is left out"));
            continue;
        };
        if again.variants.len() != element.variants.len() {
            losses.push(format!("the variants of {own} are not symmetric and transitive; loading the XML adds mappings, which can change indexes and dispositions"));
        }
        let mut contexts: Vec<_> = element
            .indexes
            .iter()
            .map(|index| index.0)
            .chain(element.variants.iter().map(|variant| variant.context))
            .collect();
        contexts.sort_by_key(|context| context.map(|context| context.rule));
        contexts.dedup();
        let mut conditional_indexes = Vec::new();
        for context in contexts {
            let applies = |other: Option<Context>| other.is_none() || other == context;
            let stated = element
                .indexes
                .iter()
                .find(|index| applies(index.0))
                .map_or(element.code_points[0], |index| index.1);
            let variants = element.variants.iter().filter(|variant| applies(variant.context));
            let smallest =
                variants.map(|variant| variant.code_points[0]).fold(element.code_points[0], char::min);
            if stated != smallest {
                let (stated, smallest) = (code_points(&[stated]), code_points(&[smallest]));
                losses.push(format!("the index of {own} is stated as {stated}, but RFC 7940 makes it {smallest}, its smallest variant"));
            }
            conditional_indexes.extend(
                element
                    .indexes
                    .iter()
                    .find(|index| context.is_some() && index.0 == context)
                    .map(|index| index.1),
            );
        }
        if !conditional_indexes.is_sorted() {
            losses.push(format!("where two rules for {own} apply at once, the table takes the first index and RFC 7940 the smallest"));
        }
    }
    losses
}

struct Writer<'a> {
    ruleset: &'a Ruleset,
    xml: String,
    depth: usize,
    /// The named classes written so far.
    classes: Vec<&'a str>,
}

type Attributes<'a> = [(&'a str, Option<&'a str>)];

fn hex(points: &[char]) -> String {
    points.iter().map(|&c| format!("{:04X}", u32::from(c))).collect::<Vec<_>>().join(" ")
}

/// Escapes text for XML. A character that would act on a terminal, or show nothing, does not stay as it is.
fn escape(text: &str) -> String {
    let written = |c: char| match c {
        '\n' => c.to_string(),
        // XML 1.0 has no way to write most control characters.
        _ if c.is_control() => " ".to_owned(),
        _ if is_invisible(c) => format!("&#x{:X};", u32::from(c)),
        _ => c.to_string(),
    };
    quick_xml::escape::escape(text).chars().map(written).collect()
}

impl<'a> Writer<'a> {
    fn start(&mut self, name: &str, attributes: &Attributes) {
        self.xml += &format!("{}<{name}", "  ".repeat(self.depth));
        for (name, value) in attributes.iter().filter_map(|&(name, value)| Some((name, value?))) {
            self.xml += &format!(" {name}=\"{}\"", escape(value));
        }
    }

    fn element(&mut self, name: &str, attributes: &Attributes, children: impl FnOnce(&mut Self)) {
        self.start(name, attributes);
        self.xml += ">\n";
        let empty = self.xml.len();
        self.depth += 1;
        children(self);
        self.depth -= 1;
        if self.xml.len() == empty {
            self.xml.replace_range(empty - 2.., "/>\n");
        } else {
            self.xml += &format!("{}</{name}>\n", "  ".repeat(self.depth));
        }
    }

    fn leaf(&mut self, name: &str, attributes: &Attributes) {
        self.element(name, attributes, |_| {});
    }

    fn text(&mut self, name: &str, attributes: &Attributes, text: &str) {
        self.start(name, attributes);
        self.xml += &format!(">{}</{name}>\n", escape(text));
    }

    fn meta(&mut self) {
        let meta = &self.ruleset.meta;
        let readings = meta.readings.iter().map(|reading| format!("{READING}{reading}"));
        let mut lines: Vec<String> = meta.description.iter().cloned().chain(readings).collect();
        if self.ruleset.states_indexes || self.ruleset.index_decides {
            lines.push(INDEX_DECIDES.to_owned());
        }
        let description = lines.join("\n");
        let fields =
            [("version", &meta.version), ("date", &meta.date), ("unicode-version", &meta.unicode_version)];
        for (name, value) in fields.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?))) {
            self.text(name, &[], value);
        }
        meta.languages.iter().for_each(|language| self.text("language", &[], language));
        if !description.is_empty() {
            self.text("description", &[("type", Some("text/plain"))], &description);
        }
    }

    fn context(
        &self,
        context: Option<Context>,
        positive: &'a str,
        negative: &'a str,
    ) -> (&'a str, Option<&'a str>) {
        let name = if context.is_some_and(|context| context.negated) { negative } else { positive };
        (name, context.map(|context| self.ruleset.rules[context.rule].name.as_str()))
    }

    fn data(&mut self) {
        let elements: Vec<&Element> = self.ruleset.sources().filter(|element| !element.unlisted).collect();
        let single = |element: &Element| {
            (element.code_points.len() == 1 && element.variants.is_empty())
                .then(|| u32::from(element.code_points[0]))
        };
        for run in elements
            .chunk_by(|a, b| a.context == b.context && single(a).is_some_and(|a| single(b) == Some(a + 1)))
        {
            let (first, context) =
                (hex(&run[0].code_points), self.context(run[0].context, "when", "not-when"));
            if let [_, .., last] = run {
                self.leaf(
                    "range",
                    &[("first-cp", Some(&first)), ("last-cp", Some(&hex(&last.code_points))), context],
                );
                continue;
            }
            self.element("char", &[("cp", Some(&first)), context], |writer| {
                for variant in &run[0].variants {
                    let context = writer.context(variant.context, "when", "not-when");
                    writer.leaf(
                        "var",
                        &[
                            ("cp", Some(&hex(&variant.code_points))),
                            ("type", variant.kind.as_deref()),
                            context,
                        ],
                    );
                }
            });
        }
    }

    fn rules(&mut self) {
        let ruleset = self.ruleset;
        for rule in &ruleset.rules {
            rule.pattern.walk(&mut |pattern| {
                if let Pattern::Class(class) = pattern {
                    self.define(class);
                }
            });
        }
        for rule in &ruleset.rules {
            self.element(
                "rule",
                &[("name", Some(&rule.name)), ("comment", rule.comment.as_deref())],
                |writer| writer.inline(&rule.pattern),
            );
        }
        for action in &ruleset.actions {
            let kinds = action.trigger.as_ref().map(|(_, kinds)| kinds.join(" "));
            let trigger =
                (action.trigger.as_ref().map_or("", |(quantifier, _)| quantifier.as_str()), kinds.as_deref());
            let rule = self.context(action.rule, "match", "not-match");
            self.leaf(
                "action",
                &[("disp", Some(&action.disposition)), rule, trigger, ("comment", action.comment.as_deref())],
            );
        }
    }

    /// Writes the named classes that this one needs, and then this one if it has a name.
    fn define(&mut self, class: &'a Arc<Class>) {
        if class.name.as_deref().is_some_and(|name| self.classes.contains(&name)) {
            return;
        }
        if let ClassSource::Combined(_, operands) = &class.source {
            operands.iter().for_each(|operand| self.define(operand));
        }
        if let Some(name) = &class.name {
            self.class_body(class, ("name", Some(name)));
            self.classes.push(name);
        }
    }

    fn class(&mut self, class: &Class, count: (&str, Option<&str>)) {
        match &class.name {
            Some(name) => self.leaf("class", &[("by-ref", Some(name)), count]),
            None => self.class_body(class, count),
        }
    }

    fn class_body(&mut self, class: &Class, attribute: (&str, Option<&str>)) {
        match &class.source {
            ClassSource::Property(property) => self.leaf("class", &[attribute, ("property", Some(property))]),
            ClassSource::Combined(operator, operands) => {
                self.element(operator.as_str(), &[attribute], |writer| {
                    operands.iter().for_each(|operand| writer.class(operand, ("count", None)));
                })
            }
            // The schema allows no empty list, so an empty class is written as a tag that no code point has.
            ClassSource::Listed if class.set.is_empty() => {
                self.leaf("class", &[attribute, ("from-tag", Some("none"))])
            }
            ClassSource::Listed => self.text("class", &[attribute], &class.ranges()),
        }
    }

    /// Writes a pattern into an element that is a sequence already.
    fn inline(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Sequence(parts) => parts.iter().for_each(|part| self.inline(part)),
            _ => self.pattern(pattern, None),
        }
    }

    fn pattern(&mut self, pattern: &Pattern, count: Option<&str>) {
        let counted = ("count", count);
        let inline = |writer: &mut Self| pattern.parts().iter().for_each(|part| writer.inline(part));
        match pattern {
            Pattern::Any => self.leaf("any", &[counted]),
            Pattern::Literal(points) => self.leaf("char", &[("cp", Some(&hex(points))), counted]),
            Pattern::Class(class) => self.class(class, counted),
            Pattern::Rule(rule) => {
                self.leaf("rule", &[("by-ref", Some(&self.ruleset.rules[*rule].name)), counted])
            }
            Pattern::Sequence(_) => self.element("rule", &[counted], inline),
            Pattern::Choice(parts) => self.element("choice", &[counted], |writer| {
                parts.iter().for_each(|part| writer.pattern(part, None))
            }),
            _ if count.is_some() => self.element("rule", &[counted], |writer| writer.pattern(pattern, None)),
            Pattern::Start => self.leaf("start", &[]),
            Pattern::End => self.leaf("end", &[]),
            Pattern::Anchor => self.leaf("anchor", &[]),
            Pattern::LookBehind(_) => self.element("look-behind", &[], inline),
            Pattern::LookAhead(_) => self.element("look-ahead", &[], inline),
            Pattern::Repeat { body, min, max } => self.pattern(
                body,
                Some(&match max {
                    None => format!("{min}+"),
                    Some(max) if max == min => min.to_string(),
                    Some(max) => format!("{min}:{max}"),
                }),
            ),
        }
    }
}
