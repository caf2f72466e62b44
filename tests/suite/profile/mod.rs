//! Tables, and the engine that runs them.

mod builtins;
mod engine;
mod lodged;
mod tables;
