//! Why a relation holds or does not, and the nearest miss of one that finds nothing.

use vgram_analysis::ir::{Link, Query, Relation, RelationId, RelationKind};
use vgram_analysis::spelling::nearest;
use vgram_pictures::{Edge, EdgeId, ObjectId};

use super::terminals::spell_pattern;
use super::{Explainer, FrameId, Lead, Showing, Site, WhyStep};
use crate::trace::distance::Distance;
use crate::values::Value;

/// Only this many candidates are measured, those that lie nearest.
const MAX_CANDIDATES: usize = 2000;

impl<'e, 'a: 'e> Explainer<'e, 'a> {
    /// Explains why a link leads from an object to none of the candidates.
    pub fn nothing_related(mut self, link: Link, origin: ObjectId, candidates: Vec<ObjectId>) -> Vec<WhyStep> {
        let leads: Vec<Lead> = self.causes_of_no_neighbour(link, origin, candidates);
        self.follow(leads)
    }

    /// Explains why a relation does not hold between two objects or groups.
    pub fn unrelated(mut self, relation: RelationId, ends: [Value; 2]) -> Vec<WhyStep> {
        let leads: Vec<Lead> = self.causes_of_relation(relation, ends.to_vec(), false, FrameId::new(0));
        self.follow(leads)
    }

    pub(super) fn causes_of_relation(
        &mut self,
        id: RelationId,
        arguments: Vec<Value>,
        holds: bool,
        frame: FrameId,
    ) -> Vec<Lead<'e>> {
        // Lowering adds a relation of its own, which the written grammar lacks.
        let Some(relation) = self.written.relations.get(id) else { return Vec::new() };
        let forward = Link { relation: id, inverted: false };
        let ends: Option<[ObjectId; 2]> = match arguments[..] {
            [from, to] => from.as_object().zip(to.as_object()).map(<[ObjectId; 2]>::from),
            _ => None,
        };
        match (&relation.kind, ends) {
            (RelationKind::Edge(_), Some([from, to])) if holds => {
                let scene = &self.eval().store.scene;
                let edge: Option<EdgeId> = scene.edges_between(id, from, to).next();
                edge.map(|edge| Lead::saying(format!("it holds along {}", scene.describe_edge(edge))))
                    .unwrap_or_default()
            }
            (RelationKind::Edge(_), Some([from, to])) => {
                let [start, end] = [from, to].map(|object| self.eval().store.scene.describe(object));
                let lack = || Lead::saying(format!("no edge leads from {start} to {end}"));
                self.causes_of_missed_edge(forward, from, &|end| end == to).unwrap_or_else(lack)
            }
            (RelationKind::Computed { condition, nearest, .. }, _) => {
                let is_met: bool = self.eval().trace(condition, &arguments).value == Some(Value::TRUE);
                if let Some([from, _]) = ends.filter(|_| nearest.is_some() && is_met && !holds) {
                    return self.causes_of_being_outdone(relation, forward, from);
                }
                let context = self.context_of("for", &arguments);
                vec![Lead { context, ..Lead::to(condition, self.definition_frame(frame, arguments, Vec::new()), 0) }]
            }
            _ => Lead::saying(format!("`{}` holds only between objects", relation.name)),
        }
    }

    /// Explains `targets`, `outgoing` and their like.
    pub(super) fn causes_of_query(
        &mut self,
        query: Query,
        link: Link,
        origin: Site<'e>,
        value: Value,
    ) -> Vec<Lead<'e>> {
        let start: Value = self.examine(origin, 0, Showing::ValueOnly).value;
        match (query, start.as_object()) {
            (Query::Edges | Query::Neighbours | Query::Reachable, Some(object)) if value == Value::EMPTY_LIST => {
                let candidates: Vec<ObjectId> = self.eval().store.scene.objects.clone();
                self.causes_of_no_neighbour(link, object, candidates)
            }
            _ if value.is_set() => Vec::new(),
            (Query::Path, _) if !self.has_unset_item(start) => {
                Lead::saying(format!("no way along `{}` leads from the one to the other", self.written.link_name(link)))
            }
            (Query::Path | Query::Structure, _) => {
                vec![Lead { showing: Showing::CausesOnly, ..Lead::to(origin.expr, origin.frame, 0) }]
            }
            _ => vec![Lead::to(origin.expr, origin.frame, 0)],
        }
    }

    fn causes_of_being_outdone(&mut self, relation: &Relation, forward: Link, from: ObjectId) -> Vec<Lead<'e>> {
        let nearer: Vec<ObjectId> = self.eval().related_unread(forward, from, crate::cover::Cover::EMPTY).to_vec();
        let Some(&first) = nearer.first() else { return Vec::new() };
        let words = format!("its condition holds, but {} is nearer", self.eval().store.scene.describe(first));
        let span = relation.nearest().and_then(|nearest| nearest.keys.first()).map(|key| key.span);
        let step = WhyStep { span: span.filter(|_| relation.span.is_some()), ..WhyStep::remark(words) };
        vec![Lead::remark(step.about(nearer), Vec::new())]
    }

    fn causes_of_no_neighbour(&mut self, link: Link, origin: ObjectId, mut candidates: Vec<ObjectId>) -> Vec<Lead<'e>> {
        let Some(relation) = self.written.relations.get(link.relation) else { return Vec::new() };
        let RelationKind::Computed { condition, .. } = &relation.kind else {
            return self.causes_of_no_edge(link, origin, &candidates);
        };
        let ends = |other: ObjectId| if link.inverted { [other, origin] } else { [origin, other] }.map(Value::object);
        let eval = self.eval();
        candidates.retain(|&other| other != origin);
        // Of equal misses, the one that lies nearest in the drawing is likeliest to have been meant.
        candidates.sort_by_cached_key(|&other| eval.store.extent_of(origin).distance_rank(eval.store.extent_of(other)));
        let yardstick = eval.yardstick(condition, 2);
        let mut best: Option<(ObjectId, Distance)> = None;
        for &other in candidates.iter().take(MAX_CANDIDATES) {
            let distance: Distance = eval.measure(&yardstick, &ends(other));
            if eval.store.meter.tick().is_ok() && best.is_none_or(|(_, least)| distance.is_less_than(least)) {
                best = Some((other, distance));
            }
        }
        // What lies on the wrong side fails two comparisons of a built-in direction, and is no near miss.
        let is_near =
            |(_, distance): &(ObjectId, Distance)| relation.span.is_some() || distance.holds() || distance.fails_once();
        let Some((other, _)) = best.filter(is_near) else {
            let name: String = eval.store.scene.describe(origin);
            let has_box: bool = eval.store.scene.picture.object(origin).bounds().is_some();
            return Lead::saying(match relation.span {
                Some(_) => "no other object is left to try".to_owned(),
                None if has_box => format!("nothing lies that way from {name}"),
                None => format!("{name} has no box"),
            });
        };
        let words = format!("the nearest miss of `{}` is {}", relation.name, eval.store.scene.describe(other));
        let step = WhyStep { span: relation.span, ..WhyStep::remark(words) }.about(vec![origin, other]);
        let causes: Vec<Lead> = self.causes_of_relation(link.relation, ends(other).to_vec(), false, FrameId::new(0));
        vec![Lead::remark(step, causes)]
    }

    fn causes_of_no_edge(&mut self, link: Link, origin: ObjectId, candidates: &[ObjectId]) -> Vec<Lead<'e>> {
        let scene = &self.eval().store.scene;
        let edges = scene.picture.edges().iter().filter(|edge| edge.from == origin || edge.to == origin);
        let dropped: Vec<ObjectId> = edges.flat_map(|it| [it.from, it.to]).filter(|&it| scene.is_ignored(it)).collect();
        let is_candidate = |end: ObjectId| candidates.binary_search(&end).is_ok() || dropped.contains(&end);
        if let Some(causes) = self.causes_of_missed_edge(link, origin, &is_candidate) {
            return causes;
        }
        let way: &str = if link.inverted { "to" } else { "from" };
        let has_others: bool = !self.eval().related_unread(link, origin, crate::cover::Cover::EMPTY).is_empty();
        let which: &str = if has_others { "further" } else { "such" };
        Lead::saying(format!("no {which} edge leads {way} {}", self.eval().store.scene.describe(origin)))
    }

    /// Finds the edge between an object and a candidate that comes nearest to being taken, and says what is wrong with it.
    fn causes_of_missed_edge(
        &mut self,
        link: Link,
        origin: ObjectId,
        is_candidate: &dyn Fn(ObjectId) -> bool,
    ) -> Option<Vec<Lead<'e>>> {
        let relation: &Relation = &self.written.relations[link.relation];
        let scene = &self.trees.evaluator().store.scene;
        let far_end = |edge: &Edge| if edge.from == origin { edge.to } else { edge.from };
        let runs_right_way = |edge: &Edge| edge.undirected || origin == if link.inverted { edge.to } else { edge.from };
        let edges =
            scene.picture.edges().iter().enumerate().filter(|(_, edge)| edge.from == origin || edge.to == origin);
        let is_misspelt = |edge: &Edge| match &relation.kind {
            RelationKind::Edge(labels) => {
                nearest(scene.picture.label(edge.label), labels.literals.iter().map(AsRef::as_ref)).is_some()
            }
            _ => false,
        };
        let (index, &edge) = edges
            .filter(|(_, edge)| is_candidate(far_end(edge)))
            .filter(|(index, edge)| runs_right_way(edge) || scene.takes(link.relation, EdgeId::new(*index)))
            .min_by_key(|(_, edge)| (!runs_right_way(edge), scene.is_ignored(far_end(edge)), !is_misspelt(edge)))?;
        let id = EdgeId::new(index);
        let name: String = scene.describe_edge(id);
        let is_ignored: bool = !scene.edges_at(origin).contains(&id);
        let mut causes: Vec<Lead> = Vec::new();
        let words: String = if scene.is_ignored(far_end(&edge)) {
            causes.push(self.lead_to_ignored_object(far_end(&edge)));
            format!("{name} is dropped with its end")
        } else if is_ignored {
            causes = self.leads_to_met_condition(&self.written.selections.ignored_edges, Value::edge(id));
            format!("{name} is ignored")
        } else if !runs_right_way(&edge) {
            format!("{name} runs the other way")
        } else {
            causes = match (self.written.selections.relations.get(&link.relation), &relation.kind) {
                (Some(condition), _) => vec![self.lead_to_condition(condition, Value::edge(id))],
                (None, RelationKind::Edge(labels)) => {
                    Lead::saying(format!("it takes the label {}", spell_pattern(labels)))
                }
                _ => Vec::new(),
            };
            format!("`{}` does not take {name}", relation.name)
        };
        let step = WhyStep { span: relation.span, ..WhyStep::remark(words) }.about(vec![edge.from, edge.to]);
        Some(vec![Lead::remark(step, causes)])
    }
}
