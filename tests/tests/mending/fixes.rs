//! Quick fixes, through the protocol.

use vgram_analysis::{Severity, analyse};
use vgram_syntax::lexer;
use vgram_tests::lsp_client::Client;

use crate::{actions, examples, perform};

const CHART: &str =
    "terminal step, stop;\nrelation next;\nChart -> Body, stop { expand next(Body.out, stop); self.out = stop; };\n";

/// The text after each fix whose title begins so.
fn fixed(text: &str, title: &str) -> Vec<String> {
    let all = actions(&mut Client::start(), text, "quickfix");
    let wanted = all.iter().filter(|action| action["title"].as_str().unwrap().starts_with(title));
    wanted.map(|action| perform(text, action)).collect()
}

/// Each of the fixes replaces all of `old` by one of `new`, and leaves no error.
#[track_caller]
fn replaces(text: &str, title: &str, old: &str, new: &[&str]) {
    let expected: Vec<String> = new.iter().map(|new| text.replace(old, new)).collect();
    assert_eq!(fixed(text, title), expected);
    assert!(expected.iter().all(|text| !analyse(text).has_errors()));
}

#[test]
fn a_spelling_is_corrected_everywhere() {
    let text = "S -> \"😀\" Itme { self.v = Itme.v; } | Itme;\nItem -> \"a\" { self.v = 1; };";
    replaces(text, "Change", "Itme", &["Item"]);
    replaces("S -> \"a\" <rihgt> \"b\";", "Change", "rihgt", &["right"]);
    replaces("S -> A { check A.valeu > A.valeu; };\nA -> \"a\" { self.value = 1; };", "Change", "valeu", &["value"]);
    replaces("allow unused_nmae;\nS -> \"a\";", "Change", "nmae", &["name"]);
    replaces(&format!("{CHART}Body -> step {{ self.otu = step; }};"), "Change", "otu", &["out"]);
}

#[test]
fn a_name_is_declared_beside_its_kin() {
    replaces("terminal a; // one\r\nS -> a word;", "Declare", "one\r\n", &["one\r\nterminal word;\r\n"]);
    replaces("// Title\n/// Doc\nS -> \"a\" <flow> \"b\";", "Declare", "///", &["relation flow;\n\n///"]);
    replaces("S -> \"a\" Tail;\n", "Add a rule", "\n", &["\nTail -> \"tail\";\n"]);
    replaces("S -> a:\"a\" { check a.x < limit; };", "Declare", "S ->", &["let limit = 0;\n\nS ->"]);
    replaces("S -> a:\"a\" { check is_odd(a); };", "Declare", "S ->", &["let is_odd(p1) = true;\n\nS ->"]);
}

#[test]
fn each_element_that_could_supply_an_attribute_has_a_fix() {
    let text = format!("{CHART}Body -> step {{ self.out = step; }} | a:step, Body {{ expand next(a, Body.out);}};");
    replaces(&text, "Add", ");}", &["); self.out = a; }", "); self.out = Body.out; }"]);
    let text = format!("{CHART}Body -> step {{\n\tcost 1; // cheap\n}};");
    replaces(&text, "Add", "cheap\n", &["cheap\n\tself.out = step;\n"]);
    let labelled = ["^part1:\"+\" \"+\" { self.out = part1; }", "^\"+\" part2:\"+\" { self.out = part2; }"];
    replaces(&format!("{CHART}Body -> ^\"+\" \"+\";"), "Label", "^\"+\" \"+\"", &labelled);
}

#[test]
fn checks_that_would_join_a_rule_become_expanders() {
    let rule = |clauses: &str| format!("terminal a, b, c;\nrelation r;\nS -> a, b, c {{ {clauses} }};");
    replaces(&rule("check r(a, b); check r(b, c);"), "Turn", "check", &["expand"]);
    let mixed = "check (r(a, b) && (a.x > 0 || true)) && (r(b, c)) && r(a, c)";
    let split = "expand r(a, b), r(b, c); check (a.x > 0 || true) && r(a, c)";
    replaces(&rule(&format!("{mixed};")), "Turn", mixed, &[split]);
    let commented = "check r(a, b) // why\n && r(b, c)";
    replaces(&rule(&format!("{commented};")), "Turn", commented, &["// why\n    expand r(a, b), r(b, c)"]);
    // The rule would still be in two parts.
    assert_eq!(fixed(&rule("check r(a, b);"), "Turn"), [""; 0]);
}

#[test]
fn what_is_unused_is_removed() {
    replaces("terminal x, a;\nS -> a;", "Remove", "x, ", &[""]);
    replaces("terminal a, x;\nS -> a;", "Remove", ", x", &[""]);
    replaces("terminal a, // kept\nx;\nS -> a;", "Remove", ", // kept\nx", &[" // kept\n"]);
    replaces("// kept\r\n/// gone\r\nlet x = 1;\r\nS -> \"a\";", "Remove", "/// gone\r\nlet x = 1;\r\n", &[""]);
    replaces("S -> \"a\";\nT -> U; T -> U U;\nU -> \"u\";\n", "Remove", "T -> U; T -> U U;\nU -> \"u\";\n", &["\n"]);
    replaces("S -> \"a\" { cost 1; } | x:\"a\" { cost 1; };", "Remove", " | x:\"a\" { cost 1; }", &[""]);
}

#[test]
fn a_fix_that_would_add_an_error_is_not_offered() {
    // A terminal has no attribute `v`, and without `g` nothing would use `f`.
    assert_eq!(fixed("S -> thing { self.v = thing.v; };", "Declare"), [""; 0]);
    assert_eq!(fixed("deny unused_name; let f = 1; let g = f; S -> \"a\";", "Remove"), [""; 0]);
}

#[test]
fn every_fix_of_a_damaged_example_removes_its_diagnostic_and_adds_no_error() {
    let (mut client, mut tried) = (Client::start(), 0);
    for (_, whole) in examples() {
        let whole = whole.split("\nsample ").next().filter(|rules| rules.len() < 1500).unwrap_or_default();
        for token in lexer::tokens(whole).filter(|token| token.kind.is_name()) {
            for replacement in ["", &format!("{}é", &whole[token.span.range()])] {
                let text = format!("{}{replacement}{}", &whole[..token.span.start], &whole[token.span.end..]);
                let before = analyse(&text);
                for action in actions(&mut client, &text, "quickfix") {
                    let (after, code) = (analyse(&perform(&text, &action)), &action["diagnostics"][0]["code"]);
                    let [old, new] = [&before, &after].map(|analysis| analysis.diagnostics().iter());
                    let [with_code, errors] = [true, false].map(|by_code| {
                        [old.clone(), new.clone()].map(|all| {
                            all.filter(
                                |it| if by_code { it.code.name() == code } else { it.severity == Severity::Error },
                            )
                            .count()
                        })
                    });
                    let is_sample = action["title"] == "Add the example as a sample";
                    assert!(
                        (is_sample || with_code[1] < with_code[0]) && errors[1] <= errors[0],
                        "{action} in:\n{text}"
                    );
                    tried += 1;
                }
            }
        }
    }
    assert!(tried > 500, "{tried}");
}
