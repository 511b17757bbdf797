//! Writes lemmas as Alloy formulas for the root module.

mod names;

use tombac_bounds::Atom;
use tombac_frontend::lemma::{Class, Condition, Lemma, Place, Speller, Term, Test};

pub(crate) use self::names::Names;
use self::names::Order;

impl Speller for Names<'_> {
    fn has_name(&self, atom: Atom) -> bool {
        self.atom(atom).is_some()
    }

    fn orders(&self) -> &[Class] {
        &self.ordered_atoms
    }

    fn spell(&self, lemma: &Lemma) -> Option<String> {
        let domains: Vec<String> = lemma.variables.iter().map(|class| self.domain(class)).collect::<Option<_>>()?;
        let mut variables = Vec::new();
        for domain in &domains {
            variables.push(self.fresh_variable(domain, &variables));
        }
        Spelling { names: self, lemma, domains, variables }.formula()
    }
}

struct Spelling<'a> {
    names: &'a Names<'a>,
    lemma: &'a Lemma,
    /// Of each variable.
    domains: Vec<String>,
    variables: Vec<String>,
}

impl Spelling<'_> {
    fn formula(&self) -> Option<String> {
        let mut premises: Vec<&Condition> = self.lemma.premises.iter().filter(|it| !self.is_declared(it)).collect();
        let mut conclusions: Vec<(&Condition, bool)> = self.lemma.conclusions.iter().map(|it| (it, true)).collect();
        if conclusions.is_empty() {
            conclusions.push((premises.pop()?, false));
        }
        let premises = premises.iter().map(|premise| self.condition(premise, true, "")).collect::<Option<Vec<_>>>()?;
        let conclusion = self.any(conclusions.iter().copied(), "")?;
        let body = match (premises.join(" and "), conclusions.len()) {
            (premises, _) if premises.is_empty() => conclusion,
            (premises, 1) => format!("{premises} implies {conclusion}"),
            (premises, _) => format!("{premises} implies ({conclusion})"),
        };
        Some(if self.variables.is_empty() { body } else { format!("all {} | {body}", self.declarations()) })
    }

    /// Whether a premise says only that a variable lies in its own domain.
    fn is_declared(&self, premise: &Condition) -> bool {
        let Condition::Value(place, Test::Has(Term::Variable(variable))) = premise else { return false };
        place.prefix.is_empty()
            && self.names.relation(place.relation).is_some_and(|it| it.text == self.domains[*variable])
    }

    fn declarations(&self) -> String {
        let (all, mut groups) = (0..self.variables.len(), Vec::new());
        for first in all.clone().filter(|&it| !self.domains[..it].contains(&self.domains[it])) {
            let members: Vec<usize> = all.clone().filter(|&it| self.domains[it] == self.domains[first]).collect();
            let is_later = |variable| {
                self.lemma
                    .premises
                    .iter()
                    .any(|it| matches!(*it, Condition::Precedes { later, .. } if later == Term::Variable(variable)))
            };
            let is_chain = members.iter().filter(|&&member| !is_later(member)).count() == 1;
            let disj = if self.lemma.are_distinct && !is_chain { "disj " } else { "" };
            let names: Vec<&str> = members.iter().map(|&member| &*self.variables[member]).collect();
            groups.push(format!("{disj}{}: {}", names.join(", "), self.domains[first]));
        }
        groups.join(", ")
    }

    fn any<'c>(&self, conditions: impl Iterator<Item = (&'c Condition, bool)>, witness: &str) -> Option<String> {
        let texts = conditions.map(|(condition, holds)| self.condition(condition, holds, witness));
        Some(texts.collect::<Option<Vec<_>>>()?.join(" or "))
    }

    /// The text binds at least as tightly as `and`.
    fn condition(&self, condition: &Condition, holds: bool, witness: &str) -> Option<String> {
        let text = match condition {
            Condition::Value(place, test) => return self.test(place, test, holds, witness),
            &Condition::Precedes { earlier, later, immediately } => {
                let Term::Variable(variable) = earlier else { return None };
                let order = self.names.order_of(self.lemma.variables[variable][0])?;
                let (earlier, later) = (self.term(earlier, witness)?, self.term(later, witness)?);
                match immediately {
                    true => format!("{earlier}.{} = {later}", self.names.step(order, "next")),
                    false => format!("{}lt[{earlier}, {later}]", order.prefix),
                }
            }
            Condition::Exists { class, except, any } => {
                let domain = self.names.domain(class)?;
                let witness = self.names.fresh_variable(&domain, &self.variables);
                let except = except.iter().map(|&term| Some(format!(" - {}", self.term(term, "")?)));
                let except: String = except.collect::<Option<_>>()?;
                let body = self.any(any.iter().map(|(condition, holds)| (condition, *holds)), &witness)?;
                format!("(some {witness}: {domain}{except} | {body})")
            }
        };
        Some(if holds { text } else { format!("not {text}") })
    }

    fn term(&self, term: Term, witness: &str) -> Option<String> {
        match term {
            Term::Variable(variable) => Some(self.variables[variable].clone()),
            Term::Witness => Some(witness.to_owned()),
            Term::Atom(atom) => self.names.atom(atom),
        }
    }

    fn test(&self, place: &Place, test: &Test, holds: bool, witness: &str) -> Option<String> {
        let relation = self.names.relation(place.relation)?;
        let mut prefix = place.prefix.iter().map(|&term| self.term(term, witness)).collect::<Option<Vec<_>>>()?;
        let mut value = relation.text.clone();
        if relation.has_owner_column {
            value = format!("{}.{value}", prefix.remove(0));
        }
        if !prefix.is_empty() {
            value = format!("{value}[{}]", prefix.join(", "));
        }
        let either = |yes: &'static str, no| if holds { yes } else { no };
        Some(match test {
            &Test::Has(last) if relation.is_function => {
                format!("{value} {} {}", either("=", "!="), self.term(last, witness)?)
            }
            &Test::Has(last) => format!("{} {} {value}", self.term(last, witness)?, either("in", "not in")),
            Test::NotEmpty => format!("{} {value}", either("some", "no")),
            Test::AtMostOne => format!("{} {value}", either("lone", "not lone")),
            Test::Meets(atoms) => match self.run_of_integers(atoms) {
                Some((low, high)) if relation.is_total => self.between(&value, low, high, holds),
                _ if relation.is_total => format!("{value} {} {}", either("in", "not in"), self.set(atoms)?),
                _ => format!("{} {value} & ({})", either("some", "no"), self.set(atoms)?),
            },
            &Test::Between(low, high) => self.between(&value, low, high, holds),
            &Test::Bit(bit) if bit + 1 == self.names.universe().bit_width() => {
                format!("{value} {} 0", either("<", ">="))
            }
            Test::Bit(0) => format!("rem[{value}, 2] {} 0", either("!=", "=")),
            Test::Bit(bit) => format!("rem[{value} >> {bit}, 2] {} 0", either("!=", "=")),
        })
    }

    fn between(&self, value: &str, low: i64, high: i64, holds: bool) -> String {
        let universe = self.names.universe();
        match (low == universe.min_int(), high == universe.max_int(), holds) {
            _ if low == high => format!("{value} {} {low}", if holds { "=" } else { "!=" }),
            (true, _, _) if high == -1 => format!("{value} {} 0", if holds { "<" } else { ">=" }),
            (true, _, true) => format!("{value} <= {high}"),
            (true, _, false) => format!("{value} > {high}"),
            (_, true, true) => format!("{value} >= {low}"),
            (_, true, false) => format!("{value} < {low}"),
            (.., true) => format!("{value} >= {low} and {value} <= {high}"),
            (.., false) => format!("({value} < {low} or {value} > {high})"),
        }
    }

    /// The least and greatest, if the atoms are all the integers between.
    fn run_of_integers(&self, atoms: &[Atom]) -> Option<(i64, i64)> {
        let values: Vec<i64> =
            atoms.iter().map(|&atom| self.names.universe().int_value(atom)).collect::<Option<_>>()?;
        let (low, high) = (*values.iter().min()?, *values.iter().max()?);
        (high.abs_diff(low) == values.len() as u64 - 1).then_some((low, high))
    }

    fn set(&self, atoms: &[Atom]) -> Option<String> {
        if self.names.universe().int_value(atoms[0]).is_some() {
            // A sum of literals would draw a warning where it is pasted.
            let member = self.names.fresh_variable("Int", &self.variables);
            let test = match self.run_of_integers(atoms) {
                Some((low, high)) => self.between(&member, low, high, true),
                None => {
                    let each = atoms.iter().map(|&atom| Some(format!("{member} = {}", self.names.atom(atom)?)));
                    each.collect::<Option<Vec<_>>>()?.join(" or ")
                }
            };
            return Some(format!("{{{member}: Int | {test}}}"));
        }
        let stretch = self.names.order_of(atoms[0]).and_then(|order| self.stretch(order, atoms));
        stretch
            .or_else(|| Some(atoms.iter().map(|&atom| self.names.atom(atom)).collect::<Option<Vec<_>>>()?.join(" + ")))
    }

    /// Three or more neighbours in an order.
    fn stretch(&self, order: &Order, atoms: &[Atom]) -> Option<String> {
        let start = order.atoms.windows(atoms.len()).position(|window| window == atoms).filter(|_| atoms.len() > 2)?;
        let beyond = |function: &str, place: Option<usize>| {
            Some(format!("{}{function}[{}]", order.prefix, self.names.atom(*order.atoms.get(place?)?)?))
        };
        let ends = [beyond("nexts", start.checked_sub(1)), beyond("prevs", Some(start + atoms.len()))];
        Some(ends.into_iter().flatten().collect::<Vec<_>>().join(" & ")).filter(|text| !text.is_empty())
    }
}
