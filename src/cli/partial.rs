//! The flags that give a partial instance.

use std::path::Path;
use std::sync::Arc;

use clap::{Args, ValueHint};
use tombac_alloy::{FileSystem, Loader};
use tombac_driver::given::bounds_from;
use tombac_frontend::{Partial, Side};
use tombac_report::{Instance, SavedInstance, read_saved};

#[derive(Args)]
pub struct Known {
    /// Fix the signatures and fields that this JSON or Alloy XML lists. May be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = instance)]
    partial: Vec<Instance>,
    /// Require the tuples that this file lists, and allow more
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = instance)]
    partial_lower: Vec<Instance>,
    /// Allow only the tuples that this file lists, in the relations that it lists
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = instance)]
    partial_upper: Vec<Instance>,
}

impl Known {
    pub fn partial(&self) -> Option<Arc<Partial>> {
        let sides =
            [(&self.partial, Side::Exact), (&self.partial_lower, Side::Lower), (&self.partial_upper, Side::Upper)];
        let bounds =
            sides.iter().flat_map(|&(files, side)| files.iter().flat_map(move |saved| bounds_from(saved, side)));
        let partial = Partial { bounds: bounds.collect(), allows_renaming: false };
        (!partial.bounds.is_empty()).then(|| partial.into())
    }
}

fn instance(path: &str) -> Result<Instance, String> {
    let bytes = FileSystem.read(Path::new(path)).map_err(|error| error.to_string())?;
    let text = tombac_syntax::decode(&bytes).map_err(|error| error.to_string())?;
    match <[SavedInstance; 1]>::try_from(read_saved(&text).map_err(|error| format!("{path}:{error}"))?) {
        Ok([only]) => Ok(only.instance),
        Err(all) => Err(format!("expected one instance, but the file holds {}", all.len())),
    }
}
