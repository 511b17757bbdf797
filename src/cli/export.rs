//! `tombac export`.

use tombac_driver::{Config, Symmetry};

use super::args::Export;
use super::console::Console;
use super::{Ended, Status, load, signals};

pub fn export(args: &Export, console: &Console) -> Ended {
    let symmetry = if args.no_symmetry { Symmetry::Off } else { Symmetry::Break };
    let config = Config { symmetry, ..args.meaning.config(&args.limits) };
    let budget = config.budget(signals::catch());
    let driver = load::reported(&args.file, &config, &budget, console)?;
    let command = match &args.command {
        Some(selector) => load::command(&driver, selector, console)?,
        None if driver.model().command_count() == 1 => 0,
        None => return Err(console.fail("", "the model has several commands; choose one with --command")),
    };
    let text = driver.export(command, &budget).map_err(|failure| console.reject_failure(&driver, command, failure))?;
    console.print(text)?;
    Ok(Status::Pass)
}
