//! Polynomials modulo 2^64 whose variables are values.

use smallvec::smallvec;

use crate::ir::{Function, Value, Values};

/// Past these a polynomial is given up on, since multiplying two takes time in the product of their sizes. They allow
/// the sum of an eleventh power.
const GREATEST_DEGREE: usize = 12;
const MOST_TERMS: usize = 128;

/// A product of variables, in order.
pub type Monomial = Values;

/// A sum of monomials in order, each with a coefficient that is not 0. An operation that would make one too large gives `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(Vec<(Monomial, i64)>);

impl Polynomial {
    pub fn term(coefficient: i64, monomial: Monomial) -> Polynomial {
        let mut polynomial = Polynomial::default();
        polynomial.add_term(coefficient, monomial);
        polynomial
    }

    pub fn constant(constant: i64) -> Polynomial {
        Polynomial::term(constant, Monomial::new())
    }

    pub fn variable(value: Value) -> Polynomial {
        Polynomial::term(1, smallvec![value])
    }

    /// A constant if the value is one, and else a variable.
    pub fn of_value(function: &Function, value: Value) -> Polynomial {
        function.as_const(value).map_or_else(|| Polynomial::variable(value), Polynomial::constant)
    }

    /// Each variable, as often as it is a factor.
    pub fn variables(&self) -> impl Iterator<Item = Value> {
        self.terms().flat_map(|(_, monomial)| monomial.iter().copied())
    }

    pub fn terms(&self) -> impl Iterator<Item = (i64, &Monomial)> {
        self.0.iter().map(|(monomial, coefficient)| (*coefficient, monomial))
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms().try_fold(0, |_, (coefficient, monomial)| monomial.is_empty().then_some(coefficient))
    }

    pub fn add_term(&mut self, coefficient: i64, monomial: Monomial) {
        match self.0.binary_search_by(|(other, _)| other.cmp(&monomial)) {
            Ok(place) => match self.0[place].1.wrapping_add(coefficient) {
                0 => _ = self.0.remove(place),
                sum => self.0[place].1 = sum,
            },
            Err(_) if coefficient == 0 => {}
            Err(place) => self.0.insert(place, (monomial, coefficient)),
        }
    }

    /// `self + times * other`.
    pub fn plus(mut self, times: i64, other: &Polynomial) -> Option<Polynomial> {
        other
            .terms()
            .for_each(|(coefficient, monomial)| self.add_term(coefficient.wrapping_mul(times), monomial.clone()));
        (self.0.len() <= MOST_TERMS).then_some(self)
    }

    pub fn scaled(&self, factor: i64) -> Option<Polynomial> {
        Polynomial::default().plus(factor, self)
    }

    pub fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        let mut product = Polynomial::default();
        for ((a, left), (b, right)) in self.terms().flat_map(|left| other.terms().map(move |right| (left, right))) {
            let mut monomial: Monomial = left.iter().chain(right).copied().collect();
            if monomial.len() > GREATEST_DEGREE || product.0.len() > MOST_TERMS {
                return None;
            }
            monomial.sort_unstable();
            product.add_term(a.wrapping_mul(b), monomial);
        }
        Some(product)
    }

    /// The polynomial with each variable replaced.
    pub fn substitute(&self, replacement: impl Fn(Value) -> Option<Polynomial>) -> Option<Polynomial> {
        self.terms().try_fold(Polynomial::default(), |sum, (coefficient, monomial)| {
            let mut factors = monomial.iter().map(|&variable| replacement(variable));
            let first = factors.next().unwrap_or_else(|| Some(Polynomial::constant(1)))?;
            let product = factors.try_fold(first, |product, factor| product.times(&factor?))?;
            sum.plus(coefficient, &product)
        })
    }
}
