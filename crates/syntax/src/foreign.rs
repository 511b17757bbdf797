//! Words from other languages and from Alloy's forerunners, and how Alloy says each.
//!
//! These are looked up only for a name that has no meaning or cannot stand where it does, so a model may declare any of them.

use crate::Rewrite::{self, Call, Conditional, Lowercase, Remove, TypeArguments, Word};

pub struct Slip {
    words: &'static [&'static str],
    pub help: &'static str,
    /// It was meant as syntax, so the text after it was not grouped as its author meant.
    pub is_syntax: bool,
}

const fn value(words: &'static [&'static str], help: &'static str) -> Slip {
    Slip { words, help, is_syntax: false }
}

const fn syntax(words: &'static [&'static str], help: &'static str) -> Slip {
    Slip { words, help, is_syntax: true }
}

pub const MULTIPLY: &str = "write `mul[a, b]`; the rest of arithmetic is `plus`, `minus`, `div` and `rem`";

const BOOL: &[&str] = &["bool", "boolean", "Boolean"];

static SLIPS: &[Slip] = &[
    value(
        &["true", "false", "TRUE", "FALSE"],
        "a formula is not a value: write `{}` for true and `not {}` for false, \
         or add `open util/boolean` for the atoms `True` and `False`",
    ),
    value(
        &["null", "nil", "NULL", "Null", "Nil", "None", "nothing", "undefined", "empty"],
        "write `none` for the empty set, or `no e` to say that `e` is empty",
    ),
    value(&["self"], "write `this`"),
    value(&["Integer", "integer", "long", "Long", "short", "number", "Number"], "the integers are `Int`"),
    value(&["nat", "Nat", "uint", "unsigned"], "write `Int`, with a fact that it is not negative"),
    value(&["Float", "float", "Double", "double", "Real", "real"], "the only numbers are the integers, `Int`"),
    value(&["string", "str", "char", "Char"], "write `String`, or declare a signature if the text does not matter"),
    value(BOOL, "add `open util/boolean` and write `Bool`, or use a subset: `sig On in A {}`"),
    value(&["Any"], "the set of all atoms is `univ`"),
    syntax(&["Set", "List", "Array"], "write `set A` for a set, or `seq A` for a list"),
    syntax(&["Map", "Dict"], "a map is a relation: `K -> lone V`"),
    syntax(&["if", "elif", "elseif", "elsif"], "Alloy has no `if`: write `c implies a`, or `c implies a else b`"),
    syntax(&["return"], "Alloy has no `return`: the body of a function is its value"),
    syntax(&["forall", "foreach"], "write `all x: A | p`"),
    syntax(&["exists"], "write `some x: A | p`, or `some e` to say that `e` is not empty"),
    syntax(&["AND", "OR", "NOT", "IMPLIES", "IFF", "IN"], "keywords are in lower case"),
    syntax(&["xor"], "write `not (a iff b)`"),
    syntax(&["is", "equals"], "write `a = b`, or `a in B` for membership"),
    syntax(&["subset", "subseteq", "contains", "includes", "instanceof"], "write `a in b` to say that `b` holds `a`"),
    syntax(&["notin"], "write `not in`"),
    syntax(&["union", "intersect", "intersection"], "union is `+`, intersection is `&` and difference is `-`"),
    syntax(&["len", "length", "size", "count", "card"], "write `#e` for the number of tuples in `e`"),
    syntax(&["mod"], "write `rem[a, b]`"),
    syntax(&["times"], MULTIPLY),
    syntax(&["next", "next_state"], "the operator for the next state is `after`"),
    syntax(&["previous", "previously", "prev", "prev_state"], "the operator for the previous state is `before`"),
    syntax(&["globally", "henceforth"], "write `always`"),
    syntax(&["finally", "sometime", "sometimes"], "write `eventually`"),
    syntax(&["release"], "write `releases`"),
    syntax(&["trigger", "triggers"], "write `triggered`"),
];

pub fn slip(word: &str) -> Option<&'static Slip> {
    SLIPS.iter().find(|slip| slip.words.contains(&word))
}

/// The edit for a word, where one is right whatever the author meant by it.
pub fn rewrite(word: &str) -> Option<Rewrite> {
    Some(match word {
        "true" | "TRUE" => Word("{}"),
        "false" | "FALSE" => Word("(not {})"),
        "null" | "nil" | "NULL" | "Null" | "Nil" | "None" | "nothing" | "undefined" | "empty" => Word("none"),
        "self" => Word("this"),
        "Integer" | "integer" | "long" | "Long" | "short" | "number" | "Number" => Word("Int"),
        "nat" | "Nat" | "uint" | "unsigned" | "Float" | "float" | "Double" | "double" | "Real" | "real" => Word("Int"),
        "string" | "str" | "char" | "Char" => Word("String"),
        "Any" => Word("univ"),
        "Set" | "List" | "Array" | "Map" | "Dict" => TypeArguments,
        "if" => Conditional,
        "return" => Remove,
        "AND" | "OR" | "NOT" | "IMPLIES" | "IFF" | "IN" => Lowercase,
        "equals" => Word("="),
        "subset" | "subseteq" | "instanceof" => Word("in"),
        "notin" => Word("not in"),
        "union" => Word("+"),
        "intersect" | "intersection" => Word("&"),
        "len" | "length" | "size" | "count" | "card" => Word("#"),
        "mod" => Call("rem"),
        "times" => Call("mul"),
        "next" | "next_state" => Word("after"),
        "previous" | "previously" | "prev" | "prev_state" => Word("before"),
        "globally" | "henceforth" => Word("always"),
        "finally" | "sometime" | "sometimes" => Word("eventually"),
        "release" => Word("releases"),
        "trigger" | "triggers" => Word("triggered"),
        _ => return None,
    })
}

/// Whether this word was meant as the `Bool` of `util/boolean`.
pub fn means_bool(word: &str) -> bool {
    BOOL.contains(&word)
}

/// Whether a model from before Alloy 6 takes this keyword for a name.
pub fn is_temporal_operator(word: &str) -> bool {
    ["always", "eventually", "after", "before", "once", "historically", "until", "releases", "since", "triggered"]
        .contains(&word)
}

/// Whether this name in a scope was meant as the length of a trace.
pub fn means_steps(word: &str) -> bool {
    ["Time", "time", "Steps", "step", "Step", "states"].contains(&word)
}
