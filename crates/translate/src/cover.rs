//! The tuples that an expression can hold in any state, found without making gates.

use std::rc::Rc;

use tombac_bounds::{Atom, TupleSet};
use tombac_logic::{Decl, Expr, Node, Traits};

use crate::cells::ANY_INT;
use crate::error::Result;
use crate::matrix::{Matrix, is_symbolic};
use crate::translator::Translator;

fn tuples_of(matrix: &Matrix) -> TupleSet {
    let atoms = matrix.tuples().flatten().map(|&atom| if is_symbolic(atom) { ANY_INT } else { atom });
    TupleSet::from_flat(matrix.arity, atoms.collect())
}

impl Translator<'_> {
    /// The tuples that a variable may need. With `now`, the current state alone is looked at if that is possible.
    /// `ANY_INT` stands for every integer, and only in a wide universe.
    pub fn possible_tuples(&mut self, decl: Decl, now: bool) -> Result<TupleSet> {
        let (domain, traits) = (decl.domain, self.logic.traits(decl.domain));
        let is_listable =
            !self.contains_all_ints(domain) && !traits.has(if now { Traits::TEMPORAL } else { Traits::TIMED });
        if is_listable {
            let listed = tuples_of(&self.operand(|this| this.expr(domain))?.0);
            return self.with_listed_ints(listed);
        }
        let (shortcut, universe) = (self.settings.covers, self.bounds.universe());
        let cover = (*self.cover(domain)?).clone();
        let cover = self.with_listed_ints(cover)?;
        // All the tuples of a wide universe cannot be listed, so there no switch applies.
        if shortcut.is_on() || universe.any_int().is_some() {
            return Ok(cover);
        }
        let atoms = TupleSet::from_atoms(universe.atoms());
        let everything = (1..cover.arity()).try_fold(atoms.clone(), |front, _| self.cover_product(&front, &atoms))?;
        if shortcut.is_audited() {
            self.audit_cover(decl, &everything.filter(|tuple| shortcut.claims(!cover.contains(tuple))), now)?;
        }
        Ok(everything)
    }

    /// Spells out `ANY_INT` as each integer, unless the universe is wide.
    fn with_listed_ints(&mut self, tuples: TupleSet) -> Result<TupleSet> {
        let universe = self.bounds.universe();
        if universe.any_int().is_some() || !tuples.flat().contains(&ANY_INT) {
            return Ok(tuples);
        }
        let ints = TupleSet::from_atoms(universe.ints().map(|(_, atom)| atom));
        let mut atoms = Vec::new();
        for tuple in tuples.iter() {
            let mut columns =
                tuple.iter().map(|&atom| if atom == ANY_INT { ints.clone() } else { TupleSet::from_atoms([atom]) });
            let first = columns.next().unwrap_or_else(|| TupleSet::empty(1));
            atoms.extend_from_slice(
                columns.try_fold(first, |front, column| self.cover_product(&front, &column))?.flat(),
            );
        }
        Ok(TupleSet::from_flat(tuples.arity(), atoms))
    }

    fn cover_product(&mut self, a: &TupleSet, b: &TupleSet) -> Result<TupleSet> {
        self.algebra.spend(a.len().saturating_mul(b.len()))?;
        Ok(a.product(b))
    }

    fn cover(&mut self, expr: Expr) -> Result<Rc<TupleSet>> {
        if let Some(known) = self.covers.get(&expr.0) {
            return Ok(known.clone());
        }
        let cover = Rc::new(stacker::maybe_grow(256 << 10, 8 << 20, || self.compute_cover(expr))?);
        if self.logic.free_variables(expr).is_empty() {
            self.covers.insert(expr.0, cover.clone());
        }
        Ok(cover)
    }

    fn compute_cover(&mut self, expr: Expr) -> Result<TupleSet> {
        let (logic, universe) = (self.logic, self.bounds.universe());
        let ints: Vec<Atom> = if self.uses_words { vec![ANY_INT] } else { universe.ints().map(|(_, a)| a).collect() };
        let everything = || {
            let named = universe.atoms().filter(|&atom| Some(atom) != universe.any_int());
            TupleSet::from_atoms(named.chain(ints.iter().copied()))
        };
        Ok(match *logic.node(expr) {
            Node::Relation(relation) => self.with_placeholders(&self.bounds.bound(relation).upper),
            Node::Variable(variable) => tuples_of(&self.bound(variable).matrix),
            Node::Atom(atom) => TupleSet::from_atoms([atom]),
            Node::Empty(arity) => TupleSet::empty(arity),
            Node::Univ => everything(),
            Node::Ints | Node::IntAtom(_) | Node::IntBits(_) => TupleSet::from_atoms(ints),
            Node::Identity(set) => TupleSet::from_tuples(2, self.cover(set)?.flat().iter().map(|&atom| [atom, atom])),
            Node::Union(ref parts) => {
                let covers = parts.iter().map(|&part| self.cover(part)).collect::<Result<Vec<_>>>()?;
                TupleSet::from_tuples(logic.arity(expr), covers.iter().flat_map(|cover| cover.iter()))
            }
            Node::Override(a, b) | Node::IfExpr(_, a, b) => self.cover(a)?.union(&*self.cover(b)?),
            Node::Intersection(a, b) => {
                let (a, b) = (self.cover(a)?, self.cover(b)?);
                match (a.flat().contains(&ANY_INT), b.flat().contains(&ANY_INT)) {
                    (false, false) => a.intersection(&b),
                    (false, true) => (*a).clone(),
                    (true, _) => (*b).clone(),
                }
            }
            Node::Difference(a, _) | Node::DomainRestriction(_, a) | Node::RangeRestriction(a, _) | Node::Prime(a) => {
                (*self.cover(a)?).clone()
            }
            Node::Product(a, b) => {
                let (a, b) = (self.cover(a)?, self.cover(b)?);
                self.cover_product(&a, &b)?
            }
            Node::Join(a, b) => {
                let (a, b) = (self.cover(a)?, self.cover(b)?);
                let a = self.joinable(&a, a.arity() - 1)?;
                let b = self.joinable(&b, 0)?;
                tuples_of(&self.algebra.join(&a, &b)?)
            }
            Node::Transpose(relation) => TupleSet::from_tuples(2, self.cover(relation)?.iter().map(|t| [t[1], t[0]])),
            Node::Closure(relation) => {
                let relation = self.cover(relation)?;
                self.cover_product(&relation.column(0), &relation.column(1))?
            }
            Node::Projection(relation, ref columns) => {
                let relation = self.cover(relation)?;
                let atoms = relation.iter().flat_map(|tuple| columns.iter().map(|&column| tuple[column]));
                TupleSet::from_flat(columns.len(), atoms.collect())
            }
            Node::Comprehension(ref decls, _) => {
                let mut product: Option<TupleSet> = None;
                for decl in decls {
                    let is_dependent = decls.iter().any(|other| logic.mentions(decl.domain, other.variable));
                    let column = if is_dependent { everything() } else { (*self.cover(decl.domain)?).clone() };
                    product = Some(match product {
                        Some(front) => self.cover_product(&front, &column)?,
                        None => column,
                    });
                }
                product.unwrap_or_else(|| TupleSet::empty(1))
            }
            ref node => unreachable!("{node:?} is not an expression"),
        })
    }

    /// A cover as a constant matrix. While integers are words, all of them in `column` count as one ordinary atom.
    fn joinable(&mut self, cover: &TupleSet, column: usize) -> Result<Matrix> {
        let some_int = Atom(self.bounds.universe().len() as u32);
        let mut loose = Matrix::with_capacity(cover.arity(), cover.len());
        for tuple in cover.iter() {
            let mut tuple = tuple.to_vec();
            if self.uses_words && self.algebra.integers.is_integer(tuple[column]) {
                tuple[column] = some_int;
            }
            loose.push(&tuple, tombac_circuit::Lit::TRUE);
        }
        let mut matrix = self.algebra.sorted(&loose)?;
        matrix.functional = false;
        Ok(matrix)
    }
}
