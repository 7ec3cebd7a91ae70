//! Fits the numbers that no gradient reaches, by parsing with other values.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use vgram_analysis::Stop;
use vgram_ide::host::Jobs;

use crate::example::Verdict;
use crate::lesson::Roles;
use crate::survey::{Depth, Reading, Surveyor};

/// Values are tried on no more than this many of the wrong examples, and of the right ones.
const SAMPLE_SIZES: [usize; 2] = [64, 256];
/// The changes that are tried either way, as powers of two of a number's scale.
const POWERS: std::ops::RangeInclusive<i32> = -7..=5;
/// How often in a row one number may move.
const MAX_MOVES: usize = 6;
/// The probes may take a quarter of the work of the round's own parses, or else this many ticks.
const LEAST_WORK: usize = 20_000_000;
/// What it takes to analyse a byte of the grammar anew, and to set up a parse.
const TICKS_PER_BYTE: usize = 2;
const TICKS_PER_PICTURE: usize = 200;

/// Examples that were all wrong or all right, of which each stands for `weight` such.
struct Sample {
    examples: Vec<usize>,
    weight: f64,
}

struct Prober<'s, 'a, J> {
    surveyor: &'s mut Surveyor<'a, J>,
    samples: [Sample; 2],
    work_left: usize,
}

/// Changes `values` where that gets more of the examples right.
pub(crate) fn probe(
    surveyor: &mut Surveyor<impl Jobs>,
    (examples, readings): (&[usize], &[Reading]),
    has_gradient: &[Option<bool>],
    values: &mut [f64],
    random: &mut ChaCha8Rng,
) -> Result<(), Stop> {
    let mut places = without_gradient(readings, has_gradient);
    places.shuffle(random);
    let samples = [false, true].map(|is_right| {
        let alike = examples.iter().zip(readings).filter(|(_, reading)| match reading.verdict {
            Verdict::Unanswered(_) => false,
            ref verdict => (*verdict == Verdict::Right) == is_right,
        });
        let mut examples = Vec::from_iter(alike.map(|(&example, _)| example));
        let count = examples.len();
        examples.shuffle(random);
        examples.truncate(SAMPLE_SIZES[usize::from(is_right)]);
        Sample { weight: count as f64 / examples.len().max(1) as f64, examples }
    });
    let work_left = (readings.iter().map(|reading| reading.ticks).sum::<usize>() / 4).max(LEAST_WORK);
    let mut prober = Prober { surveyor, samples, work_left };
    for place in places {
        for _ in 0..MAX_MOVES {
            if prober.work_left == 0 || !prober.improve(values, place)? {
                break;
            }
        }
    }
    Ok(())
}

/// Lists the numbers that could matter though they have no gradient. One that no tree has read may be what rules all trees
/// out.
fn without_gradient(readings: &[Reading], has_gradient: &[Option<bool>]) -> Vec<usize> {
    let marks = |role: fn(&Roles) -> &[u32]| {
        let mut marks = vec![false; has_gradient.len()];
        let places = readings.iter().filter_map(|reading| reading.roles.as_ref()).flat_map(role);
        places.for_each(|&place| marks[place as usize] = true);
        marks
    };
    let (read, in_costs, decisive) = (marks(|it| &it.read), marks(|it| &it.in_costs), marks(|it| &it.decisive));
    let may_matter = |&place: &usize| match has_gradient[place] {
        Some(is_felt) => !is_felt,
        None => !read[place] || decisive[place] && !in_costs[place],
    };
    (0..has_gradient.len()).filter(may_matter).collect()
}

impl<J: Jobs> Prober<'_, '_, J> {
    /// Tries other values for one number, and tells whether one was better.
    fn improve(&mut self, values: &mut [f64], place: usize) -> Result<bool, Stop> {
        let (number, old) = (&self.surveyor.task.numbers.all[place], values[place]);
        let (mended, mut kept) = (self.score(values, 0)?, None);
        let (mut best, mut best_gain) = (old, 0.0);
        for change in POWERS.map(|power| number.scale(old) * 2_f64.powi(power)).flat_map(|step| [step, -step]) {
            let tried = number.rounded(old + change);
            if tried == old || self.work_left == 0 {
                continue;
            }
            // Only a value that mends some wrong examples is worth trying on the right ones.
            values[place] = tried;
            let gain = self.score(values, 0)? - mended;
            if gain > best_gain {
                let now = self.score(values, 1)?;
                values[place] = old;
                let before = kept.map_or_else(|| self.score(values, 1), Ok)?;
                kept = Some(before);
                if gain + now - before > best_gain {
                    (best, best_gain) = (tried, gain + now - before);
                }
            }
        }
        values[place] = best;
        Ok(best != old)
    }

    /// Estimates how many of the examples that a sample stands for these values get right.
    fn score(&mut self, values: &[f64], sample: usize) -> Result<f64, Stop> {
        let Sample { examples, weight } = &self.samples[sample];
        let (verdicts, ticks) = self.surveyor.verdicts(values, examples, Depth::Verdicts)?;
        let overhead =
            TICKS_PER_BYTE * self.surveyor.task.analysis.sources().text().len() + TICKS_PER_PICTURE * examples.len();
        self.work_left = self.work_left.saturating_sub(ticks + overhead);
        Ok(weight * Verdict::count_right(&verdicts) as f64)
    }
}
