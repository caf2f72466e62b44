//! One test binary, with a module for each topic.

#[macro_use]
mod corpus;

mod clusters;
mod explain;
mod formats;
mod input;
mod limits;
mod migration;
mod periodic;
mod profile;
mod report;
mod series;
mod support;
