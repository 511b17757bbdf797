//! Random formulas over the tiny bounds of a [`Layout`].

use fastrand::Rng;
use tombac_bounds::{Atom, Relation};
use tombac_logic::{
    Arrow, Comparison, Decl, Expr, Formula, Int, IntBinary, IntUnary, Logic, Multiplicity, Overflow, Problem,
    Quantifier, Ray, Variable,
};

use crate::layout::Layout;

#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    pub higher_order: bool,
    pub time: bool,
    /// The bit width, if there are integers.
    pub width: Option<u32>,
    /// Keeps to what a wide universe supports.
    pub scalar_ints: bool,
    pub wide: bool,
    /// `Int` holds only some integers of width 3.
    pub has_gaps: bool,
    /// A first constraint keeps a relation free of cycles.
    pub is_acyclic: bool,
    /// Four or five atoms, and often a ternary relation.
    pub is_large: bool,
}

pub const BINARY: [IntBinary; 11] = {
    use IntBinary::*;
    [Add, Subtract, Multiply, Divide, Remainder, And, Or, Xor, ShiftLeft, ShiftRight, ShiftRightUnsigned]
};
pub const UNARY: [IntUnary; 4] = [IntUnary::Negate, IntUnary::Not, IntUnary::Absolute, IntUnary::Sign];
const MULTIPLICITIES: [Multiplicity; 4] =
    [Multiplicity::Set, Multiplicity::Lone, Multiplicity::Some, Multiplicity::One];

struct Generator {
    random: Rng,
    features: Features,
    logic: Logic,
    layout: Layout,
    scope: Vec<Variable>,
    /// How many more costly quantifiers may be nested.
    costly: u32,
}

/// The same seed gives the same formula whether or not the universe is wide.
pub fn problem(seed: u64, features: Features, overflow: Overflow) -> Problem {
    let mut random = Rng::with_seed(seed);
    let layout = Layout::new(&mut random, features);
    let mut generator = Generator { random, features, logic: Logic::new(), layout, scope: Vec::new(), costly: 3 };
    let mut constraints: Vec<Formula> = (0..generator.random.usize(1..4)).map(|_| generator.constraint()).collect();
    let Generator { mut logic, layout, .. } = generator;
    if features.is_acyclic {
        let edges = logic.relation(layout.field);
        constraints.insert(0, logic.acyclic(edges));
    }
    if layout.bounds.bound(layout.field).functional {
        let [all, function] = [layout.all, layout.field].map(|relation| logic.relation(relation));
        let prefixes = if layout.field.arity() == 3 { logic.product(all, all) } else { all };
        let arrow = Arrow::product(Arrow::Plain(prefixes), Multiplicity::Set, Multiplicity::Lone, Arrow::Plain(all));
        let is_function = logic.arrow_multiplicities(function, &arrow);
        constraints.push(if layout.field.is_mutable() { logic.always(is_function) } else { is_function });
    }
    Problem { overflow, steps: layout.steps, ..Problem::new(logic, layout.bounds, constraints) }
}

/// Calls a builder after generating its arguments.
macro_rules! make {
    ($generator:ident.$builder:ident($($argument:expr),*)) => {{
        let arguments = ($($argument,)*);
        make!(@call $generator.$builder arguments $($argument)*)
    }};
    (@call $g:ident.$b:ident $t:ident $x:tt) => { $g.logic.$b($t.0) };
    (@call $g:ident.$b:ident $t:ident $x:tt $y:tt) => { $g.logic.$b($t.0, $t.1) };
    (@call $g:ident.$b:ident $t:ident $x:tt $y:tt $z:tt) => { $g.logic.$b($t.0, $t.1, $t.2) };
}

