//! The viewer, as one page that loads nothing.
//!
//! Its JavaScript modules go into an import map as `data:` addresses. They stay separate files with ordinary imports,
//! and no bundler is needed to build the crate.

use std::fmt::Write;

use crate::CommandResult;

macro_rules! viewer {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../assets/viewer/", $name, ".js")))),*] };
}

macro_rules! library {
    ($file:literal) => {
        concat!(
            "/*\n",
            include_str!(concat!("../assets/vendor/", $file, ".LICENSE")),
            "*/\n",
            include_str!(concat!("../assets/vendor/", $file, ".js")),
        )
    };
}

const VIEWER: &[(&str, &str)] = &viewer![
    "app",
    "camera",
    "catalogue",
    "changes",
    "dom",
    "draw",
    "drawing",
    "edge-path",
    "evaluator",
    "explanation",
    "force-layout",
    "frame",
    "gestures",
    "graph-view",
    "header",
    "http",
    "layered-layout",
    "layout",
    "leaves",
    "legend",
    "live",
    "main",
    "measure",
    "memory",
    "notes",
    "palette",
    "roles",
    "scene",
    "settings",
    "stored-view",
    "table-view",
    "timeline"
];

/// Each under the name it is imported by, with its licence in front.
const LIBRARIES: &[(&str, &str)] = &[
    ("@dagrejs/dagre", library!("dagre")),
    ("d3-dispatch", library!("d3-dispatch")),
    ("d3-force", library!("d3-force")),
    ("d3-quadtree", library!("d3-quadtree")),
    ("d3-timer", library!("d3-timer")),
];

const OFFLINE: &str = "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:";

/// A page that shows every result of a run. It also works as the `srcdoc` of a frame, as in a notebook.
pub fn page(results: &[CommandResult]) -> String {
    assemble(OFFLINE, &crate::json::compact(results))
}

/// The page that `tombac serve` sends, which asks its server for results.
#[doc(hidden)]
pub fn live_page() -> String {
    assemble(&format!("{OFFLINE}; connect-src 'self'"), "null")
}

fn assemble(policy: &str, results: &str) -> String {
    // A `data:` address has no folder for `./` to be relative to.
    let viewer = VIEWER
        .iter()
        .map(|(name, source)| (format!("viewer/{name}.js"), source.replace(" from \"./", " from \"viewer/")));
    let libraries = LIBRARIES.iter().map(|&(name, source)| (name.to_owned(), source.to_owned()));
    let imports: Vec<String> =
        viewer.chain(libraries).map(|(name, source)| format!("\"{name}\": \"{}\"", data_address(&source))).collect();
    let assets = format!(
        "<style>\n{}</style>\n<script type=\"importmap\">{{\"imports\": {{\n{}\n}}}}</script>",
        include_str!("../assets/page.css"),
        imports.join(",\n"),
    );
    // Only `<` can end a script element, and JSON has it only inside strings.
    let results =
        format!("<script id=\"results\" type=\"application/json\">{}</script>", results.replace('<', "\\u003c"));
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
