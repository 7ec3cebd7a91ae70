//! Each engine's steps against the worked example of its paper.

use vgram_analysis::{Analysis, Engine};
use vgram_parsers::Step;

use crate::{example, grammar, parse, picture};

/// Figure 3 of Wittenburg 1993. The ids are the paper's indices.
const FLOWCHART: &str = "digraph {
    1 [shape=oval]; 2 [shape=diamond]; 4 [shape=rectangle]; 8 [shape=circle]; 16 [shape=oval]
    1 -> 2 [label=next]; 2 -> 4 [label=yes]; 2 -> 8 [label=no]; 4 -> 8 -> 16 [label=next]
}";

fn trace(analysis: &Analysis, text: &str, engine: Engine, from: Option<&str>) -> Vec<Step> {
    let picture = picture(text);
    let outcome = parse(analysis, &picture, engine, |options| {
        (options.trace, options.from) = (true, from.map(|id| picture.find(id).unwrap()));
    });
    assert!(outcome.verdict.is_ok());
    outcome.trace
}

/// The operation, the item, and the cover as the papers' bit vector.
fn lines<'s>(steps: impl IntoIterator<Item = &'s Step>) -> Vec<String> {
    let bits = |step: &Step| step.cover.iter().map(|object| 1 << object.index()).sum::<u32>();
    steps.into_iter().map(|step| format!("{} {} {}", step.operation, step.item, bits(step))).collect()
}

#[test]
fn earley_makes_the_fourteen_states_of_wittenburg_1993_section_6() {
    let steps = trace(&example("flowchart"), FLOWCHART, Engine::Earley, Some("4"));
    assert_eq!(steps.iter().take_while(|step| step.operation == "init").count(), 7);
    let has_cover = |step: &&Step| !step.cover.is_empty();
    assert_eq!(
        lines(steps.iter().filter(has_cover).filter(|step| !step.item.contains('•'))),
        ["scan [Block in=4 out=4] 4", "scan [Block in=2 out=8] 14", "scan [Flowchart] 31"]
    );
    assert_eq!(
        lines(
            steps
                .iter()
                .filter(has_cover)
                .filter(|step| step.item.contains("Block oval •") || step.item.contains("diamond •"))
        ),
        ["scan [2<2,1,3>: Block -> Block diamond • circle] 6", "scan [1<2,1,3>: Flowchart -> Block oval • oval] 15"]
    );
    assert_eq!(steps.len(), 14);
}

#[test]
fn earley_predicts_through_the_table_from_the_first_oval() {
    let steps = trace(&example("flowchart"), FLOWCHART, Engine::Earley, Some("1"));
    let predicted: Vec<_> =
        steps.iter().filter(|step| step.operation == "predict" && step.item.ends_with("at 2")).collect();
    assert_eq!(lines(predicted), ["predict [2<1,2,3>: Block -> • diamond Block circle] at 2 0"]);
}

#[test]
fn fringe_starts_at_the_minimal_objects_and_its_searches_meet() {
    let analysis = grammar(
        "terminal a; relation r; fringe r(lo, hi);
         S -> x:a, y:a, T { expand r(x, T.lo), r(y, T.lo); self.lo = x; self.hi = T.hi; };
         T -> a { self.lo = a; self.hi = a; };",
    );
    let steps = trace(&analysis, "digraph { node [kind=a]; edge [label=r]; z; p -> z; q -> z }", Engine::Fringe, None);
    let starts: Vec<_> = steps.iter().filter(|step| step.operation == "init").map(|step| step.item.as_str()).collect();
    assert_eq!(starts, ["[1<1,3,2>: S -> • a T a] at p", "[1<1,3,2>: S -> • a T a] at q"]);
    assert_eq!(steps.iter().filter(|step| step.operation == "predict").count(), 1);
}

#[test]
fn the_inverse_completer_reuses_a_finished_group() {
    let analysis = grammar("S -> A B | Late B; A -> \"a\"; Late -> Later; Later -> Latest; Latest -> A; B -> \"b\";");
    let steps = trace(&analysis, "a b", Engine::Earley, Some("1"));
    assert!(steps.iter().any(|step| step.operation == "inverse-complete"), "{:#?}", lines(&steps));
}

