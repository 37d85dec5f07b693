//! Typed indices and the vectors that they index. Trees built from these drop without recursion.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::visits;

/// An index into one kind of [`Arena`]. Declare one with [`id!`](crate::id).
pub trait Id: Copy {
    /// The id of the item at `index`.
    fn new(index: usize) -> Self;
    /// The item's place in its arena.
    fn index(self) -> usize;
}

/// Declares a 32-bit newtype that implements [`Id`].
#[macro_export]
macro_rules! id {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $name(u32);

        impl $crate::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                $name(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

/// A vector of `T`, indexed by `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arena<I, T> {
    items: Vec<T>,
    id: PhantomData<I>,
}

impl<I: Id, T> Arena<I, T> {
    /// An empty arena with room for `capacity` items.
    pub fn with_capacity(capacity: usize) -> Self {
        Vec::with_capacity(capacity).into()
    }

    /// A table of `len` copies of `item`: a fact about each item of another arena.
    pub fn filled(len: usize, item: T) -> Self
    where
        T: Clone,
    {
        vec![item; len].into()
    }

    /// Adds an item and gives its id.
    #[inline]
    pub fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        self.items.push(item);
        id
    }

    /// The id that the next item will get.
    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.items.len())
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether there is no item.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The item, if this arena has one with that id.
    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        visits::add(1);
        self.items.get(id.index())
    }

    /// Every id, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        (0..self.items.len()).map(|index| {
            visits::add(1);
            I::new(index)
        })
    }

    /// Every item with its id, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + ExactSizeIterator {
        self.ids().zip(&self.items)
    }

    /// The items, in order. This counts as looking at all of them.
    #[inline]
    pub fn items(&self) -> &[T] {
        visits::add(self.items.len());
        &self.items
    }

    /// How many items pass a test, where all that do come first. It takes a binary search.
    pub fn partition_point(&self, test: impl FnMut(&T) -> bool) -> usize {
        self.items.partition_point(test)
    }

    /// The vector itself.
    #[inline]
    pub fn items_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}

impl<I, T> Default for Arena<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for Arena<I, T> {
    fn from(items: Vec<T>) -> Self {
        Arena { items, id: PhantomData }
    }
}

impl<I, T> FromIterator<T> for Arena<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I: Id, T> Index<I> for Arena<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        visits::add(1);
        &self.items[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Arena<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        visits::add(1);
        &mut self.items[id.index()]
    }
}

/// A run of `T`s in a [`Lists`].
pub struct List<T> {
    start: u32,
    len: u32,
    item: PhantomData<T>,
}

impl<T> List<T> {
    /// The list of nothing.
    pub const EMPTY: Self = List { start: 0, len: 0, item: PhantomData };

    /// The number of items.
    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether there is no item.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<T> {}

impl<T> Default for List<T> {
    fn default() -> Self {
        List::EMPTY
    }
}

impl<T> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "List({}..{})", self.start, self.start + self.len)
    }
}

/// Many lists of `T` in one allocation.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    items: Vec<T>,
}

impl<T> Lists<T> {
    /// No lists, and room for `capacity` items.
    pub fn with_capacity(capacity: usize) -> Self {
        Lists { items: Vec::with_capacity(capacity) }
    }

    /// Stores a list.
    #[inline]
    pub fn push(&mut self, items: impl IntoIterator<Item = T>) -> List<T> {
        let start = self.items.len() as u32;
        self.items.extend(items);
        List { start, len: self.items.len() as u32 - start, item: PhantomData }
    }

    /// Stores the items of a stack from the `first` on, and takes them off it. So one stack serves nested lists.
    #[inline]
    pub fn push_from(&mut self, stack: &mut Vec<T>, first: usize) -> List<T>
    where
        T: Copy,
    {
        let list = List { start: self.items.len() as u32, len: (stack.len() - first) as u32, item: PhantomData };
        match stack[first..] {
            [only] => self.items.push(only),
            ref items => self.items.extend_from_slice(items),
        }
        stack.truncate(first);
        list
    }

    /// The items of all the lists.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The list's items, unless it reaches past all that is stored here.
    pub fn get(&self, list: List<T>) -> Option<&[T]> {
        self.items.get(list.start as usize..)?.get(..list.len as usize)
    }
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { items: Vec::new() }
    }
}

impl<T> Index<List<T>> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: List<T>) -> &[T] {
        visits::add(1);
        &self.items[list.start as usize..][..list.len as usize]
    }
}
