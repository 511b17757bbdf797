//! What a release's command line offered. tests/released has a file for each, taken from its binary.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Folder, ROOT, run};

fn releases() -> Vec<Value> {
    let paths = std::fs::read_dir(format!("{ROOT}/tests/released")).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().is_some_and(|extension| extension == "json"));
    let releases: Vec<Value> =
        files.map(|path| serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()).collect();
    assert!(!releases.is_empty());
    releases
}

fn words(value: &Value) -> impl Iterator<Item = &str> {
    value.as_str().unwrap().split(' ')
}

/// Each key as a path with dots, in which arrays do not show.
fn collect_keys(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
    value.as_array().into_iter().flatten().for_each(|element| collect_keys(element, path, keys));
    for (name, member) in value.as_object().into_iter().flatten() {
        let path = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
        collect_keys(member, &path, keys);
        keys.insert(path);
    }
}

#[test]
fn every_flag_and_technique_is_still_accepted() {
    for release in releases() {
        for (action, flags) in release["flags"].as_object().unwrap() {
            let help = Folder::new().tombac(&[action, "--help"]).stdout;
            let offered: BTreeSet<&str> = help.split([' ', '\n', ',', '[']).collect();
            words(flags).for_each(|flag| assert!(offered.contains(flag), "{action} {flag}"));
        }
        let ran = run("sig A {} run { some A }", &["--disable", release["techniques"].as_str().unwrap()]);
        assert_eq!(ran.status, 0, "{ran:?}");
    }
}

#[test]
fn json_keeps_its_keys_lines_and_exit_status() {
    for output in releases().iter().flat_map(|release| release["outputs"].as_array().unwrap()) {
        let mut command = Folder::new().command(&words(&output["arguments"]).collect::<Vec<_>>());
        let ran = command.current_dir(format!("{ROOT}/tests/released")).output().unwrap();
        let lines: Vec<Value> = serde_json::Deserializer::from_slice(&ran.stdout).into_iter().flatten().collect();
        assert!(output["status"] == ran.status.code().unwrap() && output["lines"] == lines.len(), "{output}\n{ran:?}");
        let mut keys = BTreeSet::new();
        collect_keys(&lines.into(), "", &mut keys);
        words(&output["keys"]).for_each(|key| assert!(keys.contains(key), "{key} of {}", output["arguments"]));
    }
}
