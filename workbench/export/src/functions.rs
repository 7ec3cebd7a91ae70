//! The C functions of a grammar's terminals, relations, `let`s and rules. Each is written when it is first needed, and so
//! stands before its callers.

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;
use vgram_analysis::core::{CoreGrammar, CoreRuleId, Reason};
use vgram_analysis::ir::{
    AttributeId, Base, Expr, ExprKind, FunctionId, Link, Pattern, RelationId, RelationKind, SymbolId,
};
use vgram_parsers::Parser;

use crate::spelling::{Names, string};
use crate::{Refusal, matchers};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Definition {
    Let(FunctionId),
    Relation(RelationId),
    Link(Link),
    Terminal(SymbolId),
    Regex(String),
    Rule(CoreRuleId),
}

pub(crate) struct Functions<'g> {
    pub grammar: &'g CoreGrammar,
    pub text: String,
    names: Names,
    written: HashMap<Definition, String>,
    /// The attributes that a node keeps, since they can decide a match.
    attributes: IndexSet<AttributeId>,
}

impl<'g> Functions<'g> {
    pub fn new(grammar: &'g CoreGrammar) -> Functions<'g> {
        let (text, names, written, attributes) = Default::default();
        Functions { grammar, text, names, written, attributes }
    }

    pub fn attribute_count(&self) -> usize {
        self.attributes.len()
    }

    pub fn slot(&mut self, attribute: AttributeId) -> usize {
        self.attributes.insert_full(attribute).0
    }

    /// Gives the name of a definition. If it is new, `write` gives its text under that name.
    fn define(
        &mut self,
        definition: Definition,
        (prefix, wanted): (&str, &str),
        write: impl FnOnce(&mut Self, &str) -> Result<String, Refusal>,
    ) -> Result<String, Refusal> {
        if let Some(name) = self.written.get(&definition) {
            return Ok(name.clone());
        }
        let name = self.names.fresh(prefix, wanted);
        let text = write(self, &name)?;
        self.text += &text;
        self.written.insert(definition, name.clone());
        Ok(name)
    }

    /// Writes an expression with so many locals as a function, which takes the node of its rule first.
    pub fn lift(&mut self, name: &str, expr: &Expr, locals: usize) -> Result<String, Refusal> {
        let (name, value) = (self.names.fresh("value_", name), self.expression(expr, locals)?);
        self.text += &value_function(&name, locals, &value);
        Ok(name)
    }

    pub fn function(&mut self, id: FunctionId) -> Result<String, Refusal> {
        let function = &self.grammar.functions[id];
        self.define(Definition::Let(id), ("let_", &function.name), |this, name| {
            Ok(value_function(name, function.arity, &this.expression(&function.body, function.arity)?))
        })
    }

    pub fn relation(&mut self, id: RelationId) -> Result<String, Refusal> {
        let relation = &self.grammar.relations[id];
        self.define(Definition::Relation(id), ("relation_", &relation.name), |this, name| {
            let RelationKind::Computed { arity, condition, nearest } = &relation.kind else {
                let cause =
                    format!("`{}` follows edges, but an exported parser reads only kinds and boxes", relation.name);
                return Err(Refusal { span: relation.span, cause });
            };
            let Some(nearest) = nearest else {
                let is_unset = (0..*arity).map(|local| format!(" || v{local}.type == UNSET")).collect::<String>();
                let condition = this.expression(condition, *arity)?;
                return Ok(value_function(name, *arity, &format!("related(is_true({condition}), 0{is_unset})")));
            };
            let condition = this.lift(&relation.name, condition, 2)?;
            let keys = nearest.keys.iter().map(|key| this.lift(&format!("{}_key", relation.name), key, 2));
            let (keys, unread) = (keys.collect::<Result<Vec<String>, Refusal>>()?.join(", "), u8::from(nearest.unread));
            let table = this.names.fresh("nearest_", &relation.name);
            let fields = format!("{condition}, (const Binary[]){{{keys}, NULL}}, {unread}, NULL");
            Ok(format!("\nstatic Nearest {table} = {{{fields}}};\n")
                + &value_function(name, 2, &format!("is_nearest(&{table}, v0, v1)")))
        })
    }

    pub fn link(&mut self, link: Link) -> Result<String, Refusal> {
        let wanted = self.grammar.link_name(link).replace('~', "inverse_");
        self.define(Definition::Link(link), ("link_", &wanted), |this, name| {
            let [inverted, unread] = [link.inverted, this.grammar.relations[link.relation].is_unread()].map(u8::from);
            Ok(format!("\nstatic Link {name} = {{{}, {inverted}, {unread}, NULL}};\n", this.relation(link.relation)?))
        })
    }

    pub fn regex(&mut self, anchored: &str) -> Result<String, Refusal> {
        self.define(Definition::Regex(anchored.to_owned()), ("regex", ""), |_, name| {
            matchers::function(name, anchored).map_err(Refusal::anywhere)
        })
    }

    /// The function takes the index of an object.
    pub fn terminal(&mut self, id: SymbolId) -> Result<String, Refusal> {
        let (grammar, symbol) = (self.grammar, &self.grammar.symbols[id]);
        self.define(Definition::Terminal(id), ("terminal_", &symbol.name), |this, name| {
            let test = this.test(symbol.kinds.iter(), grammar.selections.terminals.get(&id).into_iter());
            let test = test.map_err(|refusal| Refusal {
                cause: format!("the terminal `{}`: {}", symbol.name, refusal.cause),
                ..refusal
            })?;
            Ok(format!("\nstatic int {name}(int o) {{\n    return {test};\n}}\n"))
        })
    }

    /// Spells whether the object `o` has a kind that fits, or meets a condition.
    fn test<'e>(
        &mut self,
        patterns: impl Iterator<Item = &'e Pattern>,
        conditions: impl Iterator<Item = &'e Expr>,
    ) -> Result<String, Refusal> {
        let mut tests: Vec<String> = Vec::new();
        for Pattern { literals, regexes } in patterns {
            // No line of the input holds a NUL, and C would end the string there.
            tests.extend(
                literals
                    .iter()
                    .filter(|it| !it.contains('\0'))
                    .map(|it| format!("!strcmp(objects[o].kind, {})", string(it))),
            );
            for regex in regexes {
                tests.push(format!("{}(objects[o].kind)", self.regex(regex.as_str())?));
            }
        }
        for condition in conditions {
            tests.push(format!("is_true({}(0, object(o)))", self.lift("condition", condition, 1)?));
        }
        Ok(if tests.is_empty() { "o < 0".to_owned() } else { tests.join("\n        || ") })
    }

