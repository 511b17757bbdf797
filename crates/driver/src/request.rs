//! A command from start to finish, for a caller that knows beforehand all that it wants.

use tombac_budget::Budget;
use tombac_report::{Evaluation, Status, Value};
use tombac_syntax::{Code, Diagnostic, Remedy, Severity};

use crate::{Conclusion, Found, QueryError, Session, codes};

/// What is wanted of a command.
#[derive(Clone, Debug)]
pub struct Request {
    pub instances: usize,
    /// To evaluate in every state of every instance.
    pub expressions: Vec<String>,
    /// Whether to explain `unsat` by a minimal core.
    pub core: bool,
}

impl Default for Request {
    fn default() -> Self {
        Self { instances: 1, expressions: Vec::new(), core: false }
    }
}

/// The values of a request's expressions so far.
struct Evaluations<'a> {
    expressions: &'a [String],
    values: Vec<Evaluation>,
    /// For each expression, the first reason why it had no value.
    errors: Vec<Option<QueryError>>,
}

impl Evaluations<'_> {
    fn add(&mut self, found: &Found, instance: usize, budget: &Budget) {
        for (expression, first_error) in self.expressions.iter().zip(&mut self.errors) {
            for state in 0..found.shown().states.len() {
                let value = found.evaluate(expression, state, budget).unwrap_or_else(|error| {
                    let value = Value::Error(error.to_string());
                    first_error.get_or_insert(error);
                    value
                });
                self.values.push(Evaluation { expression: expression.clone(), instance, state, value });
            }
        }
    }
}

impl Session {
    /// `on_instance` gets each instance as it is found. A family's witnesses come all at once, in the conclusion.
    pub fn solve(&mut self, request: &Request, budget: &Budget, on_instance: &mut dyn FnMut(Found)) -> Conclusion {
        let expressions = &request.expressions[..];
        let mut evaluations =
            Evaluations { expressions, values: Vec::new(), errors: expressions.iter().map(|_| None).collect() };
        let is_family = self.driver().is_family();
        for index in 0..request.instances {
            let Some(found) = self.next(budget).ok().flatten().filter(|_| !is_family) else { break };
            evaluations.add(&found, index, budget);
            on_instance(found);
        }
        if request.core && !is_family {
            // The conclusion records a failure.
            _ = self.find_core(budget);
        }

        let mut conclusion = self.unfinished_conclusion();
        for (index, witness) in conclusion.witnesses.iter().enumerate() {
            evaluations.add(witness, index, budget);
        }
        if let Some(solved) = self.search().solved().filter(|_| evaluations.values.is_empty()) {
            evaluations.errors = expressions.iter().map(|text| solved.context.query_error(text, budget)).collect();
        }
        conclusion.result.evaluations = evaluations.values;
        conclusion.diagnostics.extend(self.ignored_for_a_family(request));
        if request.core {
            for diagnostic in &mut conclusion.diagnostics {
                diagnostic.remedy.take_if(|remedy| *remedy == Remedy::ShowCore);
            }
        }
        self.conclude_with(conclusion, expressions.iter().zip(evaluations.errors))
    }

    fn ignored_for_a_family(&self, request: &Request) -> impl Iterator<Item = Diagnostic> {
        let wishes = [
            ("finding more instances", request.instances > 1),
            ("a core", request.core),
            ("a minimal instance", self.driver().config().minimal),
        ];
        let refusals = wishes
            .into_iter()
            .filter_map(|(what, is_wanted)| self.require_one_configuration(what).err().filter(|_| is_wanted));
        refusals.map(|refusal| Diagnostic { severity: Severity::Note, ..refusal })
    }

    /// An expression with no value is the caller's mistake, unless a limit ended its evaluation.
    fn conclude_with<'a>(
        &self,
        mut conclusion: Conclusion,
        errors: impl Iterator<Item = (&'a String, Option<QueryError>)>,
    ) -> Conclusion {
        let (span, mut lacks_a_value) = (self.driver().model().command(self.command()).span, false);
        for (expression, error) in errors.filter_map(|(expression, error)| Some((expression, error?))) {
            if let Some(reason) = error.stop_reason() {
                conclusion.stop.get_or_insert(reason);
                lacks_a_value = true;
            } else {
                let code = if error.status() == Status::Internal { Code::INTERNAL } else { codes::BAD_EXPRESSION };
                let message = format!("`{expression}` cannot be evaluated: {error}");
                conclusion.diagnostics.push(Diagnostic::error(code, span, message));
            }
        }
        let mut conclusion = conclusion.finished(self.driver());
        if lacks_a_value {
            conclusion.result.status = conclusion.result.status.max(Status::Undecided);
        }
        conclusion
    }
}
