//! Random schemas, and how each notation writes them.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

/// Names that SQL, or a careless joining of names, would take for one another.
const ENTITIES: [&str; 10] =
    ["A", "A_B", "B_C", "C", "Order", "Order line", "a_c_x", "sqlite_A", "_sqlite_A", "it's; --"];
const MANY_TO_MANY: [&str; 4] = ["x", "X", "x 2", ""];
/// The name of a link, and a word for the column that holds it.
const ROLES: [(&str, &str); 5] =
    [("sends", "sender"), ("manages", "manager"), ("approves", "approver"), ("hosts", "host"), ("pays", "pays")];
const TEXT_TYPES: [&str; 12] = [
    "string",
    "string(8)",
    "string?",
    "str",
    "enum",
    "uuid",
    "json",
    "varchar(max)",
    "char(3)",
    "Point",
    "Status",
    "int[]",
];
/// A `#` stands for the entity's number. A rare name that two keys share would be taken for a foreign key.
const KEYS: [&[&str]; 5] = [&["id"], &["code"], &["code", "number"], &["tenant#", "path#"], &["line_no#", "no#"]];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    CrowsFeet,
    Chen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Strong,
    WeakUnder(usize),
    SubtypeOf(usize),
}

#[derive(Debug)]
pub struct Entity {
    pub name: &'static str,
    pub origin: Origin,
    pub key: Vec<String>,
    /// The type of its columns `note`, which is plain, and `serial`, which is unique.
    pub text_type: &'static str,
    /// Whether it has the attribute `phone`, with many values.
    pub has_phones: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cardinality {
    OneToOne,
    OneToMany,
    ManyToMany,
}

#[derive(Debug)]
pub struct Link {
    pub name: &'static str,
    pub parent: usize,
    pub child: usize,
    pub cardinality: Cardinality,
    /// The child's columns that are marked as the foreign key, if the diagram has them.
    pub columns: Vec<String>,
}

#[derive(Debug)]
pub struct Schema {
    pub entities: Vec<Entity>,
    pub links: Vec<Link>,
}

impl Schema {
    pub fn random(notation: Notation, random: &mut impl Rng) -> Schema {
        let mut names = ENTITIES;
        names.shuffle(random);
        let mut schema = Schema { entities: Vec::new(), links: Vec::new() };
        for (place, name) in names.into_iter().take(random.random_range(1..6)).enumerate() {
            let origin = match random.random_range(0..4) {
                _ if place == 0 || notation == Notation::CrowsFeet => Origin::Strong,
                0 => Origin::WeakUnder(random.random_range(0..place)),
                1 => Origin::SubtypeOf(random.random_range(0..place)),
                _ => Origin::Strong,
            };
            let key = if matches!(origin, Origin::SubtypeOf(_)) { &[] } else { *KEYS.choose(random).unwrap() };
            let key = key.iter().map(|part| part.replace('#', &place.to_string())).collect();
            let has_phones = notation == Notation::Chen && random.random_bool(0.3);
            schema.entities.push(Entity {
                name,
                origin,
                key,
                text_type: TEXT_TYPES.choose(random).unwrap(),
                has_phones,
            });
        }
        let count = schema.entities.len();
        for (name, role) in ROLES.into_iter().take(random.random_range(0..=ROLES.len())) {
            let [parent, child] = [0; 2].map(|_| random.random_range(0..count));
            let cardinality = *[Cardinality::OneToOne, Cardinality::OneToMany].choose(random).unwrap();
            let columns = match (&schema.entities[parent].key[..], random.random_range(0..3)) {
                (_, 0) => Vec::new(),
                _ if notation == Notation::Chen => Vec::new(),
                ([_], 1) => vec![role.to_owned()],
                (key, _) => key.iter().map(|part| format!("{role}_{part}")).collect(),
            };
            schema.links.push(Link { name, parent, child, cardinality, columns });
        }
        for name in MANY_TO_MANY.into_iter().take(random.random_range(0..=MANY_TO_MANY.len())) {
            let [parent, child] = [0; 2].map(|_| random.random_range(0..count.min(3)));
            schema.links.push(Link { name, parent, child, cardinality: Cardinality::ManyToMany, columns: Vec::new() });
        }
        schema.links.shuffle(random);
        schema
    }

    /// The columns are written in the reverse order of their links, so that no order gives them away.
    pub fn mermaid(&self) -> String {
        let mut text = "erDiagram\n".to_owned();
        for (place, Entity { name, key, text_type, .. }) in self.entities.iter().enumerate() {
            text += &format!("\"{name}\" {{\n{text_type} note\n{text_type} serial UK\n");
            for part in key {
                text += &if place % 2 == 0 { format!("int {part} PK\n") } else { format!("int *{part}\n") };
            }
            for column in self.links.iter().rev().filter(|link| link.child == place).flat_map(|link| &link.columns) {
                text += &format!("int {column} FK\n");
            }
            text += "}\n";
        }
        for link in &self.links {
            let line = match link.cardinality {
                Cardinality::OneToOne => "||--||",
                Cardinality::OneToMany => "|o--o{",
                Cardinality::ManyToMany => "}o--o{",
            };
            let [parent, child] = [link.parent, link.child].map(|entity| self.entities[entity].name);
            text += &format!("\"{parent}\" {line} \"{child}\" : \"{}\"\n", link.name);
        }
        format!("```mermaid\n{text}```\n")
    }

    pub fn dot(&self) -> String {
        let mut text = String::new();
        for (e, entity) in self.entities.iter().enumerate() {
            let outlines = 1 + usize::from(matches!(entity.origin, Origin::WeakUnder(_)));
            text += &format!("e{e} [shape=box, label=\"{}\", peripheries={outlines}]; ", entity.name);
            text += &format!("n{e} [label=note]; s{e} [label=\"serial UK\"]; e{e} -- {{n{e} s{e}}}\n");
            for part in &entity.key {
                text += &format!("{part}{e} [label=<<u>{part}</u>>]; e{e} -- {part}{e}\n");
            }
            if entity.has_phones {
                text += &format!("p{e} [label=phone, peripheries=2]; e{e} -- p{e}\n");
            }
            text += &match entity.origin {
                Origin::Strong => String::new(),
                Origin::WeakUnder(owner) => format!("w{e} [shape=diamond, peripheries=2]; e{e} -- w{e} -- e{owner}\n"),
                Origin::SubtypeOf(above) => format!("i{above} [shape=triangle]; i{above} -- e{e}\n"),
            };
            if self.entities.iter().any(|other| other.origin == Origin::SubtypeOf(e)) {
                text += &format!("e{e} -- i{e}\n");
            }
        }
        for (r, Link { name, parent, child, cardinality, .. }) in self.links.iter().enumerate() {
            let [near, far] = match cardinality {
                Cardinality::OneToOne => ["1", "1"],
                Cardinality::OneToMany => ["1", "N"],
                Cardinality::ManyToMany => ["M", "N"],
            };
            text += &format!("r{r} [shape=diamond, label=\"{name}\"]; ");
            text += &format!("e{parent} -- r{r} [label={near}]; r{r} -- e{child} [label={far}]\n");
        }
        format!("graph {{\n{text}}}\n")
    }
}
