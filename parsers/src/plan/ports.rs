//! What can stand next to a group: for each object that it exposes, the links by which rules further up can relate that
//! object to another. Pruning drops a group whose objects lack the neighbours that all those rules need.
//!
//! This is the counterpart of FOLLOW sets. Each rule hands down to its elements what it does with their objects, and what
//! happens further up to the objects that it passes on. That is iterated to a fixed point.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use vgram_analysis::Class;
use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{Anchor, AttributeId, Expr, ExprKind, Link, RelationKind, SymbolId};

use super::deciding::NeededAttributes;
use super::leaves::{Leaves, Terminals};
use super::rule::anchor_of;

/// For each link, the terminals that can be at its other end.
pub(crate) type Ports = IndexMap<Link, Terminals, FxBuildHasher>;

/// What the rest of a tree can do with one object that a group exposes.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Surroundings {
    /// In any tree the object has a neighbour outside the group by one of these, unless a flag below excuses it.
    pub needed: Ports,
    /// Whether some rule uses the group without ever relating the object.
    pub may_be_alone: bool,
    /// Whether the object may be the first of a whole chain.
    pub may_be_first: bool,
    /// Whether the object may be the last of a whole chain.
    pub may_be_last: bool,
    /// Every link by which it can be related.
    pub possible: Ports,
}

/// The surroundings of the objects in one symbol's attributes.
type SurroundingsByAttribute = IndexMap<AttributeId, Surroundings, FxBuildHasher>;

/// The surroundings of all the groups of a grammar.
pub(crate) struct Neighbourhoods {
    pub leaves: Leaves,
    /// For each symbol, the surroundings of each deciding attribute that is traced to a leaf.
    pub of_symbol: IndexVec<SymbolId, SurroundingsByAttribute>,
    /// Whether every edge that a check can use is among the `possible` ports.
    pub knows_edge_uses: bool,
}

/// A relation that a rule requires between two objects, seen from one of them.
struct Tie {
    near: Anchor,
    /// It leads from the near end to the far one.
    link: Link,
    /// The terminals that can be at the far end.
    far_terminals: Terminals,
    /// Whether the far end is in another element.
    leads_out: bool,
}

impl Neighbourhoods {
    pub fn new(grammar: &CoreGrammar, deciding: &NeededAttributes) -> Neighbourhoods {
        let leaves = Leaves::new(grammar, deciding);
        let mut of_symbol: IndexVec<SymbolId, SurroundingsByAttribute> = IndexVec::new();
        for (symbol, names) in deciding.iter_enumerated() {
            let traced = names.iter().filter(|&&name| leaves.is_traced(symbol, name));
            of_symbol.push(traced.map(|&name| (name, Surroundings::initial(grammar, symbol, name))).collect());
        }
        let ties: IndexVec<CoreRuleId, Option<Vec<Tie>>> =
            grammar.rules.iter().map(|rule| ties_of(grammar, &leaves, rule)).collect();

        let mut neighbourhoods =
            Neighbourhoods { leaves, of_symbol, knows_edge_uses: ties.iter().all(Option::is_some) };
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for (rule, ties) in grammar.rules.iter().zip(&ties) {
                has_changed |= neighbourhoods.propagate(rule, ties.as_deref().unwrap_or_default());
            }
        }
        neighbourhoods
    }

    /// Hands one rule's surroundings down to its elements. Tells whether that changed anything.
    fn propagate(&mut self, rule: &CoreRule, ties: &[Tie]) -> bool {
        let mut has_changed = false;
        for (element_index, element) in rule.elements.iter().enumerate() {
            let names: Vec<AttributeId> = self.of_symbol[element.symbol].keys().copied().collect();
            for name in names {
                let anchor = Anchor { element: element_index, attribute: Some(name) };
                let before: &Surroundings = &self.of_symbol[element.symbol][&name];
                let after: Surroundings = self.widened(before, rule, anchor, ties);
                has_changed |= after != *before;
                self.of_symbol[element.symbol][&name] = after;
            }
        }
        has_changed
    }

    /// Gives the surroundings of the object at an anchor of a rule, with that rule's use of it added.
    fn widened(&self, before: &Surroundings, rule: &CoreRule, anchor: Anchor, ties: &[Tie]) -> Surroundings {
        let own_ties: Vec<&Tie> = ties.iter().filter(|tie| tie.near == anchor).collect();
        // These are the surroundings of the attributes of `self` in which the rule passes the object on.
        let mut inherited: Vec<&Surroundings> = Vec::new();
        for (name, above) in &self.of_symbol[rule.symbol] {
            if rule.source_of(*name) == Some(anchor) {
                inherited.push(above);
            }
        }

        let mut surroundings: Surroundings = before.clone();
        for tie in &own_ties {
            add_port(&mut surroundings.possible, tie.link, &tie.far_terminals);
        }
        for above in &inherited {
            add_ports(&mut surroundings.possible, &above.possible);
        }
        // Wherever this rule applies, all its requirements hold, so any one of them may stand for it.
        if let Some(tie) = own_ties.iter().find(|tie| tie.leads_out) {
            add_port(&mut surroundings.needed, tie.link, &tie.far_terminals);
        } else if let Some(above) = inherited.first() {
            surroundings.inherit_needs(above);
        } else {
            surroundings.may_be_alone = true;
        }
        surroundings
    }
}

