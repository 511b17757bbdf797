//! Prints expressions with every grouping in parentheses.

use tombac_syntax::ast::*;

pub fn show(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Name(name) => name.clone(),
        ExprKind::At(name) => format!("@{name}"),
        ExprKind::Builtin(builtin) => builtin_text(*builtin).to_owned(),
        ExprKind::Number(value) if *value < 0 => format!("({value})"),
        ExprKind::Number(value) => value.to_string(),
        ExprKind::String(text) => format!("{text:?}"),
        ExprKind::Unary(UnaryOp::Prime, inner) => format!("({}')", show(inner)),
        ExprKind::Unary(op, inner) => format!("({} {})", unary_text(*op), show(inner)),
        ExprKind::Multiplicity(multiplicity, inner) => format!("{} {}", word(multiplicity), show(inner)),
        ExprKind::Binary(op, left, right) => format!("({} {} {})", show(left), binary_text(*op), show(right)),
        ExprKind::Nary(op, operands) => format!("({})", list(operands, &format!(" {} ", nary_text(*op)))),
        ExprKind::Arrow { left, left_mult, right_mult, right } => {
            let arrow = format!("{}->{}", word(left_mult), word(right_mult)).replace("set", "");
            format!("({} {arrow} {})", show(left), show(right))
        }
        ExprKind::Apply { target, args } => format!("({}[{}])", show(target), list(args, ", ")),
        ExprKind::IfElse { condition, then, otherwise } => {
            format!("({} => {} else {})", show(condition), show(then), show(otherwise))
        }
        ExprKind::Block(items) => format!("{{{}}}", list(items, " ")),
        ExprKind::Let { bindings, body } | ExprKind::Shared { bindings, body } => {
            let bindings: Vec<_> =
                bindings.iter().map(|(name, value)| format!("{} = {}", name.text, show(value))).collect();
            format!("(let {} | {})", bindings.join(", "), show(body))
        }
        ExprKind::Quantified { quantifier, decls, domain, body } => {
            let domain = domain.as_ref().map_or(String::new(), |domain| format!(" when {}", show(domain)));
            format!("({} {}{domain} | {})", word(quantifier), show_decls(decls), show(body))
        }
        ExprKind::Comprehension { decls, body } => format!("{{{} | {}}}", show_decls(decls), show(body)),
        ExprKind::Optional { presence, block } => format!("?({}) {}", show_condition(&presence.condition), show(block)),
        ExprKind::Choice(choice) => show_choice(choice),
    }
}

pub fn show_decls(decls: &[Decl]) -> String {
    let one = |decl: &Decl| {
        let flag = |set, text| if set { text } else { "" };
        let names: Vec<_> = decl.names.iter().map(|name| name.text.as_str()).collect();
        let before = [flag(decl.var, "var "), flag(decl.private, "private "), flag(decl.disjoint, "disj ")].concat();
        let between = [if decl.defined { " = " } else { ": " }, flag(decl.disjoint_values, "disj ")].concat();
        format!("{before}{}{between}{}", names.join(", "), show(&decl.bound))
    };
    decls.iter().map(one).collect::<Vec<_>>().join(", ")
}

pub fn show_condition(condition: &Condition) -> String {
    let join = |parts: &[Condition], op| format!("({})", parts.iter().map(show_condition).collect::<Vec<_>>().join(op));
    match &condition.kind {
        ConditionKind::Constant(value) => value.to_string(),
        ConditionKind::Option { dimension, tag: None } => dimension.text.clone(),
        ConditionKind::Option { dimension, tag: Some(tag) } => format!("{}.{}", dimension.text, tag.text),
        ConditionKind::Not(inner) => format!("!{}", show_condition(inner)),
        ConditionKind::And(parts) => join(parts, " && "),
        ConditionKind::Or(parts) => join(parts, " || "),
        ConditionKind::Implies(left, right) => format!("({} => {})", show_condition(left), show_condition(right)),
        ConditionKind::Iff(left, right) => format!("({} <=> {})", show_condition(left), show_condition(right)),
    }
}

fn show_choice(choice: &Choice) -> String {
    match choice {
        Choice::Binary { condition, then, otherwise } => {
            format!("?({})[{}, {}]", show_condition(condition), show(then), show(otherwise))
        }
        Choice::Tagged { dimension, alternatives, otherwise } => {
            let tagged = alternatives.iter().map(|(tag, value)| format!("{}: {}", tag.text, show(value)));
            let all: Vec<_> = tagged.chain(otherwise.iter().map(|value| format!("else: {}", show(value)))).collect();
            format!("?{}[{}]", dimension.text, all.join(", "))
        }
    }
}

fn list(items: &[Expr], separator: &str) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

/// For the variants that are named after their keyword.
fn word(variant: &impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

fn builtin_text(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Univ => "univ",
        Builtin::None => "none",
        Builtin::Iden => "iden",
        Builtin::This => "this",
        Builtin::Int => "Int",
        Builtin::SeqInt => "seq/Int",
        Builtin::String => "String",
        Builtin::Steps => "steps",
        Builtin::Min => "fun/min",
        Builtin::Max => "fun/max",
        Builtin::Next => "fun/next",
        Builtin::Disjoint => "disj",
        Builtin::TotalOrder => "pred/totalOrder",
    }
}

fn unary_text(op: UnaryOp) -> String {
    match op {
        UnaryOp::Transpose => "~".into(),
        UnaryOp::Closure => "^".into(),
        UnaryOp::ReflexiveClosure => "*".into(),
        UnaryOp::Cardinality => "#".into(),
        _ => word(&op),
    }
}

fn nary_text(op: NaryOp) -> &'static str {
    match op {
        NaryOp::And => "and",
        NaryOp::Or => "or",
        NaryOp::Union => "+",
        NaryOp::Difference => "-",
        NaryOp::Intersection => "&",
        NaryOp::Override => "++",
    }
}

fn binary_text(op: BinaryOp) -> String {
    let text = match op {
        BinaryOp::Compare { op, negated } => {
            let text = match op {
                Comparison::In => "in",
                Comparison::Equal => "=",
                Comparison::Less => "<",
                Comparison::LessOrEqual => "<=",
                Comparison::Greater => ">",
                Comparison::GreaterOrEqual => ">=",
            };
            return format!("{}{text}", if negated { "!" } else { "" });
        }
        BinaryOp::Implies => "=>",
        BinaryOp::Sequence => ";",
        BinaryOp::Join => ".",
        BinaryOp::DomainRestrict => "<:",
        BinaryOp::RangeRestrict => ":>",
        BinaryOp::Add => "fun/add",
        BinaryOp::Subtract => "fun/sub",
        BinaryOp::Multiply => "fun/mul",
        BinaryOp::Divide => "fun/div",
        BinaryOp::Remainder => "fun/rem",
        BinaryOp::ShiftLeft => "<<",
        BinaryOp::ShiftRightSigned => ">>",
        BinaryOp::ShiftRightUnsigned => ">>>",
        _ => return word(&op),
    };
    text.to_owned()
}
