//! Sorts and `define-sort`.

use tombac_syntax::Code;

use super::{Reader, Result, Sexp, deeper, error, unsupported};
use crate::term::Sort;

/// A word this wide already takes seconds to multiply as a circuit.
pub const MAX_WIDTH: u32 = 1 << 16;

/// With no sort constructors, a defined sort is a fixed one or one of its own parameters.
#[derive(Clone, Copy)]
enum Target {
    Fixed(Sort),
    Parameter(usize),
}

#[derive(Clone, Copy)]
pub struct Alias {
    arity: usize,
    target: Target,
}

impl Sexp<'_> {
    pub fn expect_index(&self) -> Result<u32> {
        match self.atom().filter(|text| !text.starts_with('+')).map(str::parse) {
            Some(Ok(index)) => Ok(index),
            _ => error(Code::SYNTAX, self.span, format!("expected a number from 0 to {}", u32::MAX)),
        }
    }

    /// The sort of a bit vector whose width this expression decides.
    pub fn bit_vector(&self, width: u64) -> Result<Sort> {
        match u32::try_from(width) {
            Ok(width @ 1..=MAX_WIDTH) => Ok(Sort::BitVec(width)),
            _ => error(Code::TOO_LARGE, self.span, format!("a bit vector has from 1 to {MAX_WIDTH} bits, not {width}")),
        }
    }
}

impl Reader {
    pub(super) fn sort(&self, sexp: &Sexp) -> Result<Sort> {
        match self.target(sexp, &[])? {
            Target::Fixed(sort) => Ok(sort),
            Target::Parameter(_) => unreachable!("no sort parameter is in scope"),
        }
    }

    pub(super) fn define_sort(&mut self, name: &Sexp, parameters: &[Sexp], sort: &Sexp) -> Result<()> {
        let symbol = name.expect_name()?;
        let parameters: Vec<&str> = parameters.iter().map(Sexp::expect_name).collect::<Result<_>>()?;
        let alias = Alias { arity: parameters.len(), target: self.target(sort, &parameters)? };
        if matches!(symbol, "Int" | "Bool") || self.aliases.insert(symbol.to_owned(), alias).is_some() {
            return error(Code::DUPLICATE_NAME, name.span, format!("the sort `{symbol}` is declared twice"));
        }
        Ok(())
    }

    fn target(&self, sexp: &Sexp, parameters: &[&str]) -> Result<Target> {
        let items = &sexp.items()[usize::from(sexp.head() == Some("_"))..];
        let (name, args) = items.split_first().unwrap_or((sexp, &[]));
        let Some(name) = name.symbol() else { return error(Code::SYNTAX, sexp.span, "expected a sort") };
        if let Some(position) = parameters.iter().position(|&parameter| parameter == name) {
            return Ok(Target::Parameter(position));
        }
        if let Some(alias) = self.aliases.get(name) {
            if args.len() != alias.arity {
                return error(
                    Code::TYPE_MISMATCH,
                    sexp.span,
                    format!("`{name}` takes {} sorts, not {}", alias.arity, args.len()),
                );
            }
            let args: Vec<Target> =
                args.iter().map(|arg| deeper(|| self.target(arg, parameters))).collect::<Result<_>>()?;
            return Ok(if let Target::Parameter(position) = alias.target { args[position] } else { alias.target });
        }
        match (name, args) {
            ("Bool", []) => Ok(Target::Fixed(Sort::Bool)),
            ("Int", []) => Ok(Target::Fixed(Sort::Int)),
            ("BitVec", [width]) => width.bit_vector(width.expect_index()?.into()).map(Target::Fixed),
            ("BitVec", _) => error(Code::SYNTAX, sexp.span, "expected `(_ BitVec WIDTH)`"),
            ("String" | "RegLan" | "Seq", _) => unsupported(sexp.span, "strings"),
            ("Array", _) => unsupported(sexp.span, "arrays"),
            ("Real", _) => unsupported(sexp.span, "reals"),
            ("Enum" | "Tuple", _) => unsupported(sexp.span, "datatypes"),
            _ if name.starts_with("Float") => unsupported(sexp.span, "floating-point numbers"),
            _ => error(Code::UNKNOWN_NAME, sexp.span, format!("unknown sort `{name}`")),
        }
    }
}
