//! `vgram eval` with its prompt, and `vgram picture --grammar`.

use serde_json::json;

use crate::{Project, SUM};

const LAYERED: &str = r#"through {
    terminal word = re"[a-z]+";
    let words = [o for o in objects if o is word];
    emit object {id: o.text, kind: o.text == "skip" ? "note" : "name"} for o in words;
};
terminal name;
terminal long = o if len(o.id) > 3;
ignore "note";
S -> [name];
"#;

#[test]
fn an_expression_has_a_value_whether_or_not_the_picture_is_accepted() {
    let grammar = format!("{SUM}let twice(n) = 2 * n;");
    let project = Project::new(&[("g.vgram", &grammar), ("good.txt", "1 + 2"), ("bad.txt", "1 + + 2")]);
    for (picture, expression, value) in [
        ("good", "twice(self.value)", "6"),
        ("good", "-trees", "-1"),
        ("bad", "self.value", "unset"),
        ("bad", "[o.text for o in objects if o is number]", r#"["1", "2"]"#),
        ("bad", "targets(newline, objects[0])", "[]"),
    ] {
        let run = project.ask(&format!("eval g.vgram {picture}.txt"), expression).exits(0);
        assert_eq!(run.out.trim_end(), value, "{expression}");
    }
}

#[test]
fn json_has_a_line_for_each_picture() {
    let project = Project::new(&[("g.vgram", "let n = len(objects);"), ("p.dot", "graph one { a } graph two { a b }")]);
    let lines = project.ask("eval g.vgram p.dot --format json", "n").exits(0).json();
    let expected = [("one", 1), ("two", 2)].map(|(page, value)| json!({"file": "p.dot", "page": page, "value": value}));
    assert_eq!(lines, expected);
    assert_eq!(project.ask("eval g.vgram p.dot --format json", "objects[5]").json()[0]["value"], json!(null));
}

#[test]
fn a_bad_question_is_refused_with_its_cause() {
    let project = Project::new(&[("g.vgram", SUM), ("p.txt", "1")]);
    project.ask("eval g.vgram p.txt", "len(objcts)").exits(2).complains("objects");
    project.ask("eval g.vgram p.txt", "1 +").exits(2).complains("expected");
    project.ask("eval g.vgram p.txt --layer 1", "1").exits(2).complains("layer");
    project.run("why g.vgram p.txt --rule 3 --at 1").exits(2).complains("rule");
    project.run("why g.vgram p.txt --rule 1 --at 9").exits(2).complains("\"9\"");
    project.run("why g.vgram p.txt --finding none --at 1").exits(2).complains("no finding \"none\"");
}

#[test]
fn each_line_of_standard_input_is_answered() {
    let project = Project::new(&[("g.vgram", SUM), ("p.txt", "1 + 2")]);
    let run = project.pipe("self.value\n:why\n:rule 2 1\n", "eval g.vgram p.txt").exits(0);
    assert!(run.out.starts_with("3\nself.value is 3\n"), "{}", run.out);
    run.prints("rule 2 (`Sum -> number`) applies at \"1\" (id 1)");
}

#[test]
fn a_layer_is_looked_into_on_the_picture_that_it_reads() {
    let project = Project::new(&[("g.vgram", LAYERED), ("p.txt", "one 2 skip\n  three")]);
    assert_eq!(project.ask("eval g.vgram p.txt", "len(objects)").exits(0).out, "2\n");
    assert_eq!(project.ask("eval g.vgram p.txt --layer 1", "[len(objects), len(words)]").exits(0).out, "[4, 3]\n");
}

#[test]
fn a_picture_is_shown_as_the_rules_see_it() {
    let project = Project::new(&[("g.vgram", LAYERED), ("p.txt", "one 2 skip\n  three")]);
    let table = project.run("picture p.txt --grammar g.vgram").exits(0).omits("skip").out;
    let row = table.lines().find(|line| line.contains("three")).unwrap();
    assert!(row.trim_start().starts_with("2:3") && row.contains("name, long"), "{table}");
    project.run("picture p.txt --grammar g.vgram --layer 1").exits(0).prints("skip").prints("word");
}

#[cfg(target_os = "linux")]
#[test]
fn the_prompt_completes_remembers_and_follows_both_files() {
    use std::io::{Read, Write};
    use std::process::{Command, Stdio};

    let project = Project::new(&[("g.vgram", "let hundreds = 100 * len(objects) + 7;"), ("p.txt", "a b")]);
    // `script` gives the command a terminal.
    let command = format!("{} eval g.vgram p.txt", vgram_tests::binary().display());
    let mut child = Command::new("script")
        .args(["--quiet", "--flush", "--return", "--command", &command, "/dev/null"])
        .current_dir(project.path())
        .envs([("TERM", "xterm"), ("XDG_CACHE_HOME", project.path().to_str().unwrap())])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut keys = child.stdin.take().unwrap();
    let mut screen = child.stdout.take().unwrap();
    let mut exchange = |typed: &str| {
        keys.write_all(typed.as_bytes()).unwrap();
        let mut shown = Vec::new();
        // The next prompt comes after the end of a line.
        while !(shown.contains(&b'\n') && shown.ends_with(b"vgram> ")) {
            let mut byte = [0];
            screen.read_exact(&mut byte).unwrap();
            shown.push(byte[0]);
        }
        String::from_utf8(shown).unwrap()
    };
    exchange("");
    assert!(exchange("hund\t\r").contains("207"));
    project.write("p.txt", "a b c");
    assert!(exchange("\x1b[A\r").contains("307"));
    project.write("g.vgram", "let hundreds = 999;");
    assert!(exchange("\x1b[A\r").contains("999"));
    keys.write_all(b":quit\r").unwrap();
    assert!(child.wait().unwrap().success());
    assert!(std::fs::read_to_string(project.path().join("vgram/history")).unwrap().contains("hundreds"));
}
