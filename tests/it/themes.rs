//! Alloy's themes, in DOT and SVG.

use std::process::Command;

use tombac::{Bounds, ErrorKind, Model, Severity, Solver, Theme};

use crate::support::{Folder, Ran};

const FILES: &str = "
abstract sig Object {}
sig Dir extends Object { holds: set Object }
sig File extends Object { size: Int, twin: set File }
sig Open in File {}
one sig Stray {}
private one sig Secret {}
run { holds = Dir -> File and size = File -> 3 and one Open and twin = File -> File - iden }
    for exactly 1 Dir, exactly 2 File";

const ROOMS: &str = "
open util/ordering[Time]
sig Time {}
one sig Room { lit: set Time, guest: Guest -> Time }
one sig Guest {}
run { lit = Room -> first and guest = Room -> Guest -> last } for 2";

fn theme(view: &str) -> String {
    format!("<?xml version=\"1.0\"?>\n<alloy>\n<view>\n{view}\n</view>\n</alloy>\n")
}

fn drawn(model: &str, theme: &str, format: &str) -> Ran {
    let folder = Folder::with_model(model);
    folder.write("m.thm", theme);
    let ran = folder.tombac(&["run", "m.als", "--format", format]);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran
}

fn dot(model: &str, view: &str) -> String {
    drawn(model, &theme(view), "dot").stdout
}

/// The statements whose label starts so.
fn labelled<'a>(dot: &'a str, start: &str) -> Vec<&'a str> {
    dot.lines().filter(|line| line.contains(&format!("[label=\"{start}"))).collect()
}

