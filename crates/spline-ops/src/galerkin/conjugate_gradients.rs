//! Solving with a mass matrix that is no Kronecker product.

use spline_core::SparseMatrix;
use spline_core::internal::interrupt::checkpoint;
use spline_core::internal::memory::{try_collect, zeros};
use spline_core::internal::numeric::{add_multiple, dot, power_of_two_near};

use crate::{Error, Result};

/// Real patches take a few dozen steps, on a mesh of any size.
const MAX_STEPS: usize = 1000;

/// Multiplies a vector by an approximate inverse of the matrix.
type Preconditioner<'a> = &'a dyn Fn(&[f64]) -> Result<Vec<f64>>;

/// Solves in place with a positive definite matrix, for right sides that are interleaved.
pub(crate) fn conjugate_gradients(
    matrix: &SparseMatrix,
    precondition: Preconditioner,
    array: &mut [f64],
) -> Result<()> {
    let size = matrix.shape()[0];
    let components = array.len() / size;
    for c in 0..components {
        let load = try_collect(size, array[c..].iter().step_by(components).copied())?;
        let solution = solve(matrix, precondition, load)?;
        array[c..].iter_mut().step_by(components).zip(solution).for_each(|(x, value)| *x = value);
    }
    Ok(())
}

fn solve(matrix: &SparseMatrix, precondition: Preconditioner, load: Vec<f64>) -> Result<Vec<f64>> {
    let unit = power_of_two_near(&load);
    let mut residual = load;
    residual.iter_mut().for_each(|r| *r /= unit);
    let mut solution: Vec<f64> = zeros(residual.len())?;
    let mut direction = precondition(&residual)?;
    // This is close to the square of the error in L².
    let mut energy = dot(&residual, &direction);
    let target = f64::EPSILON.powi(2) * energy;
    for _ in 0..MAX_STEPS {
        if energy <= target {
            solution.iter_mut().for_each(|x| *x *= unit);
            return Ok(solution);
        }
        checkpoint()?;
        let image = matrix.apply(&direction)?;
        let length = energy / dot(&direction, &image);
        add_multiple(&mut solution, length, &direction);
        add_multiple(&mut residual, -length, &image);
        let preconditioned = precondition(&residual)?;
        let previous = std::mem::replace(&mut energy, dot(&residual, &preconditioned));
        direction
            .iter_mut()
            .zip(&preconditioned)
            .for_each(|(p, z)| *p = z + energy / previous * *p);
    }
    Err(Error::ProjectionNotConverged { steps: MAX_STEPS })
}

#[cfg(test)]
mod tests {
    use spline_core::KnotVector;

    use super::*;

    #[test]
    fn running_out_of_steps_is_not_called_a_singular_matrix() {
        // This matrix is well conditioned once it is scaled to its diagonal, and hopeless until then.
        let graded: Vec<f64> = (0..400).rev().map(|k| 0.8f64.powi(k)).collect();
        let mass = crate::mass_matrix(&[KnotVector::open(1, &graded, 1).unwrap()]).unwrap();
        let result = conjugate_gradients(&mass, &|r| Ok(r.to_vec()), &mut [1.0; 400]);
        assert_eq!(result, Err(Error::ProjectionNotConverged { steps: MAX_STEPS }));
    }
}
