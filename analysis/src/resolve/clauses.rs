//! Resolves the clauses of a rule's block.

use vgram_syntax::Span;
use vgram_syntax::ast::{self, Clause, ClauseKind};

use super::calls::unparenthesised;
use super::scope::Scope;
use super::{GroupEquation, Resolver};
use crate::grammar::{Rule, SymbolKind, VaryingName};
use crate::ir::{Anchor, Base, Builtin, Equation, Expander, Expr, ExprKind, Origin, Path};

impl<'a> Resolver<'a> {
    pub(super) fn clause(&mut self, clause: &'a Clause, rule: &mut Rule, scope: &mut Scope<'a>) {
        match &clause.kind {
            ClauseKind::Check(condition, message) => {
                rule.checks.push(self.expr(condition, scope));
                rule.messages
                    .extend(message.as_ref().map(|message| (rule.checks.len() - 1, self.expr(message, scope))));
            }
            ClauseKind::Finding(finding) => {
                if finding.is_error {
                    let span = Span::new(clause.span.start, clause.span.start + "error".len());
                    self.mismatch(
                        span,
                        "a clause can only be a `warning`; write `check CONDITION else MESSAGE;` to block the rule",
                    );
                }
                rule.warnings.push(self.finding(finding, scope));
            }
            ClauseKind::Precedence(name) => self.precedence_clause(name, clause.span, rule),
            ClauseKind::Let(name, value) => self.alias(name, value, scope),
            ClauseKind::Cost(cost) => rule.costs.push(self.expr(cost, scope)),
            ClauseKind::Expand(ties) => {
                for tie in ties {
                    let resolved: Option<()> = match &unparenthesised(tie).kind {
                        ast::ExprKind::Call(call) if !self.is_join_function(&call.name) => {
                            self.expander(call, rule, scope).map(|expanders| rule.expanders.extend(expanders))
                        }
                        _ => self.join(tie, rule, scope),
                    };
                    rule.is_incomplete |= resolved.is_none();
                }
            }
            ClauseKind::Equation(left, right) => {
                if self.equation(left, right, clause.span, rule, scope).is_none() {
                    rule.is_incomplete = true;
                    self.doubt(&left.names);
                    if left.names.is_empty() {
                        self.facts.open_symbols.insert(rule.symbol);
                    }
                }
            }
            ClauseKind::Broken { mentions } => {
                rule.is_incomplete = true;
                self.broken_clause(mentions, scope);
            }
        }
    }

    /// Gives an expander for each two elements that the arguments can stand for.
    fn expander(&mut self, call: &'a ast::Call, rule: &Rule, scope: &mut Scope<'a>) -> Option<Vec<Expander>> {
        let link = self.binary_relation(&call.name, "`expand`");
        scope.names_members = true;
        let arguments: Vec<Expr> = call.arguments.iter().map(|argument| self.expr(argument, scope)).collect();
        scope.names_members = false;
        if link.is_ok() {
            self.takes(call, 2)?;
        }
        let link = link.unwrap_or_else(|stand_in| stand_in);
        let [first, second] = <[Expr; 2]>::try_from(arguments).ok()?.map(|argument| self.anchors(argument, rule));
        let mut ends = [first?, second?];
        if link.inverted {
            ends.reverse();
        }
        let pairs = ends[0].0.iter().flat_map(|&from| ends[1].0.iter().map(move |&to| [from, to]));
        let expanders = pairs
            .map(|arguments| Expander { relation: link.relation, arguments, is_link: false, span: call.span })
            .collect();
        self.facts.expand_arguments.insert(call.span, ends.map(|(_, path)| path));
        Some(expanders)
    }

