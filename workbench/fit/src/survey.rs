//! Parses examples with given numbers, on all cores.

use vgram_analysis::Stop;
use vgram_ide::host::{Event, Jobs, Lane, Step};
use vgram_ide::pipeline::{ChosenObjects, ParseRequest, is_short_of_room};
use vgram_parsers::symbolic::{Derivation, Reach, Tracer, Unknowns};
use vgram_parsers::{Options, ParseError, Parser};

use crate::example::{Example, Verdict};
use crate::lesson::{Lesson, Roles};
use crate::{Progress, Task};

/// This many of a picture's best trees compete.
const RIVALS: usize = 12;
/// If they are all wrong, or all right, this many are searched for one that differs.
pub(crate) const DEEPER: usize = 200;

pub(crate) struct Surveyor<'a, J> {
    pub task: &'a Task<'a>,
    pub jobs: &'a J,
    pub progress: &'a mut dyn FnMut(Progress),
}

#[derive(Clone, Copy)]
pub(crate) enum Depth<'a> {
    Verdicts,
    /// A wrong verdict comes with the rank of the right tree.
    Ranks,
    /// The trees are traced too. Each example comes with the right tree that it last had.
    Lessons(&'a [Option<Derivation>]),
}

pub(crate) struct Reading {
    pub verdict: Verdict,
    pub ticks: usize,
    pub right_tree: Option<Derivation>,
    pub lesson: Option<Lesson>,
    pub roles: Option<Roles>,
}

impl Reading {
    fn new(verdict: Verdict, ticks: usize) -> Reading {
        Reading { verdict, ticks, right_tree: None, lesson: None, roles: None }
    }
}

impl<J: Jobs> Surveyor<'_, J> {
    /// Gives the verdict on each example, and the work that it took.
    pub fn verdicts(
        &mut self,
        values: &[f64],
        examples: &[usize],
        depth: Depth,
    ) -> Result<(Vec<Verdict>, usize), Stop> {
        let readings = self.survey(values, examples, depth)?;
        let ticks = readings.iter().map(|reading| reading.ticks).sum();
        Ok((readings.into_iter().map(|reading| reading.verdict).collect(), ticks))
    }

    /// The grammar is analysed anew from its text, so a score is that of the file as it would be written.
    pub fn survey(&mut self, values: &[f64], examples: &[usize], depth: Depth) -> Result<Vec<Reading>, Stop> {
        let task = self.task;
        let mut readings = Vec::new();
        let analysis = task.analysis.rewritten(&task.numbers.edits(values));
        let Some(grammar) = analysis.grammar() else {
            return Ok(examples.iter().map(|_| Reading::new(Verdict::Rejected, 0)).collect());
        };
        let parser = Parser::new(grammar);
        let work = |(place, &index): (usize, &usize), lane: &dyn Lane| {
            let output = task.settings.in_lane(
                lane,
                &ParseRequest::default(),
                ChosenObjects::default(),
                |options| read(task, &parser, options, &task.examples[index], depth, place),
                |reading| reading.as_ref().is_err_and(is_short_of_room),
            );
            Step::Done { output, objects: 0 }
        };
        self.jobs.in_order(examples.iter().enumerate().collect(), work, |event| {
            match event {
                Event::Progress { done, known } => (self.progress)(Progress::Pictures { done, known }),
                Event::Output(Ok(reading)) => readings.push(reading),
                Event::Output(Err(ParseError::Stopped(stop @ (Stop::Cancelled | Stop::Memory(_))))) => {
                    return Err(stop);
                }
                Event::Output(Err(error)) => readings.push(Reading::new(Verdict::Unanswered(error.to_string()), 0)),
            }
            Ok(())
        })?;
        Ok(readings)
    }
}

/// `place` is that of the example among those surveyed.
fn read(
    task: &Task,
    parser: &Parser,
    options: &Options,
    example: &Example,
    depth: Depth,
    place: usize,
) -> Result<Reading, ParseError> {
    let mut tracer = Tracer::parse(parser, &example.picture, options)?;
    let value_of = |tracer: &mut Tracer, tree: &Derivation| {
        tracer.attributes(tree).map(|all| task.target.value(&example.picture, &all))
    };
    let is_right = |tracer: &mut Tracer, tree: &Derivation| {
        value_of(tracer, tree).map(|value| task.target.agrees(&value, &example.label))
    };
    let best = tracer.best(if matches!(depth, Depth::Lessons(_)) { RIVALS } else { 1 })?;
    let found = best.first().map(|tree| value_of(&mut tracer, tree)).transpose()?;
    let ticks = tracer.ticks();
    let known = best.len();
    let mut sides = [Vec::new(), Vec::new()];
    for (rank, tree) in (1..).zip(best) {
        let agrees = match &found {
            Some(value) if rank == 1 => task.target.agrees(value, &example.label),
            _ => is_right(&mut tracer, &tree)?,
        };
        sides[usize::from(agrees)].push((rank, tree));
    }
    let lacking = match depth {
        Depth::Lessons(_) if known == RIVALS => sides.iter().position(Vec::is_empty),
        Depth::Ranks if sides[1].is_empty() => Some(1),
        _ => None,
    };
    if let Some(side) = lacking {
        for (rank, tree) in (1..).zip(tracer.best(DEEPER)?).skip(known) {
            if usize::from(is_right(&mut tracer, &tree)?) == side {
                sides[side].push((rank, tree));
                break;
            }
        }
    }
    let verdict = match (found, sides[1].first().map(|&(rank, _)| rank)) {
        (None, _) => Verdict::Rejected,
        (_, Some(1)) => Verdict::Right,
        (Some(found), rank) => Verdict::Wrong { found, rank },
    };
    let reading = Reading::new(verdict, ticks);
    let Depth::Lessons(earlier) = depth else { return Ok(reading) };

    let [wrong, mut right] = sides.map(|side| Vec::from_iter(side.into_iter().map(|(_, tree)| tree)));
    if let Some(tree) = earlier[place].as_ref().filter(|_| right.is_empty())
        && is_right(&mut tracer, tree)?
    {
        right.push(tree.clone());
    }
    tracer.begin_tape(Unknowns::Tuned);
    let mut traces = Vec::new();
    for (index, tree) in right.iter().chain(&wrong).enumerate() {
        let leads_its_side = index == 0 || index == right.len();
        traces.push(tracer.trace(tree, leads_its_side.then_some(Reach::Rule))?);
    }
    let mut tape = tracer.into_tape();
    let roles = Some(Roles::of(&tape, &traces, task.numbers));
    let lesson = (!right.is_empty()).then(|| Lesson::new(&mut tape, &traces, right.len(), task.numbers));
    Ok(Reading { right_tree: right.into_iter().next(), lesson, roles, ..reading })
}
