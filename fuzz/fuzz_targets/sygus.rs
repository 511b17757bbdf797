//! Any bytes give a SyGuS problem that can be searched, or an error that points into the text.

#![no_main]

use std::time::Duration;

use tombac_sygus::{Budget, Problem, synthesize};
use tombac_syntax::Sources;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut sources = Sources::default();
    let Ok(id) = sources.add_bytes("fuzz.sl", bytes) else { return };
    match Problem::read(&sources[id]) {
        Ok(problem) => drop(synthesize(&problem, &Budget::default().with_timeout(Duration::from_millis(80)))),
        Err(error) => {
            for span in error.labels.iter().map(|label| label.span).chain([error.span]) {
                assert!(sources[id].text().get(span.range()).is_some(), "{error:?}");
            }
        }
    }
});
