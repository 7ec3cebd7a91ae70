//! `vgram picture` must find in a DOT file what Graphviz finds.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use vgram_tests::{json_lines, real_data, vgram};

const FIXTURES: &[&str] = &[
    // Defaults reach only the nodes and edges made after them.
    "digraph { a -> b; node [shape=box color=red]; edge [label=x]; a -> c; b [color=blue]; node [color=\"\"]; d }",
    // A subgraph scopes its defaults, and has them again when it is reopened.
    "digraph { z; subgraph s { node [shape=box]; edge [label=in]; a -> z; { node [color=red] b } c } d -> a
     node [style=bold shape=oval]; subgraph s { e -> d } subgraph t { subgraph s { f } } }",
    "digraph { subgraph s { a { b } } { c d } -> subgraph s { e } -> { f -> g } [label=x]; h, i -> j, k; l, m [p=1] }",
    "digraph { { a b } [color=red]; a:p -> b:q:ne -> c:sw; d:p [shape=box] }",
    "strict digraph { edge [label=d]; a -> b [label=x]; a -> b; b -> a; a -> a; a -> a [label=y] }",
    "strict graph { a -- b [label=x]; b -- a [label=y]; b -- c }",
    "graph { a -- b; a -- b; a -- c [key=k label=x]; c -- a [key=k label=y]; a -- c [key=l] }",
    "digraph { a [label=<<table><tr><td>x</td></tr></table>>]; <b> -> b [label=<<i>y</i>>] }",
    "digraph G { a [label=\"x\" + \"y\" /* z */ + \"\\\nz\"]; \"q\\\"r\" [label=\"\\N\\n\\G\\l\"]; \"s\\\\\"; e [label=\"\"] }",
    "/* a */ DiGraph \"g h\" { // b\n# 1 \"c\"\n NODE [kind=k; shape=box,][x=1] -1.5 -> .5 -> 1. ; é -> 漢字; 2a; size=1 }",
    "digraph one { node [shape=box]; a -> b } graph two { a -- c } digraph { }",
];

/// A graph in the terms that both programs can give.
#[derive(Debug, PartialEq)]
struct Summary {
    /// Name, kind, text and the other attributes, in order.
    nodes: Vec<(String, String, String, BTreeMap<String, String>)>,
    /// Tail, head, label and whether it is undirected; sorted, as Graphviz lists edges in an order of its own.
    edges: Vec<(String, String, String, bool)>,
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort();
    items
}

fn attributes(value: &Value) -> BTreeMap<String, String> {
    value.as_object().unwrap().iter().map(|(key, value)| (key.clone(), text(value))).collect()
}

/// Graphviz prints a label as it is written.
fn shown(label: &str, node: &str, graph: &str) -> String {
    let lines = label.replace("\\N", node).replace("\\G", graph).replace("\\l", "\\n").replace("\\r", "\\n");
    lines.strip_suffix("\\n").unwrap_or(&lines).replace("\\n", "\n").replace("\\ ", " ")
}

fn by_graphviz(path: &Path) -> Vec<Summary> {
    let output = Command::new("dot").arg("-Tdot_json").arg(path).output().expect("Graphviz is installed");
    let printed = String::from_utf8(output.stdout).unwrap();
    let graphs = serde_json::Deserializer::from_str(&printed).into_iter::<Value>().map(Result::unwrap);
    let summaries = graphs.map(|graph| {
        let (objects, graph_name) = (list(&graph["objects"]), text(&graph["name"]));
        let nodes = objects[graph["_subgraph_cnt"].as_u64().unwrap() as usize..].iter().map(|node| {
            let mut rest = attributes(node);
            let (name, label) = (rest.remove("name").unwrap(), rest.remove("label").unwrap());
            rest.retain(|_, value| !value.is_empty());
            let kind = rest.remove("kind").or_else(|| rest.remove("shape")).unwrap_or("ellipse".to_owned());
            let label = shown(&label, &name, &graph_name);
            (name, kind, label, rest)
        });
        let edges = list(&graph["edges"]).iter().map(|edge| {
            let [tail, head] = ["tail", "head"].map(|end| text(&objects[edge[end].as_u64().unwrap() as usize]["name"]));
            (tail, head, shown(&text(&edge["label"]), "", &graph_name), graph["directed"] == false)
        });
        Summary { nodes: nodes.collect(), edges: sorted(edges) }
    });
    summaries.collect()
}

fn by_vgram(path: &Path) -> Vec<Summary> {
    let output = vgram().args(["picture", "--format", "json"]).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let summaries = json_lines(&output).into_iter().map(|page| {
        let nodes = list(&page["objects"]).iter();
        let nodes = nodes.map(|node| {
            let mut props = node["props"].clone();
            props.as_object_mut().unwrap().retain(|name, _| name != "cluster" && name != "clusters");
            (text(&node["id"]), text(&node["kind"]), text(&node["text"]), attributes(&props))
        });
        let edges = list(&page["edges"]).iter();
        let edges = edges
            .map(|edge| (text(&edge["from"]), text(&edge["to"]), text(&edge["label"]), edge["undirected"] == true));
        Summary { nodes: nodes.collect(), edges: sorted(edges) }
    });
    summaries.collect()
}

fn assert_same(path: &Path) {
    let expected = by_graphviz(path);
    assert!(!expected.is_empty(), "Graphviz found no graph in {}", path.display());
    assert_eq!(by_vgram(path), expected, "{}", path.display());
}

#[test]
fn agrees_with_graphviz() {
    let folder = tempfile::tempdir().unwrap();
    for (index, fixture) in FIXTURES.iter().enumerate() {
        let path = folder.path().join(format!("{index}.gv"));
        fs::write(&path, fixture).unwrap();
        assert_same(&path);
    }
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn agrees_with_graphviz_on_real_files() {
    let paths: Vec<PathBuf> = fs::read_dir(real_data("dot")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    paths.iter().for_each(|path| assert_same(path));
}

/// Whether the graph is a rooted tree, and if so its root, size and height.
fn as_tree(path: &Path) -> serde_json::Value {
    let output = vgram().args(["parse", "--format", "json", "examples/rooted_tree.vgram"]).arg(path).output().unwrap();
    let answer = &json_lines(&output)[0];
    let root = &answer["attributes"];
    json!([answer["accepted"], root["root"], root["size"], root["height"]])
}

#[test]
fn finds_the_root_of_a_tree() {
    let folder = tempfile::tempdir().unwrap();
    let own = folder.path().join("own.gv");
    fs::write(&own, "digraph { b -> { c d }; a -> b }").unwrap();
    assert_eq!(as_tree(&own), json!([true, {"object": "a"}, 4, 2]));
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn tells_real_trees_from_other_graphs() {
    assert_eq!(as_tree(&real_data("dot/tree.gv")), json!([true, {"object": "node0"}, 9, 3]));
    assert_eq!(as_tree(&real_data("dot/jcctree.gv")), json!([true, {"object": "SPEC"}, 20, 4]));
    assert_eq!(as_tree(&real_data("dot/states.gv")), json!([false, null, null, null]));
}
