//! The meaning of Alloy models: names, types, scopes and lowering.
