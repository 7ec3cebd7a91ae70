//! Evaluates the arguments of a built-in function, as far as that function needs them, and applies it.

use vgram_analysis::ir::{Builtin, SymbolId};

use super::Evaluator;
use crate::form::Node;
use crate::values::{Footprint, Text, Value, functions, strings};

impl Evaluator<'_> {
    #[inline(never)]
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[Node]) -> Value {
        match (builtin, arguments) {
            (Builtin::Len, [Node::Comprehension(comprehension)]) => self.count(comprehension),
            (Builtin::Len, [Node::Builtin { builtin: Builtin::Members, arguments }]) => {
                self.member_count(&arguments[0])
            }
            (Builtin::Object, [id]) => self.object_with_id(id),
            (Builtin::Sum, [Node::Comprehension(terms)]) if terms.resumption.is_some() => {
                self.resume_fold(Builtin::Sum, terms)
            }
            (_, [list]) if list.makes_list() && functions::takes_items(builtin) => {
                self.with_items(list, |store, items| functions::apply_to_items(store, builtin, items))
            }
            (Builtin::Join, [list, separator]) if list.makes_list() => {
                let separator = self.evaluate(separator);
                self.with_items(list, |store, items| strings::join(store, items, separator).unwrap_or_default())
            }
            (Builtin::Index, [Node::Comprehension(comprehension), Node::Constant(place)])
                if place.as_number() == Some(0.0) && comprehension.key.is_none() && comprehension.can_stop_early =>
            {
                self.first_item(comprehension)
            }
            (Builtin::Contains, [Node::List(_) | Node::Comprehension(_), item]) => {
                self.is_among_items(&arguments[0], item)
            }
            (_, [only]) => {
                let argument = self.evaluate(only);
                if argument.is_transient() {
                    return self.apply(builtin, &mut [argument]);
                }
                functions::apply_to_one(&mut self.store, builtin, argument)
            }
            (_, [first, second]) => {
                let mut values = [self.evaluate(first), self.evaluate(second)];
                self.apply(builtin, &mut values)
            }
            _ => {
                let mut values = self.operands(arguments);
                self.apply(builtin, &mut values)
            }
        }
    }

    /// Applies a function to values, among which there may be groups of the rule in scope.
    #[inline]
    pub(crate) fn apply(&mut self, builtin: Builtin, arguments: &mut [Value]) -> Value {
        for (place, argument) in arguments.iter_mut().enumerate() {
            if argument.is_transient() {
                *argument = self.lasting_form(builtin, place, *argument);
            }
        }
        functions::apply(&mut self.store, builtin, arguments)
    }

    /// Gives what a function reads of a group: its objects, or the record of its attributes.
    fn lasting_form(&mut self, builtin: Builtin, place: usize, group: Value) -> Value {
        match (builtin, place) {
            (Builtin::Members | Builtin::Contains | Builtin::Earliest | Builtin::TextOf, 0)
            | (Builtin::Footprint, _) => self.scope.graph.footprint_as_value(&mut self.store, group),
            (Builtin::Contains | Builtin::IndexOf, 1) | (Builtin::Index | Builtin::Keys, 0) => {
                self.scope.graph.plain(&mut self.store, group)
            }
            _ => group,
        }
    }

    /// Evaluates `len(members(group))` without listing them.
    fn member_count(&mut self, group: &Node) -> Value {
        let group: Value = self.evaluate(group);
        let footprint: Option<Footprint> = self.scope.graph.footprint(&mut self.store, group);
        footprint.map_or(Value::UNSET, |footprint| Value::number(self.store.covers.len(footprint.cover) as f64))
    }

    fn object_with_id(&mut self, id: &Node) -> Value {
        let Some(id) = self.evaluate(id).as_text() else { return Value::UNSET };
        self.look_outside();
        let id: Text = self.store.texts.settle(id, &mut self.store.meter);
        let scene = &self.store.scene;
        let object = scene.picture.find(self.store.texts.get(id)).filter(|&object| !scene.is_ignored(object));
        object.map_or(Value::UNSET, Value::object)
    }

    /// Evaluates `contains(list, item)` without storing the list.
    fn is_among_items(&mut self, list: &Node, item: &Node) -> Value {
        let wanted = self.plain(item);
        if !wanted.is_set() {
            return Value::UNSET;
        }
        self.with_items(list, |store, items| {
            Value::truth(items.iter().any(|&item| store.have_same_content(item, wanted)))
        })
    }

    #[inline(never)]
    pub(super) fn next_member(&mut self, terminals: &[SymbolId], [reached, latest, others]: &[Node; 3]) -> Value {
        let reached = self.evaluate(reached);
        let latest = self.evaluate(latest);
        let others = self.evaluate(others);
        functions::next_member(&mut self.store, terminals, reached, latest, others).unwrap_or_default()
    }
}
