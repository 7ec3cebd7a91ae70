//! A picture as one grammar sees it: without what is ignored, and with each object's terminals.

use std::borrow::Cow;

use smallvec::SmallVec;
use vgram_analysis::Grammar;
use vgram_analysis::grammar::SymbolId;
use vgram_pictures::{EdgeId, KindId, LabelId, ObjectId, Picture};

use crate::plan::Plan;

pub(crate) struct Scene<'a> {
    pub picture: Cow<'a, Picture>,
    /// The objects that are not ignored, in file order.
    pub objects: Vec<ObjectId>,
    /// The edges that are not ignored, in file order.
    pub edges: Vec<EdgeId>,
    /// For each kind, the terminals that it fits, or none if it is ignored.
    terminals: Vec<Option<SmallVec<[SymbolId; 2]>>>,
    ignored_labels: Vec<bool>,
    /// For each object, the edges at it. Empty while the picture has none.
    incident: Vec<SmallVec<[EdgeId; 4]>>,
    objects_seen: usize,
    edges_seen: usize,
}

impl<'a> Scene<'a> {
    pub fn new(grammar: &Grammar, plan: &Plan, picture: Cow<'a, Picture>) -> Scene<'a> {
        let mut scene = Scene {
            objects: Vec::with_capacity(picture.object_count()),
            picture,
            edges: Vec::new(),
            terminals: Vec::new(),
            ignored_labels: Vec::new(),
            incident: Vec::new(),
            objects_seen: 0,
            edges_seen: 0,
        };
        scene.catch_up(grammar, plan);
        scene
    }

    /// Takes in whatever has been added to the picture since the last call.
    pub fn catch_up(&mut self, grammar: &Grammar, plan: &Plan) {
        for kind in self.terminals.len()..self.picture.kind_count() {
            let kind = self.picture.kind(KindId::new(kind));
            self.terminals.push((!grammar.ignored_kinds.fits(kind)).then(|| plan.terminals_of(grammar, kind)));
        }
        for label in self.ignored_labels.len()..self.picture.label_count() {
            self.ignored_labels.push(grammar.ignored_labels.fits(self.picture.label(LabelId::new(label))));
        }
        for object in (self.objects_seen..self.picture.object_count()).map(ObjectId::new) {
            if !self.is_ignored(object) {
                self.objects.push(object);
            }
        }
        for (index, edge) in self.picture.edges().iter().enumerate().skip(self.edges_seen) {
            if self.ignored_labels[edge.label.index()] || self.is_ignored(edge.from) || self.is_ignored(edge.to) {
                continue;
            }
            self.incident.resize(self.picture.object_count(), SmallVec::new());
            self.edges.push(EdgeId::new(index));
            self.incident[edge.from.index()].push(EdgeId::new(index));
            if edge.to != edge.from {
                self.incident[edge.to.index()].push(EdgeId::new(index));
            }
        }
        (self.objects_seen, self.edges_seen) = (self.picture.object_count(), self.picture.edges().len());
    }

    pub fn is_ignored(&self, object: ObjectId) -> bool {
        self.terminals[self.picture.object(object).kind_id().index()].is_none()
    }

    /// The terminals that an object matches.
    #[inline]
    pub fn terminals(&self, object: ObjectId) -> &[SymbolId] {
        self.terminals[self.picture.object(object).kind_id().index()].as_deref().unwrap_or_default()
    }

    pub fn fits(&self, object: ObjectId, terminal: SymbolId) -> bool {
        self.terminals(object).contains(&terminal)
    }

    pub fn edges_at(&self, object: ObjectId) -> &[EdgeId] {
        self.incident.get(object.index()).map_or(&[], |edges| edges)
    }
}
