//! What a picture usually does, learnt from itself: how many edges a kind has, with which labels, and how long they are.
//!
//! A cost is in bits. A change that makes the picture more like the rest of itself has a negative one.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use vgram_pictures::{EdgeId, ObjectId, Picture, Stroke};

/// Degrees from this one up are not told apart.
const MANY: usize = 3;
/// How often an object has each number of edges in, or out, if nothing is known of its kind.
const USUAL_DEGREES: [f64; MANY + 1] = [0.04, 0.7, 0.2, 0.06];
/// The usual counts for this many sightings.
const WEIGHT_OF_THE_USUAL: f64 = 1.5;
const COST_OF_A_LOOP: f64 = 8.0;
const COST_OF_LOSING_AN_EXTREME: f64 = 5.0;
const COST_OF_A_PARALLEL_EDGE: f64 = 8.0;
/// Kinds that end in the same few letters are easily mixed up, as two gateways are.
const MIN_FAMILY_NAME: usize = 4;
const GAIN_IN_A_FAMILY: f64 = 3.0;
/// Distances are counted no further than this.
const MAX_HOPS: usize = 12;

/// An object as its habits see it.
#[derive(Clone)]
pub(super) struct Profile<'a> {
    pub kind: &'a str,
    pub entering: usize,
    /// The labels of the edges that leave it.
    pub leaving: SmallVec<[&'a str; 4]>,
}

/// How often each thing has been seen with each kind.
struct Sightings<'a, T> {
    counts: FxHashMap<(&'a str, T), f64>,
    totals: FxHashMap<&'a str, f64>,
}

impl<'a, T: Copy + Eq + Hash> Sightings<'a, T> {
    fn new(all: impl Iterator<Item = (&'a str, T)>) -> Self {
        let mut sightings = Sightings { counts: FxHashMap::default(), totals: FxHashMap::default() };
        for (kind, thing) in all {
            *sightings.counts.entry((kind, thing)).or_default() += 1.0;
            *sightings.totals.entry(kind).or_default() += 1.0;
        }
        sightings
    }

    /// `own` are the sightings of what is being judged, which must not speak for itself.
    fn cost(&self, (kind, thing): (&'a str, T), usual: f64, own: impl Iterator<Item = (&'a str, T)>) -> f64 {
        let (mut count, mut total) =
            (self.counts.get(&(kind, thing)).copied().unwrap_or(0.0), self.totals.get(kind).copied().unwrap_or(0.0));
        for (_, seen) in own.filter(|own| own.0 == kind) {
            (count, total) = (count - f64::from(seen == thing), total - 1.0);
        }
        -((count + WEIGHT_OF_THE_USUAL * usual) / (total + WEIGHT_OF_THE_USUAL)).log2()
    }
}

pub(super) struct Habits<'a> {
    picture: &'a Picture,
    pub profiles: Vec<Profile<'a>>,
    /// The edges at each object.
    pub incident: Vec<SmallVec<[EdgeId; 4]>>,
    kinds: Sightings<'a, &'a str>,
    degrees: Sightings<'a, [usize; 3]>,
    labels: Sightings<'a, &'a str>,
    all_labels: Sightings<'a, &'a str>,
    sizes: Sightings<'a, [i64; 2]>,
    directions: Sightings<'a, [bool; 2]>,
    /// For each label, those that leave an object together with it.
    pairs: Sightings<'a, &'a str>,
    /// The median distance between the ends of an edge.
    usual_length: f64,
    /// The objects that no edge enters, or none leaves, and that are not blamed for it. A diagram has to begin and end.
    extremes: FxHashSet<ObjectId>,
    hops: FxHashMap<ObjectId, FxHashMap<ObjectId, usize>>,
}

