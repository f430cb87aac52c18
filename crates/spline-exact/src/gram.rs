//! Exact Gram matrices.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::exact;
use crate::polynomial::{Polynomial, b_spline_pieces};

/// The integrals of products of B-splines over the intersection of two domains, as dense rows.
/// Each basis is its degree, its knots and the number of derivatives to take.
pub fn gram(
    rows: (usize, &[f64], usize),
    columns: (usize, &[f64], usize),
) -> Vec<Vec<BigRational>> {
    let [n, m] = [rows, columns].map(|(degree, knots, _)| knots.len() - degree - 1);
    let (start, end) = (rows.1[rows.0].max(columns.1[columns.0]), rows.1[n].min(columns.1[m]));
    let mut breakpoints = [rows.1, columns.1].concat();
    breakpoints.retain(|x| (start..=end).contains(x));
    breakpoints.sort_by(f64::total_cmp);
    breakpoints.dedup();

    let mut matrix = vec![vec![BigRational::zero(); m]; n];
    for span in breakpoints.windows(2) {
        let [(i0, left), (j0, right)] = [rows, columns].map(|(degree, knots, derivatives)| {
            let (first, pieces) = b_spline_pieces(degree, knots, span[0]);
            let derive = |piece: Polynomial| (0..derivatives).fold(piece, |p, _| p.derivative());
            (first, pieces.into_iter().map(derive).collect::<Vec<_>>())
        });
        let moments = moments(span[0], span[1], rows.0 + columns.0);
        for (i, f) in left.iter().enumerate() {
            let against = |k: usize| dot(&f.numerators, &moments.numerators[k..]);
            let against_powers: Vec<BigInt> = (0..=columns.0).map(against).collect();
            for (j, g) in right.iter().enumerate() {
                let denominator = &f.denominator * &g.denominator * &moments.denominator;
                matrix[i0 + i][j0 + j] +=
                    BigRational::new(dot(&g.numerators, &against_powers), denominator);
            }
        }
    }
    matrix
}

fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The integrals of 1, x, …, x^degree over a span, as the coefficients of a polynomial.
fn moments(start: f64, end: f64, degree: usize) -> Polynomial {
    (0..=degree).fold(Polynomial::zero(), |sum, k| {
        let power = k as i32 + 1;
        let integral = (exact(end).pow(power) - exact(start).pow(power)) / BigInt::from(power);
        let mut numerators = vec![BigInt::zero(); k + 1];
        numerators[k] = BigInt::one();
        let monomial = Polynomial { numerators, denominator: BigInt::one() };
        sum.plus(&monomial.times(&Polynomial::constant(&integral)))
    })
}
