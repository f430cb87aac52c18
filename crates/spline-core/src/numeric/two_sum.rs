//! Sums that lose nothing to rounding.

/// A sum that carries its rounding error along (Knuth's two-sum), so that the error does not grow
/// with the number of spans.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    rounded: f64,
    error: f64,
}

impl Sum {
    pub(crate) fn add(&mut self, term: f64) {
        let sum = self.rounded + term;
        let taken = sum - self.rounded;
        self.error += (self.rounded - (sum - taken)) + (term - taken);
        self.rounded = sum;
    }

    pub(crate) fn value(&self) -> f64 {
        self.rounded + self.error
    }
}
