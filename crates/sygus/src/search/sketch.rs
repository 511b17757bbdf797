//! All programs of a language up to a bound, as one circuit whose inputs choose the program.
//!
//! A nonterminal that is not recursive is unrolled where it is used. A recursive one gets a number of lines, each of
//! which applies one production to leaves and earlier lines, so a subterm that is used twice costs one line.

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};
use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit, Model};

use crate::decide::blast;
use crate::embed::Embedder;
use crate::language::{Language, Production};
use crate::problem::{Nonterminal, START};
use crate::program::Program;
use crate::term::{Op, Sort, Terms};

/// A nonterminal that would unroll to more slots gets lines instead.
const MAX_UNROLLED: usize = 64;
/// More consecutive literals than this are chosen by their bits, not one by one.
const MAX_LISTED: usize = 8;

/// Which literals a nonterminal derives, beyond those that are worth listing.
#[derive(Clone, Copy, PartialEq)]
enum Literals {
    None,
    Range(i128, i128),
    Any,
    /// Any, and nothing else.
    Only,
}

/// How each nonterminal of a language is encoded.
pub struct Layout<'l> {
    language: &'l Language,
    embedder: Embedder<'l>,
    literals: Vec<Literals>,
    /// The nonterminals that have lines, operands before their users.
    lined: Vec<Nonterminal>,
}

enum Choice<'l> {
    Production(&'l Production, Vec<usize>),
    Literal(Word),
    Line(usize),
}

/// A place in a program. Exactly one of its choices is taken.
struct Slot<'l> {
    head: Nonterminal,
    choices: Vec<(Lit, Choice<'l>)>,
}

pub struct Sketch<'l> {
    /// Operands come before their users, and the root is last.
    slots: Vec<Slot<'l>>,
    /// What makes the choices a program.
    pub rules: Vec<Lit>,
}

impl<'l> Layout<'l> {
    pub fn new(terms: &mut Terms, language: &'l Language, mut embedder: Embedder<'l>) -> Self {
        let literals = (0..language.tests).map(|head| literals(terms, language, &mut embedder, head)).collect();
        let mut layout = Self { language, embedder, literals, lined: Vec::new() };
        layout.measure(START, &mut vec![None; language.tests]);
        layout
    }

    /// The number of slots that a use of the nonterminal unrolls to.
    fn measure(&mut self, head: Nonterminal, sizes: &mut [Option<usize>]) -> usize {
        if let Some(size) = sizes[head] {
            return size;
        }
        sizes[head] = Some(1);
        if self.literals[head] == Literals::Only {
            return 1;
        }
        let mut operands: Vec<_> = self.language.productions_of(head).flat_map(operand_keys).collect();
        operands.sort_unstable();
        operands.dedup();
        let size = 1 + operands.iter().map(|operand| self.measure(operand.0, sizes)).sum::<usize>();
        if size > MAX_UNROLLED || self.language.is_recursive(head) {
            self.lined.push(head);
            return 1;
        }
        *sizes[head].insert(size)
    }

    /// Whether a larger bound can add programs.
    pub fn is_unbounded(&self, literal_bits: usize) -> bool {
        let has_more = |(literals, sort): (&Literals, &Sort)| match *literals {
            _ if *sort != Sort::Int => false,
            Literals::Range(low, high) => low.abs().max(high.abs()) >> (literal_bits - 1).min(100) > 0,
            other => other != Literals::None && literal_bits < 128,
        };
        !self.lined.is_empty() || self.literals.iter().zip(&self.language.sorts).any(has_more)
    }

    /// Whether every program of the language fits once [`Self::is_unbounded`] is false.
    pub fn is_finite(&self) -> bool {
        let is_open = |(literals, sort): (&Literals, &Sort)| {
            *sort == Sort::Int && matches!(literals, Literals::Any | Literals::Only)
        };
        self.language.is_whole && self.lined.is_empty() && !self.literals.iter().zip(&self.language.sorts).any(is_open)
    }

    /// `None` if no program fits. With `is_tight`, programs that fit a smaller bound may be left out.
    pub fn sketch(
        &self,
        circuit: &mut Circuit,
        terms: &Terms,
        lines: usize,
        literal_bits: usize,
        is_tight: bool,
    ) -> Option<Sketch<'l>> {
        let sketch = Sketch { slots: Vec::new(), rules: Vec::new() };
        let mut builder = Builder { layout: self, circuit, terms, literal_bits, sketch, lines: Vec::new() };
        for line in 0..=lines {
            for &head in self.lined.iter().filter(|&&head| head != START || line < lines) {
                let slot = builder.slot(head, true);
                builder.lines.extend(slot);
            }
        }
        builder.slot(START, true)?;
        if is_tight && self.lined == [START] {
            builder.use_every_line();
        }
        Some(builder.sketch)
    }
}

