//! Alloy text to syntax trees.
//!
//! [`decode`] turns bytes into text, [`SourceFile`] holds the text and finds lines in it, and [`parse`] reads
//! Alloy 6.2, older models, the Alloy* dialect and `?` variation into one [`ast::Module`].
//!
//! ```
//! use tombac_syntax::{Sources, parse};
//!
//! let mut sources = Sources::default();
//! let id = sources.add_bytes("list.als", b"sig Node { next: lone Node } run {}").unwrap();
//! let parsed = parse(&sources[id]);
//! assert_eq!((parsed.module.paragraphs.len(), parsed.errors.len()), (2, 0));
//! ```

pub mod ast;
pub mod codes;
mod decode;
mod diagnostic;
pub mod foreign;
pub mod graph;
mod lexer;
mod markdown;
mod parser;
mod rewrite;
mod source;
pub mod warnings;

pub use decode::{DecodeError, MAX_FILE_BYTES, decode, encoding_of};
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Label, Remedy, Severity};
pub use lexer::{Kind as TokenKind, MAX_TOKENS, OLDER_DISJ, Token, is_prime, lex};
pub use markdown::{CodeBlock, code_blocks, code_of};
pub use parser::{MAX_DEPTH, Parsed, parse, parse_expression, parse_leniently, parse_older, parse_within};
pub use rewrite::Rewrite;
pub use source::{FileId, Position, SourceFile, Sources, Span};
