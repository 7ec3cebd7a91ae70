//! The one evaluator of expressions, equations and relations.

mod blame;
mod export;
mod expr;
mod features;
mod frozen;
mod operators;
mod paths;
mod texts;
mod value;

use std::borrow::Cow;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_analysis::grammar::{AttributeId, FunctionId, RegexId};
use vgram_analysis::{Budget, Grammar};
use vgram_pictures::{ObjectId, Picture};

pub(crate) use features::{Cell, CellId};
pub(crate) use value::{Bits, Extent, Value};

use self::texts::{Text, Texts};
use crate::cover::{Cover, Covers};
use crate::meter::Meter;
use crate::plan::Plan;
use crate::relations::Relations;
use crate::scene::Scene;

/// A nonterminal element, or `self`, while a rule is evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Group<'a> {
    /// Its attributes, whose cells follow one another from `first_cell`.
    pub attributes: &'a [AttributeId],
    pub first_cell: CellId,
    pub cover: Cover,
    pub extent: Extent,
}

pub(crate) struct Evaluator<'a> {
    pub grammar: &'a Grammar,
    pub plan: &'a Plan<'a>,
    pub scene: Scene<'a>,
    pub meter: Meter,
    pub covers: Covers,
    pub relations: Relations,

    /// What the elements of the rule at hand stand for, and `self`.
    pub elements: Vec<Value>,
    pub own: Value,
    pub groups: Vec<Group<'a>>,
    pub cells: Vec<Cell>,
    /// The cells of the missing fields and props that its equations have named.
    pub missing: Vec<((Value, AttributeId), CellId)>,
    /// The arguments of the calls in progress.
    pub locals: Vec<Value>,
    /// Set when a path reads something that a later equation could still change.
    pub read_unsettled: bool,
    pub tree_count: f64,

    texts: Texts,
    literals: Vec<Text>,
    kinds: Vec<Option<Text>>,
    json: IndexSet<serde_json::Value, FxBuildHasher>,
    footprints: IndexMap<Cover, Extent, FxBuildHasher>,
    matches: FxHashMap<(RegexId, Text), bool>,
    /// The results of constants, and of functions of one object.
    results: FxHashMap<(FunctionId, Option<ObjectId>), Value>,
}

impl<'a> Evaluator<'a> {
    pub fn new(grammar: &'a Grammar, plan: &'a Plan<'a>, picture: Cow<'a, Picture>, budget: Budget) -> Evaluator<'a> {
        let mut texts = Texts::default();
        Evaluator {
            grammar,
            plan,
            scene: Scene::new(grammar, plan, picture),
            meter: Meter::new(budget),
            covers: Covers::default(),
            relations: Relations::new(grammar),
            elements: Vec::new(),
            own: Value::Unset,
            groups: Vec::new(),
            cells: Vec::new(),
            missing: Vec::new(),
            locals: Vec::new(),
            read_unsettled: false,
            tree_count: 0.0,
            literals: grammar.texts.iter().map(|text| texts.intern(text)).collect(),
            texts,
            kinds: Vec::new(),
            json: IndexSet::default(),
            footprints: IndexMap::default(),
            matches: FxHashMap::default(),
            results: FxHashMap::default(),
        }
    }

    /// Takes in an object that was added to the picture with its edges. Tells whether every answer given
    /// so far still stands.
    pub fn take_in(&mut self, new: ObjectId) -> bool {
        self.scene.catch_up(self.grammar, self.plan);
        self.results.clear();
        self.refresh_relations(new)
    }

    /// Forgets the rule at hand.
    #[inline]
    pub fn clear(&mut self) {
        self.elements.clear();
        self.own = Value::Unset;
        self.groups.clear();
        self.cells.clear();
        self.missing.clear();
    }

    /// Makes a group whose first attributes are as they were frozen. With no cells, all are unset.
    #[inline]
    pub fn add_group(&mut self, attributes: &'a [AttributeId], frozen: &[Cell], cover: Cover, extent: Extent) -> Value {
        let first_cell = self.thaw(frozen);
        if frozen.is_empty() {
            self.cells.resize(self.cells.len() + attributes.len(), Cell::Unset);
        }
        self.groups.push(Group { attributes, first_cell, cover, extent });
        Value::Group(self.groups.len() as u32 - 1)
    }

    pub fn extent_of(&self, object: ObjectId) -> Extent {
        Extent::of(self.scene.picture.object(object).bounds())
    }
}
