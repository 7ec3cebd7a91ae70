use serde_json::{Value, json};

use crate::{Project, SUM};

/// A project whose grammar has these samples, from line 3.
fn with_samples(samples: &str) -> Project {
    Project::new(&[("in/g.vgram", &format!("{SUM}{samples}"))])
}

/// The code, line and column of the one error, and its message.
#[track_caller]
fn only_error(project: &Project, arguments: &str, status: i32) -> (Value, String) {
    let line = &project.run(&format!("test in --format json {arguments}")).exits(status).json()[0];
    assert_eq!(line["passed"], false);
    let errors: Vec<&Value> =
        line["diagnostics"].as_array().unwrap().iter().filter(|found| found["severity"] == "error").collect();
    let [error] = errors[..] else { panic!("{errors:#?}") };
    (json!([error["code"], error["line"], error["column"]]), error["message"].as_str().unwrap().to_owned())
}

#[test]
fn each_sample_shows_its_outcome() {
    let project = with_samples(r#"sample "yes" accepts text "1 + 2"; sample "no" rejects text "1 +";"#);
    let run =
        project.run("test in").exits(0).prints("ok   \"yes\": accepted, 1 tree\n").prints("ok   \"no\": rejected\n");
    run.prints("1 grammar, 2 samples: 2 passed, 0 failed\n");
    project.run("test in --verbose").exits(0).prints("value = 3");
}

#[test]
fn a_wrong_verdict_is_marked_at_the_sample() {
    for (sample, words) in
        [(r#"rejects text "1""#, "should be rejected"), (r#"accepts text "+""#, "should be accepted")]
    {
        let (place, message) = only_error(&with_samples(&format!("sample \"s\" {sample};")), "", 1);
        assert_eq!(place, json!(["sample_failed", 3, 8]));
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_wrong_acceptance_counts_the_trees_if_the_grammar_has_any() {
    let sample = r#"sample "s" rejects text "1";"#;
    let (_, message) = only_error(&with_samples(sample), "", 1);
    assert_eq!(message, r#"sample "s" should be rejected, but is accepted with 1 tree"#);

    let without_rules = format!(r#"error sign: "a sign" for o in objects if o.text == "+"; {sample}"#);
    let (_, message) = only_error(&Project::new(&[("in/g.vgram", &without_rules)]), "", 1);
    assert_eq!(message, r#"sample "s" should be rejected, but is accepted"#);
}

#[test]
fn a_failed_check_is_marked_with_the_values_it_read() {
    let project = with_samples("sample \"s\" accepts text \"1 + 2\" {\ncheck trees == 1;\ncheck self.value == 4;\n};");
    let (place, message) = only_error(&project, "", 1);
    assert_eq!(place, json!(["sample_failed", 5, 7]));
    assert!(message.ends_with("self.value is 3"), "{message}");
}

#[test]
fn a_fault_in_an_inline_picture_is_marked_where_it_is_written() {
    let block = with_samples("sample \"s\" rejects dot \"\"\"graph {\r\n  é -> b\r\n}\"\"\";");
    assert_eq!(only_error(&block, "", 1).0, json!(["sample_unreadable", 4, 5]));
    let escaped = with_samples("sample \"s\" rejects dot\n\"graph {\\n\\\"\\u{e9}\\\" -> b }\";");
    assert_eq!(only_error(&escaped, "", 1).0, json!(["sample_unreadable", 4, 22]));
}

#[test]
fn every_picture_of_a_glob_must_get_the_verdict() {
    let project = with_samples(r#"sample "s" accepts "p/**/*.txt";"#);
    assert!(only_error(&project, "", 1).1.contains("no file matches"));
    project.write("in/p/a.txt", "1");
    project.write("in/p/deep/B.TXT", "2");
    project.write("in/p/.hidden.txt", "+");
    project.run("test in").exits(0).prints("accepted, 2 pictures");
    project.write("in/p/c.txt", "+");
    assert!(only_error(&project, "", 1).1.contains("c.txt"));
}

#[test]
fn paths_are_relative_to_the_grammar_and_may_look_like_globs() {
    let samples =
        r#"sample "a" accepts "*.txt"; sample "b" accepts "in/../p[1].txt"; sample "c" rejects "in/two.dot";"#;
    let project = Project::new(&[
        ("g.vgram", &format!("{SUM}{samples}")),
        ("p[1].txt", "1"),
        ("in/two.dot", "graph{a} graph{b}"),
    ]);
    project.run("test g.vgram").exits(0).prints("\"c\": rejected, 2 pictures");
}

#[test]
fn a_missing_picture_is_not_a_rejected_one() {
    let (place, message) = only_error(&with_samples(r#"sample "s" rejects "absent.txt";"#), "", 1);
    assert_eq!(place, json!(["sample_unreadable", 3, 20]));
    assert!(message.contains("no such file"), "{message}");
}

#[test]
fn a_limit_is_not_a_rejection() {
    let project = with_samples(&format!("sample \"s\" rejects text \"{}\";", "1 + ".repeat(5000)));
    assert!(only_error(&project, "--max-items 1", 2).1.ends_with("raise it with --max-items"));
}

#[test]
fn the_samples_of_a_grammar_with_errors_are_not_run() {
    let project = with_samples(r#"T -> Missing; sample "s" accepts text "1";"#);
    project.run("test in").exits(1).prints("1 sample not run, because the grammar has errors");
    assert_eq!(project.run("test in --format json").exits(1).json()[0]["samples"][0]["status"], "not_run");
}

#[cfg(unix)]
#[test]
fn pipes_and_link_loops_do_not_hang() {
    use std::os::unix::fs::symlink;

    let project = with_samples(r#"sample "s" accepts "**/*.txt";"#);
    let path = |name: &str| project.path().join("in").join(name);
    project.write("in/a.txt", "1");
    symlink(".", path("again")).unwrap();
    project.run("test in").exits(0).prints("1 grammar, 1 sample").prints("accepted, 1 tree");

    symlink("self.txt", path("self.txt")).unwrap();
    assert!(only_error(&project, "", 1).1.contains("self.txt"));
    std::fs::remove_file(path("self.txt")).unwrap();

    assert!(std::process::Command::new("mkfifo").arg(path("pipe.txt")).status().unwrap().success());
    assert!(only_error(&project, "", 1).1.contains("not a regular file"));
}

#[test]
fn grammars_that_run_side_by_side_are_reported_as_if_in_turn() {
    let project = Project::new(&[("long.txt", &"a ".repeat(20_000))]);
    let names: Vec<String> = (0..70).map(|number| format!("g/{number:02}.vgram")).collect();
    for (number, name) in names.iter().enumerate() {
        let (rule, source) = (
            if number % 9 == 4 { "S -> T;" } else { "S -> S \"a\" | \"a\";" },
            if number % 20 == 0 { "\"../long.txt\"" } else { "text \"a b\"" },
        );
        project.write(name, format!("{rule} sample \"one\" accepts {source}; sample \"two\" rejects text \"b\";"));
    }
    let in_turn: Vec<_> =
        names.iter().flat_map(|name| project.run(&format!("test {name} --format json")).json()).collect();
    assert_eq!(project.run("test g --format json").exits(1).json(), in_turn);
    project.run("test g").prints("70 grammars (8 with errors), 140 samples: 65 passed, 59 failed, 16 not run");
}
