//! The fuzzer's properties hold on its seeds, on every input that once broke one, and on the examples.

#[path = "../fuzz/src/properties/mod.rs"]
mod properties;

use std::fs;
use std::panic::catch_unwind;
use std::path::PathBuf;

use properties::TARGETS;
use vgram_tests::project_root;

fn files(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(project_root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn every_target_passes_its_inputs() {
    assert_eq!(files("tests/fuzz/inputs").len(), TARGETS.len(), "a folder has no target");
    let examples = [files("examples"), files("examples/pictures")].concat();
    let mut failures = Vec::new();
    for (target, property) in TARGETS {
        let mut inputs = files(&format!("tests/fuzz/inputs/{target}"));
        assert!(!inputs.is_empty(), "`{target}` has no input");
        let extension = if matches!(target, "grammar" | "format" | "engines") { "vgram" } else { target };
        inputs.extend(examples.iter().filter(|path| path.extension().is_some_and(|own| own == extension)).cloned());
        for path in inputs {
            let bytes = fs::read(&path).unwrap();
            if catch_unwind(|| property(&bytes)).is_err() {
                failures.push((target, path));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
