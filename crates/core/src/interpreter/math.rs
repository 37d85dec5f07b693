//! `sin`, `cos`, `atan`, `exp` and `log`.
//!
//! No standard fixes their last bit, yet every engine must give the same. So they are written once, in core, and this
//! is the one thing that the interpreter shares with compiled code.

use std::sync::LazyLock;

use super::Stop;
use super::console::Console;
use super::heap::Heap;
use super::machine::Machine;
use super::value::Value;
use crate::{FunctionId, Op, Program, text};

const NAMES: [(Op, &str); 5] = [
    (Op::Sin, "sine"),
    (Op::Cos, "cosine"),
    (Op::Atan, "arctangent"),
    (Op::Exp, "exponential"),
    (Op::Log, "logarithm"),
];

static PROGRAM: LazyLock<Program> = LazyLock::new(|| text::parse_runtime(crate::MATH));

/// A machine apart, which takes nothing from the heap or the stack that a program is allowed.
pub struct Math {
    machine: Machine,
    functions: [(Op, FunctionId); 5],
}

impl Math {
    pub fn new() -> Result<Math, Stop> {
        let find = |name| PROGRAM.functions.iter().find(|(_, function)| &*function.name == name);
        let functions = NAMES.map(|(op, name)| (op, find(name).expect("`math.qir` has all five").0));
        Ok(Math { machine: Machine::new(&PROGRAM, Heap::new(u64::MAX), u64::MAX, &[], false)?, functions })
    }

    pub fn apply(&mut self, op: Op, argument: Value, console: &mut Console) -> Result<Value, Stop> {
        let &(_, function) = self.functions.iter().find(|&&(own, _)| own == op).expect("one of the five");
        self.machine.run(function, [argument], console)
    }
}
