//! The prediction table as text, after Wittenburg's Tables 1 and 2.

use vgram_analysis::Grammar;
use vgram_analysis::prediction::{PredictionTable, Variant};

use super::layout::{Columns, omission};
use crate::text::count;

pub(super) fn heading(table: &PredictionTable) -> String {
    let any_start = table.entries().filter(|(_, attribute, _)| attribute.is_none());
    format!(
        "Prediction table: {}",
        count(any_start.map(|(.., variants)| variants.len()).sum::<usize>(), "ordering variant")
    )
}

pub(super) fn body(grammar: &Grammar, table: &PredictionTable, max_rows: usize) -> String {
    let header = ["nonterminal", "expander attribute", "rule", "order", "ordering variant"].map(str::to_owned);
    let mut rows: Vec<Vec<String>> = vec![header.into()];
    let mut total = 0;
    let mut previous = None;
    for (symbol, attribute, variants) in table.entries() {
        let is_new = previous.replace(symbol) != Some(symbol);
        let mut name = if is_new { grammar.core().symbols[symbol].name.clone() } else { String::new() };
        let mut attribute = attribute.map_or("any start", |attribute| &grammar.core().attributes[attribute]).to_owned();
        for variant in variants.iter().take(max_rows.saturating_sub(total)) {
            let order: Vec<String> = variant.order.iter().map(|index| (index + 1).to_string()).collect();
            let (rule, order) = (grammar.core().number(variant.rule).to_string(), format!("<{}>", order.join(", ")));
            let (name, attribute) = (std::mem::take(&mut name), std::mem::take(&mut attribute));
            rows.push(vec![name, attribute, rule, order, variant_text(grammar, variant)]);
        }
        total += variants.len();
    }
    Columns { groups: vec![("", 1); 5], rows }.text() + &omission(total, max_rows, "row")
}

fn variant_text(grammar: &Grammar, variant: &Variant) -> String {
    let core = grammar.core();
    format!("{} -> {}", core.symbols[core.rules[variant.rule].symbol].name, variant_elements(grammar, variant))
}

/// Lists a variant's elements in its order, each with its label.
pub fn variant_elements(grammar: &Grammar, variant: &Variant) -> String {
    let core = grammar.core();
    let elements = variant.order.iter().map(|&index| {
        let element = &core.rules[variant.rule].elements[index];
        let symbol = &core.symbols[element.symbol];
        let label = grammar.written_element(variant.rule, element).label.as_ref().filter(|_| symbol.helper.is_none());
        label.map(|label| format!("{label}:")).unwrap_or_default() + &symbol.written()
    });
    elements.collect::<Vec<_>>().join(", ")
}
