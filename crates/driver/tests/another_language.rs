//! The driver with a front end that is not Alloy, and with front ends that are at fault.
//!
//! The language speaks of three lamps. Each line is one of `some`, `no` or `lone`, said of the lamps that are lit. The
//! last line is the claim to check, and the others are facts.

use std::sync::Arc;

use tombac_bounds::{Bounds, Instance, TupleSet, Universe};
use tombac_driver::{Budget, Conclusion, Config, Driver, Failure, Request, StopReason, Symmetry, Watch};
use tombac_frontend::{
    Command, CommandKind, FrontEnd, LoadError, LowerError, Lowered, Options, Origin, OriginKind, Query, QuerySource,
    Schema, Scopes, SigSchema, Stage,
};
use tombac_logic::{Logic, Overflow, Problem};
use tombac_report::{Status, Translation, Verdict};
use tombac_syntax::{Code, Diagnostic, FileId, Sources, Span};

struct Lamps {
    sources: Sources,
    lines: Vec<Span>,
    /// Says, falsely, that at most one lamp can be lit.
    lies: bool,
}

impl Lamps {
    fn new(text: &str) -> Self {
        let (mut sources, mut start) = (Sources::default(), 0);
        let file = sources.add("room.lamps", text);
        let span = |line: &str| {
            start += line.len() + 1;
            Span::new(file, start - line.len() - 1..start - 1)
        };
        Self { sources, lines: text.lines().map(span).collect(), lies: false }
    }

    fn claim(&self) -> Span {
        *self.lines.last().unwrap()
    }
}

impl FrontEnd for Lamps {
    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn warnings(&self, _: Overflow) -> Vec<Diagnostic> {
        Vec::new()
    }

    fn command_count(&self) -> usize {
        1
    }

    fn command(&self, _: usize) -> Command<'_> {
        Command { name: "claim", kind: CommandKind::Check, expect: None, scope: "", span: self.claim() }
    }

    fn stage_kind(&self, stage: Stage) -> Option<CommandKind> {
        (stage.index == 0).then_some(CommandKind::Check)
    }

    fn scopes(&self, _: Stage) -> Result<Scopes, Diagnostic> {
        Ok(Scopes { sigs: Vec::new(), bitwidth: 4, max_seq: 0, steps: None, text: "3 lamps".into() })
    }

    fn lower(&self, _: Stage, _: &Options, budget: &Budget) -> Result<Lowered, LowerError> {
        budget.check()?;
        let (mut universe, mut logic) = (Universe::new(4), Logic::new());
        let lamps = TupleSet::from_atoms((0..3).map(|number| universe.add_atom(format!("Lit${number}"))));
        let mut bounds = Bounds::new(universe);
        let relation = bounds.add("Lit", TupleSet::empty(1), lamps).unwrap();
        bounds.set_functional(relation, self.lies);
        let lit = logic.relation(relation);
        let (mut constraints, mut origins) = (Vec::new(), Vec::new());
        for &span in &self.lines {
            let stated = match self.sources[FileId(0)].slice(span) {
                "some" => logic.some(lit),
                "no" => logic.no(lit),
                "lone" => logic.lone(lit),
                "crash" => panic!("the front end is at fault"),
                _ => return Err(Diagnostic::error(Code::SYNTAX, span, "expected `some`, `no` or `lone`").into()),
            };
            let is_claim = span == self.claim();
            constraints.push(if is_claim { logic.not(stated) } else { stated });
            origins.push(Origin { kind: if is_claim { OriginKind::Goal } else { OriginKind::Fact }, span });
        }
        let signature = SigSchema {
            name: "Lit".into(),
            span: Span::default(),
            extends: None,
            subset_of: Vec::new(),
            multiplicity: None,
            is_abstract: false,
            is_enum: false,
            is_exact: false,
            is_var: false,
            is_private: false,
            is_meta: false,
            value: lit,
        };
        Ok(Lowered {
            weakened: Vec::new(),
            cut_call: None,
            problem: Problem::new(logic, bounds, constraints),
            origins,
            schema: Schema { sigs: vec![signature], ..Schema::default() },
            variables: Default::default(),
            relation_spans: Default::default(),
            integer_spans: Default::default(),
            table: Arc::new(()),
        })
    }

    fn extend(&self, _: &mut Lowered, _: &Lowered, _: &Instance) {
        unreachable!("there is one stage")
    }

    fn lower_query(
        &self,
        lowered: Lowered,
        _: &QuerySource,
        _: &[(String, TupleSet)],
        _: &Budget,
    ) -> Result<(Lowered, Query), LoadError> {
        let lit = lowered.schema.sigs[0].value;
        Ok((lowered, Query::Expr(lit)))
    }

    fn names(&self) -> Vec<&str> {
        vec!["Lit"]
    }
}

