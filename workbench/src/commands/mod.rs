//! What each command does and prints, without its arguments, files or threads.
//!
//! A host compiles a [`GrammarFile`], takes its [`SoundGrammar`], and asks that for the command's work. The command line and
//! the public methods both go through here, so they give the same answers in the same words.

mod check;
mod export;
mod fit;
mod generate;
mod grammar_file;
mod inquiry;
mod parse;
mod picture_source;
mod sheet;
mod test;

pub use export::ExportRefusal;
pub use fit::{FitOptions, Fitting};
pub use generate::{Generation, GenerationPlan, MAX_RANDOM_SIZE};
pub use grammar_file::{GrammarFile, SoundGrammar};
pub use inquiry::InquiryReport;
pub use parse::{Drawn, ParseAnswer, PrintedAttribute};
pub use picture_source::PictureSource;
pub use sheet::Sheet;
pub use test::SampleDetail;
pub use vgram_analysis::Wanted;
pub use vgram_analysis::ir::Method as TableMethod;
pub use vgram_fit::report::Saving as FitSaving;
pub use vgram_fit::{Example as FitExample, Progress as FitProgress};
pub use vgram_generate::Batch as RandomBatch;
pub use vgram_ide::counterexamples::Examples;
pub use vgram_ide::pipeline::{Inquiry, InquiryAnswer, ParseRequest, Parsed, Pipeline, Seen, Settings};
pub use vgram_ide::samples::{Gathering, SampleJob, SamplePiece, SampleReport, Status};
pub use vgram_parsers::{ParseError, Refusal};
pub use vgram_render::tables;

/// Whether a word tells of success, which decides its colour.
#[derive(Clone, Copy)]
enum Tone {
    Good,
    Bad,
}

/// Gives a word in green or red, if the output takes colour.
fn paint(word: &str, tone: Tone, colour: bool) -> String {
    match tone {
        _ if !colour => word.to_owned(),
        Tone::Good => format!("\x1b[1;32m{word}\x1b[0m"),
        Tone::Bad => format!("\x1b[1;31m{word}\x1b[0m"),
    }
}
