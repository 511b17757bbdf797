//! A command as a file for another solver.

use tombac_budget::Budget;
use tombac_frontend::{OriginKind, Stage};
use tombac_syntax::{Code, Diagnostic};

use crate::guard::guarded;
use crate::{Driver, Failure};

/// What a command is written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ExportFormat {
    /// DIMACS, or QDIMACS if the command is higher-order.
    #[default]
    Dimacs,
    /// The transition system in binary AIGER 1.9, with a bad state for a safety goal and otherwise a justice property.
    Aiger,
    /// The same with a justice property for any goal, which takes dead ends and fairness into account.
    AigerJustice,
}

impl Driver {
    pub fn export(&self, command: usize, format: ExportFormat, budget: &Budget) -> Result<Vec<u8>, Failure> {
        let (model, stage) = (self.model(), Stage::first(command));
        let refusal = |message| Err(Diagnostic::error(Code::UNSUPPORTED, model.command(command).span, message).into());
        if model.stage_kind(stage.next()).is_some() {
            return refusal("a chained command or a growing scope is several problems, and cannot be exported");
        }
        if self.config().rescope.ranges().next().is_some() {
            return refusal("a range of scopes is several problems, and cannot be exported");
        }
        guarded(|| {
            let lowered = model.lower(stage, &self.config().lowering(), budget)?;
            let mut session = tombac_solve::Session::new(lowered.problem.clone(), self.config().solving());
            let file = if format == ExportFormat::Dimacs {
                let mut text = Vec::new();
                session.export(budget, &mut text).map(|()| text)
            } else if lowered.problem.steps.is_none() {
                return refusal("nothing in this model changes over time, so it has no transition system to export");
            } else {
                let stated = lowered.problem.constraints.iter().zip(&lowered.origins);
                let goals =
                    stated.filter(|(_, origin)| origin.kind == OriginKind::Goal && format == ExportFormat::Aiger);
                session.export_aiger(&goals.map(|(&goal, _)| goal).collect::<Vec<_>>(), budget)
            };
            file.map_err(|halt| Failure::from(halt).placed_in(&lowered))
        })
    }
}
