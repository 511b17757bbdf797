//! How to translate.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Usage {
    #[default]
    On,
    Off,
    /// Off, but the analysis behind it runs, and what it finds becomes an [`Obligation`](crate::Obligation).
    Audited,
}

/// A saving that rests on a fact about the problem. Were the fact false, instances would be lost unnoticed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shortcut {
    pub usage: Usage,
    /// Fault injection for the tests of the audit: the analysis claims more than it has found.
    pub is_faulty: bool,
}

impl Shortcut {
    #[inline]
    pub(crate) fn is_on(self) -> bool {
        self.usage == Usage::On
    }

    pub(crate) fn is_off(self) -> bool {
        self.usage == Usage::Off
    }

    #[inline]
    pub(crate) fn is_audited(self) -> bool {
        self.usage == Usage::Audited
    }

    /// Whether the analysis claims its fact, given whether it has found it to hold.
    #[inline]
    pub(crate) fn claims(self, is_found: bool) -> bool {
        is_found || self.is_faulty
    }
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub break_symmetry: bool,
    /// Believe [`tombac_bounds::RelationBound::functional`]. For a wide integer there is no other way.
    pub declared_functions: bool,
    /// Lay out a quantified relation as a function if a premise makes it one.
    pub premise_functions: Shortcut,
    /// Read through a matrix that is known to be a function as a choice of one value.
    pub selection: Shortcut,
    /// Fix the cells that simple facts decide before anything else is translated.
    pub tighten: Shortcut,
    /// Follow chains of binary clauses among the facts to show that one literal implies another.
    pub implications: Shortcut,
    /// Bound a variable whose domain cannot be listed by the upper bounds of the relations in that domain.
    pub covers: Shortcut,
    /// Test for cycles by vertex elimination in place of a closure.
    pub vertex_elimination: Shortcut,
    /// Take atoms for interchangeable if neither the bounds nor the constraints tell them apart.
    pub interchangeable: Shortcut,
    /// Break symmetry by numbering atoms along a relation that has no cycle.
    pub topological: Shortcut,
    /// Fix a total order over interchangeable atoms in the bounds.
    pub pinned_orders: Shortcut,
    /// Skolemize also under disjunctions and `eventually`.
    pub deep_skolems: bool,
    /// In a transition system, recognise safety goals and fairness, which otherwise get monitors like any formula.
    pub temporal_shapes: bool,
    /// Hold a single integer as bits if `Int` has at least this many atoms, or there are bitwise operators. With `None`
    /// only a wide universe does.
    pub words_from: Option<usize>,
    /// The most wires that the circuit, and cells that one matrix, may have.
    pub max_size: usize,
}

impl Settings {
    pub(crate) fn audits_any(&self) -> bool {
        let Self { premise_functions, selection, implications, covers, vertex_elimination, topological, .. } = self;
        [premise_functions, selection, implications, covers, vertex_elimination, topological]
            .iter()
            .any(|shortcut| shortcut.is_audited())
    }
}

/// From this many integers on, a word is faster than a cell for each.
const WORDS_FROM: usize = 24;

impl Default for Settings {
    fn default() -> Self {
        Self {
            break_symmetry: true,
            declared_functions: true,
            premise_functions: Shortcut::default(),
            selection: Shortcut::default(),
            tighten: Shortcut::default(),
            implications: Shortcut::default(),
            covers: Shortcut::default(),
            vertex_elimination: Shortcut::default(),
            interchangeable: Shortcut::default(),
            topological: Shortcut::default(),
            pinned_orders: Shortcut::default(),
            deep_skolems: true,
            temporal_shapes: true,
            words_from: Some(WORDS_FROM),
            // The index of a gate must fit 31 bits.
            max_size: 1 << 30,
        }
    }
}