impl<'a> Habits<'a> {
    pub fn new(
        picture: &'a Picture,
        visible: &[ObjectId],
        edges: &[EdgeId],
        is_blamed: impl Fn(ObjectId) -> bool,
    ) -> Habits<'a> {
        let profile = |kind: &'a str| Profile { kind, entering: 0, leaving: SmallVec::new() };
        let mut profiles: Vec<Profile<'a>> = picture.objects().map(|object| profile(object.kind())).collect();
        let mut incident: Vec<SmallVec<[EdgeId; 4]>> = vec![SmallVec::new(); profiles.len()];
        let mut lengths: Vec<f64> = Vec::new();
        for (&id, edge) in edges.iter().map(|id| (id, picture.edges()[id.index()])) {
            profiles[edge.from.index()].leaving.push(picture.label(edge.label));
            profiles[edge.to.index()].entering += 1;
            incident[edge.from.index()].push(id);
            incident[edge.to.index()].extend((edge.to != edge.from).then_some(id));
            lengths.push(length(picture, edge.from, edge.to));
        }
        lengths.sort_by(f64::total_cmp);
        let seen = || visible.iter().map(|object| &profiles[object.index()]);
        Habits {
            picture,
            kinds: Sightings::new(seen().map(|profile| ("", profile.kind))),
            degrees: Sightings::new(seen().map(Profile::degrees)),
            labels: Sightings::new(seen().flat_map(Profile::labels)),
            all_labels: Sightings::new(seen().flat_map(Profile::labels).map(|(_, label)| ("", label))),
            sizes: Sightings::new(
                visible.iter().filter_map(|&object| Some((picture.object(object).kind(), size(picture, object)?))),
            ),
            pairs: Sightings::new(seen().flat_map(Profile::pairs)),
            directions: Sightings::new(
                edges.iter().map(|id| picture.edges()[id.index()]).map(|it| ("", direction(picture, it.from, it.to))),
            ),
            usual_length: lengths.get(lengths.len() / 2).map_or(1.0, |length| length.max(f64::MIN_POSITIVE)),
            hops: FxHashMap::default(),
            extremes: (visible.iter().copied())
                .filter(|&it| {
                    !is_blamed(it) && (profiles[it.index()].entering == 0) != profiles[it.index()].leaving.is_empty()
                })
                .collect(),
            profiles,
            incident,
        }
    }

    /// What it costs that an object, or a new one, has this profile.
    pub fn of_profile(&self, object: Option<ObjectId>, profile: &Profile<'a>) -> f64 {
        let own = object.map(|object| &self.profiles[object.index()]);
        let (degrees @ (_, [entering, leaving, _]), none) = (profile.degrees(), std::iter::empty);
        let label_cost = |seen: (&'a str, &'a str)| {
            let usual = (-self.all_labels.cost(("", seen.1), 0.1, none())).exp2();
            self.labels.cost(seen, usual, own.into_iter().flat_map(Profile::labels).take(MANY))
        };
        let pair_cost = |pair: (&'a str, &'a str)| {
            let usual = (-label_cost((profile.kind, pair.1))).exp2();
            self.pairs.cost(pair, usual, own.into_iter().flat_map(Profile::pairs))
        };
        self.kinds.cost(("", profile.kind), 0.1, own.map(|own| ("", own.kind)).into_iter())
            + self.degrees.cost(
                degrees,
                USUAL_DEGREES[entering] * USUAL_DEGREES[leaving],
                own.map(Profile::degrees).into_iter(),
            )
            + match profile.leaving[..] {
                // Of two labels, each tells much of the other.
                [_, _] => {
                    profile.pairs().map(|pair| label_cost((profile.kind, pair.0)) + pair_cost(pair)).sum::<f64>() / 2.0
                }
                _ => profile.labels().take(MANY).map(label_cost).sum(),
            }
    }

    /// What it costs to take one edge away and to add another. An end that is not in the picture is left out.
    pub fn of_redrawing(&mut self, old: Option<EdgeId>, new: Option<Stroke<'a>>) -> f64 {
        let gone = old.map(|id| self.stroke(id));
        let mut changed: SmallVec<[(ObjectId, Profile<'a>); 4]> = SmallVec::new();
        for (stroke, is_added) in gone.map(|it| (it, false)).into_iter().chain(new.map(|it| (it, true))) {
            for (end, is_source) in [(stroke.from, true), (stroke.to, false)]
                .into_iter()
                .filter(|(end, _)| end.index() < self.profiles.len())
            {
                let index = changed.iter().position(|(object, _)| *object == end).unwrap_or_else(|| {
                    changed.push((end, self.profiles[end.index()].abridged()));
                    changed.len() - 1
                });
                changed[index].1.count(is_source.then_some(stroke.label), is_added);
            }
        }
        let growth = |(object, profile): &(ObjectId, Profile<'a>)| {
            let (cost, is_inner) =
                (self.of_becoming(*object, profile), profile.entering > 0 && !profile.leaving.is_empty());
            match self.extremes.contains(object) {
                true if is_inner => cost.max(COST_OF_LOSING_AN_EXTREME),
                // Any number of ways may come to one end.
                true if profile.entering > 1 => cost.min(0.0),
                _ => cost,
            }
        };
        changed.iter().map(growth).sum::<f64>() + new.map_or(0.0, |it| self.of_span(it, old))
            - gone.map_or(0.0, |it| self.of_span(it, old))
    }

    pub fn of_kind(&self, kind: &'a str) -> f64 {
        self.kinds.cost(("", kind), 0.1, std::iter::empty())
    }

    /// What it costs that an object has another kind, apart from its edges: kinds have their sizes, and their families.
    pub fn of_rekinding(&self, object: ObjectId, kind: &'a str) -> f64 {
        let old = self.profiles[object.index()].kind;
        let by_size = size(self.picture, object).map_or(0.0, |size| {
            let [before, after] = [old, kind].map(|kind| self.sizes.cost((kind, size), 0.3, [(old, size)].into_iter()));
            after - before
        });
        let shared_end = old.bytes().rev().zip(kind.bytes().rev()).take_while(|(one, other)| one == other).count();
        by_size - if shared_end >= MIN_FAMILY_NAME { GAIN_IN_A_FAMILY } else { 0.0 }
    }

    pub fn of_becoming(&self, object: ObjectId, profile: &Profile<'a>) -> f64 {
        self.of_profile(Some(object), profile)
            - self.of_profile(Some(object), &self.profiles[object.index()].abridged())
    }

    pub fn stroke(&self, id: EdgeId) -> Stroke<'a> {
        let edge = self.picture.edges()[id.index()];
        Stroke { from: edge.from, to: edge.to, label: self.picture.label(edge.label), undirected: edge.undirected }
    }

    /// Edges join what is near: on the page, or else in the file; and by way of other edges.
    fn of_span(&mut self, Stroke { from, to, .. }: Stroke<'_>, besides: Option<EdgeId>) -> f64 {
        if from.max(to).index() >= self.profiles.len() {
            return 0.0;
        }
        if from == to {
            return COST_OF_A_LOOP;
        }
        let shorter = [from, to].into_iter().map(|end| &self.incident[end.index()]).min_by_key(|edges| edges.len());
        let is_parallel =
            |&id: &EdgeId| Some(id) != besides && (self.stroke(id).from, self.stroke(id).to) == (from, to);
        if shorter.into_iter().flatten().any(is_parallel) {
            return COST_OF_A_PARALLEL_EDGE;
        }
        let stretch = 1.5 * (0.5 + 0.5 * length(self.picture, from, to) / self.usual_length).log2();
        let is_drawn = besides.is_some_and(|id| (self.stroke(id).from, self.stroke(id).to) == (from, to));
        let hops = if is_drawn {
            self.hops_from(from, besides).get(&to).copied()
        } else {
            if !self.hops.contains_key(&from) {
                self.hops.insert(from, self.hops_from(from, None));
            }
            self.hops[&from].get(&to).copied()
        };
        let heading = self.directions.cost(("", direction(self.picture, from, to)), 0.3, std::iter::empty()) - 1.0;
        let is_into_an_end = self.extremes.contains(&to) && self.profiles[to.index()].leaving.is_empty();
        stretch + heading + hops.filter(|_| !is_into_an_end).map_or(0.0, |hops| 2.0 * (hops.max(2) as f64).log2() - 1.0)
    }

    /// The distances to some hundreds of the nearest objects. One that no edges lead to has none.
    fn hops_from(&self, origin: ObjectId, besides: Option<EdgeId>) -> FxHashMap<ObjectId, usize> {
        const MAX_VISITED: usize = 256;

        let (mut hops, mut pending) = (FxHashMap::from_iter([(origin, 0)]), VecDeque::from([origin]));
        while let Some(object) = pending.pop_front().filter(|_| hops.len() < MAX_VISITED) {
            let further = MAX_HOPS.min(hops[&object] + 1);
            for edge in self.incident[object.index()]
                .iter()
                .take(MAX_VISITED)
                .filter(|&&id| Some(id) != besides)
                .map(|&id| self.stroke(id))
            {
                hops.entry(if edge.from == object { edge.to } else { edge.from }).or_insert_with_key(|&other| {
                    pending.push_back(other);
                    further
                });
            }
        }
        hops
    }
}

