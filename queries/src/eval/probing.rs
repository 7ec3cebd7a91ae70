//! Shows the probes each value of an expression that has one.

use super::Evaluator;
use crate::form::Node;
use crate::probes::ProbeId;
use crate::values::Value;

impl Evaluator<'_> {
    #[cold]
    pub(crate) fn probed(&mut self, probe: ProbeId, body: &Node) -> Value {
        let value: Value = self.evaluate(body);
        self.tell_probe(probe, value);
        value
    }

    pub(crate) fn tell_probe(&mut self, probe: ProbeId, value: Value) {
        // Evaluation gives unset values once the budget has ended, and those say nothing of the grammar.
        if let Some(probes) = &self.program.definitions.probes
            && self.store.meter.tick().is_ok()
        {
            probes.note_value(probe, value);
        }
    }
}
