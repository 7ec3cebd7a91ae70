//! `std:state_machine`.

use serde_json::{Value, json};
use vgram_tests::{json_lines, vgram};

use crate::{codes, drawio, parse, pipe};

#[test]
fn a_transition_has_its_event_its_guard_and_its_action() {
    let machine =
        |lines: &str| parse("state_machine", &format!("stateDiagram-v2\n state c <<choice>>\n [*] --> A\n {lines}"));
    for (line, parts) in [
        ("A --> c : go [a[0] / 2 > 1] / f(a / b)", ["go", "a[0] / 2 > 1", "f(a / b)"]),
        ("A --> c : POST /pay / log", ["POST /pay", "", "log"]),
        ("A --> c : [late] tick", ["tick", "late", ""]),
        ("c --> A : x / 2 > 1", ["", "x / 2 > 1", ""]),
    ] {
        let found = &machine(line)["attributes"]["transitions"][1];
        assert_eq!(["event", "guard", "action"].map(|key| found[key].as_str().unwrap()), parts);
    }
    assert_eq!(codes(&machine("A --> c : go [x>1]\n A --> [*] : go [x > 1]")), ["conflict", "trap"]);
    let clustered = "digraph { Start -> a [label=on]; subgraph cluster_on { a -> b } a -> Start [ltail=cluster_on] }";
    assert_eq!(codes(&parse("state_machine", clustered)), [""; 0]);
}

#[test]
fn a_machine_is_read_through_invisible_nodes() {
    let transitions = |answer: &Value| {
        let found = answer["attributes"]["transitions"].as_array().unwrap().iter();
        Vec::from_iter(found.map(|it| ["from", "to", "event"].map(|key| it[key].as_str().unwrap()).join(" ")))
    };
    let cat = parse("state_machine", include_str!("../../faults/readers/invisible_helper.dot"));
    assert_eq!(transitions(&cat)[2..5], ["open shut lock", "open open reset", "cold warm heat"]);

    let machine = |body: &str| parse("state_machine", &format!("digraph {{ i, h, g [style=invis]; i -> a; {body} }}"));
    let parted = machine("a -> h; h -> b [label=x]; h -> g [label=y]; g -> a; b -> a");
    assert_eq!((transitions(&parted)[1..3].join(", "), codes(&parted)), ("a b x, a a y".to_owned(), vec![]));
    assert_eq!(codes(&machine("a -> h [label=x]; h -> a")), ["trap"]);
    assert_eq!(codes(&machine("a -> h -> b [label=x]; a -> a [label=x]; b -> a")), ["conflict"]);
    assert_eq!(codes(&machine("a -> h -> g -> h")), ["trap"]);

    // These are the habits of state-machine-cat.
    let habits = machine(
        r##"a [label="a\nentry/ glow"]; bar [shape=rect, label=" "]; dead [class="state terminate"]
        a -> bar -> dead; bar -> bar [color="#FFFFFF01"]"##,
    );
    assert_eq!((transitions(&habits).join(", "), codes(&habits)), ("[*] a , a bar , bar dead ".to_owned(), vec![]));
}

#[test]
fn transitions_with_one_event_take_steps_in_proportion() {
    let steps = |count: usize| {
        let transitions = String::from_iter((0..count).map(|n| format!("hub --> s{n} : go\n s{n} --> hub : back\n")));
        let mut command = vgram();
        command.args(["parse", "std:state_machine", "-", "--format", "json", "--max-trees", "0", "--profile"]);
        let answer = json_lines(&pipe(command, &format!("stateDiagram-v2\n [*] --> hub\n {transitions}"))).remove(0);
        assert_eq!(codes(&answer), vec!["conflict"; count - 1]);
        answer["profile"]["costs"].as_array().unwrap().iter().map(|row| row["steps"].as_u64().unwrap()).sum::<u64>()
    };
    assert!(steps(800) < 5 * steps(200));
}

#[test]
fn states_nest_in_drawio_and_in_regions() {
    let machine = parse(
        "state_machine",
        &drawio(&[
            "i||ellipse;shape=startState|1|0 0 30 30",
            "on|On|swimlane|1|100 0 300 200",
            "text|entry / glow|strokeColor=none;fillColor=none|on|0 30 300 20",
            "j||ellipse|on|10 100 20 20",
            "dim|Dim|rounded=1|1|200 80 80 40",
            "z||shape=endState|1|500 0 30 30",
            "i>on||",
            "j>dim||",
            "on>z|off|",
        ]),
    );
    assert_eq!(
        (&machine["attributes"]["states"], codes(&machine)),
        (&json!([{"name": "On", "states": [{"name": "Dim", "states": []}]}]), vec![])
    );

    let regions = "stateDiagram-v2\n [*] --> A\n state A {\n [*] --> B\n --\n [*] --> C\n D --> C\n }\n A --> [*]";
    let machine = parse("state_machine", regions);
    assert_eq!(
        (machine["attributes"]["states"][0]["states"].as_array().unwrap().len(), codes(&machine)),
        (3, vec!["unreachable"])
    );

    let endless = "stateDiagram-v2\n [*] --> A\n A --> [*] : quit\n A --> B : go\n B --> C\n C --> B";
    assert_eq!(codes(&parse("state_machine", endless)), ["trap", "trap"]);
}
