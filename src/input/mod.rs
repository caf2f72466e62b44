//! Turns files in any supported form into registrations.
//!
//! A *registration* is a name with what is known of its holder. A *source* is one file or sheet that was read.
//! `reader` hands each source to `zone`, `deposit` or `dump`. Those give *sightings*, one for each row that has a
//! name, and `builder` merges the sightings of each name. To know a new header, add its word to `words.toml`.

mod builder;
mod chunk;
mod compared_zones;
mod dataset;
mod deposit;
mod detect;
mod dump;
mod format;
mod ledger;
mod lexicon;
mod options;
mod other_holders;
mod provenance;
mod reader;
mod registrations;
mod role;
mod settings;
mod unread_idns;
pub mod value;
mod warnings;
mod zone;

pub use self::builder::{Input, Unreadable};
pub use compared_zones::ComparedZone;
pub use dataset::{Dataset, Frame};
pub use dump::{SmallTable, column_hint, read_small};
pub use format::Format;
pub use ledger::{Ledger, PassedOver, Reason};
pub use options::{Calendar, HeaderLine, InputOptions};
pub use provenance::{DepositState, DepositType, Source, roles};
pub use reader::{Reader, read_bytes};
pub use registrations::{BLOCK, Flags, PREFETCHED, Registration, Registrations};
pub use role::Role;
pub use settings::{Ascii, Settings};
pub use value::date as dates;
pub use value::holder::is_same_holder;

pub use crate::source::Progress;
pub use crate::table::Escape;
