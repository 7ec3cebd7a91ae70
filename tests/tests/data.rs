//! Every real picture under `VGRAM_DATA` is read in full, or refused with the reason. `dot.rs` covers the DOT files.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use vgram_tests::{json_lines, real_data, vgram};

/// The files under one folder of the data.
fn files(folder: &str) -> Vec<PathBuf> {
    let (mut pending, mut found) = (vec![real_data(folder)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension != "vgram") {
            found.push(path);
        }
    }
    assert!(!found.is_empty(), "VGRAM_DATA has no files in {folder}");
    found
}

/// The number of arrows that the edges of draw.io pages are made of, and that their warnings tell of.
fn arrows(pages: &[Value]) -> usize {
    let of_page = |page: &Value| {
        let props = page["edges"].as_array().unwrap().iter().map(|edge| &edge["props"]);
        let ids = props.flat_map(|props| props["pieces"].as_array().into_iter().flatten().chain([&props["id"]]));
        let left_out = page["warnings"].as_array().unwrap().iter().filter_map(|it| it.as_str()?.strip_prefix("arrow "));
        let pieces = |warning: &str| warning.split_once(" pieces ")?.0.rsplit(' ').next()?.parse().ok();
        ids.collect::<HashSet<_>>().len() + left_out.map(|warning| pieces(warning).unwrap_or(1)).sum::<usize>()
    };
    pages.iter().map(of_page).sum()
}

