//! The engines as a library: their traces against the papers, and their behaviour at size.

mod ambiguity;
mod features;
mod growth;
mod incremental;
mod long_rules;
mod rejections;
mod repairs;
mod subsequence;
mod traces;

use vgram_analysis::{Analysis, Engine, analyse};
use vgram_parsers::{Options, Outcome, Parser};
use vgram_pictures::{Format, Picture, read_str};

fn example(name: &str) -> Analysis {
    grammar(&std::fs::read_to_string(vgram_tests::project_root().join(format!("examples/{name}.vgram"))).unwrap())
}

fn grammar(text: &str) -> Analysis {
    let analysis = analyse(text);
    assert!(analysis.grammar().is_some(), "{:?}", analysis.diagnostics());
    analysis
}

fn picture(text: &str) -> Picture {
    read_str(text, Format::from_content(text.as_bytes())).unwrap().remove(0).picture
}

fn parse(analysis: &Analysis, picture: &Picture, engine: Engine, adjust: impl FnOnce(&mut Options)) -> Outcome {
    let mut options = Options::default();
    options.engine = Some(engine);
    adjust(&mut options);
    Parser::new(analysis.grammar().unwrap()).parse(picture, &options).unwrap()
}
