//! Which object must follow which, in every tree of a chain grammar.
//!
//! Each object but the first is reached by a link from the one before it. So if links lead to an object from only one
//! other, it follows that one, and a search that goes anywhere else from there has left it behind for good. Settling one
//! such pair takes others away, which can settle more. The same holds backward.

use vgram_analysis::Class;
use vgram_analysis::ir::Link;
use vgram_pictures::ObjectId;

use crate::eval::Evaluator;
use crate::plan::Plan;
use crate::relations::{Objects, Relations};

/// With more pairs than this for each object, few are settled, and listing them could be quadratic.
const MAX_PAIRS_PER_OBJECT: usize = 16;
const AFTER: usize = 0;
const BEFORE: usize = 1;

/// For each object, the one that must come after it, and the one that must come before it.
pub(crate) struct Succession([Vec<Option<ObjectId>>; 2]);

/// The pairs, by their object on one side.
struct Choices {
    pairs: Vec<[ObjectId; 2]>,
    starts: Vec<usize>,
    /// How many pairs of each object are not yet ruled out.
    open: Vec<usize>,
}

impl Succession {
    /// Gives nothing if it would rule out no pair.
    pub fn find(eval: &mut Evaluator, relations: &mut Relations, plan: &Plan) -> Option<Succession> {
        if plan.grammar.class < Class::Chain || plan.links.len() < 2 || plan.uses_unread {
            return None;
        }
        let (pairs, count) = (linked_pairs(eval, relations, &plan.links)?, eval.store.scene.picture.object_count());
        let reversed = pairs.iter().map(|&[from, to]| [to, from]).collect();
        let mut sides = [pairs, reversed].map(|pairs| Choices::new(pairs, count));
        if sides.iter().all(|side| side.open.iter().all(|&open| open <= 1)) {
            return None;
        }
        // Any object may be the end of the chain, unless one has no neighbour on that side and so has to be.
        let objects = &eval.store.scene.objects;
        let has_end = sides.each_ref().map(|side| objects.iter().any(|object| side.open[object.index()] == 0));
        let mut succession = Succession([vec![None; count], vec![None; count]]);
        let mut pending: Vec<(usize, ObjectId)> =
            objects.iter().flat_map(|&object| [(AFTER, object), (BEFORE, object)]).collect();
        let mut has_ruled_out = false;
        while let Some((side, object)) = pending.pop() {
            if !has_end[side] || sides[side].open[object.index()] != 1 || succession.0[side][object.index()].is_some() {
                continue;
            }
            let Some(only) = sides[side].of(object).find(|&other| succession.allows(side, object, other)) else {
                continue;
            };
            let rivals =
                sides[1 - side].of(only).filter(|&rival| rival != object && succession.allows(side, rival, only));
            for rival in Vec::from_iter(rivals) {
                sides[side].open[rival.index()] -= 1;
                pending.push((side, rival));
                has_ruled_out = true;
            }
            (succession.0[side][object.index()], succession.0[1 - side][only.index()]) = (Some(only), Some(object));
        }
        eval.store.meter.hold(count / 3);
        has_ruled_out.then_some(succession)
    }

    /// The objects that `link`, which is one of `links` or the inverse of one, can lead to from `object` in a tree.
    pub fn related(
        &self,
        eval: &mut Evaluator,
        relations: &mut Relations,
        links: &[Link],
        link: Link,
        object: ObjectId,
    ) -> Objects {
        let sides = [link, link.inverse()].map(|link| links.contains(&link));
        // A line's first word has a whole line of objects that lead to it, so they are not listed.
        if let ([false, true], Some(before)) = (sides, self.0[BEFORE][object.index()]) {
            return Objects::from_iter(
                relations.related(eval, link.inverse(), before).contains(&object).then_some(before),
            );
        }
        let mut objects = relations.related(eval, link, object);
        if sides != [false; 2] {
            objects.retain(|&mut other| {
                [AFTER, BEFORE].into_iter().any(|side| sides[side] && self.allows(side, object, other))
            });
        }
        objects
    }

    fn allows(&self, side: usize, object: ObjectId, neighbour: ObjectId) -> bool {
        self.0[side][object.index()].is_none_or(|only| only == neighbour)
            && self.0[1 - side][neighbour.index()].is_none_or(|only| only == object)
    }
}

fn linked_pairs(eval: &mut Evaluator, relations: &mut Relations, links: &[Link]) -> Option<Vec<[ObjectId; 2]>> {
    let (mut pairs, count) = (Vec::<[ObjectId; 2]>::new(), eval.store.scene.objects.len());
    for index in 0..count {
        eval.store.meter.tick().ok()?;
        let from = eval.store.scene.objects[index];
        for &link in links {
            pairs.extend(relations.related(eval, link, from).into_iter().filter(|&to| to != from).map(|to| [from, to]));
        }
        if pairs.len() > MAX_PAIRS_PER_OBJECT * count {
            return None;
        }
    }
    Some(pairs)
}

impl Choices {
    fn new(mut pairs: Vec<[ObjectId; 2]>, count: usize) -> Choices {
        pairs.sort_unstable();
        pairs.dedup();
        let mut open: Vec<usize> = vec![0; count];
        pairs.iter().for_each(|[object, _]| open[object.index()] += 1);
        let ends = open.iter().scan(0, |end, count| {
            *end += count;
            Some(*end)
        });
        Choices { pairs, starts: [0].into_iter().chain(ends).collect(), open }
    }

    fn of(&self, object: ObjectId) -> impl Iterator<Item = ObjectId> {
        self.pairs[self.starts[object.index()]..self.starts[object.index() + 1]].iter().map(|&[_, other]| other)
    }
}
