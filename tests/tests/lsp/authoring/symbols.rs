use std::fs;

use serde_json::json;
use vgram_tests::lsp_client::{Client, range};

use super::{Editor, FLOW, each, uri_of};

#[test]
fn the_outline_is_nested_only_for_clients_that_can_show_that() {
    let grammar = format!("{FLOW}sample \"\" accepts text \"\";\nHalf -> <");
    let names = ["box", "oval", "next", "gap", "Chart", "Block", "Step", "\"\"", "Half"];
    let mut editor = Editor::rich();
    let nested = editor.write(&grammar).ask("documentSymbol");
    assert_eq!(each(&nested, "name"), names);
    assert_eq!(editor.slice(&nested[5]["range"]), "Block -> Step;");
    assert_eq!(editor.slice(&nested[5]["selectionRange"]), "Block");
    assert_eq!(each(&nested[4]["children"], "name"), ["entry:oval, Block"]);
    assert_eq!(each(&nested[6]["children"], "detail"), ["rule 3"]);

    let flat = Editor::plain().write(&grammar).ask("documentSymbol");
    assert_eq!(each(&flat, "name"), names);
    assert_eq!(flat[5]["location"]["range"], nested[5]["range"]);
}

#[test]
fn workspace_symbols_cover_open_and_unopened_files() {
    let (first, second) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    fs::create_dir(first.path().join("deep")).unwrap();
    fs::write(first.path().join("deep/closed.vgram"), "\u{feff}𝒮 -> TreeTop; TreeTop -> \"a\";").unwrap();
    fs::write(first.path().join("open.vgram"), "TreeSaved -> \"a\";").unwrap();
    fs::write(second.path().join("other.vgram"), "terminal tree;").unwrap();
    let [first_folder, second_folder] =
        [&first, &second].map(|folder| json!({"uri": uri_of(folder.path()), "name": ""}));
    let (mut client, _) = Client::start_with(json!({"capabilities": {}, "workspaceFolders": [first_folder]}));
    client.open(&uri_of(&first.path().join("open.vgram")), "TreeTyped -> \"a\";");

    let found = client.request("workspace/symbol", json!({"query": "tre"}));
    assert_eq!(each(&found, "name"), ["TreeTyped", "TreeTop"]);
    let location = json!({"uri": uri_of(&first.path().join("deep/closed.vgram")), "range": range((0, 15), (0, 22))});
    assert_eq!(found[1]["location"], location);

    let event = json!({"event": {"added": [second_folder], "removed": [first_folder]}});
    client.notify("workspace/didChangeWorkspaceFolders", event);
    assert_eq!(each(&client.request("workspace/symbol", json!({"query": ""})), "name"), ["TreeTyped", "tree"]);
}
