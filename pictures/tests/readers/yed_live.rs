//! The styles that yEd Live writes.

use vgram_pictures::Format;

use crate::{edge_props, edges, error, page, prop};

/// Nodes are `n0`, `n1` and so on, and each edge leads from the first to the second.
fn file(shared: &str, nodes: &[&str], edges: &[&str]) -> String {
    let node = |(n, style): (usize, &&str)| format!("<node id='n{n}'><data key='s'>{style}</data></node>");
    let edge = |style: &&str| format!("<edge source='n0' target='n1'><data key='e'>{style}</data></edge>");
    let graph: String = nodes.iter().enumerate().map(node).chain(edges.iter().map(edge)).collect();
    format!(
        "<graphml xmlns:y='y' xmlns:x='x' xmlns:yjs='j'><key id='s' for='node' attr.name='NodeStyle'><default>\
        <yjs:ShapeNodeStyle shape='HEXAGON'/></default></key><data key='h'><y:SharedData>{shared}</y:SharedData></data>\
        <graph edgedefault='directed'>{graph}</graph></graphml>"
    )
}

#[test]
fn a_style_gives_the_kind_that_the_desktop_has() {
    let nodes = [
        "<y:GraphMLReference ResourceKey='1'/>",
        "<yjs:ShadowNodeStyleDecorator wrapped='{y:GraphMLReference 1}'/>",
        "<y:GraphMLReference ResourceKey='2'/>",
        "<yjs:FlowchartNodeStyle type='OnPageReference'/>",
        "<yjs:ShapeNodeStyle shape='round-rectangle'/>",
        "<x:Static Member='y:VoidNodeStyle.Instance'/>",
        "<yjs:ShapeNodeStyle fill='{x:Null}' stroke='{x:Null}'/>",
        "",
    ];
    let shared = "<yjs:ShapeNodeStyle x:Key='1' shape='DIAMOND'/>\
        <yjs:ShadowNodeStyleDecorator x:Key='2' wrapped='{y:GraphMLReference 2}'/>";
    let page = page(&file(shared, &nodes, &[]), Format::Graphml);
    let kinds: Vec<String> = page.picture.objects().map(|object| object.kind().to_owned()).collect();
    let reference = "com.yworks.flowchart.onPageReference";
    assert_eq!(kinds, ["diamond", "diamond", "node", reference, "roundrectangle", "text", "text", "hexagon"]);
}

#[test]
fn markers_give_the_direction() {
    let shared = "<yjs:SolidColorFill x:Key='1' color='White'/>\
        <yjs:Arrow x:Key='2' type='TRIANGLE' fill='{y:GraphMLReference 1}'/>\
        <yjs:Stroke x:Key='3' dashStyle='Dash'/>\
        <yjs:PolylineEdgeStyle x:Key='4' stroke='{y:GraphMLReference 3}' targetArrow='{y:GraphMLReference 2}'/>";
    let styles = [
        "<y:GraphMLReference ResourceKey='4'/>",
        "<yjs:PolylineEdgeStyle><yjs:PolylineEdgeStyle.sourceArrow><yjs:Arrow fill='BLACK'/>\
        </yjs:PolylineEdgeStyle.sourceArrow></yjs:PolylineEdgeStyle>",
        "<yjs:ArcEdgeStyle targetArrow='{x:Static y:IArrow.DIAMOND}'/>",
        "<yjs:PolylineEdgeStyle stroke='#FF000000'/>",
    ];
    let page = page(&file(shared, &["", ""], &styles), Format::Graphml);
    assert_eq!(edges(&page), ["n0>n1:", "n1>n0:", "n0>n1:", "n0-n1:"]);
    assert_eq!(edge_props(&page, "head"), ["triangle", "arrow", "diamond", "none"]);
    assert_eq!(edge_props(&page, "line"), ["dashed", "solid", "solid", "solid"]);
}

#[test]
fn the_shapes_of_bpmn_have_the_properties_of_the_desktop() {
    let nodes =
        ["<yjs:GatewayNodeStyle type='PARALLEL'/>", "<yjs:EventNodeStyle type='TIMER' characteristic='CATCHING'/>"];
    let page = page(&file("", &nodes, &["<yjs:BpmnEdgeStyle type='DEFAULT_FLOW'/>"]), Format::Graphml);
    assert_eq!(
        ["n0", "n1"].map(|id| prop(&page, id, "com.yworks.bpmn.type")),
        ["GATEWAY_TYPE_PARALLEL", "EVENT_TYPE_TIMER"]
    );
    assert_eq!(prop(&page, "n1", "com.yworks.bpmn.characteristic"), "EVENT_CHARACTERISTIC_INTERMEDIATE_CATCHING");
    assert_eq!(edge_props(&page, "com.yworks.bpmn.type"), ["CONNECTION_TYPE_DEFAULT_FLOW"]);
}

#[test]
fn a_style_that_is_not_shared_is_refused() {
    let refusal = error(&file("", &["<y:GraphMLReference ResourceKey='7'/>"], &[]), Format::Graphml);
    assert!(refusal.ends_with("the file shares nothing under the key \"7\""), "{refusal}");
}
