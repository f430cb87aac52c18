//! The Greville system of a knot vector, and the product through it.

use std::borrow::Cow;

use spline_core::internal::check::check_overflow;
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::memory::{try_collect, zeros};
use spline_core::internal::product::Pairing;
use spline_core::{KnotVector, Spline, checked_size};

use crate::{BandLu, BandMatrix, Error, Result};

/// The product of two splines in one variable, with components paired as in [`Spline::multiply`].
///
/// # Errors
/// Those of [`Spline::multiply`], and a [breakdown](Error::is_breakdown), which a jump in either
/// factor causes unless both have degree 0.
pub fn multiply(f: &Spline, g: &Spline) -> Result<Spline> {
    System::new(f.basis()?.product(g.basis()?)?)?.multiply(f, g)
}

/// The mean of the p inner knots of each B-spline. At degree 0, where there are none, it is the
/// left end of the span.
///
/// Knots outside the domain count as its nearest end. The sites are then those of the clamped
/// knots, which span the same functions on the domain, so they serve for collocation there.
///
/// # Errors
/// [`Error::CoincidentSites`] at a jump, or where knots are so close that the means round alike.
/// [`Error::VanishingBSpline`] if unclamped knots leave a B-spline with no support in the domain.
pub fn greville_sites(basis: &KnotVector) -> Result<Vec<f64>> {
    let (p, t) = (basis.degree(), basis.knots());
    let [start, end] = basis.domain();
    let vanishes = |&i: &usize| t[i + p + 1] <= start || t[i] >= end;
    if let Some(index) = [0, basis.dimension() - 1].into_iter().find(vanishes) {
        return Err(Error::VanishingBSpline { index });
    }
    let inside = |knot: &f64| knot.clamp(start, end);
    let site = |i: usize| match &t[i + 1..=i + p] {
        [] => t[i],
        // Offsets from the first knot keep the mean accurate far from the origin.
        inner => {
            let first = inside(&inner[0]);
            let offsets: f64 = inner.iter().map(|knot| inside(knot) - first).sum();
            (first + offsets / p as f64).min(inside(&t[i + p]))
        }
    };
    let sites = try_collect(basis.dimension(), (0..basis.dimension()).map(site))?;
    match sites.windows(2).position(|pair| pair[0] >= pair[1]) {
        Some(index) => Err(Error::CoincidentSites { index, site: sites[index] }),
        None => Ok(sites),
    }
}

impl BandMatrix {
    /// The matrix with Bⱼ(xᵢ) in row i and column j.
    pub fn collocation(basis: &KnotVector, sites: &[f64]) -> Result<Self> {
        if sites.len() != basis.dimension() {
            return Err(Error::SizeMismatch { expected: basis.dimension(), found: sites.len() });
        }
        Self::from_rows(basis.basis_functions(sites)?.iter())
    }
}

/// The factorised collocation matrix of a knot vector at its Greville sites.
#[derive(Clone, Debug)]
pub struct System {
    basis: KnotVector,
    sites: Vec<f64>,
    lu: BandLu,
}

impl System {
    /// Assembles and factorises.
    pub fn new(basis: KnotVector) -> Result<Self> {
        let sites = greville_sites(&basis)?;
        let lu = BandLu::new(BandMatrix::collocation(&basis, &sites)?)?;
        Ok(Self { basis, sites, lu })
    }

    /// The estimate of κ₁ from [`BandLu::condition`].
    pub fn condition(&self) -> f64 {
        self.lu.condition()
    }

    /// The spline on these knots that agrees with f·g at the sites. It is their product if the
    /// knots can hold that.
    pub fn multiply(&self, f: &Spline, g: &Spline) -> Result<Spline> {
        let [first, second] = [f.components(), g.components()];
        let components = Pairing::componentwise(first, second)?.outputs;
        let [f, g] = [self.sample(f)?, self.sample(g)?];
        let mut values = zeros::<f64>(checked_size([self.sites.len(), components])?)?;
        for (i, point) in values.chunks_mut(components).enumerate() {
            for (c, value) in point.iter_mut().enumerate() {
                *value = f[i * first + c.min(first - 1)] * g[i * second + c.min(second - 1)];
            }
        }
        check_overflow(&values)?;
        self.interpolate(components, values)
    }

    /// The Greville sites.
    pub fn sites(&self) -> &[f64] {
        &self.sites
    }

    /// The spline on these knots that has the given values at the sites, with the component last.
    pub fn interpolate(&self, components: usize, values: impl Into<Vec<f64>>) -> Result<Spline> {
        // The constructor checks that the values are finite and as many as the coefficients.
        let (bases, _, mut values) =
            Spline::tensor([self.basis.clone()], components, values)?.into_parts();
        for c in 0..components {
            checkpoint()?;
            let mut column =
                try_collect(self.sites.len(), values[c..].iter().step_by(components).copied())?;
            self.lu.solve(&mut column)?;
            values[c..].iter_mut().step_by(components).zip(column).for_each(|(to, x)| *to = x);
        }
        Ok(Spline::tensor(bases, components, values)?)
    }

    fn sample(&self, f: &Spline) -> Result<Vec<f64>> {
        // The last site needs the limit from the left, should f jump just there.
        let domain = self.basis.domain();
        let cut = f.basis()?.domain()[1] > domain[1];
        let f = if cut { Cow::Owned(f.restrict(0, domain)?) } else { Cow::Borrowed(f) };
        Ok(f.evaluate(&self.sites)?)
    }
}
