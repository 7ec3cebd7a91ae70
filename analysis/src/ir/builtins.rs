//! The one list of the language's own relations and functions, from which names are resolved and editors explain them.

/// A built-in function that computes a value from the values of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Abs,
    Min,
    Max,
    Sqrt,
    Num,
    Str,
    Replace,
    Len,
    All,
    Any,
    Sum,
    Join,
    Contains,
    Distinct,
    Pow,
    Floor,
    Round,
    Ln,
    Lower,
    Trim,
    Split,
    Members,
    Ceil,
    Upper,
    StartsWith,
    EndsWith,
    Keys,
    Range,
    Reverse,
    IndexOf,
    Overlaps,
    Object,
    TextOf,
    /// `list[index]`
    Index,
    /// `list[start:end]`, with both ends filled in.
    Slice,
    /// `has`, of anything but a path.
    IsSet,
    /// The objects of all its arguments together. This and the next two come from lowering alone.
    Footprint,
    /// The place in the file of a group's earliest object.
    Earliest,
    /// The second halves of a list of pairs, in the order of their first halves.
    InFileOrder,
}

/// A question about the graph of a relation. Unless it is about one object, its operand is a list of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Query {
    /// The edges that leave it.
    Edges,
    /// The objects that are one step away.
    Neighbours,
    /// The objects that are one or more steps away.
    Reachable,
    /// The place of an object among the sequences, choices and loops. The arguments are the starts, the ends and the object.
    Structure,
    /// A shortest way from the first argument to the second.
    Path,
    /// The connected components.
    Components,
    /// The strongly connected components that hold a cycle.
    Cycles,
}

/// The fields of the record that `structure` gives.
pub const STRUCTURE_FIELDS: [&str; 13] = [
    "next", "owner", "entry", "stops", "skips", "halts", "meet", "meeting", "top", "exit", "endless", "gathers",
    "jumps",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Collection {
    Objects,
    Edges,
}

impl Builtin {
    /// The name by which it is called, unless it has a syntax of its own.
    pub fn name(self) -> Option<&'static str> {
        ALL.iter().find(|builtin| builtin.meaning == Meaning::Function(self)).map(|builtin| builtin.name)
    }
}

/// What a built-in name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The relation `right` or `down`, which a grammar may declare for itself, or the inverse of that.
    Direction {
        along: &'static str,
        inverted: bool,
    },
    Newline,
    Function(Builtin),
    /// A query that takes the name of a relation, and follows that forward or backward.
    Query {
        query: Query,
        inverted: bool,
    },
    Everything(Collection),
    Found,
    Format,
    Matches,
    Has,
    AnyOutside,
    Tuned,
}

/// A built-in name, with what an editor shows of it.
pub struct BuiltinName {
    pub name: &'static str,
    /// A last parameter of `...` stands for any number of further arguments.
    pub parameters: &'static [&'static str],
    pub meaning: Meaning,
    pub doc: &'static str,
}

impl BuiltinName {
    pub fn is_relation(&self) -> bool {
        matches!(self.meaning, Meaning::Direction { .. } | Meaning::Newline)
    }

    pub fn is_variadic(&self) -> bool {
        self.parameters.last() == Some(&"...")
    }

    /// The number of arguments that it needs. One list can stand for any number of them.
    pub fn arity(&self) -> usize {
        if self.is_variadic() { 1 } else { self.parameters.len() }
    }
}

