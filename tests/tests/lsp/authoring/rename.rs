use std::collections::HashSet;
use std::fs;

use serde_json::json;
use vgram_syntax::lexer;
use vgram_tests::lsp_client::Client;

use super::{Editor, FLOW, examples, rich_capabilities};
use crate::{URI, text};

impl Editor {
    /// The new text, or the reason for a refusal.
    pub(super) fn rename(&mut self, name: &str) -> Result<String, String> {
        let id = self.client.send("textDocument/rename", self.params(json!({"newName": name})));
        let response = self.client.response(id);
        match response.get("result") {
            Some(result) => Ok(self.edited(&result["changes"][&self.uri])),
            None => {
                assert_eq!(response["error"]["code"], -32803, "{response}");
                Err(text(&response["error"]["message"]).into())
            }
        }
    }
}

#[track_caller]
fn assert_renames(marked: &str, name: &str, expected: &str) {
    assert_eq!(Editor::plain().write(marked).rename(name).as_deref(), Ok(expected));
}

#[track_caller]
fn assert_refuses(marked: &str, name: &str, reason: &str) {
    let refusal = Editor::plain().write(marked).rename(name).unwrap_err();
    assert!(refusal.contains(reason), "{refusal}");
}

#[test]
fn a_name_that_matches_itself_keeps_matching_the_old_one() {
    assert_renames("terminal ¦a; S -> a { check a.w > 0; };", "b", "terminal b = \"a\"; S -> b { check b.w > 0; };");
    assert_renames("relation r; S -> \"a\" <¦r> \"b\";", "s", "relation s = edge \"r\"; S -> \"a\" <s> \"b\";");
    assert_renames("terminal ¦a = re\"x+\"; S -> a \"a\";", "b", "terminal b = re\"x+\"; S -> b \"a\";");
}

#[test]
fn a_list_is_split_and_keeps_its_comments() {
    assert_renames(
        "/// Doc.\r\nterminal a,¦b, // why\r\n  c;\r\nS -> a b c;",
        "x",
        "/// Doc.\r\nterminal a;\r\n/// Doc.\r\nterminal x = \"b\";\r\n/// Doc.\r\nterminal // why\r\n  c;\r\nS -> a x c;",
    );
}

#[test]
fn a_quoted_element_stays_the_same_terminal() {
    assert_renames("terminal ¦a; S -> a\"a\"\"b\";", "re", "terminal re = \"a\"; S -> re  re \"b\";");
    assert_renames(
        "terminal a; S -> ¦\"a\" { check a.w > 0; };",
        "b",
        "terminal b = \"a\"; S -> b { check b.w > 0; };",
    );
}

#[test]
fn labels_lets_parameters_and_attributes_are_renamed_in_their_scope() {
    assert_renames("S -> ¦x:\"a\" { cost x.w; } | x:\"b\";", "left", "S -> left:\"a\" { cost left.w; } | x:\"b\";");
    assert_renames("let ¦k = 1; S -> \"a\" { cost k; };", "é", "let é = 1; S -> \"a\" { cost é; };");
    assert_renames("let f(¦a) = a; let g(a) = a; S -> \"a\";", "b", "let f(b) = b; let g(a) = a; S -> \"a\";");
    let renamed = Editor::plain().point(FLOW, "self.¦size").rename("area");
    assert_eq!(renamed, Ok(FLOW.replace("self.size", "self.area")));
}

#[test]
fn collisions_are_refused_with_a_reason() {
    assert_refuses("¦S -> T;\nT -> \"t\";", "T", "already in use, on line 2");
    assert_refuses("let ¦k = 1; relation r; S -> \"a\";", "r", "already in use");
    assert_refuses("S -> ¦x:\"a\" y:\"b\";", "y", "already in use");
    assert_refuses("S -> \"a\" { self.¦u = 1; self.v = 2; };", "v", "already in use");
    assert_refuses("let f(¦a, b) = a + b; S -> \"a\";", "b", "two parameters");
    for name in ["self", "true", "false"] {
        assert_refuses("¦S -> \"a\";", name, "reserved");
    }
    for name in ["", "1a", "a b", "a;", "\"a\""] {
        assert_refuses("¦S -> \"a\";", name, "not a name");
    }
    for name in ["text", "x", "first", "last"] {
        assert_refuses("S -> \"a\" { self.¦v = 1; };", name, "built in");
    }
    for name in ["right", "up", "abs"] {
        assert_refuses("relation ¦r; S -> \"a\" <r> \"b\";", name, "built in");
    }
}

