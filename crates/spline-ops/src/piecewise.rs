//! Piecewise polynomials as splines.
//!
//! The pieces are put in Bézier form, and each B-spline coefficient is then the blossom of one of
//! them at that B-spline's inner knots. Nothing is solved or sampled.

use std::iter::repeat_n;

use spline_core::internal::bezier::Junctions;
use spline_core::internal::interrupt::Pace;
use spline_core::internal::memory::{copied, try_collect, zeros};
use spline_core::internal::numeric::largest;
use spline_core::internal::seam::component_ranges;
use spline_core::internal::spline::computed_spline;
use spline_core::{KnotVector, SparseMatrix, Spline};

use crate::Result;

/// How far pieces may be from joining, relative to the largest Bézier point of their component.
/// A cubic's powers can be 27 times its values, and a blossom extrapolates by a like factor.
const JOIN_TOLERANCE: f64 = 1024.0 * f64::EPSILON;

/// The polynomials that the coefficients of a piece from a to b multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PieceBasis {
    /// 1, x − a, (x − a)², and so on.
    Power,
    /// The Bernstein polynomials, from a to b.
    Bernstein,
}

/// The spline that equals a piecewise polynomial, given the degree and breakpoints of each variable.
///
/// The coefficients are in row-major order: the piece and the term of the first variable, those of
/// the second and so on, and last the component. Breakpoints may ascend or descend, and empty pieces
/// are dropped.
///
/// Each interior breakpoint becomes `multiplicity` knots, or more where the pieces do not join that
/// smoothly to within 2.3·10⁻¹³ of their size. So 1 finds the smoothness that they have, and
/// degree + 1 assumes none. A flat piece stays exactly flat. The value that a piece starts with stays
/// exact where the knots make it a coefficient, or where the piece starts level.
///
/// ```
/// use spline_ops::{PieceBasis, from_pieces};
///
/// // x² on [0, 1], and then its tangent.
/// let powers = [0.0, 0.0, 1.0, 1.0, 2.0, 0.0];
/// let f = from_pieces(PieceBasis::Power, &[(2, &[0.0, 1.0, 2.0])], 1, &powers, 1)?;
/// assert_eq!(f.basis()?.knots(), [0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0]);
/// assert_eq!(f.coefficients(), [0.0, 0.0, 2.0, 3.0]);
/// # Ok::<(), spline_ops::Error>(())
/// ```
///
/// # Errors
/// If the breakpoints are not monotone, or the coefficients are not finite or not as many as the
/// pieces call for.
pub fn from_pieces(
    basis: PieceBasis,
    variables: &[(usize, &[f64])],
    components: usize,
    coefficients: &[f64],
    multiplicity: usize,
) -> Result<Spline> {
    // The pieces side by side on the integers, so that the constructors check all but the breakpoints.
    let mut slots = Vec::new();
    for &(degree, breakpoints) in variables {
        let integers = try_collect(breakpoints.len(), (0..breakpoints.len()).map(|i| i as f64))?;
        slots.push(KnotVector::open(degree, &integers, degree.saturating_add(1))?);
    }
    let mut f = Spline::tensor(slots, components, copied(coefficients)?)?;
    for (direction, &(degree, breakpoints)) in variables.iter().enumerate() {
        let bezier = bezier_knots(degree, breakpoints)?;
        let matrix = to_bezier_points(basis, degree, breakpoints)?;
        f = replaced(
            &f,
            direction,
            bezier,
            matrix.apply_along(f.coefficients(), f.stride(direction))?,
        )?;
    }
    for (direction, &(degree, breakpoints)) in variables.iter().enumerate() {
        if multiplicity.max(1) <= degree {
            f = Joiner::new(&f, direction, descends(breakpoints))?.joined(multiplicity)?;
        }
    }
    Ok(f)
}

fn descends(breakpoints: &[f64]) -> bool {
    breakpoints.first() > breakpoints.last()
}

fn bezier_knots(degree: usize, breakpoints: &[f64]) -> Result<KnotVector> {
    let mut distinct = copied(breakpoints)?;
    if descends(breakpoints) {
        distinct.reverse();
    }
    distinct.dedup();
    // At degree 0 the knots are the breakpoints, so that an error has the index of one.
    KnotVector::open(0, &distinct, 1)?;
    Ok(KnotVector::open(degree, &distinct, degree + 1)?)
}

