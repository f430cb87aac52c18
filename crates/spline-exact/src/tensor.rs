//! The exact product of splines with any variables and components, one coefficient at a time.
//!
//! In one variable, coefficient i of Bⱼ·Cₗ is a blossom of the product of their pieces, Mᵢⱼₗ. In
//! several, coefficient I of f·g is the sum of f_J·g_L times one such constant for each variable.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::polynomial::{Polynomial, b_spline_pieces};
use crate::{exact, rounded};

/// A tensor-product spline.
#[derive(Clone, Debug)]
pub struct Tensor<'a> {
    /// The degree of each variable.
    pub degrees: Vec<usize>,
    /// All the knots of each variable.
    pub knots: Vec<&'a [f64]>,
    /// The number of components of a value.
    pub components: usize,
    /// In row-major order, with the component last.
    pub coefficients: &'a [f64],
}

/// How the values of two splines are multiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Component by component. A scalar scales every component of the other.
    Componentwise,
    /// The dot product.
    Dot,
    /// The cross product, which is a scalar in the plane.
    Cross,
}

/// The product of two tensor-product splines, held against one that was computed.
pub struct TensorProduct<'a> {
    factors: [Tensor<'a>; 2],
    rule: Rule,
    computed: Tensor<'a>,
    /// By direction and index.
    blocks: HashMap<[usize; 2], Block>,
}

/// The constants Mᵢⱼₗ of one i, as integers over one denominator.
struct Block {
    firsts: [usize; 2],
    rows: Vec<Vec<BigInt>>,
    denominator: BigInt,
}

impl<'a> TensorProduct<'a> {
    /// The knots of `computed` must be able to hold the product.
    pub fn new(f: Tensor<'a>, g: Tensor<'a>, rule: Rule, computed: Tensor<'a>) -> Self {
        Self { factors: [f, g], rule, computed, blocks: HashMap::new() }
    }

    /// The error of the computed coefficient with this flat index, and the scale of the accuracy
    /// contract: the same coefficient with every term made positive.
    pub fn error_and_scale(&mut self, index: usize) -> (f64, f64) {
        let mut keys = Vec::new();
        let mut rest = index / self.computed.components;
        for direction in (0..self.computed.degrees.len()).rev() {
            let dimension = self.computed.dimension(direction);
            keys.insert(0, [direction, rest % dimension]);
            rest /= dimension;
        }
        for &key in &keys {
            if !self.blocks.contains_key(&key) {
                self.blocks.insert(key, self.block(key));
            }
        }
        let blocks: Vec<&Block> = keys.iter().map(|key| &self.blocks[key]).collect();

        let (added, subtracted) = self.terms(index % self.computed.components);
        let windows = |side: usize| -> Vec<f64> {
            let firsts: Vec<usize> = blocks.iter().map(|block| block.firsts[side]).collect();
            let terms = added.iter().chain(&subtracted);
            terms.flat_map(|term| self.factors[side].window(&firsts, term[side])).collect()
        };
        let (mut f, f_denominator) = integers(&windows(0));
        let (g, g_denominator) = integers(&windows(1));
        let positive = f.len() / (added.len() + subtracted.len()) * added.len();
        f[positive..].iter_mut().for_each(|x| *x = -&*x);

        let absolute = |x: &[BigInt]| x.iter().map(BigInt::abs).collect::<Vec<_>>();
        let scale = contract(&blocks, &absolute(&f), absolute(&g));
        let value = contract(&blocks, &f, g);
        let denominators = blocks.iter().map(|block| &block.denominator);
        let denominator = denominators.product::<BigInt>() * f_denominator * g_denominator;
        let computed = exact(self.computed.coefficients[index]);
        let difference = computed.numer() * &denominator - value * computed.denom();
        let error = BigRational::new_raw(difference, computed.denom() * &denominator);
        (rounded(&error).abs(), rounded(&BigRational::new_raw(scale, denominator)))
    }

    /// The components of f and g whose products are added for one output, and those subtracted.
    fn terms(&self, output: usize) -> (Vec<[usize; 2]>, Vec<[usize; 2]>) {
        let inputs = self.factors.each_ref().map(|factor| factor.components);
        match self.rule {
            Rule::Componentwise => (vec![inputs.map(|n| if n == 1 { 0 } else { output })], vec![]),
            Rule::Dot => ((0..inputs[0]).map(|c| [c, c]).collect(), vec![]),
            Rule::Cross => {
                let [a, b] = if inputs[0] == 2 { [0, 1] } else { [[1, 2], [2, 0], [0, 1]][output] };
                (vec![[a, b]], vec![[b, a]])
            }
        }
    }

