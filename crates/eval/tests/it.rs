//! The evaluator against values worked out by hand.

use tombac_bounds::{Atom, Bounds, Instance, Relation, Skolem, TupleSet, Universe};
use tombac_budget::{Budget, StopReason};
use tombac_eval::{CheckError, EvalError, Evaluator, check};
use tombac_logic::{Comparison, Decl, Expr, Formula, Int, IntBinary, Logic, Multiplicity, Overflow, Problem, Steps};

fn tuples(arity: usize, atoms: &[u32]) -> TupleSet {
    TupleSet::from_flat(arity, atoms.iter().copied().map(Atom).collect())
}

/// Three atoms, then the integers; a set `s` of all three, and a mutable binary relation `r` over them.
struct World {
    logic: Logic,
    bounds: Bounds,
    instance: Instance,
    set: Expr,
    edges: Expr,
    relation: Relation,
}

impl World {
    fn new(width: u32, states: &[&[u32]], loop_start: usize) -> Self {
        let mut universe = Universe::new(width);
        let all = TupleSet::from_atoms(["a", "b", "c"].map(|name| universe.add_atom(name)));
        if width > 8 {
            universe.make_wide();
        } else {
            universe.add_all_ints();
        }
        let mut bounds = Bounds::new(universe.clone());
        let set = bounds.add_exact("s", all.clone()).unwrap();
        let relation = bounds.add_mutable("r", TupleSet::empty(2), all.product(&all)).unwrap();
        let states = states.iter().map(|edges| vec![all.clone(), tuples(2, edges)]).collect();
        let instance = Instance { universe, states, loop_start, skolems: Vec::new(), switches: Vec::new() };
        let mut logic = Logic::new();
        let (set, edges) = (logic.relation(set), logic.relation(relation));
        Self { logic, bounds, instance, set, edges, relation }
    }

    fn evaluator(&self, overflow: Overflow) -> Evaluator<'_> {
        Evaluator::new(&self.logic, &self.instance, overflow)
    }

    fn both_ways(&self, formula: Formula) -> (bool, bool) {
        let mut evaluator = self.evaluator(Overflow::Prevent).exhaustive();
        (evaluator.holds(formula, 0).unwrap(), evaluator.fails(formula, 0).unwrap())
    }

    fn check(&self, constraints: &[Formula]) -> Result<(), CheckError> {
        let mut problem = Problem::new(self.logic.clone(), self.bounds.clone(), constraints.to_vec());
        problem.steps = Some(Steps { min: 1, max: Some(2) });
        check(&problem, &self.instance, &Budget::default())
    }

    fn declare(&mut self, multiplicity: Multiplicity, domain: Expr) -> (Decl, Expr) {
        let variable = self.logic.new_variable("x", self.logic.arity(domain));
        (Decl { variable, multiplicity, domain }, self.logic.variable(variable))
    }

    fn integer_variable(&mut self) -> (Decl, Int) {
        let ints = self.logic.ints();
        let (decl, variable) = self.declare(Multiplicity::One, ints);
        (decl, self.logic.sum_atoms(variable))
    }

    fn apply(&mut self, operator: IntBinary, left: i64, right: i64) -> Int {
        let (left, right) = (self.logic.constant(left), self.logic.constant(right));
        self.logic.int_binary(operator, left, right)
    }
}

#[test]
fn relational_operators_on_a_path() {
    let mut world = World::new(2, &[&[0, 1, 1, 2]], 0);
    let (logic, r) = (&mut world.logic, world.edges);
    let (a, c) = (logic.atom(Atom(0)), logic.atom(Atom(2)));
    let (a_to_c, everything) = (logic.product(a, c), logic.product(world.set, world.set));
    let cases = [
        (logic.closure(r), tuples(2, &[0, 1, 0, 2, 1, 2])),
        (logic.join(r, r), tuples(2, &[0, 2])),
        (logic.join(r, c), tuples(1, &[1])),
        (logic.transpose(r), tuples(2, &[1, 0, 2, 1])),
        (logic.override_with(r, a_to_c), tuples(2, &[0, 2, 1, 2])),
        (logic.range_restriction(r, c), tuples(2, &[1, 2])),
        (logic.domain_restriction(a, r), tuples(2, &[0, 1])),
        (logic.intersection(everything, r), tuples(2, &[0, 1, 1, 2])),
        (logic.difference(r, everything), tuples(2, &[])),
    ];
    for (expr, expected) in cases {
        assert_eq!(world.evaluator(Overflow::Prevent).tuples(expr, 0), Ok(expected), "{:?}", world.logic.node(expr));
    }
}

