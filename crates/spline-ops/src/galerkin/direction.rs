//! The integrals ∫ DᵃBᵢ · DᵇCⱼ · Wₖ in one variable.
//!
//! A product with the constant 1 on the common breakpoints puts every B-spline in Bézier form. On
//! a span, the product of two Bernstein polynomials is a multiple of a third, which the kernel
//! supplies, and each one of degree n integrates to the span's length over n + 1.

use std::ops::Range;

use spline_core::{KnotVector, SparseMatrix, Spline, checked_size};

use crate::Result;

pub(super) struct Direction {
    /// For each row i, the columns j that it shares a span with. Each is a *pair*.
    pattern: Ranges,
    /// A row for each pair, and a column for each B-spline of the weight.
    pub integrals: SparseMatrix,
}

impl Direction {
    /// For the knot vectors of the rows, the columns and the weight.
    pub(super) fn new(bases: [&KnotVector; 3], derivatives: [usize; 3]) -> Result<Self> {
        let mut spans = KnotVector::new(0, bases[0].breakpoints())?;
        for basis in &bases[1..] {
            spans = spans.product(&KnotVector::new(0, basis.breakpoints())?)?;
        }
        let one = Spline::tensor([spans.clone()], 1, vec![1.0; spans.dimension()])?;
        let pieces = |i: usize| Pieces::new(bases[i], derivatives[i], &one);
        let (rows, columns, weights) = (pieces(0)?, pieces(1)?, pieces(2)?);

        let all = 0..spans.dimension();
        let pattern = all.clone().flat_map(|s| rows.alive(s).map(move |i| (i, s)));
        let pattern =
            Ranges::covering(bases[0].dimension(), pattern.map(|(i, s)| (i, columns.alive(s))))?;
        let pairs_on = |s: usize| {
            let (pattern, columns) = (&pattern, columns.alive(s));
            rows.alive(s)
                .flat_map(move |i| columns.clone().map(move |j| (i, j, pattern.place(i, j))))
        };
        let reach = all.clone().flat_map(|s| pairs_on(s).map(move |(_, _, pair)| (pair, s)));
        let reach =
            Ranges::covering(pattern.total(), reach.map(|(pair, s)| (pair, weights.alive(s))))?;

        let symmetric = bases[0] == bases[1] && derivatives[0] == derivatives[1];
        let degree = rows.degree + columns.degree;
        let factors = bernstein_factors(rows.degree, columns.degree)?;
        let weight_factors = bernstein_factors(degree, weights.degree)?;
        let mut values = vec![0.0; reach.total()];
        let (mut moments, mut half) = (vec![0.0; degree + 1], vec![0.0; columns.degree + 1]);
        for (s, span) in spans.knots().windows(2).enumerate() {
            let area = (span[1] - span[0]) / (degree + weights.degree + 1) as f64;
            for k in weights.alive(s) {
                for (moment, factors) in moments.iter_mut().zip(&weight_factors) {
                    *moment = area * dot(factors, weights.bezier(s, k));
                }
                for i in rows.alive(s) {
                    half.fill(0.0);
                    for (a, (point, factors)) in rows.bezier(s, i).zip(&factors).enumerate() {
                        for ((sum, factor), moment) in
                            half.iter_mut().zip(factors).zip(&moments[a..])
                        {
                            *sum += point * factor * moment;
                        }
                    }
                    for j in columns.alive(s).filter(|&j| !symmetric || j >= i) {
                        let integral = dot(&half, columns.bezier(s, j));
                        values[reach.place(pattern.place(i, j), k)] += integral;
                        if symmetric && j > i {
                            values[reach.place(pattern.place(j, i), k)] += integral;
                        }
                    }
                }
            }
        }

        let mut integrals = SparseMatrix::new(bases[2].dimension());
        for pair in 0..pattern.total() {
            integrals.push_row(reach.row(pair).map(|(k, place)| (k, values[place])))?;
        }
        Ok(Self { pattern, integrals })
    }