impl Generator {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }

    fn leaf(&mut self, arity: usize) -> Expr {
        let variables: Vec<Variable> =
            self.scope.iter().copied().filter(|&v| self.logic.variable_arity(v) == arity).collect();
        if !variables.is_empty() && self.random.u8(..3) > 0 {
            return make!(self.variable(self.pick(&variables)));
        }
        let Layout { all, set, field, .. } = self.layout;
        let relations: Vec<Relation> = [all, set, field].into_iter().filter(|r| r.arity() == arity).collect();
        match (&relations[..], arity) {
            ([], 2) if self.random.bool() => make!(self.join(self.leaf(1), self.leaf(3))),
            ([], 2) => make!(self.join(self.leaf(3), self.leaf(1))),
            ([], _) => make!(self.product(self.leaf(1), self.leaf(2))),
            _ => make!(self.relation(self.pick(&relations))),
        }
    }

    fn arity(&mut self) -> usize {
        self.random.usize(1..=self.layout.field.arity())
    }

    /// Often one of the forms that only the top of a problem gives a special meaning.
    fn constraint(&mut self) -> Formula {
        match self.random.u8(..8) {
            0 | 1 => self.simple_fact(),
            2 => self.quantified(Quantifier::Some, 3),
            3 => make!(self.not(self.quantified(Quantifier::All, 3))),
            4 if self.features.scalar_ints => make!(self.iff(self.within_ray(2), self.formula(1))),
            _ => self.formula(4),
        }
    }

    /// A fact that fixes some tuples or makes some equal, for tightening to use.
    fn simple_fact(&mut self) -> Formula {
        let relation = self.pick(&[self.layout.set, self.layout.field]);
        let (value, upper) = (self.logic.relation(relation), self.layout.bounds.bound(self.layout.set).upper.clone());
        let mut atom = || self.logic.atom(Atom(self.random.u32(..upper.len() as u32)));
        let (first, second) = (atom(), atom());
        let row = self.logic.domain_restriction(first, value);
        match self.random.u8(..5) {
            0 => self.logic.no(row),
            1 => make!(self.subset(first, self.leaf(1))),
            2 if relation.arity() > 1 => {
                make!(self.equal(self.logic.join(first, value), self.logic.join(second, value)))
            }
            3 => make!(self.equal(self.leaf(1), make!(self.join(first, self.leaf(2))))),
            _ => make!(self.iff(self.logic.some(row), make!(self.subset(second, self.leaf(1))))),
        }
    }

    /// The integers beyond some member of a set, and that as a join, which a wide universe cannot list.
    fn ray(&mut self, depth: u32) -> (Ray, Option<Expr>) {
        let base = match self.random.u8(..3) {
            0 => self.expr(1, depth),
            _ => make!(self.int_atom(make!(self.int_binary(self.pick(&BINARY[..4]), self.int(0), self.int(depth))))),
        };
        let ray = Ray { base: make!(self.intersection(base, self.logic.ints())), upwards: self.random.bool() };
        let atoms: Vec<Expr> = self.layout.bounds.universe().ints().map(|(_, atom)| self.logic.atom(atom)).collect();
        let steps: Vec<Expr> = atoms.windows(2).map(|pair| self.logic.product(pair[0], pair[1])).collect();
        let less = make!(self.closure(self.logic.union_all(2, steps)));
        let joined = if ray.upwards { self.logic.join(base, less) } else { self.logic.join(less, base) };
        (ray, (!self.features.wide).then_some(joined))
    }

    fn within_ray(&mut self, depth: u32) -> Formula {
        match (self.expr(1, depth), self.ray(depth)) {
            (set, (ray, None)) => self.logic.subset_of_ray(set, ray),
            (set, (_, Some(ray))) => self.logic.subset(set, ray),
        }
    }

    fn bind<T>(
        &mut self,
        multiplicity: Multiplicity,
        domain: Expr,
        body: impl FnOnce(&mut Self, Expr) -> T,
    ) -> (Decl, T) {
        let variable = self.logic.new_variable("v", self.logic.arity(domain));
        self.scope.push(variable);
        let value = self.logic.variable(variable);
        let body = body(self, value);
        self.scope.pop();
        (Decl { variable, multiplicity, domain }, body)
    }

    /// Possibly a set that holds every integer, for the places where a wide universe allows one.
    fn tested(&mut self, arity: usize, depth: u32) -> Expr {
        match (self.random.u8(..8), arity) {
            (0, 1) => self.logic.ints(),
            (1, 1) => make!(self.difference(self.logic.ints(), self.expr(1, depth))),
            (2, 1) => make!(self.union(self.logic.ints(), self.expr(1, depth))),
            (0, 2) => make!(self.product(self.expr(1, depth), self.logic.ints())),
            (1, 2) => make!(self.identity(self.logic.univ())),
            (2, 2) => make!(self.reflexive_closure(self.expr(2, depth), self.logic.univ())),
            _ => self.expr(arity, depth),
        }
    }

    fn expr(&mut self, arity: usize, depth: u32) -> Expr {
        let Some(d) = depth.checked_sub(1) else { return self.leaf(arity) };
        let has_ints = self.features.width.is_some();
        match (self.random.u8(..18), arity) {
            (0, _) => make!(self.union(self.expr(arity, d), self.expr(arity, d))),
            (1, _) => make!(self.intersection(self.expr(arity, d), self.tested(arity, d))),
            (2, _) => make!(self.difference(self.expr(arity, d), self.tested(arity, d))),
            (3, _) => make!(self.if_expr(self.formula(d), self.expr(arity, d), self.expr(arity, d))),
            (4 | 5, _) => make!(self.join(self.expr(arity, d), self.expr(2, d))),
            (6, _) => make!(self.join(self.expr(2, d), self.expr(arity, d))),
            (7, _) if self.features.time => make!(self.prime(self.expr(arity, d))),
            (8 | 9, 3) => make!(self.product(self.expr(1, d), self.expr(2, d))),
            (10, 3) => make!(self.product(self.expr(2, d), self.expr(1, d))),
            (11, 3) => make!(self.override_with(self.expr(3, d), self.expr(3, d))),
            (12, 3) => make!(self.domain_restriction(self.tested(1, d), self.expr(3, d))),
            (13, 3) => make!(self.range_restriction(self.expr(3, d), self.tested(1, d))),
            (14, 3) => make!(self.projection(self.expr(3, d), &[2, 0, 1])),
            (16 | 17, 1) if has_ints => {
                let (set, inside) = (self.expr(1, d), self.random.bool());
                match self.ray(d) {
                    (ray, None) => self.logic.filter_by_ray(set, ray, inside),
                    (_, Some(ray)) if inside => self.logic.intersection(set, ray),
                    (_, Some(ray)) => self.logic.difference(set, ray),
                }
            }
            (8, _) => {
                let domain = self.expr(1, d);
                let (first, (rest, body)) = self.bind(Multiplicity::One, domain, |g, _| match arity {
                    1 => (None, g.formula(d)),
                    _ => {
                        let domain = g.expr(1, 0);
                        let (second, body) = g.bind(Multiplicity::One, domain, |g, _| g.formula(d));
                        (Some(second), body)
                    }
                });
                self.logic.comprehension(&[first].into_iter().chain(rest).collect::<Vec<_>>(), body)
            }
            (9 | 10, 1) if has_ints => make!(self.int_atom(self.int(d))),
            (11, 1) if has_ints && self.random.u8(..4) == 0 => make!(self.int_bits(self.int(d))),
            (12, 1) => make!(self.join(self.expr(2, d), self.tested(1, d))),
            (13, 1) => make!(self.projection(self.expr(2, d), &[1])),
            (14, 1) if has_ints && !self.features.scalar_ints => {
                let ints = self.logic.ints();
                let (decl, body) = self.bind(Multiplicity::One, ints, |g, _| g.formula(d));
                self.logic.comprehension(&[decl], body)
            }
            (9, 2) => make!(self.product(self.expr(1, d), self.expr(1, d))),
            (10, 2) => make!(self.transpose(self.expr(2, d))),
            (11, 2) => make!(self.closure(self.expr(2, d))),
            (12, 2) => make!(self.override_with(self.expr(2, d), self.expr(2, d))),
            (13, 2) => make!(self.domain_restriction(self.tested(1, d), self.leaf(2))),
            (14, 2) => make!(self.range_restriction(self.leaf(2), self.tested(1, d))),
            (15, 2) => make!(self.identity(self.expr(1, d))),
            (16, 2) => make!(self.join(self.expr(1, d), self.expr(3, d))),
            (17, 2) => make!(self.join(self.expr(3, d), self.expr(1, d))),
            (15, 1) => {
                let reach = make!(self.reflexive_closure(self.expr(2, d), self.logic.univ()));
                make!(self.join(self.expr(1, d), reach))
            }
            _ => self.leaf(arity),
        }
    }

    fn int(&mut self, depth: u32) -> Int {
        let d = depth.saturating_sub(1);
        let half = 1 << (self.features.width.unwrap() - 1);
        match self.random.u8(..if depth == 0 { 5 } else { 12 }) {
            0 => make!(self.constant(self.random.i64(-half..=half))),
            1 => make!(self.cardinality(self.expr(1 + depth as usize % 2, d))),
            2 => make!(self.sum_atoms(self.expr(1, d))),
            3 => make!(self.sum_atoms(self.leaf(1))),
            4 => make!(self.sum_atoms(make!(self.join(self.leaf(1), self.leaf(2))))),
            5 => make!(self.int_unary(self.pick(&UNARY), self.int(d))),
            6 => make!(self.if_int(self.formula(d), self.int(d), self.int(d))),
            7 => {
                let domain = self.expr(1, d);
                let (decl, body) = self.bind(Multiplicity::One, domain, |g, _| g.int(d));
                self.logic.sum(&[decl], body)
            }
            _ => make!(self.int_binary(self.pick(&BINARY), self.int(d), self.int(d))),
        }
    }

    fn predicate(&mut self, d: u32) -> Formula {
        let arity = self.arity();
        match self.random.u8(..if self.features.width.is_some() { 16 } else { 7 }) {
            0 | 1 => make!(self.subset(self.expr(arity, d), self.tested(arity, d))),
            2 | 3 => make!(self.equal(self.expr(arity, d), self.expr(arity, d))),
            4 => make!(self.multiplicity(self.pick(&MULTIPLICITIES[1..]), self.expr(arity, d))),
            5 => make!(self.at_most(self.expr(arity, d), self.random.usize(..4))),
            6 => match self.random.u8(..4) {
                0 => make!(self.total_order(self.expr(1, 0), self.expr(1, 1), self.expr(2, 1))),
                1 => make!(self.acyclic(self.expr(2, d))),
                2 => {
                    let (domain, reach) = (self.expr(1, 1), make!(self.closure(self.expr(2, d))));
                    let (decl, body) =
                        self.bind(Multiplicity::One, domain, |g, x| make!(g.subset(x, g.logic.join(x, reach))));
                    self.logic.exists(&[decl], body)
                }
                _ => make!(self.equal(self.leaf(2), make!(self.transpose(self.leaf(2))))),
            },
            7 | 8 => self.within_ray(d),
            _ => {
                let comparison = self.pick(&[Comparison::Equal, Comparison::Less, Comparison::LessOrEqual]);
                make!(self.compare(comparison, self.int(d), self.int(d)))
            }
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, d: u32) -> Formula {
        let named = self.logic.relation(self.layout.few);
        let (costly, kind) = (self.costly, self.random.u8(..8));
        let (mut multiplicity, mut arrow) = (Multiplicity::One, None);
        let domain = match kind {
            0..3 if self.features.higher_order && costly >= 1 => {
                (multiplicity, self.costly) = (self.pick(&MULTIPLICITIES[..3]), costly - 1);
                make!(self.intersection(named, self.expr(1, 1)))
            }
            3 | 4 if self.features.higher_order && costly >= 2 => {
                let takes_ints = self.features.width == Some(2) && costly == 3 && self.random.bool();
                (multiplicity, self.costly) = (Multiplicity::Set, if takes_ints { 0 } else { costly - 2 });
                let mut from = self.logic.relation(self.layout.set);
                if self.features.is_large {
                    from = self.logic.intersection(from, named);
                }
                let is_ternary = self.layout.field.arity() == 3 && self.random.bool();
                let to = if takes_ints { self.logic.ints() } else { named };
                let size = if takes_ints { Multiplicity::One } else { self.pick(&MULTIPLICITIES) };
                let mut typed = Arrow::product(Arrow::Plain(from), Multiplicity::Set, size, Arrow::Plain(to));
                if is_ternary {
                    let first = Arrow::Plain(self.logic.atom(Atom(0)));
                    typed = Arrow::product(first, Multiplicity::Set, Multiplicity::Set, typed);
                }
                let arrow = arrow.insert(typed);
                self.logic.arrow_domain(arrow)
            }
            5..8 if self.features.width.is_some() && costly >= 1 => {
                self.costly = costly.saturating_sub(if self.features.width > Some(3) { 3 } else { 2 });
                if kind == 5 { make!(self.difference(self.logic.ints(), self.leaf(1))) } else { self.logic.ints() }
            }
            0 if self.features.is_large => self.logic.relation(self.layout.field),
            _ => self.expr(1 + usize::from(kind == 0), d.min(2)),
        };
        let (decl, body) = self.bind(multiplicity, domain, |g, variable| {
            let body = g.formula(d);
            match (arrow.map(|arrow| g.logic.arrow_multiplicities(variable, &arrow)), quantifier) {
                (Some(typed), Quantifier::All) => g.logic.implies(typed, body),
                (Some(typed), Quantifier::Some) => g.logic.and(typed, body),
                (None, _) => body,
            }
        });
        self.costly = costly;
        self.logic.quantified(quantifier, &[decl], body)
    }

    fn formula(&mut self, depth: u32) -> Formula {
        let Some(d) = depth.checked_sub(1) else { return self.predicate(0) };
        match self.random.u8(..if self.features.time { 26 } else { 14 }) {
            0 | 1 => make!(self.not(self.formula(d))),
            2 => make!(self.and(self.formula(d), self.formula(d))),
            3 => make!(self.or(self.formula(d), self.formula(d))),
            4 => make!(self.implies(self.formula(d), self.formula(d))),
            5 => make!(self.iff(self.formula(d), self.formula(d))),
            6 => make!(self.if_formula(self.formula(d), self.formula(d), self.formula(d))),
            7..11 => {
                let quantifier = self.pick(&[Quantifier::All, Quantifier::Some]);
                self.quantified(quantifier, d)
            }
            14 | 15 => make!(self.after(self.formula(d))),
            16 | 17 => make!(self.always(self.formula(d))),
            18 => make!(self.eventually(self.formula(d))),
            19 => make!(self.until(self.formula(d), self.formula(d))),
            20 => make!(self.releases(self.formula(d), self.formula(d))),
            21 => make!(self.before(self.formula(d))),
            22 => make!(self.historically(self.formula(d))),
            23 => make!(self.once(self.formula(d))),
            24 => make!(self.since(self.formula(d), self.formula(d))),
            25 => make!(self.triggered(self.formula(d), self.formula(d))),
            _ => self.predicate(d.min(2)),
        }
    }
}
