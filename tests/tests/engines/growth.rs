//! The work on a sequence grows with its length, and not with its square, wherever the search begins.

use vgram_analysis::Engine;

use crate::{example, grammar, parse, picture};

fn assert_linear(analysis: &vgram_analysis::Analysis, engines: &[Engine], draw: impl Fn(usize) -> String) {
    for &engine in engines {
        let [small, large] = [200, 800].map(|size| {
            let picture = picture(&draw(size));
            let middle = picture.objects().nth(size / 2).map(|object| object.index());
            let outcome = parse(analysis, &picture, engine, |options| options.from = middle);
            assert_eq!(outcome.verdict.unwrap().tree_count, "1");
            outcome.work.steps
        });
        assert!(large < 5 * small, "{engine:?}: {small} steps, then {large}");
    }
}

fn path(size: usize) -> String {
    (0..size).map(|node| format!("n{node}")).collect::<Vec<_>>().join(" -> ")
}

const ANY_START: [Engine; 3] = [Engine::Earley, Engine::Chart, Engine::Rendezvous];

#[test]
fn lists_that_recurse_on_either_side() {
    for rules in [r#"S -> S "a" | "a";"#, r#"S -> "a" S | "a";"#] {
        assert_linear(&grammar(rules), &ANY_START, |size| "a ".repeat(size));
    }
}

#[test]
fn a_staircase() {
    let draw = |size: usize| (0..size / 2).map(|step| format!("{}a a\n", "  ".repeat(step))).collect();
    assert_linear(&example("staircase"), &[Engine::Lr, Engine::Rendezvous, Engine::Earley, Engine::Chart], draw);
}

const SEQUENCE: &str = r#"terminal box; relation next = edge "";
    Sequence -> Sequence, box { expand next(Sequence.out, box); self.in = Sequence.in; self.out = box; }
              | box { self.in = box; self.out = box; };"#;

#[test]
fn a_sequence_between_two_ovals() {
    let analysis = grammar(&format!(
        "terminal oval; Chart -> a:oval, Sequence, z:oval {{ expand next(a, Sequence.in), next(Sequence.out, z); }}; {SEQUENCE}"
    ));
    let draw = |size| format!("digraph {{ a, z [shape=oval]; node [shape=box]; a -> {} -> z }}", path(size));
    assert_linear(&analysis, &[Engine::Earley, Engine::Chart], draw);
}

#[test]
fn a_bare_sequence_whose_edges_must_all_be_used() {
    let draw = |size| format!("digraph {{ node [shape=box]; {} }}", path(size));
    assert_linear(&grammar(&format!("{SEQUENCE} cover edges;")), &[Engine::Earley, Engine::Chart], draw);
}

