//! Adds the equation that passes an attribute up: a fix for each element that could supply it.

use vgram_analysis::grammar::{Count, Element, Rule};
use vgram_analysis::ir::{AttributeId, RuleId};
use vgram_analysis::{Grammar, Span};
use vgram_syntax::lexer::{self, TokenKind};

use super::edits::{add_line_after, indent_at, insert, tokens_in};
use super::{Drafts, Fault, Fix};

/// A longer menu would help nobody.
const MAX_SUPPLIERS: usize = 32;

pub fn offer(fault: &Fault, rule: RuleId, attribute: AttributeId) -> Vec<Drafts> {
    let grammar = fault.analysis.resolved();
    let rule = &grammar.rules[rule];
    let name = &grammar.attributes[attribute];
    let suppliers = rule.elements.iter().enumerate().filter(|(_, element)| element.count == Count::ONCE).flat_map(
        |(index, element)| suffixes(grammar, element, attribute).into_iter().map(move |suffix| (index, suffix)),
    );
    let drafts = suppliers.take(MAX_SUPPLIERS).map(|(index, suffix)| {
        let fixes = names(fault, rule, index).into_iter().map(|(supplier, label)| {
            let equation = format!("self.{name} = {supplier}{suffix};");
            let labelling = if label.is_some() { format!("Label element {} and add", index + 1) } else { "Add".into() };
            let edits = label.into_iter().chain([add_clause(fault.text, rule, &equation)]).collect();
            Fix { title: format!("{labelling} `{equation}`"), edits }
        });
        fixes.collect()
    });
    drafts.collect()
}

/// What may follow the element's name: nothing for a terminal, else the same attribute, else any that is an object.
fn suffixes(grammar: &Grammar, element: &Element, attribute: AttributeId) -> Vec<String> {
    let symbol = &grammar.symbols[element.symbol];
    let suffix = |attribute: &AttributeId| format!(".{}", grammar.attributes[*attribute]);
    let is_traced = |id: &&AttributeId| symbol.rules.iter().all(|&rule| grammar.rules[rule].source_of(**id).is_some());
    if symbol.is_terminal() {
        vec![String::new()]
    } else if symbol.rules.iter().any(|&rule| grammar.rules[rule].source_of(attribute).is_some()) {
        vec![suffix(&attribute)]
    } else {
        symbol.attributes.iter().filter(is_traced).map(suffix).collect()
    }
}

/// Ways to name an element in a clause, each with the edit that gives it a label if it needs one.
fn names(fault: &Fault, rule: &Rule, index: usize) -> Vec<(String, Option<(Span, String)>)> {
    let element = &rule.elements[index];
    if let Some(label) = &element.label {
        return vec![(label.clone(), None)];
    }
    let symbol = &fault.analysis.resolved().symbols[element.symbol].name;
    let is_name =
        lexer::tokens(symbol).next().is_some_and(|it| it.kind.is_name() && it.span.range() == (0..symbol.len()));
    let stem = if is_name { symbol.to_lowercase() } else { "part".to_owned() };
    let whole = rule.block_span.map_or(rule.span, |block| rule.span.to(block));
    let is_free = |label: &String| tokens_in(fault.text, whole).all(|token| fault.text[token.span.range()] != *label);
    let label = (index + 1..).map(|number| format!("{stem}{number}")).find(is_free).unwrap_or_default();
    let start = tokens_in(fault.text, element.span).last().map_or(element.span, |token| token.span).start;
    let labelled = (label.clone(), Some(insert(start, format!("{label}:"))));
    is_name.then(|| (symbol.clone(), None)).into_iter().chain([labelled]).collect()
}

fn add_clause(text: &str, rule: &Rule, clause: &str) -> (Span, String) {
    let Some(block) = rule.block_span else { return insert(rule.span.end, format!(" {{ {clause} }}")) };
    let inside =
        tokens_in(text, block).filter(|token| token.kind != TokenKind::CloseBrace || token.span.end < block.end);
    let mut end = block.start;
    let mut indent = None;
    let mut begins_clause = false;
    for token in inside {
        if begins_clause {
            indent = indent_at(text, token.span.start).map(str::to_owned).or(indent);
        }
        end = token.span.end;
        begins_clause = token.kind == TokenKind::Semicolon || token.span.start == block.start;
    }
    match indent.or_else(|| Some(format!("{}    ", indent_at(text, text.floor_char_boundary(block.end - 1))?))) {
        Some(indent) => add_line_after(text, end, &(indent + clause)),
        None => insert(end, format!(" {clause}{}", if text[end..].starts_with('}') { " " } else { "" })),
    }
}
