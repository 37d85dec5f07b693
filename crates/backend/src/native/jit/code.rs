//! A module, compiled and mapped for execution.
#![allow(unsafe_code)]

use std::io::ErrorKind;

use cranelift_codegen::ir::InstBuilder;
use memmap2::Mmap;
use quintet_ssa::Level;
use quintet_ssa::ir::{Export, Import, Module};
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
    pub(super) entry: Option<Root>,
    pub(super) exports: Vec<(Root, Export)>,
    pub(super) imports: Vec<Import>,
    pub(super) data: Vec<u8>,
    pub(super) context_size: usize,
}

/// A function that Rust may call.
#[derive(Clone, Copy, Debug)]
pub(super) struct Root {
    /// Where it starts in the image.
    pub offset: usize,
    /// How many words it reads.
    pub arity: usize,
}

impl Code {
    /// Compiles a module to run in this process.
    ///
    /// # Safety
    /// A finished module loads, stores and calls through plain integers, and an [`Instance`](super::Instance) runs it
    /// unchecked. So the module must touch only its context, its arguments and the memory that it has mapped, call only
    /// its own functions, and check its stack as [`quintet_ssa::system`] asks. That holds for what `quintet_ssa`
    /// finishes for a host, from a program that has passed its checker, as long as nothing changes it afterwards.
    pub unsafe fn compile(module: &Module, level: Level) -> Result<Code, Error> {
        let machine = Machine::host(level)?;
        let mut pieces = compile_module(&machine, module)?;
        pieces.push(Compiler::new(&machine).compile(TRAMPOLINE, trampoline)?);
        pieces.extend(request::handlers().map(|(system, address)| veneer(machine.architecture, system, address)));

        let layout = Layout::new(pieces);
        let mut image = os::map_for_code(layout.size()).map_err(Error::Memory)?;
        layout.link(&mut image, 0)?;
        let root = |function, arity| Root { offset: layout.offset(Symbol::Function(function)), arity };
        let export = |export: &Export| {
            let words = export.params.iter().map(|param| if param.ty().is_counted() { 2 } else { 1 });
            (root(export.function, words.sum()), export.clone())
        };
        Ok(Code {
            image: os::make_executable(image).map_err(|cause| match cause.kind() {
                ErrorKind::OutOfMemory => Error::Memory(cause),
                _ => Error::NotExecutable(cause),
            })?,
            trampoline: layout.offset(TRAMPOLINE),
            entry: module.entry.map(|entry| root(entry, module.entry_arity)),
            exports: module.exports.iter().map(export).collect(),
            imports: module.imports.items().to_vec(),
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
    let signature = clif.signature(Shape::root());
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
