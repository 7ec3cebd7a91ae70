//! The test's own model of a picture.

use std::collections::BTreeMap;

use serde_json::{Value, json};

#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub objects: Vec<Object>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
pub struct Object {
    pub kind: &'static str,
    /// x and y.
    pub corner: [i32; 2],
    /// Width and height.
    pub size: [i32; 2],
    pub props: BTreeMap<&'static str, Value>,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: &'static str,
    pub undirected: bool,
}

impl Scene {
    /// The scene in the `json` picture format. Ids count from 1.
    pub fn to_json(&self) -> Value {
        let object = |Object { kind, corner: [x, y], size: [w, h], props }: &Object| json!({"kind": kind, "x": x, "y": y, "w": w, "h": h, "props": props});
        let edge = |edge: &Edge| {
            let [from, to] = [edge.from, edge.to].map(|index| (index + 1).to_string());
            json!({"from": from, "to": to, "label": edge.label, "undirected": edge.undirected})
        };
        json!({
            "objects": self.objects.iter().map(object).collect::<Vec<Value>>(),
            "edges": self.edges.iter().map(edge).collect::<Vec<Value>>(),
        })
    }

    /// The scene of these objects in this order, with the edges among them.
    pub fn select(&self, order: &[usize]) -> Scene {
        let place = |old: usize| order.iter().position(|&index| index == old);
        let moved = |edge: &Edge| Some(Edge { from: place(edge.from)?, to: place(edge.to)?, ..*edge });
        Scene {
            objects: order.iter().map(|&index| self.objects[index].clone()).collect(),
            edges: self.edges.iter().filter_map(moved).collect(),
        }
    }
}
