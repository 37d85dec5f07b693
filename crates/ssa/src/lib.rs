//! SSA form, the optimiser and the runtime of the quintet compiler.