/// The matrix from the given coefficients to the Bézier points of the pieces, from left to right.
fn to_bezier_points(basis: PieceBasis, p: usize, breakpoints: &[f64]) -> Result<SparseMatrix> {
    let terms = (breakpoints.len() - 1) * (p + 1);
    let mut matrix = SparseMatrix::new(terms);
    let mut pace = Pace::default();
    for row in 0..terms {
        pace.advance(p + 1)?;
        let row = if descends(breakpoints) { terms - 1 - row } else { row };
        let piece = row / (p + 1);
        let i = row % (p + 1);
        let width = breakpoints[piece + 1] - breakpoints[piece];
        match basis {
            _ if width == 0.0 => {}
            PieceBasis::Bernstein => matrix.push_row([(row, 1.0)])?,
            // bᵢ = Σⱼ aⱼ hʲ C(i, j)/C(p, j).
            PieceBasis::Power => matrix.push_row((0..=i).scan(1.0, |weight, j| {
                let entry = (row - i + j, *weight);
                *weight *= width * ((i - j) as f64 / (p - j) as f64);
                Some(entry)
            }))?,
        }
    }
    Ok(matrix)
}

/// Joins the pieces of a spline along one direction, in which it is in Bézier form.
struct Joiner<'a> {
    bezier: &'a Spline,
    junctions: Junctions<'a>,
    direction: usize,
    degree: usize,
    pieces: usize,
    /// Whether each piece was given from its right end.
    descends: bool,
    /// What counts as rounding, in each component.
    tolerances: Vec<f64>,
}

impl<'a> Joiner<'a> {
    fn new(bezier: &'a Spline, direction: usize, descends: bool) -> Result<Self> {
        let junctions = Junctions::new(bezier, None, direction)?;
        let degree = bezier.bases()[direction].degree();
        let pieces = junctions.breakpoints().len() - 1;
        let ranges = component_ranges(bezier)?;
        let tolerances = ranges.iter().map(|range| JOIN_TOLERANCE * largest(range));
        let tolerances = try_collect(ranges.len(), tolerances)?;
        Ok(Self { bezier, junctions, direction, degree, pieces, descends, tolerances })
    }

    /// Whether the values at breakpoint k differ by more than the rounding of its own two pieces. So
    /// a small step is kept, however large the function is elsewhere.
    fn steps_at(&self, k: usize) -> bool {
        let stride = self.bezier.stride(self.direction);
        let piece = (self.degree + 1) * stride;
        let blocks = self.bezier.coefficients().chunks(self.pieces * piece);
        let mut pairs = blocks.map(|block| &block[(k - 1) * piece..(k + 1) * piece]);
        let rounding = JOIN_TOLERANCE * pairs.clone().map(largest).fold(0.0, f64::max);
        pairs.any(|pair| {
            (piece..piece + stride).any(|i| (pair[i] - pair[i - stride]).abs() > rounding)
        })
    }

    /// The same function with the fewest copies of each knot that fit, but with `least` or more.
    fn joined(&self, least: usize) -> Result<Spline> {
        let p = self.degree;
        let mut copies = try_collect(self.pieces + 1, repeat_n(p + 1, self.pieces + 1))?;
        let mut pace = Pace::default();
        for (k, copies) in (1..self.pieces).zip(&mut copies[1..]) {
            pace.advance(p * self.bezier.coefficients().len() / self.pieces)?;
            if !self.steps_at(k) {
                *copies = self.junctions.copies_needed([k - 1, k], &self.tolerances)?.max(least);
            }
        }
        // Beside a very short piece a kink can pass for rounding, so the result is checked as a whole.
        // A piece with p + 1 knots at both ends is copied exactly, and 2p rounds leave room to get there.
        for _ in 0..=2 * p {
            let f = self.with_knots(&copies)?;
            let missed = self.missed_by(&f.to_bezier(self.direction)?)?;
            if !missed.contains(&true) {
                return Ok(f);
            }
            for k in (1..self.pieces).filter(|&k| missed[k - 1] || missed[k]) {
                copies[k] = (copies[k] + 1).min(p + 1);
            }
        }
        Ok(self.bezier.clone())
    }

