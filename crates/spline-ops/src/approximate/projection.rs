//! Projection in L².

use nalgebra::DMatrix;
use nalgebra_sparse::factorization::CscCholesky;
use spline_core::{KnotVector, SparseMatrix, Spline};

use crate::error::expect_variables;
use crate::{Error, Gram, Result, ToNalgebra, mass_matrix};

/// The spline on `bases` that is nearest to `f` in L², component by component. A B-spline that is
/// zero on the whole domain, as unclamped knots can have, gets the coefficient zero.
///
/// It solves one banded system in each direction. Their condition numbers grow like 4ᵖ, so the
/// coefficients lose about 0.6 digits for each degree, and the values about half of that.
///
/// # Errors
/// If the domain of `f` does not cover that of `bases`, or a mass matrix is singular to working
/// precision, which happens from a degree of about 30.
pub fn project(f: &Spline, bases: &[KnotVector]) -> Result<Spline> {
    expect_variables(f.variables(), bases.len())?;
    let mut coefficients = f.coefficients().to_vec();
    let mut stride = f.components();
    for (direction, (new, old)) in bases.iter().zip(f.bases()).enumerate().rev() {
        let (space, spline) = (new.domain(), old.domain());
        if space[0] < spline[0] || spline[1] < space[1] {
            return Err(Error::DomainNotCovered { direction, space, spline });
        }
        let (n, [new, old]) = (new.dimension(), [new, old].map(std::slice::from_ref));
        // The matrix is symmetric, so its rows serve as columns.
        let cholesky = CscCholesky::factor(&regular_mass_matrix(new)?.to_csr().transpose_as_csc())
            .map_err(|_| Error::SingularMassMatrix { direction, degree: new[0].degree() })?;
        coefficients = Gram::new(new, old).assemble()?.apply_along(&coefficients, stride)?;
        for block in coefficients.chunks_mut(n * stride) {
            let solution = cholesky.solve(&DMatrix::from_row_slice(n, stride, block));
            block.copy_from_slice(solution.transpose().as_slice());
        }
        stride *= n;
    }
    Ok(Spline::tensor(bases, f.components(), coefficients)?)
}

/// The mass matrix, with a 1 on the diagonal for each B-spline that is zero on the domain.
fn regular_mass_matrix(bases: &[KnotVector]) -> Result<SparseMatrix> {
    let mass = mass_matrix(bases)?;
    let mut regular = SparseMatrix::new(mass.shape()[1]);
    for i in 0..mass.shape()[0] {
        regular.push_row(mass.row(i).chain((mass.row(i).len() == 0).then_some((i, 1.0))))?;
    }
    Ok(regular)
}
