//! The tools that inspect a table: `explain`, `compare`, `lint` and `export`. An audit needs none of them.

pub mod compare;
pub mod dispositions;
pub mod explain;
pub mod export;
mod harmony;
pub mod lint;
mod surroundings;
