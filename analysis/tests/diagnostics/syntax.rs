use vgram_analysis::Code;

use crate::{clean, codes, one};

#[track_caller]
fn syntax(marked: &str, message: &str) {
    one(Code::Syntax, marked, message);
}

#[test]
fn a_missing_semicolon_does_not_swallow_the_next_statement() {
    let message = "this statement needs a closing `;`";
    syntax("S -> A «\"b\"»\nA -> \"a\";", message);
    syntax("S -> A «\"b\"» A -> \"a\";", message);
    syntax("S -> «a»\nterminal a;", message);
    syntax("terminal a, «b»\nS -> a b;", message);
    syntax("S -> A { cost 1; «}»\nA -> \"a\";", message);
    syntax("S -> \"a\" { self.v = «1» self.u = self.v; };", "this clause needs a closing `;`");
    syntax(
        "S -> \"a\" { self.v = «1» }; sample \"s\" accepts text \"a\" { check self.v == 1; };",
        "this clause needs a closing `;`",
    );
}

#[test]
fn unclosed_brackets_are_marked_where_they_open() {
    syntax("S -> \"a\" «<~down» \"b\";", "this link needs a closing `>`");
    syntax("S -> \"a\" { cost abs«(»1 + (2); };", "this `(` needs a closing `)`");
    syntax("S -> A «{» cost 1; | \"b\";\nA -> \"a\";", "this block needs a closing `}`");
    syntax("S -> A «{» cost 1; ;\nA -> \"a\";", "this block needs a closing `}`");
    syntax("S -> A «\"b;»\nA -> \"a\";", "this string needs a closing `\"`");
    syntax("S -> A { self.v = «\"b; };»\nA -> \"a\";", "this string needs a closing `\"`");
    syntax("S -> A;\nsample \"s\" accepts text «\"\"\"»\n  a\nA -> \"a\";", "this picture needs a closing `\"\"\"`");
}

#[test]
fn common_slips_have_words_of_their_own() {
    syntax("«termnal» a; S -> a;", "`termnal` is not a keyword, and no `->` follows it");
    syntax("S -> A; A «=» \"a\";", "expected `->`, found `=`");
    syntax("S -> \"a\"«;» | \"b\";", "this `;` ends the statement too early");
    syntax("S -> a:\"a\" { check a.x «=» 1; };", "write `==` to compare");
    syntax("S -> \"a\" { cost 1 + «;» };", "expected an expression, found `;`");
    syntax("S -> \"a\" \"b\"«,» \"c\";", "a rule is a chain or a set: put commas between all of its elements, or none");
    syntax("S -> \"a\" «self».v = 1; self.u = 2; };", "clauses stand in a block; is a `{` missing before this?");
    syntax("S -> \"a\"; «}»", "this `}` closes no block");
    syntax("«# note»\nS -> \"a\";", "a comment starts with `//`");
    syntax("S -> «'»a';", "unexpected character `'`");
    syntax("S ->«\u{a0}»\"a\";", "unexpected character U+00A0");
    syntax("S -> «\u{1b}»;", "unexpected character U+001B");
    syntax("table «lr0»; S -> \"a\";", "a table is `slr`, `lalr` or `lr1`");
    syntax("S -> \"a\";«;»", "expected a rule or a declaration, found `;`");
}

#[test]
fn bad_literals() {
    syntax(r#"S -> "«\s»qrt";"#, "unknown escape");
    syntax(r#"S -> "«\u{d800}»";"#, "this is not the hexadecimal number of a Unicode character");
    syntax(r#"S -> "a" { cost «1e999»; };"#, "this number is too large");
    syntax(r#"terminal t = re"«[»a-z"; S -> t;"#, "bad regex: unclosed character class");
    syntax(r#"terminal t = re"a«)»|(b"; S -> t;"#, "bad regex: unopened group");
    clean(r#"terminal t = re"(?x) a # letter"; S -> t "\u{2211}\"\\\n\t";"#);
}

#[test]
fn keywords_are_names_too() {
    clean(
        "terminal start, edge, cost, 文字; let check = 1;\nsample -> cost\nstart edge 文字 { cost cost.x + check; check check > 0; cost.x = 1; };",
    );
    clean("terminal a; relation edge = edge \"e\"; table -> let:a <edge> nearest:a { check let.x < nearest.x; };");
}

#[test]
fn the_rest_of_the_file_is_still_analysed() {
    assert_eq!(
        codes("S -> A { cost * ; check 1; cost ) ; }; A -> b;"),
        ["syntax", "type_mismatch", "syntax", "undefined_name"]
    );
    for text in [
        "E -> E \"-\" E { cost * ; } | \"n\";",
        "E -> E \"-\" E | \"n\"; sample \"s\" text;",
        "E -> E <r> E | \"n\"; relation r(a, b) = a.x <;",
        "E -> E \"-\" E | \"n\"",
    ] {
        assert!(codes(text).contains(&"lr_conflict") && codes(text).contains(&"syntax"), "{text}");
    }
}
