//! Finds the reserved label that a label collides with.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::name::{self, ULabel, domain, idna2008};
use crate::profile::collision::{Collider, Folding};

#[derive(Debug)]
pub struct ReservedLabel {
    /// The label in its DNS form.
    pub label: String,
    points: Vec<char>,
    /// The list's file, as the policy names it.
    pub file: Arc<str>,
}

impl ReservedLabel {
    /// Reads one entry of a list, and returns `None` if the text is no label.
    pub(super) fn new(typed: &str, file: &Arc<str>) -> Option<Self> {
        let name = domain::normalise(typed).ok()?;
        // Lists of whole names are common, and the label is reserved in every zone all the same.
        let label = domain::split(domain::registered_part(&name)).0;
        let mut points = ULabel::new();
        name::decode(label, &mut points).ok()?;
        let is_label = !points.is_empty() && domain::is_host_text(name.as_bytes());
        is_label.then(|| Self { label: label.to_owned(), points: points.to_vec(), file: Arc::clone(file) })
    }

    /// Whether the label is ASCII or obeys IDNA2008. Any other label most likely comes from a line that was misread.
    pub(super) fn is_valid(&self) -> bool {
        self.points.iter().all(char::is_ascii) || idna2008::is_valid(&self.points)
    }
}

/// The places of a policy's reserved labels, by what they fold to under one merged table.
#[derive(Debug, Default)]
pub struct ReservedIndex(HashMap<u64, Vec<usize>>);

impl ReservedIndex {
    pub(in crate::profile) fn new(reserved: &[ReservedLabel], folding: &Folding) -> Self {
        let mut index = Self::default();
        for (number, label) in reserved.iter().enumerate() {
            index.0.entry(folding.hash(&label.points)).or_default().push(number);
        }
        index
    }

    /// The place of `label` among the reserved labels, or else of the first reserved label that it collides with.
    pub fn find(&self, label: &[char], reserved: &[ReservedLabel], collider: &Collider) -> Option<usize> {
        let mut alike = self.0.get(&collider.folding.hash(label))?.iter().copied();
        let itself = alike.clone().find(|&number| reserved[number].points == label);
        itself.or_else(|| alike.find(|&number| collider.collide(label, &reserved[number].points)))
    }
}
