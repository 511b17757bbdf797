//! The kinds of node and what each means.

use tombac_bounds::{Atom, Relation};

/// Any node. A node's children have smaller ids than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

macro_rules! typed_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub NodeId);

        impl From<$name> for NodeId {
            fn from(typed: $name) -> Self {
                typed.0
            }
        }
    };
}

typed_id!(
    /// A node whose value is a set of tuples.
    Expr
);
typed_id!(
    /// A node whose value is an integer.
    Int
);
typed_id!(
    /// A node that is true or false.
    Formula
);

/// A quantified variable. Its value does not change over time. Binding it again shadows the outer binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) u32);

impl Variable {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A propositional unknown, the same in every state. The solver picks its value unless the caller assumes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Switch(pub(crate) u32);

impl Switch {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Multiplicity {
    One,
    Lone,
    Some,
    Set,
}

/// `variable` ranges over the subsets of `domain` whose size `multiplicity` allows. The domain is taken in the
/// state where the quantifier stands. `One` is first-order, at any arity; the others are higher-order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decl {
    pub variable: Variable,
    pub multiplicity: Multiplicity,
    pub domain: Expr,
}

impl Decl {
    pub fn one(variable: Variable, domain: Expr) -> Self {
        Self { variable, multiplicity: Multiplicity::One, domain }
    }

