//! Gets memory from glibc in the ways that cost least. With another C library, nothing here does anything.
#![allow(unsafe_code)]

/// Tells the walks over trees how much stack they can count on, so that for most sources they never ask.
#[inline(always)]
pub fn measure_stack() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const USUAL_LIMIT: usize = 8 << 20;
        /// What the arguments and the environment may take however low the limit is. Otherwise they get a quarter.
        const ARGUMENTS: usize = 128 << 10;
        let limit = glibc::limit(libc::RLIMIT_STACK).unwrap_or(USUAL_LIMIT);
        quintet::source::stack::assume_room((limit.min(USUAL_LIMIT) / 2).saturating_sub(ARGUMENTS));
    }
}

/// Readies the heap for compiling a source of so many bytes.
///
/// Faulting its trees in a page at a time is a third of what checking a large source takes, so it gets huge pages.
/// A small source would not fill the first.
pub fn expect_source(bytes: usize) {
    const SMALLEST_SOURCE: usize = 128 << 10;
    if bytes >= SMALLEST_SOURCE {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        glibc::extend_heap_in_huge_pages(bytes.saturating_mul(glibc::HEAP_FOR_EACH_BYTE).min(glibc::MOST_HEAP));
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    /// More than building takes. What is never touched is only address space.
    pub const HEAP_FOR_EACH_BYTE: usize = 256;
    pub const MOST_HEAP: usize = 1 << 30;

    const HUGE_PAGE: usize = 2 << 20;
    const DEFAULT_MOST_MAPPINGS: libc::c_int = 65_536;
    /// Any call of `mallopt` stops glibc from raising its threshold for mappings by itself, as far as this.
    const SMALLEST_MAPPING: libc::c_int = 32 << 20;

    /// The limit on a resource of this process, if it has one.
    pub fn limit(resource: libc::__rlimit_resource_t) -> Option<usize> {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call writes only to `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
    }

    /// Takes one block from the heap's end, asks for huge pages there, and frees it for `malloc` to carve up.
    pub fn extend_heap_in_huge_pages(bytes: usize) {
        // Under a limit, address space that is only reserved may be missed elsewhere.
        if limit(libc::RLIMIT_AS).or(limit(libc::RLIMIT_DATA)).is_some() {
            return;
        }
        // SAFETY: the options change only where blocks come from. The advice changes no contents, and is for a range
        // within a block that nothing else knows of.
        unsafe {
            libc::mallopt(libc::M_MMAP_MAX, 0);
            let block = libc::malloc(bytes);
            libc::mallopt(libc::M_MMAP_MAX, DEFAULT_MOST_MAPPINGS);
            libc::mallopt(libc::M_MMAP_THRESHOLD, SMALLEST_MAPPING);
            if !block.is_null() {
                let skipped = block.addr().next_multiple_of(HUGE_PAGE) - block.addr();
                let length = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
                libc::madvise(block.wrapping_byte_add(skipped), length, libc::MADV_HUGEPAGE);
                libc::mallopt(libc::M_TRIM_THRESHOLD, -1);
                libc::free(block);
            }
        }
    }
}
