//! What can be worked out from the grammar alone, once for all pictures.

mod aliases;
mod clashes;
mod deciding;
mod dependencies;
mod equalities;
mod ordering;
mod ports;
mod reads;
mod rule;

use std::sync::OnceLock;

use index_vec::IndexVec;

use vgram_analysis::Class;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};

use vgram_analysis::ir::{AttributeId, Expr, ExprKind, FunctionId, Link, RelationId, RelationKind, SymbolId};

pub(crate) use self::dependencies::{Constraint, Dependency};
use self::equalities::Equalities;
pub(crate) use self::ordering::{Ordering, SearchStep};
pub(crate) use self::ports::{Neighbourhoods, Ports, Surroundings};
pub(crate) use self::reads::Aspect;
use self::reads::Reads;
pub(crate) use self::rule::{RulePlan, Test};

pub(crate) struct Plan<'g> {
    pub grammar: &'g CoreGrammar,
    pub rules: IndexVec<CoreRuleId, RulePlan<'g>>,
    /// For each symbol, the attributes that can decide a later match or cost, and so belong to a node's identity.
    pub deciding: IndexVec<SymbolId, Vec<AttributeId>>,
    pub equalities: IndexVec<RelationId, Equalities<'g>>,
    pub relation_reads_boxes: IndexVec<RelationId, bool>,
    /// Whether any rule can read the box of a group.
    pub reads_group_boxes: bool,
    /// Whether any expression calls an edge or `nearest` relation.
    pub calls_sparse_relations: bool,
    /// Every link of the chain rules, once.
    pub links: Vec<Link>,
    /// Whether a link is `nearest unread`, so that a group's trees depend on what was read before it.
    pub uses_unread: bool,
    /// Only the engines that can build a group out of context need these.
    neighbourhoods: OnceLock<Neighbourhoods>,
    /// For each function, whether a lookup is cheaper than its body.
    costly_functions: IndexVec<FunctionId, bool>,
    /// Only a picture on which partial items meet needs these.
    dependencies: OnceLock<IndexVec<CoreRuleId, Vec<Dependency>>>,
}

impl<'g> Plan<'g> {
    pub fn new(grammar: &'g CoreGrammar) -> Plan<'g> {
        let mut reads = Reads::new(grammar);
        let (deciding, needs) = deciding::find(grammar, &mut reads);
        let mut links: Vec<Link> = grammar.links().collect();
        links.sort_unstable();
        links.dedup();
        let mut plan = Plan {
            rules: grammar
                .rules
                .iter()
                .zip(needs)
                .map(|(rule, needs)| RulePlan::new(grammar, rule, needs, &deciding[rule.symbol]))
                .collect(),
            deciding,
            equalities: grammar.relations.iter().map(|relation| Equalities::of(&relation.kind)).collect(),
            relation_reads_boxes: grammar.relations.indices().map(|relation| reads.reads_boxes(relation)).collect(),
            reads_group_boxes: grammar.rules.iter().any(|rule| reads.reads_group_box(rule)),
            calls_sparse_relations: calls_sparse_relations(grammar),
            links,
            neighbourhoods: OnceLock::new(),
            uses_unread: grammar.uses_unread(),
            costly_functions: grammar.functions.iter().map(|function| is_costly(&function.body)).collect(),
            dependencies: OnceLock::new(),
            grammar,
        };
        let keeps_ends_only =
            grammar.class >= Class::Chain && !grammar.covers_edges && !plan.reads_group_boxes && !plan.uses_unread;
        for (rule, rule_plan) in grammar.rules.iter().zip(&mut plan.rules) {
            rule_plan.only_concatenates =
                keeps_ends_only && rule_plan.copies.is_some() && plan.deciding[rule.symbol].len() == 2;
        }
        plan
    }

    pub fn neighbourhoods(&self) -> &Neighbourhoods {
        self.neighbourhoods.get_or_init(|| Neighbourhoods::new(self.grammar, &self.deciding))
    }

    /// What each constraint of a binarised rule reads, in the order in which they are met.
    pub fn dependencies(&self, rule: CoreRuleId) -> &[Dependency] {
        &self.dependencies.get_or_init(|| dependencies::find(self.grammar, &self.rules))[rule]
    }

    /// Whether a symbol's nodes hold all of its attributes.
    pub fn decides_all_of(&self, symbol: SymbolId) -> bool {
        self.deciding[symbol] == self.grammar.symbols[symbol].attributes
    }

    pub fn is_worth_remembering(&self, function: FunctionId) -> bool {
        self.costly_functions[function]
    }
}

fn calls_sparse_relations(grammar: &CoreGrammar) -> bool {
    let conditions = grammar.relations.iter().filter_map(|relation| match &relation.kind {
        RelationKind::Computed { condition, .. } => Some(condition),
        _ => None,
    });
    let bodies = grammar.functions.iter().map(|function| &function.body);
    let mut calls = false;
    for expr in conditions.chain(bodies).chain(grammar.rules.iter().flat_map(|rule| rule.expressions())) {
        expr.walk(&mut |part| {
            calls |= matches!(part.kind, ExprKind::Relation(link, _) if grammar.relations[link.relation].is_sparse())
        });
    }
    calls
}

fn is_costly(body: &Expr) -> bool {
    let mut weight: usize = 0;
    body.walk(&mut |part| {
        weight += match part.kind {
            ExprKind::Function(..) | ExprKind::Relation(..) | ExprKind::AnyOutside(_) | ExprKind::Matches(..) => 4,
            _ => 1,
        }
    });
    weight > 4
}
