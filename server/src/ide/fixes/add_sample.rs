//! Keeps a conflict's example as a sample.

use vgram_analysis::grammar::quote;

use super::{Fault, Fix};

const BLOCK_QUOTES: &str = "\"\"\"";

pub fn offer(fault: &Fault) -> Option<Fix> {
    let drawing = fault.example?.accepted_picture()?;
    let samples = &fault.analysis.resolved().samples;
    let mut names = (1..=samples.len() + 1).map(|number| format!("conflict {number}"));
    let name = names.find(|name| samples.iter().all(|sample| sample.name != *name))?;
    let picture = if drawing.text.contains('\n') && !drawing.text.contains(BLOCK_QUOTES) {
        format!("{BLOCK_QUOTES}\n    {}\n{BLOCK_QUOTES}", drawing.text.replace('\n', "\n    "))
    } else {
        quote(&drawing.text)
    };
    let statement = format!("sample {} accepts {} {picture};", quote(&name), drawing.format.name());
    fault.append("Add the example as a sample".to_owned(), &statement)
}
