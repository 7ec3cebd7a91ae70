//! Fits a grammar's `tuned` numbers to pictures whose right value is known.
//!
//! Each round parses the pictures, and traces the costs of their best trees. Gradient descent then makes the right
//! trees cheaper than their rivals. A number that no cost depends on, such as a threshold in a check, is probed by
//! parsing with other values. It reads no file, and the result does not depend on the number of cores.
//!
//! This crate is a part of `vgram-workbench`. All of it may change in any release.

#![doc(hidden)]

mod descent;
mod example;
mod lesson;
mod numbers;
mod probing;
mod program;
pub mod report;
mod survey;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use vgram_analysis::{Analysis, Stop};
use vgram_ide::host::Jobs;
use vgram_ide::pipeline::Settings;
use vgram_parsers::symbolic::Derivation;

pub use self::example::{Example, Target, Verdict};
pub use self::numbers::Numbers;
use self::survey::{Depth, Reading, Surveyor};

/// The search ends after this many rounds in a row that bring no better score.
const PATIENCE: usize = 2;

pub struct Task<'a> {
    pub analysis: &'a Analysis,
    pub numbers: &'a Numbers,
    pub examples: &'a [Example],
    pub target: Target<'a>,
    /// The share of the examples that is only scored.
    pub hold_out: f64,
    pub rounds: usize,
    pub seed: u64,
    pub settings: &'a Settings,
}

pub enum Progress {
    Pictures {
        done: usize,
        known: usize,
    },
    /// The fitted part has been scored after so many rounds.
    Round {
        number: usize,
        right: usize,
        pictures: usize,
    },
}

pub struct Fit {
    /// The new value of each of the [`Numbers`].
    pub values: Vec<f64>,
    pub fitted: ExampleSet,
    pub held_out: ExampleSet,
}

/// Some examples by their indices, with the verdict on each under the old numbers and under the new.
pub struct ExampleSet {
    pub examples: Vec<usize>,
    pub before: Vec<Verdict>,
    pub after: Vec<Verdict>,
}

pub fn fit(task: &Task, jobs: &impl Jobs, progress: &mut dyn FnMut(Progress)) -> Result<Fit, Stop> {
    let mut random = ChaCha8Rng::seed_from_u64(task.seed);
    let mut fitted = Vec::from_iter(0..task.examples.len());
    fitted.shuffle(&mut random);
    let share = (task.hold_out * fitted.len() as f64).round() as usize;
    let mut held_out =
        fitted.split_off(fitted.len() - share.min(fitted.len().saturating_sub(usize::from(task.hold_out < 1.0))));
    fitted.sort_unstable();
    held_out.sort_unstable();

    let (mut surveyor, start) = (Surveyor { task, jobs, progress }, task.numbers.values());
    let (values, fitted) = improve(&mut surveyor, fitted, &mut random)?;
    let before = surveyor.verdicts(&start, &held_out, if values == start { Depth::Ranks } else { Depth::Verdicts })?.0;
    let after = if values == start { before.clone() } else { surveyor.verdicts(&values, &held_out, Depth::Ranks)?.0 };
    Ok(Fit { values, fitted, held_out: ExampleSet { examples: held_out, before, after } })
}

/// Gives the numbers of the round that got the most examples right.
fn improve(
    surveyor: &mut Surveyor<impl Jobs>,
    examples: Vec<usize>,
    random: &mut ChaCha8Rng,
) -> Result<(Vec<f64>, ExampleSet), Stop> {
    let Task { numbers, rounds, .. } = *surveyor.task;
    let (mut values, mut best_values, mut best_round) = (numbers.values(), numbers.values(), 0);
    let mut part = ExampleSet { examples, before: Vec::new(), after: Vec::new() };
    // A right tree that new numbers have put out of reach can still pull them back.
    let mut right_trees: Vec<Option<Derivation>> = vec![None; part.examples.len()];
    for number in (0..=rounds).take_while(|_| !part.examples.is_empty()) {
        let depth = if number < rounds { Depth::Lessons(&right_trees) } else { Depth::Ranks };
        let mut readings: Vec<Reading> = surveyor.survey(&values, &part.examples, depth)?;
        let verdicts = Vec::from_iter(readings.iter().map(|reading| reading.verdict.clone()));
        let right = Verdict::count_right(&verdicts);
        (surveyor.progress)(Progress::Round { number, right, pictures: verdicts.len() });
        if number == 0 {
            part.before.clone_from(&verdicts);
        }
        if number == 0 || right > Verdict::count_right(&part.after) {
            (best_values, best_round, part.after) = (values.clone(), number, verdicts);
        }
        if number == rounds
            || right == readings.len()
            || number >= (best_round + PATIENCE).max(descent::ROUNDS_AT_SCALE + 1)
        {
            break;
        }
        right_trees = readings.iter_mut().map(|reading| reading.right_tree.take()).collect();
        let lessons = Vec::from_iter(readings.iter().filter_map(|reading| reading.lesson.as_ref()));
        let descent = descent::descend(&lessons, numbers, (&values, number), surveyor.jobs, random);
        let mut moved = numbers.rounded(&descent.values);
        probing::probe(surveyor, (&part.examples, &readings), &descent.has_gradient, &mut moved, random)?;
        if moved == values && number >= descent::ROUNDS_AT_SCALE {
            break;
        }
        values = moved;
    }
    Ok((best_values, part))
}
