//! Finds the objects that stand in a relation to another, in either direction.
//!
//! Each kind of relation has its own index: adjacency for edges, a hash join for `==`, a sweep for rows and columns,
//! and otherwise an R-tree that is searched with a sieve.

mod bands;
mod boxes;
mod circles;
mod edges;
mod group_index;
mod intervals;
mod join;
mod lines;
mod narrow;
mod neighbours;
mod questions;
mod search;
pub(crate) mod selection;
mod sieve;
mod structure;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Collection, Expr, Link, Query, RelationId, RelationKind};
use vgram_pictures::ObjectId;

use self::boxes::BoxIndex;
use self::circles::Circles;
use self::edges::EdgeIndex;
pub(crate) use self::group_index::GroupIndex;
use self::join::JoinIndex;
use self::lines::ReadingOrder;
use self::neighbours::Neighbours;
pub(crate) use self::neighbours::Objects;
use self::search::{Search, Wanted};
use self::sieve::Splits;
use self::structure::Structure;
use crate::cover::Cover;
use crate::eval::{Evaluator, Queries};
use crate::plan::Plan;
use crate::values::{ByObject, ListId, Value};

/// The indexes of one parse, each built when it is first needed.
pub(crate) struct Relations<'a> {
    pub edges: EdgeIndex,
    grammar: &'a CoreGrammar,
    plan: &'a Plan<'a>,
    /// For each relation, what is known of it forward and inverted.
    known: IndexVec<RelationId, [Neighbours; 2]>,
    joins: IndexVec<RelationId, [Option<JoinIndex>; 2]>,
    boxes: OnceCell<Rc<BoxIndex>>,
    splits: Splits,
    /// What each condition of `any_outside` found last.
    witnesses: Vec<(*const Expr, Option<ObjectId>)>,
    /// The nearest objects for all that are level with one another, by the fields that the relation reads of those.
    nearest_of_level: FxHashMap<(RelationId, Vec<Value>), Objects>,
    reading_order: Option<ReadingOrder>,
    circles: FxHashMap<Link, Circles>,
    structures: FxHashMap<(Link, [ListId; 2]), Structure>,
    /// The lists that have been asked for: of one object, by the index of their question, and of a list.
    questions: Vec<(Query, Link)>,
    answers: ByObject<Option<ListId>>,
    answers_for_lists: FxHashMap<(Query, Link, Value), Value>,
    collections: [Option<Value>; 2],
    /// Whether some answer could change with any object that is added to the picture.
    has_looked_outside: bool,
}

