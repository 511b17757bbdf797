use super::*;
use crate::term::tests::{BIT_OPERATORS, Generator};

const INTEGER_OPERATORS: [Op; 7] = [Op::Add, Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod, Op::Ite];

/// Checks a decision against all values from -4 to 3, and returns whether it is satisfiable.
fn agrees_with_brute_force(terms: &Terms, sort: Sort, formula: Term, decision: Outcome<Model, Coverage>) -> bool {
    let tape = Tape::new(terms, formula);
    let row = |index: i32| [index, index >> 3, index >> 6].map(|n| terms.numbers.encode(sort, ((n & 7) - 4).into()));
    let is_satisfiable = tape.over(&(0..512).map(row).collect::<Vec<_>>()).contains(&1);
    match decision {
        Outcome::Sat(model) => assert_eq!(tape.at(&model.row(Op::Var, 3)), 1),
        Outcome::Unsat(_) => assert!(!is_satisfiable),
        Outcome::Unknown(reason) => panic!("{reason}"),
    }
    is_satisfiable
}

fn conjunction(generator: &mut Generator) -> Term {
    let parts = [(); 4].map(|()| generator.formula(2));
    generator.terms.all(&parts)
}

#[test]
fn bit_vector_formulas_agree_with_brute_force() {
    let operators = [&BIT_OPERATORS[..], &[Op::BvNot, Op::BvNeg, Op::Ite]].concat();
    let mut generator = Generator::new(Terms::default(), Sort::BitVec(3), Op::Var, &operators);
    let mut satisfiable = 0;
    for _ in 0..400 {
        let formula = conjunction(&mut generator);
        let decision = satisfy(&mut generator.terms, formula, &Budget::default());
        satisfiable += usize::from(agrees_with_brute_force(&generator.terms, generator.sort, formula, decision));
    }
    assert!((80..320).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn integer_formulas_agree_with_brute_force_by_both_methods() {
    let mut generator = Generator::new(Terms::default(), Sort::Int, Op::Var, &INTEGER_OPERATORS);
    let (budget, mut satisfiable) = (Budget::default(), 0);
    for _ in 0..400 {
        let mut formula = conjunction(&mut generator);
        let terms = &mut generator.terms;
        let as_words = exact(as_words(terms, formula, |_| 3, &budget));
        agrees_with_brute_force(terms, Sort::Int, formula, as_words);
        let unbounded = satisfy(terms, formula, &budget);
        assert!(!matches!(unbounded, Outcome::Unsat(Coverage::IntegerBits(_))));
        agrees_with_brute_force(terms, Sort::Int, formula, unbounded);
        let [low, high] = [-4, 3].map(|limit| terms.number(Sort::Int, limit));
        for limit in generator.inputs.iter().flat_map(|&input| [[low, input], [input, high]]) {
            let limit = terms.apply(Op::Le, &limit);
            formula = terms.and(formula, limit);
        }
        let linear = exact(as_linear(terms, formula, &budget));
        satisfiable += usize::from(agrees_with_brute_force(terms, Sort::Int, formula, linear));
    }
    assert!((80..320).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn circuits_compute_what_the_evaluator_does() {
    for (sort, operators) in
        [(Sort::Int, &INTEGER_OPERATORS[..]), (Sort::BitVec(64), &BIT_OPERATORS), (Sort::BitVec(67), &BIT_OPERATORS)]
    {
        let mut generator = Generator::new(Terms::default(), sort, Op::Var, operators);
        for _ in 0..100 {
            let term = generator.term(3);
            let Generator { terms, random, .. } = &mut generator;
            let row = [(); 3].map(|()| terms.numbers.encode(sort, (random.i128(..) >> random.u32(..128)).into()));
            let mut circuit = Circuit::new();
            let words = blast::blast(&mut circuit, terms, term, &Budget::default(), |_, input, _| {
                Ok(blast::constant(terms, sort, Tape::new(terms, input).at(&row)))
            });
            let result = blast::value(terms, &circuit, &mut Default::default(), sort, &words.unwrap()[&term]);
            assert_eq!(result, Tape::new(terms, term).at(&row));
        }
    }
}

#[test]
fn some_variable_of_twelve_is_greatest() {
    let mut terms = Terms::default();
    let variables: Vec<Term> = (0..12).map(|index| terms.leaf(Op::Var(index), Sort::Int)).collect();
    let mut none_is = Term::TRUE;
    for &candidate in &variables {
        let bounds: Vec<Term> = variables.iter().map(|&other| terms.apply(Op::Le, &[other, candidate])).collect();
        let is_greatest = terms.all(&bounds);
        let is_not = terms.not(is_greatest);
        none_is = terms.and(none_is, is_not);
    }
    assert!(matches!(satisfy(&mut terms, none_is, &Budget::default()), Outcome::Unsat(Coverage::AllInputs)));
}

#[test]
fn lemmas_about_products_and_quotients_rule_out_no_real_point() {
    let mut generator = Generator::new(Terms::default(), Sort::Int, Op::Var, &INTEGER_OPERATORS);
    generator.is_nonlinear = true;
    let mut verdicts = [0, 0];
    for _ in 0..400 {
        let formula = conjunction(&mut generator);
        let decision = exact(as_linear(&mut generator.terms, formula, &Budget::default()));
        if !decision.is_unknown() {
            verdicts[usize::from(agrees_with_brute_force(&generator.terms, Sort::Int, formula, decision))] += 1;
        }
    }
    assert!(verdicts[0] > 80 && verdicts[1] > 80, "{verdicts:?}");
}

#[test]
fn a_core_is_enough_to_refute_the_formula() {
    let mut generator = Generator::new(Terms::default(), Sort::Int, Op::Var, &INTEGER_OPERATORS);
    let mut smaller_cores = 0;
    for _ in 0..20 {
        let formula = generator.formula(2);
        let mut queries = Queries::new(formula);
        for _ in 0..20 {
            let assumptions = [(); 5].map(|()| generator.formula(1));
            let terms = &mut generator.terms;
            let (parts, decision) = match queries.check(terms, &assumptions, &Budget::default()) {
                Outcome::Unknown(reason) => panic!("{reason}"),
                Outcome::Sat(model) => (assumptions.to_vec(), Outcome::Sat(model)),
                Outcome::Unsat(core) => (core, Outcome::Unsat(Coverage::AllInputs)),
            };
            smaller_cores += usize::from(parts.len() < assumptions.len());
            let whole = parts.iter().fold(formula, |whole, &part| terms.and(whole, part));
            agrees_with_brute_force(terms, Sort::Int, whole, decision);
        }
    }
    assert!((50..380).contains(&smaller_cores), "{smaller_cores}");
}

#[test]
fn vectors_that_are_only_compared_agree_with_their_circuits() {
    let (mut terms, mut random, budget) = (Terms::default(), fastrand::Rng::with_seed(4), Budget::default());
    let mut verdicts = [0, 0];
    for round in 0..300 {
        let (sort, order) = (Sort::BitVec([2, 3, 70][round % 3]), [Op::BvUle, Op::BvSle][round % 2]);
        let mut words: Vec<Term> = (0..6).map(|index| terms.leaf(Op::Var(index), sort)).collect();
        words.extend((0..2).filter(|_| sort.is_narrow()).map(|_| terms.number(sort, random.i8(..))));
        let mut literals = Vec::new();
        for _ in 0..24 {
            let [a, b] = [(); 2].map(|()| words[random.usize(..words.len())]);
            let comparison = terms.apply(if random.u8(..8) == 0 { Op::Eq } else { order }, &[a, b]);
            words.extend((random.u8(..8) == 0).then(|| terms.ite(comparison, a, b)));
            literals.push(if random.bool() { comparison } else { terms.not(comparison) });
        }
        let clauses: Vec<Term> = literals.chunks(2).map(|pair| terms.any(pair)).collect();
        let formula = terms.all(&clauses);
        let Some(ranks) = Ranks::of(&mut terms, formula) else { continue };
        let decision = as_ranks(&mut terms, &ranks, &budget).unwrap();
        match decision {
            Some(ref model) => assert_eq!(Tape::new(&terms, formula).at(&model.row(Op::Var, 6)), 1),
            None => assert!(as_words(&terms, formula, |_| 0, &budget).unwrap().is_none()),
        }
        verdicts[usize::from(decision.is_some())] += 1;
    }
    assert!(verdicts[0] > 10 && verdicts[1] > 10, "{verdicts:?}");
}

#[test]
fn the_range_follows_a_chain_of_products_but_not_a_cycle() {
    let mut terms = Terms::default();
    let variables: Vec<Term> = (0..5).map(|index| terms.leaf(Op::Var(index), Sort::Int)).collect();
    let thousand = terms.number(Sort::Int, 1000);
    let mut links = vec![terms.apply(Op::Le, &[thousand, variables[0]])];
    for at in (0..5).rev() {
        let square = terms.apply(Op::Mul, &[variables[at]; 2]);
        links.push(terms.apply(Op::Le, &[square, variables[(at + 1) % 5]]));
    }
    let cycle = terms.all(&links);
    links.remove(1);
    let chain = terms.all(&links);
    // 1000^16 has 160 bits.
    let widths = Ranges::of(&terms, chain, &Budget::default()).unwrap().widths;
    assert!(widths[&variables[0]] < 40 && (161..200).contains(&widths[&variables[4]]), "{widths:?}");
    assert!(Ranges::of(&terms, cycle, &Budget::default()).unwrap().widths.values().all(|&width| width < 400));
}

#[test]
fn formulas_over_huge_multiples_agree_with_brute_force() {
    let mut generator = Generator::new(Terms::default(), Sort::Int, Op::Var, &INTEGER_OPERATORS);
    let mut verdicts = [0, 0];
    for _ in 0..150 {
        let formula = conjunction(&mut generator);
        let Generator { terms, random, inputs, .. } = &mut generator;
        let (mut parts, mut disguised) = (vec![formula], inputs.clone());
        let [low, high] = [-4, 3].map(|limit| terms.number(Sort::Int, limit));
        parts.extend(inputs.iter().flat_map(|&x| [[low, x], [x, high]]).map(|sides| terms.apply(Op::Le, &sides)));
        let bounded = terms.all(&parts);
        // Adding a constant, or a multiple of one variable, to another is one to one on the integers.
        for at in 0..3 {
            let [factor, offset] = [(); 2].map(|()| terms.number(Sort::Int, random.i128(..)));
            let multiple = terms.apply(Op::Mul, &[factor, disguised[(at + 1) % 3]]);
            disguised[at] =
                [multiple, offset].iter().fold(disguised[at], |sum, &part| terms.apply(Op::Add, &[sum, part]));
        }
        let huge = terms.rewrite(bounded, |_, term, _| Some(disguised[inputs.iter().position(|&x| x == term)?]));
        let decision = match satisfy(terms, huge, &Budget::default()) {
            Outcome::Unknown(reason) => panic!("{reason}"),
            Outcome::Sat(model) => {
                let value = |term| Tape::new(terms, term).at(&model.row(Op::Var, 3));
                Outcome::Sat(Model((0..).zip(disguised).map(|(at, x)| (Op::Var(at), value(x))).collect()))
            }
            Outcome::Unsat(coverage) => {
                assert_eq!(coverage, Coverage::AllInputs);
                REFUTED
            }
        };
        verdicts[usize::from(agrees_with_brute_force(terms, Sort::Int, bounded, decision))] += 1;
    }
    assert!(verdicts[0] > 30 && verdicts[1] > 30, "{verdicts:?}");
}

#[test]
fn models_found_by_fixing_factors_are_real() {
    let mut generator = Generator::new(Terms::default(), Sort::Int, Op::Var, &INTEGER_OPERATORS);
    generator.is_nonlinear = true;
    let mut found = 0;
    for _ in 0..200 {
        let formula = conjunction(&mut generator);
        let Generator { terms, inputs, .. } = &mut generator;
        if let Some(model) = fixing::model(terms, formula, inputs, &Budget::default()).unwrap() {
            assert_eq!(Tape::new(terms, formula).at(&model.row(Op::Var, 3)), 1);
            found += 1;
        }
    }
    assert!(found > 30, "{found}");
}
