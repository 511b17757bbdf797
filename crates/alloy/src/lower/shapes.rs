//! Recognises the declarations and facts that allow a tighter bound.

use tombac_syntax::ast::{BinaryOp, Comparison, Multiplicity, NaryOp, UnaryOp};

use crate::world::{FieldDecl, FieldId, Op, SigId, TermId, World};

impl World {
    /// The `e` of a fact `field = e` or `field in e` that only lists signatures and numbers. A field with no column for
    /// its owner is looked for as `Owner.field`.
    pub(super) fn listing(&self, field: FieldId, is_ownerless: bool) -> Option<TermId> {
        let is_field = |id: TermId| match (self[id].op, &self[id].args[..]) {
            (Op::Binary(BinaryOp::Join), &[owner, joined]) => {
                is_ownerless && (self[owner].op, self[joined].op) == (Op::Sig(self[field].owner), Op::Field(field))
            }
            (op, _) => !is_ownerless && op == Op::Field(field),
        };
        let is_list = |id: TermId| {
            let is_part = |op| matches!(op, Op::Sig(_) | Op::Number(_) | Op::Arrow(..) | Op::Nary(NaryOp::Union));
            self.descendants(id)
                .all(|term| is_part(term.op) && term.op != Op::Sig(SigId::UNIV) && term.op != Op::Sig(SigId::INT))
        };
        let mut pending: Vec<TermId> = self.facts.iter().map(|&(fact, _)| fact).collect();
        while let Some(id) = pending.pop().filter(|_| !self[field].is_var) {
            match (self[id].op, &self[id].args[..]) {
                (Op::Nary(NaryOp::And), parts) => pending.extend(parts),
                (
                    Op::Binary(BinaryOp::Compare { op: op @ (Comparison::In | Comparison::Equal), negated: false }),
                    &[a, b],
                ) => {
                    if is_field(a) && is_list(b) {
                        return Some(b);
                    } else if op == Comparison::Equal && is_field(b) && is_list(a) {
                        return Some(a);
                    }
                }
                _ => {}
            }
        }
        None
    }

    /// If `sig` only holds an order on an enum, as `util/ordering` does: the enum, and the first and next fields.
    pub(super) fn enum_order(&self, sig: SigId) -> Option<(SigId, [FieldId; 2])> {
        let fact = &self[self[sig].fact?];
        let field = |id: TermId| match (self[id].op, &self[id].args[..]) {
            (Op::Binary(BinaryOp::Join), &[this, field]) if self[this].op == Op::Sig(sig) => match self[field].op {
                Op::Field(field) if !self[field].is_var => Some(field),
                _ => None,
            },
            _ => None,
        };
        let (Op::TotalOrder, &[set, first, next]) = (fact.op, &fact.args[..]) else { return None };
        let (Op::Sig(members), fields) = (self[set].op, [field(first)?, field(next)?]) else { return None };
        let is_open = |decl: &FieldDecl| {
            let is_plain = |op| {
                matches!(op, Op::Multiplicity(Multiplicity::Set) | Op::Arrow(Multiplicity::Set, Multiplicity::Set))
            };
            self.descendants(decl.bound).all(|term| is_plain(term.op) || term.op == Op::Sig(members))
        };
        let is_bare = self[sig].fields().eq(fields) && self[sig].decls.iter().all(is_open) && !self[sig].is_var;
        let is_fixed = self[members].is_enum && self[members].children.iter().all(|&member| !self[member].is_var);
        (is_fixed && is_bare).then_some((members, fields))
    }

    /// Whether a bound defines its field so simply that the field needs no relation.
    pub(super) fn is_plain_definition(&self, bound: TermId) -> bool {
        self[bound].op == Op::Exactly
            && self.descendants(bound).all(|term| {
                matches!(
                    term.op,
                    Op::Exactly
                        | Op::Empty
                        | Op::Sig(_)
                        | Op::Field(_)
                        | Op::Arrow(..)
                        | Op::Nary(NaryOp::Union)
                        | Op::Binary(BinaryOp::Join)
                )
            })
    }

    /// Whether a bound allows at most one last atom after each prefix.
    pub(super) fn is_functional(&self, mut bound: TermId) -> bool {
        use Multiplicity::{Lone, One, Seq};
        loop {
            match self[bound].op {
                Op::Multiplicity(One | Lone) => return true,
                // An arrow says nothing of the tuples on its left that do not meet the multiplicities there.
                Op::Arrow(..) if !self.admits_each_tuple(self[bound].args[0]) => return false,
                Op::Arrow(_, One | Lone | Seq) => return true,
                Op::Arrow(..) => bound = self[bound].args[1],
                _ => return false,
            }
        }
    }

    /// Whether any one tuple of a bound, taken alone, meets the bound's multiplicities.
    fn admits_each_tuple(&self, bound: TermId) -> bool {
        use Multiplicity::{Lone, Set};
        let mut pending = vec![bound];
        while let Some(id) = pending.pop() {
            match self[id].op {
                _ if !self[id].has_multiplicity => {}
                Op::Arrow(Set | Lone, Set | Lone) => pending.extend(&self[id].args),
                _ => return false,
            }
        }
        true
    }

    /// Whether a bound may hold atoms that its signatures lack in the current state.
    pub(super) fn may_leave_its_type(&self, bound: TermId) -> bool {
        let may_look_ahead = |op| matches!(op, Op::Unary(UnaryOp::Prime) | Op::Call(_));
        self.has_var_sig && self.descendants(bound).any(|term| may_look_ahead(term.op))
    }
}
