//! `vgram why`, and the same explanations in rejections and failed samples.

use std::fs;

use vgram_tests::project_root;

use crate::{Project, Run};

fn read(path: &str) -> String {
    fs::read_to_string(project_root().join(path)).unwrap()
}

fn project(grammar: &str, picture: &str) -> Project {
    Project::new(&[("g.vgram", grammar), (name_of(picture), picture)])
}

fn name_of(picture: &str) -> &str {
    if picture.contains("graph {") { "p.dot" } else { "p.txt" }
}

#[track_caller]
fn why(grammar: &str, picture: &str, expression: &str) -> Run {
    project(grammar, picture).ask(&format!("why g.vgram {}", name_of(picture)), expression).exits(0)
}

#[track_caller]
fn why_at(grammar: &str, picture: &str, flags: &str) -> Run {
    project(grammar, picture).run(&format!("why g.vgram {} {flags}", name_of(picture))).exits(0)
}

#[track_caller]
fn rejection(grammar: &str, picture: &str) -> Run {
    project(grammar, picture).run(&format!("parse g.vgram {}", name_of(picture))).exits(1)
}

#[test]
fn an_unset_attribute_is_followed_through_the_tree_to_its_first_cause() {
    let project = project(&read("tests/faults/language/res.vgram"), &read("tests/faults/language/unset_ohms.dot"));
    let line = project.ask("why g.vgram p.dot --format json", "self.ohms").exits(0).json().remove(0);
    let steps = line["why"].as_array().unwrap();
    let texts: Vec<_> = steps.iter().map(|step| step["text"].as_str().unwrap()).collect();
    assert_eq!(texts, ["self.ohms", "n.ohms", "sum(p.ohms for p in Part)", "p.ohms", "num(r.text)", "r.text"]);
    assert!(steps[4]["line"] == 8 && steps[4]["objects"][0] == "4.7k" && steps[5]["value"] == "\"4.7k\"");
    project.run("parse g.vgram p.dot").exits(0).complains("ohms");
}

#[test]
fn a_rejection_gives_the_failed_condition_of_a_terminal_and_the_nearest_miss_of_a_relation() {
    rejection(&read("tests/faults/language/why_terminal.vgram"), "digraph { a [size=3] }")
        .prints("o.props.size > 2 is unset")
        .prints("a string does not go with a number");
    rejection(&read("tests/faults/language/why_relation.vgram"), "        a\n         a      a")
        .prints("the nearest miss of `under` is \"a\" (id 2)")
        .prints("b.x == a.x is false");
}

#[test]
fn a_failed_sample_check_is_followed_into_definitions() {
    let grammar = "let size(o) = num(o.text);\nS -> \"x\" { self.n = size(objects[0]); };\n\
                   sample \"s\" accepts text \"x\" { check self.n == 1; };";
    project(grammar, "").run("test g.vgram").exits(1).prints("num(o.text) is unset");
}

#[test]
fn only_the_deciding_operand_is_followed() {
    let grammar = "let a = len(objects) > 0; let b = len(objects) > 5; let c = len(edges) > 5;";
    why(grammar, "x", "a && b && c").prints("len(objects) > 5 is false").omits("> 0").omits("edges");
    why(grammar, "x", "b ? 1 : a ? num(\"x\") + 1 + 2 : 3").prints("num(\"x\") is unset").omits("> 0");
}

#[test]
fn an_object_is_followed_back_to_the_condition_that_keeps_it_out_of_a_list() {
    let grammar = "let words = [o for o in objects if len(o.text) > 1];\nlet late = [o for o in words if o.x > 0];\n\
                   warning w: o.text for o in late;";
    why(grammar, "aa b cc", "contains(late, object(\"2\"))").prints("len(o.text) > 1 is false, for \"b\"");
    why_at(grammar, "aa b cc", "--finding w --at 2").prints("is not found").prints("len(o.text) > 1 is false");
    why_at(grammar, "aa b cc", "--finding w --at 1").prints("o.x > 0 is false");
    why_at(grammar, "aa b cc", "--finding w --at 3").prints("`w` is found at \"cc\" (id 3): cc");
}

#[test]
fn a_finding_tells_of_an_unset_message_of_the_whole_picture_and_of_another_start() {
    let grammar = "warning unset: o.props.name for o in objects;\nwarning ids: i for i in [o.id for o in objects];\n\
                   S -> T; T -> \"a\";";
    why_at(grammar, "a", "--finding unset --at 1").prints("has no prop `name`");
    why_at(grammar, "a", "--finding ids --at 1").prints("for the whole picture").omits("does not come");
    why_at(grammar, "a", "--finding ids --at 1 --start T").prints("is not found").prints("left out");
}

#[test]
fn an_edge_relation_names_the_edge_that_comes_nearest() {
    let grammar = "relation no = edge \"no\"; ignore \"note\";";
    let picture = "digraph { n [shape=note]; q -> x [label=yes]; q -> y [label=No]; x -> y [label=no]; x -> n }";
    why(grammar, picture, "targets(no, object(\"q\"))").prints("does not take the edge \"No\"");
    why(grammar, picture, "no(object(\"y\"), object(\"x\"))").prints("runs the other way");
    why(grammar, "digraph { n [shape=note]; a -> b -> c [label=no]; a -> n }", "no(object(\"a\"), object(\"c\"))")
        .prints("no edge leads from ellipse \"a\" to ellipse \"c\"");
    why(grammar, picture, "targets(right, object(\"q\"))").prints("has no box");
}