#[test]
fn each_integer_mode_treats_an_overflow_its_own_way() {
    use IntBinary::*;
    const UNDEFINED: Result<i128, EvalError> = Err(EvalError::Undefined);
    let cases = [
        (Add, 7, 1, [UNDEFINED, Ok(-8), Ok(8)]),
        (Multiply, -3, 2, [Ok(-6); 3]),
        (Divide, -8, -1, [UNDEFINED, Ok(-8), Ok(8)]),
        (Divide, 5, 0, [UNDEFINED, Ok(-1), UNDEFINED]),
        (Remainder, -7, 2, [Ok(-1); 3]),
        (ShiftLeft, 1, 5, [UNDEFINED, Ok(2), UNDEFINED]),
        (ShiftRightUnsigned, -1, 1, [Ok(7); 3]),
        (ShiftRightUnsigned, -3, 0, [Ok(-3); 3]),
    ];
    for (operator, left, right, expected) in cases {
        let mut world = World::new(4, &[&[]], 0);
        let node = world.apply(operator, left, right);
        let found = [Overflow::Prevent, Overflow::Wrap, Overflow::Exact].map(|m| world.evaluator(m).integer(node, 0));
        assert_eq!(found, expected, "{left} {operator:?} {right}");
    }
}

#[test]
fn an_overflow_is_reported_with_the_width_it_needs() {
    let mut world = World::new(4, &[&[]], 0);
    let product = world.apply(IntBinary::Multiply, 7, 7);
    let mut evaluator = world.evaluator(Overflow::Wrap);
    assert_eq!(evaluator.integer(product, 0), Ok(1));
    let found: Vec<_> =
        evaluator.overflows().map(|overflow| (overflow.node, overflow.value, overflow.width())).collect();
    assert_eq!(found, [(product, 49, 7)]);
}

#[test]
fn only_an_innermost_universal_skips_an_overflow() {
    let mut world = World::new(3, &[&[]], 0);
    let ((x_decl, x), (y_decl, y)) = (world.integer_variable(), world.integer_variable());
    let logic = &mut world.logic;
    let (three, sum) = (logic.constant(3), logic.int_binary(IntBinary::Add, x, y));
    let (y_is_three, same) = (logic.compare(Comparison::Equal, y, three), logic.compare(Comparison::Equal, sum, sum));
    let body = logic.and(y_is_three, same);
    let (some_y, all_x) = (logic.exists(&[y_decl], body), logic.all(&[x_decl], body));
    let (all_some, some_all) = (logic.all(&[x_decl], some_y), logic.exists(&[y_decl], all_x));
    assert!(!world.both_ways(all_some).0);
    assert!(world.both_ways(some_all).0);

    let nine = world.apply(IntBinary::Multiply, 3, 3);
    let constant = world.logic.compare(Comparison::Equal, nine, nine);
    assert_eq!(world.both_ways(constant), (false, false));
}

#[test]
fn the_past_differs_between_turns_of_the_loop() {
    // `r` is empty, then not, then empty again, for ever.
    let mut world = World::new(2, &[&[], &[0, 0]], 0);
    let logic = &mut world.logic;
    let (some, none) = (logic.some(world.edges), logic.no(world.edges));
    let once = logic.once(some);
    let again = logic.and(none, once);
    let (eventually_again, always_some) = (logic.eventually(again), logic.always(some));
    let (until, since) = (logic.until(none, some), logic.since(none, some));
    assert_eq!(world.both_ways(eventually_again), (true, false));
    assert_eq!(world.both_ways(always_some), (false, true));
    assert_eq!(world.both_ways(until), (true, false));
    let mut evaluator = world.evaluator(Overflow::Prevent);
    assert_eq!([0, 1, 2, 100].map(|time| evaluator.holds(since, time).unwrap()), [false, true, true, true]);
}

#[test]
fn a_higher_order_universal_is_trusted_by_the_check_and_decided_by_enumeration() {
    let mut world = World::new(2, &[&[]], 0);
    let (decl, subset) = world.declare(Multiplicity::Set, world.set);
    let lone = world.logic.lone(subset);
    let all_lone = world.logic.all(&[decl], lone);
    assert_eq!(world.both_ways(all_lone), (false, true));
    assert_eq!(world.evaluator(Overflow::Prevent).holds(all_lone, 0), Err(EvalError::Undecided));
    let some_edge = world.logic.some(world.edges);
    let both = world.logic.and(all_lone, some_edge);
    assert_eq!(world.check(&[all_lone, both]), Err(CheckError::Constraint { index: 1 }));
}

#[test]
fn a_skolem_must_be_a_witness() {
    let mut world = World::new(2, &[&[0, 1]], 0);
    let (decl, x) = world.declare(Multiplicity::One, world.set);
    let successors = world.logic.join(x, world.edges);
    let body = world.logic.some(successors);
    let formula = world.logic.exists(&[decl], body);
    for (atoms, is_witness) in [(&[0][..], true), (&[1], false), (&[0, 1], false)] {
        world.instance.skolems =
            vec![Skolem { variable: decl.variable.index(), name: "x".into(), tuples: tuples(1, atoms) }];
        assert_eq!(world.check(&[formula]).is_ok(), is_witness, "{atoms:?}");
    }
}

