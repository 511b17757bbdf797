//! Models built in code.

use tombac::*;

use super::first;

#[test]
fn a_built_model_prints_as_alloy() {
    let mut model = Builder::new();
    model.open("util/ordering[Key]");
    let (key, thing) = (model.sig("Key"), model.sig(Sig::new("Thing").abstracted()));
    let door = model.sig(Sig::new("Door").some().extends(&thing));
    let open = model.sig(Sig::new("Open").var().subset_of(&door));
    let lock = model.field(&door, "lock", one_of(&key));
    model.field(&door, "log", seq_of(&key));
    let spare = model.var_field(&key, "lock", Domain::from(&door).to(lone_of(&key)));
    let opened = model.fun("opened", [&key], set_of(&door), |[k]| lock.join(k));
    model.fact(open.no() & open.prime().is_in(&open + opened.call(["first"])).always() & spare.no());
    model.run("all_open", open.equals(&door).eventually(), Scope::new(2).exactly(&door, 2).steps(3));
    assert_eq!(
        model.to_string(),
        "open util/ordering[Key]
sig Key { var lock: Door -> lone Key }
abstract sig Thing {}
some sig Door extends Thing { lock: one Key, log: seq Key }
var sig Open in Door {}
fun opened[x: Key]: set Door { (this/Door <: lock).x }
fact { no Open and always ((Open)' in Open + opened[first]) and no (this/Key <: lock) }
run all_open { eventually (Open = Door) } for 2 but exactly 2 Door, 3 steps
"
    );
    let trace = first(&model.to_string(), &Bounds::new());
    assert_eq!(trace.map::<String, String>(&lock).unwrap().into_values().collect::<Vec<_>>(), ["Key$0", "Key$0"]);
    assert_eq!([0, 1].map(|time| trace.at(time).set::<Atom>(&open).unwrap().len()), [0, 2]);
}

#[test]
fn variables_capture_nothing() {
    let has_other = |a: Expr| some("x", |b| b.differs_from(a));
    assert_eq!(all("x", has_other).to_string(), "all z: x | some y: x | y != z");
    assert_eq!(no(set_of("A").named("s"), |v| v.equals("s")).to_string(), "no s1: set A | s1 = s");
}

#[test]
fn a_mistake_is_shown_in_the_built_text() {
    let mut model = Builder::new();
    let node = model.sig("Node");
    model.fact(node.closure().some());
    let error = model.build().unwrap_err();
    assert_eq!((error.kind(), error.diagnostics()[0].line), (ErrorKind::Invalid, 2));
    assert!(error.to_string().contains("fact { some ^Node }"), "{error}");
}

/// Makes each random term twice: with the operators, and as text with every operand in parentheses.
struct Terms(fastrand::Rng);

impl Terms {
    fn relation(&mut self, depth: u32) -> (Expr, String) {
        if depth == 0 {
            let name = ["r", "s", "t"][self.0.usize(..3)];
            return (name.into(), name.into());
        }
        let (shallow, choice) = (self.0.u32(..depth), self.0.u8(..13));
        let ((a, x), (b, y)) = (self.relation(depth - 1), self.relation(shallow));
        let ((a, x), (b, y)) = if self.0.bool() { ((a, x), (b, y)) } else { ((b, y), (a, x)) };
        let (expr, text) = match choice {
            0 => (a + b, format!("{x} + {y}")),
            1 => (a - b, format!("{x} - {y}")),
            2 => (a & b, format!("{x} & {y}")),
            3 => (a.join(b), format!("{x}.{y}")),
            4 => (a.at(b), format!("{y}.{x}")),
            5 => (a.overridden_by(b), format!("{x} ++ {y}")),
            6 => (a.transpose(), format!("~{x}")),
            7 => (a.closure(), format!("^{x}")),
            8 => (a.join("A").product(b.at("A")), format!("({x}.A) -> (A.{y})")),
            9 => (a.restrict_domain(b.at("A")), format!("(A.{y}) <: {x}")),
            10 => (a.restrict_range(b.join("A")), format!("{x} :> ({y}.A)")),
            11 => (select(["A", "A"], |[p, q]| q.product(p).is_in(a)), format!("~{x}")),
            _ => {
                let (condition, test) = self.formula(shallow);
                (condition.then_else(a, b), format!("{test} implies {x} else {y}"))
            }
        };
        (expr, format!("({text})"))
    }

    fn formula(&mut self, depth: u32) -> (Formula, String) {
        let (formula, text) = if depth == 0 || self.0.bool() {
            let ((a, x), (b, y)) = (self.relation(depth), self.relation(depth));
            match self.0.u8(..5) {
                0 => (a.is_in(b), format!("{x} in {y}")),
                1 => (a.lone(), format!("lone {x}")),
                2 => (a.count().less_than(b.count().minus(-1)), format!("(#{x}) =< (#{y})")),
                3 => (sum("A", |p| p.join(a).count()).equals(b.count()), format!("(#{x}) = (#{y})")),
                _ => (a.differs_from(b), format!("{x} != {y}")),
            }
        } else {
            let ((f, x), (g, y)) = (self.formula(depth - 1), self.formula(depth - 1));
            match self.0.u8(..7) {
                0 => (f & g, format!("{x} and {y}")),
                1 => (f | g, format!("{x} or {y}")),
                2 => (f.implies(g), format!("{x} implies {y}")),
                3 => (f.iff(g), format!("{x} iff {y}")),
                4 => (f.until(g).always(), y),
                5 => (no("A", |_| f) | g, format!("{x} implies {y}")),
                _ => (!f, format!("not {x}")),
            }
        };
        (formula, format!("({text})"))
    }
}

#[test]
fn random_terms_print_with_the_parentheses_they_need() {
    let bounds = (Bounds::new().exact("A", 0..3).exact("r", [(0, 1), (1, 2)]))
        .exact("s", [(0, 0), (0, 2), (2, 1), (1, 2)])
        .exact("t", [(1, 0), (1, 1), (0, 1)]);
    let instance = first("sig A { r, s, t: set A } run {} for 3 but 6 Int", &bounds);
    let mut terms = Terms(fastrand::Rng::with_seed(3));
    for _ in 0..300 {
        let ((expr, plain), (formula, claim)) = (terms.relation(3), terms.formula(3));
        assert_eq!(instance.set::<(u8, u8)>(&expr).unwrap(), instance.set(&*plain).unwrap(), "{expr}");
        assert_eq!(instance.holds(&formula).unwrap(), instance.holds(&*claim).unwrap(), "{formula}");
    }
}

fn spread(start: impl Into<Expr>, step: &Expr) -> Expr {
    (0..40).fold(start.into(), |set, _| &set + set.join(step))
}

#[test]
fn a_shared_term_is_checked_once_and_prints_with_let() {
    let mut model = Builder::new();
    let node = model.sig("Node");
    let edge = model.field(&node, "edge", set_of(&node));
    let reach = model.fun("reach", [&node], set_of(&node), |[x]| spread(x, &edge));
    let star = edge.reflexive_closure();
    model.check("closed", all(&node, |x| reach.call([&x]).equals(x.join(&star))), Scope::new(3));
    model.run("apart", some(&node, |x| spread(x, &edge).differs_from(&node)), Scope::new(3));
    let text = model.to_string();
    assert!(text.contains("{ let e1 = ") && text.len() < 4000, "{text}");
    for model in [model.build().unwrap(), Model::parse(&text).unwrap()] {
        let verdict = |command| Solver::new().run(&model, command, &Bounds::new()).unwrap().conclude().verdict();
        assert_eq!(["closed", "apart"].map(verdict), [Verdict::Unsat, Verdict::Sat]);
    }
}

#[test]
fn a_shared_term_is_solved_with_no_model() {
    let (start, edge) = (Expr::relation("start", 1), Expr::relation("edge", 2));
    let bounds = Bounds::new().upper(&start, 0..50).exact(&edge, (0..49).map(|node| (node, node + 1)));
    let goal = start.one() & spread(&start, &edge).count().equals(41) & spread(&start, &edge).atom(49).some();
    let instance = Solver::new().solve(goal, &bounds).unwrap().try_next().unwrap().unwrap();
    assert_eq!(instance.set::<u8>(spread(&start, &edge)).unwrap(), (9..50).collect());
}

/// Each step uses two earlier ones, so most are shared, some under the quantifiers of several others.
#[test]
fn random_graphs_mean_what_their_parts_do() {
    type Pairs = std::collections::BTreeSet<(u8, u8)>;
    let given: [Pairs; 2] = [[(0, 1), (1, 2)].into(), [(0, 0), (0, 2), (2, 1)].into()];
    let bounds = Bounds::new().exact("A", 0..3).exact("r", &given[0]).exact("s", &given[1]);
    let (instance, mut random) = (first("sig A { r, s: set A }", &bounds), fastrand::Rng::with_seed(5));
    for _ in 0..20 {
        let mut made: Vec<(Expr, Pairs)> = ["r", "s"].map(Expr::from).into_iter().zip(given.clone()).collect();
        for _ in 0..40 {
            let [(a, x), (b, y)] = [0, 1].map(|_| made[made.len() - 1 - random.usize(..2)].clone());
            let joined = x.iter().flat_map(|p| y.iter().filter(|q| p.1 == q.0).map(|q| (p.0, q.1)));
            let transposed: Pairs = y.iter().map(|&(p, q)| (q, p)).collect();
            let both_ways = |[p, q]: [Expr; 2]| {
                let pair = (0..12).fold(p.product(q), |pair, _| &pair + &pair);
                pair.is_in(&a) | pair.transpose().is_in(&b)
            };
            made.push(match random.u8(..4) {
                0 => (a.join(b) + "r", joined.chain(given[0].clone()).collect()),
                1 => (a - b.transpose() + "s", &(&x - &transposed) | &given[1]),
                2 => (a.is_in(&b).then_else(b.transpose(), a), if x.is_subset(&y) { transposed } else { x }),
                _ => (select(["A", "A"], both_ways), &x | &transposed),
            });
        }
        let (expr, pairs) = made.pop().unwrap();
        assert_eq!(instance.set(&expr).ok(), Some(pairs.clone()), "{expr}");
        assert_eq!(instance.set(&*expr.to_string()).ok(), Some(pairs), "{expr}");
    }
}

#[test]
fn what_is_deep_is_dropped_on_a_small_stack() {
    let deep = |depth| (0..depth).fold(Expr::from("f"), |inner, _| inner.transpose());
    let mut builder = Builder::new();
    builder.text("sig A { f: set A }");
    builder.run("deep", deep(20_000).some(), Scope::default());
    let model = builder.build().unwrap();
    let instance = Solver::new().run(&model, 0, &Bounds::new()).unwrap().try_next().unwrap().unwrap();
    let held = (deep(200_000), builder, model, instance);
    std::thread::Builder::new().stack_size(64 << 10).spawn(|| drop(held)).unwrap().join().unwrap();
}