#[test]
fn chart_makes_the_six_states_of_wittenburg_1991_section_4() {
    let steps = trace(&example("fraction"), " 5\n---\n 2", Engine::Chart, None);
    assert_eq!(
        lines(&steps),
        [
            "lex [Formula] 1",
            "lex [Infix] 2",
            "propose [1<1,2,3>: Formula -> Infix • Formula Formula] 2",
            "expand [1<1,2,3>: Formula -> Infix Formula • Formula] 3",
            "lex [Formula] 4",
            "complete [Formula] 7",
        ]
    );
    assert_eq!((&steps[3].from[..], &steps[5].from[..]), (&[3, 1][..], &[4, 5][..]));
}

fn joint_nodes(steps: &[Step]) -> Vec<String> {
    lines(steps.iter().filter(|step| matches!(step.operation, "start" | "rendezvous" | "accept")))
}

#[test]
fn rendezvous_follows_example_4_1() {
    let steps = trace(&example("two_words"), "c d d", Engine::Rendezvous, Some("2"));
    assert_eq!(
        joint_nodes(&steps),
        [
            "start ({(I4, R3)}, d, 2, 2) 2",
            "rendezvous ({(I2, R4), (I5, R2), (I6, R2), (I6, R4)}, C, 2, 2) 2",
            "rendezvous ({(I2, R4), (I5, R2), (I6, R2), (I6, R4)}, C, 1, 2) 3",
            "rendezvous ({(I1, R1)}, S, 1, 3) 7",
            "accept [S first=1 last=3] 7",
        ]
    );
    assert!(lines(&steps).contains(&"reduce (I5, C, 3) 4".to_owned()));
}

/// The paper numbers states and objects otherwise; its joint graphs have the same two pairs each.
#[test]
fn rendezvous_follows_example_5_4() {
    let steps = trace(&example("staircase"), "a a\n  a a\n    a a", Engine::Rendezvous, Some("3"));
    assert_eq!(
        joint_nodes(&steps),
        [
            "start ({(I3, R5), (I5, R3)}, a, 3, 3) 4",
            "rendezvous ({(I2, R2), (I2, R4)}, A, 3, 4) 12",
            "rendezvous ({(I1, R1), (I4, R1)}, S, 3, 6) 60",
            "rendezvous ({(I1, R1), (I4, R1)}, S, 1, 6) 63",
            "accept [S first=1 last=6] 63",
        ]
    );
}

