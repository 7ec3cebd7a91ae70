//! Finds the attributes that can decide a match or a cost.
//!
//! Only these are evaluated while parsing and tell nodes apart. If a computed `value` did too, no two
//! trees of an ambiguous picture could be packed together.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use vgram_analysis::Class;
use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{Aspect, AttributeId, Base, Read, Reads, SymbolId};

use super::clashes::{self, Shapes};

type Variable = (Base, AttributeId);

/// What a rule must evaluate while parsing.
pub(super) struct Needs {
    /// Tells, for each equation, whether it must be solved while parsing.
    pub equations: Vec<bool>,
    /// Tells, for each equation, whether it might clash.
    pub clashes: Vec<bool>,
    variables: FxHashSet<Variable>,
}

impl Needs {
    pub fn own_attributes(&self) -> impl Iterator<Item = AttributeId> {
        self.variables.iter().filter(|(base, _)| *base == Base::Own).map(|(_, name)| *name)
    }
}

/// What one equation touches.
struct Flow {
    /// The attributes of `self` that it can give a value.
    feeds: Vec<Variable>,
    touches: Vec<Variable>,
    might_clash: bool,
}

/// The deciding attributes of each symbol in ascending order, and the needs of each rule.
pub(super) fn find(grammar: &CoreGrammar, reads: &mut Reads) -> (IndexVec<SymbolId, Vec<AttributeId>>, Vec<Needs>) {
    let mut shapes = Shapes::new(grammar);
    let flows: Vec<Vec<Flow>> = grammar.rules.iter().map(|rule| flows_of(grammar, rule, reads, &mut shapes)).collect();
    let mut needs: Vec<Needs> = (grammar.rules.iter().zip(&flows))
        .map(|(rule, flows)| Needs {
            clashes: flows.iter().map(|flow| flow.might_clash).collect(),
            equations: vec![false; rule.equations.len()],
            variables: variables(grammar, rule, &super::reads::of_constraints(reads, rule)).into_iter().collect(),
        })
        .collect();

    // The LR engines read a group's ends whether or not a link does.
    let ends: &[AttributeId] =
        if grammar.class >= Class::Chain { &[AttributeId::FIRST, AttributeId::LAST] } else { &[] };
    let mut deciding: IndexVec<SymbolId, Vec<AttributeId>> =
        grammar.symbols.iter().map(|symbol| if symbol.is_terminal() { Vec::new() } else { ends.to_vec() }).collect();
    for (symbol, attributes) in grammar.symbols.iter().zip(&mut deciding) {
        grammar.lead.filter(|lead| symbol.attributes.contains(lead)).inspect(|&lead| _ = insert(attributes, lead));
    }
    for fringe in &grammar.fringes {
        insert(&mut deciding[grammar.start], fringe.lo);
    }

    let mut pending: Vec<SymbolId> = grammar.symbols.indices().collect();
    while let Some(symbol) = pending.pop() {
        for &id in &grammar.symbols[symbol].rules {
            let needs = &mut needs[id.index()];
            needs.variables.extend(deciding[symbol].iter().map(|&name| (Base::Own, name)));
            spread(needs, &flows[id.index()]);
            for &(base, name) in &needs.variables {
                let Base::Element(index) = base else { continue };
                let child = grammar.rules[id].elements[index].symbol;
                if insert(&mut deciding[child], name) {
                    pending.push(child);
                }
            }
        }
    }
    (deciding, needs)
}

fn insert(sorted: &mut Vec<AttributeId>, name: AttributeId) -> bool {
    sorted.binary_search(&name).map_err(|place| sorted.insert(place, name)).is_err()
}

fn spread(needs: &mut Needs, flows: &[Flow]) {
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (flow, is_needed) in flows.iter().zip(&mut needs.equations) {
            if !*is_needed && (flow.might_clash || flow.feeds.iter().any(|variable| needs.variables.contains(variable)))
            {
                needs.variables.extend(&flow.touches);
                (*is_needed, has_grown) = (true, true);
            }
        }
    }
}

fn flows_of(grammar: &CoreGrammar, rule: &CoreRule, reads: &mut Reads, shapes: &mut Shapes) -> Vec<Flow> {
    let equations = rule.equations.iter().zip(clashes::find(rule, shapes));
    let flows = equations.map(|(equation, might_clash)| {
        let mut touched = vec![Reads::of_path(&equation.left)];
        reads.of_expr(&equation.right, &mut touched);
        let joined = if equation.is_plain() { &touched[..] } else { &touched[..1] };
        let feeds = variables(grammar, rule, joined).into_iter().filter(|(base, _)| *base == Base::Own).collect();
        Flow { feeds, touches: variables(grammar, rule, &touched), might_clash }
    });
    flows.collect()
}

fn variables(grammar: &CoreGrammar, rule: &CoreRule, reads: &[Read]) -> Vec<Variable> {
    let mut variables: Vec<Variable> = Vec::new();
    for &(base, aspect) in reads {
        let symbol = match base {
            Base::Own => &grammar.symbols[rule.symbol],
            Base::Element(index) => &grammar.symbols[rule.elements[index].symbol],
            Base::Local(_) | Base::Varying(_) => continue,
        };
        let names =
            symbol.attributes.iter().filter(|&&attribute| aspect == Aspect::Whole || aspect == Aspect::Name(attribute));
        variables.extend(names.map(|&attribute| (base, attribute)));
    }
    variables
}
