//! The exact product, one coefficient at a time.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::exact;
use crate::polynomial::{Polynomial, b_spline_pieces};

/// A scalar spline in one variable.
#[derive(Clone, Copy, Debug)]
pub struct Spline<'a> {
    /// The polynomial degree.
    pub degree: usize,
    /// All the knots.
    pub knots: &'a [f64],
    /// One for each B-spline.
    pub coefficients: &'a [f64],
}

impl Spline<'_> {
    /// The piece just right of `x`, and that of the spline with absolute coefficients.
    fn pieces(&self, x: f64) -> [Polynomial; 2] {
        let (first, b_splines) = b_spline_pieces(self.degree, self.knots, x);
        [|c| c, f64::abs].map(|adjust: fn(f64) -> f64| {
            let terms = b_splines.iter().zip(&self.coefficients[first..]);
            terms.fold(Polynomial::zero(), |sum, (piece, &c)| {
                sum.plus(&piece.times(&Polynomial::constant(&exact(adjust(c)))))
            })
        })
    }
}

/// The product of two splines, on knots that are given and must be able to hold it.
pub struct Product<'a> {
    factors: [Spline<'a>; 2],
    knots: &'a [f64],
    /// The last span that was used, and the product's pieces on it.
    cached: Option<(f64, [Polynomial; 2])>,
}

impl<'a> Product<'a> {
    /// The product of `f` and `g` on `knots`.
    pub fn new(f: Spline<'a>, g: Spline<'a>, knots: &'a [f64]) -> Self {
        Self { factors: [f, g], knots, cached: None }
    }

    /// The error of `computed` as coefficient `i`, and the scale sᵢ of the accuracy contract: the
    /// same coefficient for the factors with absolute coefficients. Both are rounded at the end.
    pub fn error_and_scale(&mut self, i: usize, computed: f64) -> (f64, f64) {
        let (x, degree) = (self.knots[i], self.factors[0].degree + self.factors[1].degree);
        let cached = self.cached.take().filter(|cached| cached.0 == x).unwrap_or_else(|| {
            let [f, g] = self.factors.map(|factor| factor.pieces(x));
            (x, [f[0].times(&g[0]), f[1].times(&g[1])])
        });
        let window = &self.knots[i + 1..=i + degree];
        let [value, scale] =
            self.cached.insert(cached).1.each_ref().map(|piece| piece.blossom(window));
        // Subtracting by hand leaves the fraction unreduced, which is far quicker.
        let computed = exact(computed);
        let difference: BigInt =
            computed.numer() * value.denom() - value.numer() * computed.denom();
        let error = BigRational::new_raw(difference, computed.denom() * value.denom());
        (crate::rounded(&error).abs(), crate::rounded(&scale))
    }
}
