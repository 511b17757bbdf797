//! Plain evaluation of relational formulas on an instance.
