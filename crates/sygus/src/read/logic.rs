//! The names that `set-logic` takes.

use super::{Result, Sexp, codes, error};

/// The parts of a logic that bear on what a file means. Other theories are refused where they are used.
#[derive(Clone, Copy)]
pub struct Logic {
    pub has_integers: bool,
    pub has_reals: bool,
    pub has_bit_vectors: bool,
    pub is_linear: bool,
}

impl Logic {
    const CORE: Self = Self { has_integers: false, has_reals: false, has_bit_vectors: false, is_linear: false };
    /// Also the logic of a file that sets none.
    pub const ALL: Self = Self { has_integers: true, has_reals: true, has_bit_vectors: true, is_linear: false };

    pub fn read(name: &Sexp) -> Result<Self> {
        let symbol = name.expect_name()?;
        match Self::named(symbol) {
            None => error(codes::LOGIC, name.span, format!("unknown logic `{symbol}`")),
            // Even a numeral is a real there.
            Some(logic) if logic.has_reals && !logic.has_integers => {
                error(codes::LOGIC, name.span, format!("`{symbol}` is a logic of reals, which are not supported"))
            }
            Some(logic) => Ok(logic),
        }
    }

    /// A name is some prefixes that restrict the constraints, and then the abbreviations of its theories.
    fn named(mut name: &str) -> Option<Self> {
        while let Some(rest) = ["PBE_", "Inv_", "CHC_", "QF_", "HO_"].iter().find_map(|start| name.strip_prefix(start))
        {
            name = rest;
        }
        let mut logic = Self::CORE;
        match name {
            "" => return None,
            "ALL" | "ALL_SUPPORTED" | "HORN" => return Some(Self::ALL),
            "Core" | "CORE" | "SAT" => return Some(logic),
            // These two are from version 1.
            "Reals" => return Some(Self { has_reals: true, ..logic }),
            "Arrays" => return Some(Self { has_integers: true, ..logic }),
            _ => {}
        }
        while !name.is_empty() {
            let theory = THEORIES.into_iter().find(|theory| name.starts_with(theory))?;
            name = &name[theory.len()..];
            logic.has_integers |= matches!(theory, "LIA" | "NIA" | "IDL" | "LIRA" | "NIRA" | "S");
            logic.has_reals |= matches!(theory, "LRA" | "NRA" | "RDL" | "LIRA" | "NIRA");
            // Floating point converts to and from reals, but its numerals are not reals.
            if theory == "FP" {
                (logic.has_integers, logic.has_reals) = (true, true);
            }
            logic.has_bit_vectors |= theory == "BV";
            logic.is_linear |= matches!(theory, "LIA" | "IDL" | "LIRA");
        }
        Some(logic)
    }
}

/// An abbreviation comes before those that it starts with.
const THEORIES: [&str; 18] =
    ["LIA", "NIA", "IDL", "LRA", "NRA", "RDL", "LIRA", "NIRA", "BV", "UF", "DT", "FP", "FS", "FF", "AX", "A", "S", "T"];
