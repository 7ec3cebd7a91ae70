//! The rules as the chart matches them: head first.

use index_vec::IndexVec;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::prediction::variant;

use crate::plan::Ordering;

/// A place in a rule after its head: the rule, and how many elements come before in matching order.
pub(super) type Argument = (CoreRuleId, u32);

/// Where a symbol stands in the rules.
#[derive(Default)]
pub(super) struct Uses {
    pub as_head: Vec<CoreRuleId>,
    pub as_argument: Vec<Argument>,
    /// The attributes by whose objects its states are looked up. None stands for a terminal's object.
    pub keys: Vec<Option<AttributeId>>,
}

pub(crate) struct HeadFirstRules {
    pub(super) orderings: IndexVec<CoreRuleId, Ordering>,
    pub(super) uses: IndexVec<SymbolId, Uses>,
}

impl HeadFirstRules {
    pub fn new(grammar: &CoreGrammar) -> HeadFirstRules {
        let head_first = |id: CoreRuleId| Ordering::new(grammar, &variant(grammar, id, grammar.rules[id].head));
        let orderings: IndexVec<CoreRuleId, Ordering> = grammar.rules.indices().map(head_first).collect();
        let mut uses: IndexVec<SymbolId, Uses> = grammar.symbols.iter().map(|_| Uses::default()).collect();
        for (id, rule) in grammar.rules.iter_enumerated() {
            uses[rule.elements[rule.head].symbol].as_head.push(id);
            for placed in 1..rule.elements.len() {
                let step = orderings[id].step(placed);
                let uses = &mut uses[rule.elements[step.sought.element].symbol];
                uses.as_argument.push((id, placed as u32));
                if step.is_atomic && !uses.keys.contains(&step.sought.attribute) {
                    uses.keys.push(step.sought.attribute);
                }
            }
        }
        HeadFirstRules { orderings, uses }
    }
}
