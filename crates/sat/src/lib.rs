//! A narrow incremental SAT interface.
