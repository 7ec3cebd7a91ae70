//! Moves the numbers down the gradient of the loss, by the method of Kingma and Ba, "Adam: A Method for Stochastic
//! Optimization".

use std::convert::Infallible;

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use vgram_ide::host::{Event, Jobs, Lane, Step};

use crate::lesson::Lesson;
use crate::numbers::Numbers;
use crate::program::Slots;

const PASSES: usize = 12;
/// Few pictures get more passes than that.
const LEAST_STEPS: usize = 400;
const LESSONS_PER_STEP: usize = 128;
/// A step's lessons are cut into jobs of this size, so the order of its sums is the same on any machine.
const LESSONS_PER_JOB: usize = 32;
/// The first step, as a share of each number's scale. The steps shrink to nothing over a round.
const RATE: f64 = 0.02;
/// How long the means of the gradient and of its square remember.
const MEMORY: [f64; 2] = [0.9, 0.995];
/// The pull towards the numbers as written, which keeps one that few pictures bear on from following their accidents.
/// It grows no further beyond a number's own size, so a poor first guess can be left.
const PULL: f64 = 0.0006;
/// At first, the usual gap between a picture's best right and best wrong tree is between so many units.
const USUAL_GAP: [f64; 2] = [2.0, 16.0];

/// For so many rounds the unit stays, and so the costs keep the scale that checks on them were written for.
pub(crate) const ROUNDS_AT_SCALE: usize = 2;

pub(crate) struct Descent {
    pub values: Vec<f64>,
    /// For each number that the costs of rival trees differ by, whether it ever had a gradient.
    pub has_gradient: Vec<Option<bool>>,
}

pub(crate) fn descend(
    lessons: &[&Lesson],
    numbers: &Numbers,
    (start, round): (&[f64], usize),
    jobs: &impl Jobs,
    random: &mut ChaCha8Rng,
) -> Descent {
    let (mut values, mut has_gradient) = (start.to_vec(), vec![None; start.len()]);
    lessons
        .iter()
        .flat_map(|lesson| &lesson.costs.inputs)
        .for_each(|&place| has_gradient[place as usize] = Some(false));
    let (mut unit, mut order) = (unit_of_cost(lessons, start), lessons.to_vec());
    let steps_per_pass = lessons.len().div_ceil(LESSONS_PER_STEP).max(1);
    let passes = PASSES.max(LEAST_STEPS / steps_per_pass);
    let (mut moments, mut step) = (vec![Moments::default(); start.len() + 1], 0);
    for _ in 0..passes {
        order.shuffle(random);
        for batch in order.chunks(lessons.len().div_ceil(steps_per_pass).max(1)) {
            let rate = RATE * (1.0 - f64::from(step) / (passes * steps_per_pass) as f64);
            step += 1;
            let slopes = gradient(batch, &values, unit, jobs);
            for (place, number) in numbers.all.iter().enumerate() {
                let Some(is_felt) = &mut has_gradient[place] else { continue };
                *is_felt |= slopes[place] != 0.0;
                let reach = number.scale(number.value).max(number.scale(0.0) * 3.0);
                let drift = (values[place] - number.value) / reach;
                let direction = moments[place].follow(slopes[place] + PULL * drift / drift.hypot(1.0) / reach, step);
                values[place] -= rate * number.scale(start[place]) * direction;
            }
            // Where a cost that is not tuned sets the scale, only a smaller unit lets the trees be told apart sharply.
            if round >= ROUNDS_AT_SCALE {
                unit *= (-rate * moments[start.len()].follow(slopes[start.len()], step)).exp();
            }
        }
    }
    Descent { values, has_gradient }
}

/// The running means of a slope and of its square.
#[derive(Clone, Default)]
struct Moments([f64; 2]);

impl Moments {
    /// Takes in the slope at a step, counted from 1, and gives its mean as a share of its usual size.
    fn follow(&mut self, slope: f64, step: i32) -> f64 {
        let [mean, square] = [0, 1].map(|index| {
            self.0[index] += (1.0 - MEMORY[index]) * (slope.powi(index as i32 + 1) - self.0[index]);
            self.0[index] / (1.0 - MEMORY[index].powi(step))
        });
        Some(mean / square.sqrt()).filter(|direction| direction.is_finite()).unwrap_or(0.0)
    }
}

/// A cost is best read as a negative logarithm of a chance, but a grammar may count in pixels or in thousandths.
fn unit_of_cost(lessons: &[&Lesson], values: &[f64]) -> f64 {
    let mut slots = Slots::default();
    let mut gaps = Vec::from_iter(lessons.iter().filter_map(|lesson| lesson.gap(values, &mut slots)));
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).map_or(1.0, |median| median / median.clamp(USUAL_GAP[0], USUAL_GAP[1]))
}

/// Gives the mean gradient of some lessons.
fn gradient(batch: &[&Lesson], values: &[f64], unit: f64, jobs: &impl Jobs) -> Vec<f64> {
    let work = |lessons: &[&Lesson], _: &dyn Lane| {
        let (mut slots, mut gradient) = (Slots::default(), vec![0.0; values.len() + 1]);
        lessons.iter().for_each(|lesson| lesson.add_gradient(values, unit, &mut slots, &mut gradient));
        Step::Done { output: gradient, objects: 0 }
    };
    let mut total = vec![0.0; values.len() + 1];
    let Ok(()) = jobs.in_order(batch.chunks(LESSONS_PER_JOB).collect(), work, |event| {
        if let Event::Output(part) = event {
            total.iter_mut().zip(part).for_each(|(total, part)| *total += part / batch.len() as f64);
        }
        Ok::<(), Infallible>(())
    });
    total
}
