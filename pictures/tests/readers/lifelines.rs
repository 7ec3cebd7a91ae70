//! The messages of draw.io's sequence diagrams.

use vgram_pictures::{Format, Page};

use crate::{edges, page, route};

/// Two lifelines have their stems at 50 and 250. The second has an activation from 100 to 200, and a frame lies over
/// both from 250 to 350.
fn diagram(attributes: &str, points: &str) -> Page {
    let shape = |id: &str, style: &str, parent: &str, [x, y, w, h]: [u32; 4]| {
        format!(
            "<mxCell id='{id}' style='{style}' vertex='1' parent='{parent}'>\
            <mxGeometry x='{x}' y='{y}' width='{w}' height='{h}'/></mxCell>"
        )
    };
    let lifeline = "shape=umlLifeline;perimeter=lifelinePerimeter;container=1";
    let shapes = shape("A", lifeline, "1", [0, 0, 100, 400])
        + &shape("B", lifeline, "1", [200, 0, 100, 400])
        + &shape("bar", "points=[];perimeter=orthogonalPerimeter", "B", [45, 100, 10, 100])
        + &shape("alt", "shape=umlFrame", "1", [20, 250, 260, 100]);
    let message = format!("<mxCell id='m' {attributes} edge='1' parent='1'><mxGeometry>{points}</mxGeometry></mxCell>");
    let root = format!("<root><mxCell id='0'/><mxCell id='1' parent='0'/>{shapes}{message}</root>");
    page(&format!("<mxGraphModel>{root}</mxGraphModel>"), Format::Drawio)
}

fn through(x: u32, y: u32) -> String {
    format!("<Array as='points'><mxPoint x='{x}' y='{y}'/></Array>")
}

#[test]
fn an_attached_message_is_level() {
    for (attributes, points, expected) in [
        (
            "source='A' target='B' style='edgeStyle=elbowEdgeStyle;elbow=vertical'",
            through(150, 300),
            [[50, 300], [250, 300]],
        ),
        ("source='A' target='bar'", through(150, 120), [[50, 120], [245, 120]]),
        ("source='A' target='bar' style='entryX=0;entryY=0'", String::new(), [[50, 100], [245, 100]]),
        ("source='bar' target='A' style='exitX=0;exitY=0.95'", String::new(), [[245, 195], [50, 195]]),
    ] {
        assert_eq!(route(&diagram(attributes, &points), 0), expected.map(|point| point.map(f64::from)), "{attributes}");
    }
}

#[test]
fn a_loose_message_ends_on_the_activation_or_else_on_the_lifeline() {
    for (x, y, expected) in [(245, 150, "A>bar:"), (250, 300, "A>B:"), (238, 300, "A>B:"), (200, 20, "A>B:")] {
        let points = format!("<mxPoint x='51' y='{y}' as='sourcePoint'/><mxPoint x='{x}' y='{y}' as='targetPoint'/>");
        assert_eq!(edges(&diagram("", &points)), [expected], "{x}, {y}");
    }
}
