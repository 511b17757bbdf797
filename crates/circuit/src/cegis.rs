//! Counterexample-guided search: propose, refute, learn.

/// A search for a candidate that no counterexample refutes.
pub trait Refinement {
    type Candidate;
    type Counterexample;
    type Error;

    /// A candidate that survives everything learnt so far, if one is left.
    fn propose(&mut self) -> Result<Option<Self::Candidate>, Self::Error>;

    fn refute(&mut self, candidate: &mut Self::Candidate) -> Result<Option<Self::Counterexample>, Self::Error>;

    /// Must rule out at least this candidate, and no correct one.
    fn learn(&mut self, candidate: Self::Candidate, counterexample: Self::Counterexample) -> Result<(), Self::Error>;
}

/// Runs the loop until a candidate stands or none is left.
pub fn refine<R: Refinement>(search: &mut R) -> Result<Option<R::Candidate>, R::Error> {
    while let Some(mut candidate) = search.propose()? {
        match search.refute(&mut candidate)? {
            None => return Ok(Some(candidate)),
            Some(counterexample) => search.learn(candidate, counterexample)?,
        }
    }
    Ok(None)
}
