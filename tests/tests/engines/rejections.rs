//! Each kind of rejection names its cause, on every engine that applies.

use vgram_analysis::{Analysis, Engine};
use vgram_parsers::Rejection;

use crate::{example, grammar, parse, picture};

const FLOWCHART: &str = "a [shape=oval]; d [shape=diamond]; r [shape=rectangle]; c [shape=circle]; z [shape=oval]
    a -> d [label=next]; d -> r [label=yes]; r -> c -> z [label=next];";

fn on_every_engine(analysis: &Analysis, text: &str, judge: impl Fn(&Rejection, Vec<String>)) {
    let picture = picture(text);
    for engine in analysis.grammar().unwrap().engines() {
        let rejection = parse(analysis, &picture, engine, |_| {}).verdict.unwrap_err();
        println!("{engine:?}: {rejection:#?}");
        judge(&rejection, rejection.objects.iter().map(|&object| picture.object(object).id().into()).collect());
    }
}

fn says(rejection: &Rejection, words: &str) -> bool {
    rejection.message.contains(words) || rejection.notes.iter().any(|note| note.contains(words))
}

#[test]
fn an_object_that_matches_no_terminal_gets_the_nearest_kind() {
    let analysis = grammar("terminal circle, square; S -> circle square;");
    on_every_engine(&analysis, "circle sqare", |rejection, objects| {
        assert_eq!(rejection.message, r#""sqare" (id 2) matches no terminal; the nearest kind to "sqare" is "square""#);
        assert_eq!(objects, ["2"]);
    });
}

#[test]
fn a_kind_that_is_like_no_other_gets_no_guess() {
    on_every_engine(&grammar("terminal rectangle; S -> rectangle;"), "text", |rejection, _| {
        assert_eq!(rejection.message, r#""text" (id 1) matches no terminal"#);
        assert!(says(rejection, r#"add a terminal for "text", or drop such objects with `ignore "text";`"#));
    });
}

#[test]
fn an_edge_with_the_wrong_label_is_named_where_one_was_expected() {
    let analysis = grammar("terminal a, b; relation next; S -> a <next> b;");
    on_every_engine(&analysis, "digraph { p [kind=a]; q [kind=b]; p -> q [label=Next] }", |rejection, _| {
        assert!(says(rejection, r#"`next` does not take the edge "Next" from a "p" to b "q""#));
    });
}

#[test]
fn a_stray_object_beside_a_chain_of_edges_is_named() {
    let analysis = grammar("terminal a, b; relation next; S -> a <next> b;");
    let stray = picture("digraph { p [kind=a]; q, r [kind=b]; p -> q [label=next] }");
    let rejection = parse(&analysis, &stray, Engine::Lr, |_| {}).verdict.unwrap_err();
    assert_eq!(rejection.message, r#"the largest part that parses is `S`, over 2 of 3 objects; left over: b "r""#);
}

#[test]
fn a_picture_without_boxes_is_told_which_relation_needs_them() {
    on_every_engine(&example("two_words"), "digraph { node [kind=d]; p -> q }", |rejection, _| {
        assert_eq!(rejection.message, "the relation `right` needs boxes, and none of the picture's 2 objects has one");
    });
}

#[test]
fn what_was_expected_is_given_with_its_place() {
    let analysis = grammar(r#"S -> "(" L ")"; L -> L "," "x" | "x";"#);
    on_every_engine(&analysis, "( x , x ,", |rejection, _| {
        assert!(says(rejection, r#"expected `"x"` to the right of "," (id 5), but found nothing"#));
        assert!(says(rejection, "the largest part that parses is `L`, over 3 of 5 objects"));
        assert_eq!(rejection.parsed.iter().map(|object| object.index()).collect::<Vec<_>>(), [1, 2, 3]);
    });
    let rejection = parse(&analysis, &picture("( x , ( )"), Engine::Lr, |_| {}).verdict.unwrap_err();
    assert_eq!(rejection.message, r#"expected `"x"` to the right of "," (id 3), but found "(" (id 4)"#);
}

#[test]
fn objects_and_edges_left_over_are_named() {
    let with = |extra: &str| format!("digraph {{ {FLOWCHART} d -> c [label=no]; {extra} }}");
    on_every_engine(&example("flowchart"), &with("lone [shape=rectangle]"), |rejection, objects| {
        assert_eq!(
            rejection.message,
            r#"the largest part that parses is `Flowchart`, over 5 of 6 objects; left over: rectangle "lone""#
        );
        assert_eq!(objects, ["lone"]);
    });
    on_every_engine(&example("flowchart"), &with("z -> r [label=nxt]"), |rejection, objects| {
        assert!(says(rejection, r#"no relation takes the edge "nxt" from oval "z" to rectangle "r""#));
        assert!(says(rejection, r#"the nearest label to "nxt" is "next""#));
        assert_eq!((objects, rejection.edges.len()), (vec!["r".to_owned(), "z".to_owned()], 1));
    });
    on_every_engine(&example("flowchart"), &with("z -> r [label=no]"), |rejection, _| {
        assert!(rejection.message.contains(r#"leaves the edge "no" from oval "z" to rectangle "r" unused"#));
        assert_eq!(rejection.edges[0].index(), 5);
    });
}

#[test]
fn a_failed_clause_comes_with_its_place_and_values() {
    let text = r#"terminal n = re"[0-9]+"; let is_small(v) = v > 0 && v < 10;
        S -> a:N "+" b:N { check is_small(a.value + b.value); }; N -> n { self.value = num(n.text); };"#;
    on_every_engine(&grammar(text), "7 + 5", |rejection, _| {
        let clause = rejection.clause.as_ref().unwrap();
        let values: Vec<_> = clause.values.iter().map(|(span, value)| (&text[span.range()], value.as_str())).collect();
        assert_eq!(&text[clause.span.range()], "is_small(a.value + b.value)");
        assert_eq!(values, [("a.value", "7"), ("b.value", "5"), ("v", "12")]);
    });
    on_every_engine(&example("agreement"), "red blue", |rejection, _| {
        assert!(rejection.message.ends_with(r#"its equation clashes, with "red" against "blue""#));
    });
}

#[test]
fn a_harmless_failure_in_a_larger_healthy_part_does_not_hide_the_fault() {
    let process = "digraph { node [kind=task]; edge [label=sequenceFlow]; start [kind=startEvent]; end [kind=endEvent]
        s, j, u [kind=exclusiveGateway]; v [kind=parallelGateway]; start -> s -> {a b c d} -> j -> u -> {x y} -> v -> end }";
    on_every_engine(&grammar(include_str!("nested_gateways.vgram")), process, |rejection, objects| {
        assert_eq!(objects, ["u", "v", "x", "y"]);
        assert_eq!(rejection.clause.as_ref().unwrap().values[0].1, r#""parallelGateway""#);
    });
}

#[test]
fn an_object_that_no_rule_takes_is_blamed_on_the_rule_that_took_its_like() {
    let chart = "digraph { node [shape=box]; start, end [shape=oval]; start -> a -> b -> c -> d -> end; c -> a }";
    on_every_engine(&grammar(include_str!("nested_statements.vgram")), chart, |rejection, _| {
        assert!(rejection.message.contains(r#"(`Action -> action`) does not apply to box "c""#));
    });
}

#[test]
fn the_object_that_an_any_outside_found_is_named() {
    let analysis = grammar(r#"S -> P "c"; P -> "a" "b" { check !any_outside(self, o, o.x > self.right); };"#);
    on_every_engine(&analysis, "a b c", |rejection, objects| {
        assert_eq!(rejection.clause.as_ref().unwrap().values[0].1, r#"true, for "c" (id 3)"#);
        assert_eq!(objects[0], "3");
    });
}

#[test]
fn the_largest_part_reaches_up_to_an_object_that_matches_nothing() {
    let analysis = grammar(r#"terminal n = re"[0-9]+"; E -> E "-" E | n;"#);
    for (text, largest) in [("9 - 4 x", 3), ("9 - 4 - 2 x", 5), ("9 - 4 x - 2", 3)] {
        on_every_engine(&analysis, text, |rejection, _| assert_eq!(rejection.parsed.len(), largest, "{text}"));
    }
}

#[test]
fn the_largest_part_ends_before_an_operator_that_lacks_its_operand() {
    for (rules, text) in [(r#"E -> E "-" T | T; T -> T "*" n | n;"#, "9 - 4 *"), (r#"E -> n "-" E | n;"#, "9 - 4 -")] {
        let analysis = grammar(&format!(r#"terminal n = re"[0-9]+"; {rules}"#));
        for engine in [Engine::Lr, Engine::Rendezvous, Engine::Earley, Engine::Chart] {
            let rejection = parse(&analysis, &picture(text), engine, |_| {}).verdict.unwrap_err();
            assert_eq!(rejection.parsed.len(), 3, "{engine:?} on {text}");
        }
    }
}

#[test]
fn a_clash_of_a_value_with_a_structure_names_both() {
    let analysis = grammar(r#"S -> A B { A.v = B.v; }; A -> "a" { self.v = 1; }; B -> "b" { self.v.k = 2; };"#);
    on_every_engine(&analysis, "a b", |rejection, _| {
        assert!(says(rejection, "the plain value 1 against a structure that has the feature `k`"));
    });
}

#[test]
fn precedence_is_blamed_just_where_it_forbids() {
    let analysis = grammar(r#"precedence nonassoc "<"; precedence left "*"; E -> E "<" E | E "*" E | "n";"#);
    for engine in [Engine::Lr, Engine::Earley, Engine::Chart] {
        let reason = |text| parse(&analysis, &picture(text), engine, |_| {}).verdict.unwrap_err();
        assert!(reason("n < n < n").message.ends_with("precedence forbids that"));
        let unfinished = reason("n < n *");
        assert!(says(&unfinished, r#"expected `E` to the right of "*""#) && !says(&unfinished, r#"found "*""#));
    }
}

#[test]
fn a_set_says_why_it_lacks_a_member() {
    let analysis =
        grammar(r#"terminal n = "ellipse"; relation r = edge ""; T -> n, k:[T] { expand r(n, k.t); self.t = n; };"#);
    on_every_engine(&analysis, "digraph { a -> { b c } -> d }", |rejection, objects| {
        assert!(says(rejection, r#"needs ellipse "d", which another part holds already"#));
        assert_eq!(objects, ["d"]);
    });
    on_every_engine(&analysis, "digraph { a -> b -> a }", |rejection, _| assert!(says(rejection, "in a circle")));

    let analysis = grammar(r#"terminal n, m; relation r = edge ""; S -> n, [m]+ { expand r(n, m); };"#);
    on_every_engine(&analysis, "n", |rejection, _| assert!(says(rejection, "needs at least one `m`")));
}

#[test]
fn a_free_set_names_what_no_member_holds() {
    on_every_engine(&grammar(r#"Page -> [Pair]+; Pair -> "a" "b";"#), "a b a a b", |rejection, objects| {
        assert!(says(rejection, r#"no `Pair` holds "a" (id 3)"#));
        assert_eq!(objects, ["4"], "it stands where the pair should go on");
    });
}

#[test]
fn a_check_on_a_repetition_names_the_item_that_fails_it() {
    let analysis = grammar(r#"terminal n = re"\d+"; S -> n+ ";" { check all(num(x.text) < 5 for x in n); };"#);
    on_every_engine(&analysis, "1 2 7 3 4 ;", |rejection, objects| {
        assert_eq!((rejection.clause.as_ref().unwrap().values[0].1.as_str(), objects[0].as_str()), ("7", "3"));
        assert!(!says(rejection, "#"));
    });
}
