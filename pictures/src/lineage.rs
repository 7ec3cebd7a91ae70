//! Where a picture comes from if a layer of a grammar has emitted it, and what the layers had to say on the way.

#![allow(missing_docs)]

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use crate::{EdgeId, ObjectId, Picture, Position};

/// Some objects and edges of one picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub objects: Vec<ObjectId>,
    pub edges: Vec<EdgeId>,
}

/// How one layer made a picture.
#[derive(Clone, Debug)]
pub struct Lineage {
    /// The picture that the layer read.
    pub read: Arc<Picture>,
    /// For each object and each edge, its source in that picture.
    pub object_sources: Vec<Selection>,
    pub edge_sources: Vec<Selection>,
}

/// What came of taking a picture through all the layers of a grammar.
#[derive(Clone, Debug, Default)]
pub struct Passage {
    /// The picture that went in, unless no layer has run.
    pub original: Option<Arc<Picture>>,
    /// For each layer, in the order in which they run, the picture that it read. One that was passed over has none.
    pub readings: Vec<Option<Arc<Picture>>>,
    pub findings: Vec<LayerFinding>,
    /// What was left out, a line each.
    pub notes: Vec<String>,
    /// If a layer could not emit its picture: the place of that `emit` in the grammar, and the cause.
    pub fault: Option<(Range<usize>, String)>,
}

/// A finding of a layer, which is about the picture that the layer read.
#[derive(Clone, Debug)]
pub struct LayerFinding {
    pub code: String,
    pub is_error: bool,
    pub message: String,
    /// Where its code stands in the grammar.
    pub declaration: Range<usize>,
    pub places: EarlierPlaces,
}

/// Objects and edges of a picture that a layer has read.
#[derive(Clone, Debug)]
pub struct EarlierPlaces {
    pub picture: Arc<Picture>,
    pub selection: Selection,
}

impl PartialEq for EarlierPlaces {
    fn eq(&self, other: &EarlierPlaces) -> bool {
        Arc::ptr_eq(&self.picture, &other.picture) && self.selection == other.selection
    }
}

#[doc(hidden)]
impl Picture {
    /// How it was emitted, if it was.
    pub fn lineage(&self) -> Option<&Lineage> {
        self.lineage.as_deref()
    }

    /// Says how it was emitted, and gives each object and edge a place in the file that was first read.
    pub fn set_lineage(&mut self, lineage: Lineage, objects: &[Option<Position>], edges: &[Option<Position>]) {
        self.places = crate::places::Places::of_sources(objects, edges);
        self.lineage = Some(Arc::new(lineage));
    }

    /// It has none unless it has been taken through a grammar's layers.
    pub fn passage(&self) -> Option<&Passage> {
        self.passage.as_deref()
    }

    pub fn set_passage(&mut self, passage: Option<Passage>) {
        self.passage = passage.map(Arc::new);
    }

    /// The picture that the layer with this number has read or, with no number, this one itself.
    pub fn read_by(&self, layer: Option<usize>) -> Option<&Picture> {
        let Some(number) = layer else { return Some(self) };
        self.passage()?.readings.get(number.checked_sub(1)?)?.as_deref()
    }

    /// The picture as it was before any layer.
    pub fn original(&self) -> &Picture {
        self.passage().and_then(|passage| passage.original.as_deref()).unwrap_or(self)
    }

    /// The objects that share a source with some places in an earlier picture.
    pub fn emitted_from(&self, earlier: &EarlierPlaces) -> Vec<ObjectId> {
        let sought: Selection = earlier.picture.trace_back(earlier.selection.clone());
        let objects: BTreeSet<ObjectId> = sought.objects.into_iter().collect();
        let edges: BTreeSet<EdgeId> = sought.edges.into_iter().collect();
        let shares_source = |&object: &ObjectId| {
            let own: Selection = self.trace_back(Selection { objects: vec![object], edges: Vec::new() });
            own.objects.iter().any(|it| objects.contains(it)) || own.edges.iter().any(|it| edges.contains(it))
        };
        (0..self.object_count()).map(ObjectId::new).filter(shares_source).collect()
    }

    /// Follows objects and edges to their sources, through every layer.
    pub fn trace_back(&self, selection: Selection) -> Selection {
        self.trace_back_by(selection, usize::MAX)
    }

    /// Follows a selection into another picture on the same way through the layers, earlier or later.
    pub fn follow(&self, mut selection: Selection, into: &Picture) -> Selection {
        selection.objects.retain(|object| object.index() < self.object_count());
        selection.edges.retain(|edge| edge.index() < self.edges().len());
        let own_depth: usize = self.lineages().count();
        let its_depth: usize = into.lineages().count();
        if its_depth <= own_depth {
            return self.trace_back_by(selection, own_depth - its_depth);
        }
        let objects: BTreeSet<ObjectId> = selection.objects.into_iter().collect();
        let edges: BTreeSet<EdgeId> = selection.edges.into_iter().collect();
        let comes_from_it = |later: Selection| {
            let sources: Selection = into.trace_back_by(later, its_depth - own_depth);
            sources.objects.iter().any(|it| objects.contains(it)) || sources.edges.iter().any(|it| edges.contains(it))
        };
        let all_objects = (0..into.object_count()).map(ObjectId::new);
        let all_edges = (0..into.edges().len()).map(EdgeId::new);
        Selection {
            objects: all_objects
                .filter(|&it| comes_from_it(Selection { objects: vec![it], edges: Vec::new() }))
                .collect(),
            edges: all_edges.filter(|&it| comes_from_it(Selection { objects: Vec::new(), edges: vec![it] })).collect(),
        }
    }

    /// How it and each picture before it were emitted, the latest first.
    fn lineages(&self) -> impl Iterator<Item = &Lineage> {
        std::iter::successors(self.lineage(), |lineage| lineage.read.lineage())
    }

    fn trace_back_by(&self, mut selection: Selection, layer_count: usize) -> Selection {
        for lineage in self.lineages().take(layer_count) {
            let of_objects = selection.objects.iter().map(|object| &lineage.object_sources[object.index()]);
            let of_edges = selection.edges.iter().map(|edge| &lineage.edge_sources[edge.index()]);
            let mut earlier = Selection::default();
            for source in of_objects.chain(of_edges) {
                earlier.objects.extend(&source.objects);
                earlier.edges.extend(&source.edges);
            }
            earlier.objects.sort_unstable();
            earlier.objects.dedup();
            earlier.edges.sort_unstable();
            earlier.edges.dedup();
            selection = earlier;
        }
        selection
    }
}
