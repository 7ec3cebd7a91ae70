//! Recursion, and the names that a grammar keeps to itself.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use vgram_tests::diagrams::folded::{DESCENT, path};

use super::{assert_passes, diagnostics, steps};
use crate::Project;

#[test]
fn recursion_goes_as_deep_as_the_picture_is_large_in_linear_work() {
    let project = Project::new(&[("g.vgram", DESCENT)]);
    let [small, large] = [10_000, 40_000].map(|size| {
        project.write("p.json", path(size, &mut ChaCha8Rng::seed_from_u64(1)));
        steps(&project, "g.vgram p.json")
    });
    assert!(large < 5 * small, "{small} steps, then {large}");
    assert_eq!(project.run("parse g.vgram p.json --print longest").exits(0).out.trim(), "40000");
}

#[test]
fn a_call_is_computed_once_for_its_arguments() {
    assert_passes(
        r#"let rec fibonacci(n) = n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
           S -> "a"; sample "s" accepts text "a" { check fibonacci(70) == 190392490709135; };"#,
    );
}

#[test]
fn no_result_depends_on_which_call_is_asked_first() {
    let grammar = |order: &str| {
        format!(
            r#"relation arrow = edge "";
               let rec size(o) = 1 + sum(size(t) ?? 100 for t in targets(arrow, o));
               let sizes = [pair[1] for pair in [[o.id, size(o) ?? 0] for o in {order}] by pair[0]];
               warning w: "" if false;"#
        )
    };
    for order in ["objects", "reverse(objects)", "objects[2:] + objects[:2]"] {
        let project = Project::new(&[("g.vgram", &grammar(order)), ("p.dot", "digraph { a -> b -> c -> b; c -> d }")]);
        assert_eq!(project.run("parse g.vgram p.dot --print sizes").out.trim(), "[101,0,0,1]", "{order}");
    }
}

#[test]
fn recursion_that_never_ends_reaches_a_limit_and_is_named() {
    let project = Project::new(&[("g.vgram", r#"let rec f(x) = f(x + 1); error e: "" if f(1);"#), ("p.txt", "a")]);
    project.run("parse g.vgram p.txt --max-items 20000").exits(2).complains("let `f`");
}

#[test]
fn a_private_name_serves_its_own_file_and_no_importer() {
    let library = "private let step = 1; let next(n) = n + step;";
    let user = |rest: &str| format!(r#"import "library.vgram"; S -> "a" {{ self.n = next(1); }}; {rest}"#);
    let project = Project::new(&[
        ("library.vgram", library),
        ("g.vgram", &user("let step = 5; allow unused_name;")),
        ("p.txt", "a"),
    ]);
    assert_eq!(project.run("parse g.vgram p.txt --print n").exits(0).out.trim(), "2");
    for trespass in [r#"warning w: str(step) if true;"#, "override let step = 5;"] {
        project.write("g.vgram", user(trespass));
        assert_eq!(diagnostics(&project, "check g.vgram")[0], "undefined_name: `step` is private to library.vgram");
    }
}

#[test]
fn the_new_words_can_still_be_names() {
    assert_passes(
        r#"start S;
           terminal greedy, emit, private, rec, found;
           let path = 1; let format(range) = range + 1; let keys = 3;
           through -> greedy;
           S -> emit through private rec found?? { self.rec = format(path) + keys; };
           sample "s" accepts text "emit greedy private rec" { check self.rec == 5; };"#,
    );
}
