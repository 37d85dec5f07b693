//! Values on their way between a host and compiled code, in the form that [`quintet_ssa::system`] describes.
#![allow(unsafe_code)]

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};
use std::{ptr, slice};

use quintet_ssa::ir::{Foreign, Import};
use quintet_ssa::system::{HostCall, Word, Words};

/// Writes what compiled code is to read for these arguments, which includes their addresses, and gives that part of the
/// room. Inlined in a typed call, it comes down to a test and a store or two for each.
///
/// # Panics
/// If they are not of these kinds, or there is no room for two words for each.
#[inline(always)]
pub fn write<'a>(kinds: &[Foreign], words: &[Word], room: &'a mut [i64]) -> &'a [i64] {
    assert!(words.len() == kinds.len(), "the wrong number of arguments");
    let address = |start: *const u8| start.expose_provenance() as i64;
    let mut used = 0;
    for (word, &kind) in words.iter().zip(kinds) {
        let (fits, first, length) = match *word {
            Word::Int(truth) if kind == Foreign::Bool => (matches!(truth, 0 | 1), truth, None),
            Word::Int(integer) => (kind == Foreign::Int, integer, None),
            Word::Float(float) => (kind == Foreign::Float, float.to_bits() as i64, None),
            Word::Text(text) => (kind == Foreign::String, address(text.as_ptr()), Some(text.len())),
            Word::Ints(items) => (kind == Foreign::Ints, address(items.as_ptr().cast()), Some(items.len())),
            Word::Floats(items) => (kind == Foreign::Floats, address(items.as_ptr().cast()), Some(items.len())),
        };
        assert!(fits, "an argument of the wrong kind");
        room[used] = first;
        used += 1;
        if let Some(length) = length {
            room[used] = length as i64;
            used += 1;
        }
    }
    &room[..used]
}

/// Lends the values of these kinds that compiled code has written.
///
/// # Safety
/// It has written them at `next`, and does not run again while they are lent.
#[inline(always)]
pub unsafe fn lend<T>(kinds: &[Foreign], mut next: *const i64, take: impl FnOnce(&[Word]) -> T) -> T {
    // SAFETY: the caller vouches for it.
    let mut read = |kind| unsafe { read(kind, &mut next) };
    // Most calls have so few, and are faster without a list.
    match *kinds {
        [] => take(&[]),
        [only] => take(&[read(only)]),
        [first, second] => take(&[read(first), read(second)]),
        _ => {
            let mut words = Words::new();
            kinds.iter().for_each(|&kind| words.push(read(kind)));
            take(&words)
        }
    }
}

/// Reads one value for [`lend`], and steps past it.
#[inline(always)]
unsafe fn read<'a>(kind: Foreign, next: &mut *const i64) -> Word<'a> {
    let mut take = || {
        // SAFETY: the caller vouches for as many words as the kind has.
        let word = unsafe { next.read_unaligned() };
        *next = next.wrapping_add(1);
        word
    };
    debug_assert!(!matches!(kind, Foreign::Ints | Foreign::Floats), "no array goes to a host");
    match kind {
        Foreign::String => {
            let (address, length) = (ptr::with_exposed_provenance(take() as usize), take() as usize);
            // SAFETY: these are the bytes of a string that the code keeps alive.
            Word::Text(unsafe { slice::from_raw_parts(address, length) })
        }
        Foreign::Float => Word::Float(f64::from_bits(take() as u64)),
        _ => Word::Int(take()),
    }
}

/// The host's functions. None is called again after it has panicked, unless the host goes on by itself.
#[derive(Default)]
pub struct Imports {
    functions: AssertUnwindSafe<Vec<(Import, Arc<HostCall>)>>,
    /// The string that one of them gave last.
    text: Vec<u8>,
    /// How one of them has failed, while the code that called it is being abandoned.
    /// The lock is never taken. It only keeps an instance `Sync`, which a panic's payload is not.
    failure: Mutex<Option<Failure>>,
}

enum Failure {
    Error(String),
    Panic(Box<dyn Any + Send>),
}

impl Imports {
    pub fn new(imports: &[Import], functions: Vec<Arc<HostCall>>) -> Imports {
        Imports { functions: AssertUnwindSafe(imports.iter().cloned().zip(functions).collect()), ..Imports::default() }
    }

    /// Serves [`System::CallHost`](quintet_ssa::system::System::CallHost), and says whether that went well. It never
    /// unwinds, since compiled code lies below it.
    ///
    /// # Safety
    /// The code is waiting in that call, of this import and with this area.
    #[inline]
    pub unsafe fn call(&mut self, index: usize, area: *mut i64) -> bool {
        // SAFETY: the caller vouches for it.
        let failure = match catch_unwind(AssertUnwindSafe(|| unsafe { self.call_or_unwind(index, area) })) {
            Ok(Ok(())) => return true,
            Ok(Err(message)) => Failure::Error(message),
            Err(panic) => Failure::Panic(panic),
        };
        self.failure = Mutex::new(Some(failure));
        false
    }

    /// The message of the call that did not go well. If that panicked, the panic goes on from here.
    pub fn take_failure(&mut self) -> String {
        match std::mem::take(&mut self.failure).into_inner().ok().flatten().expect("a call has failed") {
            Failure::Error(message) => message,
            Failure::Panic(panic) => resume_unwind(panic),
        }
    }

    #[inline(always)]
    unsafe fn call_or_unwind(&mut self, index: usize, area: *mut i64) -> Result<(), String> {
        let (import, function) = &self.functions[index];
        self.text.clear();
        // SAFETY: the caller vouches for it.
        let word = unsafe { lend(&import.params, area, |args| function(args, &mut self.text)) }?;
        let result = match import.result {
            Some(Foreign::String) => [self.text.as_ptr().expose_provenance() as i64, self.text.len() as i64],
            Some(Foreign::Bool) => [(word != 0).into(), 0],
            _ => [word, 0],
        };
        // SAFETY: an area has at least two words.
        unsafe { area.cast::<[i64; 2]>().write_unaligned(result) };
        Ok(())
    }
}
