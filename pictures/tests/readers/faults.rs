//! The small pictures in `tests/faults`, each of which was once misread.

use std::path::Path;

use serde_json::json;
use vgram_pictures::{Format, Page, read_bytes};

use crate::{edge_props, edges, outline, prop, route};

fn fault(name: &str) -> Vec<Page> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/faults").join(name);
    read_bytes(&std::fs::read(&path).unwrap(), Format::from_path(&path).unwrap()).unwrap()
}

#[test]
fn a_text_beside_a_loose_end_does_not_compete_with_the_shape() {
    assert_eq!(edges(&fault("caption.drawio")[0]), ["s>a:", "a>z:"]);
}

#[test]
fn loose_answers_are_captions() {
    let page = &fault("free_text.drawio")[0];
    assert_eq!(edges(page), ["s>q:", "a>z:", "q>a:", "q>z:"]);
    assert_eq!(edge_props(page, "caption"), ["", "", "Yes", "No"]);
    assert_eq!([prop(page, "t1", "caption_of"), prop(page, "t2", "caption_of")], ["2x", "3x"]);
    assert_eq!((page.notes.len(), page.warnings.len()), (2, 0));
}

#[test]
fn an_arrow_that_ends_on_another_goes_where_that_goes() {
    assert_eq!(edges(&fault("arrow_on_arrow.drawio")[0]), ["s>q:", "q>a:Yes", "q>z:No", "a>z:"]);
}

#[test]
fn what_is_not_drawn_is_marked_and_warned_of() {
    let page = &fault("hidden_arrow.drawio")[0];
    assert_eq!(edge_props(page, "hidden"), ["1", ""]);
    assert_eq!(page.warnings, ["hidden arrows are edges too, and this page has 1"]);
    let page = &fault("collapsed.drawio")[0];
    assert_eq!((edges(page), prop(page, "in", "hidden")), (vec!["c>b:".to_owned()], json!("1")));
    assert_eq!(page.warnings, ["hidden shapes are objects too, and this page has 1"]);
}

#[test]
fn the_same_drawing_gives_the_same_edge_from_either_end() {
    let page = &fault("heads.drawio")[0];
    let ends: Vec<String> = edges(page).iter().map(|edge| edge[..3].to_owned()).collect();
    assert_eq!(ends, ["a>b", "a>b", "a-b", "a-b", "b>a", "b>a"]);
    assert_eq!(edge_props(page, "head"), ["diamond", "diamond", "many", "circle", "many", "other"]);
    assert_eq!(edge_props(page, "tail"), ["none", "none", "many", "circle", "none", "none"]);
    assert_eq!(crate::route(page, 0), crate::route(page, 1));
}

#[test]
fn the_rows_of_a_table_are_its_lanes() {
    assert_eq!(prop(&fault("lanes.drawio")[0], "task", "lane"), "Actor 1");
}

#[test]
fn placeholders_take_the_variables_of_the_file_and_the_page() {
    assert_eq!(fault("vars.drawio")[0].picture.objects().next().unwrap().text(), "Sales p1/1 P %page%");
}

#[test]
fn an_event_may_refer_to_its_definition() {
    let page = &fault("event_reference.bpmn")[0];
    assert_eq!([prop(page, "s", "event"), prop(page, "e", "event")], ["timer", "signal"]);
}

#[test]
fn link_events_are_joined() {
    assert_eq!(edges(&fault("link_events.bpmn")[0]).last().unwrap(), "t>c:link");
}

#[test]
fn flow_nodes_have_the_defaults_of_the_schema_and_the_lane_of_their_subprocess() {
    let pages = fault("defaults.bpmn");
    assert_eq!(["omitted", "written", "one"].map(|id| prop(&pages[0], id, "cancelActivity")), ["true"; 3]);
    assert_eq!(
        [prop(&pages[0], "g", "gatewayDirection"), prop(&pages[0], "s", "triggeredByEvent")],
        ["Unspecified", "false"]
    );
    assert_eq!(prop(&pages[1], "inner", "lane"), "Sales");
    assert_eq!(edge_props(&pages[0], "condition")[3..], ["ok", ""]);
    assert_eq!(edge_props(&pages[0], "default")[3..], ["", "true"]);
}

#[test]
fn a_trace_is_read_in_its_own_context() {
    assert_eq!(outline(&fault("two_formats.inkml")[0].picture), ["1:x:x@10,20,5,8"]);
    assert_eq!(outline(&fault("transform.inkml")[0].picture), ["1:x:x@0,-10,10,10", "2:2:2@11,-15,4,5"]);
}

#[test]
fn regular_shapes_are_as_wide_as_they_are_high() {
    let sizes: Vec<_> =
        fault("regular.dot")[0].picture.objects().map(|it| it.bounds().map(|it| [it.w, it.h]).unwrap()).collect();
    assert_eq!(sizes, [[72.0, 72.0], [3.6, 3.6], [36.0, 36.0]]);
}

fn kinds(page: &Page) -> Vec<String> {
    page.picture.objects().map(|object| object.kind().to_owned()).collect()
}

#[test]
fn yed_live_has_shared_styles_and_a_flowchart_palette() {
    assert_eq!(kinds(&fault("readers/live_shared_style.graphml")[0]), ["ellipse", "diamond", "rectangle", "ellipse"]);
    assert_eq!(kinds(&fault("readers/live_flowchart_palette.graphml")[0])[1], "com.yworks.flowchart.decision");
}

#[test]
fn a_scene_is_read_as_excalidraw_opens_it() {
    for name in ["obsidian.excalidraw.md", "null_point.excalidraw", "invisible.excalidraw"] {
        let page = &fault(&format!("readers/{name}"))[0];
        assert_eq!(edges(page), ["s>d:", "d>e:"], "{name}");
        assert_eq!(route(page, 1), [[60.0, 212.0], [60.0, 298.0]], "{name}");
    }
    let page = &fault("readers/invisible.excalidraw")[0];
    assert_eq!(["ghost", "tiny", "d"].map(|id| prop(page, id, "hidden") == "1"), [true, true, false]);
}

#[test]
fn a_message_meets_a_lifeline_at_its_own_height() {
    for name in ["readers/lifeline_route.drawio", "readers/lifeline_order.drawio"] {
        let page = &fault(name)[0];
        assert_eq!(edges(page), ["A>B:get", "B>A:ok"], "{name}");
        assert_eq!(route(page, 0), [[90.0, 120.0], [290.0, 120.0]], "{name}");
        assert_eq!(route(page, 1), [[290.0, 140.0], [90.0, 140.0]], "{name}");
    }
}
