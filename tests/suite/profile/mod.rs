//! Tables, and the engine that runs them.

mod engine;
mod tables;
