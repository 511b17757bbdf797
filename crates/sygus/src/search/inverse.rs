//! Top-down search that meets the bank in the middle.
//!
//! When the wanted results are known, an operator and one operand often fix what the other operand must be:
//! `a + ? = goal` leaves `goal - a` to look up. That reaches programs of twice the bank's size. Operators that
//! mask some bits or rows, such as `and`, leave a goal in which those no longer matter.

use tombac_budget::Budget;

use super::rows::Rows;
use crate::bank::Bank;
use crate::language::{Production, holes_in};
use crate::problem::{Nonterminal, START};
use crate::program::Program;
use crate::term::{Columns, Op, Operation, Sort, Tape, Term, Terms, Value};
use crate::worker::Worker;

/// How many operands that mask parts of the goal may be chained.
const MAX_CHAIN: usize = 10;
/// How many tests, and how many branches, a decision list chooses from.
const DECISION_LIST_PARTS: usize = 512;

/// The wanted results, and for each the bits that matter.
#[derive(Clone)]
struct Goal {
    values: Vec<Value>,
    masks: Vec<u64>,
}

/// How the goal of a production gives the goal of one of its holes.
enum Inverse {
    Identity,
    /// An operator that undoes itself.
    Involution(Operation),
    /// A shift by a literal distance, to the left if positive.
    Shift(i64),
    /// Given the operand in one hole, the other is this operation on the goal and it, in this order or the reverse.
    Binary {
        known: usize,
        undo: Operation,
        is_reversed: bool,
    },
    /// `and` or `or`: the bit with which one operand decides the result alone, in every position.
    Absorbing(u64),
    /// One hole is the result where a test on the other says so. Elsewhere the result depends on that other alone.
    Fallback {
        known: usize,
        passes: Columns,
        result: Columns,
    },
    /// The holes of a test and of its two branches.
    Conditional([usize; 3]),
}

/// How far one branch of the search may still go.
#[derive(Clone, Copy)]
struct Depth {
    unary: usize,
    binary: usize,
    chain: usize,
}

struct Search<'s, 'l> {
    terms: &'s mut Terms,
    bank: &'s Bank<'l>,
    budget: &'s Budget,
    /// How many more steps it may take.
    fuel: isize,
    /// The fuel at which the budget is next looked at.
    next_check: isize,
}

type Inverses<'l> = Vec<Vec<(&'l Production, Inverse)>>;

/// A program with the given results on the bank's rows, found with about as much effort as the bank has had.
pub fn solve(worker: &mut Worker, bank: &Bank, rows: &[Vec<Value>], targets: &[Value]) -> Option<Program> {
    let (language, terms, budget) = (bank.language, &mut worker.terms, &worker.budget);
    // Unification joins the branches of these conditionals better.
    let is_searched = |(at, production): &(usize, &Production)| {
        production.head != language.tests && !(language.is_conditional(*at) && production.holes.len() == 3)
    };
    let mut inverses: Inverses = language.sorts.iter().map(|_| Vec::new()).collect();
    for (_, production) in language.productions.iter().enumerate().filter(is_searched) {
        inverses[production.head]
            .extend(inverses_of(terms, production, rows).into_iter().map(|inverse| (production, inverse)));
    }
    let goal = Goal { values: targets.to_vec(), masks: vec![language.sorts[START].mask(); targets.len()] };
    [(0, 1, 0), (1, 1, 0), (0, 1, MAX_CHAIN), (1, 2, 0), (2, 3, MAX_CHAIN)].into_iter().find_map(
        |(unary, binary, chain)| {
            let mut search = Search { terms, bank, budget, fuel: bank.tried as isize, next_check: isize::MAX };
            search.solve(&inverses, START, &goal, Depth { unary, binary, chain }, language.sorts.len())
        },
    )
}

