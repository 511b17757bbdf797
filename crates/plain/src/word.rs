//! Two's complement arithmetic. Every result has as many bits as its true value needs.

use crate::Result;
use crate::gates::{FALSE, Gates, Lit, TRUE};

/// The least significant bit comes first. The last is the sign, which stands for all higher bits.
#[derive(Clone)]
pub struct Word(Vec<Lit>);

impl Word {
    pub fn new(bits: impl IntoIterator<Item = Lit>) -> Word {
        let mut bits: Vec<Lit> = bits.into_iter().collect();
        while matches!(bits[..], [.., below, sign] if below == sign) {
            bits.pop();
        }
        Word(if bits.is_empty() { vec![FALSE] } else { bits })
    }

    pub fn constant(value: i64) -> Word {
        Word::new((0..i64::BITS).map(|place| TRUE.signed(value >> place & 1 == 1)))
    }

    pub fn bit(&self, place: usize) -> Lit {
        self.0[place.min(self.0.len() - 1)]
    }

    pub fn sign(&self) -> Lit {
        self.bit(usize::MAX)
    }

    pub fn complement(&self) -> Word {
        Word::new(self.0.iter().map(|&bit| !bit))
    }

    /// The low `width` bits, read with a sign.
    pub fn wrapped(&self, width: usize) -> Word {
        Word::new((0..width).map(|place| self.bit(place)))
    }

    /// The low `width` bits, read without a sign.
    pub fn unsigned(&self, width: usize) -> Word {
        Word::new((0..width).map(|place| self.bit(place)).chain([FALSE]))
    }

    pub fn shifted_left(&self, places: usize) -> Word {
        Word::new(std::iter::repeat_n(FALSE, places).chain(self.0.iter().copied()))
    }

    pub fn shifted_right(&self, places: usize) -> Word {
        Word::new((0..self.0.len()).map(|place| self.bit(place + places)))
    }
}

impl Gates {
    pub fn bitwise(&mut self, a: &Word, b: &Word, gate: impl Fn(&mut Gates, Lit, Lit) -> Lit) -> Word {
        Word::new((0..a.0.len().max(b.0.len())).map(|place| gate(self, a.bit(place), b.bit(place))))
    }

    pub fn choose_word(&mut self, condition: Lit, then: &Word, otherwise: &Word) -> Word {
        self.bitwise(then, otherwise, |gates, a, b| gates.choose(condition, a, b))
    }

    /// `word` if `condition` is true, and otherwise 0.
    pub fn mask(&mut self, condition: Lit, word: &Word) -> Word {
        Word::new(word.0.iter().map(|&bit| self.and(condition, bit)))
    }

    pub fn is_nonzero(&mut self, word: &Word) -> Lit {
        self.any(word.0.iter().copied())
    }

    pub fn same_word(&mut self, a: &Word, b: &Word) -> Lit {
        let differences = self.bitwise(a, b, Gates::xor);
        !self.is_nonzero(&differences)
    }

    /// A ripple-carry adder.
    fn add_with_carry(&mut self, a: &Word, b: &Word, mut carry: Lit) -> Word {
        Word::new((0..=a.0.len().max(b.0.len())).map(|place| {
            let differ = self.xor(a.bit(place), b.bit(place));
            let sum = self.xor(differ, carry);
            let carries = [self.and(a.bit(place), b.bit(place)), self.and(differ, carry)];
            carry = self.any(carries);
            sum
        }))
    }

    pub fn add(&mut self, a: &Word, b: &Word) -> Word {
        self.add_with_carry(a, b, FALSE)
    }

    pub fn subtract(&mut self, a: &Word, b: &Word) -> Word {
        self.add_with_carry(a, &b.complement(), TRUE)
    }

    pub fn less(&mut self, a: &Word, b: &Word) -> Lit {
        self.subtract(a, b).sign()
    }

    pub fn negate_if(&mut self, condition: Lit, word: &Word) -> Word {
        let negated = self.subtract(&Word::constant(0), word);
        self.choose_word(condition, &negated, word)
    }

    pub fn signum(&mut self, word: &Word) -> Word {
        Word::new([self.is_nonzero(word), word.sign()])
    }

    /// A balanced tree of adders.
    pub fn sum(&mut self, terms: &[Word]) -> Result<Word> {
        self.spend(terms.first().map_or(0, |term| term.0.len()))?;
        let [_, _, ..] = terms else { return Ok(terms.first().cloned().unwrap_or(Word::constant(0))) };
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) = (self.sum(left)?, self.sum(right)?);
        Ok(self.add(&left, &right))
    }

    /// Shift and add. The sign bit has a negative place value.
    pub fn multiply(&mut self, a: &Word, b: &Word) -> Result<Word> {
        let mut product = Word::constant(0);
        for (place, &bit) in b.0.iter().enumerate() {
            self.spend(a.0.len() + place)?;
            let term = self.mask(bit, &a.shifted_left(place));
            product = if place + 1 == b.0.len() { self.subtract(&product, &term) } else { self.add(&product, &term) };
        }
        Ok(product.wrapped(a.0.len() + b.0.len()))
    }

    /// The quotient, rounded towards zero, and the remainder, by long division of the magnitudes. They mean nothing
    /// if `b` is zero.
    pub fn divide(&mut self, a: &Word, b: &Word) -> Result<(Word, Word)> {
        let (dividend, divisor) = (self.negate_if(a.sign(), a), self.negate_if(b.sign(), b));
        let (mut quotient, mut rest) = (vec![FALSE; a.0.len() + 1], Word::constant(0));
        for place in (0..a.0.len()).rev() {
            self.spend(b.0.len())?;
            rest = Word::new([dividend.bit(place)].into_iter().chain(rest.0));
            let reduced = self.subtract(&rest, &divisor);
            quotient[place] = !reduced.sign();
            rest = self.choose_word(quotient[place], &reduced, &rest).unsigned(b.0.len());
        }
        let signs_differ = self.xor(a.sign(), b.sign());
        Ok((self.negate_if(signs_differ, &Word::new(quotient)), self.negate_if(a.sign(), &rest)))
    }

    /// A barrel shifter, for an `amount` that is not negative.
    pub fn shift(&mut self, word: &Word, amount: &Word, shifted: fn(&Word, usize) -> Word) -> Word {
        let stages = amount.0[..amount.0.len() - 1].iter().enumerate();
        stages.fold(word.clone(), |word, (place, &bit)| self.choose_word(bit, &shifted(&word, 1 << place), &word))
    }
}
