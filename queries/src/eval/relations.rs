//! Tells whether a relation holds, and which objects it leads to.
//!
//! Each direction of a relation is a column, which holds the list of each object's neighbours in file order. A row is
//! filled when it is first asked for: from the object's edges, by a search, or along with all others by a sweep.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Callee, Field, Link, RelationId};
use vgram_pictures::ObjectId;

use super::Evaluator;
use super::neighbours::Wanted;
use super::nodes::Operands;
use super::questions::Answers;
use crate::cover::Cover;
use crate::form::Node;
use crate::indexes::{Objects, ReadingOrder, sweep};
use crate::planner::{ComputedRelation, RelationPlan, Strategy};
use crate::values::{Column, ListId, RowKind, Value};

/// What an entry of [`RelationIndexes::nearest_by_level`] weighs, in the items that the budget counts.
const ITEMS_PER_LEVEL: usize = 2;

/// All the objects of which a relation reads the same numbers, such as those of one row.
#[derive(PartialEq, Eq, Hash)]
struct Level {
    relation: RelationId,
    fields: Operands,
}

pub(super) struct RelationIndexes {
    /// For each relation, the column of its targets and that of its sources.
    neighbours: IndexVec<RelationId, [Column; 2]>,
    nearest_by_level: FxHashMap<Level, ListId>,
    reading_order: Option<ReadingOrder>,
    pub answers: Answers,
    /// Whether some answer could change with any object that is added to the picture.
    has_looked_outside: bool,
}

impl RelationIndexes {
    pub fn new(grammar: &CoreGrammar) -> RelationIndexes {
        RelationIndexes {
            neighbours: index_vec![Default::default(); grammar.relations.len()],
            nearest_by_level: FxHashMap::default(),
            reading_order: None,
            answers: Answers::new(grammar),
            has_looked_outside: false,
        }
    }

    #[inline(always)]
    fn known_neighbours(&self, link: Link, object: ObjectId) -> Option<ListId> {
        self.neighbours[link.relation][usize::from(link.inverted)].get(object.index())?.as_list()
    }

    fn column(&mut self, link: Link) -> &mut Column {
        &mut self.neighbours[link.relation][usize::from(link.inverted)]
    }
}

