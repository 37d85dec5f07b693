//! What `guards` has to know of the shapes, once they have all been inferred.

use std::rc::Rc;

use quintet_source::Id;
use rustc_hash::{FxHashMap, FxHashSet};

use super::forms::{Form, Shape};
use super::unify::Shapes;
use crate::analysis::strong_components;
use crate::ir::{FunctionId, Value};

/// A value, or an instruction, anywhere in the module.
pub type Key = (FunctionId, Value);

pub struct Findings {
    /// The objects that may be the empty string where they must not be.
    pub may_be_unset: FxHashSet<Key>,
    /// For each value whose tag matters, all the tags that cases of its shape are made with.
    pub tags: FxHashMap<Key, Rc<[u32]>>,
    /// The assignments to a field or an item that may close a cycle.
    pub may_close_cycle: FxHashSet<Key>,
}

/// What is noted during the inference, to be asked of the shapes at its end.
#[derive(Default)]
pub struct Questions {
    /// The objects that are looked into, but for closures whose code is known.
    pub dereferenced: Vec<(Key, Shape)>,
    /// The cases whose tag or payload is read.
    pub cases: Vec<(Key, Shape)>,
    /// Each assignment of an object, with the shapes of the container and of that object.
    pub stores: Vec<(Key, [Shape; 2])>,
    /// The shape of each closure, and that of what it captures.
    pub captures: Vec<[Shape; 2]>,
}

impl Questions {
    pub fn answer(self, shapes: &Shapes) -> Findings {
        let unset = self.dereferenced.iter().filter(|&&(_, shape)| shapes.may_be_empty(shape));
        Findings {
            may_be_unset: unset.map(|&(key, _)| key).collect(),
            tags: self.tags(shapes),
            may_close_cycle: self.cyclic_stores(shapes),
        }
    }

    fn tags(&self, shapes: &Shapes) -> FxHashMap<Key, Rc<[u32]>> {
        let tags_of = |shape| {
            let Form::Enum(cases) = shapes.form(shape) else { unreachable!("it has been taken for a case") };
            let is_made = |words| matches!(shapes.form(words), Form::Words { count: Some(_), .. });
            cases.iter().filter(|&(_, &words)| is_made(words)).map(|(&tag, _)| tag).collect()
        };
        let mut by_shape: FxHashMap<Shape, Rc<[u32]>> = FxHashMap::default();
        let mut shared = |shape| by_shape.entry(shapes.root(shape)).or_insert_with(|| tags_of(shape)).clone();
        self.cases.iter().map(|&(key, shape)| (key, shared(shape))).collect()
    }

    /// An assignment can close a cycle only if what it stores can lead back to the container. Since the container's
    /// shape holds that of what is stored, the two then lie in one strong component of the graph of shapes.
    fn cyclic_stores(&self, shapes: &Shapes) -> FxHashSet<Key> {
        if self.stores.is_empty() {
            return FxHashSet::default();
        }
        let node = |shape| shapes.root(shape).index();
        let mut holds: Vec<Vec<usize>> = shapes.forms().map(|form| form.parts().map(node).collect()).collect();
        self.captures.iter().for_each(|&[closure, captures]| holds[node(closure)].push(node(captures)));

        let containers = Vec::from_iter(self.stores.iter().map(|&(_, [container, _])| node(container)));
        let mut component_of = vec![usize::MAX; holds.len()];
        for (component, nodes) in strong_components(&holds, &containers).into_iter().enumerate() {
            nodes.into_iter().for_each(|node| component_of[node] = component);
        }
        let leads_back = |[container, stored]: [Shape; 2]| component_of[node(container)] == component_of[node(stored)];
        self.stores.iter().filter(|&&(_, shapes)| leads_back(shapes)).map(|&(key, _)| key).collect()
    }
}
