//! One step of the solver: which comparisons to meet, and what each is worth against the others.

use std::time::Duration;

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use vgram_analysis::ir::Field;
use vgram_parsers::symbolic::{Comparison, Condition, Node, Operation, Tape, Term, Variable};
use vgram_pictures::{ObjectId, Rect};

use super::draft::Traced;
use super::linear::{self, Goal};

/// The side of a box that nothing constrains, and the room that a comparison would like to spare, in units.
pub(super) const SIZE: f64 = 20.0;
const ROOM: f64 = 4.0;

/// The first steps heed only the linear conditions, and move the boxes apart.
pub(super) const SPREADING_STEPS: usize = 3;

/// What a unit of length weighs by which something is missed. A chosen side of an `||` gives way to what must hold
/// anyhow, and one that already holds gives way to one that does not yet.
const REQUIRED: f64 = 1000.0;
const CHOSEN: [f64; 2] = [30.0, 100.0];
const SHRUNK: [f64; 2] = [1.0, 20.0];
/// A box that lies wholly in another is most likely meant to.
const OVERLAPPING: [f64; 2] = [0.5, 0.05];
/// So many units of length weigh as much as a cost of 1.
const COST: f64 = 20.0;

#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub unit: f64,
    /// Every value is a multiple of this.
    pub grid: f64,
    pub step: usize,
    /// How many steps in a row have brought no progress.
    pub setbacks: usize,
}

/// Counts the conditions that fail, and that variables could mend.
pub(super) fn count_broken(Traced { trace, tape }: &Traced) -> usize {
    let count = |condition: &Condition| match condition {
        Condition::All(parts) => {
            parts.iter().filter(|part| !matches!(part, Condition::Fixed(_)) && !holds(tape, part)).count()
        }
        whole => usize::from(!holds(tape, whole)),
    };
    trace.conditions.iter().map(|(_, condition)| count(condition)).sum()
}

/// Gives a new value for each variable.
pub(super) fn moves(
    Traced { trace, tape }: &mut Traced,
    boxes: &[Rect],
    pace: Pace,
    random: &mut ChaCha8Rng,
    time_left: Option<Duration>,
) -> Vec<(Variable, f64)> {
    let mut chooser = Chooser { tape, pace, random, goals: Vec::new() };
    trace.conditions.iter().for_each(|(_, condition)| chooser.add(condition, REQUIRED));
    let costs = Vec::from_iter(
        trace.costs.iter().copied().filter(|&cost| !matches!(chooser.tape.node(cost), Node::Constant(_))),
    );
    chooser.add_looks(boxes, pace.step > 0);
    let Chooser { mut goals, .. } = chooser;

    // A tangent is good only nearby, so a step that must go far leaves the curves alone.
    let is_linear = linear::find_linear(tape);
    let is_straight = |goal: &Goal| goal.sides.iter().all(|side| is_linear[side.index()]);
    let is_far = |goal: &Goal| {
        goal.weight >= CHOSEN[1] && tape.value(goal.sides[0]) - tape.value(goal.sides[1]) > ROOM * pace.unit
    };
    if pace.step < SPREADING_STEPS
        || goals.iter().any(|goal| is_straight(goal) && is_far(goal))
        || costs.is_empty() && goals.iter().all(is_straight)
    {
        goals.retain(is_straight);
        return linear::solve(tape, &goals, (&[], 0.0), None, time_left);
    }
    let reach = (SIZE * pace.unit * 0.8_f64.powi((pace.step - SPREADING_STEPS) as i32)).max(2.0 * pace.unit);
    linear::solve(tape, &goals, (&costs, COST * pace.unit), Some(reach), time_left)
}

struct Chooser<'a> {
    tape: &'a mut Tape,
    pace: Pace,
    random: &'a mut ChaCha8Rng,
    goals: Vec<Goal>,
}

