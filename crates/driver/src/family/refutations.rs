//! What a family's search has refuted, for its certificate.

use tombac_frontend::Integers;
use tombac_frontend::family::{Exhausted, Set, Space};

use crate::certificate::{Claim, Core, MemberClaim, Refuted, StageClaim};

/// Each entry is the region that selects a member, the cores that have no instance in it, and the stages that show it.
#[derive(Default)]
pub(super) struct Refutations(Vec<(Set, Vec<Core>, Vec<StageClaim>)>);

impl Refutations {
    /// A member with no switches has no instance.
    pub fn add_plain(&mut self, region: Set, stages: Vec<StageClaim>) {
        self.0.push((region, vec![Core::default()], stages));
    }

    /// A member with switches has none where they meet the core.
    pub fn add_core(&mut self, region: Set, integers: Integers, core: Core) {
        let mut entries = self.0.iter_mut().rev();
        match entries.find(|(known, _, stages)| *known == region && stages[0].integers() == integers) {
            Some((_, cores, _)) => cores.push(core),
            None => self.0.push((region, vec![core], vec![StageClaim::new(0, integers)])),
        }
    }

    /// `unsat` is what the conclusion says has no instance.
    pub fn describe(self, unsat: Set, space: &mut Space) -> Result<Refuted, Exhausted> {
        let claims = self.0.into_iter().map(|(region, cores, stages)| {
            let member = MemberClaim { region: space.describe(region, Set::ALL), cores };
            Claim { member: Some(member), stages }
        });
        let claims = claims.collect();
        let configurations = Some(space.describe(unsat, Set::ALL));
        space.check().map(|()| Refuted { added: Vec::new(), configurations, claims })
    }
}
