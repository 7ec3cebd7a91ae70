use vgram_analysis::Code::WrappedEdge;

use crate::{clean, one};

const TOP: &str = "terminal a, b; relation yes, no; ‹cover edges;›";
const EITHER: &str = "relation either(p, q) = yes(p, q) || no(p, q);";

#[test]
fn an_edge_behind_a_relation_is_not_used() {
    let message = "under `cover edges`, the relation `either` uses no edge";
    let found = |rule: &str| {
        let text = format!("{TOP} {EITHER} {rule}").replace(['‹', '›'], "");
        crate::faults(&text).into_iter().map(|fault| (fault.code, fault.message)).collect::<Vec<_>>()
    };
    for rule in ["S -> a <either> b;", "S -> a <~either> b;", "S -> a, b { expand either(a, b); };"] {
        assert_eq!(found(rule), [(WrappedEdge, message.to_owned())], "{rule}");
    }
}

#[test]
fn an_edge_behind_an_operator_or_a_let_is_not_used() {
    let message = "under `cover edges`, this condition uses no edge";
    one(WrappedEdge, &format!("{TOP} S -> a b {{ check «‹yes(a, b)› || no(a, b)»; }};"), message);
    one(WrappedEdge, &format!("{TOP} S -> a <yes> b {{ check «‹yes(b, a)› || no(b, a)»; }};"), message);
    let through_let = "terminal a, b; relation yes; cover edges; let f(p, q) = yes(p, q); S -> a b { check f(a, b); };";
    assert_eq!(crate::codes(through_let), ["wrapped_edge"]);
}

#[test]
fn a_test_that_needs_no_edge_to_be_used_is_fine() {
    let top = TOP.replace(['‹', '›'], "");
    clean(&format!("{top} S -> a <yes> b {{ check !no(a, b); }};"));
    clean(&format!("{top} {EITHER} S -> a <yes> b {{ check either(a, b); }};"));
    clean(&format!("{top} {EITHER} S -> A {{ check either(A.first, A.last); }}; A -> a <yes> b;"));
    clean(&format!("terminal a, b; relation yes, no; {EITHER} S -> a <either> b;"));
}
