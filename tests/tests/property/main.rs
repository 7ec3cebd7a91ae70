//! Every engine against a brute-force enumerator, on seeded random grammars and pictures.
//!
//! The enumerator follows the language's definition and shares no code with the product. A seed gives one grammar and
//! a few pictures. `VGRAM_PROPERTY_SEEDS=5000` raises the number of seeds in each family, and `VGRAM_PROPERTY_SEED=17`
//! runs that seed alone.
//!
//! `expr`, `model` and `shapes` need no other module, so another test can include them to get random grammars.

mod answer;
mod compare;
mod drawing;
mod enumerate;
mod equations;
mod expr;
mod families;
mod features;
mod model;
mod node;
mod scene;
mod shapes;
mod world;

use compare::check_family;
use vgram_analysis::Engine::{Earley, Lr};

#[test]
fn strings_with_heads() {
    check_family(shapes::string_grammar, &[Lr, Earley]);
}

#[test]
fn grids() {
    check_family(families::grids, &[Lr, Earley]);
}

#[test]
fn nearest_with_several_keys() {
    check_family(families::nearest, &[Lr, Earley]);
}

#[test]
fn nearest_unread() {
    check_family(families::unread, &[Lr]);
}

#[test]
fn equal_props() {
    check_family(families::equal_props, &[Lr, Earley]);
}

#[test]
fn edge_chains() {
    check_family(families::edge_chains, &[Lr, Earley]);
}

#[test]
fn set_rules() {
    check_family(families::set_rules, &[Earley]);
}

#[test]
fn checks_on_groups() {
    check_family(families::group_checks, &[Lr, Earley]);
}

/// These grammars are of class `general`, which `lr` and `earley` must refuse.
#[test]
fn expanders_on_groups() {
    check_family(families::group_expanders, &[]);
}

#[test]
fn cover_edges() {
    check_family(families::cover_edges, &[Lr, Earley]);
}

#[test]
fn ignored_objects_and_edges() {
    check_family(families::ignoring, &[Lr, Earley]);
}

#[test]
fn fringe_grammars() {
    check_family(families::fringes, &[Earley]);
}

#[test]
fn unification() {
    check_family(equations::unification, &[Lr, Earley]);
}

#[test]
fn costs() {
    check_family(equations::costs, &[Lr, Earley]);
}
