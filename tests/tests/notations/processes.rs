//! `std:process`.

use serde_json::json;

use crate::{codes, drawio, parse};

#[test]
fn a_boundary_event_is_entered_by_no_flow_and_compensation_is_none() {
    let process = |body: &str| {
        let events = "s [kind=startEvent]; z [kind=endEvent]; b [kind=boundaryEvent]; b -> a [label=attachedTo]";
        parse("process", &format!("digraph {{ node [kind=task]; {events}; {body} }}"))
    };
    assert_eq!(process("b [event=compensate]; s -> a -> z")["attributes"]["outline"], "a");
    assert!(codes(&process("s -> a -> b -> z")).contains(&"misplaced_event"));
}

#[test]
fn a_process_may_be_drawn_in_drawio() {
    let page = |join: &str| {
        drawio(&[
            "s||shape=mxgraph.bpmn.event;outline=standard|1|0 0 30 30",
            "x||shape=mxgraph.bpmn.gateway2;gwType=parallel|1|100 0 40 40",
            "a|Pack|shape=mxgraph.bpmn.task|1|200 0 80 60",
            "b|Bill|shape=mxgraph.bpmn.task|1|200 100 80 60",
            &format!("j||shape=mxgraph.bpmn.gateway2;gwType={join}|1|350 0 40 40"),
            "c|Ship|shape=mxgraph.bpmn.task|1|450 0 80 60",
            "t|Late|shape=mxgraph.bpmn.event;outline=boundInt|1|480 45 30 30",
            "z||shape=mxgraph.bpmn.event;outline=end|1|600 0 30 30",
            "s>x||",
            "x>a||",
            "x>b||",
            "a>j||",
            "b>j||",
            "j>c||",
            "c>z||",
            "t>z||",
        ])
    };
    assert_eq!(
        parse("process", &page("parallel"))["attributes"]["outline"],
        "and(Pack | Bill); Ship; race(Late | skip)"
    );
    assert_eq!(codes(&parse("process", &page("exclusive"))), ["double_run"]);
}

#[test]
fn a_process_has_its_starts_and_ends_or_none() {
    let process = |body: &str| parse("process", &format!("digraph {{ node [kind=task]; {body} }}"));
    let events = "s [kind=startEvent]; z [kind=endEvent];";
    assert_eq!((&process("a -> b")["accepted"], codes(&process("a -> b"))), (&json!(true), vec!["no_start", "no_end"]));
    let torn = process(&format!("{events} s -> a; b -> z"));
    assert_eq!((&torn["accepted"], codes(&torn)), (&json!(false), vec!["no_start", "no_end"]));
    let early = process(&format!(
        "{events} y [kind=endEvent]; p, j [kind=parallelGateway]; x [kind=exclusiveGateway]; s -> p -> {{a x}} -> j -> z; x -> y"
    ));
    assert_eq!(codes(&early), ["deadlock"]);
}
