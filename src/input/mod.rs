//! Turns files in any supported form into registrations.

mod applications;
mod dataset;
mod dating;
mod deposit;
mod detect;
mod doubts;
mod dump;
mod format;
mod intake;
mod ledger;
mod leftovers;
mod lexicon;
mod net;
mod options;
mod part;
mod plan;
mod provenance;
mod reader;
mod registrations;
mod rivals;
mod role;
mod settings;
mod small;
mod tables;
mod value;
mod zone;

pub use applications::{Application, Applications, Request, requests};
pub use dataset::{Dataset, Frame};
pub use format::{Format, InputFormat};
pub use intake::{Input, Unreadable};
pub use ledger::{Ledger, PassedOver, Reason};
pub use options::{Calendar, HeaderLine, InputOptions};
pub use provenance::{Source, roles};
pub use reader::{Reader, read_bytes};
pub use registrations::{BLOCK, Mark, Registration, Registrations, TOUCHED};
pub use rivals::Rivals;
pub use role::{Field, Role};
pub use settings::Ascii;
pub use small::{SmallTable, read_small};
pub use value::date as dates;

pub use crate::source::Progress;
