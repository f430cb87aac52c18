//! From the degrees, knots and numbers in a file to a spline, with errors that name their keys.

use spline_core::internal::memory::copied;
use spline_core::{KnotVector, MAX_VARIABLES, Spline};
use spline_ops::Nurbs;

use super::array::size_of_shape;
use crate::error::{Error, Result, under};

/// The degree and knots of each variable as a file has them, where a knot may repeat more than
/// degree + 1 times.
#[derive(Default)]
pub(super) struct StoredBases(Vec<(usize, Vec<f64>)>);

impl StoredBases {
    /// From the knots that are stored under `key`.
    pub(super) fn new(key: &str, degrees: &[usize], knots: Vec<Vec<f64>>) -> Result<Self> {
        check_variable_count(key, degrees.len(), knots.len())?;
        let mut bases = Self::default();
        for (d, (&degree, knots)) in degrees.iter().zip(knots).enumerate() {
            let key = if degrees.len() == 1 { key.into() } else { format!("{key}[{d}]") };
            bases.push(&key, degree, knots)?;
        }
        Ok(bases)
    }

    /// Adds a variable, and returns its number of control points.
    pub(super) fn push(&mut self, key: &str, degree: usize, knots: Vec<f64>) -> Result<usize> {
        match copied(&knots).and_then(|knots| KnotVector::new(degree, knots)) {
            Ok(_) | Err(spline_core::Error::Multiplicity { .. }) => {}
            Err(cause) => return Err(under(key)(cause)),
        }
        let count = knots.len() - degree - 1;
        self.0.push((degree, knots));
        Ok(count)
    }

    /// The number of control points in each variable.
    pub(super) fn grid(&self) -> Vec<usize> {
        self.0.iter().map(|(degree, knots)| knots.len() - degree - 1).collect()
    }

    /// The number of control points.
    pub(super) fn count(&self) -> usize {
        size_of_shape(&self.grid())
    }

    /// The spline with the values under `key`, less the B-splines that are zero everywhere.
    pub(super) fn spline(&self, key: &str, components: usize, values: Vec<f64>) -> Result<Spline> {
        let copies = self.0.iter().map(|(degree, knots)| Ok((*degree, copied(knots)?)));
        let bases: Vec<_> = copies.collect::<spline_core::Result<_>>().map_err(under(key))?;
        Spline::lenient(bases, components, values).map_err(under(key))
    }

    /// Gives Cartesian `points` on these bases the weights under `key`.
    pub(super) fn weighted(&self, points: Spline, key: &str, weights: Vec<f64>) -> Result<Nurbs> {
        Nurbs::new(points, self.spline(key, 1, weights)?.into_parts().2).map_err(under(key))
    }
}

/// Checks that `key` has an entry for each degree, and not too many.
pub(super) fn check_variable_count(key: &str, degrees: usize, entries: usize) -> Result<()> {
    let cause = if entries > MAX_VARIABLES {
        format!("is for {entries} variables, which is above the limit of {MAX_VARIABLES}")
    } else if entries != degrees {
        format!("is for {entries} variable(s), but there are {degrees} degree(s)")
    } else {
        return Ok(());
    };
    Err(Error::bad_key(key, cause))
}