/// Productions of one slot share an operand if it is of the same nonterminal and the same occurrence of it.
fn operand_keys(production: &Production) -> impl Iterator<Item = (Nonterminal, usize)> {
    let holes = &production.holes;
    holes.iter().enumerate().map(|(at, &hole)| (hole, holes[..at].iter().filter(|&&earlier| earlier == hole).count()))
}

fn literals(terms: &mut Terms, language: &Language, embedder: &mut Embedder, head: Nonterminal) -> Literals {
    let sort = language.sorts[head];
    let mut below = language.descendants(head).chain([head]).flat_map(|other| language.productions_of(other));
    let is_closed = below.all(|production| !terms.mentions(production.body, |op| matches!(op, Op::Param(_))));
    if language.takes_any_constant(head) {
        return if is_closed { Literals::Only } else { Literals::Any };
    }
    // Sums and differences of 1 reach every integer.
    let has = |op: Op| language.productions_of(head).any(|p| p.holes == [head; 2] && terms[p.body].op == op);
    if is_closed && has(Op::Add) && has(Op::Sub) {
        let probe = terms.number(sort, -37);
        if embedder.embed(terms, head, probe).is_some() {
            return Literals::Only;
        }
    }
    let number = |value| i64::try_from(terms.numbers.decode(sort, value)).ok().map(i128::from);
    let listed: Option<Vec<i128>> =
        language.productions_of(head).filter_map(|p| terms.value(p.body)).map(number).collect();
    let mut listed = listed.unwrap_or_default();
    listed.sort_unstable();
    listed.dedup();
    match listed[..] {
        [low, .., high] if listed.len() > MAX_LISTED && high - low < listed.len() as i128 => Literals::Range(low, high),
        _ => Literals::None,
    }
}

struct Builder<'b, 'l> {
    layout: &'b Layout<'l>,
    circuit: &'b mut Circuit,
    terms: &'b Terms,
    literal_bits: usize,
    sketch: Sketch<'l>,
    lines: Vec<usize>,
}

impl<'l> Builder<'_, 'l> {
    /// A slot that may apply any production if `is_line`, and otherwise is an operand.
    fn slot(&mut self, head: Nonterminal, is_line: bool) -> Option<usize> {
        let (layout, literals) = (self.layout, self.layout.literals[head]);
        let is_reference = !is_line && layout.lined.contains(&head);
        let mut choices: Vec<Choice> = self.literal(head).into_iter().map(Choice::Literal).collect();
        let mut operands = FxHashMap::default();
        for production in layout.language.productions_of(head).filter(|_| literals != Literals::Only) {
            let is_covered = literals != Literals::None
                && production.holes.is_empty()
                && self.terms.value(production.body).is_some();
            let is_plain = production.holes.is_empty()
                || production.cost == 0
                    && !layout
                        .language
                        .descendants(production.holes[0])
                        .chain([production.holes[0]])
                        .any(|below| layout.lined.contains(&below));
            if !is_covered && !production.is_rare && (is_plain || !is_reference) {
                let operand =
                    |key: (Nonterminal, usize)| *operands.entry(key).or_insert_with(|| self.slot(key.0, false));
                let parts: Option<Vec<usize>> = operand_keys(production).map(operand).collect();
                choices.extend(parts.map(|parts| Choice::Production(production, parts)));
            }
        }
        if is_reference {
            choices.extend(
                self.lines.iter().filter(|&&line| self.sketch.slots[line].head == head).map(|&line| Choice::Line(line)),
            );
        }
        let selectors = if choices.len() == 1 { vec![Lit::TRUE] } else { word::inputs(self.circuit, choices.len()) };
        let any = selectors.iter().fold(Lit::FALSE, |earlier, &selector| {
            self.sketch.rules.push(!self.circuit.and(earlier, selector));
            self.circuit.or(earlier, selector)
        });
        (!choices.is_empty()).then(|| {
            self.sketch.rules.push(any);
            self.sketch.slots.push(Slot { head, choices: selectors.into_iter().zip(choices).collect() });
            self.sketch.slots.len() - 1
        })
    }

    fn literal(&mut self, head: Nonterminal) -> Option<Word> {
        let (sort, literals) = (self.layout.language.sorts[head], self.layout.literals[head]);
        let width = match literals {
            Literals::None => return None,
            _ if sort != Sort::Int => sort.width() as usize,
            Literals::Range(low, high) => {
                let bits = |number: i128| (number.unsigned_abs() + 1).ilog2() as usize + 2;
                self.literal_bits.clamp(bits(0.clamp(low, high)), bits(low).max(bits(high)))
            }
            Literals::Any | Literals::Only => self.literal_bits,
        };
        let bits = word::inputs(self.circuit, width);
        if let Literals::Range(low, high) = literals {
            let wide =
                word::resize(&bits, width.max(65) + 1, if sort == Sort::Int { word::sign(&bits) } else { Lit::FALSE });
            let (low, high) = (word::constant(low, wide.len()), word::constant(high, wide.len()));
            self.sketch.rules.extend([
                !word::less_signed(self.circuit, &wide, &low),
                !word::less_signed(self.circuit, &high, &wide),
            ]);
        }
        Some(bits)
    }

    /// Rules out idle lines, which would let the solver try each smaller program again in many forms.
    fn use_every_line(&mut self) {
        let slots = &self.sketch.slots;
        let mut is_used = vec![Lit::FALSE; slots.len()];
        for (index, slot) in slots.iter().enumerate().rev() {
            let is_line = self.lines.contains(&index);
            self.sketch.rules.extend(is_line.then_some(is_used[index]));
            let is_live = if is_line || index + 1 == slots.len() { Lit::TRUE } else { is_used[index] };
            for (selector, choice) in &slot.choices {
                let is_taken = self.circuit.and(is_live, *selector);
                choice
                    .operands()
                    .iter()
                    .for_each(|&operand| is_used[operand] = self.circuit.or(is_used[operand], is_taken));
            }
        }
    }
}

