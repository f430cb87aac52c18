//! Derivatives and integrals, in closed form.

use crate::check::{checked_degree, checked_size};
use crate::numeric::two_sum::Sum;
use crate::{Error, KnotVector, Result, Spline};

impl Spline {
    /// The partial derivative in one direction, taken piece by piece across a jump.
    ///
    /// The degree drops by one. The derivative of degree 0 is zero, on the same knots.
    pub fn derivative(&self, direction: usize) -> Result<Self> {
        let basis = self.direction(direction)?;
        let (p, t, n) = (basis.degree(), basis.knots(), basis.dimension());
        if p == 0 {
            let zeros = vec![0.0; self.coefficients().len()];
            return Ok(Self::trusted(self.bases().to_vec(), self.components(), zeros));
        }
        // At a jump, one B-spline of degree p − 1 has an empty support. It goes, with a knot.
        let kept: Vec<usize> = (1..n).filter(|&i| t[i] < t[i + p]).collect();
        let knots = kept.iter().map(|&i| t[i]).chain(t[n..n + p].iter().copied());
        let stride = self.stride(direction);
        let mut slopes = Vec::with_capacity(self.coefficients().len());
        for c in self.coefficients().chunks(n * stride) {
            for &i in &kept {
                let pairs = c[(i - 1) * stride..i * stride].iter().zip(&c[i * stride..]);
                slopes.extend(pairs.map(|(a, b)| (b - a) / (t[i + p] - t[i]) * p as f64));
            }
        }
        let bases = self.bases_with(direction, KnotVector::trusted(p - 1, knots.collect()));
        Self::computed(bases, self.components(), slopes)
    }

    /// The antiderivative in one direction that is zero at the left end of the domain.
    pub fn antiderivative(&self, direction: usize) -> Result<Self> {
        let degree = checked_degree(self.direction(direction)?.degree() + 1)?;
        let f = self.clamped(direction)?;
        let basis = &f.bases()[direction];
        let n = basis.dimension();
        let mut sums = Vec::with_capacity(checked_size([f.coefficients().len() / n, n + 1])?);
        f.partial_integrals(direction, |_, partial| sums.extend(partial.iter().map(Sum::value)));
        let [start, end] = basis.domain();
        let basis = KnotVector::trusted(degree, [&[start], basis.knots(), &[end]].concat());
        Self::computed(f.bases_with(direction, basis), f.components(), sums)
    }

    /// The integral of each component over the whole domain. For a part of it, [restrict] first.
    ///
    /// [restrict]: Spline::restrict
    pub fn integral(&self) -> Result<Vec<f64>> {
        if self.variables() > 1 {
            return self.integral_along(0)?.integral();
        }
        let totals = self.totals(0)?;
        crate::check::check_overflow(&totals)?;
        Ok(totals)
    }

    /// The integral over one variable, as a spline in the others.
    ///
    /// # Errors
    /// If there is no other variable: use [`Spline::integral`] then.
    pub fn integral_along(&self, direction: usize) -> Result<Self> {
        self.direction(direction)?;
        let mut bases = self.bases().to_vec();
        bases.remove(direction);
        if bases.is_empty() {
            return Err(Error::VariableCount { expected: 2, found: 1 });
        }
        Self::computed(bases, self.components(), self.totals(direction)?)
    }

    fn clamped(&self, direction: usize) -> Result<Self> {
        self.restrict(direction, self.bases()[direction].domain())
    }

    fn totals(&self, direction: usize) -> Result<Vec<f64>> {
        let f = self.clamped(direction)?;
        let (n, mut totals) = (f.bases()[direction].dimension(), Vec::new());
        f.partial_integrals(direction, |terms, partial| {
            if terms == n {
                totals.extend(partial.iter().map(Sum::value));
            }
        });
        Ok(totals)
    }

    /// Visits the sums of the first 0, 1, …, n terms cᵢ∫Bᵢ along one direction, where
    /// ∫Bᵢ = (tᵢ₊ₚ₊₁ − tᵢ)/(p + 1).
    fn partial_integrals(&self, direction: usize, mut visit: impl FnMut(usize, &[Sum])) {
        let (basis, stride) = (&self.bases()[direction], self.stride(direction));
        let (p, t) = (basis.degree(), basis.knots());
        for block in self.coefficients().chunks(basis.dimension() * stride) {
            let mut sums = vec![Sum::default(); stride];
            visit(0, &sums);
            for (i, c) in block.chunks(stride).enumerate() {
                let area = (t[i + p + 1] - t[i]) / (p + 1) as f64;
                sums.iter_mut().zip(c).for_each(|(sum, c)| sum.add(c * area));
                visit(i + 1, &sums);
            }
        }
    }
}
