//! The names of the commands that `workspace/executeCommand` takes.

pub const RUN_SAMPLE: &str = "vgram.runSample";
pub const RUN_SAMPLES: &str = "vgram.runSamples";
pub const SHOW_TABLES: &str = "vgram.showTables";
pub const LIST_SAMPLES: &str = "vgram.listSamples";
pub const TEST_SAMPLES: &str = "vgram.testSamples";
pub const SHOW_CONFLICT: &str = "vgram.showConflict";
pub const ALL: [&str; 6] = [RUN_SAMPLE, RUN_SAMPLES, SHOW_TABLES, SHOW_CONFLICT, LIST_SAMPLES, TEST_SAMPLES];

/// This one is announced only to a client that takes code actions as commands alone.
pub const APPLY: &str = "vgram.applyAction";
