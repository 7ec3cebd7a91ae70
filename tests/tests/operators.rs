//! A parser made by GNU bison as the oracle for precedence, on seeded random grammars of operators.

use std::fs;
use std::path::Path;
use std::process::Command;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vgram_analysis::{Code, analyse};
use vgram_parsers::{AttributeValue, Options, Parser};
use vgram_pictures::{Format, read_str};

const SEEDS: u64 = 40;
const SENTENCES: usize = 60;
const REJECTED: &str = "rejected";

/// It parses its argument, and prints the tree in brackets.
const PROGRAM: &str = r#"%{
#define _GNU_SOURCE
#include <stdio.h>
static const char *rest, *tree;
static int yylex(void) { while (*rest == ' ') rest++; return *rest ? *rest++ : 0; }
static void yyerror(const char *message) { (void) message; }
%}
%define api.value.type {char *}
LEVELS
%%
S: E { tree = $1; };
E: 'n' { $$ = "n"; } | '(' E ')' { $$ = $2; } RULES;
%%
int main(int count, char **sentences) {
    while (--count) { rest = *++sentences; puts(yyparse() ? "rejected" : tree); }
}
"#;

#[derive(Default)]
struct Operators {
    /// From the loosest to the tightest. A name of one letter is a terminal.
    levels: Vec<(&'static str, Vec<String>)>,
    /// Each may have a level that is not its terminal's.
    prefix: Vec<(char, Option<String>)>,
    infix: Vec<char>,
    postfix: Vec<char>,
}

impl Operators {
    fn random(random: &mut ChaCha8Rng) -> Operators {
        let (mut operators, mut names) = (Operators::default(), Vec::new());
        for sign in ('a'..='h').take(random.random_range(2..=8)) {
            names.push(sign.to_string());
            let role = random.random_range(0..6);
            operators.infix.extend((role < 3).then_some(sign));
            operators.postfix.extend((role == 3 || role == 4).then_some(sign));
            if role == 5 || random.random_bool(0.25) {
                let own = random.random_bool(0.5).then(|| format!("unary_{sign}"));
                names.extend(own.clone());
                operators.prefix.push((sign, own));
            }
        }
        names.shuffle(random);
        while !names.is_empty() {
            let level = names.split_off(names.len().saturating_sub(random.random_range(1..=3)));
            operators.levels.push((["left", "left", "right", "right", "nonassoc"].choose(random).unwrap(), level));
        }
        operators
    }

