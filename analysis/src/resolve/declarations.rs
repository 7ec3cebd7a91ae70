//! The first pass: gives every declared name its index, so that statements can come in any order.

use vgram_syntax::Span;
use vgram_syntax::ast::{self, Declared, Modifier, Name, Statement, StatementKind};

use super::{Namespace, Resolver, Value};
use crate::grammar::{Symbol, SymbolKind};
use crate::ir::{
    Expr, ExprKind, Function, FunctionId, Link, Method, Pattern, Relation, RelationId, RelationKind, SymbolId,
};
use crate::modules::ModuleId;
use crate::names::Target;

impl<'a> Resolver<'a> {
    /// For each statement that has a body to resolve, what it defines.
    pub(super) fn declare(&mut self) -> Vec<Option<Target>> {
        let modules = self.modules;
        let (mut table, mut definitions) = (None, Vec::new());
        for (file, statement) in modules.statements() {
            self.module = file;
            definitions.push(self.declare_statement(statement, &mut table));
        }
        for (file, statement) in modules.statements() {
            if let StatementKind::Broken { declares, mentions } = &statement.kind {
                self.module = file;
                self.doubt(mentions);
                declares.iter().for_each(|(declared, name)| self.declare_broken(*declared, name));
            }
        }
        for (id, module) in modules.iter() {
            self.module = id;
            let texts: [&str; 2] = [&self.sources.text()[module.span.range()], self.sources.question_text()];
            if texts.iter().any(|text| text.contains("newline")) {
                self.declare_newline();
            }
        }
        definitions
    }

    /// Whether an importer overrides this file's declaration, which is then left out.
    fn is_replaced(&self, namespace: Namespace, name: &Name) -> bool {
        self.visibility.replacement(self.module, namespace, &name.text).is_some()
    }

    fn declare_statement(&mut self, statement: &'a Statement, table: &mut Option<(ModuleId, Span)>) -> Option<Target> {
        let doc = statement.doc.as_deref();
        let is_left_out = |this: &Self| matches!(statement.kind.declared()[..], [(declared, name)] if this.is_replaced(Namespace::of(declared), name));
        if statement.modifier == Some(Modifier::Extend) || self.modules.has_imports() && is_left_out(self) {
            return None;
        }
        if statement.modifier == Some(Modifier::Private) {
            self.facts.private_names.extend(statement.kind.declared().into_iter().map(|(_, name)| name.span));
        }
        let own_name = |name: &Name| Pattern { literals: vec![name.text.clone()], regexes: Vec::new() };
        match &statement.kind {
            StatementKind::Terminals(names) => {
                for name in names {
                    if !self.is_replaced(Namespace::Symbols, name) {
                        self.terminal(name, own_name(name), doc);
                    }
                }
            }
            StatementKind::TerminalIf(name, _) => {
                return Some(Target::Symbol(self.terminal(name, Pattern::default(), doc)));
            }
            StatementKind::EdgeRelationIf(name, _) => {
                return Some(Target::Relation(self.relation(name, RelationKind::Edge(Pattern::default()), doc)));
            }
            StatementKind::Tokens => self.grammar.has_tokens = true,
            StatementKind::Greedy => self.grammar.greedy = self.grammar.greedy.or(Some(statement.span)),
            StatementKind::Terminal(name, parts) => {
                let kinds = self.pattern(parts);
                self.terminal(name, kinds, doc);
            }
            StatementKind::EdgeRelations(names) => {
                for name in names {
                    if !self.is_replaced(Namespace::Values, name) {
                        self.relation(name, RelationKind::Edge(own_name(name)), doc);
                    }
                }
            }
            StatementKind::EdgeRelation(name, parts) => {
                let labels = self.pattern(parts);
                self.relation(name, RelationKind::Edge(labels), doc);
            }
            StatementKind::Relation { name, params, .. } => {
                let kind = RelationKind::Computed { arity: params.len(), condition: unknown(name.span), nearest: None };
                return Some(Target::Relation(self.relation(name, kind, doc)));
            }
            StatementKind::Let { name, params, body, .. } => {
                return Some(Target::Function(self.declare_let(name, params.len(), body, doc)));
            }
            StatementKind::Rules { name, .. } => return Some(Target::Symbol(self.nonterminal(name, doc))),
            StatementKind::Ignore { edges, pattern } => {
                let more = self.pattern(pattern);
                let ignored = if *edges { &mut self.grammar.ignored_labels } else { &mut self.grammar.ignored_kinds };
                ignored.literals.extend(more.literals);
                ignored.regexes.extend(more.regexes);
            }
            StatementKind::CoverEdges => self.grammar.cover_edges = self.grammar.cover_edges.or(Some(statement.span)),
            StatementKind::Table(method) => self.table(method, table),
            _ => {}
        }
        None
    }

    fn table(&mut self, method: &Name, latest: &mut Option<(ModuleId, Span)>) {
        match latest.replace((self.module, method.span)) {
            Some((file, first)) if file == self.module => {
                return self.duplicate(method.span, first, "the kind of table is chosen twice".into());
            }
            // An importer comes before its imports, and outranks them.
            Some(_) => return,
            None => {}
        }
        self.grammar.method = match method.text.as_str() {
            "slr" => Method::Slr,
            "lr1" => Method::Lr1,
            _ => Method::Lalr,
        };
    }

