//! Says why what a parse looked for is not there: the comparison that a relation fails, or the condition of a terminal.

use vgram_analysis::ir::{Link, SymbolId};
use vgram_pictures::{Format, ObjectId};
use vgram_queries::Objects;
use vgram_queries::cover::Cover;
use vgram_queries::trace::why::{self, WhyStep};

use super::Explainer;
use super::wants::Lookout;
use crate::clues::Want;
use crate::decorated_trees::Below;

/// A parse may look in many places at once, and this many are tried for an explanation.
const MAX_LOOKOUTS: usize = 4;

impl Explainer<'_, '_> {
    /// Explains a want of the parse over `cover`, if there is more to say than what it expected and found.
    pub(super) fn explain_wants(&mut self, wants: &[Want], cover: Cover) -> Vec<WhyStep> {
        let mut own: Vec<&Want> = wants.iter().filter(|want| want.cover == cover).collect();
        own.dedup_by_key(|want| Lookout::of(want));
        own.truncate(MAX_LOOKOUTS);
        own.sort_by_cached_key(|want| self.objects_found_by(want).is_empty());
        for want in own {
            let (Some(link), Some(from)) = (want.link, want.from) else { continue };
            let same_place = wants.iter().filter(|other| Lookout::of(other) == Lookout::of(want));
            let symbols: Vec<SymbolId> = same_place.flat_map(|other| self.written_symbols(other.symbol)).collect();
            let found: Objects = self.objects_found_by(want);
            let steps: Vec<WhyStep> = match found.first() {
                // Kinds are in the message already, so only a condition adds to it.
                Some(&object) => match symbols.iter().find(|it| self.grammar.selections.terminals.contains_key(it)) {
                    Some(&terminal) => self.why_mismatch(object, terminal),
                    None => return Vec::new(),
                },
                None if self.is_plain_to_see(link, from, cover) => continue,
                None => self.why_nothing_related(link, from, cover, &symbols),
            };
            // A lone remark that there is no such edge only repeats the message.
            if steps.len() > 1 || steps.first().is_some_and(|step| step.span.is_some()) {
                return steps;
            }
        }
        Vec::new()
    }

    /// In a text no miss is near: an object is in a row or a column, or it is not. And an edge with the wrong label is in the
    /// message already.
    fn is_plain_to_see(&self, link: Link, from: ObjectId, cover: Cover) -> bool {
        let is_by_label: bool = !self.grammar.selections.relations.contains_key(&link.relation);
        self.grammar.relations[link.relation].is_direction() && self.scene().picture.format() == Format::Text
            || is_by_label && self.passed_over_edge(from, link, cover).is_some()
    }

    /// Gives a written symbol, or those that a helper stands for.
    pub fn written_symbols(&self, symbol: SymbolId) -> Vec<SymbolId> {
        self.grammar.symbols[symbol].helper.as_ref().map_or_else(|| vec![symbol], |helper| helper.stands_for.clone())
    }

    pub fn why_mismatch(&mut self, object: ObjectId, terminal: SymbolId) -> Vec<WhyStep> {
        let written = self.written;
        why::Explainer::new(&mut self.trees(Below::Roots(&[])), written).mismatch(object, terminal)
    }

    pub(super) fn why_unmatched(&mut self, object: ObjectId) -> Vec<WhyStep> {
        let written = self.written;
        why::Explainer::new(&mut self.trees(Below::Roots(&[])), written).nearest_terminal(object)
    }

    /// Explains why a link leads to nothing outside `taken`. Objects that would serve as one of the symbols come first.
    pub fn why_nothing_related(
        &mut self,
        link: Link,
        from: ObjectId,
        taken: Cover,
        symbols: &[SymbolId],
    ) -> Vec<WhyStep> {
        let scene = self.scene();
        let mut candidates: Vec<ObjectId> = scene.objects.clone();
        candidates.retain(|object| !self.covers().contains(taken, object.index()));
        let would_serve = |object: &ObjectId| {
            symbols.iter().any(|&symbol| !self.grammar.symbols[symbol].is_terminal() || scene.fits(*object, symbol))
        };
        if candidates.iter().any(would_serve) {
            candidates.retain(would_serve);
        }
        let written = self.written;
        why::Explainer::new(&mut self.trees(Below::Roots(&[])), written).nothing_related(link, from, candidates)
    }
}
