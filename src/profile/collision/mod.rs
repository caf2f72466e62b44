//! Decides which labels collide. Two labels collide if they have the same index label, or if one is a variant of the
//! other (RFC 7940 §8.2). The second test is needed because contexts and sequences can give variants different index
//! labels.
//!
//! A *contender* is a label that is tested for collisions with the others of its group.

mod folding;
mod trie;

use std::sync::Arc;

pub use folding::Folding;

use super::engine::{Engine, Judge, Mappings};
use super::partition::Partition;
use crate::name::ULabel;
use trie::{OutOfSteps, Trie, VariantSearch};

/// How many steps a search may take for each label of a group. The limit keeps the search linear.
const STEPS_A_LABEL: u64 = 1 << 10;
/// How many further steps each group gets, so that only a huge group can run out of steps.
const STEPS_A_GROUP: u64 = 1 << 22;

/// Decides collisions under one table, or under the merged table of several.
#[derive(Debug)]
pub struct Collider {
    /// The table that gives the index labels.
    pub engine: Arc<Engine>,
    /// The tables that were merged into `engine`. Labels with the same index label under any of them collide too.
    parts: Vec<Arc<Engine>>,
    pub folding: Folding,
}

/// A label that may collide with others.
#[derive(Clone, Copy)]
pub struct Contender<'a> {
    pub u_label: &'a str,
    pub index_label: &'a str,
    pub kind: Kind,
}

/// What decides whether a label's collisions count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// The label was judged, and is not invalid.
    Usable,
    /// The label was judged, and is invalid.
    Invalid,
    /// The label is outside the scope, so only its collisions with a usable label count.
    Outside,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Usable, Self::Invalid, Self::Outside];

    pub fn counts_with(self, other: Self) -> bool {
        self == Self::Usable || other == Self::Usable || (self, other) == (Self::Invalid, Self::Invalid)
    }
}

/// The sets of contenders that collisions connect.
pub struct Connected {
    /// Each set has the places of two or more contenders.
    pub sets: Vec<Vec<usize>>,
    /// False if the search gave up, so that some of the sets may belong together.
    pub is_decided: bool,
}

impl Connected {
    /// The sets, followed by a set of one for each of the `count` contenders that collides with nothing.
    pub fn with_singles(mut self, count: usize) -> Vec<Vec<usize>> {
        let mut is_single = vec![true; count];
        self.sets.iter().flatten().for_each(|&place| is_single[place] = false);
        self.sets.extend((0..count).filter(|&place| is_single[place]).map(|place| vec![place]));
        self.sets
    }
}

impl Collider {
    pub fn new(engine: Arc<Engine>, parts: Vec<Arc<Engine>>) -> Self {
        let stating = parts.iter().filter(|part| part.ruleset.states_indexes);
        let tables: Vec<_> = stating.chain([&engine]).map(|table| &table.ruleset).collect();
        Self { folding: Folding::new(&tables), engine, parts }
    }

    /// Whether two labels collide, in any scope.
    pub fn collide(&self, one: &[char], other: &[char]) -> bool {
        let mut judge = Judge::new(&self.engine);
        let texts = [one, other].map(|label| (String::from_iter(label), judge.index(label)));
        let pair = texts.each_ref().map(|(u_label, index_label)| Contender {
            u_label,
            index_label,
            kind: Kind::Usable,
        });
        !self.connect(&pair).sets.is_empty()
    }

    /// Whether only labels with one index label collide.
    pub fn goes_by_index(&self) -> bool {
        self.parts.is_empty() && !self.has_loose_variants()
    }

    /// Whether a label collides with variants that have another index label.
    fn has_loose_variants(&self) -> bool {
        !self.engine.variants_share_index() && !self.engine.index_decides()
    }

    /// Finds the sets of contenders that collide. The contenders should have the same [`Folding`] hash, because any
    /// others cannot collide and only cost time.
    pub fn connect(&self, contenders: &[Contender]) -> Connected {
        self.connect_within(contenders, STEPS_A_GROUP + STEPS_A_LABEL * contenders.len() as u64)
    }

    fn connect_within(&self, contenders: &[Contender], steps: u64) -> Connected {
        let mut partition = Partition::new(contenders.len());
        join_equal(contenders, |number| contenders[number].index_label, &mut partition);
        let mut is_decided = true;
        if !partition.is_one_set() && !self.goes_by_index() {
            let labels: Vec<ULabel> = contenders.iter().map(|each| each.u_label.chars().collect()).collect();
            for part in &self.parts {
                let mut judge = Judge::new(part);
                let indexes: Vec<String> = labels.iter().map(|label| judge.index(label)).collect();
                join_equal(contenders, |number| &indexes[number], &mut partition);
            }
            if self.has_loose_variants() {
                is_decided = self.join_variants(contenders, &labels, steps, &mut partition).is_ok();
            }
        }
        Connected { sets: partition.into_sets(), is_decided }
    }

    /// Runs each label's variants down the tries of the others, so that no pair is looked at alone.
    fn join_variants(
        &self,
        contenders: &[Contender],
        labels: &[ULabel],
        mut steps: u64,
        partition: &mut Partition,
    ) -> Result<(), OutOfSteps> {
        let of_kind = |kind| (0..labels.len()).filter(move |&number| contenders[number].kind == kind);
        let mut tries = Kind::ALL.map(|kind| (kind, Trie::new(labels, of_kind(kind))));
        let mut judge = Judge::new(&self.engine);
        let mut mappings = Mappings::default();
        for (original, label) in labels.iter().enumerate() {
            if partition.is_one_set() {
                break;
            }
            mappings.load(&mut judge, label);
            let mut walk = VariantSearch { original, mappings: &mappings, partition, steps: &mut steps };
            for (_, trie) in tries.iter_mut().filter(|(kind, _)| kind.counts_with(contenders[original].kind))
            {
                trie.join_variants(&mut walk)?;
            }
        }
        Ok(())
    }
}

/// Joins the contenders that have the same index label.
fn join_equal<'a>(contenders: &[Contender], index: impl Fn(usize) -> &'a str, partition: &mut Partition) {
    let mut order: Vec<usize> = (0..contenders.len()).collect();
    order.sort_unstable_by_key(|&number| (index(number), contenders[number].kind));
    for same in order.chunk_by(|&a, &b| index(a) == index(b)) {
        // Kinds are sorted, so the first contender is usable if any is, and else invalid if any is.
        let first = contenders[same[0]].kind;
        for &other in same[1..].iter().filter(|&&other| first.counts_with(contenders[other].kind)) {
            partition.join(same[0], other);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::profile::Profile;

    #[test]
    fn a_search_that_runs_out_of_steps_says_so() {
        let table = "<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'>\
            <data><char cp='0061'><var cp='0062' when='any'/></char><char cp='0062'/></data>\
            <rules><rule name='any'><any/></rule></rules></lgr>";
        let profile = Profile::from_table("table", table.as_bytes()).unwrap();
        let pair =
            ["aaa", "bbb"].map(|label| Contender { u_label: label, index_label: label, kind: Kind::Usable });
        let outcomes = [2, 100].map(|steps| {
            let connected = profile.tables_by_zone.all.merged.collider.connect_within(&pair, steps);
            (connected.is_decided, connected.sets.len())
        });
        assert_eq!(outcomes, [(false, 0), (true, 1)]);
    }
}
