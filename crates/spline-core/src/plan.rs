//! Products on fixed knots, for many sets of coefficients.

use std::fmt;

use crate::kernel::{TensorPlan, UnivariatePlan, comb, tooth};
use crate::limits::{check_overflow, checked_size};
use crate::pairing::Pairing;
use crate::spline::{check_coefficients, coefficient_count};
use crate::{Error, KnotVector, Result, SparseMatrix, Spline};

/// A product between two fixed spaces, with the work that depends on the knots alone done once.
///
/// ```
/// use spline_core::{KnotVector, Plan};
///
/// let line = [KnotVector::uniform(1, 1)?];
/// let mut plan = Plan::new(&line, &line)?;
/// let mut square = vec![0.0; plan.output_len()];
/// plan.apply(&[1.0, 3.0], &[1.0, 3.0], &mut square)?;
/// assert_eq!(square, [1.0, 3.0, 9.0]);
/// # Ok::<(), spline_core::Error>(())
/// ```
pub struct Plan {
    factors: [Vec<KnotVector>; 2],
    bases: Vec<KnotVector>,
    pairing: Pairing,
    /// The numbers of coefficients of f, g and the product.
    lengths: [usize; 3],
    kernel: Kernel,
}

enum Kernel {
    Univariate(Box<UnivariatePlan>),
    Tensor(Box<TensorPlan>),
}

impl Plan {
    /// The plan for scalar splines with these knot vectors, one for each variable.
    pub fn new(f: &[KnotVector], g: &[KnotVector]) -> Result<Self> {
        Self::with_components(f, g, [1, 1])
    }

    /// The plan for [`Spline::multiply`] on splines with these numbers of components.
    pub fn with_components(
        f: &[KnotVector],
        g: &[KnotVector],
        components: [usize; 2],
    ) -> Result<Self> {
        Self::paired([f, g], Pairing::componentwise(components[0], components[1])?)
    }

    /// The plan for [`Spline::dot`].
    pub fn dot(f: &[KnotVector], g: &[KnotVector], components: usize) -> Result<Self> {
        Self::paired([f, g], Pairing::dot(components, components)?)
    }

    /// The plan for [`Spline::cross`].
    pub fn cross(f: &[KnotVector], g: &[KnotVector], components: usize) -> Result<Self> {
        Self::paired([f, g], Pairing::cross(components, components)?)
    }

    fn paired([f, g]: [&[KnotVector]; 2], pairing: Pairing) -> Result<Self> {
        if f.len() != g.len() {
            return Err(Error::VariableCount { expected: f.len(), found: g.len() });
        }
        let bases = f.iter().zip(g).map(|(f, g)| f.product(g)).collect::<Result<Vec<_>>>()?;
        let lengths = [
            coefficient_count(f, pairing.inputs[0])?,
            coefficient_count(g, pairing.inputs[1])?,
            coefficient_count(&bases, pairing.outputs)?,
        ];
        let kernel = match (f, g) {
            ([f], [g]) => Kernel::Univariate(Box::new(UnivariatePlan::new(f, g)?)),
            _ => Kernel::Tensor(Box::new(TensorPlan::new([f, g], &bases, pairing)?)),
        };
        let mut plan = Self { factors: [f.to_vec(), g.to_vec()], bases, pairing, lengths, kernel };
        // One product grows every buffer to its final size.
        let [f, g, mut output] = lengths.map(|len| vec![0.0; len]);
        plan.apply(&f, &g, &mut output)?;
        Ok(plan)
    }

    /// The knot vectors of the product.
    pub fn bases(&self) -> &[KnotVector] {
        &self.bases
    }

    /// The number of components of the product.
    pub fn components(&self) -> usize {
        self.pairing.outputs
    }

    /// The number of coefficients that [`Plan::apply`] writes.
    pub fn output_len(&self) -> usize {
        self.lengths[2]
    }

