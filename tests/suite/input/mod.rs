//! Reading names and holders from zones, lists and dumps.

mod accounting;
mod dumps;
mod names;
pub mod zones;
