//! Calls of the Linux kernel, in CLIF. The constants are the same on both architectures; the calls' numbers are not.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, StackSlotData, StackSlotKind};

use super::KERNEL;
use crate::native::Architecture;
use crate::native::builder::{Builder, MEMORY, Words};

pub const AT_FDCWD: i64 = -100;
pub const EINTR: i64 = 4;
pub const EAGAIN: i64 = 11;
pub const EPIPE: i64 = 32;
pub const POLLIN: i64 = 1;
pub const POLLOUT: i64 = 4;
pub const RLIMIT_AS: i64 = 9;
pub const RLIMIT_DATA: i64 = 2;
pub const SIG_IGN: i64 = 1;
pub const SIGPIPE: i64 = 13;
pub const SIGXFSZ: i64 = 25;
pub const TCGETS: i64 = 0x5401;
const MADV_HUGEPAGE: i64 = 14;
const MAP_PRIVATE_ANONYMOUS: i64 = 0x22;
const PROT_READ_WRITE: i64 = 3;

/// One of the kernel's calls. Each gives a negated `errno` if it fails.
#[derive(Clone, Copy)]
pub enum Call {
    Close,
    ExitGroup,
    Ioctl,
    Madvise,
    Mmap,
    Munmap,
    Openat,
    Ppoll,
    Prlimit,
    Read,
    Sigaction,
    Write,
}

/// An operand of a call.
#[derive(Clone, Copy)]
pub enum Operand {
    Constant(i64),
    Word(ir::Value),
}

use Operand::{Constant, Word};

impl Call {
    /// Makes the call. Operands that are left out are 0.
    pub fn make(self, clif: &mut Builder, operands: &[Operand]) -> ir::Value {
        let number = Constant(self.number(clif.machine.architecture));
        let operands = operands.iter().copied().chain(std::iter::repeat(Constant(0))).take(5).chain([number]);
        let args: Words = operands.map(|operand| operand.word(clif)).collect();
        clif.call_foreign(KERNEL, &args)
    }

    fn number(self, architecture: Architecture) -> i64 {
        let (x86_64, aarch64) = match self {
            Call::Close => (3, 57),
            Call::ExitGroup => (231, 94),
            Call::Ioctl => (16, 29),
            Call::Madvise => (28, 233),
            Call::Mmap => (9, 222),
            Call::Munmap => (11, 215),
            Call::Openat => (257, 56),
            Call::Ppoll => (271, 73),
            Call::Prlimit => (302, 261),
            Call::Read => (0, 63),
            Call::Sigaction => (13, 134),
            Call::Write => (1, 64),
        };
        match architecture {
            Architecture::X86_64 => x86_64,
            Architecture::Aarch64 => aarch64,
        }
    }
}

impl Operand {
    fn word(self, clif: &mut Builder) -> ir::Value {
        match self {
            Constant(constant) => clif.constant(constant),
            Word(word) => word,
        }
    }
}

/// The address of 64 bytes on the stack that start with these words: room for any structure that a call here takes.
pub fn structure(clif: &mut Builder, fields: &[Operand]) -> ir::Value {
    let address = buffer(clif, 64);
    for (field, offset) in fields.iter().zip((0..).step_by(8)) {
        let word = field.word(clif);
        clif.ins().store(MEMORY, word, address, offset);
    }
    address
}

/// The address of that many bytes on the stack.
pub fn buffer(clif: &mut Builder, size: u32) -> ir::Value {
    let slot = clif.cursor.func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, 3));
    clif.ins().stack_addr(I64, slot, 0)
}

/// Maps zeroed pages and gives their address, or else leaves for `refused`.
pub fn map_pages(clif: &mut Builder, size: ir::Value, refused: ir::Block) -> ir::Value {
    let operands = [Constant(0), Word(size), Constant(PROT_READ_WRITE), Constant(MAP_PRIVATE_ANONYMOUS), Constant(-1)];
    let address = Call::Mmap.make(clif, &operands);
    leave_when(clif, address, IntCC::SignedLessThan, 0, refused, &[]);
    address
}

/// Asks for huge pages. The kernel is free to ignore it.
pub fn advise_huge_pages(clif: &mut Builder, address: ir::Value, size: ir::Value) {
    Call::Madvise.make(clif, &[Word(address), Word(size), Constant(MADV_HUGEPAGE)]);
}

/// Leaves for `block` if `word` compares so with `constant`.
pub fn leave_when(clif: &mut Builder, word: ir::Value, is: IntCC, constant: i64, block: ir::Block, args: &[ir::Value]) {
    let test = clif.ins().icmp_imm_s(is, word, constant);
    clif.leave_if(test, block, args);
}
