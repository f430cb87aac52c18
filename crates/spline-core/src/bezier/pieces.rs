//! A spline as its Bézier pieces.

use super::{Form, extract};
use crate::memory::{try_collect, with_capacity};
use crate::numeric::blend::Step;
use crate::numeric::grid::Grid;
use crate::{Error, Result, Spline};

/// The pieces of a spline in up to three variables, one after another in row-major order.
#[derive(Clone, Debug)]
pub struct Pieces {
    form: Form,
    /// The pieces along each variable, which is 1 for those that the spline does not have.
    counts: [usize; 3],
    /// For each variable, the first and the last parameter of each span. At a jump the value
    /// belongs to the next piece, so the last one stops just short of it.
    spans: Vec<Vec<[f64; 2]>>,
    points: Vec<f64>,
}

impl Pieces {
    /// Extracts every piece.
    pub fn new(f: &Spline) -> Result<Self> {
        let variables = f.variables();
        if variables > 3 {
            return Err(Error::VariableCount { expected: 3, found: variables });
        }
        let mut form = Form { variables, degrees: [0; 3], width: f.components() };
        let mut counts = [1; 3];
        let mut spans = Vec::new();
        let mut points = Vec::new();
        for (direction, basis) in f.bases().iter().enumerate() {
            let p = basis.degree();
            let t = basis.knots();
            let breakpoints = basis.try_breakpoints()?;
            form.degrees[direction] = p;
            counts[direction] = breakpoints.len() - 1;
            let last = basis.domain()[1];
            let ends = basis.spans().map(|k| {
                let jumps = t[k + 1] < last && t[k + 1 + p] == t[k + 1];
                [t[k], if jumps { t[k + 1].next_down() } else { t[k + 1] }]
            });
            spans.push(try_collect(counts[direction], ends)?);
            let source = if direction == 0 { f.coefficients() } else { &points };
            points = extract(basis, &breakpoints, source, f.stride(direction))?;
        }
        if variables > 1 {
            points = piece_by_piece(&points, &form, counts)?;
        }
        Ok(Self { form, counts, spans, points })
    }

    /// The layout of each piece.
    #[inline]
    pub fn form(&self) -> &Form {
        &self.form
    }

    /// The number of pieces along each variable.
    #[inline]
    pub fn counts(&self) -> [usize; 3] {
        self.counts
    }

    /// The Bézier points of a piece.
    #[inline]
    pub fn points(&self, [i, j, k]: [usize; 3]) -> &[f64] {
        let size = self.form.size();
        &self.points[((i * self.counts[1] + j) * self.counts[2] + k) * size..][..size]
    }

    /// The spline's parameter at `t` in [0, 1] on a span of one direction.
    #[inline]
    pub fn parameter(&self, direction: usize, span: usize, t: f64) -> f64 {
        let [start, end] = self.spans[direction][span];
        Step::unit(t).mix(start, end)
    }
}

/// Sorts a net of Bézier points so that each piece is contiguous.
fn piece_by_piece(net: &[f64], form: &Form, counts: [usize; 3]) -> Result<Vec<f64>> {
    let sizes = form.degrees.map(|p| p + 1);
    let pieces = Grid::new(counts);
    let piece = Grid::new(sizes);
    let whole = Grid::new((0..3).map(|d| counts[d] * sizes[d]));
    let offsets: Vec<usize> =
        (0..piece.size()).map(|i| whole.index(piece.coordinates(i))).collect();
    let mut points = with_capacity(net.len())?;
    for index in 0..pieces.size() {
        let corner = whole.index(pieces.coordinates(index).zip(sizes).map(|(i, size)| i * size));
        for offset in &offsets {
            points.extend_from_slice(&net[(corner + offset) * form.width..][..form.width]);
        }
    }
    Ok(points)
}
