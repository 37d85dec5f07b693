//! The language server, spoken to as an editor does: through the binary's standard input and output.

mod capabilities;
mod completion;
mod documents;
mod editor;
mod examples;
mod features;
mod neovim;
mod protocol;
mod qir;
mod rename;
