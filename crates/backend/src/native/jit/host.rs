//! Values on their way between a host and compiled code, in the form that [`quintet_ssa::system`] describes.
#![allow(unsafe_code)]

use std::{ptr, slice};

use quintet_ssa::ir::{Foreign, Import};
use quintet_ssa::system::{HostCall, Word, Words};
use smallvec::SmallVec;

/// What compiled code is to read for these arguments. It holds their addresses.
///
/// # Panics
/// If they are not of these kinds.
#[inline]
pub fn arguments(kinds: &[Foreign], words: &[Word]) -> SmallVec<[i64; 8]> {
    assert_eq!(words.len(), kinds.len(), "the wrong number of arguments");
    let mut plain = SmallVec::new();
    let place = |address: *const u8, length: usize| [address.expose_provenance() as i64, length as i64];
    for (kind, word) in kinds.iter().zip(words) {
        match (kind, *word) {
            (Foreign::Int, Word::Int(integer)) | (Foreign::Bool, Word::Int(integer @ (0 | 1))) => plain.push(integer),
            (Foreign::Float, Word::Float(float)) => plain.push(float.to_bits() as i64),
            (Foreign::String, Word::Text(text)) => plain.extend(place(text.as_ptr(), text.len())),
            (Foreign::Ints, Word::Ints(items)) => plain.extend(place(items.as_ptr().cast(), items.len())),
            (Foreign::Floats, Word::Floats(items)) => plain.extend(place(items.as_ptr().cast(), items.len())),
            _ => panic!("an argument of the wrong kind"),
        }
    }
    plain
}

/// Reads what compiled code has written for values of these kinds.
///
/// # Safety
/// It has written them at `next`, and does not run again for as long as they are borrowed.
#[inline]
pub unsafe fn read<'a>(kinds: &[Foreign], mut next: *const i64, words: &mut Words<'a>) {
    let mut take = || {
        // SAFETY: the caller vouches for as many words as the kinds have.
        let word = unsafe { next.read_unaligned() };
        next = next.wrapping_add(1);
        word
    };
    for kind in kinds {
        words.push(match kind {
            Foreign::Int | Foreign::Bool => Word::Int(take()),
            Foreign::Float => Word::Float(f64::from_bits(take() as u64)),
            Foreign::String => {
                let (address, length) = (ptr::with_exposed_provenance(take() as usize), take() as usize);
                // SAFETY: these are the bytes of a string that the code keeps alive.
                Word::Text(unsafe { slice::from_raw_parts(address, length) })
            }
            Foreign::Ints | Foreign::Floats => unreachable!("no array goes to a host"),
        });
    }
}

/// Serves [`System::CallHost`](quintet_ssa::system::System::CallHost). A string that it gives lies in `text`.
///
/// # Safety
/// The code is suspended in that call, of this import and with this area.
#[inline]
pub unsafe fn call(import: &Import, function: &HostCall, area: *mut i64, text: &mut Vec<u8>) -> Result<(), String> {
    let mut args = Words::new();
    // SAFETY: the caller vouches for it.
    unsafe { read(&import.params, area, &mut args) };
    text.clear();
    let word = function(&args, text)?;
    let result = match import.result {
        Some(Foreign::String) => [text.as_ptr().expose_provenance() as i64, text.len() as i64],
        Some(Foreign::Bool) => [(word != 0).into(), 0],
        _ => [word, 0],
    };
    // SAFETY: an area has at least two words.
    unsafe { area.cast::<[i64; 2]>().write_unaligned(result) };
    Ok(())
}
