//! `fit`: moves a grammar's `tuned` numbers so that the right trees rank first.
//!
//! A host makes a [`Fitting`], turns each of its pictures into an example with that, and runs it on them all.

use std::borrow::Cow;
use std::io::{self, Write};

use vgram_analysis::Stop;
use vgram_fit::report::Saving;
use vgram_fit::{Example, Fit, Numbers, Progress, Target, Task, Verdict};
use vgram_ide::host::Jobs;
use vgram_ide::pipeline::Settings;
use vgram_pictures::Page;
use vgram_render::json;
use vgram_render::text::quote;

use super::SoundGrammar;

#[derive(Clone, Copy)]
pub struct FitOptions<'a> {
    /// The attribute to get right, as a name or a path such as `sem.text`.
    pub attribute: &'a str,
    /// Whether strings are compared without their white space.
    pub ignores_spaces: bool,
    /// The share of the examples that is only scored.
    pub hold_out: f64,
    /// How often at most to move the numbers and parse again.
    pub rounds: usize,
    pub seed: u64,
}

/// A grammar whose numbers are to be fitted.
pub struct Fitting<'a> {
    grammar: SoundGrammar<'a>,
    numbers: Numbers,
    options: FitOptions<'a>,
    settings: &'a Settings,
}

/// The new numbers, and how the examples fare with them.
pub struct Fitted<'a> {
    grammar: SoundGrammar<'a>,
    task: Task<'a>,
    fit: Fit,
}

/// An example whose parse reached a limit.
pub struct Unanswered<'a> {
    pub title: &'a str,
    pub cause: &'a str,
}

impl<'a> Fitting<'a> {
    /// Fails with the reason if the grammar lacks the attribute, or has nothing to fit.
    pub fn new(grammar: SoundGrammar<'a>, options: FitOptions<'a>, settings: &'a Settings) -> Result<Self, String> {
        let written = grammar.written();
        let attributes = written.symbols[written.start].attributes.iter();
        let names: Vec<&str> = attributes.map(|&attribute| written.attributes[attribute].as_str()).collect();
        let outermost: &str = options.attribute.split('.').next().unwrap_or_default();
        if !names.contains(&outermost) {
            let others: String = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            return Err(format!(
                "--attribute: the start symbol has no attribute {}; it has {others}",
                quote(outermost)
            ));
        }
        let numbers = Numbers::of(grammar.file.analysis());
        if numbers.all.is_empty() && options.hold_out < 1.0 {
            return Err("it has no number to fit; write `tuned(0.5)` in place of each that may change".to_owned());
        }
        Ok(Fitting { grammar, numbers, options, settings })
    }

    /// Whether there are `tuned` numbers, and none of them is in the grammar's own file.
    pub fn has_only_imported_numbers(&self) -> bool {
        self.numbers.are_imported && !self.numbers.all.is_empty()
    }

    /// Takes the picture and its right value out of a page. The example's title is left empty.
    pub fn example(&self, page: &mut Cow<'_, Page>) -> Result<Example, String> {
        self.grammar.pass_through_layers(page, &self.settings.picture_budget())?;
        Example::new(page.to_mut(), self.options.attribute)
    }

    pub fn run<'f>(
        &'f self,
        examples: &'f [Example],
        jobs: &impl Jobs,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Fitted<'f>, Stop> {
        let task = Task {
            analysis: self.grammar.file.analysis(),
            numbers: &self.numbers,
            examples,
            target: Target { attribute: self.options.attribute, ignores_spaces: self.options.ignores_spaces },
            hold_out: self.options.hold_out,
            rounds: self.options.rounds,
            seed: self.options.seed,
            settings: self.settings,
        };
        let fit: Fit = vgram_fit::fit(&task, jobs, progress)?;
        Ok(Fitted { grammar: self.grammar, task, fit })
    }
}

impl Fitted<'_> {
    /// The examples that count as wrong for want of an answer.
    pub fn unanswered(&self) -> Vec<Unanswered<'_>> {
        let mut unanswered: Vec<Unanswered<'_>> = Vec::new();
        for (example, verdict) in self.fit.verdicts(&self.task) {
            if let Verdict::Unanswered(cause) = verdict {
                unanswered.push(Unanswered { title: &example.title, cause });
            }
        }
        unanswered
    }

    pub fn notes(&self) -> Vec<String> {
        self.fit.notes(&self.task)
    }

    /// The grammar's own file with the new numbers.
    pub fn rewritten_text(&self) -> String {
        self.task.numbers.rewrite(self.task.analysis, &self.fit.values)
    }

    /// `is_written` tells whether the new numbers have been saved.
    pub fn write_json(&self, out: &mut impl Write, is_written: bool) -> io::Result<()> {
        let file = self.grammar.file;
        json::write_line(out, &self.fit.to_json(&self.task, (&file.name, &file.listing), is_written))
    }

    /// `is_verbose` adds the pictures that are still not right.
    pub fn write_text(&self, out: &mut impl Write, saving: Saving, is_verbose: bool) -> io::Result<()> {
        self.fit.write_text(out, &self.task, &self.grammar.file.listing, saving, is_verbose)
    }
}
