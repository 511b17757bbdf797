//! The `tombac` command, end to end.

mod documents;
mod enumerate;
mod explain;
mod explore;
mod families;
mod library;
mod models;
mod run;
mod solvers;
mod standard_modules;
mod support;
mod synthesis;
mod tautologies;
