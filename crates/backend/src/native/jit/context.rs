//! The memory of a context, and the one word of it that other threads may touch.
#![allow(unsafe_code)]

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use memmap2::{MmapOptions, MmapRaw};
use quintet_ssa::system::{FUEL, HEAP_LIMIT, IS_TERMINAL, STACK_LIMIT, STACK_SIZE};

use super::os::Stack;
use super::{Code, Settings};
use crate::native::memory::CONTEXT_HEADER;

/// The context's bytes up to the end of its stack limit.
const SHARED: usize = STACK_LIMIT as usize + 8;
/// The context's bytes up to the end of the last word that a back end sets.
const RESERVED: usize = FUEL as usize + 8;
/// The stack limit that no stack pointer is above.
const INTERRUPTED: usize = usize::MAX;

/// A [context](quintet_ssa::system).
#[derive(Debug)]
pub struct Context {
    memory: MmapRaw,
    true_stack_limit: usize,
    stack_size: usize,
}

impl Context {
    /// Zeros, but for the stack limit.
    pub fn new(code: &Code, stack: &Stack) -> io::Result<Context> {
        let size = CONTEXT_HEADER + code.context_size.max(code.data.len()).max(RESERVED);
        let memory = MmapOptions::new().len(size).map_anon()?.into();
        let context = Context { memory, true_stack_limit: stack.limit, stack_size: stack.size() };
        context.stack_limit().store(stack.limit, Ordering::Relaxed);
        Ok(context)
    }

    #[inline]
    pub fn address(&self) -> *mut u8 {
        self.memory.as_mut_ptr().wrapping_add(CONTEXT_HEADER)
    }

    /// Gives everything but the stack limit its first value. A new context need not be cleared, and so its pages stay
    /// untouched.
    ///
    /// # Safety
    /// No code is running in this context, and no other thread is initialising it.
    pub unsafe fn initialise(&self, code: &Code, settings: &Settings, clear: bool) {
        let size = self.memory.len() - CONTEXT_HEADER - SHARED;
        // SAFETY: this is the rest of the mapping, which the caller vouches that nothing else is using.
        let private = unsafe { std::slice::from_raw_parts_mut(self.address().add(SHARED), size) };
        if clear {
            private.fill(0);
        }
        let data = code.data.get(SHARED..).unwrap_or_default();
        private[..data.len()].copy_from_slice(data);
        let mut set =
            |offset: i32, word: u64| private[offset as usize - SHARED..][..8].copy_from_slice(&word.to_le_bytes());
        set(IS_TERMINAL, settings.is_terminal.into());
        set(STACK_SIZE, self.stack_size as u64);
        if let Some(max_heap) = settings.max_heap {
            set(HEAP_LIMIT, max_heap.min(i64::MAX as u64));
        }
    }

    /// The word that holds the fuel. Only whoever may run code in this context may touch it.
    #[inline]
    pub fn fuel(&self) -> *mut i64 {
        self.address().wrapping_add(FUEL as usize).cast()
    }

    pub fn is_interrupted(&self) -> bool {
        self.stack_limit().load(Ordering::Relaxed) == INTERRUPTED
    }

    /// Ends an interruption, and tells whether there was one.
    pub fn take_interruption(&self) -> bool {
        self.stack_limit().swap(self.true_stack_limit, Ordering::Relaxed) == INTERRUPTED
    }

    fn stack_limit(&self) -> &AtomicUsize {
        // SAFETY: the word is aligned and lies in the mapping. Rust touches it only through this reference.
        unsafe { AtomicUsize::from_ptr(self.address().add(STACK_LIMIT as usize).cast()) }
    }
}

/// Stops an [`Instance`](super::Instance) from another thread. Only an interruptible module is sure to notice.
#[derive(Clone, Debug)]
pub struct Interrupter(pub(super) Arc<Context>);

impl Interrupter {
    /// Ends the present call with [`Stop::Interrupted`](super::Stop::Interrupted). If there is none, or it returns
    /// before it notices, that is how a later call ends.
    pub fn interrupt(&self) {
        self.0.stack_limit().store(INTERRUPTED, Ordering::Relaxed);
    }

    /// Takes back an interruption that no call has noticed.
    pub fn withdraw(&self) {
        self.0.take_interruption();
    }
}
