//! The Hager–Higham estimate of the 1-norm condition number.

use crate::{BandLu, Result};

/// Higham's limit; two or three iterations nearly always suffice.
const MAX_ITERATIONS: usize = 5;

impl BandLu {
    /// An estimate of κ₁ = ‖A‖₁‖A⁻¹‖₁ from a few solves, by Hager's method with Higham's
    /// safeguards. MATLAB's `condest` is a block version of it.
    ///
    /// The estimate is a lower bound, and exact when the signs of A⁻¹ alternate as they do for a
    /// collocation matrix. Past 1/ε the solves have no correct digits, and it only says that the
    /// matrix is singular to working precision. It is infinite if a solve overflows.
    pub fn condition(&self) -> f64 {
        self.inverse_norm().map_or(f64::INFINITY, |norm| self.norm_1 * norm)
    }

    /// Climbs ‖A⁻¹x‖₁ over the vertices of the unit ball, following its gradient.
    fn inverse_norm(&self) -> Result<f64> {
        let n = self.size();
        let norm = |x: &[f64]| x.iter().map(|x| x.abs()).sum::<f64>();
        let alternate = |i: usize| if i.is_multiple_of(2) { 1.0 } else { -1.0 };

        // Higham's extra vector catches matrices on which the climb stalls.
        let mut extra: Vec<f64> =
            (0..n).map(|i| alternate(i) * (1.0 + i as f64 / n.max(2) as f64)).collect();
        let extra_norm = norm(&extra);
        self.solve(&mut extra)?;

        let mut best: f64 = 0.0;
        // A collocation matrix maps the constant vector to itself, so the usual start learns
        // nothing about it. The climb is therefore made from the extra vector too.
        let mut mean = vec![1.0 / n as f64; n];
        self.solve(&mut mean)?;
        for (mut x, scale) in [(mean, 1.0), (extra, extra_norm)] {
            let mut estimate = norm(&x) / scale;
            for _ in 0..MAX_ITERATIONS.min(n) {
                x.iter_mut().for_each(|x| *x = x.signum());
                self.solve_transposed(&mut x)?;
                let steepest = (0..n).fold(0, |j, i| if x[i].abs() > x[j].abs() { i } else { j });
                x.fill(0.0);
                x[steepest] = 1.0;
                self.solve(&mut x)?;
                if norm(&x) <= estimate {
                    break;
                }
                estimate = norm(&x);
            }
            best = best.max(estimate);
        }
        Ok(best)
    }
}
