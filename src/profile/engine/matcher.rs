//! Matches rules at every place in a label at once, and so never backtracks.
//!
//! A label has at most 64 boundaries between and around its characters, so a set of them is one
//! `u64`. Each operator takes the boundaries where it may start to those where it may end.

use super::rules::{ANY, CompiledRules, GROUP, RuleNode, Way};
use crate::profile::model::Context;

/// Matches rules against one label at a time, the *loaded* label. Each thread needs its own matcher.
pub struct Matcher<'r> {
    rules: &'r CompiledRules,
    /// For each class, the positions that hold one of its characters.
    pub(super) positions: Vec<u64>,
    boundaries: u64,
    end: u64,
    /// The number of the loaded label. A cache entry with another number is stale, so caches need no clearing.
    label_number: u64,
    ways: Vec<Sides>,
    memos: Vec<RepeatMemo>,
}

/// The boundaries that suit an anchor's start and its end.
#[derive(Clone, Copy, Default)]
struct Sides {
    label_number: u64,
    behind: u64,
    ahead: u64,
}

/// Where a repeat's body leads from each boundary.
#[derive(Clone)]
struct RepeatMemo {
    label_number: u64,
    known: u64,
    leads_to: [u64; 64],
}

impl<'r> Matcher<'r> {
    pub fn new(rules: &'r CompiledRules) -> Self {
        Self {
            rules,
            positions: vec![0; rules.classes.next_multiple_of(GROUP)],
            boundaries: 0,
            end: 0,
            label_number: 0,
            ways: vec![Sides::default(); rules.ways.len()],
            // Each repeat has a memo for each direction.
            memos: vec![RepeatMemo { label_number: 0, known: 0, leads_to: [0; 64] }; rules.memos * 2],
        }
    }

