//! How an executable finds the limit on memory of its control groups. [`crate::stack`] says where to look.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};

use super::READ_FILE;
use super::linux::Operand::{Constant, Word};
use super::linux::{self, AT_FDCWD, Call, leave_when};
use crate::native::builder::{Builder, MEMORY, Shape};
use crate::stack::{HIERARCHIES, Hierarchy, OWN_GROUPS};

/// How much of the list of groups is read. That of a deeply nested container takes about half of it.
const LIST_SIZE: u32 = 4096;
/// Enough for a hierarchy's root and file together, for a limit in decimal, or for reading a word past a text's end.
const SLACK: u32 = 64;

/// The lowest limit of any group that holds the process, or all ones.
pub fn lowest_limit(clif: &mut Builder) -> ir::Value {
    let [list, path] = [(); 2].map(|()| linux::buffer(clif, LIST_SIZE + SLACK));
    store_text(clif, path, OWN_GROUPS);
    read(clif, path, list, LIST_SIZE);
    let mut lowest = clif.constant(-1);
    for hierarchy in &HIERARCHIES {
        store_text(clif, path, hierarchy.root);
        let root_end = clif.ins().iadd_imm_s(path, hierarchy.root.len() as i64);
        let group = find_after(clif, list, hierarchy.marker);
        let end = copy_line(clif, root_end, group);
        lowest = walk_to_root(clif, hierarchy, [path, root_end, end], lowest);
    }
    lowest
}

/// Writes [`READ_FILE`].
pub fn read_file(clif: &mut Builder) {
    let params = clif.begin(Shape::foreign(clif.machine, 3));
    let (path, buffer, size) = (params[0], params[1], params[2]);
    let (done, zero) = (clif.block(1), clif.constant(0));
    let file = Call::Openat.make(clif, &[Constant(AT_FDCWD), Word(path)]);
    leave_when(clif, file, IntCC::SignedLessThan, 0, done, &[zero]);
    let outcome = Call::Read.make(clif, &[Word(file), Word(buffer), Word(size)]);
    Call::Close.make(clif, &[Word(file)]);
    let count = clif.ins().smax(outcome, zero);
    clif.jump(done, &[count]);

    let count = clif.enter(done)[0];
    let end = clif.ins().iadd(buffer, count);
    clif.ins().store(MEMORY, zero, end, 0);
    clif.ins().return_(&[count]);
}

fn read(clif: &mut Builder, path: ir::Value, buffer: ir::Value, size: u32) {
    let size = clif.constant(size.into());
    clif.call_foreign(READ_FILE, &[path, buffer, size]);
}

/// Lowers `lowest` to the limit of the group whose folder ends at `end`, and to that of each one above it.
fn walk_to_root(clif: &mut Builder, hierarchy: &Hierarchy, places: [ir::Value; 3], lowest: ir::Value) -> ir::Value {
    let [path, root_end, end] = places;
    let (group, shorten, done) = (clif.block(2), clif.block(1), clif.block(0));
    let text = linux::buffer(clif, SLACK);
    clif.jump(group, &[end, lowest]);

    let params = clif.enter(group);
    store_text(clif, params[0], hierarchy.file);
    read(clif, path, text, SLACK / 2);
    let limit = parse_limit(clif, text);
    let lowest = clif.ins().umin(params[1], limit);
    clif.jump(shorten, &[params[0]]);

    let end = clif.enter(shorten)[0];
    let is_root = clif.ins().icmp(IntCC::Equal, end, root_end);
    clif.leave_if(is_root, done, &[]);
    let end = clif.ins().iadd_imm_s(end, -1);
    let byte = clif.ins().uload8(I64, MEMORY, end, 0);
    leave_when(clif, byte, IntCC::Equal, b'/'.into(), group, &[end, lowest]);
    clif.jump(shorten, &[end]);

    clif.enter(done);
    lowest
}

/// The address after the first `marker` in a text, or else of the text's end. A marker has at most 8 bytes.
fn find_after(clif: &mut Builder, text: ir::Value, marker: &str) -> ir::Value {
    let (next, done) = (clif.block(1), clif.block(1));
    clif.jump(next, &[text]);

    let place = clif.enter(next)[0];
    let word = clif.ins().load(I64, MEMORY, place, 0);
    leave_when(clif, word, IntCC::Equal, 0, done, &[place]);
    let start = clif.ins().band_imm_s(word, (u64::MAX >> (64 - 8 * marker.len())) as i64);
    let after = clif.ins().iadd_imm_s(place, marker.len() as i64);
    leave_when(clif, start, IntCC::Equal, as_word(marker.as_bytes()), done, &[after]);
    let place = clif.ins().iadd_imm_s(place, 1);
    clif.jump(next, &[place]);

    clif.enter(done)[0]
}

/// Copies up to the end of a line or of the text, and gives the end of the copy.
fn copy_line(clif: &mut Builder, to: ir::Value, from: ir::Value) -> ir::Value {
    let (next, done) = (clif.block(2), clif.block(0));
    clif.jump(next, &[to, from]);

    let params = clif.enter(next);
    let (to, from) = (params[0], params[1]);
    let byte = clif.ins().uload8(I64, MEMORY, from, 0);
    leave_when(clif, byte, IntCC::UnsignedLessThanOrEqual, b'\n'.into(), done, &[]);
    clif.ins().istore8(MEMORY, byte, to, 0);
    let advanced = [to, from].map(|address| clif.ins().iadd_imm_s(address, 1));
    clif.jump(next, &advanced);

    clif.enter(done);
    to
}

/// The number that a text starts with, or all ones if it starts with none.
fn parse_limit(clif: &mut Builder, text: ir::Value) -> ir::Value {
    let (next, done, zero) = (clif.block(2), clif.block(0), clif.constant(0));
    clif.jump(next, &[text, zero]);

    let params = clif.enter(next);
    let (place, number) = (params[0], params[1]);
    let byte = clif.ins().uload8(I64, MEMORY, place, 0);
    let digit = clif.ins().iadd_imm_s(byte, -i64::from(b'0'));
    leave_when(clif, digit, IntCC::UnsignedGreaterThan, 9, done, &[]);
    let tens = clif.ins().imul_imm_s(number, 10);
    let advanced = [clif.ins().iadd_imm_s(place, 1), clif.ins().iadd(tens, digit)];
    clif.jump(next, &advanced);

    clif.enter(done);
    let (has_digits, no_limit) = (clif.ins().icmp(IntCC::NotEqual, place, text), clif.constant(-1));
    clif.ins().select(has_digits, number, no_limit)
}

/// Stores a text and a zero after it, in whole words.
fn store_text(clif: &mut Builder, address: ir::Value, text: &str) {
    for (bytes, offset) in [text.as_bytes(), &[0]].concat().chunks(8).zip((0..).step_by(8)) {
        let word = clif.constant(as_word(bytes));
        clif.ins().store(MEMORY, word, address, offset);
    }
}

/// Up to 8 bytes, the first lowest.
fn as_word(bytes: &[u8]) -> i64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | i64::from(byte))
}
