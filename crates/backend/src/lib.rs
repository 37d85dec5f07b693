//! The back ends of the quintet compiler: machine code, WebAssembly and C.

pub mod c;
mod imports;
pub mod native;
mod stack;
mod variables;
pub mod wasm;
