//! Machine code in this process's memory.
//!
//! [`Code`] is immutable and shared; an [`Instance`] holds all that a run changes. Compiled code runs as a coroutine on
//! the instance's stack. A system call suspends it, and the caller's own stack serves the request; to end a run early
//! is just not to resume it. So no signal is caught, and no panic ever unwinds through machine code.

mod code;
mod context;
mod control_group;
mod host;
mod instance;
mod os;
mod request;
mod streams;

pub use code::Code;
pub use context::Interrupter;
pub use control_group::default_stack;
pub use instance::{Instance, Settings, Stop};
