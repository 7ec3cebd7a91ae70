//! The places and phrases that the table diagnostics share.

use std::fmt::{Display, Write};
use std::rc::Rc;

use super::Subject;
use super::groups::Conflict;
use crate::ir::{Method, RuleId};
use crate::lr::{Direction, HOW_TO_RAISE, Item, Limit, Lookahead};
use crate::{Class, Code, Diagnostic, Grammar, Span};

/// About how many competing items a diagnostic marks.
pub(super) const MAX_LABELS: usize = 8;
const MAX_LISTED: usize = 6;
/// Most lists fit in this many bytes.
const USUAL_LIST_LENGTH: usize = 64;

impl Subject<'_> {
    /// The element after an item's dot, or the elements of a complete item's rule, or the last of a part of that.
    pub(super) fn span_of(&self, item: Item) -> Span {
        let Some(rule) = item.rule else { return self.grammar.symbols[self.grammar.start].span };
        let is_complete = item.is_complete(self.grammar.core());
        if is_complete && !self.is_partial(item) {
            return self.grammar.written_rule(rule).span;
        }
        let element = self
            .table
            .direction()
            .element(&self.grammar.core().rules[rule].elements, item.dot - usize::from(is_complete));
        self.grammar.written_element(rule, element).span
    }

    /// The link after an item's dot, where one is written.
    pub(super) fn link_span_of(&self, item: Item) -> Span {
        let written = item.rule.and_then(|rule| {
            let holder = self.table.direction().link_holder(&self.grammar.core().rules[rule].elements, item.dot)?;
            holder.link_span
        });
        written.unwrap_or_else(|| self.span_of(item))
    }

    /// Spells an item in backticks.
    pub(super) fn item_text(&self, item: Item) -> Rc<str> {
        let spell = || ["`", &self.grammar.written_item_text(item, self.table.direction()), "`"].concat().into();
        Rc::clone(self.item_texts.borrow_mut().entry(item).or_insert_with(spell))
    }

    /// Names what ends when a complete item is reduced.
    pub(super) fn ended_text(&self, item: Item) -> Rc<str> {
        let Some(rule) = item.rule.filter(|_| self.is_partial(item)) else { return self.item_text(item) };
        let elements = &self.grammar.core().rules[rule].elements;
        let last = self.grammar.written_element(rule, &elements[elements.len() - 1]);
        let name = last.label.clone().unwrap_or_else(|| self.grammar.symbols[last.symbol].written());
        format!("the part up to `{name}` of {}", self.item_text(item)).into()
    }

    /// Whether an item is of a helper, and so ends before its written rule does.
    fn is_partial(&self, item: Item) -> bool {
        let core = self.grammar.core();
        item.rule.is_some_and(|rule| core.symbols[core.rules[rule].symbol].helper.is_some())
    }

    /// A string grammar has one link, so its lookaheads go without.
    pub(super) fn lookahead_name(&self, lookahead: Lookahead) -> String {
        let Some(terminal) = lookahead.terminal() else { return "the end".to_owned() };
        let terminal = self.grammar.core().symbols[terminal].written();
        match lookahead.link().filter(|_| self.grammar.class() != Class::String) {
            Some(link) => format!("`<{}> {terminal}`", self.grammar.link_name(link)),
            None => ["`", &terminal, "`"].concat(),
        }
    }

    pub(super) fn lookahead_text(&self, lookahead: Lookahead) -> String {
        let preposition = if lookahead == Lookahead::End { "at" } else { "on" };
        [preposition, " ", &self.lookahead_name(lookahead)].concat()
    }

    /// A diagnostic with this code in the forward table, and a `reverse_conflict` in the other.
    pub(super) fn diagnostic(&self, code: Code, span: Span, message: &str) -> Diagnostic {
        match self.table.direction() {
            Direction::Forward => Diagnostic::new(code, span, message),
            Direction::Reverse => Diagnostic::new(Code::ReverseConflict, span, ["read backward, a ", message].concat()),
        }
    }

    /// Says where in the table a conflict is, and what it costs.
    pub(super) fn with_closing_notes(
        &self,
        mut diagnostic: Diagnostic,
        conflict: &Conflict,
        unmarked: usize,
    ) -> Diagnostic {
        diagnostic.labels.dedup();
        if unmarked > 0 {
            diagnostic = diagnostic.with_note(format!("competing items not marked here: {unmarked}"));
        }
        let mut states = conflict.states.clone();
        states.sort_unstable();
        states.dedup();
        let noun = if states.len() == 1 { "state" } else { "states" };
        let states = list(states.iter().map(|state| state.index()), states.len(), "and");
        let (kind, cost) = match self.table.direction() {
            Direction::Forward => ("lr", "the parser forks there, which costs time but loses no tree"),
            Direction::Reverse
                if conflict
                    .items
                    .iter()
                    .flat_map(|item| item.rule)
                    .any(|rule| self.grammar.written_rule(rule).pattern.is_some()) =>
            {
                (
                    "reverse",
                    "items are turned round here, but patterns are as written; only a parser that reads backward forks there",
                )
            }
            Direction::Reverse => {
                ("reverse", "items are turned round here; only a parser that reads backward forks there")
            }
        };
        let reference: String = ["see ", noun, " ", &states, " in `vgram tables --kind ", kind, "`"].concat();
        diagnostic.with_note(reference).with_note(cost)
    }
}

/// `a, b and c`, or the first few of `count` and the number of the rest.
pub(super) fn list(names: impl Iterator<Item = impl Display>, count: usize, conjunction: &str) -> String {
    let listed_count: usize = count.min(MAX_LISTED);
    let unlisted_count: usize = count - listed_count;
    let mut text = String::with_capacity(USUAL_LIST_LENGTH);
    for (index, name) in names.take(listed_count).enumerate() {
        if index > 0 && index + 1 == count {
            text.extend([" ", conjunction, " "]);
        } else if index > 0 {
            text += ", ";
        }
        // Writing to a string cannot fail.
        _ = write!(text, "{name}");
    }
    if unlisted_count > 0 {
        _ = write!(text, " {conjunction} {unlisted_count} more");
    }
    text
}

pub(super) fn too_large(grammar: &Grammar, direction: Direction, limit: Limit, rules: &[RuleId]) -> Diagnostic {
    let table = if direction == Direction::Reverse { "table of the reverse grammar" } else { "table" };
    let mut message = format!("the {} {table} needs more than {limit}", grammar.method.title());
    if !rules.is_empty() {
        let mut names: Vec<String> =
            rules.iter().map(|&rule| format!("`{}`", grammar.symbols[grammar.rules[rule].symbol].name)).collect();
        names.sort();
        names.dedup();
        let count = names.len();
        message += &format!(", above all for the rules of {}", list(names.into_iter(), count, "and"));
    }
    let span = rules.first().map_or(grammar.symbols[grammar.start].span, |&rule| grammar.rules[rule].span);
    let mut diagnostic = Diagnostic::new(Code::TableTooLarge, span, message);
    for &rule in rules {
        diagnostic = diagnostic
            .with_label(grammar.rules[rule].span, format!("rule {} is under way in many states", rule.number()));
    }
    diagnostic
        .with_note("its conflicts are not checked, and the engines that need it cannot run")
        .with_note(match grammar.method {
            Method::Lr1 => "`table lalr;` usually needs far fewer states",
            _ => "states multiply where many rules can be under way together: let them differ earlier",
        })
        .with_note(HOW_TO_RAISE)
}
