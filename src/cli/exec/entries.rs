//! What the receipt says of the flags and the model.

use chrono::Local;
use tombac_alloy::{FieldOutline, Model, SigOutline};
use tombac_report::CommandResult;
use tombac_report::exec::{CommandEntry, FieldEntry, Settings, SigEntry};
use tombac_syntax::ast::Multiplicity;

use super::Exec;

const DEFAULT_BITWIDTH: u32 = 4;

pub fn settings(args: &Exec, model: &Model) -> Settings {
    Settings {
        no_overflow: args.nooverflow,
        repeat: args.repeat(),
        sigs: model.outline().into_iter().map(|sig| (sig.name.clone(), signature(sig))).collect(),
        skolem_depth: args.depth,
        solver: args.solver.to_owned(),
        symmetry: args.ymmetry,
        timestamp: Local::now().timestamp_millis(),
        unrolls: args.unrolls,
    }
}

fn signature(sig: SigOutline) -> SigEntry {
    let field = |FieldOutline { name, is_var, types }| {
        let arity = types.first().map_or(0, Vec::len);
        (name.clone(), FieldEntry { arity, meta: sig.is_meta, name, r#type: type_text(&types), var: is_var })
    };
    SigEntry {
        builtin: sig.is_builtin,
        cardinality: match sig.multiplicity {
            _ if sig.is_builtin || sig.is_subset => "set",
            _ if sig.is_abstract => "none",
            Some(Multiplicity::One) => "one",
            Some(Multiplicity::Lone) => "lone",
            Some(Multiplicity::Some) => "some",
            _ => "set",
        },
        fields: sig.fields.into_iter().map(field).collect(),
        is_enum: sig.is_enum,
        meta: sig.is_meta,
        r#type: type_text(&sig.types),
        name: sig.name,
    }
}

fn type_text(products: &[Vec<String>]) -> String {
    format!("{{{}}}", products.iter().map(|product| product.join("->")).collect::<Vec<_>>().join(", "))
}

pub fn command(model: &Model, heading: &CommandResult) -> CommandEntry {
    let command = &model.commands()[heading.index];
    let clause = model.scope_clause(command);
    let given = |number: Option<u32>| number.map_or(-1, i64::from);
    let endless = clause.min_steps.map(|_| i32::MAX.unsigned_abs());
    let source = model.sources()[command.span.file].slice(command.span);
    CommandEntry {
        bitwidth: clause.bitwidth.unwrap_or(DEFAULT_BITWIDTH).into(),
        expects: given(command.expect.map(u32::from)),
        maxprefix: given(clause.max_steps.or(endless)),
        maxseq: given(clause.max_seq),
        minprefix: given(clause.min_steps),
        name: command.name.clone(),
        overall: given(clause.overall),
        scopes: clause.sigs,
        source: without_expect(source.strip_prefix("=>").unwrap_or(source).trim_start()).to_owned(),
        r#type: heading.kind,
        ..CommandEntry::default()
    }
}

fn without_expect(source: &str) -> &str {
    let is_word = |before: &str| !before.ends_with(|c: char| c.is_alphabetic() || c == '_');
    let split = source.rsplit_once("expect").filter(|(before, after)| {
        is_word(before) && after.starts_with(char::is_whitespace) && after.trim().parse::<i64>().is_ok()
    });
    split.map_or(source, |(before, _)| before.trim_end())
}
