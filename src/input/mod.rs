//! Turns files in any supported form into registrations.

mod applications;
mod compared_zones;
mod dataset;
mod dating;
mod deposit;
mod detect;
mod dump;
mod format;
mod intake;
mod ledger;
mod lexicon;
mod options;
mod other_holders;
mod part;
mod provenance;
mod reader;
mod registrations;
mod role;
mod settings;
mod unread_idns;
mod value;
mod warnings;
mod zone;

pub use applications::{Application, Applications, Request, requests};
pub use compared_zones::ComparedZone;
pub use dataset::{Dataset, Frame};
pub use dump::{SmallTable, column_hint, read_small};
pub use format::Format;
pub use intake::{Input, Unreadable};
pub use ledger::{Ledger, PassedOver, Reason};
pub use options::{Calendar, HeaderLine, InputOptions};
pub use provenance::{DepositState, DepositType, Source, roles};
pub use reader::{Reader, read_bytes};
pub use registrations::{BLOCK, Flags, Registration, Registrations, TOUCHED};
pub use role::Role;
pub use settings::Ascii;
pub use value::date as dates;
pub use value::holder::is_same_holder;

pub use crate::source::Progress;
pub use crate::table::Escape;
