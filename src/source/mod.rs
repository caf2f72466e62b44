//! Turns paths into named streams of bytes. This module knows folders, archives, compression and encodings,
//! and nothing of what the bytes mean.

mod bytes;
mod compression;
pub mod encoding;
mod file;
mod mapped;
mod member;
mod progress;
pub mod signature;
pub mod stamps;
mod store;
pub mod text;
pub mod walk;

pub use bytes::{Bytes, HEAD, MAX_UNPACKED, describe_failure, each_block};
pub use file::{Access, File, Head};
pub use mapped::Mapped;
pub use progress::Progress;
pub use signature::Signature;
pub use store::{Slice, lock};
