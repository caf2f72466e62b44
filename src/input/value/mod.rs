//! Reads what one cell means: a name, a holder, a date, a status or a list of name servers.

pub mod date;
pub mod dating;
pub mod holder;
pub mod mojibake;
pub mod name;
pub mod name_servers;
pub mod status;
mod time_of_day;
