//! The syntax that a document gives for its terms is that of its text.

use tombac_budget::Budget;
use tombac_syntax::graph::{Binder, Declaration, Document, Kind, Operator, Term, Variable};
use tombac_syntax::parse_expression;

use crate::file;
use crate::show::show;

/// Operators whose runs the parser groups another way than they were built, to the same effect, are left out.
const OPERATORS: &str = "Union Difference Intersection Override Join DomainRestriction RangeRestriction Transpose \
    Closure ReflexiveClosure Prime Cardinality Apply IfElse In Equal NotEqual Less LessOrEqual Greater GreaterOrEqual \
    No Some Lone One And Or Not Implies Iff Until Since After Always Eventually Before Historically Once";

fn random_term(random: &mut fastrand::Rng, depth: u32) -> Term {
    if depth == 0 {
        return Term::text(random.choice(["a", "x", "3", "b + c", "p ; q", "d // why"]).unwrap());
    }
    loop {
        let mut operands: Vec<Term> = (0..random.usize(1..4)).map(|_| random_term(random, depth - 1)).collect();
        let operator = Operator::named(random.choice(Vec::from_iter(OPERATORS.split(' '))).unwrap()).unwrap();
        let kind = if random.u8(..8) == 0 {
            let variable = Variable::fresh();
            operands[0] = Term::operation(Operator::Join, [operands[0].clone(), Term::variable(variable)]);
            operands.insert(0, Term::operation(Operator::SetOf, [random_term(random, 0)]));
            let binder = random.choice([Binder::All, Binder::Sum, Binder::Comprehension]).unwrap();
            Kind::Binder(binder, vec![Declaration { variable, name: None }])
        } else {
            Kind::Operator(operator)
        };
        if let Some(term) = Term::new(kind, operands) {
            return term;
        }
    }
}

#[test]
fn a_term_has_the_syntax_that_its_text_parses_to() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let mut document = Document::default();
        document.write_term(&random_term(&mut random, 2));
        let (text, source) = (document.text(), file(document.text()));
        let built = document.expression(&source, &Budget::default()).unwrap_or_else(|| panic!("{text}"));
        assert_eq!(show(&built), show(&parse_expression(&source, false).expect(text)), "{text}");
    }
}
