//! Findings in diagram files, and their repairs as quick fixes.

use serde_json::{Value, json};
use vgram_tests::lsp_client::range;

use crate::assert_mentions;
use crate::workspace::{Workspace, edited};

const SOUND: &str =
    "# 😀\n\n```mermaid\nflowchart TD\n  Start --> q{Cold?} -->|yes| Heat --> End\n  q -->|no| Wait --> End\n```\n";

fn broken() -> String {
    SOUND.replace("Wait --> End", "Wait")
}

fn fixes(workspace: &mut Workspace, name: &str, range: &Value) -> Vec<(String, Value)> {
    let uri = workspace.uri(name);
    let params = json!({"textDocument": {"uri": uri}, "range": range, "context": {"diagnostics": []}});
    let actions = workspace.client.request("textDocument/codeAction", params);
    actions
        .as_array()
        .unwrap()
        .iter()
        .map(|it| (crate::text(&it["title"]).to_owned(), it["edit"]["changes"][&uri].clone()))
        .collect()
}

#[test]
fn findings_follow_typing_and_a_quick_fix_mends_them() {
    let mut workspace = Workspace::new(&[("docs/a.md", SOUND)], json!({"lint": {"docs/**/*.md": "std:flowchart"}}));
    workspace.open("docs/a.md");
    workspace.await_codes("docs/a.md", &[]);
    workspace.replace("docs/a.md", 2, &broken());
    let found = workspace.await_codes("docs/a.md", &["dead_end"]).remove(0);
    assert_eq!((&found["range"], &found["severity"]), (&range((5, 12), (5, 16)), &json!(1)));

    assert_eq!(fixes(&mut workspace, "docs/a.md", &range((0, 0), (0, 0))), []);
    let offered = fixes(&mut workspace, "docs/a.md", &found["range"]);
    let (_, edits) = offered.iter().find(|(title, _)| title == "Add an arrow from Wait to End").unwrap();
    let mended = edited(&broken(), edits);
    assert_eq!(mended, broken().replace("Wait\n", "Wait\n  Wait --> End\n"));
    workspace.replace("docs/a.md", 3, &mended);
    workspace.await_codes("docs/a.md", &[]);

    workspace.replace("docs/a.md", 4, &SOUND.replace("Wait --> End", "😀 --> ["));
    assert_eq!(workspace.await_codes("docs/a.md", &["unreadable"])[0]["range"]["start"]["line"], 5);
    workspace.replace("docs/a.md", 5, "No diagram is left.");
    workspace.await_codes("docs/a.md", &[]);
}

#[test]
fn a_file_that_is_not_open_is_checked_as_it_is_on_disk() {
    let files = [("a.md", &broken()[..]), ("build/b.md", &broken()), (".gitignore", "build")];
    let mut workspace =
        Workspace::new(&files, json!({"lint": {"*.md": ["std:flowchart", "std:structured_flowchart"]}}));
    workspace.await_codes("a.md", &["dead_end"]);
    workspace.write("a.md", SOUND);
    workspace.await_codes("a.md", &[]);
    workspace.write("new/c.md", &broken());
    workspace.await_codes("new/c.md", &["dead_end"]);

    workspace.open("new/c.md");
    workspace.await_codes("new/c.md", &["dead_end"]);
    workspace.replace("new/c.md", 2, SOUND);
    workspace.await_codes("new/c.md", &[]);
    workspace.client.close(&workspace.uri("new/c.md"));
    workspace.await_codes("new/c.md", &["dead_end"]);
    workspace.delete("new/c.md");
    workspace.await_codes("new/c.md", &[]);
    assert!(!json!(workspace.client.history).to_string().contains("build/b.md"));
}

