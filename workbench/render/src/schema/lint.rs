//! The lines that `lint` and `std` print, and the repairs of `parse --repair`.

use serde::Serialize;

use super::picture::{Bounds, PictureFinding, PictureHead};

#[derive(Serialize)]
pub struct LintLine<'a> {
    #[serde(flatten)]
    pub head: PictureHead<'a>,
    #[serde(flatten)]
    pub lint: &'a Lint,
}

#[derive(Serialize)]
pub struct Lint {
    pub accepted: bool,
    pub findings: Vec<PictureFinding>,
    pub repairs: Vec<Repair>,
}

#[derive(Serialize)]
pub struct Repairs<'a> {
    pub repairs: &'a [Repair],
}

#[derive(Serialize)]
pub struct Repair {
    pub message: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Serialize)]
#[serde(tag = "edit", rename_all = "snake_case")]
pub enum Edit {
    AddEdge {
        from: String,
        to: String,
        label: String,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        undirected: bool,
    },
    RemoveEdge {
        from: String,
        to: String,
        label: String,
    },
    ChangeKind {
        object: String,
        kind: String,
    },
    AddObject {
        object: String,
        kind: String,
        #[serde(flatten)]
        bounds: Option<Bounds>,
    },
    RemoveObject {
        object: String,
    },
}

#[derive(Serialize)]
pub struct StandardLine<'a> {
    pub name: &'a str,
    pub summary: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<&'a str>,
}
