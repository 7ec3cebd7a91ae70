//! Writes a chain grammar as a bison file, after Costagliola and Chang, "Parsing 2-D Languages with Positional Grammars".
//!
//! An action after each terminal tells the lexer where to look next. Whatever can decide whether a rule applies is
//! compiled to C, so the program accepts just the pictures that the grammar does. The C that every such file needs is in
//! `runtime/`.
//!
//! This crate is a part of `vgram-workbench`. All of it may change in any release.

#![doc(hidden)]

mod conflicts;
mod expressions;
mod functions;
mod matchers;
mod productions;
mod spelling;
mod variants;

use vgram_analysis::ir::{Method, RuleId};
use vgram_analysis::lr::Direction;
use vgram_analysis::{Budget, Engine, Grammar, Severity, Span};
use vgram_parsers::Parser;

use self::functions::Functions;
use self::productions::Productions;

/// Why a grammar cannot be exported.
pub struct Refusal {
    pub span: Option<Span>,
    pub cause: String,
}

impl Refusal {
    fn at(span: Span, cause: impl Into<String>) -> Refusal {
        Refusal { span: Some(span), cause: cause.into() }
    }

    fn anywhere(cause: impl ToString) -> Refusal {
        Refusal { span: None, cause: cause.to_string() }
    }

    #[must_use]
    fn in_rule(self, grammar: &Grammar, rule: RuleId) -> Refusal {
        let cause = format!("rule {} (`{}`): {}", rule.number(), grammar.rule_text(rule), self.cause);
        Refusal { span: self.span.filter(|span| *span != Span::default()).or(Some(grammar.rules[rule].span)), cause }
    }
}

pub fn to_yacc(grammar: &Grammar, budget: &Budget) -> Result<String, Refusal> {
    check_statements(grammar)?;
    let table = grammar.tables().get(Direction::Forward, budget).map_err(Refusal::anywhere)?;
    conflicts::check(grammar, table)?;
    let (parser, mut functions) = (Parser::new(grammar), Functions::new(grammar.core()));
    let productions = Productions::new(grammar.core(), table, budget).map_err(Refusal::anywhere)?;
    let rules = productions.write(grammar, &parser, &mut functions)?;
    let classifier = functions.classifier(&productions.tokens)?;
    let table_kind = if grammar.method == Method::Lr1 { "%define lr.type ielr\n" } else { "" };
    Ok([
        include_str!("runtime/header.c"),
        "%{\n",
        &format!("#define ATTRIBUTES {}\n\n", functions.attribute_count().max(1)),
        include_str!("runtime/picture.c"),
        "\n",
        include_str!("runtime/values.c"),
        "\n",
        include_str!("runtime/scanning.c"),
        "\n/* ---- This grammar's terminals, relations and checks ---- */\n",
        &functions.text,
        "%}\n\n%define api.value.type {int}\n%expect 0\n",
        table_kind,
        &productions.declarations(),
        "\n%%\n",
        &rules,
        "\n%%\n\n",
        &classifier,
        "\n",
        include_str!("runtime/main.c"),
    ]
    .concat())
}

fn check_statements(grammar: &Grammar) -> Result<(), Refusal> {
    let error = grammar.core().findings.iter().find(|finding| finding.severity == Some(Severity::Error));
    if let Some(obstacle) = grammar.obstacle(Engine::Lr) {
        Err(Refusal { span: Some(obstacle.span).filter(|span| *span != Span::default()), cause: obstacle.message })
    } else if let Some(layer) = grammar.layers.first() {
        Err(Refusal::at(layer.span, "a layer makes another picture, and has no form in C"))
    } else if let Some(fringe) = grammar.fringes.first() {
        Err(Refusal::at(fringe.span, "a `fringe` can reject a picture, and has no form in C"))
    } else if let Some(error) = error {
        Err(Refusal::at(error.iterations.span, "an `error` can reject a picture, and has no form in C"))
    } else {
        Ok(())
    }
}
