//! What a term uses that bears on a command's universe, gathered once so that no command walks the facts for it.

use std::collections::BTreeSet;

use tombac_syntax::Span;
use tombac_syntax::ast::NaryOp;

use crate::term::Op;
use crate::world::{FuncId, StringId, TermId, World};

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub strings: BTreeSet<StringId>,
    pub numbers: BTreeSet<(i64, Span)>,
    /// The `n` of each `0 - n`, which is how older models write the least integer.
    pub subtracted: BTreeSet<Span>,
    pub callees: BTreeSet<FuncId>,
    pub is_temporal: bool,
    /// Whether it uses the successor relation on all integers.
    pub uses_next: bool,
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
    pub fn add_callees(&mut self, world: &World) {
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
