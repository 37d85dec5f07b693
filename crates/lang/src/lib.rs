//! The front ends of the quintet compiler, and the [`Language`] trait that they and yours implement.
//!
//! Each built-in language is a folder with the same files: `lexer`, `ast`, `parser`, `check`, `lower`, with `codes` for
//! its diagnostics, `format` for its layout, `prompt` for the REPL and `describe` for what other tools ask of it. None
//! uses anything that this crate keeps private.

#![warn(missing_docs)]

pub mod checks;
mod format;
mod grouped_digits;
mod hooks;
mod language;
mod names;
mod outline;
pub mod prompt;
mod registry;

mod calc;
mod dsl;
mod fnc;
mod lama;
mod nx;
mod qir;

pub use format::{FormatError, Gap, Layout, format};
pub use hooks::Hooks;
pub use language::{Analysis, Entry, Language, WrongEntry};
pub use names::{Definition, DefinitionId, DefinitionKind, Names, Namespace, Only, Reference};
pub use outline::{Node, Outline, class_name, list_tokens};
pub use qir::diagnose;
pub use registry::{LANGUAGES, analyse, analyse_for_host, by_ending, by_name, codes, offer_only};
