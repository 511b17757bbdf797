//! The kinds of diagnostic that reading Alloy text raises, beside those that [`Code`] itself declares.

use crate::Code;

/// A character that is no part of the language.
pub const STRAY_CHARACTER: Code = Code::new("stray-character");
/// A typographic character in the place of one of Alloy's own.
pub const LOOKALIKE_CHARACTER: Code = Code::new("lookalike-character");
/// A `/*` with no end.
pub const UNCLOSED_COMMENT: Code = Code::new("unclosed-comment");
/// A malformed number or string.
pub const INVALID_LITERAL: Code = Code::new("invalid-literal");
/// A name with `$` or `/` where it may have none, or a reserved one.
pub const INVALID_NAME: Code = Code::new("invalid-name");
/// A bracket with no partner.
pub const UNBALANCED_BRACKET: Code = Code::new("unbalanced-bracket");
/// Operators that the grammar does not combine without parentheses.
pub const NEEDS_PARENTHESES: Code = Code::new("needs-parentheses");
/// `module` or `open` after other paragraphs.
pub const MISPLACED_PARAGRAPH: Code = Code::new("misplaced-paragraph");
/// A scope that is malformed, or contradicts a declaration.
pub const INVALID_SCOPE: Code = Code::new("invalid-scope");
/// A note that a file was read under the rules from before Alloy 6.
pub const OLDER_MODEL: Code = Code::new("older-model");
/// A warning that a Markdown file holds no model.
pub const NO_ALLOY_BLOCK: Code = Code::new("no-alloy-block");
/// A warning of a Markdown block that is read here, and that Alloy would skip.
pub const BLOCK_SKIPPED_BY_ALLOY: Code = Code::new("block-skipped-by-alloy");
/// A warning of what Alloy would take for a Markdown block, and CommonMark does not.
pub const BLOCK_NOT_READ: Code = Code::new("block-not-read");
/// A warning of two formulas that share a line and look like one.
pub const FORMULAS_ON_ONE_LINE: Code = Code::new("formulas-on-one-line");
/// A warning of a comment that silences a kind of warning that there is not.
pub const UNKNOWN_WARNING: Code = Code::new("unknown-warning");
/// A note of a keyword that Alloy 6.2 spells differently.
pub const OLDER_SPELLING: Code = Code::new("older-spelling");