fn inverses_of(terms: &mut Terms, production: &Production, rows: &[Vec<Value>]) -> Vec<Inverse> {
    let (node, operation) = (terms[production.body].clone(), terms.operation(production.body));
    let hole = |term: Term| if let Op::Hole(at) = terms[term].op { Some(at as usize) } else { None };
    let negated = |term: Term| (terms[term].op == Op::Not).then(|| terms[term].args[0]);
    let holes: Vec<usize> = node.args.iter().filter_map(|&arg| hole(arg)).collect();
    let invert_binary =
        |known, op, is_reversed| Inverse::Binary { known, undo: Operation { op, ..operation }, is_reversed };
    let both = |inverse: &dyn Fn(usize) -> Inverse| {
        (0..if production.holes[0] == production.holes[1] { 1 } else { 2 }).map(inverse).collect()
    };
    match (node.op, production.holes.len(), &holes[..]) {
        (Op::Hole(_), ..) => vec![Inverse::Identity],
        (Op::Not | Op::BvNot | Op::BvNeg, 1, [_]) => vec![Inverse::Involution(operation)],
        (Op::BvShl | Op::BvLshr, 1, [_]) if node.sort.is_narrow() => match terms.value(node.args[1]) {
            Some(distance @ 1..64) => {
                vec![Inverse::Shift(if node.op == Op::BvShl { distance as i64 } else { -(distance as i64) })]
            }
            _ => Vec::new(),
        },
        (Op::Add, 2, [_, _]) => both(&|known| invert_binary(known, Op::Sub, false)),
        (Op::BvAdd, 2, [_, _]) => both(&|known| invert_binary(known, Op::BvSub, false)),
        (Op::BvXor, 2, [_, _]) => both(&|known| invert_binary(known, Op::BvXor, false)),
        (Op::Eq, 2, [_, _]) if operation.operand == Sort::Bool => both(&|known| invert_binary(known, Op::Eq, false)),
        (Op::Sub, 2, &[a, b]) => vec![invert_binary(b, Op::Add, false), invert_binary(a, Op::Sub, true)],
        (Op::BvSub, 2, &[a, b]) => vec![invert_binary(b, Op::BvAdd, false), invert_binary(a, Op::BvSub, true)],
        (Op::And | Op::BvAnd, 2, [_, _]) if node.sort.is_narrow() => vec![Inverse::Absorbing(0)],
        (Op::BvOr, 2, [_, _]) if node.sort.is_narrow() => vec![Inverse::Absorbing(u64::MAX)],
        (Op::Not, 2, []) => {
            let inner = &terms[node.args[0]];
            let is_or = inner.op == Op::And && inner.args.iter().all(|&arg| negated(arg).and_then(hole).is_some());
            if is_or { vec![Inverse::Absorbing(u64::MAX)] } else { Vec::new() }
        }
        (Op::Ite, 3, &[test, then, otherwise]) => vec![Inverse::Conditional([test, then, otherwise])],
        (Op::Ite, 2, _) => {
            let tested = holes_in(terms, node.args[0]);
            let is_fallback = |at: usize| {
                tested.len() == 1
                    && hole(node.args[at]) == Some(1 - tested[0])
                    && !holes_in(terms, node.args[3 - at]).contains(&(1 - tested[0]))
            };
            let Some(at) = (1..3).find(|&at| is_fallback(at)) else { return Vec::new() };
            let passes = if at == 1 { node.args[0] } else { terms.not(node.args[0]) };
            let [passes, result] = [passes, node.args[3 - at]].map(|term| Columns::new(&Tape::new(terms, term), rows));
            vec![Inverse::Fallback { known: tested[0], passes, result }]
        }
        _ => Vec::new(),
    }
}

impl Search<'_, '_> {
    /// `renamings` bounds the run of productions that only rename a nonterminal, which may form a cycle.
    fn solve(
        &mut self,
        inverses: &Inverses,
        head: Nonterminal,
        goal: &Goal,
        depth: Depth,
        renamings: usize,
    ) -> Option<Program> {
        let sort = self.bank.language.sorts[head];
        let is_total = goal.masks.iter().all(|&mask| mask == sort.mask());
        if let Some(program) = self.look_up(head, goal, is_total) {
            return Some(program);
        }
        let whole_rows = is_total || goal.masks.iter().all(|&mask| mask == 0 || mask == sort.mask());
        for (production, inverse) in &inverses[head] {
            if self.fuel < 0 {
                return None;
            }
            let (inner, depth, renamings) = match *inverse {
                Inverse::Identity if renamings > 0 => (goal.clone(), depth, renamings - 1),
                Inverse::Involution(undo) if depth.unary > 0 && (whole_rows || undo.op != Op::BvNeg) => {
                    let mut inner = goal.clone();
                    undo.apply_to_columns(&self.terms.numbers, &mut inner.values, [&goal.values; 3]);
                    (inner, Depth { unary: depth.unary - 1, ..depth }, renamings)
                }
                Inverse::Shift(distance) if depth.unary > 0 => match goal.before_shift(distance, sort.mask()) {
                    Some(inner) => (inner, Depth { unary: depth.unary - 1, ..depth }, renamings),
                    None => continue,
                },
                Inverse::Binary { .. } if depth.binary > 0 && whole_rows => {
                    match self.invert_binary(inverses, production, inverse, goal, depth, is_total) {
                        None => continue,
                        found => return found,
                    }
                }
                Inverse::Absorbing(_) | Inverse::Fallback { .. } if depth.binary > 0 => {
                    match self.invert_masking(inverses, production, inverse, goal, depth) {
                        None => continue,
                        found => return found,
                    }
                }
                Inverse::Conditional(holes) if depth.chain > 0 && whole_rows => {
                    match self.decision_list(inverses, production, holes, goal, depth) {
                        None => continue,
                        found => return found,
                    }
                }
                _ => continue,
            };
            if let Some(part) = self.solve(inverses, production.holes[0], &inner, depth, renamings) {
                return Some(production.derive(self.terms, &[part]));
            }
        }
        None
    }