impl Chooser<'_> {
    fn add(&mut self, condition: &Condition, weight: f64) {
        let Pace { unit, grid, setbacks, .. } = self.pace;
        match *condition {
            Condition::Fixed(_) => {}
            Condition::Compare(Comparison::Equal, [a, b]) => {
                self.goals.extend([[a, b], [b, a]].map(|sides| Goal { sides, weight, margin: 0.0, room: 0.0 }));
            }
            Condition::Compare(comparison, sides) => {
                let margin = if comparison == Comparison::Less { grid } else { 0.0 };
                self.goals.push(Goal { sides, weight, margin, room: ROOM * unit });
            }
            Condition::All(ref parts) => parts.iter().for_each(|part| self.add(part, weight)),
            Condition::Any(_) if shortfall(self.tape, condition) < -2.0 * SIZE * unit => {}
            Condition::Any(ref parts) => {
                // The nearest side may be a dead end, so chance has more say the longer nothing improves.
                let is_met = holds(self.tape, condition);
                let noise = if is_met { 0.0 } else { unit * (0.1 + SIZE * setbacks as f64) };
                let open = parts.iter().filter(|part| !is_met || holds(self.tape, part));
                let scored = open.map(|part| (shortfall(self.tape, part) + noise * self.random.random::<f64>(), part));
                if let Some((_, part)) = scored.min_by(|one, other| one.0.total_cmp(&other.0)) {
                    self.add(part, weight.min(CHOSEN[usize::from(!is_met)]));
                }
            }
        }
    }

    /// A box should not dwindle, nor lie on another.
    fn add_looks(&mut self, boxes: &[Rect], keeps_apart: bool) {
        let least = [SIZE, SIZE / 4.0].map(|size| self.tape.constant(size * self.pace.unit));
        let mut spans: Vec<[[Term; 2]; 2]> = Vec::new();
        for (index, bounds) in boxes.iter().enumerate() {
            let axes = [[(Field::X, bounds.x), (Field::W, bounds.w)], [(Field::Y, bounds.y), (Field::H, bounds.h)]];
            spans.push(axes.map(|axis| {
                let [start, length] =
                    axis.map(|(field, value)| self.tape.variable(Variable::Box(ObjectId::new(index), field), value));
                self.goals.extend([0, 1].map(|tier| Goal {
                    sides: [least[tier], length],
                    weight: SHRUNK[tier],
                    margin: 0.0,
                    room: 0.0,
                }));
                [start, self.tape.apply(Operation::Add, [start, length])]
            }));
        }
        for (index, one) in spans.iter().enumerate().filter(|_| keeps_apart) {
            for (other, bounds) in spans[..index].iter().zip(boxes) {
                let is_nested = encloses(bounds, &boxes[index]) != encloses(&boxes[index], bounds);
                let ways = [0, 1]
                    .into_iter()
                    .flat_map(|axis| [[other[axis][1], one[axis][0]], [one[axis][1], other[axis][0]]]);
                self.add(
                    &Condition::Any(ways.map(|sides| Condition::Compare(Comparison::Less, sides)).collect()),
                    OVERLAPPING[usize::from(is_nested)],
                );
            }
        }
    }
}

fn encloses(outer: &Rect, inner: &Rect) -> bool {
    outer.x <= inner.x && outer.y <= inner.y && outer.right() >= inner.right() && outer.bottom() >= inner.bottom()
}

/// An equation holds only to the last bit. For each that is missed by less than `slack`, this gives a variable the value
/// that the other side computes.
pub(super) fn snaps(Traced { trace, tape }: &Traced, slack: f64) -> Vec<(Variable, f64)> {
    let (mut snaps, mut pending) =
        (Vec::new(), Vec::from_iter(trace.conditions.iter().map(|(_, condition)| condition)));
    while let Some(condition) = pending.pop() {
        match condition {
            _ if holds(tape, condition) => {}
            Condition::All(parts) | Condition::Any(parts) => pending.extend(parts),
            &Condition::Compare(Comparison::Equal, [a, b]) if shortfall(tape, condition) < slack => {
                let ways = [(a, b), (b, a)].into_iter().filter_map(|(own, other)| snap(tape, own, tape.value(other)));
                // Always moving the later object lets a chain of equations settle from its beginning.
                snaps.extend(ways.max_by_key(|&(variable, _)| match variable {
                    Variable::Box(object, _) | Variable::Prop(object, _) => Some(object),
                    Variable::Tuned(_) => None,
                }));
            }
            _ => {}
        }
    }
    snaps
}

/// Solves a sum or a difference for its first variable.
fn snap(tape: &Tape, mut term: Term, mut wanted: f64) -> Option<(Variable, f64)> {
    loop {
        (term, wanted) = match tape.node(term) {
            Node::Variable(variable) => return Some((variable, wanted)),
            Node::Apply(Operation::Add, [a, b]) => (a, wanted - tape.value(b)),
            Node::Apply(Operation::Subtract, [a, b]) => (a, wanted + tape.value(b)),
            _ => return None,
        };
    }
}

fn holds(tape: &Tape, condition: &Condition) -> bool {
    match condition {
        Condition::Fixed(truth) => *truth,
        Condition::Compare(Comparison::Less, [a, b]) => tape.value(*a) < tape.value(*b),
        Condition::Compare(Comparison::LessOrEqual, [a, b]) => tape.value(*a) <= tape.value(*b),
        Condition::Compare(Comparison::Equal, [a, b]) => tape.value(*a) == tape.value(*b),
        Condition::All(parts) => parts.iter().all(|part| holds(tape, part)),
        Condition::Any(parts) => parts.iter().any(|part| holds(tape, part)),
    }
}

/// Tells by how much a condition fails, or else by how much it holds as a negative number.
fn shortfall(tape: &Tape, condition: &Condition) -> f64 {
    match condition {
        Condition::Fixed(truth) => {
            if *truth {
                f64::NEG_INFINITY
            } else {
                f64::INFINITY
            }
        }
        Condition::Compare(Comparison::Equal, [a, b]) => (tape.value(*a) - tape.value(*b)).abs(),
        Condition::Compare(_, [a, b]) => tape.value(*a) - tape.value(*b),
        Condition::All(parts) => parts.iter().map(|part| shortfall(tape, part)).fold(f64::NEG_INFINITY, f64::max),
        Condition::Any(parts) => parts.iter().map(|part| shortfall(tape, part)).fold(f64::INFINITY, f64::min),
    }
}
