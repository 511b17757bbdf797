//! The library, and partial instances on the command line.

mod building;
mod concluding;
mod examples;
mod partial;
mod partial_flag;
mod searching;

use tombac::{Bounds, Error, Instance, Instances, Model, Solver};

/// Programs may rely on these traits.
const _: () = {
    use tombac::{Builder, Conclusion, Diagnostic, Domain, Expr, Formula, Monitor};
    const fn is_plain_value<T: Clone + Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    is_plain_value::<(Model, Instance, Solver, Bounds, Error, Diagnostic, Monitor, Conclusion)>();
    is_plain_value::<(Builder, Expr, Formula, Domain)>();
};

fn search(model: &str, bounds: &Bounds) -> Result<Instances, Error> {
    Solver::new().run(&Model::parse(model).unwrap(), 0, bounds)
}

fn instances(model: &str, bounds: &Bounds) -> Vec<Instance> {
    search(model, bounds).unwrap().collect::<Result<_, _>>().unwrap()
}

fn first(model: &str, bounds: &Bounds) -> Instance {
    search(model, bounds).unwrap().try_next().unwrap().expect("an instance")
}
