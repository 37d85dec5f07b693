//! Finds the values that may be a line just as `input` gave it.
//!
//! Such a line is copied through variables, arguments and results. What an operator makes of it is no longer raw.

use quintet_source::Arena;
use rustc_hash::FxHashMap;

use super::graph::{Cell, Node, NodeId};
use super::{Inference, Types};

/// For each node, whether its value may be raw input.
pub struct RawInput(Arena<NodeId, bool>);

/// Something that a value is copied from or to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Node(NodeId),
    Cell(Cell),
}

impl RawInput {
    pub fn new(inference: &Inference) -> RawInput {
        let mut copies = copies(inference);
        let mut is_raw = Arena::filled(inference.graph.nodes.len(), false);
        let mut pending = vec![Place::Node(NodeId::INPUT)];
        while let Some(place) = pending.pop() {
            if let Place::Node(node) = place {
                is_raw[node] = true;
            }
            // Taking them out ends the walk round a loop.
            pending.extend(copies.remove(&place).unwrap_or_default());
        }
        RawInput(is_raw)
    }

    pub fn contains(&self, node: NodeId) -> bool {
        self.0[node]
    }
}

/// For each place that may hold a string, the places that its value is copied to.
fn copies(inference: &Inference) -> FxHashMap<Place, Vec<Place>> {
    let mut copies = FxHashMap::<Place, Vec<Place>>::default();
    let mut copy = |from: Place, to: Place| match from {
        Place::Node(node) if !inference.types_anywhere(node).meets(Types::STRING) => {}
        _ => copies.entry(from).or_default().push(to),
    };
    for (id, &node) in inference.graph.nodes.iter() {
        let here = Place::Node(id);
        match node {
            Node::Given | Node::Sum(..) => {}
            Node::Join(one, other) => [one, other].into_iter().for_each(|from| copy(Place::Node(from), here)),
            Node::Assigned(held) => copy(Place::Node(held), here),
            Node::Load(cell) => copy(Place::Cell(cell), here),
            Node::Store(cell, value) => copy(Place::Node(value), Place::Cell(cell)),
            Node::Call(callee, arguments) => {
                copy(Place::Node(inference.result(callee)), here);
                for (index, &argument) in inference.graph.arguments[arguments].iter().enumerate() {
                    copy(Place::Node(argument), Place::Node(inference.parameter(callee, index)));
                }
            }
        }
    }
    copies
}
