//! The kinds of diagnostic that a model can get, beside those that [`Code`] itself declares.

use tombac_syntax::Code;
pub use tombac_syntax::codes::*;

/// An `open` of a file that is nowhere to be found.
pub const UNKNOWN_MODULE: Code = Code::new("unknown-module");
/// A module that opens itself, directly or not.
pub const MODULE_CYCLE: Code = Code::new("module-cycle");
/// Arguments that do not suit a module's parameters.
pub const MODULE_ARGUMENTS: Code = Code::new("module-arguments");
/// A name with several meanings that fit.
pub const AMBIGUOUS_NAME: Code = Code::new("ambiguous-name");
/// A use of what another module keeps private.
pub const PRIVATE_NAME: Code = Code::new("private-name");
/// A signature that cannot be extended or have subsets.
pub const INVALID_PARENT: Code = Code::new("invalid-parent");
/// A signature that is its own ancestor.
pub const HIERARCHY_CYCLE: Code = Code::new("hierarchy-cycle");
/// A bound or a qualifier that a declaration cannot have.
pub const INVALID_DECLARATION: Code = Code::new("invalid-declaration");
/// Two fields of one name in signatures that may overlap.
pub const FIELD_CLASH: Code = Code::new("field-clash");
/// Operands with the wrong number of columns.
pub const ARITY_MISMATCH: Code = Code::new("arity-mismatch");
/// A call with too few or too many arguments.
pub const ARGUMENT_COUNT: Code = Code::new("argument-count");
/// `this`, `steps` or `?` where it has no meaning.
pub const MISPLACED_KEYWORD: Code = Code::new("misplaced-keyword");
/// A macro that expands without end.
pub const RECURSIVE_MACRO: Code = Code::new("recursive-macro");
/// A predicate or function that calls itself more deeply than allowed.
pub const RECURSION: Code = Code::new("recursion");
/// `run` of an assertion, or `check` of a predicate.
pub const WRONG_COMMAND_TARGET: Code = Code::new("wrong-command-target");
/// A top-level signature that a command gives no scope.
pub const MISSING_SCOPE: Code = Code::new("missing-scope");
/// A string in an evaluated expression that is not an atom of the command.
pub const UNKNOWN_STRING: Code = Code::new("unknown-string");
/// A dimension used as if it had tags when it has none, or the reverse.
pub const INVALID_CONDITION: Code = Code::new("invalid-condition");
/// A choice with no alternative, or two, for a tag.
pub const INVALID_CHOICE: Code = Code::new("invalid-choice");
/// A command with both `expect` and `?expect`.
pub const CONFLICTING_EXPECTATIONS: Code = Code::new("conflicting-expectations");
/// Requirements that no configuration meets.
pub const NO_CONFIGURATION: Code = Code::new("no-configuration");
/// A use of a name in a configuration that does not declare it.
pub const ABSENT_DECLARATION: Code = Code::new("absent-declaration");
/// A warning of text that no valid configuration has.
pub const DEAD_VARIANT: Code = Code::new("dead-variant");
/// A warning of a join, intersection or restriction whose types leave it empty.
pub const ALWAYS_EMPTY: Code = Code::new("always-empty");
/// A warning of two things that should overlap, but whose types share no tuple.
pub const DISJOINT_TYPES: Code = Code::new("disjoint-types");
/// A warning of a variable that its body never mentions.
pub const UNUSED_VARIABLE: Code = Code::new("unused-variable");
/// A warning of an assertion that no command checks, in a model that has checks.
pub const UNCHECKED_ASSERTION: Code = Code::new("unchecked-assertion");
/// A warning of an assertion in a model that has no `check`, or only empty ones.
pub const NO_CHECK: Code = Code::new("no-check");
/// A warning of a prime on a value that never changes.
pub const PRIME_ON_CONSTANT: Code = Code::new("prime-on-constant");
/// A warning of `#` on a number.
pub const COUNT_OF_NUMBER: Code = Code::new("count-of-number");
/// A warning of `+` or `-` between numbers.
pub const SET_OPERATOR_ON_NUMBERS: Code = Code::new("set-operator-on-numbers");
/// A warning of a multiplicity that a macro drops.
pub const MULTIPLICITY_LOST: Code = Code::new("multiplicity-lost");
/// A warning of a literal that is computed with, and does not fit a command's bit width. Exact integers have none.
pub const LITERAL_OUT_OF_RANGE: Code = Code::new("literal-out-of-range");
/// A warning of a literal that is used as a member of `Int`, and does not fit a command's bit width.
pub const LITERAL_OUTSIDE_INT: Code = Code::new("literal-outside-int");
