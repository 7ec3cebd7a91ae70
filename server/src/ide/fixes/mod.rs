//! Quick fixes. Each is a file that offers edits for one diagnostic.

mod add_sample;
mod allow;
mod switch_table;

use vgram_analysis::{Analysis, Diagnostic, Span};

use crate::conflicts::Example;

pub struct Fix {
    pub title: String,
    pub edits: Vec<(Span, String)>,
}

pub struct Fault<'a> {
    pub text: &'a str,
    pub analysis: &'a Analysis,
    pub diagnostic: &'a Diagnostic,
    pub example: Option<&'a Example>,
}

/// The best comes first.
pub fn fixes(fault: &Fault) -> Vec<Fix> {
    [switch_table::offer, add_sample::offer, allow::offer].iter().filter_map(|offer| offer(fault)).collect()
}

impl Fault<'_> {
    /// Adds a statement at the end of the file, unless an unfinished one could swallow it.
    fn append(&self, title: String, statement: &str) -> Option<Fix> {
        if self.analysis.diagnostics().iter().any(|each| each.code == vgram_analysis::Code::Syntax) {
            return None;
        }
        let gap = if self.text.ends_with('\n') { "\n" } else { "\n\n" };
        let line_break = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        let end = Span::new(self.text.len(), self.text.len());
        Some(Fix { title, edits: vec![(end, format!("{gap}{statement}\n").replace('\n', line_break))] })
    }
}
