//! Every grammar that stands alone passes `vgram test`, or has the fault that it is there to show.

use std::fs;

use vgram_tests::{json_lines, vgram};

use crate::assert_none;
use crate::page::{Block, manual};

#[test]
fn every_grammar_is_clean_unless_it_is_a_bad_example() {
    let blocks = manual().into_iter().flat_map(|page| page.blocks);
    // One that names its file is judged by the commands that follow it.
    let grammars: Vec<Block> =
        blocks.filter(|block| block.language == "vgram" && block.file_name().is_none()).collect();
    assert!(!grammars.is_empty());
    assert_none(&grammars.iter().filter_map(fault).collect::<Vec<_>>());
}

fn fault(block: &Block) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("example.vgram");
    fs::write(&path, &block.text).unwrap();
    let output = vgram().args(["test", "--all-engines", "--format", "json"]).arg(path).output().unwrap();
    let diagnostics = json_lines(&output).remove(0)["diagnostics"].take();
    let codes: Vec<&str> = diagnostics.as_array().unwrap().iter().map(|each| each["code"].as_str().unwrap()).collect();
    let is_right = match block.section.as_slice() {
        [.., code, heading] if heading == "Bad" => codes.contains(&code.as_str()),
        _ => codes.is_empty() && output.status.success(),
    };
    (!is_right).then(|| format!("{}: this grammar gives {codes:?}", block.place))
}