    pub(super) fn pairs(&self) -> usize {
        self.pattern.total()
    }

    /// The columns that a row meets, each with the index of the pair.
    pub(super) fn partners(&self, row: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.pattern.row(row)
    }
}

fn dot(a: &[f64], b: impl Iterator<Item = f64>) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The number at `[a][b]` is the m for which bₐ·b_b = m·bₐ₊_b, in Bernstein degrees p and q.
fn bernstein_factors(p: usize, q: usize) -> Result<Vec<Vec<f64>>> {
    let ones = Spline::tensor([KnotVector::uniform(p, 1)?], 1, vec![1.0; p + 1])?;
    let matrix = ones.product_matrix(&[KnotVector::uniform(q, 1)?])?;
    Ok((0..=p).map(|a| (0..=q).map(|b| matrix.get(a + b, b)).collect()).collect())
}

/// The Bézier points of every differentiated B-spline on every span.
struct Pieces {
    /// The degree once differentiated.
    degree: usize,
    /// The number of B-splines alive on a span, and the first of them on each.
    width: usize,
    firsts: Vec<usize>,
    /// B-spline i is in component i mod `width`, whose B-splines never overlap.
    combs: Spline,
}

impl Pieces {
    fn new(basis: &KnotVector, derivatives: usize, one: &Spline) -> Result<Self> {
        let (p, n) = (basis.degree(), basis.dimension());
        let mut teeth = vec![0.0; checked_size([n, p + 1])?];
        (0..n).for_each(|i| teeth[i * (p + 1) + i % (p + 1)] = 1.0);
        let mut combs = Spline::tensor([basis.clone()], p + 1, teeth)?;
        for _ in 0..derivatives.min(p + 1) {
            combs = combs.derivative(0)?;
        }
        let (starts, mut span) = (&one.bases()[0].knots()[..one.coefficients().len()], p);
        let firsts = starts.iter().map(|&start| {
            span += basis.knots()[span + 1..].iter().take_while(|&&knot| knot <= start).count();
            span - p
        });
        let degree = p.saturating_sub(derivatives);
        Ok(Self { degree, width: p + 1, firsts: firsts.collect(), combs: combs.multiply(one)? })
    }

    fn alive(&self, span: usize) -> Range<usize> {
        self.firsts[span]..self.firsts[span] + self.width
    }

    fn bezier(&self, span: usize, b_spline: usize) -> impl Iterator<Item = f64> {
        let size = (self.degree + 1) * self.width;
        let (points, component) =
            (&self.combs.coefficients()[span * size..][..size], b_spline % self.width);
        points.chunks_exact(self.width).map(move |point| point[component])
    }
}

/// A range of indices for each row, with the indices of all rows numbered in sequence.
struct Ranges {
    starts: Vec<usize>,
    offsets: Vec<usize>,
}

impl Ranges {
    /// The smallest ranges that cover the given (row, range).
    fn covering(rows: usize, parts: impl Iterator<Item = (usize, Range<usize>)>) -> Result<Self> {
        let (mut starts, mut offsets) = (vec![usize::MAX; rows], vec![0; rows + 1]);
        parts.for_each(|(row, range)| {
            starts[row] = starts[row].min(range.start);
            offsets[row + 1] = offsets[row + 1].max(range.end);
        });
        for row in 0..rows {
            offsets[row + 1] = offsets[row] + offsets[row + 1].saturating_sub(starts[row]);
        }
        checked_size([offsets[rows]])?;
        Ok(Self { starts, offsets })
    }

    fn total(&self) -> usize {
        self.offsets[self.starts.len()]
    }

    fn place(&self, row: usize, index: usize) -> usize {
        self.offsets[row] + index - self.starts[row]
    }

    /// Each index of a row, with its place.
    fn row(&self, row: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        let (start, offset) = (self.starts[row], self.offsets[row]);
        (0..self.offsets[row + 1] - offset).map(move |k| (start + k, offset + k))
    }
}
