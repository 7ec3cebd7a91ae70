//! Generates grammars with the size and shape of SQL's.
//!
//! Two things make those heavy. Hundreds of keywords may also be names, so that hundreds of states each shift
//! most of them, and hundreds more reduce on most of them. And an ambiguous expression is used everywhere.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vgram_tests::string_grammar::StringGrammar;

pub struct Shape {
    pub rules: usize,
    /// Keywords that may be names.
    pub unreserved: usize,
    pub reserved: usize,
    pub operators: usize,
    /// Whether a second list of all keywords says which can label a column without `AS`.
    pub has_bare_labels: bool,
    /// Keywords that are also options after a name. Read backward, each is in conflict on every keyword.
    pub options: usize,
    /// The share of phrases that have a name.
    pub name_share: f64,
}

pub fn generate(shape: &Shape) -> StringGrammar {
    let random = ChaCha8Rng::seed_from_u64(1);
    let mut generator = Generator { shape, random, grammar: StringGrammar::default(), clauses: 0 };
    generator.grammar.add("script", "statement | script SEMICOLON statement");
    generator.add_names();
    generator.add_expressions();
    generator.add_statements();
    generator.grammar
}

struct Generator<'a> {
    shape: &'a Shape,
    random: ChaCha8Rng,
    grammar: StringGrammar,
    clauses: usize,
}

impl Generator<'_> {
    fn add_names(&mut self) {
        let Generator { shape, grammar, .. } = self;
        grammar.add("name", "IDENT | unreserved");
        grammar.add("function_name", "IDENT | unreserved");
        grammar.add("label", "IDENT | unreserved | reserved");
        grammar.add("path", "name | path DOT label");
        grammar.add("names", "name | names COMMA name");
        grammar.add("type", "function_name | function_name OPEN expressions CLOSE");
        (0..shape.unreserved).for_each(|word| grammar.add("unreserved", &format!("K{word}")));
        (0..shape.reserved).for_each(|word| grammar.add("reserved", &format!("R{word}")));
        if shape.has_bare_labels {
            grammar.add("target", "expression bare_label");
            (0..shape.unreserved).for_each(|word| grammar.add("bare_label", &format!("K{word}")));
        }
    }

    fn add_expressions(&mut self) {
        let Generator { shape, grammar, .. } = self;
        grammar.add("query", "SELECT targets | SELECT targets FROM table | SELECT targets FROM table WHERE expression");
        grammar.add("table", "path | path name");
        grammar.add("targets", "target | targets COMMA target");
        grammar.add("target", "expression | expression AS label");
        grammar.add("expressions", "expression | expressions COMMA expression");
        grammar.add("expression", "primary | NOT expression | O0 expression | expression CAST type");
        for operator in 0..shape.operators {
            grammar.add("expression", &format!("expression O{operator} expression"));
        }
        grammar.add("primary", "path | NUMBER | STRING | OPEN expression CLOSE | OPEN query CLOSE");
        grammar.add("primary", "function_name OPEN CLOSE | function_name OPEN expressions CLOSE");
        for function in 0..shape.operators {
            let arguments = ["expressions", "expression AS type", "expression FROM expression"][function % 3];
            grammar.add("primary", &format!("F{function} OPEN {arguments} CLOSE"));
        }
    }

    /// Each kind of statement has a few forms, and brings a clause that later ones may use too.
    fn add_statements(&mut self) {
        self.grammar.add("statement", "query | SET path option END | RENAME path name END");
        (0..self.shape.options).for_each(|word| self.grammar.add("option", &format!("K{word}")));
        while self.grammar.rule_count() < self.shape.rules {
            let kind = self.clauses;
            for _ in 0..self.random.random_range(2..=6) {
                let clause = self.phrases();
                self.grammar.add(&format!("clause{kind}"), &clause);
            }
            self.clauses += 1;
            let opening = format!("R{} K{}", kind % self.shape.reserved, kind % self.shape.unreserved);
            let usual = format!("{opening} path {} clause{kind}", self.reserved());
            self.grammar.add(&format!("statement{kind}"), &usual);
            for _ in 0..self.random.random_range(0..=3) {
                let form = format!("{opening} {}", self.phrases());
                self.grammar.add(&format!("statement{kind}"), &form);
            }
            self.grammar.add("statement", &format!("statement{kind}"));
        }
    }

    fn phrases(&mut self) -> String {
        (0..self.random.random_range(1..=2)).map(|_| self.phrase() + " ").collect()
    }

    /// A keyword, and perhaps an operand.
    fn phrase(&mut self) -> String {
        let keyword = match self.random.random_bool(0.6) {
            true => format!("K{}", self.random.random_range(0..self.shape.unreserved)),
            false => self.reserved(),
        };
        if self.random.random_bool(self.shape.name_share) {
            let name = ["name", "name", "path", "path", "names", "type"][self.random.random_range(0..6)];
            return format!("{keyword} {name}");
        }
        match self.random.random_range(0..100) {
            0..2 => format!("{keyword} expression END"),
            2..4 => format!("{keyword} OPEN expressions CLOSE"),
            4..16 => format!("{keyword} STRING"),
            16..30 if self.clauses > 0 => format!("{keyword} clause{}", self.random.random_range(0..self.clauses)),
            _ => keyword,
        }
    }

    fn reserved(&mut self) -> String {
        format!("R{}", self.random.random_range(0..self.shape.reserved))
    }
}
