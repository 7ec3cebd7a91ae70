//! A database in memory, behind the `sqlite3` command.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

const END: &str = "-- end --";

pub struct Database {
    process: Child,
    output: BufReader<ChildStdout>,
}

#[derive(Debug)]
pub struct ForeignKey {
    pub parent: String,
    pub columns: Vec<String>,
}

/// The columns that have a value, each with it as SQL writes it.
pub type Row = Vec<(String, String)>;

pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

impl Database {
    /// Panics if SQLite refuses the schema.
    pub fn with(sql: &str) -> Database {
        let mut command = Command::new("sh");
        command.args(["-c", "exec sqlite3 2>&1"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let output = BufReader::new(process.stdout.take().unwrap());
        let mut database = Database { process, output };
        assert_eq!(database.run(sql), [""; 0], "{sql}");
        database
    }

    /// Gives the lines of the result, and of any errors.
    pub fn run(&mut self, sql: &str) -> Vec<String> {
        writeln!(self.process.stdin.as_mut().unwrap(), "{sql}\nSELECT '{END}';").unwrap();
        (&mut self.output).lines().map(Result::unwrap).take_while(|line| line != END).collect()
    }

    pub fn tables(&mut self) -> Vec<String> {
        self.run("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY rowid;")
    }

    pub fn columns(&mut self, table: &str) -> Vec<String> {
        self.run(&format!("SELECT name FROM pragma_table_info({});", literal(table)))
    }

    pub fn key(&mut self, table: &str) -> Vec<String> {
        self.run(&format!("SELECT name FROM pragma_table_info({}) WHERE pk ORDER BY pk;", literal(table)))
    }

    pub fn foreign_keys(&mut self, table: &str) -> Vec<ForeignKey> {
        let parts = format!("SELECT * FROM pragma_foreign_key_list({}) ORDER BY id DESC, seq", literal(table));
        let lines = self.run(&format!("SELECT \"table\", group_concat(\"from\", '|') FROM ({parts}) GROUP BY id;"));
        let foreign_key = |line: &String| {
            let mut names = line.split('|').map(str::to_owned);
            ForeignKey { parent: names.next().unwrap(), columns: names.collect() }
        };
        lines.iter().map(foreign_key).collect()
    }

    /// Whether the table takes the row. Only a constraint may refuse it.
    pub fn insert(&mut self, table: &str, row: &Row) -> bool {
        let (columns, values): (Vec<String>, Vec<&str>) =
            row.iter().map(|(name, value)| (quoted(name), &**value)).unzip();
        let errors = self.run(&format!(
            "INSERT INTO {} ({}) VALUES ({});",
            quoted(table),
            columns.join(", "),
            values.join(", ")
        ));
        assert!(errors.iter().all(|error| error.contains("constraint failed")), "{table}: {errors:?}");
        errors.is_empty()
    }

    /// Tells which of the rows the table takes, one after another, and then forgets them.
    pub fn takes<const N: usize>(&mut self, table: &str, rows: [Row; N]) -> [bool; N] {
        self.run("BEGIN;");
        let taken = rows.map(|row| self.insert(table, &row));
        self.run("ROLLBACK;");
        taken
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        _ = self.process.wait();
    }
}