#[test]
fn captures_are_refused() {
    assert_refuses("let k = 1; S -> ¦x:\"a\" { check str(k) == \"1\"; };", "k", "cannot become");
    assert_refuses("let ¦k = 1; let f(a) = a + k; S -> \"a\";", "a", "`k` on line 1 would stand for something else");
    assert_refuses("terminal a, b; S -> ¦x:a b { check b.w > x.w; };", "b", "something else");
    assert_refuses(
        "let ¦k = 1; S -> \"a\"; sample \"s\" accepts text \"a\" { check trees == k; };",
        "trees",
        "cannot become",
    );
    assert_refuses("relation ¦right; S -> \"a\" \"b\";", "r", "implied `right`");
    assert_refuses("relation ¦down; S -> \"a\" <up> \"b\";", "r", "`up` on line 1");
}

#[test]
fn what_the_language_or_the_pictures_name_is_refused() {
    assert_refuses("S -> \"a\" <¦down> \"b\";", "r", "built in");
    assert_refuses("S -> a:\"a\" { cost a.¦w; };", "r", "built in");
    assert_refuses("S -> a:\"a\" { cost a.props.¦v; };", "r", "property");
    assert_refuses("S -> ¦\"a\";", "r", "quoted terminal");
    assert_refuses("let f(p) = p.v; S -> a:\"a\" { self.¦v = f(a.props); };", "r", "property");
}

#[test]
fn an_error_stops_a_rename_only_if_the_name_is_in_it() {
    assert_renames("¦S -> S \"a\" | \"b\";\nT -> <", "U", "U -> U \"a\" | \"b\";\nT -> <");
    assert_refuses("¦S -> \"b\";\nT -> S <", "U", "error, on line 2");
}

#[test]
fn preparing_and_versioned_edits_are_for_clients_that_can() {
    assert_eq!(Client::start_with(json!({"capabilities": {}})).1["renameProvider"], true);
    let (_, announced) = Client::start_with(json!({"capabilities": rich_capabilities("utf-16")}));
    assert_eq!(announced["renameProvider"]["prepareProvider"], true);

    let mut editor = Editor::rich();
    let prepared = editor.point(FLOW, "entry:ov¦al").ask("prepareRename");
    assert_eq!((editor.slice(&prepared["range"]), text(&prepared["placeholder"])), ("oval", "oval"));
    let edit = editor.ask_with("rename", json!({"newName": "round"}));
    assert_eq!(edit["documentChanges"][0]["textDocument"], json!({"uri": URI, "version": 2}));
    assert!(editor.point(FLOW, "term¦inal").ask("prepareRename").is_null());
}

#[test]
fn every_rename_in_the_examples_leaves_the_samples_passing() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("pictures")).unwrap();
    for picture in fs::read_dir(vgram_tests::project_root().join("examples/pictures")).unwrap().map(Result::unwrap) {
        fs::copy(picture.path(), folder.path().join("pictures").join(picture.file_name())).unwrap();
    }
    fs::copy(vgram_tests::project_root().join("examples/frames.vgram"), folder.path().join("frames.vgram")).unwrap();
    for (path, original) in examples() {
        let (mut editor, mut seen, mut count) = (Editor::plain(), HashSet::new(), 0);
        editor.write(&original);
        for token in lexer::tokens(&original).filter(|token| token.kind.is_name()) {
            if !seen.insert(token.span.start) {
                continue;
            }
            editor.cursor = token.span.start;
            let others = editor.ask("documentHighlight");
            seen.extend(super::list(&others).iter().map(|other| editor.offset(&other["range"]["start"])));
            match editor.rename("renommé") {
                Ok(renamed) => {
                    count += 1;
                    fs::write(folder.path().join(format!("{count}_{}", path.file_name().unwrap().display())), renamed)
                        .unwrap();
                }
                Err(reason) => {
                    let excuses = [
                        "built in",
                        "no name here",
                        "not a name that",
                        "is a property",
                        "quoted",
                        "implied `right`",
                        "emitted",
                    ];
                    let is_imported = original.contains("import ")
                        && ["declared in", "would be an error"].iter().any(|it| reason.contains(it));
                    assert!(
                        is_imported || excuses.iter().any(|excuse| reason.contains(excuse)),
                        "{}: {reason}",
                        path.display()
                    );
                }
            }
        }
        assert!(count > 0 || original.contains("import "), "nothing was renamed in {}", path.display());
    }
    let output = vgram_tests::vgram().arg("test").arg(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}
