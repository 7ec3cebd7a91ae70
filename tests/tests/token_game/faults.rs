//! The small processes in `tests/faults/process`, each of which once got a wrong verdict, and others of their kinds.

use vgram_tests::project_root;

use crate::{Finding, lint};

fn fault(name: &str) -> String {
    std::fs::read_to_string(project_root().join("tests/faults/process").join(name)).unwrap()
}

fn findings(extension: &str, text: &str) -> Vec<Finding> {
    lint(extension, text).concat()
}

fn codes(extension: &str, text: &str) -> String {
    Vec::from_iter(findings(extension, text).into_iter().map(|(code, _)| code)).join(" ")
}

fn bpmn(body: &str) -> String {
    format!("<definitions><process id='p'>{body}</process></definitions>")
}

fn dot(body: &str) -> String {
    format!("digraph {{ node [kind=task]; s [kind=startEvent]; e [kind=endEvent]; {body} }}")
}

#[test]
fn each_has_its_findings() {
    let expected = [
        ("adhoc.bpmn", ""),
        ("boundary_plus_two_flows_and_join.bpmn", "deadlock"),
        ("choice_leaves_parallel.dot", "deadlock"),
        ("compensation.drawio", ""),
        ("complex_gateways.drawio", ""),
        ("condition_and_default.bpmn", ""),
        ("conditional_flows_and_join.drawio", "deadlock"),
        ("duplicate_flow_runs_task_twice.bpmn", "double_run"),
        ("flow_out_of_end.drawio", "misplaced_event"),
        ("flow_through_event_subprocess.bpmn", "misplaced_event"),
        ("instantiating_event_gateway.bpmn", ""),
        ("instantiating_receive.bpmn", ""),
        ("link_events.drawio", ""),
        ("loop_and_leave_at_task.bpmn", "double_run"),
        ("noninterrupting_and_xor.drawio", "double_run"),
        ("or_split_may_end_in_parallel.bpmn", "deadlock"),
        ("parallel_ways_into_one_end.bpmn", ""),
        ("subprocess_two_starts_unreported.bpmn", "misplaced_event"),
        ("terminate_in_parallel.drawio", ""),
        ("terminate_plus_unrelated_end.bpmn", ""),
        ("yed_bpmn_deadlock.graphml", "deadlock"),
    ];
    let found = expected.map(|(name, _)| format!("{name}: {}", codes(name.split_once('.').unwrap().1, &fault(name))));
    assert_eq!(found, expected.map(|(name, codes)| format!("{name}: {codes}")));
}

#[test]
fn a_drawn_link_joins_two_flows_into_one() {
    let arguments = ["parse", "std:process", "tests/faults/process/link_events.drawio", "--print", "outline"];
    assert_eq!(vgram_tests::vgram().args(arguments).output().unwrap().stdout, b"a; b\n");
}

#[test]
fn an_end_that_throws_must_not_be_reached_twice() {
    let ending = |event: &str| {
        codes("dot", &dot(&format!("e [event={event}]; p [kind=parallelGateway]; s -> p -> {{a b}} -> e")))
    };
    assert_eq!(["message", "signal", "terminate"].map(ending), ["double_run", "double_run", ""]);
}

