//! What the eye sees in a drawing. The cases are in draw.io, and the other drawn formats share the code.

use crate::drawio::{read, shape};
use crate::{edge_props, edges, prop, route};

fn boxed(id: &str, x: i32, y: i32) -> String {
    shape(id, "1", "", [x, y, 80, 40]).replace("vertex", &format!("value='{id}' vertex"))
}

fn text(words: &str, x: i32, y: i32) -> String {
    shape(words, "1", "text;align=center;verticalAlign=middle", [x - 20, y - 10, 40, 20])
        .replace("vertex", &format!("value='{words}' vertex"))
}

/// Each end is the id of a cell, or a loose point written `x,y`.
fn line(id: &str, style: &str, ends: [&str; 2]) -> String {
    let (mut attached, mut points) = (String::new(), String::new());
    for (end, key) in ends.into_iter().zip(["source", "target"]) {
        match end.split_once(',') {
            Some((x, y)) => points += &format!("<mxPoint x='{x}' y='{y}' as='{key}Point'/>"),
            None => attached += &format!(" {key}='{end}'"),
        }
    }
    format!(
        "<mxCell id='{id}' parent='1' edge='1' style='{style}'{attached}><mxGeometry>{points}</mxGeometry></mxCell>"
    )
}

const PLAIN: &str = "endArrow=none";

/// `a` and `b` are a column, and `c` and `d` a column to its right.
fn with_four_boxes(cells: &[String]) -> vgram_pictures::Page {
    read(&[&[boxed("a", 0, 0), boxed("b", 0, 300), boxed("c", 200, 0), boxed("d", 200, 300)], cells].concat())
}

#[test]
fn pieces_are_one_edge_whichever_way_each_was_drawn() {
    for first in [["a", "40,100"], ["40,100", "a"]] {
        for middle in [["42,101", "240,100"], ["240,100", "42,101"]] {
            let page =
                with_four_boxes(&[line("p", PLAIN, first), line("q", PLAIN, middle), line("r", "", ["240,100", "d"])]);
            assert_eq!((edges(&page), page.warnings.len()), (vec!["a>d:".to_owned()], 0));
            assert_eq!((route(&page, 0)[0], *route(&page, 0).last().unwrap()), ([40.0, 40.0], [240.0, 300.0]));
            assert!(page.notes[0].starts_with("3 lines meet end to end"), "{:?}", page.notes);
        }
    }
}

#[test]
fn a_line_on_another_shares_its_start_or_its_end() {
    let trunk = line("t", "", ["a", "b"]);
    let cases = [
        (line("x", "", ["c", "40,150"]), "c>b:"),
        (line("x", "", ["c", "t"]), "c>b:"),
        (line("x", "", ["40,150", "d"]), "a>d:"),
        (line("x", "startArrow=classic;endArrow=none", ["d", "40,150"]), "a>d:"),
        (line("x", PLAIN, ["c", "40,150"]), "c>b:"),
        (line("x", PLAIN, ["40,150", "c"]), "c>b:"),
    ];
    for (rider, edge) in cases {
        assert_eq!(edges(&with_four_boxes(&[trunk.clone(), rider.clone()])), ["a>b:", edge], "{rider}");
    }
}

#[test]
fn a_line_that_joins_a_generalisation_gets_its_triangle() {
    let page = with_four_boxes(&[line("t", "endArrow=block;endFill=0", ["b", "a"]), line("x", PLAIN, ["d", "40,150"])]);
    assert_eq!(
        (edges(&page), edge_props(&page, "head")),
        (vec!["b>a:".into(), "d>a:".into()], vec!["triangle".to_owned(); 2])
    );
}

#[test]
fn arrows_fan_out_from_a_point_or_a_bar_and_merge_again() {
    let fork = [line("s", PLAIN, ["a", "140,150"]), line("x", "", ["140,150", "b"]), line("y", "", ["140,150", "d"])];
    assert_eq!(edges(&with_four_boxes(&fork)), ["a>b:", "a>d:"]);
    let merge = [line("x", "", ["a", "140,150"]), line("y", "", ["c", "140,150"]), line("s", "", ["140,150", "d"])];
    assert_eq!(edges(&with_four_boxes(&merge)), ["a>d:", "c>d:"]);
    for bar in [["40,150", "240,150"], ["0,150", "280,150"]] {
        let arrows = [line("x", "", ["40,150", "b"]), line("y", "", ["240,150", "d"])];
        let page =
            with_four_boxes(&[&[line("s", PLAIN, ["a", "140,150"]), line("bar", PLAIN, bar)], &arrows[..]].concat());
        assert_eq!((edges(&page), &page.warnings[..]), (vec!["a>b:".into(), "a>d:".into()], &[][..]), "{bar:?}");
    }
}

