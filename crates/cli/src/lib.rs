//! The `quintet` command as a library: every tool, under your name and for your language.
//!
//! ```no_run
//! # let my_language = quintet::lang::LANGUAGES[0];
//! quintet_cli::Command::new("mine").about("A compiler for my language").version("1.0.0").language(my_language).main()
//! ```
//!
//! With that as its `main`, a program has `run`, `build`, `check`, `emit`, `explore`, `fmt`, `repl`, `lsp`, `explain`
//! and `completions`. A language is anything that implements [`quintet::lang::Language`].
//!
//! Of quintet's crates, only this one touches files, the terminal or the environment.
//!
//! # Features
//!
//! `allocator`, which is on by default, sets a global allocator that ends the command with a message where Rust would
//! abort for want of memory. Turn it off to set your own.

#![warn(missing_docs)]

#[cfg(feature = "allocator")]
mod allocator;
mod command;
mod commands;
mod diff;
mod explore;
mod failure;
mod files;
mod folders;
mod input;
mod languages;
mod lsp;
mod memory;
mod messages;
mod options;
mod process;
mod repl;
mod streams;
mod terminal;

pub use command::Command;
