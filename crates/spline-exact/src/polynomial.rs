//! Polynomials with rational coefficients, and the pieces of B-splines.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::exact;

/// `Σ numerators[k]·xᵏ / denominator`. One denominator keeps greatest common divisors rare.
#[derive(Clone)]
pub(crate) struct Polynomial {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Polynomial {
    pub(crate) fn constant(value: &BigRational) -> Self {
        Self { numerators: vec![value.numer().clone()], denominator: value.denom().clone() }
    }

    pub(crate) fn zero() -> Self {
        Self::constant(&BigRational::zero())
    }

    /// The line that is 0 at `root` and 1 at `unit`.
    fn line(root: &BigRational, unit: &BigRational) -> Self {
        let slope = (unit - root).recip();
        let numerators = vec![-slope.numer() * root.numer(), slope.numer() * root.denom()];
        Self { numerators, denominator: slope.denom() * root.denom() }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut numerators =
            vec![BigInt::zero(); self.numerators.len() + other.numerators.len() - 1];
        for (i, a) in self.numerators.iter().enumerate() {
            for (j, b) in other.numerators.iter().enumerate() {
                numerators[i + j] += a * b;
            }
        }
        Self { numerators, denominator: &self.denominator * &other.denominator }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let denominator = self.denominator.lcm(&other.denominator);
        let mut numerators =
            vec![BigInt::zero(); self.numerators.len().max(other.numerators.len())];
        for term in [self, other] {
            let scale = &denominator / &term.denominator;
            numerators.iter_mut().zip(&term.numerators).for_each(|(sum, a)| *sum += a * &scale);
        }
        Self { numerators, denominator }
    }

    pub(crate) fn derivative(&self) -> Self {
        let terms = self.numerators.iter().enumerate().skip(1).map(|(k, a)| a * k);
        Self {
            numerators: terms.chain([BigInt::zero()]).collect(),
            denominator: self.denominator.clone(),
        }
    }

    /// The blossom at `knots`, whose number is at least the degree: xᵏ becomes the mean of all
    /// products of k of them.
    pub(crate) fn blossom(&self, knots: &[f64]) -> BigRational {
        // The elementary symmetric sums are the coefficients of Π (1 + t·x).
        let sums = knots.iter().fold(Self::constant(&BigRational::one()), |product, &knot| {
            let (numerator, denominator) = exact(knot).into_raw();
            product.times(&Self { numerators: vec![denominator.clone(), numerator], denominator })
        });
        // 1 / C(p, k) = k! (p − k)! / p!
        let factorial = |n: usize| (1..=n).map(BigInt::from).product::<BigInt>();
        let p = knots.len();
        let terms = self.numerators.iter().zip(&sums.numerators).enumerate();
        let total = terms.map(|(k, (a, sum))| a * sum * (factorial(k) * factorial(p - k))).sum();
        BigRational::new_raw(total, &self.denominator * sums.denominator * factorial(p))
    }
}

/// The index of the first B-spline that is alive just right of `x`, and the pieces there of it
/// and the next `degree`, by their defining recurrence.
pub(crate) fn b_spline_pieces(degree: usize, knots: &[f64], x: f64) -> (usize, Vec<Polynomial>) {
    let span = knots.iter().rposition(|&knot| knot <= x).expect("a point of the domain");
    let mut pieces = vec![Polynomial::constant(&BigRational::one())];
    for d in 1..=degree {
        let mut raised = vec![Polynomial::zero(); d + 1];
        for (j, piece) in pieces.iter().enumerate() {
            let (lo, hi) = (exact(knots[span + 1 + j - d]), exact(knots[span + 1 + j]));
            raised[j] = raised[j].plus(&piece.times(&Polynomial::line(&hi, &lo)));
            raised[j + 1] = piece.times(&Polynomial::line(&lo, &hi));
        }
        pieces = raised;
    }
    (span - degree, pieces)
}
