//! Bounding types: unions of products of signatures, as in Edwards, Jackson and Torlak's type system for Alloy.

use smallvec::{SmallVec, smallvec};

use super::ids::SigId;

/// Larger unions are widened to ancestors, which keeps checking linear in generated models.
const MAX_PRODUCTS: usize = 256;

/// One signature for each column. If any column is `none`, all are.
pub(crate) type Product = SmallVec<[SigId; 4]>;

/// The values an expression may have. No product is contained in another.
///
/// An overloaded name may have several arities and be a formula too. A type with no product that is not a formula's
/// belongs to an ill-typed expression; the empty relation has a product of `none`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Type {
    pub is_formula: bool,
    pub products: SmallVec<[Product; 1]>,
}

impl Type {
    pub fn formula() -> Self {
        Self { is_formula: true, products: SmallVec::new() }
    }

    pub fn of(columns: &[SigId]) -> Self {
        Self { is_formula: false, products: smallvec![Product::from_slice(columns)] }
    }

    pub fn int() -> Self {
        Self::of(&[SigId::INT])
    }

    pub fn is_invalid(&self) -> bool {
        !self.is_formula && !self.is_relation()
    }

    pub fn is_relation(&self) -> bool {
        !self.products.is_empty()
    }

    /// Whether it may stand for a number. As in Alloy, `univ` and `seq/Int` alone may not.
    pub fn is_int(&self) -> bool {
        self.products.iter().any(|product| product[..] == [SigId::INT])
    }

    pub fn has_tuple(&self) -> bool {
        self.products.iter().any(|product| product[0] != SigId::NONE)
    }

    pub fn has_arity(&self, arity: usize) -> bool {
        self.products.iter().any(|product| product.len() == arity)
    }

    /// The arity, if there is exactly one.
    pub fn arity(&self) -> Option<usize> {
        let arity = self.products.first()?.len();
        self.products.iter().all(|product| product.len() == arity).then_some(arity)
    }

    pub fn shares_arity(&self, other: &Self) -> bool {
        self.products.iter().any(|product| other.has_arity(product.len()))
    }

    pub fn with_arity(&self, arity: usize) -> Self {
        self.filter(|product| product.len() == arity)
    }

    pub fn with_arities_of(&self, other: &Self) -> Self {
        self.filter(|product| other.has_arity(product.len()))
    }

    pub fn filter(&self, keep: impl Fn(&Product) -> bool) -> Self {
        Self { is_formula: false, products: self.products.iter().filter(|product| keep(product)).cloned().collect() }
    }

    pub fn transpose(&self) -> Self {
        let mut result = self.with_arity(2);
        result.products.iter_mut().for_each(|product| product.swap(0, 1));
        result
    }

    pub fn pairs<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Product, &'a Product)> {
        self.products.iter().flat_map(move |a| other.products.iter().map(move |b| (a, b)))
    }
}

fn absorb_none(mut product: Product) -> Product {
    if product.contains(&SigId::NONE) {
        product.fill(SigId::NONE);
    }
    product
}

pub(crate) fn concatenate(a: &[SigId], b: &[SigId]) -> Product {
    absorb_none(a.iter().chain(b).copied().collect())
}

/// The `extends` tree, numbered so that a test for descent takes constant time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hierarchy {
    parents: Vec<SigId>,
    /// The first and last preorder numbers of each subtree.
    subtrees: Vec<(u32, u32)>,
}

impl Hierarchy {
    /// `parents` holds no cycle but the one from `univ` to itself.
    pub fn new(parents: Vec<SigId>) -> Self {
        let mut children = vec![Vec::new(); parents.len()];
        for (index, parent) in parents.iter().enumerate().skip(1) {
            children[parent.index()].push(index);
        }
        let mut subtrees = vec![(0, 0); parents.len()];
        let mut number = 0;
        let mut stack = vec![(SigId::UNIV.index(), true)];
        while let Some((sig, entering)) = stack.pop() {
            if entering {
                number += 1;
                subtrees[sig].0 = number;
                stack.push((sig, false));
                stack.extend(children[sig].iter().map(|&child| (child, true)));
            } else {
                subtrees[sig].1 = number;
            }
        }
        Self { parents, subtrees }
    }

    pub fn preorder(&self, sig: SigId) -> u32 {
        self.subtrees[sig.index()].0
    }

    pub fn is_within(&self, inner: SigId, outer: SigId) -> bool {
        let (first, last) = self.subtrees[outer.index()];
        inner == SigId::NONE || (first..=last).contains(&self.subtrees[inner.index()].0)
    }

    pub fn meet(&self, a: SigId, b: SigId) -> SigId {
        if self.is_within(a, b) {
            a
        } else if self.is_within(b, a) {
            b
        } else {
            SigId::NONE
        }
    }

    pub fn overlap(&self, a: SigId, b: SigId) -> bool {
        self.meet(a, b) != SigId::NONE
    }

