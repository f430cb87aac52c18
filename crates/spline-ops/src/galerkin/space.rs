//! Spaces of splines that may be periodic.

use spline_core::internal::check::{check_length, check_variables};
use spline_core::internal::knots::periodic_knots;
use spline_core::internal::memory::{reserve, with_capacity};
use spline_core::{KnotVector, Spline, checked_size};

use crate::{Error, Result};

/// A tensor-product space of splines, which may be periodic in any direction.
///
/// Its B-splines are numbered as coefficients are, in row-major order.
///
/// ```
/// use spline_ops::Space;
///
/// let hats = Space::periodic(1, &[0.0, 1.0, 2.0, 3.0])?;
/// assert_eq!(hats.dimension(), 3);
/// assert_eq!(hats.spline(1, [5.0, 6.0, 7.0])?.coefficients(), [5.0, 6.0, 7.0, 5.0]);
/// # Ok::<(), spline_ops::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Space {
    bases: Vec<KnotVector>,
    /// For each periodic direction, how many of its last B-splines repeat its first.
    repeated: Vec<Option<usize>>,
}

/// An end of the domain in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// Where the parameter is least.
    Start,
    /// Where it is greatest.
    End,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Start, Self::End];

    /// This end of an interval.
    pub(crate) fn of(self, interval: [f64; 2]) -> f64 {
        interval[self as usize]
    }
}

impl Space {
    /// The splines on one knot vector for each variable.
    pub fn new(bases: impl Into<Vec<KnotVector>>) -> Result<Self> {
        let bases = bases.into();
        Self { repeated: vec![None; bases.len()], bases }.validated()
    }

    /// The periodic splines of one variable: n B-splines on n spans.
    ///
    /// The period runs from the first breakpoint to the last. A breakpoint that is listed twice is
    /// a double knot, and adds a B-spline. For a double knot at the seam, list both ends twice.
    pub fn periodic(degree: usize, breakpoints: &[f64]) -> Result<Self> {
        let at_start = breakpoints.chunk_by(f64::eq).next().map_or(1, <[f64]>::len);
        let rest = &breakpoints[at_start - 1..];
        let at_end = rest.chunk_by(f64::eq).next_back().map_or(1, <[f64]>::len);
        // Between the ends, the periodic knots are valid just if the open ones are.
        let open = KnotVector::open(degree, &rest[..rest.len() + 1 - at_end], 1)?;
        if at_start != at_end {
            return Err(Error::SeamMultiplicity { at_start, at_end });
        }
        let basis = periodic_knots(&open, at_start, 0..1)?;
        Ok(Self { bases: vec![basis], repeated: vec![Some(degree + 1 - at_start)] })
    }

    /// The tensor product, with the variables of one factor after another.
    pub fn tensor(factors: impl IntoIterator<Item = Self>) -> Result<Self> {
        let mut product = Self { bases: Vec::new(), repeated: Vec::new() };
        for factor in factors {
            product.bases.extend(factor.bases);
            product.repeated.extend(factor.repeated);
        }
        product.validated()
    }

    fn validated(self) -> Result<Self> {
        // The constant 1 has as many variables as the space, so it meets the same limits.
        self.constant(&[1.0])?;
        checked_size(self.bases.iter().map(KnotVector::dimension))?;
        Ok(self)
    }

    /// The knots of each variable. Those of a periodic direction are unclamped, and their last
    /// degree + 1 − m B-splines repeat the first, where the seam is a knot m times.
    pub fn bases(&self) -> &[KnotVector] {
        &self.bases
    }

    /// Whether the space has this direction and is periodic in it.
    pub fn is_periodic(&self, direction: usize) -> bool {
        self.repeated.get(direction).is_some_and(Option::is_some)
    }

    /// The number of B-splines, with each periodic one counted once.
    pub fn dimension(&self) -> usize {
        self.axes().map(Axis::dimension).product()
    }

    /// The spline with these coefficients, `components` for each B-spline, on [`Space::bases`].
    pub fn spline(&self, components: usize, coefficients: impl Into<Vec<f64>>) -> Result<Spline> {
        let mut coefficients = coefficients.into();
        check_length(checked_size([self.dimension(), components])?, coefficients.len())?;
        let mut stride = components;
        for axis in self.axes().rev() {
            let n = axis.dimension();
            let unwrapped = axis.basis.dimension();
            if n < unwrapped && stride > 0 {
                let mut longer = with_capacity(checked_size([coefficients.len() / n, unwrapped])?)?;
                for block in coefficients.chunks(n * stride) {
                    longer.extend(block.iter().cycle().take(unwrapped * stride));
                }
                coefficients = longer;
            }
            stride *= unwrapped;
        }
        Ok(Spline::tensor(self.bases.clone(), components, coefficients)?)
    }

