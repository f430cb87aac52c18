//! Validated knot vectors, and what depends on them alone.
//!
//! A *breakpoint* is a distinct knot in the domain, and its *copies* are the knots that equal it. A
//! *span* lies between two neighbouring knots. Knots are *clamped*, or *open*, if each end of the
//! domain has degree + 1 copies.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`locate`] | finds the spans of many points |
//! | [`basis`] | the values of B-splines |
//! | [`insertion`] | the matrix that writes B-splines on finer knots |
//! | [`join`], [`product`], [`derivative`] | the knots of a sum, a product and a derivative |
//! | [`periodic`] | knots that repeat |
//! | [`combs`] | all the B-splines as the components of one spline |

mod basis;
pub(crate) mod combs;
mod derivative;
pub(crate) mod insertion;
mod join;
pub(crate) mod locate;
pub(crate) mod periodic;
pub(crate) mod product;

pub use basis::BasisValues;

use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;

use crate::check::{
    check_not_empty, check_variables, checked_degree, checked_size, first_non_finite,
};
use crate::memory::{copied, try_collect};
use crate::{Error, MAX_VARIABLES, Result};

/// The most that two ways to compute one knot differ by, relative to the domain's larger end. It is
/// room for a few operations on each side.
const KNOT_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A degree p and knots t₀ ≤ … ≤ tₙ₊ₚ, which together define n B-splines.
///
/// The domain is [tₚ, tₙ], as in SciPy. Knots compare exactly, and −0.0 is stored as 0.0. Clones
/// share their storage.
#[derive(Clone, Debug, PartialEq)]
pub struct KnotVector {
    degree: usize,
    knots: Arc<Vec<f64>>,
}

impl KnotVector {
    /// Validates a knot vector written in full, clamped or not.
    ///
    /// # Errors
    /// If the knots are too few, not finite, decreasing, repeated more than `degree + 1` times or
    /// leave an empty domain, or if the degree is above [`MAX_DEGREE`](crate::MAX_DEGREE).
    pub fn new(degree: usize, knots: impl Into<Vec<f64>>) -> Result<Self> {
        let mut knots = knots.into();
        validate(degree, &knots, 2)?;
        let zeros = knots.partition_point(|&t| t < 0.0)..knots.partition_point(|&t| t <= 0.0);
        knots[zeros].fill(0.0);
        let basis = Self::trusted(degree, knots);
        check_not_empty(basis.domain())?;
        Ok(basis)
    }

    /// The open knot vector that repeats the first and last breakpoints `degree + 1` times, and
    /// each of the others `multiplicity` times.
    pub fn open(degree: usize, breakpoints: &[f64], multiplicity: usize) -> Result<Self> {
        checked_degree(degree)?;
        let [first, interior @ .., last] = breakpoints else {
            return Err(Error::TooFewKnots { degree, needed: 2, found: breakpoints.len() });
        };
        let count = checked_size([interior.len(), multiplicity])?;
        let interior = interior.iter().flat_map(|&t| repeat_n(t, multiplicity));
        Self::clamped(degree, [*first, *last], count, interior)
    }

    /// The open knot vector with simple knots at `i / spans` on [0, 1].
    pub fn uniform(degree: usize, spans: usize) -> Result<Self> {
        checked_degree(degree)?;
        let Some(count) = spans.checked_sub(1) else {
            return Err(Error::TooFewKnots { degree, needed: 2, found: 1 });
        };
        Self::clamped(degree, [0.0, 1.0], count, (1..spans).map(|i| i as f64 / spans as f64))
    }

    /// The open knot vector with at most `count` interior knots, for a valid degree.
    pub(crate) fn clamped(
        degree: usize,
        [start, end]: [f64; 2],
        count: usize,
        interior: impl IntoIterator<Item = f64>,
    ) -> Result<Self> {
        let knots = repeat_n(start, degree + 1).chain(interior).chain(repeat_n(end, degree + 1));
        let count = checked_size([count.saturating_add(2 * degree + 2)])?;
        Self::new(degree, try_collect(count, knots)?)
    }

