use tombac::{Bounds, Model, Solver};

use crate::support::Folder;

/// Each `<source>` as its file name and its escaped content.
fn sources(xml: &str) -> Vec<(&str, &str)> {
    let elements = xml.lines().filter_map(|line| line.trim().strip_prefix("<source filename=\"")?.strip_suffix("\"/>"));
    elements.map(|element| element.split_once("\" content=\"").unwrap()).collect()
}

#[test]
fn each_file_lies_where_alloy_looks_for_it() {
    let folder = Folder::with_model("open lib open util/boolean // <é> & \"q\"\nrun {}");
    folder.write("lib.md", "Prose.\n\n~~~alloy\nsig L {}\n~~~\n");
    let xml = folder.tombac(&["run", "m.als", "--format", "xml"]).stdout;
    let path = |name| folder.path().canonicalize().unwrap().join(name).to_str().unwrap().to_owned();
    assert!(xml.contains(&format!(" filename=\"{}\" tracelength", path("m.als"))), "{xml}");
    let root = "open lib open util/boolean // &lt;é&gt; &amp; &quot;q&quot;&#x000a;run {}";
    let module = "&#x000a;&#x000a;&#x000a;sig L {}&#x000a;&#x000a;";
    assert_eq!(sources(&xml), [(&*path("m.als"), root), (&*path("lib.als"), module)]);
}

#[test]
fn a_configuration_of_a_family_has_its_plain_text() {
    let folder = Folder::with_model("?dim D sig A {} ?(D) fact { one A } ?(!D) fact { no A } run { some A }");
    for flags in [&["--config", "D"][..], &[]] {
        let xml = folder.tombac(&[&["run", "m.als", "--format", "xml"], flags].concat()).stdout;
        let text = sources(&xml)[0].1;
        assert!(text.contains("one A") && !text.contains("no A") && !text.contains('?'), "{text}");
    }
}

#[test]
fn a_model_with_no_file_gets_an_absolute_name() {
    let model = Model::parse("sig A {} run show {}").unwrap();
    let xml = Solver::new().run(&model, "show", &Bounds::new()).unwrap().try_next().unwrap().unwrap().to_xml();
    let [(name, text)] = sources(&xml)[..] else { panic!("{xml}") };
    assert!(name.starts_with('/') && xml.contains(&format!(" filename=\"{name}\" tracelength")), "{xml}");
    assert_eq!(text, "sig A {} run show {}");
}
