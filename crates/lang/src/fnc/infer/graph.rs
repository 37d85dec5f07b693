//! The graph along which types flow: a node for each value whose types the syntax alone does not tell.

use std::ops::Range;

use quintet_source::{Arena, Id, List, Lists, id};

use super::Types;
use crate::fnc::ast::{BinaryOp, ExprId, FunctionId};
use crate::fnc::check::VariableId;

id! {
    /// A node of the [`Graph`]. The first few are constants that all functions share; each other has one function.
    pub struct NodeId;
}

impl NodeId {
    /// The integer 0, told apart for the sake of warnings.
    pub const ZERO: NodeId = NodeId(Types::COUNT as u32);
    /// A string that is or holds a [word](crate::fnc::ast::Ast::is_word), told apart for the sake of warnings.
    pub const WORD: NodeId = NodeId(Types::COUNT as u32 + 1);
    /// A string as `input` gave it, told apart for the sake of warnings.
    pub const INPUT: NodeId = NodeId(Types::COUNT as u32 + 2);
    const CONSTANTS: usize = Types::COUNT as usize + 3;

    /// The node that always has these types.
    pub const fn of(types: Types) -> NodeId {
        NodeId(types.bits() as u32)
    }

    /// Its types, if they are the same wherever its function is called.
    #[inline]
    pub fn constant(self) -> Option<Types> {
        match self {
            NodeId::ZERO => Some(Types::INT),
            NodeId::WORD | NodeId::INPUT => Some(Types::STRING),
            NodeId(index) => (index < u32::from(Types::COUNT)).then(|| Types::from_bits(index as u8)),
        }
    }
}

/// Where a node's types come from.
#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// A constant, or a parameter.
    Given,
    /// Either of two values, where paths meet.
    Join(NodeId, NodeId),
    /// `left + right`, the one operator whose type depends on its operands.
    Sum(NodeId, NodeId),
    /// What is read from a variable that may be unset.
    Assigned(NodeId),
    /// The result of a call with these arguments.
    Call(FunctionId, List<NodeId>),
    /// All that is ever stored in the cell.
    Load(Cell),
    /// Adds a value's types to the cell.
    Store(Cell, NodeId),
}

/// A set of types that all functions share, whatever the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    /// What the variable holds when its owner makes a call that may read it.
    Lent(VariableId),
    /// What is assigned to the variable [from afar](crate::fnc::check::Variable::is_far_from).
    Afar(VariableId),
}

/// One function's part of the graph.
#[derive(Clone, Debug)]
pub struct Flow {
    /// The indices of its nodes, of which the parameters come first.
    pub nodes: Range<usize>,
    /// What it returns.
    pub result: NodeId,
    /// What it finds in the variables that it reads.
    pub reads: List<(VariableId, NodeId)>,
    /// Whether it can reach the end of its body.
    pub reaches_end: bool,
}

/// How types flow through a program.
#[derive(Debug)]
pub struct Graph {
    pub nodes: Arena<NodeId, Node>,
    pub arguments: Lists<NodeId>,
    pub reads: Lists<(VariableId, NodeId)>,
    pub functions: Arena<FunctionId, Flow>,
    /// The node of each expression. That of a variable says whether it may be unset.
    pub exprs: Arena<ExprId, NodeId>,
    /// What the top level leaves in its captured variables, if a host can call functions after it.
    pub left: Vec<(VariableId, NodeId)>,
}

impl Graph {
    /// The graph of the constants alone, for a program with that many expressions.
    pub fn new(exprs: usize) -> Graph {
        let mut nodes = Arena::with_capacity(NodeId::CONSTANTS + exprs / 3);
        nodes.items_mut().resize(NodeId::CONSTANTS, Node::Given);
        Graph {
            nodes,
            arguments: Lists::default(),
            reads: Lists::with_capacity(exprs / 3),
            functions: Arena::default(),
            exprs: Arena::filled(exprs, NodeId::of(Types::NONE)),
            left: Vec::new(),
        }
    }

    /// A node for a value that is one of two.
    pub fn join(&mut self, one: NodeId, other: NodeId) -> NodeId {
        match (one.constant(), other.constant()) {
            _ if one == other => one,
            (Some(Types::NONE), _) => other,
            (Some(types), Some(others)) if ![one, other].contains(&NodeId::INPUT) => NodeId::of(types | others),
            _ => self.nodes.push(Node::Join(one, other)),
        }
    }

    /// A node for `left + right`.
    #[inline]
    pub fn sum(&mut self, left: NodeId, right: NodeId) -> NodeId {
        match (left.constant(), right.constant()) {
            _ if left == NodeId::WORD || right == NodeId::WORD => NodeId::WORD,
            (Some(left), Some(right)) => NodeId::of(Types::binary(BinaryOp::Add, left, right)),
            (Some(Types::STRING), _) | (_, Some(Types::STRING)) => NodeId::of(Types::STRING),
            (Some(Types::INT), _) if self.is_sum(right) => right,
            (_, Some(Types::INT)) if self.is_sum(left) => left,
            _ => self.nodes.push(Node::Sum(left, right)),
        }
    }

    /// A sum is an integer or a string, and stays what it is when an integer is added.
    fn is_sum(&self, node: NodeId) -> bool {
        matches!(self.nodes[node], Node::Sum(..))
    }

    /// A node for the value in a variable, given that it has one.
    pub fn assigned(&mut self, held: NodeId) -> NodeId {
        match held.constant() {
            Some(types) if types.meets(Types::UNSET) => NodeId::of(types.assigned()),
            Some(_) => held,
            None => self.nodes.push(Node::Assigned(held)),
        }
    }

    /// Calls `visit` on each node that `node` depends on, but for constants.
    pub fn for_each_input(&self, node: NodeId, mut visit: impl FnMut(NodeId)) {
        let inputs = match self.nodes[node] {
            Node::Given | Node::Load(_) => &[][..],
            Node::Join(one, other) | Node::Sum(one, other) => &[one, other],
            Node::Assigned(input) | Node::Store(_, input) => &[input],
            Node::Call(_, arguments) => &self.arguments[arguments],
        };
        inputs.iter().filter(|input| input.index() >= NodeId::CONSTANTS).for_each(|&input| visit(input));
    }
}
