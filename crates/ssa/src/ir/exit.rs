//! How a block ends, and the edges that lead on from it.

use super::{BlockId, Callee, Value, Values};

/// How a block ends.
#[derive(Clone, Debug, Default)]
pub enum Exit {
    /// Goes on to another block.
    Jump(Edge),
    /// Takes the first edge if the value is not 0, else the second.
    Branch(Value, [Edge; 2]),
    /// Takes the edge that a table gives for the value, in one jump.
    Switch(Value, Box<Switch>),
    /// Leaves the function with these results.
    Return(Values),
    /// Leaves the function by a call that takes no stack. The callee has as many results as this function.
    TailCall(Callee, Values),
    /// Is never reached, because something before it does not return.
    #[default]
    Unreachable,
}

/// The ways out of an [`Exit::Switch`].
#[derive(Clone, Debug)]
pub struct Switch {
    /// For each value from 0 on, the index of its edge. Any other value takes the last edge.
    pub table: Vec<u32>,
    /// One or more.
    pub edges: Vec<Edge>,
}

/// A way into a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The block.
    pub to: BlockId,
    /// A value for each of its parameters.
    pub args: Values,
}

impl Edge {
    /// An edge that passes these values.
    pub fn new(to: BlockId, args: &[Value]) -> Edge {
        Edge { to, args: args.into() }
    }
}

impl Switch {
    /// The most entries of a table. Some analyses are quadratic in the edges of one block.
    pub const WIDEST: usize = 4096;

    /// The index of the edge that a value takes.
    pub fn taken_by(&self, value: i64) -> usize {
        let entry = usize::try_from(value).ok().and_then(|value| self.table.get(value));
        entry.map_or(self.edges.len() - 1, |&index| index as usize)
    }
}

impl Exit {
    /// The edges that it may take.
    pub fn edges(&self) -> &[Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_ref(edge),
            Exit::Branch(_, edges) => edges,
            Exit::Switch(_, switch) => &switch.edges,
            _ => &[],
        }
    }

    /// The edges that it may take.
    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_mut(edge),
            Exit::Branch(_, edges) => edges,
            Exit::Switch(_, switch) => &mut switch.edges,
            _ => &mut [],
        }
    }

    /// Every value that it uses, those that its edges pass too.
    pub fn operands(&self) -> impl Iterator<Item = Value> {
        let own = match self {
            Exit::Branch(test, _) | Exit::Switch(test, _) => std::slice::from_ref(test),
            Exit::Return(values) | Exit::TailCall(_, values) => values,
            Exit::Jump(_) | Exit::Unreachable => &[],
        };
        own.iter().chain(self.edges().iter().flat_map(|edge| &edge.args)).copied()
    }

    /// Every value that it uses, those that its edges pass too.
    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let (own, edges): (&mut [Value], &mut [Edge]) = match self {
            Exit::Jump(edge) => (&mut [], std::slice::from_mut(edge)),
            Exit::Branch(test, edges) => (std::slice::from_mut(test), edges),
            Exit::Switch(value, switch) => (std::slice::from_mut(value), &mut switch.edges),
            Exit::Return(values) | Exit::TailCall(_, values) => (values, &mut []),
            Exit::Unreachable => (&mut [], &mut []),
        };
        own.iter_mut().chain(edges.iter_mut().flat_map(|edge| &mut edge.args))
    }
}
