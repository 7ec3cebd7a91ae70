//! An ordering variant with, for each element, the link by which to find it from the elements before it.
//!
//! Several expanders and joins may tie an element to those that are placed. The search follows the one that is likely to give the
//! fewest candidates, and the others are only tested.

use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{Anchor, Expander, JoinSide, Link, Relation, RelationKind};
use vgram_analysis::prediction::Variant;

/// A rule with an order in which to find its elements, and how to find each.
pub(crate) struct Ordering {
    pub rule: CoreRuleId,
    /// The written indices of the elements, in the order in which they are found.
    pub order: Vec<usize>,
    /// There is a step for each element but the first.
    steps: Vec<SearchStep>,
}

/// What leads from one element to another.
#[derive(Clone, Copy)]
pub(crate) enum Tie {
    Link(Link),
    /// A join, from this side to its other.
    Join(JoinEnd),
}

/// One side of one of a rule's joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct JoinEnd {
    pub join: u32,
    /// It is 0 for the side that is written first.
    pub side: u8,
}

impl JoinEnd {
    pub fn opposite(self) -> JoinEnd {
        JoinEnd { side: 1 - self.side, ..self }
    }

    pub fn of(self, rule: &CoreRule) -> &JoinSide {
        &rule.joins[self.join as usize].sides[usize::from(self.side)]
    }
}

/// An expander or a join, turned so that it leads from a placed element to the next.
#[derive(Clone, Copy)]
pub(crate) struct SearchStep {
    pub tie: Tie,
    /// The end in an element that is placed.
    pub known: Anchor,
    /// The end in the element that is to be found.
    pub sought: Anchor,
    /// Whether both ends are objects, so that an index can answer it.
    pub is_atomic: bool,
}

/// A step is the more selective, the fewer candidates it is likely to give. The fields compare in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Selectivity {
    membership: Membership,
    /// Whether it relates two objects, or is a join.
    is_indexed: bool,
    is_sparse: bool,
}

/// How a step stands to the link between a fixed set and its next member, from the worst to search by to the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Membership {
    /// A set cannot be predicted from its next member, which is none of the set's own objects.
    MemberToSet,
    Unrelated,
    /// A set knows the one object at which its next member must be.
    SetToMember,
}

impl Ordering {
    pub fn new(grammar: &CoreGrammar, variant: &Variant) -> Ordering {
        let rule: &CoreRule = &grammar.rules[variant.rule];
        // This is the inverse of the order: for each element, how many are found before it.
        let mut positions: Vec<usize> = vec![0; variant.order.len()];
        for (position, &element) in variant.order.iter().enumerate() {
            positions[element] = position;
        }

        let mut best_steps: Vec<Option<SearchStep>> = vec![None; positions.len()];
        let by_relations = rule.expanders.iter().map(|expander| SearchStep::new(grammar, rule, expander, &positions));
        let by_values = (0..rule.joins.len()).map(|join| SearchStep::of_join(rule, join, &positions));
        for step in by_relations.chain(by_values) {
            // An expander within one element finds nothing.
            if step.known.element == step.sought.element {
                continue;
            }
            let best: &mut Option<SearchStep> = &mut best_steps[positions[step.sought.element]];
            if best.is_none_or(|best| step.selectivity(grammar) > best.selectivity(grammar)) {
                *best = Some(step);
            }
        }
        let steps: Vec<SearchStep> =
            best_steps.into_iter().skip(1).map(|step| step.expect("a runnable rule is connected")).collect();
        Ordering { rule: variant.rule, order: variant.order.clone(), steps }
    }

    /// How to find the element after the first `placed` ones, of which there is at least one.
    pub fn step(&self, placed: usize) -> SearchStep {
        self.steps[placed - 1]
    }

    /// Spells the rule for a trace, with its elements in this order and a dot after those placed: `3<2,1>: S -> b • a`.
    pub fn dotted(&self, grammar: &CoreGrammar, placed: usize) -> String {
        let rule: &CoreRule = &grammar.rules[self.rule];
        let mut words: Vec<String> =
            self.order.iter().map(|&element| grammar.symbols[rule.elements[element].symbol].written()).collect();
        words.insert(placed, "•".to_owned());
        let element_numbers: Vec<String> = self.order.iter().map(|element| (element + 1).to_string()).collect();
        format!(
            "{}<{}>: {} -> {}",
            grammar.number(self.rule),
            element_numbers.join(","),
            grammar.symbols[rule.symbol].name,
            words.join(" ")
        )
    }
}

impl SearchStep {
    /// Turns an expander to lead from the element that is found earlier. `positions` has each element's place in the order.
    fn new(grammar: &CoreGrammar, rule: &CoreRule, expander: &Expander, positions: &[usize]) -> SearchStep {
        let [from, to] = expander.arguments;
        let inverted = positions[from.element] > positions[to.element];
        SearchStep {
            tie: Tie::Link(Link { relation: expander.relation, inverted }),
            known: if inverted { to } else { from },
            sought: if inverted { from } else { to },
            is_atomic: grammar.is_object(rule, from) && grammar.is_object(rule, to),
        }
    }

    /// Does the same for the join with this index.
    fn of_join(rule: &CoreRule, join: usize, positions: &[usize]) -> SearchStep {
        let [first, second] = rule.joins[join].elements();
        let known = JoinEnd { join: join as u32, side: u8::from(positions[first] > positions[second]) };
        let anchor = |end: JoinEnd| Anchor { element: end.of(rule).element, attribute: None };
        SearchStep { tie: Tie::Join(known), known: anchor(known), sought: anchor(known.opposite()), is_atomic: false }
    }

    fn selectivity(&self, grammar: &CoreGrammar) -> Selectivity {
        let Tie::Link(link) = self.tie else {
            return Selectivity { membership: Membership::Unrelated, is_indexed: true, is_sparse: true };
        };
        let relation: &Relation = &grammar.relations[link.relation];
        let membership: Membership = match relation.kind {
            RelationKind::Same if link.inverted => Membership::MemberToSet,
            RelationKind::Same => Membership::SetToMember,
            _ => Membership::Unrelated,
        };
        Selectivity { membership, is_indexed: self.is_atomic, is_sparse: relation.is_sparse() }
    }
}
