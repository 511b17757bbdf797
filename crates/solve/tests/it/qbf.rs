//! A plain decision procedure for QDIMACS, which shares only the SAT solver with the code that it judges.

use std::collections::{BTreeMap, BTreeSet};

use tombac_sat::{Backend, Outcome, Solver};
use tombac_solve::Budget;

/// Its place in the file, and the literals that are still open.
type Clause = (usize, Vec<i32>);

pub struct Qbf {
    /// For each variable, its block from the outside in. Odd blocks are universal.
    blocks: Vec<usize>,
    clauses: Vec<Clause>,
}

impl Qbf {
    pub fn read(text: &str) -> Self {
        let numbers = |words: &str| -> Vec<i32> {
            let mut numbers: Vec<i32> = words.split(' ').map(|word| word.parse().unwrap()).collect();
            assert_eq!(numbers.pop(), Some(0));
            numbers
        };
        let (mut blocks, mut clauses, mut block, mut declared) = (Vec::new(), Vec::new(), 0, 0);
        for line in text.lines() {
            match line.split_once(' ') {
                Some(("c", _)) => {}
                Some(("p", header)) => {
                    let sizes: Vec<usize> = header.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
                    (blocks, declared) = (vec![0; sizes[0] + 1], sizes[1]);
                }
                Some((kind @ ("e" | "a"), words)) => {
                    block += usize::from((block % 2 == 1) != (kind == "a"));
                    numbers(words).into_iter().for_each(|variable| blocks[variable as usize] = block);
                }
                _ => clauses.push((clauses.len(), numbers(line))),
            }
        }
        assert_eq!(clauses.len(), declared);
        Self { blocks, clauses }
    }

    pub fn variables(&self) -> usize {
        self.blocks.len() - 1
    }

    pub fn has_universals(&self) -> bool {
        self.blocks.iter().any(|block| block % 2 == 1)
    }

    pub fn is_true(&self) -> bool {
        self.decide(self.clauses.clone()).is_ok()
    }

    fn block(&self, literal: i32) -> usize {
        self.blocks[literal.unsigned_abs() as usize]
    }

    /// If the formula is false, the places of some clauses that are false by themselves.
    fn decide(&self, clauses: Vec<Clause>) -> Result<(), Vec<usize>> {
        components(clauses).into_iter().try_for_each(|clauses| {
            let literals = clauses.iter().flat_map(|(_, literals)| literals).copied();
            match literals.min_by_key(|&literal| self.block(literal)) {
                Some(outermost) if self.block(outermost) % 2 == 1 => {
                    let given = |literal: i32| {
                        assigned(&clauses, |each| (each.abs() == literal.abs()).then_some(each == literal))
                    };
                    self.decide(given(outermost)).and_then(|()| self.decide(given(-outermost)))
                }
                outermost => self.choose(&clauses, outermost.map_or(0, |literal| self.block(literal))),
            }
        })
    }

    /// Tries values for an existential block. After each failure it must satisfy one of the clauses to blame.
    fn choose(&self, clauses: &[Clause], block: usize) -> Result<(), Vec<usize>> {
        let is_last =
            clauses.iter().flat_map(|(_, literals)| literals).all(|&literal| self.block(literal).is_multiple_of(2));
        let is_own = |literal: i32| is_last || self.block(literal) == block;
        let (mut solver, mut variables, mut selectors) = (Solver::new(Backend::Cdcl), BTreeMap::new(), BTreeMap::new());
        let mut required = Vec::new();
        for (place, literals) in clauses {
            let selector = solver.new_variable();
            let own = literals.iter().filter(|&&literal| is_own(literal));
            let mut clause: Vec<i32> = own
                .map(|literal| {
                    *variables.entry(literal.abs()).or_insert_with(|| solver.new_variable()) * literal.signum()
                })
                .collect();
            required.extend((clause.len() == literals.len()).then_some(selector));
            clause.push(-selector);
            solver.add_clause(&clause);
            selectors.insert(*place, selector);
        }
        let mut blamed = Vec::new();
        loop {
            let values = match solver.solve(&required, None, &Budget::default()).unwrap() {
                Outcome::Sat(values) => values,
                Outcome::Unsat(core) => {
                    blamed.extend(
                        selectors.iter().filter(|(_, selector)| core.contains(selector)).map(|(place, _)| place),
                    );
                    return Err(Vec::from_iter(BTreeSet::from_iter(blamed)));
                }
                Outcome::Unknown(reason) => panic!("{reason}"),
            };
            let value = |literal: i32| Some(values[*variables.get(&literal.abs())? as usize] == (literal > 0));
            let Err(places) = self.decide(assigned(clauses, value)) else { return Ok(()) };
            solver.add_clause(&Vec::from_iter(places.iter().map(|place| selectors[place])));
            blamed.extend(places);
        }
    }
}

/// What is left of the clauses once some literals have values.
fn assigned(clauses: &[Clause], value: impl Fn(i32) -> Option<bool>) -> Vec<Clause> {
    let open = clauses.iter().filter(|(_, literals)| literals.iter().all(|&literal| value(literal) != Some(true)));
    open.map(|(place, literals)| (*place, literals.iter().copied().filter(|&each| value(each).is_none()).collect()))
        .collect()
}

/// Groups of clauses that share no variable.
fn components(clauses: Vec<Clause>) -> Vec<Vec<Clause>> {
    let mut parents: BTreeMap<i32, i32> = BTreeMap::new();
    let root = |parents: &BTreeMap<i32, i32>, literal: i32| {
        std::iter::successors(Some(literal.abs()), |variable| parents.get(variable).copied()).last().unwrap()
    };
    for pair in clauses.iter().flat_map(|(_, literals)| literals.windows(2)) {
        let (a, b) = (root(&parents, pair[0]), root(&parents, pair[1]));
        if a != b {
            parents.insert(a.max(b), a.min(b));
        }
    }
    let mut groups: BTreeMap<Option<i32>, Vec<Clause>> = BTreeMap::new();
    for clause in clauses {
        groups.entry(clause.1.first().map(|&literal| root(&parents, literal))).or_default().push(clause);
    }
    groups.into_values().collect()
}

#[test]
fn the_order_of_quantifiers_matters() {
    let equal = "1 -2 0\n-1 2 0\n";
    assert!(Qbf::read(&format!("p cnf 2 2\na 1 0\ne 2 0\n{equal}")).is_true());
    assert!(!Qbf::read(&format!("p cnf 2 2\ne 2 0\na 1 0\n{equal}")).is_true());
}
