//! What a picture usually does, learnt from itself: how many edges a kind has, with which labels, and how long they are.
//!
//! A cost is in bits. A change that makes the picture more like the rest of itself has a negative one.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use vgram_pictures::{Edge, EdgeId, ObjectId, Picture, Stroke};

use super::frequencies::{Frequencies, Observation, probability_of};
use super::geometry::{Heading, RoughSize, distance_between};
use super::signature::{Degrees, MAX_DEGREE, Signature};
use super::suspects::Suspects;

// How likely a kind, a label, a size or a heading is if the picture says nothing about it.
const PRIOR_OF_A_KIND: f64 = 0.1;
const PRIOR_OF_A_LABEL: f64 = 0.1;
const PRIOR_OF_A_SIZE: f64 = 0.3;
const PRIOR_OF_A_HEADING: f64 = 0.3;

const COST_OF_A_LOOP: f64 = 8.0;
const COST_OF_A_PARALLEL_EDGE: f64 = 8.0;
/// A diagram has to begin and end, so it costs at least this to give a source or a sink edges on both sides.
const COST_OF_LOSING_A_SOURCE_OR_SINK: f64 = 5.0;
/// What a long edge pays each time that its length doubles.
const COST_OF_DOUBLE_LENGTH: f64 = 1.5;
/// What an edge pays each time that the path of other edges between its ends doubles in length.
const COST_OF_DOUBLE_HOPS: f64 = 2.0;

/// Kinds that end in the same few letters are a family, and easily mixed up, as two sorts of gateway are.
const MIN_FAMILY_NAME: usize = 4;
const GAIN_IN_A_FAMILY: f64 = 3.0;

/// Longer paths count as being this long.
const MAX_HOPS: usize = 12;
/// The search for paths from an object ends when it has reached this many others.
const MAX_REACHED: usize = 256;

/// For each object that can be reached from some origin, the number of edges on the shortest undirected path to it.
type HopCounts = FxHashMap<ObjectId, usize>;

/// The statistics of one picture.
pub(super) struct Habits<'a> {
    picture: &'a Picture,
    /// The signature of each object, by its index.
    signatures: Vec<Signature<'a>>,
    /// The edges at each object, by its index.
    incident_edges: Vec<SmallVec<[EdgeId; 4]>>,
    kinds: Frequencies<(), &'a str>,
    labels: Frequencies<(), &'a str>,
    headings: Frequencies<(), Heading>,
    degrees_by_kind: Frequencies<&'a str, Degrees>,
    labels_by_kind: Frequencies<&'a str, &'a str>,
    sizes_by_kind: Frequencies<&'a str, RoughSize>,
    /// For each label, those that leave an object together with it.
    labels_by_sibling: Frequencies<&'a str, &'a str>,
    /// The median distance between the ends of an edge.
    usual_length: f64,
    /// The objects that edges only leave or only enter, and that are not blamed. The diagram begins and ends at these.
    sources_and_sinks: FxHashSet<ObjectId>,
    /// The hop counts from each origin that has been asked about.
    hop_counts: FxHashMap<ObjectId, HopCounts>,
}

/// The signatures that the ends of edges have after a change, in the order in which the change touches them.
#[derive(Default)]
struct ChangedEnds<'a> {
    ends: SmallVec<[ChangedEnd<'a>; 4]>,
}

struct ChangedEnd<'a> {
    object: ObjectId,
    signature: Signature<'a>,
}

