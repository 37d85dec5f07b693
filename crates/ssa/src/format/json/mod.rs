//! The JSON form.
//!
//! It has a JSON parser of its own, since a diagnostic needs the span of every value and the usual libraries keep none.

mod read;
mod tree;
mod write;

pub use read::read;
pub(super) use write::write;
