//! The two things that CLIF cannot say: how to change stacks, and how to call the kernel.

use cranelift_codegen::binemit::Reloc;

use super::{KERNEL, PREPARE, RUN, START};
use crate::native::Architecture;
use crate::native::link::{Piece, Relocation};

/// The code of [`START`] and [`KERNEL`].
pub fn stubs(architecture: Architecture) -> [Piece; 2] {
    let (start, calls, kernel) = match architecture {
        Architecture::X86_64 => x86_64(),
        Architecture::Aarch64 => aarch64(),
    };
    [
        Piece { symbol: START, bytes: start, relocations: calls.into() },
        Piece { symbol: KERNEL, bytes: kernel, relocations: Vec::new() },
    ]
}

fn x86_64() -> (Vec<u8>, [Relocation; 2], Vec<u8>) {
    let start: [&[u8]; _] = [
        &[0x31, 0xed],       // xor ebp, ebp    the chain of frames ends here
        &[0x48, 0x89, 0xe7], // mov rdi, rsp
        &[0xe8, 0, 0, 0, 0], // call PREPARE
        &[0x48, 0x89, 0xc4], // mov rsp, rax
        &[0xe8, 0, 0, 0, 0], // call RUN
        &[0x0f, 0x0b],       // ud2
    ];
    let kernel: [&[u8]; _] = [
        &[0x49, 0x89, 0xca], // mov r10, rcx    the kernel's fourth operand is not where C's is
        &[0x4c, 0x89, 0xc8], // mov rax, r9     the number
        &[0x45, 0x31, 0xc9], // xor r9d, r9d
        &[0x0f, 0x05],       // syscall
        &[0xc3],             // ret
    ];
    let call = |offset, target| Relocation { offset, kind: Reloc::X86CallPCRel4, target, addend: -4 };
    (start.concat(), [call(6, PREPARE), call(14, RUN)], kernel.concat())
}

fn aarch64() -> (Vec<u8>, [Relocation; 2], Vec<u8>) {
    let start = [
        0xaa1f_03fd, // mov x29, xzr    the chain of frames ends here
        0x9100_03e0, // mov x0, sp
        0x9400_0000, // bl PREPARE
        0x9100_001f, // mov sp, x0
        0x9400_0000, // bl RUN
        0x0000_0000, // udf #0
    ];
    let kernel = [
        0xaa05_03e8, // mov x8, x5      the number
        0xaa1f_03e5, // mov x5, xzr
        0xd400_0001, // svc #0
        0xd65f_03c0, // ret
    ];
    let call = |offset, target| Relocation { offset, kind: Reloc::Arm64Call, target, addend: 0 };
    (start.map(u32::to_le_bytes).concat(), [call(8, PREPARE), call(16, RUN)], kernel.map(u32::to_le_bytes).concat())
}
