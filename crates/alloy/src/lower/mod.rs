//! The last phase: lowers a stage of a command to relational logic and bounds.

mod actions;
mod atoms;
mod binders;
mod calls;
mod extend;
mod fields;
mod functions;
mod given_atoms;
mod given_bounds;
mod goal;
mod implied;
mod multiplicity;
mod order;
mod premises;
mod probes;
mod query;
mod range;
mod shapes;
mod sigs;
mod state;
mod successor;
mod terms;
mod upper;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::Bounds;
use tombac_budget::{Budget, Meter};
use tombac_frontend::{LowerError, Options, Schema};
use tombac_logic::{Logic, Problem};

pub(crate) use self::actions::find_actions;
pub(crate) use self::atoms::counting_width;
pub(crate) use self::functions::lower_functions;
pub(crate) use self::premises::lower_premises;
pub(crate) use self::probes::probes;
pub(crate) use self::query::{lower_query, type_of};
use self::state::Lowerer;
pub use self::state::{Lowered, Table};
use crate::command::Stage;
use crate::modules::Files;
use crate::partial::Plan;
use crate::scope::Sizes;
use crate::world::World;

pub(crate) fn lower(
    world: &World,
    files: &Files,
    stage: &Stage,
    options: &Options,
    budget: &Budget,
) -> Result<Lowered, LowerError> {
    budget.check()?;
    let (link, meter) = (&*stage.link, &mut Meter::new(budget));
    let plan = options.partial.as_ref().map(|partial| Plan::new(world, partial, link.span, meter)).transpose()?;
    let scopes = Sizes::derive(world, stage, options.bitwidth, options.max_seq, plan.as_ref())?;
    let atoms = atoms::allocate(world, link, &scopes, options, plan.as_ref(), meter)?;
    let mut logic = Logic::new();
    world.switches.names.iter().for_each(|_| _ = logic.new_switch());
    let table = Table {
        sigs: vec![logic.empty(1); world.sigs.len()],
        fields: vec![None; world.fields.len()],
        sig_relations: Vec::new(),
        field_relations: vec![None; world.fields.len()],
        strings: atoms.literals,
        atom_sigs: atoms.atom_sigs,
        singletons: FxHashSet::default(),
        ints: scopes.ints.clone(),
        unroll: options.unroll,
        max_cells: options.max_cells,
        shortcuts: options.shortcuts,
    };
    let problem = Problem::new(logic, Bounds::new(atoms.universe), Vec::new());
    let mut out = Lowered {
        problem: Problem { overflow: options.overflow, steps: scopes.steps, ..problem },
        origins: Vec::new(),
        schema: Schema {
            bitwidth: scopes.ints.bitwidth,
            max_seq: scopes.max_seq,
            given: atoms.given,
            ..Schema::default()
        },
        table,
        variables: FxHashMap::default(),
        relation_spans: FxHashMap::default(),
        integer_spans: FxHashMap::default(),
        weakened: Vec::new(),
        cut_call: None,
    };
    let mut lowerer = Lowerer::new(world, files, &mut out, link.span, budget);
    (lowerer.cells, lowerer.lists_claims) = (atoms.cells, options.claims);
    let mut ranges = atoms.ranges;
    plan.iter().try_for_each(|plan| lowerer.index_labels(plan, &ranges))?;
    lowerer.declare_sigs(&scopes, &mut ranges)?;
    lowerer.declare_fields(&ranges)?;
    lowerer.state_given()?;
    lowerer.state_facts()?;
    lowerer.state_goal(link)?;
    lowerer.fill_ordered_sets();
    lowerer.restate_implied(&scopes)?;
    Ok(if options.inductive { out.into_induction(link.kind, link.span)? } else { out })
}
