//! What is known of the `?` constructs of a model.

use rustc_hash::FxHashMap;
use tombac_syntax::ast::Name;
use tombac_syntax::{Diagnostic, Span};

use super::space::Set;

/// A piece of text that differs between configurations.
#[derive(Debug)]
pub(super) struct Site {
    pub span: Span,
    pub shape: Shape,
    pub place: Place,
    /// Divides all configurations: one set for each alternative, or for present and absent.
    pub cases: Vec<Set>,
    /// Whether it can change bounds or the universe, so that its cases cannot share a translation.
    pub is_structural: bool,
    /// The names that it declares.
    pub names: Vec<Name>,
}

#[derive(Debug)]
pub(super) enum Shape {
    /// A fact, or a declaration that the checker has to know is optional.
    Constraining {
        marker: Span,
        is_sig: bool,
        is_var: bool,
    },
    /// A paragraph that does nothing until it is used.
    Inert {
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
    /// The configurations that select the text around it.
    pub when: Set,
    /// The root module's command that it is part of.
    pub command: Option<Span>,
}

#[derive(Debug, Default)]
pub(super) struct Survey {
    /// Each before those inside it.
    pub sites: Vec<Site>,
    /// By the last segment of a name: where it is used or declared.
    pub mentions: FxHashMap<String, Vec<Place>>,
    /// Whether something that no configuration lacks is `var`.
    pub has_fixed_var: bool,
    pub has_temporal_operator: bool,
    /// Whether any part of the text may change the bounds, as with a meta signature or a total order.
    pub is_fragile: bool,
    /// Whether one command can change what another means.
    pub are_commands_linked: bool,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}
