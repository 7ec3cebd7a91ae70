//! All that an engine sees of one parse. An engine adds only its search.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{Anchor, AttributeId, Link};
use vgram_pictures::ObjectId;
use vgram_queries::cover::{Cover, Covers};
use vgram_queries::meter::Meter;
use vgram_queries::scene::Scene;
use vgram_queries::values::{Extent, Store, Value};
use vgram_queries::{GroupIndex, JoinKeys, KnownEnd, Objects};

use crate::forest::{Forest, NodeId, Part};
use crate::options::Options;
use crate::plan::{JoinEnd, Plan};
use crate::rules::{Applier, Checker, free_sets, roots};
use crate::trace::{Step, StepNumber, TracedItem};

pub(crate) struct Session<'a> {
    pub grammar: &'a CoreGrammar,
    pub plan: &'a Plan<'a>,
    pub options: Options,
    /// An engine proposes partial items and whole rules to this.
    pub rules: Applier<'a>,
    pub roots: IndexSet<NodeId, FxBuildHasher>,
    pub trace: Option<Vec<Step>>,
}

/// An argument of an expander, with the child that fills its element.
pub(crate) struct FilledAnchor {
    pub rule: CoreRuleId,
    pub anchor: Anchor,
    pub part: Part,
}

impl<'a> Session<'a> {
    pub fn new(rules: Applier<'a>, options: &Options) -> Session<'a> {
        let Checker { grammar, plan, .. } = rules.checker;
        Session {
            grammar,
            plan,
            options: options.clone(),
            rules,
            roots: IndexSet::default(),
            trace: options.trace.then(Vec::new),
        }
    }

    #[inline]
    pub fn scene(&self) -> &Scene<'a> {
        &self.rules.checker.eval.store.scene
    }

    #[inline]
    pub fn forest(&self) -> &Forest {
        &self.rules.forest
    }

    #[inline]
    pub fn meter(&mut self) -> &mut Meter {
        &mut self.rules.checker.eval.store.meter
    }

    #[inline]
    pub fn covers(&mut self) -> &mut Covers {
        &mut self.rules.checker.eval.store.covers
    }

    /// The objects that are not ignored, in file order.
    pub fn objects(&self) -> &[ObjectId] {
        &self.scene().objects
    }

    /// Where an engine that can begin anywhere begins. The picture has at least one object.
    pub fn start_object(&self) -> ObjectId {
        self.options.from.filter(|&object| !self.scene().is_ignored(object)).unwrap_or(self.objects()[0])
    }

    /// Touches all objects depth first along their edges, and gives them in that order. In file order, a large cover would
    /// have many gaps.
    pub fn number_along_edges(&mut self) -> Vec<ObjectId> {
        let Store { scene, covers, .. } = &mut self.rules.checker.eval.store;
        let edges = scene.picture.edges();
        let mut is_entered: Vec<bool> = vec![false; scene.picture.object_count()];
        for edge in &scene.edges {
            is_entered[edges[edge.index()].to.index()] = true;
        }
        let sources = scene.objects.iter().filter(|object| !is_entered[object.index()]);
        let mut pending: Vec<ObjectId> = sources.chain(&scene.objects).rev().copied().collect();
        let mut is_seen: Vec<bool> = vec![false; scene.picture.object_count()];
        let mut order: Vec<ObjectId> = Vec::with_capacity(scene.objects.len());
        while let Some(object) = pending.pop() {
            if !std::mem::replace(&mut is_seen[object.index()], true) {
                covers.rank(object.index());
                order.push(object);
                let first_added = pending.len();
                pending.extend(scene.edges_at(object).iter().map(|edge| edges[edge.index()].to));
                // A fixed set takes its members in file order, so they are numbered in that order too.
                pending[first_added..].sort_unstable_by_key(|&target| std::cmp::Reverse(target));
            }
        }
        order
    }

    /// The objects that `link` leads to from `object`, in file order. The relation must not be `unread`.
    #[inline]
    pub fn related(&mut self, link: Link, object: ObjectId) -> Objects {
        self.rules.checker.linked(link, object)
    }

    /// The objects outside `read` that `link` leads to from `object`.
    #[inline]
    pub fn related_unread(&mut self, link: Link, object: ObjectId, read: Cover) -> Objects {
        if self.rules.checker.succession.is_none() {
            return self.rules.checker.eval.related_unread(link, object, read);
        }
        let mut objects = self.related(link, object);
        objects.retain(|object| !self.covers().contains(read, object.index()));
        objects
    }