#[test]
fn an_empty_theme_gives_the_picture_that_alloy_starts_with() {
    let dot = dot(FILES, "");
    assert!(labelled(&dot, "Dir\"")[0].contains("#ffd700"), "{dot}");
    assert_eq!([labelled(&dot, "File").len(), labelled(&dot, "3\"").len(), labelled(&dot, "size").len()], [2, 1, 2]);
    assert!(matches!(labelled(&dot, "twin")[..], [merged] if merged.contains("dir=both")));
    assert!(!dot.contains("Secret") && dot.contains("Stray"));
    assert!(drawn(FILES, r#"<alloy><view hidePrivate="no"/></alloy>"#, "dot").stdout.contains("Secret"));
}

#[test]
fn a_look_is_inherited_and_a_set_overrides_it_but_a_label_is_not_inherited() {
    let dot = dot(
        FILES,
        r#"<defaultnode style="Bold"/>
        <node shape="House" color="Green" label="Thing"><type name="Object"/></node>
        <node color="inherit" label="Doc"><type name="File"/></node>
        <node shape="Circle"><type name="Dir"/></node>
        <node color="Red" showlabel="no"><set name="Open" type="File"/></node>"#,
    );
    let (dir, docs) = (labelled(&dot, "Dir\"")[0], labelled(&dot, "Doc"));
    assert!(dir.contains("shape=circle") && dir.contains("#31cf31") && dir.contains("bold"), "{dir}");
    assert!(docs.len() == 2 && docs.iter().all(|doc| doc.contains("shape=house")));
    assert_eq!(docs.iter().filter(|doc| doc.contains("#de7194")).count(), 1);
    assert!(!dot.contains("Thing") && !dot.contains("Open"));
}

#[test]
fn a_set_can_show_a_hidden_atom_and_an_unconnected_one_can_be_hidden() {
    let dot = dot(
        FILES,
        r#"<node hideunconnected="yes"><type name="univ"/></node>
        <node visible="no"><type name="File"/></node>
        <node visible="yes"><set name="Open" type="File"/></node>"#,
    );
    assert_eq!([labelled(&dot, "File").len(), labelled(&dot, "holds").len(), labelled(&dot, "Stray").len()], [1, 1, 0]);
}

#[test]
fn a_relation_can_be_an_attribute_unmerged_or_laid_out_backwards() {
    let relation =
        |name, from, to| format!(r#"<relation name="{name}"><type name="{from}"/><type name="{to}"/></relation>"#);
    let view = format!(
        r#"<edge visible="no" attribute="yes" label="bytes">{}</edge> <edge merge="no" constraint="no">{}</edge>
        <edge layout="yes" style="Dotted" weight="4" color="Black">{}</edge>"#,
        relation("size", "File", "Int"),
        relation("twin", "File", "File"),
        relation("holds", "Dir", "Object"),
    );
    let dot = dot(FILES, &view);
    assert_eq!([dot.matches("\\nbytes: 3").count(), labelled(&dot, "3").len()], [2, 0]);
    assert_eq!(labelled(&dot, "twin").iter().filter(|edge| edge.contains("constraint=false")).count(), 2);
    let holds = labelled(&dot, "holds")[0];
    assert!(
        ["-> s0_0 ", "dir=back", "dotted", "weight=5", "#000000"].iter().all(|part| holds.contains(part)),
        "{holds}"
    );
}

#[test]
fn entries_name_what_projection_leaves_and_each_atom_gets_a_frame() {
    let view = r#"<projection><type name="Time"/></projection>
        <node color="Red"><set name="lit" type="Room"/></node>
        <edge label="hosts"><relation name="guest"><type name="Room"/><type name="Guest"/></relation></edge>"#;
    let ran = drawn(ROOMS, &theme(view), "dot");
    let frames: Vec<&str> = ran.stdout.split("subgraph").skip(1).collect();
    let shows = |text| frames.iter().map(|frame| frame.contains(text)).collect::<Vec<_>>();
    assert_eq!([shows("Time$0"), shows("#de7194"), shows("hosts")], [[true, false], [true, false], [false, true]]);
    assert!(!ran.stderr.contains("name nothing"), "{}", ran.stderr);
    let svg = drawn(ROOMS, &theme(view), "svg").stdout;
    assert_eq!([svg.matches("class=\"panel\"").count(), svg.matches(">+ hosts<").count()], [2, 1]);
}

#[test]
fn a_function_is_drawn_and_a_theme_knows_it_without_its_module() {
    let model = "one sig A {} fun all_of: set A { A } run {}";
    let dot = dot(model, r#"<node shape="Egg"><set name="$all_of" type="A"/></node>"#);
    assert!(labelled(&dot, "A\\n($all_of)")[0].contains("shape=egg"), "{dot}");
    assert!(!drawn(model, r#"<alloy><view hideSkolem="yes"/></alloy>"#, "dot").stdout.contains("all_of"));
}

#[test]
fn as_in_alloy_only_pairs_are_merged_and_a_skolem_is_not_dashed() {
    let model = "sig A { r: B -> A } one sig B {} run { some s: A -> A | one s and r = A -> B -> A } for exactly 2 A";
    let dot = dot(model, "");
    assert_eq!([labelled(&dot, "r[B]").len(), labelled(&dot, "$").len()], [4, 1]);
    assert!(!dot.contains("dashed") && !dot.contains("dir=both"), "{dot}");
}

#[test]
fn an_entry_that_names_nothing_is_a_note() {
    let view = r#"<projection><type name="Dir"/></projection><node color="Mauve"><type name="Gone"/></node>"#;
    let ran = drawn(FILES, &theme(view), "svg");
    assert!(ran.stdout.contains("data-atom=\"Dir$0\""));
    let notes = ["note: m.thm", "`signature Gone`", "`projection over Dir`", "`color Mauve`"];
    assert!(notes.iter().all(|note| ran.stderr.contains(note)), "{}", ran.stderr);
}

#[test]
fn a_broken_theme_is_an_error_if_asked_for_and_a_warning_if_found() {
    let folder = Folder::with_model(FILES);
    folder.write("m.thm", "<alloy>\n<view>\n  <node color=Red/>\n</view></alloy>");
    let found = folder.tombac(&["run", "m.als", "--format=dot"]);
    assert!(found.status == 0 && found.stdout.contains("Dir$0"));
    assert!(found.stderr.contains("warning") && found.stderr.contains("m.thm:3:3"), "{}", found.stderr);
    assert!(!folder.tombac(&["run", "m.als"]).stderr.contains("m.thm"));
    assert!(!folder.tombac(&["run", "m.als", "--format=dot", "--allow=bad-theme"]).stderr.contains("m.thm"));
    for (file, message) in [("m.thm", "m.thm:3:3"), ("m.als", "m.als:1:1"), ("absent.thm", "cannot read")] {
        let asked = folder.tombac(&["run", "m.als", "--format=svg", "--theme", file]);
        assert!(asked.status == 2 && asked.stdout.is_empty() && asked.stderr.contains(message), "{}", asked.stderr);
    }
    let model = Model::load(folder.path().join("m.als")).unwrap();
    assert!(model.theme().is_none());
    assert!(model.warnings().iter().any(|each| each.code == "bad-theme" && each.severity == Severity::Warning));
    assert_eq!(Theme::load(folder.path().join("m.thm")).unwrap_err().diagnostics()[0].line, 3);
}

#[test]
fn each_model_has_its_own_theme_unless_one_is_named() {
    let folder = Folder::with_model(FILES);
    folder.write("n.als", FILES);
    folder.write("m.thm", theme(r#"<node label="Own"><type name="Dir"/></node>"#));
    folder.write("other.thm", theme(r#"<node label="Named"><type name="Dir"/></node>"#));
    let both = folder.tombac(&["run", "m.als", "n.als", "--format=dot"]).stdout;
    assert_eq!([labelled(&both, "Own").len(), labelled(&both, "Dir$0").len()], [1, 1]);
    let named = folder.tombac(&["run", "m.als", "n.als", "--format=dot", "--theme=other.thm"]).stdout;
    assert_eq!(labelled(&named, "Named").len(), 2);

    let model = Model::load(folder.path().join("m.als")).unwrap().with("fact {}").unwrap();
    let instance = Solver::new().run(&model, 0, &Bounds::new()).unwrap().try_next().unwrap().unwrap();
    assert!(
        [instance.to_dot(), instance.to_svg().unwrap(), instance.to_html()].iter().all(|text| text.contains("Own"))
    );
    assert!(instance.with_theme(None).to_dot().contains("Dir$0"));
}

#[test]
fn a_picture_too_large_to_lay_out_is_refused() {
    let model = "sig A { r: set A } run { r = A -> A } for exactly 80 A";
    let ran = Folder::with_model(model).tombac(&["run", "m.als", "--format=svg"]);
    assert!(ran.status == 2 && ran.stdout.is_empty() && ran.stderr.contains("--format dot"), "{}", ran.stderr);
    let instance = Solver::new().run(&Model::parse(model).unwrap(), 0, &Bounds::new()).unwrap().try_next();
    assert_eq!(instance.unwrap().unwrap().to_svg().unwrap_err().kind(), ErrorKind::TooLarge);
}

const MARKUP: &str = r#"<node label="&lt;/text&gt;&lt;script&gt;\N&quot;]; x [&amp;amp;&#1;"><type name="Dir"/></node>
    <node color="red&quot; onload=&quot;x" shape="constructor"><type name="File"/></node>"#;

#[test]
fn text_from_a_theme_stays_text() {
    let svg = drawn(FILES, &theme(MARKUP), "svg").stdout;
    assert!(svg.contains(">&lt;/text&gt;&lt;script&gt;\\N&quot;]; x [&amp;amp;\u{fffd}<") && !svg.contains("onload"));
    let tags = |view| drawn(FILES, &theme(view), "html").stdout.matches('<').count();
    assert_eq!(tags(MARKUP), tags(""));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_accepts_long_strings_markup_and_every_shape() {
    let through_graphviz = |dot: &str| {
        let folder = Folder::new();
        folder.write("g.dot", dot);
        let ran = Command::new("dot").arg("-Tsvg").arg(folder.path().join("g.dot")).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&ran.stderr), "");
        assert!(ran.status.success());
        String::from_utf8(ran.stdout).unwrap()
    };
    let long = format!(
        "one sig A {{ s: String, t: String -> B }} one sig B {{}} run {{ A.s = \"{}\" and some t }}",
        "é".repeat(17_000)
    );
    let plain = Folder::with_model(&long).tombac(&["run", "m.als", "--format=dot"]).stdout;
    for dot in [plain, dot(&long, "")] {
        assert_eq!(through_graphviz(&dot).matches('é').count(), 2 * 17_000);
    }
    assert!(through_graphviz(&dot(FILES, MARKUP)).contains("&lt;script&gt;\\N&quot;]; x [&amp;amp;"));

    let shapes = "Ellipse,Box,Circle,Egg,Triangle,Diamond,Trapezoid,Parallelogram,House,Hexagon,Octagon,Dbl Circle,\
        Dbl Octagon,Tpl Octagon,Inv Triangle,Inv House,Inv Trapezoid,Lined Diamond,Lined Square,Lined Circle";
    let (mut model, mut view) = (String::new(), String::new());
    for (number, shape) in shapes.split(',').enumerate() {
        model += &format!("one sig S{number} {{}}\n");
        view += &format!(r#"<node shape="{shape}"><type name="S{number}"/></node>"#);
    }
    let dot = dot(&(model + "run {}"), &view);
    assert_eq!(dot.matches("shape=").count(), 20);
    assert_eq!(through_graphviz(&dot).matches("class=\"node\"").count(), 20);
}
