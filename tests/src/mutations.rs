//! Makes one random change to accepted pictures, and counts how often `vgram lint` offers its undoing.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rand::Rng;
use rand::seq::IndexedRandom;
use serde_json::{Value, json};

use crate::diagrams::Layout;
use crate::diagrams::flowchart::Flowchart;
use crate::diagrams::process::Process;
use crate::{json_lines, real_data, vgram};

const MAX_OBJECTS: usize = 60;
const EDGE_CHANGES: [&str; 7] = ["add edge", "remove edge", "reverse", "move", "relabel", "change kind", "add object"];
const OBJECT_CHANGES: [&str; 3] = ["change kind", "add object", "remove object"];

pub struct Corpus {
    pub name: &'static str,
    pub grammar: &'static str,
    pub pictures: Vec<Value>,
}

/// For each sort of change: how many of the rejected pictures had the undoing among their repairs, and how many there were.
#[derive(Debug, Default)]
pub struct Score(pub BTreeMap<&'static str, (usize, usize)>);

impl Score {
    pub fn total(&self) -> (usize, usize) {
        self.0.values().fold((0, 0), |sum, each| (sum.0 + each.0, sum.1 + each.1))
    }
}

/// Gives `count` generated pictures for each of several grammars.
pub fn generated(count: usize, random: &mut impl Rng) -> Vec<Corpus> {
    let mut corpus = |name, grammar, make: &dyn Fn(usize, &mut dyn rand::RngCore) -> String| {
        let mut picture = || serde_json::from_str(&make(random.random_range(4..45), random)).expect("it is JSON");
        Corpus { name, grammar, pictures: accepted(grammar, (0..count).map(|_| picture()).collect()) }
    };
    vec![
        corpus("structured flowcharts", "std:structured_flowchart", &|size, mut random| {
            Flowchart::generate(Layout::Random, size, 0.2, &mut random).diagram.to_json(&mut random)
        }),
        corpus("processes", "std:process", &|size, mut random| {
            Process::generate(Layout::Random, size * 2 / 3, &mut random).diagram.to_json(&mut random)
        }),
        corpus("nested branches", "examples/flowchart.vgram", &|size, mut random| {
            crate::diagrams::flowchart::nested(size).to_json(&mut random)
        }),
        corpus("staircases", "examples/staircase.vgram", &|size, _| {
            let step = |index: usize| json!({"kind": "a", "x": 2 * index.div_ceil(2), "y": index / 2});
            json!({"objects": Vec::from_iter((0..size / 2 * 2).map(step))}).to_string()
        }),
    ]
}

/// The real diagrams that the built-in grammars accept.
pub fn real() -> Vec<Corpus> {
    let corpus = |name, grammar, folders: &[&str]| {
        let entries =
            folders.iter().flat_map(|folder| std::fs::read_dir(real_data(folder)).expect("the folder is there"));
        let mut paths: Vec<PathBuf> = entries.map(|entry| entry.expect("it can be listed").path()).collect();
        paths.sort();
        let read = json_lines(&vgram().args(["picture", "--format", "json"]).args(paths).output().expect("it runs"));
        let pictures =
            read.into_iter().filter(|picture| picture["edges"].as_array().is_some_and(|edges| edges.len() > 2));
        Corpus { name, grammar, pictures: accepted(grammar, pictures.collect()) }
    };
    vec![
        corpus("real flowcharts", "std:structured_flowchart", &["flowcharts", "mermaid"]),
        corpus("real processes", "std:process", &["processes", "bpmn/reference"]),
    ]
}

fn accepted(grammar: &str, mut pictures: Vec<Value>) -> Vec<Value> {
    pictures.retain(|picture| items(picture, "objects").len() <= MAX_OBJECTS);
    let answers = lint(grammar, &pictures, "0");
    let kept = pictures.into_iter().zip(answers).filter(|(_, answer)| answer["accepted"] == true);
    kept.map(|(picture, _)| with_ids(picture)).collect()
}

fn with_ids(mut picture: Value) -> Value {
    for (index, object) in list(&mut picture, "objects").iter_mut().enumerate().filter(|(_, it)| it["id"].is_null()) {
        object["id"] = (index + 1).to_string().into();
    }
    picture
}

pub fn lint(grammar: &str, pictures: &[Value], seconds: &str) -> Vec<Value> {
    let file = tempfile::Builder::new().suffix(".jsonl").tempfile().expect("a file can be made");
    std::fs::write(&file, pictures.iter().map(|picture| format!("{picture}\n")).collect::<String>())
        .expect("it is written");
    let output =
        vgram().args(["lint", "--format", "json", "--repair-time", seconds, grammar]).arg(file.path()).output();
    let answers = json_lines(&output.expect("it runs"));
    assert_eq!(answers.len(), pictures.len().max(1), "{answers:?}");
    answers
}

/// Makes `count` changes, and checks that every repair that is offered makes its picture accepted.
pub fn score(corpus: &Corpus, count: usize, seconds: &str, random: &mut impl Rng) -> Score {
    let originals = corpus.pictures.iter().cycle();
    let cases: Vec<(&Value, (&'static str, Value))> =
        originals.filter_map(|original| Some((original, mutate(original, random)?))).take(count).collect();
    let broken: Vec<Value> = cases.iter().map(|case| case.1.1.clone()).collect();
    let (mut score, mut repaired) = (Score::default(), Vec::new());
    for ((original, (sort, broken)), answer) in cases.iter().zip(lint(corpus.grammar, &broken, seconds)) {
        if answer["accepted"] == false {
            let results = Vec::from_iter(items(&answer, "repairs").iter().map(|it| apply(broken, items(it, "edits"))));
            let (found, all) = score.0.entry(sort).or_default();
            *found += usize::from(results.iter().any(|result| essence(result) == essence(original)));
            *all += 1;
            repaired.extend(results);
        }
    }
    for (picture, answer) in repaired.iter().zip(lint(corpus.grammar, &repaired, "0")) {
        assert_eq!(answer["accepted"], true, "{picture}");
    }
    score
}

fn mutate(picture: &Value, random: &mut impl Rng) -> Option<(&'static str, Value)> {
    // Nobody can tell the text of an object that is gone, or what a caption was meant to be.
    let objects = Vec::from_iter(items(picture, "objects").iter().filter(|object| object["kind"] != "text"));
    let edges = items(picture, "edges");
    let sort = *if edges.is_empty() { &OBJECT_CHANGES[..] } else { &EDGE_CHANGES }.choose(random)?;
    let [one, other] = [*objects.choose(random)?, *objects.choose(random)?];
    let [old, model] = [edges.choose(random), edges.choose(random)].map(|edge| edge.unwrap_or(&Value::Null));
    let add =
        |from: &Value, to: &Value, label: &Value| json!({"edit": "add_edge", "from": from, "to": to, "label": label});
    let remove = json!({"edit": "remove_edge", "from": old["from"], "to": old["to"], "label": old["label"]});
    let edits = match sort {
        "add edge" => vec![add(&one["id"], &other["id"], &model["label"])],
        "remove edge" => vec![remove],
        "reverse" => vec![remove, add(&old["to"], &old["from"], &old["label"])],
        "move" if random.random() => vec![remove, add(&old["from"], &one["id"], &old["label"])],
        "move" => vec![remove, add(&one["id"], &old["to"], &old["label"])],
        "relabel" => vec![remove, add(&old["from"], &old["to"], &model["label"])],
        "change kind" => vec![json!({"edit": "change_kind", "object": one["id"], "kind": other["kind"]})],
        "add object" => {
            let x = one["x"].as_f64().zip(one["w"].as_f64().or(Some(1.0))).map(|(x, w)| x + 4.0 * w);
            vec![json!({"edit": "add_object", "object": "extra", "kind": other["kind"], "x": x, "y": one["y"]})]
        }
        _ => vec![json!({"edit": "remove_object", "object": one["id"]})],
    };
    let changed = apply(picture, &edits);
    (essence(&changed) != essence(picture)).then_some((sort, changed))
}

/// Makes edits as the manual defines them.
pub fn apply(picture: &Value, edits: &[Value]) -> Value {
    let mut picture = picture.clone();
    for edit in edits {
        let is_named = |object: &Value| object["id"] == edit["object"];
        match edit["edit"].as_str().expect("an edit has a name") {
            "add_edge" => {
                let edge = json!({"from": edit["from"], "to": edit["to"], "label": edit["label"], "undirected": edit["undirected"]});
                list(&mut picture, "edges").push(edge);
            }
            "remove_edge" => {
                let edges = list(&mut picture, "edges");
                let same = edges.iter().rposition(|edge| ["from", "to", "label"].iter().all(|key| edge[key] == edit[key]));
                edges.remove(same.expect("the edge is there"));
            }
            "change_kind" => {
                let object = list(&mut picture, "objects").iter_mut().find(|object| is_named(object)).expect("it is there");
                if object["text"] == object["kind"] {
                    object["text"] = Value::Null;
                }
                object["kind"] = edit["kind"].clone();
            }
            "add_object" => list(&mut picture, "objects").push(
                json!({"id": edit["object"], "kind": edit["kind"], "x": edit["x"], "y": edit["y"], "w": edit["w"], "h": edit["h"]}),
            ),
            _ => {
                list(&mut picture, "objects").retain(|object| !is_named(object));
                list(&mut picture, "edges").retain(|edge| edge["from"] != edit["object"] && edge["to"] != edit["object"]);
            }
        }
    }
    picture
}

/// The kinds and the edges. Without edges, an object is known by its place and not by its id.
fn essence(picture: &Value) -> Vec<String> {
    let edges = items(picture, "edges");
    let place =
        |object: &Value| if edges.is_empty() { json!([object["x"], object["y"]]) } else { object["id"].clone() };
    let objects = items(picture, "objects").iter().map(|object| json!([place(object), object["kind"]]));
    let edges = edges.iter().map(|edge| json!([edge["from"], edge["to"], edge["label"]]));
    let mut all: Vec<String> = objects.chain(edges).map(|it| it.to_string().replace(".0", "")).collect();
    all.sort();
    all
}

fn items<'v>(value: &'v Value, key: &str) -> &'v [Value] {
    value[key].as_array().map_or(&[], Vec::as_slice)
}

fn list<'v>(picture: &'v mut Value, key: &str) -> &'v mut Vec<Value> {
    if picture[key].is_null() {
        picture[key] = json!([]);
    }
    picture[key].as_array_mut().expect("it is a list")
}
