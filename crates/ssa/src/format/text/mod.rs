//! The text form.

mod header;
mod operations;
mod parser;
mod print;
mod scanner;

pub use parser::parse;
pub(super) use print::print;
pub use print::{Line, Listings};
