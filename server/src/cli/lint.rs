//! `vgram lint`: findings and repairs, for whoever drew the pictures.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use vgram_workbench::host::{Lane, Page};
use vgram_workbench::output::json;
use vgram_workbench::output::lint::{Linted, github, sarif};
use vgram_workbench::output::text::count;

use super::console::{Console, Exit, OutputFormat};
use super::input::{Layers, require_sound};
use super::parse_flags::{ParseFlags, RepairTime, describe};
use super::pictures::{Pictures, Remarks};

#[derive(clap::Args)]
#[command(mut_arg("paths", |paths| paths.value_name("PATH").help("Picture files, folders, or `-` for standard input")))]
pub struct Arguments {
    /// The grammar file, or `std:NAME` for one that is built in
    grammar: PathBuf,
    #[command(flatten)]
    pictures: Pictures,
    #[command(flatten)]
    layers: Layers,
    #[command(flatten)]
    flags: ParseFlags,
    #[command(flatten)]
    repair: RepairTime,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: LintFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum LintFormat {
    Text,
    /// A line for each picture
    Json,
    /// One SARIF 2.1.0 log
    Sarif,
    /// Annotations for GitHub Actions
    Github,
}

impl From<LintFormat> for OutputFormat {
    fn from(format: LintFormat) -> OutputFormat {
        if format == LintFormat::Json { OutputFormat::Json } else { OutputFormat::Text }
    }
}

/// What the last line of the text counts.
#[derive(Default)]
struct Totals {
    pictures: usize,
    errors: usize,
    warnings: usize,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(file) = arguments.layers.open_grammar(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    if !arguments.flags.engine_applies(console, grammar)? {
        return Ok(());
    }
    let settings = arguments.flags.settings(grammar);
    // A folder's text files are notes and licences, to a grammar that follows arrows.
    let pictures = arguments.pictures.with_folders_opened(!grammar.reads_edges());
    let work =
        |page: &mut Cow<'_, Page>, lane: &dyn Lane| grammar.pipeline(&settings, lane).lint(page, arguments.repair.time);
    let mut sarif_results = Vec::new();
    let mut totals = Totals::default();
    pictures.each_with(console, &settings.reading(), Remarks::None, work, |console, input, found| {
        let lint = match &found {
            Ok(Some(lint)) => lint,
            Ok(None) => return Ok(()),
            Err(error) => return input.write_failure(console, &describe(error), None),
        };
        let source = input.source;
        for warning in &source.page.warnings {
            console.aside("warning", source.title, warning)?;
        }
        let errors: usize = lint.findings.iter().filter(|finding| finding.is_error()).count();
        totals.pictures += 1;
        totals.errors += errors;
        totals.warnings += lint.findings.len() - errors;
        console.raise(if errors > 0 { Exit::Failed } else { Exit::Good });
        let page: Option<&str> = if input.has_siblings { source.page.name.as_deref() } else { None };
        let shown = Linted { file: source.file, page, lint };
        match arguments.format {
            LintFormat::Text => shown.write_text(&mut console.out, console.colour)?,
            LintFormat::Json => json::write_line(&mut console.out, &source.lint_line(lint))?,
            LintFormat::Github => github::write(&mut console.out, shown)?,
            LintFormat::Sarif => sarif_results.extend(sarif::results(shown)),
        }
        Ok(())
    })?;
    let Console { out, failures, .. } = console;
    match arguments.format {
        LintFormat::Text => {
            let Totals { pictures, errors, warnings } = totals;
            writeln!(out, "{}: {}, {}", count(pictures, "picture"), count(errors, "error"), count(warnings, "warning"))
        }
        LintFormat::Json => Ok(()),
        LintFormat::Github => failures.iter().try_for_each(|failure| github::write_failure(out, failure)),
        LintFormat::Sarif => json::write_line(out, &sarif::log(sarif_results, failures)),
    }
}
