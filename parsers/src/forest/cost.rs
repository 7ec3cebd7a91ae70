//! Sums costs without rounding, so that the order of the terms cannot break a tie.
//!
//! Each term counts as the shortest decimal that spells it, which is how an author writes it. So `0.1` and `0.2`
//! together tie with `0.3`. The sums are big decimals, which live in an arena so that a tree need only hold an index.

use std::cmp::Ordering;

use bigdecimal::BigDecimal;

/// Up to this size, every whole number is exactly a floating-point number.
const MAX_EXACT_INTEGER: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The index of a sum in a [`CostArena`]. Different indices may have equal sums.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CostId(u32);

impl CostId {
    pub const ZERO: CostId = CostId(0);
}

/// The exact costs of the trees that are being ranked.
pub(super) struct CostArena {
    sums: Vec<BigDecimal>,
}

impl CostArena {
    /// Makes an arena that holds only [`CostId::ZERO`].
    pub fn new() -> CostArena {
        CostArena { sums: vec![BigDecimal::default()] }
    }

    /// Adds up the costs of a tree's children and its own terms, which must be finite.
    #[inline]
    pub fn sum(&mut self, child_costs: &[CostId], terms: &[f64]) -> CostId {
        let mut nonzero_costs = child_costs.iter().copied().filter(|&cost| cost != CostId::ZERO).peekable();
        let first: CostId = nonzero_costs.next().unwrap_or(CostId::ZERO);
        // Most rules have no cost, so most trees can share the sum of a child and need no arithmetic.
        if terms.is_empty() && nonzero_costs.peek().is_none() {
            return first;
        }
        let mut total: BigDecimal = self.get(first).clone();
        for cost in nonzero_costs {
            total += self.get(cost);
        }
        for &term in terms {
            total += shortest_decimal(term);
        }
        self.sums.push(total);
        CostId(self.sums.len() as u32 - 1)
    }

    /// The number of sums that are stored.
    pub fn len(&self) -> usize {
        self.sums.len()
    }

    /// Frees the sums that were made since there were `len` of them.
    pub fn truncate(&mut self, len: usize) {
        self.sums.truncate(len);
    }

    #[inline]
    pub fn compare(&self, one: CostId, other: CostId) -> Ordering {
        if one == other { Ordering::Equal } else { self.get(one).cmp(self.get(other)) }
    }

    /// Gives the nearest floating-point number, which is infinite for a sum that is too large.
    pub fn rounded(&self, cost: CostId) -> f64 {
        let (digits, scale) = self.get(cost).as_bigint_and_exponent();
        format!("{digits}e{}", -scale).parse().expect("digits and an exponent spell a number")
    }

    fn get(&self, cost: CostId) -> &BigDecimal {
        &self.sums[cost.0 as usize]
    }
}

/// Gives the decimal with the fewest digits that rounds to `term`.
fn shortest_decimal(term: f64) -> BigDecimal {
    if term.fract() == 0.0 && term.abs() <= MAX_EXACT_INTEGER {
        return BigDecimal::from(term as i64);
    }
    // Rust prints a floating-point number with the fewest digits that identify it.
    format!("{term:e}").parse().expect("a finite number is spelled as a decimal")
}
