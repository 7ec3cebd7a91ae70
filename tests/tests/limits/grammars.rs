//! Grammars that ask for too much, and results that are deep or circular.

use crate::{ANY_ROW, Capped, EVERY_SUBSET};

#[test]
fn the_default_limit_on_items_fits_under_the_cap() {
    let (few, many) = ("a ".repeat(40), "a ".repeat(1500));
    let strings = "S -> S S | S S S | \"a\";";
    let capped = Capped::new(
        300,
        &[("sets.vgram", EVERY_SUBSET), ("strings.vgram", strings), ("few.txt", &few), ("many.txt", &many)],
    );
    for (files, engines) in [
        ("sets.vgram few.txt", &["lr", "rendezvous", "earley", "chart"][..]),
        ("strings.vgram many.txt", &["td", "hi", "ghi"]),
    ] {
        for engine in engines {
            capped.says(&format!("parse {files} --engine {engine}"), 2, &["items was reached", "--max-items"]);
        }
    }
}

#[test]
fn time_is_limited() {
    let capped = Capped::new(1024, &[("g.vgram", EVERY_SUBSET), ("p.txt", &"a ".repeat(40))]);
    capped.says("parse g.vgram p.txt p.txt --timeout 0.05", 2, &["time limit of 0.05 s", "--timeout"]);
}

#[test]
fn expressions_nest_only_so_far() {
    let capped = Capped::new(1024, &[]);
    for (open, close) in [("(1 + ", ")"), ("-", ""), ("abs(", ")"), ("1 + ", ""), ("true ? 1 : ", "")] {
        let expression = format!("{}1{}", open.repeat(20_000), close.repeat(20_000));
        capped.write("g.vgram", format!("S -> \"a\" {{ cost {expression}; }};"));
        capped.says("check g.vgram --format json", 1, &["more than 256 deep", "`let`"]);
    }
    let calls: String = (1..3000).map(|n| format!("let f{n}(x) = f{}(x);\n", n - 1)).collect();
    capped.write("g.vgram", format!("let f0(x) = x;\n{calls}S -> \"a\" {{ cost f2999(1); }};"));
    capped.says("check g.vgram", 1, &["more than 2000 deep"]);
}

#[test]
fn a_table_with_too_many_states_is_refused_and_another_engine_parses() {
    // Each set of the letters read so far is a state.
    let rules = (0..18).map(|own| {
        let others: String = (0..18).filter(|&n| n != own).map(|n| format!("\"a{n}\" A{own} | ")).collect();
        format!("S -> A{own};\nA{own} -> {others}\"b{own}\";\n")
    });
    let capped = Capped::new(1024, &[("g.vgram", &rules.collect::<String>()), ("p.txt", "a1 b0")]);
    capped.says("parse g.vgram p.txt --engine lr", 2, &["100000 states", "`earley`", "--max-states"]);
    capped.says("parse g.vgram p.txt", 0, &["accepted"]);
}

#[test]
fn the_limit_on_states_can_be_raised_and_lowered() {
    let tails: String = (1..17).map(|n| format!("T{n} -> a T{0} | b T{0};\n", n + 1)).collect();
    let grammar = format!("terminal a, b; S -> a S | b S | a T1;\n{tails}T17 -> a | b;");
    let capped = Capped::new(4096, &[("g.vgram", &grammar), ("row.vgram", ANY_ROW), ("p.txt", &"a ".repeat(18))]);
    capped.says("tables g.vgram --summary", 2, &["100000 states", "VGRAM_MAX_STATES"]);
    capped.says("parse g.vgram p.txt --engine lr --max-states 1000000", 0, &["accepted"]);
    let lowered = capped.command("check row.vgram").env("VGRAM_MAX_STATES", "2").output().unwrap();
    assert!(String::from_utf8(lowered.stdout).unwrap().contains("more than 2 states"));
}

#[test]
fn a_tree_100_000_deep_is_printed_in_every_format() {
    let capped = Capped::new(1024, &[("g.vgram", ANY_ROW), ("p.txt", &"a ".repeat(100_000))]);
    for (format, end) in
        [("text", "(id 100000)"), ("json", "}"), ("svg", "</svg>"), ("dot", "}"), ("dot --draw tree", "}")]
    {
        let printed = capped.run(&format!("parse g.vgram p.txt --format {format}"), 0);
        assert!(printed.trim_end().ends_with(end) && (1_000_000..100_000_000).contains(&printed.len()), "{format}");
    }
}

#[test]
fn a_cyclic_feature_structure_is_printed_once() {
    let grammar = "S -> \"a\" { self.ring.next = self.ring; self.ring.mark = 77; };";
    let capped = Capped::new(1024, &[("g.vgram", grammar), ("p.txt", "a")]);
    for format in ["text", "json"] {
        assert_eq!(capped.run(&format!("parse g.vgram p.txt --format {format}"), 0).matches("77").count(), 1);
    }
}
