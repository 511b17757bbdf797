//! `disjoint`, which was another spelling of `disj` and is a name in Alloy 6.2.

use super::token::{Kind, Token};

/// A keyword only where it cannot be a name.
pub const OLDER_DISJ: &str = "disjoint";

/// Makes the word a keyword in the two places of a declaration where a name could not stand, so that a model may use it
/// either way. `disjoint[a, b]` stays a call, because only the type checker knows whether the name is declared.
pub(super) fn mark_disjoint(text: &str, tokens: &mut [Token]) {
    if !text.contains(OLDER_DISJ) {
        return;
    }
    let word = |token: Token| &text[token.start as usize..token.end as usize];
    for index in 1..tokens.len() {
        if tokens[index].kind != Kind::Name || word(tokens[index]) != OLDER_DISJ {
            continue;
        }
        let rest = &tokens[index + 1..];
        let is_keyword = match tokens[index - 1].kind {
            Kind::Colon => starts_bound(rest) && word(rest[0]) != "when",
            before => precedes_declaration(before) && starts_declaration(rest),
        };
        if is_keyword {
            tokens[index].kind = Kind::Disj;
        }
    }
}

fn precedes_declaration(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, LBrace | LBracket | LParen | RParen | Comma | Private | Var | All | No | Some | Lone | One | Sum)
}

/// `a, b:`, but not the label of a command.
fn starts_declaration(mut tokens: &[Token]) -> bool {
    while let [name, separator, rest @ ..] = tokens {
        match (name.kind, separator.kind) {
            (Kind::Name, Kind::Comma) => tokens = rest,
            (Kind::Name, Kind::Colon) => return !matches!(rest[0].kind, Kind::Run | Kind::Check),
            _ => break,
        }
    }
    false
}

/// Whether the tokens start an expression, and could not continue one.
fn starts_bound(tokens: &[Token]) -> bool {
    use Kind::*;
    match tokens[0].kind {
        Set | One | Lone | Some => tokens[1].kind != Arrow,
        kind => matches!(kind, Name | Seq | Univ | Int | String | This | At | LParen | Tilde | Caret | Star),
    }
}
