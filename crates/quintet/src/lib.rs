//! An optimising compiler for small languages, to embed in a Rust program.
//!
//! Compile source text to a [`Program`], then run it, or call its functions as machine code:
//!
//! ```
//! let program = quintet::compile("dsl", "fib(n) { if n < 2 { return n } else { return fib(n - 1) + fib(n - 2) } }")?;
//! let mut fib = program.function("fib")?;
//! assert_eq!(fib.call([30])?, 832_040);
//! # Ok::<(), quintet::Error>(())
//! ```
//!
//! An [`Instance`] keeps a script's state between calls of functions of other types. A [`Compiler`] sets limits and
//! options, and gives scripts [functions of the host](Compiler::host_function).
//!
//! Every failure is an [`Error`]: the library prints nothing, never exits, and
//! installs no signal handler.
//!
//! To bring a language of your own, implement [`lang::Language`] with the parser kit in [`source`] and the
//! [`core::Builder`]. The crate's example `own_language` does so for Brainfuck.
//!
//! Those three modules are crates of their own, so their examples write `quintet_source` where you write
//! `quintet::source`.

#![warn(missing_docs)]

mod cancel;
mod compiler;
mod elsewhere;
mod engine;
mod error;
mod host;
mod imports;
mod instance;
mod passing;
mod program;
mod runner;
mod ssa_language;
#[doc(hidden)]
pub mod stages;

pub use cancel::{Canceller, Deadline};
pub use compiler::{Compiler, Engine, Target, compile};
pub use error::{Error, Report, RunError};
pub use host::HostFunction;
pub use instance::{Export, Instance};
pub use passing::{Argument, Passable, Returned};
pub use program::Program;
pub use quintet_core::{Signature, Value, ValueType};
pub use quintet_source::Position;
pub use quintet_ssa::Level;
pub use runner::{Function, Runner};
#[doc(inline)]
pub use {quintet_core as core, quintet_source as source};

/// The traits that a front end implements, the hooks by which it gets each tool, and the built-in languages.
///
/// | hook | gives | for |
/// |---|---|---|
/// | [`Analysis::tokens`](lang::Analysis::tokens) | [`Token`](source::Token)s | `emit tokens`, and colours |
/// | [`Analysis::outline`](lang::Analysis::outline) | an [`Outline`](lang::Outline) | `emit ast`, and the explorer's tree |
/// | [`Analysis::names`](lang::Analysis::names) | [`Names`](lang::Names) | most of the language server |
/// | [`Language::layout`](lang::Language::layout) | a [`Layout`](lang::Layout) | `fmt` |
/// | [`Language::prompt`](lang::Language::prompt) | a [`Prompt`](lang::prompt::Prompt) | `repl` |
///
/// The tools are in the crate `quintet-cli`, whose `Command` makes a command of your languages.
pub mod lang {
    #[doc(inline)]
    pub use quintet_lang::{
        Analysis, Definition, DefinitionId, DefinitionKind, Entry, FormatError, Gap, LANGUAGES, Language, Layout,
        Names, Namespace, Outline, Reference, WrongEntry, analyse, analyse_for_host, by_ending, by_name, checks,
        format, prompt,
    };
    // The rest serves the command's tools, and may change in any release.
    #[doc(hidden)]
    pub use quintet_lang::*;
}

/// The Rust in the README and the manual runs with the doc tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/embedding.md")]
struct Manual;
