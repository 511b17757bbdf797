use super::{Op, Operation, Sort, Tape, Term, Terms};

pub const BIT_OPERATORS: [Op; 13] = {
    use Op::*;
    [BvAnd, BvOr, BvXor, BvAdd, BvSub, BvMul, BvUdiv, BvUrem, BvSdiv, BvSrem, BvShl, BvLshr, BvAshr]
};

/// Random terms of one sort, and formulas about them.
pub struct Generator {
    pub terms: Terms,
    pub random: fastrand::Rng,
    pub sort: Sort,
    pub inputs: Vec<Term>,
    pub operators: Vec<Op>,
    /// Factors and divisors need not be literals.
    pub is_nonlinear: bool,
}

impl Generator {
    pub fn new(mut terms: Terms, sort: Sort, input: fn(u32) -> Op, operators: &[Op]) -> Self {
        let inputs = (0..3).map(|index| terms.leaf(input(index), sort)).collect();
        Self {
            terms,
            random: fastrand::Rng::with_seed(7),
            sort,
            inputs,
            operators: operators.to_vec(),
            is_nonlinear: false,
        }
    }

    pub fn term(&mut self, depth: usize) -> Term {
        let op = self.operators[self.random.usize(..self.operators.len())];
        let args = match (self.random.u8(..8), op) {
            (0, _) => return self.terms.number(self.sort, self.random.i8(-6..=6)),
            (choice, _) if depth == 0 || choice == 1 => return self.inputs[self.random.usize(..3)],
            (_, Op::Ite) => vec![self.formula(depth - 1), self.term(depth - 1), self.term(depth - 1)],
            (_, Op::BvNot | Op::BvNeg) => vec![self.term(depth - 1)],
            (_, Op::Div | Op::Mod) if self.is_nonlinear => {
                let [dividend, divisor, zero] = [self.term(depth - 1), self.term(0), self.terms.number(self.sort, 0)];
                let (is_zero, two) = (self.terms.equal(divisor, zero), self.terms.number(self.sort, 2));
                vec![dividend, self.terms.ite(is_zero, two, divisor)]
            }
            (_, Op::Mul | Op::Div | Op::Mod) if !self.is_nonlinear => {
                vec![self.term(depth - 1), self.terms.number(self.sort, [-3, -2, 2, 5][self.random.usize(..4)])]
            }
            _ => vec![self.term(depth - 1), self.term(depth - 1)],
        };
        self.terms.apply(op, &args)
    }

    pub fn formula(&mut self, depth: usize) -> Term {
        let orders = if self.sort == Sort::Int { [Op::Le, Op::Le] } else { [Op::BvUle, Op::BvSle] };
        let (op, args) = match self.random.usize(..if depth == 0 { 3 } else { 6 }) {
            choice @ 0..3 => (orders.get(choice).copied().unwrap_or(Op::Eq), [self.term(depth), self.term(depth)]),
            choice => (if choice == 3 { Op::Eq } else { Op::And }, [self.formula(depth - 1), self.formula(depth - 1)]),
        };
        let formula = self.terms.apply(op, &args);
        if self.random.bool() { self.terms.not(formula) } else { formula }
    }
}

#[test]
fn machine_words_agree_with_large_numbers() {
    let (numbers, mut random) = (Terms::default().numbers, fastrand::Rng::with_seed(1));
    for sort in [1, 5, 32, 63, 64].map(Sort::BitVec) {
        let top = 1 << (sort.width() - 1);
        let values = [0, 1, 3, top, top - 1, u64::MAX, random.u64(..), random.u64(..)].map(|value| value & sort.mask());
        for op in BIT_OPERATORS.into_iter().chain([Op::BvNot, Op::BvNeg, Op::BvUle, Op::BvSle]) {
            let result = if matches!(op, Op::BvUle | Op::BvSle) { Sort::Bool } else { sort };
            let operation = Operation { op, operand: sort, result };
            for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
                assert_eq!(
                    operation.apply(&numbers, [a, b, 0]),
                    operation.on_large(&numbers, a, b),
                    "{op:?} {a} {b} {sort}"
                );
            }
        }
    }
}

#[test]
fn simplification_and_both_evaluators_agree() {
    let integer_operators = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod, Op::Ite];
    for (sort, operators) in
        [(Sort::Int, &integer_operators[..]), (Sort::BitVec(4), &BIT_OPERATORS), (Sort::BitVec(90), &BIT_OPERATORS)]
    {
        let mut generator = Generator::new(Terms::default(), sort, Op::Param, operators);
        for _ in 0..500 {
            let term = generator.term(4);
            let Generator { terms, random, inputs, .. } = &mut generator;
            let mut number = || if random.bool() { random.i64(..) } else { random.i64(-1..2) };
            let arguments = [(); 3].map(|()| terms.number(sort, number()));
            let row = arguments.map(|argument| terms.value(argument).unwrap());
            // Binding one argument at a time takes the term through the rules for neutral operands.
            let inputs = inputs.iter().zip(arguments);
            let folded = inputs.fold(term, |term, (&input, argument)| terms.replace(term, input, argument));
            let tape = Tape::new(terms, term);
            assert_eq!(terms.value(folded), Some(tape.at(&row)));
            assert_eq!(tape.over(&[row]), [tape.at(&row)]);
        }
    }
}
