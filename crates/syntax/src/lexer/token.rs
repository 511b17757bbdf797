//! The words and symbols of the language.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    /// No other token comes before it on its line.
    pub starts_line: bool,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    StringLiteral,
    /// Something that the lexer has already reported.
    Invalid,
    End,

    Not,
    Hash,
    And,
    Or,
    Ampersand,
    Bar,
    LParen,
    RParen,
    LBracket,
    RBracket,
    LBrace,
    RBrace,
    Star,
    Caret,
    Tilde,
    Prime,
    Plus,
    PlusPlus,
    Minus,
    Arrow,
    Comma,
    Dot,
    Slash,
    Colon,
    Semicolon,
    At,
    Question,
    DomainRestrict,
    RangeRestrict,
    Iff,
    Implies,
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRightSigned,
    ShiftRightUnsigned,

    Abstract,
    All,
    As,
    Assert,
    But,
    Check,
    Disj,
    Else,
    Enum,
    Exactly,
    Expect,
    Extends,
    Fact,
    For,
    Fun,
    Iden,
    In,
    Let,
    Lone,
    Module,
    No,
    None,
    One,
    Open,
    Pred,
    Private,
    Run,
    Seq,
    Set,
    Sig,
    Some,
    Sum,
    This,
    Univ,
    /// `int`
    IntCast,
    /// `Int`
    Int,
    String,

    After,
    Always,
    Before,
    Eventually,
    Historically,
    Once,
    Releases,
    Since,
    Steps,
    Triggered,
    Until,
    Var,

    FunAdd,
    FunSub,
    FunMul,
    FunDiv,
    FunRem,
    FunMin,
    FunMax,
    FunNext,
    TotalOrder,
}

impl Kind {
    pub fn of_word(word: &str) -> Self {
        match word {
            "abstract" => Self::Abstract,
            "after" => Self::After,
            "all" => Self::All,
            "always" => Self::Always,
            "and" => Self::And,
            "as" => Self::As,
            "assert" => Self::Assert,
            "before" => Self::Before,
            "but" => Self::But,
            "check" => Self::Check,
            "disj" => Self::Disj,
            "else" => Self::Else,
            "enum" => Self::Enum,
            "eventually" => Self::Eventually,
            "exactly" => Self::Exactly,
            "expect" => Self::Expect,
            "extends" => Self::Extends,
            "fact" => Self::Fact,
            "for" => Self::For,
            "fun" => Self::Fun,
            "historically" => Self::Historically,
            "iden" => Self::Iden,
            "iff" => Self::Iff,
            "implies" => Self::Implies,
            "in" => Self::In,
            "int" => Self::IntCast,
            "Int" => Self::Int,
            "let" => Self::Let,
            "lone" => Self::Lone,
            "module" => Self::Module,
            "no" => Self::No,
            "none" => Self::None,
            "not" => Self::Not,
            "once" => Self::Once,
            "one" => Self::One,
            "open" => Self::Open,
            "or" => Self::Or,
            "pred" => Self::Pred,
            "private" => Self::Private,
            "releases" => Self::Releases,
            "run" => Self::Run,
            "seq" => Self::Seq,
            "set" => Self::Set,
            "sig" => Self::Sig,
            "since" => Self::Since,
            "some" => Self::Some,
            "steps" => Self::Steps,
            "String" => Self::String,
            "sum" => Self::Sum,
            "this" => Self::This,
            "triggered" => Self::Triggered,
            "univ" => Self::Univ,
            "until" => Self::Until,
            "var" => Self::Var,
            _ => Self::Name,
        }
    }

    /// The one token that `prefix/word` makes, if any.
    pub fn of_builtin(prefix: Self, word: &str) -> Option<Self> {
        Some(match (prefix, word) {
            (Self::Fun, "add") => Self::FunAdd,
            (Self::Fun, "sub") => Self::FunSub,
            (Self::Fun, "mul") => Self::FunMul,
            (Self::Fun, "div") => Self::FunDiv,
            (Self::Fun, "rem") => Self::FunRem,
            (Self::Fun, "min") => Self::FunMin,
            (Self::Fun, "max") => Self::FunMax,
            (Self::Fun, "next") => Self::FunNext,
            (Self::Pred, "totalOrder") => Self::TotalOrder,
            _ => return None,
        })
    }

