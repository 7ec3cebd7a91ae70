//! Lists the single changes to a picture, the most promising first.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::Budget;
use vgram_pictures::{Change, EdgeId, ObjectId, Picture, Stroke};

use super::habits::{Habits, Profile, length};
use super::spaces;
use super::vocabulary::{Vocabulary, Word};
use crate::{Finding, Rejection};

/// In a larger picture, only so many objects are changed: the suspects, and those nearest to them.
const MAX_OBJECTS: usize = 80;
const MAX_EDGES: usize = 4 * MAX_OBJECTS;

// What each sort of change costs by itself, in bits.
const REMOVE_EDGE: f64 = 0.0;
const ADD_EDGE: f64 = 0.0;
const REVERSE_EDGE: f64 = 0.0;
const RELABEL_EDGE: f64 = 1.0;
const MOVE_EDGE: f64 = 5.0;
const SET_KIND: f64 = 2.0;
const REMOVE_OBJECT: f64 = 3.0;
const ADD_OBJECT: f64 = 2.0;
/// Each edge that comes or goes with an object costs this, and so does a place for one, unless that is a hole.
const EXTRA: f64 = 3.0;

/// What a change gains by touching all that is blamed. It decides the order of the trials more than that of the repairs.
const SUSPICION: f64 = 10.0;
const SHARE_OF_SUSPICION_IN_COST: f64 = 0.2;

pub(super) struct Candidate<'v> {
    pub change: Change<'v>,
    pub cost: f64,
    /// The lower it is, the sooner the change is tried.
    turn: f64,
}

/// How much of the blame lies on each object and edge.
#[derive(Default)]
pub(super) struct Suspects {
    objects: FxHashMap<ObjectId, f64>,
    edges: FxHashMap<EdgeId, f64>,
    /// Whether changes that touch no suspect are left out.
    are_all: bool,
}

impl Suspects {
    /// Only the picture that the user drew has a `rejection`. The search is narrower on those that it has changed.
    pub fn new<'f>(
        picture: &Picture,
        errors: impl Iterator<Item = &'f Finding>,
        rejection: Option<&Rejection>,
    ) -> Suspects {
        let mut blamed: Vec<(&[ObjectId], &[EdgeId])> =
            errors.map(|error| (&error.objects[..], &error.edges[..])).collect();
        let is_later = rejection.is_none();
        let rejection = rejection.filter(|_| blamed.is_empty());
        blamed.extend(rejection.map(|rejection| (&rejection.objects[..], &rejection.edges[..])));
        let (mut suspects, share) = (
            Suspects { are_all: is_later && !blamed.is_empty(), ..Suspects::default() },
            1.0 / (blamed.len() as f64).sqrt(),
        );
        for (objects, edges) in blamed {
            // An error names its place, but a rejection only where the parse gave up.
            let weight =
                share / ((objects.len() + edges.len()) as f64).sqrt() * if rejection.is_some() { 0.4 } else { 1.0 };
            for &edge in edges {
                *suspects.edges.entry(edge).or_default() += weight / 2.0;
            }
            let ends = edges
                .iter()
                .map(|edge| picture.edges()[edge.index()])
                .flat_map(|edge| [(edge.from, 0.3), (edge.to, 0.3)]);
            for (object, part) in objects.iter().map(|&object| (object, 1.0)).chain(ends) {
                *suspects.objects.entry(object).or_default() += weight * part;
            }
        }
        suspects
    }

    fn of(&self, objects: &[ObjectId], edge: Option<EdgeId>) -> f64 {
        let distinct = objects.iter().enumerate().filter(|(index, object)| !objects[..*index].contains(object));
        distinct
            .filter_map(|(_, object)| self.objects.get(object))
            .chain(edge.and_then(|edge| self.edges.get(&edge)))
            .sum()
    }
}

struct Lister<'a, 'v> {
    picture: &'a Picture,
    habits: Habits<'a>,
    vocabulary: &'v Vocabulary,
    suspects: &'a Suspects,
    /// Whether a new edge is undirected, as most of the picture's are.
    undirected: bool,
    candidates: Vec<Candidate<'v>>,
}