fn source(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

fn pages(path: &Path) -> Vec<Value> {
    let output = vgram().args(["picture", "--format", "json"]).arg(path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    json_lines(&output)
}

fn all<'a>(pages: &'a [Value], list: &'a str) -> impl Iterator<Item = &'a Value> {
    pages.iter().flat_map(move |page| page[list].as_array().unwrap())
}

/// How many start tags have a local name that `fits`, counted with no XML parser.
fn count_tags(xml: &str, fits: impl Fn(&str) -> bool) -> usize {
    let names =
        xml.split('<').filter_map(|tag| tag.split([' ', '\t', '\r', '\n', '>', '/']).next()?.rsplit(':').next());
    names.filter(|name| fits(name)).count()
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn drawio_files_give_every_page_with_boxes_and_plain_text() {
    for path in files("drawio") {
        let (xml, pages) = (source(&path).replace("&lt;diagram", "<diagram"), pages(&path));
        assert_eq!(pages.len(), count_tags(&xml, |name| name == "diagram").max(1), "{path:?}");
        assert!(all(&pages, "objects").count() > 1, "{path:?}");
        for object in all(&pages, "objects") {
            let (kind, text) = (object["kind"].as_str().unwrap(), object["text"].as_str().unwrap());
            assert!(!["", "group", "edgeLabel"].contains(&kind) && !kind.contains([';', '=']), "{path:?}: {object}");
            assert!(!["<br", "</", "&nbsp;", "&amp;"].iter().any(|markup| text.contains(markup)), "{path:?}: {object}");
            assert!(object["w"].as_f64().unwrap() + object["h"].as_f64().unwrap() > 0.0, "{path:?}: {object}");
        }
        // Where no page is compressed, each arrow in the text is an edge or has a warning.
        if count_tags(&xml, |name| name == "mxGraphModel") == pages.len() {
            assert_eq!(arrows(&pages), xml.matches(" edge=\"1\"").count(), "{path:?}");
        }
    }
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn compressed_drawio_files_have_the_counts_that_another_reader_finds() {
    // Shapes and arrows of all pages, from Python's zlib and ElementTree.
    let known = [("gitflow-feature-flags.drawio", 155, 173), ("workflow_1.xml", 82, 98), ("BPMN.xml", 28, 26)];
    for path in files("drawio") {
        let Some(&(_, shapes, arrows)) = known.iter().find(|(name, ..)| path.ends_with(name)) else { continue };
        let pages = pages(&path);
        assert_eq!((all(&pages, "objects").count(), self::arrows(&pages)), (shapes, arrows), "{path:?}");
    }
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn bpmn_files_give_every_flow_node_and_flow() {
    let is_flow_node = |name: &str| {
        ["task", "subProcess", "transaction", "callActivity"].contains(&name)
            || ["Task", "Event", "Gateway", "SubProcess"].iter().any(|end| name.ends_with(end))
                && name.starts_with(char::is_lowercase)
                && !name.starts_with("global")
    };
    for path in files("bpmn") {
        let (xml, pages) = (source(&path), pages(&path));
        assert_eq!(all(&pages, "objects").count(), count_tags(&xml, is_flow_node), "{path:?}");
        let kinds =
            [("sequenceFlow", "sequenceFlow", "sequence flow"), ("attachedTo", "boundaryEvent", "the attachment")];
        for (label, tag, what) in kinds {
            let left_out =
                all(&pages, "warnings").filter(|warning| warning.as_str().unwrap().starts_with(what)).count();
            let edges = all(&pages, "edges").filter(|edge| edge["label"] == label).count();
            assert_eq!(edges + left_out, count_tags(&xml, |name| name == tag), "{path:?}: {label}");
        }
        for object in all(&pages, "objects") {
            let is_drawn = xml.contains(&format!("bpmnElement={}", object["id"]));
            assert_eq!(object["x"].is_number(), is_drawn, "{path:?}: {object}");
        }
    }
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn inkml_files_give_every_symbol_or_say_that_they_are_empty() {
    for path in files("inkml") {
        let xml = source(&path);
        if xml.is_empty() {
            let output = vgram().args(["picture", "--format", "json"]).arg(&path).output().unwrap();
            assert_eq!(
                (output.status.code(), &json_lines(&output)[0]["error"]),
                (Some(2), &"the file is empty".into())
            );
            continue;
        }
        let pages = pages(&path);
        // CROHME puts one more group round the symbols.
        assert_eq!(all(&pages, "objects").count() + 1, count_tags(&xml, |name| name == "traceGroup"), "{path:?}");
        let strokes: u64 = all(&pages, "objects").map(|object| object["props"]["strokes"].as_u64().unwrap()).sum();
        assert_eq!(strokes as usize, count_tags(&xml, |name| name == "traceView"), "{path:?}");
        let is_guessed = all(&pages, "warnings").any(|warning| warning.as_str().unwrap().contains("Windows-1252"));
        assert_eq!(is_guessed, xml.contains(char::REPLACEMENT_CHARACTER), "{path:?}");
    }
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn json_files_give_every_object() {
    for path in [files("maths"), files("borders")].concat() {
        let text = source(&path);
        let written: Vec<Value> = serde_json::Deserializer::from_str(&text).into_iter().map(Result::unwrap).collect();
        let pages = pages(&path);
        assert_eq!(pages.len(), written.len(), "{path:?}");
        assert!(
            all(&pages, "objects").map(|read| &read["kind"]).eq(all(&written, "objects").map(|given| &given["kind"]))
        );
        let ids: HashSet<&Value> = all(&pages[..1], "objects").map(|object| &object["id"]).collect();
        assert_eq!(ids.len(), all(&written[..1], "objects").count(), "{path:?}");
    }
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn loose_answers_in_flowcharts_caption_the_arrows_of_their_decisions() {
    const ANSWERS: [&str; 9] = ["yes", "no", "si", "sì", "ya", "tidak", "true", "false", "sí"];
    let (mut answers, mut right, mut left_out) = (0, 0, 0);
    for page in files("flowcharts").iter().flat_map(|path| pages(path)) {
        let page = [page];
        let object = |id: &Value| all(&page, "objects").find(|object| object["id"] == *id);
        let branches = |id: &Value| all(&page, "edges").filter(|edge| edge["from"] == *id).count() > 1;
        let is_decision = |id: &Value| branches(id) || object(id).unwrap()["kind"] == "rhombus";
        for text in all(&page, "objects").filter(|it| ANSWERS.contains(&&*it["text"].as_str().unwrap().to_lowercase()))
        {
            let edge = all(&page, "edges").find(|edge| edge["props"]["id"] == text["props"]["caption_of"]);
            // A few stand beside brackets that are drawn in place of arrows.
            answers += usize::from(text["kind"] == "text" && object(&text["props"]["caption_of"]).is_none());
            right += usize::from(edge.is_some_and(|edge| is_decision(&edge["from"])));
        }
        left_out += all(&page, "warnings").filter(|warning| warning.as_str().unwrap().starts_with("arrow ")).count();
    }
    println!("{right} of {answers} answers; {left_out} arrows left out");
    assert!(
        answers > 100 && right * 100 >= answers * 95 && left_out <= 15,
        "{right} of {answers}; {left_out} left out"
    );
}

#[test]
#[ignore = "needs real files in the folder that VGRAM_DATA names"]
fn graphml_and_excalidraw_files_give_all_their_shapes() {
    for path in files("graphml") {
        let counts = ["node", "edge"].map(|tag| count_tags(&source(&path), |name| name == tag));
        assert_eq!(["objects", "edges"].map(|list| all(&pages(&path), list).count()), counts, "{path:?}");
    }
    for path in files("excalidraw") {
        let scene: Value = serde_json::from_str(&source(&path)).unwrap();
        let is_shape = |it: &&Value| it["type"] != "arrow" && it["type"] != "line" && it["containerId"].is_null();
        let shapes = scene["elements"].as_array().unwrap().iter().filter(is_shape).count();
        assert_eq!(all(&pages(&path), "objects").filter(|it| it["kind"] != "polygon").count(), shapes, "{path:?}");
    }
}
