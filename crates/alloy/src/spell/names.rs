//! What the root module calls the relations and atoms of a problem.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_bounds::{Atom, Bounds, Relation, TupleSet, Universe};
use tombac_frontend::lemma::Class;
use tombac_logic::{Expr, Logic, Node};
use tombac_syntax::ast::Multiplicity;

use crate::lower::Table;
use crate::modules::Files;
use crate::world::{FieldId, ModuleId, Op, SigId, World};

pub(crate) struct Names<'a> {
    world: &'a World,
    bounds: &'a Bounds,
    relations: FxHashMap<Relation, RelationName>,
    /// Those of `one sig`s, and strings.
    atoms: FxHashMap<Atom, String>,
    /// The signatures that are no subsets, parents first, each with the atoms that it may have.
    sigs: Vec<(SigId, TupleSet)>,
    orders: Vec<Order>,
    /// The atoms of each of `orders`.
    pub(super) ordered_atoms: Vec<Class>,
    taken: FxHashSet<&'a str>,
}

pub(super) struct RelationName {
    pub text: String,
    /// Whether its first column is joined with a dot, and not given in brackets.
    pub has_owner_column: bool,
    /// Whether it has at most one last atom after each prefix.
    pub is_function: bool,
    /// Whether it has exactly one.
    pub is_total: bool,
}

/// One of `util/ordering` that the bounds fix.
pub(super) struct Order {
    pub atoms: Class,
    /// The module's alias and a `/`. Empty if the alias is one that Alloy made up, which cannot be written.
    pub prefix: String,
    sig: SigId,
}

impl<'a> Names<'a> {
    /// `bounds` are those of the problem that `table` and `logic` belong to, perhaps with total orders fixed.
    pub fn new(world: &'a World, files: &Files, table: &Table, logic: &Logic, bounds: &'a Bounds) -> Self {
        let mut names = Self {
            world,
            bounds,
            relations: FxHashMap::default(),
            atoms: table.string_atoms().map(|(id, atom)| (atom, quoted(&world.strings[id.index()]))).collect(),
            sigs: Vec::new(),
            orders: Vec::new(),
            ordered_atoms: Vec::new(),
            taken: world.names(ModuleId::ROOT).collect(),
        };
        world.sig_order.iter().for_each(|&sig| names.add_sig(sig, table.sig(sig), logic));
        for &sig in &world.sig_order {
            let fields: Vec<_> = world[sig].fields().filter_map(|id| Some((id, table.field_relation(id)?))).collect();
            match fields[..] {
                [(field, first), (_, next)] if files.is_builtin(world[sig].span) && world[field].name == "First" => {
                    names.add_order(sig, first, next)
                }
                _ => fields.into_iter().for_each(|(field, relation)| names.add_field(field, relation)),
            }
        }
        names
    }

    fn add_sig(&mut self, id: SigId, value: Expr, logic: &Logic) {
        let (sig, text) = (&self.world[id], self.sig(id));
        if let Node::Relation(relation) = *logic.node(value) {
            let is_total = sig.is_one();
            let name = RelationName { text: text.clone(), has_owner_column: false, is_function: is_total, is_total };
            self.relations.entry(relation).or_insert(name);
            if let (true, &[atom]) = (is_total, self.bounds.bound(relation).lower.flat()) {
                self.atoms.insert(atom, text);
            }
        }
        if sig.parent().is_some() {
            let parts = logic.reachable(&[value.0], |_| true).into_iter();
            let uppers = parts.filter_map(|part| match *logic.node(part) {
                Node::Relation(relation) => Some(self.bounds.bound(relation).upper.flat()),
                _ => None,
            });
            self.sigs.push((id, TupleSet::from_atoms(uppers.flatten().copied())));
        }
    }

    fn add_field(&mut self, id: FieldId, relation: Relation) {
        let (world, field) = (self.world, &self.world[id]);
        let is_shared = world.fields_by_name[&field.name].len() > 1 || world.declarers.contains_key(&field.name);
        let (owner, bound) = (self.sig(field.owner), self.bounds.bound(relation));
        let has_owner_column = field.ty.arity() == Some(bound.upper.arity());
        let text = match (has_owner_column, is_shared) {
            (false, false) => format!("{owner}.{}", field.name),
            (false, true) => format!("{owner}.({owner} <: {})", field.name),
            (true, false) => field.name.clone(),
            (true, true) => format!("({owner} <: {})", field.name),
        };
        let decl = world[field.owner].decls.iter().find(|decl| decl.fields.contains(&id));
        let is_total = decl.is_some_and(|decl| world[decl.bound].op == Op::Multiplicity(Multiplicity::One));
        let name = RelationName { text, has_owner_column, is_function: bound.functional || is_total, is_total };
        self.relations.insert(relation, name);
    }

