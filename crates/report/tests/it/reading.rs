use tombac_report::text::{self, Style};
use tombac_report::{CommandKind, CommandResult, SavedCommand, SavedInstance, dot, json, read_saved, xml};

use crate::samples::{assorted, failed_check, files, trace};

#[test]
fn json_reads_its_own_output() {
    let diagnostic = json::diagnostic(&assorted()[0].diagnostics[0]);
    let text = json::result(&failed_check(files())) + &diagnostic + &json::result(&failed_check(trace()));
    assert_eq!(json::read(&text).unwrap(), [files(), trace()]);
    assert_eq!(json::read(&serde_json::to_string_pretty(&trace()).unwrap()).unwrap(), [trace()]);
}

#[test]
fn xml_reads_its_own_output() {
    let text: String = [files(), trace()].iter().map(|each| xml::instance(each, &assorted()[0])).collect();
    assert_eq!(xml::read(&text).unwrap(), [files(), trace()]);
}

#[test]
fn every_form_gives_back_the_command_with_the_instance() {
    let result = CommandResult { index: 3, ..failed_check(files()) };
    let streamed =
        json::instance(&files(), 0, &result) + &json::result(&CommandResult { instances: vec![], ..result.clone() });
    let command = SavedCommand { kind: CommandKind::Check, name: "Safe".into(), scope: "for 4".into(), index: Some(3) };
    let expected = [SavedInstance { instance: files(), command: Some(command), region: None }];
    for text in [json::result(&result), streamed, xml::instance(&files(), &result)] {
        assert_eq!(read_saved(&text).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_state_written_by_hand_may_have_bare_integers() {
    let found = json::read("\u{feff}{\"fields\": {\"Cell.digit\": [[\"c\", -9223372036854775807]]}}").unwrap();
    assert_eq!(found[0].states[0].fields["Cell.digit"], [["c", "-9223372036854775807"]]);
}

#[test]
fn xml_in_the_habits_of_alloy_is_understood() {
    let state = |job: &str| {
        format!(
            r#"<instance bitwidth="4" tracelength="2" backloop="0">
                 <sig label="this/B" ID="5" parentID="4"><atom label="{job}"/></sig>
                 <sig label="this/A" ID="4" parentID="2"></sig>
                 <sig label="univ" ID="2" builtin="yes"></sig>
                 <skolem label="$x" ID="6"><types><type ID="4"/></types></skolem>
                 <skolem label="$x" ID="7"><types><type ID="4"/></types></skolem>
               </instance>"#
        )
    };
    let text = format!("<alloy>{}{}{}<source/></alloy>", state("&#xd83d;&#xde00;"), state("b"), state("unrolled"));
    let [found] = &xml::read(&text).unwrap()[..] else { panic!("expected one trace") };
    assert_eq!((found.states.len(), found.loop_state, found.skolems.len()), (2, Some(0), 2));
    assert_eq!(found.states[0].signatures["A"], ["\u{1f600}"]);
}

#[test]
fn errors_say_where_and_why() {
    let json_texts = [
        "{\"states\": []}",
        "{\"states\": [{}], \"loop\": 1}",
        "{}\n{\n  \"feilds\": {}\n}",
        "{\"fields\": {\"A.f\": [[\"é\", 1.5]]}}",
        "{\"fields\": {\"A.f\": [[\"a\"], [\"a\", \"b\"]]}}",
        "{\"schema\": 2, \"instances\": []}",
        "\n{\"states\": [",
        "{\"states\": [{}], \"overflow\": \"saturate\"}",
        "3",
        " ",
    ];
    let xml_texts = [
        "",
        "<html/>",
        "<alloy/>",
        "<alloy>\n<instance>",
        "<alloy>\n</instance>",
        "<alloy><instance tracelength='2'/></alloy>",
        "<alloy><instance bitwidth='wide'/></alloy>",
        "<alloy><instance maxtrace='3' looplength='2'/></alloy>",
        "<alloy><instance>\n  <sig label='A' ID='4' parentID='9'/></instance></alloy>",
        "<alloy><instance>\n  <sig label='A' ID='4' parentID='4'/></instance></alloy>",
        "<!DOCTYPE alloy [<!ENTITY e 'x'>]>\n<alloy><instance command='&e;'/></alloy>",
        &"<a>".repeat(100_000),
    ];
    let errors = json_texts.iter().map(|text| json::read(text)).chain(xml_texts.iter().map(|text| xml::read(text)));
    insta::assert_snapshot!(errors.map(|error| error.unwrap_err().to_string() + "\n").collect::<String>());
}

#[test]
fn damaged_input_is_refused_in_place_or_stays_printable() {
    let mut random = fastrand::Rng::with_seed(7);
    let (mut refused, mut accepted) = (0, 0);
    for sample in [files(), trace()] {
        let result = failed_check(sample.clone());
        for (original, read) in
            [(json::result(&result), json::read as fn(&str) -> _), (xml::instance(&sample, &result), xml::read)]
        {
            for _ in 0..300 {
                let mut damaged = original.clone();
                let at = random.usize(..damaged.len() - 3);
                let patch = random.choice(["", "0", "9", "\"", "é", "<", "[]", "-1"]).unwrap();
                damaged.replace_range(at..at + random.usize(..3), patch);
                match read(&damaged) {
                    Err(error) => {
                        assert!(error.line <= damaged.lines().count() + 1, "{error}");
                        refused += 1;
                    }
                    Ok(found) => {
                        for mut each in found {
                            each.name_atoms();
                            assert!(!text::instance(&each, Style::default()).is_empty());
                            assert!(dot::instance(&each, None, "", None).unwrap().ends_with("}\n"));
                            assert!(xml::instance(&each, &result).ends_with("</alloy>\n"));
                            accepted += 1;
                        }
                    }
                }
            }
        }
    }
    assert!(refused > 100 && accepted > 100, "{refused} refused, {accepted} accepted");
}
