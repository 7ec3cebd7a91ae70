//! An ordering variant with, for each element, the way to find it from those before.

use vgram_analysis::Grammar;
use vgram_analysis::grammar::{Anchor, Link, RuleId};
use vgram_analysis::prediction::Variant;

pub(crate) struct Ordering {
    pub rule: RuleId,
    pub order: Vec<usize>,
    /// One for each element but the first.
    ways: Vec<Way>,
}

/// An expander, turned so that it leads from a placed element to the next.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub link: Link,
    pub known: Anchor,
    pub sought: Anchor,
    /// Whether both ends are objects, so that an index can answer it.
    pub is_atomic: bool,
}

impl Ordering {
    pub fn new(grammar: &Grammar, variant: &Variant) -> Ordering {
        let rule = &grammar.rules[variant.rule];
        let is_object = |anchor: &Anchor| {
            anchor.attribute.is_some() || grammar.symbols[rule.elements[anchor.element].symbol].is_terminal()
        };
        let mut places: Vec<usize> = vec![0; variant.order.len()];
        variant.order.iter().enumerate().for_each(|(place, &element)| places[element] = place);

        let mut ways: Vec<Option<Way>> = vec![None; places.len()];
        for expander in &rule.expanders {
            let [from, to] = expander.arguments;
            let inverted = places[from.element] > places[to.element];
            let (known, sought) = if inverted { (to, from) } else { (from, to) };
            let link = Link { relation: expander.relation, inverted };
            let way = Way { link, known, sought, is_atomic: expander.arguments.iter().all(is_object) };
            let best = &mut ways[places[sought.element]];
            if from.element != to.element
                && best.is_none_or(|best| way.selectivity(grammar) > best.selectivity(grammar))
            {
                *best = Some(way);
            }
        }
        let ways = ways.into_iter().skip(1).map(|way| way.expect("a runnable rule is connected")).collect();
        Ordering { rule: variant.rule, order: variant.order.clone(), ways }
    }

    /// How to find the element after the first `placed` ones, of which there is at least one.
    pub fn way(&self, placed: usize) -> Way {
        self.ways[placed - 1]
    }

    /// The rule with its elements in this order, and a dot after those placed.
    pub fn dotted(&self, grammar: &Grammar, placed: usize) -> String {
        let rule = &grammar.rules[self.rule];
        let mut words: Vec<String> =
            self.order.iter().map(|&element| grammar.symbols[rule.elements[element].symbol].written()).collect();
        words.insert(placed, "•".to_owned());
        let order: Vec<String> = self.order.iter().map(|element| (element + 1).to_string()).collect();
        format!(
            "{}<{}>: {} -> {}",
            self.rule.number(),
            order.join(","),
            grammar.symbols[rule.symbol].name,
            words.join(" ")
        )
    }
}

impl Way {
    /// Higher where fewer candidates are likely.
    fn selectivity(&self, grammar: &Grammar) -> (bool, bool) {
        (self.is_atomic, grammar.relations[self.link.relation].is_sparse())
    }
}
