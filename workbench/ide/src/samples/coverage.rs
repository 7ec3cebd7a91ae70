//! Which rules the samples use.

use vgram_analysis::Grammar;
use vgram_analysis::ir::RuleId;

use super::SampleReport;

/// Each rule of the root file, with the number of pictures that have it in a tree. The reports are of a run with
/// [`Settings::coverage`](crate::pipeline::Settings::coverage).
pub fn coverage<'a>(grammar: &Grammar, reports: impl IntoIterator<Item = &'a SampleReport>) -> Vec<(RuleId, usize)> {
    let mut uses: Vec<(RuleId, usize)> =
        grammar.rules.indices().take(grammar.own_rules).map(|rule| (rule, 0)).collect();
    for number in reports.into_iter().flat_map(|report| &report.pictures).flat_map(|picture| &picture.rules) {
        uses.get_mut(number - 1).into_iter().for_each(|(_, count)| *count += 1);
    }
    uses
}