pub const ALL: &[BuiltinName] = &[
    direction("right", "right", false, "b is the nearest object to the right of a that overlaps it vertically."),
    direction("down", "down", false, "b is the nearest object below a that overlaps it horizontally."),
    direction("left", "right", true, "The inverse of right: holds where right(b, a) does."),
    direction("up", "down", true, "The inverse of down: holds where down(b, a) does."),
    BuiltinName {
        name: "newline",
        parameters: &["a", "b"],
        meaning: Meaning::Newline,
        doc: "a ends its line, and b begins the next.",
    },
    function("abs", &["number"], Builtin::Abs, "The number without its sign."),
    function("min", &["a", "b", "..."], Builtin::Min, "The least of two or more numbers, or of a list."),
    function("max", &["a", "b", "..."], Builtin::Max, "The greatest of two or more numbers, or of a list."),
    function("sqrt", &["number"], Builtin::Sqrt, "The square root."),
    function("num", &["text"], Builtin::Num, "The number that the text spells; unset if it spells none."),
    function("str", &["value"], Builtin::Str, "The value as text."),
    function(
        "replace",
        &["text", "from", "to"],
        Builtin::Replace,
        "The text with each occurrence of a string, or each match of a regex, replaced. After a regex, `$1` is its first group.",
    ),
    function("pow", &["base", "exponent"], Builtin::Pow, "The base to the power of the exponent."),
    function("floor", &["number"], Builtin::Floor, "The greatest whole number that is not above it."),
    function("round", &["number"], Builtin::Round, "The nearest whole number; a half goes away from zero."),
    function("ln", &["number"], Builtin::Ln, "The natural logarithm."),
    function("lower", &["text"], Builtin::Lower, "The text in lower case."),
    function("trim", &["text"], Builtin::Trim, "The text without the blanks at its ends."),
    function("split", &["text", "separator"], Builtin::Split, "The list of the pieces between the separators."),
    function("len", &["list"], Builtin::Len, "The number of items in a list, or of characters in a string."),
    function("all", &["list"], Builtin::All, "Whether every item is true."),
    function("any", &["list"], Builtin::Any, "Whether some item is true."),
    function("sum", &["list"], Builtin::Sum, "The sum of the numbers; 0 if there are none."),
    function("join", &["list", "separator"], Builtin::Join, "The strings in a row, with the separator between them."),
    function(
        "contains",
        &["list", "item"],
        Builtin::Contains,
        "Whether a list holds the item, a group the object, or a string the substring.",
    ),
    function("distinct", &["list"], Builtin::Distinct, "The list with only the first of equal items."),
    function("members", &["group"], Builtin::Members, "The objects of the group, in the order of the file."),
    function("ceil", &["number"], Builtin::Ceil, "The least whole number that is not below it."),
    function("upper", &["text"], Builtin::Upper, "The text in upper case."),
    function("starts_with", &["text", "prefix"], Builtin::StartsWith, "Whether the text begins with the prefix."),
    function("ends_with", &["text", "suffix"], Builtin::EndsWith, "Whether the text ends with the suffix."),
    function("keys", &["record"], Builtin::Keys, "The keys of the record, in their order."),
    function("range", &["start", "end"], Builtin::Range, "The whole numbers from the start up to, but not, the end."),
    function("reverse", &["list"], Builtin::Reverse, "The items of a list, or the characters of a string, backward."),
    function(
        "index_of",
        &["list", "item"],
        Builtin::IndexOf,
        "The first place, from 0, of the item in a list or of the substring in a string; unset if it is not there.",
    ),
    function("overlaps", &["list", "other"], Builtin::Overlaps, "Whether the two lists share an item that is set."),
    function("object", &["id"], Builtin::Object, "The object with this id; unset if there is none, or it is ignored."),
    function(
        "text_of",
        &["objects"],
        Builtin::TextOf,
        "The text of these objects of a text picture, with the spaces and line breaks between them.",
    ),
    BuiltinName {
        name: "format",
        parameters: &[],
        meaning: Meaning::Format,
        doc: "The name of the picture's format, such as \"text\" or \"dot\".",
    },
    everything("objects", Collection::Objects, "Every object that is not ignored, in the order of the file."),
    everything("edges", Collection::Edges, "Every edge that is not ignored, in the order of the file."),
    BuiltinName {
        name: "found",
        parameters: &["Symbol"],
        meaning: Meaning::Found,
        doc: "The largest groups of the nonterminal, wherever in the picture they are, in the order of the file.",
    },
    query("outgoing", Query::Edges, false, "The edges of the edge relation that leave the object."),
    query("incoming", Query::Edges, true, "The edges of the edge relation that enter the object."),
    query("targets", Query::Neighbours, false, "The objects to which the relation leads from the object."),
    query("sources", Query::Neighbours, true, "The objects from which the relation leads to the object."),
    query(
        "reachable",
        Query::Reachable,
        false,
        "The objects to which steps lead from the object, or from a list of them.",
    ),
    query("reaching", Query::Reachable, true, "The objects from which steps lead to the object, or to a list of them."),
    BuiltinName {
        name: "structure",
        parameters: &["relation", "starts", "ends", "object"],
        meaning: Meaning::Query { query: Query::Structure, inverted: false },
        doc: "Where the object stands among the sequences, choices and loops that the relation draws.",
    },
    BuiltinName {
        name: "path",
        parameters: &["relation", "from", "to"],
        meaning: Meaning::Query { query: Query::Path, inverted: false },
        doc: "The objects of a shortest way of one or more steps, with both ends; unset if there is none.",
    },
    BuiltinName {
        name: "components",
        parameters: &["relation"],
        meaning: Meaning::Query { query: Query::Components, inverted: false },
        doc: "A list of objects for each part of the picture that the relation joins, either way round.",
    },
    BuiltinName {
        name: "cycles",
        parameters: &["relation"],
        meaning: Meaning::Query { query: Query::Cycles, inverted: false },
        doc: "A list of objects for each strongly connected part that holds a cycle.",
    },
    BuiltinName {
        name: "matches",
        parameters: &["text", "regex"],
        meaning: Meaning::Matches,
        doc: "Whether the regex matches the whole text.",
    },
    BuiltinName { name: "has", parameters: &["value"], meaning: Meaning::Has, doc: "Whether the value is set." },
    BuiltinName {
        name: "any_outside",
        parameters: &["group", "o", "condition"],
        meaning: Meaning::AnyOutside,
        doc: "Whether some object o outside the group meets the condition.",
    },
    BuiltinName {
        name: "tuned",
        parameters: &["number"],
        meaning: Meaning::Tuned,
        doc: "The number itself, which `vgram fit` may change.",
    },
];

pub fn find(name: &str) -> Option<&'static BuiltinName> {
    ALL.iter().find(|builtin| builtin.name == name)
}

const fn direction(name: &'static str, along: &'static str, inverted: bool, doc: &'static str) -> BuiltinName {
    BuiltinName { name, parameters: &["a", "b"], meaning: Meaning::Direction { along, inverted }, doc }
}

const fn everything(name: &'static str, collection: Collection, doc: &'static str) -> BuiltinName {
    BuiltinName { name, parameters: &[], meaning: Meaning::Everything(collection), doc }
}

const fn query(name: &'static str, query: Query, inverted: bool, doc: &'static str) -> BuiltinName {
    BuiltinName { name, parameters: &["relation", "object"], meaning: Meaning::Query { query, inverted }, doc }
}

const fn function(
    name: &'static str,
    parameters: &'static [&'static str],
    builtin: Builtin,
    doc: &'static str,
) -> BuiltinName {
    BuiltinName { name, parameters, meaning: Meaning::Function(builtin), doc }
}
