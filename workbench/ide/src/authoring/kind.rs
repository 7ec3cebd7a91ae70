//! What an editor shows an icon or a colour for.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Nonterminal,
    Terminal,
    Relation,
    Function,
    Constant,
    Label,
    Parameter,
    Attribute,
    Field,
    Rule,
    Sample,
    Keyword,
    Snippet,
    Text,
    Regex,
    Number,
    Comment,
    File,
    Folder,
}
