//! Makes unconditional mappings symmetric and transitive (RFC 8228 §3), so that no collision is missed.

use hashbrown::{HashMap, HashSet};

use crate::error::{Result, bail};
use crate::profile::model::{BLOCKED, Context, Element, Flaw, FlawKind, Ruleset, Variant};
use crate::text::{code_points, count};

const MAX_MAPPINGS: usize = 2_000_000;

pub fn close(ruleset: &mut Ruleset) -> Result<()> {
    if ruleset.states_indexes {
        return Ok(());
    }
    let sets = ruleset.variant_sets(|variant| variant.context.is_none());
    if sets.iter().map(|set| set.len().pow(2)).sum::<usize>() > MAX_MAPPINGS {
        bail!("the variant sets are past the limit of {MAX_MAPPINGS} mappings");
    }
    let mut numbers: HashMap<Vec<char>, usize> =
        ruleset.elements.iter().map(|element| element.code_points.clone()).zip(0..).collect();
    let mut added = Vec::new();
    for set in &sets {
        for points in set.iter().filter(|points| !points.is_empty()) {
            if !numbers.contains_key(points) {
                numbers.insert(points.clone(), ruleset.elements.len());
                ruleset.elements.push(Element { unlisted: true, ..Element::new(points.clone()) });
            }
        }
        let mut stated: HashMap<(&[char], &[char]), HashSet<_>> = HashMap::new();
        for element in set.iter().filter_map(|points| Some(&ruleset.elements[*numbers.get(points)?])) {
            for variant in &element.variants {
                stated
                    .entry((&element.code_points, &variant.code_points))
                    .or_default()
                    .insert(variant.context);
            }
        }
        for (from, to) in set.iter().flat_map(|from| set.iter().map(move |to| (from, to))) {
            let Some(&number) = numbers.get(from).filter(|_| from != to) else { continue };
            let contexts = stated.get(&(&from[..], &to[..]));
            let Some(context) = contexts.map_or(Some(None), uncovered) else { continue };
            added.push((
                number,
                Variant::new(to.clone(), BLOCKED, context),
                stated.contains_key(&(&to[..], &from[..])),
            ));
        }
    }

    let mut listed = 0;
    for (number, variant, has_reverse) in added {
        let element = &mut ruleset.elements[number];
        let (from, to) = (code_points(&element.code_points), code_points(&variant.code_points));
        listed += 1;
        ruleset.flaws.push(if has_reverse {
            Flaw {
                kind: FlawKind::Asymmetry,
                message: format!("{to} maps to {from}, but {from} does not map back."),
            }
        } else {
            Flaw {
                kind: FlawKind::NonTransitivity,
                message: format!("{from} and {to} share a variant, but {from} does not map to {to}."),
            }
        });
        element.variants.push(variant);
    }
    if listed > 0 {
        ruleset.warnings.push(format!(
            "the variants are not symmetric and transitive; {} added as blocked so that no collision is missed (`profile lint --all` lists them)",
            count(listed, "mapping")
        ));
    }
    Ok(())
}

/// The context that a pair's stated mappings leave open, or `None` if they cover every place.
fn uncovered(stated: &HashSet<Option<Context>>) -> Option<Option<Context>> {
    let opposite =
        |context: Option<Context>| context.map(|context| Context { negated: !context.negated, ..context });
    if stated.iter().any(|&context| stated.contains(&opposite(context))) {
        return None;
    }
    Some(stated.iter().next().filter(|_| stated.len() == 1).and_then(|&only| opposite(only)))
}
