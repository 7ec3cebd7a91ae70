//! Every stage stops at the time limit, and a picture that is refused hides no other.

use std::process::Command;

use serde_json::json;
use vgram_tests::lsp_client::{Client, range};

use crate::{ANY_ROW, Capped};

const DEAD_END: &str = "flowchart TD\n  Start --> q{Cold?} -->|yes| Heat --> End\n  q -->|no| Wait\n";
const STOPPED: &str = "reading was stopped: the time limit of";

/// The Mermaid diagram of a kind and a size.
fn made(kind: &str, size: usize) -> String {
    let script = vgram_tests::project_root().join("tests/faults/limits/make.py");
    let output = Command::new("python3").arg(script).args([kind, &size.to_string()]).output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

/// A diagram whose reading would outlast the patience of any test.
fn endless() -> String {
    made("one_line", 200_000)
}

fn fence(diagram: &str) -> String {
    format!("```mermaid\n{diagram}```\n\n")
}

fn many(item: impl Fn(usize) -> String) -> String {
    (0..20_000).map(item).collect()
}

#[test]
fn mermaid_stops_being_read() {
    for (kind, size) in [("tables", 3000), ("one_line", 20_000), ("namespaces", 2000), ("all_pairs", 1000)] {
        let capped = Capped::new(8192, &[("p.mmd", &made(kind, size))]);
        capped.says("picture p.mmd --timeout 0.001", 2, &["error: p.mmd: ", STOPPED, "--timeout"]);
    }
}

#[test]
fn every_other_format_stops_being_read() {
    let cell = |it| format!("<mxCell id='n{it}' vertex='1'><mxGeometry width='1' height='1'/></mxCell>");
    let shape = |it| format!(r#"{{"id": "n{it}", "type": "rectangle", "x": {it}, "y": 0, "width": 1, "height": 1}},"#);
    for (name, content) in [
        ("p.txt", many(|_| "a ".to_owned())),
        ("p.json", format!(r#"{{"objects": [{}{{"kind": "a"}}]}}"#, many(|_| r#"{"kind": "a"},"#.to_owned()))),
        ("p.dot", format!("digraph {{ {}a }}", many(|it| format!("n{it} -> ")))),
        ("p.drawio", format!("<mxGraphModel><root>{}</root></mxGraphModel>", many(cell))),
        (
            "p.bpmn",
            format!("<definitions><process>{}</process></definitions>", many(|it| format!("<task id='t{it}'/>"))),
        ),
        ("p.graphml", format!("<graphml><graph>{}</graph></graphml>", many(|it| format!("<node id='n{it}'/>")))),
        ("p.inkml", format!("<ink>{}</ink>", many(|it| format!("<trace id='{it}'>0 0, 1 1</trace>")))),
        ("p.excalidraw", format!(r#"{{"type": "excalidraw", "elements": [{}]}}"#, many(shape).trim_end_matches(','))),
    ] {
        let capped = Capped::new(2048, &[(name, &content)]);
        capped.says(&format!("picture {name} --timeout 0.000001"), 2, &[&format!("error: {name}: "), STOPPED]);
    }
}

#[test]
fn every_command_that_reads_obeys_the_limit() {
    let grammar = "S -> a:\"a\" { self.v = tuned(1); };\nsample \"slow\" rejects \"p.mmd\";";
    let capped = Capped::new(8192, &[("g.vgram", grammar), ("p.mmd", &endless())]);
    for (command, status) in [
        ("parse g.vgram p.mmd", 2),
        ("lint g.vgram p.mmd", 2),
        ("eval g.vgram p.mmd 1", 2),
        ("fit g.vgram p.mmd --attribute v", 2),
        ("test g.vgram", 2),
        ("doc g.vgram", 0),
    ] {
        let said = capped.run(&format!("{command} --timeout 0.05"), status);
        assert!(said.contains("the time limit of 0.05 s"), "{command}: {said:.1000}");
    }
}

#[test]
fn the_layers_of_a_fit_obey_the_limit() {
    let slow = "len([1 for b in objects for c in objects for d in objects if b.x + c.x + d.x < a.x]) > 0";
    let grammar =
        format!("through {{ emit object a for a in objects if {slow}; }};\nS -> \"a\" {{ self.v = tuned(1); }};");
    let objects: Vec<_> = (0..1000).map(|x| json!({"kind": "a", "x": x, "y": 0})).collect();
    let capped =
        Capped::new(2048, &[("g.vgram", &grammar), ("p.json", &json!({"v": 1, "objects": objects}).to_string())]);
    capped.says("fit g.vgram p.json --attribute v --timeout 0.2", 2, &["error: p.json: ", "the time limit of 0.2 s"]);
}

#[test]
fn a_slow_diagram_hides_no_other_in_its_file_or_beside_it() {
    let text = [fence(&endless()), fence(DEAD_END)].concat();
    let capped = Capped::new(8192, &[("a.md", &text), ("b.mmd", DEAD_END)]);
    let words = ["error: a.md: line 1", STOPPED, "a.md:9:13: error[dead_end]", "b.mmd:3:13: error[dead_end]"];
    capped.says("lint std:flowchart a.md b.mmd --timeout 2", 2, &words);
}

#[test]
fn a_diagram_that_would_fill_the_memory_is_refused_alone() {
    let dotted = made("dotted_name", 40_000);
    let titled = format!("---\ntitle: a --- b\n---\n{dotted}");
    for diagram in [dotted, titled, made("all_pairs", 3000), format!("flowchart TD\n{}\n", "a;".repeat(3_000_000))] {
        let text = [fence(&diagram), fence(DEAD_END)].concat();
        let capped = Capped::new(1953, &[("a.mmd", &diagram), ("b.md", &text)]);
        let words = ["error: a.mmd: ", "error: b.md: ", "past the limit of", "error[dead_end]"];
        capped.says("lint std:flowchart a.mmd b.md", 2, &words);
    }
}

#[test]
fn every_bad_fence_is_reported() {
    let text = fence("flowchart TD\na --> [\n").repeat(300) + &fence(DEAD_END);
    let said = Capped::new(2048, &[("a.md", &text)]).run("lint std:flowchart a.md", 2);
    assert_eq!((said.matches("not valid Mermaid").count(), said.matches("error[dead_end]").count()), (300, 1));
}

#[test]
fn generating_stops_in_time_and_is_compact() {
    let capped = Capped::new(2048, &[("g.vgram", ANY_ROW)]);
    for grammar in ["std:flowchart", "std:maths", "g.vgram"] {
        let arguments = format!("generate {grammar} --random 1 --size 10000 --timeout 0.0001");
        capped.says(&arguments, 2, &["the time limit of 0.0001 s"]);
    }
    capped.write("diagonal.vgram", "S -> \"a\" \"b\" <down> S | \"a\";");
    for grammar in ["std:flowchart", "diagonal.vgram"] {
        let sample = capped.run(&format!("generate {grammar} --random 1 --size 10000 --timeout 600"), 0);
        assert!((10_000..1_000_000).contains(&sample.len()), "{grammar}: {} bytes", sample.len());
    }
}

/// A server that lints Markdown as flowcharts, with `text` open as the file whose URI is given.
fn serve(capped: &Capped, text: &str, time_limit: f64) -> (Client, String) {
    let folder = url::Url::from_directory_path(capped.folder.path()).unwrap();
    let mut client = Client::of(&mut capped.command("lsp"));
    let settings = json!({"timeLimit": time_limit, "lint": {"*.md": "std:flowchart"}});
    client.request(
        "initialize",
        json!({"capabilities": {}, "rootUri": folder.as_str(), "initializationOptions": settings}),
    );
    client.notify("initialized", json!({}));
    let uri = folder.join("a.md").unwrap().to_string();
    let item = json!({"uri": uri, "languageId": "markdown", "version": 1, "text": text});
    client.notify("textDocument/didOpen", json!({"textDocument": item}));
    (client, uri)
}

#[test]
fn the_server_refuses_a_diagram_at_its_place_and_goes_on() {
    let capped = Capped::new(1953, &[]);
    for (diagram, cause) in [(made("dotted_name", 40_000), "past the limit of"), (made("one_line", 100_000), STOPPED)] {
        let (mut client, uri) = serve(&capped, &[fence(DEAD_END), fence(&diagram)].concat(), 2.0);
        let refusal = client.diagnostic(&uri, 1, "unreadable");
        assert!(refusal["message"].as_str().unwrap().contains(cause), "{refusal}");
        assert_eq!(refusal["range"]["start"]["line"], 6);
        client.replace(&uri, 2, &fence(DEAD_END));
        client.diagnostic(&uri, 2, "dead_end");
        client.finish();
    }
}

#[test]
fn no_finding_or_quick_fix_waits_for_another_fence() {
    let capped = Capped::new(8192, &[]);
    let (mut client, uri) = serve(&capped, &[fence(&endless()), fence(DEAD_END)].concat(), 3600.0);
    let place = client.diagnostic(&uri, 1, "dead_end")["range"].clone();
    assert_eq!(place, range((8, 12), (8, 16)));
    let params = json!({"textDocument": {"uri": uri}, "range": place, "context": {"diagnostics": []}});
    let fix = client.request("textDocument/codeAction", params)[0]["edit"]["changes"][&uri].clone();
    assert_eq!(fix, json!([{"range": range((8, 16), (8, 16)), "newText": "\n  Wait --> End"}]));
    client.finish();
}