#[test]
fn a_repetition() {
    let analysis = grammar(r#"S -> "[" xs:"a"+ "]" { check all(x.w > 0 for x in xs); self.count = len(xs); };"#);
    assert_linear(&analysis, &[Engine::Lr, Engine::Earley, Engine::Chart, Engine::Rendezvous], |size| {
        format!("[ {}]", "a ".repeat(size))
    });
}

#[test]
fn a_node_with_many_children() {
    let draw = |size| format!("digraph {{ root -> {{ {} }} }}", path(size).replace("->", ""));
    assert_linear(&example("tree"), &[Engine::Earley, Engine::Chart], draw);
}

#[test]
fn a_free_set_of_states_that_lie_flat_or_nest() {
    for parent_of in [|_| 0, |state| state / 2, |state| state - 1] {
        let states =
            |size| String::from_iter((1..size).map(|state: usize| format!("n{state} [parent=n{}];", parent_of(state))));
        let draw = |size| format!("digraph {{ i [shape=point]; i -> {}; {} }}", path(size), states(size));
        assert_linear(&example("states"), &[Engine::Earley, Engine::Chart], draw);
    }
    let draw = |size| format!("digraph {{ i [shape=point]; i -> {} }}", path(size));
    assert_linear(&example("states"), &[Engine::Earley, Engine::Chart], draw);
}

#[test]
fn a_check_on_all_of_a_repetition_goes_on_from_its_last_result() {
    let analysis = grammar(
        r#"terminal n = re"\d+";
           S -> limit:n (xs:n xs:n)+ {
               check all(x.w <= limit.w for x in xs) && any(x.text == "7" for x in xs);
               check sum(num(x.text) for x in xs if x.text != "7") == num(limit.text);
           };"#,
    );
    let ones = |count: usize| "1 ".repeat(count);
    for engine in [Engine::Lr, Engine::Earley, Engine::Chart] {
        let run = |text: String| parse(&analysis, &picture(&text), engine, |_| ());
        assert!(run(format!("99 {}7 {}", ones(60), ones(39))).verdict.is_ok());
        assert!(run(format!("98 {}7 {}", ones(60), ones(39))).verdict.is_err());
        assert!(run(format!("100 {}", ones(100))).verdict.is_err());
        assert!(run(format!("99 {}001 7 {}", ones(60), ones(38))).verdict.is_err());
        let [small, large] = [201, 801].map(|count| run(format!("{count} 7 {}", ones(count))).work.items);
        assert!(large < 5 * small, "{engine:?}: {small} items, then {large}");
    }
}

#[test]
fn a_check_on_every_member_keeps_no_choices_apart() {
    let page = grammar(
        r#"terminal n = "ellipse"; relation r = edge "";
           Page -> cs:[Chain]+ { check all(c.k > 0 for c in cs) && any(c.k > 1 for c in cs); };
           Chain -> (<r> n)+ { self.k = len(n); };"#,
    );
    let pairs: String = (0..40).map(|pair| format!("a{pair} -> b{pair}; ")).collect();
    let outcome = parse(&page, &picture(&format!("digraph {{ {pairs} }}")), Engine::Earley, |_| ());
    assert_eq!(outcome.verdict.unwrap().tree_count, ((1_u64 << 40) - 1).to_string());

    let row = grammar(r#"S -> A+ { check sum(x.w for x in A) == 41; }; A -> "a"+;"#);
    for engine in [Engine::Lr, Engine::Earley, Engine::Chart] {
        let outcome = parse(&row, &picture(&"a ".repeat(30)), engine, |_| ());
        // Each of 18 cuts among the 29 gaps takes one blank from a width of 59.
        assert_eq!(outcome.verdict.unwrap().tree_count, "34597290");
    }
}

#[test]
fn asking_every_object_whether_it_reaches_itself() {
    let analysis = grammar(
        r#"terminal n = "ellipse"; relation r = edge ""; Page -> [n];
           warning circle: o.id for o in objects if contains(reachable(r, o), o);
           warning ahead: o.id for o in objects if o.id == "n0" && contains(reachable(r, o), objects[7]);"#,
    );
    let mut options = vgram_parsers::Options::default();
    options.budget = options.budget.with_max_items(200_000);
    let picture = picture(&format!("digraph {{ {}; n3 -> n1; n9 -> n9 }}", path(5000)));
    let outcome = vgram_parsers::Parser::new(analysis.grammar().unwrap()).parse(&picture, &options).unwrap();
    let messages: Vec<&str> = outcome.findings.iter().map(|finding| finding.message.as_str()).collect();
    assert_eq!(messages, ["n1", "n2", "n3", "n9", "n0"]);
}

const CHAIN_ENGINES: [Engine; 4] = [Engine::Lr, Engine::Rendezvous, Engine::Earley, Engine::Chart];

fn fault(name: &str) -> vgram_analysis::Analysis {
    grammar(&std::fs::read_to_string(vgram_tests::project_root().join(format!("tests/faults/{name}.vgram"))).unwrap())
}

/// A square with a row of words over rows of numbers.
fn grid(size: usize) -> String {
    let side = size.isqrt();
    format!("{}\n{}", "h ".repeat(side), format!("{}\n", "7 ".repeat(side)).repeat(side - 1))
}

#[test]
fn a_line_break_that_would_leave_words_behind_is_never_taken() {
    assert_linear(&fault("lines_exponential"), &CHAIN_ENGINES, grid);
    assert_linear(&fault("table"), &CHAIN_ENGINES, grid);
}

#[test]
fn the_same_holds_for_columns_and_where_each_object_has_two_ways_in() {
    let columns = r#"terminal word = re"\w+"; relation beside(a, b) = b.x > a.x nearest (b.x, b.y);
        Page -> Page <beside> Column | Column; Column -> Column <down> word | word;"#;
    assert_linear(&grammar(columns), &CHAIN_ENGINES, grid);
    let titled = r#"terminal word = re"\w+"; relation break(a, b) = b.y > a.y nearest (b.y, b.x);
        Page -> Page <break> Line | Page <down> Line | Line; Line -> Line word | word;"#;
    assert_linear(&grammar(titled), &CHAIN_ENGINES, grid);
}

#[test]
fn lines_with_a_stray_word_are_rejected_within_the_limit() {
    let (analysis, picture) = (fault("lines_exponential"), picture(&format!("{0}a ? b\n{0}", "a b c d\n".repeat(30))));
    for engine in CHAIN_ENGINES {
        let outcome =
            parse(&analysis, &picture, engine, |options| options.budget = options.budget.with_max_items(50_000));
        assert!(outcome.verdict.is_err(), "{engine:?}");
    }
}
