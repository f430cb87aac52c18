//! Correctly rounded binomial coefficients.

use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::MAX_DEGREE;

static ROWS: [OnceLock<Vec<f64>>; MAX_DEGREE + 1] = [const { OnceLock::new() }; MAX_DEGREE + 1];

/// C(n, 0), …, C(n, n) for n ≤ [`MAX_DEGREE`], computed in integers on first use.
#[inline(always)]
pub fn row(n: usize) -> &'static [f64] {
    ROWS[n].get_or_init(|| {
        let mut exact = BigUint::from(1u8);
        let mut row = vec![1.0; n + 1];
        for (k, entry) in row.iter_mut().enumerate().skip(1) {
            exact *= n + 1 - k;
            exact /= k;
            *entry = exact.to_f64().expect("C(512, 256) is about 5e152");
        }
        row
    })
}

/// The power of two that brings C(n, k) into (½, 1].
///
/// A sum over C(n, k) splits is kept multiplied by it. That rounds nothing, and leaves the sum as
/// large as a mean, so that it overflows or underflows no sooner than the result does.
#[inline(always)]
pub(crate) fn normaliser(n: usize, k: usize) -> f64 {
    let biased_exponent = (row(n)[k].to_bits() - 1) >> 52;
    f64::from_bits((2045 - biased_exponent) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_round_pascals_triangle() {
        let mut exact = vec![1u128];
        for n in 1..=127 {
            let inner = exact.windows(2).map(|pair| pair[0] + pair[1]);
            exact = [1].into_iter().chain(inner).chain([1]).collect();
            // A cast from an integer rounds to nearest.
            assert_eq!(row(n), exact.iter().map(|&c| c as f64).collect::<Vec<_>>());
        }
    }

    #[test]
    fn normalised_binomials_lie_between_a_half_and_one() {
        for (n, k) in [(0, 0), (4, 1), (6, 3), (100, 50), (512, 256)] {
            let normalised = row(n)[k] * normaliser(n, k);
            assert!(0.5 < normalised && normalised <= 1.0);
        }
    }
}
