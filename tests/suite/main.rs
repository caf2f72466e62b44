//! One test binary, with a module for each topic.

#[macro_use]
mod corpus;

mod available;
mod clusters;
mod collisions;
mod excuses;
mod explain;
mod formats;
mod input;
mod layers;
mod library;
mod limits;
mod migration;
mod months;
mod periodic;
mod policy;
mod profile;
mod registry;
mod released;
mod report;
mod series;
mod snapshots;
mod support;
mod waivers;
