//! The constraints that make a stage take exactly the members of its fixed set, in the order of the picture's file.
//!
//! A stage is a left-recursive helper. Its attribute `#next` holds the object that needs a member next, and is unset when
//! none does. It can take only that member, and can be left only when `#next` is unset. So a set of any size has one
//! derivation, where trying subsets and orders would give exponentially many.
//!
//! ```text
//! written   Star -> hub, rays:[ray]+ { expand spoke(hub, rays); };
//!
//! core      Star#1.1 -> hub              { self.#next = the first target of `spoke`; check has(self.#next); }
//!           Star#1.1 -> Star#1.1, ray    { expand same(Star#1.1.#next, ray); self.#next = the target after `ray`; }
//!           Star     -> Star#1.1         { check !has(Star#1.1.#next); }
//! ```

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::rule_lowering::RuleLowering;
use super::segments::Segment;
use super::{ElementId, Lowering};
use crate::core::{CoreRule, Helper, Reason};
use crate::grammar::{Count, Rule, SetFixer, WrittenGrammar};
use crate::ir::{
    Anchor, AttributeId, BinaryOp, Expander, Expr, ExprKind, Path, Query, RelationId, RelationKind, RuleId, SymbolId,
};

/// The stages of one rule's fixed sets, in written order.
#[derive(Default)]
pub(super) struct Stages(Vec<Stage>);

/// The helper that collects one fixed set.
pub(super) struct Stage {
    pub symbol: SymbolId,
    /// Whether the set's first member stands among the plain elements, because they are connected only through it.
    pub is_connecting: bool,
    fixer: SetFixer,
    /// The terminals that a member's object can match. An object that matches none needs no member.
    terminals: Box<[SymbolId]>,
    /// The identity relation, which leads from `#next` to the member that has this object.
    identity: RelationId,
}

impl Stages {
    /// Adds a helper for each fixed set of a rule.
    pub fn new(lowering: &mut Lowering, id: RuleId) -> Stages {
        let grammar: &WrittenGrammar = lowering.grammar;
        let rule: &Rule = &grammar.rules[id];
        let connecting: Vec<ElementId> = connecting_sets(rule);
        let mut stages: Vec<Stage> = Vec::new();
        for set in ElementId::all(rule).filter(|element| rule.is_set(element.index())) {
            let Some(fixer) = rule.fixer(set.index()) else { continue };
            let helper = Helper {
                element: set.index(),
                stands_for: vec![rule.elements[fixer.origin.element].symbol],
                collects_set: true,
            };
            let member = ObjectSource { symbol: set.of(rule).symbol, attribute: fixer.member.attribute };
            stages.push(Stage {
                symbol: lowering.add_helper(id, helper),
                is_connecting: connecting.contains(&set),
                fixer,
                terminals: possible_terminals(grammar, member),
                // It is named after the written relation, since that is what a rejection should speak of.
                identity: lowering.add_relation(&grammar.link_name(fixer.link), RelationKind::Same),
            });
        }
        Stages(stages)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Stage> {
        self.0.iter()
    }

    fn with_symbol(&self, symbol: SymbolId) -> Option<&Stage> {
        self.iter().find(|stage| stage.symbol == symbol)
    }

    /// Adds what a segment needs if it enters a stage, takes a member, or leaves a stage.
    pub fn add_constraints(&self, context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
        if self.0.is_empty() {
            return;
        }
        let next_attribute: AttributeId = context.lowering.hidden_attribute("next");
        let first_symbol: SymbolId = context.symbol_of(segment.pieces[0]);
        let begins_with_stage: bool = self.with_symbol(first_symbol).is_some();
        let takes_member: bool = begins_with_stage && first_symbol == segment.symbol;
        let build = context.build;

        if begins_with_stage && !takes_member {
            let is_complete: Expr = build.lacks(build.element_attribute(0, next_attribute));
            core_rule.require(is_complete, Reason::Unfinished);
        }
        let Some(stage) = self.with_symbol(segment.symbol) else { return };
        if !begins_with_stage {
            self.require_first_members(context, segment, core_rule);
        }

        let latest_member: Option<Path> = context.locate_anchor(segment, stage.fixer.member);
        let next_object: Expr = stage.object_after(context, segment, build.read_or_unset(latest_member));
        context.lowering.declare_attribute(stage.symbol, next_attribute);
        core_rule.equations.push(build.assign(next_attribute, next_object));

        if takes_member {
            let wanted = Anchor { element: 0, attribute: Some(next_attribute) };
            let member = Anchor { element: 1, attribute: stage.fixer.member.attribute };
            core_rule.expanders.push(Expander {
                relation: stage.identity,
                arguments: [wanted, member],
                is_link: false,
                span: stage.fixer.span,
            });
            // The search must go from the stage to the member, even if the author marked the set as the head.
            core_rule.head = 0;
        } else if !stage.is_connecting && !stage.set().of(context.rule).count.can_be_absent {
            let has_member: Expr = build.has(build.own_attribute(next_attribute));
            core_rule.require(has_member, Reason::EmptySet(stage.set().index()));
        }
    }

    /// Requires each member that stands among the plain elements to be the first of its set, as a stage would.
    fn require_first_members(&self, context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
        let build = context.build;
        for stage in self.iter().filter(|stage| stage.is_connecting) {
            let found: Expr = build.read_or_unset(context.locate_anchor(segment, stage.fixer.member));
            let first: Expr = stage.object_after(context, segment, build.unset());
            core_rule.require(build.binary(found, BinaryOp::Equal, first), Reason::Unfinished);
        }
    }
}

impl Stage {
    /// The written element that is the set.
    pub fn set(&self) -> ElementId {
        ElementId::new(self.fixer.member.element)
    }

