//! Renaming a file or a folder rewrites the paths that name it.

use serde_json::json;

use crate::workspace::{Workspace, edited};

const TOP: &str = "import \"parts/word.vgram\";\nimport \"std:shapes\";\nS -> Word;\n\
                   sample \"one\" accepts \"pictures/a.txt\";\nsample \"all\" accepts \"pictures/*.txt\";\n";

/// The text of the importer, which is not open, after a rename.
fn after_renaming(old: &str, new: &str) -> String {
    let files = [("top.vgram", TOP), ("parts/word.vgram", "Word -> \"a\";"), ("pictures/a.txt", "a")];
    let mut workspace = Workspace::new(&files, json!({}));
    let rename = json!({"files": [{"oldUri": workspace.uri(old), "newUri": workspace.uri(new)}]});
    let edit = workspace.client.request("workspace/willRenameFiles", rename);
    edit["changes"].get(workspace.uri("top.vgram")).map_or(TOP.to_owned(), |edits| edited(TOP, edits))
}

#[test]
fn imports_and_samples_follow_a_file_and_a_folder() {
    assert_eq!(after_renaming("parts/word.vgram", "a \"b\".vgram"), TOP.replace("parts/word", "a \\\"b\\\""));
    assert_eq!(after_renaming("parts", "library"), TOP.replace("parts/", "library/"));
    assert_eq!(after_renaming("pictures", "old/pictures"), TOP.replace("pictures/", "old/pictures/"));
    assert_eq!(after_renaming("pictures/a.txt", "pictures/b.txt"), TOP.replace("a.txt", "b.txt"));
    assert_eq!(after_renaming("part", "other"), TOP);
}

#[test]
fn a_grammar_that_moves_keeps_what_it_names() {
    let moved = TOP.replace("parts/", "").replace("pictures/", "../pictures/");
    assert_eq!(after_renaming("top.vgram", "parts/top.vgram"), moved);
}
