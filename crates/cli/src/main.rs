//! The `quintet` command.
#![cfg_attr(unix, no_main)]

use quintet_cli::Command;

fn quintet() -> Command {
    Command::new("quintet")
        .about("An optimising compiler for calc, dsl, nx, fnc and lama")
        .languages(quintet::lang::LANGUAGES)
}

#[cfg(not(unix))]
fn main() {
    quintet().main()
}

/// Takes the place of Rust's own start-up. On Linux that reads a file to find the stack's guard page, which is a
/// twentieth of the time that a tiny program takes.
///
/// # Safety
///
/// Only the C library calls this. It passes `count` strings, each ended by a zero.
#[cfg(unix)]
#[allow(unsafe_code)]
#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: std::ffi::c_int, words: *const *const std::ffi::c_char) -> std::ffi::c_int {
    use std::ffi::{CStr, OsStr};
    use std::os::unix::ffi::OsStrExt;

    // SAFETY: the index is below `count`.
    let word = |index: usize| unsafe { CStr::from_ptr(*words.add(index)) };
    let words = (0..count as usize).map(|index| OsStr::from_bytes(word(index).to_bytes()).to_owned());
    quintet().start(words.collect(), true)
}