impl Surroundings {
    /// The surroundings of an attribute before any rule has used its symbol. Only the root has any: nothing is around it.
    fn initial(grammar: &CoreGrammar, symbol: SymbolId, name: AttributeId) -> Surroundings {
        if symbol != grammar.start {
            return Surroundings::default();
        }
        let is_chain = grammar.class >= Class::Chain;
        let is_first = is_chain && name == AttributeId::FIRST;
        let is_last = is_chain && name == AttributeId::LAST;
        Surroundings {
            needed: Ports::default(),
            may_be_alone: !is_first && !is_last,
            may_be_first: is_first,
            may_be_last: is_last,
            possible: Ports::default(),
        }
    }

    fn inherit_needs(&mut self, above: &Surroundings) {
        add_ports(&mut self.needed, &above.needed);
        self.may_be_alone |= above.may_be_alone;
        self.may_be_first |= above.may_be_first;
        self.may_be_last |= above.may_be_last;
    }
}

fn add_port(ports: &mut Ports, link: Link, terminals: &Terminals) {
    ports.entry(link).or_default().union_with(terminals);
}

fn add_ports(ports: &mut Ports, more: &Ports) {
    for (&link, terminals) in more {
        add_port(ports, link, terminals);
    }
}

/// Gives the ties of a rule's expanders between traced objects, and of its checks that use edges. Gives nothing if an end
/// of such a check is not traced, since the rule could then use any edge.
fn ties_of(grammar: &CoreGrammar, leaves: &Leaves, rule: &CoreRule) -> Option<Vec<Tie>> {
    let mut ties: Vec<Tie> = Vec::new();
    for expander in &rule.expanders {
        let link = Link { relation: expander.relation, inverted: false };
        let [from, to] = expander.arguments;
        if let Some(both) = ties_between(leaves, rule, link, from, to) {
            ties.extend(both);
        }
    }
    for condition in rule.checks.iter().flat_map(Expr::conjuncts) {
        if let ExprKind::Relation(link, arguments) = &condition.kind
            && matches!(grammar.relations[link.relation].kind, RelationKind::Edge(_))
        {
            let from: Anchor = anchor_of(&arguments[0])?;
            let to: Anchor = anchor_of(&arguments[1])?;
            ties.extend(ties_between(leaves, rule, *link, from, to)?);
        }
    }
    Some(ties)
}

/// Gives the tie at each end of a link, if both ends are traced.
fn ties_between(leaves: &Leaves, rule: &CoreRule, link: Link, from: Anchor, to: Anchor) -> Option<[Tie; 2]> {
    let leads_out = from.element != to.element;
    let forward = Tie { near: from, link, far_terminals: leaves.at(rule, to)?.clone(), leads_out };
    let backward = Tie { near: to, link: link.inverse(), far_terminals: leaves.at(rule, from)?.clone(), leads_out };
    Some([forward, backward])
}
