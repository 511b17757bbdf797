//! The flags that replace the bounds of a model's commands.

use clap::Args;
use tombac_frontend::{Rescope, RescopeError};
use tombac_logic::Steps;

#[derive(Args)]
#[command(next_help_heading = "Bounds")]
pub struct Scopes {
    /// Replace each command's scopes: 5, Node=4 or 'exactly 4 Node, 6 Int'. A range such as 2..6 or Node=2.. is swept
    /// until the first instance or counterexample. May be repeated
    #[arg(long, value_name = "SCOPES", value_parser = scopes)]
    scope: Vec<String>,
    /// Replace each temporal command's bound on the length of traces: 20, 'exactly 20' or a range such as 10..40
    #[arg(long, value_name = "STEPS", value_parser = Rescope::read_steps)]
    steps: Option<Steps>,
    /// Decide each temporal command for traces of any length, as `1.. steps` does
    #[arg(long, conflicts_with = "steps")]
    unbounded: bool,
}

impl Scopes {
    pub fn rescope(&self) -> Rescope {
        let mut rescope = Rescope::default();
        self.scope.iter().for_each(|text| rescope.add_scopes(text).expect("each was read as the arguments were"));
        rescope.steps = self.unbounded.then_some(Rescope::ANY_LENGTH).or(self.steps).or(rescope.steps);
        rescope
    }
}

fn scopes(text: &str) -> Result<String, RescopeError> {
    Rescope::default().add_scopes(text).map(|()| text.to_owned())
}
