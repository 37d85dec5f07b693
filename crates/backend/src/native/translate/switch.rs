//! A switch, as one jump through a table.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, InstBuilder};
use quintet_ssa::ir::{Binary, Edge, Op, Switch, Value, Width};

use super::Translator;

impl Translator<'_, '_> {
    pub(super) fn switch(&mut self, value: Value, Switch { table, edges }: &Switch) {
        // An edge's arguments are passed in a block of its own, once however many entries name it.
        let target = |edge: &Edge| if edge.args.is_empty() { self.blocks[edge.to] } else { self.clif.sibling(0) };
        let targets: Vec<ir::Block> = edges.iter().map(target).collect();
        let otherwise = targets[edges.len() - 1];

        // Cranelift's tables look at only 32 bits.
        let word = self.word(value);
        if !self.is_narrow(value) {
            let is_outside = self.clif.ins().icmp_imm_s(IntCC::UnsignedGreaterThanOrEqual, word, table.len() as i64);
            self.clif.leave_if(is_outside, otherwise, &[]);
        }
        let index = self.clif.ins().ireduce(I32, word);
        self.clif.jump_through(index, table.iter().map(|&edge| targets[edge as usize]), otherwise);
        if let Some(origins) = &mut self.origins {
            origins.tables.insert(origins.spans.len() - 1, table.len() + 1);
        }

        for (edge, &target) in edges.iter().zip(&targets).filter(|(edge, _)| !edge.args.is_empty()) {
            self.clif.enter(target);
            if self.function[edge.to].cold {
                self.clif.set_cold(target);
            }
            self.jump(edge);
        }
    }

    /// Whether the high half of a value is plainly 0.
    fn is_narrow(&self, value: Value) -> bool {
        let inst = &self.function[value];
        let right = || self.function.as_const(inst.args[1]);
        match inst.op {
            Op::Load(Width::Byte, _) => true,
            Op::Binary(Binary::And) => right().is_some_and(|mask| u32::try_from(mask).is_ok()),
            Op::Binary(Binary::ShrUnsigned) => right().is_some_and(|count| count & 63 >= 32),
            _ => false,
        }
    }
}
