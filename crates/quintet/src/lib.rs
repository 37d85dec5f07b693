//! An optimising compiler for small languages, to embed in a Rust program.
