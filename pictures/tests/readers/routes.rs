//! The routes of draw.io's arrows. The expected points are those at which mxGraph 4.2 draws them.

use crate::drawio::{read, shape};
use crate::route;

/// The route from a box at the origin to one at `x`, `y`. Both are 80 by 40.
fn between(style: &str, [x, y]: [i32; 2], waypoints: &[[i32; 2]]) -> String {
    let points: String = waypoints.iter().map(|[x, y]| format!("<mxPoint x='{x}' y='{y}'/>")).collect();
    let geometry = format!("<mxGeometry><Array as='points'>{points}</Array></mxGeometry>");
    let arrow = format!("<mxCell id='e' parent='1' edge='1' source='a' target='b' style='{style}'>{geometry}</mxCell>");
    let page = read(&[shape("a", "1", "", [0, 0, 80, 40]), shape("b", "1", "", [x, y, 80, 40]), arrow]);
    route(&page, 0).iter().map(|[x, y]| format!("{x},{y}")).collect::<Vec<_>>().join(" ")
}

const ORTHOGONAL: &str = "edgeStyle=orthogonalEdgeStyle;jettySize=auto";

#[test]
fn a_straight_arrow_runs_from_border_to_border_through_its_waypoints() {
    assert_eq!(between("", [200, 200], &[]), "60,40 220,200");
    assert_eq!(between("exitX=1;exitY=0.25", [200, 200], &[[240, 10]]), "80,10 240,10 240,200");
}

#[test]
fn an_orthogonal_arrow_picks_its_sides_and_goes_round_its_shapes() {
    assert_eq!(between(ORTHOGONAL, [0, 200], &[]), "40,40 40,200");
    assert_eq!(between(ORTHOGONAL, [200, 200], &[]), "80,20 240,20 240,200");
    assert_eq!(between(ORTHOGONAL, [20, 200], &[]), "40,40 40,120 60,120 60,200");
    let back = format!("{ORTHOGONAL};exitX=0;exitY=0.5;entryX=0;entryY=0.5");
    assert_eq!(between(&back, [0, 200], &[]), "0,20 -20,20 -20,220 0,220");
}

#[test]
fn the_waypoints_of_an_orthogonal_arrow_stand_for_stretches() {
    assert_eq!(between(ORTHOGONAL, [0, 200], &[[150, 20], [150, 220]]), "80,20 150,20 150,220 80,220");
    assert_eq!(between(ORTHOGONAL, [200, 200], &[[40, 220]]), "40,40 40,220 200,220");
}

#[test]
fn elbows_and_entity_relations_have_their_own_courses() {
    assert_eq!(between("edgeStyle=elbowEdgeStyle", [200, 200], &[]), "80,20 140,20 140,220 200,220");
    assert_eq!(between("edgeStyle=elbowEdgeStyle;elbow=vertical", [200, 200], &[]), "40,40 40,120 240,120 240,200");
    assert_eq!(between("edgeStyle=entityRelationEdgeStyle", [200, 200], &[]), "80,20 110,20 170,220 200,220");
}
