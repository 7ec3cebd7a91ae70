//! What can be worked out from the grammar alone, once for all pictures.

mod clashes;
mod deciding;
mod ordering;
mod ports;
mod reads;
mod rule;

use std::sync::OnceLock;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::grammar::{
    AttributeId, Expr, ExprKind, FunctionId, Link, RelationId, RelationKind, RuleId, SymbolId, SymbolKind,
};
use vgram_analysis::{Class, Grammar};

pub(crate) use self::ordering::{Ordering, Way};
pub(crate) use self::ports::{Neighbourhoods, Ports, Surroundings};
use self::reads::Reads;
pub(crate) use self::rule::{RulePlan, Test, may_block};
use crate::relations::Equalities;

pub(crate) struct Plan<'g> {
    pub rules: IndexVec<RuleId, RulePlan<'g>>,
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
    literal_terminals: FxHashMap<&'g str, SmallVec<[SymbolId; 2]>>,
    regex_terminals: Vec<SymbolId>,
}

impl<'g> Plan<'g> {
    pub fn new(grammar: &'g Grammar) -> Plan<'g> {
        let mut reads = Reads::new(grammar);
        let (deciding, needs) = deciding::find(grammar, &mut reads);
        let mut links: Vec<Link> =
            grammar.rules.iter().flat_map(|rule| &rule.elements).filter_map(|element| element.link).collect();
        links.sort_unstable();
        links.dedup();
        let mut plan = Plan {
            rules: grammar
                .rules
                .iter()
                .zip(needs)
                .map(|(rule, needs)| RulePlan::new(rule, needs, &deciding[rule.symbol]))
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
            literal_terminals: FxHashMap::default(),
            regex_terminals: Vec::new(),
        };
        let keeps_ends_only = grammar.class() >= Class::Chain
            && grammar.cover_edges.is_none()
            && !plan.reads_group_boxes
            && !plan.uses_unread;
        for (rule, rule_plan) in grammar.rules.iter().zip(&mut plan.rules) {
            rule_plan.only_joins =
                keeps_ends_only && rule_plan.copies.is_some() && plan.deciding[rule.symbol].len() == 2;
        }
        for (id, symbol) in grammar.symbols.iter_enumerated() {
            match &symbol.kind {
                SymbolKind::Terminal { kinds, .. } if !kinds.regexes.is_empty() => plan.regex_terminals.push(id),
                SymbolKind::Terminal { kinds, .. } => {
                    kinds
                        .literals
                        .iter()
                        .for_each(|literal| plan.literal_terminals.entry(literal).or_default().push(id));
                }
                _ => {}
            }
        }
        plan
    }

    /// The terminals that objects of this kind match, in ascending order.
    pub fn terminals_of(&self, grammar: &Grammar, kind: &str) -> SmallVec<[SymbolId; 2]> {
        let mut terminals = self.literal_terminals.get(kind).cloned().unwrap_or_default();
        let fits = |id: &&SymbolId| matches!(&grammar.symbols[**id].kind, SymbolKind::Terminal { kinds, .. } if kinds.fits(kind));
        terminals.extend(self.regex_terminals.iter().filter(fits).copied());
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }

    pub fn neighbourhoods(&self, grammar: &Grammar) -> &Neighbourhoods {
        self.neighbourhoods.get_or_init(|| Neighbourhoods::new(grammar, &self.deciding))
    }

    /// Whether a symbol's nodes hold all of its attributes.
    pub fn decides_all_of(&self, grammar: &Grammar, symbol: SymbolId) -> bool {
        self.deciding[symbol] == grammar.symbols[symbol].attributes
    }

    pub fn is_worth_remembering(&self, function: FunctionId) -> bool {
        self.costly_functions[function]
    }
}

fn calls_sparse_relations(grammar: &Grammar) -> bool {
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
