//! Draws one derivation, and parses the picture to see what the grammar makes of it.

use std::collections::{BTreeSet, HashMap};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{ExprKind, Link, RelationId, RelationKind, RuleId};
use vgram_analysis::{Budget, Class, Grammar, Stop};
use vgram_parsers::reading::Reading;
use vgram_parsers::symbolic::Derivation;
use vgram_parsers::{Options, ParseError, Parser};
use vgram_pictures::ObjectId;

use super::Sample;
use super::demands::{self, Demands};
use crate::layout::solver::{Solver, Subject};
use crate::layout::{self, Leaf, Sketch, Tie, Undrawable, Vocabulary};

const MAX_ITEMS_PER_PICTURE: usize = 1_000_000;
const ITEMS_PER_RANDOM_OBJECT: usize = 1000;
/// How many of a picture's best trees are searched for the rule.
const MAX_TREES: usize = 64;
/// The layouts tried for one derivation whose relations have conditions of their own.
const MAX_GUESSES: usize = 16;
const MAX_MORE_EDGES: usize = 3;
const DIRECTIONS: [Link; 4] = [
    Link { relation: RelationId::RIGHT, inverted: false },
    Link { relation: RelationId::DOWN, inverted: false },
    Link { relation: RelationId::RIGHT, inverted: true },
    Link { relation: RelationId::DOWN, inverted: true },
];

pub struct Attempts<'g> {
    grammar: &'g Grammar,
    parser: Parser<'g>,
    options: Options,
    vocabulary: Vocabulary<'g>,
    /// The edge relations that the grammar asks about, whose edges no rule need join.
    asked: Vec<RelationId>,
    random: ChaCha8Rng,
    /// For a relation with a condition of its own, the index of the direction that last stood in for it.
    directions: HashMap<RelationId, usize>,
    /// The attempt of the solver that last gave a sample.
    last_attempt: usize,
    is_varied: bool,
}

