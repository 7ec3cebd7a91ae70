//! What can be worked out from the grammar alone, once for all pictures.
//!
//! `deciding` finds the attributes that must be evaluated while parsing, with the help of `clashes` and `shapes`, and `rule`
//! arranges each rule for that. The rest is built only when a search asks for it: `ordering` for the engines that find
//! elements in any order, `ports` and `leaves` for pruning, and `dependencies` and `aliases` for long rules.

mod aliases;
mod clashes;
mod deciding;
mod dependencies;
mod equalities;
mod leaves;
mod ordering;
mod ports;
mod reads;
mod rule;
mod shapes;
mod union_find;

use std::sync::OnceLock;

use index_vec::IndexVec;
use vgram_analysis::Class;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{
    AttributeId, Base, BinaryOp, Builtin, Expr, ExprKind, Field, FunctionId, Link, Reads, Relation, RelationId,
    RelationKind, SymbolId,
};

use self::deciding::Deciding;
pub(crate) use self::dependencies::{Constraint, Dependency};
pub(crate) use self::equalities::Equalities;
pub(crate) use self::ordering::{Ordering, SearchStep};
pub(crate) use self::ports::{Neighbourhoods, Ports, Surroundings};
pub(crate) use self::rule::{RulePlan, Test};

/// What all parses with one core grammar share.
pub(crate) struct Plan<'g> {
    pub grammar: &'g CoreGrammar,
    pub rules: IndexVec<CoreRuleId, RulePlan<'g>>,
    /// For each symbol, the attributes that can decide a later match or cost, and so belong to a node's identity.
    pub deciding: IndexVec<SymbolId, Vec<AttributeId>>,
    pub equalities: IndexVec<RelationId, Equalities<'g>>,
    pub relation_reads_boxes: IndexVec<RelationId, bool>,
    /// For a relation that reads only one axis of its first argument's box, the fields that it reads.
    pub level_fields: IndexVec<RelationId, Option<Vec<Field>>>,
    /// Whether any rule can read the box of a group.
    pub reads_group_boxes: bool,
    /// Whether any expression calls an edge relation, a `nearest` one or one that a hash join answers.
    pub calls_sparse_relations: bool,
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
    /// For each function, whether a lookup is cheaper than its body.
    costly_functions: IndexVec<FunctionId, bool>,
    /// Only a picture on which partial items meet needs these.
    dependencies: OnceLock<IndexVec<CoreRuleId, Vec<Dependency>>>,
}