    /// The B-splines that are not zero on the boundary of the domain, in ascending order. A
    /// periodic direction has no boundary.
    pub fn boundary_indices(&self) -> Result<Vec<usize>> {
        let directions = (0..self.bases.len()).filter(|&d| !self.is_periodic(d));
        union(directions.flat_map(|d| Side::BOTH.map(|side| self.side_indices(d, side))))
    }

    /// The B-splines that are not zero on one side of the domain, in ascending order. They are
    /// one layer if the knots are clamped there, and up to `degree` layers if not.
    ///
    /// # Errors
    /// If there is no such direction, or it is periodic.
    pub fn side_indices(&self, direction: usize, side: Side) -> Result<Vec<usize>> {
        let variables = self.bases.len();
        let no_such = spline_core::Error::NoSuchDirection { direction, variables };
        let basis = self.bases.get(direction).ok_or(no_such)?;
        if self.is_periodic(direction) {
            return Err(Error::PeriodicSide { direction });
        }
        let p = basis.degree();
        let [start, end] = basis.domain();
        // A B-spline is zero at an end of its support, unless all but one of its knots lie there.
        let layers = match side {
            Side::Start => {
                let first = basis.span(start)? - p;
                first..basis.copies_of(start).start.max(first + 1)
            }
            Side::End => {
                let last = basis.span(end)?;
                (basis.copies_of(end).end - p - 1).min(last)..last + 1
            }
        };
        let stride: usize = self.axes().skip(direction + 1).map(Axis::dimension).product();
        let block = basis.dimension() * stride;
        let mut indices = with_capacity(self.dimension() / block * layers.len() * stride)?;
        for first in (0..self.dimension()).step_by(block) {
            indices.extend(first + layers.start * stride..first + layers.end * stride);
        }
        Ok(indices)
    }

    pub(super) fn domain(&self) -> Vec<[f64; 2]> {
        self.bases.iter().map(KnotVector::domain).collect()
    }

    /// A constant on the domain, in degree 0.
    pub(super) fn constant(&self, components: &[f64]) -> Result<Spline> {
        let whole = self.bases.iter().map(|basis| KnotVector::new(0, basis.domain()));
        Ok(Spline::tensor(whole.collect::<Result<Vec<_>, _>>()?, components.len(), components)?)
    }

    pub(super) fn axis(&self, direction: usize) -> Axis<'_> {
        Axis { basis: &self.bases[direction], repeated: self.repeated[direction] }
    }

    pub(super) fn axes(&self) -> impl DoubleEndedIterator<Item = Axis<'_>> + ExactSizeIterator {
        (0..self.bases.len()).map(|direction| self.axis(direction))
    }

    /// The space of one of the variables.
    pub(super) fn factor(&self, direction: usize) -> Self {
        Self {
            bases: vec![self.bases[direction].clone()],
            repeated: vec![self.repeated[direction]],
        }
    }

    /// Refuses a function that is not defined on the whole domain.
    pub(super) fn expect_covered_by(&self, f: &Spline) -> Result<()> {
        check_variables(f.variables(), self.bases.len())?;
        for (direction, (ours, theirs)) in self.bases.iter().zip(f.bases()).enumerate() {
            let [space, spline] = [ours, theirs].map(KnotVector::domain);
            if space[0] < spline[0] || spline[1] < space[1] {
                return Err(Error::DomainNotCovered { direction, space, spline });
            }
        }
        Ok(())
    }
}

/// The indices that are in any of some lists, in ascending order.
pub(crate) fn union(lists: impl Iterator<Item = Result<Vec<usize>>>) -> Result<Vec<usize>> {
    let mut indices = Vec::new();
    for list in lists {
        let list = list?;
        reserve(&mut indices, list.len())?;
        indices.extend(list);
    }
    indices.sort_unstable();
    indices.dedup();
    Ok(indices)
}

/// One direction of a [`Space`].
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Axis<'a> {
    pub basis: &'a KnotVector,
    /// If it is periodic, how many of its last B-splines repeat its first.
    pub repeated: Option<usize>,
}

impl Axis<'_> {
    /// B-splines of the knot vector whose numbers differ by this are one B-spline of the space.
    pub(super) fn dimension(self) -> usize {
        self.basis.dimension() - self.repeated.unwrap_or(0)
    }
}
