//! `vgram explain`: a diagnostic's page.

use std::io::{self, Write};

use vgram_workbench::language::{Code, spelling};
use vgram_workbench::output::json;
use vgram_workbench::output::schema::grammar::ExplainLine;

use super::console::{Console, OutputFormat};

#[derive(clap::Args)]
pub struct Arguments {
    /// A diagnostic's code, such as `lr_conflict` [default: list them all]
    code: Option<String>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(given) = &arguments.code else {
        return Code::ALL.iter().try_for_each(|&code| write(console, code, false));
    };
    let name = given.to_lowercase().replace('-', "_");
    if let Some(code) = Code::from_name(&name) {
        return write(console, code, true);
    }
    let advice = match spelling::nearest(&name, Code::ALL.iter().map(|code| code.name())) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "`vgram explain` lists them".to_owned(),
    };
    console.misuse(given, &format!("no diagnostic has this code; {advice}"))
}

fn write(console: &mut Console, code: Code, is_whole: bool) -> io::Result<()> {
    let severity = code.default_severity().name();
    if console.is_json {
        json::write_line(&mut console.out, &ExplainLine { code: code.name(), severity, page: code.page() })
    } else if is_whole {
        console.out.write_all(code.page().as_bytes())
    } else {
        writeln!(console.out, "{severity:8} {}", code.name())
    }
}
