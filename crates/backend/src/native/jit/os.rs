//! All that running in memory needs of the operating system: pages for code, heap and stack, and their limits.
#![allow(unsafe_code)]

use std::io;
use std::ops::Range;

use corosensei::stack::{DefaultStack, Stack as _};
use memmap2::{Mmap, MmapMut, MmapOptions, MmapRaw};
use quintet_ssa::system::STACK_MARGIN;

use crate::native::memory::{LARGE_CHUNK, LARGEST_STACK, SHALLOW_STACK, STACK_GRAIN};
use crate::stack::SHARE_OF_CAP;

/// Writable pages that are about to be filled with code.
pub fn map_for_code(size: usize) -> io::Result<MmapMut> {
    MmapOptions::new().len(size).populate().map_anon()
}

/// Makes pages executable, and no longer writable.
pub fn make_executable(code: MmapMut) -> io::Result<Mmap> {
    let code = code.make_exec()?;
    #[cfg(target_arch = "aarch64")]
    flush_instruction_cache(&code);
    #[cfg(target_os = "linux")]
    if cfg!(target_arch = "aarch64") {
        synchronise_cores();
    }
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
        let mut size = wanted.min(LARGEST_STACK).min(memory_cap() / SHARE_OF_CAP);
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

    /// The bytes above the limit.
    pub fn size(&self) -> usize {
        self.memory.base().get() - self.limit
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

/// The most memory that this process may map: the lower of its caps on data and on address space.
#[cfg(unix)]
fn memory_cap() -> u64 {
    let cap = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call writes only to `limit`.
        if unsafe { libc::getrlimit(resource, &mut limit) } == 0 { limit.rlim_cur as _ } else { u64::MAX }
    };
    let resources = [
        libc::RLIMIT_DATA,
        #[cfg(not(target_os = "openbsd"))]
        libc::RLIMIT_AS,
    ];
    resources.into_iter().map(cap).fold(u64::MAX, u64::min)
}

#[cfg(not(unix))]
fn memory_cap() -> u64 {
    u64::MAX
}

/// The text of one of the files through which Linux shows its settings.
#[allow(clippy::disallowed_methods, reason = "this asks the kernel for a limit, and reads no file of the host's")]
pub fn read_setting(path: &str) -> Option<String> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    std::fs::read(path).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// Arm's processors do not see new instructions until they are told to look.
#[cfg(target_arch = "aarch64")]
fn flush_instruction_cache(code: &[u8]) {
    unsafe extern "system" {
        #[cfg(target_vendor = "apple")]
        fn sys_icache_invalidate(start: *const u8, length: usize);
        #[cfg(not(target_vendor = "apple"))]
        fn __clear_cache(start: *const u8, end: *const u8);
    }
    // SAFETY: the range is mapped, and its contents do not change.
    unsafe {
        #[cfg(target_vendor = "apple")]
        sys_icache_invalidate(code.as_ptr(), code.len());
        #[cfg(not(target_vendor = "apple"))]
        __clear_cache(code.as_ptr(), code.as_ptr_range().end);
    }
}

/// Makes each core that is running a thread of this process drop the instructions that it has already fetched, which
/// flushing the cache does only for this one. Another thread may run the new code where older code used to be.
///
/// Linux before 4.16 cannot do this, and there the calls fail and change nothing.
#[cfg(target_os = "linux")]
fn synchronise_cores() {
    // SAFETY: the call takes no address.
    let membarrier = |command: libc::c_int| unsafe { libc::syscall(libc::SYS_membarrier, command, 0, 0) } == 0;
    // A process has to register before its first barrier.
    if !membarrier(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE)
        && membarrier(libc::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE)
    {
        membarrier(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE);
    }
}
