//! A plain string grammar that can be written both for vgram and for bison.

use std::collections::BTreeSet;

/// The first rule's symbol is the start. A name that has no rule is a terminal.
#[derive(Clone, Default)]
pub struct StringGrammar {
    rules: Vec<(String, Vec<String>)>,
}

impl StringGrammar {
    /// Adds a rule for each alternative in `a b | c`.
    pub fn add(&mut self, symbol: &str, alternatives: &str) {
        for alternative in alternatives.split('|') {
            self.rules.push((symbol.to_owned(), alternative.split_whitespace().map(str::to_owned).collect()));
        }
    }

    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    /// The same with every rule turned round.
    pub fn reversed(&self) -> StringGrammar {
        let mut reversed = self.clone();
        reversed.rules.iter_mut().for_each(|(_, elements)| elements.reverse());
        reversed
    }

    /// The same without the rules that the start symbol cannot reach.
    pub fn reachable(&self) -> StringGrammar {
        let mut pending: Vec<&String> = self.rules.iter().take(1).map(|(start, _)| start).collect();
        let mut reached: BTreeSet<&String> = BTreeSet::new();
        while let Some(name) = pending.pop() {
            if reached.insert(name) {
                pending.extend(self.rules.iter().filter(|rule| rule.0 == *name).flat_map(|(_, elements)| elements));
            }
        }
        StringGrammar { rules: self.rules.iter().filter(|(symbol, _)| reached.contains(symbol)).cloned().collect() }
    }

    pub fn to_vgram(&self) -> String {
        self.terminals().map(|name| format!("terminal {name};\n")).chain(self.rule_lines("->")).collect()
    }

    pub fn to_yacc(&self) -> String {
        let tokens = self.terminals().map(|name| format!("%token {name}\n"));
        tokens.chain(["%%\n".to_owned()]).chain(self.rule_lines(":")).collect()
    }

    fn terminals(&self) -> impl Iterator<Item = &String> {
        let mut names: BTreeSet<&String> = self.rules.iter().flat_map(|(_, elements)| elements).collect();
        for (symbol, _) in &self.rules {
            names.remove(symbol);
        }
        names.into_iter()
    }

    fn rule_lines(&self, arrow: &str) -> impl Iterator<Item = String> {
        self.rules.chunk_by(|one, other| one.0 == other.0).map(move |rules| {
            let alternatives: Vec<String> = rules.iter().map(|(_, elements)| elements.join(" ")).collect();
            format!("{} {arrow} {};\n", rules[0].0, alternatives.join("\n    | "))
        })
    }
}
