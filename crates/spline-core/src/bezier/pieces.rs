//! A spline as its Bézier pieces.

use super::Form;
use crate::memory::{collect, with_capacity};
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
        let (mut counts, mut spans, mut bezier) = ([1; 3], Vec::new(), f.to_bezier(0)?);
        for (direction, basis) in f.bases().iter().enumerate() {
            if direction > 0 {
                bezier = bezier.to_bezier(direction)?;
            }
            let (p, mut jumps) = (basis.degree(), basis.jumps().peekable());
            let ends = bezier.bases()[direction].knots().windows(2).skip(p).step_by(p + 1);
            counts[direction] = bezier.bases()[direction].dimension() / (p + 1);
            let ends = ends.map(|x| [x[0], jumps.next_if_eq(&x[1]).map_or(x[1], f64::next_down)]);
            spans.push(collect(counts[direction], ends)?);
            form.degrees[direction] = p;
        }
        let mut points = bezier.into_parts().2;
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
    let (pieces, piece) = (Grid::new(counts), Grid::new(sizes));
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
