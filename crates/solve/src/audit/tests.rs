//! Each test plants a false fact, and checks that the audit names it and that the same problem passes without it.

use tombac_bounds::{Atom, Bounds, Relation, Universe};
use tombac_logic::{Decl, Formula, Logic, Multiplicity};

use super::*;
use crate::{SolveError, solve};

/// Three atoms, with a set `s` and a relation `r` over them that may hold anything.
struct Fixture {
    problem: Problem,
    atoms: TupleSet,
    all: Expr,
    s: Expr,
    r: Expr,
}

impl Fixture {
    fn new() -> Self {
        let mut universe = Universe::new(16);
        let atoms = TupleSet::from_atoms(["a", "b", "c"].map(|name| universe.add_atom(name)));
        let (mut bounds, mut logic) = (Bounds::new(universe), Logic::new());
        let all = logic.relation(bounds.add_exact("all", atoms.clone()).unwrap());
        let s = logic.relation(bounds.add_mutable("s", TupleSet::empty(1), atoms.clone()).unwrap());
        let r = logic.relation(bounds.add("r", TupleSet::empty(2), atoms.product(&atoms)).unwrap());
        Self { problem: Problem::new(logic, bounds, Vec::new()), atoms, all, s, r }
    }

    fn require(&mut self, build: impl FnOnce(&mut Logic) -> Formula) {
        let constraint = build(&mut self.problem.logic);
        self.problem.constraints.push(constraint);
    }

    fn add(&mut self, name: &str, upper: TupleSet) -> (Relation, Expr) {
        let relation = self.problem.bounds.add(name, TupleSet::empty(upper.arity()), upper).unwrap();
        (relation, self.problem.logic.relation(relation))
    }

    /// `some x: s | x in x.^r`, which is not a test for any cycle, since an edge need not start in `s`.
    fn require_cycle_through_s(&mut self) {
        let (s, r) = (self.s, self.r);
        self.require(|logic| {
            let (variable, closure) = (logic.new_variable("x", 1), logic.closure(r));
            let x = logic.variable(variable);
            let reached = logic.join(x, closure);
            let loops = logic.subset(x, reached);
            let (cycle, is_empty) = (logic.exists(&[Decl::one(variable, s)], loops), logic.no(s));
            logic.iff(cycle, is_empty)
        });
    }

    fn audit(&self, faulty: Option<Technique>) -> Result<(), String> {
        let audited = Audit { faulty, ..Audit::new(&self.problem, &Options::default(), &Budget::default()) }.run();
        audited.map_err(|halt| match halt {
            Halt::Failed(SolveError::Internal(error)) => error.to_string(),
            other => panic!("{other:?}"),
        })
    }

    #[track_caller]
    fn assert_caught(&self, technique: Technique, fact: &str) {
        assert_eq!(self.audit(None), Ok(()));
        let message = self.audit(Some(technique)).unwrap_err();
        assert!(message.contains(&format!("`{}`", technique.name())) && message.contains(fact), "{message}");
    }
}

#[test]
fn a_false_claim_of_the_front_end_fails_the_session() {
    let mut fixture = Fixture::new();
    let s = fixture.s;
    fixture.problem.steps = Some(Steps { min: 1, max: None });
    fixture.require(|logic| logic.some(s));
    let now = fixture.problem.constraints[0];
    fixture.problem.claims.push(Claim { fact: "`s` starts with an atom".into(), formula: now });
    assert_eq!(fixture.audit(None), Ok(()));

    let formula = fixture.problem.logic.always(now);
    fixture.problem.claims.push(Claim { fact: "`s` is never empty".into(), formula });
    let solved = solve(&fixture.problem, &Options { audit: true, ..Options::default() }, &Budget::default());
    let Err(Halt::Failed(SolveError::Internal(InternalError::RefutedFact { technique, fact }))) = solved else {
        panic!("{solved:?}")
    };
    assert_eq!((technique, &*fact), (None, "`s` is never empty"));
}