    fn block(&self, [direction, i]: [usize; 2]) -> Block {
        let knots = self.computed.knots[direction];
        let window = &knots[i + 1..=i + self.computed.degrees[direction]];
        let [(first_f, f), (first_g, g)] = self.factors.each_ref().map(|factor| {
            let (first, pieces) =
                b_spline_pieces(factor.degrees[direction], factor.knots[direction], knots[i]);
            (first, over_one_denominator(pieces))
        });
        // A blossom is not reduced, so those of pieces with equal denominators share theirs.
        let constant = |b: &Polynomial, c| b.times(c).blossom(window).into_raw();
        Block {
            firsts: [first_f, first_g],
            rows: f.iter().map(|b| g.iter().map(|c| constant(b, c).0).collect()).collect(),
            denominator: constant(&f[0], &g[0]).1,
        }
    }
}

impl Tensor<'_> {
    fn dimension(&self, direction: usize) -> usize {
        self.knots[direction].len() - self.degrees[direction] - 1
    }

    /// One component of the degree + 1 coefficients from `firsts` on in each direction.
    fn window(&self, firsts: &[usize], component: usize) -> Vec<f64> {
        let mut places = vec![0];
        for (direction, &first) in firsts.iter().enumerate() {
            let extend = |place: usize| {
                let start = place * self.dimension(direction) + first;
                start..=start + self.degrees[direction]
            };
            places = places.into_iter().flat_map(extend).collect();
        }
        places.iter().map(|place| self.coefficients[place * self.components + component]).collect()
    }
}

/// Σ f_J · Π M · g_L over the windows of all terms, which lie one after another.
fn contract(blocks: &[&Block], f: &[BigInt], mut g: Vec<BigInt>) -> BigInt {
    let mut stride = 1;
    for block in blocks.iter().rev() {
        let mut mapped = Vec::new();
        for slab in g.chunks(block.rows[0].len() * stride) {
            for row in &block.rows {
                let line = |k: usize| slab[k..].iter().step_by(stride);
                mapped.extend((0..stride).map(|k| line(k).zip(row).map(|(x, m)| x * m).sum()));
            }
        }
        g = mapped;
        stride *= block.rows.len();
    }
    f.iter().zip(&g).map(|(a, b)| a * b).sum()
}

/// Doubles as integers over one power of two.
fn integers(values: &[f64]) -> (Vec<BigInt>, BigInt) {
    let values: Vec<BigRational> = values.iter().map(|&x| exact(x)).collect();
    let common = values.iter().map(BigRational::denom).max().expect("a window is never empty");
    (values.iter().map(|x| x.numer() * (common / x.denom())).collect(), common.clone())
}

fn over_one_denominator(pieces: Vec<Polynomial>) -> Vec<Polynomial> {
    let common = pieces.iter().fold(BigInt::one(), |common, piece| common.lcm(&piece.denominator));
    let expand = |piece: Polynomial| {
        let factor = &common / &piece.denominator;
        let numerators = piece.numerators.iter().map(|a| a * &factor).collect();
        Polynomial { numerators, denominator: common.clone() }
    };
    pieces.into_iter().map(expand).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A spline that is a polynomial on the unit square.
    fn patch(degrees: [usize; 2], components: usize, coefficients: &[f64]) -> Tensor<'_> {
        const KNOTS: [f64; 6] = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
        let knots = degrees.map(|p| &KNOTS[2 - p..4 + p]).to_vec();
        Tensor { degrees: degrees.to_vec(), knots, components, coefficients }
    }

    #[test]
    fn the_cross_product_of_two_planar_patches_has_its_closed_form() {
        // (x, y) × (1, x) = x² − y, whose terms add up to x² + y.
        let f = patch([1, 1], 2, &[0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
        let g = patch([1, 0], 2, &[1.0, 0.0, 1.0, 1.0]);
        let wrong_at_the_end = patch([2, 1], 1, &[0.0, -1.0, 0.0, -1.0, 1.0, 0.25]);
        let mut product = TensorProduct::new(f, g, Rule::Cross, wrong_at_the_end);
        let (errors, scales): (Vec<_>, Vec<_>) = (0..6).map(|i| product.error_and_scale(i)).unzip();
        assert_eq!(errors, [0.0, 0.0, 0.0, 0.0, 0.0, 0.25]);
        assert_eq!(scales, [0.0, 1.0, 0.0, 1.0, 1.0, 2.0]);
    }
}
