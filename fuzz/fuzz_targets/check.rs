//! Any text is type-checked and lowered, or refused with errors that point into it.

#![no_main]

use std::path::Path;

use tombac_alloy::{LoadError, Model, NoFiles, Options};
use tombac_syntax::{Diagnostic, Sources};

fn assert_located(sources: &Sources, diagnostic: &Diagnostic) {
    for span in diagnostic.labels.iter().map(|label| label.span).chain([diagnostic.span]) {
        assert!(sources[span.file].text().get(span.range()).is_some(), "{diagnostic:?}");
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Model::from_text(Path::new("fuzz.als"), text, &NoFiles) {
        Ok(model) => {
            model.warnings().iter().for_each(|warning| assert_located(model.sources(), warning));
            let options = Options { max_cells: 5000, unroll: Some(2), ..Options::default() };
            for stage in model.commands().iter().take(3).flat_map(|command| command.stages().take(2)) {
                if let Err(error) = model.lower(&stage, &options) {
                    assert_located(model.sources(), &error);
                }
            }
        }
        Err(LoadError::Invalid { sources, diagnostics }) => {
            assert!(diagnostics.iter().any(Diagnostic::is_error));
            diagnostics.iter().for_each(|diagnostic| assert_located(&sources, diagnostic));
        }
        Err(error) => panic!("{error:?}"),
    }
});
