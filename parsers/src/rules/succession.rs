//! Which object must follow which, in every tree of a chain grammar.
//!
//! Each object but the first is reached by a link from the one before it. So if links lead to an object from only one
//! other, it follows that one, and a search that goes anywhere else from there has left it behind for good. Settling one
//! such pair takes others away, which can settle more. The same holds backward. This is unit propagation, on the matching
//! of each object with its successor.

use vgram_analysis::Class;
use vgram_analysis::ir::Link;
use vgram_pictures::ObjectId;
use vgram_queries::{Evaluator, Objects};

use crate::plan::Plan;

/// With more pairs than this for each object, few are settled, and listing them could be quadratic.
const MAX_PAIRS_PER_OBJECT: usize = 16;

/// Where a neighbour stands in the chain, seen from an object.
#[derive(Clone, Copy)]
enum Side {
    After,
    Before,
}

/// For each side, the neighbour that each object must have there.
pub(crate) struct Succession([Vec<Option<ObjectId>>; 2]);

/// Two objects that a link joins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    object: ObjectId,
    neighbour: ObjectId,
}

/// The neighbours that each object could have on one side.
struct Choices {
    /// The pairs, sorted by their objects.
    pairs: Vec<Pair>,
    /// Where the pairs of each object begin, and then where the last ones end.
    starts: Vec<usize>,
    /// How many pairs of each object are not yet ruled out.
    open_counts: Vec<usize>,
}

/// The state of the propagation.
struct Propagation {
    succession: Succession,
    choices: [Choices; 2],
    /// The objects that may have just one choice left on a side.
    worklist: Vec<(Side, ObjectId)>,
    has_ruled_out: bool,
}

impl Side {
    const BOTH: [Side; 2] = [Side::After, Side::Before];

    fn opposite(self) -> Side {
        match self {
            Side::After => Side::Before,
            Side::Before => Side::After,
        }
    }
}

impl Succession {
    /// Gives nothing if it would rule out no pair.
    pub fn find(eval: &mut Evaluator, plan: &Plan) -> Option<Succession> {
        if plan.grammar.class < Class::Chain || plan.links.len() < 2 || plan.uses_unread {
            return None;
        }
        let object_count = eval.store.scene.picture.object_count();
        let forward: Vec<Pair> = linked_pairs(eval, &plan.links)?;
        let backward = forward.iter().map(|pair| Pair { object: pair.neighbour, neighbour: pair.object }).collect();
        let choices = [forward, backward].map(|pairs| Choices::new(pairs, object_count));
        if choices.iter().all(|side| side.open_counts.iter().all(|&count| count <= 1)) {
            return None;
        }

        // Any object may be the end of the chain, unless one has no neighbour on that side and so has to be.
        let objects: &[ObjectId] = &eval.store.scene.objects;
        let has_end = choices.each_ref().map(|side| objects.iter().any(|object| side.open_counts[object.index()] == 0));
        let mut propagation = Propagation {
            succession: Succession([vec![None; object_count], vec![None; object_count]]),
            choices,
            worklist: objects.iter().flat_map(|&object| Side::BOTH.map(|side| (side, object))).collect(),
            has_ruled_out: false,
        };
        while let Some((side, object)) = propagation.worklist.pop() {
            if has_end[side as usize] {
                propagation.settle_if_forced(side, object);
            }
        }
        eval.store.meter.hold_bytes(2 * object_count * size_of::<Option<ObjectId>>());
        propagation.has_ruled_out.then_some(propagation.succession)
    }

    /// The objects that `link`, which is one of `links` or the inverse of one, can lead to from `object` in a tree.
    pub fn related(&self, eval: &mut Evaluator, links: &[Link], link: Link, object: ObjectId) -> Objects {
        let leads_after = links.contains(&link);
        let leads_before = links.contains(&link.inverse());
        // A line's first word has a whole line of objects that lead to it, so they are not listed.
        if leads_before
            && !leads_after
            && let Some(before) = self.neighbour(Side::Before, object)
        {
            let is_linked = eval.related(link.inverse(), before).contains(&object);
            return is_linked.then_some(before).into_iter().collect();
        }
        let mut objects = eval.related(link, object);
        if leads_after || leads_before {
            objects.retain(|&mut other| {
                leads_after && self.allows(Side::After, object, other)
                    || leads_before && self.allows(Side::Before, object, other)
            });
        }
        objects
    }

    fn neighbour(&self, side: Side, object: ObjectId) -> Option<ObjectId> {
        self.0[side as usize][object.index()]
    }

    fn allows(&self, side: Side, object: ObjectId, neighbour: ObjectId) -> bool {
        self.neighbour(side, object).is_none_or(|only| only == neighbour)
            && self.neighbour(side.opposite(), neighbour).is_none_or(|only| only == object)
    }
}

impl Propagation {
    /// If an object has one choice left on a side, makes that its neighbour, and takes it from all its rivals.
    fn settle_if_forced(&mut self, side: Side, object: ObjectId) {
        let Propagation { succession, choices, .. } = self;
        if choices[side as usize].open_counts[object.index()] != 1 || succession.neighbour(side, object).is_some() {
            return;
        }
        let Some(only) = choices[side as usize].of(object).find(|&other| succession.allows(side, object, other)) else {
            return;
        };
        let claimants = choices[side.opposite() as usize].of(only);
        let rivals: Objects =
            claimants.filter(|&rival| rival != object && succession.allows(side, rival, only)).collect();
        for rival in rivals {
            choices[side as usize].open_counts[rival.index()] -= 1;
            self.worklist.push((side, rival));
            self.has_ruled_out = true;
        }
        succession.0[side as usize][object.index()] = Some(only);
        succession.0[side.opposite() as usize][only.index()] = Some(object);
    }
}

/// Gives nothing if the pairs are too many, or if the budget ends.
fn linked_pairs(eval: &mut Evaluator, links: &[Link]) -> Option<Vec<Pair>> {
    let object_count = eval.store.scene.objects.len();
    let mut pairs: Vec<Pair> = Vec::new();
    for index in 0..object_count {
        eval.store.meter.tick().ok()?;
        let object = eval.store.scene.objects[index];
        for &link in links {
            let others = eval.related(link, object).into_iter().filter(|&neighbour| neighbour != object);
            pairs.extend(others.map(|neighbour| Pair { object, neighbour }));
        }
        if pairs.len() > MAX_PAIRS_PER_OBJECT * object_count {
            return None;
        }
    }
    Some(pairs)
}

impl Choices {
    fn new(mut pairs: Vec<Pair>, object_count: usize) -> Choices {
        pairs.sort_unstable();
        pairs.dedup();
        let mut open_counts: Vec<usize> = vec![0; object_count];
        for pair in &pairs {
            open_counts[pair.object.index()] += 1;
        }
        let mut starts: Vec<usize> = vec![0; object_count + 1];
        for (index, count) in open_counts.iter().enumerate() {
            starts[index + 1] = starts[index] + count;
        }
        Choices { pairs, starts, open_counts }
    }

    fn of(&self, object: ObjectId) -> impl Iterator<Item = ObjectId> {
        self.pairs[self.starts[object.index()]..self.starts[object.index() + 1]].iter().map(|pair| pair.neighbour)
    }
}
