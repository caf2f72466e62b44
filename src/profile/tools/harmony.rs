//! Finds where a policy's tables disagree on what is a variant.

use std::collections::BTreeMap;

use crate::profile::Profile;
use crate::profile::model::{Flaw, FlawKind};
use crate::profile::policy::Policy;
use crate::text::describe;

/// Gives a flaw for each pair of characters that are variants in one table, while another table has both characters
/// and does not make them variants.
pub fn flaws(policy: &Policy) -> Vec<Flaw> {
    let mut pairs = BTreeMap::<[char; 2], Vec<&str>>::new();
    for table in &policy.tables {
        for pair in variant_pairs(&table.profile) {
            let ids = pairs.entry(pair).or_default();
            if ids.last() != Some(&&table.id[..]) {
                ids.push(&table.id);
            }
        }
    }
    let mut flaws = Vec::new();
    for (pair, agreeing) in pairs {
        let has = |table: &Profile, c| table.engine.element(&[c]).is_some_and(|element| !element.unlisted);
        let having = policy.tables.iter().filter(|table| pair.iter().all(|&c| has(&table.profile, c)));
        let differing: Vec<&str> =
            having.map(|table| &table.id[..]).filter(|id| !agreeing.contains(id)).collect();
        if !differing.is_empty() {
            let message = format!(
                "{} and {} are variants under {}, and not under {}, which has both.",
                describe(pair[0]),
                describe(pair[1]),
                agreeing.join(" and "),
                differing.join(" or ")
            );
            flaws.push(Flaw { kind: FlawKind::NotHarmonised, message });
        }
    }
    flaws
}

/// The pairs of characters that a table makes variants in any context, each with the smaller character first.
fn variant_pairs(table: &Profile) -> impl Iterator<Item = [char; 2]> {
    table.engine.ruleset.elements.iter().flat_map(|element| {
        element.variants.iter().filter_map(|variant| {
            match (&element.code_points[..], &variant.code_points[..]) {
                (&[from], &[to]) if from != to => Some([from.min(to), from.max(to)]),
                _ => None,
            }
        })
    })
}
