//! `std:flowchart` and `std:structured_flowchart`.

use serde_json::json;
use vgram_tests::{json_lines, vgram};

use crate::{codes, parse, pipe};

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
fn connectors_with_one_letter_need_no_pair_for_each_two() {
    let pairs = String::from_iter((0..400).map(|n| format!("x --> c{n}((A))\n k{n}((A)) --> End\n")));
    let mut command = vgram();
    command.args(["parse", "std:flowchart", "-", "--format", "json", "--max-trees", "0", "--max-items", "50000"]);
    let answer = json_lines(&pipe(command, &format!("flowchart TD\n Start --> x\n {pairs}"))).remove(0);
    assert_eq!((&answer["accepted"], codes(&answer)), (&json!(true), vec![]));
}
