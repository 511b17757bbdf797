//! What a caller can choose.

use tombac_sat::Backend;
use tombac_translate::{Settings, Shortcut, Usage};

macro_rules! techniques {
    ($($(#[doc = $doc:literal])+ $variant:ident = $name:literal,)+) => {
        /// A way to be faster. None changes a verdict, so each can be switched off to trace a fault to it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Technique {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl Technique {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($doc),+).trim_ascii(),)+
                }
            }
        }
    };
}

techniques! {
    /// Leave out the parts of declarations and scopes that the bounds imply.
    ImpliedDeclarations = "implied-declarations",
    /// Bound a field by its declaration, and not just by its type.
    NarrowBounds = "narrow-bounds",
    /// Join with a reflexive closure without making its identity.
    ReflexiveJoins = "reflexive-joins",
    /// Take a field that is declared to be a function for one.
    DeclaredFunctions = "declared-functions",
    /// Take a quantified relation for a function if a premise makes it one.
    PremiseFunctions = "premise-functions",
    /// Read through a function as a choice of one value.
    Selection = "selection",
    /// Follow implications among the facts to show that one set lies within another.
    Implications = "implications",
    /// Bound a variable by the bounds of the relations in its domain.
    Covers = "covers",
    /// Take atoms for interchangeable if nothing tells them apart.
    Interchangeable = "interchangeable",
    /// Fix a total order over interchangeable atoms.
    PinnedOrders = "pinned-orders",
    /// Fix the tuples that simple facts decide before translating the rest.
    Tighten = "tighten",
    /// Skolemize under disjunctions and `eventually`.
    DeepSkolems = "deep-skolems",
    /// Test for cycles by vertex elimination, not by closure.
    VertexElimination = "vertex-elimination",
    /// Number interchangeable atoms along a relation that has no cycle.
    Topological = "topological",
    /// Search without symmetry breaking too, which can find an instance sooner.
    Unbroken = "unbroken",
    /// Hold single integers as bits also at widths where they could be atoms.
    Words = "words",
    /// Try trace lengths in growing strides, then search back for the shortest.
    Strides = "strides",
    /// Turn safety goals into bad states and fairness into justice conditions directly, not through monitors.
    TemporalShapes = "temporal-shapes",
    /// Search for short traces while proving that there is none of any length.
    Deepening = "deepening",
    /// Try k-induction beside IC3.
    Induction = "k-induction",
    /// Widen each state that IC3 has to block to all that can make the same change.
    Lifting = "lifting",
    /// Block the states that keep IC3 from generalising a lemma.
    Ctgs = "ctgs",
    /// Take each lemma of IC3 for all renamings of its atoms.
    RenamedLemmas = "renamed-lemmas",
    /// Take what changes in one direction only to be constant on a cycle.
    MonotoneLatches = "monotone-latches",
    /// Drop the lemmas that an invariant does not need.
    SmallInvariants = "small-invariants",
    /// Expand a higher-order quantifier that has few values.
    Expand = "expand",
    /// Keep one verifier for a quantifier, driven by assumptions.
    KeepVerifier = "keep-verifier",
    /// Try every assignment of a hard search with few bits, a thousand at a time.
    Exhaust = "exhaust",
    /// Turn a witness into a function of the other variables.
    Witness = "witness",
    /// Treat the premise of an implication under a universal as its domain.
    Premise = "premise",
    /// Try a counterexample as the next candidate.
    Promote = "promote",
    /// Start the search for each counterexample from a random value.
    Scatter = "scatter",
    /// Push the integers of a counterexample to an extreme.
    Extremes = "extremes",
}

impl Technique {
    /// The name that stands for every technique.
    pub const ALL_NAME: &str = "all";

    /// Techniques that an earlier release had. Switching one off is allowed, and does nothing.
    pub const RETIRED: [&str; 2] = ["images", "full-increments"];

