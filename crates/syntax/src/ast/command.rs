//! Commands and their scopes.

use super::{Expr, Name, Presence};
use crate::Span;

/// `label: run target for 3 but 2 A expect 1`
#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub kind: CommandKind,
    /// From `label: run ...` or `run label ...` before a block or a name.
    pub label: Option<Name>,
    pub target: CommandTarget,
    /// Written after the previous command and `=>`.
    pub chained: bool,
    /// `3` in `for 3`.
    pub overall: Option<u32>,
    /// `Int`, `seq` and `steps` each appear at most once.
    pub scopes: Vec<Scope>,
    /// The number after `expect`.
    pub expect: Option<i64>,
    /// `?with (cond)`
    pub with: Option<Presence>,
    /// `?expect (cond)`
    pub expect_when: Option<Presence>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CommandKind {
    Run,
    Check,
}

#[derive(Clone, Debug, PartialEq)]
pub enum CommandTarget {
    Name(Name),
    Block(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scope {
    pub kind: ScopeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ScopeKind {
    /// A signature, or `String`. `n..n` is exact. The scope grows if `range.end` differs from `range.start`.
    /// Alloy* reads a range on a subset of `Int` as its atoms, so the ends may be negative.
    Sig {
        name: Name,
        exactly: bool,
        range: ScopeRange,
    },
    /// `5 Int` sets only the bit width. `0..9 Int` sets only the atoms.
    Int(IntScope),
    /// Alloy*: `{bitwidth: 8, atoms: [1, 2]} Name`, on a subset of `Int`.
    IntSubset {
        name: Name,
        scope: IntScope,
    },
    Seq(u32),
    /// `n steps` is `1..n`, `exactly n steps` is `n..n`, and `1.. steps` has no `max`.
    Steps {
        min: u32,
        max: Option<u32>,
    },
}

/// `n`, `n..m`, `n..`, `n..m:step` or `n:step`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScopeRange {
    pub start: i64,
    /// Not below `start`. `None` has no end.
    pub end: Option<i64>,
    /// At least 1.
    pub step: u32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct IntScope {
    pub bitwidth: Option<u32>,
    /// Alloy*: `of_bw`, the width at which arithmetic overflows.
    pub overflow_bitwidth: Option<u32>,
    /// The union of these. Empty if not given.
    pub atoms: Vec<IntAtoms>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntAtoms {
    /// Both ends included. A lone number and `bw(n)` are ranges too.
    Range { start: i64, end: i64, step: u32 },
    /// `literals`: the numbers written in the model.
    Literals,
    /// `bitwidth`: every number of the bit width.
    All,
}
