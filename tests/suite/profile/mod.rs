//! Tables, and the engine that runs them.

mod builtins;
pub mod engine;
mod lodged;
pub mod plain;
mod tables;
