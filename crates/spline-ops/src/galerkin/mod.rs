//! Gram matrices: integrals of products of B-splines.

mod direction;
mod l2;

pub use l2::{inner_product, norm};

use spline_core::{KnotVector, SparseMatrix, Spline, checked_size};

use self::direction::Direction;
use crate::Result;
use crate::error::{expect_components, expect_variables};

/// The mass matrix ∫ Bᵢ Bⱼ of a space, which has one knot vector for each variable.
pub fn mass_matrix(bases: &[KnotVector]) -> Result<SparseMatrix> {
    Gram::new(bases, bases).assemble()
}

/// The stiffness matrix ∫ ∇Bᵢ · ∇Bⱼ of a space, with derivatives taken span by span.
pub fn stiffness_matrix(bases: &[KnotVector]) -> Result<SparseMatrix> {
    let term = |direction| {
        let once: Vec<usize> = (0..bases.len()).map(|d| usize::from(d == direction)).collect();
        Gram::new(bases, bases).derivatives(&once, &once).assemble()
    };
    (1..bases.len()).try_fold(term(0)?, |sum, direction| {
        let (term, mut next) = (term(direction)?, SparseMatrix::new(sum.shape()[1]));
        for row in 0..sum.shape()[0] {
            next.push_row(sum.row(row).zip(term.row(row)).map(|(a, b)| (a.0, a.1 + b.1)))?;
        }
        Ok(next)
    })
}

/// The matrix of ∫ w · DᵃBᵢ · DᵇCⱼ for the B-splines of two spaces, over their common domain.
///
/// ```
/// use spline_core::KnotVector;
/// use spline_ops::Gram;
///
/// let hats = [KnotVector::uniform(1, 2)?];
/// let advection = Gram::new(&hats, &hats).derivatives(&[0], &[1]).assemble()?;
/// assert_eq!(advection.get(0, 1), 0.5);
/// # Ok::<(), spline_ops::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Gram<'a> {
    bases: [&'a [KnotVector]; 2],
    derivatives: [Vec<usize>; 2],
    weight: Option<&'a Spline>,
}

impl<'a> Gram<'a> {
    /// With no derivatives and no weight. Each space has one knot vector for each variable.
    pub fn new(rows: &'a [KnotVector], columns: &'a [KnotVector]) -> Self {
        Self {
            bases: [rows, columns],
            derivatives: [vec![0; rows.len()], vec![0; rows.len()]],
            weight: None,
        }
    }

    /// Differentiates the B-splines of the rows and of the columns so many times in each
    /// variable, span by span.
    pub fn derivatives(self, rows: &[usize], columns: &[usize]) -> Self {
        Self { derivatives: [rows.to_vec(), columns.to_vec()], ..self }
    }

    /// Multiplies the integrand by a scalar spline.
    pub fn weight(self, weight: &'a Spline) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// The matrix, in time linear in the number of spans. B-splines are numbered as coefficients
    /// are, and an entry is stored wherever two of them share a span.
    ///
    /// With no derivatives and no negative weight, nothing cancels, and every entry has a relative
    /// error of order pε however small it is. The matrix is exactly symmetric if it should be.
    pub fn assemble(&self) -> Result<SparseMatrix> {
        let [rows, columns] = self.bases;
        for found in [columns.len(), self.derivatives[0].len(), self.derivatives[1].len()] {
            expect_variables(rows.len(), found)?;
        }
        let whole = rows.iter().map(|basis| KnotVector::new(0, basis.domain()));
        let one = Spline::tensor(whole.collect::<Result<Vec<_>, _>>()?, 1, [1.0])?;
        let weight = self.weight.unwrap_or(&one);
        expect_variables(rows.len(), weight.variables())?;
        expect_components(1, weight.components())?;

        let directions = (0..rows.len()).map(|d| {
            let derivatives = [self.derivatives[0][d], self.derivatives[1][d], 0];
            Direction::new([&rows[d], &columns[d], &weight.bases()[d]], derivatives)
        });
        let directions = directions.collect::<Result<Vec<_>>>()?;
        checked_size(directions.iter().map(Direction::pairs))?;
        let shape =
            [rows, columns].map(|bases| checked_size(bases.iter().map(KnotVector::dimension)));
        let [row_count, column_count] = [shape[0].clone()?, shape[1].clone()?];

        // Each direction turns an index of the weight into a pair of a row and a column.
        let (mut values, mut stride) = (weight.coefficients().to_vec(), 1);
        for direction in directions.iter().rev() {
            values = direction.integrals.apply_along(&values, stride)?;
            stride *= direction.pairs();
        }

        let mut matrix = SparseMatrix::new(column_count);
        let (mut entries, mut longer) = (Vec::new(), Vec::new());
        for row in 0..row_count {
            // Each entry is a column and a place in `values`, extended one direction at a time.
            entries.clear();
            entries.push((0, 0));
            let mut stride = row_count;
            for (d, direction) in directions.iter().enumerate() {
                stride /= rows[d].dimension();
                let partners = direction.partners(row / stride % rows[d].dimension());
                longer.clear();
                for &(column, place) in &entries {
                    let (column, place) =
                        (column * columns[d].dimension(), place * direction.pairs());
                    longer.extend(partners.clone().map(|(j, pair)| (column + j, place + pair)));
                }
                std::mem::swap(&mut entries, &mut longer);
            }
            matrix.push_row(entries.iter().map(|&(column, place)| (column, values[place])))?;
        }
        Ok(matrix)
    }
}
