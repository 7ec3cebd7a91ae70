//! Finds the attributes that can decide a match or a cost.
//!
//! Only these are evaluated while parsing and tell nodes apart. If a computed `value` did too, no two trees of an
//! ambiguous picture could be packed together.
//!
//! This is a backward dataflow analysis, like liveness. It begins with what the constraints of each rule read, and with the
//! equations that might clash. An equation that sets a needed attribute makes all that it reads needed, and a needed
//! attribute of an element is needed in every rule of that element's symbol. A worklist takes this to a fixed point.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use vgram_analysis::Class;
use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{Aspect, AttributeId, Base, Equation, Read, Reads, SymbolId};

use super::clashes;
use super::reads::of_constraints;
use super::shapes::Shapes;

/// For each symbol, its needed attributes in ascending order.
pub(super) type NeededAttributes = IndexVec<SymbolId, Vec<AttributeId>>;

/// The result of the analysis.
pub(super) struct Needed {
    pub attributes: NeededAttributes,
    pub needs: IndexVec<CoreRuleId, Needs>,
}

/// An attribute of `self` or of an element, within one rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Occurrence {
    base: Base,
    name: AttributeId,
}

/// What a rule must evaluate.
pub(super) struct Needs {
    /// There is one for each equation of the rule, in written order.
    equations: Vec<EquationFlow>,
    occurrences: FxHashSet<Occurrence>,
}

/// How values flow through one equation.
struct EquationFlow {
    /// The attributes of `self` that it can give a value.
    sets: Vec<Occurrence>,
    /// All the attributes that it reads or sets.
    touches: Vec<Occurrence>,
    might_clash: bool,
    /// Whether it has been found that the equation must be solved.
    is_needed: bool,
}

/// Finds what must be evaluated while parsing.
pub(super) fn find(grammar: &CoreGrammar, reads: &mut Reads) -> Needed {
    propagate(grammar, reads, read_by_engines(grammar), of_constraints)
}

/// Finds all that some `attributes` are computed from, and all that the clauses in each rule need which `read_by_clauses`
/// looks at.
pub(super) fn propagate(
    grammar: &CoreGrammar,
    reads: &mut Reads,
    mut attributes: NeededAttributes,
    read_by_clauses: fn(&mut Reads, &CoreRule) -> Vec<Read>,
) -> Needed {
    let mut shapes = Shapes::new(grammar);
    let mut needs: IndexVec<CoreRuleId, Needs> = IndexVec::new();
    for rule in &grammar.rules {
        let read: Vec<Read> = read_by_clauses(reads, rule);
        needs.push(Needs::new(grammar, rule, &read, reads, &mut shapes));
    }

    let mut worklist: Vec<SymbolId> = grammar.symbols.indices().collect();
    while let Some(symbol) = worklist.pop() {
        for &rule in &grammar.symbols[symbol].rules {
            needs[rule].require(&attributes[symbol]);
            for occurrence in &needs[rule].occurrences {
                let Base::Element(index) = occurrence.base else { continue };
                let child: SymbolId = grammar.rules[rule].elements[index].symbol;
                if insert_sorted(&mut attributes[child], occurrence.name) {
                    worklist.push(child);
                }
            }
        }
    }
    Needed { attributes, needs }
}

/// The attributes that the engines themselves read, whether or not a rule does.
fn read_by_engines(grammar: &CoreGrammar) -> NeededAttributes {
    let mut attributes = NeededAttributes::new();
    for symbol in &grammar.symbols {
        let mut names: Vec<AttributeId> = Vec::new();
        // The LR engines look for the next object from a group's end.
        if grammar.class >= Class::Chain && !symbol.is_terminal() {
            names = vec![AttributeId::FIRST, AttributeId::LAST];
        }
        if let Some(lead) = grammar.lead
            && symbol.attributes.contains(&lead)
        {
            insert_sorted(&mut names, lead);
        }
        attributes.push(names);
    }
    // A node is a root only if nothing stands before its least object in each fringe.
    for fringe in &grammar.fringes {
        insert_sorted(&mut attributes[grammar.start], fringe.lo);
    }
    attributes
}

