//! A grammar's class, and why an engine does not apply to it.

use vgram_syntax::Span;

use crate::grammar::{Rule, WrittenGrammar};
use crate::ir::{Origin, RelationId};
use crate::{Class, Engine};

/// Why an engine cannot run a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The reason, which names the rule.
    pub message: String,
    /// The place in the grammar that rules the engine out.
    pub span: Span,
    /// The rule's number, counted from 1.
    pub rule: Option<usize>,
}

/// How many characters of a rule an obstacle quotes.
const MAX_QUOTED: usize = 120;

/// A place in a rule, and what the rule does there.
type Fault = Option<(Span, String)>;

/// Lists the engines that can run a grammar, the fastest first.
pub(crate) fn engines(grammar: &WrittenGrammar) -> Vec<Engine> {
    let uses_unread: bool = grammar.uses_unread() && grammar.class >= Class::Chain;
    let applies = |engine: &Engine| {
        engine.class() <= grammar.class
            && (*engine == Engine::Reduce) == grammar.greedy.is_some()
            && (!uses_unread || *engine == Engine::Lr)
            && (*engine != Engine::Fringe || first_obstacle(grammar, lacks_fringe).is_none())
    };
    Engine::ALL.iter().copied().filter(applies).collect()
}

/// Tells why an engine cannot run a grammar, unless it can.
pub(crate) fn obstacle(grammar: &WrittenGrammar, engine: Engine) -> Option<Obstacle> {
    if let Some(span) = grammar.greedy {
        let message: String = "the grammar says `greedy;`, so only `reduce` can run it".to_owned();
        return (engine != Engine::Reduce).then_some(Obstacle { message, span, rule: None });
    }
    if engine == Engine::Reduce {
        let message: String = "it needs a grammar that says `greedy;`".to_owned();
        return Some(Obstacle { message, span: Span::default(), rule: None });
    }
    if engine != Engine::Chart && only_finds_groups(grammar) {
        let message: String =
            "the grammar has no start symbol, and only `chart` can find groups without one".to_owned();
        return Some(Obstacle { message, span: Span::default(), rule: None });
    }
    if engine != Engine::Lr
        && let Some(obstacle) = first_obstacle(grammar, scans_unread)
    {
        return Some(obstacle);
    }
    if let Some(mut obstacle) = class_obstacle(grammar, engine.class()) {
        obstacle.message = format!("it needs a grammar of class `{}`, but {}", engine.class().name(), obstacle.message);
        return Some(obstacle);
    }
    if engine == Engine::Fringe { first_obstacle(grammar, lacks_fringe) } else { None }
}

fn only_finds_groups(grammar: &WrittenGrammar) -> bool {
    !grammar.has_start() && grammar.has_work_without_tree()
}

pub(crate) fn class_of(grammar: &WrittenGrammar) -> Class {
    if grammar.greedy.is_some() {
        return Class::Greedy;
    }
    if only_finds_groups(grammar) {
        return Class::General;
    }
    let mut narrowest_first = [Class::String, Class::Chain, Class::Atomic].into_iter();
    narrowest_first.find(|&class| class_obstacle(grammar, class).is_none()).unwrap_or(Class::General)
}

pub(crate) fn class_obstacle(grammar: &WrittenGrammar, class: Class) -> Option<Obstacle> {
    match class {
        Class::Greedy | Class::General => None,
        Class::Atomic => first_obstacle(grammar, expands_group),
        Class::Chain => first_obstacle(grammar, is_no_plain_chain),
        Class::String => class_obstacle(grammar, Class::Chain).or_else(|| first_obstacle(grammar, links_otherwise)),
    }
}

fn first_obstacle(grammar: &WrittenGrammar, fault: fn(&WrittenGrammar, &Rule) -> Fault) -> Option<Obstacle> {
    grammar.rules.iter_enumerated().find_map(|(id, rule)| {
        let (span, deed) = fault(grammar, rule)?;
        let mut text = grammar.rule_text(id);
        if let Some((end, _)) = text.char_indices().nth(MAX_QUOTED) {
            text.replace_range(text[..end].rfind(' ').unwrap_or(end).., " …");
        }
        let message = format!("rule {} (`{text}`) {deed}", id.number());
        Some(Obstacle { message, span, rule: Some(id.number()) })
    })
}

fn expands_group(grammar: &WrittenGrammar, rule: &Rule) -> Fault {
    if let Some(join) = rule.joins.first() {
        return Some((join.span, "joins two elements by their values".into()));
    }
    rule.expanders.iter().find_map(|expander| {
        let bare = expander.arguments.iter().filter(|anchor| anchor.attribute.is_none());
        let group = bare
            .map(|anchor| &grammar.symbols[rule.elements[anchor.element].symbol])
            .find(|symbol| !symbol.is_terminal())?;
        Some((expander.span, format!("expands by a whole group of `{}`", group.name)))
    })
}

fn is_no_plain_chain(grammar: &WrittenGrammar, rule: &Rule) -> Fault {
    if !rule.is_chain {
        return Some((rule.span, "is a set rule".into()));
    }
    let expanders = rule.expanders.iter().filter(|expander| !expander.is_link).map(|expander| expander.span);
    if let Some(span) = expanders.chain(rule.joins.iter().map(|join| join.span)).next() {
        return Some((span, "has an `expand` clause".into()));
    }
    rule.equations.iter().filter(|equation| equation.origin == Origin::Written).find_map(|equation| {
        let end = equation.assigns().filter(|attribute| attribute.is_chain_end())?;
        Some((equation.span, format!("sets `{}`", grammar.attributes[end])))
    })
}

fn links_otherwise(grammar: &WrittenGrammar, rule: &Rule) -> Fault {
    let (link, span) = rule.links().find(|(link, _)| link.inverted || link.relation != RelationId::RIGHT)?;
    Some((span, format!("links by `{}`, not by the built-in `right`", grammar.link_name(link))))
}

fn scans_unread(grammar: &WrittenGrammar, rule: &Rule) -> Fault {
    let (link, span) = rule.links().find(|(link, _)| grammar.relations[link.relation].is_unread())?;
    Some((span, format!("links by the `unread` relation `{}`, which only `lr` can follow", grammar.link_name(link))))
}

fn lacks_fringe(grammar: &WrittenGrammar, rule: &Rule) -> Fault {
    let is_declared = |relation: RelationId| grammar.fringes.iter().any(|fringe| fringe.link.relation == relation);
    let expander = rule.expanders.iter().find(|expander| !is_declared(expander.relation))?;
    Some((
        expander.span,
        format!("uses `{}`, which has no `fringe` declaration", grammar.relations[expander.relation].name),
    ))
}
