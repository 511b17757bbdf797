//! Universes, tuple sets, bounds and instances.