    /// The longest symbol at the start of `bytes`, with its length.
    pub fn of_symbol(bytes: &[u8]) -> Option<(Self, usize)> {
        Some(match bytes {
            [b'<', b'=', b'>', ..] => (Self::Iff, 3),
            [b'>', b'>', b'>', ..] => (Self::ShiftRightUnsigned, 3),
            [b'&', b'&', ..] => (Self::And, 2),
            [b'|', b'|', ..] => (Self::Or, 2),
            [b'+', b'+', ..] => (Self::PlusPlus, 2),
            [b'-', b'>', ..] => (Self::Arrow, 2),
            [b':', b':', ..] => (Self::Dot, 2),
            [b':', b'>', ..] => (Self::RangeRestrict, 2),
            [b'<', b':', ..] => (Self::DomainRestrict, 2),
            [b'<', b'=', ..] => (Self::LessOrEqual, 2),
            [b'=', b'<', ..] => (Self::LessOrEqual, 2),
            [b'>', b'=', ..] => (Self::GreaterOrEqual, 2),
            [b'=', b'>', ..] => (Self::Implies, 2),
            [b'<', b'<', ..] => (Self::ShiftLeft, 2),
            [b'>', b'>', ..] => (Self::ShiftRightSigned, 2),
            [b'!', ..] => (Self::Not, 1),
            [b'#', ..] => (Self::Hash, 1),
            [b'&', ..] => (Self::Ampersand, 1),
            [b'|', ..] => (Self::Bar, 1),
            [b'(', ..] => (Self::LParen, 1),
            [b')', ..] => (Self::RParen, 1),
            [b'[', ..] => (Self::LBracket, 1),
            [b']', ..] => (Self::RBracket, 1),
            [b'{', ..] => (Self::LBrace, 1),
            [b'}', ..] => (Self::RBrace, 1),
            [b'*', ..] => (Self::Star, 1),
            [b'^', ..] => (Self::Caret, 1),
            [b'~', ..] => (Self::Tilde, 1),
            [b'\'', ..] => (Self::Prime, 1),
            [b'+', ..] => (Self::Plus, 1),
            [b'-', ..] => (Self::Minus, 1),
            [b',', ..] => (Self::Comma, 1),
            [b'.', ..] => (Self::Dot, 1),
            [b'/', ..] => (Self::Slash, 1),
            [b':', ..] => (Self::Colon, 1),
            [b';', ..] => (Self::Semicolon, 1),
            [b'@', ..] => (Self::At, 1),
            [b'?', ..] => (Self::Question, 1),
            [b'=', ..] => (Self::Equal, 1),
            [b'<', ..] => (Self::Less, 1),
            [b'>', ..] => (Self::Greater, 1),
            _ => return None,
        })
    }

    /// Whether this became a keyword or a symbol only in Alloy 6.
    pub fn is_temporal(self) -> bool {
        use Kind::*;
        matches!(
            self,
            After
                | Always
                | Before
                | Eventually
                | Historically
                | Once
                | Releases
                | Since
                | Steps
                | Triggered
                | Until
                | Var
                | Prime
                | Semicolon
        )
    }

    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Self> {
        match self {
            Self::LParen => Some(Self::RParen),
            Self::LBracket => Some(Self::RBracket),
            Self::LBrace => Some(Self::RBrace),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Self::RParen | Self::RBracket | Self::RBrace)
    }

    /// Whether this keyword starts a paragraph and stands nowhere else.
    pub fn only_starts_paragraph(self) -> bool {
        use Kind::*;
        matches!(self, Module | Open | Abstract | Sig | Enum | Fact | Assert | Pred | Fun | Run | Check)
    }
}
