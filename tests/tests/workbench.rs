//! The public interface of `vgram-workbench`: it gives the command's answers, and a fault ends one call alone.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;
use std::{fs, io, thread};

use serde_json::{Value, json};
use vgram_tests::{json_lines, project_root, vgram};
use vgram_workbench::{
    Check, Clock, DrawingFormat, Engine, Error, ErrorKind, Files, Format, Generated, Grammar, Limits, Lint,
    MemoryFiles, NoFiles, OneThread, Parse, ParseOptions, Picture, RandomOptions, Test, Threads,
};

const ROW: &str = r#"S -> "a" S | "a";"#;
/// Every subset of the objects is an `S`, in every order, so a long row takes for ever.
const EVERY_SUBSET: &str = r#"relation any(a, b) = true; S -> S <any> "a" | "a";"#;
const DEAD_END: &str = "flowchart TD\n  s([Start]) --> a[Work]\n  a --> b[More]\n  a --> e([End])\n";

/// The files of the checkout, by the paths that the command takes in its root.
struct Checkout;

impl Files for Checkout {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        fs::read(project_root().join(path))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut files: Vec<PathBuf> = Vec::new();
        for entry in fs::read_dir(project_root().join(folder))? {
            let name = PathBuf::from(entry?.file_name());
            match self.list(&folder.join(&name)) {
                Ok(inner) => files.extend(inner.iter().map(|path| name.join(path))),
                Err(_) => files.push(name),
            }
        }
        Ok(files)
    }
}

fn example(name: &str) -> Grammar {
    Grammar::compile(name, &fs::read_to_string(project_root().join(name)).unwrap(), &Checkout).unwrap()
}

fn compiled(text: &str) -> Grammar {
    Grammar::compile("g.vgram", text, &NoFiles).unwrap()
}

fn words(text: &str) -> Picture {
    Picture::read_all(text.as_bytes(), Format::Text).unwrap().remove(0)
}

fn picture_file(name: &str) -> Picture {
    Picture::read_named(name, &fs::read(project_root().join(name)).unwrap()).unwrap().remove(0)
}

fn printed(arguments: &str) -> String {
    String::from_utf8(vgram().args(arguments.split_whitespace()).output().unwrap().stdout).unwrap()
}

fn printed_json(arguments: &str) -> Value {
    json_lines(&vgram().args(arguments.split_whitespace()).args(["--format", "json"]).output().unwrap()).remove(0)
}

