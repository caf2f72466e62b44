//! The merged table of a zone, which gives a policy's index labels and collisions.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashSet;

use crate::error::Result;
use crate::profile::model::{
    BLOCKED, Class, ClassSource, Context, Element, Meta, Pattern, Rule, Ruleset, Variant,
};
use crate::profile::read;

/// Makes a table with every letter of these tables, and with their non-reflexive mappings and the contexts of those.
/// Each table keeps deciding validity and dispositions itself, so the result has no action, and all its mappings are
/// blocked.
pub fn merge(tables: &[&Ruleset]) -> Result<Ruleset> {
    let meta = Meta { format: "policy", ..Meta::default() };
    let mut merged = Ruleset { meta, ..Ruleset::default() };
    let mut mappings = BTreeMap::<&[char], Vec<Variant>>::new();
    let mut known = HashSet::new();
    for table in tables {
        let mut rules = RuleCopier { table, numbers: vec![None; table.rules.len()] };
        for element in table.sources() {
            for variant in
                element.variants.iter().filter(|variant| variant.code_points != element.code_points)
            {
                let context =
                    variant.context.map(|own| Context { rule: rules.copy(own.rule, &mut merged), ..own });
                if known.insert((&element.code_points, &variant.code_points, context)) {
                    let variant = Variant::new(variant.code_points.clone(), BLOCKED, context);
                    mappings.entry(&element.code_points).or_default().push(variant);
                }
            }
        }
    }
    let elements = tables.iter().flat_map(|table| &table.elements);
    let targets = known.iter().map(|(_, target, _)| *target);
    let spellings = elements.map(|element| &element.code_points).chain(targets);
    let letters: BTreeSet<&[char]> = spellings.flat_map(|points| points.chunks(1)).collect();
    for letter in letters {
        mappings.entry(letter).or_default();
    }
    merged.empty.variants = mappings.remove(&[][..]).unwrap_or_default();
    for (points, variants) in mappings {
        merged.elements.push(Element { variants, ..Element::new(points.to_vec()) });
    }
    read::close(&mut merged)?;
    // Closing the mappings is no fault here, because the tables of a policy are meant to complete each other.
    merged.warnings.clear();
    merged.flaws.clear();
    Ok(merged)
}

/// Copies those of a table's rules that its mappings need.
struct RuleCopier<'t> {
    table: &'t Ruleset,
    /// Each rule's number in the merged table, once it is there.
    numbers: Vec<Option<usize>>,
}

impl RuleCopier<'_> {
    fn copy(&mut self, rule: usize, merged: &mut Ruleset) -> usize {
        if let Some(number) = self.numbers[rule] {
            return number;
        }
        let own = &self.table.rules[rule];
        let pattern = self.renumber(&own.pattern, merged);
        let mut name = own.name.clone();
        while merged.rules.iter().any(|other| other.name == name) {
            name = format!("{}-{}", name, merged.rules.len() + 1);
        }
        merged.rules.push(Rule { name, pattern, ..own.clone() });
        self.numbers[rule] = Some(merged.rules.len() - 1);
        merged.rules.len() - 1
    }

    fn renumber(&mut self, pattern: &Pattern, merged: &mut Ruleset) -> Pattern {
        let mut pattern = pattern.clone();
        match &mut pattern {
            Pattern::Rule(rule) => *rule = self.copy(*rule, merged),
            // A class loses its name, because two tables can give one name to different classes.
            Pattern::Class(class)
                if !matches!(class.source, ClassSource::Property(_)) || class.name.is_some() =>
            {
                *class = Arc::new(Class { name: None, set: class.set.clone(), source: ClassSource::Listed });
            }
            Pattern::Repeat { body, .. } => **body = self.renumber(body, merged),
            Pattern::Sequence(parts)
            | Pattern::Choice(parts)
            | Pattern::LookBehind(parts)
            | Pattern::LookAhead(parts) => {
                *parts = parts.iter().map(|part| self.renumber(part, merged)).collect();
            }
            _ => {}
        }
        pattern
    }
}