pub(super) fn list<'v>(
    picture: &Picture,
    visible: &[ObjectId],
    vocabulary: &'v Vocabulary,
    suspects: &Suspects,
    budget: &Budget,
) -> Vec<Candidate<'v>> {
    let is_visible: FxHashSet<ObjectId> = visible.iter().copied().collect();
    let mut edges: Vec<EdgeId> = (0..picture.edges().len()).map(EdgeId::new).collect();
    edges.retain(|edge| {
        [picture.edges()[edge.index()].from, picture.edges()[edge.index()].to]
            .iter()
            .all(|end| is_visible.contains(end))
    });
    let undirected = 2 * edges.iter().filter(|edge| picture.edges()[edge.index()].undirected).count() > edges.len();
    let mut lister = Lister {
        picture,
        habits: Habits::new(picture, visible, &edges, |object| suspects.of(&[object], None) > 0.0),
        vocabulary,
        suspects,
        undirected,
        candidates: Vec::new(),
    };
    let objects = lister.focus(visible);
    let mut edges: Vec<EdgeId> =
        objects.iter().flat_map(|object| &lister.habits.incident[object.index()]).copied().collect();
    edges.sort_by(|one, other| {
        suspects.of(&[], Some(*other)).total_cmp(&suspects.of(&[], Some(*one))).then(one.cmp(other))
    });
    edges.dedup();
    for &edge in edges.iter().take(MAX_EDGES).take_while(|_| budget.poll().is_ok()) {
        lister.change_edge(edge, &objects);
    }
    for &object in objects.iter().take_while(|_| budget.poll().is_ok()) {
        lister.change_object(object);
        lister.add_edges(object, &objects);
    }
    if edges.is_empty() || picture.object(visible[0]).bounds().is_some() && vocabulary.labels.is_empty() {
        lister.fill_spaces(visible, &objects);
    }
    lister.candidates.sort_by(|one, other| one.turn.total_cmp(&other.turn));
    lister.candidates
}

