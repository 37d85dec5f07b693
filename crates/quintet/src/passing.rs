//! The Rust types that pass to a program, and those that come back.
//!
//! The traits are sealed, so that more types and other ways to pass them can come later.

use quintet_core::{ValueType, Word, Words};

mod sealed {
    pub trait Sealed {}
}

/// A Rust type that stands for one of a program's: `i64`, `f64`, `bool`, `&str`, `String`, `&[i64]`, `&[f64]`, `()`, or a
/// tuple of up to eight. `&[u8]` and `Vec<u8>` stand for a `string` too, byte for byte.
pub trait Passable: sealed::Sealed {
    /// The program's type.
    fn value_type() -> ValueType;
}

/// What a host can pass to a program's function: any [`Passable`] type but `String` and `Vec<u8>`, which it lends instead.
pub trait Argument: Passable {
    /// The same type, borrowing for any lifetime.
    type Borrowed<'a>;

    #[doc(hidden)]
    fn write<'a>(value: Self::Borrowed<'a>, words: &mut Words<'a>);
}

/// What a host can get from a program's function: any [`Passable`] type that does not borrow.
pub trait Returned: Passable {
    #[doc(hidden)]
    fn read(words: &mut &[Word]) -> Self;
}

macro_rules! passable {
    ($($rust:ty => $ty:ident,)*) => {$(
        impl sealed::Sealed for $rust {}

        impl Passable for $rust {
            fn value_type() -> ValueType {
                ValueType::$ty
            }
        }
    )*};
}

passable! {
    () => Unit,
    i64 => Int,
    f64 => Float,
    bool => Bool,
    &str => String,
    String => String,
    &[u8] => String,
    Vec<u8> => String,
    &[i64] => Ints,
    &[f64] => Floats,
}

macro_rules! arguments {
    ($($rust:ty as $borrowed:ty => $word:expr,)*) => {$(
        impl Argument for $rust {
            type Borrowed<'a> = $borrowed;

            #[inline]
            fn write<'a>(value: $borrowed, words: &mut Words<'a>) {
                let word: fn($borrowed) -> Word<'a> = $word;
                words.push(word(value));
            }
        }
    )*};
}

arguments! {
    i64 as i64 => Word::Int,
    f64 as f64 => Word::Float,
    bool as bool => |truth| Word::Int(truth.into()),
    &str as &'a str => |text| Word::Text(text.as_bytes()),
    &[u8] as &'a [u8] => Word::Text,
    &[i64] as &'a [i64] => Word::Ints,
    &[f64] as &'a [f64] => Word::Floats,
}

macro_rules! returned {
    ($($rust:ty => $read:expr,)*) => {$(
        impl Returned for $rust {
            #[inline]
            fn read(words: &mut &[Word]) -> $rust {
                let read: fn(Word) -> $rust = $read;
                read(Word::take(words))
            }
        }
    )*};
}

returned! {
    i64 => |word| word.int(),
    f64 => |word| word.float(),
    bool => |word| word.int() != 0,
    Vec<u8> => |word| word.as_bytes().to_vec(),
    String => |word| word.as_str().into_owned(),
}

impl Argument for () {
    type Borrowed<'a> = ();

    fn write<'a>((): (), _: &mut Words<'a>) {}
}

impl Returned for () {
    fn read(_: &mut &[Word]) {}
}

macro_rules! tuples {
    ($(($($field:ident $index:tt),*))*) => {$(
        impl<$($field: Passable),*> sealed::Sealed for ($($field,)*) {}

        impl<$($field: Passable),*> Passable for ($($field,)*) {
            fn value_type() -> ValueType {
                ValueType::Tuple(vec![$($field::value_type()),*])
            }
        }

        impl<$($field: Argument),*> Argument for ($($field,)*) {
            type Borrowed<'a> = ($($field::Borrowed<'a>,)*);

            #[inline]
            fn write<'a>(value: Self::Borrowed<'a>, words: &mut Words<'a>) {
                $($field::write(value.$index, words);)*
            }
        }

        impl<$($field: Returned),*> Returned for ($($field,)*) {
            #[inline]
            fn read(words: &mut &[Word]) -> Self {
                ($($field::read(words),)*)
            }
        }
    )*};
}

tuples! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
