//! Dropping, cloning and comparing trees that are deeper than the thread's stack has room for.

use super::{Condition, ConditionKind, Expr, ExprKind};

/// Runs one level of the recursion, on a new stack if this one is nearly full.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(16 << 10, 1 << 20, step)
}

macro_rules! recursive_node {
    ($node:ty, $kind:ty, $leaf:expr) => {
        impl $node {
            /// Moves the kind out and leaves a leaf, since a type with `Drop` cannot be taken apart.
            pub(crate) fn take_kind(&mut self) -> $kind {
                std::mem::replace(&mut self.kind, $leaf)
            }
        }

        impl Drop for $node {
            fn drop(&mut self) {
                deeper(|| drop(self.take_kind()));
            }
        }

        impl Clone for $node {
            fn clone(&self) -> Self {
                Self { kind: deeper(|| self.kind.clone()), span: self.span }
            }
        }

        impl PartialEq for $node {
            fn eq(&self, other: &Self) -> bool {
                self.span == other.span && deeper(|| self.kind == other.kind)
            }
        }
    };
}

recursive_node!(Expr, ExprKind, ExprKind::Number(0));
recursive_node!(Condition, ConditionKind, ConditionKind::Constant(true));
