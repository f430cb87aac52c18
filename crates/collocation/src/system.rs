//! The Greville system of a knot vector, and the product through it.

use std::borrow::Cow;

use spline_core::{KnotVector, Spline};

use crate::{BandLu, BandMatrix, Error, Result};

/// The product of two splines in one variable, with components paired as in [`Spline::multiply`].
///
/// # Errors
/// Those of [`Spline::multiply`], and a [breakdown](Error::is_breakdown), which a jump in either
/// factor causes unless both have degree 0.
pub fn multiply(f: &Spline, g: &Spline) -> Result<Spline> {
    System::new(f.basis()?.product(g.basis()?)?)?.multiply(f, g)
}

/// The mean of the p inner knots of each B-spline, kept inside the domain. At degree 0, where
/// there are none, it is the left end of the span.
///
/// # Errors
/// [`Error::CoincidentSites`] at a jump, or where knots are so close that the means round alike.
pub fn greville_sites(basis: &KnotVector) -> Result<Vec<f64>> {
    let (p, t, [start, end]) = (basis.degree(), basis.knots(), basis.domain());
    let site = |i: usize| match t[i + 1..=i + p] {
        [] => t[i],
        // Offsets from the first knot keep the mean accurate far from the origin.
        ref inner @ [first, ..] => {
            (first + inner.iter().map(|t| t - first).sum::<f64>() / p as f64).min(t[i + p])
        }
    };
    let sites: Vec<f64> = (0..basis.dimension()).map(|i| site(i).clamp(start, end)).collect();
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
        let (first, second, n) = (f.components(), g.components(), self.sites.len());
        if first != second && first != 1 && second != 1 {
            let operation = "a product";
            return Err(spline_core::Error::ComponentMismatch { operation, first, second }.into());
        }
        let (f, g, components) = (self.sample(f)?, self.sample(g)?, first.max(second));
        let (mut coefficients, mut column) = (vec![0.0; n * components], vec![0.0; n]);
        for c in 0..components {
            let (c1, c2) = (c.min(first - 1), c.min(second - 1));
            for (i, value) in column.iter_mut().enumerate() {
                *value = f[i * first + c1] * g[i * second + c2];
            }
            if let Some(i) = column.iter().position(|value| !value.is_finite()) {
                return Err(spline_core::Error::Overflow { index: i * components + c }.into());
            }
            self.lu.solve(&mut column)?;
            coefficients[c..]
                .iter_mut()
                .step_by(components)
                .zip(&column)
                .for_each(|(to, from)| *to = *from);
        }
        Ok(Spline::tensor([self.basis.clone()], components, coefficients)?)
    }

    fn sample(&self, f: &Spline) -> Result<Vec<f64>> {
        // The last site needs the limit from the left, should f jump just there.
        let domain = self.basis.domain();
        let cut = f.basis()?.domain()[1] > domain[1];
        let f = if cut { Cow::Owned(f.restrict(0, domain)?) } else { Cow::Borrowed(f) };
        Ok(f.evaluate(&self.sites)?)
    }
}
