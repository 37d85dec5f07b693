//! The tools with which lowering and the passes build and change functions.

mod aliases;
mod compact;
mod copy;
mod cursor;
mod entrances;
mod frame;
mod localise;
mod trips;

pub use aliases::Aliases;
pub use compact::{compact, compact_by_loops};
pub use copy::{Copier, inline_calls};
pub use cursor::{Cursor, Operand, rewrite};
pub use entrances::{add_preheader, make_entry_a_loop, split_edge};
pub use frame::{Frame, tracking_budget};
pub use localise::localise;
pub use trips::{Distance, Moment};