impl<'a> Relations<'a> {
    pub fn new(grammar: &'a CoreGrammar, plan: &'a Plan<'a>) -> Relations<'a> {
        Relations {
            edges: EdgeIndex::new(grammar),
            grammar,
            plan,
            known: grammar.relations.iter().map(|_| Default::default()).collect(),
            joins: grammar.relations.iter().map(|_| Default::default()).collect(),
            boxes: OnceCell::new(),
            splits: Splits::default(),
            witnesses: Vec::new(),
            nearest_of_level: FxHashMap::default(),
            reading_order: None,
            circles: FxHashMap::default(),
            structures: FxHashMap::default(),
            questions: Vec::new(),
            answers: ByObject::default(),
            answers_for_lists: FxHashMap::default(),
            collections: [None; 2],
            has_looked_outside: false,
        }
    }

    /// The objects that `link` leads to from `object`, in file order. The relation must not be `unread`.
    #[inline]
    pub fn related(&mut self, eval: &mut Evaluator, link: Link, object: ObjectId) -> Objects {
        match self.known[link.relation][usize::from(link.inverted)].get(object) {
            Some(&[only]) => Objects::from_buf_and_len([only; 4], 1),
            Some(known) => Objects::from_slice(known),
            None => self.find_related(eval, link, object),
        }
    }

    /// The objects outside `read` that `link` leads to from `object`.
    #[inline]
    pub fn related_unread(&mut self, eval: &mut Evaluator, link: Link, object: ObjectId, read: Cover) -> Objects {
        if self.grammar.relations[link.relation].is_unread() {
            return self.search(eval, link, object, Wanted::Nearest { outside: read });
        }
        let mut objects = self.related(eval, link, object);
        objects.retain(|object| !eval.store.covers.contains(read, object.index()));
        objects
    }

    /// The object outside `read` that `link` leads to from `object`, if there is exactly one.
    #[inline(always)]
    pub fn only_unread(&mut self, eval: &mut Evaluator, link: Link, object: ObjectId, read: Cover) -> Option<ObjectId> {
        match self.known[link.relation][usize::from(link.inverted)].get(object) {
            Some(&[only]) => (!eval.store.covers.contains(read, only.index())).then_some(only),
            _ => <[ObjectId; 1]>::try_from(&self.related_unread(eval, link, object, read)[..]).ok().map(|[only]| only),
        }
    }

    /// Marks each object that `link` can lead to from another.
    pub fn mark_reachable(&mut self, eval: &mut Evaluator, link: Link, reachable: &mut [bool]) {
        let relation = &self.grammar.relations[link.relation];
        let is_sparse = relation.is_sparse() && !relation.is_unread();
        let may_be_swept = is_sparse && relation.nearest().is_some() && !link.inverted;
        if let Some(&first) = eval.store.scene.objects.first().filter(|_| may_be_swept) {
            self.related(eval, link, first);
            if let Some(targets) = self.known[link.relation][0].all_targets() {
                return targets.iter().for_each(|object| reachable[object.index()] = true);
            }
        }
        for index in 0..eval.store.scene.objects.len() {
            let object = eval.store.scene.objects[index];
            if eval.store.meter.tick().is_err() {
                return;
            }
            // A relation that is not sparse may hold between most pairs, so one witness for each object is far cheaper.
            if !is_sparse {
                reachable[object.index()] = reachable[object.index()]
                    || !self.search(eval, link.inverse(), object, Wanted::AnyOther).is_empty();
                continue;
            }
            let targets = self.related(eval, Link { inverted: false, ..link }, object);
            for other in targets.into_iter().filter(|&other| other != object) {
                reachable[if link.inverted { object } else { other }.index()] = true;
            }
        }
    }

    /// Notes that an answer has been found which any object that is added to the picture can change.
    pub fn look_outside(&mut self) {
        self.has_looked_outside = true;
    }

    /// Drops the indexes and takes in `new`, which has been added to the picture. Tells whether every earlier answer still stands.
    pub fn refresh(&mut self, eval: &mut Evaluator, new: ObjectId) -> bool {
        let old = std::mem::replace(self, Relations::new(self.grammar, self.plan));
        eval.forget_results();
        selection::catch_up(eval, self);
        let nearest = self.grammar.relations.iter_enumerated().filter(|(_, relation)| relation.nearest().is_some());
        let mut answers = nearest.flat_map(|(relation, _)| {
            let known = &old.known[relation][0];
            (0..new.index()).map(ObjectId::new).filter_map(move |object| Some((relation, object, known.get(object)?)))
        });
        !old.has_looked_outside
            && answers.all(|(relation, object, before)| {
                let now = self.related(eval, Link { relation, inverted: false }, object);
                now.iter().filter(|&&other| other != new).eq(before)
            })
    }

    fn ask_of_object(&mut self, eval: &mut Evaluator, query: Query, link: Link, object: ObjectId) -> Option<ListId> {
        let question = self.questions.iter().position(|&asked| asked == (query, link)).unwrap_or_else(|| {
            self.questions.push((query, link));
            self.questions.len() - 1
        });
        self.answers.get(question, object).or_else(|| {
            let Value::List(answer) = questions::answer(eval, self, query, link, Value::Object(object))? else {
                return None;
            };
            self.answers.set(question, object, Some(answer), &mut eval.store.meter);
            Some(answer)
        })
    }

    fn search(&mut self, eval: &mut Evaluator, link: Link, object: ObjectId, wanted: Wanted) -> Objects {
        eval.on_picture_alone(|eval| Search { eval, relations: self }.related(link, object, wanted))
    }

    fn find_related(&mut self, eval: &mut Evaluator, link: Link, object: ObjectId) -> Objects {
        let (relation, forward) = (&self.grammar.relations[link.relation], &mut self.known[link.relation][0]);
        let found = match relation.kind {
            RelationKind::Same => return Objects::from_slice(&[object]),
            RelationKind::Edge(_) => return self.edges.neighbours(&eval.store, link, object),
            _ if relation.nearest().is_none() && !(link.inverted && self.plan.is_listed(link.relation)) => {
                self.search(eval, link, object, Wanted::All)
            }
            _ if link.inverted => {
                self.invert(eval, link.relation);
                return self.related(eval, link, object);
            }
            _ if forward.is_untouched() && bands::sweep(&mut eval.store, link.relation, forward) => {
                return self.related(eval, link, object);
            }
            _ => match relation.follows_end_of() {
                Some(right) => self.next_line(eval, right, object),
                None => self.nearest(eval, link, object),
            },
        };
        eval.store.meter.hold(found.len() / 8);
        self.known[link.relation][usize::from(link.inverted)].set(object, found.iter().copied());
        found
    }

    /// A relation that reads only the height of its origin, as a line break does, has one answer for a whole row. The same
    /// goes for a column.
    fn nearest(&mut self, eval: &mut Evaluator, link: Link, object: ObjectId) -> Objects {
        if let Some(fields) = &self.plan.level_fields[link.relation] {
            let level = (link.relation, Vec::from_iter(fields.iter().map(|&field| eval.store.field(object, field))));
            if !self.nearest_of_level.contains_key(&level) {
                let found = self.search(eval, link, object, Wanted::NearestOfAll);
                eval.store.meter.hold(2 + found.len() / 8);
                self.nearest_of_level.insert(level.clone(), found);
            }
            if let Some(found) = self.nearest_of_level.get(&level).filter(|found| !found.contains(&object)) {
                return found.clone();
            }
        }
        self.search(eval, link, object, Wanted::Nearest { outside: Cover::EMPTY })
    }

    fn next_line(&mut self, eval: &mut Evaluator, right: Link, object: ObjectId) -> Objects {
        if !self.related(eval, right, object).is_empty() {
            return Objects::new();
        }
        self.reading_order.get_or_insert_with(|| ReadingOrder::new(&eval.store)).first_below(&eval.store, object)
    }

    /// Finds every pair at once, for a relation that can only be followed forward: a `nearest` one, or one that is listed.
    fn invert(&mut self, eval: &mut Evaluator, relation: RelationId) {
        let mut pairs: Vec<(ObjectId, ObjectId)> = Vec::with_capacity(eval.store.scene.objects.len());
        for index in 0..eval.store.scene.objects.len() {
            if eval.store.meter.tick().is_err() {
                break;
            }
            let from = eval.store.scene.objects[index];
            pairs.extend(self.related(eval, Link { relation, inverted: false }, from).into_iter().map(|to| (to, from)));
        }
        pairs.sort_unstable();
        let inverse = &mut self.known[relation][1];
        for sources in pairs.chunk_by(|one, other| one.0 == other.0) {
            inverse.set(sources[0].0, sources.iter().map(|(_, from)| *from));
        }
        inverse.finish();
    }
}

impl Queries for Relations<'_> {
    #[inline]
    fn are_related(&mut self, eval: &mut Evaluator, relation: RelationId, from: ObjectId, to: ObjectId) -> bool {
        match self.grammar.relations[relation].kind {
            RelationKind::Edge(_) => self.edges.between(&eval.store, relation, from, to).next().is_some(),
            _ => self.related(eval, Link { relation, inverted: false }, from).contains(&to),
        }
    }

