//! Estimates how surprising a value is from how often the picture has it.
//!
//! A picture is a small sample, so each estimate is smoothed towards a prior probability (additive smoothing).

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The prior counts for as much as this many observations.
const WEIGHT_OF_THE_PRIOR: f64 = 1.5;

/// A value that was seen under a condition, such as a label on an edge that leaves a certain kind of object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Observation<Condition, Value> {
    pub given: Condition,
    pub value: Value,
}

impl<Value> Observation<(), Value> {
    pub fn unconditional(value: Value) -> Self {
        Observation { given: (), value }
    }
}

/// How often each value has been seen under each condition.
pub(super) struct Frequencies<Condition, Value> {
    counts: FxHashMap<Observation<Condition, Value>, f64>,
    totals: FxHashMap<Condition, f64>,
}

impl<Condition: Copy + Eq + Hash, Value: Copy + Eq + Hash> Frequencies<Condition, Value> {
    pub fn new(observations: impl Iterator<Item = Observation<Condition, Value>>) -> Self {
        let mut frequencies = Frequencies { counts: FxHashMap::default(), totals: FxHashMap::default() };
        for observation in observations {
            *frequencies.counts.entry(observation).or_default() += 1.0;
            *frequencies.totals.entry(observation.given).or_default() += 1.0;
        }
        frequencies
    }

    /// The surprisal of an observation in bits, given the probability that it has if nothing is known.
    pub fn cost(&self, observation: Observation<Condition, Value>, prior: f64) -> f64 {
        self.cost_leaving_out(observation, prior, [])
    }

    /// Like [`Frequencies::cost`], as if `left_out` had not been seen. These are the observations of the object that is
    /// being judged, which would otherwise vouch for itself.
    pub fn cost_leaving_out(
        &self,
        observation: Observation<Condition, Value>,
        prior: f64,
        left_out: impl IntoIterator<Item = Observation<Condition, Value>>,
    ) -> f64 {
        let mut count: f64 = self.counts.get(&observation).copied().unwrap_or(0.0);
        let mut total: f64 = self.totals.get(&observation.given).copied().unwrap_or(0.0);
        for own in left_out {
            if own.given == observation.given {
                total -= 1.0;
            }
            if own == observation {
                count -= 1.0;
            }
        }
        -((count + WEIGHT_OF_THE_PRIOR * prior) / (total + WEIGHT_OF_THE_PRIOR)).log2()
    }
}

/// The probability that a cost in bits stands for.
pub(super) fn probability_of(cost: f64) -> f64 {
    (-cost).exp2()
}
