//! Lowers calls, once for each callee and arguments.

use tombac_syntax::{Diagnostic, Remedy, Span};

use super::state::{Call, Lowerer, Result, Value};
use crate::codes;
use crate::world::{FuncId, TermId};

/// The most nested calls of one function, whatever the unrolling.
const MAX_RECURSION: u32 = 10_000;

impl Lowerer<'_> {
    pub(super) fn arguments(&mut self, func: FuncId, args: &[TermId]) -> Result<Call> {
        Ok((func, args.iter().map(|&arg| self.expr(arg)).collect::<Result<_>>()?))
    }

    pub(super) fn call(&mut self, func: FuncId, args: &[TermId], span: Span) -> Result<Value> {
        let (call, declared) = (self.arguments(func, args)?, &self.world[func]);
        if let Some(&known) = self.calls.get(&call) {
            return Ok(known);
        }
        let depth = self.depths[func.index()];
        match self.out.table.unroll {
            None if depth > 0 => {
                return Err(Diagnostic::error(codes::RECURSION, span, format!("`{}` calls itself", declared.name))
                    .with_remedy(Remedy::AllowRecursion)
                    .into());
            }
            Some(unroll) if depth > unroll => {
                self.truncated_calls += 1;
                self.out.cut_call.get_or_insert_with(|| (span, declared.name.clone()));
                return Ok(match declared.returns.map(|returns| &self.world[returns].ty) {
                    None => Value::Formula(self.logic().bool(false)),
                    Some(ty) if ty.is_int() => Value::Int(self.number(0, span)),
                    Some(ty) => Value::Expr(self.logic().empty(ty.arity().unwrap_or(1))),
                });
            }
            _ if depth > MAX_RECURSION => {
                return Err(Diagnostic::error(
                    codes::RECURSION,
                    span,
                    format!("recursion can be unrolled at most {MAX_RECURSION} times"),
                )
                .into());
            }
            _ => {}
        }
        let truncated_calls = self.truncated_calls;
        let value = self.inside_call(&call, span, |this, body| match declared.returns {
            Some(_) => this.expr(body).map(Value::Expr),
            None => this.value(body),
        })?;
        // What recursion was cut off in depends on how deep it began.
        if self.truncated_calls == truncated_calls {
            self.calls.insert(call, value);
        }
        Ok(value)
    }

    pub(super) fn inside_call<T>(
        &mut self,
        (func, args): &Call,
        span: Span,
        lower: impl FnOnce(&mut Self, TermId) -> T,
    ) -> T {
        let declared = &self.world[*func];
        let bindings: Vec<_> =
            declared.params.iter().zip(args).map(|(&param, &arg)| (param, Value::Expr(arg))).collect();
        let outer = (self.owner, self.call_site);
        (self.owner, self.call_site) = (&declared.name, Some(self.site(span)));
        self.depths[func.index()] += 1;
        let body = declared.body.expect("a function that is called has been checked");
        let result = self.with_bindings(&bindings, |this| lower(this, body));
        self.depths[func.index()] -= 1;
        (self.owner, self.call_site) = outer;
        result
    }
}
