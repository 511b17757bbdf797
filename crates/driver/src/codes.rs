//! The kinds of diagnostic that the driver raises.

use tombac_syntax::Code;

/// A check has no counterexample because the facts have no instance.
pub const VACUOUS_CHECK: Code = Code::new("vacuous-check");
/// A check has no counterexample because one of its premises never holds.
pub const VACUOUS_PREMISE: Code = Code::new("vacuous-premise");
/// The facts leave a signature no atom.
pub const EMPTY_SIGNATURE: Code = Code::new("empty-signature");
/// The depth to which recursion is unrolled decided a verdict.
pub const RECURSION_CUT_SHORT: Code = Code::new("recursion-cut-short");
/// A `run` has no instance, but has one in a slightly larger scope.
pub const LARGER_SCOPE: Code = Code::new("larger-scope");
/// A partial instance breaks the facts or declarations.
pub const DATA_CONFLICT: Code = Code::new("data-conflict");
/// The bit width decided a verdict.
pub const OVERFLOW: Code = Code::new("overflow");
/// A check passes, but a trace beyond its bound breaks it.
pub const LONGER_TRACE: Code = Code::new("longer-trace");
/// The facts reach a state that has no successor.
pub const DEAD_END: Code = Code::new("dead-end");
/// A test of induction left out facts that say more than one step can use.
pub const FACTS_NOT_USED: Code = Code::new("facts-not-used");
/// A sanity check has no answer, so its silence means nothing.
pub const CHECK_CUT_SHORT: Code = Code::new("check-cut-short");
pub const CORE_NOT_MINIMAL: Code = Code::new("core-not-minimal");
/// A limit ended the search for a shorter trace.
pub const TRACE_NOT_SHORTEST: Code = Code::new("trace-not-shortest");
/// A limit ended the search for an instance with fewer tuples.
pub const INSTANCE_NOT_MINIMAL: Code = Code::new("instance-not-minimal");
pub const EMPTY_CORE: Code = Code::new("empty-core");
/// A limit ended the search.
pub const STOPPED: Code = Code::new("stopped");
/// An outside solver could not be run, or its answer could not be read.
pub const SOLVER_FAILED: Code = Code::new("solver-failed");
/// The files of a proof could not be written or read.
pub const PROOF_FILE: Code = Code::new("proof-file");
/// An expression that was to be evaluated has no value.
pub const BAD_EXPRESSION: Code = Code::new("bad-expression");
/// A saved instance does not belong to the model.
pub const BAD_INSTANCE: Code = Code::new("bad-instance");
/// A theme's file is not a theme.
pub const BAD_THEME: Code = Code::new("bad-theme");
pub const UNKNOWN_COMMAND: Code = Code::new("unknown-command");
/// The condition that should choose configurations of a family does not.
pub const BAD_CONFIGURATION: Code = Code::new("bad-configuration");
/// A synthesised program was verified on a range of inputs only.
pub const UNPROVED_PROGRAM: Code = Code::new("unproved-program");
