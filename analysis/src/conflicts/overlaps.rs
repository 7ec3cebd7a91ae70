//! `overlapping_terminals`: one state looks, by one link, for two terminals that one literal kind fits.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Subject;
use crate::grammar::{Symbol, SymbolKind};
use crate::ir::{Pattern, SymbolId, quote};
use crate::lr::{Direction, Item, Lookahead, StateId};
use crate::{Code, Diagnostic, Grammar, Span, Stop};

pub(super) struct Overlap<'a> {
    kind: &'a str,
    /// The terminal that names the kind, then the other.
    terminals: [SymbolId; 2],
    /// A state that looks for both: one that shifts both, if there is one.
    state: StateId,
    lookaheads: [Lookahead; 2],
    shifts_both: bool,
}

pub(super) fn find<'a>(subject: &Subject<'a>) -> Result<Vec<Overlap<'a>>, Stop> {
    let table = subject.table;
    let rivals = rivals(subject)?;
    let mut found: IndexMap<[SymbolId; 2], Overlap, FxBuildHasher> = IndexMap::default();
    // For each lookahead, the rival ones by the same link that no state has yet shifted beside it.
    let mut open: FxHashMap<usize, Vec<(usize, &str)>> = FxHashMap::default();
    let mut open_bits = FixedBitSet::new();
    for (bit, lookahead) in table.lookaheads().enumerate() {
        let beside =
            |terminal| lookahead.link().map_or(Lookahead::Start(terminal), |link| Lookahead::Next(link, terminal));
        let Some(rivals) = lookahead.terminal().and_then(|terminal| rivals.get(&terminal)) else { continue };
        open.insert(bit, rivals.iter().filter_map(|&(rival, kind)| Some((table.bit(beside(rival))?, kind))).collect());
        open_bits.grow_and_insert(bit);
    }
    for state in table.states().take(if open.is_empty() { 0 } else { usize::MAX }) {
        subject.budget.poll_items(found.len())?;
        let (filled, shifts) = (table.cells(state).filled, table.shifts(state));
        let mut sought = open_bits.clone();
        sought.intersect_with(&filled);
        for bit in sought.ones().take_while(|&bit| bit < filled.len()) {
            let Some(rivals) = open.get_mut(&bit) else { continue };
            rivals.retain(|&(rival, kind)| {
                let lookaheads = [bit, rival].map(|bit| table.lookahead(bit));
                let (true, [Some(one), Some(other)]) = (filled[rival], lookaheads.map(Lookahead::terminal)) else {
                    return true;
                };
                let (terminals, shifts_both) = ([one, other], shifts[bit] && shifts[rival]);
                if found.get(&terminals).is_none_or(|known| shifts_both && !known.shifts_both) {
                    found.insert(terminals, Overlap { kind, terminals, state, lookaheads, shifts_both });
                }
                !shifts_both
            });
            open_bits.set(bit, !rivals.is_empty());
        }
    }
    Ok(found.into_values().collect())
}

type Rivals<'a> = FxHashMap<SymbolId, Vec<(SymbolId, &'a str)>>;

/// For each terminal, the others that one of its literal kinds fits, with that kind. Each pair occurs once.
fn rivals<'a>(subject: &Subject<'a>) -> Result<Rivals<'a>, Stop> {
    let terminals = || subject.grammar.symbols.iter_enumerated().filter_map(|(id, symbol)| Some((id, kinds(symbol)?)));
    let with_regexes: Vec<(SymbolId, &Pattern)> = terminals().filter(|(_, kinds)| !kinds.regexes.is_empty()).collect();
    let mut naming: FxHashMap<&str, Vec<SymbolId>> = FxHashMap::default();
    let mut pairs: IndexMap<[SymbolId; 2], (SymbolId, SymbolId, &str), FxBuildHasher> = IndexMap::default();
    for (id, kinds) in terminals() {
        for kind in &kinds.literals {
            subject.budget.poll_items(pairs.len())?;
            let named_by = naming.entry(kind).or_default();
            let matching =
                with_regexes.iter().filter(|(_, other)| other.regexes.iter().any(|regex| regex.is_match(kind)));
            for other in named_by.iter().copied().chain(matching.map(|&(other, _)| other)).filter(|&other| other != id)
            {
                pairs.entry([id.min(other), id.max(other)]).or_insert((id, other, kind));
            }
            named_by.push(id);
        }
    }
    let mut rivals = Rivals::default();
    for (id, other, kind) in pairs.into_values() {
        rivals.entry(id).or_default().push((other, kind));
    }
    Ok(rivals)
}

fn kinds(symbol: &Symbol) -> Option<&Pattern> {
    match &symbol.kind {
        SymbolKind::Terminal { kinds, .. } => Some(kinds),
        _ => None,
    }
}

impl Overlap<'_> {
    pub fn declaration(&self, grammar: &Grammar) -> Span {
        grammar.symbols[self.terminals[0]].span
    }

    pub fn describe(&self, subject: &Subject) -> Diagnostic {
        let grammar = subject.grammar;
        let [one, other] = self.terminals.map(|terminal| grammar.core().symbols[terminal].written());
        let (kind, items) = (quote(self.kind), subject.table.items(self.state));
        let message =
            format!("an object of kind {kind} fits both `{one}` and `{other}`, and the parser looks for both at once");
        let seekers = self.lookaheads.map(|lookahead| self.seeker(subject, &items, lookahead));
        let span = seekers[0].map_or(self.declaration(grammar), |item| subject.span_of(item));
        let mut diagnostic = Diagnostic::new(Code::OverlappingTerminals, span, message);
        for (item, name) in seekers.into_iter().zip([&one, &other]) {
            let Some(item) = item else { continue };
            let verb = if item.is_complete(grammar.core()) { "can end before" } else { "looks for" };
            diagnostic =
                diagnostic.with_label(subject.span_of(item), format!("{} {verb} `{name}`", subject.item_text(item)));
        }
        let declaration = grammar.symbols[self.terminals[1]].span;
        if diagnostic.labels.iter().all(|label| label.span != declaration) {
            diagnostic = diagnostic.with_label(declaration, format!("`{other}` also fits {kind}"));
        }
        diagnostic.with_note(format!(
            "the parser forks there and tries both; if {kind} is never `{other}`, narrow that terminal's pattern"
        ))
    }

    /// The item that reads a lookahead's terminal, or else one that reduces before it.
    fn seeker(&self, subject: &Subject, items: &[Item], lookahead: Lookahead) -> Option<Item> {
        let bit = subject.table.bit(lookahead)?;
        if !subject.table.shifts(self.state)[bit] {
            return subject.choices(self.state).find(|choice| choice.lookaheads[bit]).map(|choice| choice.item);
        }
        items.iter().copied().find(|item| {
            let elements = item.rule.map_or(&[][..], |rule| &subject.grammar.core().rules[rule].elements);
            let is_by_link = item.dot == 0 || Direction::Forward.link(elements, item.dot) == lookahead.link();
            is_by_link && elements.get(item.dot).map(|element| element.symbol) == lookahead.terminal()
        })
    }
}
