//! Spells a type for an editor: `list of {name: string, size: number}`.

use super::{RecordShape, Type, TypeTable};
use crate::grammar::WrittenGrammar;

/// A record shows no more fields than this.
const MAX_FIELDS: usize = 8;
/// A record inside more records than this does not show its fields.
const MAX_NESTED_RECORDS: usize = 2;

impl TypeTable {
    pub fn spell(&self, grammar: &WrittenGrammar, spelled: Type) -> String {
        self.spell_within(grammar, spelled, 0)
    }

    fn spell_within(&self, grammar: &WrittenGrammar, spelled: Type, records_around: usize) -> String {
        match spelled {
            Type::Unknown | Type::Nothing | Type::OneOf(..) => "unknown".to_owned(),
            Type::Number => "number".to_owned(),
            Type::Text => "string".to_owned(),
            Type::Truth => "truth".to_owned(),
            Type::Object => "object".to_owned(),
            Type::Edge => "edge".to_owned(),
            Type::Group(symbol) => format!("group of {}", grammar.symbols[symbol].name),
            Type::List(_) if self.item_of(spelled).is_vague() => "list".to_owned(),
            Type::List(_) => format!("list of {}", self.spell_within(grammar, self.item_of(spelled), records_around)),
            Type::Record(_) if spelled == Type::RECORD || records_around >= MAX_NESTED_RECORDS => "record".to_owned(),
            Type::Record(record) => self.spell_fields(grammar, self.shape(record), records_around + 1),
        }
    }

    fn spell_fields(&self, grammar: &WrittenGrammar, shape: &RecordShape, records_around: usize) -> String {
        let mut parts: Vec<String> = Vec::new();
        for field in shape.fields.iter().take(MAX_FIELDS) {
            parts.push(format!("{}: {}", field.key, self.spell_within(grammar, field.value, records_around)));
        }
        if shape.is_open || shape.fields.len() > MAX_FIELDS {
            parts.push("…".to_owned());
        }
        format!("{{{}}}", parts.join(", "))
    }
}
