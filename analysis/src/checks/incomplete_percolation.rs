use super::needs::{Needs, implied_supplier};
use super::{Context, missing_percolation};
use crate::{Code, Diagnostic, Remedy, Severity};

/// Every rule can lack every attribute, so their product is cut off here.
const MAX_REPORTED: usize = 1000;

pub(super) fn check(context: &Context<'_>, needs: &Needs, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    let rules = grammar
        .rules
        .iter_enumerated()
        .filter(|(_, rule)| !context.is_damaged(rule) && rule.free_sets().next().is_none());
    let pairs = rules.flat_map(|rule| needs.named.iter().map(move |(&attribute, &named)| (rule, attribute, named)));
    // Where an element would supply the attribute by itself, the fault lies with that element's rules.
    let gaps = pairs.filter(|&((_, rule), attribute, _)| {
        !needs.contains((rule.symbol, attribute))
            && rule.source_of(attribute).is_none()
            && !rule.equations.iter().any(|equation| equation.assigns() == Some(attribute))
            && implied_supplier(context, rule, attribute).is_none()
    });
    let mut warnings = gaps.take(MAX_REPORTED).map(|((id, rule), attribute, named)| {
        let (symbol, name) = (&grammar.symbols[rule.symbol].name, &grammar.attributes[attribute]);
        let message = format!("this rule of `{symbol}` does not set the expander attribute `{name}`");
        let warning = Diagnostic::new(Code::IncompletePercolation, rule.span, message)
            .with_label(named, "this makes it an expander attribute")
            .with_remedy(Remedy::Percolate(id, attribute));
        warning.with_note(missing_percolation::remedy(context, rule, attribute))
    });
    if context.levels.of(Code::IncompletePercolation) != Some(Severity::Note) {
        return diagnostics.extend(warnings);
    }
    // Most correct grammars have many such places, so each is shown only to an author who asks for that.
    if let Some(mut note) = warnings.next() {
        match warnings.count() {
            0 => {}
            more if more + 1 == MAX_REPORTED => note.message += &format!(" (and at least {more} more like it)"),
            more => note.message += &format!(" (and {more} more like it)"),
        }
        note.notes = vec![
            "nothing needs it there, so the grammar runs as it is on every engine".to_owned(),
            "`warn incomplete_percolation;` shows each place, and `allow incomplete_percolation;` hides this"
                .to_owned(),
        ];
        diagnostics.push(note);
    }
}
