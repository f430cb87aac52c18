//! Fields of a surface that are products of its derivatives.

use spline_core::Spline;

use crate::error::{expect_components, expect_variables};
use crate::{Nurbs, Result};

/// The Jacobian determinant xᵤyᵥ − yᵤxᵥ of a patch in the plane.
///
/// If all its coefficients have one sign, the patch does not fold anywhere.
pub fn jacobian_determinant(patch: &Spline) -> Result<Spline> {
    Ok(Nurbs::from(patch.clone()).jacobian_determinant()?.into_parts().0)
}

/// The normal field Sᵤ × Sᵥ of a surface in space. Its length is the area element, not 1.
pub fn normal(surface: &Spline) -> Result<Spline> {
    Ok(Nurbs::from(surface.clone()).normal()?.into_parts().0)
}

impl Nurbs {
    /// [`jacobian_determinant`] for a patch that may be rational.
    pub fn jacobian_determinant(&self) -> Result<Self> {
        self.cross_of_tangents(2)
    }

    /// [`normal`] for a surface that may be rational.
    pub fn normal(&self) -> Result<Self> {
        self.cross_of_tangents(3)
    }

    fn cross_of_tangents(&self, components: usize) -> Result<Self> {
        expect_variables(2, self.points().variables())?;
        expect_components(components, self.points().components())?;
        self.derivative(0)?.cross(&self.derivative(1)?)
    }
}
