//! The classes of grammars, and the engines that each class allows.

/// How restricted a grammar is. From `General` on, each class lies inside the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Class {
    /// It says `greedy;`. That gives it another meaning, so no engine of the other classes can run it.
    Greedy = -1,
    /// Any grammar that is not greedy.
    General,
    /// Every `expand` is a relation between two objects.
    Atomic,
    /// Every rule is a chain with no `expand`, and none sets `first` or `last`.
    Chain,
    /// A chain grammar whose only link is the built-in `right`.
    String,
}

impl Class {
    /// The name that users see.
    pub fn name(self) -> &'static str {
        match self {
            Class::Greedy => "greedy",
            Class::General => "general",
            Class::Atomic => "atomic",
            Class::Chain => "chain",
            Class::String => "string",
        }
    }
}

macro_rules! engines {
    ($($(#[$doc:meta])* $variant:ident $name:literal $class:ident,)*) => {
        /// A parsing algorithm. Every engine that applies to a grammar returns the same trees.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Engine {
            $($(#[$doc])* $variant,)*
        }

        impl Engine {
            /// Every engine, the fastest first.
            pub const ALL: &[Engine] = &[$(Engine::$variant,)*];

            /// The name that users see and write.
            pub fn name(self) -> &'static str {
                match self {
                    $(Engine::$variant => $name,)*
                }
            }

            /// The widest class that the engine can run.
            pub fn class(self) -> Class {
                match self {
                    $(Engine::$variant => Class::$class,)*
                }
            }
        }
    };
}

engines! {
    /// Positional LR, generalised where the table or the picture forks.
    Lr "lr" Chain,
    /// Predictive parsing from any object.
    Earley "earley" Atomic,
    /// Bottom-up, head-first chart parsing.
    Chart "chart" General,
    /// Forward and backward LR parsers from any object.
    Rendezvous "rendezvous" Chain,
    /// Predictive parsing from the minimal objects.
    Fringe "fringe" Atomic,
    /// Head-driven top-down.
    Td "td" String,
    /// Head-corner.
    Hc "hc" String,
    /// Predictive head-inward.
    Phi "phi" String,
    /// Extended head-inward.
    Ehi "ehi" String,
    /// Common infix.
    Ci "ci" String,
    /// Head-inward.
    Hi "hi" String,
    /// Generalised head-inward.
    Ghi "ghi" String,
    /// Greedy reduction, which never undoes a choice.
    Reduce "reduce" Greedy,
}

impl Engine {
    /// The engine with this name.
    pub fn from_name(name: &str) -> Option<Engine> {
        Engine::ALL.iter().copied().find(|engine| engine.name() == name)
    }
}
