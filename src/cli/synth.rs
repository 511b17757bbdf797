//! `tombac synth`.

use tombac_driver::{Config, Synthesis, codes, synthesize};

use super::args::{Synth, threads_or_cores};
use super::console::Console;
use super::{Ended, load, signals};

pub fn synth(args: &Synth, console: &Console) -> Ended {
    let config = Config { strict: args.strict, threads: threads_or_cores(args.threads), ..args.limits.config() };
    let (budget, text) = (config.budget(signals::catch()), load::text(&args.file, console)?);
    let Synthesis { conclusion, sources, solution, response } =
        synthesize(&args.file.display().to_string(), &text, &config, &budget);
    let (caveats, others): (Vec<_>, Vec<_>) =
        conclusion.diagnostics.into_iter().partition(|each| each.code == codes::UNPROVED_PROGRAM);
    console.diagnose(&sources, &others)?;
    if let Some(response) = response {
        console.print_source(&(response + "\n"))?;
    }
    if let Some(solution) = solution {
        // The program may be wrong beyond the range checked, so `--quiet` does not hide that.
        console.quiet_unless(!caveats.is_empty()).note(solution.coverage());
    } else if let Some(reason) = conclusion.stop {
        console.note(reason);
    }
    Ok(conclusion.result.status)
}
