//! Reading names and holders from zones, lists and dumps.

mod accounting;
mod cases;
mod dumps;
mod holders;
mod names;
mod planted;
mod rows;
pub mod zones;
