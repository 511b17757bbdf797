//! The second pass: picks one reading of each overloaded name, by the part of its type that its context can use.

use smallvec::smallvec;
use tombac_syntax::ast::{BinaryOp, Comparison, Multiplicity, NaryOp, UnaryOp};

use super::state::{Checker, Sort};
use crate::stack::deeper;
use crate::world::{Args, Hierarchy, Op, Product, SigId, Term, TermId, Type, World, concatenate};

impl Checker<'_> {
    pub(super) fn resolve(&mut self, id: TermId, relevant: &Type) -> TermId {
        if !self.world[id].is_ambiguous || self.is_invalid(id) || self.stopped.is_some() {
            return id;
        }
        deeper(|| {
            let Term { op, mut args, span, weight, .. } = self.world[id].clone();
            if matches!(op, Op::Choice | Op::Shared(_)) {
                // Readings share their operands, so a chain of choices would otherwise take exponential time.
                let key = (id, relevant.clone());
                if let Some(&known) = self.resolved.get(&key) {
                    return known;
                }
                let picked = match op {
                    Op::Shared(scope) => self.resolve_shared(scope, args[0], relevant),
                    _ => self.pick(id, relevant),
                };
                self.resolved.insert(key, picked);
                return picked;
            }
            let penalty = args.iter().fold(weight, |left, &arg| left.saturating_sub(self.world[arg].weight));
            for (position, arg) in args.iter_mut().enumerate() {
                if self.world[*arg].is_ambiguous {
                    *arg = self.resolve(*arg, &self.world.relevant_operand(id, position, relevant));
                }
            }
            let rebuilt = self.build(op, args, span);
            self.world[rebuilt].weight += penalty;
            rebuilt
        })
    }

    fn pick(&mut self, choice: TermId, relevant: &Type) -> TermId {
        let best = self.best(&self.world[choice].args, relevant);
        let resolved: Args = best.iter().map(|&reading| self.resolve(reading, relevant)).collect();
        if let Some(&first) =
            resolved.first().filter(|_| resolved.len() == 1 || resolved.iter().all(|&r| self.is_invalid(r)))
        {
            return first;
        }
        // Resolving narrows the types of the readings, which may leave only one that fits.
        let best = self.best(&resolved, relevant);
        let span = self.world[choice].span;
        let types = || best.iter().map(|&reading| &self.world[reading].ty);
        match (&best[..], types().next().and_then(Type::arity)) {
            (&[only], _) => only,
            (_, Some(arity)) if types().all(|ty| !ty.is_formula && !ty.has_tuple() && ty.arity() == Some(arity)) => {
                let none = self.leaf(Op::Sig(SigId::NONE), span);
                let arrow = Op::Arrow(Multiplicity::Set, Multiplicity::Set);
                (1..arity).fold(none, |empty, _| self.build(arrow, smallvec![empty, none], span))
            }
            _ => self.fault(self.undecided(choice, &best, relevant)),
        }
    }

    /// The lightest readings that can contribute, or failing that have a useful arity.
    fn best(&self, readings: &[TermId], relevant: &Type) -> Args {
        let those = |fits: &dyn Fn(&Type) -> bool| -> Args {
            readings.iter().copied().filter(|&reading| fits(&self.world[reading].ty)).collect()
        };
        let mut best =
            those(&|ty| (ty.is_formula && relevant.is_formula) || self.world.hierarchy.intersects(ty, relevant));
        if best.is_empty() {
            best = those(&|ty| ty.shares_arity(relevant));
        }
        let lightest = best.iter().map(|&reading| self.world[reading].weight).min();
        best.retain(|reading| Some(self.world[*reading].weight) == lightest);
        best
    }
}

