//! Induction variables: how a loop's parameters change from one iteration to the next, and so when its tests turn.
//!
//! ```text
//! b1(i, s):                        i starts at what the entrance passes, and its step is 1
//!     t = s + i                    s has the step i, which is no invariant
//!     j = i + 1
//!     c = j < n                    the trips: the test holds `n - i - 1` more times
//!     if c goto b1(j, t) else b2
//! ```
//!
//! Values are taken apart into polynomials, as in scalar evolution. So it does not matter whether a loop counts up or
//! down, which comparison it uses, on which side the counter stands, or where in the body the test is. A recursive
//! call gives the parameters their next values just as a back edge does, so `recursion` builds on this too.
//!
//! | file | answers |
//! |---|---|
//! | this one | which values vary, and by exactly what step |
//! | `trips` | how many more times a test holds |
//! | `drift` | between what bounds a step lies, where it differs from path to path |

mod drift;
mod polynomial;
mod trips;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

pub use self::drift::{Drift, loop_steps};
pub use self::polynomial::{Monomial, Polynomial};
pub use self::trips::{Ending, Trips, most_iterations};
use crate::ir::{Binary, BlockId, Edge, Function, Op, Value};

/// One edge: its block, and its index among that block's edges.
pub type Turn = (BlockId, usize);

/// The values of one iteration, in terms of the parameters that it starts with.
pub struct Induction<'a> {
    function: &'a Function,
    /// What an iteration starts with.
    pub params: &'a [Value],
    /// What the next one starts with.
    next: &'a [Value],
    /// The parameters of later blocks for which it is known what they are passed.
    passed: FxHashMap<Value, Value>,
    /// Every value that an iteration defines, and whether it may differ from one iteration to the next.
    inside: FxHashMap<Value, bool>,
    polynomials: RefCell<FxHashMap<Value, Option<Polynomial>>>,
}

impl<'a> Induction<'a> {
    /// For the iterations that take this path. It starts at a loop's header, and its last edge goes back there.
    pub fn along(function: &'a Function, path: &[Turn]) -> Induction<'a> {
        let edge = |&(block, index): &Turn| -> &Edge { &function[block].exit.edges()[index] };
        let (last, earlier) = path.split_last().expect("a path has an edge");
        let mut passed = FxHashMap::default();
        for edge in earlier.iter().map(edge) {
            for (&param, &arg) in function[edge.to].params.iter().zip(&edge.args) {
                passed.insert(param, passed.get(&arg).copied().unwrap_or(arg));
            }
        }
        Induction::new(function, path.iter().map(|&(block, _)| block), &edge(last).args, passed)
    }

    /// For the step from a function's parameters to the arguments of a call of itself.
    pub fn of_call(function: &'a Function, args: &'a [Value]) -> Induction<'a> {
        Induction::new(function, function.blocks.ids(), args, FxHashMap::default())
    }

    /// `blocks` are in order, and the first has the parameters.
    fn new(
        function: &'a Function,
        blocks: impl Iterator<Item = BlockId>,
        next: &'a [Value],
        passed: FxHashMap<Value, Value>,
    ) -> Induction<'a> {
        let mut blocks = blocks.peekable();
        let params = &function[*blocks.peek().expect("there is a block")].params;
        let mut this =
            Induction { function, params, next, passed, inside: FxHashMap::default(), polynomials: RefCell::default() };
        for (&param, &next) in params.iter().zip(next) {
            this.inside.insert(param, this.source(next) != param);
        }
        for block in blocks {
            for &param in &function[block].params {
                this.inside.entry(param).or_insert(true);
            }
            for &value in &function[block].body {
                let inst = &function[value];
                let varies = !inst.op.row().effects.is_pure() || inst.args.iter().any(|&arg| this.varies(arg));
                this.inside.insert(value, varies);
            }
        }
        this
    }

    /// The value that a parameter stands for on this path, or else the value itself.
    fn source(&self, value: Value) -> Value {
        self.passed.get(&value).copied().unwrap_or(value)
    }

    /// Whether a value may differ from one iteration to the next. One that cannot is an *invariant*.
    pub fn varies(&self, value: Value) -> bool {
        self.inside.get(&self.source(value)) == Some(&true)
    }

    /// Whether a value is computed during an iteration, and so is not at hand before it.
    pub fn is_computed_inside(&self, value: Value) -> bool {
        self.inside.contains_key(&value) && !self.params.contains(&value)
    }

    /// Whether no variable of a polynomial varies.
    pub fn is_invariant(&self, polynomial: &Polynomial) -> bool {
        polynomial.variables().all(|variable| !self.varies(variable))
    }

    /// A value as a polynomial in the parameters and in invariants, if it is one.
    pub fn of(&self, value: Value) -> Option<Polynomial> {
        let value = self.source(value);
        if !self.is_computed_inside(value) {
            return Some(Polynomial::of_value(self.function, value));
        }
        if let Some(known) = self.polynomials.borrow().get(&value) {
            return known.clone();
        }
        let polynomial = self.take_apart(value).or_else(|| (!self.varies(value)).then(|| Polynomial::variable(value)));
        self.polynomials.borrow_mut().insert(value, polynomial.clone());
        polynomial
    }

    fn take_apart(&self, value: Value) -> Option<Polynomial> {
        let inst = &self.function[value];
        let operand = |index: usize| quintet_source::stack::grow(|| self.of(inst.args[index]));
        match inst.op {
            Op::Binary(Binary::Add) => operand(0)?.plus(1, &operand(1)?),
            Op::Binary(Binary::Sub) => operand(0)?.plus(-1, &operand(1)?),
            Op::Binary(Binary::Mul) => operand(0)?.times(&operand(1)?),
            Op::Binary(Binary::Shl) => operand(0)?.scaled(Binary::Shl.apply(1, operand(1)?.as_constant()?)),
            _ => None,
        }
    }

    /// What a polynomial is one iteration later.
    pub fn advanced(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        polynomial.substitute(|variable| match self.params.iter().position(|&param| param == variable) {
            Some(index) => self.of(self.next[index]),
            None => Some(Polynomial::variable(variable)),
        })
    }

    /// What each iteration adds to a polynomial, if that is always the same.
    pub fn step(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        self.advanced(polynomial)?.plus(-1, polynomial).filter(|step| self.is_invariant(step))
    }

    /// The step of every parameter, if each has one. That of an invariant is 0.
    pub fn steps(&self) -> Option<Vec<Polynomial>> {
        self.params.iter().map(|&param| self.step(&Polynomial::variable(param))).collect()
    }

    /// The two sides of a test, and how they compare when its truth is as given. A plain value is compared with 0.
    pub fn comparison(&self, test: Value, truth: bool) -> Option<(Binary, Polynomial, Polynomial)> {
        let inst = &self.function[self.source(test)];
        let (comparison, left, right) = match inst.op {
            Op::Binary(binary) if binary.is_comparison() => (binary, self.of(inst.args[0])?, self.of(inst.args[1])?),
            _ => (Binary::Ne, Polynomial::default(), self.of(test)?),
        };
        Some(if truth { (comparison, left, right) } else { (comparison.negated()?, right, left) })
    }
}
