//! Runs the functions of a SyGuS response, with none of the solver's code.

use std::collections::HashMap;

#[derive(Clone, Debug)]
enum Tree {
    Word(String),
    List(Vec<Tree>),
}

impl Tree {
    /// `None` at a closing bracket.
    fn read<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<Self> {
        match words.next()? {
            ")" => None,
            "(" => Some(Self::List(std::iter::from_fn(|| Self::read(words)).collect())),
            word => Some(Self::Word(word.into())),
        }
    }

    fn word(&self) -> &str {
        if let Self::Word(word) = self { word } else { panic!("not a word: {self:?}") }
    }

    fn list(&self) -> &[Tree] {
        if let Self::List(list) = self { list } else { panic!("not a list: {self:?}") }
    }
}

/// Truths are 0 and 1. Bit vectors wrap at 128 bits, so a narrower result must be cut by the caller.
pub struct Response(Vec<Tree>);

impl Response {
    pub fn read(text: &str) -> Self {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        Self(Tree::read(&mut spaced.split_whitespace()).unwrap().list().to_vec())
    }

    pub fn call(&self, name: &str, arguments: &[i128]) -> i128 {
        let definition = self.0.iter().map(Tree::list).find(|definition| definition[1].word() == name).unwrap();
        let parameters = definition[2].list().iter().map(|parameter| parameter.list()[0].word());
        assert_eq!((definition[0].word(), parameters.len()), ("define-fun", arguments.len()));
        value(&definition[4], &parameters.zip(arguments.iter().copied()).collect())
    }
}

fn value(term: &Tree, variables: &HashMap<&str, i128>) -> i128 {
    let (operator, operands) = match term {
        Tree::List(list) => (list[0].word(), &list[1..]),
        Tree::Word(word) => {
            return match (word.strip_prefix("#x"), word.as_str()) {
                (Some(digits), _) => u128::from_str_radix(digits, 16).unwrap() as i128,
                (_, "true" | "false") => (word == "true").into(),
                _ => word.parse().unwrap_or_else(|_| variables[word.as_str()]),
            };
        }
    };
    let values: Vec<i128> = operands.iter().map(|operand| value(operand, variables)).collect();
    let fold = |combine: fn(i128, i128) -> i128| values.iter().copied().reduce(combine).unwrap();
    match (operator, &values[..]) {
        ("ite", &[condition, then, otherwise]) => [otherwise, then][condition as usize],
        ("not", [a]) => 1 - a,
        ("=>", [a, b]) | ("<=", [a, b]) | (">=", [b, a]) => (a <= b).into(),
        ("<", [a, b]) | (">", [b, a]) => (a < b).into(),
        ("=", [a, b]) => (a == b).into(),
        ("-", [a]) => -a,
        ("-", _) => fold(i128::wrapping_sub),
        ("*", _) => fold(i128::wrapping_mul),
        ("+" | "bvadd", _) => fold(i128::wrapping_add),
        ("and" | "bvand", _) => fold(|a, b| a & b),
        ("or" | "bvor", _) => fold(|a, b| a | b),
        ("bvxor", _) => fold(|a, b| a ^ b),
        // The helpers of `collatz_examples.sl`.
        ("half", &[n]) => (n as u16 >> 1).into(),
        ("is-zero", &[n]) => (n as u16 == 0).into(),
        _ => panic!("cannot evaluate {term:?}"),
    }
}
