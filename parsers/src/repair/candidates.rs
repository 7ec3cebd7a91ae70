//! Lists the single changes to a picture, the most promising first.
//!
//! A change costs a fixed amount for its sort, plus the strangeness of the words that it uses, plus what it does to the
//! picture's habits, minus a gain for touching what is blamed. All costs are in bits.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use vgram_analysis::Budget;
use vgram_pictures::{Change, Edge, EdgeId, ObjectId, Picture, Rect, Stroke};

use super::geometry::distance_between;
use super::habits::Habits;
use super::signature::Signature;
use super::spaces::{self, Space};
use super::suspects::{MAX_OBJECTS, MAX_SUSPECTS, Suspects};
use super::vocabulary::{Vocabulary, Word};

const MAX_EDGES: usize = 4 * MAX_OBJECTS;

// What each sort of change costs by itself.
const REMOVE_EDGE: f64 = 0.0;
const ADD_EDGE: f64 = 0.0;
const REVERSE_EDGE: f64 = 0.0;
const RELABEL_EDGE: f64 = 1.0;
const MOVE_EDGE: f64 = 5.0;
const SET_KIND: f64 = 2.0;
const REMOVE_OBJECT: f64 = 3.0;
const ADD_OBJECT: f64 = 2.0;
/// Each edge that is added or removed together with an object costs this.
const EDGE_OF_AN_OBJECT: f64 = 3.0;
/// A new object gains this if it has no edge.
const GAIN_WITHOUT_AN_EDGE: f64 = 3.0;
/// A new object gains this in a space that looks like a hole, and pays it in any other.
const GAIN_IN_A_HOLE: f64 = 3.0;

/// What a change gains in the order of the trials for each unit of blame that it touches.
const GAIN_PER_BLAME: f64 = 10.0;
/// Touching more blame than this gains no more.
const MAX_BLAME: f64 = 1.5;
/// Blame says where to look first more than which repair is right, so only this share of its gain lowers the cost.
const SHARE_OF_GAIN_IN_COST: f64 = 0.2;

/// A change that is worth a trial.
pub(super) struct Candidate<'v> {
    pub change: Change<'v>,
    /// This ranks it among the changes that get the picture accepted.
    pub cost: f64,
    /// The lower this is, the sooner the change is tried.
    trial_order: f64,
}

/// Collects the candidates for one picture. Their words are borrowed from the vocabulary, which outlives that picture.
struct Lister<'a, 'v> {
    picture: &'a Picture,
    habits: Habits<'a>,
    vocabulary: &'v Vocabulary,
    suspects: &'a Suspects,
    /// A new edge is undirected if most of the picture's are.
    adds_undirected_edges: bool,
    candidates: Vec<Candidate<'v>>,
}

/// Lists the changes to the `visible` objects and the edges between them. The list is cut short if the budget ends.
pub(super) fn list<'v>(
    picture: &Picture,
    visible: &[ObjectId],
    vocabulary: &'v Vocabulary,
    suspects: &Suspects,
    budget: &Budget,
) -> Vec<Candidate<'v>> {
    let visible_edges: Vec<EdgeId> = edges_between(picture, visible);
    let undirected_count: usize = visible_edges.iter().filter(|edge| picture.edges()[edge.index()].undirected).count();
    let mut lister = Lister {
        picture,
        habits: Habits::new(picture, visible, &visible_edges, suspects),
        vocabulary,
        suspects,
        adds_undirected_edges: 2 * undirected_count > visible_edges.len(),
        candidates: Vec::new(),
    };
    let objects: Vec<ObjectId> = lister.objects_to_change(visible);
    let edges: Vec<EdgeId> = lister.edges_to_change(&objects);
    for &edge in &edges {
        if budget.poll().is_err() {
            break;
        }
        lister.list_edge_changes(edge, &objects);
    }
    for &object in &objects {
        if budget.poll().is_err() {
            break;
        }
        lister.list_kind_changes(object);
        lister.list_removal(object);
        lister.list_new_edges(object, &objects);
    }
    // Where no edges tell what belongs together, a missing object is found by its place.
    let grammar_reads_edges = !vocabulary.labels.is_empty();
    if edges.is_empty() || picture.object(visible[0]).bounds().is_some() && !grammar_reads_edges {
        lister.list_free_standing_objects(visible, &objects);
    }
    lister.candidates.sort_by(|one, other| one.trial_order.total_cmp(&other.trial_order));
    lister.candidates
}

/// The edges that have both their ends among these objects.
fn edges_between(picture: &Picture, objects: &[ObjectId]) -> Vec<EdgeId> {
    let objects: FxHashSet<ObjectId> = objects.iter().copied().collect();
    let is_between = |id: &EdgeId| {
        let edge: Edge = picture.edges()[id.index()];
        objects.contains(&edge.from) && objects.contains(&edge.to)
    };
    (0..picture.edges().len()).map(EdgeId::new).filter(is_between).collect()
}

