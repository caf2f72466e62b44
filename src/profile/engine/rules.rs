//! Compiles rules into trees over numbered character classes.

use hashbrown::HashMap;

use crate::error::{Result, bail};
use crate::profile::model::{MAX_DEPTH, Pattern, Ruleset};

/// The most operators in all rules together, with references written out.
const MAX_NODES: usize = 200_000;
const MAX_CLASSES: usize = 4096;
/// Code points below this limit find their symbol by one array lookup.
const DIRECT: u32 = 0x2100;
/// The class that every character is in.
pub(super) const ANY: usize = 0;
/// How many classes fit in one word of [`CompiledRules::membership`].
pub(super) const GROUP: usize = 16;

#[derive(Debug, Clone)]
pub(super) enum RuleNode {
    /// Matches at every boundary.
    Empty,
    Start,
    End,
    Class(usize),
    /// A class, any number of times.
    Star(usize),
    /// A class, once or more.
    Plus(usize),
    Sequence(Vec<RuleNode>),
    Choice(Vec<RuleNode>),
    /// `memo` numbers the cache that keeps nested repeats polynomial.
    Repeat {
        body: Box<RuleNode>,
        min: u32,
        max: u32,
        memo: Option<usize>,
    },
}

/// One way for a rule to match.
#[derive(Debug, Clone)]
pub(super) enum Way {
    /// The pattern matches anywhere in the label.
    Free(RuleNode),
    /// One pattern ends at the anchor, and the other starts after the anchor.
    Anchored { behind: RuleNode, ahead: RuleNode },
}

/// All rules of a table.
#[derive(Debug)]
pub struct CompiledRules {
    /// Each rule's ways; `first_way[rule]` is where they start.
    pub(super) ways: Vec<Way>,
    pub(super) first_way: Vec<usize>,
    /// For each rule, some classes of which every match has a character. Most labels have none, and so need no
    /// matching.
    pub(super) needs: Vec<Vec<usize>>,
    pub(super) classes: usize,
    pub(super) memos: usize,
    /// The first code point of each symbol. A *symbol* is a run of code points that are in the same classes.
    starts: Vec<u32>,
    direct: Vec<u16>,
    /// For each group of classes and each symbol, a byte for each class: 1 if the symbol is in it.
    membership: Vec<Vec<[u8; GROUP]>>,
}

impl CompiledRules {
    pub fn compile(ruleset: &Ruleset) -> Result<Self> {
        let mut compiler = Compiler { ruleset, classes: HashMap::new(), nodes: 0, memos: 0 };
        compiler.class(vec![(0, u32::from(char::MAX))])?;
        let (mut ways, mut first_way) = (Vec::new(), vec![0]);
        for rule in &ruleset.rules {
            match compiler.ways(&rule.pattern, 0) {
                Ok(compiled) => ways.extend(compiled),
                Err(error) => return Err(rule.blame(error)),
            }
            first_way.push(ways.len());
        }

        let edges = compiler.classes.keys().flatten().flat_map(|&(first, last)| [first, last + 1]);
        let mut starts: Vec<u32> = edges.collect();
        starts.sort_unstable();
        starts.dedup();
        let symbol = |point: u32| starts.partition_point(|&start| start <= point) - 1;
        let (classes, memos) = (compiler.classes.len(), compiler.memos);
        let mut membership = vec![vec![[0; GROUP]; starts.len()]; classes.div_ceil(GROUP)];
        for (ranges, &class) in &compiler.classes {
            for &(first, last) in ranges {
                let members = &mut membership[class / GROUP][symbol(first)..=symbol(last)];
                members.iter_mut().for_each(|bytes| bytes[class % GROUP] = 1);
            }
        }
        let direct = (0..DIRECT).map(|point| symbol(point) as u16).collect();
        let needs = first_way.array_windows().map(|&[first, next]| match &ways[first..next] {
            [Way::Free(node)] => node.needs().unwrap_or_default(),
            _ => Vec::new(),
        });
        Ok(Self { needs: needs.collect(), ways, first_way, classes, memos, starts, direct, membership })
    }

    /// A byte for each class of a group, the first lowest: 1 if the character is in it.
    #[inline]
    pub(super) fn membership(&self, group: usize, c: char) -> u128 {
        let symbol = match self.direct.get(c as usize) {
            Some(&symbol) => symbol.into(),
            None => self.starts.partition_point(|&start| start <= c.into()) - 1,
        };
        u128::from_le_bytes(self.membership[group][symbol])
    }

    pub(super) fn has_anchor(&self, rule: usize) -> bool {
        let ways = &self.ways[self.first_way[rule]..self.first_way[rule + 1]];
        ways.iter().any(|way| matches!(way, Way::Anchored { .. }))
    }
}

struct Compiler<'a> {
    ruleset: &'a Ruleset,
    classes: HashMap<Vec<(u32, u32)>, usize>,
    nodes: usize,
    memos: usize,
}

