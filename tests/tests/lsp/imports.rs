//! The editor's features across a grammar's files.

use serde_json::{Value, json};

use crate::workspace::{Workspace, edited};
use crate::{assert_mentions, text};

const LIB: &str = "// Words.\n/// A small one.\nterminal word = re\"[a-z]+\";\nlet limit = 3;\nList -> word+ { check len(word) < limit; self.size = len(word); };\nsample \"two\" accepts text \"a b\" { check self.size < limit; };\n";
const MAIN: &str = "import \"../lib.vgram\";\nPage -> List \"!\" { self.total = List.size + limit; };\nsample \"one\" accepts text \"a b !\";\n";
const OTHER: &str = "import \"lib.vgram\";\noverride let limit = 9;\n";
const FILES: [(&str, &str); 4] = [
    ("lib.vgram", LIB),
    ("a/main.vgram", MAIN),
    ("other.vgram", OTHER),
    ("apart.vgram", "let limit = 1;\nS -> \"a\" { cost limit; };"),
];

fn ask(workspace: &mut Workspace, method: &str, name: &str, word: &str) -> Value {
    let params = workspace.at(name, word);
    workspace.client.request(&format!("textDocument/{method}"), params)
}

fn places(locations: &Value) -> Vec<String> {
    let place =
        |it: &Value| format!("{}:{}", text(&it["uri"]).rsplit('/').next().unwrap(), it["range"]["start"]["line"]);
    let mut places: Vec<String> = locations.as_array().unwrap().iter().map(place).collect();
    places.sort();
    places
}

#[test]
fn names_lead_across_files() {
    let mut workspace = Workspace::new(&FILES, json!({}));
    ["a/main.vgram", "other.vgram"].iter().for_each(|name| workspace.open(name));
    assert_eq!(ask(&mut workspace, "definition", "a/main.vgram", "List")[0]["uri"], workspace.uri("lib.vgram"));
    assert_eq!(places(&ask(&mut workspace, "definition", "a/main.vgram", "size")), ["lib.vgram:4"]);
    assert_eq!(places(&ask(&mut workspace, "definition", "a/main.vgram", "lib.vgram")), ["lib.vgram:0"]);
    assert_eq!(places(&ask(&mut workspace, "definition", "other.vgram", "limit")), ["lib.vgram:3"]);
    assert_eq!(ask(&mut workspace, "documentLink", "a/main.vgram", "L")[0]["target"], workspace.uri("lib.vgram"));
    assert_eq!(
        places(&ask(&mut workspace, "references", "a/main.vgram", "limit")),
        ["lib.vgram:3", "lib.vgram:4", "lib.vgram:5", "main.vgram:1", "other.vgram:1"]
    );
    assert_eq!(ask(&mut workspace, "documentHighlight", "a/main.vgram", "limit").as_array().unwrap().len(), 1);
    assert_mentions(
        &ask(&mut workspace, "hover", "a/main.vgram", "limit")["contents"]["value"],
        &["let limit = 3;", "From lib.vgram"],
    );
    assert_mentions(&ask(&mut workspace, "hover", "a/main.vgram", "lib.vgram")["contents"]["value"], &["Words."]);
}

#[test]
fn a_rename_reaches_every_file_and_keeps_their_meaning() {
    let mut workspace = Workspace::new(&FILES, json!({}));
    ["lib.vgram", "a/main.vgram"].iter().for_each(|name| workspace.open(name));
    for (file, old, new) in
        [("lib.vgram", "limit", "most"), ("a/main.vgram", "size", "length"), ("a/main.vgram", "List", "Row")]
    {
        let mut params = workspace.at(file, old);
        params["newName"] = new.into();
        let changes = workspace.client.request("textDocument/rename", params)["changes"].take();
        for (name, before) in FILES {
            let after = changes.get(workspace.uri(name)).map_or(before.to_owned(), |edits| edited(before, edits));
            assert_eq!(after, if name == "apart.vgram" { before.to_owned() } else { before.replace(old, new) });
        }
    }
    let mut params = workspace.at("lib.vgram", "List");
    params["newName"] = "Page".into();
    assert_mentions(
        &workspace.client.refusal("textDocument/rename", params)["message"],
        &["already in use", "line 2 of main.vgram"],
    );
}

#[test]
fn completion_and_fixes_know_the_imports() {
    let files = [
        ("lib.vgram", LIB),
        ("g.vgram", "import \"lib.vgram\";\noverride let l = 1;\nS -> w { check l; };"),
        ("s.vgram", "// Mine.\nS -> diamond;\n"),
    ];
    let mut workspace = Workspace::new(&files, json!({}));
    workspace.open("g.vgram");
    for (word, wanted) in
        [("lib.v", "std:flowchart"), ("lib.v", "s.vgram"), (" = 1", "limit"), (" { check", "word"), ("; }", "limit")]
    {
        let answer = ask(&mut workspace, "completion", "g.vgram", word);
        let items = answer.get("items").unwrap_or(&answer).as_array().unwrap();
        assert!(items.iter().any(|item| item["label"] == wanted), "{wanted} at {word}: {answer}");
    }
    workspace.replace("g.vgram", 2, "import \"lib.vgram\";\noverride let limt = 1;");
    while !workspace.await_codes("g.vgram", &["undefined_name", "unused_name"])[0]["message"]
        .to_string()
        .contains("mean `limit`")
    {}
    workspace.open("s.vgram");
    let mut params = workspace.at("s.vgram", "diamond");
    (params["range"], params["context"]) =
        (json!({"start": params["position"], "end": params["position"]}), json!({"diagnostics": []}));
    let actions = workspace.client.request("textDocument/codeAction", params);
    let import =
        actions.as_array().unwrap().iter().find(|it| it["title"] == "Import `diamond` from std:shapes").unwrap();
    assert_eq!(
        edited(files[2].1, &import["edit"]["changes"][workspace.uri("s.vgram")]),
        "// Mine.\nimport \"std:shapes\";\n\nS -> diamond;\n"
    );
}