    fn find_outside(&mut self, eval: &mut Evaluator, cover: Cover, condition: &Expr, frame: usize) -> Option<ObjectId> {
        self.has_looked_outside = true;
        Search { eval, relations: self }.outside(cover, condition, frame)
    }

    fn has_outside(&mut self, eval: &mut Evaluator, cover: Cover, condition: &Expr, frame: usize) -> bool {
        // Groups that are tried one after another are alike, and what stood in the way of one mostly does for the next.
        let place = self.witnesses.iter().position(|&(asked, _)| std::ptr::eq(asked, condition));
        let latest = place.and_then(|place| self.witnesses[place].1);
        if latest.is_some_and(|latest| Search { eval, relations: self }.is_outside(cover, condition, frame, latest)) {
            return true;
        }
        let witness = self.find_outside(eval, cover, condition, frame);
        match place {
            Some(place) => self.witnesses[place].1 = witness,
            None => self.witnesses.extend(witness.map(|_| (std::ptr::from_ref(condition), witness))),
        }
        witness.is_some()
    }

    fn ask(&mut self, eval: &mut Evaluator, query: Query, link: Link, origin: Value) -> Value {
        self.has_looked_outside = true;
        if let Value::Object(object) = origin {
            return self.ask_of_object(eval, query, link, object).map_or(Value::Unset, Value::List);
        }
        self.answers_for_lists.get(&(query, link, origin)).copied().unwrap_or_else(|| {
            let answer = questions::answer(eval, self, query, link, origin).unwrap_or_default();
            eval.store.meter.hold(1);
            self.answers_for_lists.insert((query, link, origin), answer);
            answer
        })
    }

    fn reaches(&mut self, eval: &mut Evaluator, link: Link, from: ObjectId, to: ObjectId) -> Option<bool> {
        // Any other relation may hold between most pairs.
        if self.plan.is_indexed(link) && !self.circles.contains_key(&link) {
            self.has_looked_outside = true;
            let circles = Circles::new(eval, self, link);
            self.circles.insert(link, circles);
        }
        self.circles.get(&link)?.reaches(from, to)
    }

    fn structure(&mut self, eval: &mut Evaluator, link: Link, limits: [ListId; 2], object: ObjectId) -> Value {
        self.has_looked_outside = true;
        if !self.structures.contains_key(&(link, limits)) {
            let structure = Structure::new(eval, self, link, limits);
            self.structures.insert((link, limits), structure);
        }
        self.structures.get_mut(&(link, limits)).map_or(Value::Unset, |it| it.record(&mut eval.store, object))
    }

    fn everything(&mut self, eval: &mut Evaluator, collection: Collection) -> Value {
        self.has_looked_outside = true;
        let store = &mut eval.store;
        *self.collections[collection as usize].get_or_insert_with(|| match collection {
            Collection::Objects => store.list_of_objects(&store.scene.objects.clone()),
            Collection::Edges => store.list_of_edges(&store.scene.edges.clone()),
        })
    }
}
