//! Files that are too large, too deep, or no files at all.

use std::fs::File;
use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::DeflateEncoder;

use crate::{ANY_ROW, Capped};

const DEEP: usize = 100_000;

fn nest(open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(DEEP), close.repeat(DEEP))
}

/// Neither `parse` nor a sample that expects a rejection may get a verdict.
#[track_caller]
fn assert_refused(name: &str, content: &str, words: &[&str]) {
    let grammar = format!("{ANY_ROW}sample \"s\" rejects {name:?};");
    let capped = Capped::new(1024, &[("g.vgram", &grammar), (name, content)]);
    capped.says(&format!("parse g.vgram {name}"), 2, words);
    capped.says("test g.vgram", 2, words);
}

#[test]
fn a_huge_file_and_an_endless_stream_are_refused() {
    let capped = Capped::new(1024, &[("g.vgram", ANY_ROW)]);
    File::create(capped.folder.path().join("huge.txt")).unwrap().set_len(8 << 30).unwrap();
    for arguments in ["parse g.vgram huge.txt", "check huge.txt", "parse g.vgram /dev/zero --input-format text"] {
        capped.says(arguments, 2, &["limit of 256 MiB", "VGRAM_MAX_FILE_MIB"]);
    }
}

#[test]
fn a_sample_that_names_a_device_a_pipe_or_a_link_loop_is_unreadable() {
    let capped = Capped::new(1024, &[]);
    let path = |name: &str| capped.folder.path().join(name);
    std::os::unix::fs::symlink("loop.txt", path("loop.txt")).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(path("pipe.txt")).status().unwrap().success());
    for (name, cause) in
        [("/dev/zero", "not a regular file"), ("pipe.txt", "not a regular file"), ("loop.txt", "links")]
    {
        capped.write("g.vgram", format!("{ANY_ROW}sample \"s\" rejects {name:?};"));
        capped.says("test g.vgram", 1, &["cannot be read", cause]);
    }
}

#[test]
fn nesting_past_a_limit_is_refused() {
    let json = format!(r#"{{"objects": [{{"kind": "a", "props": {{"p": {}}}}}]}}"#, nest("[", "", "]"));
    assert_refused("p.json", &json, &["limit of 127 levels", "flatten"]);
    assert_refused("p.dot", &format!("digraph {}", nest("{", "a", "}")), &["limit of 200 levels", "flatten"]);
    let cell =
        |id| format!(r#"<mxCell id="{}" parent="{id}" vertex="1"><mxGeometry width="1" height="1"/></mxCell>"#, id + 1);
    let cells: String = (1..3000).map(cell).collect();
    let model =
        format!(r#"<mxGraphModel><root><mxCell id="0"/><mxCell id="1" parent="0"/>{cells}</root></mxGraphModel>"#);
    assert_refused("p.drawio", &model, &["limit of 1000 levels", "ungroup"]);
}

#[test]
fn xml_elements_nest_without_a_limit() {
    let processes: String = (0..DEEP).map(|id| format!("<subProcess id='s{id}'>")).collect();
    let bpmn = format!(
        "<definitions><process id='p'>{processes}<task id='t'/>{}</process></definitions>",
        "</subProcess>".repeat(DEEP)
    );
    let symbol = "<traceGroup><annotation type='truth'>a</annotation><traceView traceDataRef='0'/></traceGroup>";
    let inkml = format!("<ink><trace id='0'>0 0, 1 1</trace>{}</ink>", nest("<traceGroup>", symbol, "</traceGroup>"));
    let capped = Capped::new(1024, &[("p.bpmn", &bpmn), ("p.inkml", &inkml)]);
    assert_eq!(capped.run("picture p.bpmn --format json", 0).lines().count(), DEEP + 1);
    capped.says("picture p.inkml", 0, &["1 object"]);
}

#[test]
fn a_compressed_page_cannot_fill_the_memory() {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&[b' '; 1 << 20]).and_then(|()| encoder.flush()).unwrap();
    // A flushed block ends on a whole byte, so copies of it are one stream: 2 GiB in all.
    let packed = STANDARD.encode(encoder.get_ref().repeat(2048));
    let file = format!("<mxfile><diagram>{packed}</diagram></mxfile>");
    assert_refused("p.drawio", &file, &["compressed pages", "VGRAM_MAX_EXPANDED_MIB"]);
}

#[test]
fn entities_cannot_fill_the_memory() {
    let file = |entities: &str, name: &str| {
        format!("<!DOCTYPE d [{entities}]><definitions><process><task id='t' name='{name}'/></process></definitions>")
    };
    let laughs: String = (1..10).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))).collect();
    assert_refused("p.bpmn", &file(&format!("<!ENTITY e0 'ha'>{laughs}"), "&e9;"), &["limit of 10", "write them out"]);
    let wide = file(&format!("<!ENTITY e '{}'>", "x".repeat(100_000)), &"&e;".repeat(100_000));
    assert_refused("p.bpmn", &wide, &["entities", "VGRAM_MAX_EXPANDED_MIB"]);
}

#[test]
fn dot_defaults_cannot_fill_the_memory() {
    let names = |letter: char| (0..5000).map(|number| format!("{letter}{number} ")).collect::<String>();
    let file = format!("digraph {{ node [note={}] {} }}", "x".repeat(1 << 20), names('a'));
    assert_refused("p.dot", &file, &["VGRAM_MAX_EXPANDED_MIB"]);
    assert_refused(
        "p.dot",
        &format!("digraph {{ {{{}}} -> {{{}}} }}", names('a'), names('b')),
        &["VGRAM_MAX_EXPANDED_MIB"],
    );
}

#[test]
fn an_external_entity_is_never_read() {
    let file = "<!DOCTYPE d [<!ENTITY e SYSTEM 'other.txt'>]>\
                <definitions><process><task id='t' name='&e;'/></process></definitions>";
    let said = Capped::new(1024, &[("p.bpmn", file), ("other.txt", "private")]).run("picture p.bpmn", 2);
    assert!(said.contains("entity") && !said.contains("private"), "{said}");
}