#[test]
fn a_value_that_unification_gave_is_not_called_unset() {
    why(&read("examples/agreement.vgram"), "glass blue", "self.colour").prints("b.colour is \"blue\"").omits("unset");
}

#[test]
fn a_long_recursion_keeps_its_first_cause_and_a_circle_is_named() {
    let grammar = "relation next = edge \"\";\n\
                   let rec depth(o) = len(targets(next, o)) == 0 ? num(o.text) : 1 + depth(targets(next, o)[0]);";
    let chain: String = (0..2000).map(|index| format!("n{index} -> ")).collect();
    let run =
        why(grammar, &format!("digraph {{ {chain} last }}"), "depth(object(\"n0\"))").prints("o.text is \"last\"");
    assert!(run.out.lines().count() < 40);
    why(grammar, "digraph { a -> b -> a }", "depth(object(\"a\"))").prints("wait for itself");
}

#[test]
fn a_rule_tells_what_it_took_and_what_stopped_it() {
    let grammar = "terminal n = re\"[0-9]\";\nS -> P | n n n;\nP -> a:n \"+\" b:n { check a.text < b.text; };";
    why_at(grammar, "1 + 2", "--rule 3 --at 2").prints("applies at").prints("the best tree has this match");
    why_at(grammar, "2 + 1", "--rule 3 --at 2").prints("its `check` fails").prints("a.text is \"2\"");
    // The picture is accepted by another rule.
    why_at(grammar, "1 2 3", "--rule 3 --at 1")
        .prints("it needs `\"+\"` to the right of \"1\" (id 1), but finds \"2\"");
    assert_eq!(why_at(grammar, "1 2 3", "--rule 3 --at 1 --format json").json()[0]["holds"], false);
}

#[test]
fn precedence_is_blamed_only_where_the_operator_is() {
    let grammar = "precedence left \"+\"; precedence left \"*\"; E -> E \"+\" E | E \"*\" E | \"n\";";
    why_at(grammar, "n + n", "--rule 2 --at 1").prints("it needs `\"*\"`").omits("precedence");
    why_at(grammar, "n + n * n", "--rule 2 --at 1").prints("precedence forbids that");
}

#[test]
fn a_clause_is_preferred_to_a_join_that_finds_no_partner() {
    let grammar = "terminal tile = re\"[0-6]{2}\";\nLine -> tile { self.to = tile.text[1:]; }\n\
                   | a:Line, tile { expand a.to == tile.text[:1]; check tile.text != \"23\"; self.to = tile.text[1:]; };";
    why_at(grammar, "56 12 23", "--rule 2 --at 2").prints("tile.text != \"23\" is false");
    why_at(grammar, "56 12", "--rule 2 --at 2").prints("its `expand` fails");
}

#[test]
fn a_greedy_rule_names_the_step_that_came_first() {
    let grammar = "greedy; start Sum; Sum -> \"n\" | Sum \"+\" Sum | Sum \"*\" Sum;";
    why_at(grammar, "n + n * n", "--rule 2 --at 5").prints("could apply").prints("\"n\" (id 3) to rule 2");
}

#[test]
fn an_optional_element_is_not_blamed_and_is_quoted_as_written() {
    let grammar = r#"terminal node = "ellipse"; terminal leaf = "box"; terminal note;
        relation child = edge ""; relation about;
        Tree -> node, kids:[Tree]+, n:note? {
            expand child(node, kids.root), about(n, node);
            check !has(n) || n.text != "bad";
            self.root = node;
        } | leaf { self.root = leaf; };"#;
    why_at(grammar, "digraph { x [shape=box]; a -> x; a -> b -> a }", "--rule 1 --at a").omits("needs `note`");
    rejection(grammar, "digraph { x [shape=box]; bad [shape=note]; a -> x; bad -> a [label=about] }")
        .prints("has(n) is true");
}

#[test]
fn a_missing_group_is_followed_into_its_rules_past_what_has_been_read() {
    why_at(&read("examples/blocks.vgram"), "# # => # #\n# #    #", "--rule 1 --at 1")
        .prints("no `R` holds \"#\" (id 8)")
        .omits("is nearer");
    why_at("S -> S S | \"a\" \"b\";", "a c", "--rule 1 --at 1").prints("no `S` holds").prints("it needs `\"b\"`");
}

#[test]
fn a_search_that_reaches_its_limit_does_not_say_no() {
    let grammar = "terminal o = \"oval\"; terminal n = \"ellipse\"; relation r = edge \"\";\n\
                   Chart -> o <r> Row <r> o; Row -> (<r> n)+;";
    let chain: String = (0..400).map(|index| format!("n{index} -> ")).collect();
    let picture = format!("digraph {{ s, e [shape=oval]; stray; s -> {chain} e }}");
    why_at(grammar, &picture, "--rule 1 --at s").prints("may or may not apply");
    assert!(why_at(grammar, &picture, "--rule 1 --at s --format json").json()[0].get("holds").is_none());
}

#[test]
fn a_users_text_stays_text_in_an_explanation() {
    let run = why("let n = num(objects[0].text);", "\u{1b}[2J\u{202e}", "n").prints("is unset");
    assert!(!run.out.contains(['\u{1b}', '\u{202e}']));
}
