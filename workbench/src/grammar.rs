//! The public grammar. Each method turns its arguments into those of a command in [`crate::commands`], and runs that.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use vgram_analysis::{Stop, Wanted};
use vgram_ide::counterexamples::Examples;
use vgram_ide::host::{Event, OneByOne, OnlyLane};
use vgram_ide::pipeline::{ParseRequest, Settings};
use vgram_ide::samples::SampleReport;
use vgram_pictures::Page;

use crate::commands::{
    Drawn, GenerationPlan, GrammarFile, MAX_RANDOM_SIZE, ParseAnswer, RandomBatch, Sheet, SoundGrammar,
};
use crate::embedder::Embedder;
use crate::results::{read_back, written_text};
use crate::{
    Check, DrawingFormat, Error, Files, Generated, Limits, Lint, NoFiles, OneThread, Parse, ParseOptions, Picture,
    RandomOptions, Test, Threads, request,
};

/// A grammar with its imports, free of errors and ready to parse.
///
/// It keeps its tables and its prepared parser from one picture to the next. A clone shares them.
#[derive(Clone)]
pub struct Grammar {
    file: Arc<GrammarFile>,
}

impl Grammar {
    /// Compiles a grammar's `text`, and reads what it imports from `files`.
    ///
    /// `name` is the grammar's path. Its imports and its samples' files are relative to that, and results name it as their
    /// `file`. If the grammar has errors, [`Error::check`] lists them.
    pub fn compile(name: &str, text: &str, files: &dyn Files) -> Result<Grammar, Error> {
        Grammar::compile_with(name, text, files, &OneThread, &Limits::default())
    }

    /// Like [`Grammar::compile`], with a second thread and with limits.
    pub fn compile_with(
        name: &str,
        text: &str,
        files: &dyn Files,
        threads: &dyn Threads,
        limits: &Limits,
    ) -> Result<Grammar, Error> {
        request::answer(|| {
            let host = Embedder { files, threads, limits };
            let path = Path::new(name);
            let compiled = GrammarFile::compile(
                path,
                host.identity(path),
                text.to_owned(),
                Vec::new(),
                Wanted::All,
                &limits.budget(),
                &host,
            );
            let file: GrammarFile = compiled.map_err(Error::stopped)?;
            match file.sound() {
                Some(_) => Ok(Grammar { file: Arc::new(file) }),
                None => Err(Error::in_grammar(describe_first_error(&file), check(&file, limits)?)),
            }
        })
    }

    /// Gives the grammar's warnings and notes, its class and its engines. With [`Limits::with_explain_time`], its conflicts
    /// come with examples.
    pub fn check(&self, limits: &Limits) -> Result<Check, Error> {
        request::answer(|| check(&self.file, limits))
    }

    /// Finds a picture's best tree and its attributes, or the reason that it has none.
    pub fn parse(&self, picture: &Picture, limits: &Limits) -> Result<Parse, Error> {
        self.parse_with(picture, &ParseOptions::default(), limits)
    }

    /// Like [`Grammar::parse`], with options.
    pub fn parse_with(&self, picture: &Picture, options: &ParseOptions, limits: &Limits) -> Result<Parse, Error> {
        self.parse_and_present(picture, options, limits, |answer| {
            Parse::from_line(written_text(|out| answer.write_json(out))?)
        })
    }

    /// Draws a picture with its best tree, or with the reason that it is rejected.
    pub fn draw(&self, picture: &Picture, format: DrawingFormat, limits: &Limits) -> Result<String, Error> {
        self.parse_and_present(picture, &ParseOptions::default(), limits, |answer| {
            let mut sheet: Sheet = Sheet::new(format);
            answer.draw(&mut sheet, Drawn::Picture, &limits.budget()).map_err(Error::stopped)?;
            written_text(|out| sheet.finish(out))
        })
    }

    /// Finds the faults in a picture, and how to repair them.
    ///
    /// It gives nothing if the grammar ignores all that is in the picture, as `std:flowchart` does a class diagram.
    pub fn lint(&self, picture: &Picture, limits: &Limits) -> Result<Option<Lint>, Error> {
        request::answer(|| {
            let settings = self.settings(limits);
            let mut page: Cow<'_, Page> = Cow::Borrowed(picture.page()?);
            let found = self.sound().pipeline(&settings, &OnlyLane).lint(&mut page, limits.repair_time());
            let Some(lint) = found.map_err(Error::refused)? else { return Ok(None) };
            read_back(&picture.source(&page).lint_line(&lint)).map(Some)
        })
    }

