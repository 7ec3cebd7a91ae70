//! Grammars of several files.

use serde_json::{Value, json};

use crate::{Project, SUM};

/// Gives the code, the imported file if any, the line and the column of each diagnostic of `g.vgram`.
fn places(project: &Project) -> Value {
    let line = project.run("check g.vgram --format json").json().remove(0);
    let place = |fault: &Value| json!([fault["code"], fault["file"], fault["line"], fault["column"]]);
    line["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

#[track_caller]
fn parse(project: &Project, text: &str) -> Value {
    project.pipe(text, "parse g.vgram - --input-format text --format json").exits(0).json().remove(0)
}

#[track_caller]
fn passes(files: &[(&str, &str)]) {
    let project = Project::new(files);
    assert_eq!(places(&project), json!([]));
    project.run("test g.vgram --all-engines").exits(0).prints("ok  ");
}

#[test]
fn a_path_is_relative_to_the_file_that_has_it() {
    passes(&[
        ("g.vgram", r#"import "lib/pair.vgram"; sample "s" accepts text "1 2";"#),
        ("lib/pair.vgram", r#"import "../lib/./number.vgram"; Pair -> number number;"#),
        ("lib/number.vgram", r#"terminal number = re"\d+";"#),
    ]);
}

#[test]
fn each_file_is_read_once() {
    passes(&[
        ("g.vgram", r#"import "a.vgram"; import "./b.vgram"; S -> A B; terminal x; sample "s" accepts text "x x y";"#),
        ("a.vgram", r#"import "g.vgram"; import "a.vgram"; A -> x;"#),
        ("b.vgram", r#"import "a.vgram"; B -> A "y";"#),
    ]);
}

#[test]
fn an_own_name_hides_an_imported_one_for_that_file_alone() {
    passes(&[
        (
            "g.vgram",
            r#"import "a.vgram"; let size = 2; terminal x = "y";
               S -> A x { self.sizes = [A.size, size]; };
               sample "s" accepts text "x y" { check self.sizes == [1, 2]; };"#,
        ),
        ("a.vgram", "let size = 1; terminal x; A -> x { self.size = size; };"),
    ]);
}

#[test]
fn a_file_does_not_see_its_importer() {
    let project = Project::new(&[("g.vgram", "import \"a.vgram\"; terminal x;\nS -> A x;"), ("a.vgram", "\nA -> x;")]);
    assert_eq!(places(&project), json!([["undefined_name", null, 1, 8], ["undefined_name", "a.vgram", 2, 6]]));
}

#[test]
fn a_name_of_two_imports_is_ambiguous_only_where_it_is_used() {
    let project = Project::new(&[("a.vgram", "terminal x; A -> x;"), ("b.vgram", "terminal x = \"z\"; B -> x;")]);
    project.write("g.vgram", "import \"a.vgram\"; import \"b.vgram\";\nS -> A B;");
    assert_eq!(places(&project), json!([]));
    project.write("g.vgram", "import \"a.vgram\"; import \"b.vgram\";\nS -> A B x;");
    assert_eq!(places(&project), json!([["ambiguous_name", null, 2, 10]]));
    project.run("check g.vgram").exits(1).prints("a.vgram:1:10").prints("b.vgram:1:10");
}

#[test]
fn override_replaces_everywhere() {
    passes(&[
        (
            "g.vgram",
            r#"import "a.vgram";
               override let size = 2;
               override terminal x = "X";
               override relation then(a, b) = down(a, b);
               override Tail -> "t" "t";
               sample "new" accepts text """
               X
               y t t
               """ { check self.size == 2; };
               sample "old" rejects text "x y t";"#,
        ),
        (
            "a.vgram",
            r#"let size = 1; terminal x, y; relation then(a, b) = right(a, b);
               A -> x <then> y Tail { self.size = size; }; Tail -> "t";"#,
        ),
    ]);
}

#[test]
fn override_and_extend_need_an_imported_name() {
    let project = Project::new(&[("a.vgram", SUM)]);
    for statement in ["override let k = 1;", "override Other -> \"x\";", "extend Other -> \"x\";"] {
        project.write("g.vgram", format!("import \"a.vgram\";\n{statement}"));
        let found = places(&project);
        assert_eq!((&found[0][0], &found[0][2]), (&json!("undefined_name"), &json!(2)), "{statement}");
    }
}

#[test]
fn own_rules_are_numbered_first_and_extend_adds_some() {
    let own = r#"import "a.vgram"; extend Sum -> Sum "-" number { self.value = Sum.value - num(number.text); };"#;
    let line = parse(&Project::new(&[("g.vgram", own), ("a.vgram", SUM)]), "5 + 3 - 1");
    assert_eq!(line["attributes"]["value"], 7);
    let tree = &line["trees"][0];
    assert_eq!([&tree["rule"], &tree["children"][0]["rule"]], [1, 2]);
}

#[test]
fn the_start_is_the_own_one_or_else_that_of_the_first_import() {
    let project = Project::new(&[("a.vgram", r#"start A2; A1 -> "x"; A2 -> A1;"#), ("b.vgram", r#"B -> "x";"#)]);
    for (own, start) in [("", "A2"), ("S -> B;", "S"), ("S -> B; start B;", "B")] {
        project.write("g.vgram", format!(r#"import "a.vgram"; import "b.vgram"; {own}"#));
        assert_eq!(parse(&project, "x")["trees"][0]["symbol"], start);
    }
}

#[test]
fn settings_and_findings_come_with_an_import_but_samples_do_not() {
    let library = r#"tokens; ignore "_"; precedence left "-"; terminal n = re"\d+";
        error zero: "a zero" for o in objects if o.text == "0";
        sample "never run" accepts text "?";"#;
    passes(&[
        (
            "g.vgram",
            r#"import "a.vgram"; precedence left "*";
               E -> a:E op:("-" | "*") b:E { self.v = op.text == "-" ? a.v - b.v : a.v * b.v; }
                  | n { self.v = num(n.text); };
               sample "s" accepts text "9-1_-2*3" { check trees == 1 && self.v == 2; };
               sample "zero" rejects text "0" { check findings[0].code == "zero"; };"#,
        ),
        ("a.vgram", library),
    ]);
}

#[test]
fn the_importer_outranks_the_levels_of_its_imports() {
    let project = Project::new(&[("a.vgram", r#"allow lr_conflict, reverse_conflict; E -> E "+" E | "n";"#)]);
    project.write("g.vgram", "import \"a.vgram\";");
    assert_eq!(places(&project), json!([]));
    project.write("g.vgram", "import \"a.vgram\"; deny lr_conflict;");
    project.run("check g.vgram").exits(1).prints("error[lr_conflict]");
}

#[test]
fn what_an_import_leaves_unused_is_not_reported() {
    passes(&[
        ("g.vgram", r#"import "a.vgram"; S -> x; sample "s" accepts text "x";"#),
        ("a.vgram", "terminal x, y; let k = 1; relation r = edge \"r\"; A -> y; B -> y y;"),
    ]);
}

#[test]
fn a_fault_is_shown_in_its_file_and_at_the_import() {
    let project = Project::new(&[
        ("g.vgram", "\nimport \"a.vgram\";"),
        ("a.vgram", "import \"b.vgram\"; S -> B;"),
        ("b.vgram", "// é\nB -> lost;"),
    ]);
    assert_eq!(places(&project), json!([["undefined_name", null, 2, 8], ["undefined_name", "b.vgram", 2, 6]]));
    project.run("check g.vgram").exits(1).prints("b.vgram:2:6").prints("g.vgram:2:8");
}

#[test]
fn an_unfinished_statement_ends_with_its_file() {
    let project = Project::new(&[("g.vgram", r#"import "a.vgram"; S -> A; sample "s" accepts text """ a"#)]);
    project.write("a.vgram", r#"A -> "a";"#);
    assert!(places(&project).as_array().unwrap().iter().all(|fault| fault[0] == "syntax" && fault[1].is_null()));
}

#[test]
fn what_cannot_be_imported_is_named_with_the_cause() {
    let project = Project::new(&[("folder/x", "")]);
    for (path, cause) in [("lost.vgram", "no such file"), ("folder", "folder"), ("std:lost", "there are std:")] {
        project.write("g.vgram", format!("import \"{path}\"; S -> unknown;"));
        assert_eq!(places(&project), json!([["undefined_name", null, 1, 8]]), "what it declares is not known");
        project.run("check g.vgram").exits(1).prints(&format!("\"{path}\" cannot be imported: ")).prints(cause);
    }
}

#[test]
fn a_file_without_rules_is_sound_if_a_grammar_imports_it() {
    let project = Project::new(&[("lib/words.vgram", "terminal x;\n")]);
    project.run("check lib/words.vgram").exits(1);
    project.write("g.vgram", "import \"lib/words.vgram\";\nS -> x;\n");
    project.run("check .").exits(0);
    project.run("test .").exits(0).prints("2 grammars, 0 samples");
    project.pipe("x", "parse lib/words.vgram -").exits(2).complains("no rules");
}

#[test]
fn fmt_leaves_imports_alone() {
    let project = Project::new(&[("g.vgram", "import   \"a.vgram\" ;\nextend   A->\"x\";"), ("a.vgram", "A  ->  ->;")]);
    project.run("fmt g.vgram").exits(0);
    let read = |name: &str| std::fs::read_to_string(project.path().join(name)).unwrap();
    assert_eq!([read("g.vgram"), read("a.vgram")], ["import \"a.vgram\";\nextend A -> \"x\";\n", "A  ->  ->;"]);
}

#[test]
fn a_built_in_grammar_serves_wherever_a_grammar_does() {
    let project = Project::new(&[("p.dot", "digraph { a -> { b c } }"), ("g.vgram", "import \"std:tree\";")]);
    for grammar in ["std:tree", "g.vgram"] {
        project.run(&format!("parse {grammar} p.dot")).exits(0).prints("size = 3");
    }
    for command in ["check", "test --all-engines", "fmt --check", "generate"] {
        project.run(&format!("{command} std:tree")).exits(0);
    }
    project.run("check std:lost").exits(2).complains("no such built-in grammar");
}