    /// The union of some products.
    pub fn collect(&self, products: impl IntoIterator<Item = Product>) -> Type {
        let mut products: SmallVec<[Product; 1]> = products.into_iter().collect();
        if products.len() > 1 {
            loop {
                products.sort_unstable();
                products.dedup();
                if products.len() <= MAX_PRODUCTS || !self.widen(&mut products) {
                    break;
                }
            }
            if products.len() <= MAX_PRODUCTS && !self.start_apart(&products) {
                let is_covered = |a: &Product| products.iter().any(|b| a != b && self.product_within(a, b));
                products = products.iter().filter(|product| !is_covered(product)).cloned().collect();
            }
        }
        Type { is_formula: false, products }
    }

    /// Whether the first columns are disjoint and not empty, as those of overloaded fields are. Then no product covers another.
    fn start_apart(&self, products: &[Product]) -> bool {
        let mut subtrees: SmallVec<[(u32, u32); 8]> = products.iter().map(|it| self.subtrees[it[0].index()]).collect();
        subtrees.sort_unstable();
        products.iter().all(|product| product[0] != SigId::NONE)
            && subtrees.windows(2).all(|pair| pair[0].1 < pair[1].0)
    }

    /// Lifts the most varied column one level. Built-in signatures stay, so that integers are still known as such.
    fn widen(&self, products: &mut [Product]) -> bool {
        let variety = |column: usize| {
            let sigs = products.iter().filter_map(|product| product.get(column)).filter(|sig| !sig.is_builtin());
            sigs.collect::<rustc_hash::FxHashSet<_>>().len()
        };
        let arity = products.iter().map(SmallVec::len).max().unwrap_or(0);
        let Some((1.., column)) = (0..arity).map(|column| (variety(column), column)).max() else { return false };
        for sig in products.iter_mut().filter_map(|product| product.get_mut(column)).filter(|sig| !sig.is_builtin()) {
            *sig = self.parents[sig.index()];
        }
        true
    }

    fn product_within(&self, a: &Product, b: &Product) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.is_within(a, b))
    }

    pub fn meet_products(&self, a: &Product, b: &Product) -> Option<Product> {
        (a.len() == b.len()).then(|| absorb_none(a.iter().zip(b).map(|(&a, &b)| self.meet(a, b)).collect()))
    }

    pub fn join_products(&self, a: &Product, b: &Product) -> Option<Product> {
        let mut joined = concatenate(&a[..a.len() - 1], &b[1..]);
        if !self.overlap(a[a.len() - 1], b[0]) {
            joined.fill(SigId::NONE);
        }
        (!joined.is_empty()).then_some(joined)
    }

    pub fn restrict_product(&self, product: &Product, column: usize, sig: SigId) -> Product {
        let mut product = product.clone();
        product[column] = self.meet(product[column], sig);
        absorb_none(product)
    }

    pub fn intersects(&self, a: &Type, b: &Type) -> bool {
        a.pairs(b).any(|(a, b)| a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.overlap(a, b)))
    }

    pub fn intersect(&self, a: &Type, b: &Type) -> Type {
        self.collect(a.pairs(b).filter_map(|(a, b)| self.meet_products(a, b)))
    }

    /// The union, in the arities that all the operands have.
    pub fn union<'a>(&self, types: impl Iterator<Item = &'a Type> + Clone) -> Type {
        let mut all = types.clone();
        let mut arities: SmallVec<[usize; 2]> =
            all.next().iter().flat_map(|ty| &ty.products).map(SmallVec::len).collect();
        arities.sort_unstable();
        arities.dedup();
        all.for_each(|ty| arities.retain(|arity| ty.has_arity(*arity)));
        self.collect(types.flat_map(|ty| &ty.products).filter(|product| arities.contains(&product.len())).cloned())
    }

    pub fn product(&self, a: &Type, b: &Type) -> Type {
        self.collect(a.pairs(b).map(|(a, b)| concatenate(a, b)))
    }

    pub fn join(&self, a: &Type, b: &Type) -> Type {
        // Most pairs of two large unions do not meet, and all they give is the empty product of their arity.
        let mut empty_lengths: SmallVec<[usize; 2]> = SmallVec::new();
        let pairs = a.pairs(b).filter(|(a, b)| {
            let (meets, length) = (self.overlap(a[a.len() - 1], b[0]), a.len() + b.len());
            let is_first_empty = !meets && !empty_lengths.contains(&length);
            empty_lengths.extend(is_first_empty.then_some(length));
            meets || is_first_empty
        });
        self.collect(pairs.filter_map(|(a, b)| self.join_products(a, b)))
    }

    /// `set <: relation`, or `relation :> set` if `last`.
    pub fn restrict(&self, relation: &Type, set: &Type, last: bool) -> Type {
        let pairs = relation.pairs(set).filter(|(_, set)| set.len() == 1);
        self.collect(pairs.map(|(r, set)| self.restrict_product(r, if last { r.len() - 1 } else { 0 }, set[0])))
    }

    pub fn closure(&self, ty: &Type) -> Type {
        let step = ty.with_arity(2);
        let mut result = step.clone();
        loop {
            let longer = self.join(&result, &step);
            if longer.products.iter().all(|a| result.products.iter().any(|b| self.product_within(a, b))) {
                return result;
            }
            result = self.union([&result, &longer].into_iter());
        }
    }
}
