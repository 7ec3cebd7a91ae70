//! Answers the questions about the whole graph of a relation: `path`, `components` and `cycles`.

use std::collections::VecDeque;
use std::hash::Hash;
use std::rc::Rc;

use indexmap::IndexMap;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_analysis::ir::{Callee, Link};
use vgram_pictures::ObjectId;

use super::Evaluator;
use crate::form::Question;
use crate::indexes::{Components, Objects};
use crate::values::{ListId, RowKind, Value};

/// What an edge takes in the graph whose components are sought.
const BYTES_PER_GRAPH_EDGE: usize = 24;

/// What has been worked out about one direction of one relation.
#[derive(Default)]
pub(super) struct GraphAnswers {
    strong_components: Option<Rc<Components>>,
    /// The value of `components`.
    parts: Option<Value>,
    /// The value of `cycles`.
    cycles: Option<Value>,
}

impl Evaluator<'_> {
    /// Evaluates `path`, whose two ends come as a list.
    #[inline(never)]
    pub(super) fn shortest_path(&mut self, link: Link, ends: ListId) -> Value {
        let [start, goal] = self.objects_of(ends)[..] else { return Value::UNSET };
        let way = self.charged_to(Callee::Relation(link.relation), |this| this.breadth_first_way(link, start, goal));
        way.flatten().map_or(Value::UNSET, |way| self.store.list_of_objects(&way))
    }

    /// Neighbours come in file order, so of several shortest ways the one through the earlier objects is found first.
    fn breadth_first_way(&mut self, link: Link, start: ObjectId, goal: ObjectId) -> Option<Vec<ObjectId>> {
        // A way back never leaves its strongly connected component, so the rest of the picture need not be searched.
        let components: Option<Rc<Components>> = if start == goal { self.strong_components(link) } else { None };
        let may_lead_back = |object: ObjectId| components.as_ref().is_none_or(|it| it.share_a_cycle(object, start));
        let mut predecessors: FxHashMap<ObjectId, ObjectId> = FxHashMap::default();
        let mut queue: VecDeque<ObjectId> = VecDeque::from([start]);
        while !predecessors.contains_key(&goal) {
            let object: ObjectId = queue.pop_front()?;
            for neighbour in self.related(link, object) {
                self.store.meter.tick().ok()?;
                if may_lead_back(neighbour) && !predecessors.contains_key(&neighbour) {
                    predecessors.insert(neighbour, object);
                    queue.push_back(neighbour);
                }
            }
        }
        let mut way: Vec<ObjectId> = vec![goal, predecessors[&goal]];
        while let Some(&object) = way.last().filter(|&&object| object != start) {
            way.push(predecessors[&object]);
        }
        way.reverse();
        Some(way)
    }

    /// Evaluates `components` or `cycles`.
    #[inline(never)]
    pub(super) fn parts_of_graph(&mut self, question: Question, link: Link) -> Value {
        if let Some(known) = *self.kept_parts(question, link) {
            return known;
        }
        let parts = self.charged_to(Callee::Relation(link.relation), |this| match question {
            Question::Cycles => {
                let components: Rc<Components> = this.find_strong_components(link)?;
                Some(this.group_objects(|object| components.of(object)))
            }
            _ => {
                let mut parts: UnionFind<usize> = this.weak_components(link)?;
                Some(this.group_objects(|object| Some(parts.find_mut(object.index()))))
            }
        });
        *self.kept_parts(question, link).insert(parts.flatten().unwrap_or_default())
    }

    fn kept_parts(&mut self, question: Question, link: Link) -> &mut Option<Value> {
        let answers: &mut GraphAnswers = self.relations.answers.graphs.entry(link).or_default();
        if question == Question::Cycles { &mut answers.cycles } else { &mut answers.parts }
    }

    /// Gives a list of objects for each part, in the order of their earliest objects.
    fn group_objects<Part: Eq + Hash>(&mut self, mut part_of: impl FnMut(ObjectId) -> Option<Part>) -> Value {
        let mut parts: IndexMap<Part, Objects, FxBuildHasher> = IndexMap::default();
        for &object in &self.store.scene.objects {
            if let Some(part) = part_of(object) {
                parts.entry(part).or_default().push(object);
            }
        }
        let lists: Vec<Value> = parts.values().map(|objects| self.store.list_of_objects(objects)).collect();
        self.store.new_list(&lists)
    }

    /// Gives nothing if the budget ends.
    fn weak_components(&mut self, link: Link) -> Option<UnionFind<usize>> {
        let mut parts: UnionFind<usize> = UnionFind::new(self.store.row_count(RowKind::Object));
        for index in 0..self.store.scene.objects.len() {
            let object: ObjectId = self.store.scene.objects[index];
            self.store.meter.tick().ok()?;
            for neighbour in self.related(link, object) {
                parts.union(object.index(), neighbour.index());
            }
        }
        Some(parts)
    }

    /// Gives the strongly connected components of a relation, unless it may hold between most pairs, so that listing
    /// those would be quadratic.
    pub(super) fn strong_components(&mut self, link: Link) -> Option<Rc<Components>> {
        self.look_outside();
        if self.program.definitions.is_selective(link) { self.find_strong_components(link) } else { None }
    }

    /// Gives nothing if the budget ends.
    fn find_strong_components(&mut self, link: Link) -> Option<Rc<Components>> {
        if let Some(known) = self.relations.answers.graphs.get(&link).and_then(|it| it.strong_components.clone()) {
            return Some(known);
        }
        let graph = self.charged_to(Callee::Relation(link.relation), |this| this.graph_of(link))??;
        let components = Rc::new(Components::new(&graph));
        self.relations.answers.graphs.entry(link).or_default().strong_components = Some(Rc::clone(&components));
        Some(components)
    }

    fn graph_of(&mut self, link: Link) -> Option<DiGraph<(), ()>> {
        let object_count = self.store.row_count(RowKind::Object);
        let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(object_count, object_count);
        for _ in 0..object_count {
            graph.add_node(());
        }
        for index in 0..self.store.scene.objects.len() {
            let object = self.store.scene.objects[index];
            let neighbours = self.related(link, object);
            self.store.meter.reserve_bytes(neighbours.len() * BYTES_PER_GRAPH_EDGE).ok()?;
            for neighbour in neighbours {
                graph.add_edge(NodeIndex::new(object.index()), NodeIndex::new(neighbour.index()), ());
            }
        }
        Some(graph)
    }
}
