//! `tombac exec`, which stands in for `java -jar alloy.jar exec` of Alloy 6.2.0.

mod args;
mod entries;
mod folder;
mod results;

use std::sync::Arc;

use tombac_driver::{Config, Driver, Extras, Request, codes};
use tombac_report::exec::SolutionType;

pub use self::args::{EXIT_STATUSES, Exec, respelled};
use self::folder::Folder;
use self::results::Results;
use super::console::Console;
use super::run::{self, Batch, File};
use super::{Ended, Status, inputs, load, signals};

/// Alloy's one status for whatever goes wrong.
pub const FAILURE: i32 = 1;

/// Returns the exit status.
pub fn exec(args: &Exec, console: &Console) -> i32 {
    signals::exit_with_signal_number();
    match (solve(args, *console), signals::caught_status()) {
        (_, Some(status)) => status,
        (Ok(Status::Pass), None) => 0,
        _ => FAILURE,
    }
}

fn solve(args: &Exec, console: Console) -> Ended {
    let config = Config { sanity_checks: !console.quiet, ..args.config() };
    let path = folder::below_home(inputs::file(&args.file));
    let model = load::alloy_model(&path, &|_| (), &config.budget(signals::catch()));
    let model = Arc::new(model.map_err(|error| console.reject_load(&error))?);
    let driver = Driver::new(model.clone(), config.clone());

    let output = folder::path(args.output.as_deref(), &path);
    let folder = output.map(|output| Folder::open(output, args.force, console)).transpose()?;
    let chosen = chosen_commands(args, &driver, console)?;
    let keys = folder::keys(chosen.iter().map(|&index| (index, model.commands()[index].name.as_str())));
    folder.iter().try_for_each(|folder| folder.clear(&keys))?;
    if args.evaluator {
        console.note("`--evaluator` has no effect; `tombac repl` evaluates expressions on an instance");
    }

    let mut results = Results::new(args, &model, keys, folder, console);
    let solved = if args.solver == args::CNF {
        console.diagnose(model.sources(), driver.warnings())?;
        chosen.iter().try_for_each(|&command| results.export(&driver, command, &config.budget(signals::catch())))
    } else {
        let request = Request { instances: args.repeat().max(1) as usize, ..Request::default() };
        let mut batch = Batch::new(vec![File { path, loaded: Some(Ok(driver).into()) }], config, request);
        if args.solution_type() == Some(SolutionType::Xml) {
            batch.extras = Extras::XML;
        }
        batch.selectors.extend(args.command.clone());
        run::solve(batch, &mut results, console).map(drop)
    };
    let finished = results.finish();
    solved.and(finished)
}

/// As in Alloy, an index past the end is an error, and a name that matches nothing is not.
fn chosen_commands(args: &Exec, driver: &Driver, console: Console) -> Result<Vec<usize>, Status> {
    let Some(selector) = &args.command else { return Ok((0..driver.model().command_count()).collect()) };
    let (chosen, text) = (selector.commands(driver), selector.text());
    if chosen.is_empty() {
        let message = load::no_such_command(load::command_names(driver), text);
        if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(console.fail_with(codes::UNKNOWN_COMMAND, "", message));
        }
        console.note(format!("nothing is solved, since {message}"));
    }
    Ok(chosen)
}
