//! The front ends of the quintet compiler.
