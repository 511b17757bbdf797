//! A program's values as atoms and tuples.

use std::fmt;

use tombac_alloy::Label;

/// The value that a program knows an atom by.
///
/// What it stands for depends on the column: the number 3 is the integer in a column of `Int`, and in a column of
/// `Node` it is the node that [`Bounds`](crate::Bounds) gave as 3. Likewise text is a string in a column of `String`.
/// The atom of a `one sig` is known by that signature's name, and one that the solver made by a name such as `Node$0`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// A number.
    Int(i64),
    /// A name or a string.
    Text(String),
}

impl Atom {
    pub(super) fn into_label(self) -> Label {
        match self {
            Self::Int(value) => Label::Int(value),
            Self::Text(text) => Label::Text(text),
        }
    }

    pub(super) fn from_label(label: Label) -> Self {
        match label {
            Label::Int(value) => Self::Int(value),
            Label::Text(text) => Self::Text(text),
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// A value that can be an atom. Implement it, and [`FromAtom`], to use a type of your own.
///
/// ```
/// use tombac::{Atom, Bounds, FromAtom, Model, Solver, ToAtom};
///
/// #[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
/// struct Room(u8);
///
/// impl ToAtom for Room {
///     fn to_atom(&self) -> Atom {
///         self.0.to_atom()
///     }
/// }
///
/// impl FromAtom for Room {
///     fn from_atom(atom: &Atom) -> Option<Self> {
///         u8::from_atom(atom).map(Room)
///     }
/// }
///
/// let model = Model::parse("some sig Room {}")?;
/// let instance = Solver::new().run(&model, 0, &Bounds::new().upper("Room", [Room(101)]))?.try_next()?.unwrap();
/// assert_eq!(instance.set::<Room>("Room")?, [Room(101)].into());
/// # Ok::<(), tombac::Error>(())
/// ```
pub trait ToAtom {
    /// Different values must give different atoms.
    fn to_atom(&self) -> Atom;
}

/// A value that an atom can be read as.
pub trait FromAtom: Sized {
    /// `None` if the atom is not a value of this type.
    fn from_atom(atom: &Atom) -> Option<Self>;
}

/// One row of a relation: an atom, a tuple of up to six, or a vector.
pub trait ToTuple {
    /// One atom for each column.
    fn to_tuple(&self) -> Vec<Atom>;
}

/// What a row of a relation can be read as: an atom, a tuple of up to six, or a vector.
pub trait FromTuple: Sized {
    /// `None` if the row has another length or other types.
    fn from_tuple(atoms: &[Atom]) -> Option<Self>;
}

impl<T: ToAtom + ?Sized> ToAtom for &T {
    fn to_atom(&self) -> Atom {
        T::to_atom(self)
    }
}

impl ToAtom for Atom {
    fn to_atom(&self) -> Atom {
        self.clone()
    }
}

impl FromAtom for Atom {
    fn from_atom(atom: &Atom) -> Option<Self> {
        Some(atom.clone())
    }
}

macro_rules! texts {
    ($($text:ty),*) => {$(
        impl ToAtom for $text {
            fn to_atom(&self) -> Atom {
                Atom::Text(self.to_string())
            }
        }
    )*};
}

texts!(str, String, char);

impl FromAtom for String {
    fn from_atom(atom: &Atom) -> Option<Self> {
        if let Atom::Text(text) = atom { Some(text.clone()) } else { None }
    }
}

impl FromAtom for char {
    fn from_atom(atom: &Atom) -> Option<Self> {
        String::from_atom(atom)?.parse().ok()
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        /// A number beyond 64 signed bits is known by its digits.
        impl ToAtom for $integer {
            fn to_atom(&self) -> Atom {
                i64::try_from(*self as i128).map_or_else(|_| Atom::Text(self.to_string()), Atom::Int)
            }
        }

        impl FromAtom for $integer {
            fn from_atom(atom: &Atom) -> Option<Self> {
                atom.to_string().parse().ok().filter(|value: &Self| value.to_atom() == *atom)
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

impl<T: ToAtom> ToTuple for T {
    fn to_tuple(&self) -> Vec<Atom> {
        vec![self.to_atom()]
    }
}

impl<T: FromAtom> FromTuple for T {
    fn from_tuple(atoms: &[Atom]) -> Option<Self> {
        if let [atom] = atoms { T::from_atom(atom) } else { None }
    }
}

impl<T: ToAtom> ToTuple for Vec<T> {
    fn to_tuple(&self) -> Vec<Atom> {
        self.iter().map(T::to_atom).collect()
    }
}

impl<T: FromAtom> FromTuple for Vec<T> {
    fn from_tuple(atoms: &[Atom]) -> Option<Self> {
        atoms.iter().map(T::from_atom).collect()
    }
}

macro_rules! tuples {
    ($(($($value:ident: $type:ident),*))*) => {$(
        impl<$($type: ToAtom),*> ToTuple for ($($type),*) {
            fn to_tuple(&self) -> Vec<Atom> {
                let ($($value),*) = self;
                vec![$($value.to_atom()),*]
            }
        }

        impl<$($type: ToAtom),*> ToTuple for &($($type),*) {
            fn to_tuple(&self) -> Vec<Atom> {
                ToTuple::to_tuple(*self)
            }
        }

        impl<$($type: FromAtom),*> FromTuple for ($($type),*) {
            fn from_tuple(atoms: &[Atom]) -> Option<Self> {
                let [$($value),*] = atoms else { return None };
                Some(($($type::from_atom($value)?),*))
            }
        }
    )*};
}

tuples! {
    (a: A, b: B)
    (a: A, b: B, c: C)
    (a: A, b: B, c: C, d: D)
    (a: A, b: B, c: C, d: D, e: E)
    (a: A, b: B, c: C, d: D, e: E, f: F)
}
