//! What is known of each configuration so far.

use tombac_frontend::family::{Count, Exhausted, Set, Space};
use tombac_report::CommandKind;

use super::FamilyCommand;
use super::witness::Witness;

/// Configurations, and how many they are.
#[derive(Clone)]
pub(super) struct Counted {
    pub set: Set,
    pub count: Count,
}

/// A witness, with the configurations that it is an instance in.
pub(super) struct Witnessed {
    pub witness: Witness,
    pub all: Counted,
    /// Those that no earlier witness has.
    pub first_for: Counted,
}

/// Each answer is added whole or not at all, counts included. So whenever the budget ends, the verdict needs no further
/// operation on sets, which could take as long as the search did.
pub(super) struct Partition {
    pub all: Counted,
    pub undecided: Counted,
    pub sat: Counted,
    pub unsat: Counted,
    pub refused: Counted,
    /// Where there should be an instance.
    pub expected: Set,
    /// Where the verdict is known to go against that.
    pub unexpected: Set,
    pub witnesses: Vec<Witnessed>,
}

#[derive(Clone, Copy)]
enum Class {
    Sat,
    Unsat,
    Refused,
}

impl Counted {
    pub fn new(set: Set, space: &mut Space) -> Self {
        Self { set, count: space.count(set) }
    }
}

impl Partition {
    pub fn new(command: FamilyCommand, space: &mut Space) -> Result<Self, Exhausted> {
        let heading = command.driver.heading(command.index);
        let everywhere = if heading.expect.unwrap_or(heading.kind == CommandKind::Run) { Set::ALL } else { Set::EMPTY };
        let (all, none) = (command.family.configurations(command.index), Counted::new(Set::EMPTY, space));
        let all = Counted::new(all, space);
        space.check()?;
        Ok(Self {
            undecided: all.clone(),
            all,
            sat: none.clone(),
            unsat: none.clone(),
            refused: none,
            expected: command.family.expectation(command.index).filter(|_| !heading.inductive).unwrap_or(everywhere),
            unexpected: Set::EMPTY,
            witnesses: Vec::new(),
        })
    }

    pub fn add_sat(&mut self, region: Set, witness: Witness, space: &mut Space) -> Result<(), Exhausted> {
        let all = Counted::new(region, space);
        let first_for = self.add(region, Class::Sat, space)?;
        self.witnesses.push(Witnessed { witness, all, first_for });
        Ok(())
    }

    pub fn add_unsat(&mut self, region: Set, space: &mut Space) -> Result<(), Exhausted> {
        self.add(region, Class::Unsat, space).map(drop)
    }

    pub fn add_refused(&mut self, region: Set, space: &mut Space) -> Result<(), Exhausted> {
        self.add(region, Class::Refused, space).map(drop)
    }

    /// Returns the part of the region that was undecided.
    fn add(&mut self, region: Set, class: Class, space: &mut Space) -> Result<Counted, Exhausted> {
        let new = Counted::new(space.and(region, self.undecided.set), space);
        let (class, unexpected) = match class {
            Class::Sat => (&mut self.sat, space.minus(new.set, self.expected)),
            Class::Unsat => (&mut self.unsat, space.and(new.set, self.expected)),
            Class::Refused => (&mut self.refused, Set::EMPTY),
        };
        let sets = (
            space.or(class.set, new.set),
            space.minus(self.undecided.set, region),
            space.or(self.unexpected, unexpected),
        );
        space.check()?;
        (class.set, self.undecided.set, self.unexpected) = sets;
        class.count += &new.count;
        self.undecided.count -= &new.count;
        Ok(new)
    }
}
