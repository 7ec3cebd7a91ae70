use vgram_analysis::Code;

use crate::codes;

fn example<'a>(page: &'a str, heading: &str) -> &'a str {
    let section = page.split_once(heading).unwrap().1;
    section.split_once("```vgram\n").unwrap().1.split_once("\n```").unwrap().0
}

#[test]
fn each_bad_example_gives_its_code_and_each_good_one_nothing() {
    for &code in Code::ALL {
        let page = code.page();
        assert!(page.starts_with(&format!("# {}\n", code.name())));
        let mut found = codes(example(page, "## Bad"));
        found.dedup();
        match code {
            // These come from running samples.
            Code::SampleFailed | Code::SampleUnreadable | Code::RelationCycle | Code::NeverSet | Code::GreedyMisses => {
                assert_eq!(found, [""; 0])
            }
            // This comes from the planner.
            Code::SlowQuery => assert_eq!(found, [""; 0]),
            // A conflict is often one in both directions.
            Code::LrConflict | Code::PositionConflict => {
                found.retain(|name| *name != "reverse_conflict");
                assert_eq!(found, [code.name()]);
            }
            _ => assert_eq!(found, [code.name()]),
        }
        assert_eq!(codes(example(page, "## Good")), [""; 0], "{}", code.name());
    }
}

#[test]
fn the_manual_has_sound_grammars_and_every_code() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/language.md"))
        .unwrap()
        .replace("\r\n", "\n");
    for fenced in manual.split("```vgram\n").skip(1) {
        crate::clean(fenced.split_once("```").unwrap().0);
    }
    for code in Code::ALL {
        assert!(manual.contains(&format!("`{}`", code.name())), "{}", code.name());
    }
}
