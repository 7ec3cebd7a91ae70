//! Examples of conflicts, their verdicts and their quick fixes, through the binary.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use vgram_parsers::{Options, Parser};
use vgram_pictures::{Format, read_str};
use vgram_tests::lsp_client::{Client, range};
use vgram_tests::{json_lines, vgram};

const MERGED: &str = "terminal a, b, c, d, e; S -> a X d | a Y c | b Y d | b X c; X -> e; Y -> e;";

fn run(arguments: &[&str], grammar: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, grammar).unwrap();
    json_lines(&vgram().args(arguments).args(["--format", "json"]).arg(file.path()).output().unwrap()).remove(0)
}

fn examples(grammar: &str, seconds: &str) -> Vec<Value> {
    let report = run(&["check", "--explain-time", seconds], grammar);
    report["diagnostics"].as_array().unwrap().iter().filter_map(|each| each.get("example").cloned()).collect()
}

fn causes(grammar: &str) -> Vec<String> {
    let examples = examples(&format!("{grammar} allow reverse_conflict;"), "2");
    let mut causes: Vec<String> = examples.iter().map(|each| each["cause"].as_str().unwrap().to_owned()).collect();
    causes.dedup();
    causes
}

#[test]
fn ambiguous_grammars_are_called_so() {
    let levels: String = (0..13).map(|n| format!("E{n} -> E{n} \"o{n}\" E{0} | E{0};", n + 1)).collect();
    for grammar in [
        "terminal x; Lists -> Lists List | List; List -> List x | x;",
        r#"S -> "if" "c" S | "if" "c" S "else" S | "x";"#,
        r#"terminal name; S -> E | D; E -> E "*" name | name; D -> name P; P -> "*" P | name;"#,
        &format!(r#"{levels} E13 -> "n" | "not" E0;"#),
    ] {
        assert_eq!(causes(grammar), ["ambiguity"], "{grammar}");
    }
}

#[test]
fn unambiguous_grammars_get_their_cause() {
    assert_eq!(causes("terminal a, b, c, d; S -> a b c | P b d; P -> a;"), ["lookahead"]);
    assert_eq!(causes(MERGED), ["merged_states"]);
    assert_eq!(causes("terminal a, b; S -> a S a | b S b | a a | b b;"), ["lookahead"]);
    assert_eq!(causes("terminal a, b; S -> a b | a <down> b;"), ["forgotten_links", "directions"]);
    let report = run(&["check"], "terminal a, b, c; S -> a c | b <down> c;");
    assert!(report["diagnostics"][0]["example"]["sentences"].as_array().is_some_and(|each| each.len() == 2));
}

#[test]
fn a_check_that_rules_a_tree_out_prevents_the_verdict() {
    for relation in ["", "relation right(a, b) = a.x < b.x;"] {
        let grammar = format!("terminal a; {relation} S -> X | Y; X -> a \"b\"; Y -> a \"b\"");
        assert_eq!(causes(&format!("{grammar};")), ["ambiguity"]);
        assert_eq!(causes(&format!("{grammar} {{ check a.text == \"z\"; }};")), ["two_derivations"]);
    }
}

#[test]
fn pictures_take_the_format_that_their_links_need() {
    for (first, second, format) in [("down", "left", "text"), ("r", "~r", "dot"), ("r", "up", "json")] {
        let grammar =
            format!(r#"terminal n = re"[0-9]{{3}}"; relation r = edge re"e+"; E -> E <{first}> "-" <{second}> E | n;"#);
        let examples = examples(&grammar, "2");
        let example = examples.iter().find(|each| each["ambiguous"] == true).expect(&grammar);
        assert_eq!(example["pictures"][0]["format"], format);
    }
}

#[test]
fn a_sentence_that_turns_back_or_follows_a_users_relation_is_drawn() {
    let far = "relation far(a, b) = b.left > a.right + 100 && b.left < a.right + 120 && b.h > a.h;";
    for (first, second) in [("right", "left"), ("down", "up"), ("far", "far")] {
        let grammar = format!(r#"allow unused_name; {far} E -> E <{first}> "-" <{second}> E | "n";"#);
        let examples = examples(&grammar, "5");
        let example = examples.iter().find(|each| each["ambiguous"] == true).expect(&grammar);
        assert_eq!(example["pictures"][0]["accepted"], true, "{example}");
    }
}

#[test]
fn no_time_means_no_examples() {
    assert_eq!(examples(MERGED, "0"), [] as [Value; 0]);
}

#[test]
fn every_sentence_is_accepted_and_an_ambiguous_one_has_two_trees() {
    let (mut random, mut seen) = (ChaCha8Rng::seed_from_u64(4), [0; 2]);
    let mut below = |bound: usize| random.random_range(0..bound);
    for _ in 0..25 {
        let mut grammar = String::from("terminal a, b;");
        for symbol in ["S", "A", "S", "A"] {
            let elements: Vec<&str> = (0..2 + below(2)).map(|_| ["S", "A", "a", "b"][below(4)]).collect();
            grammar += &format!("{symbol} -> {};", elements.join(" "));
        }
        grammar += "S -> a; A -> b;";
        let analysis = vgram_analysis::analyse(&grammar);
        let parser = Parser::new(analysis.grammar().expect(&grammar));
        for example in examples(&grammar, "0.1") {
            let is_ambiguous = example["ambiguous"] == true;
            let sentences: Vec<Vec<String>> = serde_json::from_value(example["sentences"].clone()).unwrap();
            assert_eq!(sentences.len(), if is_ambiguous { 1 } else { 2 });
            for sentence in sentences {
                let pages = read_str(&sentence.join(" "), Format::Text).unwrap();
                let accepted = parser.parse(&pages[0].picture, &Options::default()).unwrap().verdict.expect(&grammar);
                assert!(!is_ambiguous || accepted.tree_count != "1", "{grammar}: {sentence:?}");
            }
            seen[usize::from(is_ambiguous)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 0), "{seen:?}");
}

/// Applies a fix to a grammar of one line, and tests the result.
fn fixed(grammar: &str, title: &str) -> Value {
    let (mut client, uri) = (Client::start(), "untitled:conflict");
    client.open(uri, grammar);
    let is_published = |message: &Value| message["method"] == "textDocument/publishDiagnostics";
    client.wait_for(|message| is_published(message) && message.to_string().contains("cause: "));
    let params = json!({"textDocument": {"uri": uri}, "range": range((0, 0), (1, 0)), "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", params);
    let action = actions.as_array().unwrap().iter().find(|each| each["title"].as_str().unwrap().starts_with(title));
    let edit = &action.expect(title)["edit"]["changes"][uri][0];
    let [start, end] = ["start", "end"].map(|side| edit["range"][side]["character"].as_u64().unwrap() as usize);
    let text = format!("{}{}{}", &grammar[..start], edit["newText"].as_str().unwrap(), &grammar[end..]);
    let report = run(&["test"], &text);
    assert_eq!(report["passed"], true, "{text}");
    report
}

#[test]
fn switching_the_table_or_allowing_the_code_removes_the_conflict() {
    for (table, title) in [("", "Switch"), ("table slr;", "Switch"), ("// no line break", "Allow")] {
        assert_eq!(fixed(&format!("allow reverse_conflict; {MERGED} {table}"), title)["diagnostics"], json!([]));
    }
}

#[test]
fn an_added_sample_passes_under_a_new_name() {
    for rule in [r#"E <down> "wide" E"#, r#"E <down> "\"\"\"" E"#, r#"E "a b" E"#] {
        let grammar = format!(
            r#"allow reverse_conflict, position_conflict; E -> {rule} | "n"; sample "conflict 1" accepts text "n";"#
        );
        assert_eq!(fixed(&grammar, "Add")["samples"][1]["name"], "conflict 2");
    }
}

#[test]
fn an_ambiguity_between_operators_is_settled_by_its_fix() {
    for rules in [r#"E "+" E"#, r#"E ("+" | "-") E"#] {
        let grammar = format!(r#"E -> {rules} | "n"; sample "s" accepts text "n + n + n" {{ check trees == 1; }};"#);
        assert_eq!(fixed(&grammar, "Settle it with `precedence left")["diagnostics"], json!([]));
    }
}

/// The titles of the fixes on the first line, once a diagnostic has the `awaited` words.
fn fix_titles(grammar: &str, awaited: &str) -> Vec<String> {
    let mut client = Client::start();
    client.open("untitled:fixes", grammar);
    client.wait_for(|it| it["method"] == "textDocument/publishDiagnostics" && it.to_string().contains(awaited));
    let params = json!({"textDocument": {"uri": "untitled:fixes"}, "range": range((0, 0), (1, 0)), "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", params);
    actions.as_array().unwrap().iter().map(|action| action["title"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_fix_says_which_operator_binds_tighter_and_is_listed_once() {
    let titles = fix_titles(r#"E -> E "+" E | E "*" E | "n";"#, "cause: ");
    for words in [r#""*" binds tighter than "+""#, r#""+" binds tighter than "*""#] {
        assert!(titles.iter().any(|title| title.ends_with(words)), "{titles:?}");
    }
    assert!(titles.iter().all(|title| titles.iter().filter(|other| *other == title).count() == 1), "{titles:?}");
}

#[test]
fn a_worded_check_that_would_connect_a_rule_can_become_an_expand() {
    let titles = fix_titles(r#"relation r; S -> a:"a", b:"b" { check r(a, b) else "no arrow"; };"#, "\"code\"");
    assert!(titles.iter().any(|title| title.starts_with("Turn the `check`")), "{titles:?}");
}
