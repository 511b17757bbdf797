//! Boolean and integer circuits, and their clauses.
