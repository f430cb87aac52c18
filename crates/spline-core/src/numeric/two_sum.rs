//! Sums that lose nothing to rounding.

/// The rounded sum and its exact error, by Knuth's two-sum.
#[inline]
pub fn two_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let taken = sum - a;
    [sum, (a - (sum - taken)) + (b - taken)]
}

/// A sum that carries its rounding error along, so that the error does not grow with the number of
/// terms.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    rounded: f64,
    error: f64,
}

impl Sum {
    /// Adds a term.
    #[inline]
    pub fn add(&mut self, term: f64) {
        let [sum, error] = two_sum(self.rounded, term);
        self.rounded = sum;
        self.error += error;
    }

    /// The sum so far.
    #[inline]
    pub fn value(&self) -> f64 {
        self.rounded + self.error
    }
}
