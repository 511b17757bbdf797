//! Random families. Each configuration's plain text is built alongside, so it owes nothing to `select`.

use fastrand::Rng;

pub const CONFIGURATIONS: usize = 12;
const TAGS: [&str; 3] = ["x", "y", "z"];

/// One bit for each configuration.
pub type Mask = u16;
const ALL: Mask = (1 << CONFIGURATIONS) - 1;

/// The values of the dimensions `A`, `B` and `T`.
pub fn values(configuration: usize) -> [usize; 3] {
    [configuration % 2, configuration / 2 % 2, configuration / 4]
}

fn having(dimension: usize, value: usize) -> Mask {
    (0..CONFIGURATIONS).filter(|&each| values(each)[dimension] == value).fold(0, |mask, each| mask | 1 << each)
}

#[derive(Clone, Default)]
pub struct Text {
    pub family: String,
    pub plain: [String; CONFIGURATIONS],
}

/// Puts the parts in place of each `@` in turn.
fn fill(template: &str, parts: &[&Text]) -> Text {
    let one = |of: &dyn Fn(&Text) -> &str| -> String {
        let fillings = parts.iter().map(|part| of(part)).chain(std::iter::repeat(""));
        template.split('@').zip(fillings).flat_map(|(piece, filling)| [piece, filling]).collect()
    };
    Text { family: one(&|text| &text.family), plain: std::array::from_fn(|each| one(&|text| &text.plain[each])) }
}

fn word(text: &str) -> Text {
    fill(text, &[])
}

/// `family` in the family, and in each plain model the first case that holds there.
fn varying(family: String, cases: &[(Mask, &Text)]) -> Text {
    let case = |each: usize| cases.iter().find(|(mask, _)| mask >> each & 1 == 1);
    Text {
        family,
        plain: std::array::from_fn(|each| case(each).map(|(_, text)| text.plain[each].clone()).unwrap_or_default()),
    }
}

pub struct Family {
    pub model: Text,
    /// For each command: where it is run, and a formula that its instances meet.
    pub commands: Vec<(Mask, Text)>,
}

#[derive(Clone, Copy)]
enum Sort {
    Formula,
    Set,
    Relation,
    Int,
}

struct Generator {
    rng: Rng,
    is_temporal: bool,
    is_higher_order: bool,
    sees_univ: bool,
    /// The configurations that select the text being made.
    here: Mask,
    /// Each name, with its sort and the configurations that have it.
    names: Vec<(String, Sort, Mask)>,
}

pub fn generate(seed: u64) -> Family {
    let rng = Rng::with_seed(seed);
    Generator {
        rng,
        is_temporal: seed % 4 == 1,
        is_higher_order: seed % 4 == 3,
        sees_univ: seed % 5 < 2,
        here: ALL,
        names: Vec::new(),
    }
    .family()
}