/// Tells whether the name is new to the list.
fn insert_sorted(sorted: &mut Vec<AttributeId>, name: AttributeId) -> bool {
    match sorted.binary_search(&name) {
        Ok(_) => false,
        Err(index) => {
            sorted.insert(index, name);
            true
        }
    }
}

impl Needs {
    /// Begins with what the rule's clauses have `read`.
    fn new(grammar: &CoreGrammar, rule: &CoreRule, read: &[Read], reads: &mut Reads, shapes: &mut Shapes) -> Needs {
        let mut equations: Vec<EquationFlow> = Vec::new();
        for (equation, might_clash) in rule.equations.iter().zip(clashes::find(rule, shapes)) {
            equations.push(EquationFlow::new(grammar, rule, equation, might_clash, reads));
        }
        Needs { equations, occurrences: occurrences_in(grammar, rule, read).into_iter().collect() }
    }

    /// The attributes of `self` that are needed, in no particular order.
    pub fn own_attributes(&self) -> impl Iterator<Item = AttributeId> {
        self.occurrences.iter().filter(|occurrence| occurrence.base == Base::Own).map(|occurrence| occurrence.name)
    }

    /// Whether the equation with this index must be solved.
    pub fn is_needed(&self, equation: usize) -> bool {
        self.equations[equation].is_needed
    }

    /// Whether the equation with this index might clash.
    pub fn might_clash(&self, equation: usize) -> bool {
        self.equations[equation].might_clash
    }

    /// Makes these attributes of `self` needed, and with them all that they are computed from.
    fn require(&mut self, own_attributes: &[AttributeId]) {
        for &name in own_attributes {
            self.occurrences.insert(Occurrence { base: Base::Own, name });
        }
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for equation in &mut self.equations {
                if equation.is_needed {
                    continue;
                }
                if equation.might_clash || equation.sets.iter().any(|set| self.occurrences.contains(set)) {
                    equation.is_needed = true;
                    self.occurrences.extend(&equation.touches);
                    has_grown = true;
                }
            }
        }
    }
}

impl EquationFlow {
    fn new(
        grammar: &CoreGrammar,
        rule: &CoreRule,
        equation: &Equation,
        might_clash: bool,
        reads: &mut Reads,
    ) -> EquationFlow {
        let left: Read = Reads::of_path(&equation.left);
        let mut both_sides: Vec<Read> = vec![left];
        reads.of_expr(&equation.right, &mut both_sides);
        // A plain equation unifies its sides, so values flow both ways. A computed one only sets its left side.
        let settable: &[Read] = if equation.is_plain() { &both_sides } else { &[left] };
        let mut sets: Vec<Occurrence> = occurrences_in(grammar, rule, settable);
        sets.retain(|occurrence| occurrence.base == Base::Own);
        EquationFlow { sets, touches: occurrences_in(grammar, rule, &both_sides), might_clash, is_needed: false }
    }
}

/// The attributes that these reads can see. To read a whole group is to read all its attributes.
fn occurrences_in(grammar: &CoreGrammar, rule: &CoreRule, reads: &[Read]) -> Vec<Occurrence> {
    let mut occurrences: Vec<Occurrence> = Vec::new();
    for &(base, aspect) in reads {
        let symbol: SymbolId = match base {
            Base::Own => rule.symbol,
            Base::Element(index) => rule.elements[index].symbol,
            Base::Local(_) | Base::Varying(_) => continue,
        };
        for &name in &grammar.symbols[symbol].attributes {
            if aspect == Aspect::Whole || aspect == Aspect::Name(name) {
                occurrences.push(Occurrence { base, name });
            }
        }
    }
    occurrences
}
