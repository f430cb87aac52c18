//! The product with a fixed factor, as a sparse matrix.

use super::Plan;
use crate::check::{check_coefficients, checked_size};
use crate::interrupt::Pace;
use crate::knots::combs::tooth;
use crate::memory::{try_collect, zeros};
use crate::numeric::grid::Grid;
use crate::{Csr, KnotVector, Result, SparseMatrix, Spline};

impl Plan {
    /// The matrix of g ↦ f·g for these coefficients of f, which is the Jacobian with respect to g.
    ///
    /// Rows and columns follow the flat coefficients of the product and of g. The pattern of
    /// stored entries depends on the plan alone, so some of them may be zero.
    pub fn matrix(&mut self, f: &[f64]) -> Result<SparseMatrix> {
        self.jacobian(1, f)
    }

    /// The matrix of f ↦ f·g for these coefficients of g, as [`Plan::matrix`] is for g.
    pub fn matrix_for_f(&mut self, g: &[f64]) -> Result<SparseMatrix> {
        self.jacobian(0, g)
    }

    /// The Jacobian with respect to the factor on the `free` side.
    fn jacobian(&mut self, free: usize, fixed: &[f64]) -> Result<SparseMatrix> {
        check_coefficients(self.input_lens[1 - free], fixed)?;
        let pairing = self.pairing;
        let bases = self.factors[free].clone();
        let window = Grid::new(bases.iter().map(|basis| basis.degree() + 1));
        let inputs = Grid::new(bases.iter().map(KnotVector::dimension));
        let outputs = Grid::new(self.bases.iter().map(KnotVector::dimension));
        let rows = self.output_len();
        let columns = self.input_lens[free];
        let width = window.size() * pairing.terms;
        let mut csr = Csr {
            column_indices: zeros(checked_size([rows, width])?)?,
            values: zeros(rows * width)?,
            row_offsets: try_collect(rows + 1, (0..=rows).map(|row| (row * width) as u32))?,
        };
        let firsts =
            bases.iter().zip(&self.bases).map(|(own, product)| own.first_contributors(product));
        let firsts = firsts.collect::<Result<Vec<_>>>()?;

        // Every entry is a coefficient of one component of the fixed factor times one B-spline. So
        // the product of all those components with a scalar comb gives some entries of every row.
        let mut components = [1; 2];
        components[1 - free] = pairing.inputs[1 - free];
        let mut by_scalar;
        let plan = if components == pairing.inputs {
            self
        } else {
            by_scalar = Self::with_components(&self.factors[0], &self.factors[1], components)?;
            &mut by_scalar
        };
        let mut products = zeros(plan.output_len())?;
        let mut pace = Pace::default();
        for comb in 0..window.size() {
            let phases: Vec<usize> = window.coordinates(comb).collect();
            let teeth = comb_of(&inputs, &window, &phases)?;
            let [f, g] = if free == 0 { [&teeth[..], fixed] } else { [fixed, &teeth[..]] };
            plan.apply(f, g, &mut products)?;
            for (point, products) in products.chunks(components[1 - free]).enumerate() {
                pace.advance(pairing.outputs * pairing.terms)?;
                let mut slot = 0;
                let mut input = 0;
                for (d, i) in outputs.coordinates(point).enumerate() {
                    let tooth = tooth(&bases[d], phases[d], firsts[d][i]);
                    slot += tooth * window.stride(d);
                    input += (firsts[d][i] + tooth) * inputs.stride(d);
                }
                for output in 0..pairing.outputs {
                    let start = (point * pairing.outputs + output) * width + slot * pairing.terms;
                    for (place, term) in (start..).zip(pairing.terms_by_component(output, free)) {
                        let paired = pairing.components(output, term);
                        csr.column_indices[place] =
                            (input * pairing.inputs[free] + paired[free]) as u32;
                        csr.values[place] = pairing.sign(term) * products[paired[1 - free]];
                    }
                }
            }
        }
        Ok(SparseMatrix::trusted(columns, csr))
    }
}

/// The coefficients that are 1 where each index has its phase, and 0 elsewhere.
fn comb_of(points: &Grid, periods: &Grid, phases: &[usize]) -> Result<Vec<f64>> {
    let mut teeth = zeros(points.size())?;
    let steps = |d: usize| (phases[d]..points.dimensions()[d]).step_by(periods.dimensions()[d]);
    let counts = Grid::new((0..phases.len()).map(|d| steps(d).len()));
    for tooth in 0..counts.size() {
        let counts = counts.coordinates(tooth).enumerate();
        teeth[points.index(counts.map(|(d, k)| phases[d] + k * periods.dimensions()[d]))] = 1.0;
    }
    Ok(teeth)
}

impl Spline {
    /// The matrix of g ↦ f·g, where f is this spline and g is a scalar spline on `bases`. See
    /// [`Plan::matrix`], which also serves vector-valued g and repeated calls.
    pub fn product_matrix(&self, bases: &[KnotVector]) -> Result<SparseMatrix> {
        Plan::with_components(self.bases(), bases, [self.components(), 1])?
            .matrix(self.coefficients())
    }
}
