//! What one value means: a name, a holder, a date.

pub mod date;
pub mod dating;
pub mod holder;
pub mod mojibake;
pub mod name;
pub mod status;
