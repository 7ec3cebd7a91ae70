//! What can be worked out from the grammar alone, once for all pictures.
//!
//! `deciding` finds the attributes that must be evaluated while parsing, with the help of `clashes` and `shapes`, and `rule`
//! arranges each rule for that. The rest is built only when a search asks for it: `ordering` for the engines that find
//! elements in any order, `demand` for the best tree, `ports` and `leaves` for pruning, and `dependencies` and
//! `aliases` for long rules.

mod aliases;
mod clashes;
mod deciding;
mod demand;
mod dependencies;
mod leaves;
mod ordering;
mod ports;
mod reads;
mod rule;
mod shapes;
mod union_find;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use vgram_analysis::Class;
use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{AttributeId, Builtin, Expr, ExprKind, Finding, JoinKind, Link, Reads, SymbolId};
use vgram_queries::trace::Probes;
use vgram_queries::{Program, Query};

pub(crate) use self::demand::Demand;
use self::demand::DemandFinder;
pub(crate) use self::dependencies::{Constraint, Dependency};
pub(crate) use self::ordering::{JoinEnd, Ordering, SearchStep, Tie};
pub(crate) use self::ports::{Neighbourhoods, Ports, Surroundings};
pub(crate) use self::rule::{PlannedEquation, RulePlan, Test};

/// What all parses with one core grammar share.
pub(crate) struct Plan<'g> {
    pub grammar: &'g CoreGrammar,
    /// The plans of the grammar's expressions.
    pub program: Program<'g>,
    pub rules: IndexVec<CoreRuleId, RulePlan<'g>>,
    /// The findings that are statements.
    pub statements: Vec<PlannedFinding<'g>>,
    /// The iterations of each `emit`.
    pub emits: Vec<Query>,
    /// For each symbol, the attributes that can decide a later match or cost, and so belong to a node's identity.
    pub deciding: IndexVec<SymbolId, Vec<AttributeId>>,
    /// Whether any rule can read the box of a group.
    pub reads_group_boxes: bool,
    /// Every link of the chain rules, once.
    pub links: Vec<Link>,
    /// Whether an expression can come by an object that no attribute holds as such.
    reaches_any_object: bool,
    /// Whether a link is `nearest unread`, so that a group's trees depend on what was read before it.
    pub uses_unread: bool,
    /// Whether any rule only concatenates.
    pub concatenates: bool,
    /// Only the engines that can build a group out of context need these.
    neighbourhoods: OnceLock<Neighbourhoods>,
    /// Only a picture on which partial items meet needs these.
    dependencies: OnceLock<IndexVec<CoreRuleId, Vec<Dependency>>>,
    full_demand: OnceLock<Arc<Demand>>,
    /// The demand for each list of the root's attributes that has been wanted.
    partial_demands: Mutex<FxHashMap<Vec<AttributeId>, Arc<Demand>>>,
}

/// An `error` or a `warning` that is ready to be evaluated.
pub(crate) struct PlannedFinding<'g> {
    pub written: &'g Finding,
    pub query: Query,
}