    fn look_up(&mut self, head: Nonterminal, goal: &Goal, is_total: bool) -> Option<Program> {
        let bank = self.bank;
        self.fuel -= if is_total { 1 } else { 1 + bank.len(head) as isize / 16 };
        if self.fuel < self.next_check {
            self.next_check = self.fuel - 4_096;
            self.fuel = if self.budget.is_spent() { -1 } else { self.fuel };
        }
        let position = if is_total {
            bank.find(head, &goal.values)
        } else {
            (0..bank.len(head)).find(|&position| goal.misses(bank.values(head, position)).all(|bits| bits == 0))
        };
        position.map(|position| bank.program(self.terms, head, position)).or_else(|| self.constant(head, goal))
    }

    /// Any literal that meets the goal, where the grammar allows all.
    fn constant(&mut self, head: Nonterminal, goal: &Goal) -> Option<Program> {
        let language = self.bank.language;
        if !language.takes_any_constant(head) {
            return None;
        }
        let wanted = || goal.values.iter().zip(&goal.masks);
        let value = wanted().fold(0, |bits, (value, mask)| bits | value & mask);
        // A literal fits any one row, so it takes several to suggest that it is the right one.
        if wanted().any(|(other, mask)| (other ^ value) & mask != 0) || wanted().filter(|row| *row.1 != 0).count() < 3 {
            return None;
        }
        language.literal(head, self.terms.constant(language.sorts[head], value))
    }

    fn invert_binary(
        &mut self,
        inverses: &Inverses,
        production: &Production,
        inverse: &Inverse,
        goal: &Goal,
        depth: Depth,
        is_total: bool,
    ) -> Option<Program> {
        let &Inverse::Binary { known, undo, is_reversed } = inverse else { return None };
        let (bank, head, mut inner) = (self.bank, production.holes[known], goal.clone());
        let depth = Depth { binary: depth.binary - 1, unary: 0, ..depth };
        // Only a lookup by hash is cheap enough to try with every program.
        let count =
            if is_total && depth.binary == 0 && depth.chain == 0 { bank.len(head) } else { bank.len(head).min(12) };
        for position in 0..count {
            let operand = bank.values(head, position);
            let operands: [&[Value]; 3] =
                if is_reversed { [operand, &goal.values, operand] } else { [&goal.values, operand, operand] };
            undo.apply_to_columns(&self.terms.numbers, &mut inner.values, operands);
            if let Some(other) = self.solve(inverses, production.holes[1 - known], &inner, depth, 2) {
                return Some(self.join(production, known, position, other));
            }
            if self.fuel < 0 {
                break;
            }
        }
        None
    }

    /// Tries the operands that get the most bits of the goal right, and none wrong for good.
    fn invert_masking(
        &mut self,
        inverses: &Inverses,
        production: &Production,
        inverse: &Inverse,
        goal: &Goal,
        depth: Depth,
    ) -> Option<Program> {
        let (known, mut fallback) = match inverse {
            Inverse::Fallback { known, passes, result } => (*known, Some((passes.clone(), result.clone()))),
            _ => (0, None),
        };
        let (bank, head) = (self.bank, production.holes[known]);
        // Writes the bits that the other operand must still get right, and returns their number.
        let mut remainder = |position: usize, masks: &mut [u64]| {
            let operand = bank.values(head, position);
            if let Some((passes, result)) = &mut fallback {
                passes.set_hole(known, operand);
                result.set_hole(known, operand);
                for (row, (&passes, miss)) in passes.run().iter().zip(goal.misses(result.run())).enumerate() {
                    masks[row] = if passes == 1 { goal.masks[row] } else { (miss == 0).then_some(0)? };
                }
            } else if let Inverse::Absorbing(deciding) = *inverse {
                for (row, (value, miss)) in operand.iter().zip(goal.misses(operand)).enumerate() {
                    let passes = value ^ deciding;
                    masks[row] = (miss & !passes == 0).then_some(goal.masks[row] & passes)?;
                }
            }
            Some(masks.iter().map(|mask| mask.count_ones()).sum::<u32>())
        };
        let (mut inner, open) = (goal.clone(), goal.masks.iter().map(|mask| mask.count_ones()).sum::<u32>());
        let useful = |position| Some((remainder(position, &mut inner.masks).filter(|&left| left < open)?, position));
        let mut choices: Vec<(u32, usize)> = (0..bank.len(head)).filter_map(useful).collect();
        self.fuel -= bank.len(head) as isize / if matches!(inverse, Inverse::Absorbing(_)) { 16 } else { 2 };

        let simplest: Vec<usize> = choices.iter().take(4).map(|choice| choice.1).collect();
        choices.sort_unstable();
        let best = choices.iter().take(4).map(|choice| choice.1).filter(|position| !simplest.contains(position));
        let shorter = Depth { binary: depth.binary - 1, chain: 0, ..depth };
        let mut tries: Vec<(usize, Depth)> =
            simplest.iter().copied().chain(best).map(|position| (position, shorter)).collect();
        if let (Some(choice), 1..) = (choices.first(), depth.chain) {
            tries = vec![(choice.1, Depth { chain: depth.chain - 1, ..depth })];
        }
        for (position, depth) in tries {
            remainder(position, &mut inner.masks);
            if self.fuel < 0 {
                break;
            }
            if let Some(other) = self.solve(inverses, production.holes[1 - known], &inner, depth, 2) {
                return Some(self.join(production, known, position, other));
            }
        }
        None
    }

