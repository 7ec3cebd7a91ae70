//! `vgram lint`: findings and repairs, for whoever drew the pictures.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use vgram_ide::host::Lane;
use vgram_ide::lint::lint;
use vgram_parsers::Parser;
use vgram_pictures::Page;
use vgram_render::json;
use vgram_render::lint::{Linted, github, sarif};
use vgram_render::schema::lint::LintLine;
use vgram_render::schema::picture::PictureHead;
use vgram_render::text::count;

use super::console::{Console, Exit, OutputFormat};
use super::input::GrammarFile;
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

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(file) = GrammarFile::open(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = file.runnable(console)? else { return Ok(()) };
    if !arguments.flags.engine_applies(console, &file, grammar)? {
        return Ok(());
    }
    let (parser, settings) = (Parser::new(grammar), arguments.flags.settings(grammar));
    // A folder's text files are notes and licences, to a grammar that follows arrows.
    let pictures = arguments.pictures.with_folders_opened(!parser.reads_edges());
    let work = |page: &mut Page, lane: &dyn Lane| lint(&parser, page, &settings, arguments.repair.time, lane);
    let (mut results, [mut linted, mut errors, mut warnings]) = (Vec::new(), [0; 3]);
    pictures.each_with(console, &settings.budget, Remarks::None, work, |console, input, found| {
        let lint = match &found {
            Ok(Some(lint)) => lint,
            Ok(None) => return Ok(()),
            Err(error) => return input.write_failure(console, &describe(error), None),
        };
        input.page.warnings.iter().try_for_each(|warning| console.aside("warning", &input.title, warning))?;
        let own_errors = lint.findings.iter().filter(|finding| finding.is_error()).count();
        (linted, errors, warnings) = (linted + 1, errors + own_errors, warnings + lint.findings.len() - own_errors);
        let head = PictureHead { file: input.file, page: input.page.name.as_deref() };
        let shown = Linted { file: input.file, page: head.page.filter(|_| input.has_siblings), lint };
        console.raise(if own_errors > 0 { Exit::Failed } else { Exit::Good });
        match arguments.format {
            LintFormat::Text => shown.write_text(&mut console.out, console.colour)?,
            LintFormat::Json => json::write_line(&mut console.out, &LintLine { head, lint })?,
            LintFormat::Github => github::write(&mut console.out, shown)?,
            LintFormat::Sarif => results.extend(sarif::results(shown)),
        }
        Ok(())
    })?;
    let Console { out, failures, .. } = console;
    match arguments.format {
        LintFormat::Text => {
            writeln!(out, "{}: {}, {}", count(linted, "picture"), count(errors, "error"), count(warnings, "warning"))
        }
        LintFormat::Json => Ok(()),
        LintFormat::Github => failures.iter().try_for_each(|failure| github::write_failure(out, failure)),
        LintFormat::Sarif => json::write_line(out, &sarif::log(results, failures)),
    }
}
