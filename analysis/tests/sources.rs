//! A grammar of several files, which a loader hands in.

use vgram_analysis::sources::{FileId, Loader, SourceMap};
use vgram_analysis::{Analysis, Budget, Code, Sequential, Wanted, analyse_sources};

struct Files<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Files<'_> {
    fn locate(&self, path: &str, _importer: &str) -> String {
        path.trim_start_matches("./").to_owned()
    }

    fn read(&self, name: &str) -> Result<String, String> {
        self.0.iter().find(|file| file.0 == name).map(|file| file.1.to_owned()).ok_or("no such file".to_owned())
    }
}

fn analyse(root: &str, other: &str) -> (SourceMap, Analysis) {
    let mut sources = SourceMap::new("root", root.to_owned());
    sources.load(&Files(&[("other", other)]), "other", FileId::ROOT).unwrap();
    (sources.clone(), analyse_sources(sources, Wanted::All, &Budget::default(), &Sequential).unwrap())
}

#[test]
fn rules_of_one_file_use_the_names_of_another() {
    let (_, analysis) = analyse("S -> Item Item;", "terminal a; Item -> a;");
    assert_eq!(analysis.diagnostics(), []);
    let grammar = analysis.grammar().unwrap();
    let rules: Vec<String> = grammar.rules.indices().map(|rule| grammar.rule_text(rule)).collect();
    assert_eq!(rules, ["S -> Item Item", "Item -> a"]);
}

#[test]
fn a_fault_is_placed_in_its_own_file() {
    let (sources, analysis) = analyse("S -> Item; // é", "Item -> missing;");
    let fault = &analysis.diagnostics()[0];
    assert_eq!((fault.code, &sources.text()[fault.span.range()]), (Code::UndefinedName, "missing"));
    assert_eq!(sources.locate(fault.span.start), (FileId::new(1), 8));
}

#[test]
fn an_unfinished_statement_ends_with_its_file() {
    let (sources, analysis) = analyse(r#"S -> Item; sample "open" accepts text """ a"#, r#"Item -> "a";"#);
    assert!(analysis.diagnostics().iter().any(|fault| fault.code == Code::Syntax));
    for fault in analysis.diagnostics() {
        assert_ne!(fault.code, Code::UndefinedName);
        assert_eq!(sources.locate(fault.span.end).0, FileId::ROOT, "{fault:?}");
    }
}

#[test]
fn a_file_is_read_once_and_a_missing_one_is_named() {
    let (mut sources, files) = (SourceMap::new("root", String::new()), Files(&[("other", "")]));
    let other = sources.load(&files, "other", FileId::ROOT).unwrap();
    assert_eq!(sources.load(&files, "./other", FileId::ROOT), Ok(other));
    assert_eq!(sources.load(&files, "root", other), Ok(FileId::ROOT));
    assert_eq!(sources.load(&files, "lost", other).unwrap_err().to_string(), "lost cannot be read: no such file");
    assert_eq!(sources.files().len(), 2);
}
