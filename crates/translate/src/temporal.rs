//! Temporal operators over a lasso of the current length.
//!
//! A formula with nothing but primes and `after` reads the states ahead of it directly. Those past the end of the
//! lasso are tied to the states they repeat, so its translation serves every length. Only the few gates that this
//! file builds depend on the length.
//!
//! A past operator can tell the turns of the loop apart, but only as many as past operators nest. So a moment has a
//! round, and from that depth on all rounds agree (Biere, Heljanko, Junttila, Latvala and Schuppan's virtual unrolling).

use std::rc::Rc;

use tombac_circuit::Lit;
use tombac_logic::{Expr, Formula, Node, Traits};

use crate::error::Result;
use crate::matrix::Matrix;
use crate::translator::{Moment, Translator};

/// The operands of `hold until goal`, or of a past operator of the same build. A dual operator (`releases`,
/// `triggered`) is that with both operands and the result negated.
#[derive(Clone, Copy)]
struct Until {
    whole: Formula,
    hold: Option<Formula>,
    goal: Formula,
    is_dual: bool,
    positive: bool,
}

impl Translator<'_> {
    pub fn next_moment(&self) -> Moment {
        Moment { time: self.moment.time + 1, ..self.moment }
    }

    fn is_last(&self) -> bool {
        self.moment.time as usize + 1 == self.loops.len()
    }

    /// Each state where the loop may start, in the next round, with the literal that says it does.
    fn loop_starts(&self) -> Vec<(Lit, Moment)> {
        let round = self.moment.round + 1;
        self.loops.iter().zip(0..).map(|(&starts, time)| (starts, Moment { time, round })).collect()
    }

    pub fn primed(&mut self, expr: Expr) -> Result<Rc<Matrix>> {
        if !(self.is_last() && self.logic.traits(expr).has(Traits::TEMPORAL)) {
            return self.at(self.next_moment(), |this| this.expr(expr));
        }
        let mut result = Matrix::new(self.logic.arity(expr)).known_functional(true);
        for (starts, moment) in self.loop_starts() {
            let there = self.at(moment, |this| this.guarded(starts, |this| this.expr(expr)))?;
            result = self.algebra.choose(starts, &there, &result)?;
        }
        Ok(Rc::new(result))
    }

    fn formula_at(&mut self, moment: Moment, formula: Formula, positive: bool) -> Result<Lit> {
        self.at(moment, |this| this.formula(formula, positive))
    }

    fn after(&mut self, formula: Formula, positive: bool) -> Result<Lit> {
        if !(self.is_last() && self.logic.traits(formula).has(Traits::TEMPORAL)) {
            return self.formula_at(self.next_moment(), formula, positive);
        }
        let mut ways = Vec::new();
        for (starts, moment) in self.loop_starts() {
            let there = self.formula_at(moment, formula, positive)?;
            ways.push(self.circuit().and(starts, there));
        }
        Ok(self.circuit().or_all(ways))
    }

    /// The formula in the previous state, or `initially` if there is none.
    fn before(&mut self, formula: Formula, positive: bool, initially: Lit) -> Result<Lit> {
        let Moment { time, round } = self.moment;
        let earlier = match time.checked_sub(1) {
            Some(time) => self.formula_at(Moment { time, round }, formula, positive)?,
            None => initially,
        };
        let Some(round) = round.checked_sub(1) else { return Ok(earlier) };
        let last = self.formula_at(Moment { time: self.loops.len() as u32 - 1, round }, formula, positive)?;
        let starts_here = self.loops[time as usize];
        Ok(self.circuit().ite(starts_here, last, earlier))
    }

    pub fn temporal(&mut self, whole: Formula, positive: bool) -> Result<Lit> {
        if self.monitors.is_some() {
            return self.monitored(whole, positive);
        }
        let until = |hold, goal, is_dual| Until { whole, hold, goal, is_dual, positive };
        let moment = Moment { round: self.moment.round.min(self.logic.past_depth(whole) as u32), ..self.moment };
        self.at(moment, |this| match *this.logic.node(whole) {
            Node::After(inner) => this.after(inner, positive),
            Node::Before(inner) => this.before(inner, positive, Lit::FALSE),
            Node::Eventually(goal) => this.future(until(None, goal, false)),
            Node::Always(goal) => this.future(until(None, goal, true)),
            Node::Until(hold, goal) => this.future(until(Some(hold), goal, false)),
            Node::Releases(hold, goal) => this.future(until(Some(hold), goal, true)),
            Node::Once(goal) => this.past(until(None, goal, false)),
            Node::Historically(goal) => this.past(until(None, goal, true)),
            Node::Since(hold, goal) => this.past(until(Some(hold), goal, false)),
            Node::Triggered(hold, goal) => this.past(until(Some(hold), goal, true)),
            ref node => unreachable!("{node:?} is not a formula"),
        })
    }

    /// `goal or (hold and rest)` at a moment, with `rest` and the result as for the plain operator.
    fn unfold(&mut self, until: Until, moment: Moment, rest: Lit) -> Result<Lit> {
        let mut operand = |formula| Ok(self.formula_at(moment, formula, until.positive)?.negate_if(until.is_dual));
        let (goal, hold): (Result<Lit>, _) = (operand(until.goal), until.hold.map_or(Ok(Lit::TRUE), operand));
        let goes_on = self.circuit().and(hold?, rest);
        Ok(self.circuit().or(goal?, goes_on))
    }

    fn past(&mut self, until: Until) -> Result<Lit> {
        let rest = self.before(until.whole, until.positive, Lit::constant(until.is_dual))?.negate_if(until.is_dual);
        Ok(self.unfold(until, self.moment, rest)?.negate_if(until.is_dual))
    }

    fn future(&mut self, until: Until) -> Result<Lit> {
        let (logic, now) = (self.logic, self.moment);
        let is_steady = now.round as usize == logic.past_depth(until.whole);
        let settles = match *logic.node(until.goal) {
            Node::Always(_) => !until.is_dual,
            Node::Eventually(_) => until.is_dual,
            _ => false,
        };
        let plain = if until.hold.is_none() && settles {
            // `eventually always` and `always eventually` look at the loop alone.
            let end = Moment { time: self.loops.len() as u32 - 1, round: logic.past_depth(until.whole) as u32 };
            self.unfold(until, end, Lit::FALSE)?
        } else if until.hold.is_none() && now.time == 0 && logic.past_depth(until.whole) == 0 {
            let moments = (0..self.loops.len() as u32).map(|time| Moment { time, round: 0 });
            let goals = moments.map(|moment| self.unfold(until, moment, Lit::FALSE)).collect::<Result<Vec<_>>>()?;
            self.circuit().or_all(goals)
        } else if self.is_last() && is_steady {
            let rest = self.within_one_turn(until)?;
            self.unfold(until, now, rest)?
        } else {
            let rest = self.after(until.whole, until.positive)?.negate_if(until.is_dual);
            self.unfold(until, now, rest)?
        };
        Ok(plain.negate_if(until.is_dual))
    }

    /// From the start of the loop, the goal is met before the end of the lasso. A further turn would show nothing new.
    fn within_one_turn(&mut self, until: Until) -> Result<Lit> {
        let (mut rest, mut ways) = (Lit::FALSE, Vec::new());
        for (starts, moment) in self.loop_starts().into_iter().rev() {
            rest = self.unfold(until, moment, rest)?;
            ways.push(self.circuit().and(starts, rest));
        }
        Ok(self.circuit().or_all(ways))
    }
}
