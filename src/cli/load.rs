//! Reading models and saved instances, and finding commands by name.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tombac_alloy::{FileSystem, LoadError, Loader, Model};
use tombac_report::{Instance, json, xml};
use tombac_syntax::Severity;

use super::Status;
use super::console::Console;

static MODULE_PATH: OnceLock<Vec<PathBuf>> = OnceLock::new();
static CONFIGURATION: OnceLock<Option<String>> = OnceLock::new();

/// The file system, with the module path and the choice of configurations.
pub struct Disk;

impl Disk {
    /// Sets the module path: these folders, then those in `TOMBAC_PATH`.
    pub fn search(mut folders: Vec<PathBuf>) {
        let inherited = std::env::var_os("TOMBAC_PATH").unwrap_or_default();
        folders.extend(std::env::split_paths(&inherited).filter(|folder| !folder.as_os_str().is_empty()));
        MODULE_PATH.get_or_init(|| folders);
    }

    pub fn configure(condition: Option<String>) {
        CONFIGURATION.get_or_init(|| condition);
    }
}

impl Loader for Disk {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        FileSystem.read(path)
    }

    fn folders(&self) -> &[PathBuf] {
        MODULE_PATH.get().map_or(&[], Vec::as_slice)
    }

    fn configuration(&self) -> Option<&str> {
        CONFIGURATION.get()?.as_deref()
    }
}

/// Loads a model and prints what there is to say about it.
pub fn model(path: &Path, console: &Console) -> Result<Arc<Model>, Status> {
    let model = Model::load(path, &Disk).map_err(|error| report(&error, console))?;
    console.diagnose(model.sources(), model.warnings())?;
    Ok(Arc::new(model))
}

pub fn report(error: &LoadError, console: &Console) -> Status {
    match error {
        LoadError::Invalid { sources, diagnostics } => console.reject(sources, diagnostics),
        LoadError::Configuration(message) => console.fail("", format!("--config: {message}")),
        LoadError::Stopped(reason) => console.fail("", reason),
        LoadError::Unreadable { path, reason } => unreadable(path, reason, console),
    }
}

pub fn unreadable(path: &Path, reason: impl std::fmt::Display, console: &Console) -> Status {
    let file = path.display().to_string();
    console.fail(&file, format!("cannot read {file}: {reason}"))
}

pub fn has_warning(diagnostics: &[tombac_syntax::Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Warning)
}

/// The text of a file in any encoding that a model may have.
pub fn text(path: &Path, console: &Console) -> Result<String, Status> {
    let bytes = FileSystem.read(path).map_err(|error| unreadable(path, error, console))?;
    tombac_syntax::decode(&bytes).map_err(|error| unreadable(path, error, console))
}

/// The instances in a file of Alloy XML or of JSON. There is at least one.
pub fn instances(path: &Path, console: &Console) -> Result<Vec<Instance>, Status> {
    let text = text(path, console)?;
    let read = if text.trim_start().starts_with('<') { xml::read(&text) } else { json::read(&text) };
    match read {
        Ok(instances) if instances.is_empty() => Err(unreadable(path, "it holds no instance", console)),
        Ok(instances) => Ok(instances),
        Err(error) => Err(unreadable(path, error, console)),
    }
}

/// The indexes of the commands that `selector` stands for. Several commands may share a name.
pub fn commands_named(model: &Model, selector: &str) -> Vec<usize> {
    let commands = model.commands();
    match selector.parse::<usize>() {
        Ok(index) => (index < commands.len()).then_some(index).into_iter().collect(),
        Err(_) => (0..commands.len()).filter(|&index| commands[index].name == selector).collect(),
    }
}

/// The first command that `selector` stands for.
pub fn command(model: &Model, selector: &str, console: &Console) -> Result<usize, Status> {
    commands_named(model, selector).first().copied().ok_or_else(|| no_such_command([model], selector, console))
}

pub fn no_such_command<'a>(models: impl IntoIterator<Item = &'a Model>, selector: &str, console: &Console) -> Status {
    let names = models.into_iter().flat_map(Model::commands).map(|command| command.name.as_str());
    let nearest = names.map(|name| (strsim::jaro_winkler(name, selector), name)).max_by(|a, b| a.0.total_cmp(&b.0));
    let hint = match nearest {
        _ if selector.parse::<usize>().is_ok() => "indexes count from 0, and `tombac list` shows them".to_owned(),
        Some((likeness, name)) if likeness > 0.8 => format!("did you mean `{name}`?"),
        _ => "`tombac list` shows the commands".to_owned(),
    };
    console.fail("", format!("there is no command `{selector}`; {hint}"))
}
