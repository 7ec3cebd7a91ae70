//! The shape that a kind suggests, by the names of Graphviz, draw.io, Mermaid, yEd, BPMN and CROHME.

use vgram_pictures::Object;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Rectangle,
    Rounded,
    Ellipse,
    Rhombus,
    Parallelogram,
    Hexagon,
    Triangle,
    Cylinder,
    Document,
    /// Text with no border.
    Text,
    /// A BPMN gateway, with the sign of its type.
    Gateway(&'static str),
    StartEvent,
    IntermediateEvent,
    EndEvent,
    /// An object that is its own text: a word, or a mathematical symbol.
    Symbol,
    /// A minus sign or a fraction's line.
    Bar,
    Radical,
}

/// TeX commands that stand for a character. Any other, such as `\sin`, is shown by its name.
const COMMANDS: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ \
    nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π \
    Sigma Σ Phi Φ Psi Ψ Omega Ω sum ∑ prod ∏ int ∫ infty ∞ times × div ÷ pm ± mp ∓ cdot · ldots … cdots ⋯ leq ≤ le ≤ \
    geq ≥ ge ≥ neq ≠ ne ≠ lt < gt > approx ≈ equiv ≡ rightarrow → to → leftarrow ← in ∈ exists ∃ forall ∀ prime ′ \
    partial ∂ nabla ∇ cup ∪ cap ∩ subset ⊂ sqrt √";

impl Shape {
    pub fn of(object: Object<'_>) -> Shape {
        let name = object.kind().rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
        let is_flat = object.bounds().is_some_and(|bounds| bounds.w > 1.5 * bounds.h);
        match name.as_str() {
            "rectangle" | "rect" | "box" | "square" | "process" | "swimlane" => Shape::Rectangle,
            "subroutine" | "subgraph" | "region" | "class" | "entity" | "frame" | "group" | "polygon" | "table"
            | "tablerow" | "partialrectangle" | "record" => Shape::Rectangle,
            "rounded" | "stadium" | "state" | "roundrectangle" => Shape::Rounded,
            "double_circle" | "start1" | "start2" => Shape::Ellipse,
            "ellipse" | "oval" | "circle" | "doublecircle" | "doubleellipse" | "point" | "egg" => Shape::Ellipse,
            "start_1" | "start_2" | "on-page_reference" | "startstate" | "endstate" => Shape::Ellipse,
            "rhombus" | "diamond" | "mdiamond" | "choice" | "decision" => Shape::Rhombus,
            "terminator" | "mrecord" | "subprocess" | "callactivity" | "transaction" => Shape::Rounded,
            "parallelogram" | "data" => Shape::Parallelogram,
            "hexagon" | "preparation" => Shape::Hexagon,
            "triangle" => Shape::Triangle,
            "cylinder" | "cylinder3" | "database" | "datastore" => Shape::Cylinder,
            "doc" | "document" | "document2" | "note" => Shape::Document,
            "text" | "plaintext" | "plain" | "none" => Shape::Text,
            "exclusivegateway" => Shape::Gateway("×"),
            "parallelgateway" => Shape::Gateway("+"),
            "inclusivegateway" => Shape::Gateway("○"),
            "complexgateway" => Shape::Gateway("∗"),
            "eventbasedgateway" => Shape::Gateway("◎"),
            "gateway" | "gateway2" => Shape::Gateway(""),
            "startevent" | "event" | "initial" => Shape::StartEvent,
            "endevent" | "final" => Shape::EndEvent,
            "boundaryevent" | "intermediatecatchevent" | "intermediatethrowevent" => Shape::IntermediateEvent,
            "\\sqrt" | "√" if object.bounds().is_some() => Shape::Radical,
            "-" | "−" | "hline" | "line" if is_flat => Shape::Bar,
            name if name.ends_with("task") => Shape::Rounded,
            _ if object.text() == object.kind() => Shape::Symbol,
            _ => Shape::Rectangle,
        }
    }

    pub fn is_writing(self) -> bool {
        matches!(self, Shape::Symbol | Shape::Bar | Shape::Radical)
    }

    /// Whether it is a small sign, whose text goes under it.
    pub fn is_sign(self) -> bool {
        matches!(self, Shape::Gateway(_) | Shape::StartEvent | Shape::IntermediateEvent | Shape::EndEvent)
    }

    /// Whether it holds a point, given from its centre in halves of its width and height.
    pub fn holds(self, x: f64, y: f64) -> bool {
        match self {
            Shape::Rhombus | Shape::Gateway(_) => x.abs() + y.abs() <= 1.0,
            Shape::Ellipse | Shape::StartEvent | Shape::IntermediateEvent | Shape::EndEvent => x.hypot(y) <= 1.0,
            Shape::Parallelogram => (x + 0.15 * y).abs() <= 0.85 && y.abs() <= 1.0,
            _ => x.abs().max(y.abs()) <= 1.0,
        }
    }

    /// The share of its width and height that text may fill.
    pub fn room(self) -> f64 {
        match self {
            Shape::Rhombus | Shape::Triangle => 0.7,
            Shape::Ellipse | Shape::Parallelogram | Shape::Hexagon => 0.85,
            _ => 0.96,
        }
    }
}

/// What is written on an object. A diagram's shape with no text of its own stays blank.
pub fn wording(object: Object<'_>, shape: Shape) -> &str {
    let text = object.text();
    if !shape.is_writing() {
        return if text == object.kind() { "" } else { text };
    }
    let Some(name) = text.strip_prefix('\\').filter(|name| !name.is_empty()) else { return text };
    let mut entries = COMMANDS.split(' ').skip_while(|&entry| entry != name);
    entries.nth(1).filter(|_| name.starts_with(|first: char| first.is_ascii_alphabetic())).unwrap_or(name)
}
