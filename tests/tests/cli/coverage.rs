use serde_json::json;

use crate::Project;

#[test]
fn coverage_lists_the_rules_that_no_sample_uses() {
    let project = Project::new(&[("g.vgram", "S -> \"a\"\n | \"b\";\nsample \"a\" accepts text \"a\";")]);
    let run = project.run("test g.vgram --coverage").exits(0);
    run.prints("the samples use 1 of 2 rules\n").prints("unused: rule 2, line 2: S -> \"b\"\n");
    assert_eq!(project.run("test g.vgram --coverage --format json").json()[0]["unused_rules"], json!([2]));
    assert_eq!(project.run("test g.vgram --format json").json()[0].get("unused_rules"), None);
}

#[test]
fn the_extension_s_templates_are_faultless_and_covered() {
    for template in [
        include_str!("../../../vscode-extension/templates/graph.vgram"),
        include_str!("../../../vscode-extension/templates/grid.vgram"),
        include_str!("../../../vscode-extension/templates/layout.vgram"),
    ] {
        let line = &Project::new(&[("g.vgram", template)]).run("test . --coverage --format json").exits(0).json()[0];
        assert_eq!((&line["diagnostics"], &line["unused_rules"]), (&json!([]), &json!([])), "{template}");
    }
}
