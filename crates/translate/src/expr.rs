//! Expressions to matrices.

use std::rc::Rc;

use smallvec::SmallVec;
use tombac_bounds::{Atom, AtomKind};
use tombac_circuit::Lit;
use tombac_logic::{Decl, Expr, Formula, Node};

use crate::error::{Refusal, Result};
use crate::matrix::Matrix;
use crate::translator::{Role, Translator};

/// A set is pushed into a shared join once for each path to it. After so many, joins are built whole, which is cached.
const MAX_SHARED_JOINS: usize = 256;

impl Translator<'_> {
    pub fn expr(&mut self, expr: Expr) -> Result<Rc<Matrix>> {
        match *self.logic.node(expr) {
            Node::Relation(relation) => Ok(self.relation(relation, self.moment.time as usize)?.matrix.clone()),
            Node::Variable(variable) => Ok(self.bound(variable).matrix.clone()),
            _ => self.cached(expr.0, true, |caches| &mut caches.exprs, |this| this.compound(expr)),
        }
    }

    fn compound(&mut self, expr: Expr) -> Result<Rc<Matrix>> {
        let logic = self.logic;
        let matrix = match *logic.node(expr) {
            Node::Atom(atom) => Matrix::singleton(&[atom]),
            Node::Empty(arity) => Matrix::new(arity).known_functional(true),
            Node::Univ | Node::Ints => self.constant_set(expr)?,
            Node::Identity(set) => {
                let set = self.expr(set)?;
                self.algebra.identity(&set)
            }
            Node::Union(ref parts) => {
                let parts = parts.iter().map(|&part| self.expr(part)).collect::<Result<SmallVec<[_; 4]>>>()?;
                self.algebra.union(&parts.iter().map(|part| &**part).collect::<SmallVec<[_; 4]>>())?
            }
            Node::Intersection(a, b) => self.intersection(a, b)?,
            Node::Difference(a, b) => {
                let a = self.expr(a)?;
                self.keep_members(&a, 0..a.arity, b, false)?
            }
            Node::DomainRestriction(set, relation) => self.restriction(relation, set, 0)?,
            Node::RangeRestriction(relation, set) => self.restriction(relation, set, logic.arity(relation) - 1)?,
            Node::Override(a, b) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                self.algebra.override_with(&a, &b)?
            }
            Node::Join(a, b) => self.join(a, b)?,
            Node::Product(a, b) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                self.algebra.product(&a, &b)?
            }
            Node::Transpose(relation) => self.projection(relation, &[1, 0])?,
            Node::Projection(relation, ref columns) => self.projection(relation, columns)?,
            Node::Closure(relation) => {
                let relation = self.expr(relation)?;
                self.algebra.closure(&relation)?
            }
            Node::IfExpr(condition, then, otherwise) => {
                let condition = self.condition(condition)?;
                if let Some(holds) = condition.as_constant() {
                    return self.expr(if holds { then } else { otherwise });
                }
                let then = self.guarded(condition, |this| this.expr(then))?;
                let otherwise = self.guarded(!condition, |this| this.expr(otherwise))?;
                self.algebra.choose(condition, &then, &otherwise)?
            }
            Node::Comprehension(ref decls, body) => {
                let mut matrix = Matrix::new(decls.len());
                self.comprehend(decls, body, &mut Vec::new(), Lit::TRUE, &mut matrix)?;
                matrix.known_functional(false)
            }
            Node::IntAtom(value) => self.int_atom(value)?,
            Node::IntBits(value) => self.int_bits(value)?,
            Node::Prime(inner) => return self.primed(inner),
            ref node => unreachable!("{node:?} is not a compound expression"),
        };
        Ok(Rc::new(matrix))
    }

    fn constant_set(&mut self, expr: Expr) -> Result<Matrix> {
        let universe = self.bounds.universe();
        if universe.any_int().is_some() {
            return Err(Refusal::WideSet(expr.0).into());
        }
        let takes_named = *self.logic.node(expr) == Node::Univ;
        let mut set = Matrix::new(1);
        for atom in universe.atoms().filter(|&atom| takes_named || matches!(universe.kind(atom), AtomKind::Int(_))) {
            set.push(&[atom], Lit::TRUE);
        }
        Ok(set.known_functional(false))
    }

    fn projection(&mut self, relation: Expr, columns: &[usize]) -> Result<Matrix> {
        let relation = self.expr(relation)?;
        self.algebra.projection(&relation, columns)
    }

    fn intersection(&mut self, a: Expr, b: Expr) -> Result<Matrix> {
        let (listed, tested) = match (self.is_better_tested(a), self.is_better_tested(b)) {
            (false, false) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                return self.algebra.intersection(&a, &b);
            }
            (a_is_tested, _) if a_is_tested && (self.contains_all_ints(a) || !self.contains_all_ints(b)) => (b, a),
            _ => (a, b),
        };
        let listed = self.expr(listed)?;
        self.keep_members(&listed, 0..listed.arity, tested, true)
    }

    fn restriction(&mut self, relation: Expr, set: Expr, column: usize) -> Result<Matrix> {
        if self.contains_all_ints(relation) && !self.contains_all_ints(set) {
            let set = self.expr(set)?;
            return self.restricted_to(relation, &set, column == 0);
        }
        let relation = self.expr(relation)?;
        self.keep_members(&relation, column..column + 1, set, true)
    }

    fn join(&mut self, a: Expr, b: Expr) -> Result<Matrix> {
        let (arity_a, arity_b) = (self.logic.arity(a), self.logic.arity(b));
        let starts_left = if self.contains_all_ints(a) == self.contains_all_ints(b) {
            arity_a == 1 || arity_b > 1
        } else {
            self.contains_all_ints(b)
        };
        let (first, second) = if starts_left { (a, b) } else { (b, a) };
        let first = self.expr(first)?;
        self.join_onto(&first, second, starts_left, &mut 0)
    }

    /// `known.other`, or with `forwards` false `other.known`. A set is pushed into `other` where that spares building
    /// a whole relation only to read a part of it. `shared_joins` counts those that it has been pushed into.
    fn join_onto(&mut self, known: &Matrix, other: Expr, forwards: bool, shared_joins: &mut usize) -> Result<Matrix> {
        let logic = self.logic;
        let arity = known.arity + logic.arity(other) - 2;
        let column = if forwards { known.arity - 1 } else { 0 };
        if known.is_empty() && !self.is_partial(other) {
            return Ok(Matrix::new(arity).known_functional(true));
        }
        let near_far = |a: Expr, b: Expr| if forwards { (a, b) } else { (b, a) };
        match *logic.node(other) {
            Node::Identity(set) => return self.keep_members(known, column..column + 1, set, true),
            Node::Transpose(inner) if known.arity == 1 => return self.join_onto(known, inner, !forwards, shared_joins),
            Node::Join(a, b)
                if known.arity == 1 && self.is_navigation(near_far(a, b)) && *shared_joins < MAX_SHARED_JOINS =>
            {
                *shared_joins += usize::from(logic.is_shared(other));
                let (near, far) = near_far(a, b);
                let halfway = self.join_onto(known, near, forwards, shared_joins)?;
                return self.join_onto(&halfway, far, forwards, shared_joins);
            }
            Node::Union(_) if self.contains_all_ints(other) && logic.arity(other) > 1 => {
                let parts = self.summands(other, known.arity == 1).into_iter();
                let parts = parts
                    .map(|(part, is_transposed)| self.join_onto(known, part, forwards != is_transposed, shared_joins));
                let parts = parts.collect::<Result<Vec<_>>>()?;
                return self.algebra.union(&parts.iter().collect::<Vec<_>>());
            }
            _ if self.contains_all_ints(other) && logic.arity(other) == 1 => {
                let matched = self.keep_members(known, column..column + 1, other, true)?;
                let rest: Vec<usize> = (0..known.arity).filter(|&kept| kept != column).collect();
                return self.algebra.projection(&matched, &rest);
            }
            _ => {}
        }
        let other = if self.contains_all_ints(other) {
            let ends = self.algebra.projection(known, &[column])?;
            Rc::new(self.restricted_to(other, &ends, forwards)?)
        } else {
            self.expr(other)?
        };
        if forwards { self.algebra.join(known, &other) } else { self.algebra.join(&other, known) }
    }

    /// Whether `set.(near.far)` is better computed as `(set.near).far`.
    fn is_navigation(&self, (near, far): (Expr, Expr)) -> bool {
        self.logic.arity(near) == 2 && self.logic.arity(far) >= 2
    }

    fn comprehend(
        &mut self,
        decls: &[Decl],
        body: Formula,
        tuple: &mut Vec<Atom>,
        guard: Lit,
        result: &mut Matrix,
    ) -> Result<()> {
        let Some(&decl) = decls.get(tuple.len()) else {
            let member = self.satisfies(decls, body, guard)?;
            result.push(tuple, member);
            return Ok(());
        };
        let domain = self.guarded(guard, |this| this.expr(decl.domain))?;
        let role = self.role(decl, false);
        for (atom, lit) in domain.cells() {
            self.algebra.spend(1)?;
            self.algebra.make_room(result.len())?;
            let (binding, guard) = (self.tuple_binding(atom, role), self.circuit().and(guard, lit));
            tuple.push(atom[0]);
            self.with_binding(decl.variable, binding, |this| this.comprehend(decls, body, tuple, guard, result))?;
            tuple.pop();
        }
        Ok(())
    }

    /// Whether the values now bound to a comprehension's variables, which lie in their domains if `guard` holds, are
    /// one of its tuples.
    pub fn satisfies(&mut self, decls: &[Decl], body: Formula, guard: Lit) -> Result<Lit> {
        let holds = self.formula(body, true)?;
        if self.is_partial(body) {
            self.set_roles(decls, Role::Universal);
            let does_not_fail = self.formula(body, false);
            self.set_roles(decls, Role::Existential);
            let is_unclear = self.circuit().xor(holds, does_not_fail?);
            let matters = self.circuit().and(guard, is_unclear);
            self.undefined_if(matters);
        }
        Ok(self.circuit().and(guard, holds))
    }

    fn set_roles(&mut self, decls: &[Decl], role: Role) {
        for decl in decls {
            if let Some(binding) = self.bindings[decl.variable.index()].as_mut().filter(|b| b.role != Role::NotOverInt)
            {
                binding.role = role;
            }
        }
    }
}