/// After the "m", a long row could follow in either rule, but only one of them can have an "x" before it.
#[test]
fn a_parser_fails_once_its_partners_in_the_joint_graph_have() {
    let analysis =
        grammar(r#"S -> "x" "m" Left | "z" "y" "m" Right | "m"; Left -> Left "a" | "a"; Right -> Right "a" | "a";"#);
    let steps = trace(&analysis, &format!("x m {}", "a ".repeat(50)), Engine::Rendezvous, Some("2"));
    let count = |operation: &str, word: &str| {
        steps.iter().filter(|it| it.operation == operation && it.item.contains(word)).count()
    };
    assert_eq!((count("fail", "forward"), count("reduce", "Left")), (1, 50));
    assert!(count("reduce", "Right") < 2, "{}", count("reduce", "Right"));
}

#[test]
fn a_failed_parser_does_not_come_back_through_a_merged_stack() {
    let analysis = grammar("terminal p, q, x, a, v, w; S -> p x A v w w | q x A v; A -> a a a;");
    let steps = trace(&analysis, "p x a a a v w w", Engine::Rendezvous, Some("2"));
    assert_eq!(steps.iter().filter(|step| step.operation == "shift" && step.item.contains(", v,")).count(), 1);
}

#[test]
fn lr_shifts_in_the_order_that_the_positions_give() {
    let steps = trace(&example("blocks"), "# # => # #\n# #    # #", Engine::Lr, None);
    let shifted = steps.iter().filter(|step| step.operation == "shift").map(|step| step.cover[0].index() + 1);
    assert_eq!(shifted.collect::<Vec<_>>(), [1, 6, 2, 7, 3, 4, 5, 8, 9]);
}

/// The steps that lead to one, oldest first. A pop follows from the item below and the one on top.
fn path_to(steps: &[Step], last: usize) -> Vec<&Step> {
    let mut numbers = std::collections::BTreeSet::new();
    let mut pending = vec![last];
    while let Some(number) = pending.pop() {
        if numbers.insert(number) {
            pending.extend(&steps[number - 1].from);
        }
    }
    numbers.into_iter().map(|number| &steps[number - 1]).collect()
}

#[test]
fn ghi_takes_the_clauses_of_figure_1() {
    let steps = trace(&example("heads"), "c a b s", Engine::Ghi, None);
    let last = steps.iter().position(|step| step.item == "[-1, S' -> ⊥(S), 4]").unwrap() + 1;
    let path = path_to(&steps, last);
    let clauses: Vec<_> = path.iter().map(|step| step.operation).collect();
    assert_eq!(clauses.join(" "), "init 3a 1a 3b 1a 1d 7b 2a 1a 1d 4a 3b 1a 1d 5b 5b 7a 1a 1d 5a");
    assert_eq!(path[1].item, "[0, 3, {S -> ((c)A(b))s, S -> (A(d))s, S -> (B)s}, 4, 4]");
    assert_eq!(path[6].item, "[0, 1, {(c)A(b), A(d), B -> A(b)}, 2, 3]");
    assert_eq!(path[14].item, "[0, (c)A(b), 3]");
}

#[test]
fn each_head_driven_engine_has_its_own_items() {
    let analysis = grammar("terminal a, b, c; S -> A | B; A -> ^a b | ^a c; B -> ^a b b;");
    let first_items = |engine| {
        let steps = trace(&analysis, "a b", engine, None);
        let over_a = steps
            .into_iter()
            .filter(|step| step.cover.len() == 1)
            .map(|step| format!("{} {}", step.operation, step.item));
        let mut items: Vec<_> = over_a.collect();
        items.sort();
        items
    };
    let dotted = |clause| {
        ["A -> • a • b", "A -> • a • c", "B -> • a • b b"].map(|rule| format!("{clause} [0, 0, {rule}, 1, 2]"))
    };
    assert_eq!(first_items(Engine::Td), dotted("1"));
    assert_eq!(first_items(Engine::Hc), dotted("1a"));
    assert_eq!(first_items(Engine::Phi), ["1a [0, 0, A -> a, 1, 2]", "1a [0, 0, B -> a, 1, 2]"]);
    assert_eq!(first_items(Engine::Ehi), ["1a [0, 0, {A, B} -> a, 1, 2]"]);
    assert_eq!(first_items(Engine::Ci), ["1a [0, 0, a, 1, 2]"]);
    assert_eq!(first_items(Engine::Hi), ["2a [-1, -1, {A -> • a • b, A -> • a • c, B -> • a • b b}, 1, 2]"]);
}

#[test]
fn phi_and_ehi_share_the_common_infixes_that_hc_repeats() {
    let analysis = grammar(
        "terminal a, b, c, d, e, f, g; S -> A | B;
         A -> ^a b c d | ^a b c e; B -> ^a b c f | ^a b c g;",
    );
    let [hc, phi, ehi] =
        [Engine::Hc, Engine::Phi, Engine::Ehi].map(|engine| parse(&analysis, &picture("a b c d"), engine, |_| {}).work);
    // Besides the infixes `a`, `a b` and `a b c`, each makes the first and last items and those for A and S.
    assert_eq!([hc.items, phi.items, ehi.items], [4 * 3 + 4, 2 * 3 + 4, 3 + 4]);
    assert!(hc.steps > phi.steps && phi.steps > ehi.steps);
}

#[test]
fn a_trace_changes_nothing_and_only_looks_back() {
    let (analysis, picture) = (example("ambiguous_sum"), picture("9 - 1 - 2 - 3"));
    for engine in analysis.grammar().unwrap().engines() {
        let [plain, traced] =
            [false, true].map(|trace| parse(&analysis, &picture, engine, |options| options.trace = trace));
        assert!(plain.trace.is_empty() && !traced.trace.is_empty());
        assert_eq!((plain.work, plain.verdict.unwrap().trees), (traced.work, traced.verdict.unwrap().trees));
        assert!(
            traced
                .trace
                .iter()
                .enumerate()
                .all(|(index, step)| step.from.iter().all(|&from| (1..=index).contains(&from)))
        );
    }
}
