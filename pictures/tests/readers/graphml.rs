use vgram_pictures::Format;

use crate::{edge_props, edges, error, outline, page, prop, route};

#[test]
fn keys_are_props_and_nested_graphs_are_flattened() {
    let page = page(
        r#"<graphml><key id="c" for="node" attr.name="colour"><default>red</default></key>
        <key id="l" for="all" attr.name="label"/><key id="w" for="edge" attr.name="weight" attr.type="double"/>
        <graph id="G" edgedefault="undirected"><node id="a"><data key="l">Start</data><port name="p"/></node>
        <node id="g"><data key="c">blue</data><graph edgedefault="directed"><node id="b"/><edge source="b" target="a"/></graph></node>
        <edge id="e" source="a" target="b" sourceport="p"><data key="w">1.5</data><data key="l">go</data></edge>
        <edge source="a" target="g" directed="true"/><hyperedge/></graph></graphml>"#,
        Format::Graphml,
    );
    assert_eq!(outline(&page.picture), ["a:node:Start", "g:group:g", "b:node:b", "b>a:", "a-b:go", "a>g:"]);
    assert_eq!(
        [prop(&page, "a", "colour"), prop(&page, "g", "colour"), prop(&page, "b", "parent")],
        ["red", "blue", "g"]
    );
    assert_eq!(
        ["id", "weight", "from_port", "head"].map(|name| edge_props(&page, name).concat()),
        ["e", "1.5", "p", ""]
    );
    assert!(page.warnings[0].ends_with("a hyperedge is left out"), "{:?}", page.warnings);
}

fn node(id: &str, x: i32, y: i32, rest: &str) -> String {
    format!(
        "<node id='{id}'><data key='g'><y:ShapeNode><y:Geometry x='{x}' y='{y}' width='40' height='20'/>{rest}</y:ShapeNode></data></node>"
    )
}

#[test]
fn yed_gives_shapes_labels_boxes_groups_and_routes() {
    let look = |size: i32| {
        format!(
            "<y:GroupNode><y:Geometry x='-10' y='-10' width='{size}' height='{size}'/><y:NodeLabel>G{size}</y:NodeLabel></y:GroupNode>"
        )
    };
    let text = format!(
        "<graphml xmlns:y='y'><graph edgedefault='directed'><node id='g'><data key='g'><y:ProxyAutoBoundsNode>\
         <y:Realizers active='0'>{}{}</y:Realizers></y:ProxyAutoBoundsNode></data><graph>{}</graph></node>{}{}\
         <edge source='a' target='b'><data key='e'><y:PolyLineEdge><y:Path sx='0' sy='0' tx='0' ty='0'><y:Point x='220' y='10'/></y:Path>\
         <y:LineStyle type='dashed'/><y:Arrows source='white_delta' target='none'/><y:EdgeLabel modelPosition='thead'>*</y:EdgeLabel>\
         </y:PolyLineEdge></data></edge></graph></graphml>",
        look(60),
        look(5),
        node(
            "a",
            0,
            0,
            "<y:NodeLabel>&lt;html&gt;&lt;b&gt;Cold?<y:LabelModel/></y:NodeLabel><y:Shape type='diamond'/>"
        ),
        node("b", 200, 200, "<y:Shape type='ellipse'/>"),
        node("t", 100, 12, "<y:Fill hasColor='false'/><y:BorderStyle hasColor='false'/><y:NodeLabel>Yes</y:NodeLabel>"),
    );
    let page = page(&text, Format::Graphml);
    let objects = [
        "g:group:G60@-10,-10,60,60",
        "a:diamond:Cold?@0,0,40,20",
        "b:ellipse:ellipse@200,200,40,20",
        "t:text:Yes@100,12,40,20",
    ];
    assert_eq!(outline(&page.picture)[..4], objects);
    assert_eq!(
        (edges(&page), route(&page, 0)),
        (vec!["b>a:*".to_owned()], vec![[220.0, 200.0], [220.0, 10.0], [40.0, 10.0]])
    );
    assert_eq!(
        ["head", "line", "from_label", "caption"].map(|name| edge_props(&page, name).concat()),
        ["triangle", "dashed", "*", "Yes"]
    );
    assert_eq!(prop(&page, "a", "inside"), "g");
}

#[test]
fn broken_files_say_how_and_where() {
    let graph = |inner: &str| format!("<graphml><graph>\n{inner}</graph></graphml>");
    let cases = [
        (graph("<node/>"), "line 2, column 1: this node needs an `id`"),
        (graph("<node id='a'/><node id='a'/>"), "line 2, column 15: two nodes have the id \"a\""),
        (graph("<edge source='a' target='a'/>"), "line 2, column 1: no node of this graph has the id \"a\""),
        (graph("<node id='a'><data><Geometry x='left'/></data></node>"), "line 2, column 20: `x` must be a number"),
        ("<graphml/>".to_owned(), "has no <graph>"),
        ("<ink/>".to_owned(), "it looks like inkml"),
    ];
    for (text, cause) in cases {
        assert!(error(&text, Format::Graphml).contains(cause), "{}", error(&text, Format::Graphml));
    }
}
