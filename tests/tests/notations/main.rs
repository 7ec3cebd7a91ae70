//! The built-in grammars, on each format that people draw them in. What holds of them all is tested here.

mod classes;
mod entities;
mod flowcharts;
mod processes;
mod state_machines;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use vgram_analysis::standard;
use vgram_syntax::ast::StatementKind;
use vgram_tests::{json_lines, real_data, vgram};

fn pipe(mut command: Command, input: &str) -> std::process::Output {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

fn parse(grammar: &str, picture: &str) -> Value {
    let mut command = vgram();
    command.args(["parse", "--format", "json", "--max-trees", "0", &format!("std:{grammar}"), "-"]);
    json_lines(&pipe(command, picture)).remove(0)
}

fn codes(answer: &Value) -> Vec<&str> {
    answer["findings"].as_array().unwrap().iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

/// A draw.io page. A shape is `id|text|style|parent|x y w h`, and an edge `from>to|label|style`.
fn drawio(cells: &[&str]) -> String {
    let cell = |(index, cell): (usize, &&str)| {
        let parts: Vec<String> = cell.split('|').map(|part| part.replace('<', "&lt;").replace('\n', "&#10;")).collect();
        let id = &parts[0];
        let value = &parts[1];
        let style = &parts[2];
        if let Some((from, to)) = id.split_once('>') {
            return format!(
                "<mxCell id='e{index}' value='{value}' style='{style}' edge='1' source='{from}' target='{to}' parent='1'/>"
            );
        }
        let sides: Vec<&str> = parts[4].split(' ').collect();
        let geometry = format!("x='{}' y='{}' width='{}' height='{}'", sides[0], sides[1], sides[2], sides[3]);
        format!(
            "<mxCell id='{id}' value='{value}' style='{style}' vertex='1' parent='{}'><mxGeometry {geometry}/></mxCell>",
            parts[3]
        )
    };
    let cells: String = cells.iter().enumerate().map(cell).collect();
    format!("<mxGraphModel><root><mxCell id='0'/><mxCell id='1' parent='0'/>{cells}</root></mxGraphModel>")
}

#[test]
fn each_is_clean_and_formatted_and_passes_its_samples_on_all_engines() {
    for (name, text) in standard::ALL {
        let line = &json_lines(
            &vgram().args(["test", "--all-engines", "--format", "json", &format!("std:{name}")]).output().unwrap(),
        )[0];
        assert_eq!((&line["passed"], &line["diagnostics"]), (&json!(true), &json!([])), "{name}");
        assert!(line["samples"].as_array().unwrap().len() > 1, "{name}");
        let mut format = vgram();
        format.args(["fmt", "-"]);
        assert_eq!(String::from_utf8(pipe(format, text).stdout).unwrap(), *text, "{name}");
    }
}

/// Each line of the file has a grammar, and the names that it has declared in a release. A function has its number of parameters.
#[test]
fn every_released_name_can_be_imported() {
    for (name, released) in include_str!("../released_names.txt").lines().map(|line| line.split_once(": ").unwrap()) {
        let (file, _) = vgram_syntax::parse(standard::named(name).unwrap());
        let mut public: Vec<String> = Vec::new();
        for statement in file.statements.iter().filter(|it| it.modifier.is_none()) {
            let count = match &statement.kind {
                StatementKind::Let { params, .. } => params.len(),
                _ => 0,
            };
            let suffix = if count == 0 { String::new() } else { format!("/{count}") };
            public.extend(statement.kind.declared().iter().map(|(_, name)| format!("{}{suffix}", name.text)));
        }
        let mut released: Vec<&str> = released.split(' ').collect();
        released.sort_unstable();
        public.sort_unstable();
        assert_eq!(public, released, "a new helper of {name} must be private");
    }
}

#[test]
fn every_helper_has_a_comment() {
    for (name, text) in standard::ALL {
        let lines: Vec<&str> = text.lines().collect();
        for pair in lines.windows(2) {
            let is_helper = ["let ", "private ", "relation ", "terminal "].iter().any(|word| pair[1].starts_with(word));
            assert!(!is_helper || pair[0].starts_with("///"), "{name}: {}", pair[1]);
        }
    }
}

#[test]
fn each_ignores_other_kinds_of_mermaid_diagram() {
    let diagrams = [
        "flowchart TD\n a --> b",
        "stateDiagram\n [*] --> s",
        "classDiagram\n C <|-- D",
        "erDiagram\n E ||--o{ F : has",
    ];
    let markdown: String = diagrams.iter().map(|diagram| format!("```mermaid\n{diagram}\n```\n")).collect();
    for name in ["flowchart", "structured_flowchart", "process", "state_machine", "class_diagram", "er", "tree"] {
        let mut command = vgram();
        command.args(["lint", "--format", "json", &format!("std:{name}"), "-"]);
        assert_eq!(column(&json_lines(&pipe(command, &markdown)), "accepted"), [true], "{name}");
    }
    fn column(lines: &[Value], key: &str) -> Vec<Value> {
        lines.iter().map(|line| line[key].clone()).collect()
    }
}

#[test]
fn what_was_once_refused_is_accepted() {
    let fault =
        |name: &str| std::fs::read_to_string(vgram_tests::project_root().join("tests/faults").join(name)).unwrap();
    let chart = parse("structured_flowchart", &fault("ja_nein.drawio"));
    assert_eq!(chart["attributes"]["pseudocode"], "begin\n    if Cold? then\n        Heat\n    end if\nend");
    for (name, outline) in [
        ("two_ends.bpmn", "xor(Ship | Refuse)"),
        ("shared_split.bpmn", "xor(task | xor(task | task))"),
        ("boundary.bpmn", "task; race(boundaryEvent | skip)"),
    ] {
        let process = parse("process", &fault(name));
        assert_eq!((&process["attributes"]["outline"], codes(&process)), (&json!(outline), vec![]), "{name}");
    }
    assert_eq!(parse("process", &fault("link_events.bpmn"))["tree_count"], "1");

    let arguments = ["parse", "--repair", "--format", "json", "examples/process.vgram", "tests/faults/stray_flow.dot"];
    let stray = &json_lines(&vgram().args(arguments).output().unwrap())[0];
    assert_eq!(stray["reason"]["edges"], json!([{"from": "b", "to": "c", "label": "sequenceFlow"}]));
    assert_eq!(stray["repairs"][0]["message"], "remove the arrow from b to c");
}

/// The number of pictures with no error, and with some.
fn verdicts(grammar: &str, paths: &[impl AsRef<Path>]) -> [usize; 2] {
    let mut command = vgram();
    command.args(["lint", "--format", "json", "--repair-time", "0", grammar]).args(paths.iter().map(AsRef::as_ref));
    let lines = json_lines(&command.output().unwrap());
    assert!(lines.iter().all(|line| line["findings"].is_null() || !codes(line).contains(&"rejected")));
    [true, false].map(|accepted| lines.iter().filter(|line| line["accepted"] == accepted).count())
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn real_diagrams_get_their_verdicts() {
    let notations = |names: &[&str]| Vec::from_iter(names.iter().map(|name| real_data("notations").join(name)));
    let machines = [
        "state_machine_1.xml",
        "state_machine_3.xml",
        "state_machine_5.xml",
        "LightSm.drawio",
        "LightSm.drawio.svg",
        "ButtonLightSm.drawio.svg",
    ];
    let found = [
        verdicts("std:structured_flowchart", &[real_data("flowcharts")]),
        verdicts("std:structured_flowchart", &[real_data("mermaid")]),
        verdicts("std:process", &[real_data("processes")]),
        verdicts("std:state_machine", &notations(&machines)),
        verdicts(
            "std:class_diagram",
            &notations(&["classes.xml", "Admin_class_Diagram.drawio", "uml_1.xml", "uml_3.xml"]),
        ),
        verdicts("std:er", &notations(&["erd.xml", "ER_Diagram.drawio"])),
        verdicts("std:tree", &notations(&["orgchart.xml"])),
    ];
    assert_eq!(found, [[18, 13], [60, 0], [14, 15], [4, 2], [2, 2], [1, 1], [1, 0]]);
}
