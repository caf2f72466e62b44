//! The report folder, and what is made from it.

mod folder;
mod guards;
mod languages;
mod messages;
mod notices;
mod page;
#[cfg(feature = "query")]
mod queries;
mod sample;
mod statement;
mod trust;
