//! The `tombac` command, end to end.

mod agreement;
mod aiger;
mod bounds;
mod dead_ends;
mod documents;
mod enumerate;
mod explain;
mod explore;
mod families;
mod induction;
mod junit;
mod library;
mod limits;
mod models;
mod released;
mod response;
mod run;
mod sanity;
mod saved;
mod signals;
mod solvers;
mod standard_modules;
mod support;
mod synthesis;
mod tautologies;
mod terminal;
