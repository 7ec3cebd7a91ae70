//! Random pictures, in which many objects tie and some lack a box or a prop.

use std::collections::BTreeSet;

use rand::Rng;
use serde_json::{Value as Json, json};

use crate::plain::Value;

pub struct Scene {
    /// The objects, in the json picture format.
    objects: Vec<Json>,
    pub edges: BTreeSet<[usize; 2]>,
}

impl Scene {
    /// The picture is large enough for every index to be used.
    pub fn random(random: &mut impl Rng) -> Scene {
        let count = random.random_range(20..70);
        let objects = (0..count).map(|index| random_object(index, count, random)).collect();
        let mut edges: BTreeSet<[usize; 2]> =
            (0..count).map(|_| [random.random_range(0..count), random.random_range(0..count)]).collect();
        // A hub has more neighbours than a search takes at its first try.
        edges.extend((0..count).filter(|_| random.random_bool(0.6)).map(|to| [1, to]));
        Scene { objects, edges }
    }

    pub fn to_json(&self) -> String {
        let edge = |[from, to]: &[usize; 2]| json!({"from": format!("o{from}"), "to": format!("o{to}")});
        json!({"objects": self.objects, "edges": self.edges.iter().map(edge).collect::<Vec<_>>()}).to_string()
    }

    /// The objects that the grammar does not ignore.
    pub fn visible(&self) -> impl Iterator<Item = usize> {
        (0..self.objects.len()).filter(|&index| self.objects[index]["kind"] != "hidden")
    }

    pub fn field(&self, owner: &Value, field: &str) -> Value {
        let Value::Object(index) = owner else { return Value::Unset };
        let object = &self.objects[*index];
        let from_box = |start: &str, length: &str, share: f64| match object[start].as_f64() {
            Some(start) => Value::Number(start + share * object[length].as_f64().unwrap()),
            None => Value::Unset,
        };
        match field {
            "right" => from_box("x", "w", 1.0),
            "bottom" => from_box("y", "h", 1.0),
            "cx" => from_box("x", "w", 0.5),
            "cy" => from_box("y", "h", 0.5),
            _ => value_of(&object[field]),
        }
    }

    pub fn prop(&self, owner: &Value, name: &str) -> Value {
        let Value::Object(index) = owner else { return Value::Unset };
        value_of(&self.objects[*index]["props"][name])
    }
}

fn random_object(index: usize, count: usize, random: &mut impl Rng) -> Json {
    let kind = if random.random_bool(0.05) { "hidden" } else { ["a", "a", "b", "c"][random.random_range(0..4)] };
    let word = ["", "ab", "b", "abc"][random.random_range(0..4)];
    let mut props = json!({
        "coarse": random.random_range(0..2),
        "fine": f64::from(random.random_range(-20..20)) / 2.0,
        "up": format!("o{}", random.random_range(0..count)),
        "tags": (0..random.random_range(0..4)).map(|_| random.random_range(0..4)).collect::<Vec<_>>(),
        "mixed": ([json!(0), json!(-0.0), json!(1), json!(word), json!([1]), json!([word]), json!(true)][random.random_range(0..7)]),
    });
    props.as_object_mut().unwrap().retain(|_, _| random.random_bool(0.9));
    let mut object = json!({"id": format!("o{index}"), "kind": kind, "text": format!("t{word}"), "props": props});
    if random.random_bool(0.93) {
        for (field, limit) in [("x", 12), ("y", 12), ("w", 4), ("h", 4)] {
            object[field] = json!(random.random_range(0..limit));
        }
    }
    object
}

fn value_of(json: &Json) -> Value {
    match json {
        Json::Bool(truth) => Value::Bool(*truth),
        Json::Number(number) => Value::Number(number.as_f64().unwrap()),
        Json::String(text) => Value::Text(text.clone()),
        Json::Array(items) => Value::List(items.iter().map(value_of).collect()),
        _ => Value::Unset,
    }
}