    /// Runs the grammar's samples one after another, and reads the pictures that they name from `files`.
    ///
    /// A picture that reaches a limit leaves its sample undecided, and the others go on.
    pub fn test(&self, files: &dyn Files, limits: &Limits) -> Result<Test, Error> {
        request::answer(|| {
            let host = Embedder { files, threads: &OneThread, limits };
            let settings = self.settings(limits);
            let mut reports: Vec<SampleReport> = Vec::new();
            let suite = self.sound().suite(&host, &settings);
            let ran: Result<(), Stop> = suite.run(&OneByOne, 0..self.file.samples().len(), |event| {
                if let Event::Output((_, report)) = event {
                    reports.push(report);
                }
                // What a cancelled run reports says nothing of the sample.
                settings.budget.poll()
            });
            ran.map_err(Error::stopped)?;
            read_back(&self.file.test_line(&reports, None))
        })
    }

    /// Generates small pictures that together use every rule.
    pub fn generate(&self, limits: &Limits) -> Result<Generated, Error> {
        self.generate_by(GenerationPlan::EveryRule { time: limits.time_limit_or_endless() }, limits)
    }

    /// Generates random pictures.
    pub fn generate_random(&self, options: &RandomOptions, limits: &Limits) -> Result<Generated, Error> {
        let RandomOptions { count, size, seed } = *options;
        if !(1..=MAX_RANDOM_SIZE).contains(&size) {
            return Err(Error::not_applicable(format!("the size must be from 1 to {MAX_RANDOM_SIZE}, and is {size}")));
        }
        let batch = RandomBatch { count, size, seed, time: limits.time_limit_or_endless() };
        self.generate_by(GenerationPlan::Random(batch), limits)
    }

    fn generate_by(&self, plan: GenerationPlan, limits: &Limits) -> Result<Generated, Error> {
        request::answer(|| {
            let generation = self.sound().generate(plan, &limits.untimed_budget()).map_err(Error::not_applicable)?;
            match generation.stop() {
                Some(stop) => Err(Error::stopped(stop)),
                None => read_back(&generation.line()),
            }
        })
    }

    fn parse_and_present<T>(
        &self,
        picture: &Picture,
        options: &ParseOptions,
        limits: &Limits,
        present: impl FnOnce(ParseAnswer<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        request::answer(|| {
            let grammar = self.sound();
            grammar.check_engine(options.engine).map_err(Error::not_applicable)?;
            let settings = Settings { engine: options.engine, ..self.settings(limits) };
            let mut pipeline = grammar.pipeline(&settings, &OnlyLane);
            if let Some(name) = &options.start {
                pipeline.start = Some(grammar.start_symbol(name).map_err(Error::not_applicable)?);
            }
            let request = ParseRequest {
                max_trees: options.max_trees,
                repair_time: if options.repair { Some(limits.repair_time()) } else { None },
                ..ParseRequest::default()
            };
            let mut page: Cow<'_, Page> = Cow::Borrowed(picture.page()?);
            let parsed = pipeline.parse(&mut page, &request).map_err(Error::refused)?;
            present(ParseAnswer { grammar, source: picture.source(&page), request: &request, parsed: &parsed })
        })
    }

    fn sound(&self) -> SoundGrammar<'_> {
        self.file.sound().expect("only a sound grammar is compiled")
    }

    fn settings(&self, limits: &Limits) -> Settings {
        let host = Embedder { files: &NoFiles, threads: &OneThread, limits };
        Settings { time_limit: limits.time_limit(), max_items: limits.max_items(), ..self.sound().settings(&host) }
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Grammar").field("name", &self.file.name).finish_non_exhaustive()
    }
}

fn check(file: &GrammarFile, limits: &Limits) -> Result<Check, Error> {
    let budget = limits.untimed_budget();
    let examples: Examples = file.explain_conflicts(limits.explain_time(), &budget);
    // Running out of time is the search's usual end, but a cancelled call has no answer.
    budget.poll().map_err(Error::stopped)?;
    read_back(&file.check_line(&examples))
}

/// Says why a grammar is not sound, with its first error, so that the message alone is enough to begin mending it.
fn describe_first_error(file: &GrammarFile) -> String {
    match file.errors().first() {
        Some(first) => format!("{}: {}: {}", file.unsound_cause(), file.listing.link(first.span), first.message),
        None => file.unsound_cause(),
    }
}