impl<'a> ChangedEnds<'a> {
    /// Gives the signature to change, which begins as the one in `before`. An object that is being added has none.
    fn signature_of(&mut self, object: ObjectId, before: &[Signature<'a>]) -> Option<&mut Signature<'a>> {
        let unchanged: &Signature = before.get(object.index())?;
        let index: usize = match self.ends.iter().position(|end| end.object == object) {
            Some(index) => index,
            None => {
                self.ends.push(ChangedEnd { object, signature: unchanged.abridged() });
                self.ends.len() - 1
            }
        };
        Some(&mut self.ends[index].signature)
    }
}

impl<'a> Habits<'a> {
    /// Learns from the `visible` objects and from the `edges` between them.
    pub fn new(picture: &'a Picture, visible: &[ObjectId], edges: &[EdgeId], suspects: &Suspects) -> Habits<'a> {
        let mut signatures: Vec<Signature<'a>> =
            picture.objects().map(|object| Signature::without_edges(object.kind())).collect();
        let mut incident_edges: Vec<SmallVec<[EdgeId; 4]>> = vec![SmallVec::new(); signatures.len()];
        let mut lengths: Vec<f64> = Vec::new();
        let mut headings: Vec<Heading> = Vec::new();
        for &id in edges {
            let edge: Edge = picture.edges()[id.index()];
            signatures[edge.from.index()].add_outgoing(picture.label(edge.label));
            signatures[edge.to.index()].add_incoming();
            incident_edges[edge.from.index()].push(id);
            if edge.to != edge.from {
                incident_edges[edge.to.index()].push(id);
            }
            lengths.push(distance_between(picture, edge.from, edge.to));
            headings.push(Heading::of(picture, edge.from, edge.to));
        }

        let mut sources_and_sinks: FxHashSet<ObjectId> = FxHashSet::default();
        let mut sizes: Vec<Observation<&'a str, RoughSize>> = Vec::new();
        for &object in visible {
            let signature: &Signature = &signatures[object.index()];
            let is_blamed = suspects.blame_on_object(object) > 0.0;
            if !is_blamed && signature.has_incoming() != signature.has_outgoing() {
                sources_and_sinks.insert(object);
            }
            if let Some(size) = RoughSize::of(picture, object) {
                sizes.push(Observation { given: signature.kind, value: size });
            }
        }

        let visible_signatures = || visible.iter().map(|object| &signatures[object.index()]);
        let labels = || visible_signatures().flat_map(Signature::labels);
        Habits {
            picture,
            kinds: Frequencies::new(visible_signatures().map(|signature| Observation::unconditional(signature.kind))),
            labels: Frequencies::new(labels().map(|label| Observation::unconditional(label.value))),
            headings: Frequencies::new(headings.into_iter().map(Observation::unconditional)),
            degrees_by_kind: Frequencies::new(visible_signatures().map(Signature::degrees)),
            labels_by_kind: Frequencies::new(labels()),
            sizes_by_kind: Frequencies::new(sizes.into_iter()),
            labels_by_sibling: Frequencies::new(visible_signatures().flat_map(Signature::label_pairs)),
            usual_length: median_length(lengths),
            sources_and_sinks,
            hop_counts: FxHashMap::default(),
            signatures,
            incident_edges,
        }
    }

    pub fn signature(&self, object: ObjectId) -> &Signature<'a> {
        &self.signatures[object.index()]
    }

    /// The edges that enter or leave an object. A loop is listed once.
    pub fn edges_at(&self, object: ObjectId) -> &[EdgeId] {
        &self.incident_edges[object.index()]
    }

    /// An edge of the picture, in the form that a change gives to a new one.
    pub fn stroke(&self, id: EdgeId) -> Stroke<'a> {
        let edge: Edge = self.picture.edges()[id.index()];
        Stroke { from: edge.from, to: edge.to, label: self.picture.label(edge.label), undirected: edge.undirected }
    }

    /// What it costs that a new object has this kind.
    pub fn cost_of_kind(&self, kind: &'a str) -> f64 {
        self.kinds.cost(Observation::unconditional(kind), PRIOR_OF_A_KIND)
    }

    /// What it costs that an object, or else a new one, has this signature.
    pub fn cost_of_signature(&self, object: Option<ObjectId>, signature: &Signature<'a>) -> f64 {
        let own: Option<&Signature> = object.map(|object| self.signature(object));
        let own_kind = own.map(|own| Observation::unconditional(own.kind));
        let kind_cost: f64 =
            self.kinds.cost_leaving_out(Observation::unconditional(signature.kind), PRIOR_OF_A_KIND, own_kind);
        let degrees: Observation<&str, Degrees> = signature.degrees();
        let degree_cost: f64 =
            self.degrees_by_kind.cost_leaving_out(degrees, degrees.value.prior(), own.map(Signature::degrees));
        kind_cost + degree_cost + self.cost_of_labels(signature, own)
    }

    /// What the labels of a signature cost. `own` is the signature that the object has now, unless it is a new one.
    fn cost_of_labels(&self, signature: &Signature<'a>, own: Option<&Signature<'a>>) -> f64 {
        let cost_of_label = |label: &'a str| {
            let prior: f64 = probability_of(self.labels.cost(Observation::unconditional(label), PRIOR_OF_A_LABEL));
            let own_labels = own.into_iter().flat_map(Signature::labels).take(MAX_DEGREE);
            self.labels_by_kind.cost_leaving_out(Observation { given: signature.kind, value: label }, prior, own_labels)
        };
        if signature.out_labels.len() != 2 {
            return signature.out_labels.iter().take(MAX_DEGREE).map(|&label| cost_of_label(label)).sum();
        }
        // Of two labels, each tells much of the other, as `yes` does of `no`. So one is judged alone and the other given
        // it, and the two orders are averaged.
        let mut total: f64 = 0.0;
        for pair in signature.label_pairs() {
            let prior: f64 = probability_of(cost_of_label(pair.value));
            let own_pairs = own.into_iter().flat_map(Signature::label_pairs);
            total += cost_of_label(pair.given) + self.labels_by_sibling.cost_leaving_out(pair, prior, own_pairs);
        }
        total / 2.0
    }

