//! Evaluates `any_outside`.

use std::ops::ControlFlow;

use vgram_pictures::ObjectId;

use super::loops::Exit;
use super::search::{Order, Source};
use super::{Evaluator, Watched};
use crate::cover::Cover;
use crate::form::AnyOutside;
use crate::values::Value;

impl Evaluator<'_> {
    #[inline(never)]
    pub(super) fn any_outside(&mut self, outside: &AnyOutside) -> Value {
        let Some(cover) = self.enter_outside(outside) else { return Value::UNSET };
        // Groups that are tried one after another are alike, and what stood in the way of one mostly does for the next.
        let last_witness = outside.site.and_then(|site| self.results.at_site(site));
        if last_witness.is_some_and(|witness| self.is_witness(outside, cover, witness.value)) {
            return Value::TRUE;
        }
        let witness = self.find_witness(outside, cover, Order::Any);
        if let Some(site) = outside.site
            && let Some(object) = witness
        {
            self.results.keep_at_site(site, Watched { value: Value::object(object), read_unsettled: false });
        }
        Value::truth(witness.is_some())
    }

    /// Gives the first object in the file that makes an `any_outside` true.
    pub(crate) fn first_witness(&mut self, outside: &AnyOutside) -> Option<ObjectId> {
        let cover = self.enter_outside(outside)?;
        self.find_witness(outside, cover, Order::Listed)
    }

    /// Begins the loop, and gives the objects of the group, unless it is none.
    fn enter_outside(&mut self, outside: &AnyOutside) -> Option<Cover> {
        let group = self.evaluate(&outside.group);
        let footprint = self.scope.graph.footprint(&mut self.store, group)?;
        self.look_outside();
        self.clear_invariants(&outside.over);
        Some(footprint.cover)
    }

    fn find_witness(&mut self, outside: &AnyOutside, cover: Cover, order: Order) -> Option<ObjectId> {
        let mut witness: Option<ObjectId> = None;
        let mut visit = |this: &mut Self, candidate: Value| {
            if !this.is_witness(outside, cover, candidate) {
                return ControlFlow::Continue(());
            }
            witness = candidate.as_object();
            ControlFlow::Break(Exit::Satisfied)
        };
        let _ = match outside.over.search.as_deref() {
            Some(search) if !self.scope.graph.has_filled_props() => {
                self.search(search, &Source::Objects, order, &mut visit)
            }
            _ => self.visit_all(&Source::Objects, &mut visit),
        };
        witness
    }

    fn is_witness(&mut self, outside: &AnyOutside, cover: Cover, candidate: Value) -> bool {
        if candidate.as_object().is_none_or(|object| self.store.covers.contains(cover, object.index())) {
            return false;
        }
        self.set_variable(outside.over.variable, candidate);
        self.is_true(&outside.condition)
    }
}
