//! Merging nearly equal knots, on request.

use crate::check::check_tolerance_or_zero;
use crate::interrupt::Pace;
use crate::memory::{copied, try_collect};
use crate::{KnotVector, Result, Spline};

impl Spline {
    /// This spline with each knot moved onto the nearest knot of `other`, if that is within
    /// `tolerance`. The coefficients stay, so the function changes by about the tolerance times
    /// its slope.
    ///
    /// A knot stays where it is if moving it would repeat a knot more than degree + 1 times; the
    /// nearer knots move first.
    ///
    /// ```
    /// # use spline_core::Spline;
    /// let f = Spline::new(1, [0.0, 0.0, 0.3, 1.0, 1.0], [0.0, 1.0, 0.0])?;
    /// let g = Spline::new(1, [0.0, 0.0, 0.1 + 0.2, 1.0, 1.0], [0.0, 1.0, 0.0])?;
    /// assert_eq!(f.multiply(&g)?.coefficients().len(), 7);
    /// assert_eq!(f.multiply(&g.snap_to(&f, 1e-12)?)?.coefficients().len(), 5);
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    pub fn snap_to(&self, other: &Self, tolerance: f64) -> Result<Self> {
        other.expect_variables(self.variables())?;
        check_tolerance_or_zero(tolerance)?;
        let pairs = self.bases().iter().zip(other.bases());
        let bases = pairs.map(|(own, other)| snap(own, other.knots(), tolerance));
        let bases = bases.collect::<Result<_>>()?;
        Ok(Self::trusted(bases, self.components(), copied(self.coefficients())?))
    }
}

fn snap(basis: &KnotVector, targets: &[f64], tolerance: f64) -> Result<KnotVector> {
    let nearest = |x: f64| {
        let above = targets.partition_point(|&t| t < x).min(targets.len() - 1);
        let below = targets[above.saturating_sub(1)];
        let above = targets[above];
        if (x - below).abs() < (above - x).abs() { below } else { above }
    };
    let mut knots = copied(basis.knots())?;
    let mut pace = Pace::default();
    for group in knots.chunk_by_mut(|&a, &b| nearest(a) == nearest(b)) {
        // Each knot has taken a few binary searches.
        pace.advance(64 * group.len())?;
        let target = nearest(group[0]);
        let mut breakpoints = try_collect(group.len(), group.chunk_by_mut(|a, b| a == b))?;
        breakpoints.sort_unstable_by(|a, b| {
            (a[0] - target).abs().total_cmp(&(b[0] - target).abs()).then(a[0].total_cmp(&b[0]))
        });
        let mut multiplicity = 0;
        // Stopping at the first that cannot move keeps the knots sorted.
        for copies in breakpoints {
            multiplicity += copies.len();
            if (copies[0] - target).abs() > tolerance || multiplicity > basis.degree() + 1 {
                break;
            }
            copies.fill(target);
        }
    }
    KnotVector::new(basis.degree(), knots)
}
