//! Files as people name and save them, through the command line.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use vgram_tests::{json_lines, vgram};

const BPMN: &str = r#"<definitions><process><task id="t"/></process></definitions>"#;

fn vgram_in(folder: &Path, files: &[(&str, &[u8])]) -> Command {
    for (name, bytes) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), bytes).unwrap();
    }
    let mut command = vgram();
    command.current_dir(folder);
    command
}

fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

#[test]
fn xml_files_and_standard_input_are_told_by_their_content() {
    let folder = tempfile::tempdir().unwrap();
    let ink = "<ink><traceGroup><annotation type='truth'>x</annotation><trace>0 0</trace></traceGroup></ink>";
    let drawio = "<mxGraphModel><root><mxCell vertex='1' style='rhombus'/></root></mxGraphModel>";
    for (text, kind) in [(BPMN, "task"), (ink, "x"), (drawio, "rhombus")] {
        let mut command = vgram_in(folder.path(), &[("a.XML", text.as_bytes())]);
        command
            .args(["picture", "--format", "json", "a.XML", "-"])
            .stdin(fs::File::open(folder.path().join("a.XML")).unwrap());
        let pages = json_lines(&command.output().unwrap());
        assert_eq!([&pages[0]["objects"][0]["kind"], &pages[1]["objects"][0]["kind"]], [kind, kind]);
    }
}

#[test]
fn a_grammar_reads_alike_in_every_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let text = "S -> \"é\" \"b\";\r\nsample \"s\" accepts \"a.txt\";\r\n";
    let marked = format!("\u{FEFF}{text}");
    let encodings: [Vec<u8>; 4] = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|character| character as u8).collect(),
    ];
    for bytes in encodings {
        let mut command = vgram_in(folder.path(), &[("g.vgram", &bytes), ("a.txt", "é b".as_bytes())]);
        let output = command.args(["test", "g.vgram"]).output().unwrap();
        assert!(output.status.success() && printed(&output).contains("1 passed"), "{}", printed(&output));
    }
}

#[test]
fn a_sample_path_may_hold_brackets_and_braces() {
    let folder = tempfile::tempdir().unwrap();
    let grammar = br#"S -> "a"; sample "file" accepts "v[1]{.txt"; sample "folder" accepts "old [2]/*.txt";"#;
    let mut command = vgram_in(folder.path(), &[("g.vgram", grammar), ("v[1]{.txt", b"a"), ("old [2]/x.txt", b"a")]);
    let output = command.args(["test", "g.vgram"]).output().unwrap();
    assert!(output.status.success() && printed(&output).contains("2 passed"), "{}", printed(&output));
}

#[test]
fn a_fault_in_an_inline_sample_is_shown_where_it_stands() {
    let folder = tempfile::tempdir().unwrap();
    let grammar =
        "S -> \"task\";\nsample \"s\" accepts bpmn \"\"\"\n  <?xml version=\"1.0\"?>\n  <definitions></oops>\n\"\"\";";
    let output =
        vgram_in(folder.path(), &[("g.vgram", grammar.as_bytes())]).args(["test", "g.vgram"]).output().unwrap();
    assert!(printed(&output).contains("g.vgram:4:16"), "{}", printed(&output));
}

#[test]
fn a_file_past_a_limit_gets_no_verdict_and_the_way_to_raise_it() {
    let folder = tempfile::tempdir().unwrap();
    let named = BPMN.replace("id=", &format!("name='{}' id=", "&a;".repeat(2000)));
    let picture = format!("<!DOCTYPE d [<!ENTITY a '{}'>]>{named}", "x".repeat(1000));
    let files = [("g.vgram", &br#"S -> "task"; sample "s" accepts "p.bpmn";"#[..]), ("p.bpmn", picture.as_bytes())];
    for arguments in [&["test", "g.vgram"][..], &["parse", "g.vgram", "p.bpmn"]] {
        let run = |mib: &str| {
            vgram_in(folder.path(), &files).args(arguments).env("VGRAM_MAX_EXPANDED_MIB", mib).output().unwrap()
        };
        let output = run("1");
        assert_eq!(output.status.code(), Some(2), "{}", printed(&output));
        assert!(printed(&output).contains("VGRAM_MAX_EXPANDED_MIB"), "{}", printed(&output));
        assert!(run("4").status.success());
    }
}
