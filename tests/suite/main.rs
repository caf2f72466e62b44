//! One test binary, with a module for each topic.

mod clusters;
mod corpus;
mod explain;
mod formats;
mod input;
mod limits;
mod migration;
mod periodic;
mod profile;
mod report;
mod support;
