//! Compiles some grammars and runs their samples, all side by side, and tells of them in order.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use vgram_workbench::commands::{
    Gathering, GrammarFile, SampleJob, SamplePiece, SampleReport, Settings, SoundGrammar, Wanted,
};
use vgram_workbench::host::{Budget, Event, Jobs, Lane, Step};

use super::Arguments;
use crate::cli::console::OutputFormat;
use crate::cli::input::Compilation;
use crate::files::FileError;
use crate::jobs::AllCores;
use crate::limits;
use crate::system::System;

/// A batch's grammars are kept until the last is done, so it has no more than this many, or bytes of text.
const MAX_GRAMMARS: usize = 64;
const MAX_BYTES: usize = 1 << 20;

/// The grammars that have been read, and wait to be tested together.
#[derive(Default)]
pub struct Batch {
    grammars: Vec<GrammarBytes>,
    total_bytes: usize,
}

struct GrammarBytes {
    path: PathBuf,
    bytes: Result<Vec<u8>, FileError>,
}

/// Holds what one grammar's job makes, for the jobs of its samples to borrow.
#[derive(Default)]
struct GrammarSlot {
    compilation: OnceLock<Compilation>,
    settings: OnceLock<Settings>,
}

/// What there is to tell of a grammar, in the order of these variants.
pub enum News<'a> {
    Compiled(&'a Compilation),
    Sample {
        file: &'a GrammarFile,
        index: usize,
        report: SampleReport,
    },
    /// This does not come for a grammar that the chosen engine cannot run.
    Done(&'a GrammarFile),
}

enum Job<'a> {
    Grammar {
        source: GrammarBytes,
        slot: &'a GrammarSlot,
    },
    Sample {
        grammar: SoundGrammar<'a>,
        settings: &'a Settings,
        job: SampleJob,
    },
    /// This does no work, and only keeps its place in the order.
    Tell(News<'a>),
}

enum Output<'a> {
    News(News<'a>),
    Piece { file: &'a GrammarFile, piece: Box<SamplePiece> },
}

impl Batch {
    pub fn add(&mut self, path: &Path, bytes: Result<Vec<u8>, FileError>) {
        self.total_bytes += bytes.as_ref().map_or(0, Vec::len);
        self.grammars.push(GrammarBytes { path: path.to_owned(), bytes });
    }

    pub fn is_full(&self) -> bool {
        self.grammars.len() >= MAX_GRAMMARS || self.total_bytes >= MAX_BYTES
    }

    /// An error of `receive` stops the samples that are under way.
    pub fn run(
        self,
        arguments: &Arguments,
        mut receive: impl FnMut(Event<News<'_>>) -> io::Result<()>,
    ) -> io::Result<()> {
        let budget: Budget = limits::budget();
        let slots: Vec<GrammarSlot> = self.grammars.iter().map(|_| GrammarSlot::default()).collect();
        let jobs = self.grammars.into_iter().zip(&slots).map(|(source, slot)| Job::Grammar { source, slot });
        let mut gathering = Gathering::default();
        AllCores.in_order(
            jobs.collect(),
            |job, lane| match job {
                Job::Grammar { source, slot } => Step::Split(compile(source, slot, arguments, &budget)),
                Job::Sample { grammar, settings, job } => advance(grammar, settings, job, lane),
                Job::Tell(news) => Step::Done { output: Output::News(news), objects: 0 },
            },
            |event| {
                let event: Event<News<'_>> = match event {
                    Event::Progress { done, known } => Event::Progress { done, known },
                    Event::Output(Output::News(news)) => Event::Output(news),
                    Event::Output(Output::Piece { file, piece }) => match gathering.add(file.analysis(), *piece) {
                        Some((index, report)) => Event::Output(News::Sample { file, index, report }),
                        None => return Ok(()),
                    },
                };
                receive(event).inspect_err(|_| budget.cancel())
            },
        )
    }
}

/// Compiles a grammar into its slot, and gives the jobs that tell of it and run its samples.
fn compile<'a>(source: GrammarBytes, slot: &'a GrammarSlot, arguments: &Arguments, budget: &Budget) -> Vec<Job<'a>> {
    let compilation = slot.compilation.get_or_init(|| Compilation::new(&source.path, source.bytes, Wanted::All));
    let mut jobs: Vec<Job<'a>> = vec![Job::Tell(News::Compiled(compilation))];
    let Ok(file) = &compilation.file else { return jobs };
    if let Some(grammar) = file.sound() {
        if !arguments.flags.suits(grammar) {
            return jobs;
        }
        let settings = slot.settings.get_or_init(|| Settings {
            all_engines: arguments.all_engines,
            coverage: arguments.coverage,
            // Programs read the JSON, where a place with no `file` has this meaning.
            counts_within_inline_pictures: matches!(arguments.format, OutputFormat::Json),
            budget: budget.clone(),
            ..arguments.flags.settings(grammar)
        });
        for sample in 0..file.samples().len() {
            jobs.push(Job::Sample { grammar, settings, job: SampleJob::whole(sample) });
        }
    }
    jobs.push(Job::Tell(News::Done(file)));
    jobs
}

fn advance<'a>(
    grammar: SoundGrammar<'a>,
    settings: &'a Settings,
    job: SampleJob,
    lane: &dyn Lane,
) -> Step<Job<'a>, Output<'a>> {
    match grammar.suite(&System, settings).advance(job, lane) {
        Step::Done { output, objects } => {
            Step::Done { output: Output::Piece { file: grammar.file, piece: Box::new(output) }, objects }
        }
        Step::Split(jobs) => Step::Split(jobs.into_iter().map(|job| Job::Sample { grammar, settings, job }).collect()),
    }
}
