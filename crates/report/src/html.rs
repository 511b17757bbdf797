//! The viewer, as one page that loads nothing.
//!
//! Its JavaScript modules go into an import map as `data:` addresses. They stay separate files with ordinary imports,
//! and no bundler is needed to build the crate.

use std::fmt::Write;

use crate::modules::{LIBRARIES, VIEWER};
use crate::{CommandResult, Theme};

const OFFLINE: &str = "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:";

/// A page that shows every result of a run. It also works as the `srcdoc` of a frame, as in a notebook.
pub fn page(results: &[CommandResult]) -> String {
    themed_page(results, &[])
}

/// As [`page`], with the themes of some of the results' files.
pub fn themed_page(results: &[CommandResult], themes: &[(String, Theme)]) -> String {
    let themes = serde_json::to_string(themes).expect("the keys are strings");
    assemble(OFFLINE, &crate::json::compact(results), &crate::escape::printable_json(&themes))
}

/// The page that `tombac serve` sends, which asks its server for results.
#[doc(hidden)]
pub fn live_page() -> String {
    assemble(&format!("{OFFLINE}; connect-src 'self'"), "null", "[]")
}

fn assemble(policy: &str, results: &str, themes: &str) -> String {
    // A `data:` address has no folder for `./` to be relative to.
    let viewer = VIEWER
        .iter()
        .map(|(name, source)| (format!("viewer/{name}.js"), source.replace(" from \"./", " from \"viewer/")));
    let libraries = LIBRARIES.iter().map(|&(name, source)| (name.to_owned(), source.to_owned()));
    let imports: Vec<String> =
        viewer.chain(libraries).map(|(name, source)| format!("\"{name}\": \"{}\"", data_address(&source))).collect();
    let assets = format!(
        "<style>\n{}</style>\n<script type=\"importmap\">{{\"imports\": {{\n{}\n}}}}</script>",
        concat!(include_str!("../assets/page.css"), include_str!("../assets/theme.css")),
        imports.join(",\n"),
    );
    // Only `<` can end a script element, and JSON has it only inside strings.
    let data = |id, json: &str| {
        format!("<script id=\"{id}\" type=\"application/json\">{}</script>", json.replace('<', "\\u003c"))
    };
    let results = format!("{}\n{}", data("results", results), data("themes", themes));
    // The results go in last, so that nothing in them is taken for a placeholder.
    include_str!("../assets/page.html").replacen("{{policy}}", policy, 1).replacen("{{assets}}", &assets, 1).replacen(
        "{{results}}",
        &results,
        1,
    )
}

/// The result is also safe as a JSON string inside a script element.
fn data_address(source: &str) -> String {
    let mut address = String::from("data:text/javascript;charset=utf-8,");
    for byte in source.bytes() {
        if matches!(byte, b' '..=b'~') && !b"%#?\"\\<".contains(&byte) {
            address.push(char::from(byte));
        } else {
            _ = write!(address, "%{byte:02X}");
        }
    }
    address
}