    /// For knots that this crate has derived from valid ones.
    pub(crate) fn trusted(degree: usize, knots: Vec<f64>) -> Self {
        debug_assert_eq!(validate(degree, &knots, 2), Ok(()));
        Self { degree, knots: Arc::new(knots) }
    }

    /// The polynomials of a valid degree on a valid interval.
    pub(crate) fn bernstein(degree: usize, [start, end]: [f64; 2]) -> Self {
        Self::trusted(degree, [vec![start; degree + 1], vec![end; degree + 1]].concat())
    }

    /// The polynomial degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// All the knots, with their repetitions.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The knots, copied only if a clone shares them.
    pub fn into_knots(self) -> Vec<f64> {
        Arc::unwrap_or_clone(self.knots)
    }

    /// The number of B-splines.
    pub fn dimension(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The closed interval [tₚ, tₙ] on which the B-splines sum to one.
    pub fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.dimension()]]
    }

    /// The distinct knots in the domain, its ends included.
    pub fn breakpoints(&self) -> Vec<f64> {
        let mut breakpoints = self.knots[self.degree..=self.dimension()].to_vec();
        breakpoints.dedup();
        breakpoints
    }

    /// [`Self::breakpoints`], or an error if there is no memory for them.
    #[doc(hidden)]
    pub fn try_breakpoints(&self) -> Result<Vec<f64>> {
        let mut breakpoints = copied(&self.knots[self.degree..=self.dimension()])?;
        breakpoints.dedup();
        Ok(breakpoints)
    }

    /// The breakpoints inside the domain that come degree + 1 times, where a spline may jump.
    pub fn jumps(&self) -> impl Iterator<Item = f64> {
        let inside = self.between(self.domain());
        inside.windows(self.degree + 1).filter(|t| t[0] == t[t.len() - 1]).map(|t| t[0])
    }

    /// The index k of the non-empty span [tₖ, tₖ₊₁) that holds `x`. The right end of the domain
    /// belongs to the last span. The B-splines k − p to k are the ones alive there.
    ///
    /// # Errors
    /// If `x` is NaN or outside the domain.
    pub fn span(&self, x: f64) -> Result<usize> {
        self.check_inside(x)?;
        Ok(self.span_near(x, self.degree))
    }

    /// [`Self::span`] for `x` in the domain, in constant time if it is at or just after `hint`.
    #[inline]
    pub(crate) fn span_near(&self, x: f64, hint: usize) -> usize {
        let t = self.knots();
        let n = self.dimension();
        // The next span starts at most degree + 1 knots further on.
        let reach = (hint + self.degree + 2).min(n);
        if t[hint] <= x && x < t[reach] {
            hint + t[hint + 1..reach].iter().take_while(|&&knot| knot <= x).count()
        } else {
            t.partition_point(|&knot| knot <= x && knot < t[n]) - 1
        }
    }

    pub(crate) fn check_inside(&self, value: f64) -> Result<()> {
        let domain = self.domain();
        let inside = domain[0] <= value && value <= domain[1];
        if inside { Ok(()) } else { Err(Error::OutsideDomain { value, domain }) }
    }

    /// The interval that both domains share, or an error if there is none.
    #[doc(hidden)]
    pub fn common_domain(&self, other: &Self) -> Result<[f64; 2]> {
        intersection(self.domain(), other.domain())
    }

    /// The index k of each span [tₖ, tₖ₊₁) of the domain that is not empty.
    #[inline]
    pub(crate) fn spans(&self) -> impl Iterator<Item = usize> {
        let t = self.knots();
        (self.degree..self.dimension()).filter(move |&k| t[k] < t[k + 1])
    }

    /// The indices of the knots that equal `x`.
    #[doc(hidden)]
    pub fn copies_of(&self, x: f64) -> Range<usize> {
        let t = self.knots();
        t.partition_point(|&t| t < x)..t.partition_point(|&t| t <= x)
    }

    /// The distance below which two knots may differ by rounding alone.
    pub(crate) fn rounding(&self) -> f64 {
        let [start, end] = self.domain();
        KNOT_ROUNDING * start.abs().max(end.abs())
    }

    /// The knots strictly between `start` and `end`.
    #[doc(hidden)]
    pub fn between(&self, [start, end]: [f64; 2]) -> &[f64] {
        let t = self.knots();
        &t[t.partition_point(|&t| t <= start)..t.partition_point(|&t| t < end)]
    }
}

