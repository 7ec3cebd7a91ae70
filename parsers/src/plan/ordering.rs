//! An ordering variant with, for each element, the way to find it from those before.

use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{Anchor, Link, RelationKind};
use vgram_analysis::prediction::Variant;

pub(crate) struct Ordering {
    pub rule: CoreRuleId,
    pub order: Vec<usize>,
    /// There is a step for each element but the first.
    steps: Vec<SearchStep>,
}

/// An expander, turned so that it leads from a placed element to the next.
#[derive(Clone, Copy)]
pub(crate) struct SearchStep {
    pub link: Link,
    pub known: Anchor,
    pub sought: Anchor,
    /// Whether both ends are objects, so that an index can answer it.
    pub is_atomic: bool,
}

impl Ordering {
    pub fn new(grammar: &CoreGrammar, variant: &Variant) -> Ordering {
        let rule = &grammar.rules[variant.rule];
        let mut places: Vec<usize> = vec![0; variant.order.len()];
        variant.order.iter().enumerate().for_each(|(place, &element)| places[element] = place);

        let mut steps: Vec<Option<SearchStep>> = vec![None; places.len()];
        for expander in &rule.expanders {
            let [from, to] = expander.arguments;
            let inverted = places[from.element] > places[to.element];
            let (known, sought) = if inverted { (to, from) } else { (from, to) };
            let link = Link { relation: expander.relation, inverted };
            let step = SearchStep {
                link,
                known,
                sought,
                is_atomic: expander.arguments.iter().all(|&anchor| grammar.is_object(rule, anchor)),
            };
            let best = &mut steps[places[sought.element]];
            if from.element != to.element
                && best.is_none_or(|best| step.selectivity(grammar) > best.selectivity(grammar))
            {
                *best = Some(step);
            }
        }
        let steps = steps.into_iter().skip(1).map(|step| step.expect("a runnable rule is connected")).collect();
        Ordering { rule: variant.rule, order: variant.order.clone(), steps }
    }

    /// How to find the element after the first `placed` ones, of which there is at least one.
    pub fn step(&self, placed: usize) -> SearchStep {
        self.steps[placed - 1]
    }

    /// The rule with its elements in this order, and a dot after those placed.
    pub fn dotted(&self, grammar: &CoreGrammar, placed: usize) -> String {
        let rule = &grammar.rules[self.rule];
        let mut words: Vec<String> =
            self.order.iter().map(|&element| grammar.symbols[rule.elements[element].symbol].written()).collect();
        words.insert(placed, "•".to_owned());
        let order: Vec<String> = self.order.iter().map(|element| (element + 1).to_string()).collect();
        format!(
            "{}<{}>: {} -> {}",
            grammar.number(self.rule),
            order.join(","),
            grammar.symbols[rule.symbol].name,
            words.join(" ")
        )
    }
}

impl SearchStep {
    /// Ranks a step higher where fewer candidates are likely.
    fn selectivity(&self, grammar: &CoreGrammar) -> (i8, bool, bool) {
        let relation = &grammar.relations[self.link.relation];
        // A set knows its next member, but cannot be predicted from that, as it is none of the set's own objects.
        let to_member = match relation.kind {
            RelationKind::Same if self.link.inverted => -1,
            RelationKind::Same => 1,
            _ => 0,
        };
        (to_member, self.is_atomic, relation.is_sparse())
    }
}
