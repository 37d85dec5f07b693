//! The typed intermediate language that quintet's front ends target.
