//! The part of the evaluator for lists, records and questions about the picture.

use smallvec::SmallVec;
use vgram_analysis::ir::{Builtin, Expr, ExprKind, Link, Query, SymbolId, TextId};
use vgram_pictures::ObjectId;

use super::comprehension::{self, WithoutList};
use super::{Evaluator, Queries, plain};
use crate::values::{ListId, Text, Value, functions};

impl Evaluator<'_> {
    /// Evaluates the expressions that make or search lists and records. They are kept out of the evaluator's busiest loop.
    #[inline(never)]
    pub(super) fn collection_value(&mut self, expr: &Expr, frame: usize, queries: &mut impl Queries) -> Value {
        match &expr.kind {
            ExprKind::Findings => self.findings,
            ExprKind::Everything(collection) => queries.everything(self, *collection),
            ExprKind::List(items) => {
                let items: SmallVec<[Value; 4]> =
                    items.iter().map(|item| self.plain_value(item, frame, queries)).collect();
                self.store.new_list(&items)
            }
            ExprKind::Record(keys, values) => {
                let field = |(&key, value): (&TextId, &Expr)| {
                    (self.store.literal_key(key), self.plain_value(value, frame, queries))
                };
                let fields: SmallVec<[(Text, Value); 4]> = keys.iter().zip(values).map(field).collect();
                self.store.new_record(fields, None)
            }
            ExprKind::Comprehension(rounds) => comprehension::items(self, rounds, (frame, WithoutList::Fail), queries)
                .map_or(Value::Unset, |items| self.store.new_list(&items)),
            ExprKind::Member(owner, name) => {
                let owner = self.value_in(owner, frame, queries);
                self.follow(owner, &[*name])
            }
            ExprKind::Is(object, terminal) => match self.value_in(object, frame, queries) {
                Value::Object(object) => Value::Bool(self.is(object, *terminal, queries)),
                Value::Unset => Value::Unset,
                _ => Value::Bool(false),
            },
            ExprKind::Query(Query::Structure, link, operands) => {
                match self.arguments(operands.operands(), frame, queries)[..] {
                    [Value::List(starts), Value::List(ends), Value::Object(object)] => {
                        queries.structure(self, *link, [starts, ends], object)
                    }
                    _ => Value::Unset,
                }
            }
            ExprKind::Query(query, link, origin) => {
                let origin = self.value_in(origin, frame, queries);
                queries.ask(self, *query, *link, origin)
            }
            ExprKind::NextMember(terminals, operands) => {
                let operands = operands.each_ref().map(|operand| self.value_in(operand, frame, queries));
                functions::next_member(&mut self.store, terminals, operands).unwrap_or_default()
            }
            ExprKind::Invariant(local, inner) => self.invariant(*local, inner, frame, queries),
            _ => Value::Unset,
        }
    }

    /// Evaluates `list + [items]`, which each round of a repetition does, without making the second list.
    #[inline(never)]
    pub(super) fn append(&mut self, list: ListId, items: &[Expr], frame: usize, queries: &mut impl Queries) -> Value {
        Value::List(items.iter().fold(list, |list, item| {
            let item = self.plain_value(item, frame, queries);
            self.store.lists.append(list, item, &mut self.store.meter)
        }))
    }

    /// Evaluates `contains(reachable(link, origin), item)`.
    #[inline(never)]
    pub(super) fn reaches(
        &mut self,
        link: Link,
        operands: [&Expr; 2],
        frame: usize,
        queries: &mut impl Queries,
    ) -> Value {
        let [origin, item] = operands.map(|operand| self.value_in(operand, frame, queries));
        if let (Value::Object(from), Value::Object(to)) = (origin, item)
            && let Some(known) = queries.reaches(self, link, from, to)
        {
            return Value::Bool(known);
        }
        let reached = queries.ask(self, Query::Reachable, link, origin);
        self.apply(Builtin::Contains, &mut [reached, item])
    }

    /// Evaluates an expression to a value that a list or a record can hold.
    pub(super) fn plain_value(&mut self, expr: &Expr, frame: usize, queries: &mut impl Queries) -> Value {
        let value = self.value_in(expr, frame, queries);
        plain::of(&mut self.scope.graph, &mut self.store, value)
    }

    /// Tells whether an object matches a terminal.
    pub fn is(&mut self, object: ObjectId, terminal: SymbolId, queries: &mut impl Queries) -> bool {
        let Some(condition) = self.store.grammar.selections.terminals.get(&terminal) else {
            return self.store.scene.fits(object, terminal);
        };
        if let Some(known) = self.matches.get(terminal.index(), object) {
            return known;
        }
        let is_met = self.meets(Value::Object(object), condition, queries);
        self.matches.set(terminal.index(), object, Some(is_met), &mut self.store.meter);
        is_met
    }

    /// Tells whether an object or an edge meets a condition that has it as its only local.
    pub fn meets(&mut self, tested: Value, condition: &Expr, queries: &mut impl Queries) -> bool {
        self.store.meter.tick().is_ok()
            && self.on_picture_alone(|this| {
                this.with_locals(&[tested], |this, frame| this.is_true(condition, frame, queries))
            })
    }

    fn invariant(&mut self, local: Option<usize>, expr: &Expr, frame: usize, queries: &mut impl Queries) -> Value {
        // Equations that fill in a missing prop hold for one rule only, so a value that may see them is not shared.
        let running = local.map(|local| self.loops.iter().rposition(|it| it.local == frame + local));
        if running == Some(None) || running.is_none() && !self.scope.missing().is_empty() {
            return self.value_in(expr, frame, queries);
        }
        let running = running.flatten();
        if let Some(&known) =
            running.map_or(&self.invariants, |index| &self.loops[index].invariants).get(&std::ptr::from_ref(expr))
        {
            // Whether it read an unset prop has not been kept.
            self.scope.graph.read_unsettled |= running.is_none();
            return known;
        }
        let value = self.value_in(expr, frame, queries);
        running.map_or(&mut self.invariants, |index| &mut self.loops[index].invariants).insert(expr, value);
        value
    }
}
