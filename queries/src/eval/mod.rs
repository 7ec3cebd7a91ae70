//! Runs plans on one picture.
//!
//! An [`Evaluator`] holds all that has been worked out for that picture, and each file here gives it one job. `nodes`
//! is where to begin: it evaluates a node, and hands on whatever is more than an operator.
//!
//! Evaluation returns no error. Once the budget has ended it yields unset values, so its caller must poll the meter
//! before it trusts a result.

mod builtins;
mod calls;
mod describe;
mod equations;
mod found;
mod graphs;
mod groups;
mod join_keys;
mod joins;
mod lists;
mod loops;
mod neighbours;
mod nodes;
mod outside;
mod probing;
mod questions;
mod recursion;
mod regions;
mod relations;
mod resumption;
mod search;
mod selection;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use vgram_analysis::ir::{AttributeId, Expr};
use vgram_pictures::{ObjectId, Picture};

use self::calls::Results;
pub use self::found::{FoundGroups, GroupFinder};
pub use self::groups::KnownEnd;
pub use self::join_keys::JoinOperand;
use self::recursion::Recursion;
use self::relations::RelationIndexes;
use self::search::SearchIndexes;
use crate::cover::Cover;
use crate::features::Scope;
use crate::form::{Body, Lowering, Node, SiteId, Slot};
use crate::meter::Meter;
use crate::planner::{Frequency, Planner};
use crate::program::{Program, Query};
use crate::scene::Scene;
use crate::values::{Name, Store, Value};

pub struct Evaluator<'a> {
    pub store: Store<'a>,
    pub scope: Scope<'a>,
    /// The value of `trees` in a sample's checks.
    pub tree_count: f64,
    /// The value of `findings` there.
    pub findings: Value,
    /// The value of `emitted` there.
    pub emitted: Value,
    pub(crate) program: &'a Program<'a>,
    /// Without one, `found` gives no groups.
    finder: Option<&'a dyn GroupFinder>,
    /// The frames of the calls in progress, end to end.
    stack: Vec<Value>,
    /// Where the innermost frame begins.
    frame: usize,
    /// The items of the lists that are being gone through without being stored, the innermost last.
    scratch: Vec<Value>,
    results: Results,
    recursion: Recursion,
    searches: SearchIndexes,
    relations: RelationIndexes,
    /// The entries of the trace that is being recorded.
    pub(crate) recorded: Vec<Option<Value>>,
    /// The first site that neither the program nor an expression planned since has taken.
    next_site: SiteId,
}

/// A result, with whether it is final.
#[derive(Clone, Copy)]
pub struct Watched<T> {
    pub value: T,
    /// Whether computing it read an unset value or a structure, which an equation could still change.
    pub read_unsettled: bool,
}

