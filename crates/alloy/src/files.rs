//! Reads and parses the root file and every file it opens, each once.

use std::io;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use tombac_syntax::ast::{self, Name, ParagraphKind};
use tombac_syntax::{Code, Diagnostic, FileId, Remedy, Sources, Span, decode, parse, parse_older};

use crate::codes;
use crate::library;
use crate::loader::Loader;
use crate::lookup::nearest;
use crate::term::deeper;

const MAX_FILES: usize = 2000;

#[derive(Clone, Debug)]
pub(crate) struct File {
    pub id: FileId,
    pub location: Location,
    pub syntax: ast::Module,
    pub opens: Vec<Open>,
}

impl File {
    pub fn is_builtin(&self) -> bool {
        matches!(self.location, Location::Builtin(_))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Location {
    Path(PathBuf),
    Builtin(&'static str),
}

/// An `open`, written or implied.
#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub path: Name,
    pub args: Vec<Name>,
    /// `open$N` if the module has no usable name, numbered as in Alloy so that instances have the same labels.
    pub alias: String,
    pub private: bool,
    pub span: Span,
    pub file: usize,
}

/// The files of a model. The root is the first, and an index is also the number of its [`FileId`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    pub sources: Sources,
    pub files: Vec<File>,
    pub fallback: Option<usize>,
}

impl Files {
    pub fn read(path: &Path, text: &str, loader: &dyn Loader) -> Result<Self, (Sources, Vec<Diagnostic>)> {
        let mut reader = Reader {
            loader,
            sources: Sources::default(),
            files: Vec::new(),
            known: FxHashMap::default(),
            chain: Vec::new(),
            errors: Vec::new(),
        };
        reader.add(Location::Path(normalize(path)), &path.to_string_lossy(), text);
        let mut own = reader.files.iter().flatten().filter(|file| !file.is_builtin());
        let fallback = own.any(|file| library::may_need_fallback(reader.sources[file.id].text()));
        let fallback = fallback.then(|| reader.add_builtin(library::FALLBACK));
        match reader.files.into_iter().collect() {
            Some(files) if reader.errors.is_empty() => Ok(Self { sources: reader.sources, files, fallback }),
            _ => Err((reader.sources, reader.errors)),
        }
    }

    /// The same files, read under the older rules wherever they can be. `None` if no file needs those rules.
    ///
    /// A file may use, without declaring it, a name such as `s'` from an older module. It then parses as Alloy 6.
    pub fn as_older(&self) -> Option<Self> {
        self.files.iter().find(|file| file.syntax.older.is_some())?;
        let mut older = self.clone();
        for file in older.files.iter_mut().filter(|file| !file.is_builtin() && file.syntax.older.is_none()) {
            let parsed = parse_older(&self.sources[file.id], &tombac_budget::Budget::default()).ok()?;
            if let Ok(syntax) = parsed.into_result() {
                file.syntax = syntax;
            }
        }
        Some(older)
    }

    pub fn is_builtin(&self, span: Span) -> bool {
        self.files.get(span.file.0 as usize).is_some_and(File::is_builtin)
    }
}

struct Reader<'a> {
    loader: &'a dyn Loader,
    sources: Sources,
    /// `None` while a file's opens are being read, and if it does not parse.
    files: Vec<Option<File>>,
    known: FxHashMap<Location, usize>,
    /// The files that are being read, outermost first.
    chain: Vec<usize>,
    errors: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn add(&mut self, location: Location, name: &str, text: &str) -> usize {
        let id = self.sources.add(name, text);
        let index = self.files.len();
        self.files.push(None);
        self.known.insert(location.clone(), index);
        let syntax = match parse(&self.sources[id]).into_result() {
            Ok(syntax) => syntax,
            Err(errors) => {
                self.errors.extend(errors);
                return index;
            }
        };
        self.chain.push(index);
        let mut opens = self.opens_of(&syntax, id);
        for open in &mut opens {
            match deeper(|| self.find(&location, &syntax, open)) {
                Ok(file) => open.file = file,
                Err(error) => self.errors.push(error),
            }
        }
        self.chain.pop();
        self.files[index] = Some(File { id, location, syntax, opens });
        index
    }

