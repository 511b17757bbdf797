//! The syntax of a document, for the type checker. Its terms are not read back from their text.

use std::ops::Range;

use tombac_budget::Budget;

use super::layout::{Part, Shape};
use super::operator::Meaning;
use super::{Binder, Document, Operator, deeper};
use crate::ast::{Decl, Expr, ExprKind, Module, Multiplicity, Name};
use crate::parser::{Fragments, as_bound};
use crate::{SourceFile, Span};

impl Document {
    /// The syntax of a model whose text is in `file`.
    ///
    /// `None` if only reading the whole text can tell what it means or what is wrong with it: it has no built term or a
    /// syntax error, or needs the older rules, or uses `?`, or a text within a term names a meta signature.
    pub fn module(&self, file: &SourceFile, budget: &Budget) -> Option<Module> {
        let mut fragments = self.fragments(file, budget)?;
        let terms = self.terms(&mut fragments)?;
        fragments.module_around(terms)
    }

    /// As [`Self::module`], for a document that is one expression.
    pub fn expression(&self, file: &SourceFile, budget: &Budget) -> Option<Expr> {
        let mut fragments = self.fragments(file, budget)?;
        let terms = self.terms(&mut fragments)?;
        fragments.expression_around(terms)
    }

    fn fragments<'a>(&self, file: &'a SourceFile, budget: &'a Budget) -> Option<Fragments<'a>> {
        // A file's line ends are normalised, which would move every span.
        (!self.roots.is_empty() && file.text() == self.text()).then(|| Fragments::new(file, budget))
    }

    fn terms(&self, fragments: &mut Fragments) -> Option<Vec<(Range<usize>, Expr)>> {
        let mut converter = Converter { document: self, fragments };
        self.roots.iter().map(|&root| Some((self.tree.parts[root].range.clone(), converter.expr(root)?))).collect()
    }
}

struct Converter<'a, 'f> {
    document: &'a Document,
    fragments: &'a mut Fragments<'f>,
}

impl<'a> Converter<'a, '_> {
    fn part(&self, part: usize) -> &'a Part {
        &self.document.tree.parts[part]
    }

    fn span(&self, part: usize) -> Span {
        self.fragments.span(self.part(part).range.clone())
    }

    fn expr(&mut self, part: usize) -> Option<Expr> {
        let Part { shape, children, range } = self.part(part);
        let mut span = self.span(part);
        let kind = deeper(|| match shape {
            Shape::Text(_) | Shape::Name(_) => {
                let mut parsed = self.fragments.expression(range.clone())?;
                span = parsed.span;
                Some(parsed.take_kind())
            }
            Shape::Operator(operator) => self.operation(*operator, part),
            Shape::Binder(binder) => self.binder(*binder, children),
            Shape::Let => {
                let (&body, pairs) = children.split_last()?;
                let bindings = pairs.chunks(2).map(|pair| Some((self.name(pair[0])?, self.expr(pair[1])?)));
                Some(ExprKind::Shared { bindings: bindings.collect::<Option<_>>()?, body: self.boxed(body)? })
            }
        })?;
        Some(Expr { kind, span })
    }

    fn boxed(&mut self, part: usize) -> Option<Box<Expr>> {
        self.expr(part).map(Box::new)
    }

    fn exprs(&mut self, parts: &[usize]) -> Option<Vec<Expr>> {
        parts.iter().map(|&part| self.expr(part)).collect()
    }

    fn name(&mut self, part: usize) -> Option<Name> {
        self.fragments.new_name(self.part(part).range.clone())
    }

    fn operation(&mut self, operator: Operator, part: usize) -> Option<ExprKind> {
        let operands = &self.part(part).children[..];
        Some(match operator.notation().meaning {
            Meaning::Unary(op) => ExprKind::Unary(op, self.boxed(operands[0])?),
            Meaning::Binary(op) => {
                let (left, right) = (self.boxed(operands[0])?, self.expr(operands[1])?);
                ExprKind::Binary(op, left, Box::new(if operator == Operator::In { as_bound(right) } else { right }))
            }
            Meaning::Nary(_) if operands.len() == 1 => self.expr(operands[0])?.take_kind(),
            Meaning::Nary(op) => ExprKind::Nary(op, self.exprs(operands)?),
            Meaning::Multiplicity(multiplicity) => {
                if multiplicity == Multiplicity::Seq {
                    self.fragments.note_seq(self.span(part));
                }
                ExprKind::Multiplicity(multiplicity, self.boxed(operands[0])?)
            }
            Meaning::Arrow => {
                let [(left_mult, left), (right_mult, right)] = [operands[0], operands[1]].map(|operand| {
                    let (multiplicity, rest) = self.document.arrow_side(operand);
                    (multiplicity.and_then(Operator::multiplicity).unwrap_or(Multiplicity::Set), rest)
                });
                if left_mult == Multiplicity::Seq || right_mult == Multiplicity::Seq {
                    return None;
                }
                ExprKind::Arrow { left: self.boxed(left)?, left_mult, right_mult, right: self.boxed(right)? }
            }
            Meaning::Apply => ExprKind::Apply { target: self.boxed(operands[0])?, args: self.exprs(&operands[1..])? },
            Meaning::IfElse => ExprKind::IfElse {
                condition: self.boxed(operands[0])?,
                then: self.boxed(operands[1])?,
                otherwise: self.boxed(operands[2])?,
            },
        })
    }

    fn binder(&mut self, binder: Binder, children: &[usize]) -> Option<ExprKind> {
        let (&body, pairs) = children.split_last().filter(|(_, pairs)| !pairs.is_empty() && !binder.is_definition())?;
        let decls = pairs.chunks(2).map(|pair| self.decl(pair[0], pair[1])).collect::<Option<_>>()?;
        let body = self.boxed(body)?;
        Some(match binder.quantifier() {
            Some(quantifier) => ExprKind::Quantified { quantifier, decls, domain: None, body },
            None => ExprKind::Comprehension { decls, body },
        })
    }

    fn decl(&mut self, name: usize, bound: usize) -> Option<Decl> {
        Some(Decl {
            presence: None,
            var: false,
            private: false,
            disjoint: false,
            names: vec![self.name(name)?],
            disjoint_values: false,
            defined: false,
            bound: as_bound(self.expr(bound)?),
            span: self.span(name).to(self.span(bound)),
        })
    }
}
