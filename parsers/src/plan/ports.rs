//! What can stand next to a group: for each object that it exposes, the ways in which rules further up
//! can relate that object to another.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_analysis::Class;
use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{Anchor, AttributeId, Base, Expr, ExprKind, Link, RelationKind, SymbolId};

/// A nonterminal's attribute or, with none, a terminal.
pub(crate) type Slot = (SymbolId, Option<AttributeId>);

/// For each link, the terminals that can be at its other end.
pub(crate) type Ports = IndexMap<Link, FixedBitSet, FxBuildHasher>;

/// Which terminals can fill each attribute, for those that every rule traces to a leaf.
pub(crate) struct Leaves(FxHashMap<Slot, FixedBitSet>);

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Surroundings {
    /// In any tree the object has a neighbour by one of these, unless a flag below excuses it.
    pub needed: Ports,
    /// Some rule uses the group without ever relating the object.
    pub may_be_alone: bool,
    /// The object may be the first, or the last, of a whole chain.
    pub may_be_end: [bool; 2],
    /// Every way in which it can be related.
    pub possible: Ports,
}

pub(crate) struct Neighbourhoods {
    pub leaves: Leaves,
    /// For each symbol, the surroundings of each deciding attribute that is traced to a leaf.
    pub of_symbol: IndexVec<SymbolId, Vec<(AttributeId, Surroundings)>>,
    /// Whether every edge that a check can use is among the `possible` ports.
    pub knows_edge_uses: bool,
}

impl Leaves {
    fn new(grammar: &CoreGrammar, deciding: &IndexVec<SymbolId, Vec<AttributeId>>) -> Leaves {
        let attributes =
            deciding.iter_enumerated().flat_map(|(symbol, names)| names.iter().map(move |&name| (symbol, Some(name))));
        let terminals = grammar.symbols.indices().filter(|&symbol| grammar.symbols[symbol].is_terminal());
        let mut leaves = Leaves(attributes.map(|slot| (slot, FixedBitSet::new())).collect());
        leaves.0.extend(terminals.map(|symbol| ((symbol, None), [symbol.index()].into_iter().collect())));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for rule in grammar.rules.iter().rev() {
                for &name in &deciding[rule.symbol] {
                    let supplied = rule.source_of(name).and_then(|anchor| leaves.at(rule, anchor)).cloned();
                    match (leaves.0.get_mut(&(rule.symbol, Some(name))), supplied) {
                        (Some(own), Some(supplied)) => has_changed |= absorb(own, &supplied),
                        (Some(_), None) => has_changed |= leaves.0.remove(&(rule.symbol, Some(name))).is_some(),
                        (None, _) => {}
                    }
                }
            }
        }
        leaves
    }

    fn at(&self, rule: &CoreRule, anchor: Anchor) -> Option<&FixedBitSet> {
        self.0.get(&(rule.elements[anchor.element].symbol, anchor.attribute))
    }

    /// Whether an object with these terminals could fill the slot. A whole group could hold any.
    pub fn admit(&self, slot: Slot, terminals: &[SymbolId]) -> bool {
        self.0.get(&slot).is_none_or(|leaves| terminals.iter().any(|terminal| leaves.contains(terminal.index())))
    }
}

fn absorb(set: &mut FixedBitSet, more: &FixedBitSet) -> bool {
    let grows = !more.is_subset(set);
    set.union_with(more);
    grows
}

fn absorb_ports<'p>(ports: &mut Ports, more: impl IntoIterator<Item = (&'p Link, &'p FixedBitSet)>) {
    more.into_iter().for_each(|(&link, terminals)| ports.entry(link).or_default().union_with(terminals));
}

impl Neighbourhoods {
    pub fn new(grammar: &CoreGrammar, deciding: &IndexVec<SymbolId, Vec<AttributeId>>) -> Neighbourhoods {
        let leaves = Leaves::new(grammar, deciding);
        let traced = |(symbol, names): (SymbolId, &Vec<AttributeId>)| {
            let names = names.iter().filter(|&&name| leaves.0.contains_key(&(symbol, Some(name))));
            names
                .map(|&name| {
                    (name, if symbol == grammar.start { at_root(grammar, name) } else { Surroundings::default() })
                })
                .collect()
        };
        let of_symbol = deciding.iter_enumerated().map(traced).collect();
        let ties: Vec<Option<Vec<Tie>>> = grammar.rules.iter().map(|rule| ties_of(grammar, &leaves, rule)).collect();
        let mut all = Neighbourhoods { leaves, of_symbol, knows_edge_uses: ties.iter().all(Option::is_some) };
        while grammar
            .rules
            .iter()
            .zip(&ties)
            .fold(false, |has_changed, (rule, ties)| all.spread(rule, ties.as_deref()) | has_changed)
        {}
        all
    }

