//! Random pictures of a given size, each proved by a parse.

use std::collections::{BTreeMap, HashSet};
use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Budget, Grammar, Stop};
use vgram_render::text::count;

use crate::attempt::Attempts;
use crate::sizes::Sizes;
use crate::{Generated, Sample};

/// After so many derivations in a row that give no new picture, smaller ones are tried.
const TRIES_PER_SIZE: usize = 4;
/// After so many pictures that were there already, one is given again.
const MAX_REPEATS: usize = 16;
const MAX_TRIES: usize = 400;
/// What a rule's weight is multiplied by when a derivation that has it fails, and when one succeeds.
const LEARNING: [f64; 2] = [0.8, 1.25];
const LEAST_WEIGHT: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct Batch {
    pub count: usize,
    /// The most objects in a picture, unless the grammar needs more.
    pub size: usize,
    pub seed: u64,
    /// The time for each picture.
    pub time: Duration,
}

/// Gives the pictures, or else why none was found.
pub fn generate_random(grammar: &Grammar, batch: Batch, budget: &Budget) -> Result<Generated, String> {
    let (core, mut attempts) = (grammar.core(), Attempts::new(grammar, budget));
    attempts.vary(batch.seed);
    let (sizes, random) = (&Sizes::new(core), ChaCha8Rng::seed_from_u64(!batch.seed));
    if sizes.of_symbol(core.start) > batch.size.max(crate::MAX_OBJECTS) {
        return Err(format!("its smallest picture has more than {} objects", batch.size.max(crate::MAX_OBJECTS)));
    }
    let grower = Grower {
        grammar: core,
        sizes,
        can_grow: find_growing(core, sizes),
        weights: vec![1.0; core.rules.len()],
        random,
    };
    let mut search = Search { attempts, grower, seen: HashSet::new(), last_size: batch.size };
    let mut found = Generated { samples: Vec::new(), uncovered: BTreeMap::new(), stop: None };
    while found.samples.len() < batch.count && found.stop.is_none() {
        match search.next(batch.size, &budget.with_time_limit(batch.time)) {
            Ok(sample) => found.samples.push(sample.or_else(|reason| found.samples.last().cloned().ok_or(reason))?),
            Err(stop) => found.stop = Some(stop),
        }
    }
    crate::name(grammar, &mut found.samples, |index, _| format!("random {} of seed {}", index + 1, batch.seed));
    Ok(found)
}

impl Generated {
    /// Tells where random pictures are not as they were asked for.
    pub fn shortcomings(&self, size: usize) -> Vec<String> {
        let distinct = self.samples.iter().map(|sample| &sample.sketch.text).collect::<HashSet<_>>().len();
        let repeats = (distinct < self.samples.len())
            .then(|| format!("some are repeats; it found {}", count(distinct, "picture")));
        let others = self.samples.iter().filter(|sample| !(size / 2..=size).contains(&sample.objects)).count();
        let sizes = (others > 0).then(|| format!("the size of {} is far from {size}", count(others, "picture")));
        repeats.into_iter().chain(sizes).collect()
    }
}

struct Search<'a, 'g> {
    attempts: Attempts<'g>,
    grower: Grower<'a>,
    seen: HashSet<String>,
    /// The size that last gave a picture. The next begins a little above it, and not at one that has often failed.
    last_size: usize,
}

impl Search<'_, '_> {
    fn next(&mut self, size: usize, budget: &Budget) -> Result<Result<Sample, String>, Stop> {
        self.attempts.set_budget(budget);
        let (mut repeats, mut reason, mut aim) =
            (Vec::<Sample>::new(), String::new(), size.min(self.last_size + self.last_size / 4 + 2));
        for tried in 1..=MAX_TRIES {
            budget.poll()?;
            let derivation = self.grower.derive(aim);
            let found = self.attempts.run(&derivation, None, &mut 0)?;
            self.grower.learn(&derivation, found.is_ok());
            match found {
                Ok(sample) if self.seen.insert(sample.sketch.text.clone()) => {
                    self.last_size = if repeats.is_empty() { aim } else { size };
                    return Ok(Ok(sample));
                }
                Ok(sample) => {
                    repeats.push(sample);
                    aim = self.grower.random.random_range(aim.min(size / 2)..=size);
                }
                Err(cause) => (reason, aim) = (cause, if tried % TRIES_PER_SIZE == 0 { aim * 7 / 8 } else { aim }),
            }
            // A grammar whose smallest derivations fail may need more objects than were asked for.
            aim = if aim == 0 { size + tried / TRIES_PER_SIZE } else { aim };
            if repeats.len() == MAX_REPEATS {
                break;
            }
        }
        Ok(repeats.choose(&mut self.grower.random).cloned().ok_or(reason))
    }
}