    /// Writes the coefficients of the product to `output`, with the bits that the one-off product
    /// has. It runs on the calling thread and allocates nothing; give each thread its own plan.
    ///
    /// # Errors
    /// If a slice has the wrong length, an input is not finite, or the product overflows.
    pub fn apply(&mut self, f: &[f64], g: &[f64], output: &mut [f64]) -> Result<()> {
        check_coefficients(self.lengths[0], f)?;
        check_coefficients(self.lengths[1], g)?;
        if output.len() != self.lengths[2] {
            return Err(Error::CoefficientCount { expected: self.lengths[2], found: output.len() });
        }
        match &mut self.kernel {
            Kernel::Univariate(plan) => plan.apply([f, g], self.pairing, output),
            Kernel::Tensor(plan) => plan.apply([f, g], output),
        }
        check_overflow(output)
    }

    /// The matrix of g ↦ f·g for these coefficients of f, which is the Jacobian with respect to g.
    ///
    /// Rows and columns follow the flat coefficients of the product and of g. The pattern of
    /// stored entries depends on the plan alone, so some of them may be zero.
    pub fn matrix(&mut self, f: &[f64]) -> Result<SparseMatrix> {
        let (bases, pairing) = (self.factors[1].clone(), self.pairing);
        let (rows, inputs) = (self.output_len(), pairing.inputs[1]);
        let periods: Vec<usize> = bases.iter().map(|basis| basis.degree() + 1).collect();
        let width = checked_size(periods.iter().copied())?;
        checked_size([rows, width, pairing.terms])?;
        let firsts: Vec<_> =
            bases.iter().zip(&self.bases).map(|(g, h)| g.first_contributors(h)).collect();

        // One product for each comb and each component of g gives one entry of many rows.
        let (mut entries, mut output) =
            (vec![(0, 0.0); rows * width * pairing.terms], vec![0.0; rows]);
        let mut filled = vec![0; rows];
        for (comb_index, input) in (0..width).flat_map(|i| (0..inputs).map(move |c| (i, c))) {
            let mut phases = vec![0; bases.len()];
            let mut g: Vec<f64> = (0..inputs).map(|c| f64::from(c == input)).collect();
            let mut rest = comb_index;
            for (d, basis) in bases.iter().enumerate().rev() {
                (phases[d], rest) = (rest % periods[d], rest / periods[d]);
                g = comb(basis, phases[d]).flat_map(|a| g.iter().map(move |b| a * b)).collect();
            }
            self.apply(f, &g, &mut output)?;
            for (row, &value) in output.iter().enumerate() {
                let (mut rest, component) = (row / pairing.outputs, row % pairing.outputs);
                if (0..pairing.terms).all(|term| pairing.components(component, term)[1] != input) {
                    continue;
                }
                let (mut column, mut stride) = (input, inputs);
                for (d, basis) in bases.iter().enumerate().rev() {
                    let first = firsts[d][rest % firsts[d].len()];
                    column += (first + tooth(basis, phases[d], first)) * stride;
                    (rest, stride) = (rest / firsts[d].len(), stride * basis.dimension());
                }
                entries[row * width * pairing.terms + filled[row]] = (column, value);
                filled[row] += 1;
            }
        }
        let mut matrix = SparseMatrix::new(self.lengths[1]);
        for row in entries.chunks_mut(width * pairing.terms) {
            row.sort_unstable_by_key(|entry| entry.0);
            matrix.push_row(row.iter().copied())?;
        }
        Ok(matrix)
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan").field("factors", &self.factors).finish_non_exhaustive()
    }
}

impl Spline {
    /// The matrix of g ↦ f·g, where f is this spline and g is a scalar spline on `bases`. See
    /// [`Plan::matrix`], which also serves vector-valued g and repeated calls.
    pub fn product_matrix(&self, bases: &[KnotVector]) -> Result<SparseMatrix> {
        Plan::with_components(self.bases(), bases, [self.components(), 1])?
            .matrix(self.coefficients())
    }
}
