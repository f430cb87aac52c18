//! The roots of a scalar spline in one variable. [`ZeroFinder`] finds the *zones* of each piece, on
//! which rounding hides its sign, and [`Zones`] joins them across knots.

use crate::bezier::{Pieces, Zero, ZeroFinder};
use crate::check::{check_components, check_finite, checked_size};
use crate::interrupt::Pace;
use crate::memory::{try_push, with_capacity};
use crate::numeric::scale::power_of_two_near;
use crate::spline::rounding::bounds;
use crate::{KnotVector, Result, Spline};

/// A value within this many times the bound on rounding counts as zero. That is the accuracy of a
/// product, and leaves room for the subdivision here.
const ZERO_IN_BOUNDS: f64 = 2.0;

/// What [`Spline::solve`] sets a function equal to. Both kinds convert with `into`.
#[derive(Debug)]
pub enum RightHandSide<'a, S> {
    /// A constant.
    Number(f64),
    /// Another scalar function.
    Spline(&'a S),
}

impl<S> From<f64> for RightHandSide<'_, S> {
    fn from(y: f64) -> Self {
        Self::Number(y)
    }
}

impl<'a, S> From<&'a S> for RightHandSide<'a, S> {
    fn from(g: &'a S) -> Self {
        Self::Spline(g)
    }
}

/// Where a function is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roots {
    points: Vec<f64>,
    intervals: Vec<[f64; 2]>,
}

impl Roots {
    /// The isolated roots, in ascending order and each once.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The intervals on which the function vanishes, or is lost in its rounding error, in
    /// ascending order. Their ends are not among the points.
    pub fn intervals(&self) -> &[[f64; 2]] {
        &self.intervals
    }
}

impl Spline {
    /// All the roots of a scalar spline in one variable, in time linear in the spans.
    ///
    /// A value counts as zero if it is within twice the bound on the spline's rounding. So a double
    /// root is found once, whichever way rounding has moved it, and what is left of a difference of
    /// equal functions is an interval. A jump across zero is no root, but a limit of zero on either
    /// side of one is.
    ///
    /// ```
    /// let f = spline_core::Spline::new(1, [0.0, 0.0, 1.0, 2.0, 2.0], [-1.0, 0.0, 1.0])?;
    /// assert_eq!(f.multiply(&f)?.roots()?.points(), [1.0]);
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    pub fn roots(&self) -> Result<Roots> {
        let basis = self.scalar_basis()?;
        let p = basis.degree();
        let t = basis.knots();
        let pieces = Pieces::new(&with_error_bounds(self)?)?;
        let mut finder = ZeroFinder::default();
        let mut zones = Zones::new(basis);
        let mut pace = Pace::default();
        for (piece, k) in basis.spans().enumerate() {
            pace.advance(16 * (p + 1) * (p + 1))?;
            let points = pieces.points([piece, 0, 0]);
            let short_of_jump = |at| pieces.parameter(0, piece, at);
            let parameter = |at| if at == 1.0 { t[k + 1] } else { short_of_jump(at) };
            let everywhere = [Zero { zone: [0.0, 1.0], root: None, bracket: [0.0, 1.0] }];
            let vanishes = points.iter().step_by(2).all(|&value| value == 0.0);
            for zero in if vanishes { &everywhere } else { finder.find(points) } {
                zones.add(Zero {
                    zone: zero.zone.map(parameter),
                    root: zero.root.map(parameter),
                    bracket: zero.bracket.map(short_of_jump),
                })?;
            }
        }
        zones.close()?;
        Ok(zones.roots)
    }

    /// Where a scalar spline in one variable equals a number or another spline: the
    /// [roots](Spline::roots) of their difference, which knows the rounding of both.
    ///
    /// ```
    /// let f = spline_core::Spline::new(2, [0.0, 0.0, 0.0, 1.0, 1.0, 1.0], [101.0, 99.0, 101.0])?;
    /// assert_eq!(f.solve(100.0)?.points(), [0.5]);
    /// assert_eq!(f.solve(&f.refine(0, &[0.1])?)?.intervals(), [[0.0, 1.0]]);
    /// # Ok::<(), spline_core::Error>(())
    /// ```
    pub fn solve<'a>(&self, y: impl Into<RightHandSide<'a, Self>>) -> Result<Roots> {
        self.scalar_basis()?;
        match y.into() {
            RightHandSide::Number(y) => {
                check_finite("the right-hand side", &[y])?;
                self.translate(&[-y])?.roots()
            }
            RightHandSide::Spline(g) => self.subtract(g)?.roots(),
        }
    }

    fn scalar_basis(&self) -> Result<&KnotVector> {
        let basis = self.basis()?;
        check_components(1, self.components())?;
        Ok(basis)
    }
}

/// The spline, scaled to below 2, with a second component that holds what counts as zero in each
/// coefficient. A coefficient that is within that becomes exactly zero, so that a root at a knot is
/// found at the knot, and a piece that is all rounding vanishes.
fn with_error_bounds(f: &Spline) -> Result<Spline> {
    let f = f.divide_by(power_of_two_near(f.coefficients()))?;
    let mut pairs = with_capacity(checked_size([f.coefficients().len(), 2])?)?;
    for (&c, bound) in f.coefficients().iter().zip(bounds(&f)?.iter()) {
        // No coefficient reaches 2, so a larger error says no more, and could overflow.
        let error = (ZERO_IN_BOUNDS * bound).min(2.0);
        pairs.extend([if c.abs() <= error { 0.0 } else { c }, error]);
    }
    Ok(Spline::trusted(f.bases().to_vec(), 2, pairs))
}

/// Joins the zones of neighbouring pieces, and turns each into a point or an interval.
#[derive(Default)]
struct Zones {
    roots: Roots,
    /// An interval no wider than this is a point between knots that differ by rounding.
    rounding: f64,
    /// The last part of the zone that may go on, and as much of it as is an interval.
    open: Option<Zero>,
    interval: Option<[f64; 2]>,
    /// The root that each of its pieces offers.
    candidates: Vec<f64>,
}

impl Zones {
    fn new(basis: &KnotVector) -> Self {
        Self { rounding: basis.rounding(), ..Self::default() }
    }

    fn add(&mut self, zero: Zero) -> Result<()> {
        if self.open.is_some_and(|open| !open.goes_on_in(&zero)) {
            self.close()?;
        }
        self.open = Some(zero);
        if zero.root.is_none() {
            self.interval = Some([self.interval.unwrap_or(zero.zone)[0], zero.zone[1]]);
        }
        try_push(&mut self.candidates, zero.root.unwrap_or(zero.zone[0]))
    }

    fn close(&mut self) -> Result<()> {
        match (self.open.take(), self.interval.take()) {
            (None, _) => {}
            (_, Some(interval)) if interval[1] - interval[0] > self.rounding => {
                try_push(&mut self.roots.intervals, interval)?;
            }
            _ => try_push(&mut self.roots.points, self.candidates[self.candidates.len() / 2])?,
        }
        self.candidates.clear();
        Ok(())
    }
}
