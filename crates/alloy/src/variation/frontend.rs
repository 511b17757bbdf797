//! A family as the driver sees it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_budget::Budget;
use tombac_frontend::Lowered;
use tombac_frontend::family::{self, Exhausted, Member, OptionalRelation, Selection, Set, Space};
use tombac_logic::Traits;
use tombac_syntax::Span;

use super::conditions;
use super::family::{Family, command_within};
use super::members::{Attempt, halves, nearest};
use super::points::PointKind;
use super::select::Subfamily;
use super::switches::{settings, unfaithful_switches};
use crate::command::Stage;
use crate::lower::counting_width;
use crate::model::{Members, Model};

impl Members for Family {
    fn example(&self, stage: &Stage) -> Option<&Model> {
        let mut examples = self.commands.iter().map(|command| &command.example);
        examples.find(|(model, index)| model.commands[*index].has(stage)).map(|(model, _)| &**model)
    }
}

impl family::Family for Family {
    fn space(&self) -> Space {
        self.space.clone()
    }

    fn configurations(&self, command: usize) -> Set {
        self.commands[command].region
    }

    fn expectation(&self, command: usize) -> Option<Set> {
        self.commands[command].expect
    }

    fn read_condition(&self, space: &mut Space, text: &str) -> Result<Set, String> {
        conditions::read(space, text)
    }

    fn select(
        &self,
        space: &mut Space,
        region: Set,
        command: usize,
        may_switch: bool,
        budget: &Budget,
    ) -> Result<Selection, Exhausted> {
        let part = self.subfamily(region, command);
        let model = match self.attempt(space, part, may_switch, budget)? {
            Attempt::Member(model) => model,
            Attempt::Split(parts) => return Ok(Selection::Split(parts)),
            Attempt::Invalid(errors) => return Ok(Selection::Invalid(errors)),
        };
        let member = Member {
            command: command_within(&model, self.commands[command].span).unwrap_or(0),
            region,
            switches: settings(&model, space),
            optional: self.optional_relations(&model, part, space),
            files: model.sources().iter().map(|file| self.file_named(file.name())).collect(),
            model: Arc::<Model>::from(model),
        };
        space.check().map(|()| Selection::Member(member))
    }

    fn split_if_unfaithful(&self, space: &mut Space, member: &Member, lowered: &Lowered) -> Option<Vec<Set>> {
        let suspects = unfaithful_switches(&lowered.problem, lowered.schema.bitwidth > 0).into_iter();
        let parts = space.split(member.region, suspects.map(|switch| member.switches[switch].dimension));
        parts.or_else(|| split_on_counting_width(space, member, lowered))
    }

    fn split_near(&self, space: &mut Space, region: Set, command: usize, span: Span) -> Option<Vec<Set>> {
        let part = self.subfamily(region, command);
        nearest(&self.open_points(part, space), span).map(|point| halves(point, part, space))
    }
}

impl Family {
    fn subfamily(&self, region: Set, command: usize) -> Subfamily {
        Subfamily {
            region,
            command: Some(self.commands[command].span).filter(|_| !self.variability.are_commands_linked),
        }
    }

    fn optional_relations(&self, member: &Model, part: Subfamily, space: &mut Space) -> Vec<OptionalRelation> {
        let mut points = self.open_points(part, space);
        points.retain(|point| matches!(point.kind, PointKind::Constraint { .. }) && !point.names.is_empty());
        let world = &member.world;
        let sigs = world.sigs.iter().map(|sig| (sig.name.clone(), sig.span));
        let fields =
            world.fields.iter().map(|field| (format!("{}.{}", world[field.owner].name, field.name), field.span));
        let optional = sigs.chain(fields).filter(|(_, span)| !span.range().is_empty()).filter_map(|(name, span)| {
            let span = self.own_span(member.sources(), span);
            let around =
                points.iter().filter(|point| point.span.file == span.file && point.span.to(span) == point.span);
            let presence = space.and_all(around.map(|point| point.cases[0]).collect());
            (presence != Set::ALL).then_some(OptionalRelation { name, presence })
        });
        optional.collect()
    }
}

/// Under `0 Int` the width of counts follows the number of atoms, and an absent signature has none. So a member that
/// counts is split until the width is the same with all its optional signatures as with none.
fn split_on_counting_width(space: &mut Space, member: &Member, lowered: &Lowered) -> Option<Vec<Set>> {
    let (logic, bounds) = (&lowered.problem.logic, &lowered.problem.bounds);
    let counts =
        || lowered.problem.constraints.iter().any(|&constraint| logic.traits(constraint).has(Traits::ARITHMETIC));
    if lowered.schema.bitwidth > 0 || !counts() {
        return None;
    }
    let top_level = lowered.schema.sigs.iter().filter(|sig| sig.extends.is_none() && sig.subset_of.is_empty());
    let mut sizes = FxHashMap::default();
    for sig in top_level {
        // An abstract signature may have no relation, and then its atoms are not told apart from the others.
        let bound = bounds.relations().iter().map(|&relation| bounds.bound(relation)).find(|it| it.name == sig.name);
        sizes.insert(&sig.name, bound.map_or(bounds.universe().len(), |bound| bound.upper.len()));
    }
    let optional: Vec<_> = member.optional.iter().filter_map(|it| Some((it.presence, *sizes.get(&it.name)?))).collect();
    let fewest = bounds.universe().len().saturating_sub(optional.iter().map(|(_, size)| size).sum());
    let &(presence, _) =
        optional.first().filter(|_| counting_width(fewest as u128) != bounds.universe().bit_width())?;
    Some(vec![space.and(member.region, presence), space.minus(member.region, presence)])
}
