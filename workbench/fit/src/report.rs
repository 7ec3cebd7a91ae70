//! A fit as text and as JSON.

use std::io::{self, Write};

use vgram_render::diagnostics::Listing;
use vgram_render::json;
use vgram_render::schema::fit::{ChangedNumber, FitLine, Miss, PartScores, Score};
use vgram_render::text::{count, escape};

use crate::survey::DEEPER;
use crate::{Example, ExampleSet, Fit, Target, Task, Verdict};

/// What became of the new numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Saving {
    NotTried,
    Saved,
    Failed,
}

impl Fit {
    pub fn to_json<'a>(&'a self, task: &'a Task, (file, listing): (&'a str, &Listing), written: bool) -> FitLine<'a> {
        let changed = task.numbers.all.iter().zip(&self.values).filter(|&(number, &value)| number.value != value);
        let numbers = changed.map(|(number, &after)| ChangedNumber {
            place: listing.place(number.span),
            before: number.value,
            after,
        });
        let (fitted, held_out) = (self.fitted.scores(task.examples), self.held_out.scores(task.examples));
        FitLine { file, tuned: task.numbers.all.len(), numbers: numbers.collect(), written, fitted, held_out }
    }

    /// `verbose` adds the pictures that are still not right.
    pub fn write_text(
        &self,
        out: &mut impl Write,
        task: &Task,
        listing: &Listing,
        saving: Saving,
        verbose: bool,
    ) -> io::Result<()> {
        let written: bool = saving == Saving::Saved;
        let (edits, text) = (task.numbers.edits(&self.values), task.analysis.sources().text());
        for (span, new) in edits.iter().filter(|_| verbose || !written) {
            writeln!(out, "{}: {} -> {new}", escape(&listing.link(*span)), escape(&text[span.range()]))?;
        }
        let parts = [("fitted", &self.fitted), ("held out", &self.held_out)]
            .map(|(name, part)| (name, part.scores(task.examples)));
        for Miss { picture, expected, found, rank } in
            parts.iter().flat_map(|(_, scores)| &scores.misses).filter(|_| verbose)
        {
            let found = match (found.map(json::to_text).transpose()?, rank) {
                (None, _) => "no tree".to_owned(),
                (Some(found), Some(rank)) => format!("{found}; tree {rank} is right"),
                (Some(found), None) => format!("{found}; none of the best {DEEPER} trees is right"),
            };
            writeln!(out, "{}: expected {}, but got {found}", escape(picture), json::to_text(expected)?)?;
        }
        for (name, PartScores { pictures, before, after, .. }) in parts.iter().filter(|(_, scores)| scores.pictures > 0)
        {
            let share = |score: &Score| format!("{:.1}%", 100.0 * score.right as f64 / *pictures as f64);
            let earlier = if edits.is_empty() { String::new() } else { format!(", from {}", share(before)) };
            writeln!(
                out,
                "{name}: {} of {pictures} right ({}{earlier}), {} rejected",
                after.right,
                share(after),
                after.rejected
            )?;
        }
        let advice: &str = match saving {
            Saving::Failed => ", but nothing was written",
            Saving::NotTried if !edits.is_empty() => "; --write saves them",
            Saving::NotTried | Saving::Saved => "",
        };
        let verb = if written { "written" } else { "changed" };
        writeln!(out, "{} of {} {verb}{advice}", edits.len(), count(task.numbers.all.len(), "number"))
    }

    /// Gives the examples with their verdicts under the new numbers.
    pub fn verdicts<'a>(&'a self, task: &'a Task) -> impl Iterator<Item = (&'a Example, &'a Verdict)> {
        [&self.fitted, &self.held_out].into_iter().flat_map(|part| part.verdicts(task.examples))
    }

    /// Tells what no number can mend.
    pub fn notes(&self, task: &Task) -> Vec<String> {
        let lenient = Target { ignores_spaces: true, ..task.target };
        let hopeless = self.verdicts(task).filter_map(|(example, verdict)| match verdict {
            Verdict::Wrong { found, rank: None } => Some(lenient.agrees(found, &example.label)),
            _ => None,
        });
        let (near, far): (Vec<bool>, Vec<bool>) = hopeless.partition(|&is_near| is_near);
        let notes = [
            (near.len(), "white space is all that is wrong in", "--ignore-spaces"),
            (far.len(), "no tree with the right value was found for", "--verbose"),
        ];
        let due = notes.into_iter().filter(|&(pictures, ..)| pictures > 0);
        due.map(|(pictures, fact, flag)| format!("{fact} {}; see {flag}", count(pictures, "picture"))).collect()
    }
}

impl ExampleSet {
    fn verdicts<'a>(&'a self, examples: &'a [Example]) -> impl Iterator<Item = (&'a Example, &'a Verdict)> {
        self.examples.iter().map(|&index| &examples[index]).zip(&self.after)
    }

    fn scores<'a>(&'a self, examples: &'a [Example]) -> PartScores<'a> {
        let score = |verdicts: &[Verdict]| Score {
            right: Verdict::count_right(verdicts),
            rejected: verdicts.iter().filter(|&verdict| *verdict == Verdict::Rejected).count(),
        };
        let misses =
            self.verdicts(examples).filter(|(_, verdict)| **verdict != Verdict::Right).map(|(example, verdict)| Miss {
                picture: &example.title,
                expected: &example.label,
                found: if let Verdict::Wrong { found, .. } = verdict { Some(found) } else { None },
                rank: if let Verdict::Wrong { rank, .. } = verdict { *rank } else { None },
            });
        PartScores {
            pictures: self.examples.len(),
            before: score(&self.before),
            after: score(&self.after),
            misses: misses.collect(),
        }
    }
}
