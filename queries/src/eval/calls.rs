//! Calls `let`s and tests terminals, and keeps their results.
//!
//! A function of one object or edge is a column, whose rows are computed on demand. An equation can fill in a missing prop
//! for the length of one rule, and while that lasts nothing is looked up or kept.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Callee, FunctionId, SymbolId};
use vgram_pictures::ObjectId;

use super::resumption::FoldKey;
use super::{Evaluator, FoundGroups, Watched};
use crate::form::{Body, Node, SiteId};
use crate::meter::Payer;
use crate::values::{Column, RowKind, Value, View};

/// What an entry of [`Results::memo`] takes.
const MEMO_ENTRY_BYTES: usize = 48;

/// The results of one function for all objects, or for all edges.
#[derive(Clone, Default)]
struct FunctionColumn {
    values: Column,
    /// The rows whose results are not final.
    unsettled: FixedBitSet,
}

#[derive(PartialEq, Eq, Hash)]
struct MemoKey {
    function: FunctionId,
    /// A function of one argument has an unset second one.
    arguments: [Value; 2],
}

pub(super) struct Results {
    /// The value of each `let` without parameters.
    globals: IndexVec<FunctionId, Value>,
    /// For each function, a column for each [`RowKind`].
    columns: IndexVec<FunctionId, [FunctionColumn; 2]>,
    /// The results of functions of one string or of two records. Many objects have the same text, and many groups hold the
    /// same record in an attribute.
    memo: FxHashMap<MemoKey, Watched<Value>>,
    /// Whether each object meets the condition of each terminal.
    terminals: IndexVec<SymbolId, Column>,
    /// The value of each [`Node::Shared`], and the object that each `any_outside` found last.
    sites: IndexVec<SiteId, Option<Watched<Value>>>,
    /// The results of `all`, `any` and `sum` on long lists.
    pub folds: FxHashMap<FoldKey, Value>,
    pub found: FxHashMap<SymbolId, FoundGroups>,
}

