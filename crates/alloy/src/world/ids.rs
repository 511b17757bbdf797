//! Indexes into the tables of a model.

macro_rules! ids {
    ($($id:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(ModuleId, SigId, FieldId, FuncId, MacroId, AssertId, VarId, BinderId, TermId, StringId);

impl SigId {
    pub const UNIV: Self = Self(0);
    pub const INT: Self = Self(1);
    pub const SEQ_INT: Self = Self(2);
    pub const STRING: Self = Self(3);
    pub const NONE: Self = Self(4);
    pub const BUILTIN_NAMES: [&str; 5] = ["univ", "Int", "seq/Int", "String", "none"];

    pub fn is_builtin(self) -> bool {
        self <= Self::NONE
    }
}

impl ModuleId {
    pub const ROOT: Self = Self(0);
}
