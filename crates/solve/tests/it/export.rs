//! Exported formulas, decided by a plain QBF procedure, against the solver's own verdict.

use tombac_bounds::{Bounds, TupleSet, Universe};
use tombac_logic::{Arrow, Decl, Logic, Multiplicity, Overflow, Problem};
use tombac_solve::{Budget, Options, Session, solve};

use crate::generator::{Features, problem};
use crate::qbf::Qbf;

fn exported(problem: &Problem) -> Qbf {
    let mut text = Vec::new();
    Session::new(problem.clone(), Options::default()).export(&Budget::default(), &mut text).unwrap();
    Qbf::read(&String::from_utf8(text).unwrap())
}

#[test]
fn exports_have_the_verdict_of_the_problem() {
    // Of the formulas with universals and more than 70 variables: the false and the true.
    let mut large = [0, 0];
    for seed in 0..400 {
        let (time, width) = (seed % 4 == 0, (seed % 4 == 1).then_some(2));
        let features = Features { higher_order: true, time, width, is_large: seed % 4 == 2, ..Features::default() };
        let problem = problem(seed, features, Overflow::ALL[seed as usize % 3]);
        let formula = exported(&problem);
        let is_sat = solve(&problem, &Options::default(), &Budget::default()).unwrap().is_some();
        assert_eq!(formula.is_true(), is_sat, "seed {seed}");
        large[usize::from(is_sat)] += usize::from(formula.has_universals() && formula.variables() > 70);
    }
    assert!(large.iter().all(|&count| count >= 5), "{large:?}");
}

/// `one s and all f: A -> one A | all x: A | x.f.f in s iff x.f.f not in A - s`. The body reads through `f`, and must
/// have a value also where the universal player picks no function.
#[test]
fn a_universal_over_functions_is_exported_as_true_as_it_is() {
    let mut universe = Universe::new(0);
    let atoms = TupleSet::from_atoms(["a", "b"].map(|name| universe.add_atom(name)));
    let (mut bounds, mut logic) = (Bounds::new(universe), Logic::new());
    let all = logic.relation(bounds.add_exact("A", atoms.clone()).unwrap());
    let s = logic.relation(bounds.add("s", TupleSet::empty(1), atoms).unwrap());
    let (function, member) = (logic.new_variable("f", 2), logic.new_variable("x", 1));
    let (f, x, rest) = (logic.variable(function), logic.variable(member), logic.difference(all, s));
    let image = [f, f].into_iter().fold(x, |from, f| logic.join(from, f));
    let [inside, outside] = [s, rest].map(|set| logic.subset(image, set));
    let not_outside = logic.not(outside);
    let agree = logic.iff(inside, not_outside);
    let arrow = Arrow::product(Arrow::Plain(all), Multiplicity::Set, Multiplicity::One, Arrow::Plain(all));
    let (is_function, domain) = (logic.arrow_multiplicities(f, &arrow), logic.arrow_domain(&arrow));
    for (claim, expected) in [(agree, true), (inside, false)] {
        let mut logic = logic.clone();
        let everywhere = logic.all(&[Decl::one(member, all)], claim);
        let body = logic.implies(is_function, everywhere);
        let decl = Decl { variable: function, multiplicity: Multiplicity::Set, domain };
        let constraints = vec![logic.one(s), logic.all(&[decl], body)];
        assert_eq!(exported(&Problem::new(logic, bounds.clone(), constraints)).is_true(), expected);
    }
}
