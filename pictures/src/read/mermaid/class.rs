//! A class diagram: its classes, namespaces, notes and lollipop interfaces, and their relations.

use merman_model::families::class::{ClassDiagramModel, ClassMember};

use super::builder::{Builder, shown, with_list};
use crate::read::connector::{Connector, Stroke, Tip};
use crate::{Marker, NewObject, ReadError};

pub(super) fn build(model: &ClassDiagramModel, builder: &mut Builder<'_>) -> Result<(), ReadError> {
    for class in model.classes.values() {
        let lines = |members: &[ClassMember]| members.iter().map(member).collect::<Vec<_>>();
        let mut object = NewObject::new("class").with_id(&class.id).with_text(shown(&class.label, None));
        if !class.type_param.is_empty() {
            object.derive("generic", class.type_param.as_str());
        }
        object = object.with_prop("members", [lines(&class.members), lines(&class.methods)].concat());
        object = object.with_prop("attributes", lines(&class.members)).with_prop("methods", lines(&class.methods));
        object = with_list(object, "annotations", class.annotations.clone());
        let classes = class.css_classes.split_whitespace().filter(|name| *name != "default");
        builder.object(with_list(object, "classes", classes), class.parent.as_deref())?;
    }
    for namespace in model.namespaces.values() {
        let object = NewObject::new("subgraph").with_id(&namespace.id).with_text(shown(&namespace.label, None));
        builder.object(object, namespace.parent.as_deref())?;
    }
    for interface in &model.interfaces {
        let mut object = NewObject::new("interface").with_id(&interface.id).with_text(shown(&interface.label, None));
        object.offset = builder.mentions.first(&interface.label);
        builder.object(object, None)?;
    }
    let (types, lines) = (&model.constants.relation_type, &model.constants.line_type);
    let markers = [
        (types.extension, Marker::Triangle),
        (types.composition, Marker::Diamond),
        (types.aggregation, Marker::HollowDiamond),
        (types.dependency, Marker::Arrow),
        (types.lollipop, Marker::Circle),
    ];
    for relation in &model.relations {
        let tip = |kind: i32, label: &Option<String>| Tip {
            marker: Some(markers.iter().find(|marker| marker.0 == kind).map_or(Marker::None, |marker| marker.1)),
            label: label.as_deref().map(|label| shown(label, None)),
            port: None,
        };
        let (ends, shape) = ([relation.id1.as_str(), &relation.id2], &relation.relation);
        let connector = Connector {
            label: shown(&relation.title, None),
            tips: [tip(shape.type1, &relation.relation_title_1), tip(shape.type2, &relation.relation_title_2)],
            stroke: Some(if shape.line_type == lines.dotted_line { Stroke::Dashed } else { Stroke::Solid }),
            offset: builder.mentions.next_edge(ends),
            ..Connector::default()
        };
        builder.edge(ends, connector)?;
    }
    let source = builder.mentions.source;
    let is_statement = |&(at, _): &(usize, &str)| source.text[..at].trim_end_matches([' ', '\t']).ends_with('\n');
    let mut statements = source.text.match_indices("note ").filter(is_statement).map(|(at, _)| source.in_file(at));
    for note in &model.notes {
        let offset = statements.next().unwrap_or(source.start);
        builder.object(
            NewObject::new("note").with_id(&note.id).with_text(shown(&note.text, None)).at(offset),
            note.parent.as_deref(),
        )?;
        if let Some(class) = &note.class_id {
            let tips = [Marker::None; 2].map(Into::into);
            builder.edge(
                [&note.id, class],
                Connector { tips, stroke: Some(Stroke::Dotted), offset, ..Connector::default() },
            )?;
        }
    }
    Ok(())
}

/// Spells a member as it is shown, and then `$` if it is static or `*` if it is abstract.
fn member(member: &ClassMember) -> String {
    format!("{}{}", member.display_text, member.classifier)
}
