//! Relational logic in a hash-consed arena.