impl Choice<'_> {
    fn operands(&self) -> &[usize] {
        match self {
            Self::Production(_, operands) => operands,
            Self::Literal(_) => &[],
            Self::Line(line) => std::slice::from_ref(line),
        }
    }
}

impl Sketch<'_> {
    /// The chosen program's result on the given arguments.
    pub fn call(
        &self,
        circuit: &mut Circuit,
        terms: &Terms,
        args: &[&Word],
        budget: &Budget,
    ) -> Result<Word, StopReason> {
        let mut results: Vec<Word> = Vec::new();
        for slot in &self.slots {
            budget.check()?;
            let mut options = Vec::new();
            for (_, choice) in &slot.choices {
                options.push(match choice {
                    Choice::Literal(bits) => bits.clone(),
                    Choice::Line(line) => results[*line].clone(),
                    Choice::Production(production, operands) => {
                        let mut words =
                            blast::blast(circuit, terms, production.body, budget, |_, input, _| {
                                match terms[input].op {
                                    Op::Hole(at) => Ok(results[operands[at as usize]].clone()),
                                    Op::Param(at) => Ok(args[at as usize].clone()),
                                    op => unreachable!("{op:?} cannot stand in a production"),
                                }
                            })?;
                        words.remove(&production.body).unwrap_or_default()
                    }
                });
            }
            // Only integers differ in width.
            let width = options.iter().map(Vec::len).max().unwrap_or(1);
            let bit = |at: usize| {
                let bits = options.iter().map(|option| option[at.min(option.len() - 1)]);
                let taken: Vec<Lit> = bits.zip(&slot.choices).map(|(bit, choice)| circuit.and(choice.0, bit)).collect();
                circuit.or_all(taken)
            };
            results.push((0..width).map(bit).collect());
        }
        results.pop().ok_or(StopReason::GaveUp)
    }

    /// The program that a model chooses. `decisive` gets the true literals that make it that one.
    pub fn program(
        &self,
        layout: &mut Layout,
        circuit: &Circuit,
        terms: &mut Terms,
        model: &mut Model,
        decisive: &mut Vec<Lit>,
    ) -> Option<Program> {
        let mut taken: Vec<Option<&Choice>> = vec![None; self.slots.len()];
        let mut pending = vec![self.slots.len() - 1];
        while let Some(index) = pending.pop() {
            let (selector, choice) = self.slots[index].choices.iter().find(|choice| model.value(circuit, choice.0))?;
            if taken[index].replace(choice).is_none() {
                decisive.push(*selector);
                pending.extend(choice.operands());
            }
        }
        let mut programs: Vec<Option<Program>> = Vec::new();
        for (slot, choice) in self.slots.iter().zip(taken) {
            programs.push(match choice {
                None => None,
                Some(Choice::Line(line)) => programs[*line].clone(),
                Some(Choice::Production(production, operands)) => {
                    let parts: Vec<Program> =
                        operands.iter().map(|&operand| programs[operand].clone()).collect::<Option<_>>()?;
                    Some(production.derive(terms, &parts))
                }
                Some(Choice::Literal(bits)) => {
                    decisive.extend(bits.iter().map(|&bit| bit.negate_if(!model.value(circuit, bit))));
                    let sort = layout.language.sorts[slot.head];
                    let literal = terms.constant(sort, blast::value(terms, circuit, model, sort, bits));
                    layout.embedder.embed(terms, slot.head, literal)
                }
            });
        }
        programs.pop()?
    }
}
