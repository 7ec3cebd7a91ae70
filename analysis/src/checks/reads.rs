//! What expressions read of objects and groups. The type check collects it, and the checks on attributes share it.

use vgram_syntax::Span;

use super::Context;
use crate::attributes::Slot;
use crate::ir::{AttributeId, Base, RuleId, SymbolId};

/// A name after a dot, on what is known to be an object or a group.
pub(super) struct Read {
    /// The symbol of the group that it is read of. An object has none.
    pub owner: Option<SymbolId>,
    pub attribute: AttributeId,
    pub path: Span,
    /// The call that passes the owner in, if the path begins at a parameter.
    pub call: Option<Span>,
    /// Whether the definition can cope with arguments that lack the attribute.
    pub is_optional: bool,
    /// The rule in which it is read, directly or through calls. A sample's checks have none.
    pub rule: Option<RuleId>,
    /// The element or `self` that it is read of, unless that was passed to a definition.
    pub base: Option<Base>,
    /// Whether `has` only asks if it is set.
    pub is_asked: bool,
}

impl Read {
    pub fn slot(&self) -> Option<Slot> {
        self.attribute.field().is_none().then_some((self.owner?, self.attribute))
    }

    pub fn is_known(&self, context: &Context<'_>) -> bool {
        match (self.owner, self.attribute.field()) {
            (None, field) => field.is_some() || self.attribute.is_chain_end(),
            (Some(_), Some(field)) => field.is_of_box(),
            (Some(symbol), None) => {
                context.settable.contains((symbol, self.attribute))
                    || context.is_doubtful(&context.grammar.attributes[self.attribute])
            }
        }
    }
}