impl<'g> Attempts<'g> {
    pub fn new(grammar: &'g Grammar, budget: &Budget) -> Attempts<'g> {
        let mut options = Options::default();
        (options.budget, options.max_trees) = (budget.capped_at_items(MAX_ITEMS_PER_PICTURE), MAX_TREES);
        Attempts {
            grammar,
            parser: Parser::new(grammar),
            options,
            vocabulary: Vocabulary::new(grammar),
            asked: asked_edge_relations(grammar),
            random: ChaCha8Rng::seed_from_u64(0),
            directions: HashMap::new(),
            last_attempt: 0,
            is_varied: false,
        }
    }

    /// Tells whether a rule must be in a picture's best tree. Where costs rank the trees, a picture that has it in a
    /// lesser one does not look like it.
    pub fn insist_on_best(&mut self, insists: bool) {
        let has_costs = self.grammar.rules.iter().any(|rule| !rule.costs.is_empty());
        self.options.max_trees = if insists && has_costs { 1 } else { MAX_TREES };
    }

    pub fn set_budget(&mut self, budget: &Budget) {
        self.options.budget = budget.capped_at_items(MAX_ITEMS_PER_PICTURE);
    }

    /// Makes the pictures differ from one seed to the next, in their words and in their boxes.
    pub fn vary(&mut self, seed: u64) {
        (self.is_varied, self.random, self.options.max_trees) = (true, ChaCha8Rng::seed_from_u64(seed), 1);
    }

    /// A sample that uses `target`, or why this derivation gives none. Each picture that is tried is counted in `layouts`.
    pub fn run(
        &mut self,
        derivation: &[CoreRuleId],
        target: Option<RuleId>,
        layouts: &mut usize,
    ) -> Result<Result<Sample, String>, Stop> {
        let mut demands = demands::of(self.grammar.core(), &mut self.vocabulary, derivation, &self.options.budget)?;
        if self.is_varied {
            // A random picture may be one on which the parse blows up, and the next is soon drawn.
            self.options.budget = self
                .options
                .budget
                .with_max_items(MAX_ITEMS_PER_PICTURE / 20 + ITEMS_PER_RANDOM_OBJECT * demands.leaves.len());
        }
        for leaf in demands.leaves.iter_mut().filter(|leaf| self.is_varied && leaf.word.is_none()) {
            leaf.word = self.vocabulary.words(leaf.terminal).choose(&mut self.random).cloned();
        }
        // A grid gives each untied object a row and a column of its own, which few grammars need.
        if self.is_varied
            && demands.ties.is_empty()
            && let Ok(sketch) = layout::draw_packed(&mut self.vocabulary, &demands.leaves)
            && let Ok(sample) = self.judge(sketch, demands.leaves.len(), target)?
        {
            return Ok(Ok(sample));
        }
        let mut reason = match self.on_grid(&demands, target, layouts)? {
            Err(reason) => reason,
            found => return Ok(found),
        };
        let tree =
            Derivation { rules: derivation.to_vec(), leaves: (0..demands.leaves.len()).map(ObjectId::new).collect() };
        for attempt in 0..if self.is_varied { 2 } else { Solver::ATTEMPTS } {
            let Attempts { parser, options, vocabulary, random, is_varied, .. } = self;
            let mut solver = Solver {
                parser,
                options,
                vocabulary,
                random,
                is_varied: *is_varied,
                is_hasty: *is_varied && attempt == 0,
            };
            let (is_hasty, attempt) = (solver.is_hasty, self.last_attempt + if solver.is_varied { 0 } else { attempt });
            let Some(sketch) = solver.draw(Subject::Tree(&tree), &demands.leaves, &demands.ties, attempt)? else {
                if is_hasty { break } else { continue }
            };
            *layouts += 1;
            match self.judge(sketch, demands.leaves.len(), target)? {
                Err(cause) => reason = cause,
                found => {
                    self.last_attempt = attempt;
                    return Ok(found);
                }
            }
        }
        self.last_attempt += usize::from(self.is_varied);
        Ok(Err(self.blame_join(derivation).unwrap_or(reason)))
    }

    /// A picture is drawn to meet relations, so a join holds in it only by luck.
    fn blame_join(&self, derivation: &[CoreRuleId]) -> Option<String> {
        let mut rules = derivation.iter().map(|&rule| self.grammar.core().rules[rule].origin);
        let rule: RuleId = rules.find(|&rule| !self.grammar.rules[rule].joins.is_empty())?;
        Some(format!("it needs rule {}, which has a join, and no values are made up to meet one", rule.number()))
    }

    /// A grid makes the plainest picture. A relation that is neither built in nor an edge often holds between plain
    /// neighbours, so each direction is tried in its place.
    fn on_grid(
        &mut self,
        demands: &Demands,
        target: Option<RuleId>,
        layouts: &mut usize,
    ) -> Result<Result<Sample, String>, Stop> {
        let relations: BTreeSet<RelationId> = demands.ties.iter().map(|tie| tie.relation).collect();
        let mut unknown: Vec<RelationId> =
            relations.into_iter().filter(|&relation| !layout::is_drawable(&self.grammar.relations[relation])).collect();
        unknown.sort_by_key(|relation| self.directions.contains_key(relation));
        let mut reason = String::new();
        *layouts += 1;
        // Between groups, a direction tells too little.
        let has_hope = unknown.is_empty() || self.grammar.class() > Class::General;
        for guess in
            (0..DIRECTIONS.len().saturating_pow(unknown.len() as u32).min(MAX_GUESSES)).take_while(|_| has_hope)
        {
            self.options.budget.poll()?;
            *layouts += usize::from(guess > 0);
            let digits = std::iter::successors(Some(guess), |rest| Some(rest / DIRECTIONS.len()));
            let turned = |(relation, turn): (&RelationId, usize)| {
                (*relation, (self.directions.get(relation).unwrap_or(&0) + turn) % DIRECTIONS.len())
            };
            let chosen: HashMap<RelationId, usize> = unknown.iter().zip(digits).map(turned).collect();
            let placed = |tie: &Tie| chosen.get(&tie.relation).map_or(*tie, |&way| Tie::new(DIRECTIONS[way], tie.ends));
            let ties: Vec<Tie> = demands.ties.iter().map(placed).collect();
            match layout::draw_tied(&mut self.vocabulary, &demands.leaves, &ties) {
                Ok(sketch) => {
                    let plain = self.judge(sketch, demands.leaves.len(), target)?;
                    let found = match plain {
                        Err(cause) => self.with_more_edges(&demands.leaves, &ties, target, layouts)?.ok_or(cause),
                        found => found,
                    };
                    match found {
                        Ok(sample) => {
                            self.directions.extend(chosen);
                            return Ok(Ok(sample));
                        }
                        Err(cause) => reason = cause,
                    }
                }
                Err(Undrawable::Layout) => reason = "its directions contradict each other".to_owned(),
                Err(Undrawable::Terminal(id)) => return Ok(Err(unmatched("kind", &self.grammar.symbols[id].name))),
                Err(Undrawable::Relation(id)) => return Ok(Err(unmatched("label", &self.grammar.relations[id].name))),
            }
        }
        Ok(Err(unknown.first().map_or(reason, |&relation| {
            let name = &self.grammar.relations[relation].name;
            format!("no boxes were found for which `{name}` and its other conditions hold")
        })))
    }

    /// A check or a finding may ask for edges that no rule expands along, so a few are added at random.
    fn with_more_edges(
        &mut self,
        leaves: &[Leaf],
        ties: &[Tie],
        target: Option<RuleId>,
        layouts: &mut usize,
    ) -> Result<Option<Sample>, Stop> {
        for guess in 0..if self.asked.is_empty() { 0 } else { MAX_GUESSES } {
            self.options.budget.poll()?;
            *layouts += 1;
            let more = (0..=guess % MAX_MORE_EDGES).map(|_| Tie {
                relation: self.asked[self.random.random_range(0..self.asked.len())],
                ends: [(); 2].map(|()| self.random.random_range(0..leaves.len())),
            });
            let ties: Vec<Tie> = ties.iter().copied().chain(more).collect();
            if let Ok(sketch) = layout::draw_tied(&mut self.vocabulary, leaves, &ties)
                && let Ok(sample) = self.judge(sketch, leaves.len(), target)?
            {
                return Ok(Some(sample));
            }
        }
        Ok(None)
    }

    fn judge(&self, sketch: Sketch, objects: usize, target: Option<RuleId>) -> Result<Result<Sample, String>, Stop> {
        Ok(match self.rules_in(&sketch)? {
            Ok(rules) if target.is_none_or(|target| rules.contains(&target)) => {
                Ok(Sample { name: String::new(), sketch, rules, target, objects })
            }
            Ok(_) => Err("its smallest picture is accepted, but by other rules".to_owned()),
            Err(cause) => Err(format!("its smallest picture is not accepted: {cause}")),
        })
    }

    /// The rules in the picture's trees, or why it has none.
    fn rules_in(&self, sketch: &Sketch) -> Result<Result<BTreeSet<RuleId>, String>, Stop> {
        let reading: Reading = Reading::within(&self.options.budget);
        let mut page = match reading.text(&sketch.inline(), sketch.format).map(|mut pages| pages.pop()) {
            Ok(Some(page)) => page,
            Ok(None) => return Ok(Err("it is empty".to_owned())),
            Err(error) => return reading.stop_behind(&error).map_or_else(|| Ok(Err(error.to_string())), Err),
        };
        self.parser.tokenise(&mut page.picture, &self.options.budget)?;
        match self.parser.parse(&page.picture, &self.options) {
            Ok(outcome) => Ok(outcome.verdict.map_err(|rejection| rejection.message).map(|accepted| {
                let numbers = accepted.trees.iter().flat_map(|tree| tree.nodes()).filter_map(|node| node.rule());
                numbers.map(|number| RuleId::new(number - 1)).collect()
            })),
            Err(ParseError::Stopped(stop)) if !matches!(stop, Stop::Items(_) | Stop::Memory(_)) => Err(stop),
            Err(error) => Ok(Err(error.to_string())),
        }
    }
}

fn asked_edge_relations(grammar: &Grammar) -> Vec<RelationId> {
    let mut asked: BTreeSet<RelationId> = BTreeSet::new();
    for expr in grammar.expressions() {
        expr.walk(&mut |inner| {
            if let ExprKind::Query(_, link, _) = inner.kind {
                asked.insert(link.relation);
            }
        });
    }
    asked.into_iter().filter(|&relation| matches!(grammar.relations[relation].kind, RelationKind::Edge(_))).collect()
}

fn unmatched(what: &str, name: &str) -> String {
    format!("no {what} was found that fits `{name}` and is not ignored")
}
