//! Follows the spelling of another label through one label's mappings, whatever its disposition.

use super::Mappings;

/// Each way in which the mappings can have written some letters: how much of the original label is
/// used, and what the current step has yet to write. Types play no part, so there are few.
pub struct Prefix<'e>(Vec<(usize, &'e [char])>);

impl<'e> Mappings<'e> {
    /// The prefix of no letters.
    pub fn start(&self) -> Prefix<'e> {
        self.with_next_steps(vec![(0, &[])])
    }

    /// The prefix with one more letter; `None` if no variant starts so.
    pub fn next(&self, prefix: &Prefix<'e>, letter: char) -> Option<Prefix<'e>> {
        let writing = prefix.0.iter().filter(|(_, pending)| pending.first() == Some(&letter));
        let mut ways: Vec<_> = writing.map(|&(at, pending)| (at, &pending[1..])).collect();
        ways.sort_unstable();
        ways.dedup();
        (!ways.is_empty()).then(|| self.with_next_steps(ways))
    }

    /// Whether the prefix is a whole variant.
    pub fn is_whole(&self, prefix: &Prefix) -> bool {
        prefix.0.contains(&(self.length(), &[]))
    }

    /// Whether RFC 7940 §8.2 makes this label from the original.
    pub fn leads_to(&self, label: &[char]) -> bool {
        let end = label.iter().try_fold(self.start(), |prefix, &letter| self.next(&prefix, letter));
        end.is_some_and(|end| self.is_whole(&end))
    }

    fn with_next_steps(&self, mut ways: Vec<(usize, &'e [char])>) -> Prefix<'e> {
        let mut expanded = 0u64;
        let mut number = 0;
        while let Some(&(at, pending)) = ways.get(number) {
            if pending.is_empty() && expanded >> at & 1 == 0 {
                expanded |= 1 << at;
                ways.extend(self.steps_at(at).iter().map(|step| (step.end, step.target)));
            }
            number += 1;
        }
        Prefix(ways)
    }
}
