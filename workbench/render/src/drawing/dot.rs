//! Pictures and trees as DOT, for Graphviz to lay out.

use vgram_analysis::{Budget, Grammar, Stop};
use vgram_parsers::Tree;
use vgram_pictures::presentation::Flow;
use vgram_pictures::{Marker, Object, ObjectId, Picture};

use super::arrows::{Arrow, End, arrows};
use super::content::{Content, is_hidden, plain_label};
use super::derivation::Derivation;
use super::geometry::minus;
use super::nesting::Nesting;
use super::shape::Shape;
use super::wrap::{clip, wrap};
use super::{GREY, OUTLINES, Standing, View};
use crate::text::escape;

/// A string that Graphviz shows as these lines. Each ends in `ending`: `\n` centres it, and `\l` sets it left.
pub fn label<T: AsRef<str>>(lines: impl IntoIterator<Item = T>, ending: &str) -> String {
    /// Some versions of Graphviz refuse a string of over 16 kB, but all join strings with `+`.
    const MAX_PIECE: usize = 4000;

    let (mut quoted, mut piece_start) = ("\"".to_owned(), 0);
    let mut lines = lines.into_iter().peekable();
    while let Some(line) = lines.next() {
        for character in escape(line.as_ref()).chars() {
            if quoted.len() - piece_start > MAX_PIECE {
                quoted += "\" + \"";
                piece_start = quoted.len();
            }
            match character {
                '"' | '\\' => quoted.extend(['\\', character]),
                '&' => quoted += "&amp;",
                '\u{FFFE}' | '\u{FFFF}' => quoted += &format!("\\{}", character.escape_default()),
                _ => quoted.push(character),
            }
        }
        if lines.peek().is_some() || ending != "\\n" {
            quoted += ending;
        }
    }
    quoted + "\""
}

/// A string that Graphviz shows as this text, on one line.
pub fn line(text: &str) -> String {
    label([text], "\\n")
}

/// A whole graph, under a caption of these lines.
pub fn graph(caption: &[String], statements: &str) -> String {
    let font = "fontname=\"sans-serif\"";
    format!(
        "digraph {{\n  graph [{font}, fontsize=12, labelloc=t, labeljust=l, label={}]\n  \
         node [{font}, fontsize=11]\n  edge [{font}, fontsize=10]\n{statements}}}\n",
        label(caption.iter().flat_map(|paragraph| wrap(paragraph, 110, 12)), "\\l")
    )
}

/// The picture, with a cluster for each outline. Nodes are numbered as the objects are, from 0.
pub fn picture(view: &View<'_>, budget: &Budget) -> Result<String, Stop> {
    let (derivation, standings) = (view.derivation(), view.standings());
    let arrows = arrows(view, &derivation, &standings);
    let flow: Flow = if runs_across(view.picture, &arrows) { Flow::Right } else { view.picture.presentation().flow };
    let direction: &str = flow.name();
    let mut text = format!("  compound=true\n  rankdir={direction}\n");
    for (object, &standing) in view.picture.objects().zip(&standings) {
        budget.poll()?;
        text += &node(view.picture, object, standing);
    }
    // Graphviz's clusters cannot cross, so those of a derivation take the place of the picture's own.
    text += &if derivation.nodes.is_empty() { containers(view.picture) } else { clusters(&derivation) };

    // An arrow reaches a group by way of its first leaf, and stops at the first outline on the way down to that.
    let mut entries: Vec<(usize, Option<usize>)> = vec![(0, None); derivation.nodes.len()];
    for (index, node) in derivation.nodes.iter().enumerate().rev() {
        entries[index] = match node.object {
            Some(object) => (object, None),
            None if node.outline.is_some() => (entries[index + 1].0, Some(index)),
            None => entries[index + 1],
        };
    }
    for arrow in &arrows {
        budget.poll()?;
        let [(from, tail), (to, head)] = arrow.ends.map(|end| match end {
            End::Object(object) => (object, None),
            End::Group(node) => entries[node],
        });
        let label: String = line(&clip(&plain_label(view.picture, &arrow.middle_label()), 80));
        let colour: &str = arrow.colour();
        text += &format!("  n{from} -> n{to} [label={label}, color=\"{colour}\", fontcolor=\"{colour}\"");
        text.extend(tail.map(|node| format!(", ltail=cluster_{node}")));
        text.extend(head.map(|node| format!(", lhead=cluster_{node}")));
        text += &ends(arrow);
        text += match arrow.line {
            _ if arrow.is_unseen() => ", style=invis",
            _ if arrow.edge.is_none() => ", style=dashed",
            "dashed" => ", style=dashed",
            "dotted" => ", style=dotted",
            "thick" => ", style=bold",
            _ => "",
        };
        text.extend((arrow.standing == Standing::Faulty).then_some(", penwidth=2.4"));
        text += &format!(", class=\"{}\"]\n", arrow.class());
    }
    Ok(graph(&[vec![view.title.to_owned()], view.remarks(&derivation)].concat(), &text))
}

