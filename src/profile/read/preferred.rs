//! Turns the preferred variants of RFC 3743 into variant types and actions, as appendix B of RFC 7940 does.

use crate::profile::model::{ALLOCATABLE, Action, BLOCKED, Element, Quantifier, Ruleset, Variant};

/// A table's columns of preferred variants. A label made wholly from one of them is allocatable.
pub(super) struct Preferences {
    /// The type of a mapping, by the set of columns that prefer it, a bit for each.
    mapped: &'static [&'static str],
    /// The type of a character that stays, indexed like `mapped`. A character that every column prefers needs no
    /// type.
    kept: &'static [&'static str],
    pub columns: usize,
    reading: &'static str,
}

/// The layout `code point; preferred variants; character variants`.
pub(super) const ONE_COLUMN: Preferences = Preferences {
    mapped: &[BLOCKED, "preferred"],
    kept: &["r-not-preferred"],
    columns: 1,
    reading: "A variant label made wholly of preferred variants (the second column) is allocatable, and any other is blocked. A character with an empty second column stays as it is.",
};

/// The layout `code point; simplified; traditional; other variants`.
pub(super) const TWO_COLUMNS: Preferences = Preferences {
    mapped: &[BLOCKED, "simp", "trad", "both"],
    kept: &["r-neither", "r-simp", "r-trad"],
    columns: 2,
    reading: "The four columns are those of RFC 7940, appendix B. A variant label made wholly from the second (simplified) or wholly from the third (traditional) is allocatable, and any other is blocked. A character stays as it is where that column is empty.",
};

impl Preferences {
    /// Gives an element's variants their types, from each column's entries for the element.
    pub fn apply(&self, element: &mut Element, columns: &[Vec<Vec<char>>]) {
        let own = &element.code_points;
        let preferring = |target: &Vec<char>| -> usize {
            let prefers =
                |column: &Vec<Vec<char>>| column.contains(target) || column.is_empty() && target == own;
            (0..self.columns).filter(|&column| prefers(&columns[column])).map(|column| 1 << column).sum()
        };
        for variant in &mut element.variants {
            variant.kind = Some(self.mapped[preferring(&variant.code_points)].into());
        }
        if let Some(kind) = self.kept.get(preferring(own)) {
            element.variants.push(Variant::new(own.clone(), kind, None));
        }
    }

    /// Adds the actions for these types. None of them refuses an original label, which has only the types of
    /// characters that stay.
    pub fn add_actions(&self, ruleset: &mut Ruleset) {
        ruleset.actions.push(Action::on_any(BLOCKED, &[BLOCKED]));
        for column in 0..self.columns {
            let kinds = [self.mapped, self.kept].into_iter().flat_map(|kinds| kinds.iter().enumerate());
            let kinds = kinds.filter(|(columns, _)| columns >> column & 1 == 1);
            let trigger = (Quantifier::All, kinds.map(|(_, &kind)| kind.to_owned()).collect());
            ruleset.actions.push(Action { trigger: Some(trigger), ..Action::on_any(ALLOCATABLE, &[]) });
        }
        ruleset.actions.push(Action::on_any(BLOCKED, &self.mapped[1..]));
        ruleset.meta.readings.push(self.reading.to_owned());
    }
}
