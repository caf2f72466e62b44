//! A hash that all variants of a label share, whatever their contexts and sequences.
//!
//! Each letter is folded to a string, such that the two sides of every mapping fold to the same one.
//! Labels that collide then fold alike. Labels that fold alike need not collide.

use hashbrown::{HashMap, HashSet};

use crate::profile::model::Ruleset;

/// Substitutions that feed each other would double a letter's string each time.
const LONGEST_IMAGE: usize = 16;

/// The default folds each letter to itself.
#[derive(Debug)]
pub struct Folding {
    /// By code point, up to the last one that does not fold to itself.
    terms: Vec<Term>,
    /// By byte, in either letter case.
    ascii: Box<[Term; 256]>,
    /// By byte again, the letter that it folds to, if each folds to one.
    ascii_letters: Option<Box<[char; 256]>>,
    /// Letters beyond ASCII that fold to what some ASCII letters fold to, or to nothing; and what that is.
    like_ascii: HashMap<char, Vec<char>>,
}

/// A string's polynomial hash, in a form that the next string's can be appended to.
#[derive(Debug, Clone, Copy)]
struct Term {
    factor: u64,
    sum: u64,
}

impl Term {
    const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

    fn of(letters: &[char]) -> Self {
        letters.iter().fold(Self { factor: 1, sum: 0 }, |term, &c| Self {
            factor: term.factor.wrapping_mul(Self::BASE),
            sum: term.sum.wrapping_add(u64::from(c) + 1).wrapping_mul(Self::BASE),
        })
    }

    #[inline]
    fn after(self, hash: u64) -> u64 {
        hash.wrapping_mul(self.factor).wrapping_add(self.sum)
    }
}

impl Default for Folding {
    fn default() -> Self {
        Self::new(&[])
    }
}

impl Folding {
    pub fn new(tables: &[&Ruleset]) -> Self {
        let mut equations: Vec<(&[char], &[char])> = Vec::new();
        for element in tables.iter().flat_map(|table| table.sources()) {
            let variants = element.variants.iter().map(|variant| &variant.code_points[..]);
            let indexes = element.indexes.iter().map(|(_, index)| std::slice::from_ref(index));
            equations.extend(variants.chain(indexes).map(|other| (&element.code_points[..], other)));
        }
        // The short ones settle many of the long ones, so fewer letters have to be erased.
        equations.sort_by_key(|(one, other)| (one.len().min(other.len()), one.len().max(other.len())));
        let mut images = Images::default();
        for (one, other) in equations {
            images.equate(one, other);
        }

        let term = |c: char| Term::of(&images.fold(&[c]));
        let last = images.of.keys().max().map_or(0, |&last| u32::from(last));
        let of_ascii: HashSet<char> = images.fold(&Vec::from_iter('\0'..='\x7F')).into_iter().collect();
        let letters = images.of.keys().chain(&of_ascii).copied();
        let by_byte: [Vec<char>; 256] =
            std::array::from_fn(|byte| images.fold(&[char::from(byte as u8).to_ascii_lowercase()]));
        let keeps_length = by_byte[..128].iter().all(|image| image.len() == 1);
        Self {
            terms: (0..=last).map(|point| term(char::from_u32(point).unwrap_or_default())).collect(),
            ascii: Box::new(by_byte.each_ref().map(|image| Term::of(image))),
            ascii_letters: keeps_length
                .then(|| Box::new(by_byte.map(|image| image.first().copied().unwrap_or_default()))),
            like_ascii: letters
                .map(|c| (c, images.fold(&[c])))
                .filter(|(c, image)| !c.is_ascii() && image.iter().all(|part| of_ascii.contains(part)))
                .collect(),
        }
    }

    #[inline]
    pub fn hash(&self, label: &[char]) -> u64 {
        let term = |&c: &char| self.terms.get(c as usize).copied().unwrap_or_else(|| Term::of(&[c]));
        label.iter().fold(0, |hash, c| term(c).after(hash))
    }

    /// The same for an ASCII label in any letter case.
    #[inline]
    pub fn hash_ascii(&self, label: &[u8]) -> u64 {
        label.iter().fold(0, |hash, &byte| self.ascii[usize::from(byte)].after(hash))
    }

