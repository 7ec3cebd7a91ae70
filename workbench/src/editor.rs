//! The editor's features, for a host that speaks a protocol. They work on a [`Snapshot`] of one grammar, in byte offsets.

pub use vgram_ide::{
    Action, Fault, ImportedFault, Lens, Preferences, RunPlan, RunProgress, SampleResult, SampleResults, Selection,
    Snapshot, authoring, conflict_fixes, counterexamples, diagrams, fixes, formatting, generate_samples,
    imported_faults, lenses, live, run_samples, samples, tables, views,
};
