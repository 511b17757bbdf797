//! The grammar of a function that has none: the common operators of each sort in play, and whichever others the
//! specification uses. Multiplication and division by a variable are left out unless it uses one, so an answer
//! to a linear problem is linear.

use std::sync::Arc;

use tombac_budget::{Budget, StopReason};

use crate::interrupt::tick;
use crate::problem::{Function, Grammar, Nonterminal, Problem, Rule};
use crate::term::{Op, Sort, Term, Terms};

const INT_OPERATORS: [Op; 4] = [Op::Add, Op::Sub, Op::Le, Op::Eq];
const BIT_OPERATORS: [Op; 14] = {
    use Op::*;
    [BvNot, BvNeg, BvAnd, BvOr, BvXor, BvAdd, BvSub, BvShl, BvLshr, BvAshr, BvMul, Eq, BvUle, BvSle]
};

pub fn fill_in(problem: &mut Problem, budget: &Budget) -> Result<(), StopReason> {
    let used = problem.terms.subterms(&problem.constraints);
    for function in Arc::make_mut(&mut problem.functions).iter_mut().filter(|function| function.grammar.is_default) {
        budget.check()?;
        let grammar = std::mem::take(&mut function.grammar);
        let mut builder = Builder { terms: &mut problem.terms, grammar, literals: None };
        builder.build(function, &used);
        function.grammar = builder.grammar;
    }
    Ok(())
}

struct Builder<'t> {
    terms: &'t mut Terms,
    grammar: Grammar,
    /// The nonterminal for integer literals.
    literals: Option<Nonterminal>,
}

impl Builder<'_> {
    fn build(&mut self, function: &Function, used: &[Term]) {
        self.nonterminal(function.sort);
        let truth = self.nonterminal(Sort::Bool);
        for (index, (name, sort)) in (0..).zip(&function.parameters) {
            let (head, body) = (self.nonterminal(*sort), Some(self.terms.leaf(Op::Param(index), *sort)));
            self.grammar.rules.push(Rule { head, holes: Vec::new(), body, text: vec![name.clone()], is_rare: false });
        }
        self.rule("not", &[truth], |terms, holes| terms.not(holes[0]));
        self.rule("and", &[truth; 2], |terms, holes| terms.all(holes));
        self.rule("or", &[truth; 2], |terms, holes| terms.any(holes));
        self.rule("=", &[truth; 2], |terms, holes| terms.apply(Op::Eq, holes));
        let mut seen = rustc_hash::FxHashSet::default();
        for &term in used {
            tick(1);
            let node = self.terms[term].clone();
            let is_extra = match node.op {
                Op::Mul => !self.terms.is_linear_operation(term),
                Op::Div | Op::Mod | Op::BvUdiv | Op::BvUrem | Op::BvSdiv | Op::BvSrem => true,
                op => matches!(op, Op::Concat | Op::Extract(..)),
            };
            let by_literal = matches!(node.op, Op::Div | Op::Mod) && self.terms.is_linear_operation(term);
            let sorts: Vec<Sort> = node.args.iter().map(|&arg| self.terms.sort(arg)).collect();
            if is_extra && seen.insert((node.op, by_literal, sorts.clone())) {
                let mut holes: Vec<Nonterminal> = sorts.iter().map(|&sort| self.nonterminal(sort)).collect();
                if by_literal {
                    holes[1] = self.literals.expect("the nonterminal for Int comes with one for literals");
                }
                self.operator(node.op, &holes);
                // A product in the specification is often there to describe a quotient.
                if node.op == Op::Mul && seen.insert((Op::Div, false, sorts)) {
                    self.operator(Op::Div, &holes);
                }
            }
        }
        if let Some(literals) = self.literals {
            let (integer, common) = (self.nonterminal(Sort::Int), self.grammar.rules.len());
            self.operator(Op::Div, &[integer, literals]);
            self.operator(Op::Mod, &[integer, literals]);
            self.grammar.rules[common..].iter_mut().for_each(|rule| rule.is_rare = true);
        }
    }

    /// The nonterminal for a sort, which gets the sort's common rules when it is first asked for.
    fn nonterminal(&mut self, sort: Sort) -> Nonterminal {
        if let Some(known) = self.grammar.sorts.iter().position(|&other| other == sort) {
            return known;
        }
        let head = self.with_constants(sort);
        let truth = self.nonterminal(Sort::Bool);
        let operators: &[Op] = match sort {
            Sort::Bool => return head,
            Sort::Int => &INT_OPERATORS,
            Sort::BitVec(_) => &BIT_OPERATORS,
        };
        for &op in operators {
            self.operator(op, &[head; 2][..if matches!(op, Op::BvNot | Op::BvNeg) { 1 } else { 2 }]);
        }
        self.operator(Op::Ite, &[truth, head, head]);
        if sort == Sort::Int {
            let literals = self.with_constants(sort);
            self.literals = Some(literals);
            self.operator(Op::Mul, &[literals, head]);
            self.rule("<", &[head; 2], |terms, holes| {
                let reversed = terms.apply(Op::Le, &[holes[1], holes[0]]);
                terms.not(reversed)
            });
        }
        head
    }

    fn with_constants(&mut self, sort: Sort) -> Nonterminal {
        let head = self.grammar.sorts.len();
        self.grammar.sorts.push(sort);
        self.grammar.rules.push(Rule { head, holes: Vec::new(), body: None, text: Vec::new(), is_rare: false });
        head
    }

    fn operator(&mut self, op: Op, holes: &[Nonterminal]) {
        let name = match op {
            Op::Add => "+".to_owned(),
            Op::Sub => "-".to_owned(),
            Op::Mul => "*".to_owned(),
            Op::Le => "<=".to_owned(),
            Op::Eq => "=".to_owned(),
            Op::Extract(high, low) => format!("(_ extract {high} {low})"),
            _ => format!("{op:?}").to_lowercase(),
        };
        self.rule(&name, holes, |terms, holes| terms.apply(op, holes));
    }

    fn rule(&mut self, name: &str, holes: &[Nonterminal], meaning: impl FnOnce(&mut Terms, &[Term]) -> Term) {
        let parts: Vec<Term> =
            (0..).zip(holes).map(|(at, &hole)| self.terms.leaf(Op::Hole(at), self.grammar.sorts[hole])).collect();
        let body = meaning(self.terms, &parts);
        let head = self.nonterminal(self.terms.sort(body));
        let mut text = vec![" ".to_owned(); holes.len() + 1];
        (text[0], text[holes.len()]) = (format!("({name} "), ")".to_owned());
        self.grammar.rules.push(Rule { head, holes: holes.to_vec(), body: Some(body), text, is_rare: false });
    }
}
