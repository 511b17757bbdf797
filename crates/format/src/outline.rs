//! What the layout needs of the syntax tree: where each construct lies, and how its further lines are indented.

use std::cmp::Reverse;

use tombac_syntax::Span;
use tombac_syntax::ast::{BinaryOp, Choice, CommandTarget, Decl, Expr, ExprKind, Module, ParagraphKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Header,
    Paragraph,
    /// Formulas in braces.
    Block,
    /// Alloy*: `{bitwidth: 8}`
    IntScope,
    /// Operands of equal rank, as in `a or b or c`.
    Chain,
    Quantifier,
    /// A quantifier's declaration.
    Variable,
    Let,
    IfElse,
    Number,
    Other,
}

pub struct Construct {
    pub span: Span,
    pub shape: Shape,
}

/// In the order in which they start, the outer before the inner.
pub struct Outline(pub Vec<Construct>);

/// A walk with a stack of its own, since trees can be deep.
#[derive(Default)]
struct Walk<'a> {
    constructs: Vec<Construct>,
    /// With each, whether it only carries on its parent's chain.
    pending: Vec<(&'a Expr, bool)>,
}

impl Outline {
    pub fn new(module: &Module) -> Self {
        let mut walk = Walk::default();
        if let Some(header) = &module.header {
            walk.add(header.span, Shape::Header);
        }
        for paragraph in &module.paragraphs {
            walk.add(paragraph.span, Shape::Paragraph);
            walk.paragraph(&paragraph.kind);
        }
        while let Some((expr, carries_on)) = walk.pending.pop() {
            if let Some(shape) = walk.expr(expr).filter(|_| !carries_on) {
                walk.add(expr.span, shape);
            }
        }
        walk.constructs.sort_by_key(|construct| (construct.span.start, Reverse(construct.span.end)));
        Self(walk.constructs)
    }
}

impl<'a> Walk<'a> {
    fn add(&mut self, span: Span, shape: Shape) {
        self.constructs.push(Construct { span, shape });
    }

    fn visit(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        self.pending.extend(exprs.into_iter().map(|expr| (expr, false)));
    }

    fn decls(&mut self, decls: &'a [Decl], shape: Shape) {
        for decl in decls {
            self.add(decl.span, shape);
            self.visit([&decl.bound]);
        }
    }

    fn paragraph(&mut self, kind: &'a ParagraphKind) {
        match kind {
            ParagraphKind::Sig(sig) => {
                self.decls(&sig.fields, Shape::Other);
                self.visit(&sig.fact);
            }
            ParagraphKind::Fact(fact) | ParagraphKind::Assert(fact) => self.visit([&fact.body]),
            ParagraphKind::Func(func) => {
                self.decls(&func.params, Shape::Other);
                self.visit(func.returns.iter().chain([&func.body]));
            }
            ParagraphKind::Macro(definition) => self.visit([&definition.body]),
            ParagraphKind::Command(command) => {
                if let CommandTarget::Block(block) = &command.target {
                    self.visit([block]);
                }
            }
            ParagraphKind::Open(_)
            | ParagraphKind::Enum(_)
            | ParagraphKind::Dimension(_)
            | ParagraphKind::Require(_) => {}
        }
    }

    /// Queues the parts of an expression, and gives its shape if that matters.
    fn expr(&mut self, expr: &'a Expr) -> Option<Shape> {
        Some(match &expr.kind {
            ExprKind::Name(_) | ExprKind::At(_) | ExprKind::Builtin(_) | ExprKind::String(_) => return None,
            ExprKind::Number(_) => Shape::Number,
            ExprKind::Unary(_, inner) | ExprKind::Multiplicity(_, inner) | ExprKind::Optional { block: inner, .. } => {
                self.visit([&**inner]);
                Shape::Other
            }
            ExprKind::Binary(BinaryOp::Sequence, left, right) => {
                self.visit([&**left]);
                self.pending.push((right, matches!(right.kind, ExprKind::Binary(BinaryOp::Sequence, ..))));
                Shape::Chain
            }
            ExprKind::Arrow { left, right, .. } => {
                self.visit([&**left]);
                self.pending.push((right, matches!(right.kind, ExprKind::Arrow { .. })));
                Shape::Chain
            }
            ExprKind::Binary(_, left, right) => {
                self.visit([&**left, right]);
                Shape::Other
            }
            ExprKind::Nary(_, operands) => {
                self.visit(operands);
                Shape::Chain
            }
            ExprKind::Apply { target, args } => {
                self.visit(args.iter().chain([&**target]));
                Shape::Other
            }
            ExprKind::IfElse { condition, then, otherwise } => {
                self.visit([&**condition, then]);
                let is_bare = otherwise.span.end == expr.span.end;
                self.pending.push((otherwise, is_bare && matches!(otherwise.kind, ExprKind::IfElse { .. })));
                Shape::IfElse
            }
            ExprKind::Block(items) => {
                self.visit(items);
                Shape::Block
            }
            ExprKind::Let { bindings, body } | ExprKind::Shared { bindings, body } => {
                self.visit(bindings.iter().map(|(_, value)| value).chain([&**body]));
                Shape::Let
            }
            ExprKind::Quantified { decls, domain, body, .. } => {
                self.decls(decls, Shape::Variable);
                self.visit(domain.as_deref().into_iter().chain([&**body]));
                Shape::Quantifier
            }
            ExprKind::Comprehension { decls, body } => {
                self.decls(decls, Shape::Other);
                // A missing body has the span of the closing brace.
                self.visit((body.span.end < expr.span.end).then_some(&**body));
                Shape::Other
            }
            ExprKind::Choice(choice) => {
                match &**choice {
                    Choice::Binary { then, otherwise, .. } => self.visit([then, otherwise]),
                    Choice::Tagged { alternatives, otherwise, .. } => {
                        self.visit(alternatives.iter().map(|(_, value)| value).chain(otherwise));
                    }
                }
                Shape::Other
            }
        })
    }
}
