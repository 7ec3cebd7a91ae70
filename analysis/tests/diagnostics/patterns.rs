//! Options, repetitions, sets and precedence.

use vgram_analysis::Code;

use crate::{clean, codes, one};

#[test]
fn repetitions_are_flat_and_end() {
    one(
        Code::InvalidRepetition,
        r#"S -> («"a"+» "b")*  "c";"#,
        "a repetition cannot stand inside another; give it a rule of its own",
    );
    one(
        Code::InvalidRepetition,
        r#"S -> «("a"? "b"?)+» "c";"#,
        "what is repeated here can be empty, so it could be repeated without end",
    );
    one(Code::CyclicRule, r#"S -> «S "a"?» | "b";"#, "`S` derives itself and nothing else");
}

#[test]
fn a_head_is_always_there_once() {
    one(Code::InvalidRepetition, r#"S -> "a" «^"b"?»;"#, "a head must be there exactly once, in every spelling");
    one(Code::InvalidRepetition, r#"S -> «^"a"+»;"#, "a head must be there exactly once, in every spelling");
}

#[test]
fn a_list_is_no_element() {
    one(
        Code::InvalidRepetition,
        r#"S -> xs:"a"+ { check «xs.text» == "a"; };"#,
        "`xs` is a list, so it has no `text`; write `xs[0].text` for one, or `[x.text for x in xs]` for all",
    );
    one(
        Code::InvalidRepetition,
        r#"relation r; S -> x:"b" xs:"a"+ { expand r(x, «xs»); };"#,
        "this is a list, so it cannot be an argument of `expand`; test its items in a `check`",
    );
}

#[test]
fn labels_name_single_elements() {
    one(
        Code::InvalidRepetition,
        r#"S -> «op:("a" "b" | "c")»;"#,
        "a label on a group labels each alternative, so each must be one element",
    );
    one(Code::DuplicateName, r#"S -> ‹x›:"a" «x»:"b";"#, "two elements are labelled `x`");
}

#[test]
fn sets_have_their_own_signs() {
    one(
        Code::InvalidRepetition,
        r#"relation r; S -> x:"b", «"a"+» { expand r(x, x); };"#,
        "in a set rule, write `[X]` for any number, or `[X]+` for at least one",
    );
    one(Code::Syntax, r#"S -> "a" «["b"]»;"#, "`[...]` is a set, so this rule needs commas between its elements");
}

#[test]
fn a_set_is_fixed_by_objects() {
    one(
        Code::InvalidRepetition,
        r#"relation near(a, b) = a.x < b.x; S -> z:"c", ys:[A] { expand «near(z, ys)»; }; A -> "a";"#,
        "an `expand` on a set joins two objects, but `ys` is a group; name an attribute, as in `ys.first`",
    );
}

#[test]
fn only_what_is_always_there_connects() {
    one(
        Code::DisconnectedRule,
        r#"relation r; S -> A; A -> ‹x:"b"›, ‹ys:["a"]›, «‹z:"c"›» { expand r(x, ys), r(ys, z); };"#,
        "no `expand` joins the 2 parts of this rule: {x, ys} {z}",
    );
    one(
        Code::DisconnectedRule,
        r#"relation r; S -> ‹x:"b"›, ‹y:"a"?›, «‹z:"c"›» { expand r(x, y), r(y, z); };"#,
        "no `expand` joins the 2 parts of this rule: {x, y} {z}",
    );
}

#[test]
fn nothing_percolates_from_options_or_sets() {
    one(
        Code::MissingPercolation,
        r#"relation r; S -> ‹"c" A›; A -> «x:"b", y:"a"?» { expand r(x, y); self.first = y; self.last = x; };"#,
        "this rule of `A` does not set `first`, which the search needs",
    );
    one(
        Code::NonAtomicPercolation,
        r#"relation r; S -> ‹"c" A›; A -> x:"b", ys:["a"]+ { expand r(x, ys); self.first = «ys[0]»; self.last = x; };"#,
        "`first` must be one object, but here it gets a computed value",
    );
}

#[test]
fn levels_are_given_once_and_used() {
    one(
        Code::DuplicateName,
        r#"precedence left ‹"+"›; precedence right «"+"»; S -> S "+" S | "a";"#,
        "this has a level already",
    );
    one(Code::UnusedName, r#"precedence left "+", «spare»; S -> S "+" S | "a";"#, "the level `spare` is never used");
    one(
        Code::DuplicateName,
        r#"precedence left "+"; S -> S "+" S { precedence "+"; «precedence "+"»; } | "b";"#,
        "this rule has a level already",
    );
}

#[test]
fn habits_of_other_tools_are_answered() {
    one(Code::Syntax, r#"«%left» "+"; S -> "a";"#, r#"`%left` belongs to yacc; write `precedence left "+", "-";`"#);
    one(
        Code::Syntax,
        r#"S -> "-" S «%prec» negate | "a";"#,
        "`%prec` belongs to yacc; write `{ precedence NAME; }` after the rule's elements",
    );
    one(
        Code::Syntax,
        r#"S -> x[«0»] "a";"#,
        "an element takes no index; label it, as in `a:X b:X`, or repeat it, as in `xs:X+`, and write `xs[0]` in a clause",
    );
    one(
        Code::Syntax,
        r#"S -> xs:"a"+ { xs«[»0] = 1; };"#,
        "an equation cannot set an item of a list; compare it with `check`, or set the whole list",
    );
    one(
        Code::Syntax,
        r#"S -> "a" { check 1 «in» [1]; };"#,
        "write `contains(list, item)` to ask whether a list holds an item",
    );
    one(Code::Syntax, r#"S -> S «+» "a" | "a";"#, r#"write `S+` with no blank to repeat `S`, or `"+"` for a terminal"#);
    one(Code::Syntax, r#"S -> [xs«:»"a"];"#, "the label of a set stands before it, as in `xs:[X]`");
    one(Code::Syntax, r#"S -> ["a" «"b"»];"#, "a set holds one symbol, as in `[X]`; give the rest a rule of its own");
    one(
        Code::Syntax,
        r#"S -> ("a" | «)» "b";"#,
        "an alternative needs an element; write `( ... )?` for a group that may be absent",
    );
    one(Code::Syntax, r#"precedence «"+"»; S -> "a";"#, "write `left`, `right` or `nonassoc` before this");
    one(Code::Syntax, r#"import «shapes»; S -> "a";"#, r#"write the path in quotes, as in `import "shapes.vgram";`"#);
}

#[test]
fn a_free_set_belongs_to_a_start_symbol_that_no_rule_uses() {
    clean(r#"S -> ["a"]+, ["b"], "c";"#);
    assert!(codes(r#"S -> A "b"; A -> ["a"]+;"#).contains(&"invalid_repetition"));
    assert!(codes(r#"S -> ["a"]+ | "(" S ")";"#).contains(&"invalid_repetition"));
}

#[test]
fn a_set_of_at_least_one_connects() {
    clean(r#"relation r; S -> A; A -> x:"b", ys:["a"]+, z:"c" { expand r(x, ys), r(ys, z); };"#);
}

#[test]
fn a_conflict_is_told_in_the_written_rule() {
    let analysis = vgram_analysis::analyse(r#"S -> "x" "a"* "a"* "y";"#);
    let conflicts = analysis.diagnostics().iter().filter(|diagnostic| diagnostic.code == Code::LrConflict);
    let messages: Vec<&str> = conflicts.map(|conflict| conflict.message.as_str()).collect();
    assert!(messages[0].contains(r#"`S -> "x" "a"* • "a"* "y"`"#) && !messages.concat().contains('#'), "{messages:?}");
}

#[test]
fn a_comprehension_needs_its_brackets() {
    let message = "a comprehension stands in `[...]` or in a call, as in `all(x > 0 for x in xs)`";
    one(Code::Syntax, r#"S -> "a" { check x > 0 «for» x in [1]; };"#, message);
}

#[test]
fn overlapping_terminals_are_shown_in_the_written_rule() {
    let analysis = vgram_analysis::analyse(r#"terminal w = re"[a-z]+"; S -> ("if" | w)+;"#);
    let overlap = analysis.diagnostics().iter().find(|it| it.code == Code::OverlappingTerminals).unwrap();
    assert!(overlap.labels.iter().any(|label| label.message == r#"`S -> ("if" | • w)+` looks for `w`"#), "{overlap:?}");
}

#[test]
fn a_kind_after_is_counts_as_used() {
    clean(r#"S -> "a"+ { check !any(o is "b" for o in objects); };"#);
}
