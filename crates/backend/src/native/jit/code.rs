//! A module, compiled and mapped for execution.

use cranelift_codegen::ir::InstBuilder;
use memmap2::Mmap;
use quintet_ssa::Level;
use quintet_ssa::ir::Module;
use quintet_ssa::system::System;

use super::{os, request};
use crate::native::builder::{Builder, Shape};
use crate::native::compile::{Compiler, compile_module};
use crate::native::link::{Layout, Piece, Symbol};
use crate::native::target::Machine;
use crate::native::{Architecture, Error};

const TRAMPOLINE: Symbol = Symbol::Support("trampoline");

/// A module as machine code for this processor. Threads can share it, and dropping it unmaps it.
#[derive(Debug)]
pub struct Code {
    image: Mmap,
    pub(super) trampoline: usize,
    pub(super) entry: Option<usize>,
    /// The offset and the arity of each export.
    pub(super) exports: Vec<(usize, usize)>,
    pub(super) data: Vec<u8>,
    pub(super) context_size: usize,
}

impl Code {
    /// Compiles a module that `quintet_ssa` has finished for a host. The module is trusted: its loads and stores are
    /// not checked.
    pub fn compile(module: &Module, level: Level) -> Result<Code, Error> {
        let machine = Machine::host(level)?;
        let mut pieces = compile_module(&machine, module)?;
        pieces.push(Compiler::new(&machine).compile(TRAMPOLINE, trampoline)?);
        pieces.extend(request::handlers().map(|(system, address)| veneer(machine.architecture, system, address)));

        let layout = Layout::new(pieces);
        let mut image = os::map_for_code(layout.size()).map_err(Error::Memory)?;
        layout.link(&mut image, 0)?;
        let offset = |function| layout.offset(Symbol::Function(function));
        Ok(Code {
            image: os::make_executable(image).map_err(Error::Memory)?,
            trampoline: layout.offset(TRAMPOLINE),
            entry: module.entry.map(offset),
            exports: module.exports.iter().map(|export| (offset(export.function), export.arity)).collect(),
            data: module.data.clone(),
            context_size: module.context_size,
        })
    }

    #[inline]
    pub(super) fn address(&self, offset: usize) -> *const u8 {
        self.image.as_ptr().wrapping_add(offset)
    }
}

/// The way in from Rust: a C function of `(context, function, arguments)`.
fn trampoline(clif: &mut Builder) {
    let params = clif.begin(Shape::foreign(clif.machine, 3));
    // The caller expects the pinned register to be preserved, which Cranelift leaves to us.
    let saved = clif.context();
    clif.ins().set_pinned_reg(params[0]);
    let signature = clif.signature(Shape::compiled(1, 1));
    let call = clif.ins().call_indirect(signature, params[1], &[params[2]]);
    let result = clif.results(call)[0];
    clif.ins().set_pinned_reg(saved);
    clif.ins().return_(&[result]);
}

/// The way out to Rust, which may lie further away than a call can reach: a jump through the word that follows it.
fn veneer(architecture: Architecture, system: System, address: *const ()) -> Piece {
    let mut bytes = match architecture {
        // jmp [rip]
        Architecture::X86_64 => vec![0xff, 0x25, 0, 0, 0, 0],
        // ldr x16, .+8; br x16
        Architecture::Aarch64 => [0x5800_0050, 0xd61f_0200].map(u32::to_le_bytes).concat(),
    };
    bytes.extend(address.expose_provenance().to_le_bytes());
    Piece { symbol: Symbol::System(system), bytes, relocations: Vec::new() }
}
