//! Why a table may not be built, and the meter that keeps it within its limits.

use std::cmp::Reverse;
use std::fmt;

use rustc_hash::FxHashMap;

use crate::ir::RuleId;
use crate::{Budget, Stop};

/// What a table may take with the default limit on states. A higher limit raises this in proportion.
const DEFAULT_MAX_MEGABYTES: usize = 256;

/// The size of one of the items that a [`Budget`] counts.
const BUDGET_ITEM_BYTES: usize = 50;
const BYTES_PER_POLL: usize = 1 << 14;
const ADVICE: &str = "let the rules differ earlier, or use `earley`, which needs no table";
pub(crate) const HOW_TO_RAISE: &str = "--max-states or the environment variable VGRAM_MAX_STATES raises the limit";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TableError {
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// `rules` are those that are under way in the most states, the worst first.
    #[error("the table needs more than {limit}{}; {ADVICE}; {HOW_TO_RAISE}", blame_text(rules))]
    TooLarge { limit: Limit, rules: Vec<RuleId> },
    /// The grammar has no such table, for this reason.
    #[error("{0}")]
    NotApplicable(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    States(usize),
    Megabytes(usize),
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::States(states) => write!(formatter, "{states} states"),
            Limit::Megabytes(megabytes) => write!(formatter, "{megabytes} MB"),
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
    max_megabytes: usize,
    /// The bytes at which the budget is next polled.
    next_poll: usize,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a Budget) -> Meter<'a> {
        let in_proportion = DEFAULT_MAX_MEGABYTES.saturating_mul(budget.max_states()) / Budget::DEFAULT_MAX_STATES;
        Meter { budget, bytes: 0, max_megabytes: in_proportion.max(DEFAULT_MAX_MEGABYTES), next_poll: 0 }
    }

    pub fn poll(&self) -> Result<(), Stop> {
        self.budget.poll_items(self.bytes / BUDGET_ITEM_BYTES)
    }

    pub fn charge(&mut self, bytes: usize) -> Result<(), TableError> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes >> 20 >= self.max_megabytes {
            return Err(TableError::TooLarge { limit: Limit::Megabytes(self.max_megabytes), rules: Vec::new() });
        }
        if self.bytes >= self.next_poll {
            self.next_poll = self.bytes + BYTES_PER_POLL;
            self.budget.make_room(bytes)?;
            self.poll()?;
        }
        Ok(())
    }

    /// Charges for `count` bit sets of `width` bits.
    pub fn charge_sets(&mut self, count: usize, width: usize) -> Result<(), TableError> {
        self.charge(count.saturating_mul(width.div_ceil(8)))
    }

    pub fn check_states(&self, count: usize) -> Result<(), TableError> {
        if count > self.budget.max_states() {
            return Err(TableError::TooLarge { limit: Limit::States(self.budget.max_states()), rules: Vec::new() });
        }
        Ok(())
    }
}
