//! The grammars in `examples/`, whole and damaged.

use std::path::Path;

use vgram_analysis::{Analysis, Code, Severity, analyse};
use vgram_syntax::lexer::{self, TokenKind};

fn examples() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let grammars = paths.filter(|path| path.extension().is_some_and(|extension| extension == "vgram"));
    let mut examples: Vec<_> = grammars
        .map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), std::fs::read_to_string(&path).unwrap()))
        .collect();
    // A text by itself can name no other file.
    examples.retain(|(_, text)| !text.contains("through \""));
    examples.sort();
    assert!(examples.len() >= 15);
    examples
}

/// Every error and warning but those of tables, as its code and message.
fn faults(analysis: &Analysis) -> Vec<String> {
    let of_tables = [Code::LrConflict, Code::PositionConflict, Code::ReverseConflict, Code::OverlappingTerminals];
    let others =
        analysis.diagnostics().iter().filter(|it| !of_tables.contains(&it.code) && it.severity != Severity::Note);
    others.map(|diagnostic| format!("{}: {}", diagnostic.code.name(), diagnostic.message)).collect()
}

fn assert_spans_fit(analysis: &Analysis) {
    let text = analysis.sources().text();
    for diagnostic in analysis.diagnostics() {
        for span in diagnostic.labels.iter().map(|label| label.span).chain([diagnostic.span]) {
            assert!(text.get(span.range()).is_some(), "{diagnostic:?} in\n{text}");
        }
    }
}

#[test]
fn examples_have_no_faults_however_they_are_saved() {
    for (name, text) in examples() {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for text in [text, windows] {
            let analysis = analyse(&text);
            assert_eq!(faults(&analysis), [""; 0], "{name}");
            assert!(analysis.grammar().is_some());
        }
    }
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn the_sketch_of_handwritten_maths_has_no_errors() {
    let data = std::env::var_os("VGRAM_DATA").expect("set VGRAM_DATA to the folder of real pictures");
    let analysis = analyse(&std::fs::read_to_string(Path::new(&data).join("maths/first_try.vgram")).unwrap());
    assert_eq!(faults(&analysis), [""; 0]);
}

#[test]
fn examples_have_their_classes_and_engines() {
    let examples = examples();
    for (name, class, engines) in [
        ("two_words", "string", "lr earley chart rendezvous td hc phi ehi ci hi ghi"),
        ("staircase", "chain", "lr earley chart rendezvous"),
        ("border", "chain", "lr earley chart rendezvous"),
        ("arithmetic", "chain", "lr"),
        ("flowchart", "atomic", "earley chart"),
        ("fringe_tree", "atomic", "earley chart fringe"),
        ("fraction", "general", "chart"),
        ("circuit", "general", "chart"),
        ("resistors", "greedy", "reduce"),
    ] {
        let analysis = analyse(&examples.iter().find(|example| example.0 == name).unwrap().1);
        let grammar = analysis.grammar().unwrap();
        assert_eq!(grammar.class().name(), class, "{name}");
        assert_eq!(grammar.engines().iter().map(|engine| engine.name()).collect::<Vec<_>>().join(" "), engines);
        for engine in vgram_analysis::Engine::ALL {
            assert_eq!(grammar.obstacle(*engine).is_none(), grammar.engines().contains(engine), "{name}");
        }
    }
}

#[test]
fn prefixes_are_analysed() {
    for (_, text) in examples() {
        // The work is quadratic in the length, so only the short examples are cut at every character.
        for (end, _) in text.char_indices().step_by(1 + text.len() / 2000) {
            assert_spans_fit(&analyse(&text[..end]));
        }
    }
}

#[test]
fn a_deleted_token_is_one_syntax_error_and_nothing_else() {
    let mut failures = Vec::new();
    for (name, text) in examples() {
        for token in lexer::tokens(&text).filter(|token| token.kind != TokenKind::Comment) {
            let damaged = format!("{} {}", &text[..token.span.start], &text[token.span.end..]);
            let analysis = analyse(&damaged);
            assert_spans_fit(&analysis);
            let syntax = analysis.diagnostics().iter().filter(|diagnostic| diagnostic.code == Code::Syntax).count();
            // A name that is gone is truly undefined or unused elsewhere.
            let is_name = token.kind == TokenKind::Name || text[..token.span.start].ends_with('.');
            let counted = if is_name { syntax } else { faults(&analysis).len() };
            if syntax > 0 && counted > 1 {
                let line = text[..token.span.start].lines().count();
                failures.push(format!(
                    "{name}:{line} without `{}`: {:?}",
                    &text[token.span.range()],
                    faults(&analysis)
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
