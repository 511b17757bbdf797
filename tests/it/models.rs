//! Every file in `models/` is a test.

use std::path::{Path, PathBuf};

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

#[test]
fn every_synthesis_problem_is_solved() {
    each_model("sl", |path| {
        let ran = Folder::new().tombac(&["synth", path]);
        assert!(ran.status == 0 && ran.stdout.contains("(define-fun "), "{path}: {ran:?}");
    });
}
