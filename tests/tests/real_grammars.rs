//! `structured_flowchart.vgram` and `process.vgram`, on generated diagrams and on real files.

use std::fs;
use std::path::Path;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use vgram_tests::diagrams::flowchart::{DECISIONS, Flowchart};
use vgram_tests::diagrams::process::{FLOW, Process};
use vgram_tests::diagrams::{Diagram, Edge, Layout};
use vgram_tests::{json_lines, real_data, vgram};

const FLOWCHART: &str = "examples/structured_flowchart.vgram";
const PROCESS: &str = "examples/process.vgram";
const LAYOUTS: [Layout; 4] = [Layout::Sequence, Layout::MixedSequence, Layout::Deep, Layout::Random];

fn seeded() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(5)
}

fn parse_file(grammar: &str, picture: &Path, flags: &[&str]) -> Vec<Value> {
    let output =
        vgram().args(["parse", "--format", "json", "--max-trees", "0", grammar]).arg(picture).args(flags).output();
    let output = output.unwrap();
    let answers = json_lines(&output);
    assert!(matches!(output.status.code(), Some(0 | 1)), "{answers:?} {}", String::from_utf8_lossy(&output.stderr));
    answers
}

fn parse<'d>(grammar: &str, diagrams: impl IntoIterator<Item = &'d Diagram>, flags: &[&str]) -> Vec<Value> {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), seeded());
    let path = folder.path().join("diagrams.jsonl");
    let pictures: Vec<String> = diagrams.into_iter().map(|diagram| diagram.to_json(&mut random)).collect();
    fs::write(&path, pictures.concat()).unwrap();
    let answers = parse_file(grammar, &path, flags);
    assert_eq!(answers.len(), pictures.len());
    answers
}

fn assert_all_rejected(grammar: &str, diagrams: &[Diagram]) {
    assert!(diagrams.len() > 50);
    for (diagram, answer) in diagrams.iter().zip(parse(grammar, diagrams, &[])) {
        assert_eq!(answer["accepted"], false, "{diagram:?}");
    }
}

/// Every layout at every size up to 30, three times over.
fn small_cases() -> impl Iterator<Item = (Layout, usize)> {
    LAYOUTS.into_iter().flat_map(|layout| (3..93).map(move |index| (layout, index / 3)))
}

fn small_flowcharts(connector_chance: f64) -> Vec<Flowchart> {
    let mut random = seeded();
    small_cases().map(|(layout, size)| Flowchart::generate(layout, size, connector_chance, &mut random)).collect()
}

fn small_processes() -> Vec<Process> {
    let mut random = seeded();
    small_cases().map(|(layout, size)| Process::generate(layout, size, &mut random)).collect()
}

#[test]
fn a_structured_chart_has_one_tree_and_its_pseudocode() {
    for (connector_chance, engine) in [(0.0, "earley"), (0.5, "earley"), (0.5, "chart")] {
        let charts = small_flowcharts(connector_chance);
        let answers = parse(FLOWCHART, charts.iter().map(|chart| &chart.diagram), &["--engine", engine]);
        for (chart, answer) in charts.iter().zip(answers) {
            assert_eq!(answer["tree_count"], "1", "{}\n{answer}", chart.pseudocode());
            assert_eq!(answer["attributes"]["pseudocode"], chart.pseudocode());
        }
    }
}

#[test]
fn a_decision_with_the_same_answer_twice_is_rejected() {
    let twice = |Flowchart { mut diagram, .. }: Flowchart| {
        let decision = diagram.kinds.iter().position(|kind| DECISIONS.contains(kind))?;
        diagram.edges.iter_mut().filter(|edge| edge.from == decision).for_each(|edge| edge.label = "yes");
        Some(diagram)
    };
    assert_all_rejected(FLOWCHART, &small_flowcharts(0.3).into_iter().filter_map(twice).collect::<Vec<Diagram>>());
}

