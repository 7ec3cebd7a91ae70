//! Resolves the bodies of relations and `let`s, and the names of relations in links, expanders and fringes.

use vgram_syntax::Span;
use vgram_syntax::ast::{self, Name};

use super::scope::Scope;
use super::{Namespace, Resolver, Value, directions};
use crate::Remedy;
use crate::ir::builtins::{self, Meaning};
use crate::ir::{Fringe, Function, FunctionId, Link, Nearest, RelationId, RelationKind};
use crate::modules::ModuleId;
use crate::names::Target;

impl<'a> Resolver<'a> {
    pub(super) fn computed_relation(
        &mut self,
        id: RelationId,
        name: &Name,
        params: &'a [Name],
        condition: &'a ast::Expr,
        nearest: Option<&'a ast::Nearest>,
    ) {
        let mut scope = self.parameters(name, params);
        let condition = self.expr(condition, &mut scope);
        let resolved = nearest.map(|nearest| Nearest {
            unread: nearest.unread.is_some(),
            keys: nearest.keys.iter().map(|key| self.expr(key, &mut scope)).collect(),
        });
        if let Some(nearest) = nearest.filter(|_| params.len() != 2) {
            self.mismatch(
                nearest.span,
                format!("`nearest` needs a relation of two parameters, but `{}` has {}", name.text, params.len()),
            );
        }
        self.grammar.relations[id].kind = RelationKind::Computed { arity: params.len(), condition, nearest: resolved };
    }

    pub(super) fn function(&mut self, id: FunctionId, name: &Name, params: &'a [Name], body: &'a ast::Expr) {
        if !self.regex_constants.contains_key(&id) {
            let mut scope = self.parameters(name, params);
            self.grammar.functions[id].body = self.expr(body, &mut scope);
        }
    }

    pub(super) fn list_constants(&mut self) {
        self.module = ModuleId::ROOT;
        let is_visible_constant = |&id: &FunctionId| {
            let function: &Function = &self.grammar.functions[id];
            function.arity == 0 && matches!(self.value(&function.name), Some(Value::Function(named)) if named == id)
        };
        self.grammar.constants = self.grammar.functions.indices().filter(is_visible_constant).collect();
    }

