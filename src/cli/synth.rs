//! `tombac synth`.

use tombac_sygus::{Coverage, Outcome, Problem, synthesize};
use tombac_syntax::Sources;

use super::args::Synth;
use super::console::Console;
use super::{Ended, Status, interrupt, load};

pub fn synth(args: &Synth, console: &Console) -> Ended {
    let budget = interrupt::budget(args.timeout, args.threads);
    let mut sources = Sources::default();
    let file = sources.add(args.file.display().to_string(), load::text(&args.file, console)?);
    let problem = Problem::read(&sources[file]).map_err(|error| console.reject(&sources, &[error]))?;
    let outcome = synthesize(&problem, &budget);
    console.print(format!("{outcome}\n"))?;
    Ok(match outcome {
        Outcome::Solved(solution) if solution.coverage() == Coverage::AllInputs => {
            console.note(solution.coverage());
            Status::AsExpected
        }
        Outcome::Solved(solution) => {
            // The program may be wrong beyond the range, so `--quiet` does not hide this.
            console.quiet_unless(true).note(solution.coverage());
            if args.strict { Status::Undecided } else { Status::AsExpected }
        }
        Outcome::Infeasible => Status::Unexpected,
        Outcome::Unknown => Status::Undecided,
    })
}
