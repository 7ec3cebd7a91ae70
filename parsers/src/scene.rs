//! A picture as one grammar sees it: without what is ignored, and with each object's terminals.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Pattern, SymbolId, quote};
use vgram_pictures::{EdgeId, KindId, LabelId, ObjectId, Picture};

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

    /// Whether objects of this kind match some terminal, unless they are ignored.
    pub fn matches(&self, kind: &str) -> Option<bool> {
        (!self.grammar.ignored_kinds.fits(kind)).then(|| !self.terminals_of(kind).is_empty())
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
    ignored_labels: Vec<bool>,
    /// For each object, the edges at it. The list is empty while the picture has no edges.
    incident: Vec<SmallVec<[EdgeId; 4]>>,
    objects_seen: usize,
    edges_seen: usize,
}

impl<'a> Scene<'a> {
    pub fn new(lexicon: &'a Lexicon<'a>, picture: Cow<'a, Picture>) -> Scene<'a> {
        let mut scene = Scene {
            objects: Vec::with_capacity(picture.object_count()),
            picture,
            lexicon,
            edges: Vec::new(),
            terminals: Vec::new(),
            ignored_labels: Vec::new(),
            incident: Vec::new(),
            objects_seen: 0,
            edges_seen: 0,
        };
        scene.catch_up();
        scene
    }

    /// Takes in whatever has been added to the picture since the last call.
    pub fn catch_up(&mut self) {
        let grammar = self.lexicon.grammar;
        for kind in self.terminals.len()..self.picture.kind_count() {
            let kind = self.picture.kind(KindId::new(kind));
            self.terminals.push((!grammar.ignored_kinds.fits(kind)).then(|| self.lexicon.terminals_of(kind)));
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

    /// Whether an object matches any of the terminals whose ids are in the set.
    pub fn fits_any(&self, object: ObjectId, terminals: &FixedBitSet) -> bool {
        self.terminals(object).iter().any(|terminal| terminals.contains(terminal.index()))
    }

    pub fn edges_at(&self, object: ObjectId) -> &[EdgeId] {
        self.incident.get(object.index()).map_or(&[], |edges| edges)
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
