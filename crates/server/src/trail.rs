//! The way to the instances in view: a command, and the requests that found each instance after its first.
//!
//! Instances are found again and never read back, so whatever the model has become, each is one of its own.

use serde::{Deserialize, Serialize};

use crate::choice::{Choice, Identity};

/// The latest time in a trace that a request may name. Its cost grows with the time.
pub const MAX_TIME: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trail {
    /// Lets the page tell whether the instance and the state that it remembers are of this trail.
    pub id: String,
    pub command: Choice,
    pub steps: Vec<Step>,
}

/// A request for one more instance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub change: Change,
    /// The instance in view.
    pub instance: usize,
    /// The time in view, which is past the last state once the loop has been followed.
    pub time: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Instance,
    Configuration,
    Initial,
    /// The same up to the time in view, and different in the next state.
    Fork,
}

pub fn random_id() -> String {
    format!("{:016x}", fastrand::u64(..))
}

impl Trail {
    pub fn new(commands: Vec<Identity>, index: usize) -> Self {
        Self { id: random_id(), command: Choice { commands, index }, steps: Vec::new() }
    }

    /// The same trail, for the command that is now at `index`.
    pub fn moved(self, commands: Vec<Identity>, index: usize) -> Self {
        Self { command: Choice { commands, index }, ..self }
    }

    /// Whether each index refers to something, as one that was stored might not.
    pub fn is_well_formed(&self) -> bool {
        let is_possible = |(earlier, step): (usize, &Step)| step.instance <= earlier && step.time <= MAX_TIME;
        self.command.index < self.command.commands.len() && self.steps.iter().enumerate().all(is_possible)
    }
}

/// The trail, as it passes from one version of the model to the next.
#[derive(Default)]
pub struct Tracker {
    pub trail: Option<Trail>,
    /// The trail of a command that has gone. It is taken up again if that comes back before the user chooses another,
    /// as it does when an edit is undone or an editor empties the file on its way to writing it.
    lost: Option<Trail>,
}

impl Tracker {
    pub fn new(trail: Option<Trail>) -> Self {
        Self { trail, lost: None }
    }

    /// The user goes on with the command that is running.
    pub fn settle(&mut self) {
        self.lost = None;
    }

    /// Moves to a new version of the model, or to the command that was `asked` for in it. Returns what to announce.
    pub fn advance(&mut self, commands: Vec<Identity>, asked: Option<usize>) -> Option<String> {
        let old = self.trail.take();
        let followed = old.as_ref().and_then(|old| old.command.follow(&commands));
        if let Some(index) = asked {
            let same = old.filter(|_| followed == asked).unwrap_or_else(|| Trail::new(Vec::new(), 0));
            *self = Self::new(Some(same.moved(commands, index)));
            return None;
        }
        if let Some(index) = self.lost.as_ref().and_then(|lost| lost.command.find_again(&commands)) {
            let trail = self.trail.insert(self.lost.take()?.moved(commands, index));
            return Some(format!("`{}` is back in the model, and runs again.", trail.command.name()));
        }
        let Some(old) = old else {
            self.trail = Some(Trail::new(commands, 0));
            return None;
        };
        let was = old.command.name().to_owned();
        let trail = match followed {
            Some(index) => old.moved(commands, index),
            None => {
                let index = old.command.index.min(commands.len() - 1);
                self.lost.get_or_insert(old);
                Trail::new(commands, index)
            }
        };
        let now = self.trail.insert(trail).command.name();
        match &self.lost {
            Some(lost) if lost.command.name() == now => Some(format!(
                "The chosen command is no longer in the model. Another, now called `{now}`, runs instead."
            )),
            Some(lost) => {
                Some(format!("`{}` is no longer in the model, so `{now}` runs instead.", lost.command.name()))
            }
            None => (was != now).then(|| format!("`{was}` is now called `{now}`.")),
        }
    }
}
