//! Answers the questions about the whole picture: `objects`, `edges`, `outgoing`, `targets`, `reachable`, their inverses,
//! and `structure`. Those about the whole graph of a relation are handed on to `graphs`.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Builtin, Callee, Collection, Link, RelationId};
use vgram_pictures::{EdgeId, ObjectId};

use super::Evaluator;
use super::graphs::GraphAnswers;
use crate::form::{Node, Question};
use crate::indexes::{Objects, ProgramGraph, Structure};
use crate::values::{Column, ListId, RowKind, Value, View};

/// What has been asked about one direction of one relation.
#[derive(Clone, Default)]
struct LinkAnswers {
    edges: Column,
    reachable: Column,
}

/// A relation that is read as a program, between its starts and its ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ProgramKey {
    link: Link,
    starts: ListId,
    ends: ListId,
}

pub(super) struct Answers {
    /// For each relation, the answers forward and inverted.
    by_link: IndexVec<RelationId, [LinkAnswers; 2]>,
    reachable_from_lists: FxHashMap<(Link, ListId), Value>,
    pub graphs: FxHashMap<Link, GraphAnswers>,
    structures: FxHashMap<ProgramKey, Structure>,
    /// The list of each [`Collection`].
    collections: [Option<Value>; 2],
    /// A set of objects that is empty between two uses. Making one for each search would take linear time.
    spare_marks: FixedBitSet,
}

impl Answers {
    pub fn new(grammar: &CoreGrammar) -> Answers {
        Answers {
            by_link: index_vec![Default::default(); grammar.relations.len()],
            reachable_from_lists: FxHashMap::default(),
            graphs: FxHashMap::default(),
            structures: FxHashMap::default(),
            collections: [None; 2],
            spare_marks: FixedBitSet::new(),
        }
    }

    #[inline]
    fn column(&mut self, question: Question, link: Link) -> &mut Column {
        let answers = &mut self.by_link[link.relation][usize::from(link.inverted)];
        if question == Question::Edges { &mut answers.edges } else { &mut answers.reachable }
    }
}

