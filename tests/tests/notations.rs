//! The built-in grammars, on each format that people draw them in.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use vgram_analysis::standard;
use vgram_syntax::ast::StatementKind;
use vgram_tests::{json_lines, real_data, vgram};

fn pipe(mut command: Command, input: &str) -> std::process::Output {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

fn parse(grammar: &str, picture: &str) -> Value {
    let mut command = vgram();
    command.args(["parse", "--format", "json", "--max-trees", "0", &format!("std:{grammar}"), "-"]);
    json_lines(&pipe(command, picture)).remove(0)
}

fn codes(answer: &Value) -> Vec<&str> {
    answer["findings"].as_array().unwrap().iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

/// A draw.io page. A shape is `id|text|style|parent|x y w h`, and an edge `from>to|label|style`.
fn drawio(cells: &[&str]) -> String {
    let cell = |(index, cell): (usize, &&str)| {
        let parts: Vec<String> = cell.split('|').map(|part| part.replace('<', "&lt;").replace('\n', "&#10;")).collect();
        let (id, value, style) = (&parts[0], &parts[1], &parts[2]);
        if let Some((from, to)) = id.split_once('>') {
            return format!(
                "<mxCell id='e{index}' value='{value}' style='{style}' edge='1' source='{from}' target='{to}' parent='1'/>"
            );
        }
        let sides: Vec<&str> = parts[4].split(' ').collect();
        let geometry = format!("x='{}' y='{}' width='{}' height='{}'", sides[0], sides[1], sides[2], sides[3]);
        format!(
            "<mxCell id='{id}' value='{value}' style='{style}' vertex='1' parent='{}'><mxGeometry {geometry}/></mxCell>",
            parts[3]
        )
    };
    let cells: String = cells.iter().enumerate().map(cell).collect();
    format!("<mxGraphModel><root><mxCell id='0'/><mxCell id='1' parent='0'/>{cells}</root></mxGraphModel>")
}

/// Runs the SQL, and gives each foreign key as `table.column>table.column`.
fn foreign_keys(answer: &Value) -> Vec<String> {
    let query = "PRAGMA foreign_key_check; SELECT t.name || '.' || k.\"from\" || '>' || k.\"table\" || '.' || k.\"to\"
        FROM sqlite_master t, pragma_foreign_key_list(t.name) k ORDER BY 1;";
    let sql = answer["attributes"]["sql"].as_str().unwrap_or_else(|| panic!("{answer}"));
    let output = pipe(Command::new("sqlite3"), &format!("{sql}\n{query}"));
    assert!(output.status.success() && output.stderr.is_empty(), "{sql}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn each_is_clean_and_formatted_and_passes_its_samples_on_all_engines() {
    for (name, text) in standard::ALL {
        let line = &json_lines(
            &vgram().args(["test", "--all-engines", "--format", "json", &format!("std:{name}")]).output().unwrap(),
        )[0];
        assert_eq!((&line["passed"], &line["diagnostics"]), (&json!(true), &json!([])), "{name}");
        assert!(line["samples"].as_array().unwrap().len() > 1, "{name}");
        let mut format = vgram();
        format.args(["fmt", "-"]);
        assert_eq!(String::from_utf8(pipe(format, text).stdout).unwrap(), *text, "{name}");
    }
}

/// Each line of the file has a grammar, and the names that it has declared in a release. A function has its number of parameters.
#[test]
fn every_released_name_can_be_imported() {
    for (name, released) in include_str!("released_names.txt").lines().map(|line| line.split_once(": ").unwrap()) {
        let (file, _) = vgram_syntax::parse(standard::named(name).unwrap());
        let mut public: Vec<String> = Vec::new();
        for statement in file.statements.iter().filter(|it| it.modifier.is_none()) {
            let count = match &statement.kind {
                StatementKind::Let { params, .. } => params.len(),
                _ => 0,
            };
            let suffix = if count == 0 { String::new() } else { format!("/{count}") };
            public.extend(statement.kind.declared().iter().map(|(_, name)| format!("{}{suffix}", name.text)));
        }
        let mut released: Vec<&str> = released.split(' ').collect();
        released.sort_unstable();
        public.sort_unstable();
        assert_eq!(public, released, "a new helper of {name} must be private");
    }
}

#[test]
fn every_helper_has_a_comment() {
    for (name, text) in standard::ALL {
        let lines: Vec<&str> = text.lines().collect();
        for pair in lines.windows(2) {
            let is_helper = ["let ", "private ", "relation ", "terminal "].iter().any(|word| pair[1].starts_with(word));
            assert!(!is_helper || pair[0].starts_with("///"), "{name}: {}", pair[1]);
        }
    }
}

#[test]
fn each_ignores_other_kinds_of_mermaid_diagram() {
    let diagrams = [
        "flowchart TD\n a --> b",
        "stateDiagram\n [*] --> s",
        "classDiagram\n C <|-- D",
        "erDiagram\n E ||--o{ F : has",
    ];
    let markdown: String = diagrams.iter().map(|diagram| format!("```mermaid\n{diagram}\n```\n")).collect();
    for name in ["flowchart", "structured_flowchart", "process", "state_machine", "class_diagram", "er", "tree"] {
        let mut command = vgram();
        command.args(["lint", "--format", "json", &format!("std:{name}"), "-"]);
        assert_eq!(column(&json_lines(&pipe(command, &markdown)), "accepted"), [true], "{name}");
    }
    fn column(lines: &[Value], key: &str) -> Vec<Value> {
        lines.iter().map(|line| line[key].clone()).collect()
    }
}

#[test]
fn what_was_once_refused_is_accepted() {
    let fault =
        |name: &str| std::fs::read_to_string(vgram_tests::project_root().join("tests/faults").join(name)).unwrap();
    let chart = parse("structured_flowchart", &fault("ja_nein.drawio"));
    assert_eq!(chart["attributes"]["pseudocode"], "begin\n    if Cold? then\n        Heat\n    end if\nend");
    for (name, outline) in [
        ("two_ends.bpmn", "xor(Ship | Refuse)"),
        ("shared_split.bpmn", "xor(task | xor(task | task))"),
        ("boundary.bpmn", "task; race(boundaryEvent | skip)"),
    ] {
        let process = parse("process", &fault(name));
        assert_eq!((&process["attributes"]["outline"], codes(&process)), (&json!(outline), vec![]), "{name}");
    }
    assert_eq!(parse("process", &fault("link_events.bpmn"))["tree_count"], "1");

    let arguments = ["parse", "--repair", "--format", "json", "examples/process.vgram", "tests/faults/stray_flow.dot"];
    let stray = &json_lines(&vgram().args(arguments).output().unwrap())[0];
    assert_eq!(stray["reason"]["edges"], json!([{"from": "b", "to": "c", "label": "sequenceFlow"}]));
    assert_eq!(stray["repairs"][0]["message"], "remove the arrow from b to c");
}

#[test]
fn a_flowchart_goes_by_its_arrows() {
    let code = |chart: &str| {
        let answer = parse("structured_flowchart", chart);
        answer["attributes"]["pseudocode"]
            .as_str()
            .unwrap_or_else(|| panic!("{answer}"))
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(code("digraph { wash -> dry -> fold }"), "begin wash dry fold end");
    assert_eq!(
        code("flowchart TD\n Start --> h{{for i}} --> add --> h --> out{{print}} --> End"),
        "begin while for i do add end while print end"
    );
    assert_eq!(code("flowchart TD\n Start --> one --> End\n Begin --> two --> Stop"), "begin one end begin two end");
    assert_eq!(
        code("flowchart TD\n play --> w{won}\n w -->|Non| play\n w -->|Oui| bow"),
        "begin do play while not (won) bow end"
    );
    assert_eq!(code("flowchart TD\n subgraph s [Prepare]\n Start --> peel\n end\n peel --> End"), "begin peel end");
    // The last box is an end, although nothing says so.
    let two_exits =
        "flowchart TD\n a{more} -->|yes| b{found} -->|no| next --> a\n a -->|no| report\n b -->|yes| report";
    assert_eq!(code(two_exits).matches("report").count(), 1);
}

#[test]
fn containers_comments_and_legends_are_no_steps() {
    let inner = "subgraph Build\n a[Compile] --> b[Link]\n end";
    for chart in [
        format!("S([Start]) --> Build --> E([End])\n {inner}"),
        format!("S([Start]) --> a\n {inner}\n Build --> E([End])"),
        format!("S([Start]) --> Build\n {inner}\n b --> E([End])"),
        "S[fa:fa-play Start] --> a[Compile] --> b[Link] --> End\n a -.-> Log\n Remark --- b\n b <--> API".to_owned(),
        "Start --> Compile --> Link --> End\n subgraph Legend\n x[Step] ~~~ y{Decision}\n end".to_owned(),
    ] {
        let answer = parse("structured_flowchart", &format!("flowchart TD\n {chart}"));
        let code = json!("begin\n    Compile\n    Link\nend");
        assert_eq!((&answer["attributes"]["pseudocode"], codes(&answer)), (&code, vec![]), "{chart}");
    }
}

#[test]
fn what_may_be_meant_is_only_a_warning() {
    let verdict = |ways: &str| {
        let answer = parse("flowchart", &format!("flowchart TD\n Start --> q{{ok?}} -->|✅ Yes| End\n {ways}"));
        (answer["accepted"] == true, codes(&answer).join(" "))
    };
    assert_eq!(verdict("q -->|No| f[Build failed]"), (true, "dead_end".to_owned()));
    assert_eq!(
        verdict("q -->|No| d[(Log)] --> a & b --> End\n q -->|A| a\n q -->|B| b"),
        (true, "dead_end".to_owned())
    );
    assert_eq!(verdict("q -->|No| Wait"), (false, "dead_end".to_owned()));
    assert_eq!(verdict("q -->|No| a & b --> End"), (true, "equal_answers".to_owned()));
    assert_eq!(verdict("q -->|yes| a --> End"), (false, "equal_answers".to_owned()));
}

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
    let cat = parse("state_machine", include_str!("../faults/readers/invisible_helper.dot"));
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
fn connectors_with_one_letter_need_no_pair_for_each_two() {
    let pairs = String::from_iter((0..400).map(|n| format!("x --> c{n}((A))\n k{n}((A)) --> End\n")));
    let mut command = vgram();
    command.args(["parse", "std:flowchart", "-", "--format", "json", "--max-trees", "0", "--max-items", "50000"]);
    let answer = json_lines(&pipe(command, &format!("flowchart TD\n Start --> x\n {pairs}"))).remove(0);
    assert_eq!((&answer["accepted"], codes(&answer)), (&json!(true), vec![]));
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
fn a_foreign_key_takes_the_column_that_is_meant_for_it() {
    let keys = |links: &str, entities: &[(&str, &str)]| {
        let entities = entities.iter().map(|(name, rows)| format!("\n{name} {{\n{}\n}}", rows.replace(", ", "\n")));
        foreign_keys(&parse("er", &format!("erDiagram\n{}{}", links.replace(", ", "\n"), String::from_iter(entities))))
    };
    let id = "int id PK";
    assert_eq!(
        keys(
            "users ||--o{ posts : by, categories ||--o{ posts : in",
            &[("users", id), ("categories", id), ("posts", "int id PK, int author_id FK, int category_id")]
        ),
        ["posts.author_id>users.id", "posts.category_id>categories.id"]
    );
    assert_eq!(
        keys(
            "User ||--o{ Mail : sends, User ||--o{ Mail : gets",
            &[("User", id), ("Mail", "int id PK, int sender FK, int recipient FK")]
        ),
        ["Mail.recipient>User.id", "Mail.sender>User.id"]
    );
    assert_eq!(
        keys("Land ||--o{ City : has", &[("Land", "text name PK"), ("City", "int id PK, text name")]),
        ["City.land_name>Land.name"]
    );
    assert_eq!(keys("Pass |o--|| User : has", &[("Pass", id), ("User", id)]), ["Pass.user_id>User.id"]);
    assert_eq!(
        keys(
            "Dept ||--o{ Emp : employs, Emp ||--o| Dept : manages",
            &[("Dept", "int id PK, int manager_id FK"), ("Emp", "int id PK, int dept_id FK")]
        ),
        ["Dept.manager_id>Emp.id", "Emp.dept_id>Dept.id"]
    );
    assert_eq!(
        keys(
            "OrderItem ||--o{ Refund : has",
            &[("Order", id), ("OrderItem", id), ("Refund", "int id PK, int order_id FK")]
        ),
        ["Refund.orderitem_id>OrderItem.id"]
    );
    let rows = parse(
        "er",
        &drawio(&["a|Trip\nPK id\nStart date\nStart time\nPrimary colour\nfirst name char(9)||1|0 0 80 90"]),
    );
    let sql = rows["attributes"]["sql"].as_str().unwrap();
    assert!(sql.contains("\"Start time\",\n    \"Primary colour\",\n    \"first name\" char(9),"), "{sql}");
}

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

#[test]
fn sqlite_runs_the_schema_and_finds_its_foreign_keys() {
    let shop = r#"erDiagram
        CUSTOMER ||--o{ ORDER : places
        ORDER ||--|{ "Line; DROP TABLE x" : has
        ORDER }o--o{ TAG : is
        TEAM ||--o{ MATCH : hosts
        TEAM ||--o{ MATCH : visits
        STAFF |o--o{ STAFF : leads
        STAFF ||--|| sqlite_badge : wears
        CUSTOMER { int id PK
            string[] group
            varchar(20) select }
        ORDER { int shop PK
            int number PK
            int buyer FK }
        TEAM { int id PK }
        MATCH { int id PK
            int home_team_id FK
            int away_team_id FK }
        STAFF { int id PK }"#;
    assert_eq!(
        foreign_keys(&parse("er", shop)),
        [
            "Line; DROP TABLE x.order_number>ORDER.number",
            "Line; DROP TABLE x.order_shop>ORDER.shop",
            "MATCH.away_team_id>TEAM.id",
            "MATCH.home_team_id>TEAM.id",
            "ORDER.buyer>CUSTOMER.id",
            "STAFF.leads_staff_id>STAFF.id",
            "_sqlite_badge.staff_id>STAFF.id",
            "order_tag_is.order_number>ORDER.number",
            "order_tag_is.order_shop>ORDER.shop",
            "order_tag_is.tag_id>TAG.id",
        ]
    );

    let chen = parse(
        "er",
        &drawio(&[
            "a|Say \"hi\"||1|0 0 80 40",
            "k|<u>code</u>|ellipse;html=1|1|0 100 60 30",
            "r|knows|rhombus|1|200 0 60 60",
            "b|Guest||1|400 0 80 40",
            "n|no|ellipse;fontStyle=4|1|400 100 60 30",
            "a>k||endArrow=none",
            "b>n||endArrow=none",
            "a>r|(0,N)|endArrow=none",
            "r>b|(1,1)|endArrow=none",
        ]),
    );
    assert_eq!((foreign_keys(&chen), codes(&chen)), (vec!["Guest.say_\"hi\"_code>Say \"hi\".code".to_owned()], vec![]));
}

/// The number of pictures with no error, and with some.
fn verdicts(grammar: &str, paths: &[impl AsRef<Path>]) -> [usize; 2] {
    let mut command = vgram();
    command.args(["lint", "--format", "json", "--repair-time", "0", grammar]).args(paths.iter().map(AsRef::as_ref));
    let lines = json_lines(&command.output().unwrap());
    assert!(lines.iter().all(|line| line["findings"].is_null() || !codes(line).contains(&"rejected")));
    [true, false].map(|accepted| lines.iter().filter(|line| line["accepted"] == accepted).count())
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn real_diagrams_get_their_verdicts() {
    let notations = |names: &[&str]| Vec::from_iter(names.iter().map(|name| real_data("notations").join(name)));
    let machines = [
        "state_machine_1.xml",
        "state_machine_3.xml",
        "state_machine_5.xml",
        "LightSm.drawio",
        "LightSm.drawio.svg",
        "ButtonLightSm.drawio.svg",
    ];
    let found = [
        verdicts("std:structured_flowchart", &[real_data("flowcharts")]),
        verdicts("std:structured_flowchart", &[real_data("mermaid")]),
        verdicts("std:process", &[real_data("processes")]),
        verdicts("std:state_machine", &notations(&machines)),
        verdicts(
            "std:class_diagram",
            &notations(&["classes.xml", "Admin_class_Diagram.drawio", "uml_1.xml", "uml_3.xml"]),
        ),
        verdicts("std:er", &notations(&["erd.xml", "ER_Diagram.drawio"])),
        verdicts("std:tree", &notations(&["orgchart.xml"])),
    ];
    assert_eq!(found, [[18, 13], [60, 0], [14, 15], [4, 2], [2, 2], [1, 1], [1, 0]]);
}
