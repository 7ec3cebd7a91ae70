//! The rules as the chart matches them: head first.

use index_vec::IndexVec;
use vgram_analysis::core::{Arrangement, CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::prediction::{Variant, variant};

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
        let is_searched = |rule: &CoreRule| rule.arrangement != Arrangement::Assembled;
        let head_first = |id: CoreRuleId| match is_searched(&grammar.rules[id]) {
            true => Ordering::new(grammar, &variant(grammar, id, grammar.rules[id].head)),
            false => Ordering::new(grammar, &Variant { rule: id, order: vec![0] }),
        };
        let orderings: IndexVec<CoreRuleId, Ordering> = grammar.rules.indices().map(head_first).collect();
        let mut uses: IndexVec<SymbolId, Uses> = grammar.symbols.iter().map(|_| Uses::default()).collect();
        for (id, rule) in grammar.rules.iter_enumerated().filter(|(_, rule)| is_searched(rule)) {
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
