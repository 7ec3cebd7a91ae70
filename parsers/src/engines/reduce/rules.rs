//! The rules as `reduce` matches them. This is computed once for a grammar.
//!
//! A step applies a whole written rule, so the core rules of each are matched together. Each is begun at its first
//! element, which is the only place where a helper can stand.

use index_vec::{IndexVec, index_vec};
use vgram_analysis::core::{Arrangement, CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{Anchor, AttributeId, Link, SymbolId};
use vgram_analysis::prediction::variant;

use super::prospects::PatternGraph;
use crate::plan::{JoinEnd, Ordering, SearchStep, Tie};

/// The table of the greedy parser.
pub(crate) struct GreedyRules {
    /// The written rules that have no free set, in the order of their numbers.
    pub(super) ordinary: Vec<GreedyRule>,
    /// For each symbol, the indices of those that have it as an element.
    pub(super) users: IndexVec<SymbolId, Vec<usize>>,
    /// For each of the grammar's free rules, how to match its frame if it has one.
    pub(super) frames: Vec<Option<GreedyRule>>,
    /// The rules that put free sets together have none.
    searches: IndexVec<CoreRuleId, Option<CoreSearch>>,
    /// For each helper, the core rules that begin with it.
    pub(super) continuations: IndexVec<SymbolId, Vec<CoreRuleId>>,
}

/// One written rule, or the frame of one that has a free set.
pub(super) struct GreedyRule {
    /// The symbol that a whole match makes.
    pub goal: SymbolId,
    /// The core rules that begin with a written element.
    pub openings: Vec<CoreRuleId>,
    pub is_chain: bool,
    /// Whether every match begins at the child that the tree shows first. If not, all must be found to know the best.
    pub begins_at_first_child: bool,
    pub lookups: Vec<Lookup>,
    /// Only a chain with a repetition has this.
    pub pattern: Option<PatternGraph>,
}

/// How the elements of one core rule are found.
pub(super) struct CoreSearch {
    pub ordering: Ordering,
    /// For each element but the first, in that order, its index among the lookups of the written rule.
    pub lookups: Vec<usize>,
    /// How many elements are found in the order in which the tree shows them, with no other child between.
    pub in_tree_order: usize,
}

/// A way to file the groups of one symbol, so that partial matches can find them.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Lookup {
    pub symbol: SymbolId,
    pub filing: Filing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Filing {
    /// Under the object in this attribute, or under a terminal's own.
    ByObject(Option<AttributeId>),
    /// Under the keys of this side of a join.
    ByValue { rule: CoreRuleId, sought: JoinEnd },
    /// By the box of this anchor, which a relation between groups leads to.
    ByBox { rule: CoreRuleId, link: Link, sought: Anchor },
    /// All in one place, for an element that may be anywhere.
    Together,
}

impl GreedyRules {
    pub fn new(grammar: &CoreGrammar) -> GreedyRules {
        let mut table = GreedyRules {
            ordinary: Vec::new(),
            users: index_vec![Vec::new(); grammar.symbols.len()],
            frames: grammar.free_rules.iter().map(|_| None).collect(),
            searches: grammar.rules.iter().map(|_| None).collect(),
            continuations: index_vec![Vec::new(); grammar.symbols.len()],
        };
        // A rule above the symbol that a sample begins at would take its root away.
        let is_under_start: IndexVec<SymbolId, bool> = grammar.symbols_under(grammar.start);
        let applies = |rule: &CoreRule| !grammar.is_for_part || is_under_start[rule.symbol];
        let searched = grammar.rules.iter_enumerated().filter(|(_, rule)| rule.arrangement != Arrangement::Assembled);
        let searched: Vec<CoreRuleId> = searched.filter(|(_, rule)| applies(rule)).map(|(id, _)| id).collect();
        for siblings in searched.chunk_by(|&one, &other| grammar.rules[one].origin == grammar.rules[other].origin) {
            table.add_written_rule(grammar, siblings);
        }
        table
    }

    pub(super) fn search(&self, rule: CoreRuleId) -> &CoreSearch {
        self.searches[rule].as_ref().expect("only a rule that is searched for is matched")
    }

    fn add_written_rule(&mut self, grammar: &CoreGrammar, siblings: &[CoreRuleId]) {
        let is_helper = |symbol: SymbolId| grammar.symbols[symbol].helper.is_some();
        let made = || siblings.iter().map(|&id| grammar.rules[id].symbol);
        let free_rule: Option<usize> =
            grammar.free_rules.iter().position(|free| made().any(|it| free.frame == Some(it)));
        let goal: Option<SymbolId> = match free_rule {
            Some(index) => grammar.free_rules[index].frame,
            None => made().find(|&symbol| !is_helper(symbol)),
        };
        let Some(goal) = goal else { return };
        let helpers = made().filter_map(|symbol| grammar.symbols[symbol].helper.as_ref());
        let fixed_sets: Vec<usize> = helpers.filter(|it| it.collects_set).map(|it| it.element).collect();
        let is_chain: bool = grammar.rules[siblings[0]].arrangement == Arrangement::Chain;
        let mut rule = GreedyRule {
            goal,
            openings: Vec::new(),
            is_chain,
            begins_at_first_child: free_rule.is_none(),
            lookups: Vec::new(),
            pattern: if is_chain { PatternGraph::of_repetition(grammar, siblings) } else { None },
        };
        for &id in siblings {
            let search = CoreSearch::new(grammar, id, &fixed_sets, &mut rule.lookups);
            let first: SymbolId = grammar.rules[id].elements[0].symbol;
            if is_helper(first) {
                self.continuations[first].push(id);
            } else {
                rule.openings.push(id);
                rule.begins_at_first_child &= search.in_tree_order > 0;
            }
            self.searches[id] = Some(search);
        }

        if let Some(index) = free_rule {
            self.frames[index] = Some(rule);
            return;
        }
        for element in siblings.iter().flat_map(|&id| &grammar.rules[id].elements) {
            if self.users[element.symbol].last() != Some(&self.ordinary.len()) {
                self.users[element.symbol].push(self.ordinary.len());
            }
        }
        self.ordinary.push(rule);
    }
}

impl CoreSearch {
    /// `fixed_sets` are the written elements that are sets. New lookups are added to `known_lookups`.
    fn new(grammar: &CoreGrammar, id: CoreRuleId, fixed_sets: &[usize], known_lookups: &mut Vec<Lookup>) -> CoreSearch {
        let rule: &CoreRule = &grammar.rules[id];
        let ordering = Ordering::new(grammar, &variant(grammar, id, 0));
        let mut lookups: Vec<usize> = Vec::new();
        for dot in 1..rule.elements.len() {
            let lookup = Lookup::new(grammar, id, ordering.step(dot));
            let known: Option<usize> = known_lookups.iter().position(|&other| other == lookup);
            lookups.push(known.unwrap_or(known_lookups.len()));
            known_lookups.extend(known.is_none().then_some(lookup));
        }
        let is_in_tree_order = |&(dot, &position): &(usize, &usize)| {
            let element = &rule.elements[position];
            let is_single: bool = grammar.symbols[element.symbol].helper.is_none() && !fixed_sets.contains(&dot);
            rule.arrangement == Arrangement::Chain || is_single && element.origin == dot
        };
        let in_tree_order: usize = ordering.order.iter().enumerate().take_while(is_in_tree_order).count();
        CoreSearch { ordering, lookups, in_tree_order }
    }
}

impl Lookup {
    fn new(grammar: &CoreGrammar, rule: CoreRuleId, step: SearchStep) -> Lookup {
        let filing: Filing = match step.tie {
            Tie::Join(known) => Filing::ByValue { rule, sought: known.opposite() },
            Tie::Link(link) if grammar.relations[link.relation].always_holds() => Filing::Together,
            Tie::Link(_) if step.is_atomic => Filing::ByObject(step.sought.attribute),
            Tie::Link(link) => Filing::ByBox { rule, link, sought: step.sought },
        };
        Lookup { symbol: grammar.rules[rule].elements[step.sought.element].symbol, filing }
    }
}
