//! `tombac verify`.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use tombac_driver::Config;
use tombac_report::text;

use super::args::{Limits, Plain};
use super::console::Console;
use super::partial::Known;
use super::{Ended, load, signals};

pub const EXIT_STATUSES: &str = "\
Exit status:
  0  The folder has a certificate of this model, and all that it has hold
  1  The model has changed, a file is missing or damaged, or nothing is certified
  2  The model, the folder or the arguments cannot be read
  3  A limit was reached, or another version of tombac wrote formulas that this one cannot tie to the model";

#[derive(Args)]
pub struct Verify {
    /// The folder that `run --proof` wrote to
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    folder: PathBuf,
    #[arg(value_name = "MODEL", value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[arg(long, short, default_value = "text")]
    format: Plain,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten, next_help_heading = "Given data, if it must be what was certified")]
    known: Known,
}

pub fn verify(args: &Verify, console: &Console) -> Ended {
    let console = console.with_json(args.format == Plain::Json, tombac_syntax::Severity::Error);
    let config = Config { partial: args.known.partial(), ..args.limits.config() };
    let budget = config.budget(signals::catch());
    let driver = load::driver(&args.file, &config, &budget).map_err(|error| console.reject_load(&error))?;
    let verified = driver.verify(&args.folder, &budget);
    let verification = verified.map_err(|error| load::unreadable(&args.folder, error, &console))?;
    console.print(match args.format {
        Plain::Text => text::verification(&verification, console.style),
        Plain::Json => verification.to_json(),
    })?;
    Ok(verification.status)
}
