//! Clauses that read the names of a pattern or a set. Each is added as written, and to every plain rule without lists.

use rand::Rng;

use crate::model::{Rule, Symbol};
use crate::shapes::{Random, pick};
use crate::spelling::{Element, places};

/// Gives the written block, without its braces. Every nonterminal gets a number `v`, and a terminal's is its `x`.
pub fn add_readings(random: &mut Random, elements: &[Element], lists: &[usize], rules: &mut [Rule]) -> String {
    let mut names: Vec<usize> = elements.iter().map(|element| element.name).collect();
    names.sort_unstable();
    names.dedup();
    let field = |name: usize| if matches!(elements[name].symbol, Symbol::Terminal(_)) { "x" } else { "v" };
    let values = |rule: &Rule, name: usize| -> Vec<String> {
        places(rule, elements, name).iter().map(|place| format!("e{place}.{}", field(name))).collect()
    };
    let mut block = String::new();
    let mut add = |written: String, plain: &dyn Fn(&Rule) -> Option<String>| {
        block += &format!("{written}; ");
        rules.iter_mut().for_each(|rule| plain(rule).into_iter().for_each(|clause| rule.add(clause)));
    };

    let term = |&name: &usize| match lists.contains(&name) {
        true => format!(" + {} * sum(m.{} for m in w{name})", name + 1, field(name)),
        false => format!(" + {} * (has(w{name}) ? w{name}.{} : 0)", name + 1, field(name)),
    };
    add(format!("self.v = 1{}", names.iter().map(term).collect::<String>()), &|rule| {
        let terms =
            |&name: &usize| values(rule, name).into_iter().map(move |value| format!(" + {} * {value}", name + 1));
        Some(format!("self.v = 1 + 0{}", names.iter().flat_map(terms).collect::<String>()))
    });

    let (name, bound) = (pick(random, &names), random.random_range(0..4));
    let (label, field) = (format!("w{name}"), field(name));
    let joined = |rule: &Rule, test: &str, operator: &str, neutral: &str| {
        let tests = values(rule, name).into_iter().map(|value| format!(" {operator} {value} {test}"));
        Some(format!("check {neutral}{}", tests.collect::<String>()))
    };
    match (lists.contains(&name), random.random_range(0..12)) {
        (true, 0) => {
            add(format!("check len({label}) != 2"), &|rule| Some(format!("check {} != 2", values(rule, name).len())))
        }
        (true, 1) => add(format!("check all(m.{field} != {bound} for m in {label})"), &|rule| {
            joined(rule, &format!("!= {bound}"), "&&", "true")
        }),
        (true, 2) => add(format!("check any(m.{field} <= self.right for m in {label})"), &|rule| {
            joined(rule, "<= self.right", "||", "false")
        }),
        (true, 3) => add(format!("check len({label}) == 0 || {label}[0].{field} <= {label}[-1].{field}"), &|rule| {
            let values = values(rule, name);
            Some(format!("check {} <= {}", values.first()?, values.last()?))
        }),
        (true, 4 | 5) => add(format!("cost len({label})"), &|rule| Some(format!("cost {}", values(rule, name).len()))),
        (true, 6 | 7) => add(format!("self.second = {label}[1].{field}"), &|rule| {
            Some(format!("self.second = 0 + {}", values(rule, name).get(1)?))
        }),
        (false, 0) => add(format!("check {label}.{field} != {bound}"), &|rule| {
            Some(values(rule, name).pop().map_or("check false".into(), |value| format!("check {value} != {bound}")))
        }),
        (false, 1 | 2) => {
            add(format!("cost has({label}) ? 0.5 : 0"), &|rule| values(rule, name).pop().map(|_| "cost 0.5".into()))
        }
        (false, 3) => add(format!("self.second = {label}.{field}"), &|rule| {
            Some(format!("self.second = {}", values(rule, name).pop()?))
        }),
        (_, 8) => add(format!("check self.v != {}", bound + 2), &|_| Some(format!("check self.v != {}", bound + 2))),
        _ => {}
    }
    block
}
