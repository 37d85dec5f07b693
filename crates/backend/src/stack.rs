//! How large a run's stack is. The code in memory, executables and C each work it out by these rules.
//!
//! A limit that was given is kept to as far as the system's caps allow. The default also yields to the limit of a Linux
//! control group, since a process that passes that is killed without a message.

use quintet_ssa::Options;
use quintet_ssa::ir::{Module, Op};

/// Under a cap on its address space or its data, a process spends at most this fraction on a stack. All of the stack
/// counts against such a cap, used or not, so most is left to the heap.
pub const SHARE_OF_CAP: u64 = 4;

/// The default stack is at most this fraction of a control group's limit, against which only its used part counts.
pub const SHARE_OF_GROUP: u64 = 2;

/// The file that names the groups of this process, one line for each hierarchy.
pub const OWN_GROUPS: &str = "/proc/self/cgroup";

/// A tree of control groups. A process is held to the limit of its own group, and of each one above that.
pub struct Hierarchy {
    /// What stands just before the path of the process's group, in [`OWN_GROUPS`].
    pub marker: &'static str,
    /// The folder where such paths start.
    pub root: &'static str,
    /// The file in a group's folder that has its limit, in decimal. Anything else there means no limit.
    pub file: &'static str,
}

/// Versions 2 and 1 of control groups, where systems usually mount them.
pub const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy { marker: "0::", root: "/sys/fs/cgroup", file: "/memory.max" },
    Hierarchy { marker: ":memory:", root: "/sys/fs/cgroup/memory", file: "/memory.limit_in_bytes" },
];

/// The stack that a built program asks for.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub bytes: u64,
    pub yields_to_group: bool,
}

impl Wanted {
    /// A module that never checks its stack cannot go deep, and is spared the time and the code to read the limits.
    pub fn new(module: &Module, max_stack: Option<u64>) -> Wanted {
        let mut instructions = module.functions.items().iter().flat_map(|function| function.instructions());
        Wanted {
            bytes: max_stack.unwrap_or(Options::default().max_stack),
            yields_to_group: max_stack.is_none() && instructions.any(|inst| inst.op == Op::StackHasRoom),
        }
    }
}
