//! Exported transition systems, read back and searched state by state.

use std::collections::{BTreeMap, BTreeSet};

use tombac::{Bounds, Model, Solver};

use crate::support::Folder;

struct Aiger {
    inputs: usize,
    next: Vec<usize>,
    is_justice: bool,
    conditions: Vec<usize>,
    gates: Vec<[usize; 2]>,
}

impl Aiger {
    fn read(file: &[u8]) -> Self {
        let mut bytes = file.strip_prefix(b"aig ").unwrap().iter().copied();
        let mut line = || -> Vec<usize> {
            let text: String = bytes.by_ref().take_while(|&byte| byte != b'\n').map(char::from).collect();
            text.split(' ').map(|word| word.parse().unwrap()).collect()
        };
        let header = line();
        let (inputs, latches, is_justice) = (header[1], header[2], header[5..] == [0, 0, 1]);
        assert!(header[0] == inputs + latches + header[4] && header[3] == 0 && (is_justice || header[5..] == [1]));
        let next = (0..latches).map(|_| line()[0]).collect();
        let conditions = (0..if is_justice { line()[0] } else { 1 }).map(|_| line()[0]).collect();
        let mut difference = || {
            let (mut value, mut shift) = (0, 0);
            loop {
                let byte = bytes.next().unwrap();
                (value, shift) = (value | usize::from(byte & 0x7f) << shift, shift + 7);
                if byte < 0x80 {
                    return value;
                }
            }
        };
        let mut gate = |variable: usize| {
            let high = 2 * variable - difference();
            [high, high - difference()]
        };
        Self {
            inputs,
            next,
            is_justice,
            conditions,
            gates: (1 + inputs + latches..=header[0]).map(&mut gate).collect(),
        }
    }

    /// The next state, and which conditions are met, as bits.
    fn step(&self, state: usize, input: usize) -> (usize, usize) {
        let leaves = (state << self.inputs | input) << 1;
        let mut values: Vec<bool> = (0..=self.inputs + self.next.len()).map(|bit| leaves >> bit & 1 == 1).collect();
        let value = |values: &[bool], literal: usize| values[literal / 2] != (literal % 2 == 1);
        for &[a, b] in &self.gates {
            values.push(value(&values, a) && value(&values, b));
        }
        let bits = |literals: &[usize]| {
            literals.iter().rev().fold(0, |bits, &lit| bits << 1 | usize::from(value(&values, lit)))
        };
        (bits(&self.next), bits(&self.conditions))
    }

    fn has_witness(&self) -> bool {
        let mut edges: BTreeMap<usize, BTreeSet<(usize, usize)>> = BTreeMap::new();
        // The states reached from one, each with the conditions met on some way there.
        let mut reach = |from: usize| {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![(from, 0)]);
            while let Some((state, met)) = pending.pop() {
                let steps = || (0..1 << self.inputs).map(|input| self.step(state, input)).collect();
                let ends = edges.entry(state).or_insert_with(steps).iter().map(|&(next, more)| (next, met | more));
                pending.extend(ends.filter(|&end| seen.insert(end)));
            }
            seen
        };
        let all = (1 << self.conditions.len()) - 1;
        reach(0)
            .into_iter()
            .any(|(state, met)| if self.is_justice { reach(state).contains(&(state, all)) } else { met == all })
    }
}

const LAMP: &str = "enum Mode { Off, On, Broken } one sig Lamp { var mode: one Mode } lone sig Spare {}
fact { Lamp.mode = Off and always (Lamp.mode != Broken and (Lamp.mode' = Broken implies Lamp.mode = On and no Spare)
  or Lamp.mode = Broken and no Lamp) }";

#[test]
fn an_export_has_a_witness_if_the_command_has_an_instance() {
    // With each claim: whether it is written as a bad state, whether that has a witness, and whether a trace breaks it.
    for (claim, is_safety, is_reached, is_broken) in [
        ("always Lamp.mode = Off", true, true, true),
        ("always Lamp.mode != Broken", true, true, false),
        ("always (Lamp.mode = Broken implies no Spare)", true, false, false),
        ("always (Lamp.mode = On implies once Lamp.mode = Off)", true, false, false),
        ("always mode' = mode", true, true, true),
        ("always (Lamp.mode = On implies always Lamp.mode = On)", true, true, true),
        ("eventually Lamp.mode = On", false, true, true),
        ("always eventually mode' != mode implies always eventually Lamp.mode = On", false, false, false),
    ] {
        let model = Model::parse(&format!("{LAMP} check {{ {claim} }}")).unwrap();
        let [plain, justice] = [false, true]
            .map(|as_justice| Aiger::read(&Solver::new().export_aiger(&model, 0, &Bounds::new(), as_justice).unwrap()));
        assert_eq!((!plain.is_justice, plain.has_witness()), (is_safety, is_reached), "{claim}");
        assert_eq!((justice.is_justice, justice.has_witness()), (true, is_broken), "{claim}");
    }
}

#[test]
fn the_command_line_writes_the_same_or_says_where_it_cannot() {
    let text = format!("{LAMP} check {{ always Lamp.mode = Off }}");
    let written = Folder::with_model(&text).command(&["export", "m.als", "--format", "aiger"]).output().unwrap().stdout;
    assert_eq!(written, Solver::new().export_aiger(&Model::parse(&text).unwrap(), 0, &Bounds::new(), false).unwrap());
    for (model, place) in [
        ("sig A {} run {}", "m.als:1:10"),
        ("sig A {} var sig B in A {}\nrun { all s: set A | eventually B = s }", "m.als:2:11"),
    ] {
        let ran = Folder::with_model(model).tombac(&["export", "m.als", "--format", "aiger"]);
        assert!(ran.status == 2 && ran.stdout.is_empty() && ran.stderr.contains(place), "{ran:?}");
    }
}
