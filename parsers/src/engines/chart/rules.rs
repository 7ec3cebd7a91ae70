//! The rules as the chart matches them: the head first, and then the other elements, which the paper calls *arguments*.
//!
//! This is computed once for a grammar. It gives each rule one ordering variant, and lists where each symbol is used.

use index_vec::IndexVec;
use vgram_analysis::core::{Arrangement, CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::prediction::{Variant, variant};

use crate::plan::{Ordering, SearchStep};

/// An element of a rule other than its head.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RuleArgument {
    pub rule: CoreRuleId,
    /// The dot of an active state that needs it next, which is the number of elements that are matched before it.
    pub dot: u32,
}

/// Where a symbol stands in the rules.
#[derive(Default)]
pub(super) struct SymbolUses {
    pub as_head: Vec<CoreRuleId>,
    pub as_argument: Vec<RuleArgument>,
    /// The attributes by whose objects its inactive states are looked up. `None` stands for a terminal's own object.
    pub indexed_attributes: Vec<Option<AttributeId>>,
}

/// The table of the chart parser.
pub(crate) struct HeadFirstRules {
    pub(super) orderings: IndexVec<CoreRuleId, Ordering>,
    pub(super) uses: IndexVec<SymbolId, SymbolUses>,
}

impl HeadFirstRules {
    pub fn new(grammar: &CoreGrammar) -> HeadFirstRules {
        HeadFirstRules::of_symbols(grammar, |_| true)
    }

    /// Gives the table of just the rules that can make a group of this symbol.
    pub fn under(grammar: &CoreGrammar, top: SymbolId) -> HeadFirstRules {
        let is_under: IndexVec<SymbolId, bool> = grammar.symbols_under(top);
        HeadFirstRules::of_symbols(grammar, |symbol| is_under[symbol])
    }

    fn of_symbols(grammar: &CoreGrammar, is_wanted: impl Fn(SymbolId) -> bool) -> HeadFirstRules {
        let mut rules = HeadFirstRules {
            orderings: grammar.rules.indices().map(|rule| head_first_ordering(grammar, rule)).collect(),
            uses: grammar.symbols.iter().map(|_| SymbolUses::default()).collect(),
        };
        for (id, rule) in grammar.rules.iter_enumerated() {
            if is_searched(rule) && is_wanted(rule.symbol) {
                rules.add_uses(id, rule);
            }
        }
        rules
    }

    /// The expander that finds an argument from an element before it.
    pub(super) fn expander_of(&self, argument: RuleArgument) -> SearchStep {
        self.orderings[argument.rule].step(argument.dot as usize)
    }

    fn add_uses(&mut self, id: CoreRuleId, rule: &CoreRule) {
        self.uses[rule.elements[rule.head].symbol].as_head.push(id);
        for dot in 1..rule.elements.len() as u32 {
            let argument = RuleArgument { rule: id, dot };
            let expander: SearchStep = self.expander_of(argument);
            let uses: &mut SymbolUses = &mut self.uses[rule.elements[expander.sought.element].symbol];
            uses.as_argument.push(argument);
            if expander.is_atomic && !uses.indexed_attributes.contains(&expander.sought.attribute) {
                uses.indexed_attributes.push(expander.sought.attribute);
            }
        }
    }
}

/// Whether the chart matches a rule. Those of free sets are assembled after the search instead.
fn is_searched(rule: &CoreRule) -> bool {
    rule.arrangement != Arrangement::Assembled
}

fn head_first_ordering(grammar: &CoreGrammar, id: CoreRuleId) -> Ordering {
    let rule: &CoreRule = &grammar.rules[id];
    if is_searched(rule) {
        Ordering::new(grammar, &variant(grammar, id, rule.head))
    } else {
        // No expander connects the elements of this rule, so it has no full ordering. Its entry is never read.
        Ordering::new(grammar, &Variant { rule: id, order: vec![0] })
    }
}
