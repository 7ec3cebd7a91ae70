//! Joint graphs as text, in Costagliola's notation: I for a forward state, and R for a reverse one.

use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::Method;
use vgram_analysis::joint::JointGraphs;

use super::layout::{omission, push_wrapped};
use crate::text::count;

pub(super) fn heading(grammar: &CoreGrammar, graphs: &JointGraphs, method: Method) -> String {
    let pairs = count(pair_count(grammar, graphs), "pair");
    format!("Joint graphs of the {} tables: {pairs} of a forward state (I) and a reverse state (R)", method.title())
}

pub(super) fn body(grammar: &CoreGrammar, graphs: &JointGraphs, max_rows: usize) -> String {
    const PAIRS_IN_A_ROW: usize = 10;

    let mut text = String::new();
    let mut shown = 0;
    for id in graphs.symbols() {
        let (symbol, pairs) = (&grammar.symbols[id], graphs.pairs(id));
        if shown + pairs.len() > max_rows.saturating_mul(PAIRS_IN_A_ROW) {
            break;
        }
        shown += pairs.len();
        let entries = pairs.iter().enumerate().map(|(index, (forward, reverse))| {
            format!("(I{}, R{}){}", forward.index(), reverse.index(), if index + 1 == pairs.len() { "}" } else { "" })
        });
        push_wrapped(&mut text, &format!("Jgraph({}) = {{", symbol.written()), entries);
    }
    text + &omission(pair_count(grammar, graphs), shown, "pair")
}

fn pair_count(grammar: &CoreGrammar, graphs: &JointGraphs) -> usize {
    grammar.symbols.indices().map(|symbol| graphs.pair_count(symbol)).sum()
}
