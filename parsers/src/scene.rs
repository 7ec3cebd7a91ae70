//! A picture as one grammar sees it: without what is ignored, and with each object's terminals.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Pattern, RelationId, RelationKind, SymbolId, quote};
use vgram_pictures::{Edge, EdgeId, KindId, LabelId, ObjectId, Picture};

/// A longer text is cut short in a message.
const MAX_LABEL_CHARACTERS: usize = 40;
/// Longer ids are made by tools, and nobody knows an object by them.
const MAX_SHOWN_ID: usize = 12;

/// Finds the terminals that a kind fits, without trying those that name other kinds.
pub(crate) struct Lexicon<'g> {
    grammar: &'g CoreGrammar,
    by_literal: FxHashMap<&'g str, SmallVec<[SymbolId; 2]>>,
    with_regexes: Vec<(SymbolId, &'g Pattern)>,
}

impl<'g> Lexicon<'g> {
    pub fn new(grammar: &'g CoreGrammar) -> Lexicon<'g> {
        let mut lexicon = Lexicon { grammar, by_literal: FxHashMap::default(), with_regexes: Vec::new() };
        for (id, symbol) in grammar.symbols.iter_enumerated() {
            match &symbol.kinds {
                Some(kinds) if !kinds.regexes.is_empty() => lexicon.with_regexes.push((id, kinds)),
                Some(kinds) => {
                    kinds.literals.iter().for_each(|kind| lexicon.by_literal.entry(kind).or_default().push(id))
                }
                None => {}
            }
        }
        lexicon
    }

    /// Whether objects of this kind can match some terminal, unless their kind is ignored.
    pub fn matches(&self, kind: &str) -> Option<bool> {
        (!self.grammar.ignored_kinds.fits(kind))
            .then(|| !self.terminals_of(kind).is_empty() || !self.grammar.selections.terminals.is_empty())
    }

    /// The terminals that objects of this kind match, in ascending order.
    fn terminals_of(&self, kind: &str) -> SmallVec<[SymbolId; 2]> {
        let mut terminals = self.by_literal.get(kind).cloned().unwrap_or_default();
        terminals.extend(self.with_regexes.iter().filter(|(_, kinds)| kinds.fits(kind)).map(|(id, _)| *id));
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}

pub(crate) struct Scene<'a> {
    pub picture: Cow<'a, Picture>,
    lexicon: &'a Lexicon<'a>,
    /// The objects that are not ignored, in file order.
    pub objects: Vec<ObjectId>,
    /// The edges that are not ignored, in file order.
    pub edges: Vec<EdgeId>,
    /// For each kind, the terminals that it fits, or none if it is ignored.
    terminals: Vec<Option<SmallVec<[SymbolId; 2]>>>,
    /// Where conditions decide, each object has an index into `classes`, which stand in for the entries of its kind.
    class_of: Vec<u32>,
    classes: IndexSet<Option<SmallVec<[SymbolId; 2]>>, FxBuildHasher>,
    /// For each edge relation that a condition defines, the edges that meet it.
    selected_edges: FxHashMap<RelationId, FixedBitSet>,
    ignored_labels: Vec<bool>,
    /// For each object, the edges at it. The list is empty while the picture has no edges.
    incident: Vec<SmallVec<[EdgeId; 4]>>,
    objects_seen: usize,
    edges_seen: usize,
}

impl<'a> Scene<'a> {
    pub fn new(lexicon: &'a Lexicon<'a>, picture: Cow<'a, Picture>) -> Scene<'a> {
        Scene {
            objects: Vec::new(),
            picture,
            lexicon,
            edges: Vec::new(),
            terminals: Vec::new(),
            class_of: Vec::new(),
            classes: IndexSet::default(),
            selected_edges: FxHashMap::default(),
            ignored_labels: Vec::new(),
            incident: Vec::new(),
            objects_seen: 0,
            edges_seen: 0,
        }
    }

    /// Gives the objects and the edges that have been added to the picture since the last call, but for those whose kind or
    /// label is ignored. They are not in the scene until they are taken in.
    pub fn catch_up(&mut self) -> (Vec<ObjectId>, Vec<EdgeId>) {
        let grammar = self.lexicon.grammar;
        for kind in self.terminals.len()..self.picture.kind_count() {
            let kind = self.picture.kind(KindId::new(kind));
            self.terminals.push((!grammar.ignored_kinds.fits(kind)).then(|| self.lexicon.terminals_of(kind)));
        }
        for label in self.ignored_labels.len()..self.picture.label_count() {
            self.ignored_labels.push(grammar.ignored_labels.fits(self.picture.label(LabelId::new(label))));
        }
        let (object_count, edges) = (self.picture.object_count(), self.picture.edges());
        let mut objects: Vec<ObjectId> = (self.objects_seen..object_count).map(ObjectId::new).collect();
        objects.retain(|&object| !self.is_ignored(object));
        let kept = (self.edges_seen..edges.len()).filter(|&edge| !self.ignored_labels[edges[edge].label.index()]);
        let added = (objects, kept.map(EdgeId::new).collect());
        (self.objects_seen, self.edges_seen) = (object_count, edges.len());
        added
    }

    /// Takes in objects, and those of the edges whose ends are not ignored.
    pub fn take_in(&mut self, objects: Vec<ObjectId>, edges: &[EdgeId]) {
        if self.objects.is_empty() {
            self.objects = objects
        } else {
            self.objects.extend(objects)
        }
        for &id in edges {
            let Edge { from, to, .. } = self.picture.edges()[id.index()];
            if self.is_ignored(from) || self.is_ignored(to) {
                continue;
            }
            self.incident.resize(self.picture.object_count(), SmallVec::new());
            self.edges.push(id);
            self.incident[from.index()].push(id);
            if to != from {
                self.incident[to.index()].push(id);
            }
        }
    }

    pub fn is_ignored(&self, object: ObjectId) -> bool {
        self.class(object).is_none()
    }

    #[inline]
    fn class(&self, object: ObjectId) -> Option<&[SymbolId]> {
        match self.class_of.get(object.index()) {
            Some(&class) => self.classes[class as usize].as_deref(),
            None => self.terminals[self.picture.object(object).kind_id().index()].as_deref(),
        }
    }

    /// Gives an object other terminals than its kind has or, with none, makes it ignored.
    pub fn reclassify(&mut self, object: ObjectId, terminals: Option<SmallVec<[SymbolId; 2]>>) {
        for earlier in (self.class_of.len()..=object.index()).map(ObjectId::new) {
            let of_kind = self.class(earlier).map(SmallVec::from_slice);
            self.class_of.push(self.classes.insert_full(of_kind).0 as u32);
        }
        self.class_of[object.index()] = self.classes.insert_full(terminals).0 as u32;
    }

    pub fn select_edge(&mut self, relation: RelationId, edge: EdgeId) {
        self.selected_edges.entry(relation).or_default().grow_and_insert(edge.index());
    }

    /// Whether an edge meets the condition that defines a relation, if one does.
    #[inline]
    pub fn is_selected(&self, relation: RelationId, edge: EdgeId) -> bool {
        self.selected_edges.get(&relation).is_some_and(|edges| edges.contains(edge.index()))
    }

    /// Whether an edge relation holds along an edge.
    pub fn takes(&self, relation: RelationId, edge: EdgeId) -> bool {
        let label = self.picture.label(self.picture.edges()[edge.index()].label);
        self.is_selected(relation, edge)
            || matches!(&self.lexicon.grammar.relations[relation].kind, RelationKind::Edge(labels) if labels.fits(label))
    }

    /// The terminals that an object matches.
    #[inline]
    pub fn terminals(&self, object: ObjectId) -> &[SymbolId] {
        self.class(object).unwrap_or_default()
    }

    pub fn fits(&self, object: ObjectId, terminal: SymbolId) -> bool {
        self.terminals(object).contains(&terminal)
    }

    /// Whether an object matches any of the terminals whose ids are in the set.
    pub fn fits_any(&self, object: ObjectId, terminals: &FixedBitSet) -> bool {
        self.terminals(object).iter().any(|terminal| terminals.contains(terminal.index()))
    }

    pub fn edges_at(&self, object: ObjectId) -> &[EdgeId] {
        self.incident.get(object.index()).map_or(&[], |edges| edges)
    }

    pub fn describe_edge(&self, edge: EdgeId) -> String {
        let picture = &self.picture;
        let edge = &picture.edges()[edge.index()];
        let (from, to) = (self.describe(edge.from), self.describe(edge.to));
        let ends = if edge.undirected { format!("between {from} and {to}") } else { format!("from {from} to {to}") };
        match picture.label(edge.label) {
            "" => format!("the unlabelled edge {ends}"),
            label => format!("the edge {} {ends}", quote(label)),
        }
    }

    /// Names an object as users know it: by its kind, its text if that differs, and its id unless that only adds
    /// length.
    pub fn describe(&self, object: ObjectId) -> String {
        let object = self.picture.object(object);
        let (id, kind, text) = (object.id(), object.kind(), object.text());
        if text == kind || text.is_empty() {
            return format!("{} (id {id})", quote(kind));
        }
        let shown: String = text.chars().take(MAX_LABEL_CHARACTERS).collect();
        let named = format!("{kind} {}{}", quote(&shown), if shown.len() < text.len() { "…" } else { "" });
        if text == id || id.len() > MAX_SHOWN_ID { named } else { format!("{named} (id {id})") }
    }
}
