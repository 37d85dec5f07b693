//! The start of a command, and the [`System`] calls in terms of WASI preview 1.

use quintet_ssa::ir::FunctionId;
use quintet_ssa::system::{IS_TERMINAL, System, WRITE_CLOSED, WRITE_FAILED};
use wasm_encoder::{BlockType, Function, InstructionSink, MemArg, MemArgTarget, ValType};

use super::Numbering;
use super::pages::{self, MOST_PAGES, PAGE};

// What lies below the context.
/// Where WASI puts a call's results.
const ANSWER: i32 = 16;
/// An `iovec`: an address and a length.
const VECTOR: i32 = 48;
/// How many words the command line has, the program's name included, and how many bytes.
const WORD_COUNT: i32 = 56;
const WORD_BYTES: i32 = 60;
/// The address of the list of those words.
const WORD_LIST: i32 = 64;
/// No page below this one is free.
pub const FIRST_FREE_PAGE: i32 = 68;
/// A `subscription` to a clock, which is all zeros but for the clock and the time.
const SUBSCRIPTION: i32 = 80;
/// All input and output is copied through here, because Node.js takes an address above 2 GiB for a negative number.
const BUFFER: i32 = 1024;
const BUFFER_SIZE: i32 = PAGE;
/// A byte for each page, which says whether it is free.
pub const PAGE_STATES: i32 = BUFFER + BUFFER_SIZE;
/// The address of the context.
pub const CONTEXT: i32 = PAGE_STATES + MOST_PAGES;

// WASI's own numbers.
const ERRNO_AGAIN: i32 = 6;
const ERRNO_INTR: i32 = 27;
const ERRNO_PIPE: i32 = 64;
const CHARACTER_DEVICE: i32 = 2;
const RIGHTS_SEEK_AND_TELL: i32 = 1 << 2 | 1 << 5;
const MONOTONIC_CLOCK: i32 = 1;

/// A function of WASI. All its parameters and results are `i32`.
#[derive(Clone, Copy)]
pub enum Import {
    Read,
    Write,
    Status,
    Poll,
    ArgumentSizes,
    Arguments,
    Exit,
}

impl Import {
    pub const ALL: [Import; 7] =
        [Self::Read, Self::Write, Self::Status, Self::Poll, Self::ArgumentSizes, Self::Arguments, Self::Exit];

    /// Its name, and how many parameters and results it has.
    pub fn describe(self) -> (&'static str, usize, usize) {
        match self {
            Import::Read => ("fd_read", 4, 1),
            Import::Write => ("fd_write", 4, 1),
            Import::Status => ("fd_fdstat_get", 2, 1),
            Import::Poll => ("poll_oneoff", 4, 1),
            Import::ArgumentSizes => ("args_sizes_get", 2, 1),
            Import::Arguments => ("args_get", 2, 1),
            Import::Exit => ("proc_exit", 1, 0),
        }
    }

    pub fn index(self) -> u32 {
        self as u32
    }
}

/// A function that every command has. All its parameters and results are `i64`.
#[derive(Clone, Copy)]
pub enum Support {
    Start,
    Read,
    Write,
    Map,
    Unmap,
    Exit,
    ArgumentCount,
    Argument,
}

impl Support {
    pub const ALL: [Support; 8] =
        [Self::Start, Self::Read, Self::Write, Self::Map, Self::Unmap, Self::Exit, Self::ArgumentCount, Self::Argument];

    /// The one that makes a system call.
    pub fn of(system: System) -> Support {
        match system {
            System::Read => Support::Read,
            System::Write => Support::Write,
            System::Map => Support::Map,
            System::Unmap => Support::Unmap,
            System::Exit => Support::Exit,
            System::ArgumentCount => Support::ArgumentCount,
            System::Argument => Support::Argument,
            System::Abort | System::CallHost => unreachable!("a standalone module has no host"),
        }
    }

    /// Its name, and how many parameters and results it has.
    pub fn describe(self) -> (&'static str, usize, usize) {
        match self {
            Support::Start => ("_start", 0, 0),
            Support::Read => ("system_read", 2, 1),
            Support::Write => ("system_write", 3, 1),
            Support::Map => ("system_map", 1, 1),
            Support::Unmap => ("system_unmap", 2, 1),
            Support::Exit => ("system_exit", 1, 0),
            Support::ArgumentCount => ("system_argument_count", 0, 1),
            Support::Argument => ("system_argument", 1, 1),
        }
    }

    /// Its code, in a command whose entry is that function.
    pub(super) fn body(self, numbering: Numbering, entry: FunctionId) -> Function {
        let mut function = Function::new([(3, ValType::I32)]);
        let spare = self.describe().1 as u32;
        let code = &mut function.instructions();
        match self {
            Support::Start => {
                pages::begin(code);
                note_terminal(code);
                fetch_arguments(code, numbering, spare);
                code.i64_const(0).call(numbering.function(entry)).call(numbering.support(Support::Exit));
            }
            Support::Read => read(code, spare),
            Support::Write => write(code, spare),
            Support::Map => pages::map(code, spare),
            Support::Unmap => pages::unmap(code, spare),
            Support::Exit => _ = code.local_get(0).i32_wrap_i64().i32_const(0xff).i32_and().call(Import::Exit.index()),
            Support::ArgumentCount => {
                // A host need not pass even the program's name.
                load(code, WORD_COUNT).local_tee(spare).local_get(spare).i32_const(0).i32_ne().i32_sub();
                code.i64_extend_i32_u();
            }
            Support::Argument => {
                load(code, WORD_LIST).local_get(0).i32_wrap_i64().i32_const(4).i32_mul().i32_add().i64_load32_u(at(4));
            }
        }
        code.end();
        function
    }
}

