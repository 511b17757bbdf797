//! Every file in `models/` is a test.

use std::path::{Path, PathBuf};

use crate::response::Response;
use crate::support::{Folder, ROOT};

fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let nested = paths.flat_map(|path| if path.is_dir() { files_under(&path, extension) } else { vec![path] });
    nested.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn each_model(extension: &str, test: impl Fn(&str)) {
    let models = files_under(&Path::new(ROOT).join("models"), extension);
    assert!(!models.is_empty());
    models.iter().for_each(|path| test(path.to_str().unwrap()));
}

#[test]
fn every_model_meets_its_expectations() {
    each_model("als", |path| {
        let ran = Folder::new().tombac(&["run", path, "--quiet"]);
        assert_eq!(ran.status, 0, "{path}\n{}{}", ran.stdout, ran.stderr);
    });
}

/// Whether a response does what the problem in this file asks, at one point.
fn meets_specification(file: &str, response: &Response, [a, b, c]: [i128; 3]) -> bool {
    match file {
        "align_up.sl" => response.call("align", &[a * 31]) as u64 == ((a * 31 + 63) & !63) as u64,
        "collatz_examples.sl" => [1, 6, 7, 16, 27, 82, 97, 872, 2613]
            .into_iter()
            .all(|n| response.call("next", &[n]) & 0xffff == if n % 2 == 0 { n / 2 } else { 3 * n + 1 }),
        "median.sl" => response.call("median", &[a, b, c]) == a + b + c - a.min(b).min(c) - a.max(b).max(c),
        "transfer_invariant.sl" => {
            let holds = |source, target| response.call("balanced", &[source, target, c]) == 1;
            (c < 0 || holds(c, 0)) && (!holds(a, b) || if a > 0 { holds(a - 1, b + 2) } else { b == 2 * c })
        }
        "xor_swap.sl" => {
            let x = response.call("first", &[a, b]);
            let y = response.call("second", &[x, b]);
            (response.call("third", &[x, y]), y) == (b, a)
        }
        _ => panic!("{file} needs a specification here"),
    }
}

#[test]
fn every_synthesis_problem_gets_a_right_program() {
    each_model("sl", |path| {
        let ran = Folder::new().tombac(&["synth", path]);
        assert_eq!(ran.status, 0, "{path}: {ran:?}");
        let (file, response) = (Path::new(path).file_name().unwrap().to_str().unwrap(), Response::read(&ran.stdout));
        for point in (-3..7).flat_map(|a| (-3..7).flat_map(move |b| (-3..7).map(move |c| [a, b, c]))) {
            assert!(meets_specification(file, &response, point), "{file} at {point:?}: {}", ran.stdout);
        }
    });
}
