//! What `eval` and `why` share: a grammar and a picture to ask about, and the way from a question to its answer.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use vgram_workbench::Format;
use vgram_workbench::commands::{GrammarFile, Inquiry, InquiryReport, Pipeline, Settings, SoundGrammar};
use vgram_workbench::host::{Lane, Page};

use super::console::{Console, Exit, OutputFormat};
use super::input::{Layers, STANDARD_INPUT, refuse_for_errors, require_sound};
use super::parse_flags::{ParseFlags, describe};
use super::pictures::{Pictures, Remarks, format_parser};
use crate::limits;

// This is no doc comment, since clap would show that as the summary of each command that has these arguments.
#[derive(clap::Args)]
pub struct Subject {
    /// The grammar file, or `std:NAME` for one that is built in
    pub grammar: PathBuf,
    /// The picture file, or `-` for standard input
    pub picture: PathBuf,
    /// The picture's format [default: told by a file's extension, or by the content of standard input]
    #[arg(long, value_name = "NAME", value_parser = format_parser())]
    input_format: Option<Format>,
    #[command(flatten)]
    layers: Layers,
    /// Look into the layer with this number, on the picture that it reads; layers count from 1 in the order in which they run
    #[arg(long, value_name = "N")]
    layer: Option<usize>,
    /// Parse with this nonterminal as the start symbol, and leave out the findings that are statements
    #[arg(long, value_name = "SYMBOL", conflicts_with = "layer")]
    start: Option<String>,
    #[command(flatten)]
    flags: ParseFlags,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

/// One thing that a user asks.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub inquiry: Inquiry<'a>,
    /// The expression, unless the inquiry is about a rule or a finding.
    pub expression: Option<&'a str>,
}

impl Subject {
    pub fn reads_standard_input(&self) -> bool {
        [&self.grammar, &self.picture].iter().any(|path| *path == Path::new(STANDARD_INPUT))
    }

    /// Reads the grammar and the picture as they are now, and prints the answer for each page.
    pub fn ask(&self, console: &mut Console, question: Question, remarks: Remarks) -> io::Result<()> {
        let Some(mut file) = self.layers.open_grammar(console, &self.grammar)? else { return Ok(()) };
        if let Some(expression) = question.expression {
            file = match file.asking(expression, self.layer, self.start.as_deref(), &limits::budget()) {
                Ok(asked) => asked,
                Err(cause) => return console.error(&file.name, &cause),
            };
            let errors = file.errors();
            if !errors.is_empty() && errors.iter().all(|error| file.analysis().sources().is_in_question(error.span)) {
                console.raise(Exit::Trouble);
                return refuse_for_errors(console, &file, &errors, "the expression has an error");
            }
        }
        let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
        let layer: Option<usize> = self.layer.or_else(|| question.inquiry.layer_of_finding(file.analysis().resolved()));
        if let Err(cause) = file.layer(layer).and_then(|asked| question.inquiry.check(asked.resolved())) {
            return console.error(&file.name, &cause);
        }
        if !self.flags.engine_applies(console, grammar)? {
            return Ok(());
        }
        self.answer_each_page(console, grammar, layer, question.inquiry, remarks)
    }

    fn answer_each_page(
        &self,
        console: &mut Console,
        grammar: SoundGrammar,
        layer: Option<usize>,
        inquiry: Inquiry,
        remarks: Remarks,
    ) -> io::Result<()> {
        let file: &GrammarFile = grammar.file;
        let start = match self.start.as_deref().map(|name| grammar.start_symbol(name)).transpose() {
            Ok(start) => start,
            Err(cause) => return console.error(&file.name, &format!("--start: {cause}")),
        };
        let settings: Settings = self.flags.settings(grammar);
        let work = |page: &mut Cow<'_, Page>, lane: &dyn Lane| {
            Pipeline { start, ..grammar.pipeline(&settings, lane) }.inquire(page, layer, inquiry)
        };
        // An id is on one page of many, so that the others lack it is no fault.
        let mut first_lack: Option<String> = None;
        let mut has_object: bool = false;
        let pictures = Pictures::of_file(self.picture.clone(), self.input_format);
        pictures.each_with(console, &settings.reading(), remarks, work, |console, input, result| {
            let answer = match result {
                Ok(Ok(answer)) => answer,
                Ok(Err(lack)) => {
                    first_lack.get_or_insert(lack);
                    return Ok(());
                }
                Err(error) => return input.write_failure(console, &describe(&error.into()), None),
            };
            has_object = true;
            let report = InquiryReport { file, source: input.source, layer, answer: &answer };
            if console.is_json {
                return report.write_json(&mut console.out);
            }
            if input.has_siblings {
                writeln!(console.out, "{}:", input.source.title)?;
            }
            report.write_text(&mut console.out)
        })?;
        match first_lack.filter(|_| !has_object) {
            Some(lack) => console.error(&self.picture.to_string_lossy(), &lack),
            None => Ok(()),
        }
    }
}
