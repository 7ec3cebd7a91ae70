//! Sums costs without rounding, so that the order of the terms cannot break a tie.
//!
//! Each term counts as the shortest decimal that spells it, which is how an author writes it. So `0.1` and `0.2`
//! together tie with `0.3`.

use std::cmp::Ordering;

use bigdecimal::BigDecimal;

/// Up to this size, every whole number is exactly a floating-point number.
const MAX_EXACT_INTEGER: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// A sum among some [`Costs`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cost(u32);

impl Cost {
    pub const ZERO: Cost = Cost(0);
}

pub(super) struct Costs {
    sums: Vec<BigDecimal>,
}

impl Costs {
    pub fn new() -> Costs {
        Costs { sums: vec![BigDecimal::default()] }
    }

    /// Adds finite terms to earlier sums.
    #[inline]
    pub fn sum(&mut self, sums: impl Iterator<Item = Cost>, terms: &[f64]) -> Cost {
        let mut sums = sums.filter(|&sum| sum != Cost::ZERO).peekable();
        let first = sums.next().unwrap_or(Cost::ZERO);
        if terms.is_empty() && sums.peek().is_none() {
            return first;
        }
        let mut total = self.get(first).clone();
        sums.for_each(|sum| total += self.get(sum));
        terms.iter().for_each(|&term| total += decimal(term));
        self.sums.push(total);
        Cost(self.sums.len() as u32 - 1)
    }

    pub fn len(&self) -> usize {
        self.sums.len()
    }

    /// Frees the sums that were made since there were `len`.
    pub fn truncate(&mut self, len: usize) {
        self.sums.truncate(len);
    }

    #[inline]
    pub fn compare(&self, one: Cost, other: Cost) -> Ordering {
        if one == other { Ordering::Equal } else { self.get(one).cmp(self.get(other)) }
    }

    /// Gives the nearest floating-point number, which is infinite for a sum that is too large.
    pub fn rounded(&self, cost: Cost) -> f64 {
        let (digits, scale) = self.get(cost).as_bigint_and_exponent();
        format!("{digits}e{}", -scale).parse().expect("digits and an exponent spell a number")
    }

    fn get(&self, cost: Cost) -> &BigDecimal {
        &self.sums[cost.0 as usize]
    }
}

fn decimal(term: f64) -> BigDecimal {
    if term.fract() == 0.0 && term.abs() <= MAX_EXACT_INTEGER {
        return BigDecimal::from(term as i64);
    }
    format!("{term:e}").parse().expect("a finite number is spelled as a decimal")
}
