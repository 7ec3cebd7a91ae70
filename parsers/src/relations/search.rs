//! Finds the objects that meet a condition, by branch and bound over an R-tree of their boxes.

use std::cmp::Ordering;
use std::ops::ControlFlow;
use std::rc::Rc;

use rstar::{ParentNode, RTreeNode};
use smallvec::SmallVec;
use vgram_analysis::ir::{Expr, Link, RelationKind};
use vgram_pictures::ObjectId;

use super::boxes::{BoxIndex, Boxed, is_indexable};
use super::intervals::Boxes;
use super::narrow::narrow;
use super::sieve::Sieve;
use super::{Objects, Relations, join};
use crate::cover::Cover;
use crate::eval::Evaluator;
use crate::values::{Bits, Extent, Value, operators};

/// Up to this many objects, testing each is faster than any index.
const FEW: usize = 48;
/// Up to this many, it is also faster than making a sieve.
const VERY_FEW: usize = 4;

type Keys = SmallVec<[Value; 2]>;

#[derive(Clone, Copy)]
pub(super) enum Wanted {
    All,
    /// Any one object but the known one will do.
    AnyOther,
    Nearest {
        outside: Cover,
    },
    /// The known object may be its own nearest.
    NearestOfAll,
}

/// A search for the values of one local that make a condition true.
struct Query<'e> {
    condition: &'e Expr,
    keys: &'e [Expr],
    frame: usize,
    /// The sought local, counted from the bottom of the stack.
    sought: usize,
    excluded: Cover,
    known: Option<ObjectId>,
    stops_at_first: bool,
    found: Objects,
    best: Keys,
}

impl<'e> Query<'e> {
    fn new(condition: &'e Expr, frame: usize, sought: usize) -> Query<'e> {
        let (found, best) = (Objects::new(), Keys::new());
        Query {
            condition,
            keys: &[],
            frame,
            sought,
            excluded: Cover::EMPTY,
            known: None,
            stops_at_first: false,
            found,
            best,
        }
    }
}

pub(super) struct Search<'s, 'e, 'r> {
    pub eval: &'s mut Evaluator<'e>,
    pub relations: &'s mut Relations<'r>,
}

