//! An engine's steps, in the terms of its paper.

use vgram_analysis::grammar::RuleId;
use vgram_pictures::ObjectId;

use crate::cover::Cover;
use crate::session::Session;

/// One step of an engine. Steps are numbered from 1 in the order of the trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The operation or clause, named as in the engine's paper.
    pub operation: &'static str,
    /// The item, state or stack node that it made. It may quote the picture's text.
    pub item: String,
    /// The objects that the item covers, in file order.
    pub cover: Vec<ObjectId>,
    /// The numbers of the steps that made the items it used.
    pub from: Vec<usize>,
    /// The number of the item's rule, if it has exactly one.
    pub rule: Option<usize>,
}

/// The number of a step, or 0 for none or when no trace is kept.
pub(crate) type StepNumber = u32;

/// What a step made.
pub(crate) struct Made {
    pub item: String,
    pub cover: Cover,
    pub rule: Option<RuleId>,
}

impl Session<'_> {
    /// Adds a step to the trace. `made` only runs if one is kept.
    #[inline]
    pub fn record(
        &mut self,
        operation: &'static str,
        from: &[StepNumber],
        made: impl FnOnce(&mut Self) -> Made,
    ) -> StepNumber {
        if self.trace.is_none() {
            return 0;
        }
        let made = made(self);
        self.push_step(operation, from, made)
    }

    #[cold]
    fn push_step(&mut self, operation: &'static str, from: &[StepNumber], made: Made) -> StepNumber {
        let cover = self.objects_in(made.cover);
        // A stop is kept by the meter, and ends the parse at its next step.
        let _ = self.eval.meter.reserve_bytes(size_of::<Step>() + made.item.len() + size_of_val(&cover[..]));
        let from = from.iter().filter(|&&number| number > 0).map(|&number| number as usize).collect();
        let steps = self.trace.get_or_insert_default();
        steps.push(Step { operation, item: made.item, cover, from, rule: made.rule.map(RuleId::number) });
        steps.len() as StepNumber
    }
}
