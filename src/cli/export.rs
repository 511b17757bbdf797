//! `tombac export`.

use tombac::analysis::{Analyser, Settings, Symmetry};

use super::args::Export;
use super::console::Console;
use super::{Ended, Status, load};

pub fn export(args: &Export, console: &Console) -> Ended {
    let symmetry = if args.no_symmetry { Symmetry::Off } else { Symmetry::Break };
    let analyser = Analyser::new(load::model(&args.file, console)?, Settings { symmetry, ..args.meaning.settings() });
    let (model, commands) = (analyser.model(), analyser.model().commands());
    let command = match &args.command {
        Some(selector) => &commands[load::command(model, selector, console)?],
        None if commands.len() == 1 => &commands[0],
        None => return Err(console.fail("", "the model has several commands; choose one with --command")),
    };
    let stages: Vec<_> = command.stages().take(2).collect();
    let [stage] = &stages[..] else {
        return Err(
            console.fail("", "a chained command or a growing scope is several problems, and cannot be exported")
        );
    };
    let text = analyser.export(stage);
    console
        .print(text.map_err(|failure| console.reject(model.sources(), &[failure.into_diagnostic(command.span)]))?)?;
    Ok(Status::AsExpected)
}
