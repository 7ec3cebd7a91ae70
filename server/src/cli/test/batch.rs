//! Analyses some grammars and runs their samples, all side by side, and tells of them in order.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use vgram_analysis::Wanted;
use vgram_ide::host::{Event, Jobs, Lane, Step};
use vgram_ide::samples::{Folder, Gathering, SampleJob, SamplePiece, SampleReport, Settings, Suite};
use vgram_parsers::Parser;

use super::Arguments;
use crate::cli::input::GrammarFile;
use crate::files::FileError;
use crate::jobs::AllCores;
use crate::limits;
use crate::system::System;

/// A batch's grammars are kept until the last is done, so it has no more than this many, or bytes of text.
const MAX_GRAMMARS: usize = 64;
const MAX_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Batch {
    paths: Vec<PathBuf>,
    contents: Vec<Result<Vec<u8>, FileError>>,
}

pub enum News<'b> {
    Read(&'b Path, &'b Result<GrammarFile, String>),
    Sample(&'b GrammarFile, usize, SampleReport),
    /// This does not come for a grammar that the chosen engine cannot run.
    Done(&'b GrammarFile),
}

enum Job<'b, 'g> {
    Grammar(usize, Result<Vec<u8>, FileError>),
    Sample(&'g GrammarFile, &'b (Parser<'g>, Settings), SampleJob),
    /// It only keeps its place in the order.
    Tell(News<'g>),
}

enum Output<'g> {
    News(News<'g>),
    Piece(&'g GrammarFile, Box<SamplePiece>),
}

impl Batch {
    /// Tells whether the batch is now full.
    pub fn add(&mut self, path: &Path, bytes: Result<Vec<u8>, FileError>) -> bool {
        self.paths.push(path.to_owned());
        self.contents.push(bytes);
        self.paths.len() >= MAX_GRAMMARS || self.contents.iter().flatten().map(Vec::len).sum::<usize>() >= MAX_BYTES
    }

    /// An error of `receive` stops the samples that are under way.
    pub fn run(
        self,
        arguments: &Arguments,
        mut receive: impl FnMut(Event<News<'_>>) -> io::Result<()>,
    ) -> io::Result<()> {
        let (Batch { paths, contents }, budget) = (self, limits::budget());
        let files: Vec<OnceLock<Result<GrammarFile, String>>> = paths.iter().map(|_| OnceLock::new()).collect();
        let parsers: Vec<OnceLock<(Parser, Settings)>> = paths.iter().map(|_| OnceLock::new()).collect();
        let open = |index: usize, bytes: Result<Vec<u8>, FileError>| {
            let read = files[index].get_or_init(|| GrammarFile::analyse(&paths[index], bytes, Wanted::All));
            let mut jobs: Vec<Job> = vec![Job::Tell(News::Read(&paths[index], read))];
            let is_suited = |file: &&GrammarFile| file.sound().is_none_or(|grammar| arguments.flags.suits(grammar));
            let Some(file) = read.as_ref().ok().filter(is_suited) else { return jobs };
            if let Some(grammar) = file.sound() {
                let Arguments { all_engines, coverage, .. } = *arguments;
                let settings =
                    Settings { all_engines, coverage, budget: budget.clone(), ..arguments.flags.settings(grammar) };
                let prepared = parsers[index].get_or_init(|| (Parser::new(grammar), settings));
                jobs.extend(
                    (0..grammar.samples.len()).map(|sample| Job::Sample(file, prepared, SampleJob::whole(sample))),
                );
            }
            jobs.push(Job::Tell(News::Done(file)));
            jobs
        };
        let mut gathering = Gathering::default();
        AllCores.in_order(
            contents.into_iter().enumerate().map(|(index, bytes)| Job::Grammar(index, bytes)).collect(),
            |job, lane| match job {
                Job::Grammar(index, bytes) => Step::Split(open(index, bytes)),
                Job::Sample(file, prepared, job) => advance(file, prepared, job, lane),
                Job::Tell(news) => Step::Done { output: Output::News(news), objects: 0 },
            },
            |event| {
                let event = match event {
                    Event::Progress { done, known } => Some(Event::Progress { done, known }),
                    Event::Output(Output::News(news)) => Some(Event::Output(news)),
                    Event::Output(Output::Piece(file, piece)) => gathering
                        .add(&file.analysis, *piece)
                        .map(|(index, report)| Event::Output(News::Sample(file, index, report))),
                };
                event.map_or(Ok(()), &mut receive).inspect_err(|_| budget.cancel())
            },
        )
    }
}

fn advance<'b, 'g>(
    file: &'g GrammarFile,
    prepared @ (parser, settings): &'b (Parser<'g>, Settings),
    job: SampleJob,
    lane: &dyn Lane,
) -> Step<Job<'b, 'g>, Output<'g>> {
    let folder = Folder { host: &System, path: Some(&file.folder) };
    match (Suite { analysis: &file.analysis, parser, folder, settings }).advance(job, lane) {
        Step::Done { output, objects } => Step::Done { output: Output::Piece(file, output.into()), objects },
        Step::Split(jobs) => Step::Split(jobs.into_iter().map(|job| Job::Sample(file, prepared, job)).collect()),
    }
}