/// An access at this offset from its operand.
pub fn at(offset: i32) -> MemArg {
    MemArg { offset: offset as u64, align: 0, target: MemArgTarget::Memory(0), ordering: None }
}

/// A terminal is a character device that cannot seek.
fn note_terminal(code: &mut InstructionSink) {
    code.i32_const(CONTEXT + IS_TERMINAL);
    code.i32_const(1).i32_const(ANSWER).call(Import::Status.index()).i32_eqz();
    code.i32_const(ANSWER).i32_load8_u(at(0)).i32_const(CHARACTER_DEVICE).i32_eq().i32_and();
    load(code, ANSWER + 8).i32_const(RIGHTS_SEEK_AND_TELL).i32_and().i32_eqz().i32_and();
    code.i32_store(at(0));
}

/// Puts the list of words, and then their text, in new pages.
fn fetch_arguments(code: &mut InstructionSink, numbering: Numbering, list: u32) {
    code.i32_const(WORD_COUNT).i32_const(WORD_BYTES).call(Import::ArgumentSizes.index()).drop();
    code.i32_const(WORD_LIST);
    load(code, WORD_COUNT).i32_const(4).i32_mul();
    load(code, WORD_BYTES).i32_add().i32_const(PAGE).i32_div_u().i32_const(1).i32_add();
    code.i32_const(PAGE).i32_mul().i64_extend_i32_u().call(numbering.support(Support::Map));
    code.i32_wrap_i64().local_tee(list).i32_store(at(0));
    code.local_get(list).local_get(list);
    load(code, WORD_COUNT).i32_const(4).i32_mul().i32_add().call(Import::Arguments.index()).drop();
}

fn read(code: &mut InstructionSink, errno: u32) {
    let (address, length) = (0, 1);
    set_vector(code, length);
    transfer(code, Import::Read, |code| _ = code.i32_const(0), errno);
    code.local_get(errno).if_(BlockType::Empty).i64_const(0).return_().end();
    code.local_get(address).i32_wrap_i64().i32_const(BUFFER);
    load(code, ANSWER).memory_copy(0, 0);
    load(code, ANSWER).i64_extend_i32_u();
}

fn write(code: &mut InstructionSink, errno: u32) {
    let (stream, address, length) = (0, 1, 2);
    set_vector(code, length);
    code.i32_const(BUFFER).local_get(address).i32_wrap_i64();
    load(code, VECTOR + 4).memory_copy(0, 0);
    transfer(code, Import::Write, |code| _ = code.local_get(stream).i32_wrap_i64(), errno);
    load(code, ANSWER).i64_extend_i32_u();
    code.i64_const(WRITE_CLOSED).i64_const(WRITE_FAILED).local_get(errno).i32_const(ERRNO_PIPE).i32_eq().select();
    load(code, ANSWER).i32_const(0).local_get(errno).i32_eqz().select().select();
}

/// Points the vector at as much of the buffer as the local `length` asks for.
fn set_vector(code: &mut InstructionSink, length: u32) {
    code.i32_const(VECTOR).i32_const(BUFFER).i32_store(at(0));
    code.i32_const(VECTOR).local_get(length).i64_const(BUFFER_SIZE.into());
    code.local_get(length).i64_const(BUFFER_SIZE.into()).i64_lt_u().select().i64_store32(at(4));
}

/// Reads or writes the vector, and sets the local `errno`. A stream that is not ready gets a millisecond and another try.
fn transfer(code: &mut InstructionSink, import: Import, push_stream: impl Fn(&mut InstructionSink), errno: u32) {
    code.loop_(BlockType::Empty);
    push_stream(code);
    code.i32_const(VECTOR).i32_const(1).i32_const(ANSWER).call(import.index()).local_tee(errno);
    code.i32_const(ERRNO_INTR).i32_eq().br_if(0);
    code.local_get(errno).i32_const(ERRNO_AGAIN).i32_eq().if_(BlockType::Empty);
    code.i32_const(SUBSCRIPTION).i32_const(MONOTONIC_CLOCK).i32_store(at(16));
    code.i32_const(SUBSCRIPTION).i64_const(1_000_000).i64_store(at(24));
    code.i32_const(SUBSCRIPTION).i32_const(ANSWER).i32_const(1).i32_const(ANSWER - 4).call(Import::Poll.index());
    code.drop().br(1).end().end();
}

/// Pushes the `i32` at a fixed address.
pub fn load<'a, 'b>(code: &'a mut InstructionSink<'b>, address: i32) -> &'a mut InstructionSink<'b> {
    code.i32_const(address).i32_load(at(0))
}
