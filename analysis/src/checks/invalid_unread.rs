use std::collections::BTreeSet;

use vgram_syntax::Span;

use crate::grammar::WrittenGrammar;
use crate::ir::{ExprKind, RelationId};
use crate::{Class, Code, Diagnostic, applicability};

pub(super) fn check(grammar: &WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    if !grammar.relations.iter().any(|relation| relation.is_unread()) {
        return;
    }
    let is_unread = |id: RelationId| grammar.relations[id].is_unread();
    let error = |id: RelationId, span: Span, fault: &str| {
        let relation = &grammar.relations[id];
        Diagnostic::new(
            Code::InvalidUnread,
            span,
            format!("`{}` is a `nearest unread` relation, so {fault}", relation.name),
        )
        .with_label(relation.span.unwrap_or_default(), "declared here")
    };
    let misuses: BTreeSet<_> = uses_but_forward_links(grammar).into_iter().filter(|(id, ..)| is_unread(*id)).collect();
    diagnostics.extend(misuses.iter().map(|&(id, span, fault)| error(id, span, fault)));

    // A misuse may itself be what keeps the grammar from being a chain.
    let mut expanders = grammar.rules.iter().flat_map(|rule| &rule.expanders);
    let Some(link) = expanders.find(|expander| is_unread(expander.relation)).filter(|_| misuses.is_empty()) else {
        return;
    };
    if let Some(statement) = grammar.greedy {
        let error = error(link.relation, link.span, "a greedy grammar cannot use it");
        diagnostics.push(error.with_label(statement, "this reads the objects in no one order"));
    } else if let Some(obstacle) = applicability::class_obstacle(grammar, Class::Chain) {
        let error = error(link.relation, link.span, "it needs a grammar of class `chain`");
        diagnostics.push(error.with_label(obstacle.span, format!("but {}", obstacle.message)));
    }
}

fn uses_but_forward_links(grammar: &WrittenGrammar) -> Vec<(RelationId, Span, &'static str)> {
    let only_a_link = "it can only be a link";
    let mut uses: Vec<_> =
        grammar.fringes.iter().map(|fringe| (fringe.link.relation, fringe.span, only_a_link)).collect();
    for rule in &grammar.rules {
        let links = rule.links();
        uses.extend(
            links.filter(|(link, _)| link.inverted).map(|(link, span)| (link.relation, span, "it has no inverse")),
        );
        let expanders = rule.expanders.iter().filter(|expander| !expander.is_link);
        uses.extend(expanders.map(|expander| (expander.relation, expander.span, only_a_link)));
    }
    for expr in grammar.expressions() {
        expr.walk(&mut |inner| {
            if let ExprKind::Relation(link, _) | ExprKind::Query(_, link, _) = inner.kind {
                uses.push((link.relation, inner.span, only_a_link));
            }
        });
    }
    uses
}