    fn add_builtin(&mut self, (name, text): (&'static str, &str)) -> usize {
        let location = Location::Builtin(name);
        self.known.get(&location).copied().unwrap_or_else(|| self.add(location, &format!("{name}.als"), text))
    }

    /// The opens of a file with their aliases, by Alloy's rules. Their files are not found yet.
    fn opens_of(&mut self, syntax: &ast::Module, id: FileId) -> Vec<Open> {
        let implied = |path: &str, alias: &str, span| Open {
            path: Name { text: path.into(), span },
            args: Vec::new(),
            alias: alias.into(),
            private: false,
            span,
            file: 0,
        };
        let mut all = Vec::new();
        for paragraph in &syntax.paragraphs {
            match &paragraph.kind {
                ParagraphKind::Open(open) => {
                    let is_plain = open.args.is_empty() && !open.path.text.contains('/');
                    let alias = open.alias.as_ref().or(is_plain.then_some(&open.path));
                    let alias = alias.map_or_else(String::new, |alias| alias.text.clone());
                    let (path, args) = (open.path.clone(), open.args.clone());
                    all.push(Open { path, args, alias, private: open.private, span: paragraph.span, file: 0 });
                }
                ParagraphKind::Enum(declared) => {
                    let name = Name { text: format!("this/{}", declared.name.text), span: declared.name.span };
                    all.push(Open { args: vec![name], ..implied(library::ORDERING, "", declared.name.span) });
                }
                _ => {}
            }
        }
        all.extend(syntax.uses_seq.map(|span| implied(library::SEQUENCES, "seq", span)));
        all.sort_by_key(|open| open.span);

        let mut opens: Vec<Open> = Vec::new();
        let texts =
            |open: &Open| open.args.iter().chain([&open.path]).map(|name| name.text.clone()).collect::<Vec<_>>();
        for open in all {
            match opens.iter().find(|earlier| !open.alias.is_empty() && earlier.alias == open.alias) {
                None => opens.push(open),
                Some(earlier) if texts(earlier) == texts(&open) => {}
                // No configuration need have both.
                Some(earlier)
                    if [earlier, &open].iter().any(|each| self.sources[id].slice(each.span).starts_with('?')) =>
                {
                    opens.push(open);
                }
                Some(earlier) => self.errors.push(
                    Diagnostic::error(
                        Code::DUPLICATE_NAME,
                        open.span,
                        format!("two different modules are opened as `{}`", open.alias),
                    )
                    .with_label(earlier.span, "the other is opened here"),
                ),
            }
        }
        // Alloy's implied `open util/integer as integer` comes first, and takes the place of a written one.
        let mut number = 1;
        for index in 0..opens.len() {
            number += usize::from(opens[index].alias != "integer");
            let base = opens[index].path.text.rsplit('/').next().unwrap_or_default();
            if opens[index].alias.is_empty() {
                let is_free = opens.iter().all(|open| open.alias != base);
                opens[index].alias = if is_free { base.into() } else { format!("open${number}") };
            }
        }
        // Every module opens `util/integer` for itself, so the implied open need not be passed on.
        let is_integer = syntax.header.as_ref().is_some_and(|header| header.name.text == library::INTEGER);
        if !is_integer && opens.iter().all(|open| open.alias != "integer" || open.path.text != library::INTEGER) {
            let path = opens.iter().find(|open| open.path.text == library::INTEGER).map(|open| open.path.clone());
            let open = implied(library::INTEGER, "integer", Span::new(id, 0..0));
            opens.push(Open { private: true, path: path.unwrap_or_else(|| open.path.clone()), ..open });
        }
        opens
    }

    fn find(&mut self, from: &Location, syntax: &ast::Module, open: &Open) -> Result<usize, Diagnostic> {
        let name = &open.path.text;
        let builtin = library::MODULES.iter().find(|(builtin, _)| builtin == name);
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
        if let Some(&builtin) = builtin {
            return Ok(self.add_builtin(builtin));
        }
        let mut error =
            Diagnostic::error(codes::UNKNOWN_MODULE, open.path.span, format!("cannot find the module `{name}`"));
        error
            .notes
            .extend(tried.map(|stem| format!("it is not built in, and `{}.als` does not exist", stem.display())));
        let builtins = || library::MODULES.iter().map(|&(name, _)| name);
        let meant =
            nearest(name, builtins()).or_else(|| builtins().find(|known| known.strip_prefix("util/") == Some(name)));
        if name.starts_with("examples/") || name.starts_with("book/") {
            error.notes.push("Alloy finds its own examples inside its jar".into());
        }
        Err(match meant {
            Some(meant) => error.with_help(format!("did you mean `{meant}`?")),
            None => error.with_remedy(Remedy::AddModulePath),
        })
    }

    fn read(&mut self, path: PathBuf, open: &Open) -> Result<Option<usize>, Diagnostic> {
        let location = Location::Path(path.clone());
        if let Some(&file) = self.known.get(&location) {
            let Some(start) = self.chain.iter().position(|&outer| outer == file) else { return Ok(Some(file)) };
            let cycle = self.chain[start..].iter().chain([&file]);
            let names: Vec<_> = cycle.map(|&file| self.sources[FileId(file as u32)].name()).collect();
            return Err(Diagnostic::error(
                codes::MODULE_CYCLE,
                open.span,
                format!("the module `{}` opens itself", open.path.text),
            )
            .with_note(format!("the cycle is {}", names.join(" -> "))));
        }
        let unreadable = |reason: &dyn std::fmt::Display| {
            Diagnostic::error(Code::UNREADABLE, open.path.span, format!("cannot read `{}`: {reason}", path.display()))
        };
        let bytes = match self.loader.read(&path) {
            Ok(bytes) => bytes,
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            Err(error) => return Err(unreadable(&error)),
        };
        if self.files.len() >= MAX_FILES {
            return Err(unreadable(&format_args!("a model may have at most {MAX_FILES} files")));
        }
        let text = decode(&bytes).map_err(|error| unreadable(&error))?;
        Ok(Some(self.add(location, &path.to_string_lossy(), &text)))
    }
}

/// Where the module `wanted` lies, without its extension, given that the module `own_name` lies at `from`.
fn module_path(from: &Path, own_name: &str, wanted: &str) -> PathBuf {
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
