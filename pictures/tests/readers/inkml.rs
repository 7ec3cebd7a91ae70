use vgram_pictures::Format;

use crate::{error, outline, page};

fn symbol(id: &str, label: &str, strokes: &str) -> String {
    format!(r#"<traceGroup xml:id="{id}"><annotation type="truth">{label}</annotation>{strokes}</traceGroup>"#)
}

fn one_stroke(format: &str, points: &str) -> String {
    format!("<ink>{format}{}</ink>", symbol("s", "x", &format!("<trace>{points}</trace>")))
}

#[test]
fn the_innermost_labelled_groups_are_objects_and_the_truth_is_not_read() {
    let symbols = [
        symbol(
            "0",
            "&lt;",
            r##"<annotationXML href="secret"/><traceView traceDataRef="0"/><traceView traceDataRef="#b"/>"##,
        ),
        symbol("y", " \\pi ", r#"<traceGroup><traceView traceDataRef="c" from="2" to="3"/></traceGroup>"#),
        symbol("z", "z", r#"<traceView traceDataRef="gone"/>"#),
    ];
    let text = format!(
        r#"<ink xmlns="http://www.w3.org/2003/InkML"><annotation type="truth">secret</annotation>
        <annotationXML>{}</annotationXML><trace id="0">1 2, 3 4</trace><trace xml:id="b">0 9 77,</trace>
        <trace id="c">0 0, 5 5, 6 7, 99 99</trace><trace>1 1</trace>{}</ink>"#,
        symbol("m", "secret", "<trace>0 0</trace>"),
        symbol("all", "secret", &symbols.concat()),
    );
    let page = page(&text, Format::Inkml);
    assert_eq!(outline(&page.picture), ["0:<:<@0,2,3,7", "y:\\pi:\\pi@5,5,1,2"]);
    assert!(!format!("{page:?}").contains("secret"));
    let expected = [
        r#"symbol "z" refers to the trace "gone", which is not in the file"#,
        r#"symbol "z" ("z") is left out: it has no strokes"#,
        "strokes that belong to no labelled symbol are left out: 1 here",
    ];
    assert_eq!(page.warnings, expected);
}

#[test]
fn points_are_read_in_every_coding() {
    let format = |names: &str| {
        let channels: String = names.chars().map(|name| format!("<channel name='{name}'/>")).collect();
        format!("<traceFormat>{channels}</traceFormat>")
    };
    let cases = [
        ("XYF", "1 2, 3 5", "1,2,2,3"),
        ("XY", "1 2 900, 3 5 901", "1,2,2,3"),
        ("TYX", "900 2 1, 901 5 3", "1,2,2,3"),
        ("", "-1.5-.5, 1e1 #A", "-1.5,-0.5,11.5,10.5"),
        // The velocities are (2, 4), (3, 3) and (5, 0).
        ("", "10 20,'2'4,\"1\"-1,2-3", "10,20,10,7"),
        ("", "0 0,'1'2,**,!9!9 T,* 1", "0,0,9,9"),
    ];
    for (names, points, bounds) in cases {
        let page = page(&one_stroke(&format(names), points), Format::Inkml);
        assert_eq!(outline(&page.picture), [format!("s:x:x@{bounds}")], "{points}");
    }
}

#[test]
fn references_that_loop_end() {
    let text = format!("<ink>{}</ink>", symbol("s", "x", r#"<traceView traceDataRef="s"/><trace>1 1</trace>"#));
    assert_eq!(outline(&page(&text, Format::Inkml).picture), ["s:x:x@1,1,0,0"]);
}

#[test]
fn broken_files_say_how() {
    let expected = "line 3, column 3: the point \"5 oops\" does not have a number for both X and Y";
    assert_eq!(error(&one_stroke("", "\r\n1 2,\r\n  5 oops"), Format::Inkml), expected);
    assert!(error("<ink><trace>1 2</trace></ink>", Format::Inkml).contains("the file has no symbols"));
}

#[test]
fn contexts_are_inherited_and_their_transforms_applied() {
    let symbol =
        |context: &str| format!("<traceGroup {context}><annotation>x</annotation><trace>1 2, 3 6</trace></traceGroup>");
    let text = format!(
        r##"<ink><definitions>
        <canvasTransform xml:id="turn"><mapping type="affine"><affine>0 -1 0, 1 0 10,</affine></mapping></canvasTransform>
        <context xml:id="base" canvasTransformRef="#turn"/><context xml:id="heir" contextRef="#base"/>
        <context xml:id="odd"><canvasTransform><mapping type="mathml"/></canvasTransform></context>
        </definitions>{}{}{}<context><traceFormat><channel name="Y"/><channel name="X"/></traceFormat></context>{}</ink>"##,
        symbol(""),
        symbol("contextRef='#heir'"),
        symbol("contextRef='#odd'"),
        symbol("")
    );
    let page = crate::page(&text, vgram_pictures::Format::Inkml);
    assert_eq!(crate::outline(&page.picture), ["1:x:x@1,2,2,4", "2:x:x@-6,11,4,2", "3:x:x@1,2,2,4", "4:x:x@2,1,4,2"]);
    assert!(page.warnings[0].contains("is not applied"), "{:?}", page.warnings);
}
