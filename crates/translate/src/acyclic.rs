//! Recognising "nothing reaches itself", which needs far less than the whole closure.

use tombac_circuit::Lit;
use tombac_logic::{Decl, Expr, Formula, Node};

use crate::matrix::Matrix;
use crate::settings::Result;
use crate::translator::Translator;

impl Translator<'_> {
    /// `some ^r & iden`, if that is what `some expr` says.
    pub fn loop_in_closure(&mut self, expr: Expr) -> Result<Option<Lit>> {
        let logic = self.logic;
        let Node::Intersection(a, b) = *logic.node(expr) else { return Ok(None) };
        let ((&Node::Closure(relation), &Node::Identity(set)) | (&Node::Identity(set), &Node::Closure(relation))) =
            (logic.node(a), logic.node(b))
        else {
            return Ok(None);
        };
        let relation = self.expr(relation)?;
        let sources = self.algebra.projection(&relation, &[0])?;
        let watched = self.members(&sources, 0..1, set)?;
        self.cycle_through(&relation, &watched)
    }

    /// `all x: domain | x not in x.^r`, if that is what the quantifier, or for an existential its negation, says.
    pub fn no_member_loops(&mut self, domain: &Matrix, decl: Decl, body: Formula, is_all: bool) -> Result<Option<Lit>> {
        let logic = self.logic;
        let is_variable = |expr: Expr| *logic.node(expr) == Node::Variable(decl.variable);
        let reaches = match *logic.node(body) {
            Node::Not(inner) if is_all => inner,
            _ if !is_all => body,
            _ => return Ok(None),
        };
        let Node::Subset(member, reached) = *logic.node(reaches) else { return Ok(None) };
        let Node::Join(a, b) = *logic.node(reached) else { return Ok(None) };
        let (start, closure) = if is_variable(a) { (a, b) } else { (b, a) };
        let Node::Closure(relation) = *logic.node(closure) else { return Ok(None) };
        if !is_variable(member)
            || !is_variable(start)
            || logic.mentions(relation, decl.variable)
            || self.is_partial(body)
        {
            return Ok(None);
        }
        let relation = self.expr(relation)?;
        let sources = self.algebra.projection(&relation, &[0])?;
        let watched: Vec<Lit> = sources.tuples().map(|atom| self.algebra.contains(domain, atom)).collect();
        Ok(self.cycle_through(&relation, &watched)?.map(|cycle| !cycle))
    }

    /// Whether a cycle passes through a watched atom. That is any cycle at all if every atom with an edge is watched,
    /// which the bounds or the constraints translated so far must show.
    fn cycle_through(&mut self, relation: &Matrix, watched: &[Lit]) -> Result<Option<Lit>> {
        if relation.has_symbolic || !self.settings.eliminate_vertices {
            return Ok(None);
        }
        for (row, &watched) in relation.groups(1).zip(watched) {
            let state = &mut **self;
            if !relation.lits()[row]
                .iter()
                .all(|&edge| state.implications.entails(&state.algebra.circuit, edge, watched))
            {
                return Ok(None);
            }
        }
        self.algebra.has_cycle(relation).map(Some)
    }
}