#[test]
fn an_end_on_a_crossing_could_go_two_ways() {
    let page = with_four_boxes(&[
        line("p", "", ["a", "d"]),
        line("q", "", ["c", "b"]),
        boxed("e", 400, 150),
        line("x", "", ["e", "140,170"]),
    ]);
    assert_eq!(edges(&page), ["a>d:", "c>b:"]);
    assert!(page.warnings[0].ends_with("is on several arrows, which lead to different shapes"), "{:?}", page.warnings);
}

#[test]
fn lines_that_rest_on_each_other_in_a_circle_are_left_out() {
    let page = with_four_boxes(&[line("p", "", ["a", "q"]), line("q", "", ["c", "p"])]);
    assert_eq!((edges(&page).len(), page.warnings.len()), (0, 2));
}

#[test]
fn a_loose_end_goes_to_what_it_points_at_and_to_a_text_last() {
    assert_eq!(edges(&with_four_boxes(&[line("x", "", ["a", "40,280"])])), ["a>b:"]);
    assert_eq!(edges(&with_four_boxes(&[line("x", "", ["a", "40,200"])])), [""; 0]);
    assert_eq!(edges(&with_four_boxes(&[line("x", "", ["a", "40,200"]), text("Stop", 40, 212)])), ["a>Stop:"]);
    assert_eq!(edges(&with_four_boxes(&[line("x", "", ["a", "40,280"]), text("Go", 62, 280)])), ["a>b:"]);
}

#[test]
fn a_text_between_two_lines_is_no_caption_unless_one_is_taken() {
    let lines = [line("p", "", ["40,40", "40,300"]), line("q", "", ["78,40", "78,300"])];
    let page = with_four_boxes(&[&lines[..], &[text("No", 59, 150)]].concat());
    assert_eq!(edge_props(&page, "caption"), ["", ""]);
    assert!(page.warnings[0].contains("as near to arrow \"p\" as to arrow \"q\""), "{:?}", page.warnings);
    let page = with_four_boxes(&[&lines[..], &[text("No", 59, 150), text("Yes", 20, 100)]].concat());
    assert_eq!(edge_props(&page, "caption"), ["Yes", "No"]);
}

#[test]
fn a_long_or_distant_text_is_no_caption_and_a_stray_label_is_one() {
    let label = shape("l", "1", "edgeLabel", [45, 150, 0, 0]).replace("vertex", "value='Yes' vertex");
    for (words, caption) in [(text(&"long ".repeat(20), 60, 150), ""), (text("far", 140, 150), ""), (label, "Yes")] {
        assert_eq!(edge_props(&with_four_boxes(&[line("p", "", ["a", "b"]), words]), "caption"), [caption]);
    }
}

#[test]
fn a_text_in_a_blank_shape_is_its_caption_and_takes_its_arrows_there() {
    let blank = shape("s", "1", "rhombus", [400, 0, 100, 80]);
    let page = with_four_boxes(&[blank, text("Cold?", 450, 40), line("p", "", ["c", "Cold?"]), text("in a", 40, 20)]);
    assert_eq!([prop(&page, "s", "caption"), prop(&page, "Cold?", "caption_of")], ["Cold?", "s"]);
    assert_eq!((edges(&page), prop(&page, "a", "caption").is_null()), (vec!["c>s:".to_owned()], true));
}

#[test]
fn a_shape_is_inside_the_innermost_box_round_it() {
    let page =
        with_four_boxes(&[shape("outer", "1", "", [-50, -50, 400, 200]), shape("inner", "1", "", [-10, -10, 100, 60])]);
    assert_eq!(["a", "c", "inner"].map(|id| prop(&page, id, "inside")), ["inner", "outer", "outer"]);
    assert!(prop(&page, "b", "inside").is_null() && prop(&page, "a", "parent").is_null());
}

#[test]
fn notes_never_crowd_out_warnings() {
    let mut cells: Vec<String> = (0..50).map(|index| line(&format!("p{index}"), "", ["a", "40,298"])).collect();
    cells.push(line("lost", "", ["c", "600,600"]));
    let page = with_four_boxes(&cells);
    assert_eq!((page.notes.len(), page.warnings.len()), (50, 1));
}