    fn add_order(&mut self, holder: SigId, first: Relation, next: Relation) {
        let module = &self.world[self.world[holder].module];
        let Some(&sig) = module.sig_params.values().next() else { return };
        let prefix = if module.prefix.contains('$') { String::new() } else { module.prefix.clone() };
        let mut order = Order { atoms: Class::default(), prefix, sig };
        for (relation, function, has_owner_column) in [(first, "first", false), (next, "next", true)] {
            let text = format!("({})", self.function(&order, function));
            self.relations
                .insert(relation, RelationName { text, has_owner_column, is_function: true, is_total: false });
        }
        let (first, next) = (self.bounds.bound(first), self.bounds.bound(next));
        if first.is_exact() && next.is_exact() && !self.world[sig].is_enum {
            let successors: FxHashMap<Atom, Atom> = next.lower.iter().map(|pair| (pair[0], pair[1])).collect();
            let atoms =
                std::iter::successors(first.lower.flat().first().copied(), |atom| successors.get(atom).copied());
            order.atoms = atoms.take(successors.len() + 1).collect();
            self.ordered_atoms.push(order.atoms.clone());
            self.orders.push(order);
        }
    }

    pub(super) fn universe(&self) -> &Universe {
        self.bounds.universe()
    }

    pub(super) fn relation(&self, relation: Relation) -> Option<&RelationName> {
        self.relations.get(&relation)
    }

    pub(super) fn order_of(&self, atom: Atom) -> Option<&Order> {
        self.orders.iter().find(|order| order.atoms.contains(&atom))
    }

    fn sig(&self, id: SigId) -> String {
        let (world, name) = (self.world, &self.world[id].name);
        let base = name.rsplit('/').next().unwrap_or(name);
        match world.find_sigs(ModuleId::ROOT, base)[..] {
            [_] => base.to_owned(),
            _ if name == base => format!("this/{name}"),
            _ => name.clone(),
        }
    }

    fn function(&self, order: &Order, function: &str) -> String {
        match &*order.prefix {
            "" => format!("({} <: {function})", self.sig(order.sig)),
            prefix => format!("{prefix}{function}"),
        }
    }

    /// `next` or `prev`, to follow a dot. Types tell the orders apart, but not a field or function of the model's own.
    pub(super) fn step(&self, order: &Order, direction: &str) -> String {
        let is_shared = self.world.fields_by_name.contains_key(direction)
            || self.world[ModuleId::ROOT].funcs.contains_key(direction);
        if is_shared { format!("({})", self.function(order, direction)) } else { direction.to_owned() }
    }

    /// An ordered atom is counted from the nearer end.
    pub(super) fn atom(&self, atom: Atom) -> Option<String> {
        let ordered = || {
            let order = self.order_of(atom)?;
            let before = order.atoms.iter().position(|&it| it == atom)?;
            let after = order.atoms.len() - 1 - before;
            let (end, direction, count) =
                if before <= after { ("first", "next", before) } else { ("last", "prev", after) };
            Some(self.function(order, end) + &format!(".{}", self.step(order, direction)).repeat(count))
        };
        let integer = self.universe().int_value(atom).map(|value| value.to_string());
        integer.or_else(|| self.atoms.get(&atom).cloned()).or_else(ordered)
    }

    /// The widest signature with the fewest atoms beside these, less the children that are known to have none of them.
    pub(super) fn domain(&self, class: &[Atom]) -> Option<String> {
        let class = TupleSet::from_atoms(class.iter().copied());
        let around = self.sigs.iter().filter(|(_, atoms)| class.is_subset(atoms));
        let &(sig, _) = around.min_by_key(|(_, atoms)| atoms.len())?;
        let (mut text, mut left_out) = (self.sig(sig), Vec::new());
        for (other, atoms) in self.sigs.iter().filter(|&&(other, _)| self.world.inherits(other, sig)) {
            let is_covered = left_out.iter().any(|&ancestor| self.world.inherits(*other, ancestor));
            if !is_covered && !atoms.is_empty() && atoms.intersection(&class).is_empty() {
                text += &format!(" - {}", self.sig(*other));
                left_out.push(*other);
            }
        }
        Some(text)
    }

    /// The domain's initial, with a number if the model or another variable has that name.
    pub(super) fn fresh_variable(&self, domain: &str, used: &[String]) -> String {
        let sig = domain.split(' ').next().and_then(|path| path.rsplit('/').next()).unwrap_or(domain);
        let initial = sig.chars().find(char::is_ascii_alphabetic).unwrap_or('x').to_ascii_lowercase();
        let mut names = std::iter::once(initial.to_string()).chain((2..).map(|number| format!("{initial}{number}")));
        names.find(|name| !self.taken.contains(&**name) && !used.contains(name)).expect("the names never run out")
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