#[test]
fn bounds_are_checked() {
    let fault = |world: &World| world.check(&[]).unwrap_err().to_string();
    assert_eq!(fault(&World::new(2, &[&[], &[0, 3]], 0)), "`r` has a tuple outside its upper bound in state 1");
    assert!(matches!(World::new(2, &[&[], &[], &[]], 0).check(&[]), Err(CheckError::Shape { .. })));
    let mut world = World::new(2, &[&[0, 1, 0, 2]], 0);
    assert_eq!(world.check(&[]), Ok(()));
    world.bounds.set_functional(world.relation, true);
    assert_eq!(fault(&world), "`r` is not a function in state 0");
}

#[test]
fn a_wide_int_is_counted_and_joined_without_being_listed() {
    let mut world = World::new(32, &[&[]], 0);
    let million = world.apply(IntBinary::Multiply, 1000, 1000);
    let logic = &mut world.logic;
    let (ints, atom) = (logic.ints(), logic.int_atom(million));
    let (identity, others) = (logic.identity(ints), logic.difference(ints, atom));
    let (image, pairs) = (logic.join(identity, atom), logic.product(ints, others));
    let same = logic.equal(image, atom);
    let (pair_count, total) = (logic.cardinality(pairs), logic.sum_atoms(others));
    let mut evaluator = world.evaluator(Overflow::Exact);
    assert_eq!(evaluator.holds(same, 0), Ok(true));
    assert_eq!(evaluator.integer(pair_count, 0), Ok((1 << 32) * ((1 << 32) - 1)));
    assert_eq!(evaluator.integer(total, 0), Ok(-(1 << 31) - 1_000_000));
    assert_eq!(evaluator.tuples(others, 0), Err(EvalError::Unbounded));
}

#[test]
fn a_long_evaluation_can_be_stopped() {
    let mut world = World::new(4, &[&[]], 0);
    let ints = world.logic.ints();
    let (decl, subset) = world.declare(Multiplicity::Set, ints);
    let body = world.logic.subset(subset, ints);
    let formula = world.logic.all(&[decl], body);
    let mut evaluator = world.evaluator(Overflow::Prevent).exhaustive().within(&Budget::default().with_work(1000));
    assert_eq!(evaluator.holds(formula, 0), Err(EvalError::Stopped(StopReason::Work)));
}

/// `Int -> Int` at 8 bits has 65,536 tuples, so its operators take the paths that sort in pieces.
#[test]
fn operators_on_large_values_are_right_and_stop_with_the_budget() {
    let mut world = World::new(8, &[&[]], 0);
    let logic = &mut world.logic;
    let ints = logic.ints();
    let (pairs, diagonal) = (logic.product(ints, ints), logic.identity(ints));
    let unequal = logic.difference(pairs, diagonal);
    let cases = [
        (logic.transpose(unequal), unequal),
        (logic.union(unequal, diagonal), pairs),
        (logic.override_with(pairs, unequal), unequal),
        (logic.join(ints, unequal), ints),
        (logic.closure(unequal), pairs),
    ];
    let evaluator = || world.evaluator(Overflow::Prevent);
    for (expr, expected) in cases {
        assert!(evaluator().tuples(expr, 0).unwrap() == evaluator().tuples(expected, 0).unwrap());
        // Enough for the operands, but not for the operator.
        let budget = Budget::default().with_work(150_000);
        assert_eq!(evaluator().within(&budget).tuples(expr, 0), Err(EvalError::Stopped(StopReason::Work)));
        assert!(budget.work_done() < 200_000, "{}", budget.work_done());
    }
}

#[test]
fn a_value_that_would_not_fit_the_memory_is_not_built() {
    let mut world = World::new(8, &[&[]], 0);
    let univ = world.logic.univ();
    let triples = (0..2).fold(univ, |front, _| world.logic.product(front, univ));
    let budget = Budget::default().with_memory(100 << 20);
    let value = world.evaluator(Overflow::Prevent).within(&budget).tuples(triples, 0);
    assert_eq!(value, Err(EvalError::Stopped(StopReason::Memory)));
    assert!(budget.work_done() < 100_000);

    let budget = Budget::default().with_work(200_000);
    let value = world.evaluator(Overflow::Prevent).within(&budget).tuples(triples, 0);
    assert_eq!(value, Err(EvalError::Stopped(StopReason::Work)));
    assert!(budget.work_done() > 1 << 24, "it is refused as a whole, and not once part of it is built");
}