/// Checks that there are `ends · (degree + 1)` knots or more, and that they define B-splines.
pub(crate) fn validate(degree: usize, knots: &[f64], ends: usize) -> Result<()> {
    checked_degree(degree)?;
    checked_size([knots.len()])?;
    let needed = (ends * (degree + 1)).max(degree + 2);
    if knots.len() < needed {
        return Err(Error::TooFewKnots { degree, needed, found: knots.len() });
    }
    check_sorted(knots)?;
    let shifted = || knots.iter().zip(&knots[degree + 1..]);
    if shifted().fold(false, |repeated, (a, b)| repeated | (a == b)) {
        let index = shifted().take_while(|(a, b)| a != b).count();
        return Err(Error::Multiplicity { index, value: knots[index], degree });
    }
    Ok(())
}

/// Checks that knots are finite and sorted, and that all their differences are finite.
pub(crate) fn check_sorted(knots: &[f64]) -> Result<()> {
    let (Some(&first), Some(&last)) = (knots.first(), knots.last()) else { return Ok(()) };
    let neighbours = || knots.iter().zip(&knots[1..]);
    // One vectorised pass accepts good knots: NaN fails every comparison.
    if neighbours().fold((last - first).is_finite(), |sorted, (a, b)| sorted & (a <= b)) {
        return Ok(());
    }
    Err(if let Some(index) = first_non_finite(knots) {
        Error::NonFiniteKnot { index, value: knots[index] }
    } else if let Some(i) = neighbours().position(|(a, b)| a > b) {
        Error::UnsortedKnots { index: i + 1, value: knots[i + 1], previous: knots[i] }
    } else {
        Error::KnotRangeOverflow { first, last }
    })
}

/// The number of coefficients of a spline with these knot vectors and components.
pub(crate) fn coefficient_count(bases: &[KnotVector], components: usize) -> Result<usize> {
    if bases.is_empty() || components == 0 {
        return Err(Error::EmptySpline);
    }
    if bases.len() > MAX_VARIABLES {
        return Err(Error::TooManyVariables { found: bases.len() });
    }
    checked_size(bases.iter().map(KnotVector::dimension).chain([components]))
}

/// Whether the first and the last degree + 1 knots are the ends of the domain.
pub fn is_clamped(basis: &KnotVector) -> bool {
    basis.domain() == [basis.knots[0], basis.knots[basis.knots.len() - 1]]
}

/// The box that the domains of one or more spaces share, as an interval for each variable.
pub fn common_domain(spaces: &[&[KnotVector]]) -> Result<Vec<[f64; 2]>> {
    let mut common: Vec<_> = spaces[0].iter().map(KnotVector::domain).collect();
    for bases in &spaces[1..] {
        check_variables(common.len(), bases.len())?;
        for (interval, basis) in common.iter_mut().zip(*bases) {
            *interval = intersection(*interval, basis.domain())?;
        }
    }
    Ok(common)
}

fn intersection(first: [f64; 2], second: [f64; 2]) -> Result<[f64; 2]> {
    let start = first[0].max(second[0]);
    let end = first[1].min(second[1]);
    if start < end { Ok([start, end]) } else { Err(Error::DisjointDomains { first, second }) }
}
