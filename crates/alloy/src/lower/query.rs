//! Checks and lowers a lone expression against a command that has been lowered.

use tombac_bounds::{Atom, TupleSet};
use tombac_logic::Node;
use tombac_syntax::{Diagnostic, FileId, SourceFile, Span, parse_expression};

use super::{Lowered, Lowerer, Query};
use crate::check::{Checker, Place, Sort};
use crate::model::Model;
use crate::types::Type;
use crate::world::{ModuleId, SigId, Var, World};

pub(crate) const QUERY_NAME: &str = "<expression>";

pub(crate) fn query(
    model: &Model,
    lowered: &mut Lowered,
    text: &str,
    names: &[(String, TupleSet)],
) -> Result<Query, Vec<Diagnostic>> {
    let files = &model.files;
    let source = SourceFile::new(FileId(files.files.len() as u32), QUERY_NAME, text);
    let syntax = parse_expression(&source, files.files.iter().any(|file| file.syntax.older.is_some()))?;
    let span = Span::new(source.id(), 0..source.text().len());

    let mut world = model.world.clone();
    let mut checker = Checker::new(&mut world, files);
    checker.searched = model.world.terms.len();
    checker.enter(ModuleId::ROOT, Place::Body);
    let mut given = Vec::new();
    for (name, tuples) in names.iter().filter(|(name, _)| source.text().contains(name.as_str())) {
        let ty = type_of(&model.world, lowered, name, tuples);
        let var = checker.world.add_var(Var { name: name.clone(), span, ty, may_vary: false });
        checker.bind_var(var);
        given.push((var, tuples));
    }
    let term = checker.check(&syntax, Sort::Value);
    checker.define_callees();
    let (Some(term), []) = (term, &checker.errors[..]) else { return Err(checker.errors) };

    // A string that the command never mentions may still be one of its atoms, made to fill the scope.
    let universe = lowered.problem.bounds.universe();
    for (index, text) in world.strings.iter().enumerate() {
        let id = crate::world::StringId(index as u32);
        if !lowered.table.strings.contains_key(&id) || index >= model.world.strings.len() {
            let atom = lowered.schema.strings.iter().find(|&&atom| universe.name(atom) == format!("\"{text}\""));
            lowered.table.strings.remove(&id);
            lowered.table.strings.extend(atom.map(|&atom| (id, atom)));
        }
    }
    let mut lowerer = Lowerer { is_frozen: true, ..Lowerer::new(&world, files, lowered, span) };
    for (var, tuples) in given {
        lowerer.env[var.index()] = Some(Query::Expr(lowerer.constant("", tuples.clone())));
    }
    Ok(match lowerer.value(term).map_err(|error| vec![error])? {
        Query::Expr(expr) => match *lowerer.node(expr) {
            Node::IntAtom(int) => Query::Int(int),
            _ => Query::Expr(expr),
        },
        value => value,
    })
}

/// An atom named after a signature has that type. Other atoms have the type of the signature they were made for.
fn type_of(world: &World, lowered: &Lowered, name: &str, tuples: &TupleSet) -> Type {
    let named = name.rsplit_once('$').and_then(|(base, _)| world.sigs.iter().find(|sig| sig.name == base));
    let sig_of = |atom: &Atom| match lowered.table.makers.get(atom.index()) {
        Some(&maker) => world[maker].ty.products[0][0],
        None if lowered.schema.strings.contains(atom) => SigId::STRING,
        None => SigId::INT,
    };
    match named {
        Some(sig) if tuples.arity() == 1 => sig.ty.clone(),
        _ if tuples.is_empty() => Type::of(&vec![SigId::UNIV; tuples.arity()]),
        _ => world.hierarchy.collect(tuples.iter().map(|tuple| tuple.iter().map(sig_of).collect())),
    }
}
