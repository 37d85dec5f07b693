//! Rust closures as functions that a program can call.

use std::borrow::Cow;
use std::fmt::Display;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use quintet_core::{HostCall, Signature, ValueType, Word};

use self::sealed::{Outcome, Parameter};
use crate::Passable;

/// A closure that [`Compiler::host_function`](crate::Compiler::host_function) takes.
///
/// It has up to eight parameters, each an `i64`, an `f64`, a `bool`, a `&str`, a `String` or a `&[u8]`. It gives `()`, an
/// `i64`, an `f64`, a `bool`, a `String`, a `&'static str` or a `Vec<u8>`, or a `Result` of one of those whose error can be
/// displayed. `Types` is inferred from that.
pub trait HostFunction<Types>: sealed::HostFunction<Types> {}

impl<Types, F: sealed::HostFunction<Types>> HostFunction<Types> for F {}

/// The functions that a host supplies. The two lists are in the same order.
#[derive(Clone, Default)]
pub(crate) struct Host {
    pub signatures: Vec<Signature>,
    calls: Vec<Arc<HostCall>>,
}

/// A function for each of a program's imports. A panic in one leaves nothing of ours half done.
pub(crate) type Supplied = AssertUnwindSafe<Vec<Arc<HostCall>>>;

impl Host {
    /// Adds a function, in place of any other of its name.
    pub fn add<Types, F: HostFunction<Types>>(&mut self, name: &str, function: F) {
        if let Some(old) = self.signatures.iter().position(|signature| signature.name == name) {
            self.signatures.remove(old);
            self.calls.remove(old);
        }
        self.signatures.push(F::signature(name));
        self.calls.push(function.into_call());
    }

    pub fn find(&self, name: &str) -> Option<(&Signature, &Arc<HostCall>)> {
        self.signatures.iter().zip(&self.calls).find(|(signature, _)| signature.name == name)
    }
}

mod sealed {
    use super::*;

    pub trait HostFunction<Types> {
        fn signature(name: &str) -> Signature;
        fn into_call(self) -> Arc<HostCall>;
    }

    pub trait Parameter: Passable {
        /// What holds the argument during the call.
        type Kept<'w>;
        /// What the closure is given.
        type Given<'a>;

        fn keep(word: Word<'_>) -> Self::Kept<'_>;
        fn give<'a>(kept: &'a Self::Kept<'_>) -> Self::Given<'a>;
    }

    pub trait Outcome {
        fn result_type() -> ValueType;
        /// What a [`HostCall`] gives.
        fn into_bits(self, text: &mut Vec<u8>) -> Result<i64, String>;
    }
}

macro_rules! parameters {
    ($($rust:ty as $given:ty => |$word:ident| $value:expr,)*) => {$(
        impl Parameter for $rust {
            type Kept<'w> = Word<'w>;
            type Given<'a> = $given;

            #[inline]
            fn keep(word: Word<'_>) -> Word<'_> {
                word
            }

            #[inline]
            #[allow(clippy::needless_lifetimes)]
            fn give<'a>($word: &'a Word<'_>) -> $given {
                $value
            }
        }
    )*};
}

parameters! {
    i64 as i64 => |word| word.int(),
    f64 as f64 => |word| word.float(),
    bool as bool => |word| word.int() != 0,
    &[u8] as &'a [u8] => |word| word.as_bytes(),
    String as String => |word| word.as_str().into_owned(),
}

impl Parameter for &str {
    type Kept<'w> = Cow<'w, str>;
    type Given<'a> = &'a str;

    #[inline]
    fn keep(word: Word<'_>) -> Cow<'_, str> {
        word.as_str()
    }

    #[inline]
    fn give<'a>(kept: &'a Cow<'_, str>) -> &'a str {
        kept
    }
}

macro_rules! outcomes {
    ($($rust:ty => |$value:pat_param, $text:pat_param| $bits:expr,)*) => {$(
        impl Outcome for $rust {
            fn result_type() -> ValueType {
                <$rust>::value_type()
            }

            #[inline]
            fn into_bits(self, $text: &mut Vec<u8>) -> Result<i64, String> {
                let $value = self;
                Ok($bits)
            }
        }
    )*};
}

outcomes! {
    () => |(), _| 0,
    i64 => |integer, _| integer,
    f64 => |float, _| float.to_bits() as i64,
    bool => |truth, _| truth.into(),
    String => |string, text| { *text = string.into_bytes(); 0 },
    Vec<u8> => |bytes, text| { *text = bytes; 0 },
    &'static str => |string, text| { text.extend_from_slice(string.as_bytes()); 0 },
}

impl<T: Outcome, E: Display> Outcome for Result<T, E> {
    fn result_type() -> ValueType {
        T::result_type()
    }

    #[inline]
    fn into_bits(self, text: &mut Vec<u8>) -> Result<i64, String> {
        self.map_err(|error| error.to_string())?.into_bits(text)
    }
}

// The first bound on `F` lets the types be inferred, and the second lets it borrow a string for just the call.
macro_rules! closures {
    ($(($($param:ident $index:tt),*))*) => {$(
        impl<Closure, Gives: Outcome, $($param: Parameter),*> sealed::HostFunction<fn($($param),*) -> Gives> for Closure
        where
            Closure: Fn($($param),*) -> Gives + for<'a> Fn($($param::Given<'a>),*) -> Gives + Send + Sync + 'static,
        {
            fn signature(name: &str) -> Signature {
                Signature::new(name, [$($param::value_type()),*], Gives::result_type())
            }

            #[allow(unused_variables, clippy::too_many_arguments)]
            fn into_call(self) -> Arc<HostCall> {
                #[allow(non_snake_case)]
                fn apply<Gives, $($param),*>(closure: &impl Fn($($param),*) -> Gives, $($param: $param),*) -> Gives {
                    closure($($param),*)
                }
                Arc::new(move |words, text| {
                    apply::<Gives, $($param::Given<'_>),*>(&self, $($param::give(&$param::keep(words[$index]))),*).into_bits(text)
                })
            }
        }
    )*};
}

closures! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
