//! A command as a file for another solver.

use tombac_budget::Budget;
use tombac_frontend::Stage;
use tombac_syntax::{Code, Diagnostic};

use crate::guard::guarded;
use crate::{Driver, Failure};

impl Driver {
    /// DIMACS, or QDIMACS if the command is higher-order.
    pub fn export(&self, command: usize, budget: &Budget) -> Result<Vec<u8>, Failure> {
        let (model, stage) = (self.model(), Stage::first(command));
        if model.stage_kind(stage.next()).is_some() || self.config().rescope.ranges().next().is_some() {
            let message = "a chained command or a growing scope is several problems, and cannot be exported";
            return Err(Diagnostic::error(Code::UNSUPPORTED, model.command(command).span, message).into());
        }
        guarded(|| {
            let (lowered, mut text) = (model.lower(stage, &self.config().lowering(), budget)?, Vec::new());
            let mut session = tombac_solve::Session::new(lowered.problem.clone(), self.config().solving());
            session.export(budget, &mut text).map_err(|halt| Failure::from(halt).placed_in(&lowered))?;
            Ok(text)
        })
    }
}