    /// Loads a new label.
    #[inline]
    pub fn load(&mut self, label: &[char]) {
        for (group, positions) in self.positions.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
            *positions = [0; GROUP];
            // Eight characters fill a byte for each class, with no branch on what they are.
            for (start, eight) in (0..).step_by(8).zip(label.chunks(8)) {
                // No bit leaves its byte, so the halves shift apart, which is much quicker.
                let (low, high) = eight.iter().rev().fold((0u64, 0u64), |(low, high), &c| {
                    let own = self.rules.membership(group, c);
                    (low << 1 | own as u64, high << 1 | (own >> 64) as u64)
                });
                let bytes = u128::from(high) << 64 | u128::from(low);
                for (positions, byte) in positions.iter_mut().zip(bytes.to_le_bytes()) {
                    *positions |= u64::from(byte) << start;
                }
            }
        }
        self.resize(label.len());
    }

    /// Sets the label's length, after a change to `positions`.
    pub(super) fn resize(&mut self, length: usize) {
        self.end = 1 << length;
        self.boundaries = u64::MAX >> (63 - length);
        self.positions[ANY] = self.end - 1;
        self.label_number += 1;
    }

    /// Makes the label a prefix: no rule finds its end.
    pub(super) fn leave_open(&mut self) {
        self.end = 0;
        self.label_number += 1;
    }

    /// Lets these positions stand for whatever character a rule wants.
    pub(super) fn add_wildcards(&mut self, places: u64) {
        let places = places & self.positions[ANY];
        self.positions.iter_mut().for_each(|positions| *positions |= places);
        self.label_number += 1;
    }

    /// Whether a context holds for the characters from `start` up to `end`. The result is true if there is no
    /// context.
    #[inline]
    pub fn holds(&mut self, context: Option<Context>, start: usize, end: usize) -> bool {
        context.is_none_or(|context| self.matches(context.rule, start, end) != context.negated)
    }

    /// Whether a rule matches, with its anchor, if it has one, from `start` up to `end`.
    pub fn matches(&mut self, rule: usize, start: usize, end: usize) -> bool {
        if self.lacks(&self.rules.needs[rule]) {
            return false;
        }
        (self.rules.first_way[rule]..self.rules.first_way[rule + 1]).any(|way| {
            let sides = self.sides(way);
            (sides.behind >> start) & (sides.ahead >> end) & 1 != 0
        })
    }

    /// The boundary at which the first match of a whole-label rule is complete.
    pub(super) fn first_match_end(&mut self, rule: usize) -> Option<usize> {
        match self.rules.ways.get(self.rules.first_way[rule])? {
            Way::Free(node) => match self.run::<true>(node, self.boundaries) {
                0 => None,
                ends => Some(ends.trailing_zeros() as usize),
            },
            Way::Anchored { .. } => None,
        }
    }

    #[inline]
    fn sides(&mut self, way: usize) -> Sides {
        if self.ways[way].label_number != self.label_number {
            let all = self.boundaries;
            let (behind, ahead) = match &self.rules.ways[way] {
                Way::Free(node) => (if self.run::<true>(node, all) == 0 { 0 } else { all }, all),
                Way::Anchored { behind, ahead } => {
                    (self.run::<true>(behind, all), self.run::<false>(ahead, all))
                }
            };
            self.ways[way] = Sides { label_number: self.label_number, behind, ahead };
        }
        self.ways[way]
    }

    fn lacks(&self, needs: &[usize]) -> bool {
        !needs.is_empty() && needs.iter().all(|&class| self.positions[class] == 0)
    }

    /// The boundaries that `node` reaches from those in `from`, reading forward or backward.
    #[inline(always)]
    fn run<const FORWARD: bool>(&mut self, node: &RuleNode, from: u64) -> u64 {
        match *node {
            RuleNode::Empty => from,
            RuleNode::Start => from & 1,
            RuleNode::End => from & self.end,
            RuleNode::Class(class) if FORWARD => (from & self.positions[class]) << 1,
            RuleNode::Class(class) => (from >> 1) & self.positions[class],
            RuleNode::Star(class) if FORWARD => from | across(from, self.positions[class]),
            RuleNode::Plus(class) if FORWARD => {
                let first = (from & self.positions[class]) << 1;
                first | across(first, self.positions[class])
            }
            _ => self.run_nested::<FORWARD>(node, from),
        }
    }

    fn run_nested<const FORWARD: bool>(&mut self, node: &RuleNode, from: u64) -> u64 {
        match node {
            RuleNode::Sequence(parts) => {
                let mut reached = from;
                for place in 0..parts.len() {
                    let part = &parts[if FORWARD { place } else { parts.len() - 1 - place }];
                    reached = self.run::<FORWARD>(part, reached);
                    if reached == 0 {
                        break;
                    }
                }
                reached
            }
            RuleNode::Choice(parts) => {
                parts.iter().fold(0, |all, part| all | self.run::<FORWARD>(part, from))
            }
            RuleNode::Star(class) => self.repeat::<FORWARD>(&RuleNode::Class(*class), 0, 64, None, from),
            RuleNode::Plus(class) => self.repeat::<FORWARD>(&RuleNode::Class(*class), 1, 64, None, from),
            RuleNode::Repeat { body, min, max, memo } => {
                self.repeat::<FORWARD>(body, *min, *max, *memo, from)
            }
            RuleNode::Empty | RuleNode::Start | RuleNode::End | RuleNode::Class(_) => {
                self.run::<FORWARD>(node, from)
            }
        }
    }

    fn repeat<const FORWARD: bool>(
        &mut self,
        body: &RuleNode,
        min: u32,
        max: u32,
        memo: Option<usize>,
        from: u64,
    ) -> u64 {
        let mut round = |from| match memo {
            Some(memo) => self.remembered::<FORWARD>(body, memo * 2 + usize::from(FORWARD), from),
            None => self.run::<FORWARD>(body, from),
        };
        let mut reached = (0..min).fold(from, |reached, _| round(reached));
        let mut fresh = reached;
        for _ in min..max {
            if fresh == 0 {
                break;
            }
            fresh = round(fresh) & !reached;
            reached |= fresh;
        }
        reached
    }

    fn remembered<const FORWARD: bool>(&mut self, body: &RuleNode, memo: usize, mut from: u64) -> u64 {
        if self.memos[memo].label_number != self.label_number {
            (self.memos[memo].label_number, self.memos[memo].known) = (self.label_number, 0);
        }
        let mut reached = 0;
        while from != 0 {
            let at = from.trailing_zeros() as usize;
            from &= from - 1;
            if self.memos[memo].known & (1 << at) == 0 {
                self.memos[memo].leads_to[at] = self.run::<FORWARD>(body, 1 << at);
                self.memos[memo].known |= 1 << at;
            }
            reached |= self.memos[memo].leads_to[at];
        }
        reached
    }
}

/// The boundaries in `from`, and those that are reached from them over a run of `members`. The carry of an addition
/// runs along such a run.
#[inline(always)]
fn across(from: u64, members: u64) -> u64 {
    ((from & members) + members) ^ members
}