impl Search<'_, '_, '_> {
    /// The objects that a computed relation leads to from `object`, in file order.
    pub fn related(&mut self, link: Link, object: ObjectId, wanted: Wanted) -> Objects {
        let RelationKind::Computed { condition, nearest, .. } = &self.relations.grammar.relations[link.relation].kind
        else {
            return Objects::new();
        };
        let reads_boxes = self.relations.plan.relation_reads_boxes[link.relation];
        let candidates =
            join::candidates(self.eval, self.relations, link, object, if reads_boxes { FEW } else { usize::MAX });
        let keys: &[Expr] = nearest.as_ref().map_or(&[], |nearest| &nearest.keys);
        let is_exact = self.relations.plan.equalities[link.relation].are_whole;
        let candidates = match (candidates, wanted) {
            (Some(all), Wanted::All) if is_exact => return all,
            (Some(all), Wanted::AnyOther) if is_exact => {
                return all.into_iter().filter(|&other| other != object).take(1).collect();
            }
            (candidates, _) => candidates,
        };
        self.with_locals(&[Value::Object(object); 2], |this, frame| {
            let mut query = Query::new(condition, frame, frame + usize::from(!link.inverted));
            match wanted {
                Wanted::All => {}
                Wanted::AnyOther => (query.known, query.stops_at_first) = (Some(object), true),
                Wanted::Nearest { outside } => {
                    (query.keys, query.known, query.excluded) = (keys, Some(object), outside)
                }
                Wanted::NearestOfAll => query.keys = keys,
            }
            let _ = match candidates {
                Some(candidates) => {
                    candidates.into_iter().try_for_each(|candidate| this.consider(&mut query, candidate))
                }
                None => this.scan(&mut query, reads_boxes),
            };
            query.found.sort_unstable();
            query.found
        })
    }

    /// Finds an object outside `excluded` that meets the condition as the next local of `frame`.
    pub fn outside(&mut self, excluded: Cover, condition: &Expr, frame: usize) -> Option<ObjectId> {
        self.with_locals(&[Value::Unset], |this, sought| {
            let mut query = Query { excluded, stops_at_first: true, ..Query::new(condition, frame, sought) };
            let _ = this.scan(&mut query, true);
            query.found.first().copied()
        })
    }

    /// Tells whether a certain object would do for [`Search::outside`].
    pub fn is_outside(&mut self, excluded: Cover, condition: &Expr, frame: usize, object: ObjectId) -> bool {
        !self.eval.store.covers.contains(excluded, object.index())
            && self.with_locals(&[Value::Object(object)], |this, _| this.eval.is_true(condition, frame, this.relations))
    }

    fn scan(&mut self, query: &mut Query, reads_boxes: bool) -> ControlFlow<()> {
        if let Some(neighbours) =
            narrow(self.eval, self.relations, query.condition, query.frame, query.sought - query.frame)
        {
            return neighbours.into_iter().try_for_each(|object| self.consider(query, object));
        }
        let count = self.eval.store.scene.objects.len();
        if count <= VERY_FEW || !reads_boxes {
            return (0..count).try_for_each(|index| self.consider(query, self.eval.store.scene.objects[index]));
        }
        let (asked, sought) = ((query.condition, query.keys), query.sought - query.frame);
        let Some(sieve) = Sieve::new(self.eval, self.relations, asked, query.frame, sought) else {
            return ControlFlow::Continue(());
        };
        if count <= FEW {
            for index in 0..count {
                let object = self.eval.store.scene.objects[index];
                let extent = self.eval.store.extent_of(object);
                if sieve.admits(&Boxes::only(extent)) || !is_indexable(extent) {
                    self.consider(query, object)?;
                }
            }
            return ControlFlow::Continue(());
        }
        let index = Rc::clone(self.relations.boxes.get_or_init(|| Rc::new(BoxIndex::new(&self.eval.store))));
        index.others.iter().try_for_each(|&object| self.consider(query, object))?;
        self.descend_boxes(query, index.tree.root(), (&sieve, index.largest))
    }

    /// Recurses only as deep as the R-tree, which is balanced.
    fn descend_boxes(
        &mut self,
        query: &mut Query,
        node: &ParentNode<Boxed>,
        among @ (sieve, largest): (&Sieve, [f64; 2]),
    ) -> ControlFlow<()> {
        let mut promising: SmallVec<[(Keys, &ParentNode<Boxed>); 8]> = SmallVec::new();
        for child in node.children() {
            match child {
                RTreeNode::Leaf(boxed) => {
                    let ([left, top], [right, bottom]) = (boxed.geom().lower(), boxed.geom().upper());
                    if sieve.admits(&Boxes::only(Extent { left, top, right, bottom })) {
                        self.consider(query, boxed.data)?;
                    }
                }
                RTreeNode::Parent(inner) => {
                    let ([left, top], [right, bottom]) = (inner.envelope().lower(), inner.envelope().upper());
                    let (low, high) = (
                        Extent { left, top, right: left, bottom: top },
                        Extent { left: right, top: bottom, right, bottom },
                    );
                    let boxes = Boxes { low, high, largest };
                    match sieve.admits(&boxes) {
                        true if query.keys.is_empty() => self.descend_boxes(query, inner, among)?,
                        true => promising.push((sieve.least_keys(&boxes).map(Value::number).collect(), inner)),
                        false => {}
                    }
                }
            }
        }
        promising.sort_by(|one, other| self.order_keys(&one.0, &other.0));
        for (least, inner) in &promising {
            if query.found.is_empty() || self.order_keys(least, &query.best) != Ordering::Greater {
                self.descend_boxes(query, inner, among)?;
            }
        }
        if self.eval.store.meter.tick().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn consider(&mut self, query: &mut Query, object: ObjectId) -> ControlFlow<()> {
        if self.eval.store.meter.tick().is_err() {
            return ControlFlow::Break(());
        }
        self.eval.locals[query.sought] = Value::Object(object);
        if query.known == Some(object)
            || self.eval.store.covers.contains(query.excluded, object.index())
            || !self.eval.is_true(query.condition, query.frame, self.relations)
        {
            return ControlFlow::Continue(());
        }
        let keys: Keys = query.keys.iter().map(|key| self.eval.value_in(key, query.frame, self.relations)).collect();
        if keys.iter().all(is_comparable) {
            match if query.found.is_empty() { Ordering::Less } else { self.order_keys(&keys, &query.best) } {
                Ordering::Less => (query.found, query.best) = (Objects::from_slice(&[object]), keys),
                Ordering::Equal => query.found.push(object),
                Ordering::Greater => {}
            }
        }
        if query.stops_at_first { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn order_keys(&mut self, one: &[Value], other: &[Value]) -> Ordering {
        one.iter()
            .zip(other)
            .map(|(&a, &b)| operators::order(&mut self.eval.store, a, b))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    fn with_locals<T>(&mut self, values: &[Value], body: impl FnOnce(&mut Search, usize) -> T) -> T {
        self.eval.with_locals(values, |eval, frame| body(&mut Search { eval, relations: self.relations }, frame))
    }
}

/// An object whose key is unset or not a number is nobody's nearest.
fn is_comparable(key: &Value) -> bool {
    match key {
        Value::Number(Bits(number)) => !number.is_nan(),
        _ => matches!(key, Value::Text(_) | Value::Bool(_) | Value::Term(_)),
    }
}
