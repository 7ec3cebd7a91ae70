//! `vgram eval`: the value of an expression on a picture.

use std::io;

use vgram_workbench::commands::Inquiry;

use super::console::Console;
use super::inquiry::{Question, Subject};
use super::pictures::Remarks;
use super::prompt;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub subject: Subject,
    /// Any expression in the grammar's scope; `self` is the root of the best tree [default: a prompt, or each line of
    /// standard input]
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
}

pub fn run(console: &mut Console, Arguments { subject, expression }: &Arguments) -> io::Result<()> {
    match expression.as_deref() {
        Some(text) => subject.ask(console, Question { inquiry: Inquiry::Value, expression: Some(text) }, Remarks::All),
        None if subject.reads_standard_input() => console.misuse("EXPR", "it is needed, since standard input is taken"),
        None => prompt::run(console, subject),
    }
}
