//! How instances are drawn.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use tombac_driver::{Extras, StopReason, theme};
use tombac_report::{self as report, DrawError};

use crate::{Error, ErrorKind, Instance};

/// One of Alloy's `.thm` files. It is cheap to clone.
///
/// ```
/// use tombac::{Bounds, Model, Solver, Theme};
///
/// let theme = Theme::parse(r#"<alloy><view><node label="Folder"><type name="Dir"/></node></view></alloy>"#)?;
/// let model = Model::parse("one sig Dir {} run {}")?.with_theme(Some(theme));
/// let instance = Solver::new().run(&model, 0, &Bounds::new())?.try_next()?.unwrap();
/// assert!(instance.to_svg()?.contains(">Folder<"));
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Theme(pub(super) tombac_report::Theme);

impl Theme {
    /// Reads a theme from the disk.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        theme::load(path.as_ref()).map(Self).map_err(|error| Error::of_loading(&error))
    }

    /// Reads a theme from its XML.
    pub fn parse(text: &str) -> Result<Self, Error> {
        theme::parse("theme.thm".as_ref(), text.as_bytes()).map(Self).map_err(|error| Error::of_loading(&error))
    }

    /// The XML that it was read from.
    pub fn text(&self) -> &str {
        self.0.text()
    }

    /// The entries that name nothing in an instance, and so have no effect on its picture, such as `signature Node`.
    pub fn unused_entries(&self, instance: &Instance) -> Result<Vec<String>, Error> {
        self.0.unused_entries(&instance.shown(Extras::DATA)).map_err(drawing_error)
    }
}

/// Writes one format of picture.
pub(super) type Drawer =
    fn(&report::Instance, Option<&report::Theme>, &str, Option<&Arc<AtomicBool>>) -> Result<String, DrawError>;

pub(super) fn drawing_error(error: DrawError) -> Error {
    match error {
        DrawError::TooLarge { .. } => Error::new(ErrorKind::TooLarge, format!("{error}; `to_dot` takes more")),
        DrawError::Cancelled => Error::stopped(StopReason::Cancelled),
        DrawError::Internal(_) => Error::new(ErrorKind::Internal, error),
    }
}
