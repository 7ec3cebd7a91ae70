//! The direction in which a relation leads, as far as its condition tells by comparing boxes.

use vgram_analysis::Grammar;
use vgram_analysis::ir::{Base, BinaryOp, Expr, ExprKind, Field, Link, RelationKind};

/// Calls of `let`s and other relations are followed this deep.
const MAX_DEPTH: usize = 4;

/// Gives the step from the first object to the second, in columns and rows. It is `[0, 0]` if the relation says nothing.
pub fn direction(grammar: &Grammar, link: Link) -> [i32; 2] {
    let mut votes = Votes { grammar, leans: [[false; 2]; 2] };
    votes.relation(link, [Some(0), Some(1)], 0);
    votes.leans.map(|[backward, forward]| i32::from(forward) - i32::from(backward))
}

struct Votes<'g> {
    grammar: &'g Grammar,
    /// For each axis, whether something puts the second object before the first, and after it.
    leans: [[bool; 2]; 2],
}

/// One side of a comparison: whose it is, and if it reads a position, the axis and how far along the box that is.
struct Side {
    object: usize,
    position: Option<(usize, i32)>,
}

impl Votes<'_> {
    fn relation(&mut self, link: Link, mut objects: [Option<usize>; 2], depth: usize) {
        if link.inverted {
            objects.reverse();
        }
        if let RelationKind::Computed { condition, .. } = &self.grammar.relations[link.relation].kind {
            self.condition(condition, &objects, depth + 1);
        }
    }

    /// `objects` tells which of the two each local stands for.
    fn condition(&mut self, condition: &Expr, objects: &[Option<usize>], depth: usize) {
        let passed =
            |arguments: &[Expr]| Vec::from_iter(arguments.iter().map(|it| side(it, objects).map(|side| side.object)));
        match &condition.kind {
            _ if depth > MAX_DEPTH => {}
            ExprKind::Binary(BinaryOp::And, operands) => {
                operands.iter().for_each(|it| self.condition(it, objects, depth))
            }
            ExprKind::Binary(operator, operands) => _ = self.comparison(*operator, operands, objects),
            ExprKind::Function(id, arguments) => {
                self.condition(&self.grammar.functions[*id].body, &passed(arguments), depth + 1)
            }
            ExprKind::Relation(link, arguments) => {
                if let [one, other] = passed(arguments)[..] {
                    self.relation(*link, [one, other], depth);
                }
            }
            _ => {}
        }
    }

    fn comparison(&mut self, operator: BinaryOp, [left, right]: &[Expr; 2], objects: &[Option<usize>]) -> Option<()> {
        let (one, other) = (side(left, objects)?, side(right, objects)?);
        let (axis, _) = one.position.or(other.position).filter(|_| one.object != other.object)?;
        // What is no position, such as an attribute, is taken for the middle.
        let [along_one, along_other] = [one.position, other.position].map(|it| it.map_or(1, |(_, along)| along));
        let lead = along_other - along_one;
        let is_further = match operator {
            BinaryOp::Greater | BinaryOp::GreaterOrEqual if lead >= i32::from(operator != BinaryOp::Greater) => true,
            BinaryOp::Less | BinaryOp::LessOrEqual if -lead >= i32::from(operator != BinaryOp::Less) => false,
            BinaryOp::Equal => Some(lead + shift(right) - shift(left)).filter(|lead| *lead != 0)? > 0,
            _ => return None,
        };
        self.leans[axis][usize::from(is_further == (one.object == 1))] = true;
        Some(())
    }
}

fn shift(expr: &Expr) -> i32 {
    match expr.kind {
        ExprKind::Binary(BinaryOp::Add, _) => 1,
        ExprKind::Binary(BinaryOp::Subtract, _) => -1,
        _ => 0,
    }
}

/// Goes by the first path in an expression that reads no size.
fn side(expr: &Expr, objects: &[Option<usize>]) -> Option<Side> {
    let mut found: Option<Side> = None;
    expr.walk(&mut |part| {
        let Some((Base::Local(local), names)) = part.path().map(|path| (path.base, &path.names)) else { return };
        let position = match names.last().and_then(|name| name.field()) {
            Some(Field::W | Field::H) => return,
            Some(Field::X | Field::Left) => Some((0, 0)),
            Some(Field::Cx) => Some((0, 1)),
            Some(Field::Right) => Some((0, 2)),
            Some(Field::Y | Field::Top) => Some((1, 0)),
            Some(Field::Cy) => Some((1, 1)),
            Some(Field::Bottom) => Some((1, 2)),
            _ => None,
        };
        found = found.take().or(objects.get(local).copied().flatten().map(|object| Side { object, position }));
    });
    found
}
