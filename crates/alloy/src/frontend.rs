//! A model as the driver sees it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tombac_bounds::{Instance, TupleSet};
use tombac_budget::Budget;
use tombac_frontend::family::Family;
use tombac_frontend::lemma::Speller;
use tombac_frontend::{
    Actions, Command, CommandKind, FrontEnd, Functions, LoadError, LowerError, Lowered, OpaqueTable, Options, Premise,
    Probe, ProbeKind, Query, QuerySource, Rescope, Role, Scopes, Stage,
};
use tombac_logic::{Overflow, Problem};
use tombac_syntax::{Code, Diagnostic, Sources, Span};

use crate::command;
use crate::lower::{self, Table, find_actions, lower_premises};
use crate::model::Model;
use crate::scope::Sizes;
use crate::spell::Names;

impl FrontEnd for Model {
    fn sources(&self) -> &Sources {
        self.sources()
    }

    fn warnings(&self, overflow: Overflow) -> Vec<Diagnostic> {
        self.warnings.under(overflow).to_vec()
    }

    fn allows(&self, code: Code, place: Span) -> bool {
        self.files.allows(code, place)
    }

    fn command_count(&self) -> usize {
        self.commands().len()
    }

    fn command(&self, index: usize) -> Command<'_> {
        let own = &self.commands()[index];
        Command { name: &own.name, kind: own.kind, expect: own.expect, scope: own.scope_text(), span: own.span }
    }

    fn stage_kind(&self, stage: Stage) -> Option<CommandKind> {
        self.commands()[stage.command].stages().nth(stage.index).map(|stage| stage.kind)
    }

    fn scopes(&self, stage: Stage) -> Result<Scopes, Diagnostic> {
        self.scopes(&own_stage(self, stage))
    }

    fn scope_error(&self, stage: Stage) -> Option<Diagnostic> {
        let stage = own_stage(self, stage);
        Sizes::derive(self.world_of(&stage), &stage, None, None, None).err()
    }

    fn rescoped(&self, rescope: &Rescope) -> Option<Arc<dyn FrontEnd>> {
        Some(Arc::new(self.with_scopes(rescope)))
    }

    fn lower(&self, stage: Stage, options: &Options, budget: &Budget) -> Result<Lowered, LowerError> {
        Ok(self.lower_within(&own_stage(self, stage), options, budget)?.map_table(opaque))
    }

    fn extend(&self, lowered: &mut Lowered, earlier: &Lowered, instance: &Instance) {
        table(&lowered.table).extend(&mut lowered.problem, table(&earlier.table), instance);
    }

    fn lower_query(
        &self,
        lowered: Lowered,
        source: &QuerySource,
        names: &[(String, TupleSet)],
        budget: &Budget,
    ) -> Result<(Lowered, Query), LoadError> {
        let mut lowered = lowered.map_table(|opaque| table(&opaque).clone());
        let query = self.lower_query_within(&mut lowered, source, names, budget)?;
        Ok((lowered.map_table(opaque), query))
    }

    fn functions(&self, lowered: &Lowered, budget: &Budget) -> Result<Option<Functions>, LowerError> {
        let funcs = self.shown_functions();
        Ok((!funcs.is_empty()).then(|| self.lower_functions(own_copy(lowered), &funcs, budget)).transpose()?)
    }

    fn actions(&self, lowered: &Lowered, stage: Stage, budget: &Budget) -> Result<Option<Actions>, LowerError> {
        find_actions(&self.world, &self.files, own_copy(lowered), &own_stage(self, stage).link, budget)
    }

    fn portable_sources(&self, root: &Path) -> Vec<(PathBuf, String)> {
        self.files.portable(root)
    }

    fn premises(&self, lowered: Lowered, stage: Stage, budget: &Budget) -> Result<(Lowered, Vec<Premise>), LowerError> {
        let mut lowered = lowered.map_table(|opaque| table(&opaque).clone());
        let premises = lower_premises(&self.world, &self.files, &own_stage(self, stage).link, &mut lowered, budget)?;
        Ok((lowered.map_table(opaque), premises))
    }

    fn probes(
        &self,
        lowered: Lowered,
        stage: Stage,
        assumes_goal: bool,
        budget: &Budget,
    ) -> Result<(Lowered, Vec<Probe>), LowerError> {
        let (mut lowered, link) = (lowered.map_table(|opaque| table(&opaque).clone()), own_stage(self, stage).link);
        let mut probes =
            lower::probes(&self.world, &self.files, &self.commands, &link, assumes_goal, &mut lowered, budget)?;
        let actions = find_actions(&self.world, &self.files, lowered.clone(), &link, budget)?;
        let actions = actions.iter().flat_map(|found| &found.actions);
        for action in actions.filter(|action| !action.is_frame || action.role != Role::Mentioned) {
            let same =
                probes.iter_mut().filter(|probe| probe.kind == ProbeKind::Predicate && probe.span == action.span);
            same.for_each(|probe| probe.kind = ProbeKind::Action);
        }
        Ok((lowered.map_table(opaque), probes))
    }

    fn paragraph_at(&self, span: Span) -> Option<String> {
        self.files.paragraph_at(span)
    }

    fn speller<'a>(&'a self, lowered: &'a Lowered) -> Option<Box<dyn Speller + 'a>> {
        let Problem { logic, bounds, .. } = &lowered.problem;
        Some(Box::new(Names::new(&self.world, &self.files, table(&lowered.table), logic, bounds)))
    }

    fn configuration(&self) -> Option<&str> {
        self.configuration.as_deref()
    }

    fn names(&self) -> Vec<&str> {
        self.names()
    }

    fn family(&self) -> Option<&dyn Family> {
        self.family.as_deref().map(|family| family as _)
    }
}

fn own_stage(model: &Model, stage: Stage) -> command::Stage {
    model.commands()[stage.command].stages().nth(stage.index).expect("the command has this stage")
}

fn own_copy(lowered: &Lowered) -> lower::Lowered {
    lowered.clone().map_table(|opaque| table(&opaque).clone())
}

fn opaque(table: Table) -> OpaqueTable {
    Arc::new(table)
}

fn table(opaque: &OpaqueTable) -> &Table {
    opaque.downcast_ref().expect("a problem goes back to the model that lowered it")
}
