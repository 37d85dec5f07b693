//! Decides which tail calls go through the trampoline.
//!
//! C has no tail calls, but a short chain of them takes little stack. Only a function from which they can go round a
//! cycle, to an address, or very far *bounces*: it may return before its work is done, and leave a call pending.

use quintet_source::Arena;
use quintet_ssa::ir::{Callee, Exit, FunctionId, ImportId, Module, Op};

use super::imports;

/// The most tail calls in a row that are plain calls.
const LONGEST_CHAIN: usize = 16;

/// How each function of a module is called.
pub struct Calls {
    bounces: Arena<FunctionId, bool>,
    needs_code: Arena<FunctionId, bool>,
    /// The identifier by which each import is called.
    pub imports: Arena<ImportId, String>,
}

impl Calls {
    pub fn new(module: &Module) -> Calls {
        let count = module.functions.len();
        let mut tail_calls = Vec::new();
        let mut needs_code = Arena::filled(count, false);
        for (id, function) in module.functions.iter() {
            for block in function.blocks.items() {
                if let Exit::TailCall(callee, _) = block.exit {
                    tail_calls.push((id, callee));
                }
                let operands = block.body.iter().flat_map(|&value| function[value].args.iter().copied());
                for operand in operands.chain(block.exit.operands()) {
                    if let Op::FunctionAddress(addressed) = function[operand].op {
                        needs_code[addressed] = true;
                    }
                }
            }
        }

        // After n rounds, what still bounces is what can make n tail calls in a row.
        let mut calls = Calls { bounces: Arena::filled(count, true), needs_code, imports: imports::pointers(module) };
        for _ in 0..=LONGEST_CHAIN {
            tail_calls.retain(|&(_, callee)| calls.bounces(callee));
            calls.bounces = Arena::filled(count, false);
            tail_calls.iter().for_each(|&(caller, _)| calls.bounces[caller] = true);
        }
        for (_, callee) in tail_calls {
            if let Callee::Direct(callee) = callee {
                calls.needs_code[callee] |= calls.bounces[callee];
            }
        }
        calls
    }

    /// Whether a call of this must be finished by the trampoline, and a tail call left to it.
    pub fn bounces(&self, callee: Callee) -> bool {
        match callee {
            Callee::Direct(function) => self.bounces[function],
            Callee::Address | Callee::Closure => true,
        }
    }

    /// Whether a function needs a second way in, which takes its arguments from memory.
    pub fn needs_code(&self, function: FunctionId) -> bool {
        self.needs_code[function]
    }
}
