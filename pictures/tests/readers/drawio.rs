use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use vgram_pictures::{Format, Limits, Page, ReadErrorKind, read_bytes, read_bytes_within, read_str};

use crate::{edges, error, outline, page};

pub fn model(cells: &str) -> String {
    format!(r#"<mxGraphModel><root><mxCell id="0"/><mxCell id="1" parent="0"/>{cells}</root></mxGraphModel>"#)
}

pub fn read(cells: &[String]) -> Page {
    page(&model(&cells.concat()), Format::Drawio)
}

pub fn shape(id: &str, parent: &str, style: &str, [x, y, w, h]: [i32; 4]) -> String {
    let geometry = format!(r#"<mxGeometry x="{x}" y="{y}" width="{w}" height="{h}" as="geometry"/>"#);
    format!(r#"<mxCell id="{id}" parent="{parent}" style="{style}" vertex="1">{geometry}</mxCell>"#)
}

pub fn arrow(id: &str, attributes: &str) -> String {
    format!(r#"<mxCell id="{id}" parent="1" edge="1" {attributes}/>"#)
}

fn loose(id: &str, parent: &str, [x, y]: [i32; 2]) -> String {
    let geometry = format!(r#"<mxGeometry><mxPoint x="{x}" y="{y}" as="targetPoint"/></mxGeometry>"#);
    format!(r#"<mxCell id="{id}" value="{id}" parent="{parent}" edge="1" source="a">{geometry}</mxCell>"#)
}

pub fn escaped(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}

pub fn deflated(text: &str) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

pub fn file(page: &str) -> String {
    format!(r#"<mxfile><diagram name="P">{page}</diagram></mxfile>"#)
}

pub fn png(kind: &[u8], data: &[u8]) -> Vec<u8> {
    [b"\x89PNG\r\n\x1A\n", &(data.len() as u32).to_be_bytes()[..], kind, data, &[0; 4]].concat()
}

#[test]
fn every_wrapping_gives_the_same_picture() {
    let model = model(r#"<mxCell id="a" value="é + 5%" vertex="1" parent="1"/>"#);
    let compressed = file(&STANDARD.encode(deflated(&escaped(&model))));
    let svg = |content: &str| format!(r#"<!DOCTYPE svg PUBLIC "a" "b"><svg content="{content}"/>"#).into_bytes();
    let files = [
        file(&model).into_bytes(),
        file(&STANDARD.encode(deflated(&model))).into_bytes(),
        svg(&htmlize::escape_attribute(&compressed)),
        svg(&escaped(&compressed)),
        svg(&STANDARD.encode(&compressed)),
        png(b"tEXt", format!("mxfile\0{}", escaped(&compressed)).as_bytes()),
        png(b"zTXt", &[&b"mxGraphModel\0\0"[..], &deflated(&escaped(&model).replace("%20", "+"))].concat()),
        compressed.into_bytes(),
    ];
    for bytes in files {
        assert_eq!(Format::from_content(&bytes), Format::Drawio);
        assert_eq!(outline(&read_bytes(&bytes, Format::Drawio).unwrap()[0].picture), ["a:rectangle:é + 5%@0,0,0,0"]);
    }
}

#[test]
fn kinds_come_from_styles() {
    let kinds = [
        ("", "rectangle"),
        ("rounded=1;html=1", "rectangle"),
        ("shape=rect", "rectangle"),
        ("plain-blue", "rectangle"),
        ("rhombus;html=1;", "rhombus"),
        ("html=1;ellipse", "ellipse"),
        ("ellipse;shape=cloud", "cloud"),
        ("shape=a;shape=mxgraph.flowchart.decision", "mxgraph.flowchart.decision"),
        ("shape=stencil(abc=)", "stencil"),
        ("mine;html=1", "mine"),
    ];
    for (style, kind) in kinds {
        assert_eq!(read(&[shape("a", "1", style, [0; 4])]).picture.objects().next().unwrap().kind(), kind);
    }
}

#[test]
fn boxes_are_absolute_and_groups_are_not_objects() {
    let port = r#"<mxCell id="p" parent="a" vertex="1"><mxGeometry x="1" y="0.5" width="4" height="4" relative="1">
        <mxPoint x="-2" y="-2" as="offset"/></mxGeometry></mxCell>"#;
    let page = read(&[
        port.to_owned(),
        shape("a", "g", "", [1, 2, 20, 10]),
        shape("g", "l", "group", [10, 20, 50, 50]),
        shape("l", "1", "swimlane", [100, 200, 90, 90]).replace("vertex", r#"value="Sales" vertex"#),
    ]);
    let expected =
        ["p:rectangle:rectangle@129,225,4,4", "a:rectangle:rectangle@111,222,20,10", "l:swimlane:Sales@100,200,90,90"];
    assert_eq!(outline(&page.picture), expected);
    let inner = page.picture.objects().nth(1).unwrap();
    assert_eq!(["parent", "group", "lane"].map(|name| inner.prop(name).unwrap()), ["l", "g", "Sales"]);
}

#[test]
fn wrappers_give_ids_properties_and_placeholders() {
    let page = read(&[r#"<object id="l" label="Draft" team="Ops"><mxCell parent="0" visible="0"/></object>
        <UserObject id="a" label="5% of %who% in %team% %none%" who="us" placeholders="1">
        <mxCell vertex="1" parent="l" style="fillColor=red"/></UserObject>"#
        .to_owned()]);
    assert_eq!(outline(&page.picture), ["a:rectangle:5% of us in Ops %none%@0,0,0,0"]);
    let object = page.picture.objects().next().unwrap();
    assert_eq!(
        ["who", "fillColor", "layer", "hidden"].map(|name| object.prop(name).unwrap()),
        ["us", "red", "Draft", "1"]
    );
    assert_eq!(page.warnings, ["hidden shapes are objects too, and this page has 1"]);
}

#[test]
fn labels_are_plain_text() {
    let labels = [
        ("html=1", "<div><b>Is</b>&nbsp;it</div><div>ok?<BR/></div>", "Is it\nok?"),
        ("html=1", "a < b &amp;&amp; c &lt;d&gt; &eacute;", "a < b && c <d> é"),
        ("html=1", "<style>p {}</style><!-- > --><a title='>'>x</a>", "x"),
        ("", "List<T> &amp;", "List<T> &amp;"),
    ];
    for (style, label, text) in labels {
        let cell =
            format!(r#"<mxCell id="a" vertex="1" style="{style}" value="{}"/>"#, htmlize::escape_attribute(label));
        assert_eq!(read(&[cell]).picture.objects().next().unwrap().text(), text);
    }
}

#[test]
fn arrows_follow_their_heads_and_gather_their_labels() {
    let styled = |id: &str, style: &str| arrow(id, &format!(r#"source="a" target="b" style="{style}""#));
    let page = read(&[
        shape("a", "1", "", [0; 4]),
        shape("b", "1", "", [0; 4]),
        styled("e", ""),
        r#"<mxCell id="t" value="yes" vertex="1" parent="e" style="text"/>"#.to_owned(),
        styled("f", "endArrow=none"),
        styled("g", "endArrow=none;startArrow=block"),
        styled("h", "startArrow=classic"),
        styled("i", "startArrow=oval;endArrow=block"),
    ]);
    assert_eq!(edges(&page), ["a>b:yes", "a-b:", "b>a:", "a-b:", "a>b:"]);
    assert_eq!((page.picture.object_count(), page.warnings.len()), (2, 0));
}

#[test]
fn a_loose_end_is_attached_only_to_the_one_shape_that_it_touches() {
    let page = read(&[
        shape("l", "1", "swimlane", [100, 100, 500, 500]),
        shape("a", "l", "", [20, 20, 40, 40]),
        shape("b", "l", "", [200, 20, 40, 40]),
        shape("c", "l", "", [240, 20, 40, 40]),
        loose("near", "l", [198, 40]),
        loose("between", "1", [340, 140]),
        loose("in lane", "l", [400, 450]),
        loose("on lane", "1", [600, 300]),
    ]);
    assert_eq!(edges(&page), ["a>b:near", "a>l:on lane"]);
    let endings = ["attached to \"b\"", "attached to \"l\"", "touches several shapes", "touches no shape"];
    let lines = [&page.notes[..], &page.warnings].concat();
    assert_eq!((page.notes.len(), page.warnings.len()), (2, 2));
    assert!(lines.iter().zip(endings).all(|(line, end)| line.ends_with(end)), "{lines:?}");
}

#[test]
fn ends_on_groups_and_arrows_are_explained() {
    let page = read(&[
        shape("all", "1", "group", [0; 4]),
        shape("a", "all", "", [0; 4]),
        shape("g", "all", "group", [0; 4]),
        shape("b", "g", "", [0; 4]),
        shape("caption", "g", "text", [0; 4]),
        arrow("e", r#"source="a" target="g""#),
        arrow("f", r#"source="a" target="all""#),
        arrow("h", r#"source="a" target="e""#),
    ]);
    assert_eq!(edges(&page), ["a>b:", "a>b:"]);
    let lines = [&page.notes[..], &page.warnings].concat();
    for (line, cause) in lines.iter().zip(["a group of one shape", "is on arrow \"e\"", "not on one of its shapes"]) {
        assert!(line.contains(cause), "{lines:?}");
    }
    assert_eq!(lines.len(), 3);
}

#[test]
fn empty_pages_and_repeated_ids_are_read_with_a_warning() {
    let twins = model(&shape("a", "1", "", [0; 4]).repeat(2));
    let pages = read_str(&format!(r#"<mxfile><diagram name="E"/><diagram>{twins}</diagram></mxfile>"#), Format::Drawio)
        .unwrap();
    assert_eq!((pages[0].name.as_deref(), &*pages[0].warnings[0]), (Some("E"), "the page has no shapes"));
    assert_eq!(pages[1].warnings, [r#"two cells have the id "a"; the later one is called "a#4""#]);
}

#[test]
fn broken_files_say_how() {
    let cycle = model(&(shape("a", "b", "", [0; 4]) + &shape("b", "a", "", [0; 4])));
    let packed = STANDARD.encode(deflated(&cycle));
    let cases = [
        (file("not base64!"), "line 1, column 9: in the compressed page \"P\": the data is damaged"),
        (file(&packed[..40]), "it does not decompress"),
        (file(&packed), "its parents form a cycle"),
        ("<svg/>".to_owned(), "holds no draw.io diagram"),
        ("<mxfile/>".to_owned(), "has no page"),
        (model(&shape("a", "1", "", [7, 0, 0, 0]).replace('7', "7,5")), "`x` must be a number, not \"7,5\""),
    ];
    for (text, cause) in cases {
        assert!(error(&text, Format::Drawio).contains(cause), "{}", error(&text, Format::Drawio));
    }
}

#[test]
fn limits_are_not_faults() {
    let mut limits = Limits::default();
    limits.expanded_bytes = 1 << 20;
    let bomb = file(&STANDARD.encode(deflated(&model(&" ".repeat(1 << 21)))));
    assert_eq!(
        read_bytes_within(bomb.as_bytes(), Format::Drawio, limits).unwrap_err().kind,
        ReadErrorKind::ExpansionLimit
    );
    assert!(read_str(&bomb, Format::Drawio).is_ok());
    let nest: String = (2..1100).map(|id| shape(&id.to_string(), &(id - 1).to_string(), "", [0; 4])).collect();
    assert_eq!(read_str(&model(&nest), Format::Drawio).unwrap_err().kind, ReadErrorKind::NestingLimit);
}
