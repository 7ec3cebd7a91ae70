//! Resolves the conditions that define terminals and edge relations, and those that say what to ignore.

use vgram_syntax::ast::Selection;

use super::Resolver;
use crate::ir::Expr;
use crate::names::Target;

impl<'a> Resolver<'a> {
    pub(super) fn selected(&mut self, target: Target, selection: &'a Selection) {
        let condition = self.condition(selection);
        match target {
            Target::Symbol(terminal) => _ = self.grammar.selections.terminals.insert(terminal, condition),
            Target::Relation(relation) => _ = self.grammar.selections.relations.insert(relation, condition),
            _ => unreachable!("a selection defines a terminal or a relation"),
        }
    }

    pub(super) fn ignore_if(&mut self, edges: bool, selection: &'a Selection) {
        let (condition, selections) = (self.condition(selection), &mut self.grammar.selections);
        if edges { &mut selections.ignored_edges } else { &mut selections.ignored_objects }.push(condition);
    }

    fn condition(&mut self, Selection { variable, condition }: &'a Selection) -> Expr {
        let mut scope = self.parameters(variable, std::slice::from_ref(variable));
        self.expr(condition, &mut scope)
    }
}
