//! The configurations in which an instance is one too, found by evaluation alone.
//!
//! Connectives over switches become operations on sets of configurations, so each formula under them is evaluated once.
//! Where switches lie deeper, under a quantifier say, they are set one at a time until the formula has a value. The
//! answer may leave configurations out, but never holds a wrong one.

use std::collections::HashMap;

use tombac_bounds::Instance;
use tombac_budget::Budget;
use tombac_eval::Evaluator;
use tombac_frontend::family::{Set, Setting, Space, switched_nodes, switches_under};
use tombac_logic::{Formula, Logic, Node, NodeId, Problem};

/// For one formula and one instance. Beyond this the solver is likely to be quicker.
const MAX_EVALUATIONS: usize = 128;

enum Step {
    Known(Set),
    /// Indexes of other steps, of which all must hold if true, and otherwise one.
    Junction(bool, Vec<usize>),
    /// A formula, and the switches in it in ascending order.
    Evaluate(Formula, Vec<usize>),
}

pub(super) struct Generalizer {
    steps: Vec<Step>,
    /// For each constraint that mentions switches: its step, and those switches.
    constraints: Vec<(usize, Vec<usize>)>,
    /// By switch: the configurations in which it is on.
    on: Vec<Set>,
    strictness: Vec<i64>,
}

struct Planner<'a> {
    plan: Generalizer,
    logic: &'a mut Logic,
    space: &'a mut Space,
    is_switched: Vec<bool>,
    known: HashMap<(Formula, bool), usize>,
}

impl Planner<'_> {
    fn switches_in(&self, formula: Formula) -> Vec<usize> {
        switches_under(self.logic, &[formula.0], &self.is_switched)
    }

    fn add(&mut self, step: Step) -> usize {
        self.plan.steps.push(step);
        self.plan.steps.len() - 1
    }

    /// The step for where a formula holds, or without `holds` where it fails.
    fn step(&mut self, formula: Formula, holds: bool) -> usize {
        if let Some(&known) = self.known.get(&(formula, holds)) {
            return known;
        }
        let is_switched = self.is_switched[formula.0.index()];
        let step = match self.logic.node(formula).clone() {
            Node::Not(inner) => return self.step(inner, !holds),
            Node::Switch(switch) => {
                let on = self.plan.on[switch.index()];
                Step::Known(if holds { on } else { self.space.not(on) })
            }
            Node::And(parts) if is_switched => {
                Step::Junction(holds, parts.iter().map(|&part| self.step(part, holds)).collect())
            }
            Node::Or(parts) if is_switched => {
                Step::Junction(!holds, parts.iter().map(|&part| self.step(part, holds)).collect())
            }
            Node::Iff(left, right) if is_switched => {
                let cases = [true, false].map(|way| {
                    let both = vec![self.step(left, way), self.step(right, way == holds)];
                    self.add(Step::Junction(true, both))
                });
                Step::Junction(false, cases.into())
            }
            Node::IfFormula(condition, then, otherwise) if is_switched => {
                let branches = [(true, then), (false, otherwise)].map(|(way, branch)| {
                    let both = vec![self.step(condition, way), self.step(branch, holds)];
                    self.add(Step::Junction(true, both))
                });
                Step::Junction(false, branches.into())
            }
            _ => {
                let switches = if is_switched { self.switches_in(formula) } else { Vec::new() };
                Step::Evaluate(if holds { formula } else { self.logic.not(formula) }, switches)
            }
        };
        let index = self.add(step);
        self.known.insert((formula, holds), index);
        index
    }

    /// Only a guide, so every operator but negation counts as monotone.
    fn weigh(&mut self, roots: &[Formula]) {
        let mut pending: Vec<(NodeId, bool)> = roots.iter().map(|root| (root.0, true)).collect();
        let mut seen = std::collections::HashSet::new();
        while let Some((id, holds)) = pending.pop() {
            match self.logic.node(id) {
                Node::Switch(switch) => self.plan.strictness[switch.index()] += if holds { -1 } else { 1 },
                Node::Not(inner) => pending.push((inner.0, !holds)),
                node if self.is_switched[id.index()] && seen.insert((id, holds)) => {
                    node.for_each_child(|child| pending.push((child, holds)));
                }
                _ => {}
            }
        }
    }
}

