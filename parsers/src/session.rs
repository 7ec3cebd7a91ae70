//! The state of one parse, shared by all engines: an engine adds only its search.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use vgram_analysis::Grammar;
use vgram_analysis::grammar::{AttributeId, Fringe};
use vgram_pictures::{ObjectId, Picture};

use crate::cover::{Cover, Covers};
use crate::eval::{Cell, Evaluator, Value};
use crate::forest::{Forest, NodeId, Part};
use crate::plan::Plan;
use crate::rejection::Clues;
use crate::trace::Made;
use crate::{Options, Step};

pub(crate) struct Session<'a> {
    pub grammar: &'a Grammar,
    pub plan: &'a Plan<'a>,
    pub options: Options,
    pub eval: Evaluator<'a>,
    pub forest: Forest,
    pub edge_covers: Covers,
    /// The deciding attributes of the rule that was last evaluated.
    pub frozen: Vec<Cell>,
    pub roots: IndexSet<NodeId, FxBuildHasher>,
    /// For each direction, the objects that a chain can begin with, once that has been asked.
    pub firsts: [Vec<bool>; 2],
    /// Whether to drop groups that nothing around them can take.
    pub looks_ahead: bool,
    pub clues: Clues,
    pub trace: Option<Vec<Step>>,
}

/// Why a node of the start symbol over all the objects is still no root.
pub(crate) enum Shortfall<'a> {
    UnusedEdges,
    OtherFirst,
    BeforeFringe { fringe: &'a Fringe, least: ObjectId, before: ObjectId },
}

impl<'a> Session<'a> {
    pub fn new(grammar: &'a Grammar, plan: &'a Plan<'a>, picture: Cow<'a, Picture>, options: &Options) -> Session<'a> {
        Session {
            grammar,
            plan,
            options: options.clone(),
            eval: Evaluator::new(grammar, plan, picture, options.budget.clone()),
            forest: Forest::default(),
            edge_covers: Covers::default(),
            frozen: Vec::new(),
            roots: IndexSet::default(),
            firsts: Default::default(),
            looks_ahead: false,
            clues: Clues::default(),
            trace: options.trace.then(Vec::new),
        }
    }

    /// The objects that are not ignored, in file order.
    pub fn objects(&self) -> &[ObjectId] {
        &self.eval.scene.objects
    }

    /// Where an engine that can begin anywhere begins. There is at least one object.
    pub fn start_object(&self) -> ObjectId {
        self.options.from.filter(|&object| !self.eval.scene.is_ignored(object)).unwrap_or(self.objects()[0])
    }

    #[inline]
    pub fn cover_of(&mut self, part: Part) -> Cover {
        match part.node() {
            Ok(node) => self.forest.cover(node),
            Err(object) => self.eval.covers.single(object.index()),
        }
    }

    /// The objects under those parts that have been found.
    pub fn cover_around(&mut self, parts: &[Part]) -> Cover {
        parts.iter().filter(|&&part| part != Part::MISSING).fold(Cover::EMPTY, |cover, &part| {
            let added = self.cover_of(part);
            self.eval.covers.union(cover, added)
        })
    }

    pub fn objects_in(&self, cover: Cover) -> Vec<ObjectId> {
        self.eval.covers.members(cover).into_iter().map(ObjectId::new).collect()
    }

    #[inline]
    pub fn is_whole(&self, cover: Cover) -> bool {
        self.eval.covers.len(cover) == self.objects().len()
    }

    /// A leaf's object, or the plain value in a node's deciding attribute.
    #[inline]
    pub fn atom_at(&self, part: Part, attribute: Option<AttributeId>) -> Option<Value> {
        let node = match part.node() {
            Ok(node) => node,
            Err(object) => return attribute.is_none().then_some(Value::Object(object)),
        };
        let slot = self.plan.deciding[self.forest.symbol(node)].iter().position(|&name| Some(name) == attribute)?;
        match self.forest.cells(node)[slot] {
            Cell::Atom(value) => Some(value),
            _ => None,
        }
    }

    /// A leaf's object, or the object in a node's expander attribute.
    #[inline]
    pub fn object_at(&self, part: Part, attribute: Option<AttributeId>) -> Option<ObjectId> {
        match (part.node(), self.atom_at(part, attribute)) {
            (Err(object), _) | (_, Some(Value::Object(object))) => Some(object),
            _ => None,
        }
    }

    /// Takes a node as a root if it is one.
    pub fn accept(&mut self, node: NodeId) -> bool {
        let is_root = self.spans_picture(node) && self.shortfall(node).is_none();
        is_root && self.roots.insert(node)
    }

    pub fn spans_picture(&self, node: NodeId) -> bool {
        self.forest.symbol(node) == self.grammar.start && self.is_whole(self.forest.cover(node))
    }

    pub fn shortfall(&mut self, node: NodeId) -> Option<Shortfall<'a>> {
        if self.grammar.cover_edges.is_some()
            && self.edge_covers.len(self.forest.used_edges(node)) < self.eval.scene.edges.len()
        {
            return Some(Shortfall::UnusedEdges);
        }
        if self.options.first.is_some()
            && self.object_at(Part::group(node), Some(AttributeId::FIRST)) != self.options.first
        {
            return Some(Shortfall::OtherFirst);
        }
        self.grammar.fringes.iter().find_map(|fringe| {
            let least = self.object_at(Part::group(node), Some(fringe.lo))?;
            let before = *self.eval.related(fringe.link.inverse(), least).first()?;
            Some(Shortfall::BeforeFringe { fringe, least, before })
        })
    }

    /// A finished group for the trace: its symbol, and the objects in its deciding attributes.
    pub fn describe_node(&mut self, node: NodeId) -> Made {
        let symbol = self.forest.symbol(node);
        let mut item = format!("[{}", self.grammar.symbols[symbol].name);
        for &name in &self.plan.deciding[symbol] {
            if let Some(object) = self.object_at(Part::group(node), Some(name)) {
                item += &format!(" {}={}", self.grammar.attributes[name], self.eval.scene.picture.object(object).id());
            }
        }
        let rule = self.forest.derivations(node).last().map(|derivation| self.forest.rule(derivation));
        Made { item: item + "]", cover: self.forest.cover(node), rule }
    }
}