impl World {
    /// The part of an operand's type that can contribute to the relevant type of the whole.
    fn relevant_operand(&self, id: TermId, position: usize, relevant: &Type) -> Type {
        let (term, h) = (&self[id], &self.hierarchy);
        let operand = |position: usize| &self[term.args[position]].ty;
        let own = operand(position);
        match self.operand_sort(term.op, position, term.args.len()) {
            Sort::Formula => return Type::formula(),
            Sort::Int => return Type::int(),
            _ => {}
        }
        match term.op {
            Op::Unary(UnaryOp::Transpose) => h.intersect(&own.transpose(), relevant).transpose(),
            Op::Unary(UnaryOp::Closure | UnaryOp::ReflexiveClosure) => on_relevant_paths(h, own, relevant),
            Op::Unary(UnaryOp::Sum) => h.intersect(own, &Type::int()),
            Op::Unary(UnaryOp::Prime) | Op::Multiplicity(_) | Op::Exactly | Op::Stripped | Op::Let(_) => {
                relevant.clone()
            }
            Op::Nary(NaryOp::Difference) if position == 0 => relevant.clone(),
            Op::Nary(_) => h.intersect(own, relevant),
            Op::Binary(BinaryOp::Compare { op: Comparison::In, .. }) if position == 0 => {
                own.with_arities_of(operand(1))
            }
            Op::Binary(BinaryOp::Compare { op, .. }) => {
                let both = h.intersect(operand(0), operand(1));
                if both.has_tuple() || op == Comparison::In { both } else { own.with_arities_of(operand(1 - position)) }
            }
            Op::Binary(BinaryOp::Join) => relevant_to_join(h, operand(0), operand(1), relevant, position),
            Op::Binary(op) => {
                let last = op == BinaryOp::RangeRestrict;
                let (set, relation) = if last { (1, 0) } else { (0, 1) };
                let useful = h.intersect(&h.restrict(operand(relation), operand(set), last), relevant);
                let end = |product: &Product| smallvec![product[if last { product.len() - 1 } else { 0 }]];
                match (useful.has_tuple(), position == set) {
                    (true, true) => h.collect(useful.products.iter().map(end)),
                    (true, false) => useful,
                    (false, true) => own.with_arity(1),
                    (false, false) => own.with_arities_of(relevant),
                }
            }
            Op::Arrow(..) => {
                let mut parts = Vec::new();
                for (a, b) in operand(0).pairs(operand(1)) {
                    for useful in contributions(h, &concatenate(a, b), relevant) {
                        parts.push(Product::from_slice(if position == 0 {
                            &useful[..a.len()]
                        } else {
                            &useful[a.len()..]
                        }));
                    }
                }
                if parts.is_empty() { own.clone() } else { h.collect(parts) }
            }
            Op::IfElse if relevant.is_relation() => {
                Type { is_formula: relevant.is_formula, ..h.intersect(own, relevant) }
            }
            Op::IfElse => relevant.clone(),
            Op::Call(func) => self[self[func].params[position]].ty.clone(),
            Op::Disjoint => h.union(term.args.iter().map(|&arg| &self[arg].ty)),
            Op::TotalOrder if position == 2 => h.product(&operand(0).with_arity(1), &operand(0).with_arity(1)),
            Op::TotalOrder => operand(0).with_arity(1),
            _ => own.filter(|_| true),
        }
    }
}

/// The non-empty parts of a product that lie in a type.
fn contributions<'a>(h: &'a Hierarchy, product: &'a Product, ty: &'a Type) -> impl Iterator<Item = Product> + 'a {
    ty.products.iter().filter_map(|other| h.meet_products(product, other)).filter(|part| part[0] != SigId::NONE)
}

fn relevant_to_join(h: &Hierarchy, left: &Type, right: &Type, relevant: &Type, position: usize) -> Type {
    let pairs = || left.pairs(right).filter(|(a, b)| relevant.has_arity(a.len() + b.len() - 2));
    let middle = |a: &Product, b: &Product| h.meet(a[a.len() - 1], b[0]);
    let mut parts = Vec::new();
    for (a, b) in pairs() {
        let Some(joined) = h.join_products(a, b) else { continue };
        for useful in contributions(h, &joined, relevant) {
            let (front, back) = useful.split_at(a.len() - 1);
            parts.push(if position == 0 {
                concatenate(front, &[middle(a, b)])
            } else {
                concatenate(&[middle(a, b)], back)
            });
        }
    }
    let side = |(a, b): (&Product, &Product)| if position == 0 { a.clone() } else { b.clone() };
    if parts.is_empty() {
        parts.extend(pairs().filter(|(a, b)| middle(a, b) != SigId::NONE).map(side));
    }
    if parts.is_empty() {
        parts.extend(pairs().map(side));
    }
    h.collect(parts)
}

/// The steps of a closure that lie on some path between the two ends of a relevant pair.
fn on_relevant_paths(h: &Hierarchy, steps: &Type, relevant: &Type) -> Type {
    let (steps, ends) = (steps.with_arity(2), relevant.with_arity(2));
    let mut sigs: Vec<SigId> = steps.products.iter().chain(&ends.products).flatten().copied().collect();
    sigs.sort_unstable();
    sigs.dedup();
    let reach = |start: SigId, from: usize| {
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&sig) = reached.get(next) {
            let stepped = steps.products.iter().filter(|step| step[from] == sig).map(|step| step[1 - from]);
            for found in stepped.chain(sigs.iter().copied().filter(|&other| h.overlap(sig, other))) {
                if !reached.contains(&found) {
                    reached.push(found);
                }
            }
            next += 1;
        }
        reached
    };
    let paths: Vec<_> = ends.products.iter().map(|pair| (reach(pair[0], 0), reach(pair[1], 1))).collect();
    steps.filter(|step| paths.iter().any(|(after, before)| after.contains(&step[0]) && before.contains(&step[1])))
}
