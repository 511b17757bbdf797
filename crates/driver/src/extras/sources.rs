//! The model's files, for XML that Alloy's evaluator opens in any folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tombac_frontend::FrontEnd;
use tombac_frontend::family::Selection;
use tombac_report::Source;

use super::LOWERING_WORK;
use crate::{Budget, Found};

impl Found {
    pub(super) fn sources(&self) -> Arc<[Source]> {
        let context = &self.context;
        match self.plain_model() {
            Some(plain) => sources_of(&*plain),
            None => context.prepared.sources.get_or_init(|| sources_of(context.driver.model())).clone(),
        }
    }

    /// For a family's witness: the model of the configuration that it shows, which has no variation left.
    fn plain_model(&self) -> Option<Arc<dyn FrontEnd>> {
        let (driver, command) = self.family.as_ref()?;
        let (family, budget) = (driver.model().family()?, Budget::default().with_work(LOWERING_WORK));
        let mut space = family.space();
        let single = family.read_condition(&mut space, self.shown.configuration.as_ref()?).ok()?;
        match family.select(&mut space, single, *command, false, &budget).ok()? {
            Selection::Member(member) => Some(member.model),
            Selection::Split(_) | Selection::Invalid(_) => None,
        }
    }
}

/// Alloy makes the name of the root file canonical before it looks among the sources.
fn sources_of(model: &dyn FrontEnd) -> Arc<[Source]> {
    let name = Path::new(model.sources().iter().next().map_or("", |file| file.name()));
    let mut root =
        name.canonicalize().unwrap_or_else(|_| PathBuf::from("/").join(name.file_name().unwrap_or_default()));
    // Alloy names a module by cutting four characters from its file's name, and fails if there are fewer.
    if root.file_name().is_none_or(|name| name.to_string_lossy().chars().count() < 4) {
        root.as_mut_os_string().push(".als");
    }
    let sources = model.portable_sources(&root).into_iter();
    sources.map(|(path, text)| Source { path: path.to_string_lossy().into_owned(), text }).collect()
}