    /// How much more this signature would cost an object than the one that it has.
    pub fn cost_of_becoming(&self, object: ObjectId, signature: &Signature<'a>) -> f64 {
        let before: Signature = self.signature(object).abridged();
        self.cost_of_signature(Some(object), signature) - self.cost_of_signature(Some(object), &before)
    }

    /// What it costs that an object has another kind, apart from its edges: kinds have their sizes, and their families.
    pub fn cost_of_looking_like(&self, object: ObjectId, kind: &'a str) -> f64 {
        let old_kind: &str = self.signature(object).kind;
        let mut cost: f64 = 0.0;
        if let Some(size) = RoughSize::of(self.picture, object) {
            let before = Observation { given: old_kind, value: size };
            let after = Observation { given: kind, value: size };
            cost = self.sizes_by_kind.cost_leaving_out(after, PRIOR_OF_A_SIZE, [before])
                - self.sizes_by_kind.cost_leaving_out(before, PRIOR_OF_A_SIZE, [before]);
        }
        let common_suffix_length: usize =
            old_kind.bytes().rev().zip(kind.bytes().rev()).take_while(|(old, new)| old == new).count();
        if common_suffix_length >= MIN_FAMILY_NAME {
            cost -= GAIN_IN_A_FAMILY;
        }
        cost
    }

    /// What it costs to take one edge away and to add another. An end that is not in the picture is left out.
    pub fn cost_of_redrawing(&mut self, old: Option<EdgeId>, new: Option<Stroke<'a>>) -> f64 {
        let removed: Option<Stroke> = old.map(|id| self.stroke(id));
        let changed: ChangedEnds = self.ends_after_redrawing(removed, new);
        let mut cost: f64 = changed.ends.iter().map(|end| self.cost_of_changed_end(end)).sum();
        if let Some(new) = new {
            cost += self.cost_of_course(new, old);
        }
        if let Some(removed) = removed {
            cost -= self.cost_of_course(removed, old);
        }
        cost
    }