impl Evaluator<'_> {
    /// The objects that `link` leads to from `object`, in file order. The relation must not be `unread`.
    #[inline]
    pub fn related(&mut self, link: Link, object: ObjectId) -> Objects {
        let list = self.neighbour_list(link, object);
        match list.only_object() {
            Some(only) => Objects::from_buf_and_len([only; 4], 1),
            None if list == ListId::EMPTY => Objects::new(),
            None => self.objects_of(list),
        }
    }

    /// The objects outside `read` that `link` leads to from `object`.
    #[inline]
    pub fn related_unread(&mut self, link: Link, object: ObjectId, read: Cover) -> Objects {
        if self.store.grammar.relations[link.relation].is_unread() {
            return self.search_neighbours(link, object, Wanted::NearestOutside(read));
        }
        let mut objects = self.related(link, object);
        objects.retain(|object| !self.store.covers.contains(read, object.index()));
        objects
    }

    /// The object outside `read` that `link` leads to from `object`, if there is exactly one.
    #[inline(always)]
    pub fn only_unread(&mut self, link: Link, object: ObjectId, read: Cover) -> Option<ObjectId> {
        if let Some(only) = self.relations.known_neighbours(link, object).and_then(ListId::only_object) {
            return (!self.store.covers.contains(read, only.index())).then_some(only);
        }
        match self.related_unread(link, object, read)[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// Marks each object that `link` can lead to from another.
    pub fn mark_reachable(&mut self, link: Link, is_reachable: &mut [bool]) {
        let relation = &self.store.grammar.relations[link.relation];
        let is_sparse = relation.is_sparse() && !relation.is_unread();
        let forward = Link { inverted: false, ..link };
        for index in 0..self.store.scene.objects.len() {
            let object = self.store.scene.objects[index];
            if self.store.meter.tick().is_err() {
                return;
            }
            if is_sparse {
                let targets = self.neighbour_list(forward, object);
                let targets = self.store.items(targets);
                let targets = self.store.lists.slice(&targets).iter().filter_map(|target| target.as_object());
                for target in targets.filter(|&target| target != object) {
                    let reached = if link.inverted { object } else { target };
                    is_reachable[reached.index()] = true;
                }
            } else if !is_reachable[object.index()] {
                // The relation may hold between most pairs, so one witness for each object is far cheaper.
                let witnesses = self.search_neighbours(link.inverse(), object, Wanted::AnyOther);
                is_reachable[object.index()] = !witnesses.is_empty();
            }
        }
    }

    /// Applies a relation to objects or groups.
    #[inline]
    pub fn relate(&mut self, relation: RelationId, arguments: &[Value]) -> Value {
        let ends: Option<[ObjectId; 2]> = match arguments {
            [from, to] => from.as_object().zip(to.as_object()).map(|(from, to)| [from, to]),
            _ => None,
        };
        let forward = Link { relation, inverted: false };
        let holds = match (&self.program.relations[relation], ends) {
            (RelationPlan::Computed(computed), _) if matches!(computed.strategy, Strategy::All) => {
                self.meets_condition(relation, computed, arguments)
            }
            (_, None) => false,
            (RelationPlan::Edges, Some([from, to])) => {
                self.store.scene.edges_between(relation, from, to).next().is_some()
            }
            (_, Some([from, to])) => {
                let neighbours = self.neighbour_list(forward, from);
                self.is_among(neighbours, to)
            }
        };
        if !holds && arguments.contains(&Value::UNSET) { Value::UNSET } else { Value::truth(holds) }
    }

    /// Notes that an answer has been found which any object that is added to the picture can change.
    #[inline]
    pub fn look_outside(&mut self) {
        self.relations.has_looked_outside = true;
    }

    /// Drops all that has been worked out, and takes in `new`, which has been added to the picture. Tells whether every
    /// earlier answer still stands.
    pub fn refresh(&mut self, new: ObjectId) -> bool {
        let grammar = self.store.grammar;
        let old = std::mem::replace(&mut self.relations, RelationIndexes::new(grammar));
        self.forget_results();
        self.take_in_arrivals();
        if old.has_looked_outside {
            return false;
        }
        // Only in a `nearest` relation can a new object take the place of an old one.
        let mut nearest = grammar.relations.indices().filter(|&id| grammar.relations[id].nearest().is_some());
        nearest.all(|relation| {
            let forward = Link { relation, inverted: false };
            (0..new.index()).map(ObjectId::new).all(|object| {
                let Some(before) = old.known_neighbours(forward, object) else { return true };
                let mut now = self.related(forward, object);
                now.retain(|other| *other != new);
                now == self.objects_of(before)
            })
        })
    }

    #[inline(never)]
    pub(super) fn call_relation(&mut self, relation: RelationId, arguments: &[Node]) -> Value {
        if let [from, to] = arguments {
            let ends = [self.evaluate(from), self.evaluate(to)];
            return self.relate(relation, &ends);
        }
        let arguments = self.operands(arguments);
        self.relate(relation, &arguments)
    }

    /// Tests a computed relation that is not `nearest`.
    fn meets_condition(&mut self, relation: RelationId, computed: &ComputedRelation, arguments: &[Value]) -> bool {
        // A tape should record the comparisons that decide it.
        if self.store.tape.is_none()
            && let [from, to] = arguments
            && let (Some(from), Some(to)) = (from.as_object(), to.as_object())
            && let Some(neighbours) = self.relations.known_neighbours(Link { relation, inverted: false }, from)
        {
            return self.is_among(neighbours, to);
        }
        let verdict = self.charged_to(Callee::Relation(relation), |this| {
            // A relation gives one answer for a pair, whatever props the rule in scope has filled in.
            this.without_filled_props(|this| {
                this.in_frame(computed.frame_size, arguments, |this| this.is_true(&computed.condition))
            })
        });
        verdict == Some(true)
    }

    /// Tells whether a list of objects in file order holds one.
    #[inline]
    fn is_among(&mut self, objects: ListId, object: ObjectId) -> bool {
        let items = self.store.items(objects);
        self.store.lists.slice(&items).binary_search_by_key(&Some(object), |item| item.as_object()).is_ok()
    }

    pub(super) fn objects_of(&mut self, list: ListId) -> Objects {
        let items = self.store.items(list);
        let mut objects = Objects::new();
        // For so few items, a loop is far quicker than `collect`.
        for object in self.store.lists.slice(&items).iter().filter_map(|item| item.as_object()) {
            objects.push(object);
        }
        objects
    }

    /// The list of the objects that `link` leads to from `object`, in file order.
    #[inline(always)]
    pub(super) fn neighbour_list(&mut self, link: Link, object: ObjectId) -> ListId {
        self.relations.known_neighbours(link, object).unwrap_or_else(|| self.find_neighbours(link, object))
    }

    #[inline(never)]
    fn find_neighbours(&mut self, link: Link, object: ObjectId) -> ListId {
        let found = self.charged_to(Callee::Relation(link.relation), |this| {
            let list = match &this.program.relations[link.relation] {
                RelationPlan::Same => return ListId::of_object(object),
                RelationPlan::Edges => this.neighbours_along_edges(link, object),
                RelationPlan::Computed(computed) => this.computed_neighbours(computed, link, object),
            };
            this.keep_neighbours(link, object, list);
            list
        });
        found.unwrap_or(ListId::EMPTY)
    }

    fn keep_neighbours(&mut self, link: Link, object: ObjectId, list: ListId) {
        let row_count = self.store.row_count(RowKind::Object);
        self.relations.column(link).set(object.index(), Value::list(list), row_count, &mut self.store.meter);
    }

    fn neighbours_along_edges(&mut self, link: Link, object: ObjectId) -> ListId {
        let scene = &self.store.scene;
        let mut ends = Objects::new();
        for end in scene.edges_at(object).iter().filter_map(|&edge| scene.far_end(edge, link, object)) {
            ends.push(end);
        }
        if ends.len() > 1 {
            ends.sort_unstable();
            ends.dedup();
        }
        self.list_of(&ends)
    }

    fn computed_neighbours(&mut self, computed: &ComputedRelation, link: Link, object: ObjectId) -> ListId {
        let wanted = match &computed.strategy {
            Strategy::All => Wanted::All,
            _ if link.inverted => return self.nearest_sources(link, object),
            Strategy::NextLine { right } => return self.start_of_next_line(*right, object),
            Strategy::Sweep if let Some(swept) = self.swept_neighbours(link, object) => return swept,
            Strategy::NearestByLevel(fields) if let Some(shared) = self.nearest_of_level(link, fields, object) => {
                return shared;
            }
            Strategy::Nearest | Strategy::Sweep | Strategy::NearestByLevel(_) => Wanted::NearestOutside(Cover::EMPTY),
        };
        let found = self.search_neighbours(link, object, wanted);
        if found.is_empty() && computed.search(link.inverted).is_some_and(|search| self.can_find_no_object(search)) {
            self.note_never_holds(link);
        }
        self.list_of(&found)
    }

    /// A grammar for real drawings has many relations that most pictures never use, so those are settled at once.
    #[cold]
    fn note_never_holds(&mut self, link: Link) {
        let row_count = self.store.row_count(RowKind::Object);
        for direction in [link, link.inverse()] {
            *self.relations.column(direction) = Column::of_empty_lists(row_count, &mut self.store.meter);
        }
    }

    /// Tries a sweep, if this is the first time that the relation is needed.
    fn swept_neighbours(&mut self, link: Link, object: ObjectId) -> Option<ListId> {
        if !self.relations.column(link).is_untouched() {
            return None;
        }
        *self.relations.column(link) = sweep::neighbours(&mut self.store, link.relation)?;
        self.relations.known_neighbours(link, object)
    }

    /// Gives the nearest objects of all that are level with `object`, unless that one is among them.
    fn nearest_of_level(&mut self, link: Link, fields: &[Field], object: ObjectId) -> Option<ListId> {
        let fields: Operands = fields.iter().map(|&field| self.store.field(object, field)).collect();
        let level = Level { relation: link.relation, fields };
        let nearest = match self.relations.nearest_by_level.get(&level) {
            Some(&known) => known,
            None => {
                let found = self.search_neighbours(link, object, Wanted::NearestOfAll);
                let list = self.list_of(&found);
                self.store.meter.hold(ITEMS_PER_LEVEL);
                self.relations.nearest_by_level.insert(level, list);
                list
            }
        };
        if self.is_among(nearest, object) { None } else { Some(nearest) }
    }

    fn start_of_next_line(&mut self, right: Link, object: ObjectId) -> ListId {
        if self.neighbour_list(right, object) != ListId::EMPTY {
            return ListId::EMPTY;
        }
        let order = self.relations.reading_order.get_or_insert_with(|| ReadingOrder::new(&self.store));
        let first = order.first_below(&self.store, object);
        self.list_of(&first)
    }

    /// A `nearest` relation can only be followed forward. So the first time that it is inverted, every pair is found.
    fn nearest_sources(&mut self, inverse: Link, object: ObjectId) -> ListId {
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        struct Pair {
            target: ObjectId,
            source: ObjectId,
        }

        if !self.relations.column(inverse).is_untouched() {
            return ListId::EMPTY;
        }
        let mut pairs: Vec<Pair> = Vec::with_capacity(self.store.scene.objects.len());
        for index in 0..self.store.scene.objects.len() {
            let source = self.store.scene.objects[index];
            let targets = self.related(inverse.inverse(), source);
            if self.store.meter.reserve_bytes(targets.len() * size_of::<Pair>()).is_err() {
                return ListId::EMPTY;
            }
            pairs.extend(targets.into_iter().map(|target| Pair { target, source }));
        }
        pairs.sort_unstable();
        for same_target in pairs.chunk_by(|one, other| one.target == other.target) {
            let sources = same_target.iter().map(|pair| Value::object(pair.source));
            let list = self.store.lists.add_all(sources, &mut self.store.meter);
            self.keep_neighbours(inverse, same_target[0].target, list);
        }
        self.relations.known_neighbours(inverse, object).unwrap_or(ListId::EMPTY)
    }

    #[inline]
    fn list_of(&mut self, objects: &[ObjectId]) -> ListId {
        self.store.lists.add_all(objects.iter().copied().map(Value::object), &mut self.store.meter)
    }
}
