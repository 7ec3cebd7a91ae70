//! Tests relations, and finds the objects that stand in one, in either direction.

mod bands;
mod bounds;
mod edges;
mod join;
mod narrow;
mod search;
mod shelf;
#[cfg(test)]
mod tests;

use std::num::NonZeroU32;
use std::rc::Rc;

use index_vec::IndexVec;
use smallvec::SmallVec;
use vgram_analysis::Grammar;
use vgram_analysis::grammar::{Link, RelationId, RelationKind};
use vgram_pictures::ObjectId;

pub(crate) use self::join::Equalities;
use self::join::JoinIndex;
use self::search::{BoxIndex, Wanted};
pub(crate) use self::shelf::Shelf;
use crate::cover::Cover;
use crate::eval::{Evaluator, Value};

pub(crate) type Objects = SmallVec<[ObjectId; 4]>;

/// The indexes of one parse, each built when it is first needed.
pub(crate) struct Relations {
    /// For each relation, forward and inverted.
    known: IndexVec<RelationId, [Neighbours; 2]>,
    joins: IndexVec<RelationId, [Option<JoinIndex>; 2]>,
    /// For each edge relation, whether each label fits.
    labels: IndexVec<RelationId, Vec<bool>>,
    boxes: Option<Rc<BoxIndex>>,
    has_looked_outside: bool,
}

impl Relations {
    pub fn new(grammar: &Grammar) -> Relations {
        Relations {
            known: grammar.relations.iter().map(|_| Default::default()).collect(),
            joins: grammar.relations.iter().map(|_| Default::default()).collect(),
            labels: grammar.relations.iter().map(|_| Vec::new()).collect(),
            boxes: None,
            has_looked_outside: false,
        }
    }
}

/// The answers found so far for one link.
#[derive(Default)]
struct Neighbours {
    ranges: Vec<Option<(NonZeroU32, u32)>>,
    objects: Vec<ObjectId>,
    /// Whether an object without an entry has no neighbours.
    is_complete: bool,
}

impl Neighbours {
    #[inline]
    fn get(&self, object: ObjectId) -> Option<&[ObjectId]> {
        match self.ranges.get(object.index()) {
            Some(&Some((start, len))) => Some(&self.objects[start.get() as usize - 1..][..len as usize]),
            _ => self.is_complete.then_some(&[]),
        }
    }

    #[inline]
    fn set(&mut self, object: ObjectId, neighbours: impl IntoIterator<Item = ObjectId>) {
        if object.index() >= self.ranges.len() {
            self.ranges.resize(object.index() + 1, None);
        }
        let start = self.objects.len() as u32;
        self.objects.extend(neighbours);
        self.ranges[object.index()] = Some((NonZeroU32::MIN.saturating_add(start), self.objects.len() as u32 - start));
    }
}

