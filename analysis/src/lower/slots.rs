//! Finds written elements, and what is read of them, among the parts of a segment.
//!
//! An element that lies under a helper is read through a slot: an attribute of that helper. Each use gets a slot for
//! just what it reads, so that only what can decide a match tells the helper's nodes apart.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_syntax::Span;

use super::Lowering;
use super::build::Builder;
use super::folds::Fold;
use super::segments::{Part, Segment};
use crate::grammar::Rule;
use crate::ir::{Anchor, AttributeId, Base, BinaryOp, Builtin, Expr, ExprKind, Path, SymbolId};

/// The names that are read of each item of a list. With no set, the items are read whole.
pub(super) type Projection = Option<BTreeSet<AttributeId>>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// The latest of these elements, or one attribute of it.
    Latest(Vec<usize>, Option<AttributeId>),
    /// Whether any of these elements is there.
    Presence(Vec<usize>),
    Items(Vec<usize>, Projection),
    /// The result so far of the fold that is written at this place.
    Fold(Vec<usize>, Span),
    /// The objects under these elements.
    Footprint(Vec<usize>),
    /// An attribute of the spelling's first element, or of its last.
    End(AttributeId, AttributeId),
}

pub(super) struct Slots<'l, 'g> {
    pub lowering: &'l mut Lowering<'g>,
    pub rule: &'g Rule,
    pub build: Builder,
    pub folds: FxHashMap<Span, Fold>,
    /// The written elements that can lie under each helper.
    held: FxHashMap<SymbolId, BTreeSet<usize>>,
    all: IndexMap<Slot, AttributeId, FxBuildHasher>,
}

