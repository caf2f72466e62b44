//! One test binary, with a module for each topic.

mod clusters;
mod corpus;
mod deposits;
mod dumps;
mod engine;
mod explain;
mod folder;
mod limits;
mod migration;
mod names;
mod periodic;
mod sample;
mod support;
mod tables;
mod zones;
