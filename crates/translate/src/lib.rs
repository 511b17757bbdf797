//! Translation of relational formulas to circuits.