    /// Hands what a rule does with its elements' objects, and what happens to them further up, down to them.
    fn spread(&mut self, rule: &CoreRule, ties: Option<&[Tie]>) -> bool {
        let mut has_changed = false;
        for (element, symbol) in rule.elements.iter().map(|element| element.symbol).enumerate() {
            for index in 0..self.of_symbol[symbol].len() {
                let (name, mut own) = self.of_symbol[symbol][index].clone();
                let anchor = Anchor { element, attribute: Some(name) };
                let here = ties.unwrap_or_default().iter().filter(|tie| tie.near == anchor);
                let above = self.of_symbol[rule.symbol]
                    .iter()
                    .filter(|(name, _)| rule.source_of(*name) == Some(anchor))
                    .map(|(_, above)| above);
                absorb_ports(&mut own.possible, here.clone().map(|tie| (&tie.link, &tie.terminals)));
                absorb_ports(&mut own.possible, above.clone().flat_map(|above| &above.possible));
                match (here.clone().find(|tie| tie.leads_out), above.clone().next()) {
                    (Some(tie), _) => absorb_ports(&mut own.needed, [(&tie.link, &tie.terminals)]),
                    (None, Some(above)) => {
                        absorb_ports(&mut own.needed, &above.needed);
                        own.may_be_alone |= above.may_be_alone;
                        own.may_be_end = [0, 1].map(|end| own.may_be_end[end] || above.may_be_end[end]);
                    }
                    (None, None) => own.may_be_alone = true,
                }
                has_changed |= std::mem::replace(&mut self.of_symbol[symbol][index].1, own.clone()) != own;
            }
        }
        has_changed
    }
}

fn at_root(grammar: &CoreGrammar, name: AttributeId) -> Surroundings {
    let may_be_end = [AttributeId::FIRST, AttributeId::LAST].map(|end| name == end && grammar.class >= Class::Chain);
    Surroundings { may_be_alone: may_be_end == [false; 2], may_be_end, ..Surroundings::default() }
}

/// One end of a relation that a rule requires between two objects.
struct Tie {
    near: Anchor,
    link: Link,
    terminals: FixedBitSet,
    /// Whether the other end is in another element.
    leads_out: bool,
}

/// Gives the ties of a rule's expanders and of its checks that use edges, unless the ends of a check cannot be traced.
fn ties_of(grammar: &CoreGrammar, leaves: &Leaves, rule: &CoreRule) -> Option<Vec<Tie>> {
    let expanders = rule
        .expanders
        .iter()
        .map(|expander| (Link { relation: expander.relation, inverted: false }, expander.arguments));
    let mut pairs: Vec<(Link, [Anchor; 2])> =
        expanders.filter(|(_, ends)| ends.iter().all(|&end| leaves.at(rule, end).is_some())).collect();
    for condition in rule.checks.iter().flat_map(Expr::conjuncts) {
        if let ExprKind::Relation(link, arguments) = &condition.kind
            && matches!(grammar.relations[link.relation].kind, RelationKind::Edge(_))
        {
            pairs.push((*link, [anchor_of(&arguments[0])?, anchor_of(&arguments[1])?]));
        }
    }
    let ends = pairs.into_iter().flat_map(|(link, [from, to])| [(from, link, to), (to, link.inverse(), from)]);
    ends.map(|(near, link, far)| {
        Some(Tie { near, link, terminals: leaves.at(rule, far)?.clone(), leads_out: near.element != far.element })
    })
    .collect()
}

fn anchor_of(argument: &Expr) -> Option<Anchor> {
    let ExprKind::Path(path) = &argument.kind else { return None };
    let (Base::Element(element), [] | [_]) = (path.base, &path.names[..]) else { return None };
    Some(Anchor { element, attribute: path.names.first().copied() })
}
