//! Translation at 1, 3 and 10 times a usual scope, and whole higher-order searches.
//!
//! Translation reports wires a second, which stays level if its time grows in step with the circuit.

use std::path::Path;
use std::time::Duration;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use tombac_alloy::{FileSystem, Model};
use tombac_logic::Problem;
use tombac_solve::{Budget, Options, Outcome, Session};
use tombac_translate::{Settings, Translation};

/// A name, a usual scope, and a model in which `SCOPE` stands for the scope.
const SCALED: [(&str, usize, &str); 3] = [
    ("closure", 10, "sig V { e: set V } run { all a, b: V | a in b.^e } for exactly SCOPE V"),
    (
        "directories",
        5,
        "abstract sig Object {} sig File extends Object {} sig Dir extends Object { entries: Name -> lone Object }
         sig Name {}
         fact { all o: Object | lone entries.o and o not in o.^{ d: Dir, child: Object | child in Name.(d.entries) } }
         check { all disj a, b: Dir | no Name.(a.entries) & Name.(b.entries) } for SCOPE",
    ),
    (
        "ring",
        4,
        "sig Node { succ: one Node, var inbox, seen: set Node }
         fact { no inbox + seen }
         fact { always some n: Node | inbox' = inbox + n.succ -> (n + n.inbox) and seen' = seen + inbox }
         check { always seen in inbox } for SCOPE but 5 steps",
    ),
];

fn lower(model: &Model, command: usize) -> Problem {
    let stage = model.commands()[command].stages().next().expect("a command has a stage");
    model.lower(&stage, &tombac_alloy::Options::default()).expect("the scopes are valid").problem
}

/// The size of the circuit.
fn translate(problem: &Problem) -> u64 {
    let length = problem.steps.and_then(|steps| steps.max).unwrap_or(1);
    let mut translation =
        Translation::new(problem, Settings::default(), &Budget::default()).expect("there is no limit");
    translation.unroll(problem, length, &Budget::default()).expect("the problem fits");
    translation.circuit().wires() as u64
}

fn translation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("translation");
    for (name, usual, text) in SCALED {
        for scope in [usual, 3 * usual, 10 * usual] {
            let text = text.replace("SCOPE", &scope.to_string());
            let problem =
                lower(&Model::from_text(Path::new("scaled.als"), &text, &FileSystem).expect("a valid model"), 0);
            group.throughput(Throughput::Elements(translate(&problem)));
            group.bench_function(BenchmarkId::new(name, scope), |bencher| bencher.iter(|| translate(&problem)));
        }
    }
}

fn refinement(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cegis");
    for name in ["max_clique", "turan", "access_policy", "synthesize_max"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("models/{name}.als"));
        let model = Model::load(&path, &FileSystem).expect("a valid model");
        let problems: Vec<Problem> = (0..model.commands().len()).map(|command| lower(&model, command)).collect();
        let solve_all = |problems: Vec<Problem>| {
            for problem in problems {
                let outcome = Session::new(problem, Options::default()).solve(&[], &Budget::default(), &mut ());
                assert!(matches!(outcome, Ok(Outcome::Sat(_) | Outcome::Unsat(_))));
            }
        };
        group.bench_function(name, |bencher| {
            bencher.iter_batched(|| problems.clone(), solve_all, BatchSize::SmallInput)
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = translation, refinement
}
criterion_main!(benches);
