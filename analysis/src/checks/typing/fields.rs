//! The types of paths, and of the names after their dots. A name that its owner cannot have is an `unknown_field`.

use indexmap::IndexMap;
use vgram_syntax::Span;

use super::{Checker, Frame, Pass};
use crate::checks::reads::Read;
use crate::checks::with_labels;
use crate::grammar::{Element, SymbolKind, VaryingName};
use crate::ir::{AttributeId, Base, EDGE_FIELDS, Field, Path, SymbolId};
use crate::types::{NameType, RecordField, RecordShape, RecordType, Type};
use crate::{Code, Diagnostic, names, spelling};

/// How each name after a dot has fared, by its place.
#[derive(Default)]
pub(super) struct FieldReads(IndexMap<Span, FieldRead>);

#[derive(Default)]
struct FieldRead {
    /// The first owner that lacks it, with the call that passed that in.
    lacking: Option<(Type, Option<Span>)>,
    /// Whether an owner lacks it where nothing allows for that.
    is_needed: bool,
    is_sometimes_there: bool,
}

impl Checker<'_> {
    pub(super) fn path(&mut self, path: &Path, frame: &Frame) -> Type {
        let found = self.base(path.base, frame);
        if let Some(base) = self.place_of_name(path.span, path.names.len()) {
            self.note_name(base, Type::Unknown, found, frame);
        }
        let element = Some(path.base).filter(|base| !matches!(base, Base::Local(_)));
        self.follow(found, &path.names, (path.span, element), frame)
    }

    pub(super) fn base(&mut self, base: Base, frame: &Frame) -> Type {
        let grammar = self.context.grammar;
        match (base, frame.rule) {
            (Base::Local(index), _) => frame.locals[index],
            (Base::Varying(index), Some(rule)) => {
                let name: &VaryingName = grammar.rules[rule].varying(index);
                let elements: &[Element] = &grammar.rules[rule].elements;
                let types = name.elements.iter().map(|&element| self.symbol(elements[element].symbol));
                let one = types
                    .reduce(|one, other| if one == other { one } else { Type::OneOf(rule, index) })
                    .unwrap_or(Type::Unknown);
                if name.count.can_be_many { self.types.list_of(one) } else { one }
            }
            (_, rule) => self.symbol(
                rule.and_then(|rule| grammar.rules[rule].symbol_at(base)).or(frame.start).unwrap_or(grammar.start),
            ),
        }
    }

    /// Gives the type of what names read of a value. They end `span`, and `base` is as in a [`Read`].
    pub(super) fn follow(
        &mut self,
        mut found: Type,
        names: &[AttributeId],
        (span, base): (Span, Option<Base>),
        frame: &Frame,
    ) -> Type {
        for (index, &attribute) in names.iter().enumerate() {
            let owner: Type = found;
            let member: Option<Type> = self.member(owner, attribute, (span, base), frame);
            found = member.unwrap_or(Type::Unknown);
            if let Some(place) = self.place_of_name(span, names.len() - 1 - index) {
                self.note_name(place, owner, found, frame);
                self.note_field(place, owner, member.is_some(), frame);
            }
        }
        found
    }

    /// Gives the type of `record["key"]`. `place` is that of the key with its quotes.
    pub(super) fn field_by_key(&mut self, record: RecordType, key: &str, place: Span, frame: &Frame) -> Type {
        let field: Option<Type> = self.record_field(record, key);
        // A key that has escapes, or stands in parentheses, is not spelled as it is.
        if self.pass == Pass::Warnings && place.range().len() == key.len() + 2 {
            self.note_field(Span::new(place.start + 1, place.end - 1), Type::Record(record), field.is_some(), frame);
        }
        field.unwrap_or(Type::Unknown)
    }

    /// Gives the type of a record with just these fields, which the walk for errors does not know.
    pub(super) fn record<'k>(&mut self, fields: impl IntoIterator<Item = (&'k str, Type)>) -> Type {
        if self.pass == Pass::Errors {
            return Type::RECORD;
        }
        let fields = fields.into_iter().map(|(key, value)| RecordField { key: key.to_owned(), value });
        self.types.record_of(RecordShape { fields: fields.collect(), is_open: false })
    }

    /// Gives nothing if the owner cannot have this name.
    fn member(
        &mut self,
        owner: Type,
        attribute: AttributeId,
        (span, base): (Span, Option<Base>),
        frame: &Frame,
    ) -> Option<Type> {
        let name: &str = &self.context.grammar.attributes[attribute];
        let symbol: Option<SymbolId> = match owner {
            Type::Unknown | Type::Nothing => return Some(owner),
            Type::Record(record) => return self.record_field(record, name),
            Type::Edge => return self.edge_field(attribute, span, frame),
            Type::OneOf(rule, varying) => {
                // It is enough that one of the symbols has what is read.
                let rule = &self.context.grammar.rules[rule];
                let frame = Frame { is_adaptive: true, locals: Vec::new(), ..*frame };
                for &element in &rule.varying(varying).elements {
                    self.member(self.symbol(rule.elements[element].symbol), attribute, (span, base), &frame);
                }
                return Some(Type::Unknown);
            }
            Type::List(_) => {
                let advice = format!("write `[x.{name} for x in ...]` for each item's, or index it");
                self.report(span, format!("a list has no `{name}`; {advice}"), frame);
                return Some(Type::Unknown);
            }
            Type::Number | Type::Text | Type::Truth => {
                self.report(span, format!("{} has no `{name}`", owner.words()), frame);
                return Some(Type::Unknown);
            }
            Type::Object => None,
            Type::Group(symbol) => Some(symbol),
        };
        let read = Read {
            owner: symbol,
            attribute,
            path: span,
            call: frame.call,
            is_optional: frame.is_adaptive,
            rule: frame.rule,
            base,
            is_asked: false,
        };
        let is_known: bool = self.pass == Pass::Errors || read.is_known(self.context);
        if self.pass == Pass::Errors {
            self.reads.push(read);
        }
        is_known.then(|| self.attribute(symbol, attribute))
    }

    fn symbol(&self, symbol: SymbolId) -> Type {
        match self.context.grammar.symbols[symbol].kind {
            SymbolKind::Terminal { .. } => Type::Object,
            SymbolKind::Nonterminal => Type::Group(symbol),
            SymbolKind::Unknown => Type::Unknown,
        }
    }

    /// Gives the type of a name on a group of this symbol or, with none, on an object.
    fn attribute(&self, owner: Option<SymbolId>, attribute: AttributeId) -> Type {
        match (owner, attribute.field()) {
            (_, Some(field)) if field.is_of_box() => Type::Number,
            (None, Some(Field::Id | Field::Kind | Field::Text)) => Type::Text,
            (None, None) if attribute.is_chain_end() => Type::Object,
            (Some(symbol), None) if self.context.traces.objects.contains(&(symbol, attribute)) => Type::Object,
            (Some(symbol), None) if self.pass != Pass::Errors && !attribute.is_chain_end() => {
                self.attributes.get(&(symbol, attribute)).copied().unwrap_or(Type::Nothing)
            }
            _ => Type::Unknown,
        }
    }

    fn record_field(&self, record: RecordType, key: &str) -> Option<Type> {
        let shape: &RecordShape = self.types.shape(record);
        shape.field(key).or(shape.is_open.then_some(Type::Unknown))
    }

    fn edge_field(&mut self, attribute: AttributeId, span: Span, frame: &Frame) -> Option<Type> {
        let name = self.context.grammar.attributes[attribute].as_str();
        match (name, attribute.field()) {
            ("from" | "to", _) => return Some(Type::Object),
            ("label", _) => return Some(Type::Text),
            ("undirected", _) => return Some(Type::Truth),
            ("points", _) => {
                let point: Type = self.record([("x", Type::Number), ("y", Type::Number)]);
                return Some(self.types.list_of(point));
            }
            (_, Some(field)) if field.is_of_box() => return Some(Type::Number),
            (_, Some(Field::Props)) => return Some(Type::Unknown),
            _ => {}
        }
        if self.pass == Pass::Errors && !frame.is_branch && !frame.is_adaptive && self.faulty.insert(span) {
            let note = format!(
                "an edge has `from`, `to`, `label`, `undirected`, `points` and a box; its file's own are as in `props.{name}`"
            );
            let error = Diagnostic::new(Code::UnknownAttribute, span, format!("an edge has no field `{name}`"));
            self.diagnostics.push(error.with_note(note));
        }
        None
    }

    /// In the walk for warnings, gives the place of the name that has so many others after it in an expression.
    fn place_of_name(&self, expr: Span, names_after: usize) -> Option<Span> {
        if self.pass != Pass::Warnings {
            return None;
        }
        let name = names::within(&self.context.facts.occurrences, expr).iter().nth_back(names_after)?;
        Some(name.span)
    }

    fn note_name(&mut self, place: Span, owner: Type, value: Type, frame: &Frame) {
        let known: &mut NameType = self.names.of(frame).entry(place.end).or_insert(NameType { owner, value });
        known.owner = self.types.join(known.owner, owner);
        known.value = self.types.join(known.value, value);
    }

    fn note_field(&mut self, place: Span, owner: Type, is_there: bool, frame: &Frame) {
        let read: &mut FieldRead = self.field_reads.0.entry(place).or_default();
        if is_there {
            read.is_sometimes_there |= !(frame.is_generic && owner.is_vague());
        } else {
            read.lacking.get_or_insert((owner, frame.call));
            read.is_needed |= frame.call.is_none() || !frame.is_adaptive && !frame.is_branch;
        }
    }

    pub(super) fn report_unknown_fields(&mut self) {
        for (&place, read) in &self.field_reads.0 {
            let Some((owner, call)) = read.lacking.filter(|_| read.is_needed || !read.is_sometimes_there) else {
                continue;
            };
            let name: &str = &self.context.sources.text()[place.range()];
            let message = match owner {
                Type::Record(_) => format!("this record has no field `{name}`"),
                Type::Group(symbol) => {
                    format!("a group of `{}` has no `{name}`", self.context.grammar.symbols[symbol].name)
                }
                _ => format!("{} has no field `{name}`", owner.words()),
            };
            let meant: Option<&str> = spelling::nearest(name, self.names_of(owner));
            let mut warning = Diagnostic::new(Code::UnknownField, place, message).with_suggestion(meant);
            if let Type::Record(_) = owner {
                warning.notes.push(format!("it is {}", self.types.spell(self.context.grammar, owner)));
            }
            self.diagnostics.push(with_labels(warning, call.map(|call| (call, "it is passed in here".into()))));
        }
    }

    /// The names that can follow a dot after a value of this type.
    fn names_of(&self, owner: Type) -> Vec<&str> {
        let fields = Field::ALL.into_iter().filter(|field| owner == Type::Object || field.is_of_box());
        let fields = fields.map(|field| -> &str { field.name() });
        match owner {
            Type::Record(record) => self.types.shape(record).fields.iter().map(|field| field.key.as_str()).collect(),
            Type::Group(symbol) => {
                let attributes = self.context.settable.of(symbol);
                attributes.map(|id| self.context.grammar.attributes[id].as_str()).chain(fields).collect()
            }
            Type::Edge => fields.chain(EDGE_FIELDS).collect(),
            _ => fields.collect(),
        }
    }
}
