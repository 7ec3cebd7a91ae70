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
}

/// What a built-in name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The relation `right` or `down`, which a grammar may declare for itself, or the inverse of that.
    Direction {
        along: &'static str,
        inverted: bool,
    },
    Function(Builtin),
    Matches,
    Has,
    AnyOutside,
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
        matches!(self.meaning, Meaning::Direction { .. })
    }

    pub fn is_variadic(&self) -> bool {
        self.parameters.last() == Some(&"...")
    }

    /// The number of arguments that it needs.
    pub fn arity(&self) -> usize {
        self.parameters.len() - usize::from(self.is_variadic())
    }
}

pub const ALL: &[BuiltinName] = &[
    direction("right", "right", false, "b is the nearest object to the right of a that overlaps it vertically."),
    direction("down", "down", false, "b is the nearest object below a that overlaps it horizontally."),
    direction("left", "right", true, "The inverse of right: holds where right(b, a) does."),
    direction("up", "down", true, "The inverse of down: holds where down(b, a) does."),
    function("abs", &["number"], Builtin::Abs, "The number without its sign."),
    function("min", &["a", "b", "..."], Builtin::Min, "The least of two or more numbers."),
    function("max", &["a", "b", "..."], Builtin::Max, "The greatest of two or more numbers."),
    function("sqrt", &["number"], Builtin::Sqrt, "The square root."),
    function("num", &["text"], Builtin::Num, "The number that the text spells; unset if it spells none."),
    function("str", &["value"], Builtin::Str, "The value as text."),
    function(
        "replace",
        &["text", "from", "to"],
        Builtin::Replace,
        "The text with each occurrence of one string replaced by another.",
    ),
    BuiltinName {
        name: "matches",
        parameters: &["text", "regex"],
        meaning: Meaning::Matches,
        doc: "Whether the regex matches the whole text.",
    },
    BuiltinName { name: "has", parameters: &["path"], meaning: Meaning::Has, doc: "Whether the path is set." },
    BuiltinName {
        name: "any_outside",
        parameters: &["group", "o", "condition"],
        meaning: Meaning::AnyOutside,
        doc: "Whether some object o outside the group meets the condition.",
    },
];

pub fn find(name: &str) -> Option<&'static BuiltinName> {
    ALL.iter().find(|builtin| builtin.name == name)
}

const fn direction(name: &'static str, along: &'static str, inverted: bool, doc: &'static str) -> BuiltinName {
    BuiltinName { name, parameters: &["a", "b"], meaning: Meaning::Direction { along, inverted }, doc }
}

const fn function(
    name: &'static str,
    parameters: &'static [&'static str],
    builtin: Builtin,
    doc: &'static str,
) -> BuiltinName {
    BuiltinName { name, parameters, meaning: Meaning::Function(builtin), doc }
}