#[test]
fn the_setting_can_change_and_be_wrong() {
    let mut workspace = Workspace::new(&[("a.md", &broken())], json!({}));
    let set = |workspace: &mut Workspace, lint: Value| {
        workspace.client.notify("workspace/didChangeConfiguration", json!({"settings": {"vgram": {"lint": lint}}}));
    };
    workspace.open("a.md");
    set(&mut workspace, json!({"**/*.md": "std:flowchart"}));
    workspace.await_codes("a.md", &["dead_end"]);
    for (lint, words) in [
        (json!({"a.md": "gone.vgram"}), "gone.vgram: there is no such file"),
        (json!({"[": "x"}), "\"[\" is ignored"),
        (json!(1), "a map from globs"),
    ] {
        set(&mut workspace, lint);
        assert_mentions(
            &workspace.client.wait_for(|it| it["method"] == "window/showMessage")["params"]["message"],
            &[words],
        );
    }
    workspace.await_codes("a.md", &[]);
}

#[test]
fn the_pictures_of_accepts_samples_follow_their_grammar() {
    let grammar = "terminal n = re\"[0-9]\";\nS -> n (\"+\" n)*;\nsample \"good\" accepts \"p/*.txt\";\nsample \"bad\" rejects \"bad.txt\";";
    let mut workspace = Workspace::new(&[("g.vgram", grammar), ("p/a.txt", "1 + + 2"), ("bad.txt", "+")], json!({}));
    workspace.await_codes("p/a.txt", &["rejected"]);
    workspace.open("p/a.txt");
    let place = workspace.await_codes("p/a.txt", &["rejected"])[0]["range"].clone();
    assert!(fixes(&mut workspace, "p/a.txt", &place).iter().any(|(_, edits)| edited("1 + + 2", edits) == "1 + 2"));

    workspace.open("g.vgram");
    workspace.replace("g.vgram", 2, &grammar.replace("\"+\" n", "\"+\" \"+\"? n"));
    workspace.await_codes("p/a.txt", &[]);
    // The last sound grammar serves while this one is broken.
    workspace.replace("g.vgram", 3, "S -> T;");
    workspace.await_codes("g.vgram", &["undefined_name"]);
    workspace.replace("p/a.txt", 2, "1 +");
    workspace.await_codes("p/a.txt", &["rejected"]);
    workspace.replace("g.vgram", 4, "S -> \"a\";");
    workspace.await_codes("p/a.txt", &[]);
    assert!(!json!(workspace.client.history).to_string().contains("/bad.txt"));
}

#[test]
fn a_drawing_has_its_repairs_in_words() {
    let process = std::fs::read_to_string(vgram_tests::project_root().join("examples/pictures/deadlock.bpmn")).unwrap();
    let mut workspace = Workspace::new(&[("p.bpmn", &process)], json!({"lint": {"*.bpmn": "std:process"}}));
    workspace.open("p.bpmn");
    while !workspace.await_codes("p.bpmn", &["deadlock"])[0]["relatedInformation"].to_string().contains("repair: make")
    {
    }
}

#[test]
fn no_grammar_feature_answers_on_another_file() {
    let mut workspace = Workspace::new(&[("a.md", "S -> x  ;"), ("b.py", "S -> x  ;")], json!({}));
    for name in ["a.md", "b.py"] {
        workspace.open(name);
        workspace.replace(name, 2, "S -> x   ;");
        workspace.client.save(&workspace.uri(name));
        let mut params = workspace.at(name, "x");
        (params["range"], params["newName"], params["context"]["diagnostics"]) =
            (range((0, 0), (0, 9)), json!("y"), json!([]));
        params["options"] = json!({"tabSize": 4, "insertSpaces": true});
        for method in [
            "hover",
            "completion",
            "definition",
            "rename",
            "formatting",
            "codeLens",
            "documentSymbol",
            "semanticTokens/full",
            "codeAction",
        ] {
            let answer = workspace.client.request(&format!("textDocument/{method}"), params.clone());
            assert!(answer.is_null() || answer == json!([]), "{method}: {answer}");
        }
    }
    workspace.client.finish();
    assert!(
        workspace.client.history.iter().all(|message| message["method"].is_null()),
        "{:?}",
        workspace.client.history
    );
}

