//! What a grammar without faults resolves to.

use vgram_analysis::ir::{Base, Origin, Path};
use vgram_analysis::names::Target;
use vgram_analysis::{Class, Engine, analyse};

/// The equations of the first rule, with elements as their indices.
fn equations(text: &str) -> Vec<(String, Origin)> {
    let analysis = analyse(text);
    let grammar = analysis.grammar().unwrap();
    let spell = |path: &Path| {
        let base = if let Base::Element(index) = path.base { index.to_string() } else { "self".into() };
        path.names.iter().fold(base, |text, name| text + "." + &grammar.attributes[*name])
    };
    let equations = grammar.rules[0].equations.iter();
    equations.map(|it| (format!("{} = {}", spell(&it.left), spell(it.right.path().unwrap())), it.origin)).collect()
}

#[test]
fn implied_equations_are_spelled_out() {
    use Origin::{ChainEnd, PassedUp, Written};
    let check = |rule: &str, expected: &[(&str, Origin)]| {
        let found = equations(&format!("{rule} A -> \"a\" {{ self.u = 1; self.v = 2; }};"));
        assert_eq!(found.iter().map(|(text, origin)| (text.as_str(), *origin)).collect::<Vec<_>>(), expected);
    };
    let first = ("self.first = 0.first", ChainEnd);
    check(
        "S -> A { self.u = A.v; };",
        &[("self.u = 0.v", Written), first, ("self.last = 0.last", ChainEnd), ("self.v = 0.v", PassedUp)],
    );
    check(
        "S -> A \"b\" { self = A; };",
        &[("self.u = 0.u", Written), ("self.v = 0.v", Written), first, ("self.last = 1", ChainEnd)],
    );
    check(
        "S -> A \"b\" { A = self.arg; b = self.last; };",
        &[("self.arg = 0", Written), ("1 = self.last", Written), first],
    );
}

#[test]
fn only_the_built_in_right_makes_a_string_grammar() {
    let class = |text: &str| analyse(text).grammar().unwrap().class();
    assert_eq!(class("S -> \"a\" <~left> \"b\";"), Class::String);
    assert_eq!(class("S -> \"a\" <left> \"b\";"), Class::Chain);
    assert_eq!(class("relation right; S -> \"a\" \"b\";"), Class::Chain);
    assert_eq!(class("S -> \"a\" \"b\" { self.last = a; };"), Class::Atomic);
}

#[test]
fn an_obstacle_names_its_rule() {
    let analysis = analyse("terminal a, b; S -> a | a, b { expand down(a, b); };");
    let obstacle = |engine| analysis.grammar().unwrap().obstacle(engine).unwrap();
    assert_eq!(
        obstacle(Engine::Lr).message,
        "it needs a grammar of class `chain`, but rule 2 (`S -> a, b`) is a set rule"
    );
    assert_eq!(obstacle(Engine::Fringe).message, "rule 2 (`S -> a, b`) uses `down`, which has no `fringe` declaration");
    assert_eq!(obstacle(Engine::Td).rule, Some(2));
}

#[test]
fn names_and_doc_comments_are_recorded() {
    let text = "// no\n/// A dot,\n/// small.\nterminal a; /// no\nlet f(p) = p.x;\nS -> l:\"a\" { cost f(l); };";
    let analysis = analyse(text);
    assert_eq!(analysis.resolved().symbols[0].doc.as_deref(), Some("A dot,\nsmall."));
    assert_eq!(analysis.resolved().functions[0].doc, None);
    let kind = |target: Target| format!("{target:?}").split('(').next().unwrap().to_owned();
    let occurrences = analysis.occurrences().iter();
    let found: Vec<_> = occurrences
        .map(|it| format!("{}{}{}", kind(it.target), if it.is_definition { '=' } else { ':' }, &text[it.span.range()]))
        .collect();
    assert_eq!(
        found.join(" "),
        "Symbol=a Function=f Local=p Local:p Attribute:x Symbol=S Label=l Symbol:\"a\" Function:f Label:l"
    );
}