    /// The object outside `read` that `link` leads to from `object`, if there is exactly one.
    #[inline(always)]
    pub fn only_unread(&mut self, link: Link, object: ObjectId, read: Cover) -> Option<ObjectId> {
        self.rules.checker.eval.only_unread(link, object, read)
    }

    /// Gives the entries of `index` that `link` might lead to from an anchor. It also gives the box of that anchor, under
    /// which the opposite search can find it.
    pub fn related_groups<'i, T>(
        &mut self,
        index: &'i mut GroupIndex<T>,
        link: Link,
        FilledAnchor { rule, anchor, part }: FilledAnchor,
    ) -> (impl Iterator<Item = &'i T> + use<'i, T>, Extent) {
        let Applier { checker, forest, .. } = &mut self.rules;
        checker.eval.scope.clear();
        let origin: Part = checker.object_at(forest, part, anchor.attribute).map_or(part, Part::leaf);
        let extent: Extent = checker.extent_around(forest, &[origin]);
        let value: Value = match origin.node() {
            Ok(node) => checker.load_node(forest, node, extent),
            Err(object) => Value::object(object),
        };
        let known = KnownEnd { value, may_change: self.plan.rules[rule].might_clash };
        (checker.eval.group_candidates(index, link, known), extent)
    }

    /// What a child is filed under, as one side of a rule's join.
    pub fn join_keys(&mut self, rule: CoreRuleId, end: JoinEnd, child: Part) -> JoinKeys {
        self.rules.checker.join_keys(&self.rules.forest, rule, end, child)
    }

    #[inline]
    pub fn cover_of(&mut self, part: Part) -> Cover {
        self.rules.checker.cover_of(&self.rules.forest, part)
    }

    /// Whether a cover holds every object that is not ignored.
    #[inline]
    pub fn is_whole(&self, cover: Cover) -> bool {
        self.rules.checker.eval.store.is_whole(cover)
    }

    /// A leaf's object, or the object in a node's expander attribute.
    #[inline]
    pub fn object_at(&self, part: Part, attribute: Option<AttributeId>) -> Option<ObjectId> {
        self.rules.checker.object_at(&self.rules.forest, part, attribute)
    }

    /// Takes a node as a root if it is one, and tells whether it is a new one.
    pub fn accept(&mut self, node: NodeId) -> bool {
        let Applier { checker, forest, .. } = &mut self.rules;
        roots::spans_picture(checker, forest, node)
            && roots::shortfall(checker, forest, node, self.options.first).is_none()
            && self.roots.insert(node)
    }

    /// Puts the rules with free sets together from the groups that the search has found.
    pub fn assemble(&mut self) -> Result<(), Stop> {
        for free in self.grammar.free_rules() {
            for node in free_sets::assemble(&mut self.rules, free)? {
                if self.accept(node) {
                    self.record("cover", &[], |session| session.describe_node(node));
                }
            }
        }
        Ok(())
    }

    /// Adds a step to the trace. `describe` runs only if one is kept.
    #[inline]
    pub fn record(
        &mut self,
        operation: &'static str,
        from: &[StepNumber],
        describe: impl FnOnce(&mut Self) -> TracedItem,
    ) -> StepNumber {
        if self.trace.is_none() {
            return 0;
        }
        let item = describe(self);
        self.push_step(operation, from, item)
    }

    /// Describes a finished group for the trace, by its symbol and the objects in its deciding attributes.
    pub fn describe_node(&mut self, node: NodeId) -> TracedItem {
        let symbol = self.forest().symbol(node);
        let mut item = format!("[{}", self.grammar.symbols[symbol].name);
        for &name in &self.plan.deciding[symbol] {
            if let Some(object) = self.object_at(Part::group(node), Some(name)) {
                item += &format!(" {}={}", self.grammar.attributes[name], self.scene().picture.object(object).id());
            }
        }
        let rule = self.forest().derivations(node).next().map(|derivation| self.forest().rule(derivation));
        TracedItem { item: item + "]", cover: self.forest().cover(node), rule }
    }

    #[cold]
    fn push_step(
        &mut self,
        operation: &'static str,
        from: &[StepNumber],
        TracedItem { item, cover, rule }: TracedItem,
    ) -> StepNumber {
        let cover = self.rules.checker.eval.store.objects_in(cover);
        // The meter remembers a stop, and ends the parse at its next step.
        let _ = self.meter().reserve_bytes(size_of::<Step>() + item.len() + size_of_val(&cover[..]));
        let from = from.iter().filter(|&&number| number > 0).map(|&number| number as usize).collect();
        let steps = self.trace.get_or_insert_default();
        steps.push(Step { operation, item, cover, from, rule: rule.map(|rule| self.grammar.number(rule)) });
        steps.len() as StepNumber
    }
}
