//! Brings a picture's new objects and edges into the scene, as the conditions of `ignore`, of edge relations and of
//! terminals decide, in that order. Those that ask for found groups come last, since a parse needs the others.

use vgram_analysis::ir::Callee;
use vgram_pictures::{EdgeId, ObjectId};

use super::Evaluator;
use crate::form::Body;
use crate::scene::Terminals;
use crate::values::Value;

impl Evaluator<'_> {
    pub(super) fn take_in_arrivals(&mut self) {
        let mut arrivals = self.store.scene.arrivals();
        if !self.store.scene.ignores_nothing {
            self.drop_ignored_edges(&mut arrivals.edges);
            self.drop_ignored_objects(&mut arrivals.objects);
        }
        let first_new_object = self.store.scene.objects.len();
        let first_new_edge = self.store.scene.edges.len();
        self.store.scene.take_in(arrivals);
        let late: &[Callee] = &self.store.grammar.selections.late;
        self.select_edges(first_new_edge, |relation| !late.contains(&relation));
        self.match_terminals(first_new_object, |terminal| !late.contains(&terminal));
        for &next in late {
            self.select_edges(first_new_edge, |relation| relation == next);
            self.match_terminals(first_new_object, |terminal| terminal == next);
        }
    }

    fn drop_ignored_edges(&mut self, edges: &mut Vec<EdgeId>) {
        let conditions: &[Body] = &self.program.ignored_edges;
        if !conditions.is_empty() {
            edges.retain(|&edge| !self.meets_any(Value::edge(edge), conditions));
        }
    }

    pub(super) fn drop_ignored_objects(&mut self, objects: &mut Vec<ObjectId>) {
        let conditions: &[Body] = &self.program.ignored_objects;
        if conditions.is_empty() {
            return;
        }
        // All are tested before any is ignored, so that the order of the file makes no difference.
        let is_ignored = |object: &mut ObjectId| self.meets_any(Value::object(*object), conditions);
        let ignored: Vec<ObjectId> = objects.extract_if(.., is_ignored).collect();
        for object in ignored {
            self.store.scene.reclassify(object, None);
        }
    }

    fn meets_any(&mut self, tested: Value, conditions: &[Body]) -> bool {
        self.store.meter.tick().is_ok() && conditions.iter().any(|condition| self.meets(tested, condition))
    }

    fn select_edges(&mut self, first_new_edge: usize, is_due: impl Fn(Callee) -> bool) {
        for selection in self.program.edge_selections.iter().filter(|it| is_due(Callee::Relation(it.relation))) {
            for index in first_new_edge..self.store.scene.edges.len() {
                let edge = self.store.scene.edges[index];
                let payer = Callee::Relation(selection.relation);
                if self.charged_to(payer, |this| this.meets(Value::edge(edge), &selection.condition)) == Some(true) {
                    self.store.scene.select_edge(selection.relation, edge);
                }
            }
        }
    }

    fn match_terminals(&mut self, first_new_object: usize, is_due: impl Fn(Callee) -> bool) {
        let terminals = self.store.grammar.selections.terminals.keys().copied();
        let defined_by_condition: Terminals = terminals.filter(|&it| is_due(Callee::Terminal(it))).collect();
        if defined_by_condition.is_empty() {
            return;
        }
        for index in first_new_object..self.store.scene.objects.len() {
            let object = self.store.scene.objects[index];
            let mut terminals = Terminals::from_slice(self.store.scene.terminals(object));
            for &terminal in &defined_by_condition {
                if self.matches_terminal(object, terminal) {
                    terminals.push(terminal);
                }
            }
            terminals.sort_unstable();
            self.store.scene.reclassify(object, Some(terminals));
        }
    }
}