/// Every sub-sequence would be two million groups.
#[test]
fn a_large_chart_needs_items_in_proportion_to_its_size() {
    for layout in [Layout::Sequence, Layout::Deep, Layout::Random] {
        let chart = Flowchart::generate(layout, 2000, 0.2, &mut seeded());
        let flags = ["--from", &Diagram::name(1000), "--max-items", "1000000"];
        let answer = &parse(FLOWCHART, [&chart.diagram], &flags)[0];
        assert_eq!(answer["tree_count"], "1", "{layout:?}");
        let lines = answer["attributes"]["pseudocode"].as_str().unwrap().lines().map(str::trim_start);
        assert!(lines.eq(chart.lines.iter().map(|(_, text)| text)), "{layout:?}");
    }
}

#[test]
fn a_block_structured_process_has_one_tree_and_its_outline() {
    let processes = small_processes();
    for engine in ["earley", "chart"] {
        let answers = parse(PROCESS, processes.iter().map(|process| &process.diagram), &["--engine", engine]);
        for (process, answer) in processes.iter().zip(answers) {
            assert_eq!(answer["tree_count"], "1", "{}\n{answer}", process.outline);
            assert_eq!(answer["attributes"]["outline"], process.outline);
        }
    }
}

#[test]
fn a_process_with_a_wrong_gateway_is_rejected() {
    let (mut random, mut broken) = (seeded(), Vec::new());
    for Process { mut diagram, .. } in small_processes() {
        let mut gateways: Vec<&mut &str> = diagram.kinds.iter_mut().filter(|kind| kind.ends_with("Gateway")).collect();
        if !gateways.is_empty() {
            let kind = gateways.swap_remove(random.random_range(0..gateways.len()));
            *kind = if *kind == "parallelGateway" { "exclusiveGateway" } else { "parallelGateway" };
            broken.push(diagram);
        }
    }
    assert_all_rejected(PROCESS, &broken);
}

#[test]
fn a_wide_gateway_is_not_tried_in_every_subset() {
    let forward = [(0, 2), (3, 1)].into_iter().chain((4..64).flat_map(|step| [(2, step), (step, 3)]));
    let back = [(0, 2), (2, 3), (3, 1)].into_iter().chain((4..64).flat_map(|step| [(3, step), (step, 2)]));
    for pairs in [forward.collect::<Vec<(usize, usize)>>(), back.collect()] {
        let kinds = [&["startEvent", "endEvent"][..], &["exclusiveGateway"; 2], &["task"; 60]].concat();
        let edges = pairs.into_iter().map(|(from, to)| Edge { from, to, label: FLOW }).collect();
        assert_eq!(parse(PROCESS, [&Diagram { kinds, edges }], &["--max-items", "1000000"])[0]["tree_count"], "1");
    }
}

#[test]
fn a_wrong_join_is_blamed_on_the_two_gateways() {
    let answer = &parse_file(PROCESS, Path::new("examples/pictures/deadlock.bpmn"), &[])[0];
    assert_eq!(answer["findings"][0]["code"], "deadlock");
    assert_eq!(answer["reason"]["objects"], serde_json::json!(["method", "both"]));
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn real_files_get_their_verdicts() {
    let tree_counts = |grammar: &str, file: &str| -> Vec<Value> {
        parse_file(grammar, &real_data(file), &[]).iter().map(|page| page["tree_count"].clone()).collect()
    };
    assert_eq!(tree_counts(FLOWCHART, "drawio/blog/translation-task-flowchart.xml"), ["1", "1"]);
    assert_eq!(tree_counts(FLOWCHART, "drawio/flowcharts/cross_functional_flowchart_4.xml"), ["1"]);
    // Its branches never meet.
    assert_eq!(tree_counts(FLOWCHART, "drawio/diagrams/bulb.xml"), ["1"]);

    assert_eq!(tree_counts(PROCESS, "bpmn/signavio/A.1.0-export.bpmn"), ["1"]);
    // One of three branches bypasses the join.
    assert_eq!(tree_counts(PROCESS, "bpmn/reference/A.2.0.bpmn"), ["1"]);
    // These have loops that return to a task. The ways of a split in the third do not meet.
    assert_eq!(tree_counts(PROCESS, "bpmn/reference/C.4.0.bpmn"), ["1", "1", "1", "1"]);
    assert_eq!(tree_counts(PROCESS, "bpmn/reference/C.7.0.bpmn"), ["1"]);
}