    /// The spline with so many copies of each breakpoint, if the pieces join that smoothly.
    fn with_knots(&self, copies: &[usize]) -> Result<Spline> {
        let p = self.degree;
        let breakpoints = self.junctions.breakpoints();
        let length = |piece| self.junctions.length(piece);
        let count = copies.iter().sum();
        let repeated = copies.iter().enumerate().flat_map(|(k, &m)| repeat_n(k, m));
        let breakpoint_of = try_collect(count, repeated)?;
        let knots = try_collect(count, breakpoint_of.iter().map(|&k| breakpoints[k]))?;
        let mut blossoms = SparseMatrix::new(self.pieces * (p + 1));
        let mut weights = vec![0.0; p + 1];
        let mut pace = Pace::default();
        for (support, t) in breakpoint_of.windows(p + 2).zip(knots.windows(p + 2)) {
            pace.advance((p + 1) * (p + 1))?;
            // Any piece under the B-spline would do. The widest extrapolates least.
            let wider = |a, b| if length(b) > length(a) { b } else { a };
            let piece = (support[0] + 1..support[p + 1]).fold(support[0], wider);
            weights.fill(0.0);
            weights[0] = 1.0;
            for (r, t) in t[1..=p].iter().enumerate() {
                let u = (t - breakpoints[piece]) / length(piece);
                for j in (0..=r).rev() {
                    weights[j + 1] += u * weights[j];
                    weights[j] *= 1.0 - u;
                }
            }
            blossoms.push_row((piece * (p + 1)..).zip(weights.iter().copied()))?;
        }
        let stride = self.bezier.stride(self.direction);
        let mut values = blossoms.apply_along(self.bezier.coefficients(), stride)?;
        self.restore_levels(&breakpoint_of, &mut values)?;
        replaced(self.bezier, self.direction, KnotVector::new(p, knots)?, values)
    }

    /// Gives a coefficient its exact value where some piece under its B-spline has one.
    ///
    /// A blossom with m arguments at the start of a piece depends only on the first p + 1 − m Bézier
    /// points. If those are equal it is their value, which a sum of rounded weights would miss.
    fn restore_levels(&self, breakpoint_of: &[usize], values: &mut [f64]) -> Result<()> {
        let p = self.degree;
        let stride = self.bezier.stride(self.direction);
        let supports = breakpoint_of.windows(p + 2);
        let blocks = self.bezier.coefficients().chunks(self.pieces * (p + 1) * stride);
        let mut pace = Pace::default();
        for (values, points) in values.chunks_mut(supports.len() * stride).zip(blocks) {
            for (row, support) in values.chunks_mut(stride).zip(supports.clone()) {
                pace.advance((p + 1) * (p + 1) * stride)?;
                let pieces = support[0]..support[p + 1];
                let level = |piece: usize, line: usize| {
                    let start = piece + usize::from(self.descends);
                    let m = support[1..=p].iter().filter(|&&k| k == start).count();
                    let mut used = if self.descends { m..=p } else { 0..=p - m };
                    let point = |i: usize| points[(piece * (p + 1) + i) * stride + line];
                    Some(point(*used.start())).filter(|&first| used.all(|i| point(i) == first))
                };
                for (line, value) in row.iter_mut().enumerate() {
                    let tolerance = self.tolerances[line % self.tolerances.len()];
                    // A piece may also be level only because it is too short to show its slope.
                    let is_near = |x: &f64| (x - *value).abs() <= tolerance;
                    let exact = pieces.clone().filter_map(|piece| level(piece, line)).find(is_near);
                    *value = exact.unwrap_or(*value);
                }
            }
        }
        Ok(())
    }

    /// For each piece, whether another spline in the same form differs by more than rounding.
    fn missed_by(&self, other: &Spline) -> Result<Vec<bool>> {
        let size = (self.degree + 1) * self.bezier.stride(self.direction);
        let mut missed: Vec<bool> = zeros(self.pieces)?;
        let pairs = self.bezier.coefficients().iter().zip(other.coefficients());
        for (i, ((a, b), tolerance)) in pairs.zip(self.tolerances.iter().cycle()).enumerate() {
            if (a - b).abs() > *tolerance {
                missed[i / size % self.pieces] = true;
            }
        }
        Ok(missed)
    }
}

/// The spline with other knots in one direction, and coefficients to match.
fn replaced(f: &Spline, direction: usize, basis: KnotVector, values: Vec<f64>) -> Result<Spline> {
    let mut bases = f.bases().to_vec();
    bases[direction] = basis;
    Ok(computed_spline(bases, f.components(), values)?)
}