#[test]
fn a_built_in_grammar_opens_read_only() {
    let mut workspace = Workspace::new(&[("g.vgram", "import \"std:shapes\";\nS -> diamond;")], json!({}));
    workspace.open("g.vgram");
    let found = ask(&mut workspace, "definition", "g.vgram", "diamond")[0].take();
    let path = text(&found["uri"]).strip_prefix("file://").unwrap();
    let content = std::fs::read_to_string(path).unwrap();
    assert!(std::fs::metadata(path).unwrap().permissions().readonly());
    assert!(
        content
            .lines()
            .nth(found["range"]["start"]["line"].as_u64().unwrap() as usize)
            .unwrap()
            .starts_with("terminal diamond")
    );

    workspace.client.open(text(&found["uri"]), &content);
    let inside = json!({"textDocument": {"uri": found["uri"]}, "position": found["range"]["start"], "context": {"includeDeclaration": false}});
    assert!(
        places(&workspace.client.request("textDocument/references", inside.clone())).contains(&"g.vgram:1".to_owned())
    );
    for params in [inside, workspace.at("g.vgram", "diamond")] {
        assert_mentions(
            &workspace.client.refusal("textDocument/prepareRename", params)["message"],
            &["std:shapes", "built in"],
        );
    }
}

#[test]
fn a_change_to_an_import_reaches_its_importers_saved_or_not() {
    let mut workspace = Workspace::new(&FILES, json!({}));
    let (main, without_limit) = ("a/main.vgram", LIB.replace("limit", "most"));
    workspace.open(main);
    workspace.await_codes(main, &[]);
    workspace.write("lib.vgram", &without_limit);
    workspace.await_codes(main, &["undefined_name"]);

    workspace.open("lib.vgram");
    workspace.replace("lib.vgram", 2, &LIB.replace("= 3", "= 1"));
    workspace.await_codes(main, &[]);
    workspace.client.save(&workspace.uri("lib.vgram"));
    workspace.await_codes(main, &["sample_failed"]);
    workspace.client.close(&workspace.uri("lib.vgram"));
    workspace.await_codes(main, &["undefined_name"]);

    workspace.delete("lib.vgram");
    while !workspace.await_codes(main, &["undefined_name"])[0]["message"].to_string().contains("cannot be imported") {}
    workspace.write("lib.vgram", LIB);
    workspace.await_codes(main, &[]);
}

#[test]
fn no_rename_or_fix_breaks_what_only_an_importer_shows() {
    let lib = "let twice(v) = v * 2;\nA -> \"x\" { self.code = 2; self.all = {key: 1}; warning w: \"w\" if true; };";
    let top = "import \"lib.vgram\";\nsample \"s\" accepts text \"x\" { check findings[0].code == \"w\" && twice(self.all[\"key\"]) == 2; };";
    let mut workspace = Workspace::new(&[("lib.vgram", lib), ("top.vgram", top)], json!({}));
    workspace.open("lib.vgram");
    for (word, reason) in [("code", "built in as a field"), ("key", "read by a string, on line 2 of top.vgram")] {
        let mut params = workspace.at("lib.vgram", word);
        params["newName"] = "z".into();
        assert_mentions(&workspace.client.refusal("textDocument/rename", params)["message"], &[reason]);
    }
    let name = workspace.at("lib.vgram", "twice")["position"].clone();
    let params = json!({"textDocument": {"uri": workspace.uri("lib.vgram")}, "range": {"start": name, "end": name}, "context": {"diagnostics": [], "only": ["quickfix"]}});
    assert_eq!(workspace.client.request("textDocument/codeAction", params.clone()), json!([]));
    workspace.delete("top.vgram");
    workspace.await_codes("lib.vgram", &["unused_name"]);
    assert_eq!(workspace.client.request("textDocument/codeAction", params)[0]["title"], "Remove `twice`");
}

#[test]
fn a_fault_that_only_an_importer_shows_has_its_mark_its_fix_and_its_lens_in_its_own_file() {
    let steps = "terminal box;\nrelation next;\nStep -> a:box, b:box { expand next(a, b); };\n";
    let sums = "allow reverse_conflict;\nSum -> Sum Op Sum | \"n\";\nOp -> \"+\";\nFirst -> \"n\";\n";
    let mut workspace = Workspace::new(
        &[
            ("steps.vgram", steps),
            ("chart.vgram", "import \"steps.vgram\";\nChart -> Step <next> Step;"),
            ("sums.vgram", &format!("start First;\n{sums}")),
            ("top.vgram", "import \"sums.vgram\";\nstart Top;\nallow reverse_conflict;\nTop -> Sum First;"),
        ],
        json!({}),
    );
    workspace.open("steps.vgram");
    let fault = workspace.await_codes("steps.vgram", &["missing_percolation"; 2]).remove(0);
    assert_eq!(fault["range"]["start"]["line"], 2);
    let params = json!({"textDocument": {"uri": workspace.uri("steps.vgram")}, "range": fault["range"], "context": {"diagnostics": []}});
    assert!(workspace.client.request("textDocument/codeAction", params).to_string().contains("self.first = a;"));

    workspace.open("sums.vgram");
    assert_eq!(workspace.await_codes("sums.vgram", &["lr_conflict"])[0]["range"]["start"]["line"], 2);
    let lenses = workspace.client.lenses(&workspace.uri("sums.vgram"));
    assert!(crate::titles(&lenses).iter().any(|title| title.starts_with("Show conflict")), "{lenses:?}");
}
