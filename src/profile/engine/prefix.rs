//! Follows another label, letter by letter, through one label's mappings, to see whether it is a variant with any
//! disposition.

use super::Mappings;

/// Each way in which the mappings can have written some letters. Variant types are ignored, so there are few ways.
pub struct Prefix<'e>(Vec<Progress<'e>>);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Progress<'e> {
    /// How much of the original label is used.
    at: usize,
    /// What the current step has yet to write.
    pending: &'e [char],
    has_inserted: bool,
}

impl<'e> Mappings<'e> {
    /// The prefix of no letters.
    pub fn start(&self) -> Prefix<'e> {
        self.with_next_steps(vec![Progress::default()])
    }

    /// The prefix with one more letter; `None` if no variant starts so.
    pub fn next(&self, prefix: &Prefix<'e>, letter: char) -> Option<Prefix<'e>> {
        let writing = prefix.0.iter().filter(|way| way.pending.first() == Some(&letter));
        let mut ways: Vec<_> = writing.map(|&way| Progress { pending: &way.pending[1..], ..way }).collect();
        ways.sort_unstable();
        ways.dedup();
        (!ways.is_empty()).then(|| self.with_next_steps(ways))
    }

    /// Whether the prefix is a whole variant.
    pub fn is_whole(&self, prefix: &Prefix) -> bool {
        prefix.0.iter().any(|way| way.at == self.length() && way.pending.is_empty())
    }

    /// Whether RFC 7940 §8.2 makes this label from the original.
    pub fn leads_to(&self, label: &[char]) -> bool {
        let end = label.iter().try_fold(self.start(), |prefix, &letter| self.next(&prefix, letter));
        end.is_some_and(|end| self.is_whole(&end))
    }

    fn with_next_steps(&self, mut ways: Vec<Progress<'e>>) -> Prefix<'e> {
        // `expanded` marks the places whose steps have been added: first after an ordinary step, then after an
        // insertion.
        let mut expanded = [0u64; 2];
        let mut number = 0;
        while let Some(&Progress { at, pending, has_inserted }) = ways.get(number) {
            let expanded = &mut expanded[usize::from(has_inserted)];
            if pending.is_empty() && *expanded >> at & 1 == 0 {
                *expanded |= 1 << at;
                let steps = self.steps_after(at, has_inserted);
                ways.extend(steps.map(|step| Progress {
                    at: step.end,
                    pending: step.target,
                    has_inserted: step.is_insertion(),
                }));
            }
            number += 1;
        }
        Prefix(ways)
    }
}
