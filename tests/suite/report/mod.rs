//! The report folder, and what is made from it.

mod folder;
mod guards;
mod languages;
mod notices;
mod page;
#[cfg(feature = "query")]
mod queries;
mod sample;
mod trust;