impl Generalizer {
    /// Adds nodes to the problem's logic. `switches` says what each stands for.
    pub fn new(problem: &mut Problem, switches: &[Setting], space: &mut Space) -> Self {
        let on = switches.iter().map(|&setting| space.with(setting)).collect();
        let plan = Self { steps: Vec::new(), constraints: Vec::new(), on, strictness: vec![0; switches.len()] };
        let is_switched = switched_nodes(&problem.logic);
        let mut planner = Planner { plan, logic: &mut problem.logic, space, is_switched, known: HashMap::new() };
        planner.weigh(&problem.constraints);
        for &constraint in &problem.constraints {
            if planner.is_switched[constraint.0.index()] {
                let planned = (planner.step(constraint, true), planner.switches_in(constraint));
                planner.plan.constraints.push(planned);
            }
        }
        planner.plan
    }

    /// The switches in the constraints, some more than once.
    pub fn mentioned(&self) -> impl Iterator<Item = usize> {
        self.constraints.iter().flat_map(|(_, switches)| switches).copied()
    }

    /// By switch: how many more constraints it adds than it lifts when on.
    pub fn strictness(&self) -> &[i64] {
        &self.strictness
    }

    /// `instance` must solve the problem with its own switches.
    pub fn configurations(&self, instance: &Instance, problem: &Problem, budget: &Budget, space: &mut Space) -> Set {
        let mut evaluation = Evaluation {
            plan: self,
            problem,
            space,
            evaluator: Evaluator::new(&problem.logic, instance, problem.overflow).within(budget),
            own: &instance.switches,
            trial: instance.clone(),
            budget,
            known: vec![None; self.steps.len()],
            allowance: 0,
        };
        let mut holding = Vec::new();
        for (step, switches) in &self.constraints {
            let evaluated = evaluation.step(*step);
            if evaluated == Set::ALL {
                continue;
            }
            // This much is known even of a higher-order constraint, which cannot be evaluated.
            let alike = switches.iter().map(|&switch| evaluation.with(Set::ALL, switch, instance.switches[switch]));
            let alike = alike.collect();
            let alike = evaluation.space.and_all(alike);
            holding.push(evaluation.space.or(alike, evaluated));
        }
        evaluation.space.and_all(holding)
    }
}

struct Evaluation<'a> {
    plan: &'a Generalizer,
    problem: &'a Problem,
    space: &'a mut Space,
    evaluator: Evaluator<'a>,
    own: &'a [bool],
    /// The instance with other switches. Those past the end of its list are unknown to the evaluator.
    trial: Instance,
    budget: &'a Budget,
    known: Vec<Option<Set>>,
    allowance: usize,
}

impl Evaluation<'_> {
    fn with(&mut self, set: Set, switch: usize, is_on: bool) -> Set {
        let on = self.plan.on[switch];
        if is_on { self.space.and(set, on) } else { self.space.minus(set, on) }
    }

    fn step(&mut self, index: usize) -> Set {
        if let Some(known) = self.known[index] {
            return known;
        }
        let set = match self.plan.steps[index] {
            Step::Known(set) => set,
            Step::Junction(all, ref parts) => {
                let (mut sets, absorbing) = (Vec::new(), if all { Set::EMPTY } else { Set::ALL });
                for &part in parts {
                    sets.push(self.step(part));
                    if sets.last() == Some(&absorbing) {
                        break;
                    }
                }
                if all { self.space.and_all(sets) } else { self.space.or_all(sets) }
            }
            Step::Evaluate(formula, ref switches) if switches.is_empty() => {
                if self.evaluator.holds_with_skolems(formula) == Ok(true) { Set::ALL } else { Set::EMPTY }
            }
            Step::Evaluate(formula, ref switches) => {
                self.allowance = MAX_EVALUATIONS;
                self.by_cases(formula, switches, Set::ALL)
            }
        };
        *self.known[index].insert(set)
    }

    /// The part of `case` in which the formula holds. `case` fixes the formula's switches other than `open`.
    fn by_cases(&mut self, formula: Formula, open: &[usize], case: Set) -> Set {
        if case.is_empty() || self.allowance == 0 {
            return Set::EMPTY;
        }
        self.allowance -= 1;
        self.trial.switches.resize(open.first().copied().unwrap_or(self.own.len()), false);
        let evaluator = Evaluator::new(&self.problem.logic, &self.trial, self.problem.overflow);
        match (evaluator.within(self.budget).holds_with_skolems(formula), open) {
            (Ok(true), _) => case,
            (Err(_), &[switch, ref rest @ ..]) => {
                [self.own[switch], !self.own[switch]].into_iter().fold(Set::EMPTY, |all, is_on| {
                    self.trial.switches.truncate(switch);
                    self.trial.switches.push(is_on);
                    let narrower = self.with(case, switch, is_on);
                    let holds = self.by_cases(formula, rest, narrower);
                    self.space.or(all, holds)
                })
            }
            _ => Set::EMPTY,
        }
    }
}
