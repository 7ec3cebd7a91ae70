//! Every engine against a brute-force enumerator, on seeded random grammars and pictures.
//!
//! The enumerator follows the language's definition and shares no code with the product. A seed gives one grammar and
//! a few pictures. `VGRAM_PROPERTY_SEEDS=5000` raises the number of seeds in each family, and `VGRAM_PROPERTY_SEED=17`
//! runs that seed alone. Every third seed favours long rules.
//!
//! `expr`, `model` and `shapes` need no other module, so another test can include them to get random grammars.

mod answer;
mod compare;
mod conditions;
mod drawing;
mod enumerate;
mod equations;
mod expr;
mod families;
mod features;
mod greedy;
mod layers;
mod model;
mod node;
mod patterns;
mod readings;
mod scene;
mod sets;
mod shapes;
mod spelling;
mod stages;
mod world;

use compare::{check_behind_layers, check_family};
use vgram_analysis::Engine::{self, Chart, Ci, Earley, Ehi, Fringe, Ghi, Hc, Hi, Lr, Phi, Reduce, Rendezvous, Td};

const CHAIN_ENGINES: &[Engine] = &[Lr, Earley, Chart, Rendezvous];
const STRING_ENGINES: &[Engine] = &[Lr, Earley, Chart, Rendezvous, Td, Hc, Phi, Ehi, Ci, Hi, Ghi];

#[test]
fn strings_with_heads() {
    check_family(shapes::string_grammar, STRING_ENGINES);
}

#[test]
fn grids() {
    check_family(families::grids, CHAIN_ENGINES);
}

#[test]
fn nearest_with_several_keys() {
    check_family(families::nearest, CHAIN_ENGINES);
}

#[test]
fn nearest_unread() {
    check_family(families::unread, &[Lr]);
}

#[test]
fn equal_props() {
    check_family(families::equal_props, CHAIN_ENGINES);
}

#[test]
fn edge_chains() {
    check_family(families::edge_chains, CHAIN_ENGINES);
}

#[test]
fn set_rules() {
    check_family(families::set_rules, &[Earley, Chart]);
}

#[test]
fn checks_on_groups() {
    check_family(families::group_checks, CHAIN_ENGINES);
}

#[test]
fn expanders_on_groups() {
    check_family(families::group_expanders, &[Chart]);
}

#[test]
fn cover_edges() {
    check_family(families::cover_edges, CHAIN_ENGINES);
}

#[test]
fn ignored_objects_and_edges() {
    check_family(families::ignoring, CHAIN_ENGINES);
}

#[test]
fn fringe_grammars() {
    check_family(families::fringes, &[Earley, Chart, Fringe]);
}

#[test]
fn unification() {
    check_family(equations::unification, CHAIN_ENGINES);
}

#[test]
fn costs() {
    check_family(equations::costs, CHAIN_ENGINES);
}

#[test]
fn shared_unset_values() {
    check_family(equations::shared_values, STRING_ENGINES);
}

#[test]
fn patterns_in_strings() {
    check_family(patterns::strings, STRING_ENGINES);
}

#[test]
fn patterns_with_links() {
    check_family(patterns::linked, CHAIN_ENGINES);
}

#[test]
fn precedence() {
    check_family(patterns::precedence, STRING_ENGINES);
}

#[test]
fn fixed_sets_and_options() {
    check_family(sets::fixed, &[Earley, Chart]);
}

#[test]
fn free_sets() {
    check_family(sets::free, &[Earley, Chart]);
}

#[test]
fn joins_on_values() {
    check_family(stages::joins, &[Chart]);
}

#[test]
fn found_groups() {
    check_family(stages::found, &[Earley, Chart]);
}

#[test]
fn greedy_rules() {
    check_family(stages::greedy, &[Reduce]);
}

#[test]
fn greedy_patterns() {
    check_family(stages::greedy_patterns, &[Reduce]);
}

#[test]
fn greedy_sets() {
    check_family(stages::greedy_sets, &[Reduce]);
}

#[test]
fn layers_before_chains() {
    check_behind_layers(families::grids, layers::some_layers, CHAIN_ENGINES);
}

#[test]
fn layers_before_set_rules() {
    check_behind_layers(families::set_rules, layers::some_layers, &[Earley, Chart]);
}
