//! How much of the future each node reads once its temporal operators have monitors.

use tombac_logic::{Logic, Node, NodeId};

#[derive(Clone, Copy, Default)]
pub(super) struct Lookahead {
    /// How many states after the current one its literal reads.
    pub states: u32,
    /// It needs a monitor that guesses the future, as opposed to one that remembers the past.
    pub guesses: bool,
}

pub(super) struct Lookaheads(Vec<Lookahead>);

impl Lookaheads {
    pub fn new(logic: &Logic) -> Self {
        let mut table: Vec<Lookahead> = Vec::with_capacity(logic.len());
        for (_, node) in logic.nodes() {
            let Lookahead { mut states, mut guesses } = Lookahead::default();
            node.for_each_child(|child| {
                states = states.max(table[child.index()].states);
                guesses |= table[child.index()].guesses;
            });
            table.push(match node {
                Node::Prime(_) => Lookahead { states: states + 1, guesses },
                Node::After(_) => Lookahead { states: 1, guesses: guesses || states > 0 },
                Node::Before(_) => Lookahead { states: 0, guesses },
                Node::Always(_) | Node::Eventually(_) | Node::Until(..) | Node::Releases(..) => {
                    Lookahead { states: 0, guesses: true }
                }
                _ => Lookahead { states, guesses },
            });
        }
        Self(table)
    }

    pub fn of(&self, node: impl Into<NodeId>) -> Lookahead {
        self.0[node.into().index()]
    }
}
