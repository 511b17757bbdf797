//! The viewer's JavaScript modules, built into the crate.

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

pub(crate) const VIEWER: &[(&str, &str)] = &viewer![
    "app",
    "camera",
    "caption",
    "catalogue",
    "changes",
    "dom",
    "dot-file",
    "draw",
    "drawing",
    "edge-path",
    "evaluator",
    "explanation",
    "export",
    "force-layout",
    "frame",
    "gestures",
    "graph-view",
    "header",
    "headless",
    "hierarchy",
    "http",
    "layered-layout",
    "layout",
    "leaves",
    "legend",
    "live",
    "look",
    "main",
    "markup",
    "measure",
    "memory",
    "notes",
    "palette",
    "placement",
    "roles",
    "routing",
    "saved-theme",
    "scene",
    "settings",
    "shapes",
    "stored-view",
    "svg-file",
    "table-view",
    "theme",
    "theme-editor",
    "timeline",
    "wording"
];

/// Each under the name it is imported by, with its licence in front.
pub(crate) const LIBRARIES: &[(&str, &str)] = &[
    ("@dagrejs/dagre", library!("dagre")),
    ("d3-dispatch", library!("d3-dispatch")),
    ("d3-force", library!("d3-force")),
    ("d3-quadtree", library!("d3-quadtree")),
    ("d3-timer", library!("d3-timer")),
];

/// The text of what a module imports as `specifier`.
pub(crate) fn source(specifier: &str) -> Option<&'static str> {
    let own = specifier.strip_prefix("./").and_then(|file| file.strip_suffix(".js"));
    let (table, wanted) = own.map_or((LIBRARIES, specifier), |name| (VIEWER, name));
    table.iter().find(|(name, _)| *name == wanted).map(|&(_, source)| source)
}
