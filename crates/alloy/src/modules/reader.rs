//! Reads and parses the root file and every file it opens, each once.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};
use tombac_syntax::{
    Code, Diagnostic, FileId, Parsed, Remedy, SourceFile, Sources, ast, decode, parse_leniently, parse_within,
};

use super::files::{File, Files, Location, Open};
use super::library::{self, Builtin};
use super::loader::Loader;
use super::opens::opens_of;
use crate::codes;
use crate::diagnostics::{Diagnosed, misspelt, nearest};
use crate::stack::deeper;

pub(super) const MAX_FILES: usize = 2000;
/// The work of looking for one file.
const UNITS_PER_OPEN: u64 = 256;

/// A file with errors keeps the paragraphs that could be read, and the opens whose files were found.
pub(crate) fn read(
    path: &Path,
    text: &str,
    loader: &dyn Loader,
    budget: &Budget,
) -> Result<Diagnosed<Files>, StopReason> {
    read_with(parse_within, path, text, loader, budget)
}

/// As [`read`], but a file also keeps what it can of the paragraphs that have errors.
pub(crate) fn read_leniently(
    path: &Path,
    text: &str,
    loader: &dyn Loader,
    budget: &Budget,
) -> Result<Diagnosed<Files>, StopReason> {
    read_with(parse_leniently, path, text, loader, budget)
}

type Parse = fn(&SourceFile, &Budget) -> Result<Parsed, StopReason>;

fn read_with(
    parse: Parse,
    path: &Path,
    text: &str,
    loader: &dyn Loader,
    budget: &Budget,
) -> Result<Diagnosed<Files>, StopReason> {
    let mut reader = Reader {
        parse,
        loader,
        budget,
        sources: Sources::default(),
        files: Vec::new(),
        known: FxHashMap::default(),
        chain: IndexSet::new(),
        errors: Vec::new(),
    };
    reader.add(normalize(path), &path.to_string_lossy(), text)?;
    let mut own = reader.files.iter().filter(|file| !file.is_builtin());
    let fallback = own.any(|file| library::may_need_fallback(reader.sources[file.id].text()));
    let fallback = fallback.then(|| reader.add_builtin(&library::FALLBACK)).transpose()?;
    let Reader { sources, files, errors, .. } = reader;
    Ok(Diagnosed { value: Files { sources, selected: None, files, fallback }, errors })
}

/// Why an `open` has no file.
enum Failure {
    Refused(Box<Diagnostic>),
    Stopped(StopReason),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Refused(error.into())
    }
}

