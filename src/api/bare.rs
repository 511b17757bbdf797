//! Bounds with no model, as a model that declares one unconstrained relation for each.

use std::collections::HashSet;

use tombac_alloy::{Bound, Label, Partial, Side};
use tombac_frontend::QuerySource;
use tombac_report::{self as report, CommandResult};

use super::text::listed;
use crate::{Bounds, Diagnostic, Error, ErrorKind, Excerpt};

/// The file of the model that is made up, which the program never sees.
pub const FILE: &str = "<bounds>";
const LEAST_BIT_WIDTH: u32 = 4;

/// The names and arities of the relations. The model has them under numbered names, so that none clashes with a
/// built-in function.
#[derive(Debug, Default)]
pub struct Relations(Vec<(String, usize)>);

impl Relations {
    pub fn of(bounds: &Bounds) -> Result<Self, Error> {
        let all = || bounds.partial.bounds.iter().zip(&bounds.arities);
        let mut relations = Self::default();
        for (Bound { relation: name, .. }, _) in all() {
            if relations.place(name).is_some() {
                continue;
            }
            if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
                return Err(Error::new(ErrorKind::UnknownRelation, format!("`{name}` is not the name of a relation")));
            }
            let own = || all().filter(|(bound, _)| bound.relation == *name);
            let declared = own().filter_map(|(_, &arity)| arity);
            let mut arities = declared.chain(own().flat_map(|(bound, _)| &bound.tuples).map(Vec::len));
            let Some(arity @ 1..) = arities.next() else {
                let message = format!("`{name}` needs an arity of at least 1; declare it with `Expr::relation`");
                return Err(Error::new(ErrorKind::Arity, message));
            };
            if let Some(other) = arities.find(|&other| other != arity) {
                return Err(Error::new(
                    ErrorKind::Arity,
                    format!("`{name}` has arity {arity}, but a bound has {other}"),
                ));
            }
            relations.0.push((name.clone(), arity));
        }
        Ok(relations)
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|(known, _)| known == name)
    }

    fn key(&self, place: usize) -> String {
        format!("{}relation_{place}_", if self.0[place].1 == 1 { "" } else { "Owner_." })
    }

    pub fn model(&self, bounds: &Bounds) -> String {
        let widths = labels(bounds).filter_map(|label| match label {
            Label::Int(value) => Some(65 - (value ^ (value >> 63)).leading_zeros()),
            Label::Text(_) => None,
        });
        let (mut sets, mut fields) = (String::new(), Vec::new());
        for (place, &(_, arity)) in self.0.iter().enumerate() {
            match arity {
                1 => sets += &format!("sig relation_{place}_ in Atom + Int {{}}\n"),
                2 => fields.push(format!("relation_{place}_: set univ")),
                _ => fields.push(format!("relation_{place}_: {}", listed((1..arity).map(|_| "univ"), " -> "))),
            }
        }
        let (fields, width) = (fields.join(", "), widths.fold(LEAST_BIT_WIDTH, u32::max));
        format!("sig Atom {{}}\nsig Owner_ = Atom + Int {{ {fields} }}\n{sets}run {{}} for 0 but {width} Int\n")
    }

    pub fn partial(&self, bounds: &Bounds) -> Partial {
        let mut seen = HashSet::new();
        let atoms = labels(bounds).filter(|&label| matches!(label, Label::Text(_)) && seen.insert(label));
        let tuples = atoms.map(|label| vec![label.clone()]).collect();
        let mut partial = bounds.partial.clone();
        for bound in &mut partial.bounds {
            bound.relation = self.key(self.place(&bound.relation).expect("every bound was seen"));
        }
        partial.bounds.push(Bound { relation: "Atom".to_owned(), side: Side::Exact, tuples, state: None });
        partial
    }

    /// Lets a formula use the relations' own names.
    pub fn name_in(&self, source: &mut QuerySource) {
        for (place, (name, _)) in self.0.iter().enumerate() {
            source.alias(name, &format!("relation_{place}_"));
        }
    }

    /// A message about the model, in the relations' own names.
    pub fn reworded(&self, message: &str) -> String {
        self.0.iter().enumerate().fold(message.to_owned(), |message, (place, (name, _))| {
            message.replace(&self.key(place), name).replace(&format!("relation_{place}_"), name)
        })
    }

    pub fn reword_diagnostic(&self, diagnostic: &mut Diagnostic) {
        if diagnostic.file == FILE {
            (diagnostic.line, diagnostic.column, diagnostic.excerpt) = (0, 0, String::new());
        }
        diagnostic.notes.retain(|note| !note.starts_with(FILE));
        for text in diagnostic.notes.iter_mut().chain([&mut diagnostic.message]) {
            *text = self.reworded(text);
        }
    }

    pub fn reword_result(&self, result: &mut CommandResult) {
        let is_the_programs = |excerpt: &Excerpt| excerpt.file != FILE;
        result.diagnostics.iter_mut().for_each(|diagnostic| self.reword_diagnostic(diagnostic));
        result.core.retain(is_the_programs);
        if let Some(conflict) = &mut result.conflict {
            conflict.constraints.retain(is_the_programs);
            conflict.rows.iter_mut().for_each(|row| row.relation = self.reworded(&row.relation));
        }
    }

    /// Shows the relations as skolems, which are the only relations that need no owner.
    pub fn shown(&self, mut shown: report::Instance) -> report::Instance {
        for (place, (name, arity)) in self.0.iter().enumerate() {
            let (key, name, state) = (self.key(place), format!("${name}"), &mut shown.states[0]);
            let atoms = state.signatures.get(&key).map(|atoms| atoms.chunks(1).map(<[_]>::to_vec).collect());
            state.skolems.insert(name.clone(), atoms.or(state.fields.swap_remove(&key)).unwrap_or_default());
            shown.skolems.retain(|skolem| skolem.name != name);
            shown.skolems.push(report::Skolem { name, types: vec![vec!["univ".into(); *arity]], ..Default::default() });
        }
        shown.fields.clear();
        shown.signatures.retain(|signature| signature.name == "Atom");
        shown.states[0].signatures.retain(|name, _| name == "Atom");
        shown
    }
}

fn labels(bounds: &Bounds) -> impl Iterator<Item = &Label> {
    bounds.partial.bounds.iter().flat_map(|bound| &bound.tuples).flatten()
}
