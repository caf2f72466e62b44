//! Reading names and holders from zones, lists and dumps.

mod accounting;
mod cases;
mod dumps;
mod holders;
mod leftovers;
mod names;
mod plans;
mod planted;
mod rows;
mod tables;
pub mod zones;