#[test]
fn a_relation_wrongly_declared_a_function() {
    for is_wide in [false, true] {
        let mut fixture = Fixture::new();
        let images = match is_wide {
            true => TupleSet::from_atoms([fixture.problem.bounds.universe_mut().make_wide()]),
            false => fixture.atoms.clone(),
        };
        let (relation, f) = fixture.add("f", fixture.atoms.product(&images));
        fixture.problem.bounds.set_functional(relation, true);
        assert!(fixture.audit(None).unwrap_err().ends_with("`f` is a function"));
        fixture.require(|logic| logic.lone(f));
        assert_eq!(fixture.audit(None), Ok(()));
    }
}

#[test]
fn a_variable_that_no_premise_makes_a_function() {
    let mut fixture = Fixture::new();
    let r = fixture.r;
    fixture.require(|logic| {
        let variable = logic.new_variable("g", 2);
        let g = logic.variable(variable);
        let small = logic.at_most(g, 4);
        logic.all(&[Decl { variable, multiplicity: Multiplicity::Set, domain: r }], small)
    });
    fixture.assert_caught(Technique::PremiseFunctions, "makes `g` a function");
}

#[test]
fn an_expression_that_is_no_function() {
    let mut fixture = Fixture::new();
    let (s, r) = (fixture.s, fixture.r);
    fixture.require(|logic| {
        let image = logic.join(s, r);
        logic.some(image)
    });
    fixture.assert_caught(Technique::Selection, "is a function");
}

#[test]
fn a_tuple_wrongly_fixed() {
    let mut fixture = Fixture::new();
    let s = fixture.s;
    fixture.require(|logic| logic.some(s));
    fixture.assert_caught(Technique::Tighten, "is false in every instance");
}

#[test]
fn an_implication_that_does_not_hold() {
    let mut fixture = Fixture::new();
    fixture.require_cycle_through_s();
    fixture.assert_caught(Technique::Implications, "an atom with an edge is in a set");
}

#[test]
fn a_formula_mistaken_for_a_cycle_test() {
    let mut fixture = Fixture::new();
    fixture.require_cycle_through_s();
    fixture.assert_caught(Technique::VertexElimination, "has a cycle");
}

#[test]
fn a_cover_that_is_too_small() {
    let mut fixture = Fixture::new();
    let (s, r) = (fixture.s, fixture.r);
    fixture.problem.steps = Some(Steps { min: 1, max: Some(2) });
    fixture.require(|logic| {
        let variable = logic.new_variable("x", 1);
        let x = logic.variable(variable);
        let image = logic.join(x, r);
        let has_image = logic.some(image);
        let some = logic.exists(&[Decl::one(variable, s)], has_image);
        logic.eventually(some)
    });
    fixture.assert_caught(Technique::Covers, "the domain of `x`");
}

#[test]
fn a_relation_wrongly_taken_for_acyclic() {
    let mut fixture = Fixture::new();
    let (s, r) = (fixture.s, fixture.r);
    fixture.require(|logic| {
        let (acyclic, some) = (logic.acyclic(r), logic.some(s));
        logic.or(acyclic, some)
    });
    fixture.assert_caught(Technique::Topological, "has no cycle");
}

#[test]
fn atoms_that_are_not_interchangeable() {
    let mut fixture = Fixture::new();
    let s = fixture.s;
    fixture.require(|logic| {
        let last = logic.atom(Atom(2));
        logic.subset(last, s)
    });
    fixture.assert_caught(Technique::Interchangeable, "`b` and `c` are interchangeable");
}

#[test]
fn an_order_pinned_over_atoms_that_differ() {
    let mut fixture = Fixture::new();
    let (all, r, (_, first)) = (fixture.all, fixture.r, fixture.add("first", fixture.atoms.clone()));
    fixture.require(|logic| logic.total_order(all, first, r));
    assert_eq!(fixture.audit(None), Ok(()));
    fixture.require(|logic| {
        let last = logic.atom(Atom(2));
        logic.equal(first, last)
    });
    fixture.assert_caught(Technique::PinnedOrders, "loses only renamings");
}
