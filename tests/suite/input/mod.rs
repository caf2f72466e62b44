//! Reading names and holders from zones, lists and dumps.

mod accounting;
mod dumps;
mod holders;
mod names;
mod plans;
mod planted;
mod rows;
mod rules;
mod tables;
pub mod zones;