fn solve(model: Lamps, config: Config, request: Request) -> Conclusion {
    let mut session = Driver::new(Arc::new(model), config).session(0, Watch::default());
    session.solve(&request, &Budget::default(), &mut drop)
}

fn outline(conclusion: &Conclusion) -> (Verdict, Status, Vec<&str>) {
    let codes = conclusion.diagnostics.iter().map(|each| each.code.as_str()).collect();
    (conclusion.result.verdict, conclusion.result.status, codes)
}

#[test]
fn verdicts_warnings_and_errors_need_nothing_of_alloy() {
    let cases = [
        ("no\nlone", (Verdict::Unsat, Status::Pass, vec![])),
        ("some\nlone", (Verdict::Sat, Status::Fail, vec![])),
        ("some\nno\nlone", (Verdict::Unsat, Status::Pass, vec!["vacuous-check"])),
        ("many\nlone", (Verdict::Error, Status::Invalid, vec!["syntax"])),
    ];
    for (text, expected) in cases {
        assert_eq!(outline(&solve(Lamps::new(text), Config::default(), Request::default())), expected, "{text}");
    }
}

#[test]
fn so_do_enumeration_and_cores() {
    let labelled = Config { symmetry: Symmetry::Off, ..Config::default() };
    let all = solve(Lamps::new("lone"), labelled, Request { instances: usize::MAX, ..Request::default() });
    assert_eq!(all.result.instance_count, 4);
    let explained =
        solve(Lamps::new("some\nno\nlone"), Config::default(), Request { core: true, ..Request::default() });
    assert_eq!(explained.result.core.iter().map(|excerpt| excerpt.line).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn a_panic_and_a_refuted_hint_are_internal_errors() {
    let internal = (Verdict::Error, Status::Internal, vec!["internal"]);
    assert_eq!(outline(&solve(Lamps::new("crash"), Config::default(), Request::default())), internal);
    let (liar, audited) = (Lamps { lies: true, ..Lamps::new("lone") }, Config { audit: true, ..Config::default() });
    assert_eq!(outline(&solve(liar, audited, Request::default())), internal);
}

/// Two lamps can be lit, so the claim is false. The tuned translation believes the hint, and so does its proof.
#[test]
fn only_the_plain_translation_catches_a_false_hint() {
    let ending = |text, lies, translation| {
        let config = Config { certify: Some(translation), ..Config::default() };
        let result = solve(Lamps { lies, ..Lamps::new(text) }, config, Request::default()).result;
        (result.status, result.certified == Some(true))
    };
    assert_eq!(ending("lone", true, Translation::Tuned), (Status::Pass, true));
    assert_eq!(ending("lone", true, Translation::Plain), (Status::Internal, false));
    assert_eq!(ending("no\nlone", false, Translation::Plain), (Status::Pass, true));
}

#[test]
fn a_stopped_session_goes_on_with_a_new_budget() {
    let mut session = Driver::new(Arc::new(Lamps::new("lone")), Config::default()).session(0, Watch::default());
    let cancelled = session.next(&Budget::cancelled_by(Arc::new(true.into())));
    assert!(matches!(cancelled, Err(Failure::Stopped(StopReason::Cancelled))));
    let stopped = session.conclusion();
    assert_eq!((stopped.stop, stopped.result.status), (Some(StopReason::Cancelled), Status::Undecided));
    assert!(session.next(&Budget::default()).unwrap().is_some());
    assert_eq!((session.conclusion().stop, session.conclusion().result.verdict), (None, Verdict::Sat));
}
