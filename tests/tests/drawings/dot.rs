use std::process::Command;

use serde_json::Value;

use crate::{AWKWARD, BRANCH, FLOWCHART, awkward_picture, feed, parse_with, run};

/// What Graphviz makes of a graph. It must have no complaint.
fn laid_out(dot: &str) -> Value {
    let output = feed(Command::new("dot").arg("-Tjson"), dot);
    assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The text drawn on each of the graph's `objects` or `edges` that passes the test.
fn labels(graph: &Value, list: &str, keep: impl Fn(&Value) -> bool) -> Vec<String> {
    let label = |item: &Value| {
        let operations = item["_ldraw_"].as_array().into_iter().flatten();
        operations.filter_map(|operation| operation["text"].as_str()).collect::<Vec<_>>().join("|")
    };
    graph[list].as_array().unwrap().iter().filter(|item| keep(item)).map(label).collect()
}

fn is_cluster(object: &Value) -> bool {
    object["nodes"].is_array()
}

fn table(grammar: &str, kind: &str) -> (Value, Value) {
    let print = |format: &str| run(&["tables", "-", "--kind", kind, "--format", format], grammar, 0);
    (laid_out(&print("dot")), serde_json::from_str(&print("json")).unwrap())
}

#[test]
fn a_derivation_is_clusters_and_a_tree_is_a_tree() {
    let input = format!("digraph {{ {BRANCH} }}");
    let graph = laid_out(&run(&["parse", FLOWCHART, "-", "--format", "dot"], &input, 0));
    assert_eq!(labels(&graph, "objects", is_cluster), ["Flowchart", "Block", "Block"]);
    assert_eq!(labels(&graph, "edges", |edge| edge["class"] == "edge"), ["no"]);

    let graph = laid_out(&run(&["parse", FLOWCHART, "-", "--format", "dot", "--draw", "tree"], &input, 0));
    assert_eq!(labels(&graph, "objects", |_| true)[..3], ["Flowchart|rule 1", "oval|a (id a)", "Block|rule 2"]);
    assert_eq!(labels(&graph, "edges", |edge| edge["tail"] == 0), ["entry", "", "exit"]);
}

#[test]
fn a_rejection_is_marked() {
    let input = format!("digraph {{ {BRANCH}; z -> r [label=goto] }}");
    let graph = laid_out(&run(&["parse", FLOWCHART, "-", "--format", "dot"], &input, 1));
    assert_eq!(labels(&graph, "edges", |edge| edge["class"] == "edge faulty"), ["goto"]);
}

#[test]
fn text_stays_text() {
    let graph = laid_out(&run(&["picture", "-", "--format", "dot"], &awkward_picture(), 0));
    assert_eq!(labels(&graph, "objects", |_| true), [AWKWARD, r"\u{1b}\u{fffe}"]);
    assert_eq!(labels(&graph, "edges", |_| true), [AWKWARD]);
}

#[test]
fn automata_show_items_positions_and_conflicts() {
    let (graph, json) = table(r#"E -> E "+" E | "x";"#, "lr");
    assert_eq!(json["state_count"], labels(&graph, "objects", |_| true).len());
    let conflicts = labels(&graph, "objects", |state| state["class"] == "conflict");
    assert_eq!(conflicts.len(), 1);
    for part in ["position right, ANY", r#"E -> E "+" E •"#, r#"conflict on <right> "+": s"#] {
        assert!(conflicts[0].contains(part), "{conflicts:?}");
    }
    let (graph, _) = table(r#"S -> "a" "c" | "b" <down> "c";"#, "reverse");
    assert!(labels(&graph, "objects", |state| state["class"] == "conflict")[0].ends_with("|position conflict"));
    assert!(labels(&graph, "edges", |_| true).contains(&r#"<~down> "b""#.to_owned()));
}

#[test]
fn joint_graphs_have_an_edge_for_each_pair() {
    let (graph, json) = table("terminal c, d; S -> C C; C -> c C | d;", "joint");
    let symbols = json["symbols"].as_object().unwrap();
    assert_eq!(labels(&graph, "objects", is_cluster), symbols.keys().cloned().collect::<Vec<_>>());
    let pairs: usize = symbols.values().map(|pairs| pairs.as_array().unwrap().len()).sum();
    assert_eq!(labels(&graph, "edges", |_| true).len(), pairs);
}

#[test]
fn each_round_of_a_repetition_and_each_member_of_a_set_has_its_label_and_link() {
    let tree = |grammar, picture| laid_out(&parse_with(grammar, picture, &["--format", "dot", "--draw", "tree"]));
    let chain = r#"S -> head:"h"? (xs:"a" | ys:B)+ tail:"t"; B -> "b";"#;
    assert_eq!(labels(&tree(chain, "a b a t"), "edges", |_| true), ["xs", "ys", "xs", "tail", ""]);

    let picture = "digraph { a -> { b c }; c -> d; d -> a [label=x] }";
    let set =
        r#"terminal n = re".*"; relation r = edge ""; T -> kids:[T], n { expand r(n, kids.root); self.root = n; };"#;
    let graph = laid_out(&parse_with(set, picture, &["--format", "dot"]));
    assert_eq!(labels(&graph, "edges", |edge| edge["class"] == "edge"), ["x"], "the others are links of the tree");
}