impl Compiler<'_> {
    fn class(&mut self, ranges: Vec<(u32, u32)>) -> Result<usize> {
        let next = self.classes.len();
        if next > MAX_CLASSES {
            bail!("takes the table past the limit of {MAX_CLASSES} character classes");
        }
        Ok(*self.classes.entry(ranges).or_insert(next))
    }

    fn spend(&mut self, nodes: usize) -> Result<()> {
        self.nodes += nodes;
        if self.nodes > MAX_NODES {
            bail!("takes the table past the limit of {MAX_NODES} operators, counting references in full");
        }
        Ok(())
    }

    /// A pattern's alternatives: one for each place of its anchor, and one if it has none.
    fn ways(&mut self, pattern: &Pattern, depth: usize) -> Result<Vec<Way>> {
        if depth > MAX_DEPTH {
            bail!("is nested deeper than the limit of {MAX_DEPTH}");
        }
        self.spend(1)?;
        let node = match pattern {
            Pattern::Start => RuleNode::Start,
            Pattern::End => RuleNode::End,
            Pattern::Any => RuleNode::Class(ANY),
            Pattern::Anchor => {
                return Ok(vec![Way::Anchored { behind: RuleNode::Empty, ahead: RuleNode::Empty }]);
            }
            Pattern::Literal(points) => {
                let classes =
                    points.iter().map(|&c| self.class(vec![(c.into(), c.into())]).map(RuleNode::Class));
                sequence(classes.collect::<Result<Vec<_>>>()?)
            }
            Pattern::Class(class) => RuleNode::Class(
                self.class(class.set.iter_ranges().map(|range| range.into_inner()).collect())?,
            ),
            Pattern::Rule(rule) => return self.ways(&self.ruleset.rules[*rule].pattern, depth + 1),
            // Beside an anchor, looking is the same as matching (§6.4.2).
            Pattern::Sequence(parts) | Pattern::LookBehind(parts) | Pattern::LookAhead(parts) => {
                return self.concatenation(parts, depth);
            }
            Pattern::Choice(parts) => return self.choice(parts, depth),
            Pattern::Repeat { body, min, max } => {
                let Ok([Way::Free(body)]) = <[Way; 1]>::try_from(self.ways(body, depth)?) else {
                    bail!("has a count on an anchor (RFC 7940 §6.3.3)");
                };
                self.repeat(body, *min, *max)
            }
        };
        Ok(vec![Way::Free(node)])
    }

    fn choice(&mut self, parts: &[Pattern], depth: usize) -> Result<Vec<Way>> {
        let (mut free, mut ways) = (Vec::new(), Vec::new());
        for part in parts {
            for way in self.ways(part, depth + 1)? {
                match way {
                    Way::Free(node) => free.push(node),
                    anchored => ways.push(anchored),
                }
            }
        }
        if !free.is_empty() || ways.is_empty() {
            ways.push(Way::Free(if free.len() == 1 { free.remove(0) } else { RuleNode::Choice(free) }));
        }
        Ok(ways)
    }

    fn concatenation(&mut self, parts: &[Pattern], depth: usize) -> Result<Vec<Way>> {
        let (mut before, mut anchored, mut after) = (Vec::new(), None, Vec::new());
        for part in parts {
            match <[Way; 1]>::try_from(self.ways(part, depth + 1)?) {
                Ok([Way::Free(node)]) if anchored.is_none() => before.push(node),
                Ok([Way::Free(node)]) => after.push(node),
                _ if anchored.is_some() => bail!("has two anchors in a row (RFC 7940 §6.4.1)"),
                Ok(way) => anchored = Some(way.into()),
                Err(ways) => anchored = Some(ways),
            }
        }
        let Some(ways) = anchored else { return Ok(vec![Way::Free(sequence(before))]) };
        let (before, after) = (sequence(before), sequence(after));
        self.spend((ways.len() - 1) * (before.size() + after.size()))?;
        let surround = |way| match way {
            Way::Free(node) => Way::Free(sequence([before.clone(), node, after.clone()])),
            Way::Anchored { behind, ahead } => Way::Anchored {
                behind: sequence([before.clone(), behind]),
                ahead: sequence([ahead, after.clone()]),
            },
        };
        Ok(ways.into_iter().map(surround).collect())
    }

    fn repeat(&mut self, body: RuleNode, min: u32, max: Option<u32>) -> RuleNode {
        match (body, min, max) {
            (RuleNode::Class(class), 0, None) => RuleNode::Star(class),
            (RuleNode::Class(class), 1, None) => RuleNode::Plus(class),
            (class @ RuleNode::Class(_), ..=4, _) if max == Some(min) => sequence(vec![class; min as usize]),
            (body, ..) => {
                let memo = body.has_repeat().then_some(self.memos);
                self.memos += usize::from(memo.is_some());
                // No label has 64 characters, so further rounds could only match nothing again.
                let max = min.min(64) + max.map_or(64, |max| (max - min).min(64));
                RuleNode::Repeat { body: Box::new(body), min: min.min(64), max, memo }
            }
        }
    }
}

fn sequence(parts: impl IntoIterator<Item = RuleNode>) -> RuleNode {
    let flatten = |part| match part {
        RuleNode::Empty => Vec::new(),
        RuleNode::Sequence(inner) => inner,
        part => vec![part],
    };
    let mut parts: Vec<RuleNode> = parts.into_iter().flat_map(flatten).collect();
    if parts.len() > 1 { RuleNode::Sequence(parts) } else { parts.pop().unwrap_or(RuleNode::Empty) }
}

impl RuleNode {
    fn parts(&self) -> &[RuleNode] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    /// Some classes of which every match has a character, if such classes are easy to find.
    fn needs(&self) -> Option<Vec<usize>> {
        match self {
            Self::Class(class) | Self::Plus(class) if *class != ANY => Some(vec![*class]),
            Self::Sequence(parts) => parts.iter().find_map(Self::needs),
            Self::Choice(parts) => {
                let mut classes = parts.iter().map(Self::needs).collect::<Option<Vec<_>>>()?.concat();
                classes.sort_unstable();
                classes.dedup();
                Some(classes)
            }
            _ => None,
        }
    }

    fn has_repeat(&self) -> bool {
        matches!(self, Self::Repeat { .. }) || self.parts().iter().any(Self::has_repeat)
    }
}
