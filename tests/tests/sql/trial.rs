//! Inserts rows that a schema must take, and rows that it must not. It knows no name that the grammar makes up.

use crate::database::{Database, ForeignKey, Row, quoted};
use crate::schema::{Cardinality, Origin, Schema};

/// Each entity has a row for each of these numbers, which stands in every column of its key.
const ROWS: [u32; 4] = [1, 2, 3, 4];
const ABSENT: u32 = 99;

/// The tables of the parent and of the child, and how many children a parent may have.
type Tie = (usize, usize, Cardinality);

pub struct Trial<'s> {
    schema: &'s Schema,
    database: Database,
    /// Those of the entities come first, in their order.
    tables: Vec<String>,
}

fn filled(columns: &[String], value: impl ToString) -> Row {
    columns.iter().map(|column| (column.clone(), value.to_string())).collect()
}

/// A link of one to one may be kept on either side.
fn tie(parent: usize, child: usize, cardinality: Cardinality) -> Tie {
    match cardinality {
        Cardinality::OneToMany => (parent, child, cardinality),
        _ => (parent.min(child), parent.max(child), cardinality),
    }
}

impl Trial<'_> {
    pub fn run(schema: &Schema, sql: &str) {
        let mut database = Database::with(sql);
        database.run("PRAGMA foreign_keys = ON;");
        let mut trial = Trial { schema, tables: database.tables(), database };
        let entities = 0..schema.entities.len();
        entities.clone().for_each(|entity| trial.fill(entity));

        let mut ties: Vec<Tie> = entities.clone().flat_map(|entity| trial.try_entity(entity)).collect();
        let mut with_phones = Vec::new();
        for table in trial.tables.clone().into_iter().skip(entities.end) {
            match &trial.database.foreign_keys(&table)[..] {
                [owner] => with_phones.push(trial.try_values(&table, owner)),
                [one, other] => ties.push(trial.try_pairs(&table, [one, other])),
                more => panic!("{table} has the foreign keys {more:?}"),
            }
        }
        let mut expected: Vec<Tie> = schema.links.iter().map(|it| tie(it.parent, it.child, it.cardinality)).collect();
        expected.sort();
        ties.sort();
        assert_eq!(ties, expected);
        assert_eq!(with_phones, Vec::from_iter(entities.filter(|&entity| schema.entities[entity].has_phones)));
    }

    fn place(&self, table: &str) -> usize {
        self.tables.iter().position(|name| name == table).unwrap()
    }

    fn fill(&mut self, entity: usize) {
        let table = &self.tables[entity];
        assert!(table.ends_with(self.schema.entities[entity].name));
        let key = self.database.key(table);
        assert!(ROWS.iter().all(|number| self.database.insert(table, &filled(&key, number))), "{table}");
    }

    /// Tells whether an entity takes its last two rows again, if both also have these values.
    fn takes_twice(&mut self, entity: usize, values: Row) -> [bool; 2] {
        let table = &self.tables[entity];
        let key = self.database.key(table);
        self.database.run(&format!("BEGIN; DELETE FROM {} WHERE {} > 2;", quoted(table), quoted(&key[0])));
        let taken = [3, 4].map(|number| self.database.insert(table, &[filled(&key, number), values.clone()].concat()));
        self.database.run("ROLLBACK;");
        taken
    }

    /// Gives the links that its table holds.
    fn try_entity(&mut self, entity: usize) -> Vec<Tie> {
        let table = self.tables[entity].clone();
        let key = self.database.key(&table);
        assert_eq!(self.database.takes(&table, [filled(&key, 1)]), [false], "a key of {table} stands twice");
        assert_eq!(self.takes_twice(entity, filled(&["note".into()], "'x'")), [true, true]);
        assert_eq!(self.takes_twice(entity, filled(&["serial".into()], "'x'")), [true, false]);
        for text in ["007", "1e3", "1.50"] {
            let sql = format!(
                "BEGIN; UPDATE {0} SET note = '{text}'; SELECT DISTINCT note FROM {0}; ROLLBACK;",
                quoted(&table)
            );
            assert_eq!(self.database.run(&sql), [text]);
        }

        let (owners, references): (Vec<ForeignKey>, Vec<ForeignKey>) =
            self.database.foreign_keys(&table).into_iter().partition(|it| key.contains(&it.columns[0]));
        self.try_origin(entity, &owners);
        let referring: usize = references.iter().map(|it| it.columns.len()).sum();
        assert_eq!(self.database.columns(&table).len(), key.len() + referring + 2, "{table} has a column of no use");

        let ties: Vec<Tie> = references.iter().map(|reference| self.try_reference(entity, reference)).collect();
        for link in self.schema.links.iter().filter(|link| link.child == entity && !link.columns.is_empty()) {
            let place =
                references.iter().position(|it| it.columns == link.columns).expect("the marked columns are used");
            assert_eq!(ties[place], tie(link.parent, link.child, link.cardinality));
        }
        ties
    }

    fn try_origin(&mut self, entity: usize, owners: &[ForeignKey]) {
        let table = &self.tables[entity];
        let partial = self.schema.entities[entity].key.clone();
        let (Origin::WeakUnder(owner) | Origin::SubtypeOf(owner)) = self.schema.entities[entity].origin else {
            assert_eq!((owners.len(), self.database.key(table)), (0, partial));
            return;
        };
        assert_eq!(Vec::from_iter(owners.iter().map(|it| &it.parent)), [&self.tables[owner]]);
        // Two owners may each have the same partial key. A subtype has none, so its rows are there already.
        let rows = [1, 2, ABSENT].map(|number| [filled(&owners[0].columns, number), filled(&partial, 7)].concat());
        assert_eq!(self.database.takes(table, rows), [!partial.is_empty(), !partial.is_empty(), false]);
    }

    fn try_reference(&mut self, child: usize, reference: &ForeignKey) -> Tie {
        assert_eq!(self.takes_twice(child, filled(&reference.columns, ABSENT)), [false, false]);
        let [first, second] = self.takes_twice(child, filled(&reference.columns, 1));
        assert!(first);
        tie(self.place(&reference.parent), child, if second { Cardinality::OneToMany } else { Cardinality::OneToOne })
    }

    fn try_pairs(&mut self, table: &str, [one, other]: [&ForeignKey; 2]) -> Tie {
        let pairs = [[1, 1], [1, 2], [2, 1], [1, 2], [1, ABSENT], [ABSENT, 1]];
        let rows = pairs.map(|[a, b]| [filled(&one.columns, a), filled(&other.columns, b)].concat());
        assert_eq!(self.database.takes(table, rows), [true, true, true, false, false, false], "{table}");
        tie(self.place(&one.parent), self.place(&other.parent), Cardinality::ManyToMany)
    }

    /// Gives the entity whose values the table holds.
    fn try_values(&mut self, table: &str, owner: &ForeignKey) -> usize {
        let pairs = [[1, 5], [1, 6], [2, 5], [1, 5], [ABSENT, 5]];
        let rows =
            pairs.map(|[number, phone]| [filled(&owner.columns, number), filled(&["phone".into()], phone)].concat());
        assert_eq!(self.database.takes(table, rows), [true, true, true, false, false], "{table}");
        self.place(&owner.parent)
    }
}
