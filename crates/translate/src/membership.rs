//! Asking whether a tuple is in an expression without listing the expression's tuples.
//!
//! That is the only way to use a set that holds every wide integer, and it saves building large products.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::Atom;
use tombac_circuit::Lit;
use tombac_logic::{Decl, Expr, Formula, Node, Traits};

use crate::error::Result;
use crate::matrix::Matrix;
use crate::translator::Translator;

/// By the tuples that one expression was asked about, laid end to end: whether each is in it, and when that is undefined.
pub(crate) type Memberships = Rc<RefCell<FxHashMap<Vec<Atom>, (Vec<Lit>, Lit)>>>;

impl Translator<'_> {
    /// Whether listing the expression means listing every integer, while integers are held as words.
    #[inline]
    pub fn contains_all_ints(&self, expr: Expr) -> bool {
        self.uses_words && self.logic.traits(expr).has(Traits::ALL_INTS) && self.recall_all_ints(expr)
    }

    fn recall_all_ints(&self, expr: Expr) -> bool {
        if !self.logic.is_shared(expr) {
            return self.lists_all_ints(expr);
        }
        let known = self.known_all_ints.borrow().get(&expr).copied();
        known.unwrap_or_else(|| {
            let lists_all = self.lists_all_ints(expr);
            self.known_all_ints.borrow_mut().insert(expr, lists_all);
            lists_all
        })
    }

    fn lists_all_ints(&self, expr: Expr) -> bool {
        match *self.logic.node(expr) {
            Node::Univ | Node::Ints => true,
            Node::Union(ref parts) => parts.iter().any(|&part| self.contains_all_ints(part)),
            Node::Intersection(a, b) => self.contains_all_ints(a) && self.contains_all_ints(b),
            Node::Product(a, b) | Node::IfExpr(_, a, b) | Node::Override(a, b) => {
                self.contains_all_ints(a) || self.contains_all_ints(b)
            }
            Node::Identity(a) | Node::Difference(a, _) | Node::Transpose(a) | Node::Prime(a) => {
                self.contains_all_ints(a)
            }
            Node::DomainRestriction(set, relation) | Node::RangeRestriction(relation, set) => {
                self.contains_all_ints(relation)
                    && (self.contains_all_ints(set) || matches!(self.logic.node(relation), Node::Product(..)))
            }
            Node::Comprehension(ref decls, _) => decls.iter().any(|decl| self.contains_all_ints(decl.domain)),
            _ => false,
        }
    }

    /// The parts of a union, and those of the unions in it that hold every integer, each once however it is shared.
    /// With each comes whether it stands transposed, which takes `opens_transposes`.
    pub fn summands(&self, union: Expr, opens_transposes: bool) -> Vec<(Expr, bool)> {
        let (mut pending, mut seen, mut summands) = (vec![(union, false)], FxHashSet::default(), Vec::new());
        while let Some((expr, is_transposed)) = pending.pop() {
            match *self.logic.node(expr) {
                _ if !seen.insert((expr, is_transposed)) => {}
                Node::Union(ref parts) if expr == union || self.contains_all_ints(expr) => {
                    pending.extend(parts.iter().rev().map(|&part| (part, is_transposed)));
                }
                Node::Transpose(inner) if opens_transposes => pending.push((inner, !is_transposed)),
                _ => summands.push((expr, is_transposed)),
            }
        }
        summands
    }

    pub fn is_better_tested(&self, expr: Expr) -> bool {
        self.contains_all_ints(expr) || matches!(self.logic.node(expr), Node::Product(..) | Node::Identity(_))
    }

    /// The tuples of `matrix` whose `columns` are, or with `wanted` false are not, a tuple of `expr`.
    pub fn keep_members(&mut self, matrix: &Matrix, columns: Range<usize>, expr: Expr, wanted: bool) -> Result<Matrix> {
        let inside = self.members(matrix, columns, expr)?;
        let mut result = Matrix::with_capacity(matrix.arity, matrix.len());
        for ((tuple, lit), inside) in matrix.cells().zip(inside) {
            self.circuit().spend(1)?;
            result.push(tuple, self.circuit().and(lit, inside.negate_if(!wanted)));
        }
        Ok(result.known_functional(matrix.functional))
    }

    /// For each cell of `matrix`, present or not, whether its `columns` are a tuple of `expr`.
    pub fn members(&mut self, matrix: &Matrix, columns: Range<usize>, expr: Expr) -> Result<Vec<Lit>> {
        let is_leaf = matches!(self.logic.node(expr), Node::Univ | Node::Ints);
        if is_leaf || !self.logic.is_shared(expr) || !self.contains_all_ints(expr) {
            return self.test_members(matrix, columns, expr);
        }
        // It is never listed, so the cache of matrices does not keep it from being walked once for each path to it.
        let known = self.cached(expr.0, true, |caches| &mut caches.members, |_| Ok(Memberships::default()))?;
        let tuples: Vec<Atom> = matrix.tuples().flat_map(|tuple| &tuple[columns.clone()]).copied().collect();
        let answer = known.borrow().get(&tuples).cloned();
        let (inside, undefined) = match answer {
            Some(answer) => answer,
            None => {
                let answer = self.operand(|this| this.test_members(matrix, columns, expr))?;
                known.borrow_mut().insert(tuples, answer.clone());
                answer
            }
        };
        self.undefined_if(undefined);
        Ok(inside)
    }

    fn test_members(&mut self, matrix: &Matrix, columns: Range<usize>, expr: Expr) -> Result<Vec<Lit>> {
        self.algebra.make_room(matrix.len())?;
        let (logic, start, end) = (self.logic, columns.start, columns.end);
        let mut both = |a: (Range<usize>, Expr), b: (Range<usize>, Expr), negate: bool| {
            let (a, b) = (self.members(matrix, a.0, a.1)?, self.members(matrix, b.0, b.1)?);
            Ok(a.into_iter().zip(b).map(|(a, b)| self.circuit().and(a, b.negate_if(negate))).collect())
        };
        match *logic.node(expr) {
            Node::Univ => return Ok(vec![Lit::TRUE; matrix.len()]),
            Node::Product(a, b) => {
                let middle = start + logic.arity(a);
                return both((start..middle, a), (middle..end, b), false);
            }
            Node::Ints => {
                return self
                    .algebra
                    .test_each(matrix, |algebra, tuple| Lit::constant(algebra.integers.is_integer(tuple[start])));
            }
            Node::Identity(set) => {
                let inside = self.members(matrix, start..start + 1, set)?;
                let same =
                    self.algebra.test_each(matrix, |algebra, tuple| algebra.alias(tuple[start], tuple[start + 1]))?;
                return Ok(same
                    .into_iter()
                    .zip(inside)
                    .map(|(same, inside)| self.circuit().and(same, inside))
                    .collect());
            }
            _ => {}
        }
        if self.contains_all_ints(expr)
            && let Some(inside) = self.members_by_structure(matrix, columns, expr)?
        {
            return Ok(inside);
        }
        if matrix.is_empty() && !self.is_partial(expr) {
            return Ok(Vec::new());
        }
        let listed = self.expr(expr)?;
        self.algebra.test_each(matrix, |algebra, tuple| algebra.contains(&listed, &tuple[start..end]))
    }

    fn members_by_structure(&mut self, matrix: &Matrix, columns: Range<usize>, expr: Expr) -> Result<Option<Vec<Lit>>> {
        let (all, first, last) = (|| columns.clone(), columns.start..columns.start + 1, columns.end - 1..columns.end);
        // Each part is the columns to test, the expression, and whether the answer is negated.
        let (parts, negate_result) = match *self.logic.node(expr) {
            Node::Union(ref parts) => (parts.iter().map(|&part| (all(), part, true)).collect(), true),
            Node::Intersection(a, b) => (vec![(all(), a, false), (all(), b, false)], false),
            Node::Difference(a, b) => (vec![(all(), a, false), (all(), b, true)], false),
            Node::DomainRestriction(set, relation) => (vec![(first, set, false), (all(), relation, false)], false),
            Node::RangeRestriction(relation, set) => (vec![(last, set, false), (all(), relation, false)], false),
            Node::Prime(inner) if !self.logic.traits(inner).has(Traits::TEMPORAL) => {
                return self.at(self.next_moment(), |this| this.members(matrix, all(), inner)).map(Some);
            }
            Node::Comprehension(ref decls, body) => {
                if self.is_partial(expr) {
                    let undefined = self.is_undefined_anywhere(decls, body, 0)?;
                    self.undefined_if(undefined);
                }
                let test = |tuple: &[Atom]| {
                    Ok(self.operand(|this| this.in_comprehension(decls, body, &tuple[all()], 0, Lit::TRUE))?.0)
                };
                return matrix.tuples().map(test).collect::<Result<_>>().map(Some);
            }
            _ => return Ok(None),
        };
        let mut result = vec![Lit::TRUE; matrix.len()];
        for (columns, part, negate) in parts {
            for (so_far, inside) in result.iter_mut().zip(self.members(matrix, columns, part)?) {
                *so_far = self.circuit().and(*so_far, inside.negate_if(negate));
            }
        }
        Ok(Some(result.into_iter().map(|lit| lit.negate_if(negate_result)).collect()))
    }

    fn in_comprehension(
        &mut self,
        decls: &[Decl],
        body: Formula,
        tuple: &[Atom],
        done: usize,
        guard: Lit,
    ) -> Result<Lit> {
        let Some(&decl) = decls.get(done) else { return self.satisfies(decls, body, guard) };
        let role = self.role(decl, false);
        let binding = self.tuple_binding(&tuple[done..=done], role);
        let inside = self.guarded(guard, |this| this.members(&binding.matrix, 0..1, decl.domain))?[0];
        let guard = self.circuit().and(guard, inside);
        self.with_binding(decl.variable, binding, |this| this.in_comprehension(decls, body, tuple, done + 1, guard))
    }

    /// Whether a comprehension is undefined at any tuple of its domains, tested or not.
    fn is_undefined_anywhere(&mut self, decls: &[Decl], body: Formula, done: usize) -> Result<Lit> {
        let Some(&decl) = decls.get(done) else {
            return Ok(self.operand(|this| this.satisfies(decls, body, Lit::TRUE))?.1);
        };
        let (shape, role) = (self.variable_shape(decl, body, true, true)?, self.role(decl, false));
        let is_defined = |this: &mut Self| Ok(vec![!this.is_undefined_anywhere(decls, body, done + 1)?]);
        let (always_defined, domain_is_undefined) = self.for_every(decl, shape, role, is_defined)?;
        Ok(self.circuit().or(!always_defined, domain_is_undefined))
    }

    /// The tuples whose first atom, or with `at_front` false whose last, is in `set`. The relation may hold every integer.
    pub fn restricted_to(&mut self, relation: Expr, set: &Matrix, at_front: bool) -> Result<Matrix> {
        match *self.logic.node(relation) {
            Node::Identity(over) => {
                let kept = self.keep_members(set, 0..1, over, true)?;
                Ok(self.algebra.identity(&kept))
            }
            Node::Union(_) if self.contains_all_ints(relation) || !self.logic.is_shared(relation) => {
                let parts = self.summands(relation, false).into_iter();
                let parts =
                    parts.map(|(part, _)| self.restricted_to(part, set, at_front)).collect::<Result<Vec<_>>>()?;
                self.algebra.union(&parts.iter().collect::<Vec<_>>())
            }
            Node::Product(a, b) => {
                let (near, far) = if at_front { (a, b) } else { (b, a) };
                let (near, far) = (self.restricted_to(near, set, at_front)?, self.expr(far)?);
                if at_front { self.algebra.product(&near, &far) } else { self.algebra.product(&far, &near) }
            }
            _ if self.logic.arity(relation) == 1 => self.keep_members(set, 0..1, relation, true),
            _ => {
                let listed = self.expr(relation)?;
                let column = if at_front { 0 } else { listed.arity - 1 };
                self.algebra.filter(&listed, |algebra, tuple| algebra.contains(set, &tuple[column..=column]))
            }
        }
    }
}