    /// Gives the C that tells which objects are ignored, and which tokens the others can be.
    pub fn classifier(&mut self, tokens: &BTreeMap<SymbolId, Vec<String>>) -> Result<String, Refusal> {
        let grammar = self.grammar;
        let ignored = self.test([&grammar.ignored_kinds].into_iter(), grammar.selections.ignored_objects.iter())?;
        let entries = tokens.iter().map(|(&terminal, tokens)| {
            Ok(format!("    {{{{{}}}, {}}},\n", tokens.join(", "), self.terminal(terminal)?))
        });
        let entries = entries.collect::<Result<String, Refusal>>()?;
        Ok(format!(
            "static const Terminal terminals[] = {{\n{entries}}};\n\nstatic int is_ignored(int o) {{\n    return {ignored};\n}}\n"
        ))
    }

    /// Gives the function that sets a new node's attributes and tests its checks, unless it has none that matter.
    pub fn rule(&mut self, parser: &Parser, id: CoreRuleId, has_line_breaks: bool) -> Result<Option<String>, Refusal> {
        let rule = &self.grammar.rules[id];
        let is_implied = |own: Option<AttributeId>| own.is_some_and(AttributeId::is_chain_end);
        let equations =
            Vec::from_iter(parser.deciding_equations(id).filter(|(it, clashes)| *clashes || !is_implied(it.assigns())));
        // A state that looks along two links shifts for all its items, whichever found the object.
        let is_doubtful = |link: &Link| has_line_breaks && !self.grammar.relations[link.relation].is_unread();
        let links = Vec::from_iter(
            rule.elements
                .iter()
                .enumerate()
                .filter_map(|(index, element)| Some((index, element.link.filter(is_doubtful)?))),
        );
        if links.is_empty() && equations.is_empty() && rule.checks.is_empty() && rule.costs.is_empty() {
            return Ok(None);
        }
        let name = self.define(Definition::Rule(id), ("rule_", &rule.origin.number().to_string()), |this, name| {
            let mut lines: Vec<String> = Vec::new();
            for (index, link) in links {
                let mut ends =
                    [format!("end_of(element(n, {}), 1)", index - 1), format!("end_of(element(n, {index}), 0)")];
                ends.rotate_left(usize::from(link.inverted));
                lines.push(format!(
                    "if (!is_true({}(0, {}))) return 0;",
                    this.relation(link.relation)?,
                    ends.join(", ")
                ));
            }
            for (equation, might_clash) in equations {
                let shares = matches!(&equation.right.kind, ExprKind::Path(path) if path.base == Base::Own
                    && path.names.first().is_none_or(|name| name.field().is_none() && !name.is_chain_end()));
                let (Base::Own, &[attribute], false) =
                    (equation.left.base, &equation.left.names[..], might_clash || shares)
                else {
                    let cause =
                        "this equation can decide a match by unification, and only `self.NAME = ...` has a form in C";
                    return Err(Refusal::at(equation.span, cause));
                };
                lines.push(format!(
                    "nodes[n].attributes[{}] = {};",
                    this.slot(attribute),
                    this.expression(&equation.right, 0)?
                ));
            }
            for (index, check) in rule.checks.iter().enumerate() {
                let may_be_unset = matches!(rule.reason(index), Some(Reason::Expander));
                let fails = if may_be_unset { "is_false" } else { "!is_true" };
                lines.push(format!("if ({fails}({})) return 0;", this.expression(check, 0)?));
            }
            for cost in &rule.costs {
                lines.push(format!("if (!is_cost({})) return 0;", this.expression(cost, 0)?));
            }
            Ok(format!(
                "\nstatic int {name}(int n) {{\n    (void)n;\n    {}\n    return 1;\n}}\n",
                lines.join("\n    ")
            ))
        })?;
        Ok(Some(name))
    }
}

fn value_function(name: &str, locals: usize, value: &str) -> String {
    let parameters = (0..locals).map(|local| format!(", Value v{local}")).collect::<String>();
    let uses = (0..locals).map(|local| format!(", (void)v{local}")).collect::<String>();
    format!("\nstatic Value {name}(int n{parameters}) {{\n    (void)n{uses};\n    return {value};\n}}\n")
}