impl<'a> Profile<'a> {
    /// A copy that is short, however many edges the object has.
    pub fn abridged(&self) -> Profile<'a> {
        Profile { leaving: self.leaving.iter().copied().take(MANY + 1).collect(), ..*self }
    }

    /// Counts an edge in or out. One that leaves has its label.
    pub fn count(&mut self, leaving: Option<&'a str>, is_added: bool) {
        match (leaving, is_added) {
            (None, true) => self.entering += 1,
            (None, false) => self.entering = self.entering.saturating_sub(1),
            (Some(label), true) => self.leaving.push(label),
            (Some(label), false) => {
                _ = self.leaving.iter().position(|&it| it == label).map(|index| self.leaving.remove(index))
            }
        }
    }

    /// The edges in, the edges out, and whether two of those have one label.
    fn degrees(&self) -> (&'a str, [usize; 3]) {
        (
            self.kind,
            [
                self.entering.min(MANY),
                self.leaving.len().min(MANY),
                usize::from(matches!(self.leaving[..], [one, other, ..] if one == other)),
            ],
        )
    }

    fn pairs(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        if let [one, other] = self.leaving[..] { Some([(one, other), (other, one)]) } else { None }
            .into_iter()
            .flatten()
    }

    fn labels(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.leaving.iter().map(|&label| (self.kind, label))
    }
}

/// Gives the sides of an object's box, so roughly that like shapes are equal.
fn size(picture: &Picture, object: ObjectId) -> Option<[i64; 2]> {
    picture.object(object).bounds().map(|bounds| [bounds.w, bounds.h].map(|side| (2.0 * side.log2()).round() as i64))
}

/// Tells whether an edge runs more down than across, and whether it runs forward: on the page, or else in the file.
fn direction(picture: &Picture, from: ObjectId, to: ObjectId) -> [bool; 2] {
    let Some((one, other)) = picture.object(from).bounds().zip(picture.object(to).bounds()) else {
        return [true, from < to];
    };
    let (across, down) = (other.cx() - one.cx(), other.cy() - one.cy());
    if down.abs() > across.abs() { [true, down > 0.0] } else { [false, across > 0.0] }
}

pub(super) fn length(picture: &Picture, from: ObjectId, to: ObjectId) -> f64 {
    match (picture.object(from).bounds(), picture.object(to).bounds()) {
        (Some(one), Some(other)) => (one.cx() - other.cx()).hypot(one.cy() - other.cy()),
        _ => from.index().abs_diff(to.index()) as f64,
    }
}