impl Generator {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.rng.usize(..options.len())]
    }

    fn condition(&mut self, depth: u32) -> (String, Mask) {
        if depth == 0 || self.rng.bool() {
            let index = self.rng.usize(..3);
            let (text, mask) = match self.rng.usize(..3) {
                2 => (format!("T.{}", TAGS[index]), having(2, index)),
                option => (["A", "B"][option].to_owned(), having(option, 1)),
            };
            return if self.rng.u8(..3) == 0 { (format!("!{text}"), ALL & !mask) } else { (text, mask) };
        }
        let ((left, a), (right, b)) = (self.condition(depth - 1), self.condition(depth - 1));
        let (operator, mask) = [("&&", a & b), ("||", a | b), ("=>", !a | b), ("<=>", !(a ^ b))][self.rng.usize(..4)];
        (format!("({left} {operator} {right})"), ALL & mask)
    }

    fn under<T>(&mut self, mask: Mask, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.here;
        self.here &= mask;
        let made = make(self);
        self.here = outer;
        made
    }

    fn optional(&mut self, absent: &str, make: impl FnOnce(&mut Self) -> Text) -> Text {
        let (condition, mask) = self.condition(1);
        let text = self.under(mask, make);
        varying(format!("?({condition}) {}", text.family), &[(mask, &text), (ALL, &word(absent))])
    }

    fn declare(&mut self, name: &str, sort: Sort, template: &str, parts: &[&Text]) -> Text {
        self.names.push((name.to_owned(), sort, self.here));
        fill(template, parts)
    }

    fn family(mut self) -> Family {
        let (mut required, mut valid) = self.condition(2);
        if self.rng.bool() || valid == 0 {
            (required, valid) = ("true".to_owned(), ALL);
        }
        self.here = valid;
        let header = varying(format!("?dim A\n?dim B\n?dim T {{ x, y, z }}\n?require ({required})\n"), &[]);
        let (mut model, mut facts) = (fill("@@", &[&header, &self.declarations()]), word(""));
        let predicate = self.optional("", |this| {
            let body = this.term(Sort::Formula, 2);
            this.declare("p", Sort::Formula, "pred p { @ }", &[&body])
        });
        model = fill("@@\n", &[&model, &predicate]);
        for _ in 0..self.rng.usize(..3) {
            let (condition, mask) = self.condition(1);
            let body = self.under(mask, |this| this.term(Sort::Formula, 2));
            let fact =
                varying(format!("?({condition}) fact {{ {} }}", body.family), &[(mask, &fill("fact { @ }", &[&body]))]);
            model = fill("@@\n", &[&model, &fact]);
            facts = fill("@ @", &[&facts, &varying(String::new(), &[(mask, &body)])]);
        }
        let mut commands = Vec::new();
        for index in 0..3 {
            let (mut limit, mut mask) = self.condition(1);
            if self.rng.u8(..3) > 0 || mask & valid == 0 {
                (limit, mask) = ("true".to_owned(), ALL);
            }
            let (goal, is_run) = (self.under(mask, |this| this.term(Sort::Formula, 3)), self.rng.bool());
            let scope = self.pick(&[
                "2 but 3 Int",
                "2 but 3 Int",
                "2 but 2 Int, exactly 2 N",
                "1 but 3 Int, 3 N",
                "2 but 0 Int",
            ]);
            let (keyword, steps) =
                (if is_run { "run" } else { "check" }, if self.is_temporal { ", 3 steps" } else { "" });
            let command = fill(&format!("{keyword} c{index} {{ @ }} for {scope}{steps}"), &[&goal]);
            model =
                fill("@@\n", &[&model, &varying(format!("{} ?with ({limit})", command.family), &[(mask, &command)])]);
            commands.push((mask & valid, fill(if is_run { "{ @ (@) }" } else { "{ @ not (@) }" }, &[&facts, &goal])));
        }
        Family { model, commands }
    }

    fn declarations(&mut self) -> Text {
        let var = word(if self.is_temporal { "var " } else { "" });
        let ordering = match self.rng.u8(..6) {
            0 => self
                .optional("", |this| this.declare("order/next", Sort::Relation, "open util/ordering[N] as order", &[])),
            _ => word(""),
        };
        self.names.push(("N".into(), Sort::Set, ALL));
        let fixed = self.declare("f", Sort::Relation, "@f: set N", &[&var]);
        let field = self.optional("", |this| {
            let multiplicity = word(this.pick(&["one", "lone", "some", "set"]));
            this.declare("g", Sort::Relation, "@g: @ N", &[&var, &multiplicity])
        });
        let number = match self.rng.u8(..3) {
            0 => self.optional("", |this| this.declare("N.v", Sort::Int, "v: lone Int", &[])),
            _ => word(""),
        };
        let is_abstract = word(self.pick(&["", "", "abstract "]));
        let mut text = fill("@\n@sig N { @, @, @ }\n", &[&ordering, &is_abstract, &fixed, &field, &number]);
        for name in ["P", "Q"] {
            let forms =
                ["sig # in N {}", "sig # {}", "sig # { h#: one N }", "one sig # extends N {}", "some sig # in N {}"];
            let form =
                self.pick(&[&forms[..], &forms[..2], &["sig # extends N {} { some f }"]].concat()).replace('#', name);
            let sig = self.optional("", |this| {
                this.names.extend(form.contains(": one").then(|| (format!("({name}.h{name})"), Sort::Set, this.here)));
                this.declare(name, Sort::Set, &form, &[])
            });
            text = fill("@@\n", &[&text, &sig]);
        }
        text
    }

    fn leaf(&mut self, sort: Sort) -> Text {
        let constants: &[&str] = match sort {
            Sort::Formula if self.rng.u8(..8) == 0 => &["(some \"a\")", "(one String)"],
            Sort::Formula => &["(some N)", "(no f)"],
            Sort::Set if self.sees_univ => &["none", "(univ - Int)"],
            Sort::Set => &["none"],
            Sort::Relation if self.sees_univ => &["(N <: iden)"],
            Sort::Relation => &["(N -> N)"],
            Sort::Int => &["1", "3", "(-2)"],
        };
        let usable = self.names.iter().filter(|(_, own, mask)| *own as u8 == sort as u8 && self.here & !mask == 0);
        let options: Vec<&str> =
            usable.flat_map(|(name, ..)| [name.as_str(); 2]).chain(constants.iter().copied()).collect();
        word(options[self.rng.usize(..options.len())])
    }

    fn choice(&mut self, sort: Sort, depth: u32) -> Text {
        let (condition, mask) = self.condition(1);
        let (template, masks) = match self.rng.u8(..4) {
            0 => ("?T[x: @, z: @, y: @]".to_owned(), vec![having(2, 0), having(2, 2), having(2, 1)]),
            1 => ("?T[y: @, else: @]".to_owned(), vec![having(2, 1), !having(2, 1)]),
            _ => (format!("?({condition})[@, @]"), vec![mask, !mask]),
        };
        let texts: Vec<Text> = masks.iter().map(|&mask| self.under(mask, |this| this.term(sort, depth))).collect();
        let cases: Vec<(Mask, &Text)> = masks.into_iter().zip(&texts).collect();
        varying(fill(&template, &texts.iter().collect::<Vec<_>>()).family, &cases)
    }

    fn quantified(&mut self, depth: u32) -> Text {
        let name = format!("x{}", self.names.len());
        let quantifier = self.pick(&["all", "some", "some", "no", "one"]);
        let (sort, bound) = match self.rng.u8(..4) {
            0 => (Sort::Int, word("Int")),
            1 | 2 if self.is_higher_order && quantifier != "one" => {
                (Sort::Set, fill("set @", &[&self.term(Sort::Set, 0)]))
            }
            _ => (Sort::Set, self.term(Sort::Set, 1)),
        };
        self.names.extend(std::iter::repeat_n((name.clone(), sort, ALL), 2));
        let body = self.term(Sort::Formula, depth);
        self.names.truncate(self.names.len() - 2);
        fill(&format!("({quantifier} {name}: @ | @)"), &[&bound, &body])
    }

    /// In a form, `F`, `S`, `R` and `I` stand for operands of each sort.
    fn term(&mut self, sort: Sort, depth: u32) -> Text {
        let forms: &[&str] = match (sort, self.rng.u8(..10)) {
            (_, 0) => return self.choice(sort, depth.saturating_sub(1)),
            (Sort::Formula, 1 | 2) => return self.optional("{}", |this| fill("{ @ }", &[&this.term(sort, depth)])),
            (Sort::Formula, 3..=5) if depth > 0 => return self.quantified(depth - 1),
            (Sort::Formula, 6) if self.is_temporal && depth > 0 => {
                &["(always F)", "(eventually F)", "(after F)", "(F until F)", "(after once F)"]
            }
            (Sort::Formula, 6..=8) if depth > 0 => &["(F and F)", "(F and F)", "(F or F)", "(not F)", "(F iff F)"],
            (Sort::Formula, _) => &["(S in S)", "(some S)", "(lone S)", "(no R)", "(R = R)", "(I < I)", "(I = I)"],
            _ if depth == 0 => return self.leaf(sort),
            (Sort::Set, _) => &["(S + S)", "(S - S)", "(S.R)", "(R.S)", "(F implies S else S)"],
            (Sort::Relation, 9) if self.is_temporal => &["(R')"],
            (Sort::Relation, _) => &["(R + R)", "(~R)", "(^R)", "(S -> S)"],
            (Sort::Int, _) => &["plus[I, I]", "mul[I, I]", "(#S)", "(F implies I else I)"],
        };
        if matches!(sort, Sort::Formula) && self.rng.u8(..8) == 0 {
            return self.leaf(sort);
        }
        let form = self.pick(forms);
        let sorts = form
            .chars()
            .filter_map(|letter| Some([Sort::Formula, Sort::Set, Sort::Relation, Sort::Int]["FSRI".find(letter)?]));
        let operands: Vec<Text> = sorts
            .map(|inner| {
                let is_atomic = matches!(sort, Sort::Formula) && !matches!(inner, Sort::Formula);
                let depth = if is_atomic { self.rng.u32(..=depth.min(1)) } else { depth - 1 };
                self.term(inner, depth)
            })
            .collect();
        fill(&form.replace(['F', 'S', 'R', 'I'], "@"), &operands.iter().collect::<Vec<_>>())
    }
}
