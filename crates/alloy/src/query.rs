//! Takes a lone expression through the phases, against a command that has been lowered.

use tombac_bounds::TupleSet;
use tombac_budget::Budget;
use tombac_frontend::{LoadError, LowerError, Query, QuerySource};
use tombac_syntax::{Span, parse_expression};

use crate::check::check_query;
use crate::diagnostics::{Diagnosed, invalid};
use crate::lower::{Lowered, lower_query, type_of};
use crate::model::Model;
use crate::world::Var;

const QUERY_NAME: &str = "<expression>";

impl Model {
    /// Checks a lone expression or formula, and adds its nodes to the logic of `lowered`, which came from this model.
    /// The bounds do not change, so an instance of the problem can evaluate the result.
    ///
    /// `names` are further names that the text may use, such as atoms and skolems, with their values in that instance.
    pub fn lower_query(
        &self,
        lowered: &mut Lowered,
        text: &str,
        names: &[(String, TupleSet)],
    ) -> Result<Query, LoadError> {
        self.lower_query_within(lowered, &text.into(), names, &Budget::default())
    }

    pub(crate) fn lower_query_within(
        &self,
        lowered: &mut Lowered,
        query: &QuerySource,
        names: &[(String, TupleSet)],
        budget: &Budget,
    ) -> Result<Query, LoadError> {
        budget.check()?;
        let mut sources = self.files.sources.clone();
        let id = sources.add(QUERY_NAME, query.text());
        let (source, refuse) = (&sources[id], |errors| invalid(sources.clone(), errors));
        let built = if self.files.has_older() { None } else { query.document().expression(source, budget) };
        budget.check()?;
        let syntax = built.map_or_else(|| parse_expression(source, self.files.has_older()), Ok).map_err(refuse)?;

        let (mut world, mut given) = (self.world.clone(), Vec::new());
        let span = Span::new(id, 0..source.text().len());
        for (name, tuples) in names {
            budget.spend(1)?;
            if query.may_mention(name) {
                let ty = type_of(&self.world, lowered, name, tuples);
                given.push((world.add_var(Var { name: name.clone(), span, ty, may_vary: false }), tuples));
            }
        }
        let variables = given.iter().map(|&(var, _)| var);
        let Diagnosed { value, errors } =
            check_query(&mut world, &self.files, &syntax, variables, query.aliases(), budget)?;
        let Some(term) = value.filter(|_| errors.is_empty()) else { return Err(refuse(errors)) };
        let query = lower_query((&world, self.world.strings.len()), &self.files, lowered, term, &given, budget);
        query.map_err(|error| match error {
            LowerError::Refused(error) => refuse(vec![*error]),
            LowerError::Stopped(reason) => reason.into(),
        })
    }
}