impl<'g> Plan<'g> {
    pub fn new(grammar: &'g CoreGrammar, probes: Option<Arc<Probes>>) -> Plan<'g> {
        let mut program = Program::with_probes(grammar, probes);
        let mut reads = Reads::new(&grammar.functions, &grammar.relations);
        let deciding = deciding::find(grammar, &mut reads);
        let mut rules: IndexVec<CoreRuleId, RulePlan> = IndexVec::new();
        for (rule, needs) in grammar.rules.iter().zip(deciding.needs) {
            rules.push(RulePlan::new(&mut program, grammar, rule, needs, &deciding.attributes[rule.symbol]));
        }
        for (id, rule) in grammar.rules.iter_enumerated().filter(|(_, rule)| !rule.joins.is_empty()) {
            rules[id].joins_may_change = grammar.lowered_from(rule.origin).any(|sibling| rules[sibling].might_clash);
        }
        let statements = grammar.findings.iter();
        let statements = statements
            .map(|written| PlannedFinding { written, query: program.statement(&written.iterations) })
            .collect();
        let emits: Vec<Query> = grammar.emits.iter().map(|emit| program.statement(&emit.iterations)).collect();
        let mut links: Vec<Link> = grammar.links().collect();
        links.sort_unstable();
        links.dedup();
        let reads_group_box = |rule: &CoreRule| {
            let read_by_constraints = reads::of_constraints(&mut reads, rule);
            reads::reads_group_box(grammar, &mut reads, rule, read_by_constraints)
        };
        let mut plan = Plan {
            grammar,
            program,
            rules,
            statements,
            emits,
            deciding: deciding.attributes,
            reads_group_boxes: grammar.rules.iter().any(reads_group_box),
            links,
            reaches_any_object: grammar.expressions().any(|expr| expr.any(&mut makes_collection)),
            uses_unread: grammar.uses_unread(),
            concatenates: false,
            neighbourhoods: OnceLock::new(),
            dependencies: OnceLock::new(),
            full_demand: OnceLock::new(),
            partial_demands: Mutex::default(),
        };
        plan.mark_concatenations();
        plan
    }

    /// Finds the rules whose nodes need nothing but a cover and its two ends, which the LR engine applies by a shortcut.
    fn mark_concatenations(&mut self) {
        let needs_more_of_nodes = self.grammar.covers_edges || self.reads_group_boxes || self.uses_unread;
        if self.grammar.class < Class::Chain || needs_more_of_nodes {
            return;
        }
        for (rule, rule_plan) in self.grammar.rules.iter().zip(&mut self.rules) {
            let only_ends_decide = self.deciding[rule.symbol] == [AttributeId::FIRST, AttributeId::LAST];
            rule_plan.only_concatenates = only_ends_decide && rule_plan.copies.is_some();
            self.concatenates |= rule_plan.only_concatenates;
        }
    }

    /// Whether either side of a join could have keys that cannot be listed.
    pub fn may_have_unlisted_keys(&self, rule: CoreRuleId, end: JoinEnd) -> bool {
        self.rules[rule].joins_may_change
            || self.grammar.rules[rule].joins[end.join as usize].kind == JoinKind::Contains
    }

    /// What can stand next to each symbol's groups.
    pub fn neighbourhoods(&self) -> &Neighbourhoods {
        self.neighbourhoods.get_or_init(|| Neighbourhoods::new(self.grammar, &self.deciding))
    }

    /// Whether an edge is lost for good once one of its ends is in no deciding attribute of the group that holds it.
    pub fn hides_edges(&self) -> bool {
        !self.reaches_any_object || self.neighbourhoods().knows_edge_uses
    }

    /// What each constraint of a binarised rule reads, in the order in which they are met.
    pub fn dependencies(&self, rule: CoreRuleId) -> &[Dependency] {
        &self.dependencies.get_or_init(|| dependencies::find(self.grammar, &self.rules))[rule]
    }

    /// What must be evaluated on a tree for every attribute of every node.
    pub fn full_demand(&self) -> &Arc<Demand> {
        self.full_demand.get_or_init(|| Arc::new(self.demand_finder().everything()))
    }

    /// What must be evaluated on a tree for these attributes of its root.
    pub fn demand(&self, wanted: &[AttributeId]) -> Arc<Demand> {
        // A panic cannot leave the table half changed, so it is still of use after one.
        let mut demands = self.partial_demands.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(demands.entry(wanted.to_vec()).or_insert_with(|| Arc::new(self.demand_finder().of_root(wanted))))
    }

    fn demand_finder(&self) -> DemandFinder<'_, 'g> {
        DemandFinder { grammar: self.grammar, rules: &self.rules, known_at_root: &self.deciding[self.grammar.start] }
    }
}

/// Whether an expression gives a list or a record, in which an object can be hidden from the attributes.
fn makes_collection(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::List(_)
            | ExprKind::Record(..)
            | ExprKind::Comprehension(_)
            | ExprKind::Everything(_)
            | ExprKind::Found(_)
            | ExprKind::Query(..)
            | ExprKind::Builtin(Builtin::Members | Builtin::Object, _)
    )
}
