//! A model's files as Alloy would have to find them, whatever folder or Markdown file they really came from.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use tombac_syntax::{SourceFile, code_of};

use super::files::Files;
use super::reader::{MAX_FILES, module_path};

impl Files {
    /// Each text under the path that Alloy derives for it from `root`, the root first. Alloy has its own built-in modules.
    pub fn portable(&self, root: &Path) -> Vec<(PathBuf, String)> {
        let mut placed = IndexMap::from([(root.to_path_buf(), 0)]);
        let mut done = 0;
        while let Some((path, &index)) = placed.get_index(done).filter(|_| done < MAX_FILES) {
            let (path, file) = (path.clone(), &self.files[index]);
            let own_name = file.syntax.header.as_ref().map_or("", |header| &header.name.text);
            for open in file.opens.iter().filter(|open| !self.files[open.file].is_builtin()) {
                let mut wanted = module_path(&path, own_name, &open.path.text).into_os_string();
                wanted.push(".als");
                placed.entry(wanted.into()).or_insert(open.file);
            }
            done += 1;
        }
        let sources = self.selected.as_ref().unwrap_or(&self.sources);
        let with_text = |(path, index): (PathBuf, usize)| {
            let text = readable_text(&sources[self.files[index].id], &path);
            (path, text)
        };
        placed.into_iter().map(with_text).collect()
    }
}

/// Alloy takes a text for Markdown if it is named so or starts with `---`, and knows only one form of Markdown.
fn readable_text(file: &SourceFile, path: &Path) -> String {
    let code = code_of(file);
    let code = if code == file.text() { code } else { code.lines().flat_map(|line| [line.trim_end(), "\n"]).collect() };
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("md")) {
        format!("---\n---\n```alloy\n{code}\n```\n")
    } else if code.starts_with("---\n") {
        format!(" {code}")
    } else {
        code.into_owned()
    }
}
