//! Warnings about well-typed terms that are unlikely to mean what was intended.

use rustc_hash::FxHashSet;
use tombac_syntax::ast::{BinaryOp, Comparison, NaryOp, Quantifier, UnaryOp};
use tombac_syntax::{Diagnostic, Span};

use super::explain::symbol;
use super::state::{Checker, Place, Sort};
use crate::codes;
use crate::world::{Op, Term, TermId, Type};

impl Checker<'_> {
    pub(super) fn review(&mut self, root: TermId, sort: Sort) {
        let (mut stack, mut seen) = (vec![(root, sort)], FxHashSet::default());
        let mut warnings = Vec::new();
        while let Some((id, sort)) = stack.pop() {
            let term = &self.world[id];
            if term.args.is_empty() || !seen.insert(id) || self.expansions.contains(&term.span) {
                continue;
            }
            self.has_idle_prime |= term.op == Op::Unary(UnaryOp::Prime) && !self.world[term.args[0]].may_vary;
            warnings.extend(self.suspicion(term, sort));
            for (position, &arg) in term.args.iter().enumerate() {
                // Here `Bound` marks where a set of several integers is natural.
                let sort = match term.op {
                    Op::Multiplicity(_) | Op::Unary(UnaryOp::Sum) | Op::Nary(NaryOp::Intersection) => Sort::Bound,
                    Op::Binary(BinaryOp::Compare { op: Comparison::In, .. }) if position == 1 => Sort::Bound,
                    Op::Binary(BinaryOp::DomainRestrict | BinaryOp::RangeRestrict) => Sort::Bound,
                    Op::Nary(NaryOp::Union | NaryOp::Difference) if sort == Sort::Bound => Sort::Bound,
                    op => self.world.operand_sort(op, position, term.args.len()),
                };
                stack.push((arg, sort));
            }
        }
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    fn suspicion(&self, term: &Term, sort: Sort) -> Option<Diagnostic> {
        let operands = || term.args.iter().map(|&arg| &self.world[arg]);
        let warning = |code, message: &str| Diagnostic::warning(code, term.span, message);
        let with_types = |code, message: &str| {
            term.args.iter().take(4).fold(warning(code, message), |all, &arg| self.typed(all, arg))
        };
        let is_needlessly_empty = || !term.ty.has_tuple() && operands().all(|operand| operand.ty.has_tuple());
        match term.op {
            Op::Binary(BinaryOp::Join) if is_needlessly_empty() => {
                let message = "this join is always empty";
                Some(match self.field_of_this(term) {
                    Some((span, name)) => warning(codes::ALWAYS_EMPTY, message)
                        .with_label(span, "this is not the whole field")
                        .with_note(format!("in a signature's fact, the field `{name}` stands for `this.{name}`"))
                        .with_help(format!("write `@{name}` for the whole relation")),
                    None => with_types(codes::ALWAYS_EMPTY, message),
                })
            }
            Op::Nary(NaryOp::Intersection) if is_needlessly_empty() => {
                Some(with_types(codes::ALWAYS_EMPTY, "this intersection is always empty"))
            }
            Op::Binary(BinaryOp::DomainRestrict | BinaryOp::RangeRestrict) if is_needlessly_empty() => {
                Some(with_types(codes::ALWAYS_EMPTY, "this restriction is always empty"))
            }
            Op::Binary(BinaryOp::Compare { .. }) => {
                let (left, right) = (&self.world[term.args[0]].ty, &self.world[term.args[1]].ty);
                let are_disjoint =
                    left.has_tuple() && right.has_tuple() && !self.world.hierarchy.intersects(left, right);
                are_disjoint.then(|| {
                    with_types(
                        codes::DISJOINT_TYPES,
                        &format!("the two sides of `{}` never share a tuple", symbol(term.op)),
                    )
                })
            }
            Op::Unary(UnaryOp::Cardinality)
                if operands().all(|operand| operand.ty == Type::int() && self.is_number(operand)) =>
            {
                Some(
                    warning(codes::COUNT_OF_NUMBER, "`#` is applied to a number")
                        .with_note("as in Alloy, this is 1 beside `=`, `+` or `-`, and elsewhere the number itself")
                        .with_help("leave out the `#`"),
                )
            }
            Op::Stripped => Some(
                warning(codes::MULTIPLICITY_LOST, "this multiplicity has no effect, since it passes through a macro")
                    .with_note("Alloy 6.2 drops it too")
                    .with_help("write the bound out in the declaration"),
            ),
            Op::Unary(UnaryOp::Prime) if !operands().any(|operand| operand.may_vary) => Some(
                warning(
                    codes::PRIME_ON_CONSTANT,
                    "this prime has no effect, since the value is the same in every state",
                )
                .with_note("only signatures and fields declared `var` change"),
            ),
            Op::Nary(op @ (NaryOp::Union | NaryOp::Difference))
                if sort != Sort::Bound
                    && operands().all(|operand| operand.ty == Type::int() && !matches!(operand.op, Op::Sig(_)))
                    && (sort == Sort::Int || operands().any(|operand| self.is_number(operand))) =>
            {
                let (meaning, function) = if op == NaryOp::Union { ("union", "plus") } else { ("difference", "minus") };
                let is_negation = op == NaryOp::Difference && self.world[term.args[0]].op == Op::Number(0);
                // Alloy reads `0 - 8` as the least integer at 4 bits, and likewise at other widths.
                if is_negation && matches!(self.world[term.args[1]].op, Op::Number(n @ 8..) if n.count_ones() == 1) {
                    return None;
                }
                let message = format!("`{}` between integers is set {meaning}, not arithmetic", symbol(term.op));
                let help = if is_negation { "write `negate[b]`".into() } else { format!("write `{function}[a, b]`") };
                Some(warning(codes::SET_OPERATOR_ON_NUMBERS, &message).with_help(help))
            }
            _ => None,
        }
    }

    /// In a signature's fact: one of its fields, written with no `@` as the right operand of a join.
    fn field_of_this(&self, join: &Term) -> Option<(Span, &str)> {
        let Place::Within(sig) = self.context.place else { return None };
        let mut operand = &self.world[join.args[1]];
        while let Op::Unary(UnaryOp::Closure | UnaryOp::ReflexiveClosure | UnaryOp::Transpose) = operand.op {
            operand = &self.world[operand.args[0]];
        }
        let file = self.files.sources.iter().nth(operand.span.file.0 as usize)?;
        let written = file.slice(operand.span);
        let mut own = self.world.fields.iter().filter(|field| field.name == written);
        own.any(|field| self.world.inherits(sig, field.owner)).then_some((operand.span, written))
    }

    /// Whether a term is plainly one number, and not a set that happens to hold integers.
    fn is_number(&self, term: &Term) -> bool {
        match term.op {
            Op::Number(_) | Op::Unary(UnaryOp::Cardinality | UnaryOp::Sum) => true,
            Op::Bind(binder) => self.world[binder].quantifier == Some(Quantifier::Sum),
            Op::Call(func) => {
                self.files.is_builtin(self.world[func].span)
                    && term.args.len() == 2
                    && term.args.iter().all(|&arg| self.world[arg].ty.is_int())
            }
            op => op.is_arithmetic(),
        }
    }
}