    /// One step of a decision list: a branch from the bank settles the most rows, and the other has the rest as its
    /// goal. Unlike a tree, this suits grammars that nest conditionals on one side, or only so deep.
    fn decision_list(
        &mut self,
        inverses: &Inverses,
        production: &Production,
        [test, then, otherwise]: [usize; 3],
        goal: &Goal,
        depth: Depth,
    ) -> Option<Program> {
        let (bank, wanted) = (self.bank, Rows::of(goal.masks.iter().map(|&mask| mask != 0)));
        let smallest = |hole: usize| {
            let head = production.holes[hole];
            (0..bank.len(head).min(DECISION_LIST_PARTS)).map(move |position| bank.values(head, position))
        };
        for (known, open, value) in [(then, otherwise, 1), (otherwise, then, 0)] {
            let leaves: Vec<Rows> =
                smallest(known).map(|leaf| Rows::of(goal.misses(leaf).map(|bits| bits == 0))).collect();
            let mut best: Option<(Rows, usize, usize)> = None;
            for (position, column) in smallest(test).enumerate() {
                let rows = wanted.and(&Rows::of(column.iter().map(|&holds| holds == value)));
                if rows.count() > best.as_ref().map_or(0, |best| best.0.count())
                    && let Some(leaf) = leaves.iter().position(|leaf| rows.is_subset(leaf))
                {
                    best = Some((rows, position, leaf));
                }
            }
            self.fuel -= (leaves.len() + smallest(test).len()) as isize / 8;
            let Some((rows, position, leaf)) = best else { continue };
            let mut inner = goal.clone();
            rows.iter().for_each(|row| inner.masks[row] = 0);
            let depth = Depth { chain: depth.chain - 1, unary: 0, binary: 0 };
            if let Some(rest) = self.solve(inverses, production.holes[open], &inner, depth, 2) {
                let mut parts = [(); 3].map(|()| rest.clone());
                parts[test] = bank.program(self.terms, production.holes[test], position);
                parts[known] = bank.program(self.terms, production.holes[known], leaf);
                return Some(production.derive(self.terms, &parts));
            }
        }
        None
    }

    fn join(&mut self, production: &Production, known: usize, position: usize, other: Program) -> Program {
        let mut parts = [self.bank.program(self.terms, production.holes[known], position), other];
        parts.rotate_left(known);
        production.derive(self.terms, &parts)
    }
}

impl Goal {
    /// For each row, the bits that matter and are wrong.
    #[inline]
    fn misses(&self, column: &[Value]) -> impl Iterator<Item = u64> {
        column.iter().zip(&self.values).zip(&self.masks).map(|((value, wanted), mask)| (value ^ wanted) & mask)
    }

    fn before_shift(&self, distance: i64, all: u64) -> Option<Self> {
        let shift = |bits: u64, by: i64| if by > 0 { (bits << by) & all } else { bits >> -by };
        let zeroed = all & !shift(all, distance);
        let undo = |column: &[u64]| column.iter().map(|&bits| shift(bits, -distance)).collect();
        let is_possible = self.values.iter().zip(&self.masks).all(|(value, mask)| value & mask & zeroed == 0);
        is_possible.then(|| Self { values: undo(&self.values), masks: undo(&self.masks) })
    }
}