struct Grower<'a> {
    grammar: &'a CoreGrammar,
    sizes: &'a Sizes<'a>,
    can_grow: Vec<bool>,
    /// A rule that is seldom drawn with success is chosen less often.
    weights: Vec<f64>,
    random: ChaCha8Rng,
}

impl Grower<'_> {
    /// Expands nonterminals in random order, so that no part of the tree takes all the objects. Gives the rules in pre-order.
    fn derive(&mut self, size: usize) -> Vec<CoreRuleId> {
        let (grammar, sizes) = (self.grammar, self.sizes);
        let mut nodes: Vec<(Option<CoreRuleId>, std::ops::Range<usize>)> = vec![(None, 0..0)];
        let mut pending: Vec<(usize, SymbolId)> = vec![(0, grammar.start)];
        let mut spare = size.saturating_sub(sizes.of_symbol(grammar.start));
        let mut growing = usize::from(self.can_grow[grammar.start.index()]);
        while !pending.is_empty() {
            let (node, symbol) = pending.swap_remove(self.random.random_range(0..pending.len()));
            growing -= usize::from(self.can_grow[symbol.index()]);
            let extra = |rule: CoreRuleId| sizes.of_rule(rule) - sizes.of_symbol(symbol);
            let growers = |rule: CoreRuleId| {
                grammar.rules[rule].elements.iter().filter(|it| self.can_grow[it.symbol.index()]).count()
            };
            let mut rules =
                Vec::from_iter(grammar.symbols[symbol].rules.iter().copied().filter(|&rule| extra(rule) <= spare));
            // The last symbol that could grow must not end the tree early.
            let goes_on = |&rule: &CoreRuleId| growers(rule) > 0 || extra(rule) == spare;
            if growing == 0 && rules.iter().any(goes_on) {
                rules.retain(goes_on);
            }
            let Ok(&rule) = rules.choose_weighted(&mut self.random, |rule| self.weights[rule.index()]) else {
                continue;
            };
            (spare, growing) = (spare - extra(rule), growing + growers(rule));
            let first = nodes.len();
            for element in grammar.rules[rule].elements.iter().filter(|it| !grammar.symbols[it.symbol].is_terminal()) {
                pending.push((nodes.len(), element.symbol));
                nodes.push((None, 0..0));
            }
            nodes[node] = (Some(rule), first..nodes.len());
        }
        let (mut rules, mut visits) = (Vec::new(), vec![0]);
        while let Some(node) = visits.pop() {
            rules.extend(nodes[node].0);
            visits.extend(nodes[node].1.clone().rev());
        }
        rules
    }

    fn learn(&mut self, derivation: &[CoreRuleId], has_succeeded: bool) {
        for rule in derivation.iter().collect::<HashSet<_>>() {
            let weight = &mut self.weights[rule.index()];
            *weight = (*weight * LEARNING[usize::from(has_succeeded)]).clamp(LEAST_WEIGHT, 1.0);
        }
    }
}

/// Tells of each symbol whether it derives more than its fewest objects.
fn find_growing(grammar: &CoreGrammar, sizes: &Sizes) -> Vec<bool> {
    let mut can_grow = vec![false; grammar.symbols.len()];
    let larger = grammar.rules.iter_enumerated().filter(|&(id, rule)| sizes.of_rule(id) > sizes.of_symbol(rule.symbol));
    let mut pending = Vec::from_iter(larger.map(|(_, rule)| rule.symbol));
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut can_grow[symbol.index()], true) {
            pending.extend(sizes.users(symbol).iter().map(|&rule| grammar.rules[rule].symbol));
        }
    }
    can_grow
}