/// Gives the attributes for an arrow's markers and for the labels at its ends.
fn ends(arrow: &Arrow<'_>) -> String {
    let name = |marker: Marker| match marker {
        Marker::None => "none",
        Marker::Arrow => "normal",
        Marker::Triangle => "empty",
        Marker::Diamond => "diamond",
        Marker::HollowDiamond => "odiamond",
        Marker::Circle => "odot",
        Marker::Cross => "obox",
        Marker::One => "nonetee",
        Marker::ZeroOrOne => "teeodot",
        Marker::Many => "crow",
        Marker::OneOrMany => "crowtee",
        Marker::ZeroOrMany => "crowodot",
        Marker::Other => "box",
    };
    let mut text = match arrow.markers {
        [Marker::None, Marker::Arrow] => String::new(),
        [Marker::None, Marker::None] => ", dir=none".to_owned(),
        [tail, head] => format!(", dir=both, arrowtail={}, arrowhead={}", name(tail), name(head)),
    };
    for (key, label) in ["taillabel", "headlabel"].into_iter().zip(arrow.end_labels).filter(|it| !it.1.is_empty()) {
        text += &format!(", {key}={}", line(&clip(label, 32)));
    }
    text
}

/// The tree, with children in written order. Nodes are numbered in pre-order, from 0.
pub fn tree(title: &str, grammar: &Grammar, picture: &Picture, tree: &Tree) -> String {
    let mut text = "  ordering=out\n  node [shape=box]\n  edge [dir=none]\n".to_owned();
    let nodes = Derivation::new(grammar, tree).nodes;
    for (index, node) in nodes.iter().enumerate() {
        let (detail, style) = match node.object.map(|object| picture.object(ObjectId::new(object))) {
            Some(object) if object.text() == node.symbol => (format!("id {}", object.id()), "filled"),
            Some(object) => (format!("{} (id {})", clip(object.text(), 40), object.id()), "filled"),
            None => (format!("rule {}", node.rule.map_or(0, |rule| rule.number())), "rounded"),
        };
        let label = label([node.symbol, &clip(&detail, 100)], "\\n");
        text += &format!("  n{index} [label={label}, style={style}, fillcolor=\"#eaeef2\"]\n");
        for &child in &node.children {
            let label = node.rule.and_then(|rule| grammar.rules[rule].elements[nodes[child].element].label.as_deref());
            let name = line(label.unwrap_or_default());
            text += &format!("  n{index} -> n{child} [label={name}, fontcolor=\"{GREY}\"]\n");
        }
    }
    graph(&[title.to_owned()], &text)
}