impl<'a, 'v: 'a> Lister<'a, 'v> {
    /// All the objects of a small picture. Of a large one, the suspects, then their neighbours along edges breadth first,
    /// and then whatever lies nearest to the prime suspect.
    fn objects_to_change(&self, visible: &[ObjectId]) -> Vec<ObjectId> {
        let mut objects: Vec<ObjectId> = visible.to_vec();
        if objects.len() <= MAX_OBJECTS {
            return objects;
        }
        objects.sort_by(|&one, &other| {
            self.suspects.blame_on_object(other).total_cmp(&self.suspects.blame_on_object(one))
        });
        let prime_suspect: ObjectId = objects[0];
        let suspect_count: usize = self.suspects.object_count().clamp(1, MAX_SUSPECTS);
        let mut chosen: IndexSet<ObjectId> = objects[..suspect_count].iter().copied().collect();

        let mut visited_count: usize = 0;
        while visited_count < chosen.len() && chosen.len() < MAX_OBJECTS {
            // One hub must not fill the list with its own neighbours.
            for &id in self.habits.edges_at(chosen[visited_count]).iter().take(MAX_OBJECTS / 4) {
                let edge: Edge = self.picture.edges()[id.index()];
                chosen.insert(edge.from);
                chosen.insert(edge.to);
            }
            visited_count += 1;
        }

        let distance = |object: ObjectId| distance_between(self.picture, prime_suspect, object);
        objects.sort_by(|&one, &other| distance(one).total_cmp(&distance(other)));
        chosen.extend(&objects[..MAX_OBJECTS]);
        chosen.into_iter().take(MAX_OBJECTS).collect()
    }

    /// The edges at these objects, the most blamed first.
    fn edges_to_change(&self, objects: &[ObjectId]) -> Vec<EdgeId> {
        let mut edges: Vec<EdgeId> = objects.iter().flat_map(|&object| self.habits.edges_at(object)).copied().collect();
        let blame = |edge: EdgeId| self.suspects.blame_on_edge(edge);
        edges.sort_by(|&one, &other| blame(other).total_cmp(&blame(one)).then(one.cmp(&other)));
        edges.dedup();
        edges.truncate(MAX_EDGES);
        edges
    }

    fn push(&mut self, change: Change<'v>, cost: f64, blame: f64) {
        let gain: f64 = GAIN_PER_BLAME * blame.min(MAX_BLAME);
        self.candidates.push(Candidate { change, cost: cost - SHARE_OF_GAIN_IN_COST * gain, trial_order: cost - gain });
    }

    /// Lists a new edge, perhaps in place of an old one. `touched` are the objects at which that changes something.
    fn push_edge(&mut self, old: Option<EdgeId>, new: Stroke<'v>, own_cost: f64, touched: &[ObjectId]) {
        let blame: f64 = self.suspects.blame_on(touched, old);
        if self.suspects.are_exclusive && blame <= 0.0 {
            return;
        }
        let change: Change = match old {
            Some(old) => Change::ReplaceEdge(old, new),
            None => Change::AddEdge(new),
        };
        let cost: f64 = own_cost + self.habits.cost_of_redrawing(old, Some(new));
        self.push(change, cost, blame);
    }

    /// Lists removing an edge, relabelling it, reversing it, and moving either end to one of the `objects`.
    fn list_edge_changes(&mut self, edge: EdgeId, objects: &[ObjectId]) {
        let vocabulary: &'v Vocabulary = self.vocabulary;
        let old: Stroke = self.habits.stroke(edge);
        let removal_cost: f64 = REMOVE_EDGE + self.habits.cost_of_redrawing(Some(edge), None);
        self.push(Change::RemoveEdge(edge), removal_cost, self.suspects.blame_on(&[old.from, old.to], Some(edge)));

        for label in &vocabulary.labels {
            if label.text != old.label {
                let relabelled = Stroke { label: &label.text, ..old };
                self.push_edge(Some(edge), relabelled, RELABEL_EDGE + label.strangeness, &[old.from]);
            }
        }

        let Some(label) = vocabulary.lasting_label(old.label) else { return };
        let old: Stroke<'v> = Stroke { label, ..old };
        if !old.undirected && old.from != old.to {
            let reversed = Stroke { from: old.to, to: old.from, ..old };
            self.push_edge(Some(edge), reversed, REVERSE_EDGE, &[old.from, old.to]);
        }
        for &object in objects {
            if object != old.to {
                self.push_edge(Some(edge), Stroke { to: object, ..old }, MOVE_EDGE, &[old.to, object]);
            }
            if object != old.from {
                self.push_edge(Some(edge), Stroke { from: object, ..old }, MOVE_EDGE, &[old.from, object]);
            }
        }
    }

    fn list_kind_changes(&mut self, object: ObjectId) {
        let signature: Signature = self.habits.signature(object).abridged();
        let blame: f64 = self.suspects.blame_on_object(object);
        for kind in &self.vocabulary.kinds {
            if kind.text == signature.kind {
                continue;
            }
            let changed = Signature { kind: &kind.text, ..signature.clone() };
            let habit_cost: f64 =
                self.habits.cost_of_becoming(object, &changed) + self.habits.cost_of_looking_like(object, &kind.text);
            self.push(Change::SetKind(object, &kind.text), SET_KIND + kind.strangeness + habit_cost, blame);
        }
    }

    fn list_removal(&mut self, object: ObjectId) {
        // A class or a table holds work that its removal would lose, and a fault in it is mended in it.
        let has_items = |list: &str| self.picture.object(object).prop(list).is_some_and(|it| it.get(0).is_some());
        if has_items("members") || has_items("columns") {
            return;
        }
        let signature: Signature = self.habits.signature(object).abridged();
        let edge_count: usize = self.habits.edges_at(object).len();
        let gain: f64 = if self.picture.edges().is_empty() {
            // The rarer its kind, the likelier an object is to be a stray.
            self.habits.cost_of_kind(signature.kind) / 2.0
        } else if edge_count == 0 {
            // Many new edges could join a stray object, and they must not crowd out its removal.
            REMOVE_OBJECT + self.habits.cost_of_signature(Some(object), &signature) / 2.0
        } else {
            0.0
        };
        let cost: f64 = REMOVE_OBJECT + EDGE_OF_AN_OBJECT * edge_count as f64 - gain;
        self.push(Change::RemoveObject(object), cost, self.suspects.blame_on_object(object));
    }

    /// Lists the edges from an object to the `objects` and, if it is blamed, those that join it to a new one.
    fn list_new_edges(&mut self, from: ObjectId, objects: &[ObjectId]) {
        let undirected: bool = self.adds_undirected_edges;
        let blame: f64 = self.suspects.blame_on_object(from);
        let added = ObjectId::new(self.picture.object_count());
        for word in &self.vocabulary.labels {
            let label: &'v str = &word.text;
            for &to in objects {
                // An undirected edge is listed only from its lower end.
                if !undirected || from <= to {
                    let edge = Stroke { from, to, label, undirected };
                    self.push_edge(None, edge, ADD_EDGE + word.strangeness, &[from, to]);
                }
            }
            if blame > 0.0 {
                self.list_attached_objects(Stroke { from, to: added, label, undirected }, word, blame);
                if !undirected {
                    self.list_attached_objects(Stroke { from: added, to: from, label, undirected }, word, blame);
                }
            }
        }
    }

    /// Lists a new object of each kind, at the end of `edge` that is not yet in the picture.
    fn list_attached_objects(&mut self, edge: Stroke<'v>, label: &Word, blame: f64) {
        let base_cost: f64 =
            ADD_OBJECT + EDGE_OF_AN_OBJECT + label.strangeness + self.habits.cost_of_redrawing(None, Some(edge));
        let is_source = edge.from.index() == self.picture.object_count();
        for kind in &self.vocabulary.kinds {
            let mut signature = Signature::without_edges(&kind.text);
            if is_source {
                signature.add_outgoing(edge.label);
            } else {
                signature.add_incoming();
            }
            let cost: f64 = base_cost + kind.strangeness + self.habits.cost_of_signature(None, &signature) / 2.0;
            self.push(Change::AddObject { kind: &kind.text, bounds: None, edge: Some(edge) }, cost, blame);
        }
    }

    /// Lists new objects with no edge: in the free spaces around the `objects` or, if there are none, with no box.
    fn list_free_standing_objects(&mut self, visible: &[ObjectId], objects: &[ObjectId]) {
        let spaces: Vec<Space> = spaces::find(self.picture, visible, objects);
        if spaces.is_empty() {
            self.list_objects_at(None, 0.0, 0.0);
        }
        for space in spaces {
            let place_cost: f64 = if space.is_hole { -GAIN_IN_A_HOLE } else { GAIN_IN_A_HOLE };
            self.list_objects_at(Some(space.bounds), place_cost, self.suspects.blame_on_object(space.beside));
        }
    }

    fn list_objects_at(&mut self, bounds: Option<Rect>, place_cost: f64, blame: f64) {
        for kind in &self.vocabulary.kinds {
            let cost: f64 = ADD_OBJECT + place_cost + kind.strangeness + self.habits.cost_of_kind(&kind.text)
                - GAIN_WITHOUT_AN_EDGE;
            self.push(Change::AddObject { kind: &kind.text, bounds, edge: None }, cost, blame);
        }
    }
}
