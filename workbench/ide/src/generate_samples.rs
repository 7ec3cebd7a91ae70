//! Appends generated samples to a grammar.

use vgram_analysis::{Budget, Grammar, Span};

use super::fixes::append;
use vgram_generate as generate;
use vgram_render::text::escape;

/// More comments than this on rules with no sample would bury the samples.
const MAX_UNCOVERED: usize = 20;

/// The samples that the grammar lacks, then a comment on each rule that got none. None if it has all of that.
pub fn generate_samples(text: &str, grammar: &Grammar, budget: &Budget) -> Option<(Span, String)> {
    let generated = generate::generate(grammar, budget);
    let samples = generated.samples.iter().filter(|sample| !sample.is_in(grammar));
    let mut paragraphs: Vec<String> = samples.map(|sample| sample.sketch.to_sample(&sample.name)).collect();
    let shown = generated.uncovered.iter().take(MAX_UNCOVERED);
    let more = generated.uncovered.len().checked_sub(MAX_UNCOVERED).filter(|&more| more > 0);
    let remarks = shown.map(|(&rule, reason)| generate::describe(grammar, rule, reason));
    let remarks = remarks.chain(more.map(|more| format!("nor for {more} more, which `vgram generate` lists")));
    let comments: Vec<String> =
        remarks.map(|it| format!("// {}", escape(&it))).filter(|it| !text.contains(it)).collect();
    paragraphs.extend((!comments.is_empty()).then(|| comments.join("\n")));
    (!paragraphs.is_empty()).then(|| append(text, &paragraphs.join("\n\n")))
}
