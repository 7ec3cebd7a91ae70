//! Why an object matches a terminal or does not, and why an object or an edge is ignored.

use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::ir::{Expr, Pattern, SymbolId, quote};
use vgram_pictures::ObjectId;

use super::{Explainer, FrameId, Lead, WhyStep};
use crate::trace::distance::Distance;
use crate::values::Value;

/// Spells the kinds or labels that a declaration takes.
pub(super) fn spell_pattern(pattern: &Pattern) -> String {
    let literals = pattern.literals.iter().map(|literal| quote(literal));
    let regexes = pattern.regexes.iter().map(|regex| {
        // A regex is kept with the anchors that make it match a whole text.
        let written = regex.as_str().split_once("(?:").and_then(|(_, rest)| rest.rsplit_once(')'));
        format!("re\"{}\"", written.map_or(regex.as_str(), |(written, _)| written))
    });
    literals.chain(regexes).collect::<Vec<String>>().join(" or ")
}

impl<'e, 'a: 'e> Explainer<'e, 'a> {
    /// Explains why an object does not match a terminal.
    pub fn mismatch(mut self, object: ObjectId, terminal: SymbolId) -> Vec<WhyStep> {
        let symbol = &self.written.symbols[terminal];
        let words = format!("{} is no `{}`", self.eval().store.scene.describe(object), symbol.written());
        let causes: Vec<Lead> = self.causes_of_terminal(object, terminal);
        self.follow(vec![Lead::remark(WhyStep::remark(words).at(symbol.span).about(vec![object]), causes)])
    }

    /// Explains which of the terminals with conditions an object comes nearest to, and what it lacks for that.
    pub fn nearest_terminal(mut self, object: ObjectId) -> Vec<WhyStep> {
        let mut best: Option<(SymbolId, Distance)> = None;
        for (&terminal, condition) in &self.written.selections.terminals {
            let yardstick = self.eval().yardstick(condition, 1);
            let distance: Distance = self.eval().measure(&yardstick, &[Value::object(object)]);
            if best.is_none_or(|(_, least)| distance.is_less_than(least)) {
                best = Some((terminal, distance));
            }
        }
        best.map(|(terminal, _)| self.mismatch(object, terminal)).unwrap_or_default()
    }

    /// Explains why an object is ignored.
    pub fn ignored(mut self, object: ObjectId) -> Vec<WhyStep> {
        let lead: Lead = self.lead_to_ignored_object(object);
        self.follow(vec![lead])
    }

    pub(super) fn causes_of_terminal(&mut self, object: ObjectId, terminal: SymbolId) -> Vec<Lead<'e>> {
        if let Some(condition) = self.written.selections.terminals.get(&terminal) {
            return vec![self.lead_to_condition(condition, Value::object(object))];
        }
        let symbol = &self.written.symbols[terminal];
        let kind: String = quote(self.eval().store.scene.picture.object(object).kind());
        let words: String = match &symbol.kind {
            SymbolKind::Terminal { kinds, quoted: false } => {
                format!("its kind is {kind}, and `{}` takes {}", symbol.name, spell_pattern(kinds))
            }
            _ => format!("its kind is {kind}"),
        };
        vec![Lead::remark(WhyStep::remark(words).at(symbol.span).about(vec![object]), Vec::new())]
    }

    /// Says why `object(id)` is unset.
    pub(super) fn causes_of_missing_object(&mut self, id: Value) -> Vec<Lead<'e>> {
        let store = &mut self.eval().store;
        let Some(id) = id.as_text().map(|text| store.text(text).to_owned()) else {
            return Lead::saying("an id is a string".to_owned());
        };
        match store.scene.picture.find(&id) {
            Some(object) => vec![self.lead_to_ignored_object(object)],
            None => Lead::saying(format!("no object has the id {}", quote(&id))),
        }
    }

    pub(super) fn lead_to_ignored_object(&mut self, object: ObjectId) -> Lead<'e> {
        let name: String = self.eval().store.scene.describe(object);
        let causes: Vec<Lead> =
            self.leads_to_met_condition(&self.written.selections.ignored_objects, Value::object(object));
        let how: &str = if causes.is_empty() { " for its kind" } else { "" };
        Lead::remark(WhyStep::remark(format!("{name} is ignored{how}")).about(vec![object]), causes)
    }

    /// Leads to the first of some conditions that an object or an edge meets.
    pub(super) fn leads_to_met_condition(&mut self, conditions: &'e [Expr], tested: Value) -> Vec<Lead<'e>> {
        let met = conditions.iter().find(|it| self.eval().trace(it, &[tested]).value == Some(Value::TRUE));
        met.map(|condition| self.lead_to_condition(condition, tested)).into_iter().collect()
    }

    /// Leads to a condition that has an object or an edge as its one parameter.
    pub(super) fn lead_to_condition(&mut self, condition: &'e Expr, tested: Value) -> Lead<'e> {
        Lead::to(condition, self.definition_frame(FrameId::new(0), vec![tested], Vec::new()), 0)
    }
}
