//! A hash that all variants of a label share, whatever their contexts and sequences.
//!
//! *Folding* replaces each letter by a string, its *image*, such that the two sides of every mapping fold to the same
//! string. Labels that collide then fold alike, but labels that fold alike need not collide. A letter is *like ASCII*
//! if an ASCII label could fold to a string that holds the letter's image.

use hashbrown::{HashMap, HashSet};

use crate::profile::model::Ruleset;

/// The longest image. Without a limit, substitutions that feed each other would double an image each time.
const LONGEST_IMAGE: usize = 16;

/// The folding of some tables. The default folds each letter to itself.
#[derive(Debug)]
pub struct Folding {
    /// The hash of each code point's image, up to the last code point that does not fold to itself.
    terms: Vec<Term>,
    /// The hash of each byte's image, in either letter case.
    ascii: Box<[Term; 256]>,
    /// The letter that each byte folds to, if every ASCII byte folds to exactly one letter.
    ascii_letters: Option<Box<[char; 256]>>,
    /// The letters beyond ASCII that are like ASCII, with their images, which may be empty.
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
        // Short equations come first: they settle many of the long ones, so that fewer letters have to be erased.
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

    /// [`Self::hash`] for an ASCII label in any letter case.
    #[inline]
    pub fn hash_ascii(&self, label: &[u8]) -> u64 {
        label.iter().fold(0, |hash, &byte| self.ascii[usize::from(byte)].after(hash))
    }

    /// A weaker and quicker hash, for a label whose letters are all like ASCII.
    pub fn outline(&self, label: &[char]) -> u32 {
        let Some(letters) = &self.ascii_letters else { return 0 };
        let image = |c: &char| {
            self.like_ascii.get(c).map_or_else(|| &letters[*c as u8 as usize..][..1], Vec::as_slice)
        };
        outline(&label.iter().flat_map(image).copied().collect::<Vec<char>>(), |c| c)
    }

    /// [`Self::outline`] for an ASCII label in any letter case. The outline needs no loop over the label, whose end
    /// the processor would mispredict.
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
    /// The image of each letter. A letter that is missing here folds to itself.
    of: HashMap<char, Vec<char>>,
    /// For each letter that folds to itself, the other letters whose image contains it.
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

    /// Changes the images until two strings fold alike. Each round replaces a letter everywhere, so the loop ends,
    /// and strings that folded alike before still do.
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
