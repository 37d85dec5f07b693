//! The back ends of the quintet compiler: machine code, WebAssembly and C.

pub mod c;
pub mod native;
mod variables;
pub mod wasm;
