//! Regexes as the tables of automata, since C's own regexes have another syntax and meaning.

use indexmap::IndexSet;
use regex_automata::Anchored;
use regex_automata::MatchKind;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::start;

const MAX_BYTES: usize = 4 << 20;
const NUMBERS_PER_LINE: usize = 32;

/// Writes a C function that tells whether a whole string matches, or says why it cannot.
pub(crate) fn function(name: &str, anchored_regex: &str) -> Result<String, String> {
    let limit = Some(MAX_BYTES);
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let built = dense::Builder::new()
        .configure(config.dfa_size_limit(limit).determinize_size_limit(limit))
        .build(anchored_regex);
    let dfa = built.map_err(|error| match error.is_size_limit_exceeded() {
        true => "the automaton of a regex is too large",
        false => "a regex with a Unicode word boundary has no automaton",
    })?;
    let first = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).map_err(|error| error.to_string())?;
    let classes = dfa.byte_classes();
    let bytes = Vec::from_iter(classes.representatives(..=u8::MAX).filter_map(|unit| unit.as_u8()));
    // Each row has the next state for each class of bytes, and then whether the string may end here.
    let (mut states, mut rows, mut done) = (IndexSet::from([first]), Vec::new(), 0);
    while let Some(&state) = states.get_index(done) {
        rows.extend(bytes.iter().map(|&byte| states.insert_full(dfa.next_state(state, byte)).0));
        rows.push(usize::from(dfa.is_match_state(dfa.next_eoi_state(state))));
        done += 1;
    }
    let classes = list(&Vec::from_iter((0..=u8::MAX).map(|byte| usize::from(classes.get(byte)))));
    Ok(format!(
        "\nstatic int {name}(const char *text) {{\n    static const int classes[] = {{{classes}}};\n    \
         static const int rows[] = {{{}}};\n    return run_automaton(classes, rows, {}, text);\n}}\n",
        list(&rows),
        bytes.len() + 1
    ))
}

fn list(numbers: &[usize]) -> String {
    let line = |numbers: &[usize]| {
        format!("\n        {}", numbers.iter().map(|number| format!("{number},")).collect::<String>())
    };
    numbers.chunks(NUMBERS_PER_LINE).map(line).collect::<String>() + "\n    "
}