impl<'g> Plan<'g> {
    pub fn new(grammar: &'g CoreGrammar) -> Plan<'g> {
        let mut reads = Reads::new(&grammar.functions, &grammar.relations);
        let Deciding { attributes: deciding, needs } = deciding::find(grammar, &mut reads);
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
            level_fields: grammar.relations.iter().map(level_fields).collect(),
            reads_group_boxes: grammar.rules.iter().any(|rule| reads::reads_group_box(grammar, &mut reads, rule)),
            calls_sparse_relations: false,
            concatenates: false,
            links,
            neighbourhoods: OnceLock::new(),
            reaches_any_object: grammar.expressions().any(|expr| expr.any(&mut makes_collection)),
            uses_unread: grammar.uses_unread(),
            costly_functions: grammar.functions.iter().map(|function| is_costly(&function.body)).collect(),
            dependencies: OnceLock::new(),
            grammar,
        };
        plan.calls_sparse_relations = calls_sparse_relations(&plan);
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

    /// Whether the best tree must be evaluated after the parse: it can have warnings, or a root lacks some attributes.
    pub fn needs_decoration(&self) -> bool {
        let CoreGrammar { symbols, rules, start, .. } = self.grammar;
        self.deciding[*start] != symbols[*start].attributes || rules.iter().any(|rule| !rule.warnings.is_empty())
    }

    /// Whether an object's neighbours in a relation are found without trying every other object.
    pub fn is_indexed(&self, Link { relation, .. }: Link) -> bool {
        self.grammar.relations[relation].is_sparse()
            || self.is_joined(relation)
            || self.is_listed(relation)
            || self.grammar.relations[relation].expressions().next().is_some_and(|condition| self.confines(condition))
    }

    /// Whether a relation is `contains(LIST, b)`, where the list is made from `a` alone.
    pub fn is_listed(&self, relation: RelationId) -> bool {
        let RelationKind::Computed { condition, nearest: None, .. } = &self.grammar.relations[relation].kind else {
            return false;
        };
        let ExprKind::Builtin(Builtin::Contains, operands) = &condition.kind else { return false };
        let reads =
            |local: usize| operands[0].any(&mut |part| part.path().is_some_and(|path| path.base == Base::Local(local)));
        let is_second =
            matches!(&operands[1].kind, ExprKind::Path(path) if path.base == Base::Local(1) && path.names.is_empty());
        is_second && reads(0) && !reads(1)
    }

    /// Whether a hash join alone answers a relation.
    pub fn is_joined(&self, relation: RelationId) -> bool {
        !self.equalities[relation].sides[0].is_empty() && self.equalities[relation].are_whole
    }

    fn confines(&self, condition: &Expr) -> bool {
        match &condition.kind {
            ExprKind::Binary(BinaryOp::And, operands) => operands.iter().any(|operand| self.confines(operand)),
            ExprKind::Binary(BinaryOp::Or, operands) => operands.iter().all(|operand| self.confines(operand)),
            ExprKind::Relation(link, _) => {
                self.grammar.relations[link.relation].is_sparse()
                    || self.is_joined(link.relation)
                    || self.is_listed(link.relation)
            }
            _ => false,
        }
    }

    pub fn is_worth_remembering(&self, function: FunctionId) -> bool {
        self.costly_functions[function]
    }
}

fn calls_sparse_relations(plan: &Plan) -> bool {
    let is_sparse = |relation: RelationId| {
        plan.grammar.relations[relation].is_sparse() || plan.is_joined(relation) || plan.is_listed(relation)
    };
    let mut is_call = |part: &Expr| matches!(part.kind, ExprKind::Relation(link, _) if is_sparse(link.relation));
    plan.grammar.expressions().any(|expr| expr.any(&mut is_call))
}

fn level_fields(relation: &Relation) -> Option<Vec<Field>> {
    let mut read: Vec<Option<Field>> = Vec::new();
    for expr in relation.expressions() {
        expr.walk(&mut |part| {
            let path = part.path().filter(|path| path.base == Base::Local(0));
            read.extend(path.map(|path| path.names.first().and_then(|name| name.field())));
        });
    }
    let fields: Vec<Field> = read.into_iter().collect::<Option<_>>()?;
    let axes = [
        [Field::X, Field::W, Field::Left, Field::Right, Field::Cx],
        [Field::Y, Field::H, Field::Top, Field::Bottom, Field::Cy],
    ];
    axes.iter().any(|axis| fields.iter().all(|field| axis.contains(field))).then_some(fields)
}

/// Whether an expression gives a list or a record, in which an object can be hidden from the attributes.
fn makes_collection(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::List(_)
            | ExprKind::Record(..)
            | ExprKind::Comprehension(_)
            | ExprKind::Everything(_)
            | ExprKind::Query(..)
            | ExprKind::Builtin(Builtin::Members, _)
    )
}

fn is_costly(body: &Expr) -> bool {
    let mut weight: usize = 0;
    body.walk(&mut |part| {
        weight += match part.kind {
            ExprKind::Function(..)
            | ExprKind::Relation(..)
            | ExprKind::AnyOutside(_)
            | ExprKind::Matches(..)
            | ExprKind::Substitute(..)
            | ExprKind::Comprehension(_) => 4,
            _ => 1,
        }
    });
    weight > 4
}
