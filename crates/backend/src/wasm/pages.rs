//! Hands out the pages of a command's memory, and takes them back.
//!
//! WebAssembly's memory never shrinks, so pages that are given back wait here to be given out again. Each page has a
//! byte of state, and a request gets the first run of free pages that is long enough.

use wasm_encoder::{BlockType, InstructionSink};

use super::wasi::{FIRST_FREE_PAGE, PAGE_STATES, at, load};

/// The unit in which memory grows.
pub const PAGE: i32 = 1 << 16;
/// The pages that 32 bits can address.
pub const MOST_PAGES: i32 = 1 << 16;
/// Up to this size, memory grows by only as much as is asked for.
const SMALL_HEAP: i32 = 16 << 20;

// The states of a page. One that was never given out is 0, and holds zeros.
const IN_USE: i32 = 1;
const GIVEN_BACK: i32 = 2;

/// Marks the pages that a command starts with as in use.
pub fn begin(code: &mut InstructionSink) {
    code.i32_const(PAGE_STATES).i32_const(IN_USE).memory_size(0).memory_fill(0);
}

/// [`System::Map`](quintet_ssa::system::System::Map). It uses three `i32` locals, from `spare` on.
pub fn map(code: &mut InstructionSink, spare: u32) {
    let (size, first, end, page) = (0, spare, spare + 1, spare + 2);
    find_run(code, size, first, end);
    grow_to(code, end);

    code.local_get(first).local_set(page).loop_(BlockType::Empty);
    code.local_get(page).i32_load8_u(at(PAGE_STATES)).if_(BlockType::Empty);
    code.local_get(page).i32_const(PAGE).i32_mul().i32_const(0).i32_const(PAGE).memory_fill(0).end();
    code.local_get(page).i32_const(IN_USE).i32_store8(at(PAGE_STATES));
    code.local_get(page).i32_const(1).i32_add().local_tee(page).local_get(end).i32_lt_u().br_if(0).end();

    code.local_get(first).i32_const(PAGE).i32_mul().i64_extend_i32_u();
}

/// [`System::Unmap`](quintet_ssa::system::System::Unmap). It uses the `i32` local `first`.
pub fn unmap(code: &mut InstructionSink, first: u32) {
    let (address, size) = (0, 1);
    in_pages(code, address).i32_wrap_i64().local_tee(first).i32_const(PAGE_STATES).i32_add().i32_const(GIVEN_BACK);
    in_pages(code, size).i32_wrap_i64().memory_fill(0);

    load(code, FIRST_FREE_PAGE).local_get(first).i32_gt_u().if_(BlockType::Empty);
    code.i32_const(FIRST_FREE_PAGE).local_get(first).i32_store(at(0)).end();
    code.i64_const(0);
}

/// Sets the locals `first` and `end` to the first run of free pages that holds `size`, or else returns 0.
fn find_run(code: &mut InstructionSink, size: u32, first: u32, end: u32) {
    load(code, FIRST_FREE_PAGE).local_tee(first).local_set(end).loop_(BlockType::Empty);
    code.local_get(end).i32_const(MOST_PAGES).i32_eq();
    refuse_if(code);

    // A page in use starts the run anew, after it. If no free page came before it, later searches can skip it too.
    code.local_get(end).i32_load8_u(at(PAGE_STATES)).i32_const(IN_USE).i32_eq().if_(BlockType::Empty);
    code.local_get(end).i32_const(1).i32_add().local_set(first);
    load(code, FIRST_FREE_PAGE).local_get(end).i32_eq().if_(BlockType::Empty);
    code.i32_const(FIRST_FREE_PAGE).local_get(first).i32_store(at(0)).end().end();

    code.local_get(end).i32_const(1).i32_add().local_tee(end).local_get(first).i32_sub().i64_extend_i32_u();
    in_pages(code, size).i64_lt_u().br_if(0).end();
}

/// Grows memory to at least the pages in the local `end`, or else returns 0.
///
/// Node.js 20 crashes if it collects garbage inside a WASI call, which it does once memory has grown by some tens of
/// megabytes in small steps. One great step makes it collect at once instead. So a heap that outgrows [`SMALL_HEAP`]
/// asks for the whole address space, whose pages cost nothing until they are touched.
fn grow_to(code: &mut InstructionSink, end: u32) {
    code.local_get(end).i32_const(SMALL_HEAP / PAGE).i32_gt_u();
    code.memory_size(0).i32_const(MOST_PAGES).i32_lt_u().i32_and().if_(BlockType::Empty);
    code.i32_const(MOST_PAGES).memory_size(0).i32_sub().memory_grow(0).drop().end();

    code.local_get(end).memory_size(0).i32_gt_u().if_(BlockType::Empty);
    code.local_get(end).memory_size(0).i32_sub().memory_grow(0).i32_const(-1).i32_eq();
    refuse_if(code);
    code.end();
}

fn refuse_if(code: &mut InstructionSink) {
    code.if_(BlockType::Empty).i64_const(0).return_().end();
}

/// Pushes an `i64` local of bytes as an `i64` of pages.
fn in_pages<'a, 'b>(code: &'a mut InstructionSink<'b>, bytes: u32) -> &'a mut InstructionSink<'b> {
    code.local_get(bytes).i64_const(PAGE.into()).i64_div_u()
}
