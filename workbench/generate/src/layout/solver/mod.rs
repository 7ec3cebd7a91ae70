//! The evaluation rule of Costagliola and Chang, for any relation: from a sentence to boxes for which its conditions hold.
//!
//! Each step traces the conditions on the boxes as they stand, chooses one side of each `||`, and solves a linear program
//! for the least move that meets them. Linear conditions are met in one step, and others are approached along their
//! tangents. Costs are lowered on the way, so that the picture looks like what it stands for.

mod draft;
mod linear;
mod step;

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use vgram_analysis::Stop;
use vgram_analysis::ir::{Link, RelationKind};
use vgram_parsers::symbolic::{Condition, Derivation, Reach};
use vgram_parsers::{Options, Parser};

use self::draft::{Draft, Traced};
use self::step::Pace;
use super::{Leaf, Sketch, Tie, Vocabulary};

/// The conditions grow with the square of the objects, and the programs faster.
const MAX_OBJECTS: usize = 150;
const MAX_STEPS: usize = 30;
/// The first steps heed only what each rule says of its own elements: at least so many, and so many while that fails or costs can fall.
const ROUGH_STEPS: [usize; 2] = [step::SPREADING_STEPS, 12];
/// Once the conditions hold, so many more steps may lower the costs and part the boxes.
const POLISHING_STEPS: usize = 4;
const MAX_VARIED_SETBACKS: usize = 3;
const MAX_LOOKS_TRIED: usize = 300;
/// The unit of length in each attempt, since a relation may count in pixels or in cells.
const UNITS: [f64; 4] = [1.0, 1.0, 1.0 / 16.0, 8.0];

