//! Whatever a model calls things, the structure of the output is the same as for a harmless name.

use quick_xml::events::Event;
use tombac_report::text::{self, Style};
use tombac_report::{dot, html, json, junit, xml};

use crate::samples::carrying;

const HOSTILE: [&str; 7] = [
    "</script><script>alert(1)</script><!--",
    "\"/><sig label='x' ID=\"9\"/>]]>&amp;",
    "\"]; a -> b [label=\"\\N\\",
    "line\nbreak\r\ttab",
    "\u{202e}\u{9b}31m\u{2028}\u{1f600}",
    "{{results}}{{assets}}{{policy}}",
    "\u{1b}[2J\0",
];

#[test]
fn text_holds_no_control_character_and_no_extra_line() {
    let lines = |name| text::result(&carrying(name), Style::default()).matches('\n').count();
    for name in HOSTILE {
        let printed = text::result(&carrying(name), Style::default());
        assert!(!printed.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'), "{printed:?}");
        assert_eq!(lines(name), lines("plain"));
    }
}

#[test]
fn no_format_holds_a_character_that_a_terminal_acts_on() {
    let controls: String = ('\0'..='\u{1f}')
        .chain('\u{7f}'..='\u{9f}')
        .chain('\u{202a}'..='\u{202e}')
        .chain('\u{2066}'..='\u{2069}')
        .chain(['\u{61c}', '\u{200e}', '\u{200f}'])
        .collect();
    let mut result = carrying(&controls);
    let place = serde_json::json!({"file": controls, "text": controls, "message": controls, "notes": [controls]});
    let row = serde_json::json!({"relation": controls, "tuple": [controls]});
    result.reason = Some(controls.clone());
    result.diagnostics = serde_json::from_value(serde_json::json!([place])).unwrap();
    result.conflict = serde_json::from_value(serde_json::json!({"constraints": [place], "rows": [row]})).unwrap();
    let (found, all) = (&result.instances[0], std::slice::from_ref(&result));
    let outputs = [
        text::result(&result, Style::default()),
        json::result(&result),
        json::instance(found, 0, &result),
        json::diagnostic(&result.diagnostics[0]),
        xml::instance(found, &result),
        dot::instance(found, None, &controls, None).unwrap(),
        junit::report(all),
        html::page(all),
    ];
    for (index, output) in outputs.iter().enumerate() {
        assert_eq!(output.chars().find(|&c| c != '\n' && controls.contains(c)), None, "format {index}");
    }
    assert_eq!(json::read(&outputs[1]).unwrap(), result.instances);
}

#[test]
fn json_is_one_line_that_reads_back() {
    for result in HOSTILE.map(carrying) {
        let line = json::result(&result);
        assert_eq!(line.lines().count(), 1);
        assert_eq!(json::read(&line).unwrap(), result.instances);
    }
}

#[test]
fn xml_reads_back_with_pictures_for_what_it_cannot_hold() {
    for name in HOSTILE {
        let result = carrying(name);
        let expected = carrying(&name.replace('\u{1b}', "\u{241b}").replace('\0', "\u{2400}"));
        assert_eq!(xml::read(&xml::instance(&result.instances[0], &result)).unwrap(), expected.instances);
    }
}

#[test]
fn junit_has_the_same_elements() {
    let elements = |name| {
        let document = junit::report(&[carrying(name)]);
        assert!(!document.contains(|c: char| c != '\n' && c.is_control()));
        let mut reader = quick_xml::Reader::from_str(&document);
        let events = std::iter::from_fn(|| Some(reader.read_event().unwrap()).filter(|event| *event != Event::Eof));
        let tags = events.filter_map(|event| match event {
            Event::Start(tag) | Event::Empty(tag) => Some(tag.attributes().map(Result::unwrap).count()),
            _ => None,
        });
        tags.collect::<Vec<_>>()
    };
    for name in HOSTILE {
        assert_eq!(elements(name), elements("plain"));
    }
}

#[test]
fn dot_is_the_same_outside_its_strings() {
    let outside_strings = |name| {
        let graph = dot::instance(&carrying(name).instances[0], None, name, None)
            .unwrap()
            .replace("\\\\", "")
            .replace("\\\"", "");
        assert!(!graph.contains("\\N"));
        graph.split('"').step_by(2).collect::<String>()
    };
    for name in HOSTILE {
        assert_eq!(outside_strings(name), outside_strings("plain"));
    }
}

#[test]
fn html_has_the_same_markup_and_carries_the_result_whole() {
    let markup = html::page(&[carrying("plain")]).matches('<').count();
    for result in HOSTILE.map(carrying) {
        let page = html::page(std::slice::from_ref(&result));
        assert_eq!(page.matches('<').count(), markup);
        let data = page.split_once("type=\"application/json\">").unwrap().1.split_once("</script>").unwrap().0;
        assert_eq!(serde_json::from_str::<Vec<tombac_report::CommandResult>>(data).unwrap(), [result]);
    }
}