#[test]
fn findings_and_fixes_move_with_their_fences() {
    let quoted: String = broken().lines().map(|line| format!("> {line}\r\n")).collect();
    let text = [SOUND, &broken(), &quoted, &broken()].concat().replace('😀', "a");
    let mut workspace = Workspace::new(&[("a.md", &text)], json!({"lint": {"*.md": "std:flowchart"}}));
    workspace.open("a.md");
    workspace.await_codes("a.md", &["dead_end"; 3]);
    let moved = format!("More prose.\n\n{text}");
    workspace.replace("a.md", 2, &moved);
    let found = workspace.client.diagnostics(&workspace.uri("a.md"), 2);
    let places = [range((14, 12), (14, 16)), range((21, 14), (21, 18)), range((28, 12), (28, 16))];
    assert_eq!(found.iter().map(|it| it["range"].clone()).collect::<Vec<_>>(), places);

    for (page, place) in (1..).zip(&places) {
        let (_, edits) = fixes(&mut workspace, "a.md", place).remove(0);
        assert_eq!(edits[0]["range"]["start"], place["end"]);
        let view = workspace
            .client
            .request("vgram/preview", json!({"uri": workspace.uri("a.md"), "page": page, "repairs": true}));
        assert_eq!(view["repairs"][0]["edits"][0], json!({"range": edits[0]["range"], "text": edits[0]["newText"]}));
    }
}

#[test]
fn a_raised_time_limit_has_an_open_diagram_checked_again() {
    let settings = |seconds: f64| json!({"timeLimit": seconds, "lint": {"*.dot": "std:flowchart"}});
    let text = format!("digraph {{ {} }}", "a; ".repeat(10_000));
    let mut workspace = Workspace::new(&[("a.dot", &text)], settings(0.000_001));
    workspace.open("a.dot");
    let uri = workspace.uri("a.dot");
    assert_mentions(&workspace.client.diagnostic(&uri, 1, "unreadable")["message"], &["time limit"]);
    workspace.client.notify("workspace/didChangeConfiguration", json!({"settings": {"vgram": settings(600.0)}}));
    while workspace.client.diagnostics(&uri, 1).iter().any(|it| it["code"] == "unreadable") {}
}

fn with_fault(name: &str, grammar: &str) -> (Workspace, String) {
    let text = std::fs::read_to_string(vgram_tests::project_root().join("tests/faults/editor").join(name)).unwrap();
    let mut workspace = Workspace::new(&[("a.md", &text)], json!({"lint": {"*.md": grammar}}));
    workspace.open("a.md");
    (workspace, text)
}

#[test]
fn each_of_several_errors_has_fixes_that_touch_it() {
    let (mut workspace, text) = with_fault("three.md", "std:flowchart");
    let wait = workspace.await_codes("a.md", &["dead_end", "dead_end", "dead_end", "unreachable"]).remove(0);
    let offered = fixes(&mut workspace, "a.md", &wait["range"]);
    assert!(offered.iter().all(|(title, _)| title.contains("Wait")), "{offered:?}");
    let (_, edits) = offered.iter().find(|(title, _)| title == "Add an arrow from Wait to End").unwrap();
    workspace.replace("a.md", 2, &edited(&text, edits));
    workspace.await_codes("a.md", &["dead_end", "dead_end", "unreachable"]);
}

#[test]
fn no_fix_removes_a_table_for_a_fault_in_its_columns() {
    let (mut workspace, _) = with_fault("er.md", "std:er");
    let found = workspace.await_codes("a.md", &["duplicate_name"]).remove(0);
    assert_eq!(fixes(&mut workspace, "a.md", &found["range"]), []);
}

#[test]
fn a_preview_paints_each_finding_and_suits_its_grammar_to_the_page() {
    let (mut workspace, _) = with_fault("three.md", "std:flowchart");
    let view = workspace.client.request("vgram/preview", json!({"uri": workspace.uri("a.md"), "repairs": true}));
    let faulty =
        view["faulty"].as_array().unwrap().iter().map(|it| &view["objects"]["ids"][it.as_u64().unwrap() as usize]);
    assert_eq!(faulty.collect::<Vec<_>>(), ["W", "X", "Y", "Q"]);

    let mut workspace = Workspace::new(&[("b.md", &with_fault("multi.md", "std:er").1)], json!({}));
    let view = workspace.client.request("vgram/preview", json!({"uri": workspace.uri("b.md"), "page": 1}));
    assert_eq!(view["grammar"], "std:state_machine");
}
