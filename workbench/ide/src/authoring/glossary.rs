//! What the language's fields and keywords mean. Built-in relations and functions are explained where they are listed.

use vgram_analysis::ir::Field;

pub fn field(field: Field) -> &'static str {
    match field {
        Field::Id => "The object's id in its picture.",
        Field::Kind => "The object's kind, which terminals match.",
        Field::Text => "The object's text, or its kind if it has none.",
        Field::Props => "Whatever else the picture's file says of the object.",
        Field::X | Field::Left => "The left edge of the box.",
        Field::Y | Field::Top => "The top edge of the box; y grows downward.",
        Field::W => "The width of the box.",
        Field::H => "The height of the box.",
        Field::Right => "The right edge of the box.",
        Field::Bottom => "The bottom edge of the box; y grows downward.",
        Field::Cx => "The x of the box's centre.",
        Field::Cy => "The y of the box's centre.",
    }
}

pub fn keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "start" => "Names the start symbol. By default it is the first rule's left side.",
        "terminal" => {
            "Declares symbols that match objects: by their own name as the kind, by a pattern, or by a condition."
        }
        "relation" => "Declares a relation that holds along edges, or where a condition is true.",
        "let" => "Defines a constant or a function. In a block or an expression, it names a value for what follows.",
        "rec" => "The function may call itself. Each call is computed once, and one that waits for itself is unset.",
        "private" => "Hides the declaration from the files that import this one.",
        "ignore" => "Drops the objects, or the edges, that fit a pattern or meet a condition before parsing.",
        "cover" | "edges" => "A tree counts only if it uses every edge.",
        "fringe" => "Declares that a relation orders objects, with two attributes as each group's least and greatest.",
        "table" => "Chooses how LR tables are built: slr, lalr (the default) or lr1.",
        "allow" => "Silences diagnostics that are not errors.",
        "warn" => "Makes diagnostics warnings.",
        "deny" => "Makes diagnostics errors.",
        "sample" => "A test: pictures that the grammar must accept or reject.",
        "accepts" => "Every picture of the sample must be accepted.",
        "rejects" => "Every picture of the sample must be rejected.",
        "edge" => "The pattern is for the labels of edges.",
        "nearest" => "Keeps, for each first argument, only the objects with the smallest keys.",
        "unread" => "Looks only among objects that come later in the tree's leaf order.",
        "expand" => "Relations, and joins on values, that tie the elements together and drive the search.",
        "check" => "A condition that must hold. It only filters.",
        "cost" => "Adds to the cost of the tree. The cheapest tree ranks first.",
        "self" => "The group that the rule builds; in a sample, the root of the best tree.",
        "tokens" => "Cuts the words of a text picture into the longest pieces that terminals match.",
        "emit" => "Puts an object or an edge into the picture that this grammar gives as a layer, once for each round.",
        "through" => "This grammar reads what that layer emits, in place of the picture.",
        "emitted" => "The objects and the edges that the grammar emits, or else that its layers have.",
        "greedy" => "Applies the first rule that can apply, again and again, and never undoes a choice.",
        "precedence" => {
            "A level of operators, which binds tighter than those before it. In a block, the level of that rule."
        }
        "error" => "A message for whoever drew the picture, which is then rejected.",
        "warning" => "A message for whoever drew the picture. It rejects nothing.",
        "import" => "Makes the names of another grammar visible: a file, or a built-in one such as std:tree.",
        "override" => "Replaces an imported declaration everywhere.",
        "extend" => "Adds rules to an imported nonterminal.",
        "for" => "A round for each item of a list.",
        "in" => "After `for`, the list to go through. After `let`, the expression in which the names hold.",
        "if" => "Keeps only what meets the condition.",
        "by" => "Sorts by a number, a string or a list of them, and keeps the order of ties.",
        "is" => "Whether the object matches the terminal.",
        "else" => "The message for a rejection that this check is blamed for.",
        "as" => "Parses the sample with another start symbol.",
        "findings" => "The picture's errors and warnings, as records of code, severity, message, objects and edges.",
        "trees" => "The number of trees that the picture has.",
        _ => return None,
    })
}
