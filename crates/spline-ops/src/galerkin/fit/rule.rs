//! Chebyshev interpolation on [0, 1], and the way from there to Bézier form.

use std::f64::consts::PI;
use std::sync::OnceLock;

use crate::galerkin::contract::Matrix;

/// The Chebyshev terms that a fit may keep in one direction, on each rung of its ladder. The
/// Bézier points of Tₖ grow like 2ᵏ, so past the last rung it is better to halve the cell.
pub(in crate::galerkin) const TERMS: [usize; 3] = [6, 10, 18];

const MOST_TERMS: usize = TERMS[TERMS.len() - 1];

/// Where a function is sampled.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nodes {
    /// The zeros of a Chebyshev polynomial, which keep away from a pole on the cell's boundary.
    Interior,
    /// Its extrema, on an interval that is shorter by 2⁻³⁰. They miss no jump or kink near an end,
    /// and yet stay on their side of one that lies on it.
    NearEnds,
}

impl Nodes {
    /// The length of the cell over that of the interval on which the nodes are Chebyshev's.
    fn reach(self) -> f64 {
        match self {
            Self::Interior => 1.0,
            Self::NearEnds => 1.0 + 1.0 / f64::from(1 << 30),
        }
    }

    /// The Bézier points on the cell of T₀, T₁, … in so many terms, one polynomial in each row.
    pub(super) fn to_bezier(self, terms: usize) -> &'static Matrix {
        static MATRICES: [[OnceLock<Matrix>; MOST_TERMS]; 2] =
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
            Matrix::from_fn([terms; 2], |k, j| rows[k][j])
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

/// The nodes of one direction on one rung.
pub(in crate::galerkin) struct Rule {
    pub rung: usize,
    /// In [0, 1], ascending.
    pub nodes: Vec<f64>,
    /// From values at the nodes to Chebyshev coefficients.
    pub(super) transform: Matrix,
}

impl Rule {
    pub(super) fn new(kind: Nodes, rung: usize, count: usize) -> Self {
        // Node q lies at the angle π(2q + shift)/(2n), counted from the start of the cell.
        let shift = usize::from(kind == Nodes::Interior);
        let n = count - 1 + shift;
        let cosines: Vec<f64> = (0..4 * n).map(|j| cosine(j, n)).collect();
        let chebyshev = |k: usize, q: usize| cosines[k * (2 * q + shift + 2 * n) % (4 * n)];
        let nodes = (0..count).map(|q| 0.5 + 0.5 * chebyshev(1, q) / kind.reach()).collect();
        let half_if = |condition: bool| if condition { 0.5 } else { 1.0 };
        let transform = Matrix::from_fn([count; 2], |q, k| {
            let weight = half_if(shift == 0 && q % n == 0) * half_if(k % n == 0);
            2.0 * weight * chebyshev(k, q) / n as f64
        });
        Self { rung, nodes, transform }
    }

    /// A bound on a polynomial that the nodes determine, over its greatest size at them.
    pub(super) fn lebesgue_constant(&self) -> f64 {
        1.0 + 2.0 / PI * libm::log(self.nodes.len() as f64)
    }
}

/// cos(πj/(2n)) for j below 4n, from an angle of at most π/2 so that symmetries are exact.
fn cosine(j: usize, n: usize) -> f64 {
    let folded = j.min(4 * n - j);
    libm::sin(PI * (n as f64 - folded as f64) / (2 * n) as f64)
}