impl Results {
    pub fn new(grammar: &CoreGrammar) -> Results {
        let has_conditions = !grammar.selections.terminals.is_empty();
        Results {
            globals: index_vec![Value::PENDING; grammar.functions.len()],
            columns: index_vec![Default::default(); grammar.functions.len()],
            memo: FxHashMap::default(),
            terminals: index_vec![Column::default(); if has_conditions { grammar.symbols.len() } else { 0 }],
            sites: IndexVec::new(),
            folds: FxHashMap::default(),
            found: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn at_site(&self, site: SiteId) -> Option<Watched<Value>> {
        *self.sites.get(site)?
    }

    pub fn keep_at_site(&mut self, site: SiteId, result: Watched<Value>) {
        if self.sites.len() <= site.index() {
            self.sites.resize(site.index() + 1, None);
        }
        self.sites[site] = Some(result);
    }
}

impl Evaluator<'_> {
    /// Charges the work of `compute` to a definition. Definitions that call others twice take time exponential in their
    /// depth, so each use costs a tick, and gives nothing once the budget has ended.
    #[inline(always)]
    pub(super) fn charged_to<T>(&mut self, definition: Callee, compute: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let caller = self.store.meter.charge(Payer::of(self.store.grammar, definition));
        let result = if self.store.meter.tick().is_ok() { Some(compute(self)) } else { None };
        self.store.meter.charge(caller);
        result
    }

    /// Gives the value of a `let` without parameters.
    #[inline]
    pub(super) fn global(&mut self, function: FunctionId) -> Value {
        let known = self.results.globals[function];
        if known == Value::PENDING { self.compute_global(function) } else { known }
    }

    #[cold]
    fn compute_global(&mut self, function: FunctionId) -> Value {
        let value = self.on_picture_alone(|this| this.compute_call(function, &[]));
        let value = self.store.value_of_constant(value);
        self.results.globals[function] = value;
        value
    }

    #[inline(never)]
    pub(super) fn shared(&mut self, site: SiteId, body: &Node) -> Value {
        if self.scope.graph.has_filled_props() {
            return self.evaluate(body);
        }
        if let Some(known) = self.results.at_site(site) {
            return self.reuse(known);
        }
        let result = self.watch(|this| this.evaluate(body));
        self.results.keep_at_site(site, result);
        result.value
    }

    #[inline(never)]
    pub(super) fn call(&mut self, function: FunctionId, arguments: &[Node]) -> Value {
        let [only] = arguments else { return self.call_with_several(function, arguments) };
        let argument = self.evaluate(only);
        match argument.view() {
            _ if self.scope.graph.has_filled_props() => self.compute_call(function, &[argument]),
            View::Object(object) => self.row(function, RowKind::Object, object.index(), argument),
            View::Edge(edge) => self.row(function, RowKind::Edge, edge.index(), argument),
            View::Text(text) if text.is_interned() => self.memoised(function, &[argument]),
            _ => self.compute_call(function, &[argument]),
        }
    }

    #[inline(never)]
    fn call_with_several(&mut self, function: FunctionId, arguments: &[Node]) -> Value {
        let arguments = self.operands(arguments);
        let are_two_records = arguments.len() == 2 && arguments.iter().all(|argument| argument.as_record().is_some());
        if are_two_records && !self.scope.graph.has_filled_props() {
            return self.memoised(function, &arguments);
        }
        self.compute_call(function, &arguments)
    }

    #[inline(always)]
    fn row(&mut self, function: FunctionId, kind: RowKind, row: usize, argument: Value) -> Value {
        let column = &self.results.columns[function][kind as usize];
        let Some(value) = column.values.get(row) else { return self.compute_row(function, kind, row, argument) };
        self.scope.graph.read_unsettled |= column.unsettled.contains(row);
        value
    }

    #[inline(never)]
    fn compute_row(&mut self, function: FunctionId, kind: RowKind, row: usize, argument: Value) -> Value {
        let body: &Body = &self.program.functions[function];
        let computed = self.charged_to(Callee::Function(function), |this| {
            let result = this.watch(|this| this.run(body, &[argument]));
            let row_count = this.store.row_count(kind);
            let column = &mut this.results.columns[function][kind as usize];
            column.values.set(row, result.value, row_count, &mut this.store.meter);
            if result.read_unsettled {
                column.unsettled.grow(row_count);
                column.unsettled.insert(row);
            }
            result.value
        });
        computed.unwrap_or_default()
    }

    /// Calls a function of one or two arguments, unless it has been called with them before.
    #[inline(never)]
    fn memoised(&mut self, function: FunctionId, arguments: &[Value]) -> Value {
        if self.program.definitions.functions[function].is_inlined {
            return self.compute_call(function, arguments);
        }
        let key = MemoKey { function, arguments: [arguments[0], arguments.get(1).copied().unwrap_or_default()] };
        if let Some(&known) = self.results.memo.get(&key) {
            return self.reuse(known);
        }
        let result = self.watch(|this| this.compute_call(function, arguments));
        self.store.meter.hold_bytes(MEMO_ENTRY_BYTES);
        self.results.memo.insert(key, result);
        result.value
    }

    #[inline(never)]
    pub(super) fn compute_call(&mut self, function: FunctionId, arguments: &[Value]) -> Value {
        let body: &Body = &self.program.functions[function];
        self.charged_to(Callee::Function(function), |this| this.run(body, arguments)).unwrap_or_default()
    }

    /// Gives a result that was kept, as if it had just been computed.
    #[inline]
    pub(super) fn reuse(&mut self, known: Watched<Value>) -> Value {
        self.scope.graph.read_unsettled |= known.read_unsettled;
        known.value
    }

    /// Evaluates `object is terminal`.
    #[inline(never)]
    pub(super) fn is(&mut self, object: &Node, terminal: SymbolId) -> Value {
        match self.evaluate(object).view() {
            View::Object(object) => Value::truth(self.matches_terminal(object, terminal)),
            View::Unset => Value::UNSET,
            _ => Value::FALSE,
        }
    }

    #[inline]
    pub(super) fn matches_terminal(&mut self, object: ObjectId, terminal: SymbolId) -> bool {
        let Some(condition) = &self.program.terminals[terminal] else { return self.store.scene.fits(object, terminal) };
        match self.results.terminals[terminal].get(object.index()) {
            Some(known) => known == Value::TRUE,
            None => self.test_terminal(object, terminal, &condition.plan),
        }
    }

    #[inline(never)]
    fn test_terminal(&mut self, object: ObjectId, terminal: SymbolId, condition: &Body) -> bool {
        let verdict = self.charged_to(Callee::Terminal(terminal), |this| {
            let is_met = this.meets(Value::object(object), condition);
            let row_count = this.store.row_count(RowKind::Object);
            this.results.terminals[terminal].set(
                object.index(),
                Value::truth(is_met),
                row_count,
                &mut this.store.meter,
            );
            is_met
        });
        verdict == Some(true)
    }

    /// Tells whether an object or an edge meets a condition that has it as its only parameter.
    #[inline]
    pub(super) fn meets(&mut self, tested: Value, condition: &Body) -> bool {
        self.on_picture_alone(|this| this.run(condition, &[tested])) == Value::TRUE
    }
}
