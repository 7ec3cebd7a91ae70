//! `std:class_diagram`.

use serde_json::json;

use crate::{codes, drawio, parse};

#[test]
fn markup_is_no_part_of_a_member() {
    let dot = r#"digraph { a [shape=record, label="{\<\<interface\>\>\nRepo|<p> all : List\<T\>\lname : char(2)\l}"]
        b [shape=plain, label=<<table><tr><td><b>Bag</b></td></tr><tr><td>add(x : Set&lt;T&gt;)</td></tr></table>>] }"#;
    let classes = json!([
        {"name": "Repo", "attributes": ["all : List<T>", "name : char(2)"], "methods": []},
        {"name": "Bag", "attributes": [], "methods": ["add(x : Set<T>)"]},
    ]);
    assert_eq!(parse("class_diagram", dot)["attributes"]["classes"], classes);
    assert_eq!(codes(&parse("class_diagram", "classDiagram\n A --() Port\n B --() Port")), [""; 0]);
}

#[test]
fn classes_are_read_from_their_rows() {
    let answer = parse(
        "class_diagram",
        &drawio(&[
            "a|«interface»\nShape|swimlane;childLayout=stackLayout|1|0 0 100 80",
            "f|size|text|a|0 26 100 20",
            "bar||line|a|0 46 100 8",
            "m|draw|text|a|0 54 100 20",
            "b|Ring\n-r : int\n+grow()||1|200 0 100 80",
            "b>a||endArrow=block;endFill=0;dashed=1",
            "f>b||endArrow=block;endFill=0",
        ]),
    );
    assert_eq!(codes(&answer), ["inheritance_cycle"; 2]);
    let answer = parse(
        "class_diagram",
        &drawio(&[
            "a|A|swimlane;childLayout=stackLayout|1|0 0 100 80",
            "f|size|text|a|0 26 100 20",
            "b|B\n+grow()||1|200 0 100 80",
            "b>f||endArrow=diamond;endFill=1",
        ]),
    );
    let classes = json!([{"name": "A", "attributes": ["size"], "methods": []}, {"name": "B", "attributes": [], "methods": ["+grow()"]}]);
    assert_eq!(
        (&answer["attributes"]["classes"], &answer["attributes"]["relations"][0]["from"]),
        (&classes, &json!("A"))
    );
}