    /// The techniques that a name stands for, which for a retired one are none.
    pub fn named(name: &str) -> Option<&'static [Self]> {
        match name {
            Self::ALL_NAME => Some(Self::ALL),
            _ if Self::RETIRED.contains(&name) => Some(&[]),
            _ => Self::ALL.iter().find(|technique| technique.name() == name).map(std::slice::from_ref),
        }
    }
}

/// A set of techniques. The default has them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Techniques {
    disabled: u64,
    is_eager: bool,
}

impl Techniques {
    pub fn disable(&mut self, technique: Technique) {
        self.disabled |= 1 << technique as u32;
    }

    pub fn has(self, technique: Technique) -> bool {
        self.disabled & 1 << technique as u32 == 0
    }

    /// Applies the techniques even to problems too small to gain, so that tests on tiny bounds reach them.
    #[doc(hidden)]
    pub fn eager(self) -> Self {
        Self { is_eager: true, ..self }
    }

    pub(crate) fn is_eager(self) -> bool {
        self.is_eager
    }
}

/// How to treat instances that differ only in the names of atoms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetry {
    /// Every labelled instance is found.
    Off,
    /// Most renamings are left out.
    #[default]
    Break,
    /// Exactly one instance of each isomorphism class is found.
    Unique,
}

impl Symmetry {
    pub const ALL: [Self; 3] = [Self::Off, Self::Break, Self::Unique];

    /// `off`, `break` or `unique`, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Break => "break",
            Self::Unique => "unique",
        }
    }
}

/// A text that is not the [name](Symmetry::name) of a way to treat symmetry.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a symmetry mode: expected `off`, `break` or `unique`")]
pub struct ParseSymmetryError(String);

impl std::str::FromStr for Symmetry {
    type Err = ParseSymmetryError;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL.into_iter().find(|mode| mode.name() == name).ok_or_else(|| ParseSymmetryError(name.into()))
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    pub symmetry: Symmetry,
    pub backend: Backend,
    /// In bytes. A problem that is estimated to need more is refused.
    pub max_memory: usize,
    pub techniques: Techniques,
    /// Before solving, try to refute each fact that the engine would take on trust. Success is an internal error.
    pub audit: bool,
}

impl Default for Options {
    fn default() -> Self {
        let max_memory = usize::try_from(4u64 << 30).unwrap_or(usize::MAX);
        Self {
            symmetry: Symmetry::default(),
            backend: Backend::default(),
            max_memory,
            techniques: Techniques::default(),
            audit: false,
        }
    }
}

/// What one gate or wire comes to, with its clauses in the SAT engines.
const BYTES_PER_WIRE: usize = 100;

impl Options {
    /// The most gates and wires that a circuit may have.
    pub(crate) fn max_size(&self) -> usize {
        (self.max_memory / BYTES_PER_WIRE).min(Settings::default().max_size)
    }

    pub(crate) fn settings(&self) -> Settings {
        let techniques = self.techniques;
        let words_from = if techniques.is_eager { Some(1) } else { Settings::default().words_from };
        let shortcut = |technique| {
            let usage = if techniques.has(technique) { Usage::On } else { Usage::Off };
            Shortcut { usage, is_faulty: false }
        };
        Settings {
            break_symmetry: self.symmetry != Symmetry::Off,
            declared_functions: techniques.has(Technique::DeclaredFunctions),
            premise_functions: shortcut(Technique::PremiseFunctions),
            selection: shortcut(Technique::Selection),
            tighten: shortcut(Technique::Tighten),
            implications: shortcut(Technique::Implications),
            covers: shortcut(Technique::Covers),
            vertex_elimination: shortcut(Technique::VertexElimination),
            interchangeable: shortcut(Technique::Interchangeable),
            topological: shortcut(Technique::Topological),
            pinned_orders: shortcut(Technique::PinnedOrders),
            deep_skolems: techniques.has(Technique::DeepSkolems),
            temporal_shapes: techniques.has(Technique::TemporalShapes),
            words_from: words_from.filter(|_| techniques.has(Technique::Words)),
            max_size: self.max_size(),
        }
    }
}