impl<'a> Evaluator<'a> {
    /// Takes a picture, and works out what is ignored and which terminals its objects match.
    pub fn new(
        program: &'a Program<'a>,
        picture: Cow<'a, Picture>,
        meter: Meter,
        finder: Option<&'a dyn GroupFinder>,
    ) -> Evaluator<'a> {
        let mut evaluator = Evaluator::with_empty_scene(program, picture, meter);
        evaluator.finder = finder;
        if let Some(probes) = &program.definitions.probes {
            probes.note_picture(&evaluator.store.scene.picture);
        }
        evaluator.take_in_arrivals();
        evaluator
    }

    /// Like [`Evaluator::new`], for a picture that the grammar's `ignore`s are not meant for, since a layer comes first.
    pub fn ignoring_nothing(
        program: &'a Program<'a>,
        picture: &'a Picture,
        meter: Meter,
        finder: &'a dyn GroupFinder,
        condition: &Query,
    ) -> Evaluator<'a> {
        let mut evaluator = Evaluator::with_empty_scene(program, Cow::Borrowed(picture), meter);
        evaluator.finder = Some(finder);
        evaluator.store.scene.ignores_nothing = true;
        // Most conditions only compare the format, and for that the picture need not be taken in.
        let reads_only_format = |node: &Node| {
            matches!(
                node,
                Node::Format | Node::Constant(_) | Node::Binary { .. } | Node::And(_) | Node::Or(_) | Node::Not(_)
            )
        };
        if condition.form.node.any(|node| !reads_only_format(node)) {
            evaluator.take_in_arrivals();
        }
        evaluator
    }

    /// Gives the objects that a grammar does not ignore, and works out nothing else.
    pub fn visible_objects(program: &'a Program<'a>, picture: &'a Picture, meter: Meter) -> Vec<ObjectId> {
        let mut evaluator = Evaluator::with_empty_scene(program, Cow::Borrowed(picture), meter);
        let mut objects: Vec<ObjectId> = evaluator.store.scene.arrivals().objects;
        evaluator.drop_ignored_objects(&mut objects);
        objects
    }

    fn with_empty_scene(program: &'a Program<'a>, picture: Cow<'a, Picture>, meter: Meter) -> Evaluator<'a> {
        let grammar = program.definitions.grammar;
        let scene = Scene::new(&program.lexicon, picture);
        Evaluator {
            store: Store::new(grammar, &program.definitions.constants, program.shapes.clone(), scene, meter),
            scope: Scope::default(),
            tree_count: 0.0,
            findings: Value::UNSET,
            emitted: Value::UNSET,
            program,
            finder: None,
            stack: Vec::new(),
            frame: 0,
            scratch: Vec::new(),
            results: Results::new(grammar),
            recursion: Recursion::default(),
            searches: SearchIndexes::default(),
            relations: RelationIndexes::new(grammar),
            recorded: Vec::new(),
            next_site: program.next_site,
        }
    }

    /// Evaluates a clause of the rule in scope.
    #[inline]
    pub fn value(&mut self, query: &Query) -> Value {
        self.run(&query.plan, &[])
    }

    /// Plans and evaluates an expression that the program does not hold, such as a sample's check.
    pub fn value_of_expr(&mut self, expr: &Expr) -> Value {
        let plan = self.plan(expr, 0, Lowering::body);
        self.run(&plan, &[])
    }

    /// Reads attributes, fields or props one after another, beginning at a value.
    pub fn follow(&mut self, value: Value, attributes: &[AttributeId]) -> Value {
        let names: smallvec::SmallVec<[Name; 2]> = attributes.iter().map(|&name| self.store.name(name)).collect();
        self.scope.graph.follow(&mut self.store, value, &names)
    }

    /// Turns a group in scope into the record of its attributes, which outlasts the scope.
    pub fn record_of(&mut self, group: Value) -> Value {
        self.scope.graph.plain(&mut self.store, group)
    }

    /// The objects of a group, whether it is in scope or a record, or an object by itself.
    pub fn cover_of(&mut self, value: Value) -> Option<Cover> {
        Some(self.scope.graph.footprint(&mut self.store, value)?.cover)
    }

    /// Drops the results of `let`s and terminals, and the indexes that were made from them.
    pub fn forget_results(&mut self) {
        self.results = Results::new(self.store.grammar);
        self.recursion = Recursion::default();
        self.searches = SearchIndexes::default();
    }

    /// Runs `compute`, and also tells whether its result is final.
    #[inline]
    pub fn watch<T>(&mut self, compute: impl FnOnce(&mut Self) -> T) -> Watched<T> {
        let had_read_unsettled = std::mem::take(&mut self.scope.graph.read_unsettled);
        let value = compute(self);
        let read_unsettled = self.scope.graph.read_unsettled;
        self.scope.graph.read_unsettled |= had_read_unsettled;
        Watched { value, read_unsettled }
    }

    /// Plans an expression that is evaluated just once, and whose first locals are given.
    pub(crate) fn plan<'e>(
        &'e mut self,
        expr: &Expr,
        local_count: usize,
        lower: fn(Lowering<'e, 'a>, &Expr) -> Body,
    ) -> Body {
        let definitions = &self.program.definitions;
        let lowering = Lowering::new(definitions, &mut self.store.records.shapes, local_count);
        let form = lower(lowering.with_first_varying(self.scope.first_varying), expr);
        Planner::new(definitions, &mut self.next_site, Frequency::Once).body(form, local_count)
    }

    /// Evaluates a body on its arguments.
    #[inline]
    pub(crate) fn run(&mut self, body: &Body, arguments: &[Value]) -> Value {
        if body.frame_size == 0 {
            return self.evaluate(&body.node);
        }
        self.in_frame(body.frame_size, arguments, |this| this.evaluate(&body.node))
    }

    /// Runs `compute` in a new frame, which begins with the arguments.
    #[inline(always)]
    pub(crate) fn in_frame<T>(
        &mut self,
        frame_size: usize,
        arguments: &[Value],
        compute: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let frame = self.stack.len();
        // Frames are small, so a loop fills one faster than calls to copy and to fill would.
        for slot in 0..frame_size {
            self.stack.push(arguments.get(slot).copied().unwrap_or_default());
        }
        let outer_frame = std::mem::replace(&mut self.frame, frame);
        let result = compute(self);
        self.frame = outer_frame;
        self.stack.truncate(frame);
        result
    }

    #[inline(always)]
    fn variable(&self, slot: Slot) -> Value {
        self.stack[self.frame + slot.index()]
    }

    #[inline(always)]
    pub(crate) fn set_variable(&mut self, slot: Slot, value: Value) {
        self.stack[self.frame + slot.index()] = value;
    }

    /// Runs `compute` blind to the props that the rule in scope has filled in, so that its result holds for every rule.
    #[inline]
    fn without_filled_props<T>(&mut self, compute: impl FnOnce(&mut Self) -> T) -> T {
        let hidden = (!self.scope.graph.missing.is_empty()).then(|| std::mem::take(&mut self.scope.graph.missing));
        let result = compute(self);
        if let Some(missing) = hidden {
            self.scope.graph.missing = missing;
        }
        result
    }

    /// Like [`Evaluator::without_filled_props`], for what reads no group either, and is therefore final.
    #[inline]
    fn on_picture_alone<T>(&mut self, compute: impl FnOnce(&mut Self) -> T) -> T {
        let had_read_unsettled = self.scope.graph.read_unsettled;
        let result = self.without_filled_props(compute);
        self.scope.graph.read_unsettled = had_read_unsettled;
        result
    }
}