    pub(super) fn parameters(&mut self, owner: &Name, params: &'a [Name]) -> Scope<'a> {
        let mut scope = Scope::of_definition(owner.span);
        for param in params {
            if let Some((_, first)) = scope.local(&param.text) {
                self.duplicate(param.span, first, format!("two parameters are named `{}`", param.text));
                scope.is_doubtful = true;
            }
            self.define(param.span, Target::Local(param.span));
            scope.locals.push(param);
        }
        scope
    }

    /// What a name stands for among relations and `let`s, the built-in relations included.
    pub(super) fn value(&self, name: &str) -> Option<Value> {
        let built_in = || match builtins::find(name)?.meaning {
            Meaning::Direction { along, inverted: true } => Some(self.direction(along).inverse()),
            Meaning::Direction { along, .. } => Some(self.direction(along)),
            Meaning::Newline => self.newlines.get(&self.module).copied(),
            _ => None,
        };
        self.find(&self.values, Namespace::Values, name).or_else(|| built_in().map(Value::Relation))
    }

    pub(super) fn declare_newline(&mut self) {
        let right = Some(self.direction("right")).filter(|&own| self.arity(own) == Some(2));
        let right = right.unwrap_or(Link { relation: RelationId::RIGHT, inverted: false });
        let known = self.grammar.relations.position(|relation| relation.follows_end_of() == Some(right));
        let relation = known.unwrap_or_else(|| self.grammar.relations.push(directions::newline(right)));
        self.newlines.insert(self.module, Link { relation, inverted: false });
    }

    /// The relation `right` or `down`: the user's, or else the built-in one.
    fn direction(&self, name: &str) -> Link {
        match self.find(&self.values, Namespace::Values, name) {
            Some(Value::Relation(link)) => link,
            _ => Link { relation: if name == "right" { RelationId::RIGHT } else { RelationId::DOWN }, inverted: false },
        }
    }

    pub(super) fn refer_to_value(&mut self, name: &'a Name, value: Value) {
        self.check_unique(Namespace::Values, name);
        self.refer(
            name.span,
            match value {
                Value::Relation(link) => Target::Relation(link.relation),
                Value::Function(id) => Target::Function(id),
            },
        );
    }

    /// The number of arguments that a relation takes, if that is known.
    pub(super) fn arity(&self, link: Link) -> Option<usize> {
        match self.grammar.relations[link.relation].kind {
            RelationKind::Edge(_) | RelationKind::Same => Some(2),
            RelationKind::Computed { arity, .. } => Some(arity),
            RelationKind::Unknown => None,
        }
    }

    /// The link between neighbours that have none written.
    pub(super) fn implied_link(&mut self) -> Link {
        let link = self.direction("right");
        if self.arity(link).is_some_and(|arity| arity != 2) && !std::mem::replace(&mut self.facts.has_bad_chain, true) {
            let span = self.grammar.relations[link.relation].span.unwrap_or_default();
            self.mismatch(span, "`right` links the elements that have no link, so it needs two parameters");
        }
        link
    }

    /// The relation of two arguments that `user` needs, or else an unknown one to stand in for it.
    pub(super) fn binary_relation(&mut self, name: &'a Name, user: &str) -> Result<Link, Link> {
        let value = self.value(&name.text);
        if let Some(value) = value {
            self.refer_to_value(name, value);
        }
        match value {
            Some(Value::Relation(link)) => match self.arity(link) {
                None | Some(2) => return Ok(link),
                Some(arity) => self.mismatch(
                    name.span,
                    format!("{user} needs a relation of two parameters, but `{}` has {arity}", name.text),
                ),
            },
            Some(Value::Function(_)) => {
                self.mismatch(name.span, format!("{user} needs a relation, but `{}` is a `let`", name.text))
            }
            None => self.report_once(Namespace::Values, name, |resolver| {
                let relations = |resolver: &Self| {
                    let declared = resolver.values.iter().filter(|(_, value)| matches!(value, Value::Relation(_)));
                    let built_in = builtins::ALL.iter().filter(|builtin| builtin.is_relation());
                    declared.map(|(key, _)| key.1).chain(built_in.map(|builtin| builtin.name)).collect()
                };
                resolver
                    .undefined(name, format!("no relation is named `{}`", name.text), relations)
                    .with_remedy(Remedy::DeclareRelation)
                    .with_note(format!("`relation {0};` would make it hold along edges labelled {0}", name.text))
            }),
        }
        let known = self.undefined_relations.get(name.text.as_str()).copied();
        let stand_in = known.unwrap_or_else(|| self.add_relation(name, RelationKind::Unknown, None));
        self.undefined_relations.insert(&name.text, stand_in);
        Err(stand_in)
    }

    pub(super) fn fringe(&mut self, relation: &'a Name, ends: [&'a Name; 2], span: Span) {
        let link = self.binary_relation(relation, "`fringe`");
        let [lo, hi] = ends.map(|name| self.attribute(name));
        if let Some((_, name)) = [lo, hi].into_iter().zip(ends).find(|(attribute, _)| attribute.field().is_some()) {
            return self
                .mismatch(name.span, format!("`{}` is a field of objects, so it cannot be an attribute", name.text));
        }
        let Ok(link) = link else { return };
        if let Some(first) = self.grammar.fringes.iter().find(|fringe| fringe.link.relation == link.relation) {
            // An importer comes before its imports, and outranks them.
            if !self.modules[self.module].span.range().contains(&first.span.start) {
                return;
            }
            return self.duplicate(
                relation.span,
                first.span,
                format!("`{}` has two `fringe` declarations", relation.text),
            );
        }
        self.grammar.fringes.push(Fringe { link, lo, hi, span });
        self.facts.fringe_names.push(ends.map(|name| name.span));
    }
}
