//! Which rules the samples use.

use vgram_analysis::Grammar;
use vgram_analysis::ir::RuleId;

use super::SampleReport;

/// Each rule, with the number of pictures that have it in a tree. The reports are of a run with
/// [`Settings::coverage`](super::Settings::coverage).
pub fn coverage<'a>(grammar: &Grammar, reports: impl IntoIterator<Item = &'a SampleReport>) -> Vec<(RuleId, usize)> {
    let mut uses: Vec<(RuleId, usize)> = grammar.rules.indices().map(|rule| (rule, 0)).collect();
    for number in reports.into_iter().flat_map(|report| &report.pictures).flat_map(|picture| &picture.rules) {
        uses[number - 1].1 += 1;
    }
    uses
}