fn node(picture: &Picture, object: Object<'_>, standing: Standing) -> String {
    let shape = Shape::of(object);
    let name = match shape {
        Shape::Ellipse => "ellipse",
        Shape::Rhombus | Shape::Gateway(_) => "diamond",
        Shape::Parallelogram => "parallelogram",
        Shape::Hexagon => "hexagon",
        Shape::Triangle => "triangle",
        Shape::Cylinder => "cylinder",
        Shape::Document => "note",
        Shape::Text => "plaintext",
        Shape::StartEvent => "circle",
        Shape::IntermediateEvent => "doublecircle",
        Shape::EndEvent => "circle, penwidth=3",
        Shape::Symbol | Shape::Bar | Shape::Radical => "box, width=0.4, height=0.4, fontsize=16",
        Shape::Rectangle | Shape::Rounded => "box",
    };
    let content: Content = Content::of(picture, object, shape);
    let members = content.compartments.iter().flat_map(|part| part.lines()).map(|line| clip(line, 60)).take(40);
    let words = label(wrap(&content.heading, 24, 12).into_iter().chain(members), "\\n");
    let labels = match shape {
        Shape::Gateway(sign) => format!("label=\"{sign}\", xlabel={words}, width=0.5"),
        _ if shape.is_sign() => format!("label=\"\", xlabel={words}, width=0.4"),
        _ => format!("label={words}"),
    };
    let (stroke, fill) = standing.colours();
    let style: &str = match shape {
        _ if is_hidden(object) && standing != Standing::Faulty => "invis",
        Shape::Rounded => "filled,rounded",
        _ => "filled",
    };
    format!(
        "  n{} [{labels}, shape={name}, kind={}, style=\"{style}\", color=\"{stroke}\", fillcolor=\"{fill}\", \
         class=\"object{}\"]\n",
        object.index().index(),
        line(object.kind()),
        standing.class(),
    )
}

/// A cluster for each container. One that is an object has its own node in it, for its edges to end at.
fn containers(picture: &Picture) -> String {
    let nesting: Nesting<'_> = Nesting::of(picture);
    let outermost = nesting.containers().into_iter().filter(|&container| nesting.holders[container].is_none());
    outermost.map(|container| nested(picture, &nesting, container)).collect()
}

fn nested(picture: &Picture, nesting: &Nesting<'_>, figure: usize) -> String {
    let own: String = match figure.checked_sub(picture.object_count()) {
        None => format!("  n{figure}\n"),
        Some(cluster) => {
            let title: Option<&String> = picture.presentation().cluster_titles.get(nesting.clusters[cluster]);
            format!("  label={}\n", line(&clip(title.map_or("", String::as_str), 80)))
        }
    };
    if nesting.contents[figure].is_empty() {
        return own;
    }
    let contents: String = nesting.contents[figure].iter().map(|&inner| nested(picture, nesting, inner)).collect();
    format!("  subgraph cluster_{figure} {{\n  graph [label=\"\", color=\"{GREY}\"]\n{own}{contents}  }}\n")
}

fn clusters(derivation: &Derivation<'_>) -> String {
    let mut text = String::new();
    // Nothing stands for the end of a cluster.
    let mut pending: Vec<Option<usize>> = if derivation.nodes.is_empty() { Vec::new() } else { vec![Some(0)] };
    while let Some(next) = pending.pop() {
        let Some(index) = next else {
            text += "  }\n";
            continue;
        };
        let node = &derivation.nodes[index];
        if let Some(outline) = &node.outline {
            let (names, colour) = (line(&derivation.names(outline)), OUTLINES[outline.level % OUTLINES.len()]);
            text += &format!("  subgraph cluster_{index} {{\n  graph [label={names}, fontsize=9, style=rounded, ");
            text += &format!("color=\"{colour}\", fontcolor=\"{colour}\"]\n");
            pending.push(None);
        }
        text.extend(node.object.map(|object| format!("  n{object}\n")));
        pending.extend(node.children.iter().rev().copied().map(Some));
    }
    text
}

/// Whether the arrows of a picture with boxes run more across than down.
fn runs_across(picture: &Picture, arrows: &[Arrow<'_>]) -> bool {
    let centre = |end: End| match end {
        End::Object(object) => picture.object(ObjectId::new(object)).bounds().map(|bounds| [bounds.cx(), bounds.cy()]),
        End::Group(_) => None,
    };
    let spans = arrows.iter().filter_map(|arrow| Some(minus(centre(arrow.ends[0])?, centre(arrow.ends[1])?)));
    spans.map(|[across, down]| across.abs() - down.abs()).sum::<f64>() > 0.0
}