impl<'l, 'g> Slots<'l, 'g> {
    pub fn new(lowering: &'l mut Lowering<'g>, rule: &'g Rule, segments: &[Segment]) -> Slots<'l, 'g> {
        let mut held: FxHashMap<SymbolId, BTreeSet<usize>> = FxHashMap::default();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for segment in segments.iter().filter(|segment| segment.symbol != rule.symbol) {
                let mut own = held.remove(&segment.symbol).unwrap_or_default();
                let known = own.len();
                for part in &segment.parts {
                    match part {
                        Part::Element(step) => _ = own.insert(step.to),
                        Part::Helper(inner) => own.extend(held.get(inner).into_iter().flatten()),
                    }
                }
                has_grown |= own.len() > known;
                held.insert(segment.symbol, own);
            }
        }
        Slots { lowering, rule, build: Builder(rule.span), folds: FxHashMap::default(), held, all: IndexMap::default() }
    }

    /// Gives the slots that a helper can have a value for.
    pub fn of_helper(&self, helper: SymbolId) -> Vec<(Slot, AttributeId)> {
        let is_held = |slot: &Slot| match slot {
            Slot::Latest(elements, _)
            | Slot::Presence(elements)
            | Slot::Items(elements, _)
            | Slot::Fold(elements, _)
            | Slot::Footprint(elements) => self.holds(Part::Helper(helper), elements),
            Slot::End(..) => true,
        };
        self.all.iter().filter(|(slot, _)| is_held(slot)).map(|(slot, attribute)| (slot.clone(), *attribute)).collect()
    }

    /// Whether a part is one of these elements, or can have one under it.
    pub fn holds(&self, part: Part, elements: &[usize]) -> bool {
        match part {
            Part::Element(step) => elements.contains(&step.to),
            Part::Helper(helper) => {
                self.held.get(&helper).is_some_and(|held| elements.iter().any(|element| held.contains(element)))
            }
        }
    }

    pub fn symbol(&self, part: Part) -> SymbolId {
        match part {
            Part::Element(step) => self.rule.elements[step.to].symbol,
            Part::Helper(helper) => helper,
        }
    }

    pub fn is_terminal(&self, part: Part) -> bool {
        self.lowering.core.symbols[self.symbol(part)].is_terminal()
    }

    /// Gives a slot's value in a segment, unless it has none there.
    pub fn value(&mut self, segment: &Segment, slot: &Slot) -> Option<Expr> {
        let build = self.build;
        Some(match slot {
            Slot::Latest(elements, attribute) => build.read(self.locate(segment, elements, attribute.as_slice())?),
            Slot::End(end, attribute) => build.read(self.end(segment, *end, *attribute)?),
            Slot::Presence(elements) => {
                let each = self.each(segment, slot, elements, |_, _| build.expr(ExprKind::Bool(true)));
                let either = each.into_iter().reduce(|one, other| build.binary(one, BinaryOp::Or, other));
                either.unwrap_or(build.expr(ExprKind::Bool(false)))
            }
            Slot::Items(elements, projection) => {
                let lists = self.each(segment, slot, elements, |slots, index| {
                    build.expr(ExprKind::List(vec![slots.item(segment, index, projection)]))
                });
                concatenate(build, lists)
            }
            Slot::Fold(elements, place) => {
                let fold = self.folds[place].clone();
                let each = self.each(segment, slot, elements, |slots, index| {
                    fold.of(build, vec![slots.projected(index, fold.projection())])
                });
                each.into_iter()
                    .reduce(|earlier, later| fold.join(build, earlier, later))
                    .unwrap_or_else(|| fold.of(build, Vec::new()))
            }
            Slot::Footprint(elements) => {
                match self.each(segment, slot, elements, |_, index| build.read(build.path(Base::Element(index), []))) {
                    mut held if held.len() == 1 && held[0].path().is_some_and(|path| !path.names.is_empty()) => {
                        held.pop()?
                    }
                    groups => build.call(Builtin::Footprint, groups),
                }
            }
        })
    }

    /// Gives the path to what `names` read of whichever of these elements is there, unless none can be.
    pub fn locate(&mut self, segment: &Segment, elements: &[usize], names: &[AttributeId]) -> Option<Path> {
        let index = segment.parts.iter().rposition(|&part| self.holds(part, elements))?;
        let are_objects = match segment.parts[index] {
            part @ Part::Element(_) => self.is_terminal(part),
            Part::Helper(_) => elements.iter().all(|&element| self.is_terminal(Part::unlinked(element))),
        };
        let mut names = names.iter().copied().skip_while(|name| are_objects && name.is_chain_end());
        let slot = matches!(segment.parts[index], Part::Helper(_)).then(|| {
            let attribute = if are_objects { None } else { names.next() };
            self.attribute(&Slot::Latest(elements.to_vec(), attribute))
        });
        Some(self.build.path(Base::Element(index), slot.into_iter().chain(names)))
    }

    pub fn locate_anchor(&mut self, segment: &Segment, anchor: Anchor) -> Option<Path> {
        self.locate(segment, &[anchor.element], anchor.attribute.as_slice())
    }

    /// Gives the path to an attribute of the spelling's first or last element, if that can have the rule's own symbol.
    pub fn end(&mut self, segment: &Segment, end: AttributeId, attribute: AttributeId) -> Option<Path> {
        let index = if end == AttributeId::FIRST { 0 } else { segment.parts.len() - 1 };
        let name = match segment.parts[index] {
            Part::Helper(_) => self.attribute(&Slot::End(end, attribute)),
            part => (self.symbol(part) == self.rule.symbol).then_some(attribute)?,
        };
        Some(self.build.path(Base::Element(index), [name]))
    }

    /// Gives the anchor that a path of a segment is, if it is one.
    pub fn as_anchor(&self, segment: &Segment, path: &Path) -> Option<Anchor> {
        let Base::Element(element) = path.base else { return None };
        match (self.is_terminal(segment.parts[element]), &path.names[..]) {
            (true, []) => Some(Anchor { element, attribute: None }),
            (false, &[attribute]) if attribute.field().is_none() => {
                Some(Anchor { element, attribute: Some(attribute) })
            }
            _ => None,
        }
    }

    /// Gives the elements that a path can begin at, and whether they make a list.
    pub fn elements(&self, base: Base) -> Option<(Vec<usize>, bool)> {
        match base {
            Base::Element(element) => Some((vec![element], false)),
            Base::Varying(name) => {
                Some((self.rule.varying(name).elements.clone(), self.rule.varying(name).count.can_be_many))
            }
            Base::Own | Base::Local(_) => None,
        }
    }

    /// The elements of a chain are in the order of the spelling, and those of a set rule in written order.
    pub fn list(&mut self, segment: &Segment, elements: Vec<usize>, projection: Projection) -> Expr {
        let projection = self.smallest(&elements, projection);
        let runs: Vec<Vec<usize>> =
            if self.rule.is_chain { vec![elements] } else { elements.into_iter().map(|it| vec![it]).collect() };
        let lists = runs.into_iter().filter_map(|run| {
            let is_keyed = self.is_keyed(run[0], &projection);
            let items = self.value(segment, &Slot::Items(run, projection.clone()))?;
            Some(if is_keyed { self.build.call(Builtin::InFileOrder, vec![items]) } else { items })
        });
        let lists = lists.collect();
        concatenate(self.build, lists)
    }

    /// An object is as small as anything that is read of it.
    pub fn smallest(&self, elements: &[usize], projection: Projection) -> Projection {
        let are_objects = elements.iter().all(|&element| self.is_terminal(Part::unlinked(element)));
        projection.filter(|names| !are_objects || names.is_empty())
    }

    /// The members of a free set are found in no order, so each is listed with the key that it is sorted by.
    fn is_keyed(&self, element: usize, projection: &Projection) -> bool {
        self.rule.is_set(element)
            && self.rule.fixer(element).is_none()
            && projection.as_ref().is_none_or(|names| !names.is_empty())
    }

    fn item(&mut self, segment: &Segment, index: usize, projection: &Projection) -> Expr {
        let (build, item) = (self.build, self.projected(index, projection));
        match segment.parts[index] {
            Part::Element(step) if self.is_keyed(step.to, projection) => {
                let whole = build.read(build.path(Base::Element(index), []));
                build.expr(ExprKind::List(vec![build.call(Builtin::Earliest, vec![whole]), item]))
            }
            _ => item,
        }
    }

    fn projected(&mut self, index: usize, projection: &Projection) -> Expr {
        let (build, texts) = (self.build, &mut self.lowering.core.texts);
        let read = |name: Option<AttributeId>| build.read(build.path(Base::Element(index), name));
        match projection {
            None => read(None),
            Some(names) if names.is_empty() => build.expr(ExprKind::Bool(true)),
            Some(names) => {
                let keys = names.iter().map(|&name| {
                    let key = &self.lowering.grammar.attributes[name];
                    texts.position(|text| text == key).unwrap_or_else(|| texts.push(key.clone()))
                });
                build.expr(ExprKind::Record(keys.collect(), names.iter().map(|&name| read(Some(name))).collect()))
            }
        }
    }

    /// Gives an expression for each part that holds any of the elements: the slot of a helper, or what `of_element` makes.
    fn each(
        &mut self,
        segment: &Segment,
        slot: &Slot,
        elements: &[usize],
        of_element: impl Fn(&mut Self, usize) -> Expr,
    ) -> Vec<Expr> {
        let holders: Vec<usize> =
            (0..segment.parts.len()).filter(|&index| self.holds(segment.parts[index], elements)).collect();
        let build = self.build;
        let of_part = |index: usize| match segment.parts[index] {
            Part::Helper(_) => build.read(build.path(Base::Element(index), [self.attribute(slot)])),
            Part::Element(_) => of_element(self, index),
        };
        holders.into_iter().map(of_part).collect()
    }

    pub fn attribute(&mut self, slot: &Slot) -> AttributeId {
        if let Some(&known) = self.all.get(slot) {
            return known;
        }
        let attribute = self.lowering.hidden_attribute(&(self.all.len() + 1).to_string());
        self.all.insert(slot.clone(), attribute);
        attribute
    }
}

/// Joins lists. Neighbouring literals become one, so that the result nests no deeper than the segment has helpers.
fn concatenate(build: Builder, lists: Vec<Expr>) -> Expr {
    let mut merged: Vec<Expr> = Vec::new();
    for list in lists {
        match (merged.last_mut().map(|last| &mut last.kind), list) {
            (Some(ExprKind::List(items)), Expr { kind: ExprKind::List(more), .. }) => items.extend(more),
            (_, list) => merged.push(list),
        }
    }
    let joined = merged.into_iter().reduce(|left, right| build.binary(left, BinaryOp::Add, right));
    joined.unwrap_or(build.expr(ExprKind::List(Vec::new())))
}
