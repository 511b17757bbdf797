//! What is known of the `?` constructs of a model.

use rustc_hash::FxHashMap;
use tombac_frontend::family::Set;
use tombac_syntax::ast::Name;
use tombac_syntax::{Diagnostic, Span};

/// A piece of text that differs between configurations.
#[derive(Debug)]
pub(super) struct VariationPoint {
    pub span: Span,
    pub kind: PointKind,
    pub place: Place,
    /// Divides all configurations: one set for each alternative, or for present and absent.
    pub cases: Vec<Set>,
    /// Whether it can change bounds or the universe, so that its cases cannot share a translation.
    pub is_structural: bool,
    /// The names that it declares.
    pub names: Vec<Name>,
}

/// A `marker` is the text that states the condition.
#[derive(Debug)]
pub(super) enum PointKind {
    /// A fact, signature or field, which constrains instances where it is present.
    Constraint {
        marker: Span,
        is_sig: bool,
        is_var: bool,
    },
    /// A paragraph that does nothing until it is used.
    Definition {
        marker: Span,
    },
    Block {
        marker: Span,
    },
    Choice {
        alternatives: Vec<Span>,
    },
    /// A chain of commands, with or without conditions.
    Command {
        markers: Vec<Span>,
        expect: Option<(Span, Set)>,
        lacks_default_scope: bool,
    },
    /// `?dim` or `?require`.
    Directive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    /// The presence condition: the configurations, valid or not, that select the text around it.
    pub presence: Set,
    /// The root module's command that it is part of.
    pub command: Option<Span>,
}

/// Where and how a model varies.
#[derive(Debug, Default)]
pub(super) struct Variability {
    /// Each before those inside it.
    pub points: Vec<VariationPoint>,
    /// By the last segment of a name: where it is used or declared.
    pub mentions: FxHashMap<String, Vec<Place>>,
    /// Whether something that no configuration lacks is `var`.
    pub has_unconditional_var: bool,
    pub has_temporal_operator: bool,
    /// Whether any part of the text may change the bounds, as with a meta signature or a total order.
    pub is_all_structural: bool,
    /// Whether one command can change what another means.
    pub are_commands_linked: bool,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}
