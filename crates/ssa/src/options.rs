//! What a caller tells the pipeline, and what it can hear back.

use quintet_source::Span;

use crate::ir::Module;

/// How to compile.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// How hard to optimise.
    pub level: Level,
    /// Which passes to run, where that is not just the level's.
    pub passes: Selection<'a>,
    /// What the program will run in.
    pub environment: Environment<'a>,
    /// The most bytes that the heap may take from the system.
    pub max_heap: u64,
    /// The most bytes of stack. It also bounds recursion that has become a loop.
    pub max_stack: u64,
    /// The most calls and passes of loops, if they are to be counted.
    pub fuel: Option<u64>,
    /// Whether the program checks its own reference counts, and fails on a leak or a double free.
    pub audit: bool,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            level: Level::O2,
            passes: Selection::AllBut(&[]),
            environment: Environment::Hosted { exports: false, interruptible: false },
            max_heap: 4 << 30,
            max_stack: 2 << 30,
            fuel: None,
            audit: false,
        }
    }
}

/// How hard to optimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// Not at all.
    O0,
    /// What a C compiler may do.
    O1,
    /// Also what changes a program's growth rate.
    #[default]
    O2,
}

/// Which of the passes that are not required are run. Each name is a [`Pass::name`](crate::Pass::name).
#[derive(Clone, Copy, Debug)]
pub enum Selection<'a> {
    /// The level's, except for these.
    AllBut(&'a [&'a str]),
    /// Just these, in this order, whatever the level.
    Only(&'a [&'a str]),
}

impl Selection<'_> {
    /// Whether it leaves the pass of this name switched on.
    pub fn allows(self, name: &str) -> bool {
        match self {
            Selection::AllBut(names) => !names.contains(&name),
            Selection::Only(names) => names.contains(&name),
        }
    }
}

/// What a program runs in.
#[derive(Clone, Copy)]
pub enum Environment<'a> {
    /// Another program, which passes the arguments and reports the errors.
    Hosted {
        /// Whether the host may call the exported functions as well as the entry.
        exports: bool,
        /// Whether every loop and recursion looks at the stack limit, so that the host can stop it.
        interruptible: bool,
    },
    /// A process of its own: it reads its command line, and prints its errors.
    Standalone {
        /// The source's name, for errors.
        file: &'a str,
        /// The line and column at which a span starts.
        locate: &'a dyn Fn(Span) -> (u32, u32),
    },
}

/// Watches the pipeline. `()` is the observer that ignores everything.
pub trait Observer {
    /// A pass has run. Some run several times.
    fn after(&mut self, _pass: &'static str, _module: &Module) {}

    /// Whether [`after`](Self::after) must hear of every pass, which is slower for a large module.
    fn wants_each_pass(&self) -> bool {
        true
    }

    /// Whether remarks are worth the cost of wording them.
    fn wants_remarks(&self) -> bool {
        false
    }

    /// The optimiser did something that a user may like to know.
    fn remark(&mut self, _remark: Remark) {}
}

impl Observer for () {
    fn wants_each_pass(&self) -> bool {
        false
    }
}

/// What the optimiser did, in the source's terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Remark {
    /// The pass that did it.
    pub pass: &'static str,
    /// Where.
    pub span: Span,
    /// One sentence, such as "`fib` remembers its results".
    pub message: String,
}
