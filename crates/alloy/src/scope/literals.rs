//! Warns of the literals that do not fit a command's integers.
//!
//! With exact integers only a literal that must be an atom of `Int` has to fit, so those have a code of their own.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::{Budget, Meter, StopReason};
use tombac_syntax::ast::{BinaryOp, Comparison, Quantifier, UnaryOp};
use tombac_syntax::{Diagnostic, Span};

use super::integers::IntRange;
use crate::check::Sort;
use crate::codes;
use crate::command::{Command, Goal, Link};
use crate::modules::Files;
use crate::stack::deeper;
use crate::world::{Op, TermId, VarId, World};

pub(crate) fn unfit_literals(
    world: &World,
    files: &Files,
    commands: &[Command],
    budget: &Budget,
) -> Result<Vec<Diagnostic>, StopReason> {
    let links = || commands.iter().flat_map(|command| &command.links);
    let (mut widths, mut warned, mut warnings) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
    let mut meter = Meter::new(budget);
    for link in links() {
        let Ok(ints) = IntRange::derive(&link.int, &[&world.background, &link.summary], None, link.span) else {
            continue;
        };
        meter.spend(ints.atoms.as_ref().map_or(1, Vec::len) + link.summary.numbers.len())?;
        let inherited = widths.insert(ints.bitwidth).then_some(&world.background);
        for used in inherited.into_iter().chain([&link.summary]).filter(|_| ints.bitwidth > 0) {
            for &(number, span) in used.numbers.iter().filter(|&&(number, _)| ints.wrap(number) != number) {
                let is_least = ints.wrap(number) == number.wrapping_neg() && used.subtracted.contains(&span);
                let is_bit_pattern =
                    files.sources[span.file].slice(span).starts_with("0x") && number >> ints.bitwidth == 0;
                if !is_least && !is_bit_pattern && !files.is_builtin(span) && warned.insert(span) {
                    warnings.push(too_wide(number, span, &ints, link));
                    meter.spend(16)?;
                }
            }
        }
    }
    if !warnings.is_empty() {
        let goals = links().filter_map(|link| match link.goal {
            Goal::None => None,
            Goal::Formula(term) => Some(term),
            Goal::Func(func) => world[func].body,
        });
        let headers = world.funcs.iter().flat_map(|func| func.groups.iter().map(|&(_, bound)| bound));
        let atoms = used_as_atoms(world, world.background_terms().chain(goals).chain(headers), &mut meter)?;
        for warning in warnings.iter_mut().filter(|warning| atoms.contains(&warning.span)) {
            warning.code = codes::LITERAL_OUTSIDE_INT;
        }
    }
    Ok(warnings)
}

fn too_wide(number: i64, span: Span, ints: &IntRange, link: &Link) -> Diagnostic {
    let (least, greatest) = ints.limits();
    Diagnostic::warning(
        codes::LITERAL_OUT_OF_RANGE,
        span,
        format!("{number} does not fit in the {}-bit integers of `{}`", ints.bitwidth, link.name),
    )
    .with_note(format!("they run from {least} to {greatest}"))
    .with_help(format!("give the command the scope `{} Int`", IntRange::width_of(number)))
}

/// The literals under `roots`, or in what they call, whose value reaches an operator on sets.
fn used_as_atoms(
    world: &World,
    roots: impl Iterator<Item = TermId>,
    meter: &mut Meter,
) -> Result<FxHashSet<Span>, StopReason> {
    let mut flow = Flow { world, values: FxHashMap::default(), is_set: FxHashMap::default() };
    let terms = flow.gather(roots, meter)?;
    let mut pending = Vec::new();
    for id in terms {
        meter.spend(4)?;
        let term = &world[id];
        match term.op {
            // These pass their operands on as they are, or read a number back.
            Op::Call(_) | Op::Let(_) | Op::Unary(UnaryOp::Sum | UnaryOp::Prime) => {}
            Op::IfElse | Op::Binary(BinaryOp::Compare { op: Comparison::Equal | Comparison::In, .. })
                if !term.args.iter().any(|&arg| flow.is_set(arg)) => {}
            op => {
                let operands = term.args.iter().enumerate();
                let is_set =
                    |position| !matches!(world.operand_sort(op, position, term.args.len()), Sort::Int | Sort::Formula);
                pending.extend(operands.filter(|&(position, _)| is_set(position)).map(|(_, &arg)| arg));
            }
        }
    }
    let (mut seen, mut literals) = (FxHashSet::default(), FxHashSet::default());
    while let Some(id) = pending.pop() {
        if let Op::Number(_) = world[id].op {
            literals.insert(world[id].span);
        } else if seen.insert(id) {
            pending.extend(flow.sources(id));
        }
    }
    Ok(literals)
}

/// Where values come from, with all calls of a function taken together.
struct Flow<'a> {
    world: &'a World,
    /// What each parameter and `let` variable is given.
    values: FxHashMap<VarId, Vec<TermId>>,
    is_set: FxHashMap<TermId, bool>,
}

impl Flow<'_> {
    /// Every term that the roots reach.
    fn gather(
        &mut self,
        roots: impl Iterator<Item = TermId>,
        meter: &mut Meter,
    ) -> Result<FxHashSet<TermId>, StopReason> {
        let (mut pending, mut seen): (Vec<TermId>, _) = (roots.collect(), FxHashSet::default());
        while let Some(id) = pending.pop() {
            let term = &self.world[id];
            if !seen.insert(id) {
                continue;
            }
            let vars = match &term.op {
                Op::Let(var) => std::slice::from_ref(var),
                &Op::Call(func) => {
                    pending.extend(self.world[func].body);
                    &self.world[func].params
                }
                _ => &[],
            };
            vars.iter().zip(&term.args).for_each(|(&var, &value)| self.values.entry(var).or_default().push(value));
            pending.extend(&term.args);
            meter.spend(4)?;
        }
        Ok(seen)
    }

    /// The terms whose value a term passes on unchanged.
    fn sources(&self, id: TermId) -> &[TermId] {
        let term = &self.world[id];
        match term.op {
            Op::Var(var) => self.values.get(&var).map_or(&[], Vec::as_slice),
            Op::Call(func) => self.world[func].body.as_slice(),
            Op::Let(_) | Op::IfElse => &term.args[1..],
            Op::Unary(UnaryOp::Sum | UnaryOp::Prime) => &term.args,
            _ => &[],
        }
    }

    /// Whether a term is always a set of atoms, and never a computed number.
    fn is_set(&mut self, id: TermId) -> bool {
        let term = &self.world[id];
        match term.op {
            _ if term.ty.is_formula || term.op.is_arithmetic() => return false,
            Op::Number(_) | Op::Min | Op::Max | Op::Unary(UnaryOp::Cardinality | UnaryOp::Sum) => return false,
            Op::Bind(binder) => return self.world[binder].quantifier != Some(Quantifier::Sum),
            _ => {}
        }
        if let Some(&known) = self.is_set.get(&id) {
            return known;
        }
        // A recursive function comes back to this entry.
        self.is_set.insert(id, false);
        let is_set = deeper(|| self.sources(id).to_vec().into_iter().all(|source| self.is_set(source)));
        self.is_set.insert(id, is_set);
        is_set
    }
}
