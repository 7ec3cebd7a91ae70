//! The props and routes of edges, in the formats that have no tests of their own for them.

use serde_json::json;
use vgram_pictures::{EdgeId, Format, NewEdge, NewObject, Picture, PictureError};

use crate::drawio::{arrow, read, shape};
use crate::{edge_props, edges, page, prop, route};

#[test]
fn the_library_adds_an_edge_with_props_and_a_route() {
    let mut picture = Picture::default();
    let only = picture.add_object(NewObject::new("a")).unwrap();
    let plain = picture.add_edge(only, only, "", false).unwrap();
    let edge = NewEdge::new(only, only).with_label("l").undirected().with_prop("head", "many");
    assert_eq!(picture.add_edge_with(edge.clone().with_points([[f64::NAN, 0.0]])), Err(PictureError::NonFinitePoint));
    let rich = picture.add_edge_with(edge.with_points([[0.0, 1.0], [2.0, 3.0]])).unwrap();
    let [plain, rich] = [plain, rich].map(|edge| picture.edge_details(edge));
    assert_eq!((plain.props().count(), plain.points().len(), rich.position()), (0, 0, None));
    assert_eq!((rich.prop("head"), rich.points()), (Some(&json!("many")), &[[0.0, 1.0], [2.0, 3.0]][..]));
    assert!(picture.edges()[1].undirected);
}

#[test]
fn json_edges_have_props_points_and_any_other_key() {
    let json = |rest: &str| {
        page(&format!(r#"{{"objects": [{{"kind": "a"}}], "edges": [{{"from": 1, "to": 1, {rest}}}]}}"#), Format::Json)
    };
    let page = json(r#""weight": 2, "k": 0, "props": {"k": [1]}, "points": [[0, 1], [2, 3]]"#);
    let edge = page.picture.edge_details(EdgeId::new(0));
    assert_eq!([edge.prop("weight"), edge.prop("k")], [Some(&json!(2)), Some(&json!([1]))]);
    assert_eq!((edge.points(), page.warnings.len()), (&[[0.0, 1.0], [2.0, 3.0]][..], 0));
    // Format version 1 ignored these keys, so such files still open.
    for stored in [r#""points": 3"#, r#""props": "x""#, r#""size": 1e999"#] {
        assert!(json(stored).warnings[0].ends_with("it is ignored"), "{stored}");
    }
}

#[test]
fn dot_edges_have_markers_ports_end_labels_and_splines() {
    let page = page(
        r#"digraph { edge [style=dashed]; a:p:n -> b:q [arrowhead=empty, headlabel="*", weight=2];
        subgraph { edge [dir=both, arrowtail=crowodot, arrowhead=tee, style=bold]; a -> b [tailport=s, id=x] }
        b -> a [dir=back, arrowtail=odiamond, pos="e,0,0 0,40 0,30 0,20 0,10"] }"#,
        Format::Dot,
    );
    assert_eq!(edges(&page), ["a>b:", "a>b:", "b>a:"]);
    let all = ["head", "tail", "line", "from_port", "to_port", "to_label", "weight", "id"]
        .map(|name| edge_props(&page, name).join(","));
    assert_eq!(
        all,
        [
            "triangle,one,none",
            "none,zero_or_many,hollow_diamond",
            "dashed,thick,dashed",
            "p:n,s,",
            "q,,",
            "*,,",
            "2,,",
            ",x,"
        ]
    );
    assert_eq!(route(&page, 2), [[0.0, -40.0], [0.0, 0.0]]);
}

#[test]
fn dot_nodes_know_their_clusters() {
    let page = page(
        "digraph { subgraph cluster_a { x; { subgraph b { cluster=true; y } } } subgraph c { z } subgraph cluster_d { x } }",
        Format::Dot,
    );
    assert_eq!(["x", "y", "z"].map(|id| prop(&page, id, "cluster")), [json!("cluster_a"), json!("b"), json!(null)]);
    assert_eq!(prop(&page, "y", "clusters"), json!(["cluster_a", "b"]));
}

#[test]
fn drawio_edges_have_end_labels_rows_and_lines() {
    let label = |text: &str, x: f64| {
        format!("<mxCell id='{text}' value='{text}' vertex='1' parent='e'><mxGeometry x='{x}' relative='1'/></mxCell>")
    };
    let page = read(&[
        shape("class", "1", "swimlane;childLayout=stackLayout", [0, 0, 100, 60]),
        shape("row", "class", "text;portConstraint=eastwest", [0, 30, 100, 30])
            .replace("vertex", "value='owner' vertex"),
        shape("b", "1", "", [300, 0, 100, 60]),
        arrow("e", "source='b' target='row' style='startArrow=block;startFill=0;endArrow=none;dashed=1'"),
        label("one", -1.0),
        label("has", 0.0),
        label("many", 0.9),
        arrow("f", "source='class' target='b' style='exitX=1;exitY=0.75;dashed=1;dashPattern=1 2'"),
    ]);
    assert_eq!(edges(&page), ["row>b:one\nhas\nmany", "class>b:"]);
    let all = ["head", "line", "from_label", "to_label", "from_port"].map(|name| edge_props(&page, name).join(","));
    assert_eq!(all, ["triangle,arrow", "dashed,dotted", "many,", "one,", "owner,owner"]);
}

#[test]
fn an_arrow_into_a_collapsed_container_ends_at_the_container() {
    let page = read(&[
        shape("c", "1", "swimlane", [0, 0, 80, 20]).replace("vertex", "collapsed='1' vertex"),
        shape("x", "c", "", [0, 30, 10, 10]),
        shape("y", "c", "", [0, 60, 10, 10]),
        shape("b", "1", "", [300, 0, 10, 10]),
        arrow("e", "source='b' target='x'"),
        arrow("f", "source='x' target='y'"),
    ]);
    assert_eq!(
        (edges(&page), edge_props(&page, "hidden")),
        (vec!["b>c:".into(), "x>y:".into()], vec!["".into(), "1".into()])
    );
}

#[test]
fn bpmn_flows_have_their_names_and_waypoints() {
    let page = page(
        r#"<definitions><process><task id="a"/><task id="b"/><sequenceFlow id="f" name="go" sourceRef="a" targetRef="b"/>
        <intermediateThrowEvent id="t"><linkEventDefinition name="nowhere"/></intermediateThrowEvent></process>
        <BPMNDiagram><BPMNShape bpmnElement="a"><Bounds width="1" height="1"/></BPMNShape>
        <BPMNEdge bpmnElement="f"><waypoint x="1" y="2"/><waypoint x="3" y="4"/></BPMNEdge></BPMNDiagram></definitions>"#,
        Format::Bpmn,
    );
    assert_eq!(["id", "name", "head"].map(|name| edge_props(&page, name).concat()), ["f", "go", "arrow"]);
    assert_eq!(route(&page, 0), [[1.0, 2.0], [3.0, 4.0]]);
    assert!(page.warnings.last().unwrap().contains("\"t\" leads nowhere"), "{:?}", page.warnings);
}
