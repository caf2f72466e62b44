//! The *ledger* counts the records that gave no row, by their reason, so that no IDN is dropped in silence.

use std::ops::AddAssign;

use serde::Serialize;
use serde::ser::Serializer;

use crate::text::named_enum;

named_enum! {
    /// Why an IDN in a name column or an owner is no registration.
    #[non_exhaustive]
    pub enum Reason {
        /// Data of a zone at or below a delegated name.
        Glue = "glue",
        /// A host under a registration, in a dump or where the zone does not delegate that.
        Host = "host",
        /// The apex of a zone file, or `--origin` itself.
        ZoneName = "zone_name",
        /// A name in a zone file with no records of its own, or deep in it with no NS, CNAME or DNAME record.
        Undelegated = "undelegated",
        /// A host in a zone file that lies outside every apex.
        Outside = "outside",
        /// The owner of an NSEC3, RRSIG or TSIG record.
        Signature = "signature",
        /// A line that looks like a record, in the parentheses of a TXT record.
        Text = "text",
        /// A blocked or withheld NNDN of a deposit.
        Withheld = "withheld",
        /// A name in Unicode, beside an A-label that spells another.
        OtherForm = "other_form",
        /// A line of a list or dump that is commented out.
        Comment = "comment",
        /// A row whose `deleted` cell, status or sheet says that the name is deleted.
        Deleted = "deleted",
    }
}

impl Reason {
    /// The reason in words, to follow a number of records as in "12 records: glue".
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Glue => "glue",
            Self::Host => "a host under a registration",
            Self::ZoneName => "the zone's own name",
            Self::Undelegated => "a name that is not delegated",
            Self::Outside => "a host outside the zone",
            Self::Signature => "a DNSSEC signature or hash",
            Self::Text => "the text of a TXT record",
            Self::Withheld => "a blocked or withheld name",
            Self::OtherForm => "a Unicode form that is not its row's A-label",
            Self::Comment => "a line that is commented out",
            Self::Deleted => "a deleted name",
        }
    }
}

/// What became of the records that gave no IDN a row. The counts do not depend on which ASCII names are kept.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Ledger {
    /// The records that held only ASCII names. An ASCII name in an IDN zone is one of them.
    pub ascii_records: u64,
    /// Records with an IDN that is no registration.
    pub passed_over: PassedOver,
}

/// The skipped records, counted by reason. In JSON the counts are an object with a key for each reason, zero or not.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PassedOver([u64; Reason::ALL.len()]);

impl PassedOver {
    /// How many records were skipped for one reason.
    pub fn get(&self, reason: Reason) -> u64 {
        self.0[reason as usize]
    }

    /// The reasons that occurred, each with its records.
    pub fn iter(&self) -> impl Iterator<Item = (Reason, u64)> {
        Reason::ALL.iter().map(|&reason| (reason, self.get(reason))).filter(|&(_, records)| records > 0)
    }

    /// How many records were skipped for any reason.
    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    pub(crate) fn add(&mut self, reason: Reason, records: u64) {
        self.0[reason as usize] += records;
    }
}

impl Serialize for PassedOver {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(Reason::ALL.iter().map(|&reason| (reason, self.get(reason))))
    }
}

impl AddAssign for Ledger {
    fn add_assign(&mut self, other: Self) {
        self.ascii_records += other.ascii_records;
        for (reason, records) in other.passed_over.iter() {
            self.passed_over.add(reason, records);
        }
    }
}
