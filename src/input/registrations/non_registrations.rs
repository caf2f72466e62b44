//! The names that the records have, and that are no registrations: deleted ones, and blocked or withheld NNDNs.

use super::batch::Batch;
use super::order::{self, Sighting};
use super::registration::Flags;

#[derive(Debug, Default)]
pub struct NonRegistrations {
    batches: Vec<Batch>,
    order: Vec<Sighting>,
}

impl NonRegistrations {
    pub fn new(batches: Vec<Batch>) -> Self {
        Self { order: order::sightings(&batches), batches }
    }

    pub fn batches(&self) -> &[Batch] {
        &self.batches
    }

    /// The flags of all rows that have this name. They are empty if no row has it.
    #[inline]
    pub fn flags_of(&self, domain: &str) -> Flags {
        let row = |seen: &Sighting| (&self.batches[seen.batch as usize], seen.row as usize);
        let has_name = |&(batch, row): &(&Batch, usize)| batch.domain(row) == domain;
        let start = self.order.partition_point(|seen| row(seen).0.domain(row(seen).1) < domain);
        self.order[start..]
            .iter()
            .map(row)
            .take_while(has_name)
            .map(|(batch, row)| batch.flags(row))
            .collect()
    }
}
