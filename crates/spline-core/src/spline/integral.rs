//! Integrals, in closed form.

use crate::check::{check_overflow, checked_degree, checked_size};
use crate::memory::{filled, try_collect, with_capacity};
use crate::numeric::two_sum::Sum;
use crate::{KnotVector, Result, Spline};

impl Spline {
    /// The antiderivative in one direction that is zero at the left end of the domain.
    pub fn antiderivative(&self, direction: usize) -> Result<Self> {
        let degree = checked_degree(self.direction(direction)?.degree() + 1)?;
        let f = self.clamped_along(direction)?;
        let basis = &f.bases()[direction];
        let n = basis.dimension();
        let mut sums = with_capacity(checked_size([f.coefficients().len() / n, n + 1])?)?;
        f.partial_integrals(direction, |_, partial| sums.extend(partial.iter().map(Sum::value)))?;
        let [start, end] = basis.domain();
        let knots = [start].into_iter().chain(basis.knots().iter().copied()).chain([end]);
        let basis = KnotVector::trusted(degree, try_collect(basis.knots().len() + 2, knots)?);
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
        check_overflow(&totals)?;
        Ok(totals)
    }

    /// The integral over one variable, as a spline in the others.
    ///
    /// # Errors
    /// If there is no other variable: use [`Spline::integral`] then.
    pub fn integral_along(&self, direction: usize) -> Result<Self> {
        let bases = self.bases_without(direction)?;
        Self::computed(bases, self.components(), self.totals(direction)?)
    }

    fn totals(&self, direction: usize) -> Result<Vec<f64>> {
        let f = self.clamped_along(direction)?;
        let n = f.bases()[direction].dimension();
        let mut totals = with_capacity(f.coefficients().len() / n)?;
        f.partial_integrals(direction, |terms, partial| {
            if terms == n {
                totals.extend(partial.iter().map(Sum::value));
            }
        })?;
        Ok(totals)
    }

    /// Visits the sums of the first 0, 1, …, n terms cᵢ∫Bᵢ along one direction, where
    /// ∫Bᵢ = (tᵢ₊ₚ₊₁ − tᵢ)/(p + 1).
    fn partial_integrals(
        &self,
        direction: usize,
        mut visit: impl FnMut(usize, &[Sum]),
    ) -> Result<()> {
        let basis = &self.bases()[direction];
        let stride = self.stride(direction);
        let p = basis.degree();
        let t = basis.knots();
        let mut sums = filled(stride, Sum::default())?;
        for block in self.coefficients().chunks(basis.dimension() * stride) {
            sums.fill(Sum::default());
            visit(0, &sums);
            for (i, c) in block.chunks(stride).enumerate() {
                let area = (t[i + p + 1] - t[i]) / (p + 1) as f64;
                sums.iter_mut().zip(c).for_each(|(sum, c)| sum.add(c * area));
                visit(i + 1, &sums);
            }
        }
        Ok(())
    }
}
