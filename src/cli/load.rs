//! Reading models and saved instances, and finding commands by name.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tombac_alloy::{FileSystem, Loader, Model};
use tombac_driver::{Budget, Config, Driver, StopReason, codes, theme};
use tombac_frontend::{FrontEnd, LoadError};
use tombac_report::{SavedInstance, Theme, read_saved};

use super::console::Console;
use super::{Status, inputs, signals};

static MODULE_PATH: OnceLock<Vec<PathBuf>> = OnceLock::new();
static CONFIGURATION: OnceLock<Option<String>> = OnceLock::new();

/// The file system, with the module path and the choice of configurations. It tells its function of each file read.
pub struct Disk<'a>(pub &'a dyn Fn(&Path));

impl Disk<'_> {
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

impl Loader for Disk<'_> {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        self.0(path);
        inputs::read(path)
    }

    fn folders(&self) -> &[PathBuf] {
        MODULE_PATH.get().map_or(&[], Vec::as_slice)
    }

    fn configuration(&self) -> Option<&str> {
        CONFIGURATION.get()?.as_deref()
    }
}

/// The one place that chooses a front end for a file.
pub fn model_watching(path: &Path, on_read: &dyn Fn(&Path), budget: &Budget) -> Result<Arc<dyn FrontEnd>, LoadError> {
    Ok(Arc::new(alloy_model(path, on_read, budget)?))
}

pub fn alloy_model(path: &Path, on_read: &dyn Fn(&Path), budget: &Budget) -> Result<Model, LoadError> {
    Model::load_within(path, &Disk(on_read), budget).map_err(|error| match error {
        LoadError::Unreadable { .. } if inputs::is_standard_input(path) && signals::is_caught() => {
            StopReason::Cancelled.into()
        }
        other => other,
    })
}

pub fn driver(path: &Path, config: &Config, budget: &Budget) -> Result<Driver, LoadError> {
    Ok(Driver::new(model_watching(path, &|_| (), budget)?, config.clone()))
}

/// Loads a model and prints what there is to say about it.
pub fn reported(path: &Path, config: &Config, budget: &Budget, console: &Console) -> Result<Driver, Status> {
    let driver = driver(path, config, budget).map_err(|error| console.reject_load(&error))?;
    console.quiet_unless(config.strict).diagnose(driver.model().sources(), driver.warnings())?;
    Ok(driver)
}

/// The theme beside a model. One that is broken was not asked for, so it gets only a warning.
pub fn found_theme(model: &Path, config: &Config, console: &Console) -> Option<Theme> {
    match theme::find(model)? {
        Ok(found) => return Some(found),
        Err(_) if config.allowed.contains(&codes::BAD_THEME) => {}
        Err(LoadError::Invalid { sources, diagnostics }) => {
            _ = console.diagnose(&sources, &[theme::as_warning(&diagnostics[0])]);
        }
        Err(error) => console.note(format!("{error}; the pictures are drawn without a theme")),
    }
    None
}

pub fn unreadable(path: &Path, reason: impl ToString, console: &Console) -> Status {
    console.reject_load(&LoadError::Unreadable { path: path.to_owned(), reason: reason.to_string() })
}

/// The text of a file in any encoding that a model may have.
pub fn text(path: &Path, console: &Console) -> Result<String, Status> {
    let bytes = FileSystem.read(path).map_err(|error| unreadable(path, error, console))?;
    tombac_syntax::decode(&bytes).map_err(|error| unreadable(path, error, console))
}

/// The instances in a file of Alloy XML or of JSON. There is at least one.
pub fn instances(path: &Path, console: &Console) -> Result<Vec<SavedInstance>, Status> {
    match read_saved(&text(path, console)?) {
        Ok(instances) if instances.is_empty() => Err(unreadable(path, "it holds no instance", console)),
        Ok(instances) => Ok(instances),
        Err(error) => Err(unreadable(path, error, console)),
    }
}

/// The first command that `selector` stands for.
pub fn command(driver: &Driver, selector: &str, console: &Console) -> Result<usize, Status> {
    let unknown = || console.fail_with(codes::UNKNOWN_COMMAND, "", no_such_command(command_names(driver), selector));
    driver.commands_named(selector).first().copied().ok_or_else(unknown)
}

pub fn command_names(driver: &Driver) -> impl Iterator<Item = &str> {
    (0..driver.model().command_count()).map(|index| driver.model().command(index).name)
}

pub fn no_such_command<'a>(names: impl Iterator<Item = &'a str>, selector: &str) -> String {
    let nearest = names.map(|name| (strsim::jaro_winkler(name, selector), name)).max_by(|a, b| a.0.total_cmp(&b.0));
    let hint = match nearest {
        _ if selector.parse::<usize>().is_ok() => "indexes count from 0, and `tombac list` shows them".to_owned(),
        Some((likeness, name)) if likeness > 0.8 => format!("did you mean `{name}`?"),
        _ => "`tombac list` shows the commands".to_owned(),
    };
    format!("there is no command `{selector}`; {hint}")
}
