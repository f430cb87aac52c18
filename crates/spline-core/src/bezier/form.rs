//! One piece: its parts by de Casteljau's algorithm, and its derivatives.

use crate::numeric::blend::Step;

/// An interval for each variable of a piece.
pub type Cell = [[f64; 2]; 3];

/// All of a piece.
pub const WHOLE: Cell = [[0.0, 1.0]; 3];

/// How the Bézier points of a piece are laid out: row-major, with the component last.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    /// One, two or three.
    pub variables: usize,
    /// Zero for the variables that it does not have.
    pub degrees: [usize; 3],
    /// The numbers in a point.
    pub width: usize,
}

impl Form {
    /// A piece in one variable.
    pub fn curve(degree: usize, width: usize) -> Self {
        Self { variables: 1, degrees: [degree, 0, 0], width }
    }

    /// The numbers in a piece.
    #[inline]
    pub fn size(&self) -> usize {
        self.stride(0) * (self.degrees[0] + 1)
    }

    /// The distance between neighbouring numbers along a direction.
    #[inline]
    pub fn stride(&self, direction: usize) -> usize {
        self.degrees[direction + 1..].iter().fold(self.width, |stride, p| stride * (p + 1))
    }

    /// The direction in which to halve a piece, among those that `can_halve`, or else 0.
    ///
    /// The Bézier points are within p/8 times their second differences of the piece, and halving
    /// quarters those. So it is the direction where that is most, and never the length of a ridge.
    #[inline]
    pub fn most_bent(&self, points: &[f64], can_halve: impl Fn(usize) -> bool) -> usize {
        let bend = |direction: usize| {
            let p = self.degrees[direction];
            let stride = self.stride(direction);
            let differences = points.chunks_exact((p + 1) * stride).flat_map(|c| {
                (2 * stride..c.len()).map(move |i| c[i] - 2.0 * c[i - stride] + c[i - 2 * stride])
            });
            p as f64 * differences.fold(0.0, |most, difference| difference.abs().max(most))
        };
        let candidates = (0..self.variables).filter(|&d| self.variables > 1 && can_halve(d));
        candidates.map(|d| (d, bend(d))).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(d, _)| d)
    }

    /// Replaces the points of a part, which lies on `cell`, by those of its first or second half in
    /// one direction. Returns the cell of that half.
    pub fn halve(
        &self,
        points: &mut [f64],
        mut cell: Cell,
        direction: usize,
        is_second: bool,
    ) -> Cell {
        let mut half = WHOLE;
        half[direction] = if is_second { [0.5, 1.0] } else { [0.0, 0.5] };
        self.restrict(points, &half);
        let [start, end] = cell[direction];
        cell[direction] = half[direction].map(|t| start + t * (end - start));
        cell
    }

    /// Replaces a piece by its part on `cell`.
    #[inline]
    pub fn restrict(&self, points: &mut [f64], cell: &Cell) {
        for (direction, &[start, end]) in cell.iter().enumerate().take(self.variables) {
            let p = self.degrees[direction];
            let stride = self.stride(direction);
            for block in points.chunks_exact_mut((p + 1) * stride) {
                if end < 1.0 {
                    let step = Step::unit(end);
                    for level in 1..=p {
                        for i in (level * stride..block.len()).rev() {
                            block[i] = step.mix(block[i - stride], block[i]);
                        }
                    }
                }
                if start > 0.0 {
                    let step = Step::at(0.0, start, end);
                    for level in 1..=p {
                        for i in 0..block.len() - level * stride {
                            block[i] = step.mix(block[i], block[i + stride]);
                        }
                    }
                }
            }
        }
    }
}

/// How often each row of a [`Jet`] differentiates in each variable.
const ROWS: [[usize; 3]; 10] = [
    [0, 0, 0],
    [1, 0, 0],
    [2, 0, 0],
    [0, 1, 0],
    [1, 1, 0],
    [0, 2, 0],
    [0, 0, 1],
    [1, 0, 1],
    [0, 1, 1],
    [0, 0, 2],
];

/// The rows that one, two and three variables need.
const ROW_COUNTS: [usize; 3] = [3, 6, 10];

/// The rows of the first and of the second derivatives.
const FIRST: [usize; 3] = [1, 3, 6];
const SECOND: [[usize; 3]; 3] = [[2, 4, 7], [4, 5, 8], [7, 8, 9]];

