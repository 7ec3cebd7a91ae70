//! Spells out what a rule needs, as comparisons of terms.

use vgram_analysis::core::{CoreRuleId, Reason};
use vgram_analysis::ir::{Anchor, Link};
use vgram_pictures::ObjectId;
use vgram_queries::symbolic::{Condition, ConditionReader, Reach};
use vgram_queries::values::Value;

use crate::rules::Checker;

/// Gives what the rule in scope needs of its terminals, expanders and checks. A part that no variable can mend is kept
/// beside the others, which still tell where the objects belong.
pub(super) fn of_rule(checker: &mut Checker, id: CoreRuleId, reach: Reach, leaves: &[ObjectId]) -> Condition {
    let rule = &checker.grammar.rules[id];
    let mut reader = ConditionReader { evaluator: &mut checker.eval, reach, leaves };
    let mut parts: Vec<Condition> = Vec::new();
    for (index, element) in rule.elements.iter().enumerate() {
        let object: Value = reader.evaluator.scope.elements[index];
        parts.extend(reader.of_terminal(element.symbol, object));
    }
    for expander in &rule.expanders {
        let arguments: [Value; 2] = expander.arguments.map(|Anchor { element, attribute }| {
            reader.evaluator.follow(reader.evaluator.scope.elements[element], attribute.as_slice())
        });
        parts.push(reader.of_link(Link { relation: expander.relation, inverted: false }, arguments));
    }
    for test in &checker.plan.rules[id].tests {
        // An `expand` on an optional element needs nothing while that element is absent.
        let is_void = matches!(test.reason, Some(Reason::Expander)) && !reader.evaluator.value(&test.query).is_set();
        if !is_void {
            parts.push(reader.of_clause(&test.query));
        }
    }
    Condition::All(parts)
}
