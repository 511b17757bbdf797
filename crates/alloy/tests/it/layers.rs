//! The crate's own imports: the phases run one way, and no files import each other in a circle.

use std::collections::BTreeMap;
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// Each may import only those before it.
const LAYERS: [&str; 22] = [
    "codes",
    "stack",
    "slips",
    "diagnostics",
    "modules",
    "world",
    "declare",
    "command",
    "check",
    "partial",
    "scope",
    "lower",
    "spell",
    "model",
    "outline",
    "query",
    "reading",
    "derived",
    "variation",
    "load",
    "editor",
    "frontend",
];

/// By a path such as `crate::check::names`: the module's code, without its comments and unit tests.
type Modules = BTreeMap<String, String>;

fn read(folder: &Path, parent: &str, modules: &mut Modules) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = match path.file_stem().unwrap().to_str().unwrap() {
            "lib" | "mod" => parent.to_owned(),
            name => format!("{parent}::{name}"),
        };
        if path.is_dir() {
            read(&path, &module, modules);
        } else {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.lines().take_while(|&line| line != "#[cfg(test)]");
            modules.insert(
                module,
                code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"),
            );
        }
    }
}

fn parent(module: &str) -> Option<&str> {
    Some(module.rsplit_once("::")?.0)
}

/// Every path that the code starts with `keyword`, with a group in braces spelt out.
fn paths_after(code: &str, keyword: &str) -> Vec<String> {
    let path =
        |text: &str| text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || "_:".contains(c)).collect();
    let spell_out = |rest: &str| -> Vec<String> {
        let stem: String = path(rest);
        match rest[stem.len()..].strip_prefix('{') {
            Some(group) => group.split(';').next().unwrap().split(',').map(|item| stem.clone() + &path(item)).collect(),
            None => vec![stem],
        }
    };
    code.split(keyword).skip(1).flat_map(spell_out).collect()
}

/// A module depends on those it names, and on its children.
fn imports(modules: &Modules) -> Vec<(&str, &str)> {
    let mut edges = Vec::new();
    for (module, code) in modules {
        edges.extend(parent(module).map(|parent| (parent, module.as_str())));
        for (keyword, base) in [("crate::", "crate"), ("super::", parent(module).unwrap_or_default())] {
            for path in paths_after(code, keyword).iter().map(|rest| format!("{base}::{rest}")) {
                let mut prefixes = std::iter::successors(Some(path.as_str()), |path| parent(path));
                let (target, _) = prefixes.find_map(|prefix| modules.get_key_value(prefix)).unwrap();
                edges.push((module, target));
            }
        }
    }
    edges
}

fn cycles(modules: &Modules) -> Vec<Vec<&str>> {
    let names: Vec<&str> = modules.keys().map(String::as_str).collect();
    let node = |name| NodeIndex::new(names.binary_search(&name).unwrap());
    let graph = DiGraph::<(), ()>::from_edges(imports(modules).into_iter().map(|(from, to)| (node(from), node(to))));
    let cycles = tarjan_scc(&graph).into_iter().filter(|component| component.len() > 1);
    cycles.map(|cycle| cycle.iter().map(|node| names[node.index()]).collect()).collect()
}

fn own_modules() -> Modules {
    let mut modules = Modules::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "crate", &mut modules);
    modules
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut modules = own_modules();
    assert_eq!(cycles(&modules), Vec::<Vec<&str>>::new());
    for import in ["use crate::model::Model;", "use crate::{codes, model::Model};", "use super::World;"] {
        modules.insert("crate::world::ids".into(), import.into());
        assert_eq!(cycles(&modules).len(), 1, "{import}");
    }
}

#[test]
fn each_layer_imports_only_earlier_ones() {
    let layer = |module: &str| {
        let Some(name) = module.split("::").nth(1) else { return LAYERS.len() };
        LAYERS.iter().position(|&layer| layer == name).unwrap_or_else(|| panic!("`{name}` has no place in LAYERS"))
    };
    for (from, to) in imports(&own_modules()) {
        assert!(layer(to) <= layer(from), "{from} imports {to}");
    }
}