impl Evaluator<'_> {
    /// Gives `objects` or `edges`.
    #[inline(never)]
    pub(super) fn everything(&mut self, collection: Collection) -> Value {
        self.look_outside();
        let store = &mut self.store;
        *self.relations.answers.collections[collection as usize].get_or_insert_with(|| {
            let scene = &store.scene;
            Value::list(match collection {
                Collection::Objects => {
                    store.lists.add_all(scene.objects.iter().copied().map(Value::object), &mut store.meter)
                }
                Collection::Edges => {
                    store.lists.add_all(scene.edges.iter().copied().map(Value::edge), &mut store.meter)
                }
            })
        })
    }

    #[inline(never)]
    pub(super) fn ask(&mut self, question: Question, link: Link, origin: &Node) -> Value {
        let origin = self.evaluate(origin);
        self.answer(question, link, origin)
    }

    #[inline]
    fn answer(&mut self, question: Question, link: Link, origin: Value) -> Value {
        self.look_outside();
        match (question, origin.view()) {
            (Question::Neighbours, View::Object(object)) => Value::list(self.neighbour_list(link, object)),
            (_, View::Object(object)) => match self.relations.answers.column(question, link).get(object.index()) {
                Some(known) => known,
                None => self.answer_for_object(question, link, object),
            },
            (Question::Reachable, View::List(origins)) => self.reachable_from_list(link, origins),
            (Question::Path, View::List(ends)) => self.shortest_path(link, ends),
            (Question::Components | Question::Cycles, _) => self.parts_of_graph(question, link),
            _ => Value::UNSET,
        }
    }

    #[inline(never)]
    fn answer_for_object(&mut self, question: Question, link: Link, object: ObjectId) -> Value {
        let answer = self.charged_to(Callee::Relation(link.relation), |this| {
            let answer = match question {
                Question::Edges => this.edges_along(link, object),
                _ if this.neighbour_list(link, object) == ListId::EMPTY => Value::EMPTY_LIST,
                _ => this.reachable(link, &[object]),
            };
            let row_count = this.store.row_count(RowKind::Object);
            this.relations.answers.column(question, link).set(object.index(), answer, row_count, &mut this.store.meter);
            answer
        });
        answer.unwrap_or_default()
    }

    fn edges_along(&mut self, link: Link, object: ObjectId) -> Value {
        let scene = &self.store.scene;
        let mut edges: SmallVec<[EdgeId; 4]> = SmallVec::from_slice(scene.edges_at(object));
        edges.retain(|&mut edge| scene.far_end(edge, link, object).is_some());
        self.store.list_of_edges(&edges)
    }

    #[inline(never)]
    fn reachable_from_list(&mut self, link: Link, origins: ListId) -> Value {
        if origins == ListId::EMPTY {
            return Value::EMPTY_LIST;
        }
        if let Some(only) = origins.only_object() {
            return self.answer(Question::Reachable, link, Value::object(only));
        }
        if let Some(&known) = self.relations.answers.reachable_from_lists.get(&(link, origins)) {
            return known;
        }
        let objects: Objects = self.objects_of(origins);
        if objects.len() < self.store.lists.len(origins) {
            return Value::UNSET;
        }
        let answer = self.charged_to(Callee::Relation(link.relation), |this| this.reachable(link, &objects));
        self.store.meter.hold(1);
        self.relations.answers.reachable_from_lists.insert((link, origins), answer.unwrap_or_default());
        answer.unwrap_or_default()
    }

    /// Lists the objects that one or more steps lead to, in file order.
    fn reachable(&mut self, link: Link, origins: &[ObjectId]) -> Value {
        // A relation may itself ask what is reachable, and that search then makes a set of its own.
        let mut is_reached = std::mem::take(&mut self.relations.answers.spare_marks);
        is_reached.grow(self.store.row_count(RowKind::Object));
        let mut reached = Objects::new();
        let mut pending = Objects::from_slice(origins);
        while let Some(object) = pending.pop() {
            if self.store.meter.tick().is_err() {
                break;
            }
            for neighbour in self.related(link, object) {
                if !is_reached.put(neighbour.index()) {
                    reached.push(neighbour);
                    pending.push(neighbour);
                }
            }
        }
        for object in &reached {
            is_reached.remove(object.index());
        }
        self.relations.answers.spare_marks = is_reached;
        reached.sort_unstable();
        self.store.list_of_objects(&reached)
    }

    /// Evaluates `contains(reachable(link, origin), item)`.
    #[inline(never)]
    pub(super) fn reaches(&mut self, link: Link, origin: &Node, item: &Node) -> Value {
        let origin = self.evaluate(origin);
        let item = self.evaluate(item);
        if let (Some(from), Some(to)) = (origin.as_object(), item.as_object())
            && let Some(known) = self.strong_components(link).and_then(|components| components.reaches(from, to))
        {
            return Value::truth(known);
        }
        let reached = self.answer(Question::Reachable, link, origin);
        self.apply(Builtin::Contains, &mut [reached, item])
    }

    /// Gives the record of an object's place in the program that `link` draws.
    #[inline(never)]
    pub(super) fn structure(&mut self, link: Link, [starts, ends, object]: &[Node; 3]) -> Value {
        let starts = self.evaluate(starts).as_list();
        let ends = self.evaluate(ends).as_list();
        let object = self.evaluate(object).as_object();
        let (Some(starts), Some(ends), Some(object)) = (starts, ends, object) else { return Value::UNSET };
        self.look_outside();
        let key = ProgramKey { link, starts, ends };
        if let Some(structure) = self.relations.answers.structures.get_mut(&key) {
            return structure.record(&mut self.store, object);
        }
        let mut structure = self.analyse_program(key);
        let record = structure.record(&mut self.store, object);
        self.relations.answers.structures.insert(key, structure);
        record
    }

    #[cold]
    fn analyse_program(&mut self, ProgramKey { link, starts, ends }: ProgramKey) -> Structure {
        let mut graph = ProgramGraph::new(&mut self.store, starts, ends);
        for index in 0..self.store.scene.objects.len() {
            let object = self.store.scene.objects[index];
            if !graph.is_end(object) && self.store.meter.tick().is_ok() {
                let successors = self.related(link, object);
                graph.set_successors(&mut self.store, object, &successors);
            }
        }
        Structure::new(&mut self.store, graph)
    }
}
