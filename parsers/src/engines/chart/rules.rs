//! The rules as the chart matches them: head first.

use index_vec::IndexVec;
use vgram_analysis::Grammar;
use vgram_analysis::grammar::{AttributeId, RuleId, SymbolId};
use vgram_analysis::prediction::variant;

use crate::plan::Ordering;

/// A place in a rule after its head: the rule, and how many elements come before in matching order.
pub(super) type Argument = (RuleId, u32);

/// Where a symbol stands in the rules.
#[derive(Default)]
pub(super) struct Uses {
    pub as_head: Vec<RuleId>,
    pub as_argument: Vec<Argument>,
    /// The attributes by whose objects its states are looked up. None stands for a terminal's object.
    pub keys: Vec<Option<AttributeId>>,
}

pub(crate) struct HeadFirstRules {
    pub(super) orderings: IndexVec<RuleId, Ordering>,
    pub(super) uses: IndexVec<SymbolId, Uses>,
}

impl HeadFirstRules {
    pub fn new(grammar: &Grammar) -> HeadFirstRules {
        let head_first = |id: RuleId| Ordering::new(grammar, &variant(grammar, id, grammar.rules[id].head));
        let orderings: IndexVec<RuleId, Ordering> = grammar.rules.indices().map(head_first).collect();
        let mut uses: IndexVec<SymbolId, Uses> = grammar.symbols.iter().map(|_| Uses::default()).collect();
        for (id, rule) in grammar.rules.iter_enumerated() {
            uses[rule.elements[rule.head].symbol].as_head.push(id);
            for placed in 1..rule.elements.len() {
                let way = orderings[id].way(placed);
                let uses = &mut uses[rule.elements[way.sought.element].symbol];
                uses.as_argument.push((id, placed as u32));
                if way.is_atomic && !uses.keys.contains(&way.sought.attribute) {
                    uses.keys.push(way.sought.attribute);
                }
            }
        }
        HeadFirstRules { orderings, uses }
    }
}
