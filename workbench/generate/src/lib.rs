//! Generates samples: small accepted pictures that together use every rule. For each rule, derivations that use it
//! are drawn, the smallest first, until a parse finds the rule in a tree of the picture.
//!
//! It reads no file, and knows nothing of editors.
//!
//! This crate is a part of `vgram-workbench`. All of it may change in any release.

#![doc(hidden)]

mod attempt;
mod demands;
mod derivations;
pub mod layout;
mod random;
mod sentence;
mod sizes;
mod tree;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use vgram_analysis::grammar::SampleSource;
use vgram_analysis::ir::RuleId;
use vgram_analysis::{Budget, Grammar, Stop};

use crate::layout::Sketch;
pub use crate::random::{Batch, generate_random};
pub use crate::sentence::draw_sentence;
use attempt::Attempts;
use derivations::Derivations;
use sizes::Sizes;

/// A larger picture would be no use as a sample.
const MAX_OBJECTS: usize = 1000;
/// How many layouts each rule has had after each round. The first is short, so that a hard rule starves no other.
const ROUNDS: [usize; 3] = [4, 40, 400];

pub struct Generated {
    /// The samples go from the smallest to the largest.
    pub samples: Vec<Sample>,
    /// The rules that no sample uses, each with the reason.
    pub uncovered: BTreeMap<RuleId, String>,
    /// What ended the search early.
    pub stop: Option<Stop>,
}

#[derive(Clone)]
pub struct Sample {
    /// No other sample has this name, not even one of the grammar's own.
    pub name: String,
    pub sketch: Sketch,
    /// The rules in its trees.
    pub rules: BTreeSet<RuleId>,
    /// The rule that it was made for, unless it is a random one.
    target: Option<RuleId>,
    pub objects: usize,
}

impl Sample {
    /// Whether the grammar has a sample with this very picture.
    pub fn is_in(&self, grammar: &Grammar) -> bool {
        let inline = self.sketch.inline();
        grammar.samples.iter().any(
            |sample| matches!(&sample.source, SampleSource::Inline { text, .. } if text.lines().eq(inline.lines())),
        )
    }
}

pub fn generate(grammar: &Grammar, budget: &Budget) -> Generated {
    let mut found = Generated { samples: Vec::new(), uncovered: BTreeMap::new(), stop: None };
    if let Some(reason) = obstacle(grammar) {
        found.uncovered =
            grammar.rules.indices().take(grammar.own_rules).map(|rule| (rule, reason.to_owned())).collect();
        return found;
    }
    found.stop = search(grammar, budget, &mut found).err();
    let used: HashSet<RuleId> = found.samples.iter().flat_map(|sample| &sample.rules).copied().collect();
    if let Some(stop) = found.stop {
        for rule in grammar.rules.indices() {
            found.uncovered.entry(rule).or_insert_with(|| stop.to_string());
        }
    }
    found.uncovered.retain(|rule, _| !used.contains(rule));
    drop_redundant(&mut found.samples);
    name(grammar, &mut found.samples, |_, sample| {
        let rules = sample
            .target
            .iter()
            .map(|&rule| format!("{}, rule {}", grammar.symbols[grammar.rules[rule].symbol].name, rule.number()));
        rules.collect()
    });
    found
}

/// Gives one line on a rule that no sample uses.
pub fn describe(grammar: &Grammar, rule: RuleId, reason: &str) -> String {
    format!("no sample was found for rule {} ({}): {reason}", rule.number(), grammar.rule_text(rule))
}

fn search(grammar: &Grammar, budget: &Budget, found: &mut Generated) -> Result<(), Stop> {
    let sizes = Sizes::new(grammar.core());
    let mut attempts = Attempts::new(grammar, budget);
    let mut used: HashSet<RuleId> = HashSet::new();
    // The rules that need the largest pictures go first, since those use many others on the way.
    let mut targets: Vec<RuleId> = grammar.rules.indices().collect();
    targets.sort_by_key(|&rule| Reverse(sizes.of_picture_with(rule)));
    // By rule: how many derivations have been tried, and how many layouts of them.
    let mut efforts = vec![(0, 0); grammar.rules.len()];
    for limit in ROUNDS {
        attempts.insist_on_best(limit < ROUNDS[ROUNDS.len() - 1]);
        for &target in &targets {
            budget.poll()?;
            let obstacle = match sizes.of_picture_with(target) {
                _ if used.contains(&target) => continue,
                None if target.index() >= grammar.own_rules => continue,
                None => Some("it cannot be reached from the start symbol".to_owned()),
                Some(size) => (size > MAX_OBJECTS).then(|| format!("it needs more than {MAX_OBJECTS} objects")),
            };
            if let Some(reason) = obstacle {
                found.uncovered.insert(target, reason);
                continue;
            }
            let mut derivations = Derivations::new(grammar.core(), &sizes, target);
            let (tried, layouts) = &mut efforts[target.index()];
            // What was too weak a sample before may serve in the last round.
            *tried *= usize::from(limit < ROUNDS[ROUNDS.len() - 1]);
            for _ in 0..*tried {
                derivations.next(budget)?;
            }
            while *layouts < limit {
                let Some(derivation) = derivations.next(budget)? else { break };
                *tried += 1;
                match attempts.run(&derivation, Some(target), layouts)? {
                    Ok(sample) => {
                        used.extend(&sample.rules);
                        found.samples.push(sample);
                        break;
                    }
                    Err(reason) => _ = found.uncovered.entry(target).or_insert(reason),
                }
            }
            found.uncovered.entry(target).or_insert_with(|| "the search for a derivation grew too large".to_owned());
        }
    }
    Ok(())
}

/// Sorts the samples, and drops those whose rules the others use too, the largest first.
fn drop_redundant(samples: &mut Vec<Sample>) {
    let mut uses: BTreeMap<RuleId, usize> = BTreeMap::new();
    samples.iter().flat_map(|sample| &sample.rules).for_each(|&rule| *uses.entry(rule).or_default() += 1);
    samples.sort_by_key(|sample| Reverse((sample.objects, sample.target)));
    samples.retain(|sample| {
        let is_needed = sample.rules.iter().any(|rule| uses[rule] == 1);
        if !is_needed {
            sample.rules.iter().for_each(|&rule| *uses.entry(rule).or_default() -= 1);
        }
        is_needed
    });
    samples.reverse();
}

fn name(grammar: &Grammar, samples: &mut [Sample], plain: impl Fn(usize, &Sample) -> String) {
    let taken: HashSet<&str> = grammar.samples.iter().map(|sample| sample.name.as_str()).collect();
    for (index, sample) in samples.iter_mut().enumerate() {
        let plain = plain(index, sample);
        let mut names = [plain.clone()].into_iter().chain((2..).map(|number: usize| format!("{plain} ({number})")));
        sample.name = names.find(|name| !taken.contains(name.as_str())).unwrap_or_default();
    }
}

/// Tells why no picture can be generated for a grammar, if that is so of all its rules.
pub fn obstacle(grammar: &Grammar) -> Option<&'static str> {
    if !grammar.has_start() {
        return Some("the grammar has no start symbol, so there is no tree to draw a picture from");
    }
    let always_has_layer: bool = grammar.layers.iter().any(|layer| layer.condition.is_none());
    always_has_layer
        .then_some("the grammar reads what a layer emits, and a picture cannot be drawn backward through a layer")
}
