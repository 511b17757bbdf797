//! The library, and partial instances on the command line.

mod building;
mod concluding;
mod examples;
mod partial;
mod partial_flag;
mod searching;

use tombac::{Bounds, Error, Instance, Instances, Model, Solver};

fn search(model: &str, bounds: &Bounds) -> Result<Instances, Error> {
    Solver::new().run(&Model::parse(model).unwrap(), 0, bounds)
}

fn instances(model: &str, bounds: &Bounds) -> Vec<Instance> {
    search(model, bounds).unwrap().collect::<Result<_, _>>().unwrap()
}

fn first(model: &str, bounds: &Bounds) -> Instance {
    search(model, bounds).unwrap().try_next().unwrap().expect("an instance")
}