    fn to_yacc(&self) -> String {
        let spelt = |name: &String| if name.len() == 1 { format!(" '{name}'") } else { format!(" {name}") };
        let levels =
            self.levels.iter().map(|(side, names)| format!("%{side}{}\n", String::from_iter(names.iter().map(spelt))));
        let prefix = self.prefix.iter().map(|(sign, level)| {
            let level = level.as_ref().map_or(String::new(), |level| format!("%prec {level}"));
            format!(r#"| '{sign}' E {level} {{ asprintf(&$$, "({sign}%s)", $2); }}"#)
        });
        let infix =
            self.infix.iter().map(|sign| format!(r#"| E '{sign}' E {{ asprintf(&$$, "(%s{sign}%s)", $1, $3); }}"#));
        let postfix = self.postfix.iter().map(|sign| format!(r#"| E '{sign}' {{ asprintf(&$$, "(%s{sign})", $1); }}"#));
        let rules: String = prefix.chain(infix).chain(postfix).collect();
        PROGRAM.replace("LEVELS", &levels.collect::<String>()).replace("RULES", &rules)
    }

    /// Operators of one kind share a rule if `is_grouped`.
    fn to_vgram(&self, is_grouped: bool) -> String {
        let spelt = |name: &String| if name.len() == 1 { format!("\"{name}\"") } else { name.clone() };
        let levels = self.levels.iter().map(|(side, names)| {
            format!("precedence {side} {};\n", Vec::from_iter(names.iter().map(spelt)).join(", "))
        });
        let groups = |signs: &[char]| -> Vec<String> {
            let group = |signs: &[char]| Vec::from_iter(signs.iter().map(|sign| format!("\"{sign}\""))).join(" | ");
            let written = |signs: &[char]| if is_grouped { format!("({})", group(signs)) } else { group(signs) };
            signs.chunks(if is_grouped { usize::MAX } else { 1 }).map(written).collect()
        };
        let prefix = self.prefix.iter().map(|(sign, level)| {
            let level = level.as_ref().map_or(String::new(), |level| format!("precedence {level};"));
            format!("\n | \"{sign}\" E {{ {level} self.code = \"({sign}\" + E.code + \")\"; }}")
        });
        let infix = groups(&self.infix).into_iter().map(|signs| {
            format!("\n | x:E op:{signs} y:E {{ self.code = \"(\" + x.code + op.text + y.code + \")\"; }}")
        });
        let postfix = groups(&self.postfix)
            .into_iter()
            .map(|signs| format!("\n | E op:{signs} {{ self.code = \"(\" + E.code + op.text + \")\"; }}"));
        let rules: String = prefix.chain(infix).chain(postfix).collect();
        format!(
            r#"{}E -> "n" {{ self.code = "n"; }} | "(" E ")" {{ self.code = E.code; }}{rules};"#,
            levels.collect::<String>()
        )
    }

    fn sentence(&self, random: &mut ChaCha8Rng, size: usize) -> String {
        if size == 0 {
            return "n".to_owned();
        }
        let split = random.random_range(0..size);
        match (
            random.random_range(0..12),
            self.prefix.choose(random),
            self.infix.choose(random),
            self.postfix.choose(random),
        ) {
            (0, ..) => format!("( {} )", self.sentence(random, size - 1)),
            (1..4, Some((sign, _)), ..) => format!("{sign} {}", self.sentence(random, size - 1)),
            (4..7, .., Some(sign)) => format!("{} {sign}", self.sentence(random, size - 1)),
            (_, _, Some(sign), _) => {
                format!("{} {sign} {}", self.sentence(random, split), self.sentence(random, size - 1 - split))
            }
            _ => self.sentence(random, size),
        }
    }
}

fn bisons_trees(folder: &Path, operators: &Operators, sentences: &[String]) -> Vec<String> {
    fs::write(folder.join("parser.y"), operators.to_yacc()).unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(folder).output().expect("this test needs GNU bison and a C compiler");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    run(Command::new("bison").args(["-Werror=conflicts-sr", "-Werror=conflicts-rr", "-o", "parser.c", "parser.y"]));
    run(Command::new("cc").args(["-w", "-o", "parser", "parser.c"]));
    run(Command::new(folder.join("parser")).args(sentences)).lines().map(String::from).collect()
}

#[test]
fn operators_get_the_trees_that_bison_gives_and_lr_never_forks() {
    let (folder, mut rejected) = (tempfile::tempdir().unwrap(), 0);
    for seed in 0..SEEDS {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let operators = Operators::random(random);
        let text = operators.to_vgram(seed % 2 == 0);
        let analysis = analyse(&text);
        assert!(
            analysis.diagnostics().iter().all(|it| it.code == Code::ReverseConflict),
            "{text}\n{:?}",
            analysis.diagnostics()
        );
        let grammar = analysis.grammar().unwrap();
        let parser = Parser::new(grammar);
        let sentences: Vec<String> = (0..SENTENCES).map(|index| operators.sentence(random, 2 + index % 8)).collect();
        let trees = bisons_trees(folder.path(), &operators, &sentences);
        assert_eq!(trees.len(), SENTENCES);
        for (sentence, expected) in sentences.iter().zip(trees) {
            rejected += usize::from(expected == REJECTED);
            let picture = read_str(sentence, Format::Text).unwrap().remove(0).picture;
            for engine in grammar.engines() {
                let mut options = Options::default();
                (options.engine, options.trace) = (Some(engine), engine.name() == "lr");
                let outcome = parser.parse(&picture, &options).unwrap();
                let case = format!("seed {seed}, {}: {sentence}\n{text}", engine.name());
                let Ok(accepted) = outcome.verdict else {
                    assert_eq!(expected, REJECTED, "{case}");
                    continue;
                };
                let code = accepted.attributes.entries().iter().find(|entry| entry.name == "code").unwrap();
                assert_eq!(
                    (&code.value, accepted.tree_count.as_str()),
                    (&AttributeValue::Text(expected.clone()), "1"),
                    "{case}"
                );
                if options.trace {
                    // A fork would take some step that is in no tree.
                    let steps = outcome.trace.iter().filter(|step| matches!(step.operation, "shift" | "reduce"));
                    assert_eq!(steps.count(), accepted.trees[0].nodes().len(), "{case}");
                }
            }
        }
    }
    assert!((100..SEEDS as usize * SENTENCES / 2).contains(&rejected), "{rejected} were rejected");
}
