//! `vgram doc`.

use crate::Project;

const GRAMMAR: &str = r#"// Rows of <script>steps</script>.

/// Any `step`.
terminal step = re".*";
/// A plain arrow.
relation arrow = edge "";
/// Nobody should go round & round.
error loop: e.from.text + " leads to <itself>" for e in edges if e.from == e.to;
/// All of them.
Steps -> (<arrow> step)+;

sample "</h3> two" accepts dot "digraph { \"<img src=x>\" -> b }";
sample "a loop" rejects "loop.dot";
sample "lost" accepts "gone.dot";
"#;

#[test]
fn a_page_has_comments_findings_rules_and_samples_as_text() {
    let project = Project::new(&[("my_steps.vgram", GRAMMAR), ("loop.dot", "digraph { a -> a }")]);
    let page = project.run("doc my_steps.vgram").exits(0).complains("\"lost\" is not shown").out;
    for wanted in [
        "<title>my steps</title>",
        "Rows of &lt;script&gt;steps",
        "Any <code>step</code>.",
        "A plain arrow.",
        "round &amp; round",
        "… leads to &lt;itself&gt;",
        "All of them.",
        "one or more ↻ arrow",
        "&lt;/h3&gt; two",
        "a leads to &lt;itself&gt;",
        "object faulty",
    ] {
        assert!(page.contains(wanted), "{wanted} is not in {page}");
    }
    assert!(
        !["<script", "<img", "<link", "url("].iter().any(|it| page.contains(it)) && page.matches("<svg").count() == 3
    );
    project.run("doc my_steps.vgram -o page.html").exits(0);
    project.run("doc my_steps.vgram -o my_steps.vgram").exits(2).complains("overwrite");
    project.run("doc my_steps.vgram -o no/page.html").exits(2).complains("cannot write");
}

#[test]
fn every_built_in_grammar_has_a_page_and_a_broken_one_has_none() {
    let project = Project::new(&[("bad.vgram", "S -> T;")]);
    for (name, _) in vgram_analysis::standard::ALL {
        let run = project.run(&format!("doc std:{name}")).exits(0);
        assert!(
            run.err.is_empty() && run.out.contains("class=\"rule\"") && run.out.contains("✓ accepted"),
            "{name}: {}",
            run.err
        );
    }
    assert_eq!(project.run("doc bad.vgram").exits(1).out, "");
}