    fn anchors(&mut self, argument: Expr, rule: &Rule) -> Option<(Vec<Anchor>, Path)> {
        match argument.kind {
            ExprKind::Unknown => return None,
            ExprKind::Path(path) => {
                let elements = match path.base {
                    Base::Element(ref element) => std::slice::from_ref(element),
                    Base::Varying(name) => {
                        let VaryingName { elements, count } = rule.varying(name);
                        if count.can_be_many && (rule.is_chain || elements.len() > 1) {
                            self.invalid_repetition(
                                path.span,
                                "this is a list, so it cannot be an argument of `expand`; test its items in a `check`",
                            );
                            return None;
                        }
                        elements
                    }
                    Base::Own | Base::Local(_) => &[],
                };
                let anchor = |&element: &usize| match (
                    self.grammar.symbols[rule.elements[element].symbol].is_terminal(),
                    &path.names[..],
                ) {
                    (true, names) if names.iter().all(|name| name.is_chain_end()) => {
                        Some(Anchor { element, attribute: None })
                    }
                    (false, []) => Some(Anchor { element, attribute: None }),
                    (false, &[attribute]) if attribute.field().is_none() => {
                        Some(Anchor { element, attribute: Some(attribute) })
                    }
                    _ => None,
                };
                if let Some(anchors) =
                    elements.iter().map(anchor).collect::<Option<Vec<Anchor>>>().filter(|all| !all.is_empty())
                {
                    return Some((anchors, path));
                }
            }
            ExprKind::Builtin(Builtin::Index, _) | ExprKind::Member(..) => {
                self.mismatch(argument.span, "an argument of `expand` cannot be an item of a list; give that element a label of its own, or test it in a `check`");
                return None;
            }
            _ => {}
        }
        self.mismatch(
            argument.span,
            "an argument of `expand` is an element, or one attribute of a nonterminal element",
        );
        None
    }

    fn equation(
        &mut self,
        left: &'a ast::Path,
        right: &'a ast::Expr,
        span: Span,
        rule: &mut Rule,
        scope: &mut Scope<'a>,
    ) -> Option<()> {
        let (resolved, right) = (self.path(left, scope), self.expr(right, scope));
        let ExprKind::Path(path) = resolved? else {
            self.mismatch(
                left.span,
                format!(
                    "`{}` is {}, so an equation cannot set it",
                    left.base.text,
                    if self.value(&left.base.text).is_some() || scope.alias(&left.base.text).is_some() {
                        "a `let`"
                    } else {
                        "built in"
                    }
                ),
            );
            return None;
        };
        if path.base == Base::Own && path.names.first().is_some_and(|attribute| attribute.field().is_some()) {
            let name = &left.names[0];
            self.mismatch(name.span, format!("`{}` is a field of objects, so it cannot be an attribute", name.text));
            return None;
        }
        if scope.is_list(path.base) {
            self.invalid_repetition(
                path.span,
                format!("`{}` is a list, so an equation cannot set it; compare it in a `check`", left.base.text),
            );
            return None;
        }
        let is_resolved = !matches!(right.kind, ExprKind::Unknown);
        if self.is_group(&path, rule) {
            is_resolved.then_some(())?;
            return self.group_equation(path, right, span, rule);
        }
        rule.equations.push(Equation { left: path, right, origin: Origin::Written, span });
        is_resolved.then_some(())
    }

    fn is_group(&self, path: &Path, rule: &Rule) -> bool {
        path.names.is_empty()
            && rule.symbol_at(path.base).is_some_and(|symbol| !self.grammar.symbols[symbol].is_terminal())
    }

    /// Rewrites an equation whose left side is a whole group, which engines never see.
    fn group_equation(&mut self, group: Path, right: Expr, span: Span, rule: &mut Rule) -> Option<()> {
        match right.kind {
            ExprKind::Path(other) if self.is_group(&other, rule) => {
                let rule = self.grammar.rules.next_idx();
                self.facts.group_equations.push(GroupEquation { rule, sides: [group.base, other.base], span });
            }
            // Which attributes that would give the symbol cannot be told before parsing.
            ExprKind::Path(other) if group.base == Base::Own && !other.names.is_empty() => {
                self.mismatch(
                    span,
                    "`self` can be equated only with a whole element; give each attribute an equation of its own",
                );
                return None;
            }
            ExprKind::Path(other) if other.names.first().is_some_and(|name| name.field().is_none()) => {
                let right = Expr { span: group.span, kind: ExprKind::Path(group) };
                rule.equations.push(Equation { left: other, right, origin: Origin::Written, span });
            }
            _ => {
                if !matches!(self.grammar.symbols[rule.symbol_at(group.base)?].kind, SymbolKind::Unknown) {
                    self.mismatch(
                        group.span,
                        "a group can only equal another group; to set one of its attributes, name it after a dot",
                    );
                }
                return None;
            }
        }
        Some(())
    }
}
