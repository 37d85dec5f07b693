//! Runs Cranelift over a module's functions, on every core if there is enough to share.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::entity::EntityRef;
use cranelift_codegen::ir::{ExternalName, SourceLoc};
use cranelift_codegen::{CodegenError, Context, FinalizedMachReloc, FinalizedRelocTarget};
use quintet_source::Id;
use quintet_ssa::ir::{Function, FunctionId, Module};

use super::Error;
use super::builder::Builder;
use super::link::{Piece, Relocation, Symbol};
use super::target::Machine;
use super::translate::translate;

/// The instructions that make a thread worth starting.
const WORK_PER_THREAD: usize = 1000;
/// A thread that is given no size takes one from the environment, which may be too small for Cranelift.
const THREAD_STACK: usize = 2 << 20;

/// The code of every function, in the module's order whichever thread made it.
pub fn compile_module(machine: &Machine, module: &Module) -> Result<Vec<Piece>, Error> {
    let next = AtomicUsize::new(0);
    let work = || {
        let mut compiler = Compiler::new(machine);
        let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let ids = claims.take_while(|&index| index < module.functions.len()).map(FunctionId::new);
        let compile = |id| (id, compiler.compile(Symbol::Function(id), |clif| translate(clif, module, id, None)));
        ids.map(compile).collect::<Vec<_>>()
    };
    let mut pieces = match thread_count(module) {
        1 => work(),
        count => thread::scope(|scope| {
            // If the system refuses a thread, the others take its share.
            let spawn = |_| thread::Builder::new().stack_size(THREAD_STACK).spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (1..count).map_while(spawn).collect();
            let mut pieces = work();
            for helper in helpers {
                pieces.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            pieces
        }),
    };
    pieces.sort_unstable_by_key(|&(id, _)| id);
    pieces.into_iter().map(|(_, piece)| piece).collect()
}

fn thread_count(module: &Module) -> usize {
    let size: usize = module.functions.items().iter().map(Function::size).sum();
    match (size / WORK_PER_THREAD).min(module.functions.len()) {
        // Even counting the cores takes several system calls.
        0 | 1 => 1,
        wanted => thread::available_parallelism().map_or(1, |cores| wanted.min(cores.get())),
    }
}

/// Compiles one function after another in the same memory.
pub struct Compiler<'a> {
    machine: &'a Machine,
    context: Context,
}

impl<'a> Compiler<'a> {
    pub fn new(machine: &'a Machine) -> Compiler<'a> {
        Compiler { machine, context: Context::new() }
    }

    /// The code of the function that `write` writes.
    pub fn compile(&mut self, symbol: Symbol, write: impl FnOnce(&mut Builder)) -> Result<Piece, Error> {
        self.context.clear();
        let mut builder = Builder::new(self.machine, &mut self.context.func);
        write(&mut builder);
        let symbols = builder.symbols;

        let code = self.context.compile(&*self.machine.isa, &mut ControlPlane::default());
        let code = code.map_err(|error| match error.inner {
            CodegenError::CodeTooLarge | CodegenError::ImplLimitExceeded => Error::TooLarge,
            other => Error::Internal(format!("{other:?}")),
        })?;
        let relocation = |&FinalizedMachReloc { offset, kind, ref target, addend }| match target {
            FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
                Ok(Relocation { offset: offset as usize, kind, target: symbols[name.index()], addend })
            }
            other => Err(Error::Internal(format!("a reference to {other:?}"))),
        };
        let relocations = code.buffer.relocs().iter().map(relocation).collect::<Result<_, _>>()?;
        Ok(Piece { symbol, bytes: code.code_buffer().to_vec(), relocations })
    }

    /// The source location of the byte at `offset` in the last function compiled.
    pub fn location(&self, offset: usize) -> SourceLoc {
        let ranges = self.context.compiled_code().map_or(&[][..], |code| code.buffer.get_srclocs_sorted());
        let range = ranges.get(ranges.partition_point(|range| range.end as usize <= offset));
        range.filter(|range| range.start as usize <= offset).map_or_else(SourceLoc::default, |range| range.loc)
    }
}
