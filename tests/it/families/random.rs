//! Random families against every one of their plain models.
//!
//! `FAMILIES` sets how many are tried, and `FAMILIES_FOLDER` names a folder to save them in.

use std::path::Path;
use std::sync::Arc;

use tombac_alloy::{Model, NoFiles};
use tombac_driver::{Config, Driver, Overrides, Request, Watch};
use tombac_logic::Overflow;
use tombac_report::{Value, Verdict};
use tombac_solve::Budget;

use super::generator::{CONFIGURATIONS, Family, generate, values};

fn model(text: &str) -> Model {
    Model::from_text(Path::new("m.als"), text, &NoFiles).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn driver(text: &str, overflow: Overflow) -> Driver {
    Driver::new(Arc::new(model(text)), Config { overflow, sanity_checks: false, ..Config::default() })
}

/// How many commands have an instance in some of their configurations only.
fn compare(generated: &Family, overflow: Overflow, context: &str) -> usize {
    let (family, budget) = (driver(&generated.model.family, overflow), Budget::default());
    let conditions = family.model().family().unwrap();
    let mut space = conditions.space();
    let mut plain: [Option<Driver>; CONFIGURATIONS] = Default::default();
    let mut mixed = 0;
    for (index, (mask, constraints)) in generated.commands.iter().enumerate() {
        let answer = family.session(index, Watch::default()).solve(&Request::default(), &budget, &mut drop);
        let (regions, summary) = (&answer.result.regions, answer.result.configurations.as_ref().unwrap());
        let sets: Vec<_> =
            regions.iter().map(|region| conditions.read_condition(&mut space, &region.condition).unwrap()).collect();
        let (with_instance, mut counts) =
            (conditions.read_condition(&mut space, &summary.condition).unwrap(), vec![0; regions.len()]);
        for each in (0..CONFIGURATIONS).filter(|each| mask >> each & 1 == 1) {
            let context = format!("c{index} in {}, {context}", space.spell(&values(each)));
            let plain = plain[each].get_or_insert_with(|| driver(&generated.model.plain[each], overflow));
            let command = plain.commands_named(&format!("c{index}"))[0];
            let is_sat = plain.session(command, Watch::default()).next(&budget).expect(&context).is_some();

            let holding: Vec<usize> = (0..sets.len()).filter(|&at| space.contains(sets[at], &values(each))).collect();
            let [at] = holding[..] else { panic!("the regions do not divide the family: {regions:?}\n{context}") };
            counts[at] += 1;
            assert_eq!(regions[at].verdict, if is_sat { Verdict::Sat } else { Verdict::Unsat }, "{context}");
            assert_eq!(space.contains(with_instance, &values(each)), is_sat, "{context}");
            assert_eq!(regions[at].witness.is_some(), is_sat, "{context}");

            if let Some(witness) = regions[at].witness {
                let shown = answer.witnesses[witness].shown().clone();
                let overrides = Overrides { command: Some(command), overflow: None };
                let imported = plain.import(&shown.into(), overrides, &budget).expect(&context).found;
                let value = imported.evaluate(&constraints.plain[each], 0, &budget).expect(&context);
                assert_eq!(value, Value::Boolean(true), "the witness is wrong for {context}");
            }
        }
        for (region, count) in regions.iter().zip(counts) {
            assert_eq!(region.count, count.to_string(), "{context}");
        }
        assert_eq!(summary.total, mask.count_ones().to_string(), "{context}");
        mixed += usize::from(summary.count != "0" && summary.count != summary.total);
    }
    mixed
}

#[test]
fn a_family_agrees_with_each_of_its_plain_models() {
    let count: u64 = std::env::var("FAMILIES").map_or(120, |count| count.parse().unwrap());
    let mut mixed = 0;
    for seed in 0..count {
        let (family, overflow) =
            (generate(seed), [Overflow::Prevent, Overflow::Wrap, Overflow::Exact][seed as usize % 3]);
        if let Some(folder) = std::env::var_os("FAMILIES_FOLDER") {
            std::fs::write(Path::new(&folder).join(format!("{seed}.als")), &family.model.family).unwrap();
        }
        mixed += compare(&family, overflow, &format!("seed {seed}, {overflow:?}:\n{}", family.model.family));
    }
    assert!(mixed as u64 >= count / 2, "only {mixed} commands depend on the configuration");
}
