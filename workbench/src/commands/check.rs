//! `check`: every static diagnostic, examples of the conflicts, the grammar's class, and the engines that apply.

use std::io::{self, Write};
use std::time::Duration;

use vgram_analysis::{Budget, Diagnostic, Engine, Grammar, Obstacle, Sequential, Severity, Workers};
use vgram_ide::counterexamples::{self, Examples};
use vgram_render::schema::grammar as schema;
use vgram_render::text::{count, escape};

use super::GrammarFile;

/// With more than this, a second thread saves more time than it takes to start.
const MANY_DIAGNOSTICS: usize = 50;

/// An engine that cannot run a grammar.
struct ExcludedEngine {
    engine: Engine,
    obstacle: Obstacle,
}

/// The engines that are excluded for one reason, which share a line of text.
struct SharedReason {
    reason: String,
    engines: Vec<&'static str>,
}

impl GrammarFile {
    /// Searches for examples of the grammar's conflicts, and gives those that it has found when the `time` is over.
    pub fn explain_conflicts(&self, time: Duration, budget: &Budget) -> Examples {
        let mut examples = Examples::new();
        if !time.is_zero() {
            counterexamples::explain(self.analysis(), &budget.with_time_limit(time), |index, example| {
                examples.insert(index, example);
            });
        }
        examples
    }

    /// The grammar's line of JSON.
    pub fn check_line<'a>(&'a self, examples: &'a Examples) -> schema::CheckLine<'a> {
        let mut line = self.unexplained_check_line();
        for (&index, example) in examples {
            line.diagnostics[index].example = Some(example.to_json(self.analysis().resolved()));
        }
        line
    }

    pub(super) fn unexplained_check_line(&self) -> schema::CheckLine<'_> {
        let mut line = schema::CheckLine {
            file: &self.name,
            class: self.analysis().resolved().class().name(),
            engines: Vec::new(),
            obstacles: Vec::new(),
            diagnostics: self.analysis().diagnostics().iter().map(|each| self.listing.to_json(each)).collect(),
        };
        let Some(grammar) = self.analysis().grammar() else { return line };
        let engines: Vec<Engine> = grammar.engines();
        for ExcludedEngine { engine, obstacle } in excluded_engines(grammar, &engines) {
            let place = self.listing.place(obstacle.span);
            line.obstacles.push(schema::Obstacle { engine: engine.name(), message: obstacle.message, place });
        }
        line.engines = engines.into_iter().map(Engine::name).collect();
        line
    }

    /// Writes the diagnostics with their examples, their tally, and the engines.
    pub fn write_check(
        &self,
        out: &mut impl Write,
        examples: &Examples,
        colour: bool,
        workers: &dyn Workers,
    ) -> io::Result<()> {
        let explained: Vec<Diagnostic> = counterexamples::explained(self.analysis(), examples).collect();
        self.write_diagnostics(out, &explained, colour, workers)?;
        writeln!(out, "{}: {}", escape(&self.name), self.tally())?;
        match self.analysis().grammar() {
            Some(grammar) => self.write_engines(out, grammar),
            None => Ok(()),
        }
    }

    /// Notes come last: a `reverse_conflict` often echoes a warning, which is the one to read.
    pub(super) fn write_diagnostics(
        &self,
        out: &mut impl Write,
        diagnostics: &[Diagnostic],
        colour: bool,
        workers: &dyn Workers,
    ) -> io::Result<()> {
        let mut ordered: Vec<&Diagnostic> = diagnostics.iter().collect();
        ordered.sort_by_key(|diagnostic| diagnostic.severity == Severity::Note);
        let render = |half: &[&Diagnostic]| -> io::Result<Vec<u8>> {
            let mut text: Vec<u8> = Vec::new();
            for diagnostic in half {
                self.listing.write(&mut text, diagnostic, colour)?;
            }
            Ok(text)
        };
        let (front, back) = ordered.split_at(ordered.len() / 2);
        let mut front_text: io::Result<Vec<u8>> = Ok(Vec::new());
        let mut back_text: io::Result<Vec<u8>> = Ok(Vec::new());
        // Plain text is written too quickly for a second thread to pay.
        let workers: &dyn Workers = if colour && ordered.len() > MANY_DIAGNOSTICS { workers } else { &Sequential };
        workers.join(&mut || front_text = render(front), &mut || back_text = render(back));
        out.write_all(&front_text?)?;
        out.write_all(&back_text?)
    }

    /// Counts the diagnostics as in `1 error, 2 warnings`, or says `ok`.
    pub(super) fn tally(&self) -> String {
        let mut counts: Vec<String> = Vec::new();
        for severity in [Severity::Error, Severity::Warning, Severity::Note] {
            let amount = self.analysis().diagnostics().iter().filter(|each| each.severity == severity).count();
            if amount > 0 {
                counts.push(count(amount, severity.name()));
            }
        }
        if counts.is_empty() { "ok".to_owned() } else { counts.join(", ") }
    }

    fn write_engines(&self, out: &mut impl Write, grammar: &Grammar) -> io::Result<()> {
        let engines: Vec<Engine> = grammar.engines();
        let names: Vec<&str> = engines.iter().map(|engine| engine.name()).collect();
        writeln!(out, "  class {}; engines {}", grammar.class().name(), names.join(", "))?;
        let mut reasons: Vec<SharedReason> = Vec::new();
        for ExcludedEngine { engine, obstacle } in excluded_engines(grammar, &engines) {
            let reason = format!("{} ({})", escape(&obstacle.message), self.listing.link(obstacle.span));
            match reasons.iter_mut().find(|known| known.reason == reason) {
                Some(known) => known.engines.push(engine.name()),
                None => reasons.push(SharedReason { reason, engines: vec![engine.name()] }),
            }
        }
        for SharedReason { reason, engines } in reasons {
            writeln!(out, "  not {}: {reason}", engines.join(", "))?;
        }
        Ok(())
    }
}

fn excluded_engines(grammar: &Grammar, applicable: &[Engine]) -> Vec<ExcludedEngine> {
    let mut excluded: Vec<ExcludedEngine> = Vec::new();
    // `reduce` gives a grammar another meaning, so no author misses it who has not asked for it.
    for &engine in Engine::ALL.iter().filter(|&&engine| engine != Engine::Reduce) {
        if !applicable.contains(&engine)
            && let Some(obstacle) = grammar.obstacle(engine)
        {
            excluded.push(ExcludedEngine { engine, obstacle });
        }
    }
    excluded
}
