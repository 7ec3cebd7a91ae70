//! The rules, with the positional actions.
//!
//! Each terminal is wrapped in a rule whose action names the link to the next object. An action within the rule, as the
//! paper has it, would be a conflict wherever two rules begin alike.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use indexmap::{IndexMap, IndexSet};
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::SymbolId;
use vgram_analysis::lr::Table;
use vgram_analysis::{Budget, Grammar, Stop};
use vgram_parsers::Parser;
use vgram_syntax::ast::Associativity;

use crate::Refusal;
use crate::functions::Functions;
use crate::spelling::{Names, string};
use crate::variants::{self, Sides, Variant};

pub(crate) struct Productions<'g> {
    grammar: &'g CoreGrammar,
    /// Each variant that the start symbol reaches, with the right sides of its rules.
    variants: IndexMap<Variant, Sides>,
    /// The names of each terminal's tokens: the usual one, and perhaps one for after a line break.
    pub tokens: BTreeMap<SymbolId, Vec<String>>,
    has_line_breaks: bool,
}

impl<'g> Productions<'g> {
    pub fn new(grammar: &'g CoreGrammar, table: &Table, budget: &Budget) -> Result<Productions<'g>, Stop> {
        let sides = variants::split(grammar, table, budget)?;
        let (mut reached, mut variants) = (IndexSet::from([sides[0].0]), IndexMap::new());
        let sides: HashMap<Variant, Sides> = sides.into_iter().collect();
        while let Some(&variant) = reached.get_index(variants.len()) {
            let rules = sides.get(&variant).cloned().unwrap_or_default();
            reached.extend(rules.iter().flatten());
            variants.insert(variant, rules);
        }
        variants.sort_by_key(|variant, _| matches!(variant, Variant::Terminal { .. }));
        let (mut names, mut tokens, has_line_breaks) =
            (Names::default(), BTreeMap::new(), variants::has_line_breaks(table));
        for variant in variants.keys() {
            if let &Variant::Terminal { symbol, .. } = variant {
                let prefixes = ["T_", "BREAK_"].into_iter().take(1 + usize::from(has_line_breaks));
                tokens.entry(symbol).or_insert_with(|| {
                    prefixes.map(|prefix| names.fresh(prefix, &grammar.symbols[symbol].name)).collect()
                });
            }
        }
        Ok(Productions { grammar, variants, tokens, has_line_breaks })
    }

    pub fn declarations(&self) -> String {
        let precedence = &self.grammar.precedence;
        let tokens = self.tokens.values().map(|tokens| format!("%token {}\n", tokens.join(" ")));
        let levels = precedence.levels.iter().enumerate().map(|(level, associativity)| {
            let keyword = match associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                _ => "nonassoc",
            };
            let own = self.tokens.iter().filter(|(terminal, _)| precedence.of_terminal.get(*terminal) == Some(&level));
            format!(
                "%{keyword} LEVEL_{level}{}\n",
                own.map(|(_, tokens)| format!(" {}", tokens.join(" "))).collect::<String>()
            )
        });
        ["%token NOTHING\n".to_owned()].into_iter().chain(tokens).chain(levels).collect()
    }

    /// Gives the section of rules, and compiles what their actions call.
    pub fn write(&self, written: &Grammar, parser: &Parser, functions: &mut Functions) -> Result<String, Refusal> {
        let (grammar, mut names, mut text) = (self.grammar, Names::default(), String::new());
        let name = |variant: &Variant| match *variant {
            Variant::Nonterminal(symbol, _) => names.fresh("n_", &grammar.symbols[symbol].name),
            Variant::Terminal { symbol: terminal, next, .. } => {
                let link = next[0]
                    .or(next[1])
                    .map_or("end".to_owned(), |link| grammar.link_name(link).replace('~', "inverse_"));
                names.fresh("t_", &format!("{}_then_{link}", grammar.symbols[terminal].name))
            }
        };
        let names = Vec::from_iter(self.variants.keys().map(name));
        // Each link is compiled first, so that a refusal can name a rule that has it.
        for (variant, _) in &self.variants {
            let Variant::Nonterminal(symbol, _) = *variant else { continue };
            for rule in grammar.symbols[symbol].rules.iter().map(|&id| &grammar.rules[id]) {
                for link in rule.elements.iter().filter_map(|element| element.link) {
                    functions.link(link).map_err(|refusal| refusal.in_rule(written, rule.origin))?;
                }
            }
        }
        for ((&variant, sides), name) in self.variants.iter().zip(&names) {
            let symbol = match variant {
                Variant::Nonterminal(symbol, _) => symbol,
                Variant::Terminal { symbol, entries, next } => {
                    let [along, after_break] = next.map(|link| {
                        link.map_or(Ok("NULL".to_owned()), |link| functions.link(link).map(|name| format!("&{name}")))
                    });
                    let action = format!(
                        "$$ = add_leaf({}, $1); look({}, {});",
                        string(&grammar.symbols[symbol].name),
                        along?,
                        after_break?
                    );
                    let tokens = self.tokens[&symbol].iter().zip(entries).filter(|(_, is_entry)| *is_entry);
                    _ = writeln!(
                        text,
                        "\n{name}: {};",
                        Vec::from_iter(tokens.map(|(token, _)| format!("{token} {{ {action} }}"))).join("\n    | ")
                    );
                    continue;
                }
            };
            let own = &grammar.symbols[symbol];
            _ = writeln!(text, "\n{name}");
            for (index, (&id, side)) in own.rules.iter().zip(sides).enumerate() {
                let rule = &grammar.rules[id];
                let mut elements =
                    Vec::from_iter(side.iter().filter_map(|it| Some(names[self.variants.get_index_of(it)?].clone())));
                elements.extend(
                    rule.operands[1].and_then(|operand| operand.level).map(|level| format!("%prec LEVEL_{level}")),
                );
                let children = Vec::from_iter((1..=side.len()).map(|place| format!("${place}"))).join(", ");
                let shown = if own.helper.is_some() { "NULL".to_owned() } else { string(&own.name) };
                let check = functions
                    .rule(parser, id, self.has_line_breaks)
                    .map_err(|refusal| refusal.in_rule(written, rule.origin))?;
                let check = check.map_or(String::new(), |name| format!(" if (!{name}($$)) YYABORT;"));
                let node = format!("add_node({shown}, {}, {}, (int[]){{{children}}})", grammar.number(id), side.len());
                _ = writeln!(
                    text,
                    "    {} {}\n        {{ root = $$ = {node};{check} }}",
                    if index == 0 { ':' } else { '|' },
                    elements.join(" ")
                );
            }
            text += "    ;\n";
        }
        Ok(text)
    }
}