/// What the picture is to show.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// A tree whose leaves are the objects in their order.
    Tree(&'a Derivation),
    /// The links from each object to the next.
    Chain(&'a [Link]),
}

pub struct Solver<'a, 'g> {
    pub parser: &'a Parser<'g>,
    pub options: &'a Options,
    pub vocabulary: &'a mut Vocabulary<'g>,
    pub random: &'a mut ChaCha8Rng,
    /// Whether the boxes begin with different sizes.
    pub is_varied: bool,
    /// Whether to stop once each rule has its own elements in place. That is far quicker, and often enough.
    pub is_hasty: bool,
}

impl Solver<'_, '_> {
    pub const ATTEMPTS: usize = UNITS.len();

    /// Makes one of the attempts at a picture. It gives none if no box or prop matters, or if it finds no place for all.
    pub fn draw(
        &mut self,
        subject: Subject,
        leaves: &[Leaf],
        ties: &[Tie],
        attempt: usize,
    ) -> Result<Option<Sketch>, Stop> {
        let grammar = self.vocabulary.grammar;
        let joins = ties.iter().filter(|tie| {
            matches!(grammar.relations.get(tie.relation).map(|it| &it.kind), Some(RelationKind::Edge(_)))
        });
        let edges = super::edges(self.vocabulary, &Vec::from_iter(joins.copied()));
        let (Ok(objects), Ok(edges), ..=MAX_OBJECTS) = (super::objects(self.vocabulary, leaves), edges, leaves.len())
        else {
            return Ok(None);
        };
        let unit = UNITS[attempt % UNITS.len()];
        let mut draft = Draft::new(self, subject, (objects, &edges), unit);
        let solved = self.choose_looks(&mut draft, leaves).and_then(|()| self.arrange(draft, unit));
        match solved {
            Ok(solved) => Ok(solved.map(|objects| Sketch::new(&objects, &edges, true))),
            Err(Stop::Items(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// Where no box can make a rule apply, tries on its objects the kinds, texts and props that the grammar mentions.
    fn choose_looks(&mut self, draft: &mut Draft, leaves: &[Leaf]) -> Result<(), Stop> {
        let hopeless = |traced: Traced| {
            let parts = traced.trace.conditions.into_iter().flat_map(|(leaves, condition)| {
                let Condition::All(parts) = condition else { return Vec::new() };
                parts.iter().filter(|&part| *part == Condition::Fixed(false)).map(|_| leaves.clone()).collect()
            });
            Vec::from_iter(parts)
        };
        let mut faults = hopeless(draft.trace(self, Reach::Rule)?);
        for _ in 0..MAX_LOOKS_TRIED.min(4 * leaves.len() * self.vocabulary.mentioned().len()) {
            let (Some(under), Some(look)) =
                (faults.choose(self.random), self.vocabulary.mentioned().choose(self.random))
            else {
                break;
            };
            // A rule's head is mostly its first element.
            let leaf = if self.random.random_bool(0.5) { under.start } else { self.random.random_range(under.clone()) };
            if look.kind.as_ref().is_some_and(|kind| !self.vocabulary.fits(leaves[leaf].terminal, kind)) {
                continue;
            }
            let object = &mut draft.objects[leaf];
            let before = object.clone();
            object.kind = look.kind.clone().unwrap_or(before.kind.clone());
            object.text = look.text.clone().or(object.text.take());
            object.props.extend(look.props.clone());
            match hopeless(draft.trace(self, Reach::Rule)?) {
                left if left.len() < faults.len() => faults = left,
                _ => draft.objects[leaf] = before,
            }
        }
        Ok(())
    }

    fn arrange(&mut self, mut draft: Draft, unit: f64) -> Result<Option<Vec<super::Object>>, Stop> {
        let (mut solved, mut steps_left, mut fewest) = (None, MAX_STEPS, usize::MAX);
        let (mut pace, mut is_rough) = (Pace { unit, grid: unit, step: 0, setbacks: 0 }, true);
        while steps_left > 0 {
            let reach = if is_rough { Reach::Rule } else { Reach::Picture };
            let mut traced = draft.trace(self, reach)?;
            for _ in (0..2 * draft.objects.len()).take_while(|_| pace.step >= step::SPREADING_STEPS) {
                let snaps = step::snaps(&traced, 3.0 * pace.grid);
                if snaps.is_empty() {
                    break;
                }
                draft.apply(&snaps, None);
                traced = draft.trace(self, reach)?;
            }
            let broken = step::count_broken(&traced);
            if is_rough && pace.step >= ROUGH_STEPS[usize::from(broken > 0 || !traced.trace.costs.is_empty())] {
                // Among random trees, the next is sooner drawn than a hard one.
                if self.is_varied && broken > 0 {
                    break;
                }
                if self.is_hasty && !traced.tape.decisive.is_empty() {
                    solved = Some(draft.finished(&traced));
                    break;
                }
                is_rough = false;
                continue;
            }
            if traced.tape.decisive.is_empty() && !is_rough {
                return Ok(None);
            }
            if !is_rough && broken == 0 {
                solved = Some(draft.finished(&traced));
                steps_left = steps_left.min(POLISHING_STEPS);
            } else if !is_rough {
                pace.setbacks = if broken < fewest { 0 } else { pace.setbacks + 1 };
                fewest = fewest.min(broken);
                if self.is_varied && pace.setbacks > MAX_VARIED_SETBACKS {
                    break;
                }
                // Rounding may be all that breaks an equation.
                pace.grid = (pace.grid / if pace.setbacks > 0 { 2.0 } else { 1.0 }).max(unit / 64.0);
            }
            let before = draft.objects.clone();
            let moves = step::moves(&mut traced, &draft.boxes(), pace, self.random, self.options.budget.time_left());
            self.options.budget.poll()?;
            draft.apply(&moves, Some(pace.grid));
            if !is_rough && broken == 0 && draft.objects == before {
                break;
            }
            (pace.step, steps_left) = (pace.step + 1, steps_left - 1);
        }
        let Some(objects) = solved else { return Ok(None) };
        draft.objects.clone_from(&objects);
        draft.move_to_origin();
        Ok(Some(if step::count_broken(&draft.trace(self, if is_rough { Reach::Rule } else { Reach::Picture })?) == 0 {
            draft.objects
        } else {
            objects
        }))
    }
}
