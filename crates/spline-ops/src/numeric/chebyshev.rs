//! Chebyshev interpolation on [0, 1], and the way from there to Bézier form.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use spline_core::KnotVector;

use super::small_matrix::SmallMatrix;
use crate::Result;

/// The Chebyshev terms that a fit may keep in one direction, at each *level* of effort. The
/// Bézier points of Tₖ grow like 2ᵏ, so past the last level it is better to halve the cell.
pub(crate) const TERMS: [usize; LEVELS] = [6, 10, 18];

pub(crate) const LEVELS: usize = 3;

const MOST_TERMS: usize = TERMS[LEVELS - 1];

/// 2⁻³⁰ of a cell: far above the rounding of a parameter, and yet too little to hide much of an integral.
const END_MARGIN: f64 = 1.0 / (1u64 << 30) as f64;

/// Where a function is sampled.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Nodes {
    /// The zeros of a Chebyshev polynomial, which keep away from a pole on the cell's boundary.
    Interior,
    /// Its extrema, on an interval that is shorter by [`END_MARGIN`]. They miss no jump or kink near an end,
    /// and yet stay on their side of one that lies on it.
    NearEnds,
}

impl Nodes {
    /// The length of the cell over that of the interval on which the nodes are Chebyshev's.
    fn reach(self) -> f64 {
        match self {
            Self::Interior => 1.0,
            Self::NearEnds => 1.0 + END_MARGIN,
        }
    }

    /// The Bézier points on the cell of T₀, T₁, … in so many terms, one polynomial in each row.
    pub(crate) fn to_bezier(self, terms: usize) -> &'static SmallMatrix {
        static MATRICES: [[OnceLock<SmallMatrix>; MOST_TERMS]; 2] =
            [const { [const { OnceLock::new() }; MOST_TERMS] }; 2];
        MATRICES[self as usize][terms - 1].get_or_init(|| {
            let x = [-self.reach(), self.reach()];
            // All the polynomials so far, in the degree of the last.
            let mut rows = vec![vec![1.0]];
            for k in 1..terms {
                let mut next = times_line(&rows[k - 1], x);
                rows = rows.iter().map(|row| times_line(row, [1.0, 1.0])).collect();
                if k > 1 {
                    next.iter_mut().zip(&rows[k - 2]).for_each(|(a, b)| *a = 2.0 * *a - b);
                }
                rows.push(next);
            }
            SmallMatrix::from_fn(terms, terms, |k, j| rows[k][j])
        })
    }
}

/// The product of a polynomial and a line, all in Bézier form.
fn times_line(points: &[f64], [start, end]: [f64; 2]) -> Vec<f64> {
    let n = points.len();
    let left = |j: usize| points.get(j).map_or(0.0, |point| (n - j) as f64 * start * point);
    let right = |j: usize| j.checked_sub(1).map_or(0.0, |i| j as f64 * end * points[i]);
    (0..=n).map(|j| (left(j) + right(j)) / n as f64).collect()
}

/// The nodes of one direction at one level.
pub(crate) struct Rule {
    pub level: usize,
    /// In [0, 1], ascending.
    pub nodes: Vec<f64>,
    /// From values at the nodes to Chebyshev coefficients.
    pub transform: SmallMatrix,
    /// The results of [`Rule::bernstein`] so far, by degree.
    bernstein: Mutex<BTreeMap<usize, Arc<SmallMatrix>>>,
}

impl Rule {
    pub(crate) fn new(kind: Nodes, level: usize, count: usize) -> Self {
        // Node q lies at the angle π(2q + shift)/(2n), counted from the start of the cell.
        let shift = usize::from(kind == Nodes::Interior);
        let n = count - 1 + shift;
        let cosines: Vec<f64> = (0..4 * n).map(|j| cosine(j, n)).collect();
        let chebyshev = |k: usize, q: usize| cosines[k * (2 * q + shift + 2 * n) % (4 * n)];
        let nodes = (0..count).map(|q| 0.5 + 0.5 * chebyshev(1, q) / kind.reach()).collect();
        let half_if = |condition: bool| if condition { 0.5 } else { 1.0 };
        let transform = SmallMatrix::from_fn(count, count, |q, k| {
            let weight = half_if(shift == 0 && q % n == 0) * half_if(k % n == 0);
            2.0 * weight * chebyshev(k, q) / n as f64
        });
        Self { level, nodes, transform, bernstein: Mutex::default() }
    }

    /// From the Bézier points of a polynomial of this degree to its values at the nodes.
    pub(crate) fn bernstein(&self, degree: usize) -> Result<Arc<SmallMatrix>> {
        let mut known = self.bernstein.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(matrix) = known.get(&degree) {
            return Ok(matrix.clone());
        }
        let values = KnotVector::uniform(degree, 1)?.basis_functions(&self.nodes)?;
        let rows: Vec<&[f64]> = values.iter().map(|(_, row)| row).collect();
        let matrix = SmallMatrix::from_fn(degree + 1, rows.len(), |k, q| rows[q][k]);
        Ok(known.entry(degree).or_insert(matrix.into()).clone())
    }

    /// The slope of the interpolant at a node is the sum, over all nodes, of these factors times
    /// the value there less that at this node.
    pub(crate) fn slope_factors(&self, node: usize) -> impl Iterator<Item = f64> {
        // The barycentric formula. Its weights give the leading coefficient of the interpolant, so
        // they are proportional to the last column of the transform.
        let count = self.nodes.len();
        let weight = move |k: usize| self.transform.view().entries[(k + 1) * count - 1];
        let factor = move |k| weight(k) / weight(node) / (self.nodes[node] - self.nodes[k]);
        (0..count).map(move |k| if k == node { 0.0 } else { factor(k) })
    }

    /// A bound on a polynomial that the nodes determine, over its greatest size at them.
    pub(crate) fn lebesgue_constant(&self) -> f64 {
        1.0 + 2.0 / PI * libm::log(self.nodes.len() as f64)
    }
}

/// cos(πj/(2n)) for j below 4n, from an angle of at most π/2 so that symmetries are exact.
fn cosine(j: usize, n: usize) -> f64 {
    let folded = j.min(4 * n - j);
    libm::sin(PI * (n as f64 - folded as f64) / (2 * n) as f64)
}