    fn ends_after_redrawing(&self, removed: Option<Stroke<'a>>, added: Option<Stroke<'a>>) -> ChangedEnds<'a> {
        let mut ends = ChangedEnds::default();
        if let Some(edge) = removed {
            if let Some(source) = ends.signature_of(edge.from, &self.signatures) {
                source.remove_outgoing(edge.label);
            }
            if let Some(target) = ends.signature_of(edge.to, &self.signatures) {
                target.remove_incoming();
            }
        }
        if let Some(edge) = added {
            if let Some(source) = ends.signature_of(edge.from, &self.signatures) {
                source.add_outgoing(edge.label);
            }
            if let Some(target) = ends.signature_of(edge.to, &self.signatures) {
                target.add_incoming();
            }
        }
        ends
    }

    fn cost_of_changed_end(&self, ChangedEnd { object, signature }: &ChangedEnd<'a>) -> f64 {
        let cost: f64 = self.cost_of_becoming(*object, signature);
        if !self.sources_and_sinks.contains(object) {
            cost
        } else if signature.has_incoming() && signature.has_outgoing() {
            cost.max(COST_OF_LOSING_A_SOURCE_OR_SINK)
        } else if signature.in_degree > 1 {
            // Any number of paths may end in one sink.
            cost.min(0.0)
        } else {
            cost
        }
    }

    /// What it costs that an edge runs between its two ends, in the picture without the edge `replaced`. Edges usually
    /// join objects that are near each other, both on the page and along other edges.
    fn cost_of_course(&mut self, Stroke { from, to, .. }: Stroke<'_>, replaced: Option<EdgeId>) -> f64 {
        let has_new_end = from.max(to).index() >= self.signatures.len();
        if has_new_end {
            return 0.0;
        }
        if from == to {
            return COST_OF_A_LOOP;
        }
        if self.has_parallel_edge(from, to, replaced) {
            return COST_OF_A_PARALLEL_EDGE;
        }
        // This is 0 for an edge of the usual length.
        let length: f64 = distance_between(self.picture, from, to);
        let length_cost: f64 = COST_OF_DOUBLE_LENGTH * (0.5 + 0.5 * length / self.usual_length).log2();
        // This is 0 for a heading that half of all edges have.
        let heading = Observation::unconditional(Heading::of(self.picture, from, to));
        let heading_cost: f64 = self.headings.cost(heading, PRIOR_OF_A_HEADING) - 1.0;
        length_cost + heading_cost + self.cost_of_hops(from, to, replaced)
    }

    /// Whether an edge other than `replaced` leads from one object to the other.
    fn has_parallel_edge(&self, from: ObjectId, to: ObjectId, replaced: Option<EdgeId>) -> bool {
        // Either end has the edge, and one of them may be a hub.
        let edges: &[EdgeId] = std::cmp::min_by_key(self.edges_at(from), self.edges_at(to), |edges| edges.len());
        edges.iter().any(|&id| Some(id) != replaced && self.leads(id, from, to))
    }

    fn leads(&self, id: EdgeId, from: ObjectId, to: ObjectId) -> bool {
        let edge: Edge = self.picture.edges()[id.index()];
        edge.from == from && edge.to == to
    }

    /// What an edge pays for joining objects that are far apart along other edges. One that joins two components pays
    /// nothing, and neither does one into a sink, where paths from anywhere end.
    fn cost_of_hops(&mut self, from: ObjectId, to: ObjectId, replaced: Option<EdgeId>) -> f64 {
        if self.sources_and_sinks.contains(&to) && !self.signature(to).has_outgoing() {
            return 0.0;
        }
        let hops: Option<usize> = if replaced.is_some_and(|id| self.leads(id, from, to)) {
            // The edge that is being judged would itself be the shortest path.
            self.count_hops(from, replaced).get(&to).copied()
        } else {
            if !self.hop_counts.contains_key(&from) {
                self.hop_counts.insert(from, self.count_hops(from, None));
            }
            self.hop_counts[&from].get(&to).copied()
        };
        match hops {
            Some(hops) => COST_OF_DOUBLE_HOPS * (hops.max(2) as f64).log2() - 1.0,
            None => 0.0,
        }
    }

    /// Searches breadth first for the objects nearest to `origin`, along edges in either direction except `avoided`.
    fn count_hops(&self, origin: ObjectId, avoided: Option<EdgeId>) -> HopCounts {
        let mut hop_counts = HopCounts::default();
        hop_counts.insert(origin, 0);
        let mut queue: VecDeque<ObjectId> = VecDeque::from([origin]);
        while hop_counts.len() < MAX_REACHED
            && let Some(object) = queue.pop_front()
        {
            let next_count: usize = MAX_HOPS.min(hop_counts[&object] + 1);
            for &id in self.edges_at(object).iter().take(MAX_REACHED) {
                if Some(id) == avoided {
                    continue;
                }
                let edge: Edge = self.picture.edges()[id.index()];
                let neighbour: ObjectId = if edge.from == object { edge.to } else { edge.from };
                if let Entry::Vacant(entry) = hop_counts.entry(neighbour) {
                    entry.insert(next_count);
                    queue.push_back(neighbour);
                }
            }
        }
        hop_counts
    }
}

/// The median of the lengths of edges. It is never 0, since other lengths are divided by it.
fn median_length(mut lengths: Vec<f64>) -> f64 {
    lengths.sort_by(f64::total_cmp);
    match lengths.get(lengths.len() / 2) {
        Some(median) => median.max(f64::MIN_POSITIVE),
        None => 1.0,
    }
}
