//! Fields of a surface or volume that are products of its derivatives.

use spline_core::Spline;
use spline_core::internal::check::{check_components, check_variables};

use super::Nurbs;
use super::shifted::{Fraction, Shifted};
use crate::Result;

/// The Jacobian determinant of a patch in the plane, xᵤyᵥ − yᵤxᵥ, or of a volume in space.
///
/// The patch does not fold if its [minimum](Nurbs::minimum) and maximum have one sign.
pub fn jacobian_determinant(patch: &Spline) -> Result<Spline> {
    if patch.variables() != 3 {
        return cross_of_tangents(patch, 2);
    }
    check_components(3, patch.components())?;
    Ok(patch.derivative(0)?.cross(&patch.derivative(1)?)?.dot(&patch.derivative(2)?)?)
}

/// The normal field Sᵤ × Sᵥ of a surface in space. Its length is the area element, not 1.
pub fn normal(surface: &Spline) -> Result<Spline> {
    cross_of_tangents(surface, 3)
}

fn cross_of_tangents(surface: &Spline, components: usize) -> Result<Spline> {
    check_variables(2, surface.variables())?;
    check_components(components, surface.components())?;
    Ok(surface.derivative(0)?.cross(&surface.derivative(1)?)?)
}

impl Nurbs {
    /// [`jacobian_determinant`] for a patch that may be rational. With weights, it has three times
    /// the degree of a planar patch, and four times that of a volume.
    pub fn jacobian_determinant(&self) -> Result<Self> {
        let Some(w) = self.denominator() else {
            return Ok(jacobian_determinant(&self.points)?.into());
        };
        let variables = if w.variables() == 3 { 3 } else { 2 };
        self.wedge_of_tangents(w, variables, variables)
    }

    /// [`normal`] for a surface that may be rational. With weights, it has three times the degree.
    pub fn normal(&self) -> Result<Self> {
        match self.denominator() {
            Some(w) => self.wedge_of_tangents(w, 2, 3),
            None => Ok(normal(&self.points)?.into()),
        }
    }

    /// The cross product of two tangents, or the triple product of three. Of the quotient rule's
    /// terms, those with N twice vanish, and the others share a factor w that cancels.
    fn wedge_of_tangents(&self, w: &Spline, variables: usize, components: usize) -> Result<Self> {
        check_variables(variables, w.variables())?;
        check_components(components, self.points.components())?;
        let shifted = Shifted::new(&self.points, w)?;
        let Fraction { numerator: n, weight: w } = shifted.derivative([])?;
        let u = shifted.derivative([(0, 1)])?;
        let v = shifted.derivative([(1, 1)])?;

        // w³·Sᵤ × Sᵥ = (w·Nᵤ − wᵤ·N) × Nᵥ − wᵥ·Nᵤ × N
        let along_u = u.numerator.multiply(&w)?.subtract(&n.multiply(&u.weight)?)?;
        let moment = u.numerator.cross(&n)?;
        let mut numerator = along_u.cross(&v.numerator)?.subtract(&moment.multiply(&v.weight)?)?;
        if variables == 3 {
            // w⁴·det = (w³·Sᵤ × Sᵥ)·Nₜ + wₜ·(Nᵤ × N)·Nᵥ
            let t = shifted.derivative([(2, 1)])?;
            let last = moment.dot(&v.numerator.multiply(&t.weight)?)?;
            numerator = numerator.dot(&t.numerator)?.add(&last)?;
        }
        let scaled = Self::from_quotient(&numerator, &w.power(variables as u32 + 1)?)?;
        (0..variables).try_fold(scaled, |field, _| field.scale(shifted.unit))
    }
}
