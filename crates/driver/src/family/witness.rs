//! A member's instance, shown as one of the plain models.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tombac_bounds::{Instance, TupleSet};
use tombac_budget::Budget;
use tombac_frontend::family::{Member, Set, Setting, Space};
use tombac_frontend::{Options, Stage};

use super::{FamilyCommand, skolems};
use crate::found::Context;
use crate::{Failure, Found};

#[derive(Clone)]
pub(super) struct Witness {
    pub member: Rc<Member>,
    pub context: Arc<Context>,
    pub instance: Instance,
    /// From [`skolems::candidates`].
    pub skolem_candidates: Rc<[usize]>,
}

impl Witness {
    /// The instance without what all of `region` lacks, and with its switches set as in one configuration there.
    pub fn show(
        self,
        region: Set,
        command: FamilyCommand,
        space: &mut Space,
        budget: &Budget,
    ) -> Result<Found, Failure> {
        let Self { member, mut context, mut instance, skolem_candidates } = self;
        let switches = &member.switches;
        let on: FxHashSet<&Setting> =
            switches.iter().zip(&instance.switches).filter(|it| *it.1).map(|it| it.0).collect();
        let values = space.best(region, |setting| on.contains(&setting).into());
        let absent = member.optional.iter().filter(|optional| !space.intersects(region, optional.presence));
        let absent: FxHashSet<&str> = absent.map(|optional| optional.name.as_str()).collect();
        space.check().map_err(|why| command.failure(why))?;
        if !switches.is_empty() {
            instance.switches = switches.iter().map(|it| values[it.dimension] == it.value).collect();
            skolems::complete(&mut instance, &context, &skolem_candidates, budget);
            if context.lowered.schema.bitwidth == 0 && !member.optional.is_empty() {
                context =
                    with_counting_width_of(&context, command.plain_member(space, &values, budget)?, budget)?.into();
                instance.universe = context.lowered.problem.bounds.universe().clone();
            }
        }
        let bounds = &context.lowered.problem.bounds;
        for &relation in bounds.relations().iter().filter(|&&it| absent.contains(bounds.bound(it).name.as_str())) {
            instance.states.iter_mut().for_each(|state| state[relation.index()] = TupleSet::empty(relation.arity()));
        }
        let mut found = Found::new(context, instance)?;
        found.family = (!switches.is_empty()).then(|| (command.driver.clone(), command.index));
        found.shown.configuration = Some(space.spell(&values));
        found.shown.retain_relations(|name| !absent.contains(name));
        Ok(found)
    }
}

/// Under `0 Int` the width of counts follows the number of atoms, and a member has those of its absent signatures too.
/// It matters to queries even if the command counts nothing.
fn with_counting_width_of(context: &Context, plain: Member, budget: &Budget) -> Result<Context, Failure> {
    let Context { driver, stage, integers, .. } = context;
    let options = driver.config().lowering();
    let lowered = plain.model.lower(Stage::first(plain.command), &options, budget)?;
    let counting_width = Some(lowered.problem.bounds.universe().bit_width());
    let mut lowered = context.lowered.clone();
    let resized = driver.model().lower(*stage, &Options { counting_width, ..options }, budget)?;
    *lowered.problem.bounds.universe_mut() = resized.problem.bounds.universe().clone();
    Ok(Context::new(driver.clone(), lowered, *stage, *integers))
}
