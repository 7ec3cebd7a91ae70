//! Puts values and clashes into words for a message.

use super::Evaluator;
use crate::features::Clash;
use crate::values::{Value, spelling};

impl Evaluator<'_> {
    /// Puts a value into a few words.
    pub fn describe(&mut self, value: Value) -> String {
        let lasting = match value.as_group() {
            Some(_) => self.scope.graph.footprint_as_value(&mut self.store, value),
            None => value,
        };
        spelling::describe(&mut self.store, lasting)
    }

    /// Says what met in a clash, in words that can follow "clashes, with".
    pub fn describe_clash(&mut self, clash: Clash) -> String {
        match clash {
            Clash::Values { left, right } => format!("{} against {}", self.describe(left), self.describe(right)),
            Clash::NoGroup { value } => format!("the plain value {} against a group", self.describe(value)),
            Clash::NoFeature { value, feature } => {
                let name: &str = &self.store.grammar.attributes[feature];
                format!("the plain value {} against a structure that has the feature `{name}`", self.describe(value))
            }
        }
    }
}