    /// A weaker hash, of a label whose letters are all like ASCII.
    pub fn outline(&self, label: &[char]) -> u32 {
        let Some(letters) = &self.ascii_letters else { return 0 };
        let image = |c: &char| {
            self.like_ascii.get(c).map_or_else(|| &letters[*c as u8 as usize..][..1], Vec::as_slice)
        };
        outline(&label.iter().flat_map(image).copied().collect::<Vec<char>>(), |c| c)
    }

    /// The same for an ASCII label in any letter case. It takes no loop, whose end would be mispredicted.
    #[inline]
    pub fn outline_ascii(&self, label: &[u8]) -> u32 {
        self.ascii_letters.as_ref().map_or(0, |letters| outline(label, |byte| letters[usize::from(byte)]))
    }

    /// False if no label that has this letter collides with an ASCII label.
    pub fn is_like_ascii(&self, c: char) -> bool {
        c.is_ascii() || self.like_ascii.contains_key(&c)
    }

    pub fn letters_like_ascii(&self) -> impl Iterator<Item = char> {
        ('\0'..='\x7F').chain(self.like_ascii.keys().copied())
    }

    /// False if no IDN collides with an ASCII label.
    pub fn reaches_ascii(&self) -> bool {
        !self.like_ascii.is_empty()
    }
}

/// Hashes a label's length and the three letters at each end.
#[inline]
fn outline<T: Copy>(label: &[T], fold: impl Fn(T) -> char) -> u32 {
    let Some((first, last)) = label.first_chunk::<3>().zip(label.last_chunk::<3>()) else { return 0 };
    let mixed =
        first.iter().chain(last).fold(label.len() as u64, |mixed, &c| mixed << 7 ^ u64::from(fold(c)));
    (mixed.wrapping_mul(Term::BASE) >> 32) as u32
}

/// The folding while it is worked out.
#[derive(Default)]
struct Images {
    /// A letter that is not here folds to itself.
    of: HashMap<char, Vec<char>>,
    /// For such a letter, the others whose image has it.
    users: HashMap<char, HashSet<char>>,
}

impl Images {
    fn fold(&self, letters: &[char]) -> Vec<char> {
        letters
            .iter()
            .flat_map(|c| self.of.get(c).map_or(std::slice::from_ref(c), Vec::as_slice))
            .copied()
            .collect()
    }

    /// Each round replaces a letter everywhere, so it ends, and what folded alike before still does.
    fn equate(&mut self, one: &[char], other: &[char]) {
        loop {
            let (one, other) = (self.fold(one), self.fold(other));
            let (one, other) = without_common_ends(&one, &other);
            let (short, long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
            let Some(&greatest) = long.iter().max() else { return };
            match *short {
                _ if short.len() == long.len() => self.merge(short[0], long[0]),
                [only] if !long.contains(&only) && self.has_room(only, long.len()) => {
                    self.replace(only, long)
                }
                _ => self.replace(greatest, &[]),
            }
        }
    }

    fn merge(&mut self, one: char, other: char) {
        let users = |c| self.users.get(&c).map_or(0, HashSet::len);
        if users(one) < users(other) { self.replace(one, &[other]) } else { self.replace(other, &[one]) }
    }

    fn has_room(&self, letter: char, length: usize) -> bool {
        let grown =
            |image: &[char]| image.iter().map(|&c| if c == letter { length } else { 1 }).sum::<usize>();
        let mut users = self.users.get(&letter).into_iter().flatten();
        length <= LONGEST_IMAGE && users.all(|user| grown(&self.of[user]) <= LONGEST_IMAGE)
    }

    fn replace(&mut self, letter: char, with: &[char]) {
        let mut users = self.users.remove(&letter).unwrap_or_default();
        users.insert(letter);
        for &user in &users {
            let image = self.of.entry(user).or_insert_with(|| vec![letter]);
            *image = image
                .iter()
                .flat_map(|c| if *c == letter { with } else { std::slice::from_ref(c) })
                .copied()
                .collect();
        }
        for &part in with {
            self.users.entry(part).or_default().extend(&users);
        }
    }
}

fn without_common_ends<'a>(one: &'a [char], other: &'a [char]) -> (&'a [char], &'a [char]) {
    let start = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let (one, other) = (&one[start..], &other[start..]);
    let end = one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    (&one[..one.len() - end], &other[..other.len() - end])
}