    pub fn is_first_order(&self) -> bool {
        self.multiplicity == Multiplicity::One
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    Some,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Less,
    LessOrEqual,
}

/// Unless said otherwise an operator overflows when its true result does not fit the bit width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntBinary {
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero. Undefined for a zero divisor, where wrapping gives minus the dividend's sign.
    Divide,
    /// Has the dividend's sign. Undefined for a zero divisor, where wrapping gives the dividend.
    Remainder,
    And,
    Or,
    Xor,
    /// Every shift moves by the low ⌈log₂ width⌉ bits of its amount, in every mode. A left shift is undefined also
    /// when that drops bits of the amount (it is negative or too large) and the shifted value is not zero.
    ShiftLeft,
    /// Fills with the sign.
    ShiftRight,
    /// Fills with zeros, from the bit width down. With exact integers it is undefined for a negative value that does
    /// not fit the bit width.
    ShiftRightUnsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntUnary {
    Negate,
    Not,
    Absolute,
    Sign,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    // Expressions.
    Relation(Relation),
    Variable(Variable),
    /// One atom. Naming it makes it distinguishable from all others.
    Atom(Atom),
    /// No tuples, of the given arity.
    Empty(usize),
    /// Every atom of the universe, and every integer of a wide one.
    Univ,
    /// The set `Int`: the integer atoms, or every integer of a wide universe.
    Ints,
    /// `a -> a` for each atom `a` of a set.
    Identity(Expr),
    Union(Box<[Expr]>),
    Intersection(Expr, Expr),
    Difference(Expr, Expr),
    /// The right side, and the tuples of the left whose first atom starts none of the right's.
    Override(Expr, Expr),
    Join(Expr, Expr),
    Product(Expr, Expr),
    /// `set <: relation`.
    DomainRestriction(Expr, Expr),
    /// `relation :> set`.
    RangeRestriction(Expr, Expr),
    Transpose(Expr),
    Closure(Expr),
    /// The given columns, which may repeat, of each tuple.
    Projection(Expr, Box<[usize]>),
    IfExpr(Formula, Expr, Expr),
    /// Over first-order unary declarations, of which each may mention the variables before it.
    Comprehension(Box<[Decl]>, Formula),
    /// The set that holds just this integer. If it is not in `Int` the set is empty when integers wrap, and
    /// undefined otherwise.
    IntAtom(Int),
    /// The atoms, where `Int` has them, for the place values of the set bits of an integer cut to the bit width. The
    /// top bit's is negative.
    IntBits(Int),
    /// The value in the next state.
    Prime(Expr),

    // Integers.
    /// Overflows if it does not fit the bit width.
    Constant(i64),
    Cardinality(Expr),
    /// The sum of the integers in a set. As with `Sum`, only the total can overflow, not a partial sum.
    SumAtoms(Expr),
    /// Over a first-order declaration. Undefined if the body is, for a value in the domain.
    Sum(Decl, Int),
    IfInt(Formula, Int, Int),
    IntUnary(IntUnary, Int),
    IntBinary(IntBinary, Int, Int),

    // Formulas.
    Bool(bool),
    Switch(Switch),
    Not(Formula),
    And(Box<[Formula]>),
    Or(Box<[Formula]>),
    Iff(Formula, Formula),
    IfFormula(Formula, Formula, Formula),
    Quantified(Quantifier, Decl, Formula),
    Subset(Expr, Expr),
    Equal(Expr, Expr),
    NonEmpty(Expr),
    /// At most this many tuples. The count is not an integer of the problem, so it never overflows.
    AtMost(Expr, usize),
    Compare(Comparison, Int, Int),
    /// `next` is one chain through all of `set` and nothing else, and `first` is just its start. So `set` is not empty.
    TotalOrder {
        set: Expr,
        first: Expr,
        next: Expr,
    },

    // Time. A trace is infinite to the future and starts at state 0.
    After(Formula),
    Always(Formula),
    Eventually(Formula),
    Until(Formula, Formula),
    Releases(Formula, Formula),
    /// False in the first state.
    Before(Formula),
    Historically(Formula),
    Once(Formula),
    Since(Formula, Formula),
    Triggered(Formula, Formula),
}

/// Applies `$visit` to a reference to the id of each child, for both shared and mutable nodes.
macro_rules! each_child {
    ($node:expr, $iter:ident, $visit:ident, $($mutable:tt)?) => {
        match $node {
            Node::Relation(_)
            | Node::Variable(_)
            | Node::Atom(_)
            | Node::Empty(_)
            | Node::Univ
            | Node::Ints
            | Node::Constant(_)
            | Node::Bool(_)
            | Node::Switch(_) => {}
            Node::Identity(Expr(a))
            | Node::Transpose(Expr(a))
            | Node::Closure(Expr(a))
            | Node::Projection(Expr(a), _)
            | Node::Prime(Expr(a))
            | Node::Cardinality(Expr(a))
            | Node::SumAtoms(Expr(a))
            | Node::NonEmpty(Expr(a))
            | Node::AtMost(Expr(a), _)
            | Node::IntAtom(Int(a))
            | Node::IntBits(Int(a))
            | Node::IntUnary(_, Int(a))
            | Node::Not(Formula(a))
            | Node::After(Formula(a))
            | Node::Always(Formula(a))
            | Node::Eventually(Formula(a))
            | Node::Before(Formula(a))
            | Node::Historically(Formula(a))
            | Node::Once(Formula(a)) => $visit(a),
            Node::Intersection(Expr(a), Expr(b))
            | Node::Difference(Expr(a), Expr(b))
            | Node::Override(Expr(a), Expr(b))
            | Node::Join(Expr(a), Expr(b))
            | Node::Product(Expr(a), Expr(b))
            | Node::DomainRestriction(Expr(a), Expr(b))
            | Node::RangeRestriction(Expr(a), Expr(b))
            | Node::Subset(Expr(a), Expr(b))
            | Node::Equal(Expr(a), Expr(b))
            | Node::Sum(Decl { domain: Expr(a), .. }, Int(b))
            | Node::Quantified(_, Decl { domain: Expr(a), .. }, Formula(b))
            | Node::IntBinary(_, Int(a), Int(b))
            | Node::Compare(_, Int(a), Int(b))
            | Node::Iff(Formula(a), Formula(b))
            | Node::Until(Formula(a), Formula(b))
            | Node::Releases(Formula(a), Formula(b))
            | Node::Since(Formula(a), Formula(b))
            | Node::Triggered(Formula(a), Formula(b)) => {
                $visit(a);
                $visit(b);
            }
            Node::IfExpr(Formula(a), Expr(b), Expr(c))
            | Node::IfInt(Formula(a), Int(b), Int(c))
            | Node::IfFormula(Formula(a), Formula(b), Formula(c))
            | Node::TotalOrder { set: Expr(a), first: Expr(b), next: Expr(c) } => {
                $visit(a);
                $visit(b);
                $visit(c);
            }
            Node::Union(parts) => parts.$iter().for_each(|Expr(a)| $visit(a)),
            Node::And(parts) | Node::Or(parts) => parts.$iter().for_each(|Formula(a)| $visit(a)),
            Node::Comprehension(decls, Formula(body)) => {
                decls.$iter().for_each(|decl| $visit(&$($mutable)? decl.domain.0));
                $visit(body);
            }
        }
    };
}

impl Node {
    /// Visits the children from left to right, domains before bodies.
    pub fn for_each_child(&self, mut visit: impl FnMut(NodeId)) {
        let mut visit = |id: &NodeId| visit(*id);
        each_child!(self, iter, visit,);
    }

    /// The same node with each child replaced, in the order of [`Self::for_each_child`].
    pub fn map_children(&self, mut replace: impl FnMut(NodeId) -> NodeId) -> Self {
        let mut node = self.clone();
        let mut visit = |id: &mut NodeId| *id = replace(*id);
        each_child!(&mut node, iter_mut, visit, mut);
        node
    }

    /// The declarations that this node makes.
    pub fn decls(&self) -> &[Decl] {
        match self {
            Node::Sum(decl, _) | Node::Quantified(_, decl, _) => std::slice::from_ref(decl),
            Node::Comprehension(decls, _) => decls,
            _ => &[],
        }
    }
}
