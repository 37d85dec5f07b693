//! How a run uses memory. Code in this process and executables agree on these.

/// The bytes before a context, which are the back end's own. There are enough to keep it on a cache line's boundary.
pub const CONTEXT_HEADER: usize = 64;

/// When the system refuses a stack, half the size is tried, but not below this. Sizes are multiples of it.
pub const STACK_GRAIN: u64 = 64 << 10;

/// No system grants more, and sums of such sizes cannot overflow.
pub const LARGEST_STACK: u64 = 1 << 46;

/// The top of a stack keeps small pages: a huge one saves hundreds of faults, but takes too long to clear for a run
/// that may end at once.
pub const SHALLOW_STACK: u64 = 1 << 20;

/// A chunk of heap of this size or more asks for huge pages.
pub const LARGE_CHUNK: u64 = 4 << 20;
