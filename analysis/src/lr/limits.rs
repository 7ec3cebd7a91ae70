//! Why a table may not be built, and the meter that keeps it within its limits.

use std::cmp::Reverse;
use std::fmt;

use rustc_hash::FxHashMap;

use crate::ir::RuleId;
use crate::{Budget, Stop};

/// The most states that one table may have. The LALR tables of the largest SQL grammars have under 7,000.
pub const MAX_STATES: usize = 100_000;
const MAX_MEGABYTES: usize = 256;
/// The size of one of the items that a [`Budget`] counts.
const BUDGET_ITEM_BYTES: usize = 50;
const ADVICE: &str = "let the rules differ earlier, or use `earley`, which needs no table";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TableError {
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// `rules` are those that are under way in the most states, the worst first.
    #[error("the table needs more than {limit}{}; {ADVICE}", blame_text(rules))]
    TooLarge { limit: Limit, rules: Vec<RuleId> },
    /// The grammar has no such table, for this reason.
    #[error("{0}")]
    NotApplicable(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    States,
    Memory,
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::States => write!(formatter, "{MAX_STATES} states"),
            Limit::Memory => write!(formatter, "{MAX_MEGABYTES} MB"),
        }
    }
}

fn blame_text(rules: &[RuleId]) -> String {
    let numbers: Vec<String> = rules.iter().map(|rule| rule.number().to_string()).collect();
    match numbers.as_slice() {
        [] => String::new(),
        [number] => format!(", above all for rule {number}"),
        _ => format!(", above all for rules {}", numbers.join(", ")),
    }
}

impl TableError {
    /// Names the rules responsible for a table that is too large, given the rule of each kernel item so far.
    pub(super) fn blaming(self, kernel_rules: impl Iterator<Item = RuleId>) -> TableError {
        const NAMED: usize = 5;

        let TableError::TooLarge { limit, .. } = self else { return self };
        let mut counts: FxHashMap<RuleId, usize> = FxHashMap::default();
        for rule in kernel_rules {
            *counts.entry(rule).or_default() += 1;
        }
        let mut counts: Vec<(RuleId, usize)> = counts.into_iter().collect();
        counts.sort_unstable_by_key(|&(rule, count)| (Reverse(count), rule));
        let worst = counts.first().map_or(0, |&(_, count)| count);
        let rules = counts.iter().take(NAMED).filter(|(_, count)| count * 10 >= worst).map(|&(rule, _)| rule);
        TableError::TooLarge { limit, rules: rules.collect() }
    }
}

/// Counts the memory of one table under construction, and polls the budget.
pub(super) struct Meter<'a> {
    budget: &'a Budget,
    bytes: usize,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a Budget) -> Meter<'a> {
        Meter { budget, bytes: 0 }
    }

    pub fn poll(&self) -> Result<(), Stop> {
        self.budget.poll_items(self.bytes / BUDGET_ITEM_BYTES)
    }

    pub fn charge(&mut self, bytes: usize) -> Result<(), TableError> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > MAX_MEGABYTES << 20 {
            return Err(TableError::TooLarge { limit: Limit::Memory, rules: Vec::new() });
        }
        Ok(self.poll()?)
    }

    /// Charges for `count` bit sets of `width` bits.
    pub fn charge_sets(&mut self, count: usize, width: usize) -> Result<(), TableError> {
        self.charge(count.saturating_mul(width.div_ceil(8)))
    }

    pub fn check_states(&self, count: usize) -> Result<(), TableError> {
        if count > MAX_STATES {
            return Err(TableError::TooLarge { limit: Limit::States, rules: Vec::new() });
        }
        Ok(())
    }
}
