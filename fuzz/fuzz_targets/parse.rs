//! Any bytes give a tree, or errors that point into the text.

#![no_main]

use tombac_syntax::{Sources, parse};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut sources = Sources::default();
    let Ok(id) = sources.add_bytes("fuzz.als", bytes) else { return };
    for error in parse(&sources[id]).errors {
        for span in error.labels.iter().map(|label| label.span).chain([error.span]) {
            assert!(sources[id].text().get(span.range()).is_some(), "{error:?}");
        }
    }
});
