//! A system of polynomial updates as a matrix.
//!
//! `sum += i * i; i += 1` is not linear in `(sum, i)`, but it is in `(sum, i, i², 1)`: each monomial that turns up gets a
//! place of its own, until the set is closed under the update. This is known as Carleman linearisation.

use crate::analysis::induction::{Induction, Monomial, Polynomial};
use crate::ir::Value;

/// The most monomials. A power takes time in the cube of this, which at 40 is a few milliseconds.
const GREATEST_DIMENSION: usize = 40;

/// One iteration as a linear map: with the monomials' values in a row vector, the next starts with `row * matrix`.
pub struct LinearMap {
    /// The loop's parameters come first.
    pub basis: Vec<Monomial>,
    /// By row, then column.
    pub matrix: Vec<Polynomial>,
}

impl LinearMap {
    /// The variables that are not `is_state` stay in the matrix, as coefficients.
    pub fn new(induction: &Induction, is_state: impl Fn(Value) -> bool) -> Option<LinearMap> {
        // A parameter that is multiplied by itself doubles its degree in every iteration, which is slow to find out below.
        for &param in induction.params {
            let is_squared = |monomial: &Monomial| monomial.iter().filter(|&&variable| variable == param).count() > 1;
            if induction.advanced(&Polynomial::variable(param))?.terms().any(|(_, monomial)| is_squared(monomial)) {
                return None;
            }
        }
        let mut basis: Vec<Monomial> = induction.params.iter().map(|&param| Monomial::from_slice(&[param])).collect();
        let mut entries = Vec::new();
        let mut column = 0;
        while let Some(monomial) = basis.get(column) {
            if basis.len() > GREATEST_DIMENSION {
                return None;
            }
            for (coefficient, monomial) in induction.advanced(&Polynomial::term(1, monomial.clone()))?.terms() {
                let (state, fixed): (Monomial, Monomial) =
                    monomial.iter().copied().partition(|&variable| is_state(variable));
                let row = basis.iter().position(|other| *other == state).unwrap_or_else(|| {
                    basis.push(state);
                    basis.len() - 1
                });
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

    /// The first `wanted` monomials after `count` iterations, if the matrix holds only constants.
    pub fn repeated(&self, count: u64, wanted: usize) -> Option<Vec<Polynomial>> {
        let dimension = self.basis.len();
        let power = power(self.matrix.iter().map(Polynomial::as_constant).collect::<Option<_>>()?, dimension, count);
        let mut formulas = vec![Polynomial::default(); wanted];
        for (column, formula) in formulas.iter_mut().enumerate() {
            for (row, monomial) in self.basis.iter().enumerate() {
                formula.add_term(power[row * dimension + column], monomial.clone());
            }
        }
        Some(formulas)
    }
}

/// A square matrix's power, by repeated squaring.
fn power(mut matrix: Vec<i64>, dimension: usize, mut exponent: u64) -> Vec<i64> {
    let cells = 0..dimension * dimension;
    let product = |a: &[i64], b: &[i64]| -> Vec<i64> {
        let cell = |row: usize, column: usize| {
            (0..dimension)
                .fold(0i64, |sum, k| sum.wrapping_add(a[row * dimension + k].wrapping_mul(b[k * dimension + column])))
        };
        cells.clone().map(|index| cell(index / dimension, index % dimension)).collect()
    };
    let mut result: Vec<i64> = cells.clone().map(|index| (index / dimension == index % dimension).into()).collect();
    while exponent != 0 {
        if exponent & 1 == 1 {
            result = product(&result, &matrix);
        }
        matrix = product(&matrix, &matrix);
        exponent >>= 1;
    }
    result
}