#[test]
fn a_fault_among_jumps_is_worded_with_its_choices() {
    let process = dot("x, y [kind=exclusiveGateway]; p, j [kind=parallelGateway]; m [kind=exclusiveGateway]
        s -> x -> {p e}; p -> {y b}; y -> a -> j; y -> m; b -> m -> j -> e");
    let messages = Vec::from_iter(findings("dot", &process).into_iter().filter(|it| it.0 != "jump").map(|it| it.1));
    let choices = "if \"x\" leads to \"p\", and then \"y\" leads to \"m\"";
    assert_eq!(messages, [format!("\"m\" is passed twice, from \"y\" and from \"b\", {choices}")]);
}

#[test]
fn each_start_begins_a_run_of_its_own_and_without_starts_all_begin_at_once() {
    assert_eq!(codes("dot", &dot("t [kind=startEvent]; j [kind=parallelGateway]; {s t} -> j -> e")), "jump deadlock");
    assert!(
        !codes("dot", "digraph { node [kind=task]; j [kind=parallelGateway]; {a b} -> j -> c }").contains("deadlock")
    );
}

#[test]
fn a_loop_that_never_ends_hides_no_fault_beside_it() {
    let process = dot("p, j [kind=parallelGateway]; x [kind=exclusiveGateway]
        s -> p -> {poll x}; poll -> wait -> poll; x -> {a b} -> j -> e");
    assert_eq!(codes("dot", &process), "deadlock");
}

#[test]
fn past_the_bound_it_is_undecided_but_blocks_need_no_search() {
    let split = |branch: &dyn Fn(usize) -> String| {
        dot(&format!("o, j [kind=inclusiveGateway]; s -> o; j -> e; {}", String::from_iter((0..40).map(branch))))
    };
    assert_eq!(codes("dot", &split(&|n| format!("o -> a{n} -> j;"))), "");
    assert_eq!(codes("dot", &split(&|n| format!("x{n} [kind=exclusiveGateway]; o -> x{n} -> {{j e}};"))), "undecided");
}

#[test]
fn side_branches_that_end_do_not_multiply_the_runs() {
    for end in ["e", "z#", "z#; z# [event=message]", "z#; z# [event=terminate]"] {
        let step = "b# [kind=boundaryEvent, cancelActivity=false]; b# -> t# [label=attachedTo]; b# -> remind# ->";
        let declared = if end == "e" { "" } else { "z# [kind=endEvent];" };
        let steps =
            (0..40).map(|n| format!("t{n} -> t{}; {declared} {step} {end};", n + 1).replace('#', &n.to_string()));
        assert_eq!(codes("dot", &dot(&format!("s -> t0; t40 -> e; {}", String::from_iter(steps)))), "", "{end}");
    }
}

#[test]
fn a_flow_whose_condition_is_not_yet_written_is_conditional() {
    let flow =
        |id: &str, from: &str, to: &str| format!("<sequenceFlow id='{id}' sourceRef='{from}' targetRef='{to}'/>");
    let process = "<startEvent id='s'/><task id='a' default='f2'/><task id='b'/><endEvent id='e'/>\
        <sequenceFlow id='f3' sourceRef='a' targetRef='b'><conditionExpression/></sequenceFlow>";
    assert_eq!(
        codes(
            "bpmn",
            &bpmn(&(process.to_owned() + &flow("f1", "s", "a") + &flow("f2", "a", "b") + &flow("f4", "b", "e")))
        ),
        ""
    );
}

#[test]
fn subprocesses_follow_their_own_rules() {
    let handler = |start: &str| {
        let flow = "<endEvent id='e'/><sequenceFlow id='f' sourceRef='s' targetRef='e'/>";
        codes("bpmn", &bpmn(&format!("<subProcess id='h' triggeredByEvent='true'>{start}{flow}</subProcess>")))
    };
    assert_eq!(handler("<startEvent id='s'><timerEventDefinition/></startEvent>"), "");
    assert_eq!(handler("<startEvent id='s'/>"), "misplaced_event");
    assert_eq!(handler("<task id='s'/>"), "no_start");

    // In a drawing, they lie on the page of their process.
    let drawn = |outer: &str, inner: &str| {
        codes(
            "dot",
            &dot(&format!("sub [kind=\"mxgraph.bpmn.task\" {outer}]; s -> sub -> e; node [parent=sub]; {inner}")),
        )
    };
    assert_eq!(drawn("", "a -> b"), "no_start no_end");
    assert_eq!(drawn("", "t [kind=startEvent]; t -> a -> e"), "jump");
    assert_eq!(drawn("isAdHoc=1", "a -> b; c"), "");
    assert_eq!(drawn("isAdHoc=1", "z [kind=endEvent]; a -> z"), "misplaced_event");
    assert_eq!(drawn("", "t, u [kind=startEvent]; y, z [kind=endEvent]; t -> y; u -> z"), "misplaced_event");
}

#[test]
fn each_pool_has_its_own_links() {
    let pool = |p: &str| {
        let link = "kind=\"mxgraph.bpmn.event\", symbol=link, label=A";
        format!(
            "node [parent={p}]; s{p} [kind=startEvent]; e{p} [kind=endEvent]; out{p} [{link}, outline=throwing]
            in{p} [{link}, outline=catching]; s{p} -> out{p}; in{p} -> work{p} -> e{p};"
        )
    };
    assert_eq!(codes("dot", &format!("digraph {{ node [kind=task]; {} {} }}", pool("1"), pool("2"))), "");
}
