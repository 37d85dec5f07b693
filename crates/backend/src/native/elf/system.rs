//! The [`System`] calls of an executable. Each is a C function of the context and the call's operands.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use quintet_ssa::system::{System, WRITE_CLOSED, WRITE_FAILED};

use super::COMMAND_LINE;
use super::linux::Operand::{Constant, Word};
use super::linux::{self, Call, EAGAIN, EINTR, EPIPE, POLLIN, POLLOUT};
use crate::native::builder::{Builder, MEMORY, Shape};
use crate::native::memory::LARGE_CHUNK;

/// Writes the function for a call.
pub fn define(clif: &mut Builder, system: System) {
    let result = match system {
        System::Read => read(clif),
        System::Write => write(clif),
        System::Map => map(clif),
        System::Unmap => {
            let [_, address, size] = begin(clif);
            Call::Munmap.make(clif, &[Word(address), Word(size)])
        }
        System::ArgumentCount => argument_count(clif),
        System::Argument => argument(clif),
        System::Exit => {
            let [_, status] = begin(clif);
            Call::ExitGroup.make(clif, &[Word(status)])
        }
        System::Abort | System::CallHost => unreachable!("a standalone program has no host"),
    };
    clif.ins().return_(&[result]);
}

fn begin<const PARAMS: usize>(clif: &mut Builder) -> [ir::Value; PARAMS] {
    let params = clif.begin(Shape::foreign(clif.machine, PARAMS));
    std::array::from_fn(|index| params[index])
}

fn read(clif: &mut Builder) -> ir::Value {
    let [_, address, length] = begin(clif);
    let zero = clif.constant(0);
    let outcome = transfer(clif, Call::Read, POLLIN, [zero, address, length]);
    clif.ins().smax(outcome, zero)
}

fn write(clif: &mut Builder) -> ir::Value {
    let [_, stream, address, length] = begin(clif);
    let outcome = transfer(clif, Call::Write, POLLOUT, [stream, address, length]);
    let (closed, failed) = (clif.constant(WRITE_CLOSED), clif.constant(WRITE_FAILED));
    let is_closed = clif.ins().icmp_imm_s(IntCC::Equal, outcome, -EPIPE);
    let failure = clif.ins().select(is_closed, closed, failed);
    let has_written = clif.ins().icmp_imm_s(IntCC::SignedGreaterThan, outcome, 0);
    clif.ins().select(has_written, outcome, failure)
}

/// Reads or writes. It tries again after a signal, and waits for `event` if the stream would block.
fn transfer(clif: &mut Builder, call: Call, event: i64, operands: [ir::Value; 3]) -> ir::Value {
    let (attempt, done) = (clif.block(0), clif.block(0));
    clif.jump(attempt, &[]);

    clif.enter(attempt);
    let outcome = call.make(clif, &operands.map(Word));
    linux::leave_when(clif, outcome, IntCC::Equal, -EINTR, attempt, &[]);
    linux::leave_when(clif, outcome, IntCC::NotEqual, -EAGAIN, done, &[]);
    // A `pollfd` is one word: the stream in its low half, and the events above.
    let pollfd = clif.ins().bor_imm_s(operands[0], event << 32);
    let pollfds = linux::structure(clif, &[Word(pollfd)]);
    Call::Ppoll.make(clif, &[Word(pollfds), Constant(1)]);
    clif.jump(attempt, &[]);

    clif.enter(done);
    outcome
}

fn map(clif: &mut Builder) -> ir::Value {
    let [_, size] = begin(clif);
    let (refused, done) = (clif.block(0), clif.block(1));
    let address = linux::map_pages(clif, size, refused);
    linux::leave_when(clif, size, IntCC::UnsignedLessThan, LARGE_CHUNK as i64, done, &[address]);
    linux::advise_huge_pages(clif, address, size);
    clif.jump(done, &[address]);

    clif.enter(refused);
    let null = clif.constant(0);
    clif.jump(done, &[null]);
    clif.enter(done)[0]
}

fn argument_count(clif: &mut Builder) -> ir::Value {
    let [context] = begin(clif);
    let command_line = clif.ins().load(I64, MEMORY, context, COMMAND_LINE);
    let argc = clif.ins().load(I64, MEMORY, command_line, 0);
    // An old kernel lets a process start without even a name.
    let (count, zero) = (clif.ins().iadd_imm_s(argc, -1), clif.constant(0));
    clif.ins().smax(count, zero)
}

fn argument(clif: &mut Builder) -> ir::Value {
    let [context, index] = begin(clif);
    let command_line = clif.ins().load(I64, MEMORY, context, COMMAND_LINE);
    let offset = clif.ins().imul_imm_s(index, 8);
    let address = clif.ins().iadd(command_line, offset);
    // Past `argc` and the program's name.
    clif.ins().load(I64, MEMORY, address, 16)
}