    /// Gives the object that needs a member after the object `latest`. If that is unset, it gives the first one.
    fn object_after(&self, context: &mut RuleLowering, segment: &Segment, latest: Expr) -> Expr {
        let build = context.build;
        let rule: &Rule = context.rule;
        let origin: Expr = build.read_or_unset(context.locate_anchor(segment, self.fixer.origin));
        let candidates: Expr = build.expr(ExprKind::Query(Query::Neighbours, self.fixer.link, Box::new(origin)));
        // An object under one of the rule's plain or optional elements is taken, and needs no member.
        let non_sets: Vec<ElementId> = ElementId::all(rule).filter(|element| !rule.is_set(element.index())).collect();
        let taken: Expr = context.footprint(segment, &non_sets);
        build.expr(ExprKind::NextMember(self.terminals.clone(), Box::new([candidates, latest, taken])))
    }
}

/// Finds the sets without which the plain elements would fall into several connected components.
fn connecting_sets(rule: &Rule) -> Vec<ElementId> {
    let is_plain = |anchor: &Anchor| rule.elements[anchor.element].count == Count::ONCE;
    let mut components = UnionFind::<usize>::new(rule.elements.len());
    for [one, other] in rule.ties() {
        if rule.elements[one].count == Count::ONCE && rule.elements[other].count == Count::ONCE {
            components.union(one, other);
        }
    }

    let mut connecting: Vec<ElementId> = Vec::new();
    for set in ElementId::all(rule) {
        // A set that may be empty cannot be relied on to connect anything.
        if !rule.is_set(set.index()) || set.of(rule).count.can_be_absent {
            continue;
        }
        let names_set = |expander: &&Expander| expander.arguments.iter().any(|anchor| anchor.element == set.index());
        let arguments = rule.expanders.iter().filter(names_set).flat_map(|expander| expander.arguments);
        let neighbours: Vec<Anchor> = arguments.filter(is_plain).collect();
        let mut joins_components = false;
        for pair in neighbours.windows(2) {
            joins_components |= components.union(pair[0].element, pair[1].element);
        }
        if joins_components {
            connecting.push(set);
        }
    }
    connecting
}

/// Where an object comes from: an attribute of a symbol's groups or, with no attribute, the symbol itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ObjectSource {
    symbol: SymbolId,
    attribute: Option<AttributeId>,
}

/// Follows percolation down from a source, to every terminal that can supply its object.
fn possible_terminals(grammar: &WrittenGrammar, start: ObjectSource) -> Box<[SymbolId]> {
    let mut pending: Vec<ObjectSource> = vec![start];
    let mut visited: FxHashSet<ObjectSource> = FxHashSet::default();
    while let Some(source) = pending.pop() {
        if !visited.insert(source) {
            continue;
        }
        let Some(attribute) = source.attribute else { continue };
        for &id in &grammar.symbols[source.symbol].rules {
            let rule: &Rule = &grammar.rules[id];
            for anchor in rule.sources_of(attribute) {
                pending
                    .push(ObjectSource { symbol: rule.elements[anchor.element].symbol, attribute: anchor.attribute });
            }
        }
    }
    let symbols = visited.into_iter().map(|source| source.symbol);
    symbols.filter(|&symbol| grammar.symbols[symbol].is_terminal()).collect()
}
