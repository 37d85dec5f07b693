//! A loop of one block as a system of polynomial updates, and that system as a matrix.

use rustc_hash::FxHashMap;

use super::polynomial::{Monomial, Polynomial};
use crate::ir::{Binary, BlockId, Edge, Function, Op, Value};

const GREATEST_DIMENSION: usize = 40;

/// The values of a loop as polynomials in its parameters and in values from outside it.
pub struct Recurrence<'a> {
    function: &'a Function,
    pub params: &'a [Value],
    back: &'a Edge,
    /// `None` for what is not a polynomial.
    inside: FxHashMap<Value, Option<Polynomial>>,
}

/// One pass as a linear map: with the monomials' values in a row vector, the next pass starts with `row * matrix`.
pub struct LinearMap {
    /// The loop's parameters come first.
    pub basis: Vec<Monomial>,
    /// By row, then column.
    pub matrix: Vec<Polynomial>,
}

impl<'a> Recurrence<'a> {
    pub fn new(function: &'a Function, block: BlockId, back: &'a Edge) -> Recurrence<'a> {
        let mut this = Recurrence { function, params: &function[block].params, back, inside: FxHashMap::default() };
        for &value in &function[block].body {
            let polynomial = this.compute(value);
            this.inside.insert(value, polynomial);
        }
        this
    }

    fn compute(&self, value: Value) -> Option<Polynomial> {
        let inst = &self.function[value];
        let Op::Binary(binary) = inst.op else { return None };
        let (a, b) = (self.of(inst.args[0])?, self.of(inst.args[1])?);
        match binary {
            Binary::Add => a.plus(1, &b),
            Binary::Sub => a.plus(-1, &b),
            Binary::Mul => a.times(&b),
            Binary::Shl => Polynomial::default().plus(binary.apply(1, b.as_constant()?), &a),
            _ => None,
        }
    }

    /// A value during a pass.
    pub fn of(&self, value: Value) -> Option<Polynomial> {
        let outside =
            || Some(self.function.as_const(value).map_or_else(|| Polynomial::variable(value), Polynomial::constant));
        self.inside.get(&value).map_or_else(outside, Clone::clone)
    }

    /// The same polynomial, one pass later.
    pub fn advanced(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        polynomial.substitute(|variable| match self.params.iter().position(|&param| param == variable) {
            Some(index) => self.of(self.back.args[index]),
            None => Some(Polynomial::variable(variable)),
        })
    }

    /// What one pass adds to a polynomial.
    pub fn step(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        self.advanced(polynomial)?.plus(-1, polynomial)
    }

    /// Closes the parameters under the update, by giving each monomial that turns up a place of its own.
    ///
    /// That ends for linear updates and for sums of polynomials. The variables that are not `is_state` stay in the
    /// matrix, as coefficients.
    pub fn linearise(&self, is_state: impl Fn(Value) -> bool) -> Option<LinearMap> {
        let mut basis: Vec<Monomial> = self.params.iter().map(|&param| Monomial::from_slice(&[param])).collect();
        // A parameter that is multiplied by itself doubles its degree on every pass, which is slow to find out below.
        for (&param, &next) in self.params.iter().zip(&self.back.args) {
            let is_squared = |monomial: &Monomial| monomial.iter().filter(|&&variable| variable == param).count() > 1;
            (!self.of(next)?.terms().any(|(_, monomial)| is_squared(monomial))).then_some(())?;
        }
        let (mut entries, mut column) = (Vec::new(), 0);
        while let Some(monomial) = basis.get(column) {
            (basis.len() <= GREATEST_DIMENSION).then_some(())?;
            for (coefficient, monomial) in self.advanced(&Polynomial::term(1, monomial.clone()))?.terms() {
                let (state, fixed): (Monomial, Monomial) =
                    monomial.iter().copied().partition(|&variable| is_state(variable));
                let row = basis.iter().position(|other| *other == state).unwrap_or(basis.len());
                basis.extend((row == basis.len()).then_some(state));
                entries.push((row, column, coefficient, fixed));
            }
            column += 1;
        }
        let mut matrix = vec![Polynomial::default(); basis.len() * basis.len()];
        for (row, column, coefficient, fixed) in entries {
            matrix[row * basis.len() + column].add_term(coefficient, fixed);
        }
        Some(LinearMap { basis, matrix })
    }
}
