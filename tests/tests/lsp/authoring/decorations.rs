use std::fs;

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, range};

use super::{Editor, FLOW, each, list, rich_capabilities, uri_of};
use crate::{URI, text};

impl Editor {
    /// The text, type and modifier bits of each semantic token.
    pub fn decode(&self, tokens: &Value) -> Vec<(&str, usize, usize)> {
        let data: Vec<usize> = list(&tokens["data"]).iter().map(|number| number.as_u64().unwrap() as usize).collect();
        let (mut line, mut column) = (0, 0);
        let decoded = data.chunks(5).map(|token| {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            (
                self.slice(&range((line as u32, column as u32), (line as u32, (column + token[2]) as u32))),
                token[3],
                token[4],
            )
        });
        decoded.collect()
    }
}

#[test]
fn semantic_tokens_tell_names_by_meaning() {
    let legend = Client::start_with(json!({"capabilities": {}})).1["semanticTokensProvider"]["legend"].take();
    let describe = |(word, kind, bits): (&str, usize, usize)| {
        let modifiers = list(&legend["tokenModifiers"]).iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1);
        let modifiers: String = modifiers.map(|(_, name)| format!(".{}", text(name))).collect();
        format!("{word} {}{modifiers}", text(&legend["tokenTypes"][kind]))
    };
    for encoding in ["utf-8", "utf-16"] {
        let mut editor = Editor::with(URI, rich_capabilities(encoding));
        editor.write(
            "terminal cost;\n𝒮 -> é:cost <up> 𝒮 { cost abs(é.w); };\nsample \"😀\" accepts text \"\"\"a\r\nb\"\"\";",
        );
        let tokens = editor.ask("semanticTokens/full");
        let expected = "terminal keyword, cost enumMember.declaration, 𝒮 type.declaration, é variable.declaration, \
            cost enumMember, up method.defaultLibrary, 𝒮 type, cost keyword, abs function.defaultLibrary, é variable, \
            w property.readonly.defaultLibrary, sample keyword, \"😀\" string, accepts keyword, \"\"\"a string, b\"\"\" string";
        assert_eq!(editor.decode(&tokens).into_iter().map(describe).collect::<Vec<_>>().join(", "), expected);
        let tokens = editor.ask_with("semanticTokens/range", json!({"range": range((3, 0), (4, 0))}));
        assert_eq!(editor.decode(&tokens).into_iter().map(describe).collect::<Vec<_>>(), ["b\"\"\" string"]);
    }
}

#[test]
fn statements_blocks_pictures_and_comments_fold() {
    let grammar = "// a\n// b\nS -> \"a\" {\n cost 1;\n} | \"b\" {\n cost 2;\n};\nsample \"s\" accepts text \"\"\"\n a\n\"\"\";\nT -> S\n | S S;";
    let folds = Editor::plain().write(grammar).ask("foldingRange");
    let lines: Vec<Value> = list(&folds).iter().map(|fold| json!([fold["startLine"], fold["endLine"]])).collect();
    assert_eq!(json!(lines), json!([[0, 1], [2, 5], [4, 5], [7, 8], [10, 11]]));
    assert_eq!(folds[0]["kind"], "comment");
    let mut limited = Editor::with(URI, json!({"textDocument": {"foldingRange": {"rangeLimit": 2}}}));
    assert_eq!(list(&limited.write(grammar).ask("foldingRange")).len(), 2);
}

#[test]
fn sample_paths_link_to_files_that_exist() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("g")).unwrap();
    ["a b.txt", "c.txt"].into_iter().for_each(|name| fs::write(folder.path().join(name), "a").unwrap());
    let mut editor = Editor::with(&uri_of(&folder.path().join("g/g.vgram")), json!({}));
    editor.write(
        "sample \"1\" accepts \"../c.txt\"; sample \"2\" accepts \"../*.txt\"; sample \"3\" accepts \"no.txt\";",
    );
    let links = editor.ask("documentLink");
    assert_eq!(each(&links, "target"), ["c.txt", "a%20b.txt"].map(|name| uri_of(&folder.path().join(name))));
    assert_eq!(editor.slice(&links[0]["range"]), "../c.txt");
    assert_eq!(links[1]["tooltip"], "Open the first of 2 files");
}

#[test]
fn inlay_hints_give_rule_numbers_and_implied_percolation() {
    let mut editor = Editor::plain();
    let hints = editor.write(&format!("{FLOW}Pair -> Step box;")).ask("inlayHint");
    assert_eq!(
        each(&hints, "label"),
        ["(1)", "(2)", "passes up in, size", "(3)", "(4)", "first = Step.first; last = box"]
    );
    assert_eq!(hints[2]["position"], json!({"line": 6, "character": 13}));
    assert_eq!(each(&editor.ask_with("inlayHint", json!({"range": range((7, 0), (8, 0))})), "label"), ["(3)"]);
    assert_eq!(each(&editor.write("S -> \"a\" S | \"b\";").ask("inlayHint"), "label"), ["(1)", "(2)"]);
}
