//! A picture as one grammar sees it: without what is ignored, and with each object's terminals.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Link, Pattern, RelationId, RelationKind, SymbolId, quote};
use vgram_pictures::{EdgeId, KindId, LabelId, ObjectId, Picture};

/// A longer text is cut short in a message.
const MAX_LABEL_CHARACTERS: usize = 40;
/// Editors generate long ids that mean nothing to the reader, so a message leaves those out.
const MAX_SHOWN_ID: usize = 12;

/// The terminals that an object matches, in ascending order.
pub(crate) type Terminals = SmallVec<[SymbolId; 4]>;

/// Finds the terminals that a kind fits, without trying those that name other kinds.
pub struct Lexicon<'g> {
    grammar: &'g CoreGrammar,
    by_literal: FxHashMap<&'g str, Terminals>,
    with_regexes: Vec<RegexTerminal<'g>>,
}

struct RegexTerminal<'g> {
    terminal: SymbolId,
    kinds: &'g Pattern,
}

impl<'g> Lexicon<'g> {
    pub(crate) fn new(grammar: &'g CoreGrammar) -> Lexicon<'g> {
        let mut lexicon = Lexicon { grammar, by_literal: FxHashMap::default(), with_regexes: Vec::new() };
        for (terminal, symbol) in grammar.symbols.iter_enumerated() {
            let Some(kinds) = &symbol.kinds else { continue };
            if !kinds.regexes.is_empty() {
                lexicon.with_regexes.push(RegexTerminal { terminal, kinds });
                continue;
            }
            for kind in &kinds.literals {
                lexicon.by_literal.entry(kind).or_default().push(terminal);
            }
        }
        lexicon
    }

    /// Tells whether objects of this kind can match some terminal. Gives nothing if the kind is ignored.
    pub fn matches(&self, kind: &str) -> Option<bool> {
        let terminals = self.terminals_of(kind)?;
        Some(!terminals.is_empty() || !self.grammar.selections.terminals.is_empty())
    }

    /// Gives the terminals whose words a kind fits, unless it is ignored.
    fn terminals_of(&self, kind: &str) -> Option<Terminals> {
        if self.grammar.ignored_kinds.fits(kind) {
            return None;
        }
        Some(self.fitting_terminals(kind))
    }

    fn fitting_terminals(&self, kind: &str) -> Terminals {
        let mut terminals = self.by_literal.get(kind).cloned().unwrap_or_default();
        let fitting = self.with_regexes.iter().filter(|candidate| candidate.kinds.fits(kind));
        terminals.extend(fitting.map(|candidate| candidate.terminal));
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}

index_vec::define_index_type! {
    /// A set of terminals that some object matches. A picture has few, so objects share them.
    struct ClassId = u32;
}

/// The objects and the edges that have been added to a picture, but for those whose kind or label is ignored.
pub(crate) struct Arrivals {
    pub objects: Vec<ObjectId>,
    pub edges: Vec<EdgeId>,
}

pub struct Scene<'a> {
    pub picture: Cow<'a, Picture>,
    lexicon: &'a Lexicon<'a>,
    /// Whether the grammar's `ignore`s are out of force.
    pub(crate) ignores_nothing: bool,
    /// The objects that are not ignored, in file order.
    pub objects: Vec<ObjectId>,
    /// The edges that are not ignored, in file order.
    pub edges: Vec<EdgeId>,
    /// For each kind, the terminals whose words it fits, or nothing if it is ignored.
    terminals_by_kind: Vec<Option<Terminals>>,
    /// For each object on which conditions have had their say, what stands in for the entry of its kind.
    class_by_object: Vec<Option<ClassId>>,
    classes: IndexVec<ClassId, Option<Terminals>>,
    class_ids: FxHashMap<Option<Terminals>, ClassId>,
    /// For each edge relation, the labels that fit its words.
    fitting_labels: IndexVec<RelationId, FixedBitSet>,
    /// For each edge relation that a condition defines, the edges that meet it.
    selected_edges: IndexVec<RelationId, FixedBitSet>,
    is_label_ignored: Vec<bool>,
    /// For each object, the edges at it. The list is empty while the picture has no edges.
    incident: Vec<SmallVec<[EdgeId; 4]>>,
    objects_seen: usize,
    edges_seen: usize,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(lexicon: &'a Lexicon<'a>, picture: Cow<'a, Picture>) -> Scene<'a> {
        let empty_sets = index_vec::index_vec![FixedBitSet::new(); lexicon.grammar.relations.len()];
        Scene {
            picture,
            lexicon,
            ignores_nothing: false,
            objects: Vec::new(),
            edges: Vec::new(),
            terminals_by_kind: Vec::new(),
            class_by_object: Vec::new(),
            classes: IndexVec::new(),
            class_ids: FxHashMap::default(),
            fitting_labels: empty_sets.clone(),
            selected_edges: empty_sets,
            is_label_ignored: Vec::new(),
            incident: Vec::new(),
            objects_seen: 0,
            edges_seen: 0,
        }
    }

    /// Gives what has been added to the picture since the last call. It is not in the scene until it is taken in.
    pub(crate) fn arrivals(&mut self) -> Arrivals {
        for kind in self.terminals_by_kind.len()..self.picture.kind_count() {
            let kind: &str = self.picture.kind(KindId::new(kind));
            let all_the_same = || self.ignores_nothing.then(|| self.lexicon.fitting_terminals(kind));
            self.terminals_by_kind.push(self.lexicon.terminals_of(kind).or_else(all_the_same));
        }
        for label in self.is_label_ignored.len()..self.picture.label_count() {
            self.classify_label(LabelId::new(label));
        }
        let object_count = self.picture.object_count();
        let mut objects: Vec<ObjectId> = (self.objects_seen..object_count).map(ObjectId::new).collect();
        objects.retain(|&object| !self.is_ignored(object));
        let all_edges = self.picture.edges();
        let mut edges: Vec<EdgeId> = (self.edges_seen..all_edges.len()).map(EdgeId::new).collect();
        edges.retain(|edge| !self.is_label_ignored[all_edges[edge.index()].label.index()]);
        self.objects_seen = object_count;
        self.edges_seen = all_edges.len();
        Arrivals { objects, edges }
    }

    fn classify_label(&mut self, label: LabelId) {
        let grammar = self.lexicon.grammar;
        let text = self.picture.label(label);
        self.is_label_ignored.push(!self.ignores_nothing && grammar.ignored_labels.fits(text));
        for (relation, fitting) in grammar.relations.iter().zip(&mut self.fitting_labels) {
            if matches!(&relation.kind, RelationKind::Edge(words) if words.fits(text)) {
                fitting.grow_and_insert(label.index());
            }
        }
    }

    /// Takes in objects, and those of the edges whose ends are not ignored.
    pub(crate) fn take_in(&mut self, arrivals: Arrivals) {
        if self.objects.is_empty() {
            self.objects = arrivals.objects;
        } else {
            self.objects.extend(arrivals.objects);
        }
        if !arrivals.edges.is_empty() {
            self.incident.resize(self.picture.object_count(), SmallVec::new());
        }
        for id in arrivals.edges {
            let edge = self.picture.edges()[id.index()];
            if self.is_ignored(edge.from) || self.is_ignored(edge.to) {
                continue;
            }
            self.edges.push(id);
            self.incident[edge.from.index()].push(id);
            if edge.to != edge.from {
                self.incident[edge.to.index()].push(id);
            }
        }
    }

    /// Gives an object other terminals than its kind has or, with none, makes it ignored.
    pub(crate) fn reclassify(&mut self, object: ObjectId, terminals: Option<Terminals>) {
        let class =
            *self.class_ids.entry(terminals).or_insert_with_key(|terminals| self.classes.push(terminals.clone()));
        if self.class_by_object.len() <= object.index() {
            self.class_by_object.resize(self.picture.object_count(), None);
        }
        self.class_by_object[object.index()] = Some(class);
    }

    pub(crate) fn select_edge(&mut self, relation: RelationId, edge: EdgeId) {
        self.selected_edges[relation].grow_and_insert(edge.index());
    }

    #[inline]
    pub fn is_ignored(&self, object: ObjectId) -> bool {
        self.class(object).is_none()
    }

    /// The terminals that an object matches.
    #[inline]
    pub fn terminals(&self, object: ObjectId) -> &[SymbolId] {
        self.class(object).unwrap_or_default()
    }

    #[inline]
    fn class(&self, object: ObjectId) -> Option<&[SymbolId]> {
        match self.class_by_object.get(object.index()) {
            Some(&Some(class)) => self.classes[class].as_deref(),
            _ => self.terminals_by_kind[self.picture.object(object).kind_id().index()].as_deref(),
        }
    }

    #[inline]
    pub fn fits(&self, object: ObjectId, terminal: SymbolId) -> bool {
        self.terminals(object).contains(&terminal)
    }

    /// Whether an object matches any of the terminals whose ids are in the set.
    #[inline]
    pub fn fits_any(&self, object: ObjectId, terminals: &FixedBitSet) -> bool {
        self.terminals(object).iter().any(|terminal| terminals.contains(terminal.index()))
    }

    /// Whether an edge meets the condition that defines a relation, if one does.
    #[inline]
    pub fn is_selected(&self, relation: RelationId, edge: EdgeId) -> bool {
        self.selected_edges[relation].contains(edge.index())
    }

    /// Whether an edge relation holds along an edge.
    #[inline]
    pub fn takes(&self, relation: RelationId, edge: EdgeId) -> bool {
        let label = self.picture.edges()[edge.index()].label;
        self.fitting_labels[relation].contains(label.index()) || self.is_selected(relation, edge)
    }

    /// The edges that enter or leave an object, in file order.
    #[inline]
    pub fn edges_at(&self, object: ObjectId) -> &[EdgeId] {
        self.incident.get(object.index()).map_or(&[], |edges| edges)
    }

    /// Where an edge relation leads from `object` along this edge, if it does.
    #[inline]
    pub fn far_end(&self, id: EdgeId, link: Link, object: ObjectId) -> Option<ObjectId> {
        let edge = &self.picture.edges()[id.index()];
        let near = if link.inverted { edge.to } else { edge.from };
        let far = if link.inverted { edge.from } else { edge.to };
        let end = if near == object { Some(far) } else { (edge.undirected && far == object).then_some(near) };
        end.filter(|_| self.takes(link.relation, id))
    }

    /// The edges along which an edge relation holds from one object to the other.
    #[inline]
    pub fn edges_between(&self, relation: RelationId, from: ObjectId, to: ObjectId) -> impl Iterator<Item = EdgeId> {
        // Either object may be a hub with thousands of edges.
        let fewer: &[EdgeId] = std::cmp::min_by_key(self.edges_at(from), self.edges_at(to), |edges| edges.len());
        let forward = Link { relation, inverted: false };
        fewer.iter().copied().filter(move |&edge| self.far_end(edge, forward, from) == Some(to))
    }

    pub fn describe_edge(&self, edge: EdgeId) -> String {
        let edge = &self.picture.edges()[edge.index()];
        let from = self.describe(edge.from);
        let to = self.describe(edge.to);
        let ends = if edge.undirected { format!("between {from} and {to}") } else { format!("from {from} to {to}") };
        match self.picture.label(edge.label) {
            "" => format!("the unlabelled edge {ends}"),
            label => format!("the edge {} {ends}", quote(label)),
        }
    }

    /// Names an object as users know it: by its kind, its text if that differs, and its id unless that only adds length.
    pub fn describe(&self, object: ObjectId) -> String {
        let object = self.picture.object(object);
        let id = object.id();
        let kind = object.kind();
        let text = object.text();
        if text == kind || text.is_empty() {
            return format!("{} (id {id})", quote(kind));
        }
        let shown: String = text.chars().take(MAX_LABEL_CHARACTERS).collect();
        let ellipsis = if shown.len() < text.len() { "…" } else { "" };
        let named = format!("{kind} {}{ellipsis}", quote(&shown));
        if text == id || id.len() > MAX_SHOWN_ID { named } else { format!("{named} (id {id})") }
    }
}
