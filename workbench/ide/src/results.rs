//! The latest outcome of each sample of one snapshot.

use std::collections::BTreeMap;
use std::sync::Arc;

use vgram_analysis::{Budget, Diagnostic};

use super::Snapshot;
use crate::samples::{SampleReport, Stamp};

#[derive(Clone)]
pub struct SampleResult {
    pub report: Arc<SampleReport>,
    /// The stamp of the sample's files, taken before they were read.
    pub stamp: Option<Stamp>,
}

#[derive(Clone, Default)]
pub struct SampleResults(BTreeMap<usize, (u64, SampleResult)>);

impl SampleResults {
    /// Keeps the outcome of the run that began last, since a picture's file may have changed between two runs.
    pub fn record(&mut self, sample: usize, run: u64, result: SampleResult) {
        if self.0.get(&sample).is_none_or(|(recorded, _)| *recorded <= run) {
            self.0.insert(sample, (run, result));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, sample: usize) -> Option<&SampleReport> {
        self.0.get(&sample).map(|(_, result)| result.report.as_ref())
    }

    pub fn reports(&self) -> impl Iterator<Item = &SampleReport> {
        self.0.values().map(|(_, result)| result.report.as_ref())
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.reports().flat_map(|report| &report.diagnostics)
    }

    pub fn depend_on_files(&self) -> bool {
        self.0.values().any(|(_, result)| result.stamp.is_some())
    }

    /// The sample and run of each outcome whose files have changed since. It looks at the disk.
    pub fn outdated(&self, snapshot: &Snapshot, budget: &Budget) -> Vec<(usize, u64)> {
        let Ok(analysis) = snapshot.analysis() else { return Vec::new() };
        let stamp_now = |sample: usize| Stamp::of(&analysis.resolved().samples[sample], snapshot.folder(), budget);
        let changed = self.0.iter().filter(|(sample, (_, result))| {
            result.stamp.is_some_and(|then| stamp_now(**sample).is_some_and(|now| now != then))
        });
        changed.map(|(sample, (run, _))| (*sample, *run)).collect()
    }

    /// Drops the outcome of `run`, unless a later one has replaced it. Returns whether it did.
    pub fn forget(&mut self, sample: usize, run: u64) -> bool {
        self.0.get(&sample).is_some_and(|(recorded, _)| *recorded == run) && self.0.remove(&sample).is_some()
    }
}