impl Evaluator<'_> {
    /// The objects that `link` leads to from `object`, in file order. Not for `unread` relations.
    #[inline]
    pub fn related(&mut self, link: Link, object: ObjectId) -> Objects {
        match self.relations.known[link.relation][usize::from(link.inverted)].get(object) {
            Some(&[only]) => Objects::from_buf_and_len([only; 4], 1),
            Some(known) => Objects::from_slice(known),
            None => self.find_related(link, object),
        }
    }

    /// The objects outside `read` that `link` leads to from `object`.
    #[inline]
    pub fn related_unread(&mut self, link: Link, object: ObjectId, read: Cover) -> Objects {
        if self.grammar.relations[link.relation].is_unread() {
            return self.search(link, object, Wanted::Nearest { outside: read });
        }
        let mut objects = self.related(link, object);
        objects.retain(|object| !self.covers.contains(read, object.index()));
        objects
    }

    /// The same, if there is exactly one such object.
    #[inline]
    pub fn only_unread(&mut self, link: Link, object: ObjectId, read: Cover) -> Option<ObjectId> {
        match self.relations.known[link.relation][usize::from(link.inverted)].get(object) {
            Some(&[only]) => (!self.covers.contains(read, only.index())).then_some(only),
            _ => <[ObjectId; 1]>::try_from(&self.related_unread(link, object, read)[..]).ok().map(|[only]| only),
        }
    }

    /// Marks each object that `link` can lead to from another.
    pub fn mark_reachable(&mut self, link: Link, reachable: &mut [bool]) {
        let relation = &self.grammar.relations[link.relation];
        if let Some(&first) = self
            .scene
            .objects
            .first()
            .filter(|_| relation.nearest().is_some() && !relation.is_unread() && !link.inverted)
        {
            self.related(link, first);
            let known = &self.relations.known[link.relation][0];
            if known.is_complete {
                return known.objects.iter().for_each(|object| reachable[object.index()] = true);
            }
        }
        // Other relations may hold between most pairs, so one witness for each object is far cheaper.
        let is_sparse = relation.is_sparse() && !relation.is_unread();
        for index in 0..self.scene.objects.len() {
            let object = self.scene.objects[index];
            if self.meter.tick().is_err() {
                return;
            }
            if !is_sparse {
                reachable[object.index()] =
                    reachable[object.index()] || !self.search(link.inverse(), object, Wanted::AnyOther).is_empty();
                continue;
            }
            for other in
                self.related(Link { inverted: false, ..link }, object).into_iter().filter(|&other| other != object)
            {
                reachable[if link.inverted { object } else { other }.index()] = true;
            }
        }
    }

    /// Whether a binary relation holds between two objects or groups.
    #[inline]
    pub fn holds(&mut self, relation: RelationId, arguments: [Value; 2]) -> bool {
        self.with_locals(&arguments, |this, frame| this.call_relation(relation, frame)) == Value::TRUE
    }

    /// Applies a relation to the locals from `frame` on.
    pub fn call_relation(&mut self, relation: RelationId, frame: usize) -> Value {
        let holds = match (&self.grammar.relations[relation].kind, &self.locals[frame..]) {
            (RelationKind::Computed { condition, nearest: None, .. }, _) => {
                self.meter.tick().is_ok() && self.is_true(condition, frame)
            }
            (RelationKind::Edge(_), &[Value::Object(from), Value::Object(to)]) => {
                !self.edges_between(relation, from, to).is_empty()
            }
            (_, &[Value::Object(from), Value::Object(to)]) => {
                self.related(Link { relation, inverted: false }, from).contains(&to)
            }
            _ => false,
        };
        if !holds && self.locals[frame..].contains(&Value::Unset) { Value::Unset } else { Value::Bool(holds) }
    }

    /// Drops the indexes once `new` has been added. Tells whether no earlier answer has been undone.
    pub fn refresh_relations(&mut self, new: ObjectId) -> bool {
        let old = std::mem::replace(&mut self.relations, Relations::new(self.grammar));
        let nearest = self.grammar.relations.iter_enumerated().filter(|(_, relation)| relation.nearest().is_some());
        let mut answers = nearest.flat_map(|(relation, _)| {
            let known = &old.known[relation][0];
            (0..new.index()).map(ObjectId::new).filter_map(move |object| Some((relation, object, known.get(object)?)))
        });
        !old.has_looked_outside
            && answers.all(|(relation, object, before)| {
                self.related(Link { relation, inverted: false }, object)
                    .iter()
                    .filter(|&&other| other != new)
                    .eq(before)
            })
    }

    fn find_related(&mut self, link: Link, object: ObjectId) -> Objects {
        let relation = &self.grammar.relations[link.relation];
        let found = match relation.kind {
            RelationKind::Edge(_) => return self.along_edges(link, object),
            _ if relation.nearest().is_none() => self.search(link, object, Wanted::All),
            _ if link.inverted => {
                self.invert(link.relation);
                return self.related(link, object);
            }
            _ if self.relations.known[link.relation][0].ranges.is_empty() && self.sweep_bands(link.relation) => {
                return self.related(link, object);
            }
            _ => self.search(link, object, Wanted::Nearest { outside: Cover::EMPTY }),
        };
        self.meter.hold(found.len() / 8);
        self.relations.known[link.relation][usize::from(link.inverted)].set(object, found.iter().copied());
        found
    }

    /// Whether an object is another's nearest depends on all the rest, so every pair is found at once.
    fn invert(&mut self, relation: RelationId) {
        let mut pairs: Vec<(ObjectId, ObjectId)> = Vec::with_capacity(self.scene.objects.len());
        for index in 0..self.scene.objects.len() {
            if self.meter.tick().is_err() {
                break;
            }
            let from = self.scene.objects[index];
            pairs.extend(self.related(Link { relation, inverted: false }, from).into_iter().map(|to| (to, from)));
        }
        pairs.sort_unstable();
        let inverse = &mut self.relations.known[relation][1];
        for sources in pairs.chunk_by(|one, other| one.0 == other.0) {
            inverse.set(sources[0].0, sources.iter().map(|(_, from)| *from));
        }
        inverse.is_complete = true;
    }
}
