//! Generates the extension's types, and holds its checked-in copy to them.

use std::collections::BTreeMap;
use std::path::Path;

use regex::Regex;
use ts_rs::{Config, TS, TypeVisitor};

use super::{editor, views};

const FILE: &str = "../../vscode-extension/src/schema.ts";
const COMMAND: &str = "VGRAM_UPDATE_SCHEMA=1 cargo test --workspace --lib typescript";

/// The declaration of each type that has been reached, by its name.
#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let config = Config::new();
        if T::output_path().is_some() && !self.0.contains_key(&T::ident(&config)) {
            let declaration = format!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&config));
            self.0.insert(T::ident(&config), lay_out(&declaration));
            T::visit_dependencies(self);
        }
    }
}

/// Gives each field and each comment a line of its own, so that a change to the schema makes a small diff.
fn lay_out(declaration: &str) -> String {
    let text = declaration.replace("/**\n * ", "/** ").replace("\n */", " */").replace("{ ", "{\n");
    let text = Regex::new(r", (\w+\??:|\})").unwrap().replace_all(&text, ",\n$1");
    let mut indent = "";
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(|line| {
        let laid_out = format!("{}{line}\n", if line.starts_with('}') { "" } else { indent });
        if line.ends_with('{') {
            indent = "  ";
        }
        laid_out
    });
    lines.collect()
}

#[test]
fn the_extension_has_the_types_of_the_server() {
    let mut all = Declarations::default();
    all.visit::<views::Answer>();
    all.visit::<views::SampleAnswer>();
    all.visit::<views::RulesAnswer>();
    all.visit::<views::TableAnswer>();
    all.visit::<views::ConflictAnswer>();
    all.visit::<editor::Report>();
    all.visit::<editor::Listing>();
    all.visit::<editor::Outcome>();
    let heading = format!("// Generated from workbench/render/src/schema by `{COMMAND}`.\n");
    let generated = [heading].into_iter().chain(all.0.into_values()).collect::<Vec<_>>().join("\n");

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(FILE);
    if std::env::var_os("VGRAM_UPDATE_SCHEMA").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    let checked_in = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert_eq!(checked_in, generated, "schema.ts is out of date; run `{COMMAND}`");
}
