//! Reading names and holders from zones, lists and dumps.

mod dumps;
mod names;
pub mod zones;
