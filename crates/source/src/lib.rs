//! Source text, diagnostics and the parser kit of the quintet compiler.

mod arena;
mod span;
pub mod stack;

pub use arena::{Arena, Id, List, Lists};
pub use span::Span;
