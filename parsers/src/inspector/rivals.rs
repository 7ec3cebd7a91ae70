//! Tells why the parse does not use a match that a rule has.

use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use super::Inspector;
use crate::WhyStep;
use crate::decorated_trees::DecoratedNode;
use crate::forest::Part;
use crate::outcome::ParseError;

impl Inspector<'_> {
    /// Says what the parse has made of an object, in place of a match that it does not use.
    pub(super) fn why_unused(
        &mut self,
        symbol: SymbolId,
        object: ObjectId,
        children: &[Part],
    ) -> Result<Vec<WhyStep>, ParseError> {
        let core = self.search.session.grammar;
        let is_greedy: bool = self.parser.searcher.is_greedy;
        let has_tree: bool = self.whole_parse()?.root.is_set();
        if !is_greedy && !core.symbols_under(core.start)[symbol] {
            return Ok(Vec::new());
        }
        if !is_greedy && !has_tree {
            return Ok(WhyStep::remark("the picture has no tree".to_owned()).because(self.why_no_tree()?));
        }
        let Some(rival) = self.rival_of(object, children)? else {
            return Ok(vec![WhyStep::remark("earlier steps take its other elements away".to_owned())]);
        };
        let DecoratedNode { rule, cover, .. } = self.trees.nodes[rival];
        let objects: Vec<ObjectId> = self.eval().store.objects_in(cover);
        let chooser: &str = if is_greedy { "an earlier step gives" } else { "but the best tree gives" };
        let names: String = self.explainer().list_objects(&objects);
        let words = format!("{chooser} {names} to rule {} (`{}`)", rule.number(), self.grammar().rule_text(rule));
        Ok(vec![WhyStep::remark(words).at(self.grammar().rules[rule].span).about(objects)])
    }

    /// Finds the smallest node of the parse that stands in the way of a match: it takes some of its objects, and is no part
    /// of one of its children.
    fn rival_of(&mut self, object: ObjectId, children: &[Part]) -> Result<Option<usize>, ParseError> {
        let node_count: usize = self.whole_parse()?.node_count;
        let session = &mut self.search.session;
        let whole: Cover = session.rules.checker.cover_around(&session.rules.forest, children);
        let groups: Vec<Cover> =
            children.iter().filter(|child| child.node().is_ok()).map(|&child| session.cover_of(child)).collect();
        let covers = session.covers();
        let is_in_the_way = |cover: Cover| {
            let touches: bool = covers.contains(cover, object.index()) || !covers.are_disjoint(cover, whole);
            touches && !groups.iter().any(|&group| covers.is_subset(cover, group))
        };
        let rivals = (0..node_count).rev().filter(|&node| is_in_the_way(self.trees.nodes[node].cover));
        Ok(rivals.min_by_key(|&node| covers.len(self.trees.nodes[node].cover)))
    }
}