    pub(super) fn add_symbol(&mut self, name: &str, span: Span, kind: SymbolKind) -> SymbolId {
        let is_open = matches!(kind, SymbolKind::Unknown);
        let id = self.grammar.symbols.push(Symbol {
            name: name.to_owned(),
            span,
            doc: None,
            kind,
            rules: Vec::new(),
            attributes: Vec::new(),
        });
        if is_open {
            self.facts.open_symbols.insert(id);
        }
        id
    }

    /// A second symbol of one name gets an index too, but nothing can refer to it.
    fn symbol(&mut self, name: &'a Name, kind: SymbolKind, doc: Option<&str>) -> SymbolId {
        let id = self.add_symbol(&name.text, name.span, kind);
        self.grammar.symbols[id].doc = doc.map(str::to_owned);
        self.define(name.span, Target::Symbol(id));
        let first = *self.symbols.entry((self.module, &name.text)).or_insert(id);
        if first != id {
            let (first, is_terminal) = (&self.grammar.symbols[first], self.grammar.symbols[id].is_terminal());
            let fault = if first.is_terminal() == is_terminal {
                "is declared twice"
            } else {
                "is a terminal, and also has rules"
            };
            self.duplicate(name.span, first.span, format!("`{}` {fault}", name.text));
            self.doubt([name]);
        }
        id
    }

    fn terminal(&mut self, name: &'a Name, kinds: Pattern, doc: Option<&str>) -> SymbolId {
        let is_own_name = kinds.regexes.is_empty() && kinds.literals == [name.text.as_str()];
        let id = self.symbol(name, SymbolKind::Terminal { kinds, quoted: false }, doc);
        if is_own_name {
            self.quoted.entry(&name.text).or_insert(id);
        }
        id
    }

    fn nonterminal(&mut self, name: &'a Name, doc: Option<&str>) -> SymbolId {
        match self.symbols.get(&(self.module, name.text.as_str())) {
            Some(&id) if !self.grammar.symbols[id].is_terminal() => {
                let symbol = &mut self.grammar.symbols[id];
                symbol.doc = symbol.doc.take().or_else(|| doc.map(str::to_owned));
                self.define(name.span, Target::Symbol(id));
                id
            }
            _ => self.symbol(name, SymbolKind::Nonterminal, doc),
        }
    }

    /// Gives the nonterminal that an `extend` adds to, unless its rules are to be left out.
    pub(super) fn extended(&mut self, name: &'a Name) -> Option<SymbolId> {
        if self.visibility.is_extension_replaced(self.module, &name.text) {
            return None;
        }
        let id = self.named_symbol(name);
        if self.grammar.symbols[id].is_terminal() {
            self.mismatch(
                name.span,
                format!("`{}` is a terminal, so it has no rules to extend; `override` can replace it", name.text),
            );
            return Some(self.add_symbol(&name.text, name.span, SymbolKind::Unknown));
        }
        Some(id)
    }

    pub(super) fn add_relation(&mut self, name: &Name, kind: RelationKind, doc: Option<&str>) -> Link {
        let relation = Relation { name: name.text.clone(), span: Some(name.span), doc: doc.map(str::to_owned), kind };
        Link { relation: self.grammar.relations.push(relation), inverted: false }
    }

    fn relation(&mut self, name: &'a Name, kind: RelationKind, doc: Option<&str>) -> RelationId {
        let link = self.add_relation(name, kind, doc);
        self.define(name.span, Target::Relation(link.relation));
        self.name_value(name, Value::Relation(link));
        link.relation
    }

    fn declare_let(&mut self, name: &'a Name, arity: usize, body: &'a ast::Expr, doc: Option<&str>) -> FunctionId {
        let function = Function {
            name: name.text.clone(),
            span: name.span,
            doc: doc.map(str::to_owned),
            arity,
            body: unknown(body.span),
            recursion: None,
        };
        let id = self.grammar.functions.push(function);
        self.define(name.span, Target::Function(id));
        self.name_value(name, Value::Function(id));
        if let (0, ast::ExprKind::Regex(source)) = (arity, &body.kind) {
            let regex = self.regex(source, body.span);
            self.regex_constants.insert(id, regex);
            // No expression calls it: `matches` and `replace` take the regex itself.
            self.grammar.functions[id].body.kind = ExprKind::Text(self.text(source));
        }
        id
    }

    fn name_value(&mut self, name: &'a Name, value: Value) {
        let first = match self.values.get(&(self.module, name.text.as_str())) {
            Some(Value::Relation(link)) => self.grammar.relations[link.relation].span.unwrap_or_default(),
            Some(Value::Function(id)) => self.grammar.functions[*id].span,
            None => {
                self.values.insert((self.module, &name.text), value);
                return;
            }
        };
        self.duplicate(name.span, first, format!("`{}` is declared twice", name.text));
        self.doubt([name]);
    }

    fn declare_broken(&mut self, declared: Declared, name: &'a Name) {
        match (declared, self.find_symbol(&name.text)) {
            (Declared::Nonterminal, Some(id)) => _ = self.facts.open_symbols.insert(id),
            (Declared::Terminal | Declared::Nonterminal, None) => _ = self.symbol(name, SymbolKind::Unknown, None),
            (Declared::Relation | Declared::Let, _)
                if self.find(&self.values, Namespace::Values, &name.text).is_none() =>
            {
                self.relation(name, RelationKind::Unknown, None);
            }
            _ => {}
        }
    }
}

pub(super) fn unknown(span: Span) -> Expr {
    Expr { kind: ExprKind::Unknown, span }
}
