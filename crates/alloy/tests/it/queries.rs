//! Lone expressions against an instance.

use tombac_alloy::{Options, Query};
use tombac_bounds::TupleSet;
use tombac_eval::Evaluator;

use crate::support::{load, lower, render_error, solve};

fn evaluate(text: &str) -> String {
    let model = load(
        "open util/ordering[A] sig A { f: A } sig B { f: B } fun succ[a: A]: A { a.f }
         run { A <: f = next + last -> first and no B and some \"x\" } for 3 but exactly 2 String",
    );
    let mut lowered = lower(&model, &Options::default()).unwrap();
    let instance = solve(&lowered).unwrap();
    let universe = &instance.universe;
    let names: Vec<_> = universe.atoms().map(|atom| (universe.name(atom), TupleSet::from_atoms([atom]))).collect();
    let query = match model.lower_query(&mut lowered, text, &names[..3]) {
        Ok(query) => query,
        Err(error) => return render_error(&error),
    };
    let mut evaluator = Evaluator::new(&lowered.problem.logic, &instance, lowered.problem.overflow);
    match query {
        Query::Formula(formula) => evaluator.holds(formula, 0).unwrap().to_string(),
        Query::Int(int) => evaluator.integer(int, 0).unwrap().to_string(),
        Query::Expr(expr) => {
            let tuples = evaluator.tuples(expr, 0).unwrap();
            tuples.flat().iter().map(|&atom| universe.name(atom)).collect::<Vec<_>>().join(" ")
        }
    }
}

#[test]
fn values() {
    assert_eq!(evaluate("A$0.f.f.f"), "A$0");
    assert_eq!(evaluate("all a: A | succ[a] != a"), "true");
    assert_eq!(evaluate("mul[#A, 2]"), "6");
    assert_eq!(evaluate("5.nexts"), "6 7");
    assert_eq!(evaluate("String - \"String0\""), "\"x\"");
}

#[test]
fn errors_point_into_the_expression() {
    assert!(evaluate("some A$7").contains("<expression>:1:6 «A$7»"));
    assert!(evaluate("some (").contains("<expression>"));
    assert!(evaluate("\"y\"").contains("not among the command's atoms"));
}
