//! Large and deep grammars, on the small stack of a test thread.

use vgram_analysis::{Budget, Code, Stop, analyse_within};

use crate::{clean, faults};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn messages(text: &str) -> Vec<String> {
    faults(text).into_iter().map(|fault| fault.message).collect()
}

#[test]
fn nesting_is_bounded() {
    for (open, close) in [("(", ")"), ("-", ""), ("abs(", ")"), ("1 + ", ""), ("true ? 1 : ", "")] {
        let nested = |depth: usize| format!("S -> \"a\" {{ cost {}1{}; }};", open.repeat(depth), close.repeat(depth));
        clean(&nested(255));
        assert_eq!(messages(&nested(256)), ["this expression nests more than 256 deep; name a part with `let`"]);
        assert_eq!(messages(&nested(50_000)), ["this expression nests more than 256 deep; name a part with `let`"]);
    }
}

#[test]
fn depth_through_calls_is_bounded() {
    let chain = |length: usize| {
        lines(length, |index| format!("let f{index}(v) = f{}(v);", index + 1))
            + &format!("let f{length}(v) = v; S -> \"a\" {{ cost f0(1); }};")
    };
    clean(&chain(1_900));
    assert_eq!(messages(&chain(10_000)), ["`f8000` nests more than 2000 deep, with all that it calls"]);
}

#[test]
fn calls_that_double_at_each_step_are_checked_once() {
    clean(
        &(lines(100, |index| format!("let f{index}(v) = f{0}(v) + f{0}(v);", index + 1))
            + "let f100(v) = v; S -> \"a\" { cost f0(1); };"),
    );
}

#[test]
fn long_tokens_and_long_chains_of_rules() {
    let long = "é".repeat(200_000);
    clean(&format!("//{long}\n{long} -> \"{long}\"{};", " ".repeat(200_000)));
    assert_eq!(messages(&format!("S -> \"a\" {{ cost {}; }};", "9".repeat(200_000))), ["this number is too large"]);
    let units = lines(10_000, |index| format!("A{index} -> A{};", index + 1));
    clean(&format!("S -> A0, \"b\" {{ expand right(A0.last, b); self.last = b; }}; {units} A10000 -> \"a\";"));
}

#[test]
fn thousands_of_mistakes_are_each_reported() {
    for (line, code) in
        [("S -> \"a#\" <;", Code::Syntax), ("S -> missing#;", Code::UndefinedName), ("oops#;", Code::Syntax)]
    {
        let found = faults(&lines(5_000, |index| line.replace('#', &index.to_string())));
        assert_eq!(found.len(), 5_000);
        assert!(found.iter().all(|fault| fault.code == code));
    }
}

#[test]
fn a_cancelled_budget_stops_the_analysis() {
    let budget = Budget::default();
    budget.cancel();
    assert_eq!(analyse_within("S -> \"a\";", &budget).err(), Some(Stop::Cancelled));
}
