//! Finds the models that may open a file, since a use of its names may lie in any of them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use tombac_alloy::editor::Analysis;
use tombac_driver::Budget;

use crate::documents::{Documents, has_markdown_name};

/// How many files and folders are looked at.
const MAX_ENTRIES: usize = 200_000;

/// Searches the buffers, the `folders`, and the file's own folder if it is in none of them.
///
/// # Errors
/// If the search is cut short, so that some may be missing.
pub fn openers(
    file: &Path,
    folders: &[PathBuf],
    documents: &Documents,
    budget: &Budget,
) -> Result<Vec<Analysis>, String> {
    let mut paths: BTreeSet<PathBuf> = documents.open.keys().cloned().collect();
    let mut pending: Vec<(PathBuf, bool)> = folders.iter().map(|folder| (folder.clone(), true)).collect();
    // That may be a home folder, so nothing below it is searched.
    pending.extend(file.parent().map(|folder| (folder.to_owned(), false)));
    let mut count = 0;
    while let Some((folder, is_deep)) = pending.pop() {
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name());
            count += 1;
            if count > MAX_ENTRIES {
                return Err(format!("the workspace has more than {MAX_ENTRIES} files to search"));
            }
            // A link to a folder is not followed, since it may lead in a circle.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let is_skipped = name.as_encoded_bytes().starts_with(b".")
                    || name == "node_modules"
                    || path.join("CACHEDIR.TAG").exists();
                pending.extend((is_deep && !is_skipped).then_some((path, true)));
            } else if has_markdown_name(&path) || path.extension().is_some_and(|extension| extension == "als") {
                paths.insert(path);
            }
        }
        budget.check().map_err(|reason| reason.to_string())?;
    }
    let mut unvisited = Vec::new();
    for path in paths.into_iter().filter(|path| path != file) {
        budget.check().map_err(|reason| reason.to_string())?;
        unvisited.extend(documents.text(&path).ok().filter(|text| text.contains("open")).map(|text| (path, text)));
    }
    // A file that opens another has that one's name in its text.
    let (mut reached, mut analyses) = (vec![file.to_owned()], Vec::new());
    while let Some(opened) = reached.pop() {
        let stem = opened.file_stem().unwrap_or_default().to_string_lossy();
        for (path, text) in unvisited.extract_if(.., |(_, text)| text.contains(&*stem)) {
            let analysis = Analysis::new(&path, &text, documents, budget).map_err(|reason| reason.to_string())?;
            if analysis.sources().iter().any(|source| source.name() == file.to_string_lossy()) {
                analyses.push(analysis);
                reached.push(path);
            }
        }
    }
    Ok(analyses)
}
