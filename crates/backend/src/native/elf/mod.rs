//! Static executables for Linux, which need no library and no loader.
//!
//! Only the two [`stubs`] are written for each architecture. [`startup`] and the [`system`] calls are CLIF over them.

mod control_group;
mod file;
mod linux;
mod startup;
mod stubs;
mod system;

use quintet_ssa::Level;
use quintet_ssa::ir::Module;

use super::compile::{Compiler, compile_module};
use super::link::Symbol;
use super::target::Machine;
use super::{Error, Target};
use crate::stack::Wanted;

/// Where the kernel starts the process.
const START: Symbol = Symbol::Support("_start");
/// Takes the first stack pointer, sets the process up, and gives the stack pointer to go on with.
const PREPARE: Symbol = Symbol::Support("system.prepare");
/// Calls the module's entry, and exits with its status.
const RUN: Symbol = Symbol::Support("system.run");
/// Takes five operands and the number of one of the kernel's calls, and makes it. A sixth operand is always 0.
const KERNEL: Symbol = Symbol::Support("system.kernel");
/// Takes a path, a buffer and a size. Reads that much of the file, or nothing, and puts a word of zeros after it.
const READ_FILE: Symbol = Symbol::Support("system.read_file");
/// The context, which is in the data segment.
const CONTEXT: Symbol = Symbol::Support("context");

/// The word before the context holds the first stack pointer. `argc` and then `argv` lie there.
const COMMAND_LINE: i32 = -8;

/// The bytes of an ELF executable for a standalone module, whose stack may grow to `max_stack` bytes, or to the default.
pub fn executable(module: &Module, level: Level, target: Target, max_stack: Option<u64>) -> Result<Vec<u8>, Error> {
    super::error::refuse_imports(module)?;
    let entry = module.entry.ok_or_else(|| Error::Internal("the module has no entry".to_owned()))?;
    let machine = Machine::linux(target, level)?;
    let mut pieces = compile_module(&machine, module)?;

    let mut compiler = Compiler::new(&machine);
    let stack = Wanted::new(module, max_stack);
    pieces.push(compiler.compile(PREPARE, |clif| startup::prepare(clif, stack))?);
    if stack.yields_to_group {
        pieces.push(compiler.compile(READ_FILE, control_group::read_file)?);
    }
    pieces.push(compiler.compile(RUN, |clif| startup::run(clif, entry))?);
    let mut systems = Vec::new();
    for relocation in pieces.iter().flat_map(|piece| &piece.relocations) {
        if let Symbol::System(system) = relocation.target
            && !systems.contains(&system)
        {
            systems.push(system);
        }
    }
    for system in systems {
        pieces.push(compiler.compile(Symbol::System(system), |clif| system::define(clif, system))?);
    }
    pieces.extend(stubs::stubs(target.architecture));
    file::write(module, target.architecture, pieces)
}
