//! What an executable does before and after the module's entry.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use quintet_ssa::ir::FunctionId;
use quintet_ssa::system::{IS_TERMINAL, STACK_LIMIT, STACK_MARGIN, STACK_SIZE, System};

use super::linux::Operand::{Constant, Word};
use super::linux::{self, Call, RLIMIT_AS, RLIMIT_DATA, SIG_IGN, SIGPIPE, SIGXFSZ, TCGETS};
use super::{COMMAND_LINE, CONTEXT, control_group};
use crate::native::builder::{Builder, MEMORY, Shape};
use crate::native::link::Symbol;
use crate::native::memory::{LARGEST_STACK, SHALLOW_STACK, STACK_GRAIN};
use crate::stack::{SHARE_OF_CAP, SHARE_OF_GROUP, Wanted};

/// Writes [`PREPARE`](super::PREPARE).
pub fn prepare(clif: &mut Builder, stack: Wanted) {
    let first_stack = clif.begin(Shape::foreign(clif.machine, 1))[0];
    let context = clif.address_of(CONTEXT);
    clif.ins().set_pinned_reg(context);
    clif.ins().store(MEMORY, first_stack, context, COMMAND_LINE);

    // A write to a closed pipe, or past the limit on a file's size, then fails and does not kill.
    let ignore = linux::structure(clif, &[Constant(SIG_IGN), Constant(0), Constant(0), Constant(0)]);
    for signal in [SIGPIPE, SIGXFSZ] {
        let mask_size = Constant(8);
        Call::Sigaction.make(clif, &[Constant(signal), Word(ignore), Constant(0), mask_size]);
    }

    let attributes = linux::structure(clif, &[]);
    let outcome = Call::Ioctl.make(clif, &[Constant(1), Constant(TCGETS), Word(attributes)]);
    let is_terminal = clif.ins().icmp_imm_s(IntCC::Equal, outcome, 0);
    clif.ins().store(MEMORY, is_terminal, context, IS_TERMINAL);

    let size = stack_size(clif, stack);
    let (top, size) = map_stack(clif, size, first_stack);
    let limit = clif.ins().isub(top, size);
    clif.ins().store(MEMORY, limit, context, STACK_LIMIT);
    clif.ins().store(MEMORY, size, context, STACK_SIZE);
    clif.ins().return_(&[top]);
}

/// Writes [`RUN`](super::RUN).
pub fn run(clif: &mut Builder, entry: FunctionId) {
    clif.begin(Shape::foreign(clif.machine, 0));
    let (entry, no_arguments) = (clif.import(Symbol::Function(entry), Shape::root()), clif.constant(0));
    let call = clif.ins().call(entry, &[no_arguments]);
    let (status, context) = (clif.results(call)[0], clif.context());
    clif.call_foreign(Symbol::System(System::Exit), &[context, status]);
    clif.unreachable();
}

/// What is wanted, or the stack's share of a limit on memory if that is less.
fn stack_size(clif: &mut Builder, wanted: Wanted) -> ir::Value {
    let mut size = clif.constant(wanted.bytes.min(LARGEST_STACK) as i64);
    for resource in [RLIMIT_AS, RLIMIT_DATA] {
        // If the call fails, there is no cap.
        let limits = linux::structure(clif, &[Constant(-1)]);
        Call::Prlimit.make(clif, &[Constant(0), Constant(resource), Constant(0), Word(limits)]);
        let cap = clif.ins().load(I64, MEMORY, limits, 0);
        let share = clif.ins().udiv_imm_u(cap, SHARE_OF_CAP as i64);
        size = clif.ins().umin(size, share);
    }
    if wanted.yields_to_group {
        let limit = control_group::lowest_limit(clif);
        let share = clif.ins().udiv_imm_u(limit, SHARE_OF_GROUP as i64);
        size = clif.ins().umin(size, share);
    }
    size
}

/// The top and the size of a new stack, with the margin below it. The size is halved until the kernel agrees; if it
/// never does, the process stays on a little of its first stack.
fn map_stack(clif: &mut Builder, wanted: ir::Value, first_stack: ir::Value) -> (ir::Value, ir::Value) {
    let grain = STACK_GRAIN as i64;
    let (attempt, refused, done) = (clif.block(1), clif.block(0), clif.block(2));
    clif.jump(attempt, &[wanted]);

    let size = clif.enter(attempt)[0];
    let size = clif.ins().iadd_imm_s(size, grain - 1);
    let size = clif.ins().band_imm_s(size, -grain);
    let whole = clif.ins().iadd_imm_s(size, STACK_MARGIN as i64);
    let bottom = linux::map_pages(clif, whole, refused);
    let deep_part = clif.ins().iadd_imm_s(whole, -(SHALLOW_STACK as i64));
    linux::advise_huge_pages(clif, bottom, deep_part);
    let top = clif.ins().iadd(bottom, whole);
    clif.jump(done, &[top, size]);

    clif.enter(refused);
    linux::leave_when(clif, size, IntCC::UnsignedLessThanOrEqual, grain, done, &[first_stack, size]);
    let half = clif.ins().ushr_imm_u(size, 1);
    clif.jump(attempt, &[half]);

    let stack = clif.enter(done);
    (stack[0], stack[1])
}
