//! A SyGuS problem from its text to a conclusion.

use tombac_budget::Budget;
use tombac_report::{CommandResult, Status, Verdict};
use tombac_sygus::{Answer, Coverage, Problem, ReadError, Solution, search};
use tombac_syntax::{Diagnostic, Sources, Span};

use crate::guard::guarded;
use crate::{Conclusion, Config, Failure, codes, locate};

/// The end of a synthesis. The verdict is `sat` for a program and `unsat` for a proof that there is none.
pub struct Synthesis {
    pub conclusion: Conclusion,
    /// What the conclusion's diagnostics point into.
    pub sources: Sources,
    pub solution: Option<Solution>,
    /// As SyGuS-IF 2.1 prescribes. `None` after an error.
    pub response: Option<String>,
}

impl Synthesis {
    /// Whether there is a program that is right for all inputs.
    pub fn is_proved(&self) -> bool {
        self.solution.as_ref().is_some_and(|solution| solution.coverage() == Coverage::AllInputs)
    }
}

/// Of the configuration, only `strict`, `allowed` and `wording` apply. A strict run leaves a program undecided unless it is proved
/// for all inputs.
pub fn synthesize(file: &str, text: &str, config: &Config, budget: &Budget) -> Synthesis {
    let mut sources = Sources::default();
    let id = sources.add(file, text);
    let span = Span::new(id, text_range(sources[id].text(), "(check-synth"));
    let result = CommandResult { file: file.to_owned(), name: "check-synth".into(), ..CommandResult::default() };
    let mut conclusion = Conclusion { result, ..Conclusion::default() };
    let answer = guarded(|| {
        let problem = match Problem::read_within(&sources[id], budget) {
            Ok(problem) => problem,
            Err(ReadError::Stopped(reason)) => return Ok(Answer::Undecided(reason)),
            Err(ReadError::Refused(diagnostic)) => return Err(Failure::Refused(diagnostic)),
        };
        conclusion.diagnostics.extend_from_slice(problem.warnings());
        search(&problem, budget).map_err(|error| Failure::Internal(error.to_string()))
    });

    let response = answer.as_ref().ok().map(ToString::to_string);
    let mut solution = None;
    match answer {
        Ok(Answer::Solved(found)) => {
            conclusion.decide(Verdict::Sat);
            solution = Some(found);
        }
        Ok(Answer::Infeasible) => conclusion.decide(Verdict::Unsat),
        Ok(Answer::Undecided(reason)) => conclusion.stop = Some(reason),
        Err(failure) => conclusion.fail(failure, span),
    }
    let caveat = solution.as_ref().map(Solution::coverage).filter(|coverage| *coverage != Coverage::AllInputs);
    let warning = caveat.map(|coverage| Diagnostic::warning(codes::UNPROVED_PROGRAM, span, coverage.to_string()));
    conclusion.diagnostics.extend(warning);
    conclusion.diagnostics.retain(|each| each.is_error() || !config.allowed.contains(&each.code));
    conclusion.result.diagnostics =
        conclusion.diagnostics.iter().map(|each| locate(&sources, each, config.wording)).collect();
    conclusion.judge(false);
    if config.strict && caveat.is_some() && !config.allowed.contains(&codes::UNPROVED_PROGRAM) {
        conclusion.result.status = Status::Undecided;
    }
    Synthesis { conclusion, sources, solution, response }
}

/// Where `wanted` last stands, or else the start.
fn text_range(text: &str, wanted: &str) -> std::ops::Range<usize> {
    text.rfind(wanted).map_or(0..0, |start| start..start + wanted.len())
}
