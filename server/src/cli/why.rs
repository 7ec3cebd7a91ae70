//! `vgram why`: the causes of a value, or how far a rule or a finding gets at an object.

use std::io;

use clap::ArgGroup;
use vgram_workbench::commands::Inquiry;

use super::console::Console;
use super::inquiry::{Question, Subject};
use super::pictures::Remarks;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("question").required(true).args(["expression", "rule", "finding"])))]
#[command(override_usage = "vgram why [OPTIONS] <GRAMMAR> <PICTURE> <EXPR>
       vgram why [OPTIONS] <GRAMMAR> <PICTURE> --rule <N> --at <ID>
       vgram why [OPTIONS] <GRAMMAR> <PICTURE> --finding <CODE> --at <ID>")]
pub struct Arguments {
    #[command(flatten)]
    pub subject: Subject,
    /// Any expression in the grammar's scope; `self` is the root of the best tree
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
    /// Tell how far the rule with this number gets at an object
    #[arg(long, value_name = "N", requires = "at")]
    rule: Option<usize>,
    /// Tell why the finding with this code is, or is not, about an object
    #[arg(long, value_name = "CODE", requires = "at")]
    finding: Option<String>,
    /// The id of that object
    #[arg(long, value_name = "ID", conflicts_with = "expression", allow_negative_numbers = true)]
    at: Option<String>,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let inquiry: Inquiry = match (arguments.rule, &arguments.finding, &arguments.at) {
        (Some(number), _, Some(at)) => Inquiry::Rule { number, at },
        (_, Some(code), Some(at)) => Inquiry::Finding { code, at },
        _ => Inquiry::Why,
    };
    arguments.subject.ask(console, Question { inquiry, expression: arguments.expression.as_deref() }, Remarks::All)
}
