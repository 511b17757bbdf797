//! Rewrites models from before Alloy 6 as Alloy 6.
//!
//! Only single words change. Each name that Alloy 6 cannot spell gets one new name in all the models that share a file,
//! and that name occurs in none of them, so nothing is captured and no overloading changes. No result is returned unless
//! those models load again as Alloy 6.

mod electrum;
mod names;
mod store;
mod words;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use tombac_alloy::{LoadError, Loader, Model, Reading};
use tombac_budget::Budget;
use tombac_syntax::{Code, Diagnostic, Sources, Span};

use self::names::Renaming;
use self::store::Store;
use self::words::Words;

/// The changes to some models that share files. They make sense only all together.
#[derive(Clone, Debug)]
pub struct Upgrade {
    /// There is at least one.
    pub files: Vec<Rewritten>,
    /// Each old name with its new one.
    pub renamed: BTreeMap<String, String>,
}

#[derive(Clone, Debug)]
pub struct Rewritten {
    pub path: PathBuf,
    pub old: Vec<u8>,
    /// In the encoding of `old`, and with its line ends.
    pub new: Vec<u8>,
}

/// A model that loads.
struct Loaded<'a> {
    root: &'a Path,
    /// By the identity of each file.
    readings: Vec<(PathBuf, Reading)>,
}

/// The upgrades of the models at `roots` and of the modules that they open, and an error for each model or group of
/// models that must stay as it is. Models that are Alloy 6 already give neither.
///
/// `identify` gives the same path for all the paths that lead to one file.
pub fn upgrade(
    roots: &[PathBuf],
    loader: &dyn Loader,
    identify: &dyn Fn(&Path) -> PathBuf,
    budget: &Budget,
) -> Vec<Result<Upgrade, LoadError>> {
    let store = Store::new(loader, identify);
    let (mut models, mut failures) = load_all(roots, &store, identify, budget);
    let mut is_respelt = false;
    for (root, _) in &failures {
        // One error may hide the next word.
        while Model::load_within(root, &store, budget)
            .is_err_and(|error| electrum::respell(root, &error, &store, budget))
        {
            is_respelt = true;
        }
    }
    if is_respelt {
        (models, failures) = load_all(roots, &store, identify, budget);
    }
    // A module may make sense only as a part of the model that opens it.
    let loaded: HashSet<&PathBuf> = models.iter().flat_map(|model| &model.readings).map(|(file, _)| file).collect();
    let failures = failures.into_iter().filter(|(root, _)| !loaded.contains(&identify(root)));
    let upgrades = groups(&models).into_iter().filter_map(|group| upgrade_group(&group, &store, budget).transpose());
    let explain = |(root, error)| if store.original(root).is_some() { of_upgraded_text(error) } else { error };
    failures.map(explain).map(Err).chain(upgrades).collect()
}

fn load_all<'a>(
    roots: &'a [PathBuf],
    store: &Store,
    identify: &dyn Fn(&Path) -> PathBuf,
    budget: &Budget,
) -> (Vec<Loaded<'a>>, Vec<(&'a Path, LoadError)>) {
    let (mut models, mut failures) = (Vec::new(), Vec::new());
    for root in roots {
        match Model::load_within(root, store, budget) {
            Ok(model) => {
                let mut readings = model.readings();
                readings[0].path.clone_from(root);
                let readings = readings.into_iter().map(|reading| (identify(&reading.path), reading)).collect();
                models.push(Loaded { root, readings });
            }
            Err(error) => failures.push((root.as_path(), error)),
        }
    }
    (models, failures)
}

/// The models that share a file, directly or through others.
fn groups<'a>(models: &'a [Loaded<'a>]) -> Vec<Vec<&'a Loaded<'a>>> {
    let (mut connected, mut first_users) = (UnionFind::new(models.len()), BTreeMap::new());
    for (index, model) in models.iter().enumerate() {
        for (file, _) in &model.readings {
            connected.union(index, *first_users.entry(file).or_insert(index));
        }
    }
    let mut groups: IndexMap<usize, Vec<&Loaded>> = IndexMap::new();
    for (index, model) in models.iter().enumerate() {
        groups.entry(connected.find(index)).or_default().push(model);
    }
    groups.into_values().collect()
}

fn upgrade_group(models: &[&Loaded], store: &Store, budget: &Budget) -> Result<Option<Upgrade>, LoadError> {
    let mut by_file: IndexMap<&PathBuf, Vec<&Reading>> = IndexMap::new();
    for (file, reading) in models.iter().flat_map(|model| &model.readings) {
        by_file.entry(file).or_default().push(reading);
    }
    let (mut sources, mut files) = (Sources::default(), Vec::new());
    for readings in by_file.values() {
        let path = &readings[0].path;
        let unreadable = |reason: String| LoadError::Unreadable { path: path.clone(), reason };
        let old = store.read(path).map_err(|error| unreadable(error.to_string()))?;
        let id = sources.add_bytes(path.to_string_lossy(), &old).map_err(|error| unreadable(error.to_string()))?;
        files.push((path, old, id, Words::new(&sources[id], readings, budget)?));
    }
    let renaming = Renaming::new(files.iter().flat_map(|(_, _, id, words)| words.names(&sources[*id])));
    let refuse = |diagnostics| LoadError::Invalid { sources: sources.clone(), diagnostics };

    let mut rewritten = Vec::new();
    for (path, old, id, words) in files {
        let text = words.rewrite(&sources[id], &renaming).map_err(refuse)?;
        let original = store.original(path);
        if text != sources[id].text() || original.is_some() {
            let new = tombac_format::encode_edited(&sources[id], &old, text).map_err(refuse)?;
            rewritten.push(Rewritten { path: path.clone(), old: original.unwrap_or(old), new });
        }
    }
    if rewritten.is_empty() {
        return Ok(None);
    }
    let upgraded = store.with(&rewritten);
    models.iter().try_for_each(|model| require_current(model.root, &upgraded, budget))?;
    Ok(Some(Upgrade { files: rewritten, renamed: renaming.into_pairs() }))
}

fn require_current(root: &Path, upgraded: &dyn Loader, budget: &Budget) -> Result<(), LoadError> {
    match Model::load_within(root, upgraded, budget) {
        Ok(model) if model.readings().iter().all(|reading| !reading.is_older) => Ok(()),
        Ok(model) => {
            let error = Diagnostic::error(Code::INTERNAL, Span::default(), "the upgraded model would not be Alloy 6");
            Err(LoadError::Invalid { sources: model.sources().clone(), diagnostics: vec![error] })
        }
        Err(error) => Err(of_upgraded_text(error)),
    }
}

fn of_upgraded_text(error: LoadError) -> LoadError {
    let LoadError::Invalid { sources, diagnostics } = error else { return error };
    let explain = |error: Diagnostic| error.with_note("this is the text once upgraded, so nothing was changed");
    LoadError::Invalid { sources, diagnostics: diagnostics.into_iter().map(explain).collect() }
}
