//! Alloy text to syntax trees.