struct Reader<'a> {
    parse: Parse,
    loader: &'a dyn Loader,
    budget: &'a Budget,
    sources: Sources,
    files: Vec<File>,
    known: FxHashMap<Location, usize>,
    /// The files whose opens are being read, outermost first.
    chain: IndexSet<usize>,
    errors: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn add(&mut self, path: PathBuf, name: &str, text: &str) -> Result<usize, StopReason> {
        let id = self.sources.add(name, text);
        let document = self.loader.document().filter(|_| self.files.is_empty());
        if let Some(module) = document.and_then(|root| root.module(&self.sources[id], self.budget)) {
            return self.follow_opens(id, Location::Path(path), module.into(), true);
        }
        let parsed = (self.parse)(&self.sources[id], self.budget)?;
        let is_whole = parsed.errors.is_empty();
        self.errors.extend(parsed.errors);
        self.follow_opens(id, Location::Path(path), parsed.module.into(), is_whole)
    }

    fn add_builtin(&mut self, builtin: &'static Builtin) -> Result<usize, StopReason> {
        let location = Location::Builtin(builtin.name);
        if let Some(&known) = self.known.get(&location) {
            return Ok(known);
        }
        let (source, syntax) = builtin.parsed(self.sources.next_id());
        let id = self.sources.add_shared(source);
        self.follow_opens(id, location, syntax, true)
    }

    fn follow_opens(
        &mut self,
        id: FileId,
        location: Location,
        syntax: Arc<ast::Module>,
        is_whole: bool,
    ) -> Result<usize, StopReason> {
        let index = self.files.len();
        self.known.insert(location.clone(), index);
        self.files.push(File {
            id,
            location: location.clone(),
            syntax: syntax.clone(),
            opens: Vec::new(),
            is_reread_as_older: false,
        });
        self.chain.insert(index);
        for open in opens_of(&syntax, &self.sources[id], &mut self.errors) {
            self.budget.spend(UNITS_PER_OPEN)?;
            match deeper(|| self.find(&location, &syntax, &open)) {
                Ok(file) => self.files[index].opens.push(Open { file, ..open }),
                // A broken file may have lost the `module` line that says where to look.
                Err(Failure::Refused(error)) => self.errors.extend(is_whole.then_some(*error)),
                Err(Failure::Stopped(reason)) => return Err(reason),
            }
        }
        self.chain.pop();
        Ok(index)
    }

    fn find(&mut self, from: &Location, syntax: &ast::Module, open: &Open) -> Result<usize, Failure> {
        let name = &open.path.text;
        let builtin = library::MODULES.iter().find(|builtin| builtin.name == name);
        let is_implied_integer = open.path.span.range().is_empty();
        let mut tried = None;
        if let (Location::Path(from), false) = (from, is_implied_integer) {
            let own_name = syntax.header.as_ref().map_or("", |header| &header.name.text);
            let stem = module_path(from, own_name, name);
            // Alloy looks only at the first. The second is what a misplaced `module` line must have meant.
            let beside = builtin.is_none().then(|| module_path(from, "", name)).filter(|beside| *beside != stem);
            let folders = self.loader.folders().iter().filter(|_| builtin.is_none());
            let elsewhere: Vec<PathBuf> = folders.map(|folder| normalize(&folder.join(name))).collect();
            for stem in [&stem].into_iter().chain(&beside).chain(&elsewhere) {
                for extension in [".als", ".md"] {
                    let mut path = stem.clone().into_os_string();
                    path.push(extension);
                    if let Some(file) = self.read(path.into(), open)? {
                        return Ok(file);
                    }
                }
            }
            tried = Some(stem);
        }
        if let Some(builtin) = builtin {
            return self.add_builtin(builtin).map_err(Failure::Stopped);
        }
        let mut error =
            Diagnostic::error(codes::UNKNOWN_MODULE, open.path.span, format!("cannot find the module `{name}`"));
        error
            .notes
            .extend(tried.map(|stem| format!("it is not built in, and `{}.als` does not exist", stem.display())));
        let builtins = || library::MODULES.iter().map(|builtin| builtin.name);
        let meant =
            nearest(name, builtins()).or_else(|| builtins().find(|known| known.strip_prefix("util/") == Some(name)));
        if name.starts_with("examples/") || name.starts_with("book/") {
            error.notes.push("Alloy finds its own examples inside its jar".into());
        }
        Err(Failure::from(match meant {
            Some(meant) => misspelt(error, name, meant),
            None => error.with_remedy(Remedy::AddModulePath),
        }))
    }

    fn read(&mut self, path: PathBuf, open: &Open) -> Result<Option<usize>, Failure> {
        if let Some(&file) = self.known.get(&Location::Path(path.clone())) {
            let Some(start) = self.chain.get_index_of(&file) else { return Ok(Some(file)) };
            let cycle = self.chain[start..].iter().chain([&file]);
            let names: Vec<_> = cycle.map(|&file| self.sources[FileId(file as u32)].name()).collect();
            return Err(Diagnostic::error(
                codes::MODULE_CYCLE,
                open.span,
                format!("the module `{}` opens itself", open.path.text),
            )
            .with_note(format!("the cycle is {}", names.join(" -> ")))
            .into());
        }
        let unreadable = |reason: &dyn std::fmt::Display| {
            Diagnostic::error(Code::UNREADABLE, open.path.span, format!("cannot read `{}`: {reason}", path.display()))
        };
        let bytes = match self.loader.read(&path) {
            Ok(bytes) => bytes,
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            Err(error) => return Err(unreadable(&error).into()),
        };
        if self.files.len() >= MAX_FILES {
            return Err(unreadable(&format_args!("a model may have at most {MAX_FILES} files")).into());
        }
        let text = decode(&bytes).map_err(|error| unreadable(&error))?;
        self.add(path.clone(), &path.to_string_lossy(), &text).map(Some).map_err(Failure::Stopped)
    }
}

/// Where the module `wanted` lies, without its extension, given that the module `own_name` lies at `from`.
pub(super) fn module_path(from: &Path, own_name: &str, wanted: &str) -> PathBuf {
    let (mut own_name, mut wanted) = (own_name, wanted);
    while let (Some((a, own_rest)), Some((b, wanted_rest))) = (own_name.split_once('/'), wanted.split_once('/')) {
        if a != b {
            break;
        }
        (own_name, wanted) = (own_rest, wanted_rest);
    }
    let mut path = from.to_path_buf();
    path.extend(own_name.split('/').map(|_| ".."));
    normalize(&path.join(wanted))
}

/// Drops `.` and cancels `..`, so that one file has one path.
fn normalize(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match (component, result.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = result.pop(),
            _ => result.push(component),
        }
    }
    result
}
