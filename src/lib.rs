//! A bounded relational model finder.
//!
//! A [`Formula`] says what must hold of some relations, and [`Bounds`] say which tuples each of them must and may hold.
//! A [`Solver`] then finds every [`Instance`]. Here it colours a map so that no neighbours match:
//!
//! ```
//! use tombac::{Bounds, Expr, Solver, all};
//!
//! let (land, border) = (Expr::relation("land", 1), Expr::relation("border", 2));
//! let colour = Expr::relation("colour", 2);
//! let formula = all(&land, |x| {
//!     let (own, nearby) = (x.join(&colour), x.join(&border + border.transpose()).join(&colour));
//!     own.one() & (&own & nearby).no()
//! });
//!
//! let lands = ["Belgium", "France", "Germany", "Luxembourg"];
//! let borders = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)].map(|(a, b)| (lands[a], lands[b]));
//! let bounds = Bounds::new()
//!     .exact(&land, lands)
//!     .exact(&border, borders)
//!     .lower(&colour, [("France", "blue")])
//!     .upper(&colour, lands.iter().flat_map(|x| ["red", "green", "blue", "gold"].map(|c| (x, c))));
//!
//! let instances = Solver::new().solve(&formula, &bounds)?.collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(instances.len(), 6);
//! assert_eq!(instances[0].map::<String, String>(&colour)?["France"], "blue");
//! # Ok::<(), tombac::Error>(())
//! ```
//!
//! # Alloy models
//!
//! A [`Model`] is read from Alloy text or made by a [`Builder`]. The same bounds are then a partial instance:
//!
//! ```
//! use tombac::{Bounds, Model, Solver};
//!
//! let text = "sig Person { boss: lone Person } run chart { no ^boss & iden and one Person - boss.Person }";
//! let model = Model::parse(text)?;
//! let known = Bounds::new().exact("Person", ["ada", "bo", "cy"]).lower("boss", [("bo", "ada")]);
//!
//! let mut charts = Solver::new().run(&model, "chart", &known)?;
//! charts.add("no boss.bo")?;
//! charts.add("some ada.boss")?;
//! let chart = charts.try_next()?.expect("cy can be the head");
//! assert_eq!(chart.map::<String, String>("boss")?["ada"], "cy");
//! assert_eq!(chart.integer("#bo.^boss")?, 2);
//! # Ok::<(), tombac::Error>(())
//! ```
//!
//! That there is no instance can have a bad reason, such as data that breaks a declaration. A search's [`Conclusion`]
//! has the warnings that say so.

#![warn(missing_docs)]

mod api;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub use api::atom::{Atom, FromAtom, FromTuple, ToAtom, ToTuple};
pub use api::bounds::Bounds;
pub use api::builder::{Builder, Function, Predicate, Scope, Sig};
pub use api::conclusion::{Conclusion, Conflict, Row};
pub use api::domain::{Domain, Domains, lone_of, one_of, seq_of, set_of, some_of};
pub use api::error::{Error, ErrorKind};
pub use api::expr::Expr;
pub use api::format::format_source;
pub use api::formula::Formula;
pub use api::instance::Instance;
pub use api::instances::Instances;
#[doc(hidden)]
pub use api::internal;
pub use api::loading::LoadOptions;
pub use api::model::{Command, Model};
pub use api::monitor::{Monitor, Phase, Progress};
pub use api::quantifier::{all, lone, no, one, select, some, sum};
pub use api::solver::Solver;
pub use api::synthesis::Synthesis;
pub use api::theme::Theme;
pub use api::trace::{Action, Witness};
pub use api::upgrade::{upgrade_source, upgrade_sources};
pub use tombac_budget::StopReason;
pub use tombac_logic::Overflow;
pub use tombac_report::{Certificate, Translation, Trusted, Verification, Verified};
pub use tombac_report::{Configurations, Diagnostic, Excerpt, Invariant, Region, Severity, Status, Verdict};
pub use tombac_report::{Coverage, CoverageItem, CoverageKind, Usage};
pub use tombac_solve::{Fork, Symmetry};
