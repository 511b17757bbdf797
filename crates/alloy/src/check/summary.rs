//! Gathers what the facts and each command use.

use std::sync::Arc;

use tombac_budget::{Meter, StopReason};
use tombac_syntax::ast::NaryOp;

use crate::command::{Command, Goal};
use crate::world::{FuncId, Op, Summary, TermId, World};

/// Every body that is called must have been checked.
pub(super) fn summarize(world: &mut World, commands: &mut [Command], meter: &mut Meter) -> Result<(), StopReason> {
    let mut background = Summary::default();
    for term in world.background_terms() {
        background.add_term(world, term);
        meter.spend(world[term].size as usize)?;
    }
    background.add_callees(world);
    background.is_temporal |= world.has_var_sig || world.fields.iter().any(|field| field.is_var);
    world.background = background;

    for command in commands {
        let mut summary = Summary::default();
        for link in command.links.iter_mut().map(Arc::make_mut) {
            let terms = match link.goal {
                Goal::None => Vec::new(),
                Goal::Formula(term) => vec![term],
                Goal::Func(func) => {
                    summary.callees.insert(func);
                    world[func].groups.iter().map(|&(_, bound)| bound).chain(world[func].returns).collect()
                }
            };
            for term in terms {
                summary.add_term(world, term);
                meter.spend(world[term].size as usize)?;
            }
            summary.add_callees(world);
            meter.spend(summary.callees.len() + summary.numbers.len() + summary.strings.len())?;
            link.summary = summary.clone();
        }
    }
    Ok(())
}

impl Summary {
    pub fn add_term(&mut self, world: &World, root: TermId) {
        for term in world.descendants(root) {
            match (term.op, &term.args[..]) {
                (Op::String(string), _) => _ = self.strings.insert(string),
                (Op::Number(number), _) => _ = self.numbers.insert((number, term.span)),
                (Op::Call(func), _) => _ = self.callees.insert(func),
                (Op::Nary(NaryOp::Difference), &[zero, n]) if world[zero].op == Op::Number(0) => {
                    self.subtracted.insert(world[n].span);
                }
                (Op::Next, _) => self.uses_next = true,
                (op, _) => self.is_temporal |= op.is_temporal(),
            }
        }
    }

    /// Adds what the callees use, and theirs. Their bodies must have been checked.
    fn add_callees(&mut self, world: &World) {
        let mut pending: Vec<FuncId> = self.callees.iter().copied().collect();
        while let Some(func) = pending.pop() {
            let used = &world[func].summary;
            self.strings.extend(&used.strings);
            self.numbers.extend(&used.numbers);
            self.subtracted.extend(&used.subtracted);
            self.is_temporal |= used.is_temporal;
            self.uses_next |= used.uses_next;
            pending.extend(used.callees.iter().filter(|&&callee| self.callees.insert(callee)));
        }
    }
}
