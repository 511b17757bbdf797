//! Everything a model declares, with names resolved. The phases up to checking fill it, and all commands share it.

mod ids;
mod lookup;
mod summary;
mod switches;
mod tables;
mod term;
mod types;

pub(crate) use self::ids::{BinderId, FieldId, FuncId, MacroId, ModuleId, SigId, StringId, TermId, VarId};
pub(crate) use self::summary::Summary;
pub(crate) use self::tables::{Assert, Field, FieldDecl, Func, Import, Macro, Module, Parents, Sig, Var, World};
pub(crate) use self::term::{Args, Binder, Bitwise, Group, Op, Term};
pub(crate) use self::types::{Hierarchy, Product, Type, concatenate};
