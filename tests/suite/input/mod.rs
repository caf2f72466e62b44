//! Reading names and holders from zones, lists and dumps.

mod accounting;
mod dumps;
mod holders;
mod names;
mod rows;
pub mod zones;
