//! Resolves `precedence`, as a statement and as a clause.

use rustc_hash::FxHashMap;
use vgram_syntax::Span;
use vgram_syntax::ast::{self, StatementKind, SymbolName};

use super::Resolver;
use crate::grammar::Rule;
use crate::ir::SymbolId;
use crate::modules::ModuleId;
use crate::names::Target;
use crate::{Code, Diagnostic};

impl<'a> Resolver<'a> {
    /// The levels of an imported file stand where its `import` does.
    pub(super) fn declare_levels(&mut self) {
        let is_level = |statement: &ast::Statement| matches!(statement.kind, StatementKind::Precedence(..));
        if !self.modules.statements().any(|(_, statement)| is_level(statement)) {
            return;
        }
        let mut places = FxHashMap::default();
        for (module, statement) in self.modules.statements_in_place() {
            if let StatementKind::Precedence(associativity, names) = &statement.kind {
                self.module = module;
                self.grammar.precedence.levels.push(*associativity);
                names.iter().for_each(|name| self.give_level(name, &mut places));
            }
        }
    }

    /// Gives an operator the newest level, unless an importer has given it one. `places` tells where each got its own.
    fn give_level(
        &mut self,
        name: &'a SymbolName,
        places: &mut FxHashMap<Result<SymbolId, &'a str>, (ModuleId, Span)>,
    ) {
        let (operator, span) = match self.operator(name) {
            Ok((terminal, span)) => (Ok(terminal), span),
            Err(name) => {
                self.define(name.span, Target::Level(name.span));
                (Err(name.text.as_str()), name.span)
            }
        };
        match places.get(&operator) {
            Some(&(file, earlier)) if file == self.module => {
                return self.duplicate(span, earlier, "this has a level already".into());
            }
            Some(&(file, _)) if file < self.module => return,
            _ => places.insert(operator, (self.module, span)),
        };
        let level = self.grammar.precedence.levels.len() - 1;
        match operator {
            Ok(terminal) => _ = self.grammar.precedence.of_terminal.insert(terminal, level),
            Err(name) => _ = self.level_names.insert(name, (level, span)),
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