#[test]
fn every_type_is_owned_and_can_be_shared_between_threads() {
    fn assert_shareable<T: Send + Sync + Clone + 'static>() {}
    assert_shareable::<(Grammar, Picture, Limits, ParseOptions, RandomOptions, MemoryFiles, Error)>();
    assert_shareable::<(Check, Parse, Lint, Test, Generated)>();

    let grammar = compiled(r#"S -> "a" rest:S { self.n = rest.n + 1; } | "a" { self.n = 1; };"#);
    let workers = (1..=4).map(|length: usize| {
        let grammar = grammar.clone();
        thread::spawn(move || grammar.parse(&words(&"a ".repeat(length)), &Limits::default()).unwrap())
    });
    let workers: Vec<_> = workers.collect();
    let lengths: Vec<usize> =
        workers.into_iter().map(|worker| worker.join().unwrap().attribute("n").unwrap()).collect();
    assert_eq!(lengths, [1, 2, 3, 4]);
}

#[test]
fn check_test_and_generate_give_the_json_of_their_commands() {
    let limits = Limits::default();
    for name in ["examples/flowchart.vgram", "examples/staircase.vgram", "examples/ambiguous_sum.vgram"] {
        let grammar = example(name);
        assert_eq!(json!(grammar.check(&limits).unwrap()), printed_json(&format!("check {name} --explain-time 0")));
        assert_eq!(json!(grammar.test(&Checkout, &limits).unwrap()), printed_json(&format!("test {name}")));
        assert_eq!(json!(grammar.generate(&limits).unwrap()), printed_json(&format!("generate {name}")));
    }
    let mut options = RandomOptions::default();
    options.count = 3;
    options.seed = 7;
    let random = example("examples/staircase.vgram").generate_random(&options, &limits).unwrap();
    assert_eq!(random.samples.len(), 3);
    assert_eq!(json!(random), printed_json("generate examples/staircase.vgram --random 3 --seed 7"));
}

#[test]
fn parse_and_draw_give_the_output_of_their_commands() {
    let files = "examples/structured_flowchart.vgram examples/pictures/euclid.dot";
    let grammar = example("examples/structured_flowchart.vgram");
    let picture = picture_file("examples/pictures/euclid.dot");
    let limits = Limits::default();
    let parse = grammar.parse(&picture, &limits).unwrap();
    assert!(parse.is_accepted());
    assert_eq!(serde_json::to_string(&parse).unwrap(), printed(&format!("parse {files} --format json")).trim_end());
    for (format, flag) in [(DrawingFormat::Svg, "svg"), (DrawingFormat::Dot, "dot")] {
        assert_eq!(
            grammar.draw(&picture, format, &limits).unwrap(),
            printed(&format!("parse {files} --format {flag}"))
        );
        assert_eq!(
            picture.draw(format).unwrap(),
            printed(&format!("picture examples/pictures/euclid.dot --format {flag}"))
        );
    }
}

#[test]
fn lint_gives_the_findings_and_repairs_of_its_command() {
    let folder = tempfile::tempdir().unwrap();
    let path: String = folder.path().join("chart.mmd").to_str().unwrap().to_owned();
    fs::write(&path, DEAD_END).unwrap();
    let grammar = compiled(&printed("std flowchart"));
    let lint = grammar.lint(&picture_file(&path), &Limits::default()).unwrap().unwrap();
    assert!(!lint.accepted && !lint.findings.is_empty() && !lint.repairs.is_empty());
    assert_eq!(json!(lint), printed_json(&format!("lint std:flowchart {path} --repair-time 600")));

    let no_repairs = Limits::default().with_repair_time(Duration::ZERO);
    assert_eq!(grammar.lint(&picture_file(&path), &no_repairs).unwrap().unwrap().repairs, []);
    let classes = Picture::read_all(b"classDiagram\n  A <|-- B\n", Format::Mermaid).unwrap();
    assert_eq!(grammar.lint(&classes[0], &no_repairs).unwrap(), None);
}

#[test]
fn a_conflict_has_an_example_only_if_there_is_time_for_one() {
    let grammar = compiled(r#"S -> S "+" S | "1";"#);
    let example = |limits: Limits| json!(grammar.check(&limits).unwrap())["diagnostics"][0]["example"].clone();
    assert_eq!(example(Limits::default()), Value::Null);
    assert_eq!(example(Limits::default().with_explain_time(Duration::from_secs(60)))["ambiguous"], true);
}

#[test]
fn imports_are_relative_to_their_importer_and_read_once() {
    let mut files = MemoryFiles::default();
    files.insert("common/plug.vgram", "terminal plug;");
    files.insert("shop/parts/lamp.vgram", r#"import "../../common/plug.vgram"; terminal lamp;"#);
    let text = r#"import "./parts/lamp.vgram"; import "../common/plug.vgram"; S -> plug lamp;"#;
    let grammar = Grammar::compile("shop/main.vgram", text, &files).unwrap();
    assert!(grammar.parse(&words("plug lamp"), &Limits::default()).unwrap().is_accepted());

    files.insert("common/plug.vgram", "terminal plug;\nlet broken = missing;");
    let error = Grammar::compile("shop/main.vgram", text, &files).unwrap_err();
    let diagnostics = &error.check().unwrap().diagnostics;
    assert!(
        diagnostics
            .iter()
            .any(|fault| fault.line == 2 && fault.file.as_ref().is_some_and(|file| file.ends_with("plug.vgram")))
    );

    let error = Grammar::compile("shop/main.vgram", text, &NoFiles).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Grammar);
    assert!(error.to_string().contains("shop/main.vgram:1:8") && error.to_string().contains("no such file"), "{error}");
}

#[test]
fn a_glob_takes_its_files_in_order_and_needs_a_listing() {
    let mut files = MemoryFiles::default();
    for name in ["rows/b.TXT", "rows/a.txt", "rows/.hidden.txt", "rows/deep/c.txt", "other.txt"] {
        files.insert(name, "a a");
    }
    let grammar = compiled(&format!(r#"{ROW} sample "rows" accepts "rows/*.txt";"#));
    let test = grammar.test(&files, &Limits::default()).unwrap();
    assert!(test.passed);
    assert_eq!(json!(test)["samples"][0]["files"], json!(["rows/a.txt", "rows/b.TXT"]));

    let unlisted = grammar.test(&|path: &Path| files.read(path), &Limits::default()).unwrap();
    assert!(!unlisted.passed && unlisted.samples[0].summary.contains("cannot be listed"), "{unlisted:?}");
}

#[test]
fn tokenising_leaves_the_callers_picture_as_it_was() {
    let picture = words("aaa");
    let limits = Limits::default();
    assert!(compiled(&format!("tokens; {ROW}")).parse(&picture, &limits).unwrap().is_accepted());
    assert!(compiled(r#"S -> "aaa";"#).parse(&picture, &limits).unwrap().is_accepted());
}

#[test]
fn options_choose_the_engine_the_start_and_the_repairs() {
    let grammar = compiled(r#"S -> Pair "c"; Pair -> "a" "b";"#);
    let limits = Limits::default();
    let mut options = ParseOptions::default();
    options.repair = true;
    let rejected = grammar.parse_with(&words("a b"), &options, &limits).unwrap();
    assert!(rejected.rejection().is_some() && !rejected.repairs().is_empty());
    assert_eq!(rejected.attribute::<Value>("any").unwrap_err().kind(), ErrorKind::NotApplicable);

    options.start = Some("Pair".to_owned());
    options.engine = Some(Engine::Earley);
    let part = grammar.parse_with(&words("a b"), &options, &limits).unwrap();
    assert_eq!((part.tree_count(), &json!(part)["engine"]), ("1", &json!("earley")));

    options.start = Some("Pairs".to_owned());
    let error = grammar.parse_with(&words("a b"), &options, &limits).unwrap_err();
    assert_eq!(error.to_string(), "no nonterminal is named \"Pairs\"; did you mean `Pair`?");
}

#[test]
fn bad_input_is_an_error() {
    assert_eq!(Picture::read_all(b"digraph {", Format::Dot).unwrap_err().kind(), ErrorKind::Picture);
    assert_eq!(Picture::read_named("notes.xyz", b"a").unwrap_err().kind(), ErrorKind::Picture);
    assert_eq!(Grammar::compile("", "", &NoFiles).unwrap_err().kind(), ErrorKind::Grammar);

    let markdown = "```mermaid\nflowchart TD\n a -->\n```\n```mermaid\nflowchart TD\n a --> b\n```\n";
    let pictures = Picture::read_named("notes.md", markdown.as_bytes()).unwrap();
    assert_eq!(compiled(ROW).parse(&pictures[0], &Limits::default()).unwrap_err().kind(), ErrorKind::Picture);
    assert!(compiled(ROW).parse(&pictures[1], &Limits::default()).is_ok());

    let mut options = RandomOptions::default();
    options.size = 0;
    assert_eq!(
        compiled(ROW).generate_random(&options, &Limits::default()).unwrap_err().kind(),
        ErrorKind::NotApplicable
    );
}

#[test]
fn limits_end_one_call_and_the_grammar_serves_the_next() {
    /// Moves on an hour each time that it is read.
    struct Racing;

    impl Clock for Racing {
        fn now() -> Duration {
            static HOURS: AtomicU64 = AtomicU64::new(0);
            Duration::from_secs(3600 * HOURS.fetch_add(1, Ordering::Relaxed))
        }
    }

    let grammar = compiled(EVERY_SUBSET);
    let refusal = |limits: Limits| grammar.parse(&words(&"a ".repeat(40)), &limits).unwrap_err();
    let out_of_items = refusal(Limits::default().with_max_items(1000));
    assert!(out_of_items.kind() == ErrorKind::Limit && out_of_items.to_string().contains("1000 items"));
    let out_of_time = refusal(Limits::default().with_clock::<Racing>().with_time_limit(Duration::from_secs(36_000)));
    assert!(out_of_time.kind() == ErrorKind::Limit && out_of_time.to_string().contains("36000 s"));

    let cancelled = Limits::default();
    cancelled.clone().with_max_items(1_000_000).cancel();
    assert_eq!(refusal(cancelled.clone()).kind(), ErrorKind::Cancelled);
    let error = Grammar::compile_with("g.vgram", ROW, &NoFiles, &OneThread, &cancelled).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(grammar.parse(&words("a a a"), &Limits::default()).unwrap().tree_count(), "6");
}

#[test]
fn reading_obeys_its_limits() {
    let text = "a ".repeat(100_000);
    let read = |limits: &Limits| Picture::read_within("p.txt", text.as_bytes(), limits);
    let limits = Limits::default();
    assert_eq!(read(&limits).unwrap().len(), 1);
    assert_eq!(read(&limits.clone().with_time_limit(Duration::ZERO)).unwrap_err().kind(), ErrorKind::Limit);
    limits.cancel();
    assert_eq!(read(&limits).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn compiling_uses_the_threads_that_it_is_handed() {
    struct Scoped(AtomicUsize);

    impl Threads for Scoped {
        fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
            self.0.fetch_add(1, Ordering::Relaxed);
            thread::scope(|scope| {
                scope.spawn(second);
                first();
            });
        }
    }

    let text: String = (0..1000).map(|number| format!("S -> \"a{number}\" \"b\";\n")).collect();
    let threads = Scoped(AtomicUsize::new(0));
    let limits = Limits::default();
    let grammar = Grammar::compile_with("g.vgram", &text, &NoFiles, &threads, &limits).unwrap();
    assert!(threads.0.into_inner() > 0);
    assert_eq!(grammar.check(&limits).unwrap(), compiled(&text).check(&limits).unwrap());
}

#[test]
fn the_deepest_expression_and_a_deep_tree_fit_on_a_small_thread() {
    let calls: String = (1..600).map(|number| format!("let f{number}(x) = 1 + f{}(x);\n", number - 1)).collect();
    let text = format!("let f0(x) = x;\n{calls}Top -> S {{ self.n = f599(S.x - S.x); }}; {ROW}");
    let work = move || {
        let parse = compiled(&text).parse(&words(&"a ".repeat(20_000)), &Limits::default()).unwrap();
        assert_eq!(serde_json::to_string(&parse).unwrap().matches("children").count(), 20_001);
        parse.attribute::<u32>("n").unwrap()
    };
    assert_eq!(thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap(), 599);
}

#[test]
fn a_panic_ends_one_call_or_one_sample() {
    let files = |path: &Path| -> io::Result<Vec<u8>> {
        assert!(path == Path::new("good.txt"), "a faulty disk");
        Ok(b"a a".to_vec())
    };
    let error = Grammar::compile("g.vgram", &format!(r#"import "bad.vgram"; {ROW}"#), &files).unwrap_err();
    assert!(error.kind() == ErrorKind::Bug && error.to_string().ends_with("a faulty disk"), "{error}");

    let grammar = compiled(&format!(r#"{ROW} sample "bad" accepts "bad.txt"; sample "good" accepts "good.txt";"#));
    let test = grammar.test(&files, &Limits::default()).unwrap();
    let summaries: Vec<&str> = test.samples.iter().map(|sample| sample.summary.as_str()).collect();
    assert_eq!(summaries, ["undecided: vgram has a bug: a faulty disk", "accepted, 1 tree"]);
}
