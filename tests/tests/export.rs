//! Exported parsers, built with GNU bison and a C compiler, against `lr`.

use std::fs::{self, File};
use std::process::{Command, Output};

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use tempfile::TempDir;
use vgram_pictures::{Format, read_str};
use vgram_tests::{json_lines, project_root, vgram};

const GRAMMARS: usize = 30;
const RELATIONS: &str = "allow unused_name;
    relation hor(a, b) = b.x > a.x nearest unread (b.x, b.y);
    relation under(a, b) = b.top >= a.bottom && abs(b.cx - a.cx) < a.w * 2;
    relation slant(a, b) = b.x > a.x && b.y > a.y nearest (pow(b.x - a.x, 2) + b.y - a.y);";

type Objects = Vec<(String, [f64; 4])>;

struct Exported(TempDir);

fn shown(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

impl Exported {
    /// Gives the refusal if there is one.
    fn build(grammar: &str) -> Result<Exported, String> {
        let exported = Exported(tempfile::tempdir().unwrap());
        fs::write(exported.0.path().join("g.vgram"), grammar).unwrap();
        let output = exported.run(vgram().args(["export", "g.vgram", "--to", "yacc", "-o", "parser.y"]));
        if !output.status.success() {
            return Err(shown(&output.stderr));
        }
        for command in
            ["bison -Werror -o parser.c parser.y", "cc -std=c99 -Wall -Wextra -Werror -o parser parser.c -lm"]
        {
            let (program, arguments) = command.split_once(' ').unwrap();
            let output = exported.run(Command::new(program).args(arguments.split(' ')));
            assert!(output.status.success(), "{grammar}\n{}", shown(&output.stderr));
        }
        Ok(exported)
    }

    fn run(&self, command: &mut Command) -> Output {
        command.current_dir(self.0.path()).output().expect("this test needs GNU bison and a C compiler")
    }

    fn parse(&self, lines: &str) -> Output {
        let input = self.0.path().join("input");
        fs::write(&input, lines).unwrap();
        self.run(Command::new(self.0.path().join("parser")).stdin(File::open(input).unwrap()))
    }

    /// Gives random pictures of the grammar, each with a copy in which one thing has changed.
    fn pictures(&self, size: usize, random: &mut ChaCha8Rng) -> Vec<Objects> {
        let flags = [
            "generate",
            "g.vgram",
            "--random",
            "6",
            "--format",
            "json",
            "--timeout",
            "20",
            "--size",
            &size.to_string(),
        ];
        let report = json_lines(&self.run(vgram().args(flags))).remove(0);
        let pictures = report["samples"].as_array().into_iter().flatten().flat_map(|sample| {
            let format = Format::from_name(sample["format"].as_str().unwrap()).unwrap();
            let picture = read_str(sample["picture"].as_str().unwrap(), format).unwrap().remove(0).picture;
            let objects =
                picture.objects().map(|it| (it.kind().to_owned(), it.bounds().map(|b| [b.x, b.y, b.w, b.h]).unwrap()));
            let mut objects: Objects = objects.collect();
            objects.shuffle(random);
            let (mut changed, other) = (objects.clone(), objects.choose(random).unwrap());
            match random.random_range(0..4) {
                0 => changed[0].0.clone_from(&other.0),
                1 => changed[0].1[random.random_range(0..4)] += other.1[2],
                2 => changed.push(other.clone()),
                _ => _ = changed.pop(),
            }
            [objects, changed]
        });
        pictures.collect()
    }

    /// Gives the numbers of pictures that both rejected, and that both accepted.
    fn compare(&self, pictures: &[Objects]) -> [usize; 2] {
        let mut counts = [0; 2];
        for objects in pictures {
            let as_json =
                objects.iter().map(|(kind, [x, y, w, h])| json!({"kind": kind, "x": x, "y": y, "w": w, "h": h}));
            fs::write(self.0.path().join("p.json"), json!({"objects": Vec::from_iter(as_json)}).to_string()).unwrap();
            let expected =
                self.run(vgram().args(["parse", "g.vgram", "p.json", "--engine", "lr", "--max-trees", "1000"]));
            let lines =
                String::from_iter(objects.iter().map(|(kind, [x, y, w, h])| format!("{kind} {x} {y} {w} {h}\n")));
            let (found, text) = (self.parse(&lines), shown(&expected.stdout) + "end");
            let case = format!(
                "{}\n{lines}{}{text}",
                fs::read_to_string(self.0.path().join("g.vgram")).unwrap(),
                shown(&found.stdout)
            );
            assert_eq!(found.status.code(), expected.status.code(), "{case}");
            let is_tree = |(_, after): (&str, &str)| !after.starts_with(' ');
            assert!(
                !found.status.success()
                    || text.split_once(&format!(":\n{}", shown(&found.stdout))).is_some_and(is_tree),
                "{case}"
            );
            counts[usize::from(found.status.success())] += 1;
        }
        counts
    }
}

#[test]
fn examples_and_each_kind_of_clause_give_the_trees_of_lr() {
    let example = |name: &str| fs::read_to_string(project_root().join(format!("examples/{name}.vgram"))).unwrap();
    let others = [
        r#"precedence left "+", "-"; precedence right "^"; precedence right sign; precedence nonassoc "<";
           E -> E ("+" | "-") E | E "^" E | E "<" E | "-" E { precedence sign; } | "(" E ")" | "n";"#,
        r#"S -> Row (<newline> Row)* ; Row -> "a"+ | "[" <newline> "]" "b";"#,
        r#"ignore "dust"; terminal n = re"\d+"; terminal big = o if o.kind == "b" && o.w >= 1;
           S -> L big { check L.sum % 2 == 1 && !any_outside(L, o, o is n); cost ln(L.w); };
           L -> L n { self.sum = L.sum + num(n.text); check contains(["1", "2", "11"], n.kind) || len(n.text) > 1; }
              | n { self.sum = max(num(n.text), 1); };"#,
        // `A` leads on by a link that depends on what it follows.
        r#"table lr1; S -> "x" A <down> "z" | "y" A "w"; A -> "a" | "b" A;"#,
    ];
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    for grammar in ["arithmetic", "staircase"].map(example).into_iter().chain(others.map(String::from)) {
        let exported = Exported::build(&grammar).unwrap();
        let [rejected, accepted] =
            exported.compare(&[exported.pictures(5, random), exported.pictures(14, random)].concat());
        assert!(rejected > 0 && accepted >= 12, "{rejected}, {accepted}: {grammar}");
    }
}

fn random_grammar(random: &mut ChaCha8Rng) -> String {
    let all = ["right", "down", "left", "up", "hor", "under", "~under", "slant", "newline"];
    let links = Vec::from_iter(all.choose_multiple(random, 2));
    let rule = |random: &mut ChaCha8Rng, symbols: &[&str]| {
        let element = |index| {
            let link = if index == 0 { String::new() } else { format!(" <{}> ", links.choose(random).unwrap()) };
            link + symbols.choose(random).unwrap() + ["", "", "", "", "", "?", "+"].choose(random).unwrap()
        };
        String::from_iter((0..symbols.len().min(3)).map(element))
    };
    let rules = ["S", "A", "B"].map(|symbol| {
        let (short, long) = (rule(random, &["\"a\"", "\"b\""]), rule(random, &["\"c\"", "\"d\"", "e", "S", "A", "B"]));
        format!("{symbol} -> {short} | {long};\n")
    });
    format!("{RELATIONS} terminal e = re\"[de]\";\n{}", rules.concat())
}

#[test]
fn random_chain_grammars_give_the_trees_of_lr() {
    let (random, mut totals) = (&mut ChaCha8Rng::seed_from_u64(1), [0; 2]);
    let grammars = Vec::from_iter((0..100 * GRAMMARS).map(|_| random_grammar(random)));
    let is_quiet = |text: &&String| {
        let analysis = vgram_analysis::analyse(text);
        !analysis.has_errors()
            && analysis.diagnostics().iter().all(|it| !["lr_conflict", "position_conflict"].contains(&it.code.name()))
    };
    for grammar in grammars.iter().filter(is_quiet).take(GRAMMARS) {
        let exported = Exported::build(grammar).unwrap_or_else(|refusal| panic!("{grammar}\n{refusal}"));
        let counts = exported.compare(&exported.pictures(8, random));
        totals = [0, 1].map(|verdict| totals[verdict] + counts[verdict]);
    }
    assert!(totals[0] > 2 * GRAMMARS && totals[1] > 5 * GRAMMARS, "{totals:?}");
}

#[test]
fn users_text_stays_text() {
    let kinds = ["%}", "*/", "\\\"", "??/", "$1 @2", "]]m4_exit([[", "%s%n", "\\\\", "é∑", "\\u{1b}[2J"];
    let elements = kinds.map(|kind| format!("\"{kind}\"")).join(" <main> ");
    let grammar = format!(
        "/// */ %}}\nrelation main(a, b) = b.x == a.x + 1 && a.kind != \"%}} */\"; error -> {elements} <main> Größe; Größe -> int; terminal int;"
    );
    let plain = kinds.map(|kind| kind.replace("\\\"", "\"").replace("\\\\", "\\").replace("\\u{1b}", "\u{1b}"));
    let objects =
        plain.into_iter().chain(["int".to_owned()]).zip(0..).map(|(kind, x)| (kind, [f64::from(x), 0.0, 1.0, 1.0]));
    assert_eq!(Exported::build(&grammar).unwrap().compare(&[objects.collect()]), [0, 1]);
}

#[test]
fn input_of_any_depth_or_fault_gets_an_answer() {
    let exported = Exported::build(r#"S -> "a" S | "b";"#).unwrap();
    let deep = String::from_iter((0..=1000).map(|x| format!("{} {x} 0 1 1\r\n", if x < 1000 { "a" } else { "b" })));
    assert!(shown(&exported.parse(&format!("\u{feff}{deep}\n\n")).stdout).ends_with("[1001] \"b\" (id 1001)\n"));
    assert_eq!(["", "c 0 0 1 1"].map(|input| exported.parse(input).status.code()), [Some(1); 2]);
    for line in ["b 0 0 1", "0 0 1 1", "b 0 0 -1 1", "b nan 0 1 1", "b 0x1 0 1 1", "b\0 0 0 1 1"] {
        let output = exported.parse(&format!("a 0 0 1 1\n{line}"));
        assert!(output.status.code() == Some(2) && shown(&output.stderr).contains("line 2"), "{line}");
    }
}

#[test]
fn what_cannot_be_exported_is_refused_with_the_rule_and_the_reason() {
    for (grammar, words) in [
        (r#"S -> "a" | x:"a", y:"b" { expand right(x, y); };"#, ["rule 2", "is a set rule"]),
        (r#"S -> "a" | S "+" S;"#, ["rule 2", "LR conflict before `\"+\"`"]),
        (r#"S -> "a" "b" | "a" <down> "c";"#, ["rule 1", "position conflict between `right` and `down`"]),
        (r#"relation r; S -> "a" | "b" <r> "c";"#, ["rule 2", "`r` follows edges"]),
        (r#"relation r(a, b) = a.props.k == b.x; S -> "b" <r> "c";"#, ["rule 1", "reads `props`"]),
        (r#"S -> x:A y:A { x.v = y.v; }; A -> "a" { self.v = 1; } | "b" { self.v = 2; };"#, ["rule 1", "unification"]),
        (r#"S -> x:"a" { check lower(x.text) == "a"; };"#, ["rule 1", "`lower`"]),
        (r#"precedence left next; S -> "a" | S S { precedence next; };"#, ["rule 2", "level of precedence"]),
        (r#"error many: "no" if len(objects) > 2; S -> "a"+;"#, ["g.vgram:1:", "an `error`"]),
    ] {
        let refusal = Exported::build(grammar).err().expect(grammar);
        assert!(words.iter().all(|word| refusal.contains(word)), "{grammar}\n{refusal}");
    }
}
