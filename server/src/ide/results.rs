//! The latest outcome of each sample of one snapshot.

use std::collections::BTreeMap;
use std::sync::Arc;

use vgram_analysis::Diagnostic;

use crate::samples::SampleReport;

#[derive(Clone, Default)]
pub struct SampleResults(BTreeMap<usize, (u64, Arc<SampleReport>)>);

impl SampleResults {
    /// Keeps the outcome of the run that began last, since a picture's file may have changed between two runs.
    pub fn record(&mut self, sample: usize, run: u64, report: Arc<SampleReport>) {
        if self.0.get(&sample).is_none_or(|(recorded, _)| *recorded <= run) {
            self.0.insert(sample, (run, report));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, sample: usize) -> Option<&SampleReport> {
        self.0.get(&sample).map(|(_, report)| report.as_ref())
    }

    pub fn reports(&self) -> impl Iterator<Item = &SampleReport> {
        self.0.values().map(|(_, report)| report.as_ref())
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.reports().flat_map(|report| &report.diagnostics)
    }
}
