//! All that running in memory needs of the operating system: pages for code, heap and stack.
#![allow(unsafe_code)]

use std::io;
use std::ops::Range;

use corosensei::stack::{DefaultStack, Stack as _};
use memmap2::{Mmap, MmapMut, MmapOptions, MmapRaw};
use quintet_ssa::system::STACK_MARGIN;

use crate::native::memory::{LARGE_CHUNK, LARGEST_STACK, SHALLOW_STACK, STACK_GRAIN, STACK_SHARE_OF_CAP};

/// Writable pages that are about to be filled with code.
pub fn map_for_code(size: usize) -> io::Result<MmapMut> {
    MmapOptions::new().len(size).populate().map_anon()
}

/// Makes pages executable, and no longer writable.
pub fn make_executable(code: MmapMut) -> io::Result<Mmap> {
    let code = code.make_exec()?;
    #[cfg(target_arch = "aarch64")]
    flush_instruction_cache(&code);
    Ok(code)
}

/// Zeroed pages.
pub fn map_for_heap(size: usize) -> io::Result<MmapRaw> {
    let chunk = MmapRaw::from(MmapMut::map_anon(size)?);
    if size as u64 >= LARGE_CHUNK {
        let start = chunk.as_ptr().addr();
        advise(start..start + size, Advice::HugePages);
    }
    Ok(chunk)
}

/// A stack whose pages come into being as they are touched.
pub struct Stack {
    pub memory: DefaultStack,
    /// The lowest stack pointer that passes a check. The margin lies below it.
    pub limit: usize,
}

impl Stack {
    /// A stack of the wanted size, or a smaller one if that is all that can be had.
    pub fn new(wanted: u64) -> io::Result<Stack> {
        let mut size = wanted.min(LARGEST_STACK).min(address_space_cap() / STACK_SHARE_OF_CAP);
        loop {
            size = size.next_multiple_of(STACK_GRAIN).max(STACK_GRAIN);
            match DefaultStack::new(size as usize + STACK_MARGIN) {
                Ok(memory) => {
                    let stack = Stack { limit: memory.base().get() - size as usize, memory };
                    advise(stack.deep_part(), Advice::HugePages);
                    return Ok(stack);
                }
                Err(refusal) if size == STACK_GRAIN => return Err(refusal),
                Err(_) => size /= 2,
            }
        }
    }

    /// Gives back the memory that deep recursion has touched.
    pub fn trim(&mut self) {
        advise(self.deep_part(), Advice::Discard);
    }

    fn deep_part(&self) -> Range<usize> {
        self.limit..self.memory.base().get() - SHALLOW_STACK as usize
    }
}

enum Advice {
    HugePages,
    Discard,
}

/// Advice on pages of our own that hold nothing of value. A system is free to ignore it.
#[cfg(unix)]
fn advise(pages: Range<usize>, advice: Advice) {
    let advice = match advice {
        #[cfg(target_os = "linux")]
        Advice::HugePages => libc::MADV_HUGEPAGE,
        #[cfg(not(target_os = "linux"))]
        Advice::HugePages => return,
        Advice::Discard => libc::MADV_DONTNEED,
    };
    if !pages.is_empty() {
        // SAFETY: the pages are part of a new chunk or of an idle stack, so nothing refers to their contents.
        unsafe { libc::madvise(pages.start as *mut _, pages.len(), advice) };
    }
}

#[cfg(not(unix))]
fn advise(_pages: Range<usize>, _advice: Advice) {}

/// The most address space that this process may have.
fn address_space_cap() -> u64 {
    #[cfg(target_os = "linux")]
    {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call writes only to `limit`.
        if unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0 {
            return limit.rlim_cur as _;
        }
    }
    u64::MAX
}

/// Arm's processors do not see new instructions until they are told to look.
#[cfg(target_arch = "aarch64")]
fn flush_instruction_cache(code: &[u8]) {
    unsafe extern "system" {
        #[cfg(target_vendor = "apple")]
        fn sys_icache_invalidate(start: *const u8, length: usize);
        #[cfg(windows)]
        fn FlushInstructionCache(process: isize, start: *const u8, length: usize) -> i32;
        #[cfg(not(any(target_vendor = "apple", windows)))]
        fn __clear_cache(start: *const u8, end: *const u8);
    }
    // SAFETY: the range is mapped, and its contents do not change.
    unsafe {
        #[cfg(target_vendor = "apple")]
        sys_icache_invalidate(code.as_ptr(), code.len());
        // The handle -1 stands for the calling process.
        #[cfg(windows)]
        FlushInstructionCache(-1, code.as_ptr(), code.len());
        #[cfg(not(any(target_vendor = "apple", windows)))]
        __clear_cache(code.as_ptr(), code.as_ptr_range().end);
    }
}
