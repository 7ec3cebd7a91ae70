//! Resolves `precedence`, as a statement and as a clause.

use rustc_hash::FxHashMap;
use vgram_syntax::Span;
use vgram_syntax::ast::{self, StatementKind, SymbolName};

use super::Resolver;
use crate::grammar::Rule;
use crate::ir::SymbolId;
use crate::names::Target;
use crate::{Code, Diagnostic};

impl<'a> Resolver<'a> {
    pub(super) fn declare_levels(&mut self, file: &'a ast::File) {
        let mut places: FxHashMap<SymbolId, Span> = FxHashMap::default();
        for statement in &file.statements {
            let StatementKind::Precedence(associativity, names) = &statement.kind else { continue };
            let level = self.grammar.precedence.levels.len();
            self.grammar.precedence.levels.push(*associativity);
            for name in names {
                let (span, earlier) = match self.operator(name) {
                    Ok((terminal, span)) => {
                        self.grammar.precedence.of_terminal.insert(terminal, level);
                        (span, places.insert(terminal, span))
                    }
                    Err(name) => {
                        self.define(name.span, Target::Level(name.span));
                        (name.span, self.level_names.insert(&name.text, (level, name.span)).map(|(_, span)| span))
                    }
                };
                if let Some(earlier) = earlier {
                    self.duplicate(span, earlier, "this has a level already".into());
                }
            }
        }
    }

    pub(super) fn precedence_clause(&mut self, name: &'a SymbolName, clause: Span, rule: &mut Rule) {
        let level = match self.operator(name) {
            Ok((terminal, span)) => self.grammar.precedence.of_terminal.get(&terminal).copied().ok_or(span),
            Err(name) => {
                self.level_names.get(name.text.as_str()).copied().ok_or(name.span).map(|(level, definition)| {
                    self.refer(name.span, Target::Level(definition));
                    level
                })
            }
        };
        match level {
            Err(_) if matches!(name, SymbolName::Named(name) if self.facts.doubtful_names.contains(&name.text)) => {}
            Err(span) => {
                let error = Diagnostic::new(Code::UndefinedName, span, "no `precedence` statement gives this a level");
                self.diagnostics.push(error.with_note("list it in one, as in `precedence right negate;`"));
            }
            Ok(_) if !rule.is_chain => self.mismatch(clause, "`precedence` is for chains, and this is a set rule"),
            Ok(_) if rule.precedence.is_some() => {
                self.diagnostics.push(Diagnostic::new(Code::DuplicateName, clause, "this rule has a level already"))
            }
            Ok(level) => rule.precedence = Some(level),
        }
    }

    /// Gives the terminal and its place, or else the name, which then only names a level.
    fn operator(&mut self, name: &'a SymbolName) -> Result<(SymbolId, Span), &'a ast::Name> {
        match name {
            SymbolName::Named(word)
                if !self.find_symbol(&word.text).is_some_and(|id| self.grammar.symbols[id].is_terminal()) =>
            {
                Err(word)
            }
            _ => Ok(self.symbol_named(name)),
        }
    }
}