impl<'a, 'v: 'a> Lister<'a, 'v> {
    fn focus(&self, visible: &[ObjectId]) -> Vec<ObjectId> {
        let mut objects = visible.to_vec();
        if objects.len() > MAX_OBJECTS {
            let most_blamed = |one: &ObjectId, other: &ObjectId| {
                self.suspects.of(&[*other], None).total_cmp(&self.suspects.of(&[*one], None))
            };
            objects.sort_by(most_blamed);
            let mut near: indexmap::IndexSet<ObjectId> =
                objects.iter().copied().take(self.suspects.objects.len().clamp(1, MAX_OBJECTS / 2)).collect();
            let mut next = 0;
            while let Some(object) = near.get_index(next).filter(|_| near.len() < MAX_OBJECTS) {
                let strokes = self.habits.incident[object.index()]
                    .iter()
                    .take(MAX_OBJECTS / 4)
                    .map(|&edge| self.habits.stroke(edge));
                near.extend(strokes.flat_map(|stroke| [stroke.from, stroke.to]));
                next += 1;
            }
            objects.sort_by(|&one, &other| {
                length(self.picture, near[0], one).total_cmp(&length(self.picture, near[0], other))
            });
            near.extend(objects.into_iter().take(MAX_OBJECTS));
            objects = near.into_iter().take(MAX_OBJECTS).collect();
        }
        objects
    }

    fn push(&mut self, change: Change<'v>, cost: f64, suspicion: f64) {
        let gain = SUSPICION * suspicion.min(1.5);
        self.candidates.push(Candidate { change, cost: cost - SHARE_OF_SUSPICION_IN_COST * gain, turn: cost - gain });
    }

    /// Adds an edge, perhaps in place of another. `ends` are the objects at which that changes something.
    fn redraw(&mut self, old: Option<EdgeId>, new: Stroke<'v>, cost: f64, ends: &[ObjectId]) {
        let suspicion = self.suspects.of(ends, old);
        if suspicion > 0.0 || !self.suspects.are_all {
            let cost = cost + self.habits.of_redrawing(old, Some(new));
            self.push(old.map_or(Change::AddEdge(new), |old| Change::ReplaceEdge(old, new)), cost, suspicion);
        }
    }

    fn change_edge(&mut self, edge: EdgeId, objects: &[ObjectId]) {
        let (old, vocabulary) = (self.habits.stroke(edge), self.vocabulary);
        let cost = REMOVE_EDGE + self.habits.of_redrawing(Some(edge), None);
        self.push(Change::RemoveEdge(edge), cost, self.suspects.of(&[old.from, old.to], Some(edge)));
        let mut replace = |new: Stroke<'v>, cost: f64, ends: &[ObjectId]| {
            self.redraw(Some(edge), new, cost, ends);
        };
        for Word { text, strangeness } in vocabulary.labels.iter().filter(|word| word.text != old.label) {
            replace(Stroke { label: text, ..old }, RELABEL_EDGE + strangeness, &[old.from]);
        }
        let Some(label) = vocabulary.label(old.label) else { return };
        let old = Stroke { label, ..old };
        if !old.undirected && old.from != old.to {
            replace(Stroke { from: old.to, to: old.from, ..old }, REVERSE_EDGE, &[old.from, old.to]);
        }
        for &object in objects {
            if object != old.to {
                replace(Stroke { to: object, ..old }, MOVE_EDGE, &[old.to, object]);
            }
            if object != old.from {
                replace(Stroke { from: object, ..old }, MOVE_EDGE, &[old.from, object]);
            }
        }
    }

    fn change_object(&mut self, object: ObjectId) {
        let (profile, suspicion) = (self.habits.profiles[object.index()].abridged(), self.suspects.of(&[object], None));
        for Word { text, strangeness } in self.vocabulary.kinds.iter().filter(|word| word.text != profile.kind) {
            let cost = self.habits.of_becoming(object, &Profile { kind: text, ..profile.clone() })
                + self.habits.of_rekinding(object, text);
            self.push(Change::SetKind(object, text), SET_KIND + strangeness + cost, suspicion);
        }
        let edges = self.habits.incident[object.index()].len() as f64;
        let relief = match self.picture.edges() {
            [] => self.habits.of_kind(profile.kind) / 2.0,
            // There are many ways to join a stray object, and they must not crowd out the one way to be rid of it.
            _ if edges == 0.0 => REMOVE_OBJECT + self.habits.of_profile(Some(object), &profile) / 2.0,
            _ => 0.0,
        };
        self.push(Change::RemoveObject(object), REMOVE_OBJECT + EXTRA * edges - relief, suspicion);
    }

    /// Adds the edges that leave an object, and those that join it to a new one.
    fn add_edges(&mut self, from: ObjectId, objects: &[ObjectId]) {
        let (vocabulary, suspicion) = (self.vocabulary, self.suspects.of(&[from], None));
        for Word { text: label, strangeness } in &vocabulary.labels {
            let undirected = self.undirected;
            for &to in objects.iter().filter(|&&to| !undirected || from <= to) {
                self.redraw(None, Stroke { from, to, label, undirected }, ADD_EDGE + strangeness, &[from, to]);
            }
            let added = ObjectId::new(self.picture.object_count());
            let ways = [(from, added), (added, from)].into_iter().take(if undirected { 1 } else { 2 });
            for (from, to) in ways.filter(|_| suspicion > 0.0) {
                let edge = Stroke { from, to, label, undirected };
                let cost = ADD_OBJECT + EXTRA + strangeness + self.habits.of_redrawing(None, Some(edge));
                for Word { text: kind, strangeness } in &vocabulary.kinds {
                    let mut profile = Profile { kind, entering: 0, leaving: Default::default() };
                    profile.count((from == added).then_some(label), true);
                    let cost = cost + strangeness + self.habits.of_profile(None, &profile) / 2.0;
                    self.push(Change::AddObject { kind, bounds: None, edge: Some(edge) }, cost, suspicion);
                }
            }
        }
    }

    fn fill_spaces(&mut self, visible: &[ObjectId], objects: &[ObjectId]) {
        let spaces = spaces::find(self.picture, visible, objects);
        let places = spaces.iter().map(|space| {
            (Some(space.bounds), if space.is_hole { -EXTRA } else { EXTRA }, self.suspects.of(&[space.beside], None))
        });
        for (bounds, cost, suspicion) in Vec::from_iter(places.chain(spaces.is_empty().then_some((None, 0.0, 0.0)))) {
            for Word { text: kind, strangeness } in &self.vocabulary.kinds {
                let change = Change::AddObject { kind, bounds, edge: None };
                self.push(change, ADD_OBJECT + cost + strangeness + self.habits.of_kind(kind) - EXTRA, suspicion);
            }
        }
    }
}