/// The value of a piece at a point, with its first and second derivatives.
#[derive(Clone, Debug, Default)]
pub struct Jet {
    rows: Vec<f64>,
    width: usize,
    components: usize,
    /// For each variable, the Bernstein polynomials and their two derivatives.
    bases: [Vec<[f64; 3]>; 3],
}

impl Jet {
    /// Evaluates a piece. If it is `rational`, the last number of a point divides the others.
    pub fn evaluate(&mut self, form: &Form, points: &[f64], rational: bool, at: [f64; 3]) {
        let width = form.width;
        let count = ROW_COUNTS[form.variables - 1];
        for (d, basis) in self.bases.iter_mut().enumerate() {
            bernstein(form.degrees[d], at[d], basis);
        }
        self.width = width;
        self.components = width - usize::from(rational);
        self.rows.resize(count * width, 0.0);
        let [first, second, third] = &self.bases;
        let [slab, line] = [0, 1].map(|d| form.stride(d));
        for c in 0..width {
            let mut sums = [0.0; 10];
            for (j, b) in second.iter().enumerate() {
                for (k, t) in third.iter().enumerate() {
                    let a = along(first, &points[j * line + k * width + c..], slab);
                    for (sum, [i, j, k]) in sums.iter_mut().zip(ROWS) {
                        *sum += a[i] * b[j] * t[k];
                    }
                }
            }
            (0..count).for_each(|row| self.rows[row * width + c] = sums[row]);
        }
        if rational {
            self.divide(form.variables);
        }
    }

    /// Leibniz's rule on N = w·(N/w), solved for the derivatives of N/w.
    fn divide(&mut self, variables: usize) {
        let Self { ref mut rows, components: n, width, .. } = *self;
        for c in 0..n {
            let own = |row: usize| row * width + c;
            let weight = |row: usize| row * width + n;
            rows[c] /= rows[n];
            for i in 0..variables {
                rows[own(FIRST[i])] =
                    (rows[own(FIRST[i])] - rows[weight(FIRST[i])] * rows[c]) / rows[n];
                for j in 0..=i {
                    let known = rows[weight(SECOND[i][j])] * rows[c]
                        + rows[weight(FIRST[i])] * rows[own(FIRST[j])]
                        + rows[weight(FIRST[j])] * rows[own(FIRST[i])];
                    rows[own(SECOND[i][j])] = (rows[own(SECOND[i][j])] - known) / rows[n];
                }
            }
        }
    }

    /// The components of the value.
    #[inline]
    pub fn value(&self) -> &[f64] {
        self.row(0)
    }

    /// The derivative in variable `i`.
    #[inline]
    pub fn first(&self, i: usize) -> &[f64] {
        self.row(FIRST[i])
    }

    /// The derivative in variables `i` and `j`.
    #[inline]
    pub fn second(&self, i: usize, j: usize) -> &[f64] {
        self.row(SECOND[i][j])
    }

    #[inline]
    fn row(&self, row: usize) -> &[f64] {
        &self.rows[row * self.width..][..self.components]
    }
}

/// The value and two derivatives from every `stride`-th number.
#[inline]
fn along(basis: &[[f64; 3]], points: &[f64], stride: usize) -> [f64; 3] {
    let mut sums = [0.0; 3];
    for (i, b) in basis.iter().enumerate() {
        let x = points[i * stride];
        sums = [sums[0] + b[0] * x, sums[1] + b[1] * x, sums[2] + b[2] * x];
    }
    sums
}

/// The Bernstein polynomials by bᵢ ← (1 − t)·bᵢ + t·bᵢ₋₁. Their derivatives are the differences of
/// those one and two degrees lower.
#[inline]
fn bernstein(degree: usize, t: f64, basis: &mut Vec<[f64; 3]>) {
    basis.clear();
    basis.resize(degree + 1, [0.0; 3]);
    basis[0][0] = 1.0;
    for level in 1..=degree {
        let times = level as f64;
        let mut before = [0.0; 3];
        for b in &mut basis[..=level] {
            let own = *b;
            b[0] = (1.0 - t) * own[0] + t * before[0];
            if level + 2 > degree {
                b[1] = times * (before[0] - own[0]);
                b[2] = times * (before[1] - own[1]);
            }
            before = own;
        }
    }
}
