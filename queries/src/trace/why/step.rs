//! What an explanation consists of: steps in pre-order, each with its depth.

use vgram_analysis::Span;
use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;

/// Of a very deep explanation, this many levels are kept at the top, and as many at the bottom.
const KEPT_LEVELS: usize = 12;

/// One line of an explanation. The steps below it are its causes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WhyStep {
    pub depth: usize,
    /// Its place in the grammar.
    pub span: Option<Span>,
    /// What it says, unless that is the text at its place.
    pub words: Option<String>,
    /// The value of the expression that it is. A remark has none.
    pub value: Option<String>,
    /// What it holds for, if that has changed since the step above: `for box "4.7k"`.
    pub context: Option<String>,
    /// The objects that it is about.
    pub objects: Vec<ObjectId>,
    /// What it leaves unexplained, since only a parser can tell.
    pub open_question: Option<OpenQuestion>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OpenQuestion {
    /// Why `self` is unset.
    NoTree,
    /// Why `found` lists nothing for this symbol.
    NoGroup(SymbolId),
}

impl WhyStep {
    /// A step that says something, and has no value.
    pub fn remark(words: String) -> WhyStep {
        WhyStep { words: Some(words), ..WhyStep::default() }
    }

    #[must_use]
    pub fn at(self, span: Span) -> WhyStep {
        WhyStep { span: Some(span), ..self }
    }

    #[must_use]
    pub fn about(self, objects: Vec<ObjectId>) -> WhyStep {
        WhyStep { objects, ..self }
    }

    /// Makes an explanation of this step and its causes.
    pub fn because(self, causes: Vec<WhyStep>) -> Vec<WhyStep> {
        let below: usize = self.depth + 1;
        let causes = causes.into_iter().map(|cause| WhyStep { depth: cause.depth + below, ..cause });
        std::iter::once(self).chain(causes).collect()
    }
}

/// Leaves out the middle of a long chain of causes, such as a value that is handed up through a whole list.
pub(super) fn abridge(steps: Vec<WhyStep>) -> Vec<WhyStep> {
    let deepest: usize = steps.iter().map(|step| step.depth).max().unwrap_or(0);
    if deepest <= 3 * KEPT_LEVELS {
        return steps;
    }
    let mut kept: Vec<WhyStep> = Vec::new();
    for run in steps.chunk_by(|one, next| (one.depth < KEPT_LEVELS) == (next.depth < KEPT_LEVELS)) {
        let run_deepest: usize = run.iter().map(|step| step.depth).max().unwrap_or(0);
        if run_deepest <= 3 * KEPT_LEVELS {
            kept.extend_from_slice(run);
            continue;
        }
        let first_kept: usize = run_deepest + 1 - KEPT_LEVELS;
        let left_out: usize = run.iter().filter(|step| step.depth < first_kept).count();
        kept.push(WhyStep { depth: KEPT_LEVELS, ..WhyStep::remark(format!("… and so on, for {left_out} steps")) });
        let bottom = run.iter().filter(|step| step.depth >= first_kept);
        kept.extend(bottom.map(|step| WhyStep { depth: step.depth - first_kept + KEPT_LEVELS + 1, ..step.clone() }));
    }
    kept
}
