//! Chooses the ASCII labels that an audit has to keep.
//!
//! Most names of a registry are ASCII and need no audit. A *partner* is an ASCII label that an IDN may
//! collide with. A *folding* maps letters so that both sides of every variant mapping become the same, so a
//! partner folds as its IDN does. An *outline* is a quick hash of a folded label's length and ends.

use hashbrown::HashSet;
use rayon::prelude::*;

use super::states::Baseline;
use crate::input::Registrations;
use crate::name::domain;
use crate::profile::assess::{Assessor, LabelDetails};
use crate::profile::collision::{Folding, Kind};
use crate::profile::{Label, Profile, Scope};

/// A filter that keeps every wanted ASCII label, and few others. Its size does not grow with the number of
/// ASCII names in the input.
pub struct Sieve<'a> {
    /// One layer for each folding.
    layers: Vec<Layer<'a>>,
}

/// The wanted labels under one folding.
struct Layer<'a> {
    folding: &'a Folding,
    hashes: HashSet<u64>,
    /// A bit set of the wanted labels' outlines, which rejects nearly every other label before it is hashed.
    outlines: Vec<u64>,
}

impl<'a> Layer<'a> {
    fn new(folding: &'a Folding, labels: &[Vec<char>]) -> Self {
        let hashes = labels.iter().map(|label| folding.hash(label)).collect();
        let mut layer = Self { folding, hashes, outlines: vec![0; labels.len().div_ceil(2)] };
        for label in labels {
            let (word, bit) = layer.place(folding.outline(label));
            layer.outlines[word] |= bit;
        }
        layer
    }

    #[inline]
    fn place(&self, outline: u32) -> (usize, u64) {
        (((u64::from(outline) * self.outlines.len() as u64) >> 32) as usize, 1 << (outline % 64))
    }

    #[inline]
    fn keeps(&self, label: &[u8]) -> bool {
        let (word, bit) = self.place(self.folding.outline_ascii(label));
        self.outlines[word] & bit != 0 && self.hashes.contains(&self.folding.hash_ascii(label))
    }
}

impl<'a> Sieve<'a> {
    /// A sieve for the ASCII names in a baseline's findings. The audit must see whether those names are gone,
    /// to say why a finding is resolved.
    pub fn of_baseline(baseline: Option<&Baseline>, identity: &'a Folding) -> Self {
        let ascii = baseline.into_iter().flat_map(|baseline| &baseline.findings.ascii_names);
        let mut sieve = Self { layers: Vec::new() };
        sieve.add(identity, ascii.map(|name| domain::split(name).0.chars().collect()).collect());
        sieve
    }

    /// A sieve for these labels, and for the labels that may collide with one of them in any zone.
    pub fn of_labels<'l>(labels: impl Iterator<Item = &'l str>, profile: &'a Profile) -> Self {
        let labels: Vec<Label> = labels.map(Label::new).collect();
        let mut sieve = Self { layers: Vec::new() };
        for folding in profile.tables_by_zone.merged.iter().map(|merged| &merged.collider.folding) {
            let like_ascii =
                labels.iter().filter(|label| label.points.iter().all(|&c| folding.is_like_ascii(c)));
            sieve.add(folding, like_ascii.map(|label| label.points.to_vec()).collect());
        }
        sieve
    }

    /// Adds the labels that these IDNs may collide with, and returns whether there are any.
    pub fn add_partners(
        &mut self,
        registrations: &Registrations,
        profile: &'a Profile,
        scope: Scope,
    ) -> bool {
        let blocks = registrations.blocks().map_init(
            || Assessor::new(profile),
            |assessor, rows| -> Vec<_> {
                rows.filter_map(|row| like_ascii_at(registrations, row, profile, assessor, scope)).collect()
            },
        );
        let labels: Vec<(usize, Vec<char>)> = blocks.flatten_iter().collect();
        for merged in &profile.tables_by_zone.merged {
            let own = labels.iter().filter(|(number, _)| *number == merged.number);
            self.add(&merged.collider.folding, own.map(|(_, label)| label.clone()).collect());
        }
        !labels.is_empty()
    }

    fn add(&mut self, folding: &'a Folding, labels: Vec<Vec<char>>) {
        if !labels.is_empty() {
            self.layers.push(Layer::new(folding, &labels));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// Whether the label may be wanted. Letter case does not matter.
    #[inline]
    pub fn keeps(&self, label: &[u8]) -> bool {
        self.layers.iter().any(|layer| layer.keeps(label))
    }
}

/// The number of an IDN's merged table and its code points, if it can have an ASCII partner.
fn like_ascii_at(
    registrations: &Registrations,
    row: usize,
    profile: &Profile,
    assessor: &mut Assessor,
    scope: Scope,
) -> Option<(usize, Vec<char>)> {
    let name = registrations.get(row);
    let label = Label::new(name.label());
    let zone_tables = profile.tables_by_zone.in_zone(name.zone());
    let folding = &zone_tables.merged.collider.folding;
    if !label.is_idn || !label.points.iter().all(|&c| folding.is_like_ascii(c)) {
        return None;
    }
    let assessment = assessor.assess(&label, zone_tables, name.table, scope, &mut LabelDetails::default());
    (assessment.kind() == Kind::Usable).then(|| (zone_tables.merged.number, label.points.to_vec()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_outline_turns_no_label_away_that_folds_like_a_wanted_one() {
        let pair = |one, other| {
            format!("<char cp='{one}'><var cp='{other}'/></char><char cp='{other}'><var cp='{one}'/></char>")
        };
        let keeping_length = pair("0061", "00E1") + &pair("00DF", "0073 0073") + &pair("0031", "006C");
        for data in [keeping_length.clone(), keeping_length + &pair("006D", "0072 006E")] {
            let lgr = format!("<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'><data>{data}</data></lgr>");
            let profile = Profile::from_table("table", lgr.as_bytes()).unwrap();
            let folding = &profile.tables_by_zone.all.merged.collider.folding;
            let mut rng = fastrand::Rng::with_seed(1);
            let spellings = [("á", "a"), ("ß", "sS"), ("1", "L"), ("l", "l"), ("m", "M")];
            for length in (1..9).cycle().take(200) {
                let (wanted, ascii): (String, String) =
                    (0..length).map(|_| spellings[rng.usize(..5)]).unzip();
                let layer = Layer::new(folding, &[wanted.chars().collect()]);
                assert!(layer.keeps(ascii.as_bytes()), "{wanted} {ascii}");
                assert!(!layer.keeps(format!("{ascii}a").as_bytes()));
            }
        }
    }
}
