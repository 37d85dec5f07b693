//! The back ends of the quintet compiler: machine code, WebAssembly and C.

pub mod native;
