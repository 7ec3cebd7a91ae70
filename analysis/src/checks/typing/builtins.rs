//! The types that built-in functions take and give.

use super::{Checker, Frame, Pass};
use crate::ir::{Builtin, Expr, ExprKind};
use crate::types::{RecordShape, RecordType, Type};

impl<'a> Checker<'a> {
    pub(super) fn builtin(
        &mut self,
        call: &'a Expr,
        builtin: Builtin,
        arguments: &'a [Expr],
        frame: &mut Frame,
    ) -> Type {
        use Builtin::*;
        let user = &builtin.name().map_or("an index".to_owned(), |name| format!("`{name}`"));
        let group = Type::Group(self.context.grammar.start);
        match (builtin, arguments) {
            (Min | Max, [list]) => self.items(list, &[Type::Number, Type::Text], user, frame),
            (Abs | Min | Max | Sqrt | Pow | Floor | Ceil | Round | Ln, _) => {
                self.operator(call, Type::Number, Type::Number, "this function", frame)
            }
            (Str, _) => self.operator(call, Type::Unknown, Type::Text, user, frame),
            (Replace | Lower | Upper | Trim, _) => self.operator(call, Type::Text, Type::Text, user, frame),
            (StartsWith | EndsWith, _) => self.operator(call, Type::Text, Type::Truth, user, frame),
            (Object, _) => self.operator(call, Type::Text, Type::Object, user, frame),
            (Overlaps, _) => self.overlaps(call, frame),
            (Range, _) => {
                let numbers: Type = self.types.list_of(Type::Number);
                self.operator(call, Type::Number, numbers, user, frame)
            }
            (Keys, _) => {
                let keys: Type = self.types.list_of(Type::Text);
                self.operator(call, Type::RECORD, keys, user, frame)
            }
            (Reverse, _) => self.expect(&arguments[0], &[Type::LIST, Type::Text], user, frame),
            (Slice, _) => {
                arguments[1..].iter().for_each(|bound| _ = self.expect(bound, &[Type::Number], "a slice", frame));
                self.expect(&arguments[0], &[Type::LIST, Type::Text], "a slice", frame)
            }
            (IndexOf, _) => {
                let wanted: Type = match self.expect(&arguments[0], &[Type::LIST, Type::Text], user, frame) {
                    Type::Text => Type::Text,
                    list => self.types.item_of(list),
                };
                self.expect(&arguments[1], &[wanted], user, frame);
                Type::Number
            }
            (TextOf, _) => {
                let found: Type = self.expect(&arguments[0], &[Type::LIST, group, Type::Object], user, frame);
                if !self.types.item_of(found).fits(Type::Object) {
                    self.refuse(
                        &arguments[0],
                        self.types.item_of(found),
                        &[Type::Object],
                        "each item of `text_of`",
                        frame,
                    );
                }
                Type::Text
            }
            (Split, _) => {
                let pieces = self.types.list_of(Type::Text);
                self.operator(call, Type::Text, pieces, user, frame)
            }
            (Num, _) => {
                self.expect(&arguments[0], &[Type::Text, Type::Number], user, frame);
                Type::Number
            }
            (Len, _) => {
                self.expect(&arguments[0], &[Type::LIST, Type::Text], user, frame);
                Type::Number
            }
            (All | Any | Sum | Join, _) => {
                let item = match builtin {
                    Sum => Type::Number,
                    Join => Type::Text,
                    _ => Type::Truth,
                };
                self.items(&arguments[0], &[item], user, frame);
                arguments[1..].iter().for_each(|separator| _ = self.expect(separator, &[Type::Text], user, frame));
                item
            }
            (Contains, _) => {
                let wanted = match self.expect(&arguments[0], &[Type::LIST, Type::Text, group], user, frame) {
                    Type::Group(_) => Type::Object,
                    Type::Text => Type::Text,
                    list => self.types.item_of(list),
                };
                self.expect(&arguments[1], &[wanted], user, frame);
                Type::Truth
            }
            (Distinct, _) => self.expect(&arguments[0], &[Type::LIST], user, frame),
            (Members, _) => {
                self.expect(&arguments[0], &[group, Type::Object], user, frame);
                self.types.list_of(Type::Object)
            }
            (Footprint | Earliest | InFileOrder, _) => Type::Unknown,
            (Index, _) => self.index(call, frame),
            (IsSet, _) => {
                self.doubted(&arguments[0], frame);
                Type::Truth
            }
        }
    }

    fn overlaps(&mut self, call: &'a Expr, frame: &mut Frame) -> Type {
        let mut item_types: Vec<Type> = Vec::new();
        for argument in call.operands() {
            let list: Type = self.expect(argument, &[Type::LIST], "`overlaps`", frame);
            item_types.push(self.types.item_of(list));
        }
        if let [one, other] = item_types[..]
            && !one.fits(other)
        {
            let message =
                format!("these lists can share no item: one holds {}, and the other {}", one.words(), other.words());
            self.report(call.span, message, frame);
        }
        Type::Truth
    }

    fn index(&mut self, call: &'a Expr, frame: &mut Frame) -> Type {
        let [list, index] = call.operands() else { return Type::Unknown };
        let (found, key) = match self.expr(list, frame) {
            vague @ (Type::Unknown | Type::Nothing) => (vague, &[Type::Number, Type::Text][..]),
            Type::Record(record) => (self.value_at_key(record, index, frame), &[Type::Text][..]),
            // Inference follows groups into records and attributes, where they can be read by a key too.
            Type::Group(_) | Type::OneOf(..) if self.pass != Pass::Errors => (Type::Unknown, &[Type::Text][..]),
            list @ Type::List(_) => (self.types.item_of(list), &[Type::Number][..]),
            other => {
                let hint = match other {
                    Type::Text => "`split(..., \"\")` lists its characters",
                    Type::Object | Type::Group(_) => {
                        "an element is a list only if it is repeated, as in `x+`; else name it as it is"
                    }
                    _ => "leave the index out",
                };
                self.report(call.span, format!("only a list has items, but this is {}; {hint}", other.words()), frame);
                (Type::Unknown, &[Type::Unknown][..])
            }
        };
        self.expect(index, key, "an index", frame);
        found
    }

    fn value_at_key(&mut self, record: RecordType, key: &Expr, frame: &Frame) -> Type {
        if let ExprKind::Text(text) = key.kind {
            return self.field_by_key(record, &self.context.grammar.texts[text], key.span, frame);
        }
        let shape: RecordShape = self.types.shape(record).clone();
        let others: Type = if shape.is_open { Type::Unknown } else { Type::Nothing };
        shape.fields.iter().fold(others, |joined, field| self.types.join(joined, field.value))
    }
}
