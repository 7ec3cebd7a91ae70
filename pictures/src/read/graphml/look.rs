//! What a style says of a node or an edge, in either of yEd's dialects.

use crate::Marker;
use crate::read::connector::Stroke;

#[derive(Default)]
pub(super) struct Look {
    pub kind: Option<String>,
    /// The markers at the source and at the target, if the style draws an edge's ends.
    pub markers: Option<[Marker; 2]>,
    pub stroke: Option<Stroke>,
    pub props: Vec<(String, String)>,
}

impl Look {
    pub fn set(&mut self, name: &str, value: impl Into<String>) {
        self.props.push((name.to_owned(), value.into()));
    }
}
